//! JSON-LD 1.1 to graph, in one pass that keeps places and drops no key.

use std::borrow::Cow;

use rel_core::{Diagnostic, Name, Notes, Span};
use rustc_hash::FxHashMap;

use super::context::Context;
use super::definition::{Coercion, Definition, Keyword, Meaning};
use super::known::ODRL_2_1;
use super::loader::Loader;
use super::resolver::Resolver;
use crate::graph::{Graph, Iri, NodeId, Statement, Term, Value};
use crate::syntax::Tally;
use crate::syntax::budget::Budget;
use crate::syntax::json::{Json, Kind, Member};

/// Reads a document, given the user's context documents by URL.
pub(in crate::syntax) fn read<'a>(
    document: &'a Json<'a>,
    files: &'a [(&'a str, Json<'a>)],
    notes: &mut Notes,
) -> Result<Graph, Diagnostic> {
    let (graph, resolver, labels, budget, nulls) = Default::default();
    let mut reader = Reader { graph, loader: Loader::new(files), resolver, labels, budget, nulls };
    let mut context = Context::default();
    if is_odrl_2_1(document) {
        reader.loader.add_known(&mut context, &ODRL_2_1);
    }
    reader.nodes(&context, document)?;
    let Reader { mut graph, loader, resolver, nulls, .. } = reader;
    nulls.warn(notes, |keys| format!("a null for {keys} is read as no key at all, and so restricts nothing"));
    loader.warn(notes);
    resolver.finish(loader.missing, notes)?;
    graph.prefixes = loader.prefixes;
    Ok(graph)
}

/// Whether this is the plain JSON of ODRL 2.1.
pub(in crate::syntax) fn is_odrl_2_1(document: &Json<'_>) -> bool {
    let has_its_keys = |item: &Json<'_>| item.get("policyid").or(item.get("policytype")).is_some();
    document.items().iter().any(|item| has_its_keys(item) && item.get("@context").is_none())
}

pub(super) struct Reader<'a> {
    pub(super) graph: Graph,
    pub(super) loader: Loader<'a>,
    pub(super) resolver: Resolver,
    pub(super) budget: Budget,
    /// The keys that would have narrowed a rule, had they a value.
    pub(super) nulls: Tally,
    labels: FxHashMap<Name, NodeId>,
}

/// A property, with how its values are to be read.
pub(super) struct Property<'p, 'a> {
    pub(super) iri: &'p Iri,
    pub(super) definition: Option<&'p Definition<'a>>,
}

/// The members of an object, each with what its key means.
pub(super) type Entries<'a> = Vec<(Meaning, &'a Member<'a>)>;

impl<'a> Reader<'a> {
    /// Reads nodes that are no property's value.
    fn nodes(&mut self, context: &Context<'a>, json: &'a Json<'a>) -> Result<(), Diagnostic> {
        json.items().iter().try_for_each(|item| match item.kind {
            Kind::Array(_) => self.nodes(context, item),
            Kind::Null => Ok(()),
            Kind::Object(_) => {
                let (context, entries) = self.enter(context, item, None)?;
                self.node(&context, &entries, item.span, None).map(drop)
            }
            _ => Err(Diagnostic::new("expected a JSON object", item.span)),
        })
    }

    /// The context inside an object, and what its keys mean there.
    pub(super) fn enter<'c>(
        &mut self,
        around: &'c Context<'a>,
        object: &'a Json<'a>,
        scoped: Option<&'a Json<'a>>,
    ) -> Result<(Cow<'c, Context<'a>>, Entries<'a>), Diagnostic> {
        let members = object.members();
        let is_node = |_: &&Context<'a>| {
            let keywords = || members.iter().map(|member| around.keyword(&member.key));
            !keywords().any(|keyword| keyword == Some(Keyword::Value)) && !keywords().eq([Some(Keyword::Id)])
        };
        let mut context = Cow::Borrowed(around.outer.as_deref().filter(is_node).unwrap_or(around));
        let own = members.iter().filter(|member| member.key == "@context").map(|member| &member.value);
        for value in scoped.into_iter().chain(own) {
            context = Cow::Owned(self.loader.apply(&context, value, true)?);
        }
        let types = members.iter().filter(|member| context.keyword(&member.key) == Some(Keyword::Type));
        let mut by_type: Vec<_> = (types.flat_map(|member| member.value.items()).filter_map(Json::as_str))
            .filter_map(|name| Some((name, context.definition(name)?.scoped?)))
            .collect();
        by_type.sort_by_key(|&(name, _)| name);
        for (_, value) in by_type {
            context = Cow::Owned(self.loader.apply(&context, value, false)?);
        }
        let entries = self.entries(&context, object);
        Ok((context, entries))
    }

    fn entries(&mut self, context: &Context<'a>, object: &'a Json<'a>) -> Entries<'a> {
        object.members().iter().map(|member| (self.resolver.key(context, member), member)).collect()
    }

    /// Reads a node object, which has the name `given` unless it states one.
    pub(super) fn node(
        &mut self,
        context: &Context<'a>,
        entries: &Entries<'a>,
        span: Span,
        given: Option<&str>,
    ) -> Result<NodeId, Diagnostic> {
        let id = match find(entries, Keyword::Id).and_then(Json::as_str).or(given) {
            Some(text) => match self.reference(context, text, span)? {
                Value::Blank(id) => id,
                value => self.graph.named(value.iri().cloned().unwrap_or_else(|| Iri::new(text)), span),
            },
            None => self.graph.blank(span),
        };
        self.graph.statements_mut(id).reserve(entries.len());
        self.describe(id, context, entries, false)?;
        Ok(id)
    }

    /// What an identifier refers to.
    pub(super) fn reference(
        &mut self,
        context: &Context<'a>,
        text: &str,
        span: Span,
    ) -> Result<Value, Diagnostic> {
        if text.starts_with("_:") {
            return Ok(Value::Blank(
                *self.labels.entry(text.into()).or_insert_with(|| self.graph.blank(span)),
            ));
        }
        let iri = self.resolver.identifier(context, text, span);
        self.budget.weigh(iri.split().1.len(), span)?;
        Ok(iri.into())
    }

    pub(super) fn describe(
        &mut self,
        id: NodeId,
        context: &Context<'a>,
        entries: &Entries<'a>,
        reversed: bool,
    ) -> Result<(), Diagnostic> {
        for (meaning, member) in entries {
            let value = &member.value;
            let mut property = |iri: &Iri, definition| {
                self.property(id, context, &Property { iri, definition }, member, reversed)
            };
            match meaning {
                Meaning::Iri(iri) => property(iri, context.definition(&member.key))?,
                Meaning::Keyword(Keyword::Type) => property(&Term::Type.into(), None)?,
                Meaning::Keyword(Keyword::Id) => self.other_name(id, context, member)?,
                Meaning::Keyword(Keyword::Context) => {}
                Meaning::Keyword(Keyword::Index) if value.as_str().is_some() => {}
                Meaning::Keyword(Keyword::Graph | Keyword::Included) => self.nodes(context, value)?,
                Meaning::Keyword(keyword @ (Keyword::Nest | Keyword::Reverse))
                    if value.items().iter().all(|item| matches!(item.kind, Kind::Object(_))) =>
                {
                    for item in value.items() {
                        let entries = self.entries(context, item);
                        self.describe(id, context, &entries, reversed ^ (*keyword == Keyword::Reverse))?;
                    }
                }
                Meaning::Keyword(_) | Meaning::Nothing => property(&Iri::new(&member.key), None)?,
            }
        }
        Ok(())
    }

    /// Keeps an identifier beside the node's own, as when `@id` and `uid` differ.
    fn other_name(
        &mut self,
        id: NodeId,
        context: &Context<'a>,
        member: &Member<'_>,
    ) -> Result<(), Diagnostic> {
        let span = member.value.span;
        match &member.value.kind {
            Kind::Null => {}
            Kind::String(text) => {
                let name = self.reference(context, text, span)?;
                if self.graph.resolve(&name) != Some(id) {
                    self.graph.add_at(id, Term::Uid, name, span);
                }
            }
            _ => {
                return Err(Diagnostic::new(format!("the value of `{}` must be a string", member.key), span));
            }
        }
        Ok(())
    }

    fn property(
        &mut self,
        id: NodeId,
        context: &Context<'a>,
        property: &Property<'_, 'a>,
        member: &'a Member<'a>,
        reversed: bool,
    ) -> Result<(), Diagnostic> {
        let reversed = reversed ^ property.definition.is_some_and(|definition| definition.is_reverse);
        for (value, span) in self.values(context, property, &member.value)? {
            self.budget.spend(property.iri.split().1.len(), span)?;
            let (subject, value) = match value {
                _ if !reversed => (id, value),
                Value::Blank(other) => (other, self.graph.reference(id)),
                Value::Iri(other) => (self.graph.named(other, span), self.graph.reference(id)),
                _ => {
                    return Err(Diagnostic::new(
                        format!("the reverse of `{}` needs a node", member.key),
                        span,
                    ));
                }
            };
            let statement =
                Statement { property: property.iri.clone(), value, key_span: member.key_span, span };
            self.graph.statements_mut(subject).push(statement);
        }
        Ok(())
    }
}

impl<'a> Property<'_, 'a> {
    pub(super) fn coercion(&self) -> Option<&Coercion> {
        self.definition?.coercion.as_ref()
    }

    pub(super) fn scoped(&self) -> Option<&'a Json<'a>> {
        self.definition?.scoped
    }
}

/// The value of a keyword among an object's entries.
pub(super) fn find<'a>(entries: &Entries<'a>, keyword: Keyword) -> Option<&'a Json<'a>> {
    entries.iter().find(|(meaning, _)| *meaning == Meaning::Keyword(keyword)).map(|(_, member)| &member.value)
}
