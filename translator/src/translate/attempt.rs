//! One try at a translation: the morphisms, the writer, the target's reader, and the comparison.

use rel_core::compare::{self, Inclusion};
use rel_core::{Diagnostic, Notes, Span, conventions, usage};

use super::{Allow, Report, TranslateOptions};
use crate::compare::unseen::Aside;
use crate::compare::{Inclusions, Verdict, both, theory};
use crate::licence::Licence;
use crate::message::Error;

const WITHOUT_FACTS: &str =
    "it must be read without --facts, by which its names would stand for their members too";

#[derive(Clone)]
pub(super) struct Attempt {
    pub result: Licence,
    pub inclusions: Inclusions,
    notes: Notes,
    /// False for a rewrite that changes what no history sees.
    keeps_the_unseen: bool,
    /// Whether the source has rights by a relative that was not given, which the result lacks.
    is_orphan: bool,
}

impl Attempt {
    pub(super) fn new(source: &Licence, options: &TranslateOptions) -> Result<Self, Diagnostic> {
        let (bytes, notes, is_as_written) = write(source, options)?;
        Self::judged(source, options, bytes, notes, is_as_written)
    }

    /// Another try, only to learn whether it would do. If it writes what an earlier one did, nothing is proved anew.
    pub(super) fn after(
        earlier: Option<&Self>,
        source: &Licence,
        options: &TranslateOptions,
    ) -> Result<Self, Diagnostic> {
        let (bytes, notes, is_as_written) = write(source, options)?;
        let mut attempt = match earlier.filter(|earlier| earlier.result.bytes() == bytes) {
            Some(earlier) => earlier.clone(),
            None => Self::judged(source, options, bytes, notes, is_as_written)?,
        };
        if !attempt.is_exact() {
            // It is never handed out, and may have very many warnings.
            attempt.notes = Notes::default();
        }
        Ok(attempt)
    }

    /// Takes these bytes as what was written.
    pub(super) fn given(
        source: &Licence,
        options: &TranslateOptions,
        bytes: Vec<u8>,
    ) -> Result<Self, Diagnostic> {
        let own = source.sentence.as_ref().filter(|_| source.language() == options.language);
        let writing = options.for_writer(&source.options.core);
        let mut notes = Notes::default();
        let is_as_written = own.is_some_and(|sentence| sentence.write(&writing, &mut notes).is_ok());
        if own.is_some() && !is_as_written {
            // What the syntax imposes shows only in a licence that it can hold.
            let narrower = write(source, &options.allow(options.allow.unwrap_or(Allow::Narrower)));
            notes = narrower.map(|(_, notes, _)| notes).unwrap_or_default();
        }
        Self::judged(source, options, bytes, notes, is_as_written)
    }

    fn judged(
        source: &Licence,
        options: &TranslateOptions,
        bytes: Vec<u8>,
        mut notes: Notes,
        is_as_written: bool,
    ) -> Result<Self, Diagnostic> {
        let is_rewrite = source.sentence.is_some() && source.language() == options.language;
        let (result, inclusions) =
            read_again(source, options, bytes, is_as_written, &mut notes).map_err(|error| {
                let claim =
                    if error.is_past_limit { "is too large to check" } else { "cannot be read again" };
                let mut fault =
                    Diagnostic::new(format!("what was written {claim}: {}", error.message), Span::NONE);
                fault.is_past_limit = error.is_past_limit;
                fault
            })?;
        let (aside, mut changed) = (Aside::of(source), Vec::new());
        if is_rewrite {
            changed = aside.changed_by(&Aside::of(&result));
            changed
                .retain(|what| !what.strip_prefix("the ").is_some_and(|kind| notes.imposed.contains(kind)));
            notes.left_behind.extend(changed.iter().cloned());
        } else if !aside.is_empty() {
            notes.left_behind.extend(aside.dropped_by(&Aside::of(&result)));
        }
        if !changed.is_empty() && options.allow.is_none() {
            return Err(Diagnostic::new(
                format!("this syntax cannot keep {}", changed.join(", or ")),
                Span::NONE,
            ));
        }
        let is_orphan = source.missing_relatives() > 0 && !is_as_written;
        Ok(Self { result, inclusions, notes, keeps_the_unseen: changed.is_empty(), is_orphan })
    }

    /// Whether it is all that an exact translation would be.
    pub(super) fn is_exact(&self) -> bool {
        self.is_proved(None) == Some(true) && self.keeps_the_unseen && !self.is_orphan
    }

    /// The result, relative to the source.
    pub(super) fn verdict(&self, allow: Option<Allow>) -> Verdict {
        // With one side proved and the other open, the side that was asked for is all that is claimed.
        match (self.inclusions.verdict(), allow) {
            (Verdict::Unknown, Some(Allow::Narrower)) => Verdict::Narrower,
            (Verdict::Unknown, Some(Allow::Wider)) => Verdict::Wider,
            (Verdict::Equivalent, _) if self.is_orphan => Verdict::Narrower,
            (verdict, _) => verdict,
        }
    }

    /// Whether the result is what `allow` asks for, if that is known.
    pub(super) fn is_proved(&self, allow: Option<Allow>) -> Option<bool> {
        match (allow, self.inclusions.grants_no_less(), self.inclusions.grants_no_more()) {
            (Some(Allow::Wider), no_less, _) => no_less,
            (Some(Allow::Narrower), _, no_more) => no_more,
            (None, no_less, no_more) => both(no_less, no_more),
        }
    }

    /// Whether narrowing took every right away.
    fn leaves_nothing(&self) -> bool {
        let nothing = usage::Licence::default();
        (self.is_orphan || self.inclusions.grants_no_less() != Some(true))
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
        comparison.assumptions = conventions::together(comparison.assumptions.into_iter().chain(assumptions));
        comparison.warnings = source.warnings_with(&warnings);
        let report = Report {
            comparison,
            from: source.language(),
            source_syntax: source.syntax(),
            to: self.result.language(),
            caveats: caveats.into_iter().collect(),
            extensions: extensions.into_iter().collect(),
            left_behind: left_behind.into_iter().collect(),
        };
        (self.result, report)
    }
}

/// Within a language only the syntax changes, unless that fails and the result may be approximate. Says which it was.
fn write(source: &Licence, options: &TranslateOptions) -> Result<(Vec<u8>, Notes, bool), Diagnostic> {
    let writing = options.for_writer(&source.options.core);
    let mut notes = Notes::default();
    carry(&source.notes, &mut notes);
    if let Some(sentence) = source.sentence.as_ref().filter(|_| source.language() == options.language) {
        let mut notes = notes.clone();
        match sentence.write(&writing, &mut notes) {
            Err(_) if options.allow.is_some() => {}
            written => return Ok((written?, notes, true)),
        }
    }
    if let Some(cause) = &source.usage().void {
        return Err(cause.clone());
    }
    if let Some(missing) = source.meaning.notes.missing.first() {
        if options.allow != Some(Allow::Narrower) {
            return Err(missing.clone());
        }
        notes.leave("what it has by a relative that was not given");
    }
    carry(&source.meaning.notes, &mut notes);
    let sentence = options.language.adapter().express(source.usage(), &writing, &mut notes)?;
    Ok((sentence.write(&writing, &mut notes)?, notes, false))
}

/// Reads the result with no help, so that it stands alone, and compares it. If it means the same only under some of
/// the flags that the source was read with, the report names those.
fn read_again(
    source: &Licence,
    options: &TranslateOptions,
    bytes: Vec<u8>,
    is_as_written: bool,
    notes: &mut Notes,
) -> Result<(Licence, Inclusions), Error> {
    let name = format!("{} in {}", source.name(), options.language.title());
    // No language can state facts so that they complete a use.
    let facts = theory::leans_on_facts(source).then_some(rel_core::facts::SETTING.name);
    let read = |bytes: Vec<u8>, kept: &dyn Fn(&str) -> bool| {
        let kept = |flag: &str| Some(flag) == facts || kept(flag);
        let result = Licence::read(&name, bytes, &source.options.only(options.language, kept))?;
        if is_as_written { result.in_place_of(source).map_err(Error::unplaced) } else { Ok(result) }
    };
    let compared = |result: Licence| (Inclusions::between(source, &result), result);
    let flags = source.options.flags_on_output(source.language(), options.language);
    let spare = if flags.is_empty() { Vec::new() } else { bytes.clone() };
    let (mut found, mut needed) = (read(bytes, &|_| false).map(compared), Vec::new());
    if !flags.is_empty() && !found.as_ref().is_ok_and(|(it, _)| it.verdict() == Verdict::Equivalent) {
        let aided = read(spare.clone(), &|flag| flags.contains(&flag))?;
        let means_the_same = |other: &Licence| other.usage().rules == aided.usage().rules;
        if !found.as_ref().is_ok_and(|(_, alone)| means_the_same(alone)) {
            needed.clone_from(&flags);
            for spared in &flags {
                let kept = |flag: &str| flag != *spared && needed.contains(&flag);
                if read(spare.clone(), &kept).is_ok_and(|without| means_the_same(&without)) {
                    needed.retain(|flag| flag != spared);
                }
            }
            found = Ok(compared(aided));
        }
    }
    let (inclusions, result) = found?;
    // In the target, facts may give members to a name that was one thing in the source.
    let setting = rel_core::facts::SETTING.name;
    if !source.options.core.facts.is_empty() && facts.is_none() && !needed.contains(&setting) {
        let informed = read(result.bytes().to_vec(), &|flag| flag == setting || needed.contains(&flag));
        let is_alike = |informed: Licence| {
            informed.usage().rules == result.usage().rules
                || Inclusions::between(&result, &informed).verdict() == Verdict::Equivalent
        };
        if !informed.is_ok_and(is_alike) {
            notes.caveats.insert(WITHOUT_FACTS.into());
        }
    }
    let leans_on_zone = |licence: &Licence| {
        [&*licence.notes, &licence.meaning.notes]
            .iter()
            .any(|notes| notes.assumptions.contains(conventions::ZONE))
    };
    if needed.contains(&"zone") || leans_on_zone(&result) && !leans_on_zone(source) {
        let zone = &source.options.core.zone;
        notes
            .caveats
            .insert(format!("its times name no zone, and must be read with the same --zone ({zone})"));
    }
    for flag in needed.into_iter().chain(facts).filter(|flag| *flag != "zone") {
        notes.caveats.insert(format!(
            "it cannot state what --{flag} supplied, and must be read with the same --{flag}"
        ));
    }
    if is_as_written && source.missing_relatives() > 0 {
        notes.caveats.insert("it still relies on a relative that was not given".into());
    }
    Ok((result, inclusions))
}

/// Takes over what an earlier step guessed or dropped. The licence itself tells of the rest.
fn carry(earlier: &Notes, notes: &mut Notes) {
    notes.caveats.extend(earlier.caveats.iter().cloned());
    notes.left_behind.extend(earlier.left_behind.iter().cloned());
}
