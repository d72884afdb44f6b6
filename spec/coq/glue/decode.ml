(* Turns the JSON of a certificate into the terms of the checker, and works nothing out. Not verified. *)

module C = Checker
open Json

(* A key that this version does not know, and that may change the meaning. *)
let unknown_key : string option ref = ref None

let expected (what : string) : 'a = malformed (what ^ " was expected")
let text : t -> string = function Text text -> text | _ -> expected "text"
let name_of (text : string) : char list = List.of_seq (String.to_seq text)
let name (json : t) : char list = name_of (text json)
let list (item : t -> 'a) : t -> 'a list = function List items -> List.map item items | _ -> expected "a list"
let names : t -> char list list = list name
let optional (read : t -> 'a) : t -> 'a option = function Null -> None | json -> Some (read json)
let or_else (default : 'a) (read : t -> 'a) (json : t) : 'a = Option.value (optional read json) ~default

let pair (left : t -> 'a) (right : t -> 'b) : t -> 'a * 'b = function
  | List [ a; b ] -> (left a, right b)
  | _ -> expected "a pair"

let members : t -> (string * t) list = function
  | Object members when List.compare_lengths (List.sort_uniq compare (List.map fst members)) members = 0 -> members
  | _ -> expected "an object with each key once"

(* Finds the members of an object. One that is left out is null. *)
let fields (known : string list) (json : t) : string -> t =
  let members = members json in
  List.iter (fun (key, _) -> if not (List.mem key known) then unknown_key := Some key) members;
  fun key -> Option.value (List.assoc_opt key members) ~default:Null

let variant : t -> string * t = function
  | Text tag -> (tag, Null)
  | Object [ tagged ] -> tagged
  | _ -> expected "an object with one key"

let natural : t -> Z.t = function
  | (Number digits | Text digits) when digits <> "" && String.for_all (fun c -> c >= '0' && c <= '9') digits ->
      Values.whole digits
  | _ -> expected "a whole number"

let spelt (what : string) (read : string -> 'a option) (json : t) : 'a =
  match read (text json) with Some value -> value | None -> expected what

let instant : t -> Z.t = spelt "an instant" Values.instant
let length : t -> Z.t = spelt "a duration without months" Values.length
let duration : t -> C.duration = spelt "a duration" Values.duration

let span (json : t) : C.duration =
  match Str.bounded_split_delim (Str.regexp_string " less ") (text json) 2 with
  | [ whole; less ] ->
      let whole = duration (Text whole) in
      { whole with nanos = Z.sub whole.nanos (length (Text less)) }
  | _ -> duration json

let clock (json : t) : C.clock = match text json with "seconds" -> Seconds | "exact" -> Exact | _ -> expected "a clock"

let periodic (json : t) : C.periodic =
  let field = fields [ "start"; "period"; "phase"; "length"; "count"; "clock" ] json in
  { origin = instant (field "start"); period = duration (field "period"); phase = duration (field "phase");
    open_for = duration (field "length"); repeats = optional natural (field "count");
    own_clock = clock (field "clock") }

let test (json : t) : C.atom =
  let field = fields [ "attribute"; "relation"; "type"; "value"; "unit" ] json in
  let attribute = name (field "attribute") in
  let on (scale : C.scale) : C.constant =
    Point (scale, spelt "a value of its type" (fun value -> Values.read scale (name_of value)) (field "value"))
  in
  let constant : C.constant =
    match text (field "type") with
    | "text" -> Text (name (field "value"))
    | "number" -> on (Number (optional name (field "unit")))
    | "instant" -> on Instant
    | "length" -> on Length
    | "boolean" -> on Boolean
    | "time_of_day" -> on TimeOfDay
    | "months" -> on Months
    | _ -> expected "a type"
  in
  match (text (field "relation"), constant) with
  | "equal", _ -> Compare (attribute, Eq, constant)
  | "less", _ -> Compare (attribute, Lt, constant)
  | "greater", _ -> Compare (attribute, Gt, constant)
  | "has", _ -> Has (attribute, constant)
  | ("within" | "is_a"), Text collection -> Member (Attribute attribute, collection)
  | _ -> expected "a relation"

let atom (json : t) : C.atom =
  match variant json with
  | "action", x -> Named (Action, name x)
  | "asset", x -> Named (Asset, name x)
  | "party", x -> Named (Party, name x)
  | "asset_in", x -> Member (Asset, name x)
  | "party_in", x -> Member (Party, name x)
  | "before", x -> Before (instant x)
  | "during", x -> During (periodic x)
  | "context", x -> test x
  | "fulfilled", x -> Fulfilled (names x)
  | "violated", x -> Violated (names x)
  | "opaque", x -> Opaque (name x)
  | _ -> expected "an atom"

let guard (json : t) : C.guard =
  let rec take (count : Z.t) (parts : C.guard list) (following : C.guard list) : C.guard list * C.guard list =
    match following with
    | _ when Z.equal count Z.zero -> (List.rev parts, following)
    | part :: following -> take (Z.pred count) (part :: parts) following
    | [] -> expected "a part of a guard"
  in
  let push ((tag, x) : string * t) (following : C.guard list) : C.guard list =
    match tag with
    | "is" | "not" -> Literal (atom x, tag = "is") :: following
    | "all" | "any" ->
        let parts, following = take (natural x) [] following in
        (if tag = "all" then C.AllOf parts else C.AnyOf parts) :: following
    | _ -> expected "a literal or a connective"
  in
  match List.fold_right push (list variant json) [] with
  | [] -> AllOf []
  | [ whole ] -> whole
  | _ -> expected "one guard"

let charge (json : t) : C.charge =
  let field = fields [ "owner"; "limit" ] json in
  let limit_of : C.limit =
    match variant (field "limit") with
    | "count", x -> Count (natural x)
    | "timed_count", x ->
        let field = fields [ "count"; "timer" ] x in
        TimedCount (natural (field "count"), length (field "timer"))
    | "span", x -> Span (span x)
    | "budget", x ->
        let field = fields [ "time"; "quantum" ] x in
        Budget (length (field "time"), length (field "quantum"))
    | _ -> expected "a limit"
  in
  { owner = natural (field "owner"); limit_of }

let rule (json : t) : C.rule =
  let field = fields [ "actions"; "assets"; "parties"; "guard"; "charges" ] json in
  let scope (key : string) : char list list option = optional names (field key) in
  { actions = scope "actions"; assets = scope "assets"; parties = scope "parties"; condition = guard (field "guard");
    charges = list charge (field "charges") }

let licence (json : t) : C.licence =
  let field = fields [ "clock"; "rules"; "obligations" ] json in
  { rules = list rule (field "rules"); clock_of = clock (field "clock"); obligations = names (field "obligations") }

(* The theorem holds whatever a finding is decoded as, so a mistake from here on cannot certify a false claim. *)

let meter (json : t) : C.meter =
  let field = fields [ "owner"; "gauge" ] json in
  ( natural (field "owner"),
    match variant (field "gauge") with
    | "uses", timer -> Uses (length timer)
    | "first_use", Null -> FirstUse
    | "time_spent", quantum -> TimeSpent (length quantum)
    | _ -> expected "a gauge" )

let bound (json : t) : C.meter * C.bound =
  let field = fields [ "meter"; "by" ] json in
  ( meter (field "meter"),
    match variant (field "by") with
    | "meter", x -> ByMeter (meter x)
    | "in_step", x -> InStep (meter x)
    | "sum", x -> BySum (list charge x)
    | "window", x ->
        let field = fields [ "from"; "until" ] x in
        ByWindow (instant (field "from"), instant (field "until"))
    | _ -> expected "a bound" )

let tally (json : t) : C.tally =
  let field = fields [ "classes"; "argument" ] json and numbers = list natural in
  let one_class (json : t) : Z.t * Z.t list =
    let field = fields [ "rule"; "options" ] json in
    (natural (field "rule"), numbers (field "options"))
  in
  let union (json : t) : C.room =
    let field = fields [ "rules"; "loads"; "cut" ] json in
    { members = numbers (field "rules"); loads = numbers (field "loads"); cut = numbers (field "cut") }
  in
  let states (json : t) : C.state * C.state list =
    let field = fields [ "inner"; "outer" ] json and state = list (pair natural natural) in
    (state (field "inner"), list state (field "outer"))
  in
  let argued : C.argument =
    match variant (field "argument") with
    | "hall", x -> Hall (list union x)
    | "invariant", x -> Invariant (list states x)
    | "relay", x -> Relay (natural x)
    | _ -> expected "an argument"
  in
  { classes = list one_class (field "classes"); argued }

let step (json : t) : C.step =
  match variant json with
  | "shape", Null -> Shape
  | "atom", x -> Split (Atom (atom x))
  | "among", x ->
      let field = fields [ "field"; "names" ] x in
      let about : C.field =
        match variant (field "field") with
        | "action", Null -> Action
        | "asset", Null -> Asset
        | "party", Null -> Party
        | "context", attribute -> Attribute (name attribute)
        | _ -> expected "a field"
      in
      Split (Among (about, C.set_of (names (field "names"))))
  | _ -> expected "a step"

let proof (json : t) : C.proof =
  let field = fields [ "routes"; "bounds"; "tallies"; "cases" ] json in
  { routes = list (pair natural natural) (field "routes"); bounds = list bound (field "bounds");
    tallies = list tally (field "tallies"); cases = optional (list (list step)) (field "cases") }

let use (json : t) : C.use * Z.t =
  let field =
    fields [ "action"; "asset"; "at"; "lasts"; "party"; "times"; "context"; "fulfilled"; "violated"; "part_of" ] json
  in
  let lists (key : string) : (char list * char list list) list =
    List.map (fun (key, values) -> (name_of key, names values)) (or_else [] members (field key))
  in
  ( { action = name (field "action"); asset = name (field "asset"); party = optional name (field "party");
      start = instant (field "at"); lasts = or_else Z.zero length (field "lasts"); context = lists "context";
      fulfilled = or_else [] names (field "fulfilled"); violated = or_else [] names (field "violated");
      part_of = lists "part_of" },
    or_else Z.one natural (field "times") )

let finding (json : t) : C.finding =
  match variant json with
  | "proof", x -> ByProof (proof x)
  | "witness", x -> ByWitness (List.rev (list use (fields [ "uses" ] x "uses")))
  | "lacks", x -> Lacks (name x)
  | "unknown", Text _ -> Unknown
  | _ -> expected "a proof or a witness"

(* The certificate, and a key in it that is not known. *)
let certificate (json : t) : C.certificate * string option =
  let field (key : string) : t =
    match List.assoc_opt key (members json) with Some found -> found | None -> expected ("`" ^ key ^ "`")
  in
  unknown_key := None;
  let certificate : C.certificate =
    { first_licence = licence (field "first"); second_licence = licence (field "second");
      forward = finding (field "forward"); backward = finding (field "backward") }
  in
  (certificate, !unknown_key)
