(** From "unless" and "eventually" to "leads to".

    The proof scores in ../proofs/leads-to.cafe speak of single transitions. This file takes what they
    establish as hypotheses about an arbitrary system, and concludes something about its infinite runs. It knows
    nothing else of the CafeOBJ specification: that the hypotheses say what the reductions say is for a reader
    to check. It stands alone: coqc LeadsTo.v *)

From Coq Require Import Arith Bool Lia.

(** The operators of ../choice.cafe and ../properties.cafe that the argument needs, under their own names.
    [labels s] stands for [algorithm(s) = labels]. *)
Record System := {
  State : Type;
  Rule : Type;
  Right : Type;
  Instant : Type;
  install : State -> Rule -> State;
  tick : State -> nat -> State;
  request : State -> Right -> nat -> State;
  labels : State -> bool;
  served : State -> Right -> nat -> bool;
  dilemma : State -> Right -> nat -> bool;
  due : State -> Instant -> bool;
  permitted : State -> Right -> Instant -> bool;
  black : State -> Right -> Instant -> bool
}.

Inductive Assumption :=
  (* Established by the proof scores, under headings of the same names. *)
  | UnlessInstall | UnlessTick | UnlessDenied | UnlessServed | Eventually | SameAlgorithm
  (* Asked of the run. *)
  | StartsWithLabels | NoDilemma | Fair.

Section Runs.
  Variable sys : System.

  Inductive Transition :=
    | Install (r : Rule sys)
    | Tick (d : nat)
    | Request (x : Right sys) (d : nat).

  Definition step (s : State sys) (t : Transition) : State sys :=
    match t with
    | Install r => install sys s r
    | Tick d => tick sys s d
    | Request x d => request sys s x d
    end.

  Definition waiting s y v := permitted sys s y v && negb (black sys s y v).
  Definition unless s s' y v := implb (waiting s y v) (waiting s' y v || black sys s' y v).
  Definition eventually s s' y v := implb (waiting s y v && due sys s v) (black sys s' y v).

  (** A run is a first state and an endless sequence of transitions. *)
  Variable first : State sys.
  Variable run : nat -> Transition.

  Fixpoint state (n : nat) : State sys :=
    match n with 0 => first | S k => step (state k) (run k) end.

  (** The right is requested, for a use that takes no time, after its window has opened. *)
  Definition requested n y v := due sys (state n) v = true /\ run n = Request y 0.

  Definition holds (a : Assumption) : Prop :=
    match a with
    | UnlessInstall => forall s r y v, unless s (install sys s r) y v = true
    | UnlessTick => forall s d y v, unless s (tick sys s d) y v = true
    | UnlessDenied => forall s x d y v,
        served sys s x d = false -> unless s (request sys s x d) y v = true
    | UnlessServed => forall s x d y v,
        labels sys s = true -> served sys s x d = true -> dilemma sys s x d = false ->
        unless s (request sys s x d) y v = true
    | Eventually => forall s y v, eventually s (request sys s y 0) y v = true
    | SameAlgorithm => forall s t, labels sys (step s t) = labels sys s
    | StartsWithLabels => labels sys first = true
    | NoDilemma => forall n x d, run n = Request x d -> dilemma sys (state n) x d = false
    (* At some time a right does not wait or is requested. *)
    | Fair => forall n y v, exists m, n <= m /\ (waiting (state m) y v = false \/ requested m y v)
    end.

  (** Table 3 of the paper. *)
  Definition LeadsTo := forall n y v,
    waiting (state n) y v = true -> exists m, n <= m /\ black sys (state m) y v = true.

  (** [Fair] in the words of the manual: a right that waits for ever is at some time requested. *)
  Definition FairAsWorded := forall n y v,
    (forall m, n <= m -> waiting (state m) y v = true) -> exists m, n <= m /\ requested m y v.

  Lemma fair_as_worded : holds Fair -> FairAsWorded.
  Proof.
    intros fair n y v for_ever. destruct (fair n y v) as (m & later & [stops | asked]).
    - rewrite for_ever in stops by assumption. discriminate.
    - eauto.
  Qed.

  (** The converse needs the excluded middle, which is a premise here and is used nowhere else. *)
  Lemma fair_from_worded : (forall P : Prop, P \/ ~ P) -> FairAsWorded -> holds Fair.
  Proof.
    intros middle worded n y v.
    destruct (middle (exists m, n <= m /\ waiting (state m) y v = false)) as [(m & later & stops) | never].
    - eauto.
    - destruct (worded n y v) as (m & later & asked); [| eauto].
      intros m later. destruct (waiting (state m) y v) eqn:stops; [reflexivity |].
      exfalso. eauto.
  Qed.

  Section Argument.
    Hypothesis given : forall a, a <> Fair -> holds a.

    Local Ltac take a name := assert (name : holds a) by (apply given; discriminate); simpl in name.

    Lemma always_labels n : labels sys (state n) = true.
    Proof.
      take StartsWithLabels starts. take SameAlgorithm same.
      induction n as [| n earlier]; simpl; [| rewrite same]; assumption.
    Qed.

    Lemma always_unless n y v : unless (state n) (state (S n)) y v = true.
    Proof.
      take UnlessInstall installed. take UnlessTick ticked. take NoDilemma calm.
      take UnlessDenied denied. take UnlessServed paid.
      simpl. destruct (run n) as [r | d | x d] eqn:taken; simpl; auto.
      destruct (served sys (state n) x d) eqn:answer; auto using always_labels.
    Qed.

    Lemma waits_until_black n m y v :
      waiting (state n) y v = true -> n <= m ->
      waiting (state m) y v = true \/ exists k, n <= k /\ black sys (state k) y v = true.
    Proof.
      intros waits later. induction later as [| m later [still | done]]; auto.
      pose proof (always_unless m y v) as next. unfold unless in next. rewrite still in next.
      apply orb_prop in next. destruct next; [auto | right; exists (S m); auto].
    Qed.

    Lemma request_turns_black m y v :
      waiting (state m) y v = true -> requested m y v -> black sys (state (S m)) y v = true.
    Proof.
      take Eventually turns. intros waits (opened & taken). specialize (turns (state m) y v).
      unfold eventually in turns. rewrite waits, opened in turns. simpl. rewrite taken. exact turns.
    Qed.
  End Argument.

  Theorem leads_to : (forall a, holds a) -> LeadsTo.
  Proof.
    intros all n y v waits. assert (given : forall a, a <> Fair -> holds a) by auto.
    destruct (all Fair n y v) as (m & later & fair).
    destruct (waits_until_black given n m y v waits later) as [still | done]; [| exact done].
    destruct fair as [stops | asked]; [congruence |].
    exists (S m). auto using request_turns_black.
  Qed.

  (** From the manual's wording alone: no waiting right stays white for ever. *)
  Theorem never_white_for_ever :
    (forall a, a <> Fair -> holds a) -> FairAsWorded ->
    forall n y v, waiting (state n) y v = true -> ~ (forall m, n <= m -> black sys (state m) y v = false).
  Proof.
    intros given worded n y v waits white.
    assert (for_ever : forall m, n <= m -> waiting (state m) y v = true).
    { intros m later. destruct (waits_until_black given n m y v waits later) as [| (k & after & done)]; auto.
      rewrite white in done by assumption. discriminate. }
    destruct (worded n y v for_ever) as (m & later & asked).
    pose proof (request_turns_black given m y v (for_ever m later) asked) as done.
    rewrite white in done by lia. discriminate.
  Qed.
End Runs.

(** * The assumptions can all hold, and none can be dropped

    One small system with one right of interest, [true], which can be given a flaw against any one assumption.
    Its run installs a rule, lets time pass, makes a request that is denied and one that is served, and from then
    on requests that right. *)

Inductive Colour := White | Gone | Black.

Section Toy.
  Variable flaw : option Assumption.

  Definition Assumption_eq_dec (a b : Assumption) : {a = b} + {a <> b}.
  Proof. decide equality. Defined.

  Definition has (a : Assumption) : bool :=
    match flaw with Some b => if Assumption_eq_dec a b then true else false | None => false end.

  Definition lose (condition : bool) (s : bool * Colour) :=
    match s with (uses_labels, White) => (uses_labels, if condition then Gone else White) | _ => s end.

  Definition toy : System := {|
    State := bool * Colour; Rule := unit; Right := bool; Instant := unit;
    install s _ := lose (has UnlessInstall) (fst s && negb (has SameAlgorithm), snd s);
    tick s _ := lose (has UnlessTick) s;
    request s x d :=
      match x, d, snd s with
      | true, _, White => (fst s, if has Eventually then White else Black)
      | true, _, _ => s
      | false, 0, _ => lose (has UnlessDenied) s
      | false, _, _ => lose (has UnlessServed || has NoDilemma || negb (fst s)) s
      end;
    labels := fst;
    served _ x d := x || negb (d =? 0);
    dilemma _ _ _ := has NoDilemma;
    due _ _ := true;
    permitted s y _ := match snd s with Gone => false | _ => y end;
    black s y _ := match snd s with Black => y | _ => false end
  |}.

  Definition toy_first : State toy := (negb (has StartsWithLabels), White).

  Definition toy_run (n : nat) : Transition toy :=
    match n with
    | 0 => Install toy tt
    | 1 => Tick toy 1
    | 2 => Request toy false 0
    | 3 => Request toy false 1
    | _ => if has Fair then Tick toy 1 else Request toy true 0
    end.
End Toy.

Definition toy_state flaw := state (toy flaw) (toy_first flaw) (toy_run flaw).
Definition toy_holds flaw := holds (toy flaw) (toy_first flaw) (toy_run flaw).

Local Ltac by_cases :=
  repeat match goal with
  | |- forall _, _ => intro
  | x : (_ * _)%type |- _ => destruct x
  | x : Transition _ |- _ => destruct x; simpl in *
  | x : bool |- _ => destruct x
  | x : Colour |- _ => destruct x
  end;
  try match goal with d : nat |- _ => destruct d end;
  solve [reflexivity | discriminate].

Lemma toy_has_no_other_flaw flaw a : flaw <> Some a -> toy_holds flaw a.
Proof.
  intros other. destruct a.
  9: { intros n [|] v; exists (4 + n); (split; [lia |]).
       - right. split; [reflexivity |]. destruct flaw as [[] |]; (reflexivity || congruence).
       - left. unfold waiting. generalize (state _ (toy_first flaw) (toy_run flaw) (4 + n)).
         intros [? []]; reflexivity. }
  8: { intros n x d _. destruct flaw as [[] |]; (reflexivity || congruence). }
  all: destruct flaw as [[] |]; try congruence; unfold toy_holds; simpl; by_cases.
Qed.

(** In this run the right waits across each kind of transition, and then turns black. *)
Theorem assumptions_can_hold : exists sys first run y v,
  (forall a, holds sys first run a) /\
  (forall n, n <= 4 -> waiting sys (state sys first run n) y v = true) /\
  black sys (state sys first run 5) y v = true.
Proof.
  exists (toy None), (toy_first None), (toy_run None), true, tt. repeat split.
  - intros a. apply toy_has_no_other_flaw. discriminate.
  - intros [| [| [| [| [| n]]]]] early; (reflexivity || lia).
Qed.

Lemma flawed_toy_settles a n : toy_state (Some a) (4 + n) = toy_state (Some a) 4.
Proof.
  induction n as [| n settled]; [reflexivity |].
  change (step _ (toy_state (Some a) (4 + n)) (toy_run (Some a) (4 + n)) = toy_state (Some a) 4).
  rewrite settled. destruct a; reflexivity.
Qed.

Theorem no_assumption_is_idle : forall a, exists sys first run,
  (forall b, b <> a -> holds sys first run b) /\ ~ LeadsTo sys first run.
Proof.
  intros a. exists (toy (Some a)), (toy_first (Some a)), (toy_run (Some a)). split.
  - intros b other. apply toy_has_no_other_flaw. congruence.
  - intros leads. destruct (leads 0 true tt eq_refl) as (m & _ & done). revert done.
    destruct m as [| [| [| [| n]]]].
    5: change (black _ (toy_state (Some a) (4 + n)) true tt <> true); rewrite flawed_toy_settles.
    all: destruct a; discriminate.
Qed.
