//! Routes each inner rule to an outer one that plainly says the same, which is all that most translations need.

use std::hash::BuildHasher;

use rustc_hash::{FxBuildHasher, FxHashMap};

use super::bound::{Bound, Followers};
use super::proof::Proof;
use super::table::{Entry, Pair};
use crate::meter::Meter;
use crate::steps::Steps;
use crate::usage::{Licence, Rule};

/// In a slot with no more outer rules than this, trying each is quicker than hashing them.
const FEW: usize = 4;

/// The proof so far, and the inner rules that found no twin.
pub(super) fn route(pair: Pair, steps: &mut Steps) -> (Proof, Vec<usize>) {
    let (mut proof, mut unmatched) = (Proof::default(), Vec::new());
    for sides in pair.slots() {
        let mut lookalikes = by_likeness(sides.outer, pair.outer);
        // Translations keep the order of rules, so the search goes on after the last twin.
        let mut next = 0;
        for entry in sides.inner {
            let from = &pair.inner.rules[entry.rule];
            let likely = lookalikes.as_mut().and_then(|it| it.get_mut(&likeness(entry, pair.inner))?.pop());
            // Holding two guards against each other takes up to the product of their sizes.
            let cost = 1 + entry.guard.size().min(64).pow(2) / 32;
            let positions = likely.into_iter().chain(next..sides.outer.len()).chain(0..next);
            let twin = positions.take_while(|_| steps.spend(cost).is_ok()).find(|&position| {
                let other = &sides.outer[position];
                entry.plainly_implies(other)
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

/// The positions of the entries of each [`likeness`], the last first, if there are more than a few.
fn by_likeness(entries: &[Entry], licence: &Licence) -> Option<FxHashMap<u64, Vec<usize>>> {
    (entries.len() > FEW).then(|| {
        let mut positions = FxHashMap::<_, Vec<_>>::default();
        for (position, entry) in entries.iter().enumerate().rev() {
            positions.entry(likeness(entry, licence)).or_default().push(position);
        }
        positions
    })
}

/// A hash of the literals and limits of a rule, in whatever order they stand.
fn likeness(entry: &Entry, licence: &Licence) -> u64 {
    // These hashes are close to linear, so their plain sums would agree for many windows.
    let scramble = |hash: u64| hash.wrapping_mul(hash >> 32 | 1);
    let limits = licence.rules[entry.rule].charges.iter().map(|charge| FxBuildHasher.hash_one(charge.limit));
    let mut sum = limits.map(scramble).fold(0, u64::wrapping_add);
    entry
        .guard
        .each_literal(&mut |literal| sum = sum.wrapping_add(scramble(FxBuildHasher.hash_one(literal))));
    sum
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
        bound_of(charge.meter()).is_some_and(|bound| bound.keeps(charge.limit, from, to, pair.direction()))
    });
    if kept {
        proof.bounds.extend(new);
    }
    kept
}
