//! Likely mistakes in a licence.

mod rules;

use rel_core::Diagnostic;
use rustc_hash::FxHashSet;
use serde::Serialize;

use crate::{History, Licence, Message};

/// A likely mistake.
#[derive(Clone, Debug, Serialize)]
#[cfg_attr(feature = "server", derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct Finding {
    /// Its kind, such as `redundant-rule`.
    pub code: &'static str,
    /// What and where.
    #[serde(flatten)]
    pub message: Message,
    /// A history that shows it, where one exists.
    pub witness: Option<History>,
}

impl Licence {
    /// Finds rules that never apply or that another makes redundant, a conflict that voids the licence, and
    /// what its language knows to be doubtful. The findings come in the order of the text.
    ///
    /// ```
    /// use rel_translator::Licence;
    ///
    /// let policy: Licence = r#"{
    ///   "@context": "http://www.w3.org/ns/odrl.jsonld", "@type": "Set", "uid": "urn:example:policy",
    ///   "permission": [{"action": "use", "target": "cid:score"}, {"action": "print", "target": "cid:score"}]
    /// }"#
    /// .parse()?;
    /// assert_eq!(policy.lint()[0].code, "redundant-rule");
    /// # Ok::<(), rel_translator::Error>(())
    /// ```
    pub fn lint(&self) -> Vec<Finding> {
        let plain =
            |code| move |it: &Diagnostic| rel_core::Finding { code, diagnostic: it.clone(), witness: None };
        let mut found = self.sentence.as_ref().map(|sentence| sentence.lint()).unwrap_or_default();
        // The language says it best, so a general finding gives way to one at the same place or in the same words.
        let places: FxHashSet<_> = found.iter().filter_map(|it| it.diagnostic.span.range()).collect();
        let mut said: FxHashSet<_> = found.iter().map(|it| (it.diagnostic.message.clone(), None)).collect();
        let warnings = self.notes.warnings.iter().chain(&self.meaning.notes.warnings);
        let general = (self.usage().void.iter().map(plain("void")))
            .chain(rules::lint(self.usage()))
            .chain(warnings.map(plain("doubtful")));
        found.extend(general.filter(|it| {
            let (message, place) = (&it.diagnostic.message, it.diagnostic.span.range());
            !place.as_ref().is_some_and(|place| places.contains(place))
                && !said.contains(&(message.clone(), None))
                && said.insert((message.clone(), place))
        }));
        found.sort_by_key(|it| it.diagnostic.span.range().map(|range| range.start));
        let locate = |it: rel_core::Finding| Finding {
            code: it.code,
            message: self.document.locate(it.diagnostic),
            witness: it.witness.map(History::of),
        };
        found.into_iter().map(locate).collect()
    }
}
