//! What licences say that no history can see. `equivalent` does not cover it, so a difference in it is told apart.

use std::collections::BTreeSet;

use rel_core::compare::{self, Inclusion, Verdict};
use rel_core::usage::{self, Atom, Lookup, Names, Overlaps, Rule};
use rel_core::{Name, Unseen, grouped};
use rustc_hash::FxHashSet;

use crate::history::History;
use crate::licence::{Licence, words};

const SIDES: [&str; 2] = ["first", "second"];
const STRATEGIES: &str =
    "they state different conflict strategies, which a policy that inherits from one gets too";

/// The unseen part of one licence.
pub(crate) struct Aside<'a> {
    licence: &'a Licence,
    /// `None` if it is past a limit.
    unseen: Option<Unseen>,
    traits: BTreeSet<(&'static str, Name)>,
}

impl<'a> Aside<'a> {
    pub(crate) fn of(licence: &'a Licence) -> Self {
        let mut unseen = licence.meaning.spoken.as_ref().map_or(Ok(Unseen::default()), |it| it.unseen()).ok();
        let mut traits = unseen.as_mut().map(|unseen| std::mem::take(&mut unseen.traits)).unwrap_or_default();
        traits.extend(licence.usage().about.issuer.clone().map(|issuer| ("assigner", issuer)));
        Self { licence, unseen, traits }
    }

    /// Whether there is nothing in it.
    pub(crate) fn is_empty(&self) -> bool {
        self.traits.is_empty()
            && self.licence.unread_statements().next().is_none()
            && self.unseen.as_ref().is_some_and(|it| it.prohibited.rules.is_empty() && it.strategy.is_none())
    }

    /// Whether its author says that it asks for rights, and grants none.
    pub(crate) fn is_request(&self) -> bool {
        self.traits.contains(&("type", "Request".into()))
    }

    /// All that its prohibitions leave open, if they are to count in a comparison.
    pub(crate) fn left_open(&self) -> Option<&rel_core::usage::Licence> {
        self.unseen.as_ref()?.left_open.as_ref()
    }

    /// Its prohibitions, as rules that cover what they forbid.
    pub(crate) fn prohibited(&self) -> &[Rule] {
        self.unseen.as_ref().map_or(&[], |unseen| &unseen.prohibited.rules)
    }

    /// The keys of those obligations that follow only from breaking a prohibition.
    pub(crate) fn remedies(self) -> impl Iterator<Item = Name> + use<> {
        self.unseen.into_iter().flat_map(|unseen| unseen.remedies).map(|(_, duty)| duty.key())
    }

    /// What it has and the other lacks, apart from prohibitions.
    fn beyond(&self, other: &Self) -> Vec<String> {
        self.beyond_by_kind(other).into_iter().map(|(_, what)| what).collect()
    }

    fn beyond_by_kind(&self, other: &Self) -> Vec<(Name, String)> {
        let traits =
            self.traits.difference(&other.traits).map(|(kind, value)| match kind.starts_with("what ") {
                true => (Name::from(*kind), format!("the rule on {kind} ({value})")),
                false => (Name::from(*kind), format!("the {kind} `{value}`")),
            });
        let theirs: BTreeSet<_> = other.licence.unread_statements().map(|unread| unread.content).collect();
        let unread = self.licence.unread_statements().filter(|unread| !theirs.contains(&unread.content));
        let unread: BTreeSet<_> = unread.map(|unread| unread.term.clone()).collect();
        traits
            .chain(unread.into_iter().map(|term| (term.clone(), format!("the unread statement `{term}`"))))
            .collect()
    }

    fn obligations_beyond(&self, other: &Self) -> impl Iterator<Item = (Name, String)> {
        let mut seen = FxHashSet::from_iter(other.licence.usage().obligations.iter().map(|it| it.duty.key()));
        let own = self.licence.usage().obligations.iter().filter(move |it| seen.insert(it.duty.key()));
        own.map(|it| (it.duty.action.clone(), format!("the obligation `{}`", it.duty.key())))
    }

    /// Whether it may prohibit something that none of its permissions would allow anyway.
    fn prohibits_idly(&self) -> bool {
        self.unseen.as_ref().is_none_or(|Unseen { prohibited, permitted, .. }| {
            !prohibited.rules.is_empty()
                && !matches!(compare::includes(prohibited, permitted), Inclusion::Proved)
        })
    }

    /// Whether the two are known to prohibit the same.
    fn prohibits_like(&self, other: &Self) -> bool {
        self.unseen.as_ref().zip(other.unseen.as_ref()).is_some_and(|(own, theirs)| {
            own.prohibited.rules == theirs.prohibited.rules
                || compare::compare(&own.prohibited, &theirs.prohibited).verdict() == Verdict::Equivalent
        })
    }

    fn strategy(&self) -> Option<&Name> {
        self.unseen.as_ref()?.strategy.as_ref()
    }

    /// How it differs from a second licence.
    pub(crate) fn remarks(&self, second: &Self) -> Vec<String> {
        let only =
            |side, all: Vec<String>| all.into_iter().map(move |what| format!("only the {side} has {what}"));
        let mut remarks: Vec<_> =
            only("first", self.beyond(second)).chain(only("second", second.beyond(self))).collect();
        if self.differs_in_prohibitions(second) {
            remarks.push("they prohibit different things, and a policy that inherits from one, or is merged with it, is bound by that".into());
        }
        remarks.extend(self.differs_in_strategy(second).then(|| STRATEGIES.into()));
        remarks
    }

    /// Heirs are of their parent's language, so across languages only what is idle makes a difference.
    fn differs_in_prohibitions(&self, second: &Self) -> bool {
        (self.licence.language() == second.licence.language()
            || self.prohibits_idly()
            || second.prohibits_idly())
            && !self.prohibits_like(second)
    }

    fn differs_in_strategy(&self, second: &Self) -> bool {
        self.licence.language() == second.licence.language() && self.strategy() != second.strategy()
    }

    /// The changes from it to a second licence that none of these witnesses shows, one for each edit.
    pub(crate) fn changes<'h>(
        &self,
        second: &Self,
        witnesses: impl Iterator<Item = &'h History>,
    ) -> Vec<String> {
        let sides = [(self, second), (second, self)];
        let each = sides.iter().enumerate().flat_map(|(side, (own, other))| {
            let all = own.obligations_beyond(other).chain(own.beyond_by_kind(other));
            all.map(move |(kind, what)| (kind, (side, what)))
        });
        let only = |(side, what): &(usize, String)| format!("only the {} has {what}", SIDES[*side]);
        let edit = |(_, alike): (Name, Vec<(usize, String)>)| match &alike[..] {
            [(0, old), new @ (1, what)] if old == what => vec![only(new) + " with its present content"],
            [old @ (0, _), new @ (1, _)] => vec![format!("{}, and {}", only(old), only(new))],
            all => all.iter().map(only).collect(),
        };
        let mut changes = Vec::from_iter(grouped(each).into_iter().flat_map(edit));
        let is_void = sides.map(|(own, _)| own.licence.usage().void.is_some());
        let void = is_void.iter().position(|it| *it).filter(|_| is_void[0] != is_void[1]);
        changes.extend(void.map(|side| format!("only the {} is void", SIDES[side])));
        // Where prohibitions count, the comparison itself tells of them.
        if sides.iter().all(|(own, _)| own.left_open().is_none()) && self.differs_in_prohibitions(second) {
            let uses = Vec::from_iter(witnesses.flat_map(History::as_slice));
            for (side, (own, other)) in SIDES.into_iter().zip(sides) {
                let unseen = own.prohibitions_beyond(other, &uses).into_iter();
                changes.extend(unseen.map(|what| {
                    format!("they prohibit different things, which binds whatever inherits from them: only the {side} prohibits {what}")
                }));
            }
        }
        changes.extend(self.differs_in_strategy(second).then(|| STRATEGIES.into()));
        changes
    }

    /// In words, its prohibitions that go beyond the other's and forbid none of these uses.
    fn prohibitions_beyond(&self, other: &Self, uses: &[&rel_core::Use]) -> Vec<String> {
        let (own, theirs) = (Lookup::from_iter(self.prohibited()), Overlaps::from_iter(other.prohibited()));
        let shown = uses.iter().flat_map(|used| own.covering(used)).map(|it| &own.rule(it).label);
        let shown = FxHashSet::from_iter(shown);
        let same = FxHashSet::from_iter(other.prohibited().iter().map(|rule| (rule.scope(), &rule.guard)));
        let is_new = |rule: &&Rule| {
            let licence = |rules| usage::Licence { rules, ..usage::Licence::default() };
            let near = || theirs.meeting(rule).map(|(position, scope)| theirs.rule(position).within(scope));
            !shown.contains(&rule.label)
                && !same.contains(&(rule.scope(), &rule.guard))
                && !matches!(
                    compare::includes(&licence(vec![Rule::clone(rule)]), &licence(near().collect())),
                    Inclusion::Proved
                )
        };
        self.prohibited()
            .iter()
            .filter(is_new)
            .map(|rule| words::rule(&with_actions_listed(rule), self.licence.usage().clock))
            .collect()
    }

    /// What of it a translation does not have.
    pub(crate) fn dropped_by(&self, result: &Self) -> Vec<String> {
        let mut dropped = self.beyond(result);
        if self.prohibits_idly() && !self.prohibits_like(result) {
            dropped.push("the prohibitions of what was never permitted".into());
        }
        dropped
    }

    /// What of it a rewrite in the same language does not have as it was.
    pub(crate) fn changed_by(&self, result: &Self) -> Vec<String> {
        let mut changed = self.beyond(result);
        changed.extend(result.traits.difference(&self.traits).map(|(kind, _)| format!("the {kind}")));
        let is_known = self.unseen.is_some();
        changed.extend((is_known && !self.prohibits_like(result)).then(|| "the prohibitions".into()));
        changed.extend((self.strategy() != result.strategy()).then(|| "the conflict strategy".into()));
        changed
    }
}

/// For wording only. A prohibition of `use` also covers foreign actions, so its guard and not its scope names actions.
fn with_actions_listed(rule: &Rule) -> Rule {
    let mut named = Vec::new();
    rule.guard.each_literal(&mut |literal| match &literal.atom {
        Atom::Action(action) if literal.positive => named.push(action.clone()),
        _ => {}
    });
    let Some(first) = named.first().filter(|_| rule.actions == Names::Any) else { return rule.clone() };
    let guard = rule.guard.given(|literal| match &literal.atom {
        Atom::Action(action) => Some((action == first) == literal.positive),
        _ => None,
    });
    Rule { actions: named.into_iter().collect(), guard, ..rule.clone() }
}
