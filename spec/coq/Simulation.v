(** From a way of charging the inner licence to a way of charging the outer one.

    Each use goes along a route, or to a class of a tally. Tallies are numbered from 0, and a route is a class with
    one option whose number is negative. *)

From Rel Require Import Basics Meters Bounds Tallies.

Definition errand := (Z * demand)%type.
Definition plan := list (errand * rule).

Definition inner_way (p : plan) : charging := map (fun e => fst (snd (fst e))) p.
Definition outer_way (p : plan) : charging := map (fun e => (fst (fst (snd (fst e))), snd e)) p.
Definition of_tally (t : Z) (p : plan) : plan := filter (fun e => fst (fst e) =? t) p.
Definition demands_of (t : Z) (errands : list errand) : list demand := map snd (filter (fun d => fst d =? t) errands).

(** Choices that are made for each tally by itself can be made together. *)
Lemma interleave errands : forall P : Z -> charging -> Prop,
  (forall t, exists way, serves (demands_of t errands) way /\ P t way) ->
  exists p, map fst p = errands /\ (forall e, In e p -> In (snd e) (snd (snd (fst e)))) /\
    forall t, P t (outer_way (of_tally t p)).
Proof.
  induction errands as [|[own d] errands IH]; intros P Each.
  { exists []. repeat split; [easy|]. intros t. destruct (Each t) as (way & S & Holds). now inversion S; subst. }
  destruct (Each own) as (way & S & Holds). unfold demands_of in S. simpl in S. rewrite Z.eqb_refl in S.
  inversion S as [|? [u b] ? earlier [Use Option] Earlier]; subst. simpl in Use. subst u.
  destruct (IH (fun t w => if own =? t then P t ((fst (fst d), b) :: w) else P t w)) as (p & <- & Options & All).
  { intros t. specialize (Each t). unfold demands_of in Each. simpl in Each.
    destruct (own =? t) eqn:E; [props; subst|]; eauto. }
  exists ((own, d, b) :: p). repeat split; [intros e [<-|I]; auto|].
  intros t. specialize (All t). simpl. now destruct (own =? t).
Qed.

Section Simulation.
  Context {reader : Reader}.
  Variables inner outer : licence.
  Variables (bound_of : meter -> option bound) (holder : meter -> Z) (classes_of : Z -> list class).

  (** Each meter of [to] has a bound that keeps it, or is left to this tally; and spans stay in step. *)
  Definition may_take (t : Z) (from to : rule) : Prop :=
    (forall x, In x (charges to) ->
       match bound_of (meter_of x) with
       | Some b => keeps inner outer b (limit_of x) from to = true
       | None => 0 <= t /\ holder (meter_of x) = t
       end) /\
    forall m lead, bound_of m = Some (InStep lead) -> draws lead from = true -> draws m to = true.

  Definition is_provided (d : errand) : Prop :=
    let '(t, (u, from, options)) := d in
    (forall to, In to options -> In to (rules outer) /\ covers to u = true /\ may_take t from to) /\
    if t <? 0 then options <> [] else In (from, options) (classes_of t).

  Definition fits (e : errand * rule) : Prop :=
    let '(t, (u, from, _), to) := e in
    In from (rules inner) /\ covers from u = true /\ covers to u = true /\ may_take t from to.

  Definition taking (m : meter) (p : plan) : plan := filter (fun e => draws m (snd e)) p.

  Lemma drawn_outer m p : drawn m (outer_way p) = map fst (inner_way (taking m p)).
  Proof.
    induction p as [|e p IH]; auto. simpl outer_way. rewrite drawn_cons, IH. simpl. destruct e as [d to]. simpl.
    now destruct (draws m to).
  Qed.

  Lemma fits_kept m b e : fits e -> bound_of m = Some b -> draws m (snd e) = true ->
    exists l, is_kept inner outer b l (fst (snd (fst e))).
  Proof.
    destruct e as [[t [[u from] options]] to]. intros (_ & From & To & Keeps & _) B (x & X%Keeps & <-)%draws_spec.
    rewrite B in X. exists (limit_of x), to. auto.
  Qed.

  Lemma in_step m lead p :
    Forall fits p -> bound_of m = Some (InStep lead) -> drawn m (outer_way p) = drawn lead (inner_way p).
  Proof.
    intros F B. induction F as [|e p F _ IH]; auto. pose proof (fits_kept m _ e F B) as Kept.
    destruct e as [[t [[u from] options]] to]. destruct F as (_ & _ & _ & _ & Step). specialize (Step m lead B).
    simpl outer_way. simpl inner_way. rewrite !drawn_cons, IH. cbn [fst snd] in Kept. destruct (draws m to).
    - destruct (Kept eq_refl) as (l & ? & _ & _ & [_ D%some_limit_draws]%andb_true_iff). simpl in D. now rewrite D.
    - destruct (draws lead from); [now discriminate Step | auto].
  Qed.

  Lemma held_alone m p :
    Forall fits p -> bound_of m = None -> drawn m (outer_way p) = drawn m (outer_way (of_tally (holder m) p)).
  Proof.
    intros F B. induction F as [|[[t [[u from] options]] to] p (_ & _ & _ & Keeps & _) _ IH]; auto.
    simpl. destruct (Z.eqb_spec t (holder m)); simpl outer_way; rewrite !drawn_cons, IH; auto.
    destruct (draws m to) eqn:D; auto. apply draws_spec in D as (x & X%Keeps & <-). rewrite B in X. lia.
  Qed.

  Lemma plan_keeps_limits p :
    Forall fits p -> within_limits (clock_of inner) (inner_way p) -> is_history (map fst (inner_way p)) ->
    (forall t, 0 <= t -> within_limits (clock_of outer) (outer_way (of_tally t p))) ->
    within_limits (clock_of outer) (outer_way p).
  Proof.
    induction 1 as [|[[t [[u from] options]] to] p (_ & From & To & Keeps & _) F IH]; [easy|]. intros W H Tallied.
    split.
    { apply IH; [apply W | apply H|]. intros t' T%Tallied. simpl in T. destruct (t =? t'); [apply T | exact T]. }
    intros x X. specialize (Keeps x X). fold (outer_way p). cbn [fst snd].
    destruct (bound_of (meter_of x)) as [b|] eqn:B.
    - rewrite drawn_outer. pose proof F as Fits. rewrite Forall_forall in Fits.
      apply (bound_sound inner outer u from (inner_way p) W H) with b.
      + intros e ([[? [[? ?] ?]] ?] & <- & I%Fits)%in_map_iff. apply I.
      + apply sub_map, sub_filter.
      + exists to. auto.
      + intros e (e' & <- & [I D]%filter_In)%in_map_iff. eauto using fits_kept.
      + intros lead ->. rewrite <- drawn_outer. now apply in_step.
    - destruct Keeps as [T%Tallied Holder]. rewrite held_alone, Holder by auto. simpl in T. rewrite Z.eqb_refl in T.
      now apply T.
  Qed.

  Hypothesis tallies_have_room : forall t, has_room (clock_of inner) (clock_of outer) (classes_of t).
  Hypothesis every_use_is_provided : forall u from,
    In from (rules inner) -> covers from u = true -> existsb (fun x => is_empty (limit_of x)) (charges from) = false ->
    exists t options, is_provided (t, (u, from, options)).

  Lemma find_errands way :
    (forall u r, In (u, r) way -> In r (rules inner) /\ covers r u = true) ->
    within_limits (clock_of inner) way -> is_history (map fst way) ->
    exists errands : list errand, map (fun d => fst (snd d)) errands = way /\ forall d, In d errands -> is_provided d.
  Proof.
    induction way as [|[u r] way IH]; [now exists []|]. intros Covers W H.
    destruct IH as (errands & E & Provided); [intros; apply Covers; now right | apply W | apply H|].
    destruct (every_use_is_provided u r) as (t & options & P); try (apply (Covers u r); now left).
    - apply not_true_iff_false. intros (x & X%W & Empty)%existsb_exists.
      now rewrite (empty_sound _ _ _ _ (history_drawn _ _ _ H) X) in Empty.
    - exists ((t, (u, r, options)) :: errands). split; [simpl; congruence | intros d [<-|I]; auto].
  Qed.

  Lemma any_option demands : (forall d : demand, In d demands -> snd d <> []) -> exists way, serves demands way.
  Proof.
    induction demands as [|[[u a] [|b options]] demands IH]; intros Some.
    - exists []. constructor.
    - now destruct (Some _ (or_introl eq_refl)).
    - destruct IH as [way S]; [intros; apply Some; now right|]. exists ((u, b) :: way). constructor; simpl; auto.
  Qed.

  Theorem simulation history : is_history history -> allows inner history -> allows outer history.
  Proof.
    intros H (way & <- & Covers & W). destruct (find_errands way Covers W H) as (errands & <- & Provided).
    destruct (interleave errands (fun t w => 0 <= t -> within_limits (clock_of outer) w)) as
      (p & <- & Options & Tallied).
    { intros t.
      assert (Own : forall d, In d (demands_of t errands) -> if t <? 0
        then snd d <> [] else In (snd (fst d), snd d) (classes_of t)).
      { intros d ([t' [[u a] options]] & <- & [[_ I]%Provided E]%filter_In)%in_map_iff. simpl in E. props. now subst. }
      destruct (Z.ltb_spec t 0); [destruct (any_option _ Own) as [w S]; exists w; split; [auto | lia]|].
      destruct (tallies_have_room t (demands_of t errands) (map (fun d => fst (snd d)) errands)) as (w & S & Keeps);
        eauto.
      unfold demands_of. rewrite map_map. apply sub_map, sub_filter. }
    rewrite map_map in *. fold (inner_way p) in *.
    assert (Each : forall e, In e p -> fits e /\ In (snd e) (rules outer)).
    { intros [[t [[u from] options]] to] I. destruct (Provided _ (in_map fst _ _ I)) as [P _].
      destruct (P to (Options _ I)) as (? & ? & ?), (Covers u from); [|simpl; auto].
      apply in_map_iff. now exists (t, (u, from, options), to). }
    exists (outer_way p). split; [unfold outer_way, inner_way; now rewrite !map_map|]. split.
    - intros u r ([[t [[u' from] options]] to] & [= <- <-] & [F I]%Each)%in_map_iff. split; [exact I | apply F].
    - apply plan_keeps_limits; auto; [apply Forall_forall; intros e I; now apply Each|].
      unfold inner_way. now rewrite map_map in *.
  Qed.
End Simulation.
