//! The traits of `rel-core` behind object-safe ones, so that languages can be chosen at run time.

use std::any::Any;
use std::fmt::Debug;
use std::marker::PhantomData;
use std::sync::Arc;

use rel_core::charging::{self, Judgement, Outcome};
use rel_core::facts::Facts;
use rel_core::index::Scope;
use rel_core::name::Fingerprint;
use rel_core::usage::{self, Usage};
use rel_core::{
    Action, Along, Confidence, Diagnostic, Finding, History, Inquiry, InquiryFile, Institution, Language,
    Model, Morphism, Name, Notes, Parsed, ReadOptions, Renaming, Setting, Several, Signature, Source, Syntax,
    Unseen, Use, WriteOptions,
};

/// A sentence of some language.
pub(crate) type AnySentence = Arc<dyn Sentence>;

/// What a [`Language`] does before it has a sentence.
pub(crate) trait Adapter: Sync {
    fn name(&self) -> &'static str;
    fn title(&self) -> &'static str;
    fn syntaxes(&self) -> &'static [Syntax];
    fn settings(&self) -> &'static [Setting];
    #[cfg(feature = "wallet")]
    fn supplements(&self) -> &'static [&'static str];
    fn secrets(&self) -> &'static [&'static str];
    fn grants_rights_apart(&self) -> bool;
    #[cfg(feature = "cli")]
    fn dialects(&self) -> &'static [(&'static str, &'static str)];
    fn action_name(&self, spelling: &str) -> Option<Name>;
    fn attribute_name(&self, spelling: &str) -> Option<Name>;
    fn spellings(&self, name: &str) -> Vec<Name>;
    fn detect(&self, source: &Source) -> Confidence;
    fn read_facts(
        &self,
        name: &str,
        source: &Source,
        options: &ReadOptions,
    ) -> Option<Result<Facts, Diagnostic>>;
    fn may_name_kin(&self, source: &Source, options: &ReadOptions) -> bool;
    fn selections(&self, source: &Source, options: &ReadOptions) -> Vec<ReadOptions>;
    fn several(&self, source: &Source, options: &ReadOptions) -> Option<Several<AnySentence>>;
    #[cfg(feature = "cli")]
    fn may_prohibit(&self, source: &Source, options: &ReadOptions) -> bool;
    fn read(
        &self,
        source: &Source,
        options: &ReadOptions,
        notes: &mut Notes,
    ) -> Result<Parsed<AnySentence>, Diagnostic>;
    /// The morphism out of usage.
    fn express(
        &self,
        licence: &usage::Licence,
        options: &WriteOptions,
        notes: &mut Notes,
    ) -> Result<AnySentence, Diagnostic>;
    /// [`Language::link`]. All the sentences are of this language.
    fn link(&self, sentences: &[&AnySentence], notes: &mut Notes) -> Result<Vec<AnySentence>, Diagnostic>;
    /// The language's own satisfaction. All the sentences are of this language.
    fn judge<'a>(&self, sentences: &[&'a AnySentence]) -> Box<dyn Judge + 'a>;
}

/// What a [`Language`] does with one sentence.
pub(crate) trait Sentence: Any + Debug + Send + Sync {
    /// The morphism into usage.
    fn to_usage(&self, notes: &mut Notes) -> Result<usage::Licence, Diagnostic>;
    fn write(&self, options: &WriteOptions, notes: &mut Notes) -> Result<Vec<u8>, Diagnostic>;
    fn signature(&self) -> Signature;
    fn along(&self, renaming: Renaming, notes: &mut Notes) -> Result<AnySentence, Diagnostic>;
    fn fingerprint(&self) -> Fingerprint;
    fn kinship(&self) -> rel_core::Kinship;
    fn unseen(&self) -> Result<Unseen, Diagnostic>;
    fn prefixes(&self) -> &[(Name, Name)];
    fn facts(&self) -> Facts;
    fn closed_names(&self) -> Vec<(usize, Name)>;
    fn objection(&self, among: &[usize], used: &Use) -> Option<Diagnostic>;
    fn bars(&self) -> Result<Vec<usage::Bar>, Diagnostic>;
    fn prohibitions(&self) -> Vec<Scope>;
    fn prohibition(&self, position: usize, used: &Use) -> Option<Diagnostic>;
    fn lint(&self) -> Vec<Finding>;
    fn duties_as_rules(&self) -> Vec<usage::Rule>;
    fn inquire(
        &self,
        request: &Source,
        world: Option<&Source>,
        options: &ReadOptions,
    ) -> Result<Inquiry, (InquiryFile, Diagnostic)>;
}

/// The satisfaction of some institution, for some of its sentences held together.
pub(crate) trait Judge {
    fn check(&self, history: &History) -> Outcome;
    /// The same for several histories, with about so many uses in all.
    fn checker<'s>(&self, uses: usize) -> Checker<'s>
    where
        Self: 's;
    fn evaluate(&self, past: &[Use], request: &Use) -> Judgement;
}

pub(crate) type Checker<'a> = Box<dyn Fn(&History) -> Outcome + 'a>;

/// The [`Adapter`] of a language.
pub(crate) struct Adapted<L>(PhantomData<fn() -> L>);

impl<L: Language> Adapted<L> {
    pub(crate) const NEW: Self = Self(PhantomData);

    fn hide(sentence: L::Sentence) -> AnySentence {
        Arc::new(Hidden::<L>(sentence))
    }

    fn reveal<'a>(sentences: &[&'a AnySentence]) -> Vec<&'a L::Sentence> {
        let own = |sentence: &&'a AnySentence| (&***sentence as &dyn Any).downcast_ref::<Hidden<L>>();
        sentences.iter().filter_map(own).map(|hidden| &hidden.0).collect()
    }
}

impl<L: Language> Adapter for Adapted<L> {
    fn name(&self) -> &'static str {
        L::NAME
    }

    fn title(&self) -> &'static str {
        L::TITLE
    }

    fn syntaxes(&self) -> &'static [Syntax] {
        L::SYNTAXES
    }

    fn settings(&self) -> &'static [Setting] {
        L::SETTINGS
    }

    #[cfg(feature = "wallet")]
    fn supplements(&self) -> &'static [&'static str] {
        L::SUPPLEMENTS
    }

    fn secrets(&self) -> &'static [&'static str] {
        L::SECRETS
    }

    fn grants_rights_apart(&self) -> bool {
        L::GRANTS_RIGHTS_APART
    }

    #[cfg(feature = "cli")]
    fn dialects(&self) -> &'static [(&'static str, &'static str)] {
        L::DIALECTS
    }

    fn action_name(&self, spelling: &str) -> Option<Name> {
        L::action_name(spelling)
    }

    fn spellings(&self, name: &str) -> Vec<Name> {
        L::spellings(name)
    }

    fn attribute_name(&self, spelling: &str) -> Option<Name> {
        L::attribute_name(spelling)
    }

    fn detect(&self, source: &Source) -> Confidence {
        L::detect(source)
    }

    fn read_facts(
        &self,
        name: &str,
        source: &Source,
        options: &ReadOptions,
    ) -> Option<Result<Facts, Diagnostic>> {
        L::read_facts(name, source, options)
    }

    fn may_name_kin(&self, source: &Source, options: &ReadOptions) -> bool {
        L::may_name_kin(source, options)
    }

    fn selections(&self, source: &Source, options: &ReadOptions) -> Vec<ReadOptions> {
        L::selections(source, options)
    }

    fn several(&self, source: &Source, options: &ReadOptions) -> Option<Several<AnySentence>> {
        L::several(source, options).map(|several| several.map(Self::hide))
    }

    #[cfg(feature = "cli")]
    fn may_prohibit(&self, source: &Source, options: &ReadOptions) -> bool {
        L::may_prohibit(source, options)
    }

    fn read(
        &self,
        source: &Source,
        options: &ReadOptions,
        notes: &mut Notes,
    ) -> Result<Parsed<AnySentence>, Diagnostic> {
        let Parsed { sentence, syntax } = L::read(source, options, notes)?;
        Ok(Parsed { sentence: Self::hide(sentence), syntax })
    }

    fn express(
        &self,
        licence: &usage::Licence,
        options: &WriteOptions,
        notes: &mut Notes,
    ) -> Result<AnySentence, Diagnostic> {
        L::from_usage(options).sentence(licence, notes).map(Self::hide)
    }

    fn link(&self, sentences: &[&AnySentence], notes: &mut Notes) -> Result<Vec<AnySentence>, Diagnostic> {
        Ok(match L::link(&Self::reveal(sentences), notes)? {
            Some(linked) => linked.into_iter().map(Self::hide).collect(),
            None => sentences.iter().copied().cloned().collect(),
        })
    }

    fn judge<'a>(&self, sentences: &[&'a AnySentence]) -> Box<dyn Judge + 'a> {
        Box::new(Held::<L>(Self::reveal(sentences)))
    }
}

struct Hidden<L: Language>(L::Sentence);

impl<L: Language> Debug for Hidden<L> {
    /// A sentence may hold keys, so only its language is shown.
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(L::TITLE)
    }
}

impl<L: Language> Sentence for Hidden<L> {
    fn to_usage(&self, notes: &mut Notes) -> Result<usage::Licence, Diagnostic> {
        L::into_usage().sentence(&self.0, notes)
    }

    fn write(&self, options: &WriteOptions, notes: &mut Notes) -> Result<Vec<u8>, Diagnostic> {
        L::write(&self.0, options, notes)
    }

    fn signature(&self) -> Signature {
        L::signature(&self.0)
    }

    fn along(&self, renaming: Renaming, notes: &mut Notes) -> Result<AnySentence, Diagnostic> {
        Along::<L>::from(renaming).sentence(&self.0, notes).map(Adapted::<L>::hide)
    }

    fn fingerprint(&self) -> Fingerprint {
        L::fingerprint(&self.0)
    }

    fn kinship(&self) -> rel_core::Kinship {
        L::kinship(&self.0)
    }

    fn unseen(&self) -> Result<Unseen, Diagnostic> {
        L::unseen(&self.0)
    }

    fn prefixes(&self) -> &[(Name, Name)] {
        L::prefixes(&self.0)
    }

    fn facts(&self) -> Facts {
        L::facts(&self.0)
    }

    fn closed_names(&self) -> Vec<(usize, Name)> {
        L::closed_names(&self.0)
    }

    fn objection(&self, among: &[usize], used: &Use) -> Option<Diagnostic> {
        L::objection(&self.0, among, used)
    }

    fn bars(&self) -> Result<Vec<usage::Bar>, Diagnostic> {
        L::bars(&self.0)
    }

    fn prohibitions(&self) -> Vec<Scope> {
        L::prohibitions(&self.0)
    }

    fn prohibition(&self, position: usize, used: &Use) -> Option<Diagnostic> {
        L::prohibition(&self.0, position, used)
    }

    fn lint(&self) -> Vec<Finding> {
        L::lint(&self.0)
    }

    fn duties_as_rules(&self) -> Vec<usage::Rule> {
        L::duties_as_rules(&self.0)
    }

    fn inquire(
        &self,
        request: &Source,
        world: Option<&Source>,
        options: &ReadOptions,
    ) -> Result<Inquiry, (InquiryFile, Diagnostic)> {
        L::inquire(&self.0, request, world, options)
    }
}

/// Sentences of one institution, held together.
struct Held<'a, I: Institution>(Vec<&'a I::Sentence>);

/// The satisfaction of the usage institution.
pub(crate) fn judge_in_usage(licences: Vec<&usage::Licence>) -> Box<dyn Judge + '_> {
    Box::new(Held::<Usage>(licences))
}

fn in_own_terms<A: Action>(used: &Use) -> Use<A> {
    used.with_action(A::named(&used.action))
}

impl<I: Institution> Judge for Held<'_, I> {
    fn check(&self, history: &History) -> Outcome {
        I::satisfies(&history.uses().iter().map(in_own_terms).collect::<Model<I>>(), &self.0)
    }

    fn checker<'s>(&self, uses: usize) -> Checker<'s>
    where
        Self: 's,
    {
        let pool = charging::Pool::<I>::new(&self.0, uses);
        Box::new(move |history| pool.check(&history.uses().iter().map(in_own_terms).collect()))
    }

    fn evaluate(&self, past: &[Use], request: &Use) -> Judgement {
        let past: Vec<_> = past.iter().map(in_own_terms).collect();
        charging::evaluate::<I>(&self.0, &past, &in_own_terms(request))
    }
}
