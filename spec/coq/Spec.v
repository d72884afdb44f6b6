(** What a usage licence means. The theorems in Certificate.v speak of these definitions and of no others, so this
    is the file to read. It holds no proof. *)

From Coq Require Export Bool String ZArith List.
Export ListNotations.
#[global] Open Scope Z_scope.

Notation name := string (only parsing).

Definition listed (x : name) (names : list name) : bool := existsb (String.eqb x) names.

Definition entry {A} (key : name) (entries : list (name * A)) : option A :=
  option_map snd (find (fun e => String.eqb key (fst e)) entries).

Definition bind {A B} (x : option A) (f : A -> option B) : option B :=
  match x with Some a => f a | None => None end.

(** The numbers from 0 up to, but without, [n]. *)
Definition upto (n : Z) : list Z := N.peano_rect _ [] (fun k below => Z.of_N k :: below) (Z.to_N n).

(** * Time

    Instants are nanoseconds from 1970 in UTC, and days are counted from then. Months are counted from March of the
    year 0, so that a leap day ends its year. *)

Definition second := 1000000000.
Definition day := 86400 * second.

Definition first_day (month : Z) : Z :=
  let year := month / 12 in
  365 * year + year / 4 - year / 100 + year / 400 + (153 * (month mod 12) + 2) / 5 - 719468.

(** 4800 months have 146097 days, so the guess is at most one month out. *)
Definition month_of (d : Z) : Z :=
  let guess := (d + 719468) * 4800 / 146097 in
  if d <? first_day guess then guess - 1 else if d <? first_day (guess + 1) then guess else guess + 1.

(** The same day of a later month, or that month's last day if it is shorter. *)
Definition add_months (d n : Z) : Z :=
  let month := month_of d in
  Z.min (first_day (month + n) + (d - first_day month)) (first_day (month + n + 1) - 1).

Record duration := { months : Z; nanos : Z }.

Definition add (t : Z) (d : duration) : Z :=
  if months d =? 0 then t + nanos d else add_months (t / day) (months d) * day + t mod day + nanos d.

(** How finely the meters of a licence read time. They round instants down and lengths up. *)
Inductive clock := Seconds | Exact.

Definition tick (c : clock) : Z := match c with Seconds => second | Exact => 1 end.
Definition round_down (c : clock) (t : Z) : Z := t - t mod tick c.
Definition round_up (c : clock) (t : Z) : Z := t + (- t) mod tick c.

(** A window in each period, which includes both its ends. A negative phase counts from the end of the period. *)
Record periodic := {
  origin : Z; period : duration; phase : duration; open_for : duration; repeats : option Z; own_clock : clock }.

Definition opens (p : periodic) (k : Z) : Z :=
  let n := if (months (phase p) <? 0) || (nanos (phase p) <? 0) then k + 1 else k in
  add (add (origin p) {| months := n * months (period p); nanos := n * nanos (period p) |}) (phase p).

Definition closes (p : periodic) (k : Z) : Z := add (opens p k) (open_for p) + tick (own_clock p).

Definition advances (p : periodic) : bool :=
  (0 <=? months (period p)) && (0 <=? nanos (period p)) && (0 <? months (period p) + nanos (period p)).

(** No window from this one on opens by [t]: see [during_spec] in Calendar.v. *)
Definition horizon (p : periodic) (t : Z) : Z :=
  let slack := (31 * Z.abs (months (phase p)) + 20) * day + Z.abs (nanos (phase p)) in
  let slack := if (months (period p) =? 0) && (months (phase p) =? 0) then Z.abs (nanos (phase p)) else slack in
  let reached := (t - origin p + slack) / (28 * day * months (period p) + nanos (period p)) + 1 in
  match repeats p with Some n => Z.min n reached | None => reached end.

Definition during (p : periodic) (t : Z) : bool :=
  advances p && existsb (fun k => (opens p k <=? t) && (t <? closes p k)) (upto (horizon p t)).

(** * Histories *)

Record use := {
  action : name;
  asset : name;
  party : option name;
  start : Z;
  lasts : Z;
  context : list (name * list name);  (** the values of each attribute *)
  fulfilled : list name;
  violated : list name;
  part_of : list (name * list name)  (** all the collections of a party, an asset or a value *)
}.

(** A history is a list of uses, the latest first. *)
Fixpoint is_history (uses : list use) : Prop :=
  match uses with
  | [] => True
  | u :: earlier => 0 <= lasts u /\ (forall e, In e earlier -> start e <= start u) /\ is_history earlier
  end.

(** For an attribute of the asset or of the party, the plain attribute serves where that is absent. *)
Definition values (attribute : name) (u : use) : option (list name) :=
  let after p := entry (substring (String.length p) (String.length attribute) attribute) (context u) in
  match entry attribute (context u) with
  | Some given => Some given
  | None =>
      if prefix "target." attribute then after "target."%string
      else if prefix "assignee." attribute then after "assignee."%string
      else None
  end.

(** Something of which a use gives one name, or none. *)
Inductive field := Action | Asset | Party | Attribute (attribute : name).

Definition named (f : field) (u : use) : option name :=
  match f with
  | Action => Some (action u)
  | Asset => Some (asset u)
  | Party => party u
  | Attribute a => match values a u with Some [v] => Some v | _ => None end
  end.

(** * Guards *)

(** A use gives its values as text, and a constant reads them as its own type. Each type but text is a scale of
    whole numbers. How text is read is left open: the theorems hold for every [Reader]. *)
Inductive scale := Number (unit : option name) | Instant | Length | Boolean | TimeOfDay | Months.
Inductive constant := Text (text : name) | Point (s : scale) (z : Z).
Class Reader := read : scale -> name -> option Z.

Inductive atom :=
| Named (f : field) (x : name)
| Member (f : field) (collection : name)
| Before (t : Z)
| During (p : periodic)
| Compare (attribute : name) (relation : comparison) (k : constant)
| Has (attribute : name) (k : constant)
| Fulfilled (duty : list name)  (** a duty is all the names by which a use may list it *)
| Violated (duty : list name)
| Opaque (restriction : name).

(** Negation stands only at the atoms. *)
Inductive guard := Literal (a : atom) (wanted : bool) | AllOf (parts : list guard) | AnyOf (parts : list guard).

Section Guards.
  Context {reader : Reader}.

  Definition position (s : scale) (v : name) : option Z :=
    match s with Boolean => option_map (fun z => if z =? 0 then 0 else 1) (read s v) | _ => read s v end.

  Definition compares (relation : comparison) (k : constant) (v : name) : option bool :=
    match k, relation with
    | Text text, Eq => Some (String.eqb v text)
    | Text _, _ => None
    | Point s z, Eq => option_map (fun x => x =? z) (position s v)
    | Point s z, Lt => option_map (fun x => x <? z) (position s v)
    | Point s z, Gt => option_map (fun x => z <? x) (position s v)
    end.

  Definition is (answer : option bool) (wanted : bool) : bool :=
    match answer with Some b => Bool.eqb b wanted | None => false end.

  Definition lists (duty names : list name) : bool := existsb (fun x => listed x names) duty.

  (** True, false, or [None] for unknown. *)
  Definition truth (a : atom) (u : use) : option bool :=
    match a with
    | Named f x => option_map (fun v => String.eqb v x) (named f u)
    | Member f collection =>
        bind (named f u) (fun v =>
          if String.eqb v collection then Some true else option_map (listed collection) (entry v (part_of u)))
    | Before t => Some (start u <? t)
    | During p => Some (during p (start u))
    | Compare attribute relation k => bind (named (Attribute attribute) u) (compares relation k)
    | Has attribute k =>
        bind (values attribute u) (fun vs =>
          if existsb (fun v => is (compares Eq k v) true) vs then Some true
          else if forallb (fun v => is (compares Eq k v) false) vs then Some false
          else None)
    | Fulfilled duty => Some (lists duty (fulfilled u) && negb (lists duty (violated u)))
    | Violated duty => Some (lists duty (violated u))
    | Opaque restriction =>
        bind (named (Attribute restriction) u) (fun v =>
          if String.eqb v "true" then Some true else if String.eqb v "false" then Some false else None)
    end.

  (** A literal holds only if its atom is known to have the truth that it asks for. *)
  Fixpoint holds (g : guard) (u : use) : bool :=
    match g with
    | Literal a wanted => is (truth a u) wanted
    | AllOf parts => forallb (fun part => holds part u) parts
    | AnyOf parts => existsb (fun part => holds part u) parts
    end.
End Guards.

(** * Meters *)

Inductive limit := Count (n : Z) | TimedCount (n timer : Z) | Span (d : duration) | Budget (time quantum : Z).
Inductive gauge := Uses (timer : Z) | FirstUse | TimeSpent (quantum : Z).

Definition gauge_of (l : limit) : gauge :=
  match l with
  | Count _ => Uses 0
  | TimedCount _ timer => Uses timer
  | Span _ => FirstUse
  | Budget _ quantum => TimeSpent quantum
  end.

(** Charges with the same owner and gauge share a meter, each under its own limit. *)
Record charge := { owner : Z; limit_of : limit }.
Definition meter := (Z * gauge)%type.
Definition meter_of (c : charge) : meter := (owner c, gauge_of (limit_of c)).

Definition same_meter (m m' : meter) : bool :=
  (fst m =? fst m') &&
  match snd m, snd m' with
  | Uses a, Uses b | TimeSpent a, TimeSpent b => a =? b
  | FirstUse, FirstUse => true
  | _, _ => false
  end.

Definition cost (c : clock) (g : gauge) (u : use) : Z :=
  match g with
  | Uses timer => if timer <=? round_up c (lasts u) then 1 else 0
  | TimeSpent quantum => Z.max quantum (round_up c (lasts u))
  | FirstUse => 0
  end.

Definition spent (c : clock) (g : gauge) (uses : list use) : Z := fold_right (fun u sum => cost c g u + sum) 0 uses.

(** Whether a limit admits a use, after the [earlier] ones that were charged to its meter. *)
Definition admits (c : clock) (l : limit) (earlier : list use) (u : use) : bool :=
  let before := spent c (gauge_of l) earlier in
  match l with
  | Count n | TimedCount n _ => before <? n
  | Budget time _ => (before <? time) && (before + cost c (gauge_of l) u <=? time)
  | Span d => round_down c (start u) <=? add (round_down c (start (last earlier u))) d
  end.

(** * Licences *)

(** A scope of [None] has every name. *)
Record rule := {
  actions : option (list name); assets : option (list name); parties : option (list name);
  condition : guard; charges : list charge }.

Record licence := { rules : list rule; clock_of : clock; obligations : list name }.

Definition in_scope (scope : option (list name)) (given : option name) : bool :=
  match scope, given with
  | None, _ => true
  | Some names, Some x => listed x names
  | Some _, None => false
  end.

Definition covers {reader : Reader} (r : rule) (u : use) : bool :=
  in_scope (actions r) (named Action u) && in_scope (assets r) (named Asset u)
  && in_scope (parties r) (named Party u) && holds (condition r) u.

(** A way of charging gives each use a rule. *)
Definition charging := list (use * rule).

Definition draws (m : meter) (r : rule) : bool := existsb (fun c => same_meter (meter_of c) m) (charges r).
Definition drawn (m : meter) (way : charging) : list use := map fst (filter (fun e => draws m (snd e)) way).

Fixpoint within_limits (c : clock) (way : charging) : Prop :=
  match way with
  | [] => True
  | (u, r) :: earlier =>
      within_limits c earlier /\
      forall x, In x (charges r) -> admits c (limit_of x) (drawn (meter_of x) earlier) u = true
  end.

(** Some way of charging must work. *)
Definition allows {reader : Reader} (l : licence) (history : list use) : Prop :=
  exists way : charging,
    map fst way = history /\
    (forall u r, In (u, r) way -> In r (rules l) /\ covers r u = true) /\
    within_limits (clock_of l) way.

(** The outer licence allows every history that the inner one allows, and has no obligation that it lacks. *)
Definition included {reader : Reader} (inner outer : licence) : Prop :=
  (forall history, is_history history -> allows inner history -> allows outer history) /\
  incl (obligations outer) (obligations inner).
