(* The peer of queens.disco. *)

open Common

let rec safe (q : Z.t) (distance : Z.t) : Z.t list -> bool = function
  | [] -> true
  | c :: cs -> (not (q =. c)) && (not (Z.abs (q -. c) =. distance)) && safe q (Z.succ distance) cs

let rec solutions (n : Z.t) (k : Z.t) (placed : Z.t list) : Z.t list list =
  if k =. Z.zero then [ placed ]
  else
    fold_range Z.one n [] (fun boards q ->
        if safe q Z.one placed then List.rev_append (solutions n (Z.pred k) (q :: placed)) boards
        else boards)

let answer (n : Z.t) : Z.t = z (List.length (solutions n n []))

let () = run answer
