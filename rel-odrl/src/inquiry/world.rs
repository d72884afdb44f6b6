//! The state of the world: the time, who and what is in which collection, and the duties done or broken.

use std::collections::BTreeSet;

use rel_core::facts::Facts;
use rel_core::usage::Duty;
use rel_core::{Decimal, Name, ReadOptions, Span, Use};
use rustc_hash::{FxHashMap, FxHashSet};

use super::keys::{Result, first, is_one_of, past_uses, said};
use super::request::{Request, moment};
use crate::document::Document;
use crate::facts;
use crate::graph::{Graph, Node};
use crate::vocabulary::currency_code;

/// Completes a request with what the world says.
pub(super) fn apply(
    world: &Graph,
    document: &Document,
    options: &ReadOptions,
    request: &mut Request,
) -> Result<()> {
    let zone = &options.zone;
    let nodes = || world.nodes().map(|(_, node)| node);
    if let Some(time) = nodes().find_map(current_time).filter(|_| !request.is_timed) {
        request.set_time(time, zone)?;
    }
    let used = &mut request.used;
    let mut duties = FxHashMap::<&Name, Vec<&Duty>>::default();
    for duty in document.policy().permissions.iter().flat_map(|rule| &rule.duties) {
        duty.demand.iri.iter().for_each(|iri| duties.entry(iri).or_default().push(&duty.demand));
    }
    for node in nodes() {
        if let Some(spent) = said(node, &["count", "accumulatedTime"]).next() {
            return Err(past_uses(&spent.property.short(), spent.key_span));
        }
        if let Some((place, _)) = first(node, &["currentLocation"]) {
            used.context.entry("spatial".into()).or_insert_with(|| vec![place]);
        }
        note_duty_report(node, used);
        if let Some((iri, _)) = first(node, &["conditionId"]) {
            let done_at =
                first(node, &["paymentDate", "issued", "date"]).map(|time| moment(time, zone)).transpose()?;
            let is_enough =
                duties.get(&iri).is_some_and(|demands| demands.iter().all(|duty| settles(node, duty)));
            if is_enough && done_at.is_none_or(|at| at <= used.at) {
                used.fulfilled.insert(iri);
            }
        }
    }
    note_memberships(&facts::of_world(world).and(&options.facts), document, used);
    Ok(())
}

fn current_time(node: &Node) -> Option<(Name, Span)> {
    let is_clock = node.name().is_some_and(|name| is_one_of(name.split().1, &["currentTime"]));
    first(node, if is_clock { &["issued"] } else { &["currentTime"] })
}

fn note_duty_report(node: &Node, used: &mut Use) {
    let Some(((duty, _), (state, _))) = first(node, &["rule"]).zip(first(node, &["deonticState"])) else {
        return;
    };
    if is_one_of(&state, &["Fulfilled"]) {
        used.fulfilled.insert(duty);
    } else if is_one_of(&state, &["Violated"]) {
        used.violated.insert(duty);
    }
}

/// Whether something done meets a duty's terms of payment.
fn settles(done: &Node, duty: &Duty) -> bool {
    let text = |keys| first(done, keys).map(|(text, _)| text);
    duty.terms.iter().all(|(term, due)| match term.as_str() {
        Duty::AMOUNT => {
            text(&["netAmount", "paidAmount"]).and_then(|paid| Decimal::parse(&paid)) == Decimal::parse(due)
        }
        Duty::CURRENCY => text(&["currency"]).is_some_and(|paid| currency_code(&paid) == *due),
        Duty::PAYEE => text(&["payee"]).is_none_or(|payee| payee == *due),
        _ => true,
    })
}

/// The world is taken to be complete: what it does not put in a collection is not in it.
fn note_memberships(known: &Facts, document: &Document, used: &mut Use) {
    let all = known.clone().and(&document.policy().facts);
    let members = [&used.asset].into_iter().chain(&used.party).chain(used.context.values().flatten());
    for member in members {
        // What only the policy's own file says is in its rules already, and is left for the answer to trace.
        let (mut collections, mut seen, mut open) = (BTreeSet::new(), FxHashSet::default(), vec![member]);
        while let Some(next) = open.pop() {
            collections.extend(known.above(next).map(|fact| fact.whole.clone()));
            open.extend(all.above(next).map(|fact| &fact.whole).filter(|&whole| seen.insert(whole)));
        }
        used.part_of.insert(member.clone(), collections);
    }
}
