(* The peer of collatz.disco. *)

open Common

let rec steps (n : Z.t) (taken : Z.t) : Z.t =
  if n =. Z.one then taken
  else if n %. z 2 =. Z.zero then steps (n /. z 2) (Z.succ taken)
  else steps ((z 3 *. n) +. Z.one) (Z.succ taken)

let answer (n : Z.t) : Z.t = fold_range Z.one n Z.zero (fun best k -> Z.max best (steps k Z.zero))

let () = run answer
