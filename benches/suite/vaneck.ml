(* The peer of vaneck.disco. *)

open Common

let rec walk (n : Z.t) (place : Z.t) (term : Z.t) (sum : Z.t) (last : Z.t Zmap.t) : Z.t =
  if place >. n then sum
  else
    let next = match Zmap.find_opt term last with Some before -> place -. before | None -> Z.zero in
    walk n (Z.succ place) next (sum +. term) (Zmap.add term place last)

let answer (n : Z.t) : Z.t = walk n Z.one Z.zero Z.zero Zmap.empty

let () = run answer
