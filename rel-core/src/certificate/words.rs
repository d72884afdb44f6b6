//! One direction of a certificate in plain English.

use std::collections::BTreeMap;

use super::data::finding::Finding;
use super::data::proof::ProofData;
use crate::compare::Direction;
use crate::compare::bound::{Bound, total};
use crate::compare::check::Flaw;
use crate::compare::proof::{Argument, Tally, sorted};
use crate::grouping::grouped;
use crate::history::Use;
use crate::meter::{Gauge, Limit, Meter};
use crate::name::Name;
use crate::time::{Duration, Window};
use crate::usage::Licence;

/// Knows what to call the licences of one direction, and their rules.
#[derive(Clone, Copy)]
pub(super) struct Speaker<'a> {
    pub direction: Direction<'a>,
    /// Which of the two licences is the inner one.
    side: usize,
    labels: &'a [Vec<Name>; 2],
}

const SIDES: [&str; 2] = ["first", "second"];

impl<'a> Speaker<'a> {
    pub(super) fn new(direction: Direction<'a>, side: usize, labels: &'a [Vec<Name>; 2]) -> Self {
        Self { direction, side, labels }
    }

    /// The words for the inner licence and the outer one.
    pub(super) fn sides(self) -> [&'static str; 2] {
        [SIDES[self.side], SIDES[1 - self.side]]
    }

    /// Several rules may come from one clause of the source, so each has its number too.
    fn rules(self, side: usize, rules: &[usize]) -> String {
        let number = |&rule: &usize| match self.labels[side].get(rule).filter(|label| !label.is_empty()) {
            Some(label) => format!("{} ({label})", rule + 1),
            None => (rule + 1).to_string(),
        };
        let noun = if rules.len() == 1 { "rule" } else { "rules" };
        format!("{noun} {} of the {}", listed(rules.iter().map(number)), SIDES[side])
    }

    pub(super) fn inner_rule(self, rule: usize) -> String {
        self.rules(self.side, &[rule])
    }

    fn outer_rules(self, rules: &[usize]) -> String {
        self.rules(1 - self.side, rules)
    }

    pub(super) fn flaw(self, flaw: Flaw) -> String {
        let [_, outer] = self.sides();
        match flaw {
            Flaw::Unbounded((from, to), meter) => format!(
                "no bound keeps {} of the {outer} within its limit when {} covers the uses of {}",
                name(meter),
                self.outer_rules(&[to]),
                self.inner_rule(from),
            ),
            Flaw::OutOfStep(rule) => {
                format!("{} can start a span without the one that is in step with it", self.inner_rule(rule))
            }
            Flaw::PromisedTwice(meter) => format!("{} of the {outer} is promised twice", name(meter)),
            Flaw::NoRoom(tally) => format!("tally {} does not show that the {outer} has room", tally + 1),
        }
    }

    pub(super) fn explain(self, finding: &Finding) -> Vec<String> {
        let [inner, outer] = self.sides();
        let claim = |verb| format!("The {outer} {verb} all that the {inner} does.");
        let (claim, reasons) = match finding {
            Finding::Proof(data) => (claim("allows"), self.proof(data)),
            Finding::Witness(data) => (
                format!("{} Only the {inner} allows this history:", claim("does not allow")),
                data.history().map(|history| history.uses().iter().map(one_use).collect()),
            ),
            Finding::Lacks(key) => {
                (claim("does not allow"), Ok(vec![format!("Only the {outer} has the obligation `{key}`.")]))
            }
            Finding::Unknown(reason) => (
                format!("It is not known whether the {outer} allows all that the {inner} does: {reason}."),
                Ok(Vec::new()),
            ),
        };
        let reasons = reasons.unwrap_or_else(|cause| vec![format!("The certificate is damaged: {cause}.")]);
        std::iter::once(claim).chain(reasons).collect()
    }

    fn proof(self, data: &ProofData) -> Result<Vec<String>, String> {
        let (proof, [inner, outer]) = (data.proof(self.direction)?, self.sides());
        let mut routes: BTreeMap<_, _> = grouped(sorted(proof.routes.iter().copied())).into_iter().collect();
        let tallied = sorted(proof.tallies.iter().flat_map(|tally| &tally.classes).map(|class| class.0));
        let mut lines = Vec::new();
        for rule in 0..self.direction.inner.rules.len() {
            let (from, is_tallied) = (self.inner_rule(rule), tallied.binary_search(&rule).is_ok());
            let uses = if is_tallied { "Some uses" } else { "All uses" };
            lines.extend(match routes.remove(&rule).as_deref() {
                None if is_tallied => None,
                None => Some(format!("No use can be charged to {from}.")),
                Some(to) => Some(format!("{uses} under {from} are covered by {}.", self.outer_rules(to))),
            });
        }
        let limits = [self.direction.inner, self.direction.outer].map(limits);
        let described = |side: usize, meter: Meter| {
            let limits = limits[side].get(&meter).into_iter().flatten().map(Limit::to_string);
            format!("{} ({})", name(meter), listed(limits))
        };
        for (&meter, bound) in BTreeMap::from_iter(&proof.bounds) {
            let reason = match bound {
                Bound::Meter(by) => format!(
                    "{} of the {inner} is charged whenever it is, and is at least as tight",
                    described(0, *by)
                ),
                Bound::InStep(by) => {
                    format!("{} of the {inner} starts with it, and ends no later", described(0, *by))
                }
                Bound::Sum(parts) => format!(
                    "one of {} of the {inner} is charged whenever it is, and they add up to {}",
                    listed(parts.iter().map(|part| described(0, part.meter()))),
                    total(parts).map_or("no limit".into(), |total| total.to_string()),
                ),
                Bound::Window(Window { from: Some(from), until: Some(until) }) => {
                    format!("it is only charged from {from} and before {until}, which is no longer")
                }
                Bound::Window(_) => "it is only charged within a window".into(),
            };
            lines.push(format!("In the {outer}, {} never runs out: {reason}.", described(1, meter)));
        }
        lines.extend(proof.tallies.iter().map(|tally| self.tally(tally)));
        if self.direction.inner.rules.is_empty() {
            lines.push(format!("The {inner} allows no use."));
        }
        Ok(lines)
    }

    fn tally(self, tally: &Tally) -> String {
        let from = self.rules(self.side, &sorted(tally.classes.iter().map(|class| class.0)));
        let to = self.outer_rules(&sorted(tally.classes.iter().flat_map(|class| class.1.iter().copied())));
        let reason = match &tally.argument {
            Argument::Hall(_) => "any set of them can pay for as many uses as can depend on it".into(),
            Argument::Invariant(states) => {
                format!("they can pay for the next use in each of the {} states of the counts", states.len())
            }
            Argument::Relay(span) => {
                format!("started one after another, they outlast {} of the {}", name(*span), self.sides()[0])
            }
        };
        format!("For {from}, {to} pool their meters: {reason}.")
    }
}

pub(super) fn name(meter: Meter) -> String {
    let kind = match meter.gauge {
        Gauge::Uses(0) => "count",
        Gauge::Uses(_) => "timed count",
        Gauge::FirstUse => "span",
        Gauge::TimeSpent(_) => "budget",
    };
    format!("{kind} #{}", meter.owner)
}

/// The limits that the rules apply to each meter.
fn limits(licence: &Licence) -> BTreeMap<Meter, Vec<Limit>> {
    let charges = sorted(licence.rules.iter().flat_map(|rule| &rule.charges));
    grouped(charges.into_iter().map(|charge| (charge.meter(), charge.limit))).into_iter().collect()
}

fn one_use(used: &Use) -> String {
    let mut parts = vec![format!("`{}` of `{}` at {}", used.action, used.asset, used.at)];
    let quoted = |names: &mut dyn Iterator<Item = &Name>| {
        Some(listed(names.map(|name| format!("`{name}`"))))
            .filter(|it| !it.is_empty())
            .unwrap_or("nothing".into())
    };
    parts.extend(used.party.iter().map(|party| format!("by `{party}`")));
    parts.extend((used.lasts != 0).then(|| format!("for {}", Duration::fixed(used.lasts))));
    parts.extend(
        used.context.iter().map(|(key, values)| format!("where `{key}` is {}", quoted(&mut values.iter()))),
    );
    parts.extend(
        used.part_of.iter().map(|(member, of)| format!("where `{member}` is in {}", quoted(&mut of.iter()))),
    );
    parts.extend(used.fulfilled.iter().map(|duty| format!("with `{duty}` fulfilled")));
    parts.extend(used.violated.iter().map(|duty| format!("with `{duty}` violated")));
    parts.extend((used.times != 1).then(|| format!("{} times", used.times)));
    parts.join(", ")
}

/// As in "a, b and c".
pub(super) fn listed(items: impl Iterator<Item = String>) -> String {
    match Vec::from_iter(items).as_slice() {
        [most @ .., last] if !most.is_empty() => format!("{} and {last}", most.join(", ")),
        few => few.concat(),
    }
}
