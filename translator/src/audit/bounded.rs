//! An audit within the limits of the server.

use rel_core::limits;

use super::findings::Audit;
use super::judge::Judge;
use super::options::AuditOptions;
use super::plan::Plan;
use super::stream::{self, Desk};
use crate::decide::held::Licences;
use crate::history::Keys;
use crate::history::log::Log;
use crate::message::Error;

/// About how many bytes the record of a duty takes, besides the words of the duty.
const RECORD_BYTES: usize = 256;
/// About how many rules can be held against a row in the time that one duty takes.
const RULES_FOR_A_DUTY: usize = 4;

impl Licences {
    /// Like [`audit`](Self::audit), on this thread alone, and no row is judged until all are counted. Besides the
    /// limit of the options, it takes only so many rows as the rules and duties leave time and memory for.
    pub(crate) fn audit_within(
        &self,
        name: &str,
        log: &[u8],
        mut options: AuditOptions,
    ) -> Result<Audit, Error> {
        let plan = Plan::of(self);
        let rules: usize = self.iter().map(|licence| licence.usage().rules.len()).sum();
        let by_time = limits::SERVER_PAIRS.checked_div(rules + RULES_FOR_A_DUTY * plan.duties.specs.len());
        let by_memory = limits::SERVER_FINDINGS_BYTES.checked_div(incurred_by_a_row(&plan));
        options.log.most_uses = [options.log.most_uses, by_time, by_memory].into_iter().flatten().min();
        let tested = plan.tested();
        let (log, chunks) = Log::open(name, log, Keys { options: &options.log, tested: Some(&tested) })?;
        stream::sorted(&plan, &log, chunks, Desk::new(Judge::new(&plan, &options, false), &log, None))
    }
}

/// The most bytes of duties that one row can incur: those of one permission, or the remedies of all prohibitions.
fn incurred_by_a_row(plan: &Plan) -> usize {
    let duties = &plan.duties;
    // The consequences of a duty come before it.
    let mut sizes = Vec::<usize>::new();
    for spec in &duties.specs {
        let consequences = spec.consequences.iter().filter_map(|&it| sizes.get(it).copied());
        sizes.push(consequences.fold(RECORD_BYTES + spec.key.len(), usize::saturating_add));
    }
    let size = |specs: &Vec<usize>| specs.iter().map(|&it| sizes[it]).fold(0, usize::saturating_add);
    let remedies = duties.of_prohibition.values().map(size).fold(0, usize::saturating_add);
    duties.of_permission.values().map(size).fold(remedies, usize::max)
}
