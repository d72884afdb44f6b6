//! What is left of a licence after a history.

use rel_core::{Meter, Reading};
use rel_oma::choice::{Algorithm, Chooser, Decision, Holdings};

use crate::decide::held::Licences;
use crate::decide::screen::Screen;
use crate::history::History;
use crate::licence::{Licence, Step};
use crate::message::{Error, Message};

/// What is left of a licence.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Residual {
    /// It is judged, compared and translated like any other. Once a meter has moved, it has no content keys.
    pub licence: Licence,
    /// The past uses that do not count, because they were not allowed, and what is doubtful about the others.
    pub warnings: Vec<Message>,
}

impl Licence {
    /// Charges a history to the licence as [`Algorithm::Lossless`](crate::Algorithm::Lossless) does, and fixes
    /// those charges: a count is less by its uses, a budget by their length, and a span that has started is a
    /// fixed end. Fails if the search for a way of charging reaches its limit.
    ///
    /// ```
    /// use rel_translator::{History, Licence, Verdict};
    ///
    /// let five: Licence = "agreement about {a} with count 5 -> play".parse()?;
    /// let three: Licence = "agreement about {a} with count 3 -> play".parse()?;
    /// let history: History = "uses: [{action: play, asset: a, at: 2026-01-05, times: 2}]".parse()?;
    /// assert_eq!(five.after(&history)?.licence.compare(&three).verdict, Verdict::Equivalent);
    /// # Ok::<(), rel_translator::Error>(())
    /// ```
    pub fn after(&self, history: &History) -> Result<Residual, Error> {
        let mut chooser = Chooser::new(Holdings::new([self.usage()]), Algorithm::Lossless);
        let (screen, mut counted, mut not_counted) = (Screen::of([self]), Vec::new(), Vec::new());
        for (position, used) in history.as_slice().iter().map(|used| screen.pass(used)).enumerate() {
            match chooser.request(&used).decision {
                Decision::Permit => counted.push(used),
                Decision::Deny => not_counted.push(position),
                Decision::Unknown => {
                    let message = "the search for a way of charging this use reached its limit, \
                        so what is left of the licence is not known";
                    return Err(history.about(position, message.into()).into());
                }
            }
        }
        let alone = Licences::from(self.clone());
        let mut warnings = alone.not_counted(history, &not_counted);
        warnings.extend(alone.cautions(counted.iter().map(|used| &**used)));
        Ok(Residual {
            licence: self.residual(|meter| chooser.reading((0, meter))).having(Step::After(history.clone())),
            warnings,
        })
    }

    /// What is left at these readings. A licence that is untouched stays as it was written.
    pub(crate) fn residual(&self, reading: impl Fn(Meter) -> Reading) -> Self {
        let residual = self.usage().residual(reading);
        if residual == *self.usage() { self.clone() } else { self.derive(residual) }
    }
}
