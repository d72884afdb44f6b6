//! The state of the world: the time, who and what is in which collection, and the duties done or broken.

use std::collections::BTreeSet;

use rel_core::time::Zone;
use rel_core::usage::Duty;
use rel_core::{Decimal, Institution, Name, Span, Use};
use rustc_hash::FxHashMap;

use super::keys::{Result, first, is_one_of, past_uses, said, stated};
use super::request::{Request, moment};
use crate::document::Document;
use crate::graph::{Graph, Node};
use crate::institution::Odrl;
use crate::interpret::text_of;
use crate::vocabulary::currency_code;

const WEEKDAYS: [&str; 7] = ["Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday"];

/// Completes a request with what the world says.
pub(super) fn apply(world: &Graph, document: &Document, zone: &Zone, request: &mut Request) -> Result<()> {
    let nodes = || world.nodes().map(|(_, node)| node);
    if let Some(time) = nodes().find_map(current_time).filter(|_| request.weekday.is_none()) {
        request.set_time(time, zone)?;
    }
    let weekday = WEEKDAYS[request.weekday.unwrap_or(request.used.at.weekday())];
    let used = &mut request.used;
    // ODRL has no term for the day of the week, so people coin one. Its value follows from the time.
    for attribute in
        Odrl::signature(document).attributes.into_iter().filter(|name| is_one_of(name, &["dayOfWeek"]))
    {
        used.context.entry(attribute).or_insert_with(|| vec![weekday.into()]);
    }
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
    note_memberships(world, used);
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
fn note_memberships(world: &Graph, used: &mut Use) {
    let mut above = FxHashMap::<Name, Vec<Name>>::default();
    for (name, node) in world.nodes().filter_map(|(_, node)| Some((node.name()?, node))) {
        let collections =
            stated(node, &["partOf", "type", "subClassOf"]).filter_map(|(value, _)| text_of(value));
        above.entry(name.name()).or_default().extend(collections);
    }
    let members = [&used.asset].into_iter().chain(&used.party).chain(used.context.values().flatten());
    for member in members {
        let (mut collections, mut open) = (BTreeSet::new(), vec![member]);
        while let Some(next) = open.pop() {
            open.extend(
                above.get(next).into_iter().flatten().filter(|&name| collections.insert(name.clone())),
            );
        }
        used.part_of.insert(member.clone(), collections);
    }
}
