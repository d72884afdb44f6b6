//! The parser keeps some state for each open bracket and has no limit, so nesting is measured beforehand.

use rel_core::{Diagnostic, Span, limits};

/// Refuses a text in which `[` or `(` nest too deeply, outside strings, IRIs and comments.
pub(super) fn check(text: &str) -> Result<(), Diagnostic> {
    let (mut nodes, mut lists, mut rest) = (0usize, 0usize, text.as_bytes());
    while let [first, after @ ..] = rest {
        match first {
            b'[' => nodes += 1,
            b']' => nodes = nodes.saturating_sub(1),
            b'(' => lists += 1,
            b')' => lists = lists.saturating_sub(1),
            _ => {}
        }
        if nodes.max(lists) > limits::NESTING {
            let at = text.len() - rest.len();
            return Err(Diagnostic::past_limit(
                limits::NESTING,
                "levels of nested brackets",
                Span::new(at..at + 1),
            ));
        }
        rest = match rest {
            [b'\\', _, after @ ..] => after,
            [b'<', ..] => past(b">", after),
            [b'#', ..] => &after[after.iter().take_while(|byte| !b"\r\n".contains(byte)).count()..],
            [b'"', b'"', b'"', inside @ ..] | [b'\'', b'\'', b'\'', inside @ ..] => past(&rest[..3], inside),
            [b'"' | b'\'', ..] => past(&rest[..1], after),
            _ => after,
        };
    }
    Ok(())
}

/// What follows the first `closer` that is not escaped.
fn past<'a>(closer: &[u8], mut rest: &'a [u8]) -> &'a [u8] {
    loop {
        rest = match rest {
            _ if let Some(after) = rest.strip_prefix(closer) => return after,
            [b'\\', _, after @ ..] | [_, after @ ..] => after,
            [] => return rest,
        };
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_brackets_that_nest_count() {
        let many = "[".repeat(limits::NESTING + 1);
        for harmless in ["<#>", "# #", "'\\'#'", "'''a'#'''"] {
            let (before, after) = harmless.rsplit_once('#').unwrap();
            assert!(check(&format!("{before}{many}{after}")).is_ok(), "{harmless}");
            assert!(check(&format!("{harmless}\n{many}")).is_err(), "{harmless}");
        }
        assert!(check(&"[]()".repeat(1000)).is_ok());
    }
}
