//! Splits an inclusion into parts that can be settled one by one.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::classes::{Class, Classes};
use super::proof::Proof;
use super::table::{Pair, Sides};

/// Splits the slots into parts that share no rule and no meter. Returns those with an unmatched rule, and takes
/// them out of the proof, since the first matching may have been the wrong one.
pub(super) fn doubtful<'a>(pair: Pair<'a>, unmatched: &[usize], proof: &mut Proof) -> Vec<Vec<Sides<'a>>> {
    if unmatched.is_empty() {
        return Vec::new();
    }
    let offset = pair.inner.rules.len();
    let mut links = Links::by_meters(pair);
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

/// Splits the classes of a part further, since rules of one slot that never apply together need not be joined.
pub(super) fn apart<'a>(classes: Classes<'a>, pair: Pair, links: &mut Links) -> Vec<Classes<'a>> {
    if !classes.complete {
        return vec![classes];
    }
    for class in &classes.all {
        class.options.iter().for_each(|option| links.join(class.rule, option + pair.inner.rules.len()));
    }
    let mut groups = BTreeMap::<usize, Vec<Class>>::new();
    for class in classes.all {
        groups.entry(links.root(class.rule)).or_default().push(class);
    }
    groups.into_values().map(|all| Classes { all, complete: true }).collect()
}

/// Disjoint sets of rules. The outer rules are numbered after the inner ones.
pub(super) struct Links(Vec<usize>);

impl Links {
    /// Joins the rules that share a meter.
    pub(super) fn by_meters(pair: Pair) -> Self {
        let offset = pair.inner.rules.len();
        let mut links = Self((0..offset + pair.outer.rules.len()).collect());
        for (licence, offset) in [(pair.inner, 0), (pair.outer, offset)] {
            let mut first_to_draw = FxHashMap::default();
            for (index, rule) in licence.rules.iter().enumerate() {
                for charge in &rule.charges {
                    links
                        .join(*first_to_draw.entry(charge.meter()).or_insert(index + offset), index + offset);
                }
            }
        }
        links
    }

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
