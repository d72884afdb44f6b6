(** Lists: subsequences, and a table for finding things by number. *)

From Coq Require Export Lia ZifyBool.
From Coq Require Import FMapPositive.
From Rel Require Export Spec.

(** Turns what the hypotheses say of Booleans into propositions. *)
Ltac props :=
  repeat match goal with
  | H : _ && _ = true |- _ => apply andb_true_iff in H; destruct H
  | H : negb _ = true |- _ => apply negb_true_iff in H
  | H : (_ <=? _) = true |- _ => apply Z.leb_le in H
  | H : (_ <? _) = true |- _ => apply Z.ltb_lt in H
  | H : (_ =? _) = true |- _ => apply Z.eqb_eq in H
  | H : forallb _ _ = true |- _ => rewrite forallb_forall in H
  end.

Lemma in_upto n k : In k (upto n) <-> 0 <= k < n.
Proof.
  unfold upto. assert (E : 0 <= k < n <-> 0 <= k < Z.of_N (Z.to_N n)) by lia. rewrite E. clear E.
  induction (Z.to_N n) as [|m IH] using N.peano_ind; [simpl; lia|].
  rewrite N.peano_rect_succ. simpl In. rewrite IH. lia.
Qed.

Lemma listed_in x names : listed x names = true <-> In x names.
Proof.
  unfold listed. rewrite existsb_exists. split.
  - intros (y & I & E). apply String.eqb_eq in E. now subst.
  - exists x. auto using String.eqb_refl.
Qed.

Lemma last_in {A} (l : list A) d : In (last l d) (d :: l).
Proof. induction l as [|a [|b l] IH]; simpl in *; tauto. Qed.

Lemma last_cons {A} (l : list A) a d : last (a :: l) d = last l a.
Proof. revert a d. induction l as [|b l IH]; intros; [reflexivity|]. now rewrite (IH b a), <- (IH b d). Qed.

Definition count {A} (l : list A) : Z := fold_right (fun _ n => 1 + n) 0 l.

Definition sum {A} (f : A -> Z) (l : list A) : Z := fold_right (fun x n => f x + n) 0 l.

Lemma sum_cons {A} (f : A -> Z) x l : sum f (x :: l) = f x + sum f l.
Proof. reflexivity. Qed.

Lemma sum_le {A} (f g : A -> Z) l : (forall x, In x l -> f x <= g x) -> sum f l <= sum g l.
Proof.
  induction l as [|a l IH]; simpl; intros H; [lia|]. pose proof (H a (or_introl eq_refl)).
  enough (sum f l <= sum g l); auto. lia.
Qed.

Lemma sum_gains {A} (f g : A -> Z) l y n :
  (forall x, In x l -> f x <= g x) -> In y l -> f y + n <= g y -> sum f l + n <= sum g l.
Proof.
  induction l as [|a l IH]; simpl; intros H I G; [tauto|]. pose proof (H a (or_introl eq_refl)). destruct I as [->|I].
  - enough (sum f l <= sum g l) by lia. auto using sum_le.
  - enough (sum f l + n <= sum g l) by lia. auto.
Qed.

Lemma sum_nonneg {A} (f : A -> Z) l : (forall x, In x l -> 0 <= f x) -> 0 <= sum f l.
Proof.
  induction l as [|a l IH]; simpl; intros H; [lia|]. pose proof (H a (or_introl eq_refl)).
  enough (0 <= sum f l); auto. lia.
Qed.

(** * Subsequences *)

Inductive Sub {A} : list A -> list A -> Prop :=
| sub_nil : Sub [] []
| sub_skip x l l' : Sub l l' -> Sub l (x :: l')
| sub_take x l l' : Sub l l' -> Sub (x :: l) (x :: l').
#[global] Hint Constructors Sub : core.

Lemma sub_refl {A} (l : list A) : Sub l l.
Proof. induction l; auto. Qed.

Lemma sub_in {A} (l l' : list A) x : Sub l l' -> In x l -> In x l'.
Proof. induction 1; simpl; tauto. Qed.

Lemma sub_map {A B} (f : A -> B) l l' : Sub l l' -> Sub (map f l) (map f l').
Proof. induction 1; simpl; auto. Qed.

Lemma sub_filter {A} (f : A -> bool) l : Sub (filter f l) l.
Proof. induction l; simpl; [|destruct (f a)]; auto. Qed.

Lemma sub_both {A} (f : A -> bool) l l' : Sub l l' -> Sub (filter f l) (filter f l').
Proof. induction 1; simpl; try destruct (f x); auto. Qed.

Lemma sub_into {A} (f : A -> bool) l l' : Sub l l' -> (forall x, In x l -> f x = true) -> Sub l (filter f l').
Proof. induction 1; simpl; intros F; auto; [destruct (f x); auto | rewrite F; auto]. Qed.

(** * Tables *)

Definition table A := PositiveMap.t (list (Z * A)).

Definition bucket {A} (k : Z) (t : table A) : list (Z * A) :=
  match PositiveMap.find (Z.to_pos (k + 1)) t with Some entries => entries | None => [] end.

Definition tabulate {A} (entries : list (Z * A)) : table A :=
  fold_right (fun e t => PositiveMap.add (Z.to_pos (fst e + 1)) (e :: bucket (fst e) t) t)
    (PositiveMap.empty _) entries.

Definition under {A} (k : Z) (t : table A) : list A := map snd (filter (fun e => fst e =? k) (bucket k t)).

Lemma under_tabulate {A} k (entries : list (Z * A)) :
  under k (tabulate entries) = map snd (filter (fun e => fst e =? k) entries).
Proof.
  unfold under. f_equal. induction entries as [|e entries IH]; simpl; unfold bucket at 1.
  - now rewrite PositiveMap.gempty.
  - destruct (Pos.eq_dec (Z.to_pos (k + 1)) (Z.to_pos (fst e + 1))) as [E|E].
    + rewrite E, PositiveMap.gss. simpl. rewrite <- IH. unfold bucket. now rewrite E.
    + rewrite PositiveMap.gso by exact E. destruct (Z.eqb_spec (fst e) k); [congruence | exact IH].
Qed.

Lemma in_under {A} k (x : A) entries : In x (under k (tabulate entries)) <-> In (k, x) entries.
Proof.
  rewrite under_tabulate, in_map_iff. split.
  - intros ([j y] & <- & I). apply filter_In in I as [I E]. props. now subst.
  - exists (k, x). rewrite filter_In. auto using Z.eqb_refl.
Qed.

Fixpoint numbered {A} (from : Z) (l : list A) : list (Z * A) :=
  match l with [] => [] | x :: rest => (from, x) :: numbered (from + 1) rest end.

Lemma numbered_from {A} (l : list A) : forall from i x, In (i, x) (numbered from l) -> from <= i /\ In x l.
Proof.
  induction l; simpl; intros from i x; [tauto|]. intros [[= <- <-]|I]; [auto with zarith|].
  apply IHl in I. intuition lia.
Qed.

Lemma numbered_all {A} (l : list A) x : In x l -> forall from, exists i, In (i, x) (numbered from l).
Proof. induction l; simpl; [tauto|]. intros [->|I] from; [eauto|]. destruct (IHl I (from + 1)); eauto. Qed.

Lemma numbered_once {A} (l : list A) :
  forall from i x y, In (i, x) (numbered from l) -> In (i, y) (numbered from l) -> x = y.
Proof.
  induction l; simpl; [tauto|]. intros from i x y [E|I] [F|J]; [congruence| | |eauto].
  - apply numbered_from in J. injection E. lia.
  - apply numbered_from in I. injection F. lia.
Qed.
