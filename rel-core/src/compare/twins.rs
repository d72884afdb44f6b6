//! Routes each inner rule to an outer one that plainly says the same, which is all that most translations need.

use super::bound::{Bound, Followers};
use super::proof::Proof;
use super::table::Pair;
use crate::Meter;
use crate::steps::Steps;
use crate::usage::Rule;

/// The proof so far, and the inner rules that found no twin.
pub(super) fn route(pair: Pair, steps: &mut Steps) -> (Proof, Vec<usize>) {
    let (mut proof, mut unmatched) = (Proof::default(), Vec::new());
    for sides in pair.slots() {
        // Translations keep the order of rules, so the search starts after the last twin.
        let mut next = 0;
        for entry in sides.inner {
            let from = &pair.inner.rules[entry.rule];
            // Holding two guards against each other takes up to the product of their sizes.
            let cost = 1 + entry.guard.size().min(64).pow(2) / 32;
            let mut positions =
                (next..sides.outer.len()).chain(0..next).take_while(|_| steps.spend(cost).is_ok());
            let twin = positions.find(|&position| {
                let other = &sides.outer[position];
                entry.guard.plainly_implies(&other.guard)
                    && bind_alike(from, &pair.outer.rules[other.rule], pair, &mut proof)
            });
            match twin {
                Some(position) => {
                    proof.routes.push((entry.rule, sides.outer[position].rule));
                    next = position + 1;
                }
                None => unmatched.push(entry.rule),
            }
        }
    }
    proof.routes.dedup();
    let followers = Followers::of(&proof.bounds);
    let strays = proof
        .routes
        .iter()
        .filter(|&&(from, to)| !followers.keep_step(&pair.inner.rules[from], &pair.outer.rules[to].charges));
    unmatched.extend(strays.map(|route| route.0));
    (proof, unmatched)
}

/// Bounds each meter of `to` by a meter of `from` with the same limit, unless it has a bound that does as well.
fn bind_alike(from: &Rule, to: &Rule, pair: Pair, proof: &mut Proof) -> bool {
    let mut new = smallvec::SmallVec::<[(Meter, Bound); 4]>::new();
    for (position, charge) in to.charges.iter().enumerate() {
        if !proof.bounds.contains_key(&charge.meter())
            && new.iter().all(|(meter, _)| *meter != charge.meter())
        {
            let earlier = to.charges[..position].iter().filter(|other| other.limit == charge.limit).count();
            let alike = from.charges.iter().filter(|other| other.limit == charge.limit);
            let Some(twin) = alike.take(earlier + 1).last() else { return false };
            let bound = if charge.limit.spans_months() { Bound::InStep } else { Bound::Meter };
            new.push((charge.meter(), bound(twin.meter())));
        }
    }
    let bound_of = |meter| {
        proof.bounds.get(&meter).or_else(|| Some(&new.iter().find(|(bounded, _)| *bounded == meter)?.1))
    };
    let kept = to.charges.iter().all(|charge| {
        bound_of(charge.meter()).is_some_and(|bound| bound.keeps(charge.limit, from, to, pair))
    });
    if kept {
        proof.bounds.extend(new);
    }
    kept
}
