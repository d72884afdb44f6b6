//! Graph to Turtle, with nameless nodes nested in brackets.

use rel_core::{Diagnostic, Notes};

use crate::graph::{Graph, Iri, Literal, NodeId, Tag, Term, Value};
use crate::syntax::json::quote;
use crate::syntax::languages::check_languages;
use crate::syntax::layout::{Layout, Nesting, grouped};
use crate::syntax::prefixes::{Prefixes, is_simple};

pub(in crate::syntax) fn write(graph: &Graph, notes: &mut Notes) -> Result<String, Diagnostic> {
    check_languages(graph, "Turtle")?;
    let can_declare = |prefix: &str, _: &str| {
        prefix.is_empty()
            || rel_core::xml::is_name(prefix) && !prefix.starts_with('_') && !prefix.ends_with('.')
    };
    let prefixes = Prefixes::new(graph, Default::default(), can_declare, notes);
    let mut writer =
        Writer { graph, layout: Layout::new(graph, Nesting::Anonymous), prefixes, out: String::new() };
    for root in std::mem::take(&mut writer.layout.roots) {
        writer.out.push('\n');
        match graph[root].name() {
            None if writer.layout.references(root) == 0 => writer.out.push_str("[]"),
            _ => writer.value(root, &graph.reference(root), 0),
        }
        writer.statements(root, 1);
        writer.out.push_str(" .\n");
    }
    let declarations =
        writer.prefixes.used.iter().map(|(prefix, namespace)| format!("@prefix {prefix}: <{namespace}> .\n"));
    Ok(declarations.chain([writer.out]).collect())
}

struct Writer<'a> {
    graph: &'a Graph,
    layout: Layout,
    prefixes: Prefixes<'a>,
    out: String,
}

impl Writer<'_> {
    fn statements(&mut self, id: NodeId, depth: usize) {
        for (index, (property, values)) in grouped(&self.graph[id]).into_iter().enumerate() {
            self.out.push_str(if index > 0 { " ;" } else { "" });
            self.line(depth);
            if *property == Term::Type {
                self.out.push('a');
            } else {
                self.iri(property);
            }
            for (index, value) in values.into_iter().enumerate() {
                self.out.push_str(if index > 0 { "," } else { "" });
                if index > 0 && !matches!(value, Value::Blank(_)) {
                    self.line(depth + 1);
                } else {
                    self.out.push(' ');
                }
                self.value(id, value, depth);
            }
        }
    }

    fn value(&mut self, parent: NodeId, value: &Value, depth: usize) {
        match (self.layout.take(self.graph, parent, value), value) {
            (Some(child), _) => {
                self.out.push('[');
                self.statements(child, depth + 1);
                if !self.graph[child].statements.is_empty() {
                    self.line(depth);
                }
                self.out.push(']');
            }
            (None, Value::Blank(id)) => self.out.push_str(&self.layout.label(*id)),
            (None, Value::Iri(iri)) => self.iri(iri),
            (None, Value::Literal(literal)) => self.literal(literal),
            (None, Value::List(members)) => {
                self.out.push('(');
                for (member, _) in members {
                    self.out.push(' ');
                    self.value(parent, member, depth);
                }
                self.out.push_str(" )");
            }
        }
    }

    fn literal(&mut self, literal: &Literal) {
        if is_bare(literal) {
            return self.out.push_str(&literal.text);
        }
        quote(&literal.text, &mut self.out);
        match &literal.tag {
            Tag::Plain => {}
            Tag::Language(language) => self.out.extend(["@", language]),
            Tag::Datatype(datatype) => {
                self.out.push_str("^^");
                self.iri(datatype);
            }
        }
    }

    fn iri(&mut self, iri: &Iri) {
        if let Some((prefix, local)) = self.prefixes.shorten(iri, |_, local| is_simple(local)) {
            return self.out.extend([prefix, ":", local]);
        }
        self.out.extend(["<", &iri.absolute(), ">"]);
    }

    fn line(&mut self, depth: usize) {
        self.out.push('\n');
        self.out.extend(std::iter::repeat_n("  ", depth));
    }
}

/// Whether Turtle has this very literal as a number or truth value.
fn is_bare(literal: &Literal) -> bool {
    let is_digits = |text: &str| !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit());
    let unsigned = literal.text.strip_prefix('-').unwrap_or(&literal.text);
    match literal.xsd_type() {
        Some("boolean") => matches!(literal.text.as_str(), "true" | "false"),
        Some("integer") => is_digits(unsigned),
        Some("decimal") => {
            unsigned.split_once('.').is_some_and(|(whole, part)| is_digits(whole) && is_digits(part))
        }
        _ => false,
    }
}
