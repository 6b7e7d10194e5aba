(* The peer of recaman.disco. *)

open Common

let rec walk (n : Z.t) (step : Z.t) (here : Z.t) (seen : Zset.t) : Z.t =
  if step >. n then here
  else
    let back = here -. step in
    let next = if here >. step && not (Zset.mem back seen) then back else here +. step in
    walk n (Z.succ step) next (Zset.add next seen)

let answer (n : Z.t) : Z.t = walk n Z.one Z.zero (Zset.singleton Z.zero)

let () = run answer
