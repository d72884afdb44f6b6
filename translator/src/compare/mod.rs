//! Comparison of two licences over all histories.

pub(crate) mod theory;
pub(crate) mod unseen;

use std::sync::LazyLock;

use rel_core::certificate::Certificate;

use rel_core::compare::{self, Inclusion};
use rel_core::usage::{self, Names, Rule};
use serde::{Deserialize, Serialize};

use self::theory::{confirmed, under_facts};
use self::unseen::Aside;
use crate::history::{History, Request};
use crate::licence::{Licence, assumptions};
use crate::message::Message;

/// What the second of two licences is, relative to the first.
#[derive(
    Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize, strum::Display,
)]
#[cfg_attr(feature = "server", derive(schemars::JsonSchema))]
#[serde(rename_all = "lowercase")]
#[strum(serialize_all = "lowercase")]
#[non_exhaustive]
pub enum Verdict {
    /// They allow the same histories.
    Equivalent,
    /// The second allows less.
    Narrower,
    /// The second allows more.
    Wider,
    /// Each allows something that the other does not.
    Incomparable,
    /// Neither a proof nor a witness was found within the limits.
    Unknown,
    /// There is no second licence: the translation was refused.
    Refused,
}

impl Verdict {
    pub(crate) fn of(verdict: compare::Verdict) -> Self {
        match verdict {
            compare::Verdict::Equivalent => Self::Equivalent,
            compare::Verdict::Narrower => Self::Narrower,
            compare::Verdict::Wider => Self::Wider,
            compare::Verdict::Incomparable => Self::Incomparable,
            compare::Verdict::Unknown => Self::Unknown,
        }
    }

    /// The verdict on two parts of the same licences together.
    pub(crate) fn and(self, other: Self) -> Self {
        match (self, other) {
            (Self::Incomparable, _) | (_, Self::Incomparable) => Self::Incomparable,
            (Self::Unknown, _) | (_, Self::Unknown) => Self::Unknown,
            (Self::Equivalent, verdict) | (verdict, Self::Equivalent) => verdict,
            (one, other) if one == other => one,
            _ => Self::Incomparable,
        }
    }
}

/// How two licences relate, with a witness for each difference.
#[derive(Clone, Debug, Serialize)]
#[cfg_attr(feature = "server", derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct Comparison {
    /// What the second is, relative to the first.
    pub verdict: Verdict,
    /// A history that only the first allows. Both licences have judged it, each in its own language.
    pub only_first: Option<History>,
    /// A history that only the second allows.
    pub only_second: Option<History>,
    /// What no history shows: an obligation that one licence lacks, a difference in type, assigner, prohibitions or
    /// unread statements, or why a question stays open.
    pub remarks: Vec<String>,
    /// The files of facts that were given, and the chains in them that relate the names of the licences.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    #[cfg_attr(feature = "server", schemars(default))]
    pub facts: Vec<String>,
    /// The conventions that the verdict leans on.
    pub assumptions: Vec<&'static str>,
    /// What is doubtful in the input, or was approximated.
    pub warnings: Vec<Message>,
    /// The statements that are not read, and so limit nothing. They are among the warnings too.
    pub unread: Vec<Message>,
}

impl Licence {
    /// Says what `other` is relative to this licence, over all histories.
    ///
    /// ```
    /// use rel_translator::{Licence, Verdict};
    ///
    /// let plays = |count| {
    ///     let constraint = format!(r#"{{"leftOperand": "count", "operator": "lteq", "rightOperand": {count}}}"#);
    ///     format!(
    ///         r#"{{"@context": "http://www.w3.org/ns/odrl.jsonld", "@type": "Set", "uid": "urn:example:policy",
    ///              "permission": {{"action": "print", "target": "cid:score", "constraint": {constraint}}}}}"#
    ///     )
    ///     .parse::<Licence>()
    /// };
    /// let comparison = plays(2)?.compare(&plays(3)?);
    /// assert_eq!(comparison.verdict, Verdict::Wider);
    /// assert!(comparison.only_second.is_some());
    /// # Ok::<(), rel_translator::Error>(())
    /// ```
    pub fn compare(&self, other: &Self) -> Comparison {
        let mut warnings = self.warnings();
        warnings.extend(other.warnings());
        let mut comparison =
            Comparison { warnings, ..Inclusions::between(self, other).into_comparison(self, other) };
        comparison.unread.extend(other.unread());
        let asides = [self, other].map(Aside::of);
        comparison.count_prohibitions(&asides);
        comparison.remarks.extend(asides[0].remarks(&asides[1]));
        comparison
    }
}

impl Comparison {
    /// Where policies are to be merged with others, one that prohibits more allows less.
    fn count_prohibitions(&mut self, asides: &[Aside; 2]) {
        let Some([first, second]) = left_open(asides) else { return };
        let found = compare::compare(first, second);
        for (inclusion, other) in [(&found.forward, "second"), (&found.backward, "first")] {
            if let Inclusion::Refuted(history) = inclusion {
                let uses = history.uses().iter().map(|used| Request(used.clone()));
                self.remarks
                    .extend(uses.take(1).map(|used| format!("only the {other} prohibits this: {used}")));
            }
        }
        self.verdict = self.verdict.and(Verdict::of(found.verdict()));
    }
}

/// What the prohibitions of each of two licences leave open, if those are to count.
pub(crate) fn left_open<'a>(asides: &'a [Aside; 2]) -> Option<[&'a usage::Licence; 2]> {
    static EVERYTHING: LazyLock<usage::Licence> =
        LazyLock::new(|| usage::Licence { rules: vec![Rule::default()], ..usage::Licence::default() });
    let counts = asides.iter().any(|aside| aside.left_open().is_some());
    counts.then(|| asides.each_ref().map(|aside| aside.left_open().unwrap_or(&EVERYTHING)))
}

/// Both directions of a comparison, with witnesses that have been replayed.
#[derive(Clone)]
pub(crate) struct Inclusions(compare::Comparison);

impl Inclusions {
    pub(crate) fn between(first: &Licence, second: &Licence) -> Self {
        let [first, second] = &under_facts([first, second]);
        let found = compare::compare(first.usage(), second.usage());
        Self(compare::Comparison {
            forward: confirmed(found.forward, first, second),
            backward: confirmed(found.backward, second, first),
        })
    }

    /// Whether the second allows all that the first does, if that is known.
    pub(crate) fn grants_no_less(&self) -> Option<bool> {
        holds(&self.0.forward)
    }

    /// Whether the first allows all that the second does, if that is known.
    pub(crate) fn grants_no_more(&self) -> Option<bool> {
        holds(&self.0.backward)
    }

    /// Seeks witnesses among the uses that concern some `rules` of the first licence, and prefers those.
    pub(crate) fn focus(&mut self, rules: &[&Rule], first: &Licence, second: &Licence) {
        // Witnesses that were found under facts stay.
        if theory::leans_on_facts(first) {
            return;
        }
        let meets = |one: &Names, other: &Names| {
            [one, other].contains(&&Names::Any) || one.listed().iter().any(|name| other.contains(name))
        };
        let is_near = |other: &&Rule| {
            rules
                .iter()
                .any(|rule| meets(&rule.actions, &other.actions) && meets(&rule.assets, &other.assets))
        };
        let counterparts: Vec<_> = second.usage().rules.iter().filter(is_near).collect();
        for (found, part, allowing, refusing) in [
            (&mut self.0.forward, rules, first, second),
            (&mut self.0.backward, &counterparts, second, first),
        ] {
            if matches!(found, Inclusion::Refuted(_)) && part.len() < allowing.usage().rules.len() {
                let rules = part.iter().copied().cloned().collect();
                let part =
                    usage::Licence { rules, clock: allowing.usage().clock, ..usage::Licence::default() };
                let nearer = confirmed(compare::includes(&part, refusing.usage()), allowing, refusing);
                if matches!(nearer, Inclusion::Refuted(_)) {
                    *found = nearer;
                }
            }
        }
    }

    pub(crate) fn verdict(&self) -> Verdict {
        Verdict::of(self.0.verdict())
    }

    pub(crate) fn evidence(&self, first: &Licence, second: &Licence) -> Certificate {
        let [first, second] = &under_facts([first, second]);
        Certificate::of(first.usage(), second.usage(), &self.0)
    }

    pub(crate) fn into_comparison(self, first: &Licence, second: &Licence) -> Comparison {
        let (verdict, mut remarks) = (self.verdict(), Vec::new());
        let mut witness = |inclusion, (one, other)| {
            match inclusion {
                Inclusion::Proved => {}
                Inclusion::Refuted(history) => return Some(History::of(history)),
                Inclusion::Lacks(obligation) => {
                    remarks.push(format!("only the {other} has the obligation `{}`", obligation.duty.key()));
                }
                Inclusion::Unknown(reason) => remarks.push(format!(
                    "it is not known whether the {other} allows all that the {one} does: {reason}"
                )),
            }
            None
        };
        let only_first = witness(self.0.forward, ("first", "second"));
        let only_second = witness(self.0.backward, ("second", "first"));
        let assumptions = assumptions([first, second]);
        Comparison {
            verdict,
            only_first,
            only_second,
            remarks,
            facts: theory::facts_in_words([first, second]),
            assumptions,
            warnings: Vec::new(),
            unread: first.unread(),
        }
    }
}

fn holds(inclusion: &Inclusion) -> Option<bool> {
    match inclusion {
        Inclusion::Proved => Some(true),
        Inclusion::Refuted(_) | Inclusion::Lacks(_) => Some(false),
        Inclusion::Unknown(_) => None,
    }
}
