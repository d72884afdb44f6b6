//! Finds an assignment of demands to ways: by flow where counts decide, else by backtracking.

use std::collections::BTreeMap;

use rustc_hash::{FxHashMap, FxHashSet};

use super::backtracking::{Backtracking, Payment};
use super::flow::Flow;
use super::readings::{Readings, pay, shown};
use super::way::{Account, Demand, Way};
use crate::meter::{Charge, Gauge, Limit};
use crate::steps::{OutOfSteps, Steps};

/// A way of charging some demands.
pub(super) struct Assignment {
    /// The meters afterwards.
    pub readings: Readings,
    /// The way that paid for the very last use.
    pub last_way: usize,
    /// For each demand, how many of its uses each of its ways pays for.
    pub shares: Vec<Vec<u64>>,
}

pub(super) fn assign(
    opening: &Readings,
    demands: &[Demand],
    steps: &mut Steps,
) -> Result<Option<Assignment>, OutOfSteps> {
    steps.spend(demands.iter().map(|demand| demand.ways.len().div_ceil(2)).sum())?;
    let shares = counts_alone(opening, demands, steps)?;
    let total = |shares: &[u64]| shares.iter().sum::<u64>();
    if demands.iter().zip(&shares).any(|(demand, shares)| total(shares) < demand.times) {
        return Ok(None);
    }
    let in_order = shares.iter().enumerate().flat_map(|(demand, shares)| {
        shares.iter().enumerate().map(move |(way, &times)| Payment { demand, way, times })
    });
    if let Some(assignment) = replay(opening, demands, in_order) {
        return Ok(Some(assignment));
    }
    let payments = Backtracking::new(opening, &without_slack(opening, demands)).run(steps)?;
    Ok(payments.and_then(|payments| replay(opening, demands, payments)))
}

/// The demands without the meters that would have room even if they paid for everything. Those only multiply
/// the states of a search.
fn without_slack(opening: &Readings, demands: &[Demand]) -> Vec<Demand> {
    let each_way = || demands.iter().flat_map(|demand| demand.ways.iter().map(move |way| (demand, way)));
    let mut fullest = opening.clone();
    each_way().for_each(|(demand, way)| pay(&mut fullest, demand, way, demand.times));
    let mut binding = FxHashSet::default();
    for (demand, way) in each_way() {
        let binds = |charge: &&Charge| {
            charge.limit.spans_months()
                || way.room_under(**charge, shown(&fullest), demand.at, demand.lasts) == 0
        };
        binding.extend(way.charges().iter().filter(binds).map(|charge| (way.licence(), charge.meter())));
    }
    let lean = |demand: &Demand| Demand {
        ways: demand.ways.iter().map(|way| way.only(|account| binding.contains(&account))).collect(),
        ..*demand
    };
    demands.iter().map(lean).collect()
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

fn replay(
    opening: &Readings,
    demands: &[Demand],
    payments: impl IntoIterator<Item = Payment>,
) -> Option<Assignment> {
    let shares = demands.iter().map(|demand| vec![0; demand.ways.len()]).collect();
    let mut done = Assignment { readings: opening.clone(), last_way: 0, shares };
    for payment in payments.into_iter().filter(|payment| payment.times > 0) {
        let demand = &demands[payment.demand];
        let way = &demand.ways[payment.way];
        if way.room(shown(&done.readings), demand.at, demand.lasts) < payment.times {
            return None;
        }
        pay(&mut done.readings, demand, way, payment.times);
        done.last_way = payment.way;
        done.shares[payment.demand][payment.way] += payment.times;
    }
    Some(done)
}
