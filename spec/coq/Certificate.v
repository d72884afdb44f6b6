(** The checker for a whole certificate, and the theorem about it. *)

From Rel Require Import Basics Inclusion Decide.

(** What a certificate says of one direction. *)
Inductive finding := ByProof (p : proof) | ByWitness (w : witness) | Lacks (obligation : name) | Unknown.

Record certificate := { first_licence : licence; second_licence : licence; forward : finding; backward : finding }.

Inductive outcome A := Certified (result : A) | Rejected | Unsupported.
Arguments Certified {A}.
Arguments Rejected {A}.
Arguments Unsupported {A}.

(** What the second licence is, relative to the first. *)
Inductive verdict := Equivalent | Wider | Narrower | Incomparable.

Section Certificates.
  Context {reader : Reader}.

  Definition means (v : verdict) (a b : licence) : Prop :=
    match v with
    | Equivalent => included a b /\ included b a
    | Wider => included a b /\ ~ included b a
    | Narrower => ~ included a b /\ included b a
    | Incomparable => ~ included a b /\ ~ included b a
    end.

  Definition check_finding (inner outer : licence) (f : finding) : outcome bool :=
    match f with
    | ByProof p => if has_no_flaw inner outer p then if is_complete p then Certified true else Unsupported else Rejected
    | ByWitness w =>
        if is_in_order w then
          match decide inner w, decide outer w with
          | Some true, Some false => Certified false
          | Some false, _ | _, Some true => Rejected
          | _, _ => Unsupported
          end
        else Rejected
    | Lacks key =>
        if listed key (obligations outer) && negb (listed key (obligations inner)) then Certified false else Rejected
    | Unknown => Unsupported
    end.

  Lemma finding_sound inner outer f answer :
    check_finding inner outer f = Certified answer -> if answer then included inner outer else ~ included inner outer.
  Proof.
    destruct f as [p|w|key|]; cbn [check_finding]; try easy.
    - destruct (has_no_flaw inner outer p) eqn:F, (is_complete p) eqn:C; try easy. intros [= <-].
      now apply (proof_sound _ _ p).
    - destruct (is_in_order w) eqn:O, (decide inner w) as [[]|] eqn:I, (decide outer w) as [[]|] eqn:N; try easy.
      intros [= <-] [Included _]. apply decide_sound in I, N.
      apply in_order_sound, Included in O; [now apply N in O | now apply I].
    - destruct (listed key (obligations outer)) eqn:O, (listed key (obligations inner)) eqn:I; try easy.
      intros [= <-] [_ Owed]. apply listed_in, Owed, listed_in in O. congruence.
  Qed.

  Definition certify (c : certificate) : outcome verdict :=
    match check_finding (first_licence c) (second_licence c) (forward c),
          check_finding (second_licence c) (first_licence c) (backward c) with
    | Certified true, Certified true => Certified Equivalent
    | Certified true, Certified false => Certified Wider
    | Certified false, Certified true => Certified Narrower
    | Certified false, Certified false => Certified Incomparable
    | Rejected, _ | _, Rejected => Rejected
    | _, _ => Unsupported
    end.

  Theorem certify_sound c v : certify c = Certified v -> means v (first_licence c) (second_licence c).
  Proof.
    unfold certify.
    destruct c as [a b there back]. simpl.
    destruct (check_finding a b there) as [[]| |] eqn:F, (check_finding b a back) as [[]| |] eqn:B; try easy;
      intros [= <-]; apply finding_sound in F, B; now split.
  Qed.
End Certificates.

Check @certify_sound.
Print Assumptions certify_sound.
