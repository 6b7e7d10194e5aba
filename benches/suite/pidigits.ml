(* The peer of pidigits.disco. *)

open Common

let rec spigot (n : Z.t) (q : Z.t) (r : Z.t) (t : Z.t) (i : Z.t) (sum : Z.t) : Z.t =
  if n =. Z.zero then sum
  else
    let u = z 3 *. ((z 3 *. i) +. z 1) *. ((z 3 *. i) +. z 2) in
    let digit = ((q *. ((z 27 *. i) -. z 12)) +. (z 5 *. r)) /. (z 5 *. t) in
    spigot (Z.pred n)
      (q *. (z 10 *. i *. ((z 2 *. i) -. z 1)))
      (z 10 *. u *. ((q *. ((z 5 *. i) -. z 2)) +. r -. (digit *. t)))
      (t *. u) (Z.succ i) (sum +. digit)

let answer (n : Z.t) : Z.t = spigot n Z.one (z 180) (z 60) (z 2) Z.zero

let () = run answer
