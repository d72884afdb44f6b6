//! Turns keys and words into IRIs. Where a JSON-LD processor would drop one, it is kept or read as ODRL's.

use rel_core::{Diagnostic, Name, Notes, Span};

use super::context::Context;
use super::definition::{Keyword, Meaning, is_absolute};
use crate::graph::{Iri, Namespace, Term};
use crate::syntax::json::{Kind, Member};
use crate::syntax::prefixes::before_colon;
use crate::syntax::tally::Tally;
use crate::syntax::words;

/// The schemes without `//` that nobody would take for a prefix.
const SCHEMES: [&str; 13] =
    ["cid", "data", "did", "doi", "file", "geo", "imsi", "info", "mailto", "mid", "tag", "tel", "urn"];

#[derive(Default)]
pub(super) struct Resolver {
    /// The words taken for ODRL's although the context does not say so.
    guessed: Tally,
    /// The first word that nothing defines.
    undefined: Option<Name>,
}

impl Resolver {
    /// What a member's key means: a keyword or a property, never nothing.
    pub(super) fn key(&mut self, context: &Context<'_>, member: &Member<'_>) -> Meaning {
        let key = &*member.key;
        if let Some(keyword) = context.keyword(key) {
            return Meaning::Keyword(keyword);
        }
        if let Some(iri) = context.defined(key) {
            return Meaning::Iri(iri);
        }
        let names_a_class =
            || member.value.as_str().is_some_and(|word| words::term(word, Term::Type).is_some());
        let keyword = match key {
            "uid" if !matches!(member.value.kind, Kind::Object(_) | Kind::Array(_)) => Keyword::Id,
            "type" if names_a_class() => Keyword::Type,
            _ => {
                return Meaning::Iri(self.guess(
                    context,
                    key,
                    words::property(key).map(Iri::Term),
                    member.key_span,
                ));
            }
        };
        self.guessed.add(key, member.key_span);
        Meaning::Keyword(keyword)
    }

    /// What a word means as the value of a property that takes terms.
    pub(super) fn term(
        &mut self,
        context: &Context<'_>,
        word: &str,
        property: Option<Term>,
        span: Span,
    ) -> Iri {
        context.defined(word).unwrap_or_else(|| {
            let odrl = property.and_then(|property| words::term(word, property));
            self.guess(context, word, odrl, span)
        })
    }

    /// What an identifier means. Only `odrl:` is assumed, since other prefixes could be schemes.
    pub(super) fn identifier(&mut self, context: &Context<'_>, text: &str, span: Span) -> Iri {
        if text.starts_with("odrl:") {
            self.term(context, text, None, span)
        } else {
            self.note_prefix(context, text);
            context.identifier(text)
        }
    }

    /// Notes a value that seems to have a prefix which nothing defines.
    pub(super) fn note_prefix(&mut self, context: &Context<'_>, text: &str) {
        let is_open = |prefix: &&str| {
            is_absolute(text)
                && !text.contains(char::is_whitespace)
                && *prefix != "_"
                && !SCHEMES.iter().any(|scheme| scheme.eq_ignore_ascii_case(prefix))
                && context.definition(prefix).is_none()
        };
        if self.undefined.is_none() {
            self.undefined = before_colon(text).filter(is_open).map(Name::from);
        }
    }

    fn guess(&mut self, context: &Context<'_>, word: &str, odrl: Option<Iri>, span: Span) -> Iri {
        let prefix = word.split_once(':').map(|(prefix, _)| prefix);
        let is_unset = prefix.is_some_and(|prefix| context.definition(prefix).is_some());
        let strict = context.under_vocab(word);
        match odrl.or_else(|| words::well_known(word).filter(|_| !is_unset)) {
            Some(iri) => {
                if strict.as_ref() != Some(&iri) {
                    self.guessed.add(word, span);
                }
                iri
            }
            None => {
                let is_odrl = strict.as_ref().is_some_and(|iri| iri.local_in(Namespace::Odrl).is_some());
                if !is_odrl && !word.contains("://") && prefix != Some("urn") {
                    self.undefined.get_or_insert_with(|| word.into());
                }
                strict.unwrap_or_else(|| Iri::new(word))
            }
        }
    }

    /// Reports the guesses, and judges a context that is `missing`.
    ///
    /// An undefined word could be that context's name for a prohibition, so then nothing is guessed.
    pub(super) fn finish(self, missing: Option<(Name, Span)>, notes: &mut Notes) -> Result<(), Diagnostic> {
        if let Some((url, span)) = missing {
            let help = format!("nothing is fetched: save the context and give `--context-file {url}=FILE`");
            let message = match &self.undefined {
                Some(word) => format!("the context `{url}` is not known, and no other defines `{word}`"),
                None => {
                    format!("the context `{url}` is not known; every term and prefix resolves without it")
                }
            };
            let diagnostic = Diagnostic::new(message, span).with_help(help);
            if self.undefined.is_some() {
                return Err(diagnostic);
            }
            notes.warnings.push(diagnostic);
        }
        self.guessed
            .warn(notes, |words| format!("no context defines {words}; the standard meaning is assumed"));
        Ok(())
    }
}
