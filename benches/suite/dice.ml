(* The peer of dice.disco. *)

open Common

let rec totals (n : Z.t) : Z.t Zmap.t =
  let roll total ways bag =
    let add = function None -> Some ways | Some k -> Some (k +. ways) in
    fold_range Z.one (z 6) bag (fun bag die -> Zmap.update (total +. die) add bag)
  in
  if n =. Z.zero then Zmap.singleton Z.zero Z.one else Zmap.fold roll (totals (Z.pred n)) Zmap.empty

let answer (n : Z.t) : Z.t =
  let sevens = Zmap.filter (fun total _ -> total %. z 7 =. Z.zero) (totals n) in
  Zmap.fold (fun _ ways sum -> sum +. ways) sevens Z.zero %. z 1000000007

let () = run answer
