//! ODRL as a language: the way from text to a policy and back.

use rel_core::accounting::Sweep;
use rel_core::facts::Facts;
use rel_core::index::Scope;
use rel_core::name::Fingerprint;
use rel_core::usage::{Rule, Usage};
use rel_core::{
    Confidence, Diagnostic, Finding, Inquiry, InquiryFile, Kinship, Language, Morphism, Name, Notes, Parsed,
    ReadOptions, Setting, Several, Source, Syntax, Unseen, Use, WriteOptions,
};

use crate::document::{self, Document, Reading};
use crate::from_usage::FromUsage;
use crate::graph::Graph;
use crate::institution::Odrl;
use crate::interpret::Settings;
use crate::into_usage::{self, IntoUsage};
use crate::model::Conflict;
use crate::settings::{
    COMBINE, CONFLICT, CONTEXT_FILE, DUTIES, POLICY, PROFILE, SIGNED, choice, profiles, read_graph, signed,
    wanted,
};
use crate::vocabulary::{self, Reach};
use crate::{facts, inquiry, lint, satisfaction, syntax};

impl Language for Odrl {
    const NAME: &'static str = "odrl";
    const TITLE: &'static str = "ODRL";
    const SYNTAXES: &'static [Syntax] = syntax::SYNTAXES;
    const SETTINGS: &'static [Setting] =
        &[CONFLICT, POLICY, PROFILE, CONTEXT_FILE, DUTIES, COMBINE, rel_core::facts::SETTING, SIGNED];
    const SUPPLEMENTS: &'static [&'static str] = &[CONFLICT.name];

    fn detect(source: &Source) -> Confidence {
        syntax::detect(source)
    }

    fn read(
        source: &Source,
        options: &ReadOptions,
        notes: &mut Notes,
    ) -> Result<Parsed<Document>, Diagnostic> {
        let (Parsed { sentence: graph, syntax }, reading) = parse(source, options, notes)?;
        let is_empty = graph.nodes().all(|(_, node)| !node.is_policy());
        let document = reading.one(graph, &wanted(options), notes);
        let document = document
            .map_err(|fault| is_empty.then(|| syntax::ids_refusal(source)).flatten().unwrap_or(fault))?;
        Ok(Parsed { sentence: document, syntax })
    }

    fn several(source: &Source, options: &ReadOptions) -> Option<Several<Document>> {
        let mut notes = Notes::default();
        let (parsed, reading) = parse(source, options, &mut notes).ok()?;
        reading.several(parsed, &wanted(options), notes)
    }

    fn write(document: &Document, options: &WriteOptions, notes: &mut Notes) -> Result<Vec<u8>, Diagnostic> {
        syntax::write_policy(
            &document.standing_alone(),
            document.root(),
            || document.policy(),
            options,
            notes,
        )
    }

    fn into_usage() -> impl Morphism<Source = Self, Target = Usage> {
        IntoUsage
    }

    fn from_usage(options: &WriteOptions) -> impl Morphism<Source = Usage, Target = Self> {
        FromUsage(options)
    }

    fn fingerprint(document: &Document) -> Fingerprint {
        document.fingerprint()
    }

    fn link(documents: &[&Document], notes: &mut Notes) -> Result<Option<Vec<Document>>, Diagnostic> {
        document::link(documents, notes)
    }

    fn kinship(document: &Document) -> Kinship {
        document.kinship()
    }

    fn may_name_kin(source: &Source, options: &ReadOptions) -> bool {
        // A context or an escape can spell the key in any way.
        let text = source.lossy_text();
        [COMBINE, CONTEXT_FILE].iter().any(|setting| options.setting(setting.name).next().is_some())
            || text.contains("nherit") && (text.contains("nheritFrom") || text.contains("nheritfrom"))
            || text.contains("NHERITFROM")
            || text.contains("\\u00")
                && ["\\u004", "\\u005", "\\u006", "\\u007"].iter().any(|it| text.contains(it))
    }

    fn may_prohibit(source: &Source, options: &ReadOptions) -> bool {
        // A parent may hold the prohibition, and what can hide a parent's key can hide this one.
        let text = source.lossy_text();
        text.contains("rohibit") || text.contains("ROHIBIT") || Self::may_name_kin(source, options)
    }

    fn duties_as_rules(document: &Document) -> Vec<Rule> {
        lint::duties_as_rules(document)
    }

    fn selections(source: &Source, options: &ReadOptions) -> Vec<ReadOptions> {
        let wanted = wanted(options);
        let graph =
            (wanted.len() > 1).then(|| read_graph(source, options, &mut Notes::default()).ok()).flatten();
        let held = graph.map(|parsed| document::held_among(&parsed.sentence, &wanted)).unwrap_or_default();
        let picking = |name: &&str| {
            let mut options = options.clone();
            options.settings.retain(|setting| setting.name != POLICY.name || setting.value == *name);
            options
        };
        held.iter().filter(|_| held.len() > 1).map(picking).collect()
    }

    fn unseen(document: &Document) -> Result<Unseen, Diagnostic> {
        into_usage::unseen(document)
    }

    fn prefixes(document: &Document) -> &[(Name, Name)] {
        &document.graph().prefixes
    }

    fn read_facts(name: &str, source: &Source, options: &ReadOptions) -> Option<Result<Facts, Diagnostic>> {
        Some(facts::read(name, source, options))
    }

    fn facts(document: &Document) -> Facts {
        document.policy().facts.clone()
    }

    fn closed_names(document: &Document) -> Vec<(usize, Name)> {
        satisfaction::closed_names(document.policy())
    }

    fn objection(document: &Document, among: &[usize], used: &Use) -> Option<Diagnostic> {
        satisfaction::objection(document.policy(), among, used)
    }

    fn bars(document: &Document) -> Result<Vec<rel_core::usage::Bar>, Diagnostic> {
        into_usage::bars(document.policy())
    }

    fn prohibitions(document: &Document) -> Vec<Scope> {
        let policy = document.policy();
        satisfaction::scopes(policy, &policy.prohibitions, true).collect()
    }

    fn prohibition(document: &Document, position: usize, used: &Use) -> Option<Diagnostic> {
        satisfaction::prohibition(document.policy(), position, used)
    }

    fn lint(document: &Document) -> Vec<Finding> {
        lint::findings(document)
    }

    fn inquire(
        document: &Document,
        request: &Source,
        world: Option<&Source>,
        options: &ReadOptions,
    ) -> Result<Inquiry, (InquiryFile, Diagnostic)> {
        inquiry::inquire(document, request, world, options)
    }

    fn action_name(spelling: &str) -> Option<Name> {
        Reach::of(&vocabulary::spelt(spelling)).name().filter(|name| *name != spelling).cloned()
    }

    fn spellings(name: &str) -> Vec<Name> {
        vocabulary::spellings(name)
    }

    fn attribute_name(spelling: &str) -> Option<Name> {
        Some(vocabulary::attribute_name(&vocabulary::spelt(spelling))).filter(|name| name != spelling)
    }
}

/// The graph of an input, and what the options say of its policies.
fn parse(
    source: &Source,
    options: &ReadOptions,
    notes: &mut Notes,
) -> Result<(Parsed<Graph>, Reading), Diagnostic> {
    let conflict = choice(options, CONFLICT, |value| value.parse().ok().filter(|&c| c != Conflict::Invalid))?;
    let parsed = read_graph(source, options, notes).map_err(|fault| {
        syntax::ids_refusal(source).filter(|_| !source.lossy_text().contains("odrl")).unwrap_or(fault)
    })?;
    let syntax = parsed.syntax;
    let (hierarchy, operands) = profiles(options)?;
    let settings = Settings {
        zone: options.zone.clone(),
        media_type: options.media_type.clone(),
        duties: choice(options, DUTIES, |value| value.parse().ok())?.unwrap_or_default(),
        hierarchy,
        operands,
        facts: options.facts.clone(),
        signed: signed(options)?,
        sweep: Sweep::new(options),
        merges: choice(options, COMBINE, |value| ["pool", "merge"].iter().position(|it| *it == value))?
            == Some(1),
        is_nested: syntax.contains("JSON") || syntax.starts_with("XML"),
    };
    Ok((parsed, Reading { settings, conflict }))
}
