//! Language tags.

use rel_core::Diagnostic;

use crate::graph::{Graph, Tag};

/// Refuses a malformed tag. Turtle has no way to escape one, and a JSON-LD processor drops the text that has it.
pub(super) fn check_languages(graph: &Graph, syntax: &str) -> Result<(), Diagnostic> {
    let is_tag = |tag: &str| {
        let is_part = |part: &str| !part.is_empty() && part.bytes().all(|byte| byte.is_ascii_alphanumeric());
        tag.split('-').all(is_part) && !tag.split('-').take(1).any(|first| first.contains(char::is_numeric))
    };
    let mut fault = None;
    for statement in graph.nodes().flat_map(|(_, node)| &node.statements) {
        statement.value.each_leaf(&mut |leaf| match leaf.literal().map(|literal| &literal.tag) {
            Some(Tag::Language(tag)) if fault.is_none() && !is_tag(tag) => {
                fault = Some(Diagnostic::new(
                    format!("{syntax} cannot hold the language tag `{tag}`"),
                    statement.span,
                ));
            }
            _ => {}
        });
    }
    fault.map_or(Ok(()), Err)
}
