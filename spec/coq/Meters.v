(** When one limit is at least as tight as another, and what meters can pay for together. *)

From Rel Require Import Basics Calendar.

Lemma same_meter_eq m m' : same_meter m m' = true <-> m = m'.
Proof.
  destruct m as [o g], m' as [o' g']. unfold same_meter. simpl. split.
  - intros H. destruct g, g'; props; congruence.
  - intros [= <- <-]. destruct g; now rewrite ?Z.eqb_refl.
Qed.

Lemma draws_spec m r : draws m r = true <-> exists x, In x (charges r) /\ meter_of x = m.
Proof. unfold draws. rewrite existsb_exists. now setoid_rewrite same_meter_eq. Qed.

Lemma draws_own x r : In x (charges r) -> draws (meter_of x) r = true.
Proof. rewrite draws_spec. eauto. Qed.

Lemma drawn_cons m u r way : drawn m ((u, r) :: way) = if draws m r then u :: drawn m way else drawn m way.
Proof. unfold drawn. simpl. now destruct (draws m r). Qed.

Lemma drawn_sub m way : Sub (drawn m way) (map fst way).
Proof. apply sub_map, sub_filter. Qed.

Lemma drawn_mono m way way' : Sub way way' -> Sub (drawn m way) (drawn m way').
Proof. intros. now apply sub_map, sub_both. Qed.

Lemma history_sub l l' : Sub l l' -> is_history l' -> is_history l.
Proof. induction 1; simpl; intuition eauto using sub_in. Qed.

Lemma history_drawn m u way : is_history (u :: map fst way) -> is_history (u :: drawn m way).
Proof. apply history_sub, sub_take, drawn_sub. Qed.

Lemma history_lasts l u : is_history l -> In u l -> 0 <= lasts u.
Proof. induction l; simpl; intuition (subst; auto). Qed.

Lemma history_first l : forall u f, is_history (u :: l) -> In f (u :: l) -> start (last l u) <= start f.
Proof.
  induction l as [|e l IH]; intros u f H I; [simpl in *; intuition (subst; lia)|].
  rewrite last_cons. destruct H as (_ & Later & H). destruct I as [<-|I]; [apply Later, last_in | auto].
Qed.

(** * Counts and budgets *)

(** What a count or a budget allows to be spent. *)
Definition cap (l : limit) : Z := match l with Count n | TimedCount n _ | Budget n _ => n | Span _ => 0 end.

Lemma cost_nonneg c g u : 0 <= lasts u -> 0 <= cost c g u.
Proof. intros H. pose proof (round_up_nonneg c _ H). destruct g; simpl; try destruct (_ <=? _); lia. Qed.

Lemma admits_cap c l earlier u :
  gauge_of l <> FirstUse ->
  admits c l earlier u = true <->
  spent c (gauge_of l) earlier < cap l /\ spent c (gauge_of l) earlier + cost c (gauge_of l) u <= cap l.
Proof.
  destruct l; try easy; intros _; unfold admits; cbn [gauge_of cap cost]; try destruct (_ <=? round_up _ _); lia.
Qed.

Lemma spent_cons c g u l : spent c g (u :: l) = cost c g u + spent c g l.
Proof. reflexivity. Qed.

Lemma spent_nonneg c g l : is_history l -> 0 <= spent c g l.
Proof. intros. apply sum_nonneg. eauto using cost_nonneg, history_lasts. Qed.

Lemma spent_sub ci gi co go weight l' l :
  (forall u, 0 <= lasts u -> weight * cost co go u <= cost ci gi u) ->
  Sub l' l -> is_history l -> weight * spent co go l' <= spent ci gi l.
Proof.
  intros Each. induction 1 as [|u l' l _ IH|u l' l _ IH]; [simpl; lia| |]; intros (L & _ & H); specialize (IH H);
    rewrite !spent_cons; [pose proof (cost_nonneg ci gi u L) | specialize (Each u L)]; lia.
Qed.

Lemma cost_counted c timer u : timer <= 0 -> 0 <= lasts u -> cost c (Uses timer) u = 1.
Proof.
  intros T L. pose proof (round_up_nonneg c _ L). simpl. destruct (Z.leb_spec timer (round_up c (lasts u))); lia.
Qed.

Lemma spent_counted c timer l : timer <= 0 -> is_history l -> spent c (Uses timer) l = Z.of_nat (length l).
Proof.
  intros T. induction l as [|u l IH]; auto. intros (L & _ & H). rewrite spent_cons, cost_counted, IH by auto.
  simpl length. lia.
Qed.

(** Whole seconds round lengths up, so the outer licence must not be the only one to use them. *)
Definition lengths_agree (ci co : clock) : bool := match ci, co with Exact, Seconds => false | _, _ => true end.

Lemma agreed ci co t : lengths_agree ci co = true -> round_up co t <= round_up ci t.
Proof. destruct ci, co; try discriminate; intros _; clocks. Qed.

(** The least that a use costs the inner gauge for each unit that it costs the outer one. 0 if nothing is known. *)
Definition weight (ci co : clock) (inner outer : gauge) : Z :=
  match inner, outer with
  | Uses s, Uses t => if (s <=? 0) || lengths_agree ci co && (s <=? t) then 1 else 0
  | TimeSpent p, TimeSpent q => if lengths_agree ci co && (q <=? p) then 1 else 0
  | TimeSpent p, Uses t => if lengths_agree ci co then Z.max t p else p
  | _, _ => 0
  end.

Lemma weight_sound ci co gi go u : 0 <= lasts u -> weight ci co gi go * cost co go u <= cost ci gi u.
Proof.
  intros L. pose proof (round_up_nonneg ci _ L). pose proof (agreed ci co (lasts u)).
  destruct gi as [s| |p], go as [t| |q]; unfold weight, cost; destruct (lengths_agree ci co);
    repeat match goal with |- context [?a <=? ?b] => destruct (Z.leb_spec a b) end; cbn [orb andb]; lia.
Qed.

(** * Spans *)

(** How far apart two uses of an inner span can be, by the outer clock. *)
Definition reach (ci co : clock) (d : duration) : Z :=
  round_up co (longest d) + match ci, co with Seconds, Exact => second - 1 | _, _ => 0 end.

Lemma within_reach ci co d l u f :
  admits ci (Span d) l u = true -> is_history (u :: l) -> In f (u :: l) ->
  round_down co (start u) - round_down co (start f) <= reach ci co d.
Proof.
  unfold admits, reach. intros A H I. props. pose proof (history_first l u f H I) as First.
  pose proof (add_between (round_down ci (start (last l u))) d) as [_ B].
  assert (C : round_down ci (start u) - round_down ci (start (last l u)) <= longest d) by lia. clear - First C.
  destruct ci, co; clocks.
Qed.

Lemma close_enough c d l u :
  (forall f, In f (u :: l) -> round_down c (start u) - round_down c (start f) <= shortest d) ->
  admits c (Span d) l u = true.
Proof.
  intros Close. specialize (Close _ (last_in l u)). unfold admits.
  pose proof (add_between (round_down c (start (last l u))) d). lia.
Qed.

(** * Tightness *)

(** Uses that keep the inner limit, and any subsequence of them, keep the outer one. *)
Definition is_as_tight (ci co : clock) (inner outer : limit) : bool :=
  match inner, outer with
  | Span a, Span b => reach ci co a <=? shortest b
  | Count n, Span b => (n <=? 1) && (0 <=? shortest b)
  | _, _ => let w := weight ci co (gauge_of inner) (gauge_of outer) in (0 <? w) && (cap inner <=? w * cap outer)
  end.

Lemma weighed ci co inner outer l' l u :
  let w := weight ci co (gauge_of inner) (gauge_of outer) in
  (0 <? w) && (cap inner <=? w * cap outer) = true ->
  Sub l' l -> is_history (u :: l) -> admits ci inner l u = true -> admits co outer l' u = true.
Proof.
  intros w T S (L & _ & H). props.
  pose proof (spent_sub ci (gauge_of inner) co (gauge_of outer) w l' l (weight_sound _ _ _ _) S H).
  pose proof (weight_sound ci co (gauge_of inner) (gauge_of outer) u L) as W. fold w in W.
  rewrite !admits_cap; [nia | |]; intros E; subst w; rewrite E in *; [now destruct (gauge_of inner) | easy].
Qed.

Lemma tight_sound ci co inner outer l' l u :
  is_as_tight ci co inner outer = true ->
  Sub l' l -> is_history (u :: l) -> admits ci inner l u = true -> admits co outer l' u = true.
Proof.
  destruct inner, outer; try apply weighed; cbn [is_as_tight]; intros T S H A; props; apply close_enough; intros f I.
  - unfold admits in A. cbn [gauge_of] in A. rewrite spent_counted in A by (apply H || lia).
    destruct l; [|simpl length in A; lia]. inversion S; subst. destruct I as [<-|[]]. lia.
  - apply (sub_in _ (u :: l)) in I; auto. pose proof (within_reach ci co _ _ _ _ A H I). lia.
Qed.

(** A limit that admits no use at all. *)
Definition is_empty (l : limit) : bool :=
  match l with Span d => ((months d <? 0) || (nanos d <? 0)) && (longest d <? 0) | _ => cap l <=? 0 end.

Lemma empty_sound c l earlier u : is_history (u :: earlier) -> admits c l earlier u = true -> is_empty l = false.
Proof.
  intros H A. pose proof (spent_nonneg c (gauge_of l) earlier ltac:(apply H)).
  destruct l; unfold admits, is_empty, cap in *; try lia.
  pose proof (round_down_mono c _ _ (history_first _ _ u H (or_introl eq_refl))).
  pose proof (add_between (round_down c (start (last earlier u))) d). lia.
Qed.

(** * Pools *)

(** The rule draws on one of the meters of this gauge, under a limit that is no looser than the one listed. *)
Definition draws_from (g : gauge) (pool : list (Z * Z)) (r : rule) : bool :=
  existsb (fun part => existsb (fun x => same_meter (meter_of x) (fst part, g) && (cap (limit_of x) <=? snd part))
                         (charges r)) pool.

Section Pool.
  Variables (c : clock) (g : gauge) (pool : list (Z * Z)).
  Hypothesis is_spent : g <> FirstUse.
  Hypothesis caps_nonneg : forall part, In part pool -> 0 <= snd part.

  Let filled (way : charging) (part : Z * Z) := Z.min (snd part) (spent c g (drawn (fst part, g) way)).

  Lemma own_part u r way :
    within_limits c ((u, r) :: way) -> draws_from g pool r = true ->
    exists part, In part pool /\ filled way part < snd part /\
      filled way part + cost c g u <= filled ((u, r) :: way) part.
  Proof.
    intros [_ A] (part & P & (x & X & D)%existsb_exists)%existsb_exists. props. apply same_meter_eq in H.
    exists part. split; auto. unfold filled. rewrite drawn_cons, <- H, (draws_own x r X), spent_cons.
    specialize (A x X). injection H as _ G. rewrite admits_cap, G in A by congruence. lia.
  Qed.

  Lemma filled_grows u r way part : 0 <= lasts u -> filled way part <= filled ((u, r) :: way) part.
  Proof.
    intros L. pose proof (cost_nonneg c g u L). unfold filled. rewrite drawn_cons.
    destruct draws; rewrite ?spent_cons; lia.
  Qed.

  Lemma pool_fills taken way :
    Sub taken way -> within_limits c way -> is_history (map fst way) ->
    (forall e, In e taken -> draws_from g pool (snd e) = true) -> spent c g (map fst taken) <= sum (filled way) pool.
  Proof.
    induction 1 as [|[u r] taken way _ IH|[u r] taken way _ IH]; intros W H D.
    - apply sum_nonneg. intros part P%caps_nonneg. unfold filled. simpl. lia.
    - etransitivity; [apply IH; (apply W || apply H || auto)|]. apply sum_le. intros. apply filled_grows, H.
    - destruct (own_part u r way W (D _ (or_introl eq_refl))) as (part & P & _ & Gain).
      specialize (IH ltac:(apply W) ltac:(apply H) (fun e I => D e (or_intror I))).
      pose proof (sum_gains _ _ pool part _ (fun x _ => filled_grows u r way x ltac:(apply H)) P Gain).
      cbn [map fst]. rewrite spent_cons. lia.
  Qed.

  Lemma pool_holds taken way :
    Sub taken way -> within_limits c way -> is_history (map fst way) ->
    (forall e, In e taken -> draws_from g pool (snd e) = true) -> spent c g (map fst taken) <= sum snd pool.
  Proof. intros. etransitivity; [apply pool_fills; eauto|]. apply sum_le. unfold filled. lia. Qed.

  (** The use's own meter had room, and the others were at most full. *)
  Lemma pool_has_room u r taken way :
    Sub taken way -> within_limits c ((u, r) :: way) -> is_history (map fst way) ->
    (forall e, In e ((u, r) :: taken) -> draws_from g pool (snd e) = true) -> spent c g (map fst taken) < sum snd pool.
  Proof.
    intros S W H D. destruct (own_part u r way W (D _ (or_introl eq_refl))) as (part & P & Room & _).
    pose proof (pool_fills taken way S ltac:(apply W) H (fun e I => D e (or_intror I))).
    enough (sum (filled way) pool + 1 <= sum snd pool) by lia.
    apply (sum_gains _ _ _ part); auto; unfold filled in *; lia.
  Qed.
End Pool.
