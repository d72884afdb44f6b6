//! The text in rules. They share a long name cheaply, but whatever shows or writes them repeats it.

use super::atom::Atom;
use super::guard::Guard;
use super::licence::{Licence, Names};
use crate::diagnostic::{Diagnostic, Span};
use crate::limits;
use crate::name::Name;
use crate::value::Constant;

impl Licence {
    /// Refuses a licence that would be too long with each rule spelt out.
    pub fn check_weight(&self) -> Result<(), Diagnostic> {
        let mut weight = Weight::default();
        self.rules.iter().try_for_each(|rule| {
            let scope = [&rule.actions, &rule.assets, &rule.parties];
            weight.add(rule.label.len() + bytes(scope, std::slice::from_ref(&rule.guard)), rule.span)
        })
    }
}

/// The bytes of names and values in the rules so far.
#[derive(Debug, Default)]
pub struct Weight(usize);

impl Weight {
    /// Adds those of one more, and refuses a total past [`limits::RULE_BYTES`].
    pub fn add(&mut self, bytes: usize, span: Span) -> Result<(), Diagnostic> {
        self.0 = self.0.saturating_add(bytes);
        if self.0 > limits::RULE_BYTES {
            let what = "bytes of names and values once each rule is spelt out";
            return Err(Diagnostic::past_limit(limits::RULE_BYTES, what, span));
        }
        Ok(())
    }
}

/// The bytes of the names and values in a scope and some conditions.
pub(super) fn bytes(scope: [&Names; 3], conditions: &[Guard]) -> usize {
    let mut bytes = scope.into_iter().flat_map(Names::listed).map(Name::len).sum();
    for condition in conditions {
        condition.each_literal(&mut |literal| bytes += bytes_of(&literal.atom));
    }
    bytes
}

fn bytes_of(atom: &Atom) -> usize {
    match atom {
        Atom::Action(name)
        | Atom::Asset(name)
        | Atom::Party(name)
        | Atom::AssetIn(name)
        | Atom::PartyIn(name)
        | Atom::Opaque(name) => name.len(),
        Atom::Before(_) | Atom::During(_) => 0,
        Atom::Context(test) => match &test.constant {
            Constant::Text(text) | Constant::Number(_, Some(text)) => test.attribute.len() + text.len(),
            _ => test.attribute.len(),
        },
        Atom::Fulfilled(duty) | Atom::Violated(duty) => {
            let terms = duty.terms.iter().flat_map(|(term, value)| [term, value]);
            terms.chain(&duty.iri).chain([&duty.action]).map(Name::len).sum()
        }
    }
}
