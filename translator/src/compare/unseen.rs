//! What licences say that no history can see. `equivalent` does not cover it, so a difference in it is told apart.

use std::collections::BTreeSet;

use rel_core::compare::{self, Inclusion, Verdict};
use rel_core::{Name, Unseen};

use crate::licence::Licence;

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

    /// All that its prohibitions leave open, if they are to count in a comparison.
    pub(crate) fn left_open(&self) -> Option<&rel_core::usage::Licence> {
        self.unseen.as_ref()?.left_open.as_ref()
    }

    /// What it has and the other lacks, apart from prohibitions.
    fn beyond(&self, other: &Self) -> Vec<String> {
        let traits =
            self.traits.difference(&other.traits).map(|(kind, value)| match kind.starts_with("what ") {
                true => format!("the rule on {kind} ({value})"),
                false => format!("the {kind} `{value}`"),
            });
        let theirs: BTreeSet<_> = other.licence.unread_statements().map(|unread| unread.content).collect();
        let unread = self.licence.unread_statements().filter(|unread| !theirs.contains(&unread.content));
        let unread: BTreeSet<_> =
            unread.map(|unread| format!("the unread statement `{}`", unread.term)).collect();
        traits.chain(unread).collect()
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
        // Heirs are of their parent's language, so across languages only what is idle makes a difference.
        let is_one_language = self.licence.language() == second.licence.language();
        if (is_one_language || self.prohibits_idly() || second.prohibits_idly())
            && !self.prohibits_like(second)
        {
            remarks.push("they prohibit different things, and a policy that inherits from one, or is merged with it, is bound by that".into());
        }
        if is_one_language && self.strategy() != second.strategy() {
            remarks.push(
                "they state different conflict strategies, which a policy that inherits from one gets too"
                    .into(),
            );
        }
        remarks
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
