//! One try at a translation: the morphisms, the writer, the target's reader, and the comparison.

use rel_core::compare::{self, Inclusion};
use rel_core::{Diagnostic, Notes, Span, usage};

use super::{Allow, Report, TranslateOptions};
use crate::compare::Inclusions;
use crate::{Error, Licence, Verdict};

pub(super) struct Attempt {
    pub result: Licence,
    pub inclusions: Inclusions,
    notes: Notes,
}

impl Attempt {
    pub(super) fn new(source: &Licence, options: &TranslateOptions) -> Result<Self, Diagnostic> {
        let (bytes, mut notes) = write(source, options)?;
        let result = read_again(source, options, bytes, &mut notes).map_err(|error| {
            let claim = if error.is_past_limit { "is too large to check" } else { "cannot be read again" };
            let mut fault =
                Diagnostic::new(format!("what was written {claim}: {}", error.message), Span::NONE);
            fault.is_past_limit = error.is_past_limit;
            fault
        })?;
        Ok(Self { inclusions: Inclusions::between(source, &result), result, notes })
    }

    /// Whether the result is what `allow` asks for, if that is known.
    pub(super) fn is_proved(&self, allow: Option<Allow>) -> Option<bool> {
        match (allow, self.inclusions.grants_no_less(), self.inclusions.grants_no_more()) {
            (Some(Allow::Wider), no_less, _) => no_less,
            (Some(Allow::Narrower), _, no_more) => no_more,
            (None, Some(false), _) | (None, _, Some(false)) => Some(false),
            (None, no_less, no_more) => no_less.and(no_more),
        }
    }

    /// Whether narrowing took every right away.
    fn leaves_nothing(&self) -> bool {
        let nothing = usage::Licence::default();
        self.inclusions.grants_no_less() != Some(true)
            && matches!(compare::includes(self.result.usage(), &nothing), Inclusion::Proved)
    }

    /// Whether it may be handed out.
    pub(super) fn is_acceptable(&self, allow: Option<Allow>) -> bool {
        self.is_proved(allow) == Some(true) && !self.leaves_nothing()
    }

    /// The result, and its report under this verdict.
    pub(super) fn report(self, source: &Licence, verdict: Verdict) -> (Licence, Report) {
        let Notes { warnings, assumptions, caveats, extensions, left_behind, .. } = self.notes;
        let mut comparison = self.inclusions.into_comparison(source, &self.result);
        comparison.verdict = verdict;
        comparison.assumptions.extend(assumptions);
        comparison.assumptions.sort_unstable();
        comparison.assumptions.dedup();
        comparison.warnings = source.warnings_with(&warnings);
        let report = Report {
            comparison,
            from: source.language(),
            to: self.result.language(),
            caveats: caveats.into_iter().collect(),
            extensions: extensions.into_iter().collect(),
            left_behind: left_behind.into_iter().collect(),
        };
        (self.result, report)
    }
}

/// Within a language only the syntax changes, unless that fails and the result may be approximate.
fn write(source: &Licence, options: &TranslateOptions) -> Result<(Vec<u8>, Notes), Diagnostic> {
    let writing = options.for_writer(&source.options.core);
    let mut notes = Notes::default();
    carry(&source.notes, &mut notes);
    if let Some(sentence) = source.sentence.as_ref().filter(|_| source.language() == options.language) {
        let mut notes = notes.clone();
        match sentence.write(&writing, &mut notes) {
            Err(_) if options.allow.is_some() => {}
            written => return Ok((written?, notes)),
        }
    }
    if let Some(cause) = &source.usage().void {
        return Err(cause.clone());
    }
    carry(&source.meaning.notes, &mut notes);
    let sentence = options.language.adapter().express(source.usage(), &writing, &mut notes)?;
    Ok((sentence.write(&writing, &mut notes)?, notes))
}

/// Reads the result with no help, so that it stands alone. Some syntaxes hold only local time, though, and
/// then the report says that the zone must go with it.
fn read_again(
    source: &Licence,
    options: &TranslateOptions,
    bytes: Vec<u8>,
    notes: &mut Notes,
) -> Result<Licence, Error> {
    let name = format!("{} in {}", source.name(), options.language.title());
    let unaided = source.options.for_output(source.language(), options.language);
    let alone = Licence::read(name, bytes, &unaided)?;
    let Some(zone) = source.options.given_zone() else { return Ok(alone) };
    let in_zone = Licence::read(alone.name(), alone.document.source.bytes(), &unaided.zone(zone))?;
    if in_zone.usage().rules == alone.usage().rules {
        return Ok(alone);
    }
    notes.caveats.insert("its times name no zone, and must be read with the same --zone".into());
    Ok(in_zone)
}

/// Takes over what an earlier step guessed or dropped. The licence itself tells of the rest.
fn carry(earlier: &Notes, notes: &mut Notes) {
    notes.caveats.extend(earlier.caveats.iter().cloned());
    notes.left_behind.extend(earlier.left_behind.iter().cloned());
}
