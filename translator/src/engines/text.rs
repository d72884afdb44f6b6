//! What the printers share: comments, lists and sums.

use rel_core::time::{Instant, SECOND};

use super::condition::{Order, Term};

/// The longest list that stays on one line.
const LINE: usize = 80;
/// The most characters in a comment. Some interpreters refuse very long lines.
const COMMENT: usize = 240;

/// Whether a character shows as itself, and cannot end a line or reorder one.
pub(super) fn is_printable(c: char) -> bool {
    matches!(c, '"' | '\'' | '\\') || c.escape_debug().len() == 1
}

/// Lines of comment. Text from a licence cannot leave them.
pub(super) fn comment(mark: &str, lines: impl IntoIterator<Item = String>) -> String {
    let line = |line: String| {
        let shown = line.chars().take(COMMENT).map(|c| match is_printable(c) {
            true => c.to_string(),
            false => c.escape_debug().to_string(),
        });
        let mut shown: String = shown.collect();
        if shown.len() > 2 * COMMENT || line.chars().nth(COMMENT).is_some() {
            shown.truncate(shown.floor_char_boundary(2 * COMMENT));
            shown.push_str("...");
        }
        format!("{mark} {shown}").trim_end().to_owned() + "\n"
    };
    lines.into_iter().map(line).collect()
}

/// Items between brackets: on one line if they fit, else filled into several.
pub(super) fn list(
    [open, close]: [char; 2],
    items: impl IntoIterator<Item = String>,
    indent: &str,
) -> String {
    let mut lines: Vec<String> = Vec::new();
    for item in items {
        match lines.last_mut().filter(|line| line.len() + item.len() < LINE) {
            Some(line) => line.extend([", ", &item]),
            None => lines.push(item),
        }
    }
    match lines.len() {
        0 | 1 => format!("{open}{}{close}", lines.concat()),
        _ => format!("{open}\n{indent}{}\n{close}", lines.join(&format!(",\n{indent}"))),
    }
}

/// The text with all lines but the first moved in.
pub(super) fn indented(text: &str, indent: &str) -> String {
    text.replace('\n', &format!("\n{indent}"))
}

/// Whether both engines take it as the name of a field after a dot.
pub(super) fn is_word(name: &str) -> bool {
    const RESERVED: &str = "as contains data default else every false has if import in input is like not null \
                            package some then true with";
    name.starts_with(|c: char| c.is_ascii_alphabetic())
        && name.chars().all(|c| c.is_ascii_alphanumeric() || c == '_')
        && !name.contains("__")
        && !RESERVED.split(' ').any(|word| word == name)
}

/// A comparison of two sums, and the date that it states, if it does.
pub(super) fn comparison(
    left: &[Term],
    order: Order,
    right: &[Term],
    prefix: &str,
) -> (String, Option<String>) {
    let sum =
        |terms: &[Term]| Vec::from_iter(terms.iter().map(|term| term.under(prefix).to_string())).join(" + ");
    let date = match (order, right) {
        (Order::Unequal, _) => Some("a first use then would leave its meter at 0".into()),
        (_, [Term::Instant(seconds)]) => Some(Instant(seconds * SECOND).to_string()),
        _ => None,
    };
    (format!("{} {order} {}", sum(left), sum(right)), date)
}
