//! Errors that several parts of a policy share.

use rel_core::{Diagnostic, Span, limits};

pub(super) type Result<T> = std::result::Result<T, Diagnostic>;

pub(super) fn suggesting(diagnostic: Diagnostic, meant: Option<&str>) -> Diagnostic {
    match meant {
        Some(meant) => diagnostic.with_help(format!("did you mean `{meant}`?")),
        None => diagnostic,
    }
}

pub(super) fn too_deep(what: &str, span: Span) -> Diagnostic {
    Diagnostic::past_limit(limits::NESTING, what, span)
}
