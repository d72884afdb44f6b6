//! What differs between a rule and its counterpart, one clause at a time.

use std::collections::BTreeSet;
use std::hash::Hash;
use std::mem::discriminant;
use std::ops::Range;

use rel_core::time::Clock;
use rel_core::usage::{Atom, Guard, Literal, Names, Rule};
use rel_core::{Charge, Limit, grouped};
use rustc_hash::FxHashSet;

use crate::licence::words;

/// One clause as the first rule has it and as the second does. It may be missing from either.
pub(super) enum Edit<'a> {
    Parties([&'a Names; 2]),
    Conditions([Vec<&'a Guard>; 2]),
    Limits([Vec<Charge>; 2]),
}

/// Where a clause stands in a licence, so that one which many rules share is told of once.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) enum Origin {
    Nowhere,
    Text(Range<usize>),
    Meter(u32),
    Rule(Option<Range<usize>>, rel_core::Name),
}

impl Origin {
    pub(super) fn of(rule: &Rule) -> Self {
        Self::Rule(rule.span.range(), rule.label.clone())
    }
}

/// The items of each side that the other lacks.
fn apart<T: Eq + Hash>(sides: [&[T]; 2]) -> [Vec<&T>; 2] {
    [0, 1].map(|side| {
        let theirs = FxHashSet::from_iter(sides[1 - side]);
        sides[side].iter().filter(|item| !theirs.contains(item)).collect()
    })
}

/// The items of both sides, gathered by a key.
fn side_by_side<K: Eq + Hash, T: Copy>(sides: [Vec<T>; 2], key: impl Fn(&T) -> K) -> Vec<[Vec<T>; 2]> {
    let all = sides.iter().enumerate().flat_map(|(side, items)| items.iter().map(move |item| (side, *item)));
    let split = |items: Vec<(usize, T)>| {
        [0, 1].map(|side| items.iter().filter(|it| it.0 == side).map(|it| it.1).collect())
    };
    grouped(all.map(|it| (key(&it.1), it))).into_iter().map(|(_, items)| split(items)).collect()
}

/// What a condition is about.
fn topic(condition: &Guard) -> BTreeSet<(&'static str, &str)> {
    let mut topic = BTreeSet::new();
    condition.each_literal(&mut |Literal { atom, positive, .. }| {
        topic.insert(match atom {
            Atom::Before(_) if matches!(condition, Guard::Is(_)) => {
                (if *positive { "end" } else { "start" }, "")
            }
            Atom::Before(_) | Atom::During(_) => ("time", ""),
            Atom::Action(_) => ("action", ""),
            Atom::Asset(_) | Atom::AssetIn(_) => ("asset", ""),
            Atom::Party(_) | Atom::PartyIn(_) => ("party", ""),
            Atom::Context(test) => ("context", test.attribute.as_str()),
            Atom::Fulfilled(duty) | Atom::Violated(duty) => ("duty", duty.action.as_str()),
            // The name ends in a digest of the content.
            Atom::Opaque(name) => {
                ("unknown", name.rsplit_once(':').map_or(name.as_str(), |(label, _)| label))
            }
        });
    });
    // A duty that is due only sometimes is still that duty.
    if topic.iter().any(|(kind, _)| *kind == "duty") {
        topic.retain(|(kind, _)| *kind == "duty");
    }
    topic
}

fn place(condition: &Guard) -> Option<Range<usize>> {
    let mut first = None;
    condition.each_literal(&mut |literal| first = first.take().or_else(|| literal.span.range()));
    first
}

pub(super) fn edits<'a>(rules: [&'a Rule; 2]) -> Vec<Edit<'a>> {
    let mut edits = Vec::new();
    let parties = rules.map(|rule| &rule.parties);
    if apart(parties.map(Names::listed)).iter().any(|names| !names.is_empty()) {
        edits.push(Edit::Parties(parties));
    }
    for sides in side_by_side(apart(rules.map(|rule| rule.guard.conjuncts())), |it| topic(it)) {
        let is_duty =
            sides.iter().flatten().take(1).any(|it| topic(it).iter().any(|(kind, _)| *kind == "duty"));
        // Conditions that only came, or only went, did so one by one.
        match sides.iter().any(Vec::is_empty) && !is_duty {
            true => edits.extend(side_by_side(sides, |it| place(it)).into_iter().map(Edit::Conditions)),
            false => edits.push(Edit::Conditions(sides)),
        }
    }
    for [mut old, mut new] in side_by_side(rules.map(|it| it.charges.clone()), |it| discriminant(&it.limit)) {
        old.retain(|own| new.iter().position(|it| it.limit == own.limit).map(|it| new.remove(it)).is_none());
        edits.extend((!old.is_empty() || !new.is_empty()).then_some(Edit::Limits([old, new])));
    }
    edits
}

impl Edit<'_> {
    /// The rule of one side, but with this clause as the other side has it. Its meters are the other side's wherever
    /// that has the same limit, so that it can stand among that side's rules.
    pub(super) fn undone(&self, side: usize, rules: [&Rule; 2]) -> Rule {
        let (mut rule, other) = (rules[side].clone(), 1 - side);
        let mut theirs = rules[other].charges.clone();
        if let Self::Limits(sides) = self {
            rule.charges.retain(|charge| !sides[side].contains(charge));
            theirs.retain(|charge| !sides[other].contains(charge));
        }
        for charge in &mut rule.charges {
            let twin = theirs.iter().position(|it| it.limit == charge.limit);
            charge.owner = twin.map_or(!charge.owner, |twin| theirs.swap_remove(twin).owner);
        }
        match self {
            Self::Parties(sides) => rule.parties = sides[other].clone(),
            Self::Limits(sides) => rule.charges.extend(&sides[other]),
            Self::Conditions(sides) => {
                let own = FxHashSet::from_iter(sides[side].iter().copied());
                let kept = rules[side].guard.conjuncts().iter().filter(|part| !own.contains(part));
                rule.guard = Guard::all(kept.chain(sides[other].iter().copied()).cloned());
            }
        }
        rule
    }

    /// The rule of one side, held also to the other side's parties and conditions but for this clause.
    pub(super) fn alone(&self, side: usize, rules: [&Rule; 2]) -> Rule {
        let (mut rule, theirs) = (rules[side].clone(), rules[1 - side]);
        let edited = match self {
            Self::Conditions(sides) => FxHashSet::from_iter(sides[1 - side].iter().copied()),
            _ => FxHashSet::default(),
        };
        let kept = theirs.guard.conjuncts().iter().filter(|part| !edited.contains(part));
        rule.guard = Guard::all(rules[side].guard.conjuncts().iter().chain(kept).cloned());
        if let (Names::Only(parties), false) = (&theirs.parties, matches!(self, Self::Parties(_))) {
            let own = FxHashSet::from_iter(rules[side].parties.listed());
            let common = parties.iter().filter(|it| own.is_empty() || own.contains(it));
            rule.parties = Names::Only(common.cloned().collect());
        }
        rule
    }

    pub(super) fn origin(&self, rules: [&Rule; 2]) -> [Origin; 2] {
        [0, 1].map(|side| match self {
            Self::Parties(_) => Origin::of(rules[side]),
            Self::Limits(sides) => sides[side].first().map_or(Origin::Nowhere, |it| Origin::Meter(it.owner)),
            Self::Conditions(sides) => sides[side].first().map_or(Origin::Nowhere, |it| {
                place(it).map_or_else(|| Origin::of(rules[side]), Origin::Text)
            }),
        })
    }

    /// The edit in words, where it lets the licence on this side allow more.
    pub(super) fn in_words(&self, side: usize, clocks: [Clock; 2]) -> String {
        let more = |options: String| format!("{} {options}", ["no longer", "now also"][side]);
        match self {
            Self::Parties(sides) => match more_options(sides.map(Names::listed), side) {
                Some(parties) => more(words::by(&parties.into_iter().collect())),
                None if *sides[0] == Names::Any => format!("by anyone, now only {}", words::by(sides[1])),
                None => format!("{}, now {}", words::by(sides[0]), words::by(sides[1])),
            },
            Self::Conditions(sides) => {
                let options = sides.each_ref().map(|parts| match parts[..] {
                    [Guard::Any(options)] => options,
                    [only] => std::slice::from_ref(only),
                    _ => &[],
                });
                match more_options(options, side) {
                    Some(options) => more(words::conditions(&[&Guard::any(options)], clocks[side])),
                    None => change([0, 1].map(|it| words::conditions(&sides[it], clocks[it])), "only"),
                }
            }
            Self::Limits(sides) => match (&sides[0][..], &sides[1][..]) {
                ([old], [Charge { limit: Limit::Count(new), .. }]) => format!("{}, now {new}", old.limit),
                (old, new) => change([old, new].map(words::limits), "limited to"),
            },
        }
    }
}

/// Of two lists of alternatives that have some in common, those that only this side has.
fn more_options<T: Clone + Eq + Hash>(sides: [&[T]; 2], side: usize) -> Option<Vec<T>> {
    let own = &apart(sides)[side];
    (1..sides[side].len()).contains(&own.len()).then(|| own.iter().copied().cloned().collect())
}

fn change([old, new]: [String; 2], restricted: &str) -> String {
    match (old.is_empty(), new.is_empty()) {
        (true, _) => format!("now {restricted} {new}"),
        (_, true) => format!("no longer {restricted} {old}"),
        _ => format!("{old}, now {new}"),
    }
}
