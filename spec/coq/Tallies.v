(** Arguments that some outer rules together can pay for some uses, although no fixed route would do. *)

From Rel Require Import Basics Calendar Meters Bounds.

(** An inner rule, and outer rules that all apply to some of its uses. *)
Definition class := (rule * list rule)%type.

(** A use with its inner rule, and the outer rules that it may go to. *)
Definition demand := (use * rule * list rule)%type.

Definition serves (demands : list demand) (way : charging) : Prop :=
  Forall2 (fun d e => fst e = fst (fst d) /\ In (snd e) (snd d)) demands way.

Definition in_classes (classes : list class) (demands : list demand) : Prop :=
  forall d, In d demands -> In (snd (fst d), snd d) classes.

(** Whichever uses of these classes the inner meters admit, the outer ones can pay for. *)
Definition has_room (ci co : clock) (classes : list class) : Prop :=
  forall demands whole,
    Sub (map fst demands) whole -> within_limits ci whole -> is_history (map fst whole) -> in_classes classes demands ->
    exists way, serves demands way /\ within_limits co way.

(** * Counts *)

Definition counts (r : rule) : list (Z * Z) :=
  flat_map (fun x => match limit_of x with Count n => [(owner x, n)] | _ => [] end) (charges r).

Lemma in_counts o n r : In (o, n) (counts r) <-> In {| owner := o; limit_of := Count n |} (charges r).
Proof.
  unfold counts. rewrite in_flat_map. split; [|eexists; simpl; split; eauto; simpl; auto].
  intros ([o' []] & X & I); simpl in I; intuition congruence.
Qed.

Definition has_only_counts (r : rule) : bool :=
  forallb (fun x => match limit_of x with Count _ => true | _ => false end) (charges r).

Definition used (o : Z) (way : charging) : Z := Z.of_nat (length (drawn (o, Uses 0) way)).

Lemma used_cons o u r way : used o ((u, r) :: way) = used o way + if draws (o, Uses 0) r then 1 else 0.
Proof. unfold used. rewrite drawn_cons. destruct draws; simpl length; lia. Qed.

Lemma spent_at_most c timer l : spent c (Uses timer) l <= Z.of_nat (length l).
Proof. induction l; [easy|]. rewrite spent_cons. simpl length. simpl cost. destruct (_ <=? _); lia. Qed.

Lemma counts_admit c u r way :
  has_only_counts r = true -> (forall o n, In (o, n) (counts r) -> used o way < n) ->
  within_limits c way -> within_limits c ((u, r) :: way).
Proof.
  unfold has_only_counts. intros Only Room W. split; auto. intros [o l] X. props. specialize (Only _ X).
  destruct l; try discriminate. apply in_counts, Room in X. unfold admits, used, meter_of in *.
  cbn [limit_of gauge_of owner].
  pose proof (spent_at_most c 0 (drawn (o, Uses 0) way)). lia.
Qed.

Lemma sub_length {A} (l l' : list A) : Sub l l' -> (length l <= length l')%nat.
Proof. induction 1; simpl; lia. Qed.

Lemma counts_admitted c u r taken way o n :
  Sub taken way -> within_limits c ((u, r) :: way) -> is_history (u :: map fst way) -> In (o, n) (counts r) ->
  used o taken < n.
Proof.
  intros S [_ A] H X%in_counts%A. unfold admits, meter_of, used in *. cbn [limit_of gauge_of owner] in X.
  rewrite spent_counted in X; [|lia | apply (history_drawn _ _ _ H)].
  pose proof (sub_length _ _ (drawn_mono (o, Uses 0) _ _ S)). lia.
Qed.

(** * Invariants *)

(** What the counts of one licence show. *)
Definition state := list (Z * Z).

Fixpoint shown (s : state) (o : Z) : Z :=
  match s with [] => 0 | (o', n) :: s => if o =? o' then n else shown s o end.

Definition no_more (s s' : state) : bool := forallb (fun e => shown s (fst e) <=? shown s' (fst e)) (s ++ s').

Lemma shown_listed s o : shown s o = 0 \/ exists e, In e s /\ fst e = o.
Proof.
  induction s as [|[o' n] s IH]; simpl; auto. destruct (Z.eqb_spec o o'); [right; exists (o', n); auto | firstorder].
Qed.

Lemma no_more_spec s s' o : no_more s s' = true -> shown s o <= shown s' o.
Proof.
  unfold no_more. intros H. props.
  destruct (shown_listed s o) as [|(e & E & <-)]; [destruct (shown_listed s' o) as [|(e & E & <-)]|];
    try lia; apply Z.leb_le, H, in_or_app; auto.
Qed.

Definition can_pay (s : state) (r : rule) : bool := forallb (fun e => shown s (fst e) <? snd e) (counts r).
Definition after (s : state) (r : rule) : state := map (fun e => (fst e, shown s (fst e) + 1)) (counts r) ++ s.

Lemma shown_after s r o :
  shown (after s r) o = shown s o + if existsb (fun e => o =? fst e) (counts r) then 1 else 0.
Proof.
  unfold after. induction (counts r) as [|e l IH]; simpl; [lia|]. destruct (Z.eqb_spec o (fst e)); now subst.
Qed.

Lemma counted_is_drawn o r : existsb (fun e => o =? fst e) (counts r) = true -> draws (o, Uses 0) r = true.
Proof. intros ([o' n] & I%in_counts%draws_own & E)%existsb_exists. props. now subst. Qed.

Lemma drawn_is_counted o r :
  has_only_counts r = true -> draws (o, Uses 0) r = true -> existsb (fun e => o =? fst e) (counts r) = true.
Proof.
  unfold has_only_counts. intros Only ([o' l] & X & [= <- _])%draws_spec. props. specialize (Only _ X).
  destruct l; try discriminate. apply existsb_exists. exists (o', n). rewrite in_counts. auto using Z.eqb_refl.
Qed.

(** Each state that the inner counts can reach, with states that the outer ones can then be in. *)
Definition invariant := list (state * list state).

Definition is_invariant (classes : list class) (states : invariant) : bool :=
  forallb (fun k => forallb has_only_counts (snd k)) classes
  && existsb (fun p => no_more (fst p) [] && forallb (no_more []) (snd p)) states
  && forallb (fun p =>
       match snd p with [] => false | _ => true end &&
       forallb (fun k =>
         negb (can_pay (fst p) (fst k)) ||
         existsb (fun next =>
           no_more (fst next) (after (fst p) (fst k)) &&
           forallb (fun s' => existsb (fun s => existsb (fun r => can_pay s r
             && no_more (after s r) s') (snd k)) (snd p))
             (snd next)) states) classes) states.

Theorem invariant_sound ci co classes states : is_invariant classes states = true -> has_room ci co classes.
Proof.
  intros [[Only Start]%andb_true_iff Closed]%andb_true_iff demands whole S W H C.
  rewrite forallb_forall in Only, Closed.
  enough (exists p, In p states /\ (forall o, shown (fst p) o <= used o (map fst demands)) /\
            forall s, In s (snd p) -> exists way, serves demands way /\ within_limits co way /\ forall o,
              used o way <= shown s o)
    as (p & [Some _]%Closed%andb_true_iff & _ & Ways).
  { destruct (snd p) as [|s]; [discriminate|]. destruct (Ways s) as (way & ? & ? & _); simpl; eauto. }
  revert demands S C. induction whole as [|[u r] whole IH]; intros demands S C.
  - destruct demands; [|inversion S]. apply existsb_exists in Start as (p & P & [Inner Outer]%andb_true_iff).
    exists p. split; auto. split; [intros o; apply (no_more_spec _ _ o Inner)|]. intros s I. exists [].
    rewrite forallb_forall in Outer. repeat split; [constructor|]. intros o. apply (no_more_spec _ _ o (Outer s I)).
  - specialize (IH ltac:(apply W) ltac:(apply H)). inversion S as [|? ? ? S'|? ? ? S' E]; subst; [auto|].
    destruct demands as [|[e options] demands]; [discriminate|]. injection E as E1 E2. simpl in E1. subst.
    destruct (IH demands S' (fun d I => C d (or_intror I))) as (p & P & Inner & Ways).
    specialize (C _ (or_introl eq_refl)). simpl in C.
    apply Closed, andb_true_iff in P as [_ P]. rewrite forallb_forall in P. specialize (P _ C). cbn [fst snd] in P.
    replace (can_pay (fst p) r) with true in P.
    2: { symmetry. apply forallb_forall. intros [o n] I. pose proof (counts_admitted _ _ _ _ _ _ _ S' W H I).
         specialize (Inner o). simpl. lia. }
    apply existsb_exists in P as (next & N & [Less Reached]%andb_true_iff). exists next. split; auto. split.
    + intros o. pose proof (no_more_spec _ _ o Less) as L. rewrite shown_after in L. cbn [map fst]. rewrite used_cons.
      specialize (Inner o). pose proof (counted_is_drawn o r). destruct existsb, draws; intuition lia.
    + rewrite forallb_forall in Reached.
      intros s' (s & (way & Serves & Keeps & Outer)%Ways & (b & B &
        [Pays More]%andb_true_iff)%existsb_exists)%Reached%existsb_exists.
      apply Only in C. rewrite forallb_forall in C. specialize (C b B).
      exists ((u, b) :: way). split; [constructor; auto|]. split.
      * apply counts_admit; auto. intros o n I. unfold can_pay in Pays. rewrite forallb_forall in Pays.
        specialize (Pays _ I). specialize (Outer o). simpl in Pays. lia.
      * intros o. pose proof (no_more_spec _ _ o More) as L. rewrite shown_after in L. rewrite used_cons.
        specialize (Outer o). pose proof (drawn_is_counted o b C). destruct existsb, draws; intuition lia.
Qed.

(** * One pool

    Hall's condition where every class has the same outer rules. Each pays for its load, and the loads add up to no
    less than the inner counts of the cut admit. *)

Definition burden (loads : list (rule * Z)) (o : Z) : Z :=
  sum (fun e => if draws (o, Uses 0) (fst e) then snd e else 0) loads.

Definition are_bearable (loads : list (rule * Z)) : bool :=
  forallb (fun e =>
    (0 <=? snd e) && has_only_counts (fst e)
      && forallb (fun k => burden loads (fst k) <=? snd k) (counts (fst e))) loads.

Lemma one_load_less loads :
  (forall e, In e loads -> 0 <= snd e) -> 0 < sum snd loads ->
  exists r less, In r (map fst loads) /\ map fst less = map fst loads /\ (forall e, In e less -> 0 <= snd e) /\
    sum snd less = sum snd loads - 1 /\
    forall o, burden loads o = burden less o + if draws (o, Uses 0) r then 1 else 0.
Proof.
  unfold burden. induction loads as [|[r n] loads IH]; [easy|]. rewrite sum_cons. cbn [snd]. intros Nonneg Some.
  destruct (Z.ltb_spec 0 n).
  - exists r, ((r, n - 1) :: loads).
    repeat split; [now left | intros e [<-|I]; [simpl; lia | apply Nonneg; now right] | |];
      intros; rewrite !sum_cons; cbn [fst snd]; [|destruct draws]; lia.
  - destruct IH as (b & less & B & Same & N & Total & Each); [intros; apply Nonneg; now right | lia |].
    exists b, ((r, n) :: less).
    repeat split; [now right | simpl; congruence | intros e [<-|I]; [apply Nonneg; now left | auto] | |];
      intros; rewrite !sum_cons, ?Each; cbn [fst snd]; lia.
Qed.

Lemma loads_serve co demands : forall loads,
  (forall e, In e loads -> 0 <= snd e) ->
  (forall r, In r (map fst loads) -> has_only_counts r = true /\ forall o n, In (o,
    n) (counts r) -> burden loads o <= n) ->
  (forall d, In d demands -> incl (map fst loads) (snd d)) -> Z.of_nat (length demands) <= sum snd loads ->
  exists way, serves demands way /\ within_limits co way /\ forall o, used o way <= burden loads o.
Proof.
  induction demands as [|d demands IH]; intros loads Nonneg Bear Options Enough.
  - exists []. repeat split; [constructor|]. intros o. apply sum_nonneg. intros e I%Nonneg. destruct draws; lia.
  - simpl length in Enough. destruct (one_load_less loads Nonneg) as (r & less & R & Same & N & Total & Each); [lia|].
    destruct (IH less N) as (way & Serves & Keeps & Used); rewrite ?Same; [| intros; apply Options; now right | lia |].
    { intros b [Only Fits]%Bear. split; auto. intros o n I%Fits. rewrite Each in I. destruct draws; lia. }
    exists ((fst (fst d), r) :: way). split; [constructor; auto; split; auto; apply Options; simpl; auto|]. split.
    + destruct (Bear r R) as [Only Fits]. apply counts_admit; auto. intros o n I. specialize (Fits o n I).
      apply in_counts, draws_own in I. rewrite Each in Fits. unfold meter_of in I. simpl in I. rewrite I in Fits.
      specialize (Used o). lia.
    + intros o. rewrite used_cons, Each. specialize (Used o). lia.
Qed.

(** For each count of the cut, the loosest limit under which a rule needs it. Nothing is proved of this. *)
Definition loosest (cut : list Z) (from : list rule) : list (Z * Z) :=
  let tighter a b := if (snd a <? snd b) || (snd a =? snd b) && (fst a <? fst b) then a else b in
  let needed r := match filter (fun k => existsb (Z.eqb (fst k)) cut) (counts r) with
                  | [] => [] | k :: others => [fold_right tighter k others] end in
  let all := flat_map needed from in
  map (fun o => (o, fold_right Z.max 0 (map snd (filter (fun k => fst k =? o) all)))) cut.

Definition is_pool (from : list rule) (loads : list (rule * Z)) (cut : list Z) : bool :=
  let pool := loosest cut from in
  are_bearable loads && forallb (fun part => 0 <=? snd part) pool && forallb (draws_from (Uses 0) pool) from
  && (sum snd pool <=? sum snd loads).

Theorem pool_sound ci co classes loads cut :
  is_pool (map fst classes) loads cut = true -> (forall k, In k classes -> incl (map fst loads) (snd k)) ->
  has_room ci co classes.
Proof.
  unfold is_pool, are_bearable. generalize (loosest cut (map fst classes)). intros pool.
  rewrite !andb_true_iff, !forallb_forall. intros [[[Bear Caps] Draws] Enough] Options demands whole S W H C.
  destruct (loads_serve co demands loads) as (way & ? & ? & _); eauto.
  - intros e I%Bear. lia.
  - intros r (e & <- & [[_ Only]%andb_true_iff Fits]%Bear%andb_true_iff)%in_map_iff. split; auto.
    rewrite forallb_forall in Fits. intros o n I%Fits. simpl in I. lia.
  - intros d I%C%Options. exact I.
  - assert (Holds : spent ci (Uses 0) (map fst (map fst demands)) <= sum snd pool).
    { apply (pool_holds ci (Uses 0) pool) with whole; auto; [easy | intros part P%Caps; lia|].
      intros e (d & <- & I%C)%in_map_iff. apply Draws. now apply (in_map fst) in I. }
    rewrite spent_counted, !map_length in Holds; [unfold demand; lia | lia|]. eauto using history_sub, sub_map.
Qed.

(** * Relays

    The outer rules have one span each, and each takes the uses of one stretch of time. *)

Definition leg (c : clock) (r : rule) : Z :=
  match charges r with [{| limit_of := Span d |}] => round_down c (shortest d) + tick c | _ => 0 end.

Fixpoint are_runners (c : clock) (runners : list rule) : bool :=
  match runners with
  | [] => true
  | r :: later =>
      match charges r with
      | [x] => (0 <? leg c r) && forallb (fun other => negb (draws (meter_of x) other)) later
      | _ => false
      end && are_runners c later
  end.

Fixpoint runner_at (c : clock) (runners : list rule) (offset : Z) : option rule :=
  match runners with
  | [] => None
  | r :: later => if offset <? leg c r then Some r else runner_at c later (offset - leg c r)
  end.

Lemma runner_in c runners : forall offset r, runner_at c runners offset = Some r -> In r runners.
Proof. induction runners; simpl; intros offset r; [easy|]. destruct (_ <? _); [intros [= ->]|]; eauto. Qed.

Lemma runner_found c runners : forall offset, 0 <= offset < sum (leg c) runners -> runner_at c runners offset <> None.
Proof.
  induction runners; simpl; intros offset O; [lia|]. destruct (Z.ltb_spec offset (leg c a)); [easy|]. apply IHrunners.
  lia.
Qed.

Lemma same_leg c runners : are_runners c runners = true -> forall a b r r' x,
  0 <= b <= a -> runner_at c runners a = Some r -> runner_at c runners b = Some r' ->
  In x (charges r) -> draws (meter_of x) r' = true -> charges r = [x] /\ a - b < leg c r.
Proof.
  induction runners as [|first later IH]; [easy|]. simpl. intros [First Later]%andb_true_iff a b r r' x B.
  destruct (charges first) as [|y [|]] eqn:E; try discriminate. apply andb_true_iff in First as [_ Apart].
  destruct (Z.ltb_spec a (leg c first)), (Z.ltb_spec b (leg c first)); try lia.
  - intros [= <-] _. rewrite E. intros [<-|[]] _. split; [auto | lia].
  - intros R%runner_in [= <-] X (y' & Y & M)%draws_spec. rewrite E in Y. destruct Y as [<-|[]].
    rewrite forallb_forall in Apart. apply Apart in R. now rewrite M, draws_own in R.
  - intros R R' X D. destruct (IH Later (a - leg c first) (b - leg c first) r r' x); auto; [lia | split; auto; lia].
Qed.

Definition is_relay (ci co : clock) (span : Z) (from runners : list rule) : bool :=
  are_runners co runners &&
  forallb (fun r => some_limit (span, FirstUse) r (fun l =>
    match l with Span d => reach ci co d <? sum (leg co) runners | _ => false end)) from.

Lemma relay_serves co runners origin demands :
  are_runners co runners = true -> is_history (map fst (map fst demands)) ->
  let offset u := round_down co (start u) - origin in
  (forall d : demand, In d demands -> incl runners (snd d) /\ 0 <= offset (fst (fst d)) < sum (leg co) runners) ->
  exists way, serves demands way /\ within_limits co way /\ map fst way = map fst (map fst demands) /\
    forall e, In e way -> 0 <= offset (fst e) /\ runner_at co runners (offset (fst e)) = Some (snd e).
Proof.
  intros Runners H offset. induction demands as [|[[u a] options] demands IH]; intros D.
  { exists []. repeat split; try easy. constructor. }
  destruct IH as (way & Serves & Keeps & Uses & Placed); [apply H | intros; apply D; now right|].
  destruct (D _ (or_introl eq_refl)) as [Options Inside]. cbn [fst snd map] in *.
  pose proof (runner_found co runners _ Inside). destruct (runner_at co runners (offset u)) as [r|] eqn:R; [|easy].
  exists ((u, r) :: way). split; [constructor; eauto using runner_in|]. split; [|split].
  - split; auto. intros x X.
    assert (Near : forall f,
      In f (u :: drawn (meter_of x) way) -> charges r = [x] /\ 0 <= offset u - offset f < leg co r).
    { intros f [<-|([f' r'] & <- & [I Draws]%filter_In)%in_map_iff].
      - destruct (same_leg co runners Runners (offset u) (offset u) r r x); auto using draws_own;
          [lia | split; auto; lia].
      - destruct (Placed _ I) as [F R']. apply (in_map fst) in I. rewrite Uses in I. apply H, (round_down_mono co) in I.
        cbn [fst snd] in *. assert (offset f' <= offset u) by (unfold offset; lia).
        destruct (same_leg co runners Runners (offset u) (offset f') r r' x); auto. split; auto. lia. }
    destruct (Near u (or_introl eq_refl)) as [E Leg]. unfold leg in Near, Leg. rewrite E in Near, Leg.
    destruct x as [o [| |d|]]; try lia. apply close_enough. intros f [_ F]%Near. unfold offset in F. clear - F.
    destruct co; clocks.
  - simpl. congruence.
  - intros e [<-|I]; [split; [apply Inside | exact R] | auto].
Qed.

Theorem relay_sound ci co span classes runners :
  is_relay ci co span (map fst classes) runners = true -> (forall k, In k classes -> incl runners (snd k)) ->
  has_room ci co classes.
Proof.
  intros [Runners Short]%andb_true_iff Options demands whole S W H C. rewrite forallb_forall in Short.
  assert (Spans : forall e, In e (map fst demands) -> In (snd e) (map fst classes)).
  { intros e (d & <- & I%C)%in_map_iff. now apply (in_map fst) in I. }
  assert (Order : is_history (map fst (map fst demands))) by eauto using history_sub, sub_map.
  assert (Near : forall u f,
    In u (map fst (map fst demands)) -> In f (map fst (map fst demands)) -> start f <= start u ->
            round_down co (start u) - round_down co (start f) < sum (leg co) runners).
  { clear C Order.
    induction S as [|[v r] taken whole S IH|[v r] taken whole S IH]; [easy | apply IH; auto; (apply W || apply H)|].
    specialize (IH ltac:(apply W) ltac:(apply H) (fun e I => Spans e (or_intror I))).
    assert (Latest : forall f,
      In f (v :: map fst taken) -> round_down co (start v) - round_down co (start f) < sum (leg co) runners).
    { destruct (some_limit_spec _ _ _ (Short _ (Spans _ (or_introl eq_refl)))) as (x & X & M & Reach).
      apply W in X. rewrite M in X. destruct (limit_of x); try discriminate. intros f F.
      apply (sub_in _ (v :: drawn (span, FirstUse) whole)) in F.
      - pose proof (within_reach ci co _ _ _ _ X (history_drawn _ _ _ H) F). lia.
      - apply sub_take, sub_map, sub_into; auto. intros e I. eapply some_limit_draws, Short, Spans. now right. }
    intros u f [<-|U] F Before; [now apply Latest|]. specialize (Latest f F).
    apply (sub_in _ _ _ (sub_map fst _ _ S)), H, (round_down_mono co) in U. cbn [fst] in U. lia. }
  destruct (map fst (map fst demands)) as [|latest earlier] eqn:E.
  { destruct demands; [|discriminate]. exists []. repeat split. constructor. }
  destruct (relay_serves co runners (round_down co (start (last earlier latest))) demands) as (way & ? & ? & _); eauto.
  { unfold demand in *. now rewrite E. }
  intros d I. split; [now apply C, Options in I|]. apply (in_map fst), (in_map fst) in I. unfold demand in *.
  rewrite E in I.
  pose proof (history_first _ _ _ Order I) as First. pose proof (round_down_mono co _ _ First).
  specialize (Near _ _ I (last_in _ _) First). lia.
Qed.
