//! The values of a JSON-LD property: scalars, value objects, lists and nested nodes.

use rel_core::{Diagnostic, Span};
use smallvec::{SmallVec, smallvec};

use super::context::Context;
use super::definition::{Coercion, Keyword, Meaning};
use super::loader::Cause;
use super::object::{Object, Property, Reader};
use super::read::Manner;
use super::terms::invalid;
use crate::graph::{Iri, Namespace, Term, Value};
use crate::syntax::json::{Json, Kind};
use crate::syntax::words::{self, Range};

/// Nearly every property has one.
pub(super) type Values = SmallVec<[(Value, Span); 1]>;

impl<'a> Reader<'a> {
    /// All that a property's JSON value stands for.
    pub(super) fn values(
        &mut self,
        context: &Context<'a>,
        property: &Property<'_, 'a>,
        json: &'a Json<'a>,
    ) -> Result<Values, Diagnostic> {
        let mut values = Values::new();
        let container = property.definition.and_then(|definition| definition.container);
        match (container, &json.kind) {
            _ if matches!(property.coercion(), Some(Coercion::Json)) => {
                values.push((json_literal(json), json.span))
            }
            (Some(Keyword::List), Kind::Array(_)) => {
                values.push((self.list(context, property, json)?, json.span))
            }
            (Some(map), Kind::Object(members)) if map != Keyword::List => {
                members
                    .iter()
                    .try_for_each(|member| self.map_entry(context, property, map, member, &mut values))?;
            }
            _ => self.add_values(context, property, json, &mut values)?,
        }
        let has = |keyword| json.members().iter().any(|member| context.keyword(&member.key) == Some(keyword));
        let is_list = matches!(values.as_slice(), [(Value::List(_), _)]) && !has(Keyword::Set);
        if container == Some(Keyword::List) && !is_list && (!values.is_empty() || has(Keyword::Set)) {
            values = smallvec![(Value::List(values.into_vec()), json.span)];
        }
        if property.definition.is_some_and(|definition| definition.is_graph) && container.is_none() {
            values.iter_mut().try_for_each(|value| self.put_in_graph(property, value, None))?;
        }
        // "Any of none" is a restriction, which would vanish with its empty array.
        let needs_members =
            |term: Term| term.is_connective() || term == Term::RightOperand || term.is_scope();
        if values.is_empty() && json.items().is_empty() && property.iri.term().is_some_and(needs_members) {
            values.push((Value::List(Vec::new()), json.span));
        }
        Ok(values)
    }

    pub(super) fn add_values(
        &mut self,
        context: &Context<'a>,
        property: &Property<'_, 'a>,
        json: &'a Json<'a>,
        values: &mut Values,
    ) -> Result<(), Diagnostic> {
        let value = match (&json.kind, property.scoped()) {
            (Kind::Array(items), _) => {
                return items.iter().try_for_each(|item| self.add_values(context, property, item, values));
            }
            (Kind::Object(_), _) => return self.add_object(context, property, json, None, values),
            (_, None) => self.scalar(context, property, json)?,
            (_, Some(scoped)) => {
                let inner = self.loader.apply(context, scoped, Cause::Property)?;
                self.scalar(
                    &inner,
                    &Property { definition: inner.definition(property.key), ..*property },
                    json,
                )?
            }
        };
        values.extend(value.map(|value| (value, json.span)));
        Ok(())
    }

    fn list(
        &mut self,
        context: &Context<'a>,
        property: &Property<'_, 'a>,
        json: &'a Json<'a>,
    ) -> Result<Value, Diagnostic> {
        let mut members = Values::new();
        for item in json.items() {
            match item.kind {
                Kind::Array(_) => members.push((self.list(context, property, item)?, item.span)),
                _ => self.add_values(context, property, item, &mut members)?,
            }
        }
        Ok(Value::List(members.into_vec()))
    }

    /// Adds what an object stands for. If it is a node, it has the name `given` unless it states one.
    pub(super) fn add_object(
        &mut self,
        around: &Context<'a>,
        property: &Property<'_, 'a>,
        json: &'a Json<'a>,
        given: Option<Value>,
        values: &mut Values,
    ) -> Result<(), Diagnostic> {
        let object = self.enter(around, json, Some(property))?;
        // The object's own context may define the property anew.
        let definition = property.definition.and_then(|_| object.context.definition(property.key));
        let property = &Property { definition, in_map: false, ..*property };
        if let Some(members) = object.only(Keyword::Set, &[]) {
            return self.add_values(&object.context, property, members, values);
        }
        let value = if let Some(members) = object.only(Keyword::List, &[]) {
            self.list(&object.context, property, members)
        } else if let Some(leaf) = self.leaf(&object, property) {
            return leaf.map(|leaf| values.extend(leaf));
        } else {
            self.nested_node(&object, property, given)
        };
        value.map(|value| values.push((value, json.span)))
    }

    /// What an object stands for, if it holds only a text or a name.
    fn leaf(
        &mut self,
        object: &Object<'_, 'a>,
        property: &Property<'_, 'a>,
    ) -> Option<Result<Option<(Value, Span)>, Diagnostic>> {
        if let Some(json) =
            object.only(Keyword::Value, &[Keyword::Type, Keyword::Language, Keyword::Direction])
        {
            return Some(
                self.value_object(object, property, json).map(|value| value.map(|value| (value, json.span))),
            );
        }
        let json = object.only(Keyword::Id, &[])?;
        let value = match words::range(property.iri) {
            Range::Terms => self.term(&object.context, property, json.as_str()?, json.span),
            _ => self.reference(&object.context, json.as_str()?, json.span),
        };
        Some(value.map(|value| Some((value, json.span))))
    }

    fn nested_node(
        &mut self,
        object: &Object<'_, 'a>,
        property: &Property<'_, 'a>,
        given: Option<Value>,
    ) -> Result<Value, Diagnostic> {
        if object.find(Keyword::Graph).is_some() {
            self.admit_graph(property, object.span)?;
        }
        let Some(action) = self.refined_action(object, property) else {
            return self.node(object, given).map(|id| self.graph.reference(id));
        };
        let id = self.graph.blank(object.span);
        self.graph.add_at(id, Term::Value, action, object.span);
        self.describe(id, &object.without(Keyword::Id), Manner::Direct).map(|()| Value::Blank(id))
    }

    /// The action in `{"@id": "print", "refinement": ...}`. In RDF that would refine every rule's `print`.
    fn refined_action(&mut self, object: &Object<'_, 'a>, property: &Property<'_, 'a>) -> Option<Iri> {
        let has =
            |term: Term| object.entries.iter().any(|(meaning, _)| *meaning == Meaning::Iri(term.into()));
        let is_refined = *property.iri == Term::Action && has(Term::Refinement) && !has(Term::Value);
        let name = object.find(Keyword::Id).filter(|_| is_refined)?;
        let action = self.resolver.term(&object.context, name.as_str()?, Some(Term::Action), name.span);
        matches!(action, Iri::In(Namespace::Odrl | Namespace::Cc, _)).then_some(action)
    }

    fn value_object(
        &mut self,
        object: &Object<'_, 'a>,
        property: &Property<'_, 'a>,
        json: &'a Json<'a>,
    ) -> Result<Option<Value>, Diagnostic> {
        let text_of = |keyword| {
            let not_text =
                |json: &Json<'_>| Diagnostic::new("a datatype or language must be a string", json.span);
            object.find(keyword).map(|json| json.as_str().ok_or_else(|| not_text(json))).transpose()
        };
        let (datatype, language) = (text_of(Keyword::Type)?, text_of(Keyword::Language)?);
        let types = object.context_of_types();
        Ok(match (&json.kind, datatype, language) {
            (_, Some(_), Some(_)) | (Kind::Bool(_) | Kind::Number(_), _, Some(_)) => {
                return Err(invalid("only a string without a datatype can have a language", json.span));
            }
            (_, Some(datatype), _) if types.keyword(datatype) == Some(Keyword::Json) => {
                Some(json_literal(json))
            }
            (Kind::Array(_) | Kind::Object(_), ..) => {
                return Err(Diagnostic::new("`@value` must be one string, number or truth value", json.span));
            }
            (_, Some(datatype), _) => {
                let datatype = self.vocabulary_word(types, datatype, None, json.span);
                self.typed(json, Some(datatype))?
            }
            (Kind::String(text), None, Some(language)) => Some(Value::in_language(&**text, language)),
            (Kind::String(text), None, None) if words::range(property.iri) == Range::Terms => {
                Some(self.term(&object.context, property, text, json.span)?)
            }
            _ => {
                self.note_operand(&object.context, property, json);
                self.typed(json, None)?
            }
        })
    }

    /// A right operand that is text may be a prefixed name too.
    fn note_operand(&mut self, context: &Context<'a>, property: &Property<'_, 'a>, json: &Json<'_>) {
        if let Some(text) = json.as_str().filter(|_| *property.iri == Term::RightOperand) {
            self.resolver.note_prefix(context, text);
        }
    }

    pub(super) fn scalar(
        &mut self,
        context: &Context<'a>,
        property: &Property<'_, 'a>,
        json: &Json<'_>,
    ) -> Result<Option<Value>, Diagnostic> {
        Ok(Some(match (json.as_str(), words::range(property.iri), property.coercion()) {
            (Some(text), Range::Terms, _) | (Some(text), _, Some(Coercion::Vocab)) => {
                self.term(context, property, text, json.span)?
            }
            (Some(text), Range::Names, _) | (Some(text), _, Some(Coercion::Id)) => {
                self.reference(context, text, json.span)?
            }
            (_, _, Some(Coercion::Datatype(datatype))) => return self.typed(json, Some(datatype.clone())),
            (None, ..) => return self.typed(json, None),
            (Some(text), _, coercion) => {
                self.note_operand(context, property, json);
                let language =
                    if let Some(Coercion::Language(own)) = coercion { own } else { &context.language };
                self.budget.weigh(language.as_ref().map_or(0, |language| language.len()), json.span)?;
                language
                    .as_ref()
                    .map_or_else(|| Value::plain(text), |language| Value::in_language(text, language))
            }
        }))
    }

    pub(super) fn term(
        &mut self,
        context: &Context<'a>,
        property: &Property<'_, 'a>,
        text: &str,
        span: Span,
    ) -> Result<Value, Diagnostic> {
        let iri = self.vocabulary_word(context, text, property.iri.term(), span);
        self.named_or_blank(iri, span)
    }

    /// What a word stands for where terms are understood. One that is no term is an identifier.
    fn vocabulary_word(
        &mut self,
        context: &Context<'a>,
        text: &str,
        property: Option<Term>,
        span: Span,
    ) -> Iri {
        if text.starts_with("_:") {
            return Iri::new(text);
        }
        match self.resolver.term(context, text, property, span) {
            Iri::Other(unexpanded) if unexpanded == text && context.definition(text).is_none() => {
                context.identifier(text)
            }
            iri => iri,
        }
    }

    /// A scalar as a literal, of its own JSON type unless a datatype is given.
    fn typed(&mut self, json: &Json<'_>, datatype: Option<Iri>) -> Result<Option<Value>, Diagnostic> {
        let (text, own_type) = match &json.kind {
            Kind::String(text) if datatype.is_none() => return Ok(Some(Value::plain(&**text))),
            Kind::String(text) => (&**text, "string"),
            Kind::Bool(truth) => (if *truth { "true" } else { "false" }, "boolean"),
            Kind::Number(digits) if digits.contains(['.', 'e', 'E']) => (*digits, "double"),
            Kind::Number(digits) => (*digits, "integer"),
            Kind::Null | Kind::Array(_) | Kind::Object(_) => {
                self.met_null = true;
                return Ok(None);
            }
        };
        let datatype = datatype.unwrap_or_else(|| Iri::xsd(own_type));
        self.budget.weigh(datatype.split().1.len(), json.span)?;
        Ok(Some(Value::typed(text, datatype)))
    }
}

fn json_literal(json: &Json<'_>) -> Value {
    let mut text = String::new();
    json.write(&mut text);
    Value::typed(text, Iri::within(Namespace::Rdf, "JSON"))
}
