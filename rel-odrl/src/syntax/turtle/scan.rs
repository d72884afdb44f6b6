//! What the parser does not tell, found beforehand, outside strings, IRIs and comments.

use rel_core::{Diagnostic, Span, limits};

#[derive(Default)]
pub(super) struct Scan<'a> {
    /// Where each `^^` ends.
    pub(super) datatypes: Vec<usize>,
    /// Each declaration of a prefix, with its namespace as written.
    pub(super) prefixes: Vec<(&'a str, &'a str)>,
    pub(super) has_braces: bool,
}

/// Scans a text. The parser keeps some state for each open bracket and has no limit, so deep nesting is refused here.
pub(super) fn scan(text: &str) -> Result<Scan<'_>, Diagnostic> {
    let mut scan = Scan::default();
    // Where the last IRI, string or comment ended.
    let mut plain = 0;
    let (mut nodes, mut lists, mut rest) = (0usize, 0usize, text.as_bytes());
    while let [first, after @ ..] = rest {
        let at = text.len() - rest.len();
        match first {
            b'{' => scan.has_braces = true,
            b'^' if after.starts_with(b"^") => scan.datatypes.push(at + 2),
            b'[' => nodes += 1,
            b']' => nodes = nodes.saturating_sub(1),
            b'(' => lists += 1,
            b')' => lists = lists.saturating_sub(1),
            _ => {}
        }
        if nodes.max(lists) > limits::NESTING {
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
        let end = text.len() - rest.len();
        if *first == b'<' {
            scan.prefixes
                .extend(text.get(plain..at).and_then(declared_prefix).zip(text.get(at + 1..end - 1)));
        }
        if matches!(first, b'<' | b'#' | b'"' | b'\'') {
            plain = end;
        }
    }
    Ok(scan)
}

/// The prefix that is being declared at the end of a text.
fn declared_prefix(text: &str) -> Option<&str> {
    let (before, prefix) = text.trim_end().strip_suffix(':')?.rsplit_once(char::is_whitespace)?;
    let keyword = before.trim_end().rsplit(|c: char| !c.is_ascii_alphabetic()).next()?;
    keyword.eq_ignore_ascii_case("prefix").then_some(prefix)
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
            assert!(scan(&format!("{before}{many}{after}")).is_ok(), "{harmless}");
            assert!(scan(&format!("{harmless}\n{many}")).is_err(), "{harmless}");
        }
        assert!(scan(&"[]()".repeat(1000)).is_ok());
    }
}
