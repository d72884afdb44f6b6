//! What a DOCTYPE declares in the document itself: defaults of attributes, and entities. No other file is loaded.

use std::borrow::Cow;
use std::collections::hash_map::Entry;

use quick_xml::escape::{resolve_xml_entity, unescape};
use rustc_hash::FxHashMap;

use crate::diagnostic::{Diagnostic, Span};
use crate::limits;

#[derive(Default)]
pub(super) struct Doctype<'a> {
    /// For each element, the attributes that have a default, with its text.
    defaults: FxHashMap<&'a str, Vec<(&'a str, &'a str)>>,
    /// For each declared attribute of an element, whether its value is a list of tokens.
    attributes: FxHashMap<(&'a str, &'a str), bool>,
    /// An entity that is more than plain text has no value here.
    entities: FxHashMap<&'a str, Option<Entity<'a>>>,
}

#[derive(Clone, Copy)]
struct Entity<'a> {
    text: &'a str,
    /// The bytes that are gone through to expand it.
    weight: usize,
    depth: usize,
}

impl<'a> Doctype<'a> {
    /// Reads a DOCTYPE, from its `<` to its `>`.
    pub(super) fn read(text: &'a str, span: Span) -> Result<Self, Diagnostic> {
        let malformed = || Diagnostic::new("a declaration in this DOCTYPE is not well-formed", span);
        let mut doctype = Self::default();
        let (_, rest) = words(text.get(1..).unwrap_or_default()).ok_or_else(malformed)?;
        let Some(mut rest) = rest.strip_prefix('[') else { return Ok(doctype) };
        loop {
            rest = rest.trim_ascii_start();
            let after = if let Some(comment) = rest.strip_prefix("<!--") {
                comment.split_once("-->").map(|(_, after)| after)
            } else if let Some(instruction) = rest.strip_prefix("<?") {
                instruction.split_once("?>").map(|(_, after)| after)
            } else if let Some((words, after)) = rest.strip_prefix("<!").and_then(words) {
                if words.iter().any(|word| word.len() > 1 && word.starts_with('%')) {
                    return Err(parameter_entity(span));
                }
                doctype.declare(&words).and(after.strip_prefix('>'))
            } else if rest.starts_with('%') {
                return Err(parameter_entity(span));
            } else if rest.strip_prefix(']').is_some_and(|end| end.trim_ascii() == ">") {
                return Ok(doctype);
            } else {
                None
            };
            rest = after.ok_or_else(malformed)?;
        }
    }

    /// The first declaration of an entity or attribute is the one that holds.
    fn declare(&mut self, words: &[&'a str]) -> Option<()> {
        match words {
            ["ELEMENT" | "NOTATION", ..] | ["ENTITY", "%", ..] => {}
            ["ENTITY", name, value, ..] => {
                let entity = unquoted(value).and_then(|text| self.entity(text));
                self.entities.entry(name).or_insert(entity);
            }
            ["ATTLIST", element, definitions @ ..] => {
                let mut rest = definitions;
                while let [name, kind, after @ ..] = rest {
                    let ends =
                        |word: &&str| matches!(*word, "#IMPLIED" | "#REQUIRED") || unquoted(word).is_some();
                    let end = after.iter().position(ends)?;
                    if let Entry::Vacant(first) = self.attributes.entry((element, name)) {
                        first.insert(*kind != "CDATA");
                        let default = unquoted(after[end]).map(|text| (*name, text));
                        self.defaults.entry(element).or_default().extend(default);
                    }
                    rest = &after[end + 1..];
                }
                return rest.is_empty().then_some(());
            }
            _ => return None,
        }
        Some(())
    }

    /// The entity with this text, if it holds no markup and refers only to earlier ones.
    fn entity(&self, text: &'a str) -> Option<Entity<'a>> {
        let mut entity = Entity { text, weight: text.len(), depth: 0 };
        for name in references(text).filter(|name| resolve_xml_entity(name).is_none()) {
            if name.starts_with('#') {
                unescape(&format!("&{name};")).ok().filter(|character| !character.contains(['<', '&']))?;
            } else {
                let inner = self.entities.get(name).copied()??;
                entity.weight = entity.weight.saturating_add(inner.weight);
                entity.depth = entity.depth.max(inner.depth + 1);
            }
        }
        (!text.contains('<') && entity.depth < limits::NESTING).then_some(entity)
    }

    pub(super) fn is_empty(&self) -> bool {
        self.attributes.is_empty() && self.entities.is_empty()
    }

    pub(super) fn defaults(&self, element: &str) -> &[(&'a str, &'a str)] {
        self.defaults.get(element).map_or(&[], Vec::as_slice)
    }

    /// Whether runs of spaces in this attribute count as one.
    pub(super) fn has_tokens(&self, element: &str, attribute: &str) -> bool {
        self.attributes.get(&(element, attribute)) == Some(&true)
    }

    /// What [`expand`](Self::expand) would cost, in bytes.
    pub(super) fn weight(&self, text: &str) -> usize {
        let entities = references(text).filter_map(|name| self.plain(name));
        entities.fold(0, |sum, entity| sum.saturating_add(entity.weight))
    }

    /// The text with the entities of plain text in it replaced. Other references stay.
    pub(super) fn expand<'t>(&self, text: &'t str) -> Cow<'t, str> {
        if self.entities.is_empty() {
            return text.into();
        }
        let mut expanded = String::new();
        self.push_expanded(text, &mut expanded);
        expanded.into()
    }

    fn push_expanded(&self, text: &str, out: &mut String) {
        let mut parts = text.split('&');
        out.extend(parts.next());
        for part in parts {
            match part.split_once(';').and_then(|(name, after)| Some((self.plain(name)?, after))) {
                Some((entity, after)) => {
                    self.push_expanded(entity.text, out);
                    out.push_str(after);
                }
                None => out.extend(["&", part]),
            }
        }
    }

    fn plain(&self, name: &str) -> Option<Entity<'a>> {
        self.entities.get(name).copied()?.filter(|_| resolve_xml_entity(name).is_none())
    }
}

fn parameter_entity(span: Span) -> Diagnostic {
    Diagnostic::new("this DOCTYPE uses a parameter entity, which could declare attributes", span)
        .with_help("no parameter entity is expanded; write the declarations themselves")
}

/// The names between `&` and `;`.
fn references(text: &str) -> impl Iterator<Item = &str> {
    text.split('&').skip(1).filter_map(|part| Some(part.split_once(';')?.0))
}

/// The words and quoted texts up to a `[` or `>`, and the rest from there.
fn words(mut rest: &str) -> Option<(Vec<&str>, &str)> {
    let mut words = Vec::new();
    loop {
        rest = rest.trim_ascii_start();
        let length = match rest.chars().next()? {
            '[' | '>' => return Some((words, rest)),
            quote @ ('"' | '\'') => rest[1..].find(quote)? + 2,
            _ => rest.find([' ', '\t', '\r', '\n', '[', '>', '"', '\''])?,
        };
        words.push(&rest[..length]);
        rest = &rest[length..];
    }
}

fn unquoted(word: &str) -> Option<&str> {
    word.strip_prefix(['"', '\''])?.strip_suffix(['"', '\''])
}
