(* The peer of powerset.disco. *)

open Common

let sum_free (s : Zset.t) : bool =
  let sums = Zset.fold (fun a sums -> Zset.fold (fun b -> Zset.add (a +. b)) s sums) s Zset.empty in
  Zset.is_empty (Zset.inter sums s)

(* The subsets are distinct by construction, so a list is the cheapest home for them. *)
let power (s : Zset.t) : Zset.t list =
  Zset.fold (fun x sets -> List.rev_append (List.rev_map (Zset.add x) sets) sets) s [ Zset.empty ]

let answer (n : Z.t) : Z.t =
  z (List.length (List.filter sum_free (power (fold_range Z.one n Zset.empty (Fun.flip Zset.add)))))

let () = run answer
