//! The values of a JSON-LD property: scalars, value objects, lists, maps and nested nodes.

use rel_core::{Diagnostic, Span};
use smallvec::SmallVec;

use super::context::Context;
use super::definition::{Coercion, Keyword, Meaning};
use super::read::{Entries, Property, Reader, find};
use crate::graph::{Iri, Namespace, Term, Value};
use crate::syntax::json::{Json, Kind, Member};
use crate::syntax::words::{self, Range};

/// Nearly every property has one.
type Values = SmallVec<[(Value, Span); 1]>;

impl<'a> Reader<'a> {
    /// All that a property's JSON value stands for.
    pub(super) fn values(
        &mut self,
        context: &Context<'a>,
        property: &Property<'_, 'a>,
        json: &'a Json<'a>,
    ) -> Result<Values, Diagnostic> {
        let mut values = Values::new();
        match (property.definition.and_then(|definition| definition.container), &json.kind) {
            _ if matches!(property.coercion(), Some(Coercion::Json)) => {
                values.push((json_literal(json), json.span))
            }
            (Some(Keyword::List), Kind::Null) => {}
            (Some(Keyword::List), _) if json.get("@list").is_none() => {
                values.push((self.list(context, property, json)?, json.span));
            }
            (
                Some(map @ (Keyword::Id | Keyword::Index | Keyword::Language | Keyword::Type)),
                Kind::Object(members),
            ) => {
                members
                    .iter()
                    .try_for_each(|member| self.map_entry(context, property, map, member, &mut values))?;
            }
            _ => self.add_values(context, property, json, &mut values)?,
        }
        // "Any of none" is a restriction, which would vanish with its empty array.
        let needs_operands = |term: Term| term.is_connective() || term == Term::RightOperand;
        match property.iri.term().filter(|_| values.is_empty()) {
            Some(term) if json.items().is_empty() && (needs_operands(term) || term.is_scope()) => {
                values.push((Value::List(Vec::new()), json.span));
            }
            Some(term @ (Term::Target | Term::Assignee)) => self.nulls.add(term.local(), json.span),
            _ => {}
        }
        Ok(values)
    }

    fn add_values(
        &mut self,
        context: &Context<'a>,
        property: &Property<'_, 'a>,
        json: &'a Json<'a>,
        values: &mut Values,
    ) -> Result<(), Diagnostic> {
        match (&json.kind, property.scoped()) {
            (Kind::Array(items), _) => {
                items.iter().try_for_each(|item| self.add_values(context, property, item, values))
            }
            (Kind::Object(_), _) => self.add_object(context, property, json, None, values),
            (_, scoped) => {
                let inner = scoped.map(|scoped| self.loader.apply(context, scoped, true)).transpose()?;
                let value = self.scalar(inner.as_ref().unwrap_or(context), property, json)?;
                values.extend(value.map(|value| (value, json.span)));
                Ok(())
            }
        }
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

    /// Reads one entry of a map whose keys are identifiers, indexes, languages or types.
    fn map_entry(
        &mut self,
        context: &Context<'a>,
        property: &Property<'_, 'a>,
        map: Keyword,
        member: &'a Member<'a>,
        values: &mut Values,
    ) -> Result<(), Diagnostic> {
        let key = Some(&*member.key).filter(|key| context.keyword(key) != Some(Keyword::None));
        for item in member.value.items() {
            let first = values.len();
            match (map, key, &item.kind) {
                (Keyword::Language, Some(tag), Kind::String(text)) => {
                    values.push((Value::in_language(&**text, tag), item.span))
                }
                (Keyword::Id, _, Kind::Object(_)) => self.add_object(context, property, item, key, values)?,
                (Keyword::Type, _, Kind::String(text)) => {
                    values.push((self.reference(context, text, item.span)?, item.span))
                }
                _ => self.add_values(context, property, item, values)?,
            }
            if let (Keyword::Type, Some(class), Some((value, span))) = (map, key, values.get(first)) {
                let class = self.resolver.term(context, class, Some(Term::Type), member.key_span);
                self.budget.weigh(class.split().1.len(), *span)?;
                let node = value
                    .iri()
                    .map(|name| self.graph.named(name.clone(), *span))
                    .or(self.graph.resolve(value));
                node.into_iter()
                    .for_each(|node| self.graph.add_at(node, Term::Type, class.clone(), member.key_span));
            }
        }
        Ok(())
    }

    fn add_object(
        &mut self,
        around: &Context<'a>,
        property: &Property<'_, 'a>,
        object: &'a Json<'a>,
        name: Option<&str>,
        values: &mut Values,
    ) -> Result<(), Diagnostic> {
        let (context, entries) = self.enter(around, object, property.scoped())?;
        let only = |keyword, others: &[Keyword]| {
            find(&entries, keyword).filter(|_| has_only(&entries, keyword, others))
        };
        if let Some(json) = only(Keyword::Value, &[Keyword::Type, Keyword::Language, Keyword::Direction]) {
            values.extend(
                self.value_object(&context, property, &entries, json)?.map(|value| (value, json.span)),
            );
        } else if let Some(json) = only(Keyword::List, &[]) {
            values.push((self.list(&context, property, json)?, object.span));
        } else if let Some(json) = only(Keyword::Set, &[]) {
            self.add_values(&context, property, json, values)?;
        } else if let Some(json @ Json { kind: Kind::String(text), .. }) = only(Keyword::Id, &[]) {
            let value = match words::range(property.iri) {
                Range::Terms => self.term(&context, property, text, json.span)?,
                _ => self.reference(&context, text, json.span)?,
            };
            values.push((value, json.span));
        } else if let Some(action) = self.refined_action(&context, property, &entries) {
            let id = self.graph.blank(object.span);
            self.graph.add_at(id, Term::Value, action, object.span);
            let others = entries.into_iter().filter(|(meaning, _)| *meaning != Meaning::Keyword(Keyword::Id));
            self.describe(id, &context, &others.collect(), false)?;
            values.push((Value::Blank(id), object.span));
        } else {
            let id = self.node(&context, &entries, object.span, name)?;
            values.push((self.graph.reference(id), object.span));
        }
        Ok(())
    }

    /// The action in `{"@id": "print", "refinement": ...}`. In RDF that would refine every rule's `print`.
    fn refined_action(
        &mut self,
        context: &Context<'a>,
        property: &Property<'_, 'a>,
        entries: &Entries<'a>,
    ) -> Option<Iri> {
        let has = |term: Term| entries.iter().any(|(meaning, _)| *meaning == Meaning::Iri(term.into()));
        let is_refined = *property.iri == Term::Action && has(Term::Refinement) && !has(Term::Value);
        let name = find(entries, Keyword::Id).filter(|_| is_refined)?;
        let action = self.resolver.term(context, name.as_str()?, Some(Term::Action), name.span);
        matches!(action, Iri::In(Namespace::Odrl | Namespace::Cc, _)).then_some(action)
    }

    fn value_object(
        &mut self,
        context: &Context<'a>,
        property: &Property<'_, 'a>,
        entries: &Entries<'a>,
        json: &'a Json<'a>,
    ) -> Result<Option<Value>, Diagnostic> {
        let text_of = |keyword| {
            let not_text =
                |json: &Json<'_>| Diagnostic::new("a datatype or language must be a string", json.span);
            find(entries, keyword).map(|json| json.as_str().ok_or_else(|| not_text(json))).transpose()
        };
        let (datatype, language) = (text_of(Keyword::Type)?, text_of(Keyword::Language)?);
        Ok(match (&json.kind, datatype, language) {
            (_, Some("@json"), _) => Some(json_literal(json)),
            (Kind::Array(_) | Kind::Object(_), ..) => {
                return Err(Diagnostic::new("`@value` must be one string, number or truth value", json.span));
            }
            (_, Some(datatype), _) => {
                let datatype = self.resolver.term(context, datatype, None, json.span);
                self.typed(json, Some(datatype))?
            }
            (Kind::String(text), None, Some(language)) => Some(Value::in_language(&**text, language)),
            (Kind::String(text), None, None) if words::range(property.iri) == Range::Terms => {
                Some(self.term(context, property, text, json.span)?)
            }
            _ => self.typed(json, None)?,
        })
    }

    fn scalar(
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
                let language =
                    if let Some(Coercion::Language(own)) = coercion { own } else { &context.language };
                self.budget.weigh(language.as_ref().map_or(0, |language| language.len()), json.span)?;
                language
                    .as_ref()
                    .map_or_else(|| Value::plain(text), |language| Value::in_language(text, language))
            }
        }))
    }

    fn term(
        &mut self,
        context: &Context<'a>,
        property: &Property<'_, 'a>,
        text: &str,
        span: Span,
    ) -> Result<Value, Diagnostic> {
        if text.starts_with("_:") {
            return self.reference(context, text, span);
        }
        let iri = match self.resolver.term(context, text, property.iri.term(), span) {
            Iri::Other(unexpanded) if unexpanded == text => context.identifier(text),
            iri => iri,
        };
        self.budget.weigh(iri.split().1.len(), span)?;
        Ok(iri.into())
    }

    /// A scalar as a literal, of its own JSON type unless a datatype is given.
    fn typed(&mut self, json: &Json<'_>, datatype: Option<Iri>) -> Result<Option<Value>, Diagnostic> {
        let (text, own_type) = match &json.kind {
            Kind::String(text) => (&**text, "string"),
            Kind::Bool(truth) => (if *truth { "true" } else { "false" }, "boolean"),
            Kind::Number(digits) if digits.contains(['.', 'e', 'E']) => (*digits, "double"),
            Kind::Number(digits) => (*digits, "integer"),
            Kind::Null | Kind::Array(_) | Kind::Object(_) => return Ok(None),
        };
        let datatype = datatype.unwrap_or_else(|| Iri::xsd(own_type));
        self.budget.weigh(datatype.split().1.len(), json.span)?;
        Ok(Some(Value::typed(text, datatype)))
    }
}

/// Whether an object has this keyword once, and otherwise only keywords that may go with it.
fn has_only(entries: &Entries<'_>, keyword: Keyword, others: &[Keyword]) -> bool {
    let goes_with =
        |other: &Keyword| others.contains(other) || matches!(other, Keyword::Index | Keyword::Context);
    let mut rest =
        entries.iter().filter(|(meaning, _)| !matches!(meaning, Meaning::Keyword(other) if goes_with(other)));
    rest.next().is_some_and(|(meaning, _)| *meaning == Meaning::Keyword(keyword)) && rest.next().is_none()
}

fn json_literal(json: &Json<'_>) -> Value {
    let mut text = String::new();
    json.write(&mut text);
    Value::typed(text, Iri::within(Namespace::Rdf, "JSON"))
}
