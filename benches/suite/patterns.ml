(* The peer of patterns.disco. *)

open Common

let rec josephus (n : Z.t) : Z.t =
  if n =. Z.zero then Z.zero
  else if n %. z 2 =. Z.zero then Z.pred (z 2 *. josephus (n /. z 2))
  else Z.succ (z 2 *. josephus (n /. z 2))

let rec ternary_weight (n : Z.t) : Z.t =
  if n =. Z.zero then Z.zero
  else
    let k = n /. z 3 and digit = n %. z 3 in
    if digit =. Z.zero then ternary_weight k
    else if digit =. Z.one then Z.one +. ternary_weight k
    else z 2 +. ternary_weight k

let answer (n : Z.t) : Z.t = sum_range Z.one n (fun k -> josephus k *. ternary_weight k)

let () = run answer
