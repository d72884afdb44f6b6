//! Charges uses as they come, and charges past uses anew when that makes room for the next.

use rustc_hash::{FxHashMap, FxHashSet};

use super::group::Group;
use super::matching::Matching;
use super::readings::{Readings, is_free, pay, shown};
use super::search::{self, Assignment};
use super::way::{Account, Demand, Way};
use crate::limits;
use crate::meter::Reading;
use crate::steps::{OutOfSteps, Steps};
use crate::time::Nanos;

/// The answer to a [`Demand`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Admission {
    /// How many of its uses were charged.
    pub admitted: u64,
    /// The position of the way that paid for the last of them.
    pub way: Option<usize>,
    /// False if the search gave up, so that more might have been admitted.
    pub certain: bool,
}

/// The uses charged so far, and one way of charging them.
#[derive(Clone, Debug)]
pub struct Ledger {
    readings: Readings,
    groups: Vec<Group>,
    group_of: FxHashMap<Account, usize>,
    /// How the uses of plain groups are charged.
    matching: Matching,
    /// Meters only fill, so what was refused once stays refused.
    refused: FxHashSet<(Vec<Way>, Nanos)>,
    steps: Steps,
    /// How many more ways the groups may keep.
    room: Steps,
}

impl Default for Ledger {
    fn default() -> Self {
        Self::opening([])
    }
}

impl Ledger {
    /// A ledger whose meters start from readings that are fixed for good.
    pub fn opening(readings: impl IntoIterator<Item = (Account, Reading)>) -> Self {
        Self {
            readings: readings.into_iter().collect(),
            groups: Vec::new(),
            group_of: FxHashMap::default(),
            matching: Matching::default(),
            refused: FxHashSet::default(),
            steps: Steps(limits::CHARGING_STEPS),
            room: Steps(limits::KEPT_WAYS),
        }
    }

    /// Takes over a meter that no use was offered to, at a reading that is fixed for good.
    #[doc(hidden)]
    pub fn adopt(&mut self, account: Account, reading: Reading) {
        self.readings.entry(account).or_insert(reading);
    }

    /// Sets the allowance of search steps.
    pub(crate) fn with_steps(self, steps: u64) -> Self {
        Self { steps: Steps(steps), ..self }
    }

    /// What a meter shows under the present way of charging.
    pub fn reading(&self, account: Account) -> Reading {
        shown(&self.readings)(account)
    }

    /// Charges as many of the uses as any way of charging the whole past allows. Demands come in time order.
    pub fn offer(&mut self, mut demand: Demand) -> Admission {
        let free = demand
            .ways
            .iter()
            .position(|way| way.charges().is_empty())
            .filter(|_| !demand.may_gain_by_paying());
        if free.is_some() || demand.ways.is_empty() || demand.times == 0 {
            return Admission { admitted: free.map_or(0, |_| demand.times), way: free, certain: true };
        }
        self.steps.0 = self.steps.0.saturating_add(limits::STEPS_PER_USE);
        let mut admission = Admission { admitted: 0, way: None, certain: true };
        if self.is_alone(&demand) {
            self.charge_greedily(&demand, false, &mut admission);
            return admission;
        }
        let group = self.join(&demand);
        let is_plain = self.groups[group].is_plain_with(&demand);
        self.charge_greedily(&demand, is_plain, &mut admission);
        if is_plain {
            self.charge_along_chains(&demand, &mut admission);
        } else if admission.admitted < demand.times
            && !self.refused.contains(&(demand.ways.clone(), demand.lasts))
        {
            admission.certain = self.charge_anew(group, &demand, &mut admission).is_ok();
            if admission.certain && admission.admitted < demand.times {
                self.refused.insert((demand.ways.clone(), demand.lasts));
            }
        }
        if admission.admitted > 0 {
            demand.times = admission.admitted;
            self.groups[group].record(demand, &mut self.room);
        }
        admission
    }

    /// Enters some uses of a demand as the caller has chosen to pay for them: so many on each of these ways,
    /// which must be the demand's and have the room.
    pub fn enter(&mut self, demand: &Demand, shares: &[(&Way, u64)]) {
        let is_metered = shares.iter().any(|(way, _)| !way.charges().is_empty());
        let times = shares.iter().map(|(_, times)| times).sum();
        if times > 0 && (is_metered || demand.may_gain_by_paying()) && !self.is_alone(demand) {
            self.steps.0 = self.steps.0.saturating_add(limits::STEPS_PER_USE);
            let group = self.join(demand);
            self.groups[group].record(Demand { times, ..demand.clone() }, &mut self.room);
            if self.groups[group].is_plain() {
                self.matching.note(demand, shares);
            }
        }
        shares.iter().for_each(|&(way, times)| pay(&mut self.readings, demand, way, times));
    }

    /// Whether some way of charging the past leaves room for one use of the demand; `None` if `steps` run out.
    /// Charges nothing.
    pub fn admits(&mut self, demand: &Demand, steps: &mut u64) -> Option<bool> {
        let has_room =
            demand.ways.iter().any(|way| way.room(shown(&self.readings), demand.at, demand.lasts) > 0);
        if has_room || demand.ways.is_empty() || self.is_alone(demand) {
            return Some(has_room);
        }
        let group = self.join(demand);
        if self.groups[group].is_plain_with(demand) {
            return Some(self.matching.chain(&self.readings, demand).is_some());
        }
        let question = (demand.ways.clone(), demand.lasts);
        if self.refused.contains(&question) {
            return Some(false);
        }
        let (opening, demands) = self.groups[group].past().ok()?;
        demands.push(Demand { times: 1, ..demand.clone() });
        let mut allowance = Steps(*steps);
        let found = search::assign(opening, demands, &mut allowance);
        *steps = allowance.0;
        demands.pop();
        let admitted = found.ok()?.is_some();
        self.refused.extend((!admitted).then_some(question));
        Some(admitted)
    }

    /// The meters that may move if the demand is offered. Some may come twice.
    pub fn linked(&self, demand: &Demand) -> Vec<Account> {
        let accounts = || demand.ways.iter().flat_map(Way::accounts);
        let groups: FxHashSet<_> = accounts().filter_map(|account| self.group_of.get(&account)).collect();
        let others = groups.into_iter().flat_map(|&group| self.groups[group].opening.keys().copied());
        accounts().chain(others).collect()
    }

    /// A copy of as much as bears on the demand, to which it can be offered on trial.
    pub fn concerning(&self, demand: &Demand) -> Self {
        let mut part = Self::opening(self.linked(demand).into_iter().map(|it| (it, self.reading(it))));
        for account in demand.ways.iter().flat_map(Way::accounts) {
            if let Some(&group) = self.group_of.get(&account)
                && !part.group_of.contains_key(&account)
            {
                part.group_of.extend(self.groups[group].opening.keys().map(|&it| (it, part.groups.len())));
                part.groups.push(self.groups[group].clone());
                for past in &self.groups[group].demands {
                    part.matching.copy_class(&self.matching, past);
                }
            }
        }
        part.with_steps(self.steps.0)
    }

    /// Whether the demand has no choice, and no past use on its meters had one.
    #[doc(hidden)]
    pub fn is_alone(&self, demand: &Demand) -> bool {
        matches!(&demand.ways[..], [way] if way.accounts().all(|account| !self.group_of.contains_key(&account)))
    }

    /// Adds to `admission` what the ways have room for as the meters stand.
    fn charge_greedily(&mut self, demand: &Demand, is_matched: bool, admission: &mut Admission) {
        let free = demand.ways.iter().position(|way| is_free(&self.readings, demand, way));
        let mut shares = Vec::new();
        for index in free.into_iter().chain(0..demand.ways.len()) {
            let way = &demand.ways[index];
            let share = way
                .room(shown(&self.readings), demand.at, demand.lasts)
                .min(demand.times - admission.admitted);
            if share > 0 {
                pay(&mut self.readings, demand, way, share);
                admission.admitted += share;
                admission.way = Some(index);
                shares.extend(is_matched.then_some((way, share)));
            }
        }
        if !shares.is_empty() {
            self.matching.note(demand, &shares);
        }
    }

    fn charge_along_chains(&mut self, demand: &Demand, admission: &mut Admission) {
        while admission.admitted < demand.times
            && let Some(chain) = self.matching.chain(&self.readings, demand)
        {
            self.matching.shift(&mut self.readings, &chain, demand, demand.times - admission.admitted);
            self.charge_greedily(demand, true, admission);
        }
    }

    /// Raises `admission` to the most that fits: one more is tried first, then all, then halves.
    fn charge_anew(
        &mut self,
        group: usize,
        demand: &Demand,
        admission: &mut Admission,
    ) -> Result<(), OutOfSteps> {
        let (opening, demands) = self.groups[group].past()?;
        let (mut most, mut times) = (demand.times, admission.admitted + 1);
        while admission.admitted < most {
            demands.push(Demand { times, ..demand.clone() });
            let found = search::assign(opening, demands, &mut self.steps);
            demands.pop();
            match found? {
                Some(Assignment { readings, last_way, .. }) => {
                    self.readings.extend(readings);
                    (admission.admitted, admission.way) = (times, Some(last_way));
                }
                None => most = times - 1,
            }
            times = if most == demand.times { most } else { most - (most - admission.admitted) / 2 };
        }
        Ok(())
    }

    /// Makes one group of all the meters that the demand could draw on.
    fn join(&mut self, demand: &Demand) -> usize {
        let accounts = || demand.ways.iter().flat_map(Way::accounts);
        let known = accounts().filter_map(|account| self.group_of.get(&account).copied());
        let largest =
            known.max_by_key(|&group| self.groups[group].demands.len() + self.groups[group].opening.len());
        let target = largest.unwrap_or_else(|| {
            self.groups.push(Group::default());
            self.groups.len() - 1
        });
        for account in accounts() {
            match self.group_of.insert(account, target) {
                None => _ = self.groups[target].opening.insert(account, shown(&self.readings)(account)),
                Some(group) if group != target => {
                    let merged = std::mem::take(&mut self.groups[group]);
                    self.group_of.extend(merged.opening.keys().map(|&account| (account, target)));
                    self.groups[target].absorb(merged);
                }
                Some(_) => {}
            }
        }
        target
    }
}
