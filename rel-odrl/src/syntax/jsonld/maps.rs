//! Values that stand in maps, by identifier, index, language or type, and in graphs of their own.

use rel_core::{Diagnostic, Span};

use super::context::Context;
use super::definition::Keyword;
use super::loader::Cause;
use super::object::{Property, Reader};
use super::terms::invalid;
use super::values::Values;
use crate::graph::{Term, Value};
use crate::syntax::json::{Json, Kind, Member};

impl<'a> Reader<'a> {
    /// Reads one entry of a map.
    pub(super) fn map_entry(
        &mut self,
        context: &Context<'a>,
        property: &Property<'_, 'a>,
        map: Keyword,
        member: &'a Member<'a>,
        values: &mut Values,
    ) -> Result<(), Diagnostic> {
        let key = Some(&*member.key).filter(|key| context.keyword(key) != Some(Keyword::None));
        if map == Keyword::Language {
            return member.value.items().iter().try_for_each(|item| self.in_language(item, key, values));
        }
        let around = context.outer.as_deref().filter(|_| map != Keyword::Index).unwrap_or(context);
        let scoped =
            around.definition(&member.key).and_then(|class| class.scoped).filter(|_| map == Keyword::Type);
        let typed = scoped.map(|scoped| self.loader.apply(around, scoped, Cause::Type)).transpose()?;
        let (inner, property) = (typed.as_ref().unwrap_or(around), &Property { in_map: true, ..*property });
        let name = key
            .filter(|_| map == Keyword::Id)
            .map(|key| self.reference(context, key, member.key_span))
            .transpose()?;
        let first = values.len();
        for item in member.value.items() {
            let is_graph =
                item.members().iter().any(|member| inner.keyword(&member.key) == Some(Keyword::Graph));
            if property.definition.is_some_and(|definition| definition.is_graph) && !is_graph {
                let first = values.len();
                self.add_values(inner, property, item, values)?;
                values[first..]
                    .iter_mut()
                    .try_for_each(|value| self.put_in_graph(property, value, name.clone()))?;
            } else if matches!(item.kind, Kind::Object(_)) {
                self.add_object(inner, property, item, name.clone(), values)?;
            } else {
                self.add_values(inner, property, item, values)?;
            }
        }
        let (iri, index) = match (key, property.definition.and_then(|definition| definition.index)) {
            (Some(_), _) if map == Keyword::Type => (Term::Type.into(), "@type"),
            (Some(_), Some(index)) => (context.term(index), index),
            _ => return Ok(()),
        };
        let by = Property { key: index, iri: &iri, definition: context.definition(index), in_map: false };
        let said = self.scalar(
            context,
            &by,
            &Json { kind: Kind::String(member.key.clone()), span: member.key_span },
        )?;
        for ((value, span), said) in values[first..].iter().zip(said.iter().cycle()) {
            let needs_node = || invalid(&format!("a value under `{}` must be a node", member.key), *span);
            let node = self.node_of(value, *span).ok_or_else(needs_node)?;
            self.budget.spend(iri.split().1.len() + member.key.len(), *span)?;
            self.graph.add_at(node, iri.clone(), said.clone(), member.key_span);
        }
        Ok(())
    }

    fn in_language(
        &mut self,
        item: &Json<'_>,
        tag: Option<&str>,
        values: &mut Values,
    ) -> Result<(), Diagnostic> {
        match (&item.kind, tag) {
            (Kind::String(text), Some(tag)) => values.push((Value::in_language(&**text, tag), item.span)),
            (Kind::String(text), None) => values.push((Value::plain(&**text), item.span)),
            (Kind::Null, _) => self.met_null = true,
            _ => return Err(invalid("a map of languages holds only strings", item.span)),
        }
        Ok(())
    }

    /// Puts in a node's place the graph that holds it, which has this name or none.
    pub(super) fn put_in_graph(
        &mut self,
        property: &Property<'_, 'a>,
        (value, span): &mut (Value, Span),
        name: Option<Value>,
    ) -> Result<(), Diagnostic> {
        self.admit_graph(property, *span)?;
        if self.node_of(value, *span).is_none() {
            return Err(Diagnostic::new(
                "a `@graph` holds nodes, and this value would belong to none",
                *span,
            ));
        }
        *value = name.unwrap_or_else(|| Value::Blank(self.graph.blank(*span)));
        Ok(())
    }

    /// Refuses a graph as the value of one of ODRL's properties. What it holds would be no part of the policy.
    pub(super) fn admit_graph(&mut self, property: &Property<'_, 'a>, span: Span) -> Result<(), Diagnostic> {
        self.has_named_graph = true;
        match property.iri.term().filter(|term| !matches!(term, Term::Type | Term::Value)) {
            Some(_) => Err(Diagnostic::new(
                format!("a `@graph` as the value of `{}` is not supported", property.key),
                span,
            )),
            None => Ok(()),
        }
    }
}
