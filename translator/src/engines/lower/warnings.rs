//! What the caller of a policy must look after, since an engine gives a decision and no warning.

use rel_core::usage::{Atom, Relation};
use rel_core::{Diagnostic, Span};
use rustc_hash::FxHashSet;

use crate::compare::unseen::Aside;
use crate::engines::attributes::Attributes;
use crate::licence::Licence;

pub(super) fn about(licence: &Licence, attributes: &Attributes) -> Vec<Diagnostic> {
    let obligations = licence.usage().obligations.iter().map(|obligation| {
        let message = format!("the policy does not enforce the obligation `{}`", obligation.duty.key());
        Diagnostic::new(message, obligation.span)
    });
    let cautions = attributes.cautions().map(|caution| Diagnostic::new(caution, Span::NONE));
    obligations.chain(cautions).chain(lifted_by_one_value(licence)).collect()
}

/// For each attribute, the first prohibition that a use escapes by giving one listed value among others.
fn lifted_by_one_value(licence: &Licence) -> Vec<Diagnostic> {
    let (mut warnings, mut seen) = (Vec::new(), FxHashSet::default());
    for rule in Aside::of(licence).prohibited() {
        rule.guard.each_literal(&mut |literal| {
            if let Atom::Context(test) = &literal.atom
                && test.relation == Relation::Has
                && !literal.positive
                && seen.insert(test.attribute.clone())
            {
                let message = format!(
                    "one listed value of `{}` lifts this prohibition, whatever other values a use gives",
                    test.attribute
                );
                let help = "if each value must be allowed, ask the engine about each";
                warnings.push(Diagnostic::new(message, literal.span).with_help(help));
            }
        });
    }
    warnings
}
