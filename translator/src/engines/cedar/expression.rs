//! The layout of Cedar's conditions.

use crate::engines::condition::keep_first;
use crate::engines::text::indented;

/// Cedar nests a chain of `&&` or `||` one level for each link, and limits the depth.
const LONGEST_CHAIN: usize = 16;
/// The longest part that stays on one line.
const LINE: usize = 100;

#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) enum Expression {
    /// Code that binds at least as tightly as `&&`, and a comment on it.
    Code(String, Option<String>),
    Chain(&'static str, Vec<Expression>),
}

pub(super) fn code(text: String) -> Expression {
    Expression::Code(text, None)
}

pub(super) fn not(expression: Expression) -> Expression {
    code(format!("!{}", expression.bracketed()))
}

/// The parts joined by `&&` or `||`, each once.
pub(super) fn chain(operator: &'static str, parts: Vec<Expression>) -> Expression {
    let mut flat = Vec::new();
    for part in parts {
        match part {
            Expression::Chain(inner, links) if inner == operator => flat.extend(links),
            part => flat.push(part),
        }
    }
    keep_first(&mut flat);
    if flat.len() == 1 { flat.swap_remove(0) } else { Expression::Chain(operator, flat) }
}

impl Expression {
    /// One link to a line. A long chain is cut into bracketed stretches.
    pub(super) fn lines(&self) -> String {
        let (operator, parts) = match self {
            Self::Chain(operator, parts) if parts.is_empty() => return (*operator == "&&").to_string(),
            Self::Chain(operator, parts) if parts.len() > LONGEST_CHAIN => {
                let stretches =
                    parts.chunks(LONGEST_CHAIN).map(|links| Self::Chain(operator, links.to_vec()));
                return Self::Chain(operator, stretches.collect()).lines();
            }
            Self::Chain(operator, parts) => (*operator, &parts[..]),
            code => ("", std::slice::from_ref(code)),
        };
        let line = |(position, part): (usize, &Self)| {
            let link = if position + 1 < parts.len() { format!(" {operator}") } else { String::new() };
            match part {
                Self::Code(text, Some(note)) => format!("{text}{link} // {note}"),
                Self::Code(text, None) => format!("{text}{link}"),
                Self::Chain(..) => part.bracketed() + &link,
            }
        };
        parts.iter().enumerate().map(line).collect::<Vec<_>>().join("\n")
    }

    fn bracketed(&self) -> String {
        let is_plain = |part: &Self| matches!(part, Self::Code(text, None) if !text.contains('\n'));
        match (self, self.lines()) {
            (Self::Chain(_, parts), lines) if lines.len() < LINE && parts.iter().all(is_plain) => {
                format!("({})", lines.replace('\n', " "))
            }
            (_, lines) => format!("(\n  {}\n)", indented(&lines, "  ")),
        }
    }
}
