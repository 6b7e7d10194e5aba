(* The peer of primes.disco. *)

open Common

let rec no_factor_from (d : Z.t) (n : Z.t) : bool =
  if d *. d >. n then true else if n %. d =. Z.zero then false else no_factor_from (Z.succ d) n

let answer (n : Z.t) : Z.t = count_range (z 2) n (fun k -> no_factor_from (z 2) k)

let () = run answer
