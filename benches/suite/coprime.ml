(* The peer of coprime.disco. *)

open Common

let rec gcd (a : Z.t) (b : Z.t) : Z.t = if b =. Z.zero then a else gcd b (a %. b)

let answer (n : Z.t) : Z.t =
  sum_range Z.one n (fun a -> count_range Z.one n (fun b -> gcd a b =. Z.one))

let () = run answer
