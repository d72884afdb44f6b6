(** Decides whether a licence allows a short history, by following every way of charging. *)

From Rel Require Import Basics Meters.

(** Uses with how often each is made, the latest first. *)
Definition witness := list (use * Z).

Definition history_of (w : witness) : list use := fold_right (fun e h => N.iter (Z.to_N (snd e)) (cons (fst e)) h) [] w.

Fixpoint is_in_order (w : witness) : bool :=
  match w with
  | [] => true
  | (u, times) :: earlier =>
      (0 <? times) && (0 <=? lasts u) && forallb (fun e => start (fst e) <=? start u) earlier && is_in_order earlier
  end.

Lemma in_history_of w v : In v (history_of w) -> In v (map fst w).
Proof.
  induction w as [|[u times] w IH]; [easy|]. simpl.
  apply (N.iter_invariant _ _ _ (fun h => In v h -> u = v \/ In v (map fst w))); simpl; tauto.
Qed.

Lemma in_order_sound w : is_in_order w = true -> is_history (history_of w).
Proof.
  induction w as [|[u times] w IH]; [easy|]. simpl. rewrite !andb_true_iff, forallb_forall.
  intros [[[_ L] Later] Earlier].
  apply (N.iter_invariant _ _ _ (fun h => (forall e, In e h -> start e <= start u) /\ is_history h)).
  - intros h [B H]. split; [intros e [<-|I]; auto; lia | repeat split; auto; lia].
  - split; auto. intros v (e & <- & I%Later)%in_history_of%in_map_iff. lia.
Qed.

(** What each meter that has been charged shows: the start of its first use, or what is spent. *)
Definition readings := list (meter * Z).

Definition same_readings (a b : readings) : {a = b} + {a <> b}.
Proof. repeat (apply Z.eq_dec || decide equality). Defined.

Fixpoint reading (m : meter) (s : readings) : option Z :=
  match s with [] => None | (m', z) :: s => if same_meter m' m then Some z else reading m s end.

Fixpoint set (m : meter) (z : Z) (s : readings) : readings :=
  match s with [] => [(m, z)] | (m', z') :: s => if same_meter m' m then (m, z) :: s else (m', z') :: set m z s end.

Lemma reading_set m z s m' : reading m' (set m z s) = if same_meter m m' then Some z else reading m' s.
Proof.
  induction s as [|[k y] s IH]; auto. simpl. destruct (same_meter k m) eqn:E; simpl.
  - apply same_meter_eq in E as ->. now destruct same_meter.
  - rewrite IH. destruct (same_meter m m') eqn:F; auto. apply same_meter_eq in F as <-. now rewrite E.
Qed.

Definition or_else (z : Z) (shown : option Z) : Z := match shown with Some y => y | None => z end.

Section Decide.
  Context {reader : Reader}.
  Variable l : licence.
  Let c := clock_of l.

  Definition advance (g : gauge) (shown : option Z) (u : use) : Z :=
    match g with FirstUse => or_else (round_down c (start u)) shown | _ => cost c g u + or_else 0 shown end.

  Definition has_room (x : limit) (shown : option Z) (u : use) : bool :=
    match x with
    | Count n | TimedCount n _ => or_else 0 shown <? n
    | Budget time _ => (or_else 0 shown <? time) && (or_else 0 shown + cost c (gauge_of x) u <=? time)
    | Span d => round_down c (start u) <=? add (advance FirstUse shown u) d
    end.

  Definition summary (g : gauge) (uses : list use) : option Z :=
    fold_right (fun u shown => Some (advance g shown u)) None uses.

  Lemma summary_spent g uses : g <> FirstUse -> or_else 0 (summary g uses) = spent c g uses.
  Proof. intros G. induction uses as [|u uses IH]; auto. rewrite spent_cons, <- IH. now destruct g. Qed.

  Lemma summary_first uses : forall u, advance FirstUse (summary FirstUse uses) u = round_down c (start (last uses u)).
  Proof. induction uses as [|e uses IH]; auto. intros u. now rewrite last_cons, <- IH. Qed.

  Lemma has_room_spec x earlier u : has_room x (summary (gauge_of x) earlier) u = admits c x earlier u.
  Proof. destruct x; unfold has_room, admits; cbn [gauge_of]; now rewrite ?summary_first, ?summary_spent. Qed.

  Definition can_pay (u : use) (s : readings) (r : rule) : bool :=
    forallb (fun x => has_room (limit_of x) (reading (meter_of x) s) u) (charges r).

  Definition pay (u : use) (s : readings) (r : rule) : readings :=
    fold_right (fun x => set (meter_of x) (advance (snd (meter_of x)) (reading (meter_of x) s) u)) s (charges r).

  Definition tracks (s : readings) (way : charging) : Prop := forall m, reading m s = summary (snd m) (drawn m way).

  Lemma can_pay_spec u s r way : tracks s way ->
    can_pay u s r = true <-> forall x, In x (charges r) -> admits c (limit_of x) (drawn (meter_of x) way) u = true.
  Proof.
    intros T. unfold can_pay. rewrite forallb_forall.
    split; intros H x X%H; rewrite T in *; cbn [meter_of snd] in *; now rewrite has_room_spec in *.
  Qed.

  Lemma pay_tracks u s r way : tracks s way -> tracks (pay u s r) ((u, r) :: way).
  Proof.
    intros T m. rewrite drawn_cons. unfold pay, draws. induction (charges r) as [|x xs IH]; [apply T|].
    cbn [fold_right existsb]. rewrite reading_set. destruct (same_meter (meter_of x) m) eqn:E; [|exact IH].
    apply same_meter_eq in E. now rewrite E, T.
  Qed.

  Definition works (history : list use) (way : charging) : Prop :=
    map fst way = history /\ (forall u r, In (u, r) way -> In r (rules l) /\ covers r u = true) /\ within_limits c way.

  (** The states are those of the ways of charging that work. *)
  Definition are_states (history : list use) (states : list readings) : Prop :=
    (forall s, In s states -> exists way, works history way /\ tracks s way) /\
    (forall way, works history way -> exists s, In s states /\ tracks s way).

  Definition covering (u : use) : list rule := filter (fun r => covers r u) (rules l).

  Definition next (u : use) (ways : list rule) (states : list readings) : list readings :=
    nodup same_readings (flat_map (fun s => map (pay u s) (filter (can_pay u s) ways)) states).

  Lemma next_sound u history states :
    are_states history states -> are_states (u :: history) (next u (covering u) states).
  Proof.
    intros [Sound Complete]. split.
    - intros s' (s & (way & (<- & Covers & W) & T)%Sound & (r & <- &
        [R%filter_In Pays]%filter_In)%in_map_iff)%nodup_In%in_flat_map.
      exists ((u, r) :: way). split; [|now apply pay_tracks]. split; auto. split; [intros v b [[= <- <-]|I]; auto|].
      split; auto. now apply (can_pay_spec u s r way T).
    - intros [|[v r] way] ([=] & Covers & W). subst. destruct (Complete way) as (s & S & T).
      { split; auto. split; [intros; apply Covers; now right | apply W]. }
      exists (pay u s r). split; [|now apply pay_tracks]. apply nodup_In, in_flat_map. exists s. split; auto.
      apply in_map, filter_In. split; [apply filter_In, Covers; now left | apply (can_pay_spec u s r way T), W].
  Qed.

  (** Work is counted, so that a large witness is given up in the same place on every machine. *)
  Definition allowance := 50000000.

  Definition step (u : use) (ways : list rule) (so_far : option (Z * list readings)) : option (Z * list readings) :=
    bind so_far (fun '(left_over, states) =>
      let tries := 1 + count states * count ways in
      let left_over := left_over - tries * tries * (1 + count (hd [] states)) in
      if left_over <? 0 then None else Some (left_over, next u ways states)).

  Fixpoint windows_to_try (t : Z) (g : guard) : Z :=
    match g with
    | Literal (During p) _ => Z.max 0 (horizon p t)
    | Literal _ _ => 0
    | AllOf parts | AnyOf parts => fold_right Z.add 0 (map (windows_to_try t) parts)
    end.

  Fixpoint run (w : witness) : option (Z * list readings) :=
    match w with
    | [] => Some (allowance, [[]])
    | (u, times) :: earlier =>
        bind (run earlier) (fun '(left_over, states) =>
          let left_over := left_over - 20 * sum (fun r => windows_to_try (start u) (condition r)) (rules l) in
          if left_over <? times then None else N.iter (Z.to_N times) (step u (covering u)) (Some (left_over, states)))
    end.

  Lemma run_sound w : forall n states, run w = Some (n, states) -> are_states (history_of w) states.
  Proof.
    induction w as [|[u times] w IH]; cbn [run history_of fold_right fst snd].
    - intros n states [= _ <-].
      split; [intros s [<-|[]]; now exists [] | intros [|] ([=] & _); exists []; split; [now left | easy]].
    - destruct (run w) as [[before earlier]|]; [|easy]. specialize (IH _ _ eq_refl). cbn [bind].
      destruct (_ <? times); [easy|].
      generalize (before - 20 * sum (fun r => windows_to_try (start u) (condition r)) (rules l)). intros budget.
      induction (Z.to_N times) as [|k More] using N.peano_ind; [now intros n states [= _ <-]|]. rewrite !N.iter_succ.
      destruct (N.iter k (step _ _) _) as [[m last]|]; [|easy]. cbn [step bind]. intros n states.
      destruct (_ <? 0); [easy|]. intros [= _ <-]. now apply next_sound, (More m).
  Qed.

  (** [None] if that is too much work. *)
  Definition decide (w : witness) : option bool :=
    option_map (fun result => match snd result with [] => false | _ => true end) (run w).

  Theorem decide_sound w answer : decide w = Some answer -> (allows l (history_of w) <-> answer = true).
  Proof.
    unfold decide. destruct (run w) as [[n states]|] eqn:R; [|easy]. apply run_sound in R as [Sound Complete].
    intros [= <-]. destruct states as [|s states]; split; auto; try easy.
    - intros [way W]. now destruct (Complete way W).
    - intros _. destruct (Sound s) as (way & W & _); [now left | now exists way].
  Qed.
End Decide.
