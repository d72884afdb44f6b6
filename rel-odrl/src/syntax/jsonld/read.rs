//! JSON-LD 1.1 to graph, in one pass that keeps places and drops no key.

use std::borrow::Cow;

use rel_core::{Diagnostic, Span};

use super::context::Context;
use super::definition::{Keyword, Meaning};
use super::empties::{self, Empty};
use super::known::ODRL_2_1;
use super::loader::{Cause, Loader};
use super::object::{Object, Property, Reader};
use super::terms::invalid;
use crate::graph::{Graph, Iri, NodeId, Statement, Term, Value};
use crate::syntax::json::{Json, Kind, Member};
use crate::syntax::strays::Strays;
use crate::syntax::triples::GRAPH_NAMES;

/// Reads a document, given its own URL if it has one, and the user's context documents by theirs.
pub(in crate::syntax) fn read<'a>(
    document: &'a Json<'a>,
    base: Option<&str>,
    files: &'a [(&'a str, Json<'a>)],
    strays: &mut Strays,
) -> Result<Graph, Diagnostic> {
    let (graph, resolver, labels, budget, empties, nested_names) = Default::default();
    let loader = Loader::new(base, files);
    let mut reader = Reader {
        graph,
        loader,
        resolver,
        labels,
        budget,
        empties,
        nested_names,
        met_null: false,
        has_named_graph: false,
    };
    let mut context = reader.loader.initial.clone();
    if is_odrl_2_1(document) {
        reader.loader.add_known(&mut context, &ODRL_2_1);
    }
    reader.nodes(&context, document)?;
    let Reader { mut graph, loader, resolver, empties, nested_names, has_named_graph, .. } = reader;
    loader.warn(&mut strays.notes);
    resolver.finish(loader.missing, &mut strays.notes)?;
    if has_named_graph {
        strays.notes.leave(GRAPH_NAMES);
    }
    empties::account(&empties, &mut graph, strays);
    graph.name_blanks(&nested_names);
    graph.prefixes = loader.prefixes;
    Ok(graph)
}

/// Whether this is the plain JSON of ODRL 2.1.
pub(in crate::syntax) fn is_odrl_2_1(document: &Json<'_>) -> bool {
    let has_its_keys = |item: &Json<'_>| item.get("policyid").or(item.get("policytype")).is_some();
    document.items().iter().any(|item| has_its_keys(item) && item.get("@context").is_none())
}

/// How a node is described.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Manner {
    Direct,
    Nested,
    Reversed,
}

impl<'a> Reader<'a> {
    /// Reads nodes that are no property's value.
    fn nodes(&mut self, context: &Context<'a>, json: &'a Json<'a>) -> Result<(), Diagnostic> {
        json.items().iter().try_for_each(|item| match item.kind {
            Kind::Array(_) => self.nodes(context, item),
            Kind::Null => Ok(()),
            Kind::Object(_) => {
                let object = self.enter(context, item, None)?;
                match object.only(Keyword::Set, &[]) {
                    Some(set) => self.nodes(&object.context, set),
                    None => self.node(&object, None).map(drop),
                }
            }
            _ => Err(Diagnostic::new(
                "expected a JSON object, found a value that belongs to no property",
                item.span,
            )),
        })
    }

    /// Reads a node object, which has the name `given` unless it states one.
    pub(super) fn node(
        &mut self,
        object: &Object<'_, 'a>,
        given: Option<Value>,
    ) -> Result<NodeId, Diagnostic> {
        let stated = object.find(Keyword::Id).and_then(Json::as_str);
        let name =
            stated.map(|text| self.reference(&object.context, text, object.span)).transpose()?.or(given);
        self.has_named_graph |= name.is_some() && object.find(Keyword::Graph).is_some();
        let id = name
            .and_then(|name| self.node_of(&name, object.span))
            .unwrap_or_else(|| self.graph.blank(object.span));
        self.graph.statements_mut(id).reserve(object.entries.len());
        self.describe(id, object, Manner::Direct)?;
        Ok(id)
    }

    /// The node that a value refers to, unless it is a text or a list.
    pub(super) fn node_of(&mut self, value: &Value, span: Span) -> Option<NodeId> {
        value.iri().map(|name| self.graph.named(name.clone(), span)).or_else(|| self.graph.resolve(value))
    }

    /// What an identifier refers to.
    pub(super) fn reference(
        &mut self,
        context: &Context<'a>,
        text: &str,
        span: Span,
    ) -> Result<Value, Diagnostic> {
        let iri = self.resolver.identifier(context, text, span);
        self.named_or_blank(iri, span)
    }

    pub(super) fn named_or_blank(&mut self, iri: Iri, span: Span) -> Result<Value, Diagnostic> {
        self.budget.weigh(iri.split().1.len(), span)?;
        Ok(match iri {
            Iri::Other(label) if label.starts_with("_:") => {
                Value::Blank(*self.labels.entry(label).or_insert_with(|| self.graph.blank(span)))
            }
            iri => iri.into(),
        })
    }

    pub(super) fn describe(
        &mut self,
        id: NodeId,
        object: &Object<'_, 'a>,
        manner: Manner,
    ) -> Result<(), Diagnostic> {
        for (meaning, member) in &object.entries {
            let (context, key) = (&*object.context, &*member.key);
            match meaning {
                Meaning::Iri(iri) => {
                    let property = Property { key, iri, definition: context.definition(key), in_map: false };
                    self.property(id, context, &property, member, manner)?;
                }
                _ => self.keyword(id, object, meaning, member, manner)?,
            }
        }
        Ok(())
    }

    /// Reads a member whose key is no property. A keyword that is out of its place is kept as an undefined key.
    fn keyword(
        &mut self,
        id: NodeId,
        object: &Object<'_, 'a>,
        meaning: &Meaning,
        member: &'a Member<'a>,
        manner: Manner,
    ) -> Result<(), Diagnostic> {
        let (context, Member { key, value, key_span }) = (&*object.context, member);
        let is_of = |kinds: fn(&Kind<'_>) -> bool| value.items().iter().all(|item| kinds(&item.kind));
        let mut property = |context, iri: Iri| {
            self.property(
                id,
                context,
                &Property { key, iri: &iri, definition: None, in_map: false },
                member,
                manner,
            )
        };
        let Meaning::Keyword(keyword) = meaning else { return property(context, Iri::new(key)) };
        match keyword {
            Keyword::Context if manner != Manner::Nested => Ok(()),
            _ if manner == Manner::Reversed || *keyword == Keyword::Context => {
                Err(invalid(&format!("`{key}` cannot stand under `@reverse` or `@nest`"), *key_span))
            }
            Keyword::Type if !is_of(|kind| !matches!(kind, Kind::Bool(_) | Kind::Number(_))) => {
                Err(Diagnostic::new(format!("the value of `{key}` must be a string"), value.span))
            }
            Keyword::Type => property(object.context_of_types(), Term::Type.into()),
            Keyword::Id => self.other_name(id, context, member, manner),
            Keyword::Index if value.as_str().is_some() => Ok(()),
            Keyword::Graph | Keyword::Included => self.nodes(context, value),
            Keyword::Reverse if is_of(|kind| matches!(kind, Kind::Object(_))) => {
                value.items().iter().try_for_each(|item| {
                    let reversed = self.enter(context, item, None)?;
                    self.describe(id, &reversed, Manner::Reversed)
                })
            }
            Keyword::Nest if is_of(|kind| matches!(kind, Kind::Object(_))) => self.nest(id, context, member),
            _ => property(context, Iri::new(key)),
        }
    }

    fn nest(&mut self, id: NodeId, context: &Context<'a>, member: &'a Member<'a>) -> Result<(), Diagnostic> {
        let scoped = context.definition(&member.key).and_then(|definition| definition.scoped);
        let inner = scoped.map(|scoped| self.loader.apply(context, scoped, Cause::Property)).transpose()?;
        member.value.items().iter().try_for_each(|item| {
            let nested = self.object(Cow::Borrowed(inner.as_ref().unwrap_or(context)), item);
            self.describe(id, &nested, Manner::Nested)
        })
    }

    /// Keeps an identifier beside the node's own, as when `@id` and `uid` differ.
    fn other_name(
        &mut self,
        id: NodeId,
        context: &Context<'a>,
        member: &Member<'_>,
        manner: Manner,
    ) -> Result<(), Diagnostic> {
        let span = member.value.span;
        let name = match &member.value.kind {
            Kind::Null => return Ok(()),
            Kind::String(text) => self.reference(context, text, span)?,
            _ => {
                return Err(Diagnostic::new(format!("the value of `{}` must be a string", member.key), span));
            }
        };
        let is_first = manner == Manner::Nested
            && self.graph[id].name().is_none()
            && !self.nested_names.contains_key(&id);
        match name {
            _ if self.graph.resolve(&name) == Some(id) => {}
            Value::Iri(name) if is_first => _ = self.nested_names.insert(id, name),
            _ if is_first => {
                return Err(Diagnostic::new(
                    "the label of a blank node under `@nest` is not supported",
                    span,
                ));
            }
            _ => self.graph.add_at(id, Term::Uid, name, span),
        }
        Ok(())
    }

    fn property(
        &mut self,
        id: NodeId,
        context: &Context<'a>,
        property: &Property<'_, 'a>,
        member: &'a Member<'a>,
        manner: Manner,
    ) -> Result<(), Diagnostic> {
        let reversed = (manner == Manner::Reversed)
            ^ property.definition.is_some_and(|definition| definition.is_reverse);
        let met_before = std::mem::take(&mut self.met_null);
        let values = self.values(context, property, &member.value)?;
        let met_null = std::mem::replace(&mut self.met_null, met_before);
        self.empties.extend(Empty::of(id, property.iri, member, met_null, values.is_empty()));
        for (value, span) in values {
            self.budget.spend(property.iri.split().1.len(), span)?;
            let (subject, value) = if reversed {
                let needs_node =
                    || Diagnostic::new(format!("the reverse of `{}` needs a node", member.key), span);
                (self.node_of(&value, span).ok_or_else(needs_node)?, self.graph.reference(id))
            } else {
                (id, value)
            };
            let statement =
                Statement { property: property.iri.clone(), value, key_span: member.key_span, span };
            self.graph.statements_mut(subject).push(statement);
        }
        Ok(())
    }
}
