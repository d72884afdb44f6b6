//! Applies `@context` values. Nothing is fetched.

use std::rc::Rc;

use rel_core::{Diagnostic, Name, Notes, Span, limits};
use rustc_hash::{FxHashMap, FxHashSet};

use super::context::{Context, Layer};
use super::definition::{Coercion, Definition, Keyword, Meaning};
use super::known::Known;
use crate::graph::{Iri, Namespace};
use crate::syntax::budget::Budget;
use crate::syntax::json::{Json, Kind, Member};

pub(super) struct Loader<'a> {
    /// The user's context documents, by URL.
    files: &'a [(&'a str, Json<'a>)],
    budget: Budget,
    /// The first URL that is neither known nor among the files.
    pub(super) missing: Option<(Name, Span)>,
    pub(super) prefixes: Vec<(Name, Name)>,
    declared: FxHashSet<Name>,
    /// Where `odrl` is bound to a context instead of the namespace.
    misbound: Option<Span>,
}

/// The terms of one context object that are not yet defined.
type Pending<'a> = FxHashMap<&'a str, &'a Member<'a>>;

impl<'a> Loader<'a> {
    pub(super) fn new(files: &'a [(&'a str, Json<'a>)]) -> Self {
        let (budget, prefixes, declared) = Default::default();
        Self { files, budget, missing: None, prefixes, declared, misbound: None }
    }

    pub(super) fn warn(&self, notes: &mut Notes) {
        if let Some(span) = self.misbound {
            notes.warn("the prefix `odrl` is bound to a context; it is read as ODRL's namespace", span);
        }
    }

    /// The context after `value`, which reaches nested nodes if `propagates`, unless it says otherwise.
    pub(super) fn apply(
        &mut self,
        before: &Context<'a>,
        value: &'a Json<'a>,
        propagates: bool,
    ) -> Result<Context<'a>, Diagnostic> {
        let mut context = before.clone();
        self.extend(&mut context, value, 0)?;
        let propagates = value.get("@propagate").map_or(propagates, is_true);
        if !propagates {
            context.outer = before.outer.clone().or_else(|| Some(Rc::new(before.clone())));
        }
        Ok(context)
    }

    fn extend(
        &mut self,
        context: &mut Context<'a>,
        value: &'a Json<'a>,
        depth: usize,
    ) -> Result<(), Diagnostic> {
        for item in value.items() {
            self.budget.spend(0, item.span)?;
            if depth >= limits::NESTING || context.layers.len() >= limits::CONTEXTS {
                let (limit, what) = if depth >= limits::NESTING {
                    (limits::NESTING, "contexts that refer to one another")
                } else {
                    (limits::CONTEXTS, "contexts in force")
                };
                return Err(Diagnostic::past_limit(limit, what, item.span));
            }
            match &item.kind {
                Kind::Null => *context = Context::default(),
                Kind::String(url) => self.load(context, url.trim(), item.span, depth)?,
                Kind::Object(_) => self.add_object(context, item, depth)?,
                _ => return Err(Diagnostic::new("a context must be a URL or an object", item.span)),
            }
        }
        Ok(())
    }

    fn load(
        &mut self,
        context: &mut Context<'a>,
        url: &str,
        span: Span,
        depth: usize,
    ) -> Result<(), Diagnostic> {
        if let Some((_, file)) = self.files.iter().rfind(|(given, _)| *given == url) {
            let (was_missing, was_misbound) = (self.missing.is_some(), self.misbound.is_some());
            let result = self.extend(context, file.get("@context").unwrap_or(file), depth + 1);
            // Places in another file mean nothing in this one.
            self.missing.iter_mut().filter(|_| !was_missing).for_each(|(_, place)| *place = span);
            self.misbound.iter_mut().filter(|_| !was_misbound).for_each(|place| *place = span);
            return result.map_err(|error| match depth {
                0 => Diagnostic::new(format!("in the context given for `{url}`: {error}"), span),
                _ => error,
            });
        }
        match Known::at(url) {
            Some(known) => self.add_known(context, known),
            None => _ = self.missing.get_or_insert_with(|| (url.into(), span)),
        }
        Ok(())
    }

    pub(super) fn add_known(&mut self, context: &mut Context<'a>, known: &'static Known) {
        context.layers.push(Layer::Known(known.terms()));
        context.vocab = known.vocab.map(Name::from).or(context.vocab.take());
    }

    fn add_object(
        &mut self,
        context: &mut Context<'a>,
        object: &'a Json<'a>,
        depth: usize,
    ) -> Result<(), Diagnostic> {
        for inner in ["@import", "@context"].into_iter().filter_map(|key| object.get(key)) {
            self.extend(context, inner, depth + 1)?;
        }
        if let Some(base) = object.get("@base") {
            let absolute = base.as_str().map(|base| context.identifier(base).to_string());
            context.base = absolute.and_then(|base| oxiri::Iri::parse(base).ok()).map(Rc::new);
        }
        if let Some(language) = object.get("@language") {
            context.language = language.as_str().map(Name::from);
        }
        context.layers.push(Layer::Local(Rc::default()));
        let terms = || object.members().iter().filter(|member| !member.key.starts_with('@'));
        let mut pending: Pending<'a> = terms().map(|member| (&*member.key, member)).collect();
        if let Some(vocab) = object.get("@vocab") {
            self.define_what_it_needs(context, vocab.as_str(), &mut pending, 0)?;
            context.vocab = vocab.as_str().map(|vocab| match context.term(vocab).text() {
                relative if !relative.contains(':') => context.identifier(vocab).text(),
                absolute => absolute,
            });
            self.budget.spend(context.vocab.as_ref().map_or(0, Name::len), vocab.span)?;
        }
        terms().try_for_each(|member| self.define(context, &member.key, &mut pending, 0))
    }

    /// Terms may be used before the line that defines them.
    fn define_what_it_needs(
        &mut self,
        context: &mut Context<'a>,
        text: Option<&str>,
        pending: &mut Pending<'a>,
        depth: usize,
    ) -> Result<(), Diagnostic> {
        let needed = text.map(|text| text.split_once(':').map_or(text, |(prefix, _)| prefix));
        needed.map_or(Ok(()), |term| self.define(context, term, pending, depth + 1))
    }

    fn define(
        &mut self,
        context: &mut Context<'a>,
        term: &str,
        pending: &mut Pending<'a>,
        depth: usize,
    ) -> Result<(), Diagnostic> {
        let Some(Member { value, .. }) = pending.remove(term) else { return Ok(()) };
        if depth > limits::NESTING {
            return Err(Diagnostic::past_limit(limits::NESTING, "terms defined by one another", value.span));
        }
        let target = value.get("@id").or(value.get("@reverse")).unwrap_or(value);
        for text in [Some(term), target.as_str(), value.get("@type").and_then(Json::as_str)] {
            self.define_what_it_needs(context, text, pending, depth)?;
        }
        let mut definition = definition(context, term, value, target)?;
        let text = definition.iri().map(Iri::text).unwrap_or_default();
        self.budget.spend(term.len() + text.len(), value.span)?;
        if term == "odrl" && text.ends_with(".jsonld") {
            self.misbound.get_or_insert(value.span);
            definition = Definition::prefix(Namespace::Odrl.iri());
        } else if definition.is_prefix && self.declared.insert(term.into()) {
            self.prefixes.push((term.into(), text));
        }
        if let Some(Layer::Local(terms)) = context.layers.last_mut() {
            Rc::make_mut(terms).insert(term.into(), definition);
        }
        Ok(())
    }
}

/// The definition that `value` gives a term, where `target` is the part that says what the term stands for.
fn definition<'a>(
    context: &Context<'a>,
    term: &str,
    value: &'a Json<'a>,
    target: &Json<'_>,
) -> Result<Definition<'a>, Diagnostic> {
    let meaning = match &target.kind {
        Kind::Null => Meaning::Nothing,
        Kind::String(text) => {
            context.keyword(text).map_or_else(|| Meaning::Iri(context.term(text)), Meaning::Keyword)
        }
        Kind::Object(_) => Meaning::Iri(
            context.prefixed(term).or_else(|| context.under_vocab(term)).unwrap_or_else(|| Iri::new(term)),
        ),
        _ => {
            return Err(Diagnostic::new(
                format!("the definition of `{term}` must be an IRI or an object"),
                value.span,
            ));
        }
    };
    if let Some(index) = value.get("@index") {
        return Err(Diagnostic::new(
            format!("`{term}` is indexed by a property, which is not supported"),
            index.span,
        )
        .with_help("expand the document with a JSON-LD processor first"));
    }
    let ends_like_a_namespace = |iri: &Iri| iri.text().ends_with([':', '/', '?', '#', '[', ']', '@']);
    let is_prefix = match (&meaning, value.get("@prefix")) {
        (_, Some(flag)) => is_true(flag),
        (Meaning::Iri(iri), None) => value.as_str().is_some() && ends_like_a_namespace(iri),
        _ => false,
    };
    let containers = value.get("@container").map_or([].as_slice(), Json::items);
    let mut containers = containers.iter().filter_map(|container| Keyword::of(container.as_str()?));
    Ok(Definition {
        meaning,
        is_prefix,
        is_reverse: value.get("@reverse").is_some(),
        coercion: coercion(context, value),
        container: containers.find(|container| !matches!(container, Keyword::Set | Keyword::Graph)),
        scoped: value.get("@context"),
    })
}

fn coercion(context: &Context<'_>, definition: &Json<'_>) -> Option<Coercion> {
    let Some(datatype) = definition.get("@type").and_then(Json::as_str) else {
        return definition
            .get("@language")
            .map(|language| Coercion::Language(language.as_str().map(Name::from)));
    };
    match Keyword::of(datatype) {
        Some(Keyword::Id) => Some(Coercion::Id),
        Some(Keyword::Vocab) => Some(Coercion::Vocab),
        Some(Keyword::Json) => Some(Coercion::Json),
        Some(_) => None,
        None => Some(Coercion::Datatype(context.term(datatype))),
    }
}

fn is_true(json: &Json<'_>) -> bool {
    matches!(json.kind, Kind::Bool(true))
}
