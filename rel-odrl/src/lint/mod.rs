//! The likely mistakes that only ODRL can see. Reading notices most of them, and also gives those as warnings.

mod duties;
mod parts;
mod structure;

use rel_core::charging::Outcome;
use rel_core::time::Instant;
use rel_core::usage::Licence;
use rel_core::{Finding, History, Institution, Morphism, Notes, Use};

use crate::document::Document;
use crate::institution::Odrl;
use crate::interpret::{Code, Remark};
use crate::into_usage::conflict::find_conflict;
use crate::into_usage::{IntoUsage, idle_prohibitions};

pub(crate) use duties::as_rules as duties_as_rules;

/// The most findings for which a witness is sought, since each is replayed against the whole policy.
const WITNESSES: usize = 32;

/// The asset of a witness against a rule that names none.
const ANY_ASSET: &str = "urn:example:asset";

pub(crate) fn findings(document: &Document) -> Vec<Finding> {
    let mut licence = None;
    let mut findings = Vec::new();
    for Remark { code, diagnostic } in document.remarks() {
        let witness = match *code {
            Code::MonthsForMinutes(Some(owner)) if findings.len() < WITNESSES => {
                let licence =
                    licence.get_or_insert_with(|| IntoUsage.sentence(document, &mut Notes::default()));
                let history = licence.as_ref().ok().and_then(|licence| past_the_minutes(licence, owner));
                history.filter(|history| Odrl::satisfies(history, &[document]) == Outcome::Allowed)
            }
            _ => None,
        };
        findings.push(Finding { code: code.into(), diagnostic: diagnostic.clone(), witness });
    }
    findings.extend(conflict(document));
    let idle = idle_prohibitions(document.policy());
    findings.extend(idle.map(|diagnostic| Finding { code: "never-applies", diagnostic, witness: None }));
    findings.extend(structure::findings(document));
    findings
}

/// The conflict that voids the policy, with a use that matches both rules.
fn conflict(document: &Document) -> Option<Finding> {
    let policy = document.policy();
    let clash = find_conflict(policy).ok()?.filter(|clash| policy.void.as_ref() == Some(&clash.cause))?;
    let witness = clash.uses.example(&Use::new("use", ANY_ASSET, Instant(0)));
    Some(Finding {
        code: "void",
        diagnostic: clash.cause,
        witness: witness.map(|used| History::from_iter([used])),
    })
}

/// A history that takes a minute more than the meter would allow, were its months minutes.
fn past_the_minutes(licence: &Licence, owner: u32) -> Option<History> {
    let mut charges =
        licence.rules.iter().flat_map(|rule| rule.charges.iter().map(move |charge| (rule, charge)));
    let (rule, charge) = charges.find(|(_, charge)| charge.owner == owner)?;
    rule.past_the_minutes(charge.limit)
}
