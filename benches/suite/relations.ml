(* The peer of relations.disco. *)

open Common

module Relation = Set.Make (Pair)

let relation (k : Z.t) : Relation.t =
  fold_range Z.zero (z 12) Relation.empty (fun r a ->
      Relation.add (a, ((a *. a) +. (k *. a) +. (k /. z 13)) %. z 13) r)

let compose (r : Relation.t) (s : Relation.t) : Relation.t =
  Relation.fold
    (fun (a, b) found ->
      Relation.fold (fun (c, d) found -> if b =. c then Relation.add (a, d) found else found) s found)
    r Relation.empty

let rec closure (r : Relation.t) : Relation.t =
  let larger = Relation.union r (compose r r) in
  if Relation.equal larger r then r else closure larger

let answer (n : Z.t) : Z.t = sum_range Z.one n (fun k -> z (Relation.cardinal (closure (relation k))))

let () = run answer
