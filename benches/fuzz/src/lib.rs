//! What the fuzz targets ask of an input. A panic, an overflow or a failed assertion is a finding.

use libfuzzer_sys::Corpus;
use rel_translator::{Allow, Language, Licence, ReadOptions, TranslateOptions, Verdict};

/// How a refusal begins when a writer and its reader disagree.
const UNREADABLE: &str = "what was written cannot be read again";

/// Reads an input as this language if it `has_form`, so that each target stays with its own parser.
pub fn read(bytes: &[u8], language: &str, has_form: bool) -> Corpus {
    if !has_form {
        return Corpus::Reject;
    }
    let options = ReadOptions::default().language(language.parse().unwrap());
    match Licence::read("input", bytes, &options) {
        Ok(licence) => drop((licence.warnings(), licence.describe(), licence.fingerprint())),
        Err(error) => assert!(!error.to_string().is_empty()),
    }
    Corpus::Keep
}

/// Whether the first byte that is not white space is one of these.
pub fn opens_with(bytes: &[u8], openings: &[u8]) -> bool {
    bytes.trim_ascii_start().first().is_some_and(|first| openings.contains(first))
}

/// Rewrites a licence in its own language, and takes it to one syntax of any language.
///
/// What is written must read back. A rewrite must be equivalent, and an approximation must keep to its side.
pub fn translate(licence: &Licence, choice: usize) {
    match licence.translate(&TranslateOptions::to(licence.language())) {
        Ok(rewrite) => assert_eq!(rewrite.report.comparison.verdict, Verdict::Equivalent),
        Err(refusal) => {
            let comparison = &refusal.report.comparison;
            assert!(!refusal.to_string().contains(UNREADABLE), "{refusal}");
            assert!(comparison.only_first.is_none() && comparison.only_second.is_none(), "{refusal}");
        }
    }
    let syntaxes = |language: Language| language.syntaxes().map(move |syntax| (language, syntax));
    let targets: Vec<_> = Language::all().flat_map(syntaxes).collect();
    let (language, syntax) = targets[choice % targets.len()];
    let exact = TranslateOptions::to(language).syntax(syntax).unwrap();
    let (options, side) = match choice / targets.len() % 3 {
        0 => (exact, Verdict::Equivalent),
        1 => (exact.allow(Allow::Narrower), Verdict::Narrower),
        _ => (exact.allow(Allow::Wider), Verdict::Wider),
    };
    match licence.translate(&options) {
        Ok(written) => {
            let again = Licence::read("output", written.bytes(), &ReadOptions::default()).unwrap();
            let verdict = licence.compare(&again).verdict;
            assert!(
                [Verdict::Equivalent, Verdict::Unknown, side].contains(&verdict),
                "{syntax}: {verdict:?}"
            );
        }
        Err(refusal) => assert!(!refusal.to_string().contains(UNREADABLE), "{syntax}: {refusal}"),
    }
}
