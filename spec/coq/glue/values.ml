(* Reads numbers, instants and durations as `rel` does. Not verified. *)

module C = Checker

let ( let* ) = Option.bind
let provided (condition : bool) : unit option = if condition then Some () else None
let second : Z.t = Z.of_int 1_000_000_000
let day : Z.t = Z.mul (Z.of_int 86_400) second

(* The groups of a pattern that matches the whole text. One that took no part is empty. *)
let groups (pattern : Str.regexp) (text : string) : (int -> string) option =
  let* () = provided (Str.string_match pattern text 0 && Str.match_end () = String.length text) in
  let group (index : int) : string = try Str.matched_group index text with Not_found | Invalid_argument _ -> "" in
  Some (Array.get (Array.init 20 group))

let whole (digits : string) : Z.t = Z.of_string ("0" ^ digits)
let signed (sign : string) (size : Z.t) : Z.t = if sign = "-" then Z.neg size else size

(* Digits with a point, times a power of ten, if that is a whole number. *)
let scaled (before : string) (after : string) (power : int) : Z.t option =
  let digits = whole (before ^ after) and shift = power - String.length after in
  let* () = provided (abs shift < 1000) in
  let factor = Z.pow (Z.of_int 10) (abs shift) in
  if shift >= 0 then Some (Z.mul digits factor)
  else if Z.divisible digits factor then Some (Z.div digits factor)
  else None

let decimal_form : Str.regexp = Str.regexp {|\([-+]?\)\([0-9]*\)\.?\([0-9]*\)\([eE]\+?\(-?[0-9]+\)\)?|}

(* In units of the twelfth place. *)
let decimal (text : string) : Z.t option =
  let* group = groups decimal_form text in
  let* () = provided (group 2 ^ group 3 <> "") in
  let* exponent = if group 4 = "" then Some 0 else int_of_string_opt (group 5) in
  let* size = scaled (group 2) (group 3) (12 + exponent) in
  let* () = provided (Z.lt size (Z.pow (Z.of_int 10) 38)) in
  Some (signed (group 1) size)

let instant_form : Str.regexp =
  let two = {|\([0-9][0-9]\)|} in
  Str.regexp
    ({|\(-?\)\([0-9][0-9][0-9][0-9]+\)-|} ^ two ^ "-" ^ two
    ^ {|\([Tt ]|} ^ two ^ ":" ^ two ^ {|\(:|} ^ two ^ {|\(\.\([0-9]+\)\)?\)?\)?|}
    ^ {|\([Zz]\|\([-+]\)|} ^ two ^ {|\(:?|} ^ two ^ {|\)?\)?|})

let instant (text : string) : Z.t option =
  let* group = groups instant_form (String.trim text) in
  let small (index : int) : int = Z.to_int (whole (group index)) in
  let month = Z.add (Z.mul (signed (group 1) (whole (group 2))) (Z.of_int 12)) (Z.of_int (small 3 - 3)) in
  let date = Z.add (C.first_day month) (Z.of_int (small 4 - 1)) in
  let minutes (hours : int) (minutes : int) : Z.t = Z.mul (Z.of_int (((hours * 60) + minutes) * 60)) second in
  let* seconds = scaled (group 9) (group 11) 9 in
  let time = Z.add (minutes (small 6) (small 7)) seconds in
  let* () = provided (small 3 >= 1 && small 3 <= 12 && small 4 >= 1 && Z.lt date (C.first_day (Z.succ month))) in
  let* () = provided (small 7 < 60 && small 9 < 60 && Z.leq time day && small 14 <= 14 && small 16 < 60) in
  Some Z.((date * day) + time - signed (group 13) (minutes (small 14) (small 16)))

let duration_form : Str.regexp =
  let field (letter : string) : string = {|\(\([0-9]+\)|} ^ letter ^ {|\)?|} in
  Str.regexp
    ({|\(-?\)P|} ^ field "Y" ^ field "M" ^ field "W" ^ field "D"
    ^ {|\(T|} ^ field "H" ^ field "M" ^ {|\(\([0-9]+\)\(\.\([0-9]+\)\)?S\)?\)?|})

let duration (text : string) : C.duration option =
  let text = String.trim text in
  let* group = groups duration_form text in
  let* () = provided (not (List.exists (fun suffix -> String.ends_with ~suffix text) [ "P"; "T" ])) in
  let total (fields : (int * int) list) : Z.t =
    List.fold_left (fun sum (index, size) -> Z.add sum (Z.mul (whole (group index)) (Z.of_int size))) Z.zero fields
  in
  let* seconds = scaled (group 16) (group 18) 9 in
  let nanos = Z.add (Z.mul (total [ (7, 604_800); (9, 86_400); (12, 3600); (14, 60) ]) second) seconds in
  Some { C.months = signed (group 1) (total [ (3, 12); (5, 1) ]); nanos = signed (group 1) nanos }

let length (text : string) : Z.t option =
  let* { C.months; nanos } = duration text in
  if Z.equal months Z.zero then Some nanos else None

(* Twice the months of a duration, and one more if it goes on into the next month from every start. *)
let rec half_months (d : C.duration) : Z.t option =
  let only (months : Z.t) : C.duration = { C.months; nanos = Z.zero } in
  let lies_after (months : Z.t) : bool =
    (Z.equal months d.months && Z.lt d.nanos (Z.mul (Z.of_int 28) day))
    || (Z.lt (C.longest (only months)) (C.shortest d) && Z.lt (C.longest d) (C.shortest (only (Z.succ months))))
  in
  if Z.sign d.months < 0 || Z.sign d.nanos < 0 then
    Option.map Z.neg (half_months { C.months = Z.neg d.months; nanos = Z.neg d.nanos })
  else if Z.sign d.nanos = 0 then Some (Z.add d.months d.months)
  else
    let about = Z.(C.shortest d * ~$16 / (~$487 * day)) in
    Option.map (fun months -> Z.(succ (months + months))) (List.find_opt lies_after [ d.months; about; Z.succ about ])

let of_name (name : char list) : string = String.of_seq (List.to_seq name)

(* The [Reader] of Spec.v: where a value lies on a scale. *)
let read (scale : C.scale) (value : char list) : Z.t option =
  let text = of_name value in
  match scale with
  | C.Number unit -> (
      match String.index_opt text ' ' with
      | None -> decimal text
      | Some space ->
          let* () = provided (Option.map of_name unit = Some (Str.string_after text (space + 1))) in
          decimal (Str.string_before text space))
  | C.Instant -> instant text
  | C.Length -> length text
  | C.Boolean ->
      List.assoc_opt
        (String.lowercase_ascii (String.trim text))
        [ ("true", Z.one); ("1", Z.one); ("false", Z.zero); ("0", Z.zero) ]
  | C.TimeOfDay ->
      let* since = instant ("1970-01-01T" ^ String.trim text) in
      let farthest = Z.mul (Z.of_int (14 * 3600)) second in
      if Z.leq (Z.neg farthest) since && Z.leq since (Z.add day farthest) then Some since else None
  | C.Months -> Option.bind (duration text) half_months
