//! The elements of ODRL 1.1, and what stands for each in ODRL 2.2.

use rel_core::xml::Element;
use rel_core::{Span, name};

use crate::graph::{Iri, Namespace, Value};
use crate::syntax::xml::names::{iri, is_secret};
use crate::vocabulary::profile::PLAY_TIMED;

const EXPRESSION: &str = "http://odrl.net/1.1/ODRL-EX";
const DICTIONARY: &str = "http://odrl.net/1.1/ODRL-DD";

/// The permissions that ODRL 2.2 has under the same name and with the same reach.
const SAME_ACTIONS: [&str; 14] = [
    "aggregate",
    "annotate",
    "delete",
    "display",
    "execute",
    "give",
    "install",
    "lease",
    "lend",
    "modify",
    "move",
    "print",
    "sell",
    "uninstall",
];

/// The elements that describe an asset, a party or an expression, and limit nothing.
pub(super) const DESCRIPTIONS: [&str; 15] = [
    "dLocation",
    "date",
    "digest",
    "event",
    "fixedamount",
    "name",
    "pLocation",
    "percentage",
    "reference",
    "remark",
    "role",
    "service",
    "transaction",
    "uid",
    "version",
];

pub(in crate::syntax) fn is_odrl_1_1(root: &Element) -> bool {
    root.local() == "rights" && (root.name.namespace.starts_with(EXPRESSION) || root.name.prefix == "o-ex")
}

/// Whether an element is in a namespace of ODRL 1.1.
pub(in crate::syntax) fn is_own(element: &Element) -> bool {
    let name = &element.name;
    name.namespace.starts_with("http://odrl.net/1.1/")
        || name.is_undeclared() && name.prefix.starts_with("o-")
}

pub(super) fn action_name(element: &Element) -> Iri {
    match standard(element) {
        // In ODRL 2.2, `play` would grant `display` too.
        Some("play") => Iri::new(PLAY_TIMED),
        Some("excerpt") => Iri::odrl("extract"),
        Some(name) if SAME_ACTIONS.contains(&name) => Iri::odrl(name),
        _ => iri(&element.name),
    }
}

/// The constraints of ODRL 2.2 that say just what an element says: left operand, operator, value and place.
pub(super) fn bounds(element: &Element) -> Option<Vec<(&'static str, &'static str, Value, Span)>> {
    let leaf = |left, operator, leaf: &Element, datatype: &str| {
        let is_leaf = leaf.children.is_empty() && leaf.attributes.is_empty();
        is_leaf.then(|| {
            (left, operator, Value::typed(leaf.take_text(), Iri::within(Namespace::Xsd, datatype)), leaf.span)
        })
    };
    let time = |part: &Element| {
        let operator = [("start", "gteq"), ("end", "lteq"), ("fixed", "eq")]
            .into_iter()
            .find(|(name, _)| *name == part.local())?
            .1;
        leaf("dateTime", operator, part, if part.text().contains('T') { "dateTime" } else { "date" })
    };
    let named = |left| Some(vec![(left, "eq", uid(element)?.into(), element.span)]);
    match (standard(element).filter(|_| element.attributes.is_empty())?, element.children.as_slice()) {
        ("count", [fixed]) if fixed.local() == "fixed" => {
            Some(vec![leaf("count", "lteq", fixed, "integer")?])
        }
        ("count", _) => Some(vec![leaf("count", "lteq", element, "integer")?]),
        ("interval", _) => Some(vec![leaf("elapsedTime", "lteq", element, "duration")?]),
        ("accumulated", _) => Some(vec![leaf("meteredTime", "lteq", element, "duration")?]),
        ("datetime", parts) if element.text().is_empty() => parts.iter().map(time).collect(),
        ("spatial", [_]) => named("spatial"),
        ("purpose", [_]) => named("purpose"),
        ("industry", [_]) => named("industry"),
        _ => None,
    }
}

pub(super) fn is_policy(element: &Element) -> bool {
    matches!(element.local(), "offer" | "agreement")
}

/// Whether a child of `permission` is something other than an action, even misspelt or out of its place.
pub(super) fn is_term(element: &Element) -> bool {
    const GROUPS: [&str; 8] =
        ["asset", "condition", "constraint", "container", "party", "prohibition", "requirement", "sequence"];
    const LIMITS: [&str; 5] = ["accumulated", "count", "datetime", "individual", "interval"];
    is_secret(element)
        || element.local() == "context"
        || name::nearest(element.local(), GROUPS.into_iter().chain(LIMITS)).is_some()
}

pub(super) fn describes_party(element: &Element) -> bool {
    is_secret(element) || matches!(element.local(), "context" | "rightsholder")
}

/// The name of an element of the data dictionary.
pub(super) fn standard(element: &Element) -> Option<&str> {
    let namespace = &element.name.namespace;
    (namespace.is_empty() || namespace.starts_with(DICTIONARY)).then(|| element.local())
}

/// The one identifier in an element's context, which may be wrapped in an element of its scheme.
pub(super) fn uid(element: &Element) -> Option<Iri> {
    let mut uids = element.children_named("context").flat_map(|context| context.children_named("uid"));
    let uid = uids.next().filter(|_| uids.next().is_none())?;
    uid.take_value("idscheme");
    uid.descendants().map(Element::take_text).find(|text| !text.is_empty()).map(Iri::new)
}
