//! Tells the formats apart, and ODRL from other languages, without parsing.

use rel_core::xml::sniff;
use rel_core::{Confidence, Source};

use super::{ids, xml};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Format {
    Json,
    Xml,
    /// Or one of its kin: N-Triples, TriG and N-Quads.
    Turtle,
}

/// Words that only ODRL, its envelopes and its look-alikes have.
const MARKS: [&str; 10] = [
    ids::ADDRESS,
    "/ns/odrl",
    "odrl:",
    "w3id.org/dspace",
    "w3id.org/edc",
    "w3id.org/catenax",
    "w3id.org/tractusx",
    "\"policyid\"",
    "\"permission\"",
    "\"prohibition\"",
];

impl Format {
    pub(super) fn of(text: &str) -> Self {
        let text = text.trim_start();
        let after = |bracket| text.strip_prefix(bracket).map(str::trim_start);
        // Turtle too can start with `[` or `<`.
        let is_array = |rest: &str| {
            rest.is_empty()
                || rest == "]"
                || rest.starts_with(['{', '[', '"'])
                || rest.starts_with(|c: char| c.is_ascii_digit())
        };
        // TriG can start with the `{` of its default graph.
        let is_object = |rest: &str| !rest.starts_with(['<', '[']) && !rest.starts_with("_:");
        if after('{').is_some_and(is_object) || after('[').is_some_and(|rest| is_array(rest.trim_end())) {
            Self::Json
        } else if after('<').is_some_and(|rest| !starts_with_iri(rest)) {
            Self::Xml
        } else {
            Self::Turtle
        }
    }
}

/// Whether what follows a `<` is the rest of a triple's subject, and not of a tag.
fn starts_with_iri(text: &str) -> bool {
    let Some((inside, after)) = text.split_once('>') else { return false };
    if inside.starts_with(['?', '!']) || inside.contains(char::is_whitespace) {
        return false;
    }
    let is_name = |name: &str| name.splitn(2, ':').all(rel_core::xml::is_name);
    let name = inside.trim_end_matches('/');
    let is_closed = || after.trim().is_empty() || after.contains(&format!("</{name}"));
    !is_name(name) || !is_closed()
}

/// Whether the input looks like ODRL.
pub(crate) fn detect(source: &Source) -> Confidence {
    let text = source.lossy_text();
    let is_marked = || MARKS.iter().any(|mark| text.contains(mark));
    match Format::of(text) {
        Format::Xml => match sniff(text) {
            Some(root) if xml::is_policy(&root) => Confidence::Sure,
            // OMA REL is a profile of ODRL 1.1, and has the first claim.
            Some(root) if xml::is_odrl_1_1(&root) => Confidence::Likely,
            _ if text.contains("/ns/odrl") || text.contains(ids::ADDRESS) => Confidence::Maybe,
            _ => Confidence::No,
        },
        _ if is_marked() => Confidence::Likely,
        Format::Json => Confidence::Maybe,
        Format::Turtle if text.contains("@prefix") => Confidence::Maybe,
        Format::Turtle => Confidence::No,
    }
}
