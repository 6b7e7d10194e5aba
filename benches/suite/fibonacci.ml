(* The peer of fibonacci.disco. *)

open Common

let rec answer (n : Z.t) : Z.t = if n <. z 2 then n else answer (Z.pred n) +. answer (n -. z 2)

let () = run answer
