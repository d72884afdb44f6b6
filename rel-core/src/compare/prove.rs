//! Looks for a proof of one inclusion or for a witness against it, from the cheapest means to the dearest.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::classes::Classes;
use super::proof::{Proof, sorted};
use super::table::{Pair, Sides};
use super::{Inclusion, check, counting, matching, twins, witness};
use crate::limits;
use crate::steps::Steps;

pub(super) fn inclusion(pair: Pair) -> Inclusion {
    let (mut proof, unmatched) = twins::route(pair, &mut Steps(limits::PROOF_STEPS));
    let mut steps = Steps(limits::PROOF_STEPS);
    let (mut open, mut unknown) = (Vec::new(), None);
    let twins = if unmatched.is_empty() { Vec::new() } else { sorted(proof.routes.iter().copied()) };
    for part in doubtful_parts(pair, &unmatched, &mut proof) {
        let classes = Classes::of(&part, pair, &mut steps);
        match settle(&classes, &twins, pair, &mut proof, &mut steps) {
            Inclusion::Proved => {}
            Inclusion::Unknown(reason) => {
                unknown = Some(reason);
                open.push(classes);
            }
            refuted => return refuted,
        }
    }
    match unknown {
        Some(reason) => witness::search(&open, pair).map_or(Inclusion::Unknown(reason), Inclusion::Refuted),
        None if check::accepts(&proof, pair) => Inclusion::Proved,
        None => Inclusion::Unknown("the checker could not confirm the proof that was found"),
    }
}

/// Adds to the proof for one part, or refutes it by a witness that needs no search.
fn settle(
    classes: &Classes,
    twins: &[(usize, usize)],
    pair: Pair,
    proof: &mut Proof,
    steps: &mut Steps,
) -> Inclusion {
    if let Some(history) = witness::uncovered(classes, pair) {
        return Inclusion::Refuted(history);
    }
    if !classes.complete {
        return Inclusion::Unknown("the conditions split into more cases than the limit on proofs allows");
    }
    if classes.all.iter().any(|class| class.options.is_empty()) {
        return Inclusion::Unknown("the conditions differ, but no use was found that tells them apart");
    }
    if matching::route(classes, twins, pair, proof, steps) {
        return Inclusion::Proved;
    }
    counting::settle(classes, pair, proof, steps)
}

/// Splits the slots into parts that share no rule and no meter. Returns those with an unmatched rule, and takes
/// them out of the proof, since the first matching may have been the wrong one.
fn doubtful_parts<'a>(pair: Pair<'a>, unmatched: &[usize], proof: &mut Proof) -> Vec<Vec<Sides<'a>>> {
    if unmatched.is_empty() {
        return Vec::new();
    }
    let offset = pair.inner.rules.len();
    let mut links = Links((0..offset + pair.outer.rules.len()).collect());
    for (licence, offset) in [(pair.inner, 0), (pair.outer, offset)] {
        let mut first_to_draw = FxHashMap::default();
        for (index, rule) in licence.rules.iter().enumerate() {
            for charge in &rule.charges {
                links.join(*first_to_draw.entry(charge.meter()).or_insert(index + offset), index + offset);
            }
        }
    }
    for sides in pair.slots() {
        let rules = sides
            .inner
            .iter()
            .map(|entry| entry.rule)
            .chain(sides.outer.iter().map(|entry| entry.rule + offset));
        rules.for_each(|rule| links.join(sides.inner[0].rule, rule));
    }

    let mut parts: BTreeMap<usize, Vec<Sides>> =
        unmatched.iter().map(|&rule| (links.root(rule), Vec::new())).collect();
    for sides in pair.slots() {
        if let Some(part) = parts.get_mut(&links.root(sides.inner[0].rule)) {
            part.push(sides);
        }
    }
    proof.routes.retain(|route| !parts.contains_key(&links.root(route.0)));
    for (index, rule) in pair.outer.rules.iter().enumerate() {
        if parts.contains_key(&links.root(index + offset)) {
            rule.charges.iter().for_each(|charge| _ = proof.bounds.remove(&charge.meter()));
        }
    }
    parts.into_values().collect()
}

/// Disjoint sets of numbers.
struct Links(Vec<usize>);

impl Links {
    fn root(&mut self, mut member: usize) -> usize {
        while self.0[member] != member {
            self.0[member] = self.0[self.0[member]];
            member = self.0[member];
        }
        member
    }

    fn join(&mut self, first: usize, second: usize) {
        let (first, second) = (self.root(first), self.root(second));
        self.0[first.max(second)] = first.min(second);
    }
}
