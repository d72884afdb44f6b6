//! The elements and attributes of ODRL XML.

use rel_core::xml::{Attribute, Element, trim};

use crate::graph::{Namespace, Term};
use crate::syntax::mend::without_odrl_namespace;
use crate::vocabulary::last_segment;

/// The elements of ODRL XML, by what they stand for.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Part {
    Rule(Term),
    Constraint(Term),
    Action,
    Asset,
    Party,
}

impl Part {
    pub(super) fn of(element: &Element) -> Option<Self> {
        match element.local() {
            _ if !is_odrl(element) => None,
            "asset" => Some(Self::Asset),
            "party" => Some(Self::Party),
            local => match local.parse().ok()? {
                Term::Action => Some(Self::Action),
                link @ (Term::Constraint | Term::Refinement) => Some(Self::Constraint(link)),
                link => (link.is_rule_link() || link.is_duty_link()).then_some(Self::Rule(link)),
            },
        }
    }
}

/// Whether an element is in ODRL's namespace, or in none.
pub(super) fn is_odrl(element: &Element) -> bool {
    let namespace = element.name.namespace.as_str();
    namespace.is_empty()
        || namespace == Namespace::Odrl.iri().trim_end_matches('/')
        || without_odrl_namespace(namespace) == Some("")
}

/// Whether an element is in a namespace of ODRL, of any version.
pub(in crate::syntax) fn is_rights_term(element: &Element) -> bool {
    !element.name.namespace.is_empty() && is_odrl(element) || super::odrl11::is_own(element)
}

pub(in crate::syntax) fn is_policy(element: &Element) -> bool {
    let looks_like_one = || element.value("type").is_some_and(|class| class.contains("odrl"));
    element.local().eq_ignore_ascii_case("policy")
        && is_odrl(element)
        && (!element.name.namespace.is_empty() || looks_like_one())
}

/// Whether an attribute is ODRL's. Those have no prefix, but some producers give them one.
pub(super) fn is_own(Attribute { name, .. }: &Attribute) -> bool {
    name.prefix.is_empty() || name.namespace == Namespace::Odrl.iri()
}

pub(super) fn attribute<'a>(element: &'a Element, name: &str) -> Option<&'a str> {
    let is_it = |attribute: &&Attribute| attribute.name.local == name && is_own(attribute);
    element.attributes.iter().find(is_it).map(|attribute| trim(&attribute.value))
}

/// The same, marked as used.
pub(super) fn take<'a>(element: &'a Element, name: &str) -> Option<&'a str> {
    let taken = element.take_attribute(|attribute| attribute.name.local == name && is_own(attribute));
    taken.map(|attribute| trim(&attribute.value))
}

/// The connective and operands of a logical constraint. A draft of 2.2 put it between two operands.
pub(super) fn logical(element: &Element) -> Option<(Term, impl Iterator<Item = &str>)> {
    let name = attribute(element, "name").or(attribute(element, "leftOperand"))?;
    let (connective, first) = match attribute(element, "operator") {
        None => (name, None),
        Some(operator) => (operator, Some(Some(name).filter(|name| name.starts_with('#'))?)),
    };
    let word = if connective.contains("://") {
        without_odrl_namespace(connective)?
    } else {
        last_segment(connective)
    };
    let connective = if word == "xor" { Term::Xone } else { word.parse().ok()? };
    let others = attribute(element, "rightOperand").unwrap_or_default().split_ascii_whitespace();
    connective.is_connective().then(|| (connective, first.into_iter().chain(others)))
}
