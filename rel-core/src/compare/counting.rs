//! Decides inclusion where only counts are involved, so that "2 plays" and "3 plays" are "5 plays".
//!
//! By Rado's form of Hall's theorem, nested counts can pay for a set of uses exactly when every set of outer
//! rules can pay for the uses that have no others to turn to.

use std::collections::VecDeque;

use rustc_hash::FxHashMap;

use super::classes::{Class, Classes};
use super::exhaustion;
use super::proof::{Argument, Proof, Room, Tally, Unions, is_within, sorted, union};
use super::table::Pair;
use super::verdict::Inclusion;
use crate::charging::Flow;
use crate::history::{History, Use};
use crate::meter::{Limit, Meter};
use crate::steps::Steps;

const UNDECIDED: Inclusion =
    Inclusion::Unknown("the meters match in no way that can be proved, and no witness was found");

/// Adds a tally to the proof, or finds more uses than the outer counts can pay for.
pub(super) fn settle(classes: &Classes, pair: Pair, proof: &mut Proof, steps: &mut Steps) -> Inclusion {
    let metered = classes.metered(pair);
    let mut charges =
        metered.iter().flat_map(|class| &class.options).flat_map(|&option| &pair.outer.rules[option].charges);
    if !charges.all(|charge| matches!(charge.limit, Limit::Count(_))) {
        return UNDECIDED;
    }
    let stands = |finding: &Result<Tally, History>| {
        finding.as_ref().err().is_none_or(|history| pair.is_witness(history))
    };
    let finding = by_hall(&metered, pair, steps)
        .filter(stands)
        .or_else(|| exhaustion::explore(&metered, pair, steps).ok().filter(stands));
    match finding {
        None => UNDECIDED,
        Some(Err(witness)) => Inclusion::Refuted(witness),
        Some(Ok(tally)) => {
            proof.tallies.push(tally);
            proof.routes.extend(classes.free_routes(pair));
            Inclusion::Proved
        }
    }
}

/// A tally, or uses that may be a witness. `None` if the outer counts are not nested, or one has two limits.
fn by_hall(classes: &[&Class], pair: Pair, steps: &mut Steps) -> Option<Result<Tally, History>> {
    let mut outer_counts = FxHashMap::default();
    let mut counts =
        classes.iter().flat_map(|class| &class.options).flat_map(|&option| pair.outer.rules[option].counts());
    counts.all(|(count, meter)| *outer_counts.entry(meter).or_insert(count) == count).then_some(())?;

    let mut unions = Unions::default();
    let generators = sorted(classes.iter().map(|class| class.options.as_slice()));
    // Breadth first, so that a witness comes from as few rules as can show it.
    let mut open: VecDeque<Vec<usize>> = generators.iter().map(|rules| rules.to_vec()).collect();
    while let Some(rules) = open.pop_front() {
        if unions.contains_key(&rules) {
            continue;
        }
        steps.spend(500 + (classes.len() + rules.len()) * (20 + rules.len())).ok()?;
        let confined: Vec<&Class> =
            classes.iter().copied().filter(|class| is_within(&class.options, &rules)).collect();
        let ways = rules.iter().map(|&rule| pair.outer.rules[rule].meters()).collect();
        let loads = Flow::maximum(&[(None, ways)], |meter| outer_counts[&meter])?.shares.concat();
        let demanded = most_demanded(&confined, pair)?;
        let wanted = demanded.shares.concat();
        let total = |shares: &[u64]| shares.iter().copied().map(u128::from).sum::<u128>();
        if total(&wanted) > total(&loads)
            || confined.iter().any(|class| pair.inner.rules[class.rule].counts().next().is_none())
        {
            return Some(Err(overdraft(&confined, &wanted, total(&loads) + 1)));
        }
        open.extend(generators.iter().map(|more| union(&rules, more)));
        unions.insert(rules, Room { cut: demanded.cut, loads });
    }
    Some(Ok(Tally::of(classes, Argument::Hall(unions))))
}

/// The most uses of these classes that the inner counts admit, or a bound on it if they are not nested.
fn most_demanded(classes: &[&Class], pair: Pair) -> Option<Flow<Meter>> {
    let mut loosest: FxHashMap<Meter, u64> = FxHashMap::default();
    let mut ways = Vec::new();
    for class in classes {
        let mut tightest = sorted(pair.inner.rules[class.rule].counts().map(|(count, meter)| (meter, count)));
        tightest.dedup_by_key(|(meter, _)| *meter);
        for &(meter, count) in &tightest {
            loosest.entry(meter).and_modify(|most| *most = count.max(*most)).or_insert(count);
        }
        ways.push(tightest.into_iter().map(|(meter, _)| meter).collect());
    }
    Flow::relaxed(&mut [(None, ways)], |meter| loosest[&meter])
}

/// A history of `total` uses, with no more from a class than its share.
fn overdraft(classes: &[&Class], shares: &[u64], mut total: u128) -> History {
    let uses = classes.iter().zip(shares).filter_map(|(class, &share)| {
        let times = share.min(u64::try_from(total).unwrap_or(u64::MAX));
        total -= u128::from(times);
        class.places.first().filter(|_| times > 0).map(|place| Use { times, ..place.used.clone() })
    });
    uses.collect()
}
