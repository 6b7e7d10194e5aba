(* The peer of triples.disco. *)

open Common

let triples (n : Z.t) : (Z.t * Z.t * Z.t) list =
  fold_range Z.one n [] (fun found c ->
      fold_range Z.one c found (fun found b ->
          fold_range Z.one b found (fun found a ->
              if (a *. a) +. (b *. b) =. c *. c then (a, b, c) :: found else found)))

let answer (n : Z.t) : Z.t = List.fold_left (fun sum (a, b, c) -> sum +. a +. b +. c) Z.zero (triples n)

let () = run answer
