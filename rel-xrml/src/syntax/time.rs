//! The times that a document states.

use rel_core::Diagnostic;
use rel_core::time::{Clock, Stamp, Zone};
use rel_core::xml::Element;

use super::shape;

/// Exact if some time or duration in the document has a fraction of a second.
pub(super) fn clock(root: &Element) -> Clock {
    const TIMES: [&str; 10] = [
        "notBefore",
        "notAfter",
        "start",
        "period",
        "phase",
        "duration",
        "quantum",
        "timer",
        "FROM",
        "UNTIL",
    ];
    let has_fraction = |text: &str| {
        let digits = text.split_once('.').map_or("", |(_, rest)| rest).bytes();
        digits.take_while(u8::is_ascii_digit).any(|digit| digit != b'0')
    };
    let stated =
        root.descendants().any(|element| TIMES.contains(&element.local()) && has_fraction(element.text()));
    if stated { Clock::Exact } else { Clock::Seconds }
}

/// Reads the text of an element as a time, and points at the element if it is none.
pub(super) fn stamp(element: &Element, zone: &Zone) -> Result<Stamp, Diagnostic> {
    Stamp::parse(element.take_text(), zone).map_err(|error| shape::placed(error, element))
}
