//! Differences that no one rule shows: meters that are shared in another way, or that add up to more.

use rel_core::usage::{Overlaps, Rule};
use rel_core::{History, Meter, connected, grouped};

use super::edit::Origin;
use super::findings::{Cause, Finding, Findings};
use super::pairing::Group;
use super::search::Search;
use crate::licence::words;

#[derive(PartialEq, Eq, Hash)]
enum Tie {
    Meter(usize, Meter),
    /// A group of rights, and the parties.
    Rights(usize, rel_core::usage::Names),
}

/// Looks at each set of metered rules that hang together, unless one of them has been found to allow more.
pub(super) fn find(search: &mut Search, groups: &[Group], findings: &mut Findings) {
    let (side, rules) = (search.side, search.rules);
    let ties = groups.iter().enumerate().flat_map(|(number, group)| {
        (0..2).flat_map(move |side| group.rules[side].iter().map(move |&position| ((side, position), number)))
    });
    let metered = grouped(ties.filter(|((side, position), _)| !rules[*side][*position].charges.is_empty()));
    let ties = metered.iter().map(|&((side, position), ref groups)| {
        let rule = &rules[side][position];
        let meters = rule.meters().into_iter().map(move |meter| Tie::Meter(side, meter));
        meters.chain(groups.iter().map(|&group| Tie::Rights(group, rule.parties.clone())))
    });
    let free: Overlaps = rules[1 - side].iter().filter(|rule| rule.charges.is_empty()).collect();
    for members in connected(ties) {
        let members = members.into_iter().map(|member| metered[member].0);
        let members =
            [0, 1].map(|side| Vec::from_iter(members.clone().filter(|it| it.0 == side).map(|it| it.1)));
        if members.iter().any(Vec::is_empty) || members[side].iter().any(|it| findings.rules.contains(it)) {
            continue;
        }
        let [inner, mut outer] = [side, 1 - side]
            .map(|side| Vec::from_iter(members[side].iter().map(|&it| rules[side][it].clone())));
        let near = inner.iter().flat_map(|rule| free.meeting(rule));
        outer.extend(near.map(|(position, scope)| free.rule(position).within(scope)));
        if let Some(witness) = search.witness(&inner, outer) {
            findings.add(describe(search, &members, witness));
        }
    }
}

/// Words for a witness, from the limits of those among these rules that cover its uses.
pub(super) fn describe(search: &Search, among: &[Vec<usize>; 2], witness: History) -> Finding {
    let rights =
        witness.uses().iter().map(|used| ((Some(used.action.clone()), Some(used.asset.clone())), ()));
    let rights = Vec::from_iter(grouped(rights).into_iter().map(|(right, _)| right));
    let covering = [0, 1].map(|side| {
        let rules = among[side].iter().map(|&position| &search.rules[side][position]);
        Vec::from_iter(rules.filter(|rule| witness.uses().iter().any(|used| rule.covers(used))))
    });
    let [old, new] = covering.each_ref().map(|rules| allowance(rules, &witness, rights.len()));
    let words = match old == new {
        false => format!("{old}, now {new}"),
        true if search.clocks[0] != search.clocks[1] => {
            format!("{old}, in whole seconds in only one licence")
        }
        true => format!("{old}, now shared in another way"),
    };
    let mut confines = covering.iter().flatten().map(|rule| words::confines(rule));
    let qualifiers = confines.next().filter(|first| confines.all(|it| it == *first)).unwrap_or_default();
    let origin = covering.map(|rules| rules.first().map_or(Origin::Nowhere, |rule| Origin::of(rule)));
    Finding { cause: Cause { qualifiers, words, origin, grant: None }, rights, witness }
}

/// What the rules allow together.
fn allowance(rules: &[&Rule], witness: &History, rights: usize) -> String {
    let ways = grouped(rules.iter().map(|&rule| (&rule.charges, rule)));
    let word = |(charges, _): &(&Vec<_>, _)| {
        if charges.is_empty() { "no limit".into() } else { words::limits(charges) }
    };
    let limits = Vec::from_iter(ways.iter().map(word));
    let has_one_way =
        |used| ways.iter().filter(|(_, rules)| rules.iter().any(|it| it.covers(used))).count() == 1;
    match &limits[..] {
        [] => "not allowed".into(),
        [only] if rights > 1 || rules.len() > 1 => format!("{only} in all"),
        [first, rest @ ..]
            if !rest.is_empty()
                && rest.iter().all(|it| it == first)
                && witness.uses().iter().all(has_one_way) =>
        {
            format!("{first} each")
        }
        all => all.join(" plus "),
    }
}
