//! One IRI for each term, however it is spelt.

use rel_core::{Name, Notes, Span, name};
use rustc_hash::FxHashMap;

use crate::graph::{Graph, Iri, Literal, Namespace, Statement, Tag, Term, Value};
use crate::syntax::tally::Tally;
use crate::syntax::words::{self, Range};

/// What stands for ODRL's namespace in old documents and by mistake, after `http://` or `https://`.
const ODRL_NAMESPACES: [&str; 7] = [
    "www.w3.org/ns/odrl/2/",
    "w3.org/ns/odrl/2/",
    "www.w3.org/ns/odrl/2#",
    "www.w3.org/ns/odrl/vocab#",
    "w3.org/ns/odrl/vocab#",
    "www.w3.org/ns/odrl.jsonld",
    "odrl.net/2.0/",
];
const XSD_NAMESPACES: [&str; 2] = ["www.w3.org/2001/XMLSchema#", "www.w3.org/2001/XMLSchema:"];

/// The rest of an IRI after ODRL's namespace, in any of its spellings.
pub(in crate::syntax) fn without_odrl_namespace(iri: &str) -> Option<&str> {
    without_any(iri, &ODRL_NAMESPACES)
}

fn without_any<'a>(iri: &'a str, namespaces: &[&str]) -> Option<&'a str> {
    let address = iri.strip_prefix("http://").or_else(|| iri.strip_prefix("https://"))?;
    namespaces.iter().find_map(|namespace| address.strip_prefix(namespace))
}

pub(super) fn mend(graph: &mut Graph, notes: &mut Notes) {
    let prefixes = graph.prefixes.iter().cloned().collect();
    let mut speller = Speller { prefixes, slips: Tally::default(), terms: FxHashMap::default() };
    for id in graph.ids() {
        graph.statements_mut(id).iter_mut().for_each(|statement| speller.statement(statement));
    }
    // What is said of a term goes with it.
    let renamed = |name: &Iri| respelt(name).or_else(|| speller.terms.get(name).cloned());
    if graph.nodes().any(|(_, node)| node.name().and_then(renamed).is_some()) {
        let names: FxHashMap<_, _> = graph
            .nodes()
            .filter_map(|(_, node)| Some((node.name()?.clone(), renamed(node.name()?)?)))
            .collect();
        graph.rename(|name| names.get(name).cloned());
    }
    speller.slips.warn(notes, |slips| format!("read in the spelling of ODRL 2.2: {slips}"));
}

struct Speller {
    prefixes: FxHashMap<Name, Name>,
    slips: Tally,
    /// The words that were read as standard terms.
    terms: FxHashMap<Iri, Iri>,
}

impl Speller {
    fn statement(&mut self, statement: &mut Statement) {
        let Statement { property, value, key_span, span } = statement;
        if property.term().is_none_or(Term::is_class) {
            self.replace(property, respelt(property), *key_span);
            let standard = property.local_in(Namespace::Odrl).and_then(words::property);
            self.replace(property, standard.map(Iri::Term), *key_span);
        }
        value.each_leaf_mut(&mut |leaf| self.value(property, leaf, *span));
    }

    fn value(&mut self, property: &Iri, value: &mut Value, span: Span) {
        let range = words::range(property);
        if let Value::Literal(literal) = value
            && range != Range::Anything
            && matches!(literal.xsd_type(), None | Some("anyURI" | "anyType"))
        {
            *value = self.expand(&literal.text, range).into();
        }
        match value {
            Value::Iri(iri) => {
                self.replace(iri, respelt(iri), span);
                if let Some(property) = property.term().filter(|_| range == Range::Terms) {
                    let term = standard_term(iri, property);
                    if let Some(term) = &term {
                        self.terms.insert(iri.clone(), term.clone());
                    }
                    self.replace(iri, term, span);
                }
            }
            Value::Literal(Literal { tag: Tag::Datatype(datatype), .. }) => {
                self.replace(datatype, respelt(datatype), span);
            }
            _ => {}
        }
    }

    /// The IRI that a string means where an IRI belongs.
    fn expand(&self, text: &str, range: Range) -> Iri {
        let declared = text.split_once(':').and_then(|(prefix, local)| {
            let namespace = self.prefixes.get(prefix).filter(|_| !local.starts_with("//"))?;
            // A long namespace is not multiplied: no budget is kept here.
            (namespace.len() <= 256).then(|| Iri::new(&[namespace, local].concat()))
        });
        declared
            .or_else(|| words::well_known(text).filter(|_| range == Range::Terms))
            .unwrap_or_else(|| Iri::new(text))
    }

    #[inline]
    fn replace(&mut self, iri: &mut Iri, better: Option<Iri>, span: Span) {
        if let Some(better) = better.filter(|better| better != iri) {
            self.slips.add(&iri.short(), span);
            *iri = better;
        }
    }
}

/// The IRI with padding, a misspelt namespace, or a defect of the W3C context, put right.
fn respelt(iri: &Iri) -> Option<Iri> {
    let odrl = |local| match local {
        "neg" => Some(Iri::odrl("neq")),
        "industry:" => Some(Iri::odrl("industry")),
        "datatype" => Some(Term::DataType.into()),
        _ => None,
    };
    match iri {
        Iri::In(Namespace::Odrl, local) => odrl(local),
        // No IRI holds a space, and a prohibition of a padded one would miss its asset.
        Iri::Other(text) if text.trim().len() < text.len() && name::is_iri(text.trim()) => {
            Some(Iri::new(text.trim()))
        }
        Iri::Other(text) => match without_odrl_namespace(text).filter(|local| !local.is_empty()) {
            Some(local) => odrl(local).or_else(|| Some(Iri::odrl(local))),
            None => without_any(text, &XSD_NAMESPACES).map(Iri::xsd),
        },
        _ => None,
    }
}

/// The term that is meant by a bare word, or by a word of the wrong case.
fn standard_term(iri: &Iri, property: Term) -> Option<Iri> {
    match iri.split() {
        // EDC's name for the class, in whatever namespace its context leaves it.
        (_, word)
            if property == Term::Type
                && word
                    .strip_suffix("AtomicConstraint")
                    .is_some_and(|it| it.is_empty() || it.ends_with('/')) =>
        {
            Some(Term::ConstraintClass.into())
        }
        (None, word) if !word.contains(':') => words::term(word, property),
        (Some(Namespace::Odrl), word) if word.starts_with(char::is_uppercase) => words::term(word, property),
        _ => None,
    }
}
