(* The peer of heap.disco. *)

open Common

type heap = Empty | Node of Z.t * Z.t * heap * heap

let rank : heap -> Z.t = function Empty -> Z.zero | Node (r, _, _, _) -> r

let node (x : Z.t) (a : heap) (b : heap) : heap =
  if rank a <. rank b then Node (Z.succ (rank a), x, b, a) else Node (Z.succ (rank b), x, a, b)

let rec merge (g : heap) (h : heap) : heap =
  match (g, h) with
  | Empty, other | other, Empty -> other
  | Node (_, x, a, b), Node (_, y, c, d) ->
      if x >. y then node y c (merge g d) else node x a (merge b h)

let rec fill (n : Z.t) (x : Z.t) (h : heap) : heap =
  if n =. Z.zero then h
  else fill (Z.pred n) (z 48271 *. x %. z 2147483647) (merge (node x Empty Empty) h)

let rec drain (h : heap) (sum : Z.t) : Z.t =
  match h with
  | Empty -> sum
  | Node (_, x, a, b) -> drain (merge a b) (((z 31 *. sum) +. x) %. z 1000000007)

let answer (n : Z.t) : Z.t = drain (fill n Z.one Empty) Z.zero

let () = run answer
