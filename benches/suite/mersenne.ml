(* The peer of mersenne.disco. *)

open Common

let rec residue (k : Z.t) (s : Z.t) (m : Z.t) : Z.t =
  if k =. Z.zero then s else residue (Z.pred k) (Z.erem ((s *. s) -. z 2) m) m

let passes (p : Z.t) : bool = residue (p -. z 2) (z 4) (Z.pred (Z.pow (z 2) (Z.to_int p))) =. Z.zero
let answer (n : Z.t) : Z.t = sum_range (z 3) n (fun p -> if Z.is_odd p && passes p then p else Z.zero)

let () = run answer
