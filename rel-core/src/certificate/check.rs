//! Checks one direction of a certificate.

use rustc_hash::FxHashSet;

use super::cases;
use super::data::finding::Finding;
use super::words::Speaker;
use crate::charging::Outcome;
use crate::compare::check::{covers_by_regions, keeps_meters};
use crate::institution::Institution;
use crate::name::Name;
use crate::usage::Usage;

/// Whether the outer licence allows all that the inner one does, if the finding says; or what is wrong with it.
pub(super) fn finding(
    finding: &Finding,
    speaker: Speaker,
    [owed, asked]: [&[Name]; 2],
) -> Result<Option<bool>, String> {
    let (direction, [inner, outer]) = (speaker.direction, speaker.sides());
    match finding {
        Finding::Proof(data) => {
            let owed = FxHashSet::from_iter(owed);
            if let Some(key) = asked.iter().find(|key| !owed.contains(key)) {
                return Err(format!("only the {outer} has the obligation `{key}`"));
            }
            let proof = data.proof(direction)?;
            keeps_meters(&proof, direction).map_err(|flaw| speaker.flaw(flaw))?;
            match data.cases()? {
                Some(cases) => cases::check(&cases, &proof, direction).map_err(|rule| {
                    format!(
                        "the cases do not show that the {outer} covers every use of {}",
                        speaker.inner_rule(rule)
                    )
                })?,
                None if covers_by_regions(&proof, direction) => {}
                None => return Err(format!("the routes do not cover every use of the {inner}")),
            }
            Ok(Some(true))
        }
        Finding::Witness(data) => {
            let history = data.history()?;
            match [direction.inner, direction.outer].map(|licence| Usage::satisfies(&history, &[licence])) {
                [Outcome::Allowed, Outcome::Refused(_)] => Ok(Some(false)),
                [Outcome::Refused(_), _] => Err(format!("the {inner} does not allow the witness")),
                [_, Outcome::Allowed] => Err(format!("the {outer} allows the witness too")),
                _ => Err("the witness has more ways of charging than the limit allows".into()),
            }
        }
        Finding::Lacks(key) if !asked.contains(key) => Err(format!("the {outer} has no obligation `{key}`")),
        Finding::Lacks(key) if owed.contains(key) => {
            Err(format!("the {inner} has the obligation `{key}` too"))
        }
        Finding::Lacks(_) => Ok(Some(false)),
        Finding::Unknown(_) => Ok(None),
    }
}
