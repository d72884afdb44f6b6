//! Comparison of two licences over all histories.

mod difference;
mod review;
pub(crate) mod theory;
pub(crate) mod unseen;

use std::sync::LazyLock;

use rel_core::certificate::Certificate;
use rel_core::compare::{self, Inclusion};
use rel_core::usage::{self, Names, Rule};
use serde::{Deserialize, Serialize};

pub use self::difference::{Change, Difference};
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
    /// Every right gained, every right lost, and then the changes that no history shows. The report of a translation
    /// has `None`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub differences: Option<Vec<Difference>>,
    /// What no history shows: an obligation that one licence lacks, a difference in type, assigner, prohibitions or
    /// unread statements, or why a question stays open.
    pub remarks: Vec<String>,
    /// The files of facts that were given, and the chains in them that relate the names of the licences.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    #[cfg_attr(feature = "server", schemars(default))]
    pub facts: Vec<String>,
    /// The conventions that the verdict depends on.
    pub assumptions: Vec<&'static str>,
    /// What is doubtful in the input, or was approximated.
    pub warnings: Vec<Message>,
    /// The statements that are not read, and so limit nothing. They are among the warnings too.
    pub unread: Vec<Message>,
    /// `None` if there is no second licence.
    #[serde(skip)]
    pub(crate) grounds: Option<Grounds>,
}

/// What a verdict rests on.
#[derive(Clone, Debug)]
pub(crate) struct Grounds {
    pub inclusions: Inclusions,
    /// Whether the second grants no less, and whether it grants no more, where that is known. Prohibitions may count.
    bounds: [Option<bool>; 2],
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
        let (mut inclusions, asides) = (Inclusions::between(self, other), [self, other].map(Aside::of));
        let review = review::review([self, other], &asides, &mut inclusions.0);
        let mut comparison = inclusions.into_comparison(self, other);
        comparison.warnings = [self.warnings(), other.warnings()].concat();
        comparison.warnings.extend(emptied(self, other));
        comparison.unread.extend(other.unread());
        let mut unseen = comparison.count_prohibitions(&asides);
        comparison.remarks.extend(unseen.iter().cloned().chain(asides[0].remarks(&asides[1])));
        if !review.is_complete {
            comparison.remarks.push(INCOMPLETE.into());
        }
        let mut differences = review.differences;
        unseen.extend(asides[0].changes(&asides[1], differences.iter().filter_map(|it| it.witness.as_ref())));
        differences.extend(unseen.into_iter().map(Difference::other));
        Comparison { differences: Some(differences), ..comparison }
    }
}

/// A warning if the second is a policy without rules. It is narrower, yet a connector may read it as the widest.
fn emptied(first: &Licence, second: &Licence) -> Option<Message> {
    (second.usage().rules.is_empty() && !first.usage().rules.is_empty()).then_some(())?;
    let found = second.meaning.linked.as_ref()?.lint().into_iter().find(|it| it.code == "no-rules")?;
    Some(second.document.locate(found.diagnostic))
}

const INCOMPLETE: &str = "more rights may be gained or lost than are listed: the search for some gave up";

impl Comparison {
    /// Whether the verdict is the one expected, if that is known. An equivalent licence passes for a narrower or a
    /// wider one, so for those it is enough that one direction is proved.
    pub fn meets(&self, expected: Verdict) -> Option<bool> {
        let [no_less, no_more] = self.grounds.as_ref().map_or([None; 2], |grounds| grounds.bounds);
        match expected {
            Verdict::Narrower => no_more,
            Verdict::Wider => no_less,
            Verdict::Equivalent => both(no_less, no_more),
            Verdict::Incomparable => both(no_less.map(|it| !it), no_more.map(|it| !it)),
            other => Some(self.verdict == other),
        }
    }

    /// The remarks on what stays open, which are no changes.
    #[cfg(feature = "cli")]
    pub(crate) fn doubts(&self) -> impl Iterator<Item = &String> {
        self.remarks.iter().filter(|remark| *remark == INCOMPLETE || remark.starts_with(NOT_KNOWN))
    }

    /// Where policies are to be merged with others, one that prohibits more allows less. Gives what only one prohibits.
    fn count_prohibitions(&mut self, asides: &[Aside; 2]) -> Vec<String> {
        let Some([first, second]) = left_open(asides) else { return Vec::new() };
        let (found, mut remarks) = (compare::compare(first, second), Vec::new());
        for (side, (inclusion, other)) in
            [(&found.forward, "second"), (&found.backward, "first")].into_iter().enumerate()
        {
            if let Inclusion::Refuted(history) = inclusion {
                let uses = history.uses().iter().map(|used| Request(used.clone()));
                remarks.extend(uses.take(1).map(|used| format!("only the {other} prohibits this: {used}")));
            }
            if let Some(Grounds { bounds, .. }) = &mut self.grounds {
                bounds[side] = both(bounds[side], holds(inclusion));
            }
        }
        self.verdict = self.verdict.and(Verdict::of(found.verdict()));
        remarks
    }
}

const NOT_KNOWN: &str = "it is not known whether";

/// Whether both hold, of two things that may not be known.
pub(crate) fn both(one: Option<bool>, other: Option<bool>) -> Option<bool> {
    if [one, other].contains(&Some(false)) { Some(false) } else { one.and(other) }
}

/// What the prohibitions of each of two licences leave open, if those are to count.
pub(crate) fn left_open<'a>(asides: &'a [Aside; 2]) -> Option<[&'a usage::Licence; 2]> {
    static EVERYTHING: LazyLock<usage::Licence> =
        LazyLock::new(|| usage::Licence { rules: vec![Rule::default()], ..usage::Licence::default() });
    let counts = asides.iter().any(|aside| aside.left_open().is_some());
    counts.then(|| asides.each_ref().map(|aside| aside.left_open().unwrap_or(&EVERYTHING)))
}

/// Both directions of a comparison, with witnesses that have been replayed.
#[derive(Clone, Debug)]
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
        let mut witness = |inclusion: &Inclusion, (one, other)| {
            match inclusion {
                Inclusion::Proved => {}
                Inclusion::Refuted(history) => return Some(History::of(history.clone())),
                Inclusion::Lacks(obligation) => {
                    remarks.push(format!("only the {other} has the obligation `{}`", obligation.duty.key()));
                }
                Inclusion::Unknown(reason) => {
                    remarks.push(format!("{NOT_KNOWN} the {other} allows all that the {one} does: {reason}"))
                }
            }
            None
        };
        let only_first = witness(&self.0.forward, ("first", "second"));
        let only_second = witness(&self.0.backward, ("second", "first"));
        let assumptions = assumptions([first, second]);
        Comparison {
            verdict,
            only_first,
            only_second,
            differences: None,
            remarks,
            facts: theory::facts_in_words([first, second]),
            assumptions,
            warnings: Vec::new(),
            unread: first.unread(),
            grounds: Some(Grounds {
                bounds: [self.grants_no_less(), self.grants_no_more()],
                inclusions: self,
            }),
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
