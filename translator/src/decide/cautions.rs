//! What an answer warns of in the uses that it allows.

use std::cell::OnceCell;
use std::collections::{BTreeMap, BTreeSet};

use rel_core::usage::{Atom, Lookup, Rule};
use rel_core::{Limit, Name, Use, limits, name};
use rustc_hash::FxHashMap;

use crate::decide::{escapes, prohibitions};
use crate::licence::Licence;
use crate::message::Message;

/// The warnings about some uses that these licences, held together, allow.
pub(crate) fn about<'a>(licences: &[&Licence], uses: impl Iterator<Item = &'a Use> + Clone) -> Vec<Message> {
    let mut warnings = passed_over(licences, uses.clone());
    warnings.extend(held_twice(licences));
    warnings.extend(idle_violation(licences, uses.clone()));
    warnings.extend(escapes::among(licences, uses.clone()));
    warnings.extend(without_length(licences, uses));
    warnings
}

/// The prohibitions of licences that do not allow a use themselves. Each is named once.
fn passed_over<'a>(licences: &[&Licence], uses: impl Iterator<Item = &'a Use>) -> Vec<Message> {
    if licences.len() < 2 {
        return Vec::new();
    }
    let (places, index) = prohibitions::indexed(licences);
    let (mut places, lookups) =
        (Vec::from_iter(places.into_iter().map(Some)), vec![OnceCell::new(); licences.len()]);
    // By licence, and then in the order in which they came up.
    let (mut warnings, mut named) = (BTreeMap::new(), FxHashMap::default());
    for (order, used) in uses.enumerate().take(if places.is_empty() { 0 } else { usize::MAX }) {
        for found in index.find(used) {
            let Some((position, sentence, number)) = places[found] else { continue };
            let Some(mut prohibition) = sentence.prohibition(number, used) else { continue };
            let own = lookups[position].get_or_init(|| Lookup::from_iter(&licences[position].usage().rules));
            if !own.covering(used).is_empty() {
                continue;
            }
            let is_new = *named.entry((position, prohibition.span.range())).or_insert(order) == order;
            if is_new && warnings.len() < limits::WARNINGS {
                prohibition.message =
                    format!("a prohibition of another licence is passed over: {prohibition}");
                let help = "licences keep their prohibitions to themselves; `--combine merge` reads ODRL policies as one";
                let warning = licences[position].document.locate(prohibition.with_help(help));
                warnings.insert((position, order, number), warning);
            }
            places[found] = None;
        }
    }
    warnings.into_values().collect()
}

/// A warning about the first licence with meters that is held twice, as overlapping file patterns would have it.
fn held_twice(licences: &[&Licence]) -> Option<Message> {
    let has_meters = |licence: &&&Licence| licence.usage().rules.iter().any(|rule| !rule.charges.is_empty());
    let mut seen = FxHashMap::default();
    licences.iter().filter(|_| licences.len() > 1).filter(has_meters).find_map(|licence| {
        let rules = licence.usage().rules.iter();
        let terms: Vec<_> =
            rules.map(|it| (&it.actions, &it.assets, &it.parties, &it.guard, &it.charges)).collect();
        let first = seen.insert((&licence.usage().about.id, terms), licence)?;
        let message = format!(
            "`{}` cannot be told from `{}`, and the limits of the two add up",
            licence.name(),
            first.name()
        );
        Some(Message::new(message).with_help("give a licence once, unless it really was issued twice"))
    })
}

/// A warning about the first duty that is declared violated and that no rule has, since it may be misspelt.
fn idle_violation<'a>(licences: &[&Licence], uses: impl Iterator<Item = &'a Use>) -> Option<Message> {
    let mut violated = uses.flat_map(|used| &used.violated).peekable();
    violated.peek()?;
    let mut known = BTreeSet::new();
    for licence in licences.iter().map(|licence| licence.usage()) {
        known.extend(licence.obligations.iter().flat_map(|obligation| obligation.duty.names()));
        for rule in &licence.rules {
            rule.guard.each_literal(&mut |literal| {
                if let Atom::Fulfilled(duty) | Atom::Violated(duty) = &literal.atom {
                    known.extend(duty.names());
                }
            });
        }
    }
    let name = violated.find(|name| !known.contains(*name))?;
    let mut warning = Message::new(format!("`{name}` is declared violated, but no licence has such a duty"));
    warning.help =
        name::nearest(name, known.iter().map(Name::as_str)).map(|it| format!("did you mean `{it}`?"));
    Some(warning)
}

/// The limit of a rule that a use of no length does not draw on.
fn timed_limit(rule: &Rule) -> Option<Limit> {
    let is_timed = |limit: &Limit| {
        matches!(limit, Limit::TimedCount { timer: 1.., .. } | Limit::Budget { quantum: 0, .. })
    };
    rule.charges.iter().map(|charge| charge.limit).find(is_timed)
}

/// A warning about the first use that has no length, and that a timed count or a budget may pay for.
fn without_length<'a>(licences: &[&Licence], uses: impl Iterator<Item = &'a Use>) -> Option<Message> {
    let all =
        || licences.iter().flat_map(|licence| licence.usage().rules.iter().map(move |rule| (licence, rule)));
    let mut instant = uses.filter(|used| used.lasts == 0).peekable();
    instant.peek()?;
    all().find_map(|(_, rule)| timed_limit(rule))?;
    let rules: Vec<_> =
        all().filter(|(_, rule)| rule.charges.is_empty() || timed_limit(rule).is_some()).collect();
    let lookup: Lookup<&Rule> = rules.iter().map(|(_, rule)| *rule).collect();
    instant.find_map(|used| {
        // A rule without meters pays first.
        let payer = lookup
            .covering(used)
            .into_iter()
            .min_by_key(|&rule| (!rules[rule].1.charges.is_empty(), rule))?;
        let (licence, rule) = rules[payer];
        let message = format!(
            "a use to {} `{}` has no length, so it takes nothing from the {} that {} allows",
            used.action,
            used.asset,
            timed_limit(rule)?,
            rule.label
        );
        let warning =
            rel_core::Diagnostic::new(message, rule.span).with_help("say how long it lasts, by `lasts`");
        Some(licence.document.locate(warning))
    })
}
