(** What the proofs need of the calendar: the least and the most that a duration adds, and that more months end
    later. A later start need not end later, and nothing here says that it does. *)

From Rel Require Import Basics.

Ltac divisions := Z.div_mod_to_equations; lia.

Lemma first_day_near m : -4 * 4800 <= 4800 * (first_day m + 719468) - 146097 * m <= 4 * 4800.
Proof. unfold first_day. cbv zeta. divisions. Qed.

Lemma first_day_cycle m k : first_day (m + 4800 * k) = first_day m + 146097 * k.
Proof.
  unfold first_day. cbv zeta.
  replace ((m + 4800 * k) / 12) with (m / 12 + 400 * k) by divisions.
  replace ((m + 4800 * k) mod 12) with (m mod 12) by divisions.
  generalize (m / 12), ((153 * (m mod 12) + 2) / 5). intros. divisions.
Qed.

Lemma first_day_mono m n : m <= n -> first_day m <= first_day n.
Proof.
  pose proof (first_day_near m). pose proof (first_day_near n). destruct (Z.eq_dec m n); [subst|]; lia.
Qed.

Lemma month_of_spec d : first_day (month_of d) <= d < first_day (month_of d + 1).
Proof.
  unfold month_of. cbv zeta. set (guess := _ / 146097).
  assert (146097 * guess <= (d + 719468) * 4800 < 146097 * (guess + 1)) by (subst guess; divisions).
  pose proof (first_day_near (guess - 1)). pose proof (first_day_near (guess + 1 + 1)).
  destruct (Z.ltb_spec d (first_day guess)); [replace (guess - 1 + 1) with guess by lia; lia|].
  destruct (Z.ltb_spec d (first_day (guess + 1))); lia.
Qed.

Lemma add_months_none d : add_months d 0 = d.
Proof. unfold add_months. cbv zeta. rewrite Z.add_0_r. pose proof (month_of_spec d). lia. Qed.

Lemma add_days t d : add t d = t + (add_months (t / day) (months d) - t / day) * day + nanos d.
Proof.
  unfold add. pose proof (Z.div_mod t day ltac:(discriminate)).
  destruct (Z.eqb_spec (months d) 0) as [->|]; [rewrite add_months_none|]; lia.
Qed.

Lemma day_positive : 0 < day.
Proof. reflexivity. Qed.

Lemma add_mono t a b : months a <= months b -> nanos a <= nanos b -> add t a <= add t b.
Proof.
  intros M N. rewrite !add_days. pose proof day_positive.
  enough (add_months (t / day) (months a) <= add_months (t / day) (months b)) by nia.
  unfold add_months. cbv zeta. set (m := month_of _).
  pose proof (first_day_mono (m + months a) (m + months b)).
  pose proof (first_day_mono (m + months a + 1) (m + months b + 1)). lia.
Qed.

(** The days in [n] months from the start of month [m]. *)
Definition days_in (n m : Z) : Z := first_day (m + n) - first_day m.

Lemma add_months_between d n :
  Z.min (days_in n (month_of d)) (days_in n (month_of d + 1)) <= add_months d n - d <= days_in n (month_of d).
Proof.
  unfold add_months, days_in. cbv zeta. pose proof (month_of_spec d).
  replace (month_of d + 1 + n) with (month_of d + n + 1) by lia. lia.
Qed.

Lemma days_in_cycle n m : days_in n m = days_in n (m mod 4800).
Proof.
  unfold days_in. rewrite (Z.div_mod m 4800) at 1 2 by lia.
  pose proof (first_day_cycle (m mod 4800 + n) (m / 4800)) as A.
  pose proof (first_day_cycle (m mod 4800) (m / 4800)) as B.
  replace (4800 * (m / 4800) + m mod 4800 + n) with (m mod 4800 + n + 4800 * (m / 4800)) by lia.
  rewrite (Z.add_comm (4800 * _)). lia.
Qed.

Definition extreme (pick : Z -> Z -> Z) (d : duration) : Z :=
  if months d =? 0 then nanos d
  else fold_right pick (days_in (months d) 0) (map (days_in (months d)) (upto 4800)) * day + nanos d.

Definition shortest := extreme Z.min.
Definition longest := extreme Z.max.

Lemma extremes_hold x l z : In x l -> fold_right Z.min z l <= x <= fold_right Z.max z l.
Proof. induction l; simpl; intuition lia. Qed.

Lemma add_between t d : shortest d <= add t d - t <= longest d.
Proof.
  unfold shortest, longest, extreme. destruct (months d =? 0) eqn:E; [unfold add; rewrite E; lia|].
  assert (All : forall m, In (days_in (months d) m) (map (days_in (months d)) (upto 4800))).
  { intros m. rewrite days_in_cycle. apply in_map, in_upto, Z.mod_pos_bound. lia. }
  revert All. generalize (map (days_in (months d)) (upto 4800)). intros l All.
  rewrite add_days. pose proof (add_months_between (t / day) (months d)). pose proof day_positive.
  pose proof (extremes_hold _ _ (days_in (months d) 0) (All (month_of (t / day)))).
  pose proof (extremes_hold _ _ (days_in (months d) 0) (All (month_of (t / day) + 1))).
  set (added := add_months _ _ - _) in *. set (lo := fold_right Z.min _ _) in *. set (hi := fold_right Z.max _ _) in *.
  assert (lo <= added <= hi) by lia. nia.
Qed.

(** * Repeating windows *)

Lemma add_at_least t d days :
  4800 * days + 8 * 4800 <= 146097 * months d -> t + days * day + nanos d <= add t d.
Proof.
  intros H. rewrite add_days. pose proof (add_months_between (t / day) (months d)) as B. unfold days_in in B.
  set (m := month_of _) in *. pose proof day_positive.
  pose proof (first_day_near m). pose proof (first_day_near (m + 1)).
  pose proof (first_day_near (m + months d)). pose proof (first_day_near (m + 1 + months d)).
  assert (days <= add_months (t / day) (months d) - t / day) by lia. nia.
Qed.

Definition is_period (p : periodic) (k : Z) : Prop := 0 <= k /\ forall n, repeats p = Some n -> k < n.

Lemma before_horizon p k t : advances p = true -> is_period p k -> opens p k <= t -> k < horizon p t.
Proof.
  unfold advances, horizon, opens. cbv zeta. intros A [K R] O. props. pose proof day_positive as D.
  set (n := if _ || _ then k + 1 else k) in O. assert (k <= n) by (subst n; destruct (_ || _); lia).
  set (slack := if _ && _ then _ else _). set (least := 28 * day * _ + _).
  assert (0 < least) by (subst least; nia).
  enough (least * k <= t - origin p + slack) as Q.
  { apply Z.div_le_lower_bound in Q; [|lia]. destruct (repeats p) as [c|]; [specialize (R c eq_refl)|]; lia. }
  enough (least * n <= t - origin p + slack) by nia. subst slack least.
  destruct (_ && _) eqn:Fixed.
  - apply andb_true_iff in Fixed as [F1 F2]. unfold add in O. rewrite F2 in O. props. cbn [months nanos] in O.
    rewrite F1, Z.mul_0_r in *. simpl (0 =? 0) in O. cbv iota in O. lia.
  - set (step := Build_duration _ _) in O. assert (0 <= n * months (period p)) by nia.
    pose proof (add_at_least (origin p) step (28 * (n * months (period p)) - 10)) as S1.
    pose proof (add_at_least (add (origin p) step) (phase p) (- 31 * Z.abs (months (phase p)) - 10)) as S2.
    change (months step) with (n * months (period p)) in S1. change (nanos step) with (n * nanos (period p)) in S1.
    specialize (S1 ltac:(lia)). specialize (S2 ltac:(lia)). lia.
Qed.

(** The horizon in the definition of [during] only makes it computable. *)
Theorem during_spec p t :
  during p t = true <-> advances p = true /\ exists k, is_period p k /\ opens p k <= t < closes p k.
Proof.
  unfold during. rewrite andb_true_iff, existsb_exists. split; intros [A (k & K & I)]; split; auto; exists k.
  - apply in_upto in K. props. repeat split; try lia. intros n E. unfold horizon in K. rewrite E in K. lia.
  - split; [apply in_upto; split; [apply K | now apply before_horizon] | lia].
Qed.

(** * Clocks *)

Ltac clocks := unfold round_down, round_up, tick, second in *; divisions.

Lemma round_down_mono c a b : a <= b -> round_down c a <= round_down c b.
Proof. destruct c; clocks. Qed.

Lemma round_up_nonneg c a : 0 <= a -> 0 <= round_up c a.
Proof. destruct c; clocks. Qed.
