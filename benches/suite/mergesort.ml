(* The peer of mergesort.disco. *)

open Common

let rec scattered (n : Z.t) (x : Z.t) : Z.t list =
  if n =. Z.zero then [] else x :: scattered (Z.pred n) (z 48271 *. x %. z 2147483647)

let rec split (keys : Z.t list) (xs : Z.t list) (ys : Z.t list) : Z.t list * Z.t list =
  match keys with [] -> (xs, ys) | x :: rest -> split rest (x :: ys) xs

let rec merge (left : Z.t list) (right : Z.t list) : Z.t list =
  match (left, right) with
  | [], other | other, [] -> other
  | x :: xs, y :: ys -> if x >. y then y :: merge left ys else x :: merge xs right

let rec sort : Z.t list -> Z.t list = function
  | ([] | [ _ ]) as short -> short
  | keys ->
      let xs, ys = split keys [] [] in
      merge (sort xs) (sort ys)

let answer (n : Z.t) : Z.t =
  List.fold_left (fun sum x -> ((z 31 *. sum) +. x) %. z 1000000007) Z.zero (sort (scattered n Z.one))

let () = run answer
