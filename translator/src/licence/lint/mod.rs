//! Likely mistakes in a licence.

mod conflicts;
mod overlap;
mod rules;

use std::collections::BTreeMap;
use std::sync::Arc;

use rel_core::charging::Outcome;
use rel_core::usage::Rule;
use rel_core::{Diagnostic, Limit, Span, limits};
use rustc_hash::FxHashSet;
use serde::Serialize;

#[cfg(feature = "cli")]
pub(crate) use self::conflicts::Holder;
pub(crate) use self::conflicts::Prohibitions;
use crate::history::History;
use crate::licence::Licence;
use crate::message::Message;

/// The findings that a rule lacks something, which say nothing of whether it is dead or redundant too.
const OF_STRUCTURE: [&str; 4] = ["invalid", "missing-party", "missing-target", "no-rules"];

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
    /// Which policy it is about, if its input holds several.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub policy: Option<String>,
}

impl Finding {
    /// Says why one policy of several cannot be read.
    #[cfg(feature = "cli")]
    pub(crate) fn unreadable(error: crate::message::Error) -> Self {
        Self { code: "unreadable", message: Message::clone(&error), witness: None, policy: None }
    }
}

impl Licence {
    /// Finds rules that never apply or that others make redundant, a conflict that voids the licence, a duty
    /// that it prohibits, and what its language knows to be doubtful. If it was read
    /// [strictly](crate::ReadOptions::strict), also each breach of its standard. The findings come in the order of the text.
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
        self.lint_against(&Prohibitions::of(std::slice::from_ref(self)))
    }

    /// False only if no licence in this input prohibits anything. It is far quicker than reading.
    #[cfg(feature = "cli")]
    pub(crate) fn may_prohibit(bytes: &[u8], options: &crate::input::options::ReadOptions) -> bool {
        let Ok(source) = rel_core::Source::new(bytes.into()) else { return false };
        crate::language::Language::all()
            .any(|language| language.adapter().may_prohibit(&source, &options.core))
    }

    /// Whether the two were read from the same place of the same input.
    fn is(&self, other: &Self) -> bool {
        self.pick == other.pick
            && (Arc::ptr_eq(&self.document, &other.document)
                || self.name() == other.name() && self.document.sha256() == other.document.sha256())
    }

    /// Its findings, with its conflicts with these prohibitions, among which are its own.
    pub(crate) fn lint_against(&self, prohibitions: &Prohibitions) -> Vec<Finding> {
        let plain =
            |code| move |it: &Diagnostic| rel_core::Finding { code, diagnostic: it.clone(), witness: None };
        let mut found = self.meaning.linked.as_ref().map(|sentence| sentence.lint()).unwrap_or_default();
        let unproved = found.iter_mut().filter(|it| it.code == "months-for-minutes" && it.witness.is_none());
        unproved.take(limits::LINT_PROOFS).for_each(|it| it.witness = self.past_the_minutes(&it.diagnostic));
        // The language says it best, so a general finding gives way to one at the same place or in the same words.
        let places: FxHashSet<_> = found
            .iter()
            .filter(|it| !OF_STRUCTURE.contains(&it.code))
            .filter_map(|it| it.diagnostic.span.range())
            .collect();
        let mut said: FxHashSet<_> = found.iter().map(|it| (it.diagnostic.message.clone(), None)).collect();
        let mut is_new = |it: &rel_core::Finding| {
            let (message, place) = (&it.diagnostic.message, it.diagnostic.span.range());
            !place.as_ref().is_some_and(|place| places.contains(place))
                && !said.contains(&(message.clone(), None))
                && said.insert((message.clone(), place))
        };
        let general = self.usage().void.iter().map(plain("void")).chain(rules::lint(self.usage()));
        found.extend(general.filter(&mut is_new));
        let echoes = Echoes::of(&found, &self.usage().rules);
        found.extend(self.unread_statements().map(|unread| plain("unread")(&unread.diagnostic)));
        found.extend(self.meaning.notes.missing.iter().map(plain("missing-parent")).filter(&mut is_new));
        let warnings = self.notes.warnings.iter().chain(&self.meaning.notes.warnings);
        found.extend(warnings.filter(|it| !echoes.contains(it)).map(plain("doubtful")).filter(is_new));
        found.extend(prohibitions.against(self));
        found.sort_by_key(|it| start(it.diagnostic.span));
        if found.len() > limits::WARNINGS {
            found.truncate(limits::WARNINGS);
            found.push(plain("doubtful")(&Diagnostic::past_limit(limits::WARNINGS, "findings", Span::NONE)));
        }
        let locate = |it: rel_core::Finding| Finding {
            code: it.code,
            message: self.document.locate(it.diagnostic),
            witness: it.witness.map(History::of),
            policy: self.policy().map(str::to_owned),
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
        // The rule that starts last before it is the likeliest, but a shared limit may precede its rules.
        let mut rules = all.iter().rev().filter(|rule| start(rule.span) <= start(finding.span)).chain(all);
        let limit_of = |rule: &Rule| rule.charges.iter().map(|charge| charge.limit).find(is_meant);
        let history = rules.find_map(|rule| rule.past_the_minutes(limit_of(rule)?))?;
        (self.judge().check(&history) == Outcome::Allowed).then_some(history)
    }
}

/// The findings of several licences, in their order. What is found at one place of an input is said once.
pub(crate) fn joined(each: impl IntoIterator<Item = Vec<Finding>>) -> Vec<Finding> {
    let mut said = FxHashSet::default();
    let is_new = |Finding { message: it, policy, .. }: &Finding| {
        policy.is_none()
            || it.line.is_none()
            || said.insert((it.file.clone(), it.line, it.column, it.message.clone()))
    };
    each.into_iter().flatten().filter(is_new).collect()
}

fn start(span: Span) -> Option<usize> {
    span.range().map(|range| range.start)
}

/// Recognises the warnings that only repeat a finding in other words.
struct Echoes {
    advice: FxHashSet<String>,
    /// Where each rule starts, and whether it was found never to apply.
    rules: BTreeMap<usize, bool>,
}

impl Echoes {
    fn of(findings: &[rel_core::Finding], rules: &[Rule]) -> Self {
        let all = rules.iter().filter_map(|rule| Some((start(rule.span)?, false)));
        let dead = findings.iter().filter(|it| it.code == "never-applies");
        Self {
            advice: findings.iter().filter_map(|it| it.diagnostic.help.clone()).collect(),
            rules: all.chain(dead.filter_map(|it| Some((start(it.diagnostic.span)?, true)))).collect(),
        }
    }

    fn contains(&self, warning: &Diagnostic) -> bool {
        let rule = start(warning.span).and_then(|place| self.rules.range(..=place).next_back());
        warning.help.as_ref().is_some_and(|help| self.advice.contains(help))
            || warning.message.ends_with("grants nothing") && rule.is_some_and(|(_, &is_dead)| is_dead)
    }
}
