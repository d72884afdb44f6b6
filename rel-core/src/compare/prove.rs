//! Looks for a proof of one inclusion or for a witness against it, from the cheapest means to the dearest.

use super::classes::Classes;
use super::parts::{self, Links};
use super::proof::{Proof, sorted};
use super::table::Pair;
use super::verdict::Inclusion;
use super::{check, counting, matching, relay, twins, witness};
use crate::limits;
use crate::steps::Steps;

pub(super) fn inclusion(pair: Pair) -> Result<Proof, Inclusion> {
    let (mut proof, unmatched) = twins::route(pair, &mut Steps(limits::PROOF_STEPS));
    let mut steps = Steps(limits::PROOF_STEPS);
    let (mut open, mut unknown) = (Vec::new(), None);
    let twins = if unmatched.is_empty() { Vec::new() } else { sorted(proof.routes.iter().copied()) };
    let mut links = None;
    for part in parts::doubtful(pair, &unmatched, &mut proof) {
        let links = links.get_or_insert_with(|| Links::by_meters(pair));
        for classes in parts::apart(Classes::of(&part, pair, &mut steps), pair, links) {
            match settle(&classes, &twins, pair, &mut proof, &mut steps) {
                Inclusion::Proved => {}
                Inclusion::Unknown(reason) => {
                    unknown = Some(reason);
                    open.push(classes);
                }
                refuted => return Err(refuted),
            }
        }
    }
    match unknown {
        Some(reason) => {
            Err(witness::search(&open, pair).map_or(Inclusion::Unknown(reason), Inclusion::Refuted))
        }
        None if check::accepts(&proof, pair) => Ok(proof),
        None => Err(Inclusion::Unknown("the checker could not confirm the proof that was found")),
    }
}

/// Adds to the proof for one part, or refutes it by a witness that needs no search.
fn settle(
    classes: &Classes,
    twins: &[(usize, usize)],
    pair: Pair,
    proof: &mut Proof,
    steps: &mut Steps,
) -> Inclusion {
    if let Some(history) = witness::uncovered(classes, pair) {
        return Inclusion::Refuted(history);
    }
    if !classes.complete {
        return Inclusion::Unknown("the conditions split into more cases than the limit on proofs allows");
    }
    if classes.all.iter().any(|class| class.options.is_empty()) {
        return Inclusion::Unknown("the conditions differ, but no use was found that tells them apart");
    }
    // Backtracking among many like counts would use up the steps in which counting decides them.
    if steps.keeping(steps.0 / 4, |steps| matching::route(classes, twins, pair, proof, steps))
        || relay::settle(classes, pair, proof)
    {
        return Inclusion::Proved;
    }
    counting::settle(classes, pair, proof, steps)
}
