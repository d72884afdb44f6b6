//! Applies `@context` values. Nothing is fetched.

use std::rc::Rc;

use rel_core::{Diagnostic, Name, Notes, Span, limits};
use rustc_hash::{FxHashMap, FxHashSet};

use super::context::{Context, Layer};
use super::definition::{Definition, Scoped, is_absolute};
use super::known::Known;
use super::terms::{self, invalid};
use crate::graph::{Iri, Namespace};
use crate::syntax::budget::Budget;
use crate::syntax::json::{Json, Kind, Member};
use crate::syntax::prefixes::before_colon;

pub(super) struct Loader<'a> {
    /// The user's context documents, by URL.
    files: &'a [(&'a str, Json<'a>)],
    /// The context before any is applied.
    pub(super) initial: Context<'a>,
    budget: Budget,
    /// The first URL that is neither known nor among the files.
    pub(super) missing: Option<(Name, Span)>,
    pub(super) prefixes: Vec<(Name, Name)>,
    declared: FxHashSet<(Name, Name)>,
    /// Where `odrl` is bound to a context instead of the namespace.
    misbound: Option<Span>,
}

/// Where a context comes from.
#[derive(Clone, Copy)]
struct Origin<'a> {
    /// The URL of the file that holds it, if that is not the document.
    url: Option<&'a str>,
    /// How many files lead to it.
    depth: usize,
    /// Whether it may change protected terms.
    overrides: bool,
}

/// What brings a context into force.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Cause {
    /// A node states it.
    Node,
    /// It is a property's, and may change protected terms.
    Property,
    /// It is a type's, and does not reach nested nodes unless it says so.
    Type,
}

/// The terms of one context object that are not yet defined. One that is being defined has no member.
struct Pending<'a> {
    terms: FxHashMap<&'a str, Option<&'a Member<'a>>>,
    origin: Origin<'a>,
    /// Whether they are protected unless they say otherwise.
    are_protected: bool,
}

impl<'a> Loader<'a> {
    pub(super) fn new(base: Option<&str>, files: &'a [(&'a str, Json<'a>)]) -> Self {
        let (budget, prefixes, declared) = Default::default();
        let base = base.and_then(|base| oxiri::Iri::parse(base.to_owned()).ok()).map(Rc::new);
        let initial = Context { base, ..Context::default() };
        Self { files, initial, budget, missing: None, prefixes, declared, misbound: None }
    }

    pub(super) fn warn(&self, notes: &mut Notes) {
        if let Some(span) = self.misbound {
            notes.warn("the prefix `odrl` is bound to a context; it is read as ODRL's namespace", span);
        }
    }

    /// The context after another is applied.
    pub(super) fn apply(
        &mut self,
        before: &Context<'a>,
        Scoped { value, url }: Scoped<'a>,
        cause: Cause,
    ) -> Result<Context<'a>, Diagnostic> {
        let mut context = before.clone();
        self.extend(
            &mut context,
            value,
            cause != Cause::Type,
            Origin { url, depth: 0, overrides: cause == Cause::Property },
        )?;
        Ok(context)
    }

    fn extend(
        &mut self,
        context: &mut Context<'a>,
        value: &'a Json<'a>,
        propagates: bool,
        origin: Origin<'a>,
    ) -> Result<(), Diagnostic> {
        let propagates = value.get("@propagate").map_or(propagates, terms::is_true);
        if !propagates && context.outer.is_none() {
            context.outer = Some(Rc::new(context.clone()));
        }
        for item in value.items() {
            self.budget.spend(0, item.span)?;
            if origin.depth >= limits::NESTING || context.layers.len() >= limits::CONTEXTS {
                let (limit, what) = if origin.depth >= limits::NESTING {
                    (limits::NESTING, "contexts that refer to one another")
                } else {
                    (limits::CONTEXTS, "contexts in force")
                };
                return Err(Diagnostic::past_limit(limit, what, item.span));
            }
            match &item.kind {
                Kind::Null if context.has_protected && !origin.overrides => {
                    return Err(invalid("`null` cannot clear a context that has protected terms", item.span));
                }
                Kind::Null => {
                    *context = Context {
                        outer: context.outer.take().filter(|_| !propagates),
                        ..self.initial.clone()
                    };
                }
                Kind::String(url) => {
                    if let Some((url, file)) = self.load(context, url, item.span, origin) {
                        let inner = Origin { url: Some(url), depth: origin.depth + 1, ..origin };
                        self.in_file(url, item.span, origin, |loader| {
                            loader.extend(context, file, true, inner)
                        })?;
                    }
                }
                Kind::Object(_) => self.add_object(context, item, origin)?,
                _ => return Err(Diagnostic::new("a context must be a URL or an object", item.span)),
            }
        }
        Ok(())
    }

    /// The user's context for a URL, if there is one. Otherwise a known one is added, or the URL is noted as missing.
    fn load(
        &mut self,
        context: &mut Context<'a>,
        written: &str,
        span: Span,
        origin: Origin<'a>,
    ) -> Option<(&'a str, &'a Json<'a>)> {
        let written = written.trim();
        let base = origin.url.or(self.initial.base.as_deref().map(oxiri::Iri::as_str));
        let resolved = base.and_then(|base| oxiri::Iri::parse(base).ok()?.resolve(written).ok());
        let url = resolved.as_deref().unwrap_or(written);
        let given = |url| self.files.iter().rfind(|(given, _)| *given == url);
        match (given(url).or_else(|| given(written)), Known::at(url)) {
            (Some((url, file)), _) => return Some((url, file.get("@context").unwrap_or(file))),
            (None, Some(known)) => self.add_known(context, known),
            (None, None) => _ = self.missing.get_or_insert_with(|| (url.into(), span)),
        }
        None
    }

    /// Does something with a context in another file, whose places mean nothing in this one.
    fn in_file(
        &mut self,
        url: &str,
        span: Span,
        origin: Origin<'a>,
        work: impl FnOnce(&mut Self) -> Result<(), Diagnostic>,
    ) -> Result<(), Diagnostic> {
        let (was_missing, was_misbound) = (self.missing.is_some(), self.misbound.is_some());
        let result = work(self);
        self.missing.iter_mut().filter(|_| !was_missing).for_each(|(_, place)| *place = span);
        self.misbound.iter_mut().filter(|_| !was_misbound).for_each(|place| *place = span);
        result.map_err(|error| match origin.depth {
            0 => Diagnostic::new(format!("in the context given for `{url}`: {error}"), span),
            _ => error,
        })
    }

    pub(super) fn add_known(&mut self, context: &mut Context<'a>, known: &'static Known) {
        context.layers.push(Layer::Known(known.terms()));
        context.vocab = known.vocab.map(Name::from).or(context.vocab.take());
        let declared = known.declares.map(|(prefix, namespace)| (Name::from(prefix), Name::from(namespace)));
        self.prefixes.extend(declared.filter(|it| self.declared.insert(it.clone())));
    }

    fn add_object(
        &mut self,
        context: &mut Context<'a>,
        object: &'a Json<'a>,
        origin: Origin<'a>,
    ) -> Result<(), Diagnostic> {
        if let Some(inner) = object.get("@context") {
            self.extend(context, inner, true, Origin { depth: origin.depth + 1, ..origin })?;
        }
        let own = object.members().iter();
        let Some(import) = object.get("@import") else {
            return self.add_members(context, &own.collect::<Vec<_>>(), origin);
        };
        let url = import.as_str().ok_or_else(|| invalid("`@import` must be a URL", import.span))?;
        match self.load(context, url, import.span, origin) {
            None => self.add_members(context, &own.collect::<Vec<_>>(), origin),
            Some((url, file)) if matches!(file.kind, Kind::Object(_)) && file.get("@import").is_none() => {
                let members: Vec<_> = file.members().iter().chain(own).collect();
                self.in_file(url, import.span, origin, |loader| loader.add_members(context, &members, origin))
            }
            Some(_) => Err(invalid("`@import` must name one context that imports no other", import.span)),
        }
    }

    /// Applies the members of a context object. Of two with one key, the later holds.
    fn add_members(
        &mut self,
        context: &mut Context<'a>,
        members: &[&'a Member<'a>],
        origin: Origin<'a>,
    ) -> Result<(), Diagnostic> {
        members.iter().try_for_each(|member| terms::check_setting(member))?;
        let get = |key: &str| members.iter().rfind(|member| member.key == key).map(|member| &member.value);
        // A context in another file says nothing of where the document is.
        if let Some(base) = get("@base").filter(|_| origin.url.is_none() || origin.depth == 0) {
            let absolute = base.as_str().map(|text| match &context.base {
                Some(outer) if !is_absolute(text) => Ok(crate::syntax::base::resolve(outer, text)),
                _ if is_absolute(text) => Ok(oxiri::Iri::parse_unchecked(text.to_owned())),
                _ => Err(invalid("this `@base` is relative, and the document has no address", base.span)),
            });
            context.base = absolute.transpose()?.map(Rc::new);
        }
        if let Some(language) = get("@language") {
            context.language = language.as_str().map(Name::from);
        }
        context.layers.push(Layer::Local(Rc::default()));
        let terms = || members.iter().filter(|member| !super::definition::is_like_a_keyword(&member.key));
        let mut pending = Pending {
            terms: terms().map(|&member| (&*member.key, Some(member))).collect(),
            origin,
            are_protected: get("@protected").is_some_and(terms::is_true),
        };
        if let Some(vocab) = get("@vocab") {
            if let Some(prefix) =
                vocab.as_str().and_then(before_colon).filter(|prefix| context.definition(prefix).is_none())
            {
                self.define(context, prefix, &mut pending, 0)?;
            }
            context.vocab = vocab.as_str().map(|vocab| match context.term(vocab).text() {
                relative if !is_absolute(&relative) => context.identifier(vocab).text(),
                absolute => absolute,
            });
            self.budget.spend(context.vocab.as_ref().map_or(0, Name::len), vocab.span)?;
        }
        terms().try_for_each(|member| self.define(context, &member.key, &mut pending, 0))
    }

    fn define(
        &mut self,
        context: &mut Context<'a>,
        term: &str,
        pending: &mut Pending<'a>,
        depth: usize,
    ) -> Result<(), Diagnostic> {
        let Some(member @ Member { value, .. }) = pending.terms.get_mut(term).and_then(Option::take) else {
            return Ok(());
        };
        if depth > limits::NESTING {
            return Err(Diagnostic::past_limit(limits::NESTING, "terms defined by one another", value.span));
        }
        // Terms may be used before the line that defines them.
        let texts = [terms::target(value).as_str(), value.get("@type").and_then(Json::as_str)];
        let texts = texts.into_iter().flatten().filter(|text| *text != term);
        for needed in
            texts.flat_map(|text| [Some(text), before_colon(text)]).chain([before_colon(term)]).flatten()
        {
            if matches!(pending.terms.get(needed), Some(None)) {
                return Err(invalid(&format!("`{needed}` is defined by itself"), value.span));
            }
            self.define(context, needed, pending, depth + 1)?;
        }
        pending.terms.remove(term);
        let Some(mut definition) = terms::definition(context, member, pending.origin.url)? else {
            return Ok(());
        };
        let text = definition.iri().map(Iri::text).unwrap_or_default();
        self.budget.spend(term.len() + text.len(), value.span)?;
        // A context that is missing could have given the vocabulary.
        if definition.iri().is_some()
            && !is_absolute(&text)
            && self.missing.is_none()
            && context.vocab.is_none()
        {
            return Err(invalid(&format!("`{term}` stands for no IRI"), value.span));
        }
        if term == "odrl" && text.ends_with(".jsonld") {
            self.misbound.get_or_insert(value.span);
            definition = Definition::prefix(Namespace::Odrl.iri());
        } else if definition.is_prefix && self.declared.insert((term.into(), text.clone())) {
            self.prefixes.push((term.into(), text));
        }
        definition.is_protected = value.get("@protected").map_or(pending.are_protected, terms::is_true);
        if let Some(earlier) =
            context.definition(term).filter(|earlier| earlier.is_protected && !pending.origin.overrides)
        {
            definition.is_protected = true;
            if definition != *earlier {
                return Err(invalid(
                    &format!("`{term}` is protected, and cannot be defined anew"),
                    value.span,
                ));
            }
        }
        context.has_protected |= definition.is_protected;
        if let Some(Layer::Local(terms)) = context.layers.last_mut() {
            Rc::make_mut(terms).insert(term.into(), definition);
        }
        Ok(())
    }
}
