//! Checked translation.

mod attempt;
mod options;
pub(crate) mod refusal;
mod report;

use self::attempt::Attempt;
pub use self::report::{Refusal, Report, Translation};
use crate::compare::Verdict;
use crate::licence::Licence;
use crate::message::Error;

pub use self::options::{Allow, TranslateOptions};

impl Licence {
    /// Writes the licence in another language or syntax, reads that again, and proves that it means the same,
    /// or that it errs only to the side that the options [`allow`](TranslateOptions::allow).
    ///
    /// ```
    /// use rel_translator::{Licence, TranslateOptions, Verdict};
    ///
    /// let licence: Licence = std::fs::read_to_string("../examples/preview.oma.xml")?.parse()?;
    /// let translation = licence.translate(&TranslateOptions::to("odrl".parse()?))?;
    /// assert_eq!(translation.report.comparison.verdict, Verdict::Equivalent);
    /// std::io::Write::write_all(&mut std::io::stdout(), translation.bytes())?;
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn translate(&self, options: &TranslateOptions) -> Result<Translation, Box<Refusal>> {
        let attempt = match Attempt::new(self, options) {
            Ok(attempt) if attempt.is_acceptable(options.allow) => attempt,
            Ok(attempt) => return Err(refusal::unproved(self, options, attempt)),
            Err(cause) => refusal::inexpressible(self, options, cause)?,
        };
        let verdict = attempt.verdict(options.allow);
        let (licence, report) = attempt.report(self, verdict);
        Ok(Translation { licence, report })
    }

    /// Takes `written` as its translation under these options, and proves it as [`translate`](Self::translate) would.
    /// Gives what that is relative to this licence, which need not be what the options allow.
    #[doc(hidden)]
    pub fn confirm(&self, options: &TranslateOptions, written: impl Into<Vec<u8>>) -> Result<Verdict, Error> {
        let attempt = Attempt::given(self, options, written.into()).map_err(Error::unplaced)?;
        Ok(attempt.verdict(options.allow.filter(|_| attempt.is_proved(options.allow) == Some(true))))
    }
}
