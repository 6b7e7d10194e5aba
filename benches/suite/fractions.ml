(* The peer of fractions.disco. *)

open Common

let next (q : Q.t) : Q.t =
  Q.inv (Q.add (Q.sub (Q.of_bigint (z 2 *. Z.fdiv (Q.num q) (Q.den q))) q) Q.one)

let two : Q.t = Q.of_int 2
let half : Q.t = Q.of_ints 1 2

let rec walk (n : Z.t) (q : Q.t) (found : Z.t) : Z.t =
  if n =. Z.zero then found
  else walk (Z.pred n) (next q) (if Q.lt (Q.abs (Q.sub (Q.mul q q) two)) half then Z.succ found else found)

let answer (n : Z.t) : Z.t = walk n Q.one Z.zero

let () = run answer
