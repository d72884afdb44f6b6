//! The objects of a JSON-LD document: the context inside each, and what its keys mean.

use std::borrow::Cow;

use rel_core::{Diagnostic, Name, Span};
use rustc_hash::FxHashMap;

use super::context::Context;
use super::definition::{Coercion, Definition, Keyword, Meaning, Scoped};
use super::empties::Empty;
use super::loader::{Cause, Loader};
use super::resolver::Resolver;
use crate::graph::{Graph, Iri, NodeId};
use crate::syntax::budget::Budget;
use crate::syntax::json::{Json, Member};

pub(super) struct Reader<'a> {
    pub(super) graph: Graph,
    pub(super) loader: Loader<'a>,
    pub(super) resolver: Resolver,
    pub(super) budget: Budget,
    /// Whether a `null` stood among the values of the property that is being read.
    pub(super) met_null: bool,
    pub(super) has_named_graph: bool,
    pub(super) empties: Vec<Empty>,
    pub(super) labels: FxHashMap<Name, NodeId>,
    /// The names that nodes are given under `@nest`.
    pub(super) nested_names: FxHashMap<NodeId, Iri>,
}

/// A property, with how its values are to be read.
#[derive(Clone, Copy)]
pub(super) struct Property<'p, 'a> {
    pub(super) key: &'p str,
    pub(super) iri: &'p Iri,
    pub(super) definition: Option<&'p Definition<'a>>,
    /// Whether the values are those of a map, which stay in the context of the node that has the map.
    pub(super) in_map: bool,
}

/// A JSON object, with the context inside it.
#[derive(Clone)]
pub(super) struct Object<'c, 'a> {
    pub(super) context: Cow<'c, Context<'a>>,
    /// The context before its types added theirs, if they did. The types themselves are read in that.
    untyped: Option<Box<Context<'a>>>,
    /// Its members, each with what its key means.
    pub(super) entries: Vec<(Meaning, &'a Member<'a>)>,
    pub(super) span: Span,
}

impl<'a> Reader<'a> {
    /// An object, as the value of a property or of none.
    pub(super) fn enter<'c>(
        &mut self,
        around: &'c Context<'a>,
        object: &'a Json<'a>,
        property: Option<&Property<'_, 'a>>,
    ) -> Result<Object<'c, 'a>, Diagnostic> {
        let members = object.members();
        let is_node = |_: &&Context<'a>| {
            let keywords = || members.iter().map(|member| around.keyword(&member.key));
            !property.is_some_and(|property| property.in_map)
                && !keywords().any(|keyword| keyword == Some(Keyword::Value))
                && !keywords().eq([Some(Keyword::Id)])
        };
        let mut context = Cow::Borrowed(around.outer.as_deref().filter(is_node).unwrap_or(around));
        let own = members.iter().filter(|member| member.key == "@context");
        let own = own.map(|member| (Scoped { value: &member.value, url: None }, Cause::Node));
        for (scoped, cause) in
            property.and_then(Property::scoped).map(|scoped| (scoped, Cause::Property)).into_iter().chain(own)
        {
            context = Cow::Owned(self.loader.apply(&context, scoped, cause)?);
        }
        let types = members.iter().filter(|member| context.keyword(&member.key) == Some(Keyword::Type));
        let types = types.flat_map(|member| {
            member.value.items().iter().filter_map(|name| Some((&member.key, name.as_str()?)))
        });
        let mut by_type: Vec<_> =
            types.filter_map(|(key, name)| Some((key, name, context.definition(name)?.scoped?))).collect();
        by_type.sort_by_key(|&(key, name, _)| (key, name));
        let untyped = (!by_type.is_empty()).then(|| Box::new(Context::clone(&context)));
        for (.., scoped) in by_type {
            context = Cow::Owned(self.loader.apply(&context, scoped, Cause::Type)?);
        }
        Ok(Object { untyped, ..self.object(context, object) })
    }

    pub(super) fn object<'c>(&mut self, context: Cow<'c, Context<'a>>, json: &'a Json<'a>) -> Object<'c, 'a> {
        let entries =
            json.members().iter().map(|member| (self.resolver.key(&context, member), member)).collect();
        Object { context, untyped: None, entries, span: json.span }
    }
}

impl<'a> Property<'_, 'a> {
    pub(super) fn coercion(&self) -> Option<&Coercion> {
        self.definition?.coercion.as_ref()
    }

    pub(super) fn scoped(&self) -> Option<Scoped<'a>> {
        self.definition?.scoped
    }
}

impl<'a> Object<'_, 'a> {
    pub(super) fn context_of_types(&self) -> &Context<'a> {
        self.untyped.as_deref().unwrap_or(&self.context)
    }

    pub(super) fn without(&self, keyword: Keyword) -> Self {
        let mut object = self.clone();
        object.entries.retain(|(meaning, _)| *meaning != Meaning::Keyword(keyword));
        object
    }

    /// The value of a keyword.
    pub(super) fn find(&self, keyword: Keyword) -> Option<&'a Json<'a>> {
        self.entries
            .iter()
            .find(|(meaning, _)| *meaning == Meaning::Keyword(keyword))
            .map(|(_, member)| &member.value)
    }

    /// The value of a keyword, if the object has it once, and otherwise only keywords that may go with it, once each.
    pub(super) fn only(&self, keyword: Keyword, others: &[Keyword]) -> Option<&'a Json<'a>> {
        let value = self.find(keyword)?;
        let is_present = |other: &&Keyword| {
            self.find(**other).is_some_and(|json| **other != Keyword::Index || json.as_str().is_some())
        };
        let companions = others.iter().chain(&[Keyword::Index, Keyword::Context]).filter(is_present).count();
        (self.entries.len() == 1 + companions).then_some(value)
    }
}
