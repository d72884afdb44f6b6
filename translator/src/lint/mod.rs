//! Likely mistakes in a licence.

mod rules;

use std::ops::Range;

use rel_core::charging::Outcome;
use rel_core::usage::Rule;
use rel_core::{Diagnostic, Limit, Span, limits};
use rustc_hash::FxHashSet;
use serde::Serialize;

use crate::{History, Licence, Message};

/// A likely mistake.
#[derive(Clone, Debug, Serialize)]
#[cfg_attr(feature = "server", derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct Finding {
    /// Its kind, such as `redundant-rule`.
    pub code: &'static str,
    /// What and where.
    #[serde(flatten)]
    pub message: Message,
    /// A history that shows it, where one exists.
    pub witness: Option<History>,
}

impl Licence {
    /// Finds rules that never apply or that others make redundant, a conflict that voids the licence, and
    /// what its language knows to be doubtful. The findings come in the order of the text.
    ///
    /// ```
    /// use rel_translator::Licence;
    ///
    /// let policy: Licence = r#"{
    ///   "@context": "http://www.w3.org/ns/odrl.jsonld", "@type": "Set", "uid": "urn:example:policy",
    ///   "permission": [{"action": "use", "target": "cid:score"}, {"action": "print", "target": "cid:score"}]
    /// }"#
    /// .parse()?;
    /// assert_eq!(policy.lint()[0].code, "redundant-rule");
    /// # Ok::<(), rel_translator::Error>(())
    /// ```
    pub fn lint(&self) -> Vec<Finding> {
        let plain =
            |code| move |it: &Diagnostic| rel_core::Finding { code, diagnostic: it.clone(), witness: None };
        let mut found = self.sentence.as_ref().map(|sentence| sentence.lint()).unwrap_or_default();
        let unproved = found.iter_mut().filter(|it| it.code == "months-for-minutes" && it.witness.is_none());
        unproved.take(limits::LINT_PROOFS).for_each(|it| it.witness = self.past_the_minutes(&it.diagnostic));
        // The language says it best, so a general finding gives way to one at the same place or in the same words.
        let places: FxHashSet<_> = found.iter().filter_map(|it| it.diagnostic.span.range()).collect();
        let mut said: FxHashSet<_> = found.iter().map(|it| (it.diagnostic.message.clone(), None)).collect();
        let mut is_new = |it: &rel_core::Finding| {
            let (message, place) = (&it.diagnostic.message, it.diagnostic.span.range());
            !place.as_ref().is_some_and(|place| places.contains(place))
                && !said.contains(&(message.clone(), None))
                && said.insert((message.clone(), place))
        };
        let general = self.usage().void.iter().map(plain("void")).chain(rules::lint(self.usage()));
        found.extend(general.filter(&mut is_new));
        // A warning about the text of a finding is nearly always that fault again.
        let flagged = Flagged::by(&found);
        let warnings = self.notes.warnings.iter().chain(&self.meaning.notes.warnings);
        found.extend(warnings.filter(|it| !flagged.overlaps(it.span)).map(plain("doubtful")).filter(is_new));
        found.sort_by_key(|it| it.diagnostic.span.range().map(|range| range.start));
        let locate = |it: rel_core::Finding| Finding {
            code: it.code,
            message: self.document.locate(it.diagnostic),
            witness: it.witness.map(History::of),
        };
        found.into_iter().map(locate).collect()
    }

    /// A history that the licence allows only because the duration in a finding is months.
    fn past_the_minutes(&self, finding: &Diagnostic) -> Option<rel_core::History> {
        let is_meant = |limit: &Limit| match limit {
            Limit::Span(time) | Limit::Budget { time, .. } => {
                finding.message.contains(&format!("`P{}M`", time.months))
            }
            _ => false,
        };
        let all = &self.usage().rules;
        // A limit that several rules share stands outside them all.
        let mut rules = all.iter().filter(|rule| rule.span.overlaps(finding.span)).chain(all);
        let limit_of = |rule: &Rule| rule.charges.iter().map(|charge| charge.limit).find(is_meant);
        let history = rules.find_map(|rule| rule.past_the_minutes(limit_of(rule)?))?;
        (self.judge().check(&history) == Outcome::Allowed).then_some(history)
    }
}

/// The stretches of text that findings point at: where each starts, and how far it or an earlier one reaches.
struct Flagged(Vec<Range<usize>>);

impl Flagged {
    fn by(findings: &[rel_core::Finding]) -> Self {
        let mut places: Vec<_> = findings.iter().filter_map(|it| it.diagnostic.span.range()).collect();
        places.sort_by_key(|place| place.start);
        let mut reach = 0;
        for place in &mut places {
            reach = reach.max(place.end);
            place.end = reach;
        }
        Self(places)
    }

    fn overlaps(&self, span: Span) -> bool {
        span.range().is_some_and(|Range { start, end }| {
            let earlier = &self.0[..self.0.partition_point(|place| place.start < end)];
            earlier.last().is_some_and(|place| start < place.end)
        })
    }
}
