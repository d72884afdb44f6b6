//! The bare words that stand for ODRL's terms, and the other ways in which people spell them.

use strum::{IntoEnumIterator, VariantNames};

use crate::graph::{Iri, Namespace, Term};
use crate::model::Conflict;
use crate::vocabulary::{LeftOperand, Operator, StandardAction};

const DEPRECATED_LEFT_OPERANDS: [&str; 4] = ["device", "proximity", "system", "timedCount"];

/// The keys of ODRL 2.1's JSON, and plurals, where they differ from a property by more than case.
const OTHER_KEYS: &[(&str, Term)] = &[
    ("consequences", Term::Consequence),
    ("constraints", Term::Constraint),
    ("duties", Term::Duty),
    ("obligations", Term::Obligation),
    ("permissions", Term::Permission),
    ("policyid", Term::Uid),
    ("policyprofile", Term::Profile),
    ("policytype", Term::Type),
    ("profiles", Term::Profile),
    ("prohibitions", Term::Prohibition),
    ("refinements", Term::Refinement),
    ("remedies", Term::Remedy),
    ("rightoperanddatatype", Term::DataType),
    ("rightoperandunit", Term::Unit),
];

/// What a property's values are, whatever the document says.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Range {
    /// Terms, which may be written as bare words.
    Terms,
    /// Nodes, and names of things.
    Names,
    Anything,
}

#[inline]
pub(super) fn range(property: &Iri) -> Range {
    use Term::*;
    match property.term() {
        Some(Type | Action | Operator | LeftOperand | Conflict | Function | Undefined | Scope) => {
            Range::Terms
        }
        None | Some(Value | Uid | RightOperand | Status | InheritAllowed) => Range::Anything,
        Some(term) if term.is_class() => Range::Anything,
        Some(_) => Range::Names,
    }
}

/// The ODRL property that a bare key means.
pub(super) fn property(key: &str) -> Option<Term> {
    let mut properties = Term::iter().filter(|&term| term.namespace() == Namespace::Odrl && !term.is_class());
    let other =
        || OTHER_KEYS.iter().find(|(other, _)| other.eq_ignore_ascii_case(key)).map(|&(_, term)| term);
    properties.find(|term| term.local().eq_ignore_ascii_case(key)).or_else(other)
}

/// The term that a bare word means as the value of a property.
pub(super) fn term(word: &str, property: Term) -> Option<Iri> {
    let in_any_case = |words: &[&str]| {
        words.iter().find(|known| known.eq_ignore_ascii_case(word)).map(|known| Iri::odrl(known))
    };
    match property {
        Term::Type => word.parse::<Term>().ok().filter(|class| class.is_class()).map(Iri::Term),
        Term::Action => action(word),
        Term::Operator if word == "neg" => Some(Iri::odrl("neq")),
        Term::Operator => in_any_case(Operator::VARIANTS),
        Term::Conflict => in_any_case(Conflict::VARIANTS),
        // Profiles have operands of their own that differ from ODRL's only in case.
        Term::LeftOperand if word.parse::<LeftOperand>().is_ok() => Some(Iri::odrl(word)),
        Term::LeftOperand => DEPRECATED_LEFT_OPERANDS.contains(&word).then(|| Iri::odrl(word)),
        _ => None,
    }
}

fn action(word: &str) -> Option<Iri> {
    let of_creative_commons = |name: &&str| name.strip_prefix(Namespace::Cc.iri()) == Some(word);
    let deprecated = || crate::vocabulary::replacement(word).map(|_| word);
    let of_odrl =
        || StandardAction::names().find(|name| !name.contains(':') && name.eq_ignore_ascii_case(word));
    StandardAction::names()
        .find(of_creative_commons)
        .map(Iri::new)
        .or_else(|| of_odrl().or_else(deprecated).map(Iri::odrl))
}

/// Whether an operator takes several values.
pub(super) fn is_set_operator(operator: &Iri) -> bool {
    matches!(operator.local_in(Namespace::Odrl), Some("isAnyOf" | "isAllOf" | "isNoneOf"))
}

/// The IRI that `prefix:local` means if the prefix is a well-known one.
pub(super) fn well_known(text: &str) -> Option<Iri> {
    let (prefix, local) = text.split_once(':')?;
    Some(Iri::within(prefix.parse().ok()?, local))
}
