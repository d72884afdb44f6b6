//! How large a policy may grow as it is expanded.

use rel_core::{Diagnostic, Span, limits};

/// Refuses a policy that expands to too many conditions or combinations.
pub(crate) fn within_expansion(size: usize, span: Span) -> Result<(), Diagnostic> {
    within(size, limits::EXPANSION, "conditions and combinations once the policy is expanded", span)
}

/// Refuses a policy that expands to too many rules.
pub(crate) fn within_rules(count: usize, span: Span) -> Result<(), Diagnostic> {
    within(count, limits::RULES, "rules once the policy is expanded", span)
}

/// Refuses an amount of `what` that is past its limit.
pub(crate) fn within(amount: usize, limit: usize, what: &str, span: Span) -> Result<(), Diagnostic> {
    if amount > limit { Err(Diagnostic::past_limit(limit, what, span)) } else { Ok(()) }
}

/// What a long name or value counts for, in conditions, each time that it is repeated.
pub(crate) fn bulk(text: &str) -> usize {
    text.len() / (limits::RULE_BYTES / limits::EXPANSION)
}
