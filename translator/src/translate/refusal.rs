//! Says why a translation is not written, with a witness and the options that would help.

use rel_core::usage::Rule;
use rel_core::{Diagnostic, Span, conventions};

use super::attempt::Attempt;
use super::{Allow, Refusal, Report, TranslateOptions};
use crate::compare::{Comparison, Verdict};
use crate::licence::{Licence, assumptions};

/// The target has no way to say some clause. The nearest licences that it does have supply the witness, and
/// if one of them proves equivalent after all, the clause made no difference and that one is the result.
pub(super) fn inexpressible(
    source: &Licence,
    options: &TranslateOptions,
    cause: Diagnostic,
) -> Result<Attempt, Box<Refusal>> {
    if cause.is_past_limit || cause.holds_no_licence {
        return Err(refusal(source, options, cause, None, Verdict::Refused));
    }
    if only_authorises(source) {
        let cause =
            Diagnostic::no_licence(format!("it only certifies or authorises others: {cause}"), cause.span);
        return Err(refusal(source, options, cause, None, Verdict::Refused));
    }
    let mut ways_out = WaysOut::search(source, options, None);
    let exact = |(_, attempt): &(_, Attempt)| attempt.is_exact();
    if let Some(index) = ways_out.approximations.iter().position(exact) {
        return Ok(ways_out.approximations.swap_remove(index).1);
    }
    let cause = ways_out.advise(cause);
    let nearest = ways_out.approximations.pop().map(|(_, attempt)| attempt).or(ways_out.emptied);
    Err(refusal(source, options, cause, nearest, Verdict::Refused))
}

/// Whether it has rights, and all of them are over licences or properties, as a certificate's are.
fn only_authorises(source: &Licence) -> bool {
    let is_authority = |rule: &Rule| {
        let mut found = false;
        rule.guard.each_literal(&mut |literal| found |= literal.atom.is_authority());
        found
    };
    let rules = &source.usage().rules;
    !rules.is_empty() && rules.iter().all(is_authority)
}

/// Something was written, but is not what was asked for.
pub(super) fn unproved(source: &Licence, options: &TranslateOptions, attempt: Attempt) -> Box<Refusal> {
    let title = options.language.title();
    let claim = match options.allow {
        None => "means the same",
        Some(Allow::Narrower) => "grants no more",
        Some(Allow::Wider) => "grants no less",
    };
    let (verdict, cause) = match attempt.is_proved(options.allow) {
        Some(true) if only_authorises(source) => {
            (Verdict::Refused, Diagnostic::no_licence("it only certifies or authorises others", Span::NONE))
        }
        None => (Verdict::Unknown, plain(format!("no proof was found that the licence in {title} {claim}"))),
        Some(false) => (Verdict::Refused, plain(format!("no licence in {title} was found that {claim}"))),
        Some(true) => (Verdict::Refused, nothing_left(source, options)),
    };
    let cause = WaysOut::search(source, options, Some(&attempt)).advise(cause);
    refusal(source, options, cause, Some(attempt), verdict)
}

fn plain(message: String) -> Diagnostic {
    Diagnostic::new(message, Span::NONE)
}

/// Points at the clause that an exact translation fails on.
fn nothing_left(source: &Licence, options: &TranslateOptions) -> Diagnostic {
    let mut exact = *options;
    exact.allow = None;
    match Attempt::new(source, &exact) {
        Err(cause) => {
            Diagnostic::new(format!("{cause}, and a narrower licence would grant nothing"), cause.span)
        }
        Ok(_) => plain(format!("a narrower licence in {} would grant nothing", options.language.title())),
    }
}

/// The changes of options that have been tried and do give a translation.
struct WaysOut {
    /// The one that best shows what is at stake comes last.
    approximations: Vec<(Allow, Attempt)>,
    /// The narrower licence, if it is no way out because it grants nothing.
    emptied: Option<Attempt>,
    with_extensions: bool,
}

impl WaysOut {
    fn search(source: &Licence, options: &TranslateOptions, tried: Option<&Attempt>) -> Self {
        let with_extensions = options.portable
            && Attempt::new(source, &options.portable(false)).is_ok_and(|it| it.is_acceptable(options.allow));
        let mut ways_out = Self { approximations: Vec::new(), emptied: None, with_extensions };
        let sides = [Allow::Narrower].into_iter().chain(options.may_widen.then_some(Allow::Wider));
        for side in sides.filter(|&side| options.allow != Some(side)) {
            match Attempt::after(tried, source, &options.allow(side)) {
                Ok(attempt) if attempt.is_acceptable(Some(side)) => {
                    ways_out.approximations.push((side, attempt))
                }
                Ok(attempt) if attempt.is_proved(Some(side)) == Some(true) => {
                    ways_out.emptied = Some(attempt)
                }
                _ => {}
            }
        }
        ways_out
    }

    fn advise(&self, mut cause: Diagnostic) -> Diagnostic {
        let sides = self.approximations.iter().map(|(side, _)| match side {
            Allow::Narrower => "`--allow narrower` leaves out what cannot be said",
            Allow::Wider => "`--allow wider` keeps every right, with fewer restrictions",
        });
        let extensions = self.with_extensions.then_some("without `--portable`, an extension term says it");
        let emptied = self.emptied.as_ref().map(|_| "`--allow narrower` would leave nothing");
        let advice: Vec<_> =
            cause.help.as_deref().into_iter().chain(extensions).chain(sides).chain(emptied).collect();
        cause.help = (!advice.is_empty()).then(|| advice.join("; "));
        cause
    }
}

/// The first few rules that stand at this place, or have a restriction that does.
fn rules_at(source: &Licence, place: Span) -> Vec<&Rule> {
    const FEW: usize = 8;
    let is_there = |rule: &&Rule| {
        let mut found = rule.span.overlaps(place);
        rule.guard.each_literal(&mut |literal| found |= literal.span.overlaps(place));
        found
    };
    source.usage().rules.iter().filter(is_there).take(FEW).collect()
}

/// A refusal for a cause that has no place and no witness.
pub(crate) fn unplaced(
    source: &Licence,
    options: &TranslateOptions,
    cause: Diagnostic,
    verdict: Verdict,
) -> Box<Refusal> {
    let mut refusal = refusal(source, options, cause, None, verdict);
    refusal.cause.file = None;
    refusal
}

fn refusal(
    source: &Licence,
    options: &TranslateOptions,
    cause: Diagnostic,
    nearest: Option<Attempt>,
    verdict: Verdict,
) -> Box<Refusal> {
    let blamed = rules_at(source, cause.span);
    let mut cause = source.document.locate(cause);
    if cause.message.contains(conventions::SINCE_SIGNING) {
        let others = cause.help.map(|help| format!("; {help}")).unwrap_or_default();
        cause.help = Some(format!("`--signed TIME` turns a time from signing into a date{others}"));
    }
    let mut warnings = source.warnings();
    warnings.retain(|warning| warning.message != cause.message);
    let (only_first, only_second, remarks) = nearest.map_or_else(Default::default, |mut attempt| {
        attempt.inclusions.focus(&blamed, source, &attempt.result);
        let comparison = attempt.inclusions.into_comparison(source, &attempt.result);
        (comparison.only_first, comparison.only_second, comparison.remarks)
    });
    let assumptions = assumptions([source]);
    let report = Report {
        comparison: Comparison {
            verdict,
            only_first,
            only_second,
            differences: None,
            remarks,
            facts: Licence::sources_of_facts([source]),
            assumptions,
            warnings,
            unread: source.unread(),
            grounds: None,
        },
        from: source.language(),
        source_syntax: source.syntax(),
        to: options.language,
        caveats: Vec::new(),
        extensions: Vec::new(),
        left_behind: Vec::new(),
    };
    Box::new(Refusal { report, cause })
}
