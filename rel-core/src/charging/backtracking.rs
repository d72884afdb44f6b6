//! Tries every way of charging some demands, and remembers the states that led nowhere.

use std::collections::BTreeMap;

use rustc_hash::{FxHashMap, FxHashSet};

use super::readings::{Readings, is_free, pay, shown};
use super::way::{Account, Demand, Way};
use crate::meter::Reading;
use crate::steps::{OutOfSteps, Steps};

/// So many uses of the demand at one position go the way at another.
pub(super) struct Payment {
    pub demand: usize,
    pub way: usize,
    pub times: u64,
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
    /// The way and the amount now being tried.
    taken: (usize, u64),
    undo: Vec<(Account, Reading)>,
}

pub(super) struct Backtracking<'a> {
    demands: &'a [Demand],
    readings: Readings,
    last_needed: BTreeMap<Account, usize>,
    dead_ends: FxHashSet<(usize, Vec<Reading>)>,
}

impl<'a> Backtracking<'a> {
    pub(super) fn new(opening: &Readings, demands: &'a [Demand]) -> Self {
        let needs = |(index, demand): (usize, &'a Demand)| {
            demand.ways.iter().flat_map(Way::accounts).map(move |account| (account, index))
        };
        let mut last_needed = BTreeMap::new();
        last_needed.extend(demands.iter().enumerate().flat_map(needs));
        Self { demands, readings: opening.clone(), last_needed, dead_ends: FxHashSet::default() }
    }

    pub(super) fn run(mut self, steps: &mut Steps) -> Result<Option<Vec<Payment>>, OutOfSteps> {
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
            choice.taken = (choice.open[position], amount);
            let way = &demand.ways[choice.taken.0];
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
                let payment = |choice: &Choice| Payment {
                    demand: choice.demand,
                    way: choice.taken.0,
                    times: choice.taken.1,
                };
                return Ok(Some(stack.iter().map(payment).collect()));
            } else if self.last_may_fit() && !self.dead_ends.contains(&self.state(choice.demand + 1)) {
                let next = self.first_choice(choice.demand + 1);
                stack.push(next);
            }
        }
        Ok(None)
    }

    /// The last demand is the one that did not fit, so looking ahead to it ends most branches at once.
    fn last_may_fit(&self) -> bool {
        self.demands.last().is_none_or(|last| {
            let rooms = last.ways.iter().map(|way| way.room(shown(&self.readings), last.at, last.lasts));
            rooms.fold(0, u64::saturating_add) >= last.times
        })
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
        let free = open.iter().position(|&way| is_free(&self.readings, demand, &demand.ways[way]));
        let untried = match free.filter(|_| !demand.may_gain_by_paying()) {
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
                    let least = if room == u64::MAX && !demand.may_gain_by_paying() { most } else { least };
                    (least <= most).then_some((position, least, most))
                });
                options.collect()
            }
        };
        Choice { demand: index, unpaid, open, untried, taken: (0, 0), undo: Vec::new() }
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
