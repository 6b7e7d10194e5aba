(* The peer of partitions.disco. *)

open Common

(* A negative entry of the table has not been worked out yet. *)
let rec ways (table : Z.t array array) (n : Z.t) (k : Z.t) : Z.t =
  if n =. Z.zero then Z.one
  else if k =. Z.zero then Z.zero
  else if k >. n then ways table n n
  else
    let row = table.(Z.to_int n) and column = Z.to_int k in
    if row.(column) <. Z.zero then
      row.(column) <- (ways table (n -. k) k +. ways table n (Z.pred k)) %. z 1000000007;
    row.(column)

let answer (n : Z.t) : Z.t =
  let side = Z.to_int n + 1 in
  ways (Array.make_matrix side side Z.minus_one) n n

let () = run answer
