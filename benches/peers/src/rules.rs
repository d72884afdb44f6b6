//! The same rules in ODRL and in Cedar. Each lets one user print one work, on one condition.

use cedar_policy::PolicySet;
use rel_translator::Licence;

/// A bound on a number.
#[derive(Clone, Copy)]
pub(crate) enum Bound {
    Below(u32),
    AtMost(u32),
}

/// A policy with a rule for each bound on the left operand.
pub(crate) fn odrl(operand: &str, bounds: &[Bound]) -> Licence {
    let rule = |(number, bound): (usize, &Bound)| {
        let (operator, value) = match bound {
            Bound::Below(value) => ("lt", value),
            Bound::AtMost(value) => ("lteq", value),
        };
        format!(
            r#"{{"assignee": "urn:example:user-{number}", "action": "print", "target": "cid:work-{number}",
                 "constraint": {{"leftOperand": "{operand}", "operator": "{operator}", "rightOperand": {value}}}}}"#
        )
    };
    let rules = bounds.iter().enumerate().map(rule).collect::<Vec<_>>().join(",");
    let head =
        r#""@context": "http://www.w3.org/ns/odrl.jsonld", "@type": "Set", "uid": "urn:example:policy""#;
    format!(r#"{{{head}, "permission": [{rules}]}}"#).parse().unwrap()
}

/// A policy for each bound on `context.count`, numbered from `first`.
pub(crate) fn cedar(first: usize, bounds: &[Bound]) -> PolicySet {
    let policy = |(number, bound): (usize, &Bound)| {
        let test = match bound {
            Bound::Below(value) => format!("< {value}"),
            Bound::AtMost(value) => format!("<= {value}"),
        };
        format!(
            r#"permit(principal == User::"user-{number}", action == Action::"print", resource == Work::"work-{number}")
               when {{ context.count {test} }};"#
        )
    };
    (first..).zip(bounds).map(policy).collect::<String>().parse().unwrap()
}
