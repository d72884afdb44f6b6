//! Replays a witness, and makes it as short and plain as it can be.

use crate::charging::Outcome;
use crate::compare::table::Pair;
use crate::history::{History, Use};
use crate::institution::Institution;
use crate::usage::Usage;

impl Pair<'_> {
    /// Whether the inner licence allows the history and the outer one refuses it.
    pub(in crate::compare) fn is_witness(self, history: &History) -> bool {
        matches!(Usage::satisfies(history, &[self.outer]), Outcome::Refused(_))
            && Usage::satisfies(history, &[self.inner]) == Outcome::Allowed
    }

    /// Keeps each simplification under which the uses stay a witness.
    pub(super) fn shrink(self, mut uses: Vec<Use>) -> History {
        let holds = |uses: &[Use]| self.is_witness(&uses.iter().cloned().collect());
        for index in (0..uses.len()).rev() {
            let used = uses.remove(index);
            if !holds(&uses) {
                uses.insert(index, used);
            }
        }
        for index in 0..uses.len() {
            let mut try_instead = |change: &dyn Fn(&mut [Use])| {
                let mut changed = uses.clone();
                change(&mut changed);
                if changed != uses && holds(&changed) {
                    uses = changed;
                }
            };
            try_instead(&|uses| uses[index].times = 1);
            try_instead(&|uses| uses[index].lasts = 0);
            try_instead(&|uses| uses[index].at = uses[index.saturating_sub(1)].at);
        }
        uses.dedup_by(|later, earlier| {
            let alike = Use { times: earlier.times, ..later.clone() } == *earlier;
            earlier
                .times
                .checked_add(later.times)
                .filter(|_| alike)
                .map(|times| earlier.times = times)
                .is_some()
        });
        uses.into_iter().collect()
    }
}
