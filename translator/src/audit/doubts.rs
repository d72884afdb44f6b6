//! Rows that are no violation, and may not be what they were taken for. Each kind is told of once.

use std::collections::BTreeMap;

use rel_core::Name;

use super::book::Entry;
use super::duties::PAID;
use super::plan::Plan;
use crate::history::Request;
use crate::message::Message;

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
enum Doubt {
    /// It has this action of a duty, but not the party, asset or sum of any.
    FitsNoDuty(Name),
    StatesNoSum,
}

/// For each doubt, its first row with that row's line, and how many rows it is about.
#[derive(Default)]
pub(super) struct Doubts(BTreeMap<Doubt, (u64, Request, u64)>);

impl Doubts {
    /// Looks at a row that needed no permission, since it could do these duties.
    pub(super) fn note(
        &mut self,
        plan: &Plan,
        reached: &[usize],
        Entry { line, used }: Entry,
        has_done: bool,
    ) {
        let specs = reached.iter().map(|&number| &plan.duties.specs[number]);
        let specs = specs.filter(|spec| has_done || spec.debtors.include(used).is_some());
        let mut met = specs.filter(|spec| spec.is_met_by(used)).peekable();
        let doubt = if met.peek().is_none() {
            Doubt::FitsNoDuty(used.action.clone())
        } else if used.values(PAID).is_none() && met.any(|spec| spec.amounts().next().is_some()) {
            Doubt::StatesNoSum
        } else {
            return;
        };
        self.0.entry(doubt).or_insert_with(|| (line, Request(used.clone()), 0)).2 += 1;
    }

    pub(super) fn warnings(self) -> impl Iterator<Item = Message> {
        self.0.into_iter().map(|(doubt, (line, request, rows))| {
            let (what, help) = match doubt {
                Doubt::FitsNoDuty(_) => (
                    "has the action of a duty but does none, and was not judged as a use",
                    "a row does a duty only with the party, the asset and the sum that the duty asks for"
                        .into(),
                ),
                Doubt::StatesNoSum => (
                    "states no sum, and is taken to pay enough",
                    format!("`--column context.{PAID}=HEADER` takes the sum from a column"),
                ),
            };
            let more = if rows > 1 { format!(" and {} more", rows - 1) } else { String::new() };
            Message::new(format!("line {line}{more}: {request} {what}")).with_help(help)
        })
    }
}
