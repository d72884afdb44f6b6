//! Guesses which rule of the first licence became which of the second.

use std::collections::VecDeque;
use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher, Hash};

use rel_core::usage::{Atom, Guard, Literal, Names, Rule};
use rel_core::{Name, grouped};
use rustc_hash::FxHashMap;

use crate::licence::words;

/// An action on an asset. `None` stands for any.
pub(super) type Right = (Option<Name>, Option<Name>);

/// Rights that just the same rules name.
pub(super) struct Group {
    pub rights: Vec<Right>,
    /// The positions of those rules in each licence.
    pub rules: [Vec<usize>; 2],
    /// The rules that are not the same in both, each with its counterpart if it has one.
    pub changed: Vec<Counterparts>,
}

pub(super) struct Counterparts {
    pub rules: [Option<usize>; 2],
    /// Whether a licence has another rule for the same rights and parties, from which this must be told.
    pub has_namesake: bool,
}

/// Digests of whom a rule is for, when, on what conditions and within what limits, whatever their order.
type Terms = [u64; 4];
const WHO: usize = 0;
const WHEN: usize = 1;
const CONDITIONS: usize = 2;
const LIMITS: usize = 3;

/// What two rules must have in common to be paired, from the surest sign to the weakest.
const LIKENESSES: &[&[usize]] = &[
    &[WHO, WHEN, CONDITIONS, LIMITS],
    &[WHO, WHEN, CONDITIONS],
    &[WHO, CONDITIONS, LIMITS],
    &[WHO, WHEN, LIMITS],
    &[WHO, CONDITIONS],
    &[WHEN, CONDITIONS, LIMITS],
    &[WHO, WHEN],
    &[WHO],
];

pub(super) fn groups(rules: &[Vec<Rule>; 2]) -> Vec<Group> {
    let each = |names: &Names| match names {
        Names::Any => vec![None],
        Names::Only(names) => names.iter().cloned().map(Some).collect(),
    };
    let mut named = Vec::new();
    for (side, rules) in rules.iter().enumerate() {
        for (position, rule) in rules.iter().enumerate() {
            let actions = each(&rule.actions);
            for asset in each(&rule.assets) {
                named
                    .extend(actions.iter().map(|action| ((action.clone(), asset.clone()), (side, position))));
            }
        }
    }
    let terms = rules.each_ref().map(|rules| Vec::from_iter(rules.iter().map(terms_of)));
    let group = |(naming, rights): (Vec<(usize, usize)>, _)| {
        let own = [0, 1].map(|side| Vec::from_iter(naming.iter().filter(|it| it.0 == side).map(|it| it.1)));
        Group { rights, changed: changed(&own, &terms, rules), rules: own }
    };
    grouped(grouped(named).into_iter().map(|(right, naming)| (naming, right)))
        .into_iter()
        .map(group)
        .collect()
}

fn terms_of(rule: &Rule) -> Terms {
    fn digest(value: impl Hash) -> u64 {
        BuildHasherDefault::<DefaultHasher>::default().hash_one(value)
    }
    let mut terms = Terms::default();
    let mut add = |term: usize, digest: u64| terms[term] = terms[term].wrapping_add(digest);
    rule.parties.listed().iter().for_each(|party| add(WHO, digest(party)));
    rule.charges.iter().for_each(|charge| add(LIMITS, digest(charge.limit)));
    for part in rule.guard.conjuncts() {
        let term = match part {
            Guard::Is(Literal { atom: Atom::Before(_), .. }) => WHEN,
            _ if words::collection(part).is_some() => WHO,
            _ => CONDITIONS,
        };
        add(term, digest(part));
    }
    terms
}

fn changed(own: &[Vec<usize>; 2], terms: &[Vec<Terms>; 2], rules: &[Vec<Rule>; 2]) -> Vec<Counterparts> {
    let ([mut old, mut new], mut pairs) = (own.clone(), Vec::new());
    for (round, likeness) in LIKENESSES.iter().enumerate() {
        if old.is_empty() || new.is_empty() {
            break;
        }
        let key = |side: usize, rule: usize| Vec::from_iter(likeness.iter().map(|&it| terms[side][rule][it]));
        let mut waiting = FxHashMap::<_, VecDeque<_>>::default();
        new.drain(..).for_each(|rule| waiting.entry(key(1, rule)).or_default().push_back(rule));
        old.retain(|&rule| {
            let partner = waiting.get_mut(&key(0, rule)).and_then(VecDeque::pop_front);
            pairs.extend(partner.filter(|_| round > 0).map(|partner| [Some(rule), Some(partner)]));
            partner.is_none()
        });
        new.extend(waiting.into_values().flatten());
        new.sort_unstable();
    }
    if let (&[one], &[other]) = (&old[..], &new[..])
        && have_a_party_in_common(&rules[0][one].parties, &rules[1][other].parties)
    {
        pairs.push([old.pop(), new.pop()]);
    }
    pairs.extend(old.into_iter().map(|rule| [Some(rule), None]));
    pairs.extend(new.into_iter().map(|rule| [None, Some(rule)]));
    pairs.sort_unstable_by_key(|[old, new]| (old.is_none(), *old, *new));

    let mut namesakes = FxHashMap::<_, usize>::default();
    for side in (0..2).filter(|_| !pairs.is_empty()) {
        own[side].iter().for_each(|&rule| *namesakes.entry((side, terms[side][rule][WHO])).or_default() += 1);
    }
    let has_namesake = |rules: [Option<usize>; 2]| {
        (0..2).any(|side| rules[side].is_some_and(|rule| namesakes[&(side, terms[side][rule][WHO])] > 1))
    };
    pairs.into_iter().map(|rules| Counterparts { rules, has_namesake: has_namesake(rules) }).collect()
}

fn have_a_party_in_common(one: &Names, other: &Names) -> bool {
    let listed = rustc_hash::FxHashSet::from_iter(one.listed());
    [one, other].contains(&&Names::Any) || other.listed().iter().any(|party| listed.contains(party))
}

/// Actions and assets whose combinations are just these rights.
pub(super) fn scopes(rights: &[Right]) -> Vec<[Names; 2]> {
    let names = |all: Vec<Option<Name>>| all.into_iter().collect::<Option<Names>>().unwrap_or_default();
    let by_asset = grouped(rights.iter().cloned().map(|(action, asset)| ((asset, action.is_none()), action)));
    let by_actions =
        by_asset.into_iter().map(|((asset, _), actions)| ((names(actions), asset.is_none()), asset));
    grouped(by_actions).into_iter().map(|((actions, _), assets)| [actions, names(assets)]).collect()
}
