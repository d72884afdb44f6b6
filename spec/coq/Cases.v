(** Implication between formulas, by the cases that a certificate lists. *)

From Rel Require Import Basics Probes Formulas.

(** What to do with the first of the goals that are open: see that it holds by its shape, or split it in three. *)
Inductive step := Shape | Split (p : probe).

(** The claim that [wanted] holds for every use that meets [given] and [known], the answers of the splits so far. *)
Record goal := { known : list formula; given : formula; wanted : formula }.

Section Cases.
  Context {reader : Reader}.

  (** * What is left of a formula once a probe has answered *)

  Definition without (p : probe) (t : option bool) (q : probe) : probe :=
    match p, t, q with
    | Among f excluded, Some false, Among f' names =>
        if same_field f f' then Among f' (Names.diff names excluded) else q
    | _, _, _ => q
    end.

  Lemma answer_without p q u : answer (without p (answer p u) q) u = answer q u.
  Proof.
    destruct p as [f excluded|]; auto. simpl. destruct (named f u) as [v|] eqn:N; auto. simpl.
    destruct (Names.mem v excluded) eqn:M; auto. destruct q as [f' names|]; auto. destruct same_field as [<-|]; auto.
    simpl. rewrite N. simpl. f_equal. apply eq_true_iff_eq. apply not_true_iff_false in M.
    rewrite !Names.mem_spec, Names.diff_spec in *. tauto.
  Qed.

  Fixpoint rest (p : probe) (t : option bool) (f : formula) : formula :=
    match f with
    | Is q t' =>
        if negb (go_together p t q t') then Any [] else if forces p t q t' then All [] else Is (without p t q) t'
    | All parts => all (map (rest p t) parts)
    | Any parts => any (map (rest p t) parts)
    end.

  Lemma meets_rest u p f : meets u (rest p (answer p u) f) = meets u f.
  Proof.
    induction f as [q t| |] using formula_parts; cbn [rest].
    - destruct go_together eqn:G; cbn [negb]; [destruct forces eqn:F|]; cbn [meets forallb existsb].
      + symmetry. now apply same_answer_eq, (forces_sound p).
      + now rewrite answer_without.
      + symmetry. apply not_true_iff_false. rewrite same_answer_eq. intros <-. now rewrite go_together_sound in G.
    - rewrite meets_all. now apply over_parts.
    - rewrite meets_any. now apply over_parts.
  Qed.

  (** * Implication that shows in the shapes alone *)

  Definition pairwise {A} (f : A -> A -> bool) := fix walk (xs ys : list A) : bool :=
    match xs, ys with
    | [], [] => true
    | x :: xs, y :: ys => f x y && walk xs ys
    | _, _ => false
    end.

  (** Part by part, which for a long guard that two rules share saves the square of its length. *)
  Fixpoint alike (g w : formula) {struct g} : bool :=
    match g, w with
    | Is p t, Is q t' => forces p t q t'
    | All gs, All ws | Any gs, Any ws => pairwise alike gs ws
    | _, _ => false
    end.

  Definition entails (g w : formula) : Prop := forall u, meets u g = true -> meets u w = true.

  Lemma alike_sound g : forall w, alike g w = true -> entails g w.
  Proof.
    induction g as [p t|gs IH|gs IH] using formula_parts; intros [q t'|ws|ws]; try discriminate; cbn [alike].
    1: { intros F u. simpl. rewrite !same_answer_eq. intros <-. now apply (forces_sound p). }
    all: intros P u; revert ws P; induction IH as [|g gs G _ IH]; intros [|w ws]; try discriminate; auto;
      simpl in *; intros [A P]%andb_true_iff; specialize (G w A u); specialize (IH ws P);
      rewrite ?andb_true_iff, ?orb_true_iff; tauto.
  Qed.

  Fixpoint plainly (g : formula) : formula -> bool :=
    fix gives (w : formula) : bool :=
      alike g w ||
      match g, w with
      | All gs, (All _ | Any _) => existsb (fun part => alike part w) gs
      | _, _ => false
      end ||
      match w, g with
      | All ws, _ => forallb gives ws
      | _, Any gs => forallb (fun part => plainly part w) gs
      | _, _ =>
          match w with Any ws => existsb gives ws | _ => false end ||
          match g with All gs => existsb (fun part => plainly part w) gs | _ => false end
      end.

  Lemma plainly_sound g : forall w, plainly g w = true -> entails g w.
  Proof.
    induction g as [p t|gs IHg|gs IHg] using formula_parts; intros w;
      induction w as [q t'|ws IHw|ws IHw] using formula_parts; rewrite ?Forall_forall in *;
      cbn [plainly]; rewrite !orb_true_iff; intros [[H|H]|H]; try discriminate; try (now apply alike_sound);
      try (destruct H as [H|H]; try discriminate);
      first [rewrite forallb_forall in H | apply existsb_exists in H as (x & X & H) | idtac]; intros u G;
      try (now apply alike_sound in H; apply H; cbn [meets] in G; rewrite forallb_forall in G; auto).
    all: try (now cbn [meets]; apply forallb_forall; intros x X; apply (IHw x X (H x X))).
    all: try (now cbn [meets]; apply existsb_exists; exists x; split; [|apply (IHw x X H)]).
    all: try (now apply (IHg x X _ H); cbn [meets] in G; rewrite forallb_forall in G; auto).
    all: cbn [meets] in G; apply existsb_exists in G as (x & X & G); now apply (IHg x X _ (H x X)).
  Qed.

  (** * Following the steps *)

  Definition is_met (g : goal) : Prop :=
    forall u, forallb (meets u) (known g) = true -> meets u (given g) = true -> meets u (wanted g) = true.

  Definition case (g : goal) (p : probe) (t : option bool) : goal :=
    let earlier := filter (fun f => negb (is_true f)) (map (rest p t) (known g)) in
    let left := if can_be p t && negb (existsb is_false earlier) then rest p t (given g) else Any [] in
    {| known := Is p t :: earlier; given := left; wanted := if is_false left then left else rest p t (wanted g) |}.

  Lemma case_sound g p : (forall t, is_met (case g p t)) -> is_met g.
  Proof.
    intros Cases u K G. specialize (Cases (answer p u) u). unfold case in Cases. cbn [known given wanted] in Cases.
    set (earlier := filter _ _) in Cases.
    assert (E : forall f, In f earlier -> meets u f = true).
    { intros f [(k & <- & I)%in_map_iff _]%filter_In. rewrite meets_rest. props. auto. }
    assert (N : existsb is_false earlier = false).
    { apply not_true_iff_false. intros (f & I%E & F)%existsb_exists. now destruct f as [| |[|]]. }
    rewrite can_be_sound, N in Cases. cbn [andb negb] in Cases. rewrite <- (meets_rest u p) in G.
    rewrite <- (meets_rest u p).
    destruct (is_false _) eqn:F; [now destruct (rest p _ (given g)) as [| |[|]]|].
    apply Cases; auto. simpl. apply andb_true_iff. split; [now apply same_answer_eq | now apply forallb_forall].
  Qed.

  Fixpoint follow (steps : list step) (open : list goal) : bool :=
    match steps, open with
    | [], [] => true
    | Shape :: steps, g :: open => (is_false (given g) || plainly (given g) (wanted g)) && follow steps open
    | Split p :: steps, g :: open => follow steps (map (case g p) answers ++ open)
    | _, _ => false
    end.

  Theorem follow_sound steps : forall open, follow steps open = true -> forall g, In g open -> is_met g.
  Proof.
    induction steps as [|[|p] steps IH]; intros [|first open] F g; try discriminate; try (now intros []);
      cbn [follow] in F.
    - apply andb_true_iff in F as [P F]. intros [->|I]; [|eauto]. intros u _.
      apply orb_true_iff in P as [P|P]; [now destruct (given g) as [| |[|]] | now apply plainly_sound].
    - intros [->|I]; [apply (case_sound g p); intros t|]; apply (IH _ F), in_or_app; auto using in_map, in_answers.
  Qed.
End Cases.
