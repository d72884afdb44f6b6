//! `compare` against brute force over all short histories, and how often it has no answer.

use std::collections::{BTreeMap, BTreeSet};

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::{Index, select};
use rel_core::charging::Outcome;
use rel_core::compare::{Inclusion, Verdict, compare, includes};
use rel_core::time::{Clock, DAY, Duration, Instant, Nanos, Periodic, SECOND, Stamp, Window, Zone};
use rel_core::usage::{Atom, Duty, Guard, Licence, Names, Rule, Usage};
use rel_core::{Charge, Institution, Language, Limit, Morphism, Name, Span, Use};
use rel_oma::Oma;

use crate::brute_force::{States, Ways, ways};
use crate::generate::oma::Rights;
use crate::generate::{ASSETS, Generated, INSTANTS, PARTIES, PLACES};
use crate::run::{Census, for_all};

const LONGEST_HISTORY: usize = 3;

/// Values for one field of a use, and how to set it.
pub(crate) type Variation<'a> = (&'a [&'a str], fn(&mut Use, Name));

/// A use for each instant of the generators, or a second later, and each combination of the values. If those are
/// more than `most`, they are taken at a prime stride, which meets every value of every field.
pub(crate) fn combinations(variations: &[Variation], most: usize) -> Vec<Use> {
    let stated = INSTANTS.iter().map(|text| Stamp::parse(text, &Zone::default()).unwrap().start);
    let instants: Vec<Instant> = stated.flat_map(|at| [at, at + SECOND]).collect();
    let all = variations.iter().fold(instants.len(), |product, (values, _)| product * values.len());
    let stride = [1, 11, 13, 59, 211].into_iter().find(|stride| all / stride <= most).unwrap();
    let numbered = |number: usize| {
        let mut used = Use::new("", "", instants[number % instants.len()]);
        variations.iter().fold(number / instants.len(), |rest, (values, set)| {
            set(&mut used, values[rest % values.len()].into());
            rest / values.len()
        });
        used
    };
    (0..all).step_by(stride).map(numbered).collect()
}

fn generated_uses() -> Vec<Use> {
    combinations(
        &[
            (&["play", "print", "other"], |used, action| used.action = action),
            (ASSETS, |used, asset| used.asset = asset),
            (&["", PARTIES[0], PARTIES[1]], |used, party| {
                used.party = Some(party).filter(|party| !party.is_empty())
            }),
            (&["", PLACES[0], PLACES[1]], |used, place| {
                used.context.extend((!place.is_empty()).then(|| ("spatial".into(), vec![place])))
            }),
            (&["", Duty::TRACK], |used, duty| used.fulfilled.extend([duty])),
        ],
        usize::MAX,
    )
}

/// Every kind of use among these, as one way that `first` has for it and all that `second` has.
fn alphabet(uses: &[Use], first: &Licence, second: &Licence) -> BTreeSet<(Instant, Ways, Ways)> {
    let kinds = uses.iter().flat_map(|used| {
        ways(first, used).into_iter().map(|way| (used.at, [way].into(), ways(second, used)))
    });
    // A use that the second licence gives away moves none of its meters, and one with fewer ways is harder.
    let kinds: BTreeSet<(Instant, Ways, Ways)> =
        kinds.filter(|(_, _, in_second)| !in_second.contains(&Vec::new())).collect();
    let has_harder = |kind: &&(Instant, Ways, Ways)| {
        kinds.iter().any(|other| {
            other != *kind && (other.0, &other.1) == (kind.0, &kind.1) && other.2.is_subset(&kind.2)
        })
    };
    kinds.iter().filter(|kind| !has_harder(kind)).cloned().collect()
}

fn lengths(first: &Ways, second: &Ways) -> &'static [Nanos] {
    let mut limits = first.iter().chain(second).flatten().map(|charge| charge.limit);
    let timed = limits.any(|limit| matches!(limit, Limit::TimedCount { .. } | Limit::Budget { .. }));
    if timed { &[0, 30 * SECOND, 61 * SECOND] } else { &[0] }
}

/// Whether some short history is allowed by `first` and not by `second`.
fn differs_by_brute_force(uses: &[Use], first: &Licence, second: &Licence) -> bool {
    let alphabet = alphabet(uses, first, second);
    let mut reached = BTreeMap::from([((States::fresh(), States::fresh()), Instant(0))]);
    for _ in 0..LONGEST_HISTORY {
        for ((in_first, in_second), now) in std::mem::take(&mut reached) {
            let letters = alphabet
                .iter()
                .filter(|(at, ..)| *at >= now)
                .flat_map(|letter| lengths(&letter.1, &letter.2).iter().map(move |&lasts| (letter, lasts)));
            for ((at, first_ways, second_ways), lasts) in letters {
                let in_first = in_first.after(first_ways, *at, lasts);
                if in_first.is_allowed() {
                    let in_second = in_second.after(second_ways, *at, lasts);
                    if !in_second.is_allowed() {
                        return true;
                    }
                    // Of two histories that leave the same states, the one that ends first has every sequel.
                    reached.entry((in_first, in_second)).and_modify(|end| *end = *at.min(end)).or_insert(*at);
                }
            }
        }
    }
    false
}

/// Two licences that are nearly the same, since unrelated ones differ at their first use.
pub(crate) fn neighbours() -> impl Strategy<Value = (Licence, Licence)> {
    (Usage::seeds(), Usage::seeds(), 0..6usize, any::<Index>()).prop_map(|(first, donor, kind, index)| {
        let (mut second, donor) = (first.clone(), donor.rules[0].clone());
        let rule = index.get_mut(&mut second.rules);
        match kind {
            0 => rule.charges = donor.charges,
            1 => rule.guard = donor.guard,
            2 => _ = rule.charges.pop(),
            3 => rule.charges.iter_mut().for_each(|charge| charge.owner += 3),
            4 => {
                let rest =
                    Rule { guard: Guard::all([rule.guard.clone(), !donor.guard.clone()]), ..rule.clone() };
                rule.guard = Guard::all([rule.guard.clone(), donor.guard]);
                second.rules.push(rest);
            }
            _ => second.rules.push(donor),
        }
        (first, second)
    })
}

/// Compares the licences, and holds each direction against all short histories of these uses.
pub(crate) fn cross_checked(uses: &[Use], first: &Licence, second: &Licence) -> Verdict {
    let comparison = compare(first, second);
    for (inclusion, inner, outer) in
        [(&comparison.forward, first, second), (&comparison.backward, second, first)]
    {
        match inclusion {
            Inclusion::Refuted(witness) => {
                let allows = |licence| {
                    witness
                        .uses()
                        .iter()
                        .fold(States::fresh(), |states, used| states.after_use(licence, used))
                        .is_allowed()
                };
                assert!(allows(inner) && !allows(outer), "{witness:?} is no witness");
            }
            other => {
                assert!(!differs_by_brute_force(uses, inner, outer), "a short history differs, yet {other:?}")
            }
        }
    }
    comparison.verdict()
}

#[test]
fn agrees_with_brute_force() {
    let (census, uses) = (Census::default(), generated_uses());
    for_all(400, neighbours(), |(first, second)| census.count(cross_checked(&uses, &first, &second).into()));
    census.assert_common(&["equivalent", "wider", "narrower"], 5.0);
}

/// Assets, and the owner and limit of each count that playing them draws on.
pub(crate) type Counted<'a> = (&'a [&'a str], &'a [(u32, u64)]);

pub(crate) fn counted(rules: &[Counted]) -> Licence {
    let rule = |(assets, counts): &Counted| Rule {
        actions: Names::one("play"),
        assets: assets.iter().copied().map(Name::from).collect(),
        charges: counts.iter().map(|&(owner, count)| Charge { owner, limit: Limit::Count(count) }).collect(),
        ..Rule::default()
    };
    Licence { rules: rules.iter().map(rule).collect(), ..Licence::default() }
}

#[test]
fn counts_add_up() {
    let two_and_three = counted(&[(&["a"], &[(0, 2)]), (&["a"], &[(1, 3)])]);
    let verdict = |count| compare(&two_and_three, &counted(&[(&["a"], &[(0, count)])])).verdict();
    assert_eq!([4, 5, 6].map(verdict), [Verdict::Narrower, Verdict::Equivalent, Verdict::Wider]);

    let two_in_all = counted(&[(&["a"], &[(0, 2)]), (&["b"], &[(0, 2), (1, 1)])]);
    assert_eq!(
        compare(&two_in_all, &counted(&[(&["a", "b"], &[(0, 1)]), (&["a"], &[(1, 1)])])).verdict(),
        Verdict::Equivalent
    );
}

#[test]
fn one_count_is_missed_among_hundreds() {
    let counts: Vec<_> = (0..300).map(|owner| [(owner, 1_000 + u64::from(owner))]).collect();
    let rules: Vec<Counted> = counts.iter().map(|count| (&["a"][..], &count[..])).collect();
    assert_eq!(compare(&counted(&rules), &counted(&rules[1..])).verdict(), Verdict::Narrower);
}

#[test]
fn a_witness_for_a_million_is_one_line() {
    let (million, one_more) =
        (counted(&[(&["a"], &[(0, 1_000_000)])]), counted(&[(&["a"], &[(0, 1_000_001)])]));
    let Inclusion::Refuted(witness) = compare(&million, &one_more).backward else { panic!("no witness") };
    assert_eq!(witness.uses().iter().map(|used| used.times).collect::<Vec<_>>(), [1_000_001]);
    assert_eq!(Usage::satisfies(&witness, &[&million]), Outcome::Refused(0));
}

#[test]
fn a_month_that_starts_later_may_end_earlier() {
    let month = |owner| vec![Charge { owner, limit: Limit::Span("P1M".parse().unwrap()) }];
    let on = |asset, charges| Rule { assets: Names::one(asset), charges, ..Rule::default() };
    let shared = Licence { rules: vec![on("a", month(0)), on("b", month(0))], ..Licence::default() };
    let apart = Licence { rules: vec![on("a", month(0)), on("b", month(1))], ..Licence::default() };
    assert_eq!(compare(&shared, &apart).verdict(), Verdict::Incomparable);
}

#[test]
fn a_month_is_tried_long_after_its_window_opens() {
    let opens = Stamp::parse("2026-01-30T23:00:00Z", &Zone::default()).unwrap().start;
    let [month, thirty_days] = ["P1M", "P30D"].map(|span| {
        let rule = Rule {
            guard: Guard::within(Window { from: Some(opens), until: None }, Span::NONE),
            charges: vec![Charge { owner: 0, limit: Limit::Span(span.parse().unwrap()) }],
            ..Rule::default()
        };
        Licence { rules: vec![rule], ..Licence::default() }
    });
    assert_eq!(compare(&month, &thirty_days).verdict(), Verdict::Incomparable);
}

#[test]
fn a_rule_split_in_two_leaves_the_others_their_twins() {
    let span = Limit::Span("PT1H".parse().unwrap());
    let mut whole = Licence::default();
    for refinement in [Some(9), None] {
        for (owner, limit) in (0..).zip([Limit::Count(1), Limit::Count(1), Limit::Count(1), span]) {
            let refined = refinement.map(|owner| Charge { owner, limit: Limit::Count(1) });
            whole.rules.push(Rule {
                actions: refinement.map_or(Names::one("play"), |_| Names::Any),
                charges: refined.into_iter().chain([Charge { owner, limit }]).collect(),
                ..Rule::default()
            });
        }
    }
    let early = Guard::atom(Atom::Before(Instant(0)), Span::NONE);
    let tracked = Guard::atom(Atom::Fulfilled(Duty::to(Duty::TRACK).into()), Span::NONE);
    let free = |guard| Rule { actions: Names::one("play"), guard, ..Rule::default() };
    let mut split = whole.clone();
    whole.rules.push(free(Guard::any([!early.clone(), tracked.clone()])));
    split.rules.extend([!early, tracked].map(free));
    assert_eq!(compare(&whole, &split).verdict(), Verdict::Equivalent);
}

#[test]
fn few_small_edits_of_oma_licences_are_unknown() {
    let census = Census::default();
    for_all(600, Rights::with_edit(), |(before, after)| {
        let [before, after] = [before, after].map(|rights| Oma::sentence(&rights.to_string()));
        let comparison = compare(&Oma::guide(&before), &Oma::guide(&after));
        census.count(comparison.verdict().into());
        for (inclusion, allowing, refusing) in
            [(comparison.forward, &before, &after), (comparison.backward, &after, &before)]
        {
            if let Inclusion::Refuted(witness) = inclusion {
                let witness = Oma::into_usage().model(&witness);
                assert_eq!(Oma::satisfies(&witness, &[allowing]), Outcome::Allowed);
                assert!(matches!(Oma::satisfies(&witness, &[refusing]), Outcome::Refused(_)));
            }
        }
    });
    census.assert_common(&["equivalent", "wider"], 5.0);
    assert!(census.percent("unknown") < 2.0, "{}% are unknown", census.percent("unknown"));
}

#[test]
fn counts_that_overlap_in_a_ring_are_decided() {
    let ring =
        counted(&[(&["a"], &[(0, 1), (1, 1)]), (&["a"], &[(1, 1), (2, 1)]), (&["a"], &[(2, 1), (0, 1)])]);
    let verdict = |count| compare(&ring, &counted(&[(&["a"], &[(0, count)])])).verdict();
    assert_eq!([1, 2].map(verdict), [Verdict::Equivalent, Verdict::Wider]);
}

/// Holding each rule against every other would take more steps than a proof is allowed.
#[test]
fn thousands_of_windows_are_compared_in_any_order() {
    let hour = |number: u32| Some(Instant(Nanos::from(number) * 3600 * SECOND));
    let rule = |owner| Rule {
        actions: Names::one("play"),
        guard: Guard::within(Window { from: hour(owner), until: hour(owner + 1) }, Span::NONE),
        charges: vec![Charge { owner, limit: Limit::Count(2) }],
        ..Rule::default()
    };
    let in_order = Licence { rules: (0..6_000).map(rule).collect(), ..Licence::default() };
    let mut reversed = in_order.clone();
    reversed.rules.reverse();
    assert_eq!(compare(&in_order, &reversed).verdict(), Verdict::Equivalent);
    reversed.rules[3_000].charges[0].limit = Limit::Count(3);
    assert_eq!(compare(&in_order, &reversed).verdict(), Verdict::Wider);
}

/// A rule for each span.
pub(crate) fn passes(spans: &[Duration]) -> Licence {
    let rule = |(owner, &span)| Rule {
        charges: vec![Charge { owner, limit: Limit::Span(span) }],
        ..Rule::default()
    };
    Licence { rules: (0..).zip(spans).map(rule).collect(), ..Licence::default() }
}

#[test]
fn spans_add_up() {
    let day = Duration::fixed(DAY);
    // The second pass starts a second after the first has ended.
    let verdict =
        |extra| compare(&passes(&[Duration::fixed(2 * DAY + extra)]), &passes(&[day, day])).verdict();
    assert_eq!([0, SECOND, 2 * SECOND].map(verdict), [Verdict::Wider, Verdict::Wider, Verdict::Incomparable]);
}

#[test]
fn a_span_that_is_empty_at_most_starts_is_not_nothing() {
    for (months, days) in [(2, 60), (3, 92), (1200, 36_525)] {
        let rare = passes(&[Duration { months, nanos: -days * DAY }]);
        assert_eq!(compare(&Licence::default(), &rare).verdict(), Verdict::Wider, "{months} months");
    }
}

/// The hour of 2026 at which the first window opens, the period, the length, and how many there are.
pub(crate) type Series<'a> = (Nanos, &'a str, &'a str, Option<u64>);

pub(crate) fn repeating(series: &[Series]) -> Licence {
    let rule = |&(hour, period, length, count): &Series| {
        let periodic = Periodic {
            start: Instant(20_454 * DAY + hour * 3600 * SECOND),
            period: period.parse().unwrap(),
            phase: Duration::default(),
            length: length.parse().unwrap(),
            count,
            clock: Clock::Seconds,
        };
        Rule { guard: Guard::atom(Atom::During(periodic.into()), Span::NONE), ..Rule::default() }
    };
    Licence { rules: series.iter().map(rule).collect(), ..Licence::default() }
}

#[test]
fn endless_repeating_windows_are_compared() {
    let office = [(9, "P1D", "PT8H", None)];
    let each_day: Vec<Series> = (0..7).map(|day| (9 + 24 * day, "P7D", "PT8H", None)).collect();
    let monthly = [(9, "P1M", "PT8H", None)];
    for (first, second, verdict) in [
        (&office[..], &[(9, "P1D", "PT9H", None)][..], Verdict::Wider),
        (&office, &[(10, "P1D", "PT6H", None)], Verdict::Narrower),
        (&office, &[(10, "P1D", "PT8H", None)], Verdict::Incomparable),
        (&office, &[(9, "P1D", "PT4H", None), (13, "P1D", "PT4H", None)], Verdict::Equivalent),
        (&office, &[(9, "P1D", "PT8H", Some(30))], Verdict::Narrower),
        (&office, &[(9, "P1D", "PT8H", Some(5_000))], Verdict::Narrower),
        (&office, &each_day, Verdict::Equivalent),
        (&office, &each_day[..5], Verdict::Narrower),
        (&monthly, &[(9, "P1M", "P2D", None)], Verdict::Wider),
        (&monthly, &[(9, "P1M", "PT8H", Some(12))], Verdict::Narrower),
    ] {
        assert_eq!(compare(&repeating(first), &repeating(second)).verdict(), verdict, "{second:?}");
    }
}

#[test]
fn repeating_windows_agree_with_trying_each_hour() {
    let series = (
        0..30 as Nanos,
        select(&["PT6H", "P1D", "P2D", "P3D"][..]),
        select(&["PT1H", "PT5H", "P1D"][..]),
        select(&[None, None, Some(3)][..]),
    );
    let hours = (-1..24 * 20).map(|hour| Instant(20_454 * DAY + hour * 3600 * SECOND));
    let uses: Vec<Use> = hours.flat_map(|at| [at, at + SECOND]).map(|at| Use::new("play", "a", at)).collect();
    let census = Census::default();
    for_all(150, [vec(series.clone(), 1..3), vec(series, 1..3)], |pair| {
        let [first, second] = pair.map(|series| repeating(&series));
        let covers = |licence: &Licence, used| licence.rules.iter().any(|rule| rule.covers(used));
        let is_included = uses.iter().all(|used| !covers(&first, used) || covers(&second, used));
        match includes(&first, &second) {
            Inclusion::Proved if is_included => census.count("proved"),
            Inclusion::Refuted(_) if !is_included => census.count("refuted"),
            other => panic!("{other:?}"),
        }
    });
    census.assert_common(&["proved", "refuted"], 5.0);
}
