(** The questions on which a proof splits into cases, and which answers can stand together. *)

From Coq Require MSetAVL OrderedTypeEx OrdersAlt.
From Rel Require Import Basics Calendar.

Module NameOrder := OrdersAlt.Update_OT OrderedTypeEx.String_as_OT.
Module Names := MSetAVL.Make NameOrder.

Definition set_of (names : list name) : Names.t := fold_right Names.add Names.empty names.

Lemma mem_set_of x names : Names.mem x (set_of names) = listed x names.
Proof.
  apply eq_true_iff_eq. rewrite Names.mem_spec, listed_in. induction names; simpl.
  - split; [apply Names.empty_spec | tauto].
  - rewrite Names.add_spec, IHnames. unfold NameOrder.eq, OrderedTypeEx.String_as_OT.eq. intuition.
Qed.

Definition disjoint (a b : Names.t) : bool := Names.is_empty (Names.inter a b).

Inductive probe := Among (f : field) (names : Names.t) | Atom (a : atom).

Definition same_field (a b : field) : {a = b} + {a <> b}.
Proof. decide equality; apply string_dec. Defined.

Definition same_scale (a b : scale) : {a = b} + {a <> b}.
Proof. repeat (apply string_dec || decide equality). Defined.

Definition same_atom (a b : atom) : {a = b} + {a <> b}.
Proof. repeat (apply string_dec || apply Z.eq_dec || decide equality). Defined.

Definition same_duration (a b : duration) : {a = b} + {a <> b}.
Proof. decide equality; apply Z.eq_dec. Defined.

Definition same_clock (a b : clock) : {a = b} + {a <> b}.
Proof. decide equality. Defined.

Definition same_answer (a b : option bool) : bool :=
  match a, b with Some x, Some y => Bool.eqb x y | None, None => true | _, _ => false end.

Lemma same_answer_eq a b : same_answer a b = true <-> a = b.
Proof. destruct a as [[]|], b as [[]|]; simpl; split; congruence. Qed.

(** A whole number that a use may have. *)
Inductive quantity := Start | Reading (attribute : name) (s : scale).

Definition same_quantity (a b : quantity) : {a = b} + {a <> b}.
Proof. decide equality; [apply same_scale | apply string_dec]. Defined.

(** The quantity of an atom, a point, and the truth of the atom below that point. *)
Definition threshold (a : atom) : option (quantity * Z * bool) :=
  match a with
  | Before t => Some (Start, t, true)
  | Compare attribute Lt (Point s z) => Some (Reading attribute s, z, true)
  | Compare attribute Gt (Point s z) => Some (Reading attribute s, z + 1, false)
  | _ => None
  end.

(** The second opens whenever the first does, and stays open as long. *)
Definition lies_within (p q : periodic) : bool :=
  (origin p =? origin q)
  && (if same_duration (period p) (period q) then true else false)
  && (if same_duration (phase p) (phase q) then true else false)
  && (if same_clock (own_clock p) (own_clock q) then true else false)
  && (months (open_for p) <=? months (open_for q)) && (nanos (open_for p) <=? nanos (open_for q))
  && match repeats p, repeats q with _, None => true | Some n, Some most => n <=? most | None, _ => false end.

Lemma lies_within_sound p q t : lies_within p q = true -> during p t = true -> during q t = true.
Proof.
  unfold lies_within. destruct same_duration as [P|], same_duration as [F|], same_clock as [C|];
    rewrite ?andb_false_r; try discriminate.
  rewrite !during_spec. intros W (A & k & [K R] & I). props.
  assert (O : opens q k = opens p k) by (unfold opens; congruence || now rewrite P, F, H).
  split; [unfold advances in *; now rewrite <- P|]. exists k. split.
  - split; [exact K|]. intros most E. rewrite E in *. destruct (repeats p) as [n|]; [|discriminate].
    specialize (R n eq_refl). lia.
  - unfold closes in *. rewrite O, <- C. pose proof (add_mono (opens p k) (open_for p) (open_for q)). lia.
Qed.

Section Probes.
  Context {reader : Reader}.

  Definition answer (p : probe) (u : use) : option bool :=
    match p with Among f names => option_map (fun v => Names.mem v names) (named f u) | Atom a => truth a u end.

  Definition measure (q : quantity) (u : use) : option Z :=
    match q with Start => Some (start u) | Reading a s => bind (named (Attribute a) u) (position s) end.

  Lemma threshold_spec a q point below u :
    threshold a = Some (q, point, below) ->
    truth a u = option_map (fun x => Bool.eqb (x <? point) below) (measure q u).
  Proof.
    destruct a as [| |t| |a [] [|s z]| | | |]; try discriminate; intros [= <- <- <-]; cbn -[named position].
    1: now destruct (_ <? _).
    all: destruct named as [v|]; cbn -[position]; auto; destruct (position s v) as [x|]; simpl; auto; f_equal.
    - now destruct (_ <? _).
    - destruct (Z.ltb_spec z x), (Z.ltb_spec x (z + 1)); auto; lia.
  Qed.

  (** False only if no use gives this answer. *)
  Definition can_be (p : probe) (t : option bool) : bool :=
    match p, t with
    | Among (Action | Asset) _, None | Atom (Before _ | During _ | Fulfilled _ | Violated _), None => false
    | Among _ names, Some true => negb (Names.is_empty names)
    | Atom a, Some b =>
        match threshold a with
        | Some (Reading _ Boolean, point, below) => if Bool.eqb b below then 0 <? point else point <=? 1
        | _ => true
        end
    | _, _ => true
    end.

  Lemma can_be_sound p u : can_be p (answer p u) = true.
  Proof.
    destruct p as [f names|a]; simpl answer.
    - destruct (named f u) as [v|] eqn:N; simpl; [|now destruct f].
      destruct (Names.mem v names) eqn:M; [|now destruct f].
      enough (negb (Names.is_empty names) = true) by now destruct f.
      apply negb_true_iff, not_true_iff_false. rewrite Names.is_empty_spec. apply Names.mem_spec in M. firstorder.
    - destruct (truth a u) as [b|] eqn:T; [|now destruct a].
      enough (match threshold a with
              | Some (Reading _ Boolean, point, below) => if Bool.eqb b below then 0 <? point else point <=? 1
              | _ => true end = true) by now destruct a.
      destruct (threshold a) as [[[[|attribute []] point] below]|] eqn:E; auto.
      rewrite (threshold_spec _ _ _ _ u E) in T. cbn -[named] in T.
      destruct named as [v|]; [|discriminate]. simpl in T. destruct (read Boolean v) as [z|]; [|discriminate].
      injection T as <-. destruct (z =? 0), below; destruct (_ <? point) eqn:L; simpl; lia.
  Qed.

  Definition atom_leaves (a : atom) (t : option bool) (b : atom) (t' : option bool) : bool :=
    if same_atom a b then same_answer t t' else
    match threshold a, threshold b with
    | Some (q, point, below), Some (q', point', below') =>
        if same_quantity q q' then
          match t, t' with
          | None, Some _ => false
          | Some x, Some y => negb (Bool.eqb x below) || Bool.eqb y below' || (point' <? point)
          | _, None => true
          end
        else true
    | _, _ =>
        match a, b with
        | During p, During p' => negb (is t true && is t' false && lies_within p p')
        | _, _ => true
        end
    end.

  Lemma atom_leaves_sound a b u : atom_leaves a (truth a u) b (truth b u) = true.
  Proof.
    unfold atom_leaves. destruct same_atom as [->|_]; [now apply same_answer_eq|].
    destruct (threshold a) as [[[q point] below]|] eqn:A; [destruct (threshold b) as [[[q' point'] below']|] eqn:B|].
    - destruct same_quantity as [<-|]; auto.
      rewrite (threshold_spec _ _ _ _ u A), (threshold_spec _ _ _ _ u B). destruct (measure q u) as [x|]; auto.
      simpl. destruct (Z.ltb_spec x point), (Z.ltb_spec x point'), below, below'; simpl; lia.
    - now destruct a.
    - destruct a; auto. destruct b; auto. simpl. destruct (lies_within p p0) eqn:W; [|now rewrite andb_false_r].
      destruct (during p (start u)) eqn:D; auto. now rewrite (lies_within_sound _ _ _ W D).
  Qed.

  (** Half of [go_together]. *)
  Definition leaves (p : probe) (t : option bool) (q : probe) (t' : option bool) : bool :=
    match p, q with
    | Among f names, Among f' others =>
        if same_field f f' then
          match t, t' with
          | None, Some _ => false
          | Some true, Some true => negb (disjoint names others)
          | Some true, Some false => negb (Names.subset names others)
          | _, _ => true
          end
        else true
    | Among f names, Atom (Compare attribute relation k) =>
        if same_field f (Attribute attribute) then
          match t with
          | None => same_answer t' None
          | Some true => Names.exists_ (fun v => same_answer (compares relation k v) t') names
          | Some false => true
          end
        else true
    | Atom a, Atom b => atom_leaves a t b t'
    | _, _ => true
    end.

  Lemma leaves_sound p q u : leaves p (answer p u) q (answer q u) = true.
  Proof.
    destruct p as [f names|a], q as [f' others|b]; cbn -[named]; auto using atom_leaves_sound.
    - destruct same_field as [<-|]; auto. destruct (named f u) as [v|]; simpl; auto.
      destruct (Names.mem v names) eqn:M; auto. apply Names.mem_spec in M.
      destruct (Names.mem v others) eqn:O; apply negb_true_iff, not_true_iff_false.
      + unfold disjoint. rewrite Names.is_empty_spec. intros E. apply (E v), Names.inter_spec.
        now apply Names.mem_spec in O.
      + rewrite Names.subset_spec. intros S. apply S, Names.mem_spec in M. congruence.
    - destruct b; auto. destruct same_field as [->|]; auto. cbn -[named]. destruct named as [v|]; simpl; auto.
      destruct (Names.mem v names) eqn:M; auto. apply Names.exists_spec; [now intros x y ->|].
      exists v. now rewrite <- Names.mem_spec, same_answer_eq.
  Qed.

  (** False only if no use gives both answers. *)
  Definition go_together (p : probe) (t : option bool) (q : probe) (t' : option bool) : bool :=
    can_be q t' && leaves p t q t' && leaves q t' p t.

  Lemma go_together_sound p q u : go_together p (answer p u) q (answer q u) = true.
  Proof. unfold go_together. now rewrite can_be_sound, !leaves_sound. Qed.

  Definition answers := [Some true; Some false; None].

  (** The first answer leaves the second probe none but the one wanted. *)
  Definition forces (p : probe) (t : option bool) (q : probe) (wanted : option bool) : bool :=
    forallb (fun t' => same_answer t' wanted || negb (go_together p t q t')) answers.

  Lemma in_answers t : In t answers.
  Proof. destruct t as [[]|]; simpl; auto. Qed.

  Lemma forces_sound p q wanted u : forces p (answer p u) q wanted = true -> answer q u = wanted.
  Proof.
    unfold forces. rewrite forallb_forall. intros F. specialize (F _ (in_answers (answer q u))).
    rewrite go_together_sound, orb_false_r in F. now apply same_answer_eq.
  Qed.
End Probes.
