//! Short ways to read, write and ask.

use rel_core::charging::Outcome;
use rel_core::compare::{Verdict, compare};
use rel_core::time::{SECOND, Stamp, Zone};
use rel_core::usage::{Licence, Usage};
use rel_core::{
    Action as _, Diagnostic, History, Institution, Language, Morphism, Notes, Parsed, ReadOptions, Source,
    Use, WriteOptions,
};
use rel_oma::{Action, Oma, Rights};

pub(crate) const KEY: &str = "AAECAwQFBgcICQoLDA0ODw==";

pub(crate) fn try_read(bytes: impl AsRef<[u8]>) -> Result<(Parsed<Rights>, Notes), Diagnostic> {
    let mut notes = Notes::default();
    let parsed = Oma::read(&source(bytes), &ReadOptions::default(), &mut notes)?;
    Ok((parsed, notes))
}

pub(crate) fn source(bytes: impl AsRef<[u8]>) -> Source {
    Source::new(bytes.as_ref().to_vec()).unwrap()
}

#[track_caller]
pub(crate) fn read(bytes: impl AsRef<[u8]>) -> Rights {
    try_read(bytes).unwrap().0.sentence
}

/// The warnings of reading, with their advice, one a line.
pub(crate) fn warnings(bytes: impl AsRef<[u8]>) -> String {
    try_read(bytes).unwrap().1.warnings.iter().map(|warning| in_full(warning) + "\n").collect()
}

/// The error of reading, with its advice, and the text that it points at.
#[track_caller]
pub(crate) fn error(text: &str) -> (String, &str) {
    let error = try_read(text).unwrap_err();
    (in_full(&error), error.span.range().map_or("", |range| &text[range]))
}

fn in_full(diagnostic: &Diagnostic) -> String {
    format!("{diagnostic}; {}", diagnostic.help.as_deref().unwrap_or_default())
}

pub(crate) fn options(syntax: &'static str) -> WriteOptions {
    let mut options = WriteOptions::default();
    options.syntax = Some(syntax);
    options
}

#[track_caller]
pub(crate) fn write(rights: &Rights, syntax: &'static str) -> Vec<u8> {
    Oma::write(rights, &options(syntax), &mut Notes::default()).unwrap()
}

#[track_caller]
pub(crate) fn write_text(rights: &Rights, syntax: &'static str) -> String {
    String::from_utf8(write(rights, syntax)).unwrap()
}

pub(crate) fn example(name: &str) -> String {
    std::fs::read_to_string(format!("{}/../examples/{name}", env!("CARGO_MANIFEST_DIR"))).unwrap()
}

/// A rights object about `cid:a`, with a key, whose agreement goes on with `body`.
pub(crate) fn document(version: &str, body: &str) -> String {
    format!(
        "<o-ex:rights xmlns:o-ex='http://odrl.net/1.1/ODRL-EX' xmlns:o-dd='http://odrl.net/1.1/ODRL-DD' \
        xmlns:oma-dd='http://www.openmobilealliance.com/oma-dd' xmlns:ds='http://www.w3.org/2000/09/xmldsig#/'>\
        <o-ex:context><o-dd:version>{version}</o-dd:version></o-ex:context><o-ex:agreement>\
        <o-ex:asset><o-ex:context><o-dd:uid>cid:a</o-dd:uid></o-ex:context>\
        <ds:KeyInfo><ds:KeyValue>{KEY}</ds:KeyValue></ds:KeyInfo></o-ex:asset>\
        {body}</o-ex:agreement></o-ex:rights>"
    )
}

/// A [`document`] that grants `play` under one constraint.
pub(crate) fn play_under(version: &str, terms: &str) -> String {
    let play = format!("<o-dd:play><o-ex:constraint>{terms}</o-ex:constraint></o-dd:play>");
    document(version, &format!("<o-ex:permission>{play}</o-ex:permission>"))
}

pub(crate) fn usage(rights: &Rights) -> Licence {
    Oma::into_usage().sentence(rights, &mut Notes::default()).unwrap()
}

/// What the morphism into usage notes.
pub(crate) fn translated(rights: &Rights) -> Notes {
    let mut notes = Notes::default();
    Oma::into_usage().sentence(rights, &mut notes).unwrap();
    notes
}

pub(crate) fn verdict(first: &Rights, second: &Rights) -> Verdict {
    compare(&usage(first), &usage(second)).verdict()
}

/// A use written `ACTION ASSET`, then perhaps `at=TIME`, `lasts=SECONDS`, `by=PARTY`, `did=DUTY`, `broke=DUTY`,
/// `KEY=VALUE`.
fn parse_use(text: &str) -> Use {
    let time = |text| Stamp::parse(text, &Zone::default()).unwrap().start;
    let mut words = text.split_whitespace();
    let mut used = Use::new(words.next().unwrap(), words.next().unwrap(), time("2026-01-10"));
    for (key, value) in words.map(|word| word.split_once('=').unwrap()) {
        match key {
            "at" => used.at = time(value),
            "lasts" => used.lasts = value.parse::<i128>().unwrap() * SECOND,
            "by" => used.party = Some(value.into()),
            "did" => _ = used.fulfilled.insert(value.into()),
            "broke" => _ = used.violated.insert(value.into()),
            _ => _ = used.context.insert(key.into(), vec![value.into()]),
        }
    }
    used
}

/// Whether the licences allow some uses, separated by commas. OMA's satisfaction and usage's must agree.
#[track_caller]
pub(crate) fn allows(licences: &[&Rights], uses: &str) -> bool {
    let history: History = uses.split(',').map(parse_use).collect();
    let own = history.uses().iter().map(|used| used.with_action(Action::named(&used.action))).collect();
    let allowed = matches!(Oma::satisfies(&own, licences), Outcome::Allowed);
    let images: Vec<Licence> = licences.iter().map(|rights| usage(rights)).collect();
    let in_usage = Usage::satisfies(&history, &images.iter().collect::<Vec<_>>());
    assert_eq!(allowed, matches!(in_usage, Outcome::Allowed), "{uses}");
    allowed
}
