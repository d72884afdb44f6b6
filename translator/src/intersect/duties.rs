//! What the rights that two licences have in common ask in return.

use rel_core::grouped;
use rel_core::usage::{Atom, Duty, Guard, Literal, Names, Obligation, Rule};
use rustc_hash::FxHashSet;

use crate::compare::unseen::Aside;
use crate::licence::Licence;

#[derive(Clone, Copy, PartialEq)]
enum Due {
    Always,
    Sometimes,
    /// It is the remedy of a prohibition, so no use that is allowed incurs it.
    OnBreach,
}

pub(super) struct Demands<'a> {
    /// Each duty once.
    duties: Vec<(&'a Duty, Due)>,
    /// What else every right hangs on, which neither licence settles.
    doubts: Vec<String>,
}

/// Whether a rule applies only where a restriction that is not understood is vouched for.
pub(super) fn is_not_understood(rule: &Rule) -> bool {
    rule.guard.given(|literal| matches!(literal.atom, Atom::Opaque(_)).then_some(false)) == Guard::FALSE
}

/// In words, the collections that the assets and parties which a rule names must be in.
pub(super) fn memberships(rule: &Rule) -> impl Iterator<Item = String> {
    rule.guard.conjuncts().iter().filter_map(|part| {
        let (names, collection) = match part {
            Guard::Is(Literal { atom: Atom::AssetIn(it), positive: true, .. }) => (&rule.assets, it),
            Guard::Is(Literal { atom: Atom::PartyIn(it), positive: true, .. }) => (&rule.parties, it),
            _ => return None,
        };
        (*names != Names::Any).then(|| format!("{names} is in `{collection}`"))
    })
}

/// The duties of a rule, and whether every use of it carries each.
fn duties_of(rule: &Rule) -> Vec<(&Duty, bool)> {
    let (mut demanded, mut unbroken) = (Vec::new(), Vec::new());
    for part in rule.guard.conjuncts() {
        let is_certain = matches!(part, Guard::Is(_));
        part.each_literal(&mut |Literal { atom, positive, .. }| match (atom, positive) {
            (Atom::Fulfilled(duty), true) => demanded.push((&**duty, is_certain)),
            (Atom::Violated(duty), false) if duty.is_after_use() => demanded.push((duty, is_certain)),
            (Atom::Violated(duty), false) => unbroken.push((&**duty, is_certain)),
            _ => {}
        });
    }
    // Even a duty that is not due must not be violated, which is no further duty.
    let known = FxHashSet::from_iter(demanded.iter().map(|(duty, _)| duty.untimed()));
    demanded.extend(unbroken.into_iter().filter(|(duty, _)| !known.contains(&duty.untimed())));
    demanded
}

impl<'a> Demands<'a> {
    pub(super) fn of(rules: &'a [Rule], obligations: &'a [Obligation], sources: [&Licence; 2]) -> Self {
        let obligations = obligations.iter().map(|it| &it.duty);
        // Each mention of a duty, with the rule that cannot do without it, if any.
        let mentions = rules.iter().enumerate().flat_map(|(position, rule)| {
            duties_of(rule).into_iter().map(move |(duty, is_certain)| (duty, is_certain.then_some(position)))
        });
        let mentions = mentions.chain(obligations.clone().map(|duty| (duty, None)));
        let owed = FxHashSet::from_iter(obligations.map(Duty::key));
        let remedies =
            sources.into_iter().filter(|_| !owed.is_empty()).flat_map(|it| Aside::of(it).remedies());
        let remedies = FxHashSet::from_iter(remedies);
        let duties = grouped(mentions.map(|it| (it.0.key(), it))).into_iter().map(|(key, alike)| {
            let mut needing = Vec::from_iter(alike.iter().filter_map(|(_, rule)| *rule));
            needing.dedup();
            let due = match owed.contains(&key) || needing.len() == rules.len() {
                true if remedies.contains(&key) => Due::OnBreach,
                true => Due::Always,
                false => Due::Sometimes,
            };
            (alike[0].0, due)
        });
        let mut doubts = Vec::new();
        if rules.iter().all(|rule| memberships(rule).next().is_some()) {
            let mut first = rules.iter().take(1).flat_map(memberships).collect::<Vec<_>>();
            first.retain(|it| rules.iter().all(|rule| memberships(rule).any(|own| own == *it)));
            first.extend(
                first.is_empty().then(|| "what one licence names is in a collection of the other".into()),
            );
            doubts = first;
        }
        doubts.extend(
            rules.iter().all(is_not_understood).then(|| "a restriction that is not understood is met".into()),
        );
        Self { duties: duties.collect(), doubts }
    }

    pub(super) fn keys(&self) -> Vec<String> {
        self.duties.iter().map(|(duty, _)| duty.key().into()).collect()
    }

    /// As in "yes, if you attribute".
    pub(super) fn answer(&self) -> String {
        /// The most duties that one line names.
        const NAMED: usize = 6;
        let you = |due: Due| {
            let all = Vec::from_iter(self.duties.iter().filter(|it| it.1 == due));
            let more = (all.len() > NAMED).then(|| format!("fulfil {} more duties", all.len() - NAMED));
            let deeds = Vec::from_iter(all.iter().take(NAMED).map(|(duty, _)| deed(duty)).chain(more));
            (!deeds.is_empty()).then(|| format!("if you {}", deeds.join(" and ")))
        };
        let doubts = self.doubts.iter().map(|doubt| format!("if {doubt}"));
        let always = Vec::from_iter(you(Due::Always).into_iter().chain(doubts)).join(", and ");
        let comma = if always.is_empty() { "" } else { ", " };
        let sometimes =
            you(Due::Sometimes).map(|it| format!("; for some uses only {it}")).unwrap_or_default();
        format!("yes{comma}{always}{sometimes}")
    }
}

fn deed(duty: &Duty) -> String {
    let is_verb = duty.action.chars().all(char::is_alphabetic);
    let action = if is_verb { duty.action.to_string() } else { format!("do `{}`", duty.action) };
    let (mut words, mut others) = (vec![action], Vec::new());
    let is_timed = duty.values(Duty::DELAY).chain(duty.values(Duty::WITHIN)).next().is_some();
    for (term, value) in &duty.terms {
        match term.as_str() {
            Duty::TIMING => words.extend((!is_timed).then(|| "after the use".into())),
            Duty::DELAY => words.push(format!("no sooner than {value} after the use")),
            Duty::WITHIN => words.push(format!("within {value} of the use")),
            Duty::DUE => words.push(format!("by {value}")),
            _ => others.push(format!("{term} {value}")),
        }
    }
    words.extend((!others.is_empty()).then(|| format!("({})", others.join(", "))));
    words.join(" ")
}
