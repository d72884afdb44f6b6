//! Satisfaction and requests, for any institution.

use super::ledger::Ledger;
use super::pool::Pool;
use super::way::Demand;
use crate::diagnostic::{Diagnostic, Span};
use crate::history::Use;
use crate::institution::{Coverage, Institution, Model};

/// Whether licences allow a history. A number is the position of the first use that is not known to fit.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Outcome {
    /// Some way of charging works.
    Allowed,
    /// None does.
    Refused(usize),
    /// The search gave up.
    Unknown(usize),
}

/// A rule that pays for a request, or something that stands in its way.
#[derive(Clone, Debug)]
pub struct Reason {
    /// The position of the licence concerned, if one is.
    pub licence: Option<usize>,
    /// What and where.
    pub diagnostic: Diagnostic,
}

/// The answer to a request.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Judgement {
    /// Whether it may follow the history.
    pub outcome: Outcome,
    /// The rule that pays, or all that stands in the way. Never empty.
    pub reasons: Vec<Reason>,
    /// The positions of past uses that were not allowed, in whole or in part, and so do not count.
    pub not_counted: Vec<usize>,
}

/// Whether the sentences, held together, allow the history.
pub fn check<I: Institution>(sentences: &[&I::Sentence], history: &Model<I>) -> Outcome {
    Pool::<I>::new(sentences, history.uses().len()).check(history)
}

impl<I: Institution> Pool<'_, I> {
    /// Whether its sentences allow the history.
    pub fn check(&self, history: &Model<I>) -> Outcome {
        let mut ledger = Ledger::default();
        for (index, used) in history.uses().iter().enumerate() {
            let admission = ledger.offer(self.demand(used));
            if admission.admitted < used.times {
                return if admission.certain { Outcome::Refused(index) } else { Outcome::Unknown(index) };
            }
        }
        Outcome::Allowed
    }
}

/// Whether `request` may follow `past`, which is in time order. A past use counts only if it was allowed
/// after those counted before it.
pub fn evaluate<I: Institution>(
    sentences: &[&I::Sentence],
    past: &[Use<I::Action>],
    request: &Use<I::Action>,
) -> Judgement {
    let (pool, mut ledger) = (Pool::<I>::new(sentences, past.len()), Ledger::default());
    let (mut not_counted, mut past_is_certain, mut last_counted) = (Vec::new(), true, None);
    for (index, used) in past.iter().enumerate() {
        let admission = ledger.offer(pool.demand(used));
        past_is_certain &= admission.certain;
        not_counted.extend((admission.admitted < used.times).then_some(index));
        last_counted = admission.way.map(|_| used.at).or(last_counted);
    }
    let general =
        |message: String| vec![Reason { licence: None, diagnostic: Diagnostic::new(message, Span::NONE) }];
    if let Some(last) = last_counted.filter(|&last| pool.clock().instant(last) > request.at) {
        let reasons =
            general(format!("a use at {} cannot follow a history that goes on until {last}", request.at));
        return Judgement { outcome: Outcome::Refused(past.len()), reasons, not_counted };
    }

    let mut coverage = Coverage { explaining: true, ..Coverage::default() };
    let demand = pool.ask_all(request, &mut coverage);
    let needs_no_meter = demand.ways.is_empty() || demand.ways.iter().any(|way| way.charges().is_empty());
    let admission = ledger.offer(demand.clone());
    let (outcome, reasons) = match admission.way.filter(|_| admission.admitted == request.times) {
        _ if !(admission.certain && (past_is_certain || needs_no_meter)) => (
            Outcome::Unknown(past.len()),
            general("the search for a way of charging the history reached its limit".into()),
        ),
        Some(way) => {
            let rule = Reason {
                licence: Some(demand.ways[way].licence()),
                diagnostic: coverage.rules.swap_remove(way),
            };
            (Outcome::Allowed, vec![rule])
        }
        None if demand.ways.is_empty() && coverage.obstacles.is_empty() => {
            let action = crate::institution::Action::name(&request.action);
            (
                Outcome::Refused(past.len()),
                general(format!("no rule grants `{action}` on `{}`", request.asset)),
            )
        }
        None => (Outcome::Refused(past.len()), obstacles(&ledger, &demand, coverage)),
    };
    Judgement { outcome, reasons, not_counted }
}

fn obstacles(ledger: &Ledger, demand: &Demand, coverage: Coverage) -> Vec<Reason> {
    let spent = demand.ways.iter().zip(coverage.rules).map(|(way, mut rule)| {
        let room = |charge: &&crate::meter::Charge| {
            way.room_under(**charge, |account| ledger.reading(account), demand.at, demand.lasts)
        };
        if let Some(tightest) = way.charges().iter().min_by_key(room) {
            rule.message = format!(
                "{} is limited to {}, which leaves no room for this use",
                rule.message, tightest.limit
            );
        }
        (way.licence(), rule)
    });
    spent
        .chain(coverage.obstacles)
        .map(|(licence, diagnostic)| Reason { licence: Some(licence), diagnostic })
        .collect()
}
