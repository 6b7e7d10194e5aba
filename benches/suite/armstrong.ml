(* The peer of armstrong.disco. *)

open Common

let rec digits (n : Z.t) : Z.t = if n <. z 10 then Z.one else Z.succ (digits (n /. z 10))

(* Z.pow always goes through GMP, which is slower than this for small results. *)
let rec power (b : Z.t) (e : int) : Z.t =
  if e = 0 then Z.one
  else if e = 1 then b
  else if e land 1 = 0 then power (b *. b) (e / 2)
  else b *. power (b *. b) (e / 2)

let rec power_sum (n : Z.t) (e : int) : Z.t =
  if n =. Z.zero then Z.zero else power (n %. z 10) e +. power_sum (n /. z 10) e

let answer (n : Z.t) : Z.t =
  sum_range Z.one n (fun k -> if power_sum k (Z.to_int (digits k)) =. k then k else Z.zero)

let () = run answer
