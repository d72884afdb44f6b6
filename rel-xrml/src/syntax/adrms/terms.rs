//! The elements by which AD RMS and its rights are known.

use rel_core::xml::Element;

pub(in crate::syntax) fn is_root(element: &Element) -> bool {
    element.local() == "XrML"
}

/// Whether the element gives or limits a right.
pub(in crate::syntax) fn is_rights_term(element: &Element) -> bool {
    let is_structure = matches!(
        element.local(),
        "WORK" | "RIGHTSGROUP" | "RIGHTSLIST" | "RIGHT" | "CONDITIONLIST" | "PRECONDITIONLIST" | "ACCESS"
    );
    let is_limit =
        matches!(element.local(), "CONDITION" | "POLICYLIST" | "POLICY" | "VERSIONSPAN" | "REFRESH");
    let is_time =
        matches!(element.local(), "TIME" | "RANGETIME" | "VALIDITYTIME" | "INTERVALTIME" | "FROM" | "UNTIL");
    is_structure || is_limit || is_time
}
