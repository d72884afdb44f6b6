//! The bare words that stand for ODRL's terms, and the other ways in which people spell them.

use strum::IntoEnumIterator;

use crate::graph::{Iri, Namespace, Term};

/// Words, separated by spaces.
pub(super) type Words = &'static str;

/// The actions that the W3C context defines.
pub(super) const ACTIONS: Words = "acceptTracking aggregate annotate anonymize archive attribute compensate \
    concurrentUse delete derive digitize display distribute ensureExclusivity execute extract give grantUse \
    include index inform install modify move nextPolicy obtainConsent play present print read reproduce \
    reviewPolicy sell stream textToSpeech transfer transform translate uninstall use watermark";
const OTHER_ACTIONS: Words = "adHocShare append appendTo attachPolicy attachSource commercialize copy export \
    extractChar extractPage extractWord lease lend license pay preview secondaryUse share shareAlike \
    synchronize write writeTo";
const CC_ACTIONS: Words = "Attribution CommercialUse DerivativeWorks Distribution Notice Reproduction \
    ShareAlike Sharing SourceCode";

/// The left operands that the W3C context defines.
pub(super) const LEFT_OPERANDS: Words = "absolutePosition absoluteSize absoluteSpatialPosition \
    absoluteTemporalPosition count dateTime delayPeriod deliveryChannel elapsedTime event fileFormat industry \
    language media meteredTime payAmount percentage product purpose recipient relativePosition relativeSize \
    relativeSpatialPosition relativeTemporalPosition resolution spatial spatialCoordinates systemDevice \
    timeInterval unitOfCount version virtualLocation";
const OTHER_LEFT_OPERANDS: Words = "device proximity system timedCount";

pub(super) const OPERATORS: Words = "eq gt gteq hasPart isA isAllOf isAnyOf isNoneOf isPartOf lt lteq neq";
pub(super) const CONFLICT_TERMS: Words = "invalid perm prohibit";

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

pub(super) fn range(property: &Iri) -> Range {
    use Term::*;
    match property.term() {
        Some(Type | Action | Operator | LeftOperand | Conflict | Function | Undefined | Scope) => {
            Range::Terms
        }
        None | Some(Value | Uid | RightOperand | Status | InheritAllowed) => Range::Anything,
        Some(term) if is_class(term) => Range::Anything,
        Some(_) => Range::Names,
    }
}

pub(super) fn is_class(term: Term) -> bool {
    term.local().starts_with(char::is_uppercase)
}

/// The ODRL property that a bare key means.
pub(super) fn property(key: &str) -> Option<Term> {
    let mut properties = Term::iter().filter(|&term| term.namespace() == Namespace::Odrl && !is_class(term));
    let other =
        || OTHER_KEYS.iter().find(|(other, _)| other.eq_ignore_ascii_case(key)).map(|&(_, term)| term);
    properties.find(|term| term.local().eq_ignore_ascii_case(key)).or_else(other)
}

/// The term that a bare word means as the value of a property.
pub(super) fn term(word: &str, property: Term) -> Option<Iri> {
    let exactly = |words: Words| words.split(' ').any(|known| known == word);
    let in_any_case = |words: Words| words.split(' ').find(|known| known.eq_ignore_ascii_case(word));
    match property {
        Term::Type => word.parse().ok().filter(|&class| is_class(class)).map(Iri::Term),
        Term::Action if exactly(CC_ACTIONS) => Some(Iri::within(Namespace::Cc, word)),
        Term::Action => in_any_case(ACTIONS).or_else(|| in_any_case(OTHER_ACTIONS)).map(Iri::odrl),
        Term::Operator if word == "neg" => Some(Iri::odrl("neq")),
        Term::Operator => in_any_case(OPERATORS).map(Iri::odrl),
        Term::Conflict => in_any_case(CONFLICT_TERMS).map(Iri::odrl),
        // Profiles have operands of their own that differ from ODRL's only in case.
        Term::LeftOperand => {
            (exactly(LEFT_OPERANDS) || exactly(OTHER_LEFT_OPERANDS)).then(|| Iri::odrl(word))
        }
        _ => None,
    }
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
