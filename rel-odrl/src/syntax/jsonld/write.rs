//! Graph to compact JSON-LD under the W3C context, laid out as in the standard's examples.

use std::sync::LazyLock;

use rel_core::{Diagnostic, Notes};
use rustc_hash::FxHashSet;
use strum::IntoEnumIterator;

use super::definition::ends_like_a_namespace;
use super::known::{Known, W3C_URL};
use super::printer::Printer;
use crate::graph::{Graph, Iri, Literal, Namespace, NodeId, Tag, Term, Value};
use crate::syntax::languages::check_languages;
use crate::syntax::layout::{Layout, Nesting, Values, grouped};
use crate::syntax::prefixes::{Prefixes, before_colon, in_operands};
use crate::syntax::words::{self, Range};

/// Terms that widespread copies of the W3C context map wrongly, and that are therefore written with a prefix.
const DEFECTIVE: [&str; 3] = ["neq", "industry", "dataType"];

pub(in crate::syntax) fn write(graph: &Graph, notes: &mut Notes) -> Result<String, Diagnostic> {
    check_languages(graph, "JSON-LD")?;
    let schemes = schemes(graph);
    let is_prefix = |word: &&str| word.parse::<Namespace>().is_ok() || *word == "industry";
    let mut unset: Vec<_> = schemes.iter().copied().filter(is_prefix).collect();
    unset.sort_unstable();
    // A prefix is a term, and must not take the place of one of ODRL's.
    let can_declare = |prefix: &str, _: &str| {
        rel_core::xml::is_name(prefix)
            && prefix != "_"
            && Known::w3c().get(prefix).is_none_or(|term| term.is_prefix)
    };
    let mut writer = Writer {
        graph,
        layout: Layout::new(graph, Nesting::All),
        prefixes: Prefixes::new(graph, schemes, can_declare, notes),
        json: Printer::after_first_member(),
    };
    match std::mem::take(&mut writer.layout.roots).as_slice() {
        &[root] => writer.members(root, None, 0),
        roots => {
            writer.json.key("@graph");
            writer.array(roots, |writer, &root| writer.node(root, None, 0));
        }
    }
    writer.json.close('}');
    // The context comes first, but is known last.
    let body = std::mem::take(&mut writer.json).out;
    writer.json.out.reserve(body.len() + 64);
    writer.json.open('{');
    writer.context(&unset);
    writer.json.raw(&body);
    writer.json.raw("\n");
    Ok(writer.json.out)
}

/// What stands before the colon in the graph's IRIs, which a reader would take for a prefix if it were one.
fn schemes(graph: &Graph) -> FxHashSet<&str> {
    let mut schemes: FxHashSet<_> = graph.prefixes.iter().filter_map(|(_, iri)| before_colon(iri)).collect();
    // What is no IRI is written as a URN.
    schemes.insert("urn");
    graph.each_iri(|iri| {
        if let Iri::Other(text) = iri {
            schemes.extend(before_colon(text));
        }
    });
    schemes
}

struct Writer<'a> {
    graph: &'a Graph,
    layout: Layout,
    prefixes: Prefixes<'a>,
    json: Printer,
}

impl<'a> Writer<'a> {
    /// `unset` are the context's prefixes that IRIs have for their schemes.
    fn context(&mut self, unset: &[&str]) {
        let mut own = std::mem::take(&mut self.prefixes.used);
        // The W3C context has the well-known namespaces. Their prefixes are repeated only where a text depends on one.
        let in_operands = if self.graph.prefixes.is_empty() { Vec::new() } else { in_operands(self.graph) };
        let in_operands: FxHashSet<_> = in_operands.into_iter().map(|(prefix, _)| prefix).collect();
        own.retain(|prefix, namespace| {
            !Namespace::iter().any(|known| known.iri() == *namespace)
                || prefix.parse().is_ok_and(|known: Namespace| known.iri() != *namespace)
                || in_operands.contains(prefix) && self.graph.prefixes.iter().any(|(own, _)| own == prefix)
        });
        self.json.key("@context");
        if own.is_empty() && unset.is_empty() {
            return self.json.word(W3C_URL);
        }
        self.json.open('[');
        self.json.line();
        self.json.string(W3C_URL);
        self.json.line();
        self.json.open('{');
        for (prefix, namespace) in own {
            self.json.key(prefix);
            if ends_like_a_namespace(namespace) {
                self.json.string(namespace);
            } else {
                self.json.raw("{ \"@id\": ");
                self.json.string(namespace);
                self.json.raw(", \"@prefix\": true }");
            }
        }
        for prefix in unset {
            self.json.key(prefix);
            self.json.raw("null");
        }
        self.json.close('}');
        self.json.close(']');
    }

    /// Writes a node whose place stands for `implied` references to it, and for being part of `collection`.
    fn node(&mut self, id: NodeId, collection: Option<&Value>, implied: usize) {
        self.json.open('{');
        self.members(id, collection, implied);
        self.json.close('}');
    }

    fn members(&mut self, id: NodeId, collection: Option<&Value>, implied: usize) {
        let mut groups = grouped(&self.graph[id]).into_iter().peekable();
        let is_classes = |(property, values): &(&Iri, Values<'_>)| {
            **property == Term::Type && values.iter().all(|value| value.iri().is_some())
        };
        if let Some((_, classes)) = groups.next_if(is_classes) {
            self.json.key("@type");
            self.one_or_many(&classes, false, |writer, class| {
                class.iri().into_iter().for_each(|iri| writer.term(iri))
            });
        }
        if self.graph[id].name().is_some() || self.layout.references(id) > implied {
            self.json.key(if self.graph[id].name().is_some() { "uid" } else { "@id" });
            self.identifier(&self.graph.reference(id));
        }
        for (property, mut values) in groups {
            if *property == Term::PartOf {
                values.retain(|&mut value| Some(value) != collection);
            }
            if !values.is_empty() {
                self.json.line();
                self.term(property);
                self.json.raw(": ");
                let is_array = self.is_array(id, property, &values);
                self.one_or_many(&values, is_array, |writer, value| writer.value(id, property, value));
            }
        }
        self.collection_members(id);
    }

    fn collection_members(&mut self, id: NodeId) {
        let members = self.layout.take_members(id);
        if !members.is_empty() {
            let collection = self.graph.reference(id);
            self.json.key("@reverse");
            self.json.open('{');
            self.json.key(Term::PartOf.local());
            self.array(&members, |writer, &member| match writer.graph[member].statements.len() {
                1 if writer.graph[member].name().is_some() => {
                    writer.identifier(&writer.graph.reference(member))
                }
                _ => writer.node(member, Some(&collection), 0),
            });
            self.json.close('}');
        }
    }

    /// Whether people write this property with an array even when it has one value.
    fn is_array(&self, id: NodeId, property: &Iri, values: &[&Value]) -> bool {
        let operator = || self.graph[id].get(Term::Operator)?.iri();
        match property.term() {
            _ if matches!(values, [Value::List(_)]) => false,
            Some(Term::RightOperand) => operator().is_some_and(words::is_set_operator),
            _ => links_parts(property),
        }
    }

    fn value(&mut self, parent: NodeId, property: &Iri, value: &Value) {
        if let Some(child) = self.layout.take(self.graph, parent, value) {
            return self.node(child, None, 1);
        }
        let range = plain_string_is(property);
        match value {
            Value::Literal(literal) => self.literal(literal, range == Range::Anything),
            Value::List(members) => {
                self.json.open('{');
                self.json.key("@list");
                self.array(members, |writer, (member, _)| writer.value(parent, property, member));
                self.json.close('}');
            }
            Value::Iri(iri) if range == Range::Terms => self.term(iri),
            _ if range == Range::Names && !links_parts(property) => self.identifier(value),
            _ => {
                let is_uid = links_parts(property) && value.iri().is_some();
                self.json.raw(if is_uid { "{ \"uid\": " } else { "{ \"@id\": " });
                self.identifier(value);
                self.json.raw(" }");
            }
        }
    }

    fn literal(&mut self, literal: &Literal, may_be_bare: bool) {
        if may_be_bare && literal.tag == Tag::Plain {
            return self.json.string(&literal.text);
        }
        if may_be_bare && is_native(literal) {
            return self.json.raw(&literal.text);
        }
        self.json.raw("{ \"@value\": ");
        self.json.string(&literal.text);
        match &literal.tag {
            Tag::Plain => {}
            Tag::Language(language) => {
                self.json.raw(", \"@language\": ");
                self.json.string(language);
            }
            Tag::Datatype(datatype) => {
                self.json.raw(", \"@type\": ");
                self.term(datatype);
            }
        }
        self.json.raw(" }");
    }

    /// Writes an IRI where bare terms are understood.
    fn term(&mut self, iri: &Iri) {
        if is_bare(iri) { self.json.word(iri.split().1) } else { self.iri(iri, |_| true) }
    }

    fn identifier(&mut self, value: &Value) {
        match value {
            Value::Blank(id) => self.json.string(&self.layout.label(*id)),
            Value::Iri(iri @ Iri::Other(_)) => self.json.string(&iri.absolute()),
            Value::Iri(iri) => self.iri(iri, |prefix| prefix == "odrl"),
            Value::Literal(_) | Value::List(_) => {}
        }
    }

    /// Writes an IRI, with its prefix if that is `wanted`. A processor would drop a name that is no IRI, or resolve
    /// it against a base, so that is escaped.
    fn iri(&mut self, iri: &Iri, wanted: impl Fn(&str) -> bool) {
        let is_sound = || match iri.split() {
            (Some(_), local) if local.bytes().all(|byte| byte.is_ascii_alphanumeric()) => true,
            _ => iri.absolute() == iri.text(),
        };
        let fits = |prefix: &str, local: &str| wanted(prefix) && !local.starts_with("//") && is_sound();
        match self.prefixes.shorten(iri, fits) {
            Some((prefix, local)) => self.json.string(&[prefix, ":", local].concat()),
            None => self.json.string(&iri.absolute()),
        }
    }

    fn one_or_many<T>(&mut self, items: &[T], is_array: bool, mut write: impl FnMut(&mut Self, &T)) {
        match items {
            [item] if !is_array => write(self, item),
            _ => self.array(items, write),
        }
    }

    fn array<T>(&mut self, items: &[T], mut write: impl FnMut(&mut Self, &T)) {
        self.json.open('[');
        for item in items {
            self.json.line();
            write(self, item);
        }
        self.json.close(']');
    }
}

/// Whether a property's values are rules or constraints. Readers of plain JSON expect objects in an array.
fn links_parts(property: &Iri) -> bool {
    let links_constraints = |term| matches!(term, Term::Constraint | Term::Refinement);
    property.term().is_some_and(|term| {
        term.is_rule_link() || term.is_duty_link() || term.is_connective() || links_constraints(term)
    })
}

/// Whether every copy of the W3C context has the IRI's local name as a word for it.
fn is_bare(iri: &Iri) -> bool {
    fn is_defined(iri: &Iri) -> bool {
        iri.local_in(Namespace::Odrl).is_some_and(|word| {
            !DEFECTIVE.contains(&word) && Known::w3c().get(word).is_some_and(|it| it.iri() == Some(iri))
        })
    }
    static TERMS: LazyLock<Vec<bool>> =
        LazyLock::new(|| Term::iter().map(|term| is_defined(&term.into())).collect());
    iri.term().map_or_else(|| is_defined(iri), |term| TERMS[term as usize])
}

/// What a plain string under this property is, to us and to a processor with the W3C context alike.
fn plain_string_is(property: &Iri) -> Range {
    match property.term() {
        // People write these as plain strings, although the context makes text of them.
        Some(Term::Unit | Term::RightOperandReference) => Range::Names,
        Some(_) if !is_bare(property) => Range::Anything,
        _ => words::range(property),
    }
}

/// Whether JSON has this very literal as a number or truth value.
fn is_native(literal: &Literal) -> bool {
    let text = literal.text.as_str();
    match literal.xsd_type() {
        Some("boolean") => matches!(text, "true" | "false"),
        Some("integer") => {
            let digits = text.strip_prefix('-').unwrap_or(text).as_bytes();
            text == "0"
                || text.len() < 16
                    && matches!(digits, [b'1'..=b'9', ..])
                    && digits.iter().all(u8::is_ascii_digit)
        }
        Some("double") => {
            text.contains('.') && text.parse::<f64>().is_ok_and(|number| number.to_string() == text)
        }
        _ => false,
    }
}
