(** The checker for a proof that one licence allows all that another does. *)

From Rel Require Import Basics Probes Formulas Cases Meters Bounds Tallies Simulation.

(** Rules are named by position, from 0, and counts and spans by their owner. *)
Record room := { members : list Z; loads : list Z; cut : list Z }.
Inductive argument := Hall (unions : list room) | Invariant (states : invariant) | Relay (span : Z).
Record tally := { classes : list (Z * list Z); argued : argument }.
Record proof := {
  routes : list (Z * Z); bounds : list (meter * bound); tallies : list tally; cases : option (list (list step)) }.

(** Hall's theorem is not proved here beyond one pool, and a long invariant would take the square of its length. *)
Definition is_supported (t : tally) : bool :=
  match argued t with
  | Hall unions => count unions <=? 1
  | Invariant states => count states <=? 3000
  | Relay _ => true
  end.

Definition is_complete (p : proof) : bool :=
  forallb is_supported (tallies p) && match cases p with Some _ => true | None => false end.

Definition by_meter {A} (entries : list (meter * A)) : table (meter * A) :=
  tabulate (map (fun e => (fst (fst e), e)) entries).

Definition for_meter {A} (t : table (meter * A)) (m : meter) : option A :=
  option_map snd (find (fun e => same_meter (fst e) m) (under (fst m) t)).

Lemma for_meter_in {A} entries m (x : A) : for_meter (by_meter entries) m = Some x -> In (m, x) entries.
Proof.
  unfold for_meter, by_meter. destruct find as [[m' y]|] eqn:F; [|easy]. intros [= ->].
  apply find_some in F as [(e & [= _ ->] & I)%in_under%in_map_iff <-%same_meter_eq]. exact I.
Qed.

Definition no_rule : rule :=
  {| actions := None; assets := None; parties := None; condition := AnyOf []; charges := [] |}.

(** What is worked out once for a proof. *)
Record index := {
  inner_rules : table rule;
  outer_rules : table (rule * formula);
  meter_bounds : table (meter * bound);
  followers : table (meter * meter);  (** an inner span, and an outer one that is in step with it *)
  takers : table (Z * list Z)  (** for each inner rule, its routes and classes, each with the number of its tally *)
}.

Definition from_rule (ix : index) (i : Z) : rule := hd no_rule (under i (inner_rules ix)).
Definition taker (ix : index) (i : Z) : rule * formula := hd (no_rule, Any []) (under i (outer_rules ix)).
Definition to_rules (ix : index) (options : list Z) : list rule := map (fun i => fst (taker ix i)) options.
Definition resolved (ix : index) (t : tally) : list class :=
  map (fun k => (from_rule ix (fst k), to_rules ix (snd k))) (classes t).

Definition all_takers (p : proof) : list (Z * (Z * list Z)) :=
  map (fun r => (fst r, (-1, [snd r]))) (routes p) ++
  flat_map (fun t => map (fun k => (fst k, (fst t, snd k))) (classes (snd t))) (numbered 0 (tallies p)).

Definition leads (p : proof) : list (meter * meter) :=
  flat_map (fun e => match snd e with InStep lead => [(lead, fst e)] | _ => [] end) (bounds p).

Definition index_of (inner outer : licence) (p : proof) : index := {|
  inner_rules := tabulate (numbered 0 (rules inner));
  outer_rules := tabulate (numbered 0 (map (fun r => (r, of_rule r)) (rules outer)));
  meter_bounds := by_meter (bounds p);
  followers := by_meter (leads p);
  takers := tabulate (all_takers p) |}.

(** The tally that may draw on each outer meter: the first that does. *)
Definition holders (ix : index) (p : proof) : table (meter * Z) :=
  by_meter (flat_map (fun t =>
    let options := nodup Z.eq_dec (flat_map snd (classes (snd t))) in
    map (fun x => (meter_of x, fst t)) (flat_map charges (to_rules ix options))) (numbered 0 (tallies p))).

Definition holder (held : table (meter * Z)) (m : meter) : Z :=
  match for_meter held m with Some t => t | None => -1 end.

Section Checker.
  Context {reader : Reader}.
  Variables inner outer : licence.

  Definition can_take (ix : index) (held : table (meter * Z)) (t : Z) (from to : rule) : bool :=
    forallb (fun x =>
      match for_meter (meter_bounds ix) (meter_of x) with
      | Some b => keeps inner outer b (limit_of x) from to
      | None => (0 <=? t) && (holder held (meter_of x) =? t)
      end) (charges to) &&
    forallb (fun x =>
      forallb (fun e => negb (same_meter (fst e) (meter_of x)) || draws (snd e) to) (under (owner x) (followers ix)))
      (charges from).

  Definition tally_holds (ix : index) (t : tally) : bool :=
    let from := map fst (resolved ix t) in
    let are_options rules := forallb (fun k => forallb (fun i => existsb (Z.eqb i) (snd k)) rules) (classes t) in
    match argued t with
    | Hall unions =>
        let only := hd {| members := []; loads := []; cut := [] |} unions in
        are_options (members only) && is_pool from (combine (to_rules ix (members only)) (loads only)) (cut only)
    | Invariant states => is_invariant (resolved ix t) states
    | Relay span =>
        let runners := snd (hd (0, []) (classes t)) in
        are_options runners && is_relay (clock_of inner) (clock_of outer) span from (to_rules ix runners)
    end.

  Definition goal_of (ix : index) (i : Z) (from : rule) : goal := {|
    known := [];
    given := if existsb (fun x => is_empty (limit_of x)) (charges from) then Any [] else of_rule from;
    wanted := Any (map (fun k => All (map (fun j => snd (taker ix j)) (snd k))) (under i (takers ix))) |}.

  Fixpoint all_covered (ix : index) (from : list (Z * rule)) (steps : list (list step)) : bool :=
    match from, steps with
    | [], [] => true
    | (i, r) :: from, own :: steps => follow own [goal_of ix i r] && all_covered ix from steps
    | _, _ => false
    end.

  (** No condition fails among those that are supported. *)
  Definition has_no_flaw (p : proof) : bool :=
    let ix := index_of inner outer p in
    let held := holders ix p in
    let owed := set_of (obligations inner) in
    let is_rule {A} i (rules : table A) := match under i rules with [] => false | _ => true end in
    forallb (fun key => Names.mem key owed) (obligations outer)
    && forallb (fun e =>
         is_rule (fst e) (inner_rules ix) && forallb (fun j => is_rule j (outer_rules ix)) (snd (snd e))
         && forallb (can_take ix held (fst (snd e)) (from_rule ix (fst e))) (to_rules ix (snd (snd e)))) (all_takers p)
    && forallb (fun t => negb (is_supported t) || tally_holds ix t) (tallies p)
    && match cases p with Some steps => all_covered ix (numbered 0 (rules inner)) steps | None => true end.

  Lemma tally_sound ix t : tally_holds ix t = true -> has_room (clock_of inner) (clock_of outer) (resolved ix t).
  Proof.
    assert (Options : forall rules,
      forallb (fun k => forallb (fun i => existsb (Z.eqb i) (snd k)) rules) (classes t) = true ->
              forall k, In k (resolved ix t) -> incl (to_rules ix rules) (snd k)).
    { intros rules F k (k' & <- & K)%in_map_iff. apply incl_map. intros i I. rewrite forallb_forall in F.
      apply F in K. rewrite forallb_forall in K. apply K, existsb_exists in I as (j & J & ->%Z.eqb_eq). exact J. }
    unfold tally_holds.
    destruct (argued t); cbv zeta; [intros [O P]%andb_true_iff | apply invariant_sound | intros [O R]%andb_true_iff].
    - apply (pool_sound _ _ _ _ _ P). intros k K r ([r' n] & <- & I%in_combine_l)%in_map_iff.
      now apply (Options _ O k K).
    - apply (relay_sound _ _ _ _ _ R), Options, O.
  Qed.

  Lemma all_covered_sound ix from : forall steps i r,
    all_covered ix from steps = true -> In (i, r) from -> is_met (goal_of ix i r).
  Proof.
    induction from as [|[j s] from IH]; intros [|own steps] i r; try easy. cbn [all_covered].
    intros [F A]%andb_true_iff [[= -> ->]|I]; [apply (follow_sound _ _ F); now left | eauto].
  Qed.

  Section Soundness.
    Variable p : proof.
    Let ix := index_of inner outer p.

    Lemma can_take_sound held t from to :
      can_take ix held t from to = true -> may_take inner outer (for_meter (meter_bounds ix)) (holder held) t from to.
    Proof.
      unfold can_take. rewrite andb_true_iff, !forallb_forall. intros [Keeps Step]. split.
      - intros x X%Keeps. destruct (for_meter (meter_bounds ix) _); [auto | lia].
      - intros m lead B%for_meter_in (x & X%Step & <-)%draws_spec. rewrite forallb_forall in X.
        specialize (X (meter_of x, m)). cbn [fst snd] in X. rewrite (proj2 (same_meter_eq _ _) eq_refl) in X.
        apply X, in_under, in_map_iff. exists (meter_of x, m). split; auto.
        apply in_flat_map. exists (m, InStep (meter_of x)). simpl. auto.
    Qed.

    Lemma from_rule_at i r : In (i, r) (numbered 0 (rules inner)) -> from_rule ix i = r.
    Proof.
      intros I. pose proof (fun x => in_under i x (numbered 0 (rules inner))) as U. unfold from_rule. simpl.
      destruct under as [|r']; [now apply U in I|]. eapply numbered_once; [apply U; now left | exact I].
    Qed.

    Lemma taker_covers u j :
      meets u (snd (taker ix j)) = true -> In (fst (taker ix j)) (rules outer) /\ covers (fst (taker ix j)) u = true.
    Proof.
      unfold taker. destruct (under j (outer_rules ix)) as [|e others] eqn:E; [easy|].
      assert (I : In e (under j (outer_rules ix))) by (rewrite E; now left).
      apply in_under, numbered_from in I as [_ (r & <- & R)%in_map_iff]. cbn [hd fst snd]. now rewrite meets_rule.
    Qed.

    Definition classes_of (t : Z) : list class :=
      match find (fun e => fst e =? t) (numbered 0 (tallies p)) with Some e => resolved ix (snd e) | None => [] end.

    Lemma taker_listed i t options : In (i, (t, options)) (all_takers p) ->
      if t <? 0 then to_rules ix options <> [] else In (from_rule ix i, to_rules ix options) (classes_of t).
    Proof.
      intros [(r & [= _ <- <-] & _)%in_map_iff
        | ([n y] & T & (k & [= <- <- <-] & K)%in_map_iff)%in_flat_map]%in_app_or; [easy|].
      destruct (Z.ltb_spec n 0); [apply numbered_from in T; lia|]. unfold classes_of.
      destruct find as [[n' y']|] eqn:F; [|apply (find_none _ _ F) in T; simpl in T; lia].
      apply find_some in F as [T' E]. simpl in E. props. subst n'. rewrite (numbered_once _ _ _ _ _ T' T).
      apply in_map_iff. eauto.
    Qed.

    Theorem proof_sound : has_no_flaw p = true -> is_complete p = true -> included inner outer.
    Proof.
      unfold has_no_flaw, is_complete. fold ix. cbv zeta. rewrite !andb_true_iff, !forallb_forall.
      intros [[[Owed Takes] Tallied] Covered] [Supported Cases]. destruct (cases p) as [steps|]; [|discriminate]. split.
      2: { intros key K%Owed. now rewrite mem_set_of, listed_in in K. }
      apply (simulation inner outer (for_meter (meter_bounds ix)) (holder (holders ix p)) classes_of).
      - intros t. unfold classes_of. destruct find as [[n y]|] eqn:F.
        + apply find_some in F as [[_ Y]%numbered_from _]. apply tally_sound. specialize (Tallied y Y).
          now rewrite (Supported y Y) in Tallied.
        + intros [|d demands] whole _ _ _ C; [|destruct (C d); now left]. exists []. split; constructor.
      - intros u from From Covers Alive. destruct (numbered_all _ _ From 0) as [i I].
        pose proof (all_covered_sound _ _ _ _ _ Covered I u eq_refl) as Met. unfold goal_of in Met.
        cbn [given wanted] in Met.
        rewrite Alive, meets_rule in Met. specialize (Met Covers). cbn [meets] in Met.
        apply existsb_exists in Met as (f & ([t options] & <- & Listed)%in_map_iff & Met).
        apply (in_under i _ (all_takers p)) in Listed.
        exists t, (to_rules ix options). rewrite <- (from_rule_at i from I). split; [|now apply taker_listed].
        intros to To. apply Takes, andb_true_iff in Listed as [_ Can]. cbn [meets fst snd] in Met, Can.
        rewrite forallb_forall in Met, Can. pose proof (can_take_sound _ _ _ _ (Can to To)).
        apply in_map_iff in To as (j & <- & J). destruct (taker_covers u j); auto. apply Met, in_map_iff. eauto.
    Qed.
  End Soundness.
End Checker.
