(** Why a meter of the outer licence is never overdrawn by the uses that are routed to it. *)

From Rel Require Import Basics Calendar Probes Formulas Cases Meters.

Inductive bound :=
| ByMeter (m : meter)  (** it is charged whenever the outer one is, under a limit at least as tight *)
| InStep (m : meter)  (** this span is charged exactly when the outer one is, so the two start together *)
| BySum (parts : list charge)  (** one of them is charged whenever it is, and their limits add up to a tight one *)
| ByWindow (from until : Z).  (** the outer span is only charged within this window, which is no longer *)

Definition some_limit (m : meter) (r : rule) (fits : limit -> bool) : bool :=
  existsb (fun x => same_meter (meter_of x) m && fits (limit_of x)) (charges r).

Lemma some_limit_spec m r fits :
  some_limit m r fits = true -> exists x, In x (charges r) /\ meter_of x = m /\ fits (limit_of x) = true.
Proof. intros (x & X & [M%same_meter_eq F]%andb_true_iff)%existsb_exists. eauto. Qed.

Lemma some_limit_draws m r fits : some_limit m r fits = true -> draws m r = true.
Proof. intros (x & X & <- & _)%some_limit_spec. now apply draws_own. Qed.

Definition at_most_two (l : limit) : bool := match l with Count n => n <=? 2 | _ => false end.

Definition pool_of (parts : list charge) : list (Z * Z) := map (fun x => (owner x, cap (limit_of x))) parts.

Definition total (g : gauge) (n : Z) : limit :=
  match g with Uses timer => TimedCount n timer | TimeSpent quantum => Budget n quantum | FirstUse => Count n end.

Section Bounds.
  Context {reader : Reader}.
  Variables inner outer : licence.
  Let ci := clock_of inner.
  Let co := clock_of outer.

  Definition ends_first_from_one_start (m : meter) (from : rule) (l : limit) : bool :=
    (if same_clock ci co then true else false) &&
    some_limit m from (fun own =>
      match own, l with Span a, Span b => (months a <=? months b) && (nanos a <=? nanos b) | _, _ => false end).

  (** One count of two or less stands over every rule on the span. An outer span that gets both uses then has the
      same start, and one that gets a single use cannot run out. *)
  Definition takes_two_uses_at_most (m : meter) (from : rule) : bool :=
    existsb (fun x => at_most_two (limit_of x)
      && forallb (fun r => negb (draws m r) || draws (meter_of x) r) (rules inner))
      (charges from).

  (** The bound keeps the limit [l] of the outer rule [to] when that takes over a use from the inner rule [from]. *)
  Definition keeps (b : bound) (l : limit) (from to : rule) : bool :=
    match b with
    | ByMeter m =>
        some_limit m from (fun own => is_as_tight ci co own l)
        || ends_first_from_one_start m from l && is_as_tight ci co (Count 1) l && takes_two_uses_at_most m from
    | InStep m => ends_first_from_one_start m from l
    | BySum [] => false
    | BySum ((first :: _) as parts) =>
        let g := gauge_of (limit_of first) in
        match g with FirstUse => false | _ => true end
        && forallb (fun part => 0 <=? snd part) (pool_of parts) && draws_from g (pool_of parts) from
        && is_as_tight ci co (total g (sum snd (pool_of parts))) l
    | ByWindow first until =>
        plainly (All [of_guard (condition from); of_guard (condition to)])
          (All [atomic (Before first) false; atomic (Before until) true])
        && match l with Span d => round_down co (until - 1) - round_down co first <=? shortest d | _ => false end
    end.

  (** The use was taken over from its inner rule under this bound. *)
  Definition is_kept (b : bound) (l : limit) (e : use * rule) : Prop :=
    exists to, covers (snd e) (fst e) = true /\ covers to (fst e) = true /\ keeps b l (snd e) to = true.

  Variables (u : use) (r : rule) (way : charging).
  Hypothesis inner_keeps : within_limits ci ((u, r) :: way).
  Hypothesis in_order : is_history (u :: map fst way).
  Hypothesis own_rules : forall e, In e way -> In (snd e) (rules inner).

  Lemma from_one_start m l : ends_first_from_one_start m r l = true -> admits co l (drawn m way) u = true.
  Proof.
    unfold ends_first_from_one_start. destruct same_clock as [<-|]; [|discriminate].
    intros (x & X & <- & F)%some_limit_spec. pose proof (proj2 inner_keeps x X) as A.
    destruct (limit_of x) as [| |a|], l as [| |b|]; try discriminate. unfold admits in *. props.
    apply Z.leb_le. etransitivity; [exact A | now apply add_mono].
  Qed.

  Lemma one_earlier_at_most m : takes_two_uses_at_most m r = true -> (length (drawn m way) <= 1)%nat.
  Proof.
    intros (x & X & T)%existsb_exists. apply andb_true_iff in T as [Two Over]. rewrite forallb_forall in Over.
    assert (Fewer : (length (drawn m way) <= length (drawn (meter_of x) way))%nat).
    { clear - Over own_rules. induction way as [|[v s] w IH]; auto. rewrite !drawn_cons.
      specialize (Over s (own_rules _ (or_introl eq_refl))). specialize (IH (fun e I => own_rules e (or_intror I))).
      destruct (draws m s), (draws (meter_of x) s); simpl in *; (discriminate || lia). }
    pose proof (proj2 inner_keeps x X) as A. destruct (limit_of x); try discriminate. unfold admits, at_most_two in *.
    cbn [gauge_of] in A. rewrite spent_counted in A; [lia | lia | apply (history_drawn _ _ _ in_order)].
  Qed.

  Lemma in_the_window first until l e : is_kept (ByWindow first until) l e -> first <= start (fst e) < until.
  Proof.
    intros (to & From & To & [P%plainly_sound _]%andb_true_iff). specialize (P (fst e)).
    apply andb_true_iff in From as [_ From], To as [_ To]. cbn [meets forallb] in P.
    rewrite !meets_guard, From, To, !meets_atomic in P. specialize (P eq_refl). simpl in P.
    destruct (Z.ltb_spec (start (fst e)) first), (Z.ltb_spec (start (fst e)) until); (discriminate || lia).
  Qed.

  (** [taken] are the earlier uses that went to the outer meter. *)
  Theorem bound_sound b l taken :
    Sub taken way -> is_kept b l (u, r) -> (forall e, In e taken -> exists l, is_kept b l e) ->
    (forall m, b = InStep m -> map fst taken = drawn m way) ->
    admits co l (map fst taken) u = true.
  Proof.
    intros S Now Earlier Step. pose proof Now as (to & _ & _ & K). cbn [snd] in K.
    destruct b as [m|m|[|first parts]|first until]; try discriminate; cbn [keeps] in K.
    - assert (Part : Sub (map fst taken) (drawn m way)).
      { apply sub_map, sub_into; auto. intros e (l' & to' & _ & _ & [E|E]%orb_true_iff)%Earlier;
          unfold ends_first_from_one_start in E; props; eauto using some_limit_draws. }
      apply orb_true_iff in K as [(x & X & <- & T)%some_limit_spec|K].
      + eapply tight_sound; eauto using history_drawn. now apply inner_keeps.
      + apply andb_true_iff in K as [[Ends Single]%andb_true_iff Two%one_earlier_at_most]. apply from_one_start in Ends.
        assert (map fst taken = [] \/ map fst taken = drawn m way) as [->| ->]; auto.
        { destruct (drawn m way) as [|a [|]]; [| |simpl in Two; lia]; inversion Part as [|? ? ? P|? ? ? P];
            auto; inversion P; auto. }
        apply (tight_sound _ _ _ _ [] [] _ Single); simpl; auto. repeat split; [apply in_order | tauto].
    - rewrite (Step m eq_refl). now apply from_one_start.
    - set (g := gauge_of (limit_of first)) in *. set (pool := pool_of (first :: parts)) in *.
      assert (Draws : forall e, In e ((u, r) :: taken) -> draws_from g pool (snd e) = true).
      { intros e [<-|(l' & to' & _ & _ & E)%Earlier]; [|cbn [keeps] in E]; props; auto. }
      apply andb_true_iff in K as [[[G Caps]%andb_true_iff _]%andb_true_iff T].
      assert (Spent : g <> FirstUse) by now destruct g.
      assert (Nonneg : forall part, In part pool -> 0 <= snd part) by (props; intros part P%Caps; lia).
      apply (tight_sound _ _ _ _ _ (map fst taken) _ T (sub_refl _)).
      { eapply history_sub, in_order. auto using sub_map. }
      pose proof (pool_has_room ci g pool Spent Nonneg u r taken way S inner_keeps ltac:(apply in_order) Draws) as Room.
      pose proof (pool_holds ci g pool Spent Nonneg _ _ (sub_take (u, r) _ _ S) inner_keeps in_order Draws) as Holds.
      cbn [map fst] in Holds. rewrite spent_cons in Holds.
      destruct g; try easy; apply admits_cap; try easy; cbn [total gauge_of cap]; lia.
    - apply andb_true_iff in K as [_ K]. destruct l; try discriminate. apply close_enough. intros f F.
      apply in_the_window in Now. cbn [fst] in Now.
      assert (first <= start f).
      { destruct F as [<-|(e & <- & (l' & E%in_the_window)%Earlier)%in_map_iff]; lia. }
      pose proof (round_down_mono co first (start f)). pose proof (round_down_mono co (start u) (until - 1)). lia.
  Qed.
End Bounds.
