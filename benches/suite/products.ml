(* The peer of products.disco. *)

open Common

let answer (n : Z.t) : Z.t =
  let add_row products a = fold_range Z.one n products (fun products b -> Zset.add (a *. b) products) in
  z (Zset.cardinal (fold_range Z.one n Zset.empty add_row))

let () = run answer
