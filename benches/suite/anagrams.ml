(* The peer of anagrams.disco. *)

open Common

module Groups = Map.Make (struct
  type t = Z.t Zmap.t

  let compare : t -> t -> int = Zmap.compare order
end)

let one_more : Z.t option -> Z.t option = function None -> Some Z.one | Some k -> Some (Z.succ k)

let rec digits (n : Z.t) : Z.t Zmap.t =
  if n =. Z.zero then Zmap.empty else Zmap.update (n %. z 10) one_more (digits (n /. z 10))

let answer (n : Z.t) : Z.t =
  let groups = fold_range Z.one n Groups.empty (fun groups k -> Groups.update (digits k) one_more groups) in
  Groups.fold (fun _ k sum -> sum +. (k *. k)) groups Z.zero

let () = run answer
