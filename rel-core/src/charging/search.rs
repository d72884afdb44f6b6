//! Finds an assignment of demands to ways: by flow where counts decide, else by backtracking.

use std::collections::BTreeMap;

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Account, Demand, Flow, Way};
use crate::limits::{OutOfSteps, Steps};
use crate::{Gauge, Limit, Reading};

/// What meters show. One that is missing has not moved.
pub(super) type Readings = FxHashMap<Account, Reading>;

/// A way of charging some demands.
pub(super) struct Assignment {
    /// The meters afterwards.
    pub readings: Readings,
    /// The way that paid for the very last use.
    pub last_way: usize,
}

pub(super) fn shown(readings: &Readings) -> impl Fn(Account) -> Reading {
    |account| readings.get(&account).copied().unwrap_or_default()
}

pub(super) fn pay(readings: &mut Readings, demand: &Demand, way: &Way, times: u64) {
    for account in way.accounts() {
        let reading = readings.entry(account).or_default();
        *reading = way.advance(account, *reading, demand.at, demand.lasts, times);
    }
}

/// Whether paying this way moves no meter, as with a span that has already started.
pub(super) fn is_free(readings: &Readings, demand: &Demand, way: &Way) -> bool {
    let shown = shown(readings);
    way.accounts()
        .all(|account| way.advance(account, shown(account), demand.at, demand.lasts, 1) == shown(account))
        && way.room(&shown, demand.at, demand.lasts) > 0
}

pub(super) fn assign(
    opening: &Readings,
    demands: &[Demand],
    steps: &mut Steps,
) -> Result<Option<Assignment>, OutOfSteps> {
    steps.spend(demands.len())?;
    let shares = counts_alone(opening, demands, steps)?;
    let total = |shares: &[u64]| shares.iter().sum::<u64>();
    if demands.iter().zip(&shares).any(|(demand, shares)| total(shares) < demand.times) {
        return Ok(None);
    }
    match replay(opening, demands, &shares) {
        Some(assignment) => Ok(Some(assignment)),
        None => Backtracking::new(opening, demands).run(steps),
    }
}

/// The best sharing if only counts mattered, each at its loosest limit. What fails here fails for good.
fn counts_alone(
    opening: &Readings,
    demands: &[Demand],
    steps: &mut Steps,
) -> Result<Vec<Vec<u64>>, OutOfSteps> {
    let mut capacity: FxHashMap<Account, u64> = FxHashMap::default();
    let mut classes: BTreeMap<Vec<Vec<Account>>, Vec<usize>> = BTreeMap::new();
    for (index, demand) in demands.iter().enumerate() {
        let counts_of = |way: &Way| {
            let mut counts = Vec::new();
            for &charge in way.charges() {
                let room = way.room_under(charge, shown(opening), demand.at, demand.lasts);
                if matches!(charge.limit, Limit::Count(_))
                    || matches!(charge.limit.gauge(), Gauge::Uses(_)) && room < u64::MAX
                {
                    let account = (way.licence(), charge.meter());
                    capacity.entry(account).and_modify(|most| *most = room.max(*most)).or_insert(room);
                    counts.push(account);
                }
            }
            counts.dedup();
            counts
        };
        classes.entry(demand.ways.iter().map(counts_of).collect()).or_default().push(index);
    }
    steps.spend((classes.len() + capacity.len()).pow(2) / 4)?;
    let uses =
        |members: &[usize]| members.iter().fold(0u64, |sum, &index| sum.saturating_add(demands[index].times));
    let mut network: Vec<_> =
        classes.iter().map(|(ways, members)| (Some(uses(members)), ways.clone())).collect();
    let flow = Flow::relaxed(&mut network, |account| capacity[&account]);
    let mut shares = vec![Vec::new(); demands.len()];
    for (members, mut left) in classes.values().zip(flow.ok_or(OutOfSteps)?.shares) {
        // The flow counts in 64 bits, so a class that fills them proves nothing.
        if uses(members) == u64::MAX && members.len() > 1 {
            return Err(OutOfSteps);
        }
        for &index in members {
            let mut wanted = demands[index].times;
            for left in &mut left {
                let share = wanted.min(*left);
                (wanted, *left) = (wanted - share, *left - share);
                shares[index].push(share);
            }
        }
    }
    Ok(shares)
}

fn replay(opening: &Readings, demands: &[Demand], shares: &[Vec<u64>]) -> Option<Assignment> {
    let mut done = Assignment { readings: opening.clone(), last_way: 0 };
    for (demand, shares) in demands.iter().zip(shares) {
        for (index, (way, &share)) in
            demand.ways.iter().zip(shares).enumerate().filter(|(_, (_, share))| **share > 0)
        {
            if way.room(shown(&done.readings), demand.at, demand.lasts) < share {
                return None;
            }
            pay(&mut done.readings, demand, way, share);
            done.last_way = index;
        }
    }
    Some(done)
}

/// Uses alike can always be regrouped so that those of one way stand together, so a choice is a way and an
/// amount, not one use.
struct Choice {
    demand: usize,
    /// The uses of the demand that were unpaid before this choice.
    unpaid: u64,
    /// The ways that this and later choices for the demand may take.
    open: Vec<usize>,
    /// Positions in `open` with the least and the most to put on each, last to try first.
    untried: Vec<(usize, u64, u64)>,
    way: usize,
    undo: Vec<(Account, Reading)>,
}

struct Backtracking<'a> {
    demands: &'a [Demand],
    readings: Readings,
    last_needed: BTreeMap<Account, usize>,
    dead_ends: FxHashSet<(usize, Vec<Reading>)>,
}

impl<'a> Backtracking<'a> {
    fn new(opening: &Readings, demands: &'a [Demand]) -> Self {
        let needs = |(index, demand): (usize, &'a Demand)| {
            demand.ways.iter().flat_map(Way::accounts).map(move |account| (account, index))
        };
        let mut last_needed = BTreeMap::new();
        last_needed.extend(demands.iter().enumerate().flat_map(needs));
        Self { demands, readings: opening.clone(), last_needed, dead_ends: FxHashSet::default() }
    }

    fn run(mut self, steps: &mut Steps) -> Result<Option<Assignment>, OutOfSteps> {
        let mut stack = vec![self.first_choice(0)];
        while let Some(choice) = stack.last_mut() {
            let demand = &self.demands[choice.demand];
            steps.spend(1 + demand.ways.len() + self.last_needed.len() / 4)?;
            self.readings.extend(choice.undo.drain(..));
            let Some((position, least, amount)) = choice.untried.pop() else {
                if choice.unpaid == demand.times {
                    self.dead_ends.insert(self.state(choice.demand));
                }
                stack.pop();
                continue;
            };
            if amount > least {
                choice.untried.push((position, least, amount - 1));
            }
            choice.way = choice.open[position];
            let way = &demand.ways[choice.way];
            choice.undo.extend(way.accounts().map(|account| (account, shown(&self.readings)(account))));
            pay(&mut self.readings, demand, way, amount);

            if amount < choice.unpaid {
                let next = self.choice(
                    choice.demand,
                    choice.unpaid - amount,
                    still_open(demand, &choice.open, position),
                );
                stack.push(next);
            } else if choice.demand + 1 == self.demands.len() {
                return Ok(Some(Assignment { readings: self.readings, last_way: choice.way }));
            } else if !self.dead_ends.contains(&self.state(choice.demand + 1)) {
                let next = self.first_choice(choice.demand + 1);
                stack.push(next);
            }
        }
        Ok(None)
    }

    fn state(&self, demand: usize) -> (usize, Vec<Reading>) {
        let live = self.last_needed.iter().filter(|(_, last)| **last >= demand);
        (demand, live.map(|(account, _)| shown(&self.readings)(*account)).collect())
    }

    fn first_choice(&self, demand: usize) -> Choice {
        self.choice(demand, self.demands[demand].times, (0..self.demands[demand].ways.len()).collect())
    }

    fn choice(&self, index: usize, unpaid: u64, open: Vec<usize>) -> Choice {
        let demand = &self.demands[index];
        let room = |&way: &usize| demand.ways[way].room(shown(&self.readings), demand.at, demand.lasts);
        let rooms: Vec<u64> = open.iter().map(room).collect();
        let untried = match open.iter().position(|&way| is_free(&self.readings, demand, &demand.ways[way])) {
            Some(position) => vec![(position, unpaid, unpaid)],
            None => {
                let ordered = order_matters(demand);
                let mut others: u128 =
                    if ordered { rooms.iter().map(|&room| u128::from(room)).sum() } else { 0 };
                let options = rooms.iter().enumerate().rev().filter_map(|(position, &room)| {
                    let elsewhere = if ordered { others - u128::from(room) } else { others };
                    others += if ordered { 0 } else { u128::from(room) };
                    let (least, most) =
                        (u128::from(unpaid).saturating_sub(elsewhere).max(1) as u64, room.min(unpaid));
                    // A meter that only notes its first use takes the rest at no further cost.
                    let least = if room == u64::MAX { most } else { least };
                    (least <= most).then_some((position, least, most))
                });
                options.collect()
            }
        };
        Choice { demand: index, unpaid, open, untried, way: 0, undo: Vec::new() }
    }
}

/// Ways that put different limits on one meter pay for more if the tighter goes first.
pub(super) fn order_matters(demand: &Demand) -> bool {
    let mut limits = FxHashMap::default();
    demand.ways.len() > 1
        && demand.ways.iter().any(|way| {
            way.charges().iter().any(|charge| {
                *limits.entry((way.licence(), charge.meter())).or_insert(charge.limit) != charge.limit
            })
        })
}

fn still_open(demand: &Demand, open: &[usize], taken: usize) -> Vec<usize> {
    let earlier = if order_matters(demand) { &open[..taken] } else { &[] };
    [earlier, &open[taken + 1..]].concat()
}
