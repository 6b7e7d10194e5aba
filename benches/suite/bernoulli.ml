(* The peer of bernoulli.disco. *)

open Common

let rec differences (k : Z.t) : Q.t list -> Q.t list = function
  | a :: (b :: _ as rest) -> Q.mul (Q.of_bigint k) (Q.sub a b) :: differences (Z.succ k) rest
  | _ -> []

let rec tip : Q.t list -> Q.t = function [] -> Q.zero | [ b ] -> b | row -> tip (differences Z.one row)

let answer (n : Z.t) : Z.t =
  Z.erem (Q.num (tip (List.init (Z.to_int n + 1) (fun k -> Q.of_ints 1 (k + 1))))) (z 1000000007)

let () = run answer
