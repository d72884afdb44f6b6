(** What a rule asks of a use, scope and guard together, as a formula over probes. *)

From Rel Require Import Basics Calendar Probes.

Inductive formula := Is (p : probe) (t : option bool) | All (parts : list formula) | Any (parts : list formula).

Lemma formula_parts (P : formula -> Prop) :
  (forall p t, P (Is p t)) -> (forall parts, Forall P parts -> P (All parts)) ->
  (forall parts, Forall P parts -> P (Any parts)) -> forall f, P f.
Proof.
  intros I A O. fix IH 1. intros [p t|parts|parts]; [apply I | apply A | apply O];
    induction parts; constructor; auto.
Qed.

Lemma guard_parts (P : guard -> Prop) :
  (forall a b, P (Literal a b)) -> (forall parts, Forall P parts -> P (AllOf parts)) ->
  (forall parts, Forall P parts -> P (AnyOf parts)) -> forall g, P g.
Proof.
  intros I A O. fix IH 1. intros [a b|parts|parts]; [apply I | apply A | apply O];
    induction parts; constructor; auto.
Qed.

Definition is_true (f : formula) : bool := match f with All [] => true | _ => false end.
Definition is_false (f : formula) : bool := match f with Any [] => true | _ => false end.

Definition all (parts : list formula) : formula :=
  if existsb is_false parts then Any [] else All (filter (fun f => negb (is_true f)) parts).
Definition any (parts : list formula) : formula :=
  if existsb is_true parts then All [] else Any (filter (fun f => negb (is_false f)) parts).

Section Formulas.
  Context {reader : Reader}.

  Fixpoint meets (u : use) (f : formula) : bool :=
    match f with
    | Is p t => same_answer (answer p u) t
    | All parts => forallb (meets u) parts
    | Any parts => existsb (meets u) parts
    end.

  Lemma meets_all u parts : meets u (all parts) = forallb (meets u) parts.
  Proof.
    unfold all. induction parts as [|f parts IH]; auto. simpl. rewrite <- IH.
    destruct f as [|[|]|[|]], (existsb is_false parts); simpl; auto using andb_false_r.
  Qed.

  Lemma meets_any u parts : meets u (any parts) = existsb (meets u) parts.
  Proof.
    unfold any. induction parts as [|f parts IH]; auto. simpl. rewrite <- IH.
    destruct f as [|[|]|[|]], (existsb is_true parts); simpl; auto using orb_true_r.
  Qed.

  Lemma over_parts {A} (h : A -> formula) (k : A -> bool) u parts :
    Forall (fun x => meets u (h x) = k x) parts ->
    forallb (meets u) (map h parts) = forallb k parts /\ existsb (meets u) (map h parts) = existsb k parts.
  Proof. induction 1 as [|x parts E _ [A1 A2]]; simpl; [auto | now rewrite E, A1, A2]. Qed.

  (** * Rules as formulas

      They spell out how an atom depends on others, so that few pairs of probes have to be related. *)

  Definition atomic (a : atom) (b : bool) : formula := Is (Atom a) (Some b).
  Definition one_name (f : field) (x : name) (b : bool) : formula := Is (Among f (set_of [x])) (Some b).

  (** A disjunction and a conjunction of parts, or, if [b] is false, their negations. *)
  Definition some {A} (part : A -> bool -> formula) (xs : list A) (b : bool) : formula :=
    (if b then Any else All) (map (fun x => part x b) xs).
  Definition both (b : bool) (f g : formula) : formula := (if b then All else Any) [f; g].

  Definition equal (attribute : name) (k : constant) (b : bool) : formula :=
    match k with
    | Text x => one_name (Attribute attribute) x b
    | _ => both b (atomic (Compare attribute Lt k) (negb b)) (atomic (Compare attribute Gt k) (negb b))
    end.

  Definition in_window (p : periodic) (k : Z) (b : bool) : formula :=
    both b (atomic (Before (opens p k)) (negb b)) (atomic (Before (closes p k)) b).

  Definition of_literal (a : atom) (b : bool) : formula :=
    match a with
    | Named f x => one_name f x b
    | Member f x =>
        let by_list := All [one_name f x false; atomic a b] in
        if b then Any [one_name f x true; by_list] else by_list
    | Compare attribute Eq k => equal attribute k b
    | Compare _ _ (Text _) => Any []
    | Has attribute k => Any [equal attribute k b; All [Is (Among (Attribute attribute) Names.empty) None; atomic a b]]
    | Violated duty => some (fun x => atomic (Violated [x])) duty b
    | Fulfilled duty =>
        both b (some (fun x => atomic (Fulfilled [x])) duty b) (some (fun x => atomic (Violated [x])) duty (negb b))
    | During p =>
        match repeats p with
        | Some n => if n <=? 1000 then some (in_window p) (if advances p then upto n else []) b else atomic a b
        | None => atomic a b
        end
    | _ => atomic a b
    end.

  Lemma meets_atomic u a b : meets u (atomic a b) = is (truth a u) b.
  Proof. simpl. now destruct (truth a u). Qed.

  Lemma meets_one_name u f x b : meets u (one_name f x b) = is (truth (Named f x) u) b.
  Proof.
    unfold one_name. cbn -[named set_of Names.mem]. destruct (named f u); auto.
    cbn -[set_of Names.mem]. rewrite mem_set_of. simpl. now rewrite orb_false_r.
  Qed.

  Lemma meets_both u b f g x y :
    meets u f = Bool.eqb x b -> meets u g = Bool.eqb y b -> meets u (both b f g) = Bool.eqb (x && y) b.
  Proof. destruct b; simpl; intros -> ->; now destruct x, y. Qed.

  Lemma meets_some {A} u part (k : A -> bool) xs b :
    (forall x, meets u (part x b) = Bool.eqb (k x) b) -> meets u (some part xs b) = Bool.eqb (existsb k xs) b.
  Proof.
    intros E. destruct b; simpl; induction xs as [|x xs IH]; simpl; auto; rewrite IH, E;
      now destruct (k x), (existsb k xs).
  Qed.

  Lemma meets_equal u attribute k b : meets u (equal attribute k b) = is (truth (Compare attribute Eq k) u) b.
  Proof.
    destruct k as [x|s z]; [unfold equal; rewrite meets_one_name; cbn -[named]; now destruct named|].
    destruct b; cbn -[named position]; destruct named as [v|]; auto; cbn -[position];
      destruct (position s v) as [x|]; auto; simpl;
      destruct (Z.ltb_spec x z), (Z.ltb_spec z x), (Z.eqb_spec x z); auto; lia.
  Qed.

  Lemma spelt_out p n t :
    repeats p = Some n ->
    existsb (fun k => negb (t <? opens p k) && (t <? closes p k)) (if advances p then upto n else []) = during p t.
  Proof.
    intros R. apply eq_true_iff_eq. rewrite during_spec, existsb_exists. unfold is_period. rewrite R. split.
    - intros (k & K & I). destruct (advances p); [|easy]. apply in_upto in K. split; auto. exists k.
      repeat split; try lia. intros ? [= <-]. lia.
    - intros (-> & k & [K N] & I). exists k. rewrite in_upto. specialize (N n eq_refl). lia.
  Qed.

  Lemma meets_literal u a b : meets u (of_literal a b) = is (truth a u) b.
  Proof.
    assert (Broken : forall duty b,
      meets u (some (fun x => atomic (Violated [x])) duty b) = Bool.eqb (lists duty (violated u)) b).
    { intros. apply meets_some. intros. simpl. now rewrite orb_false_r. }
    destruct a as [f x|f x|t|p|attribute relation k|attribute k|duty|duty|x]; unfold of_literal;
      auto using meets_atomic, meets_one_name.
    - destruct b; cbn [meets forallb existsb]; rewrite !meets_one_name, meets_atomic; cbn -[named];
        destruct (named f u) as [v|]; auto; simpl; destruct (String.eqb v x); auto; simpl;
        now rewrite ?andb_true_r, ?orb_false_r.
    - destruct (repeats p) as [n|] eqn:R; [destruct (n <=? 1000)|]; auto using meets_atomic.
      simpl truth. rewrite <- (spelt_out p n _ R). apply meets_some. intros k.
      apply meets_both; simpl; auto. now destruct (_ <? _), b.
    - destruct relation, k; auto using meets_equal, meets_atomic; cbn -[named]; now destruct named.
    - cbn [meets forallb existsb]. rewrite meets_equal, meets_atomic. cbn -[compares].
      destruct (values attribute u) as [[|v [|w vs]]|]; cbn -[compares]; rewrite ?andb_true_r, ?orb_false_r; auto.
      now destruct (compares Eq k v) as [[]|], b.
    - rewrite (meets_both u b _ _ (existsb (fun x => listed x (fulfilled u) && negb (listed x (violated u))) duty)
                 (negb (lists duty (violated u)))).
      + simpl. f_equal. unfold lists. induction duty as [|x duty IH]; auto. simpl.
        destruct (listed x (violated u)); simpl; [now rewrite !andb_false_r|]. rewrite andb_true_r.
        now destruct (listed x (fulfilled u)).
      + apply meets_some. intros. simpl. now rewrite !orb_false_r.
      + rewrite Broken. now destruct lists, b.
    - apply Broken.
  Qed.

  Fixpoint of_guard (g : guard) : formula :=
    match g with
    | Literal a b => of_literal a b
    | AllOf parts => All (map of_guard parts)
    | AnyOf parts => Any (map of_guard parts)
    end.

  Lemma meets_guard u g : meets u (of_guard g) = holds g u.
  Proof. induction g using guard_parts; [apply meets_literal | |]; simpl; now apply over_parts. Qed.

  Definition of_scope (f : field) (scope : option (list name)) : formula :=
    match scope with Some names => Is (Among f (set_of names)) (Some true) | None => All [] end.

  Lemma meets_scope u f scope : meets u (of_scope f scope) = in_scope scope (named f u).
  Proof. destruct scope; auto. simpl. destruct (named f u); auto. simpl. rewrite mem_set_of. now destruct listed. Qed.

  Definition of_rule (r : rule) : formula :=
    All [of_scope Action (actions r); of_scope Asset (assets r); of_scope Party (parties r); of_guard (condition r)].

  Lemma meets_rule u r : meets u (of_rule r) = covers r u.
  Proof.
    unfold of_rule, covers. cbn [meets forallb]. now rewrite !meets_scope, meets_guard, andb_true_r, !andb_assoc.
  Qed.
End Formulas.
