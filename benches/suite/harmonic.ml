(* The peer of harmonic.disco. *)

open Common

let rec harmonic (n : Z.t) : Q.t = if n =. Z.zero then Q.zero else Q.add (harmonic (Z.pred n)) (Q.make Z.one n)
let answer (n : Z.t) : Z.t = Q.num (harmonic n) %. z 1000000007

let () = run answer
