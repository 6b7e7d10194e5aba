(* The peer of functions.disco. *)

open Common

type six = bool * bool option

let points : six list =
  List.concat_map (fun side -> [ (side, None); (side, Some false); (side, Some true) ]) [ false; true ]

let position ((side, place) : six) : int =
  (if side then 3 else 0) + match place with None -> 0 | Some false -> 1 | Some true -> 2

let rec tables (size : int) : six list list =
  if size = 0 then [ [] ] else List.concat_map (fun rest -> List.map (fun x -> x :: rest) points) (tables (size - 1))

let functions : (six -> six) list =
  let of_table results =
    let results = Array.of_list results in
    fun x -> results.(position x)
  in
  List.rev_map of_table (tables 6)

let rec iterate (f : 'a -> 'a) (k : Z.t) (x : 'a) : 'a = if k =. Z.zero then x else iterate f (Z.pred k) (f x)

let roots (k : Z.t) : Z.t =
  let is_root f = List.for_all (fun x -> position (iterate f k x) = position x) points in
  z (List.length (List.filter is_root functions))

let answer (n : Z.t) : Z.t = sum_range Z.one n roots

let () = run answer
