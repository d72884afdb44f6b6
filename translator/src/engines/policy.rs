//! A policy in no engine's syntax.

use rel_core::{Diagnostic, Name, limits};

use super::attributes::Attributes;
use super::condition::{Condition, Value};
use super::meters::{Case, EngineMeter};

pub(super) struct Policy {
    /// The name of the licence.
    pub source: String,
    pub rules: Vec<Rule>,
    pub meters: Vec<EngineMeter>,
    pub attributes: Attributes,
    /// See [`Hierarchy::placed`](super::hierarchy::Hierarchy::placed).
    pub placed: Vec<Value>,
    /// See [`Hierarchy::wholes`](super::hierarchy::Hierarchy::wholes).
    pub wholes: Vec<Value>,
    /// Whether a value can excuse a membership that the licence does not know. Several values cannot.
    pub bars_test_values: bool,
    /// The prefixes that the licence declares, each with its namespace.
    pub prefixes: Vec<(Name, Name)>,
    pub obligations: Vec<String>,
    /// Where it may deny what the licence allows.
    pub losses: Vec<Diagnostic>,
    pub warnings: Vec<Diagnostic>,
}

pub(super) struct Rule {
    pub id: String,
    /// Its label and line in the licence.
    pub source: String,
    /// What it grants, in words.
    pub words: Vec<String>,
    /// When it could pay for a use.
    pub condition: Condition,
    /// The rules that pay in its place when they can.
    pub yields_to: Vec<usize>,
    /// What it charges. Where the condition holds, so does that of exactly one case.
    pub cases: Vec<Case>,
}

impl Rule {
    pub(super) fn named_cases(&self) -> impl Iterator<Item = (String, &Case)> {
        self.cases.iter().zip(1..).map(|(case, number)| match self.cases.len() {
            1 => (self.id.clone(), case),
            _ => (format!("{}_{number}", self.id), case),
        })
    }

    pub(super) fn comment(&self) -> impl Iterator<Item = String> {
        std::iter::once(format!("From {}:", self.source)).chain(self.words.iter().map(|it| format!("  {it}")))
    }
}

impl Policy {
    /// The lines of the comment at its head. `usage` says how the engine is asked.
    pub(super) fn heading(&self, usage: &[&str]) -> Vec<String> {
        let mut lines = vec![format!("Compiled by rel from `{}`, and not proved.", self.source)];
        lines.extend(usage.iter().map(|line| (*line).to_owned()));
        let mut section = |title: &str, items: Vec<String>| {
            if !items.is_empty() {
                lines.extend([String::new(), title.to_owned()]);
                lines.extend(items.iter().map(|item| format!("- {item}")));
            }
        };
        section(
            "Meters, under `used`. Each starts at 0, and a missing reading denies. To advance one:",
            self.meters.iter().map(|meter| format!("{}: {}", meter.name, meter.advance)).collect(),
        );
        section(
            "Attributes, under `context`:",
            self.attributes.listed().iter().map(|it| it.to_string()).collect(),
        );
        section("Obligations, which are not enforced here:", self.obligations.clone());
        section("It is narrower than the licence:", self.losses.iter().map(Diagnostic::to_string).collect());
        lines
    }
}

/// What is left of [`limits::ENGINE_TERMS`].
pub(super) struct Allowance(usize);

impl Default for Allowance {
    fn default() -> Self {
        Self(limits::ENGINE_TERMS)
    }
}

impl Allowance {
    pub(super) fn spend(&mut self, terms: usize, rule: &rel_core::usage::Rule) -> Result<(), Diagnostic> {
        let what = "names, conditions and pairs of rules in the policy";
        let left = self.0.checked_sub(terms);
        self.0 = left.ok_or_else(|| Diagnostic::past_limit(limits::ENGINE_TERMS, what, rule.span))?;
        Ok(())
    }
}
