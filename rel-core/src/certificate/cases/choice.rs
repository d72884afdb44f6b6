//! Chooses the probe on which to split a goal. A bad choice costs steps, and cannot make a false proof.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use super::formula::Formula;
use super::goal::Goal;
use super::probe::{Field, Probe};
use crate::grouping::grouped;
use crate::name::Name;
use crate::steps::{OutOfSteps, Steps};

/// `None` if nothing is left to split on, so that the goal is false for all that the probes can tell.
pub(super) fn next_probe(goal: &Goal, steps: &mut Steps) -> Result<Option<Probe>, OutOfSteps> {
    let mut unmet = &goal.wanted;
    while let Formula::All(parts) = unmet {
        let mut open = parts.iter().filter(|part| !matches!(goal.shows(part, steps), Ok(true)));
        let Some(part) = open.next() else { break };
        unmet = part;
    }
    let (mut wanted, mut probes, mut known) = (Vec::new(), Vec::new(), Vec::new());
    unmet.each_probe(&mut |probe| wanted.push(probe));
    goal.given.each_probe(&mut |probe| probes.push(probe));
    goal.known.each_probe(&mut |probe| known.push(probe));
    steps.spend(wanted.len() + probes.len() * (1 + known.len() / 8))?;
    // With nothing left to want, the contradiction is most likely among what has been split before.
    let familiar = || probes.iter().find(|probe| known.iter().any(|earlier| are_akin(probe, earlier)));
    let Some(&first) = wanted.first().or_else(familiar).or(probes.first()) else { return Ok(None) };
    probes.extend(wanted);
    probes.retain(|probe| are_akin(probe, first));
    if let Probe::Among(field, _) = first {
        return Ok(Some(Probe::Among(field.clone(), Arc::new(half_the_names(field, &probes, goal, steps)?))));
    }
    probes.sort_by_cached_key(|probe| probe.threshold().map(|threshold| threshold.point));
    Ok(Some(probes.get(probes.len() / 2).copied().unwrap_or(first).clone()))
}

fn are_akin(first: &Probe, second: &Probe) -> bool {
    match (first, second, first.threshold().zip(second.threshold())) {
        (Probe::Among(one, _), Probe::Among(other, _), _) => one == other,
        (_, _, Some((one, other))) => one.quantity == other.quantity,
        _ => first == second,
    }
}

/// Groups the names that the field may still have by the probes that list them, and takes half of the groups.
fn half_the_names(
    field: &Field,
    probes: &[&Probe],
    goal: &Goal,
    steps: &mut Steps,
) -> Result<BTreeSet<Name>, OutOfSteps> {
    let possible = [&goal.known, &goal.given].into_iter().find_map(|formula| {
        let lists = conjuncts(formula).iter().filter_map(|part| match part {
            Formula::Is(Probe::Among(its_field, names), Some(true)) if its_field == field => Some(&**names),
            _ => None,
        });
        lists.min_by_key(|names| names.len())
    });
    let mut listing: BTreeMap<&Name, Vec<usize>> =
        possible.into_iter().flatten().map(|name| (name, Vec::new())).collect();
    for (index, probe) in probes.iter().enumerate() {
        let Probe::Among(_, names) = probe else { continue };
        let listed = names.intersection(possible.unwrap_or(names));
        steps.spend(listed.map(|name| listing.entry(name).or_default().push(index)).count())?;
    }
    let groups = grouped(listing.into_iter().map(|(name, probes)| (probes, name)));
    let half = groups.len().div_ceil(2);
    Ok(groups.into_iter().take(half).flat_map(|(_, names)| names).cloned().collect())
}

fn conjuncts(formula: &Formula) -> &[Formula] {
    if let Formula::All(parts) = formula { parts } else { std::slice::from_ref(formula) }
}
