(* The peer of tree.disco. *)

open Common

type tree = Leaf | Node of tree * Z.t * tree

let rec add (x : Z.t) : tree -> tree = function
  | Leaf -> Node (Leaf, x, Leaf)
  | Node (l, key, r) ->
      let side = order x key in
      if side < 0 then Node (add x l, key, r)
      else if side > 0 then Node (l, key, add x r)
      else Node (l, key, r)

let rec grow (n : Z.t) (x : Z.t) (tree : tree) : tree =
  if n =. Z.zero then tree else grow (Z.pred n) (z 48271 *. x %. z 2147483647) (add x tree)

let rec depths (d : Z.t) : tree -> Z.t = function
  | Leaf -> Z.zero
  | Node (l, _, r) -> d +. depths (Z.succ d) l +. depths (Z.succ d) r

let answer (n : Z.t) : Z.t = depths Z.zero (grow n Z.one Leaf)

let () = run answer
