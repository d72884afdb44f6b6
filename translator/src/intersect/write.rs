//! The intersection as a licence in some language, proved to be no wider than either source.

use std::sync::Arc;

use rel_core::{Diagnostic, Notes, Span};

use super::places::{APART, moved};
use super::{Intersection, Overlap, duties};
use crate::compare::Verdict;
use crate::compare::theory::is_within;
use crate::licence::Licence;
use crate::translate::{Allow, Refusal, TranslateOptions, Translation, refusal};

impl Intersection {
    /// Writes it as a licence, which is read again and proved to allow just what both sources do, or with
    /// [`Allow::Narrower`] no more than that. It is also proved to be no wider than each source.
    ///
    /// In the report, the first licence is the intersection. Nothing is written unless the licences overlap.
    pub fn translate(&self, options: &TranslateOptions) -> Result<Translation, Box<Refusal>> {
        let source = self.seen_from(0);
        let refuse = |cause, verdict| Err(refusal::unplaced(&source, options, cause, verdict));
        let plain = |message: &str| Diagnostic::new(message, Span::NONE);
        match (self.verdict, &self.product.shortfall, options.allow) {
            (Overlap::Disjoint, ..) => return refuse(plain(&self.answer), Verdict::Refused),
            (_, Some(cause), _) if cause.is_past_limit => return refuse(cause.clone(), Verdict::Refused),
            (Overlap::Unknown, ..) => return refuse(plain(&self.answer), Verdict::Unknown),
            (.., Some(Allow::Wider)) => {
                return refuse(plain("an intersection may not be wider than its sources"), Verdict::Refused);
            }
            (_, Some(cause), None) => {
                let cause =
                    cause.clone().with_help("`--allow narrower` writes a licence that allows a little less");
                return refuse(cause, Verdict::Refused);
            }
            _ => {}
        }
        let options = options.never_wider();
        let mut translation =
            source.translate(&options).map_err(|refusal| self.advised(self.placed(refusal, &options)))?;
        for (licence, side) in self.sources.iter().zip(["first", "second"]) {
            // What was written is already proved to be within the product.
            if !is_within(&translation.licence, licence) && !is_within(&source, licence) {
                let cause =
                    format!("no proof was found that the intersection is no wider than the {side} licence");
                return refuse(plain(&cause), Verdict::Unknown);
            }
        }
        let comparison = &mut translation.report.comparison;
        if self.product.shortfall.is_some() {
            comparison.verdict = Verdict::Narrower;
        }
        comparison.remarks.extend(self.remarks.iter().cloned());
        comparison.unread.clone_from(&self.unread);
        Ok(translation)
    }

    /// The product as a licence whose messages point into one of the sources.
    fn seen_from(&self, side: usize) -> Licence {
        let usage =
            moved(&self.product.licence, |offset| offset.checked_sub(side * APART).filter(|it| *it < APART));
        let mut notes = Notes::default();
        notes.assumptions.extend(&self.assumptions);
        for (own, source) in self.sources.iter().enumerate() {
            for earlier in [&*source.notes, &source.meaning.notes] {
                notes.caveats.extend(earlier.caveats.iter().cloned());
                notes.left_behind.extend(earlier.left_behind.iter().cloned());
            }
            let issuer = source.usage().about.issuer.iter();
            notes.left_behind.extend(issuer.map(|issuer| format!("the assigner `{issuer}`")));
            let unread = source.unread_statements();
            notes.left_behind.extend(unread.map(|it| format!("the unread statement `{}`", it.term)));
            notes.missing.extend(source.meaning.notes.missing.iter().cloned().map(|mut missing| {
                missing.span = if own == side { missing.span } else { Span::NONE };
                missing
            }));
        }
        let mut licence = self.sources[side].derive(usage);
        licence.notes = Arc::default();
        Arc::make_mut(&mut licence.options.core).facts = Licence::facts_of(&self.sources);
        if let Some(meaning) = Arc::get_mut(&mut licence.meaning) {
            (meaning.spoken, meaning.notes) = (None, notes);
        }
        licence
    }

    /// A language may have no way to say that a named asset or party must be in a collection.
    fn advised(&self, mut refusal: Box<Refusal>) -> Box<Refusal> {
        if let Some(membership) = self.product.licence.rules.iter().flat_map(duties::memberships).next() {
            let others = refusal.cause.help.map(|help| format!("; {help}")).unwrap_or_default();
            refusal.cause.help = Some(format!("`--facts FILE` can settle whether {membership}{others}"));
        }
        refusal
    }

    /// A clause that has no place in the first licence may have one in the second.
    fn placed(&self, mut refusal: Box<Refusal>, options: &TranslateOptions) -> Box<Refusal> {
        if refusal.cause.line.is_none() {
            let again = (!refusal.cause.is_past_limit).then(|| self.seen_from(1).translate(options));
            match again.and_then(Result::err).filter(|it| it.cause.line.is_some()) {
                Some(placed) => return placed,
                None => refusal.cause.file = None,
            }
        }
        refusal
    }
}
