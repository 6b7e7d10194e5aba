(* The peer of closures.disco. *)

open Common

(* The opaque identity keeps these from being merged into functions of higher arity, whose
   partial applications are slower to call. *)
let compose (f : 'b -> 'c) (g : 'a -> 'b) : 'a -> 'c = Sys.opaque_identity (fun x -> f (g x))
let affine (a : Z.t) (b : Z.t) : Z.t -> Z.t = Sys.opaque_identity (fun x -> ((a *. x) +. b) %. z 10007)
let twice (f : 'a -> 'a) : 'a -> 'a = compose f f

let pipeline (k : Z.t) : Z.t -> Z.t =
  List.fold_right compose (List.init 20 (fun i -> twice (affine (z (i + 1)) k))) Fun.id

let score (f : Z.t -> Z.t) : Z.t =
  sum_range Z.one (z 50) (fun x ->
      let y = f x in
      if y %. z 3 =. Z.zero then y else Z.zero)

let answer (n : Z.t) : Z.t = sum_range Z.one n (fun k -> score (pipeline k))

let () = run answer
