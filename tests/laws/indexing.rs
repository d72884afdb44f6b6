//! An index changes no answer: with it, each institution offers the same ways to pay for a use as without.

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::{Index, select};
use rel_core::charging::Pool;
use rel_core::usage::{Guard, Licence, Lookup, Names, Rule, Usage};
use rel_core::{Action, Language, Name, Use, index};
use rel_odrl::Odrl;
use rel_oma::Oma;
use rel_xrml::Xrml;
use serde_json::{Value, json};

use crate::generate::{ASSETS, Generated, PARTIES, Plan};
use crate::run::{Census, for_all};

const COLLECTIONS: &[&str] =
    &["urn:example:AssetCollection", "urn:example:PartyCollection", "cid:b", "IMSI:001", " "];

/// Histories, each with what its uses may say of the collections of their asset and of their party.
type Probes = Vec<(Plan, [Option<Vec<&'static str>>; 2])>;

fn probes() -> impl Strategy<Value = Probes> {
    let collections = || prop::option::weighted(0.3, vec(select(COLLECTIONS), 0..3));
    vec((Plan::any(), [collections(), collections()]), 6)
}

fn uses<A: Action>(probes: &Probes, guides: &[Licence]) -> Vec<Use<A>> {
    let mut uses = Vec::new();
    for ((plan, memberships), guide) in probes.iter().zip(guides.iter().cycle()) {
        for mut used in plan.history::<A>(guide).uses().iter().cloned() {
            for (member, collections) in
                [Some(used.asset.clone()), used.party.clone()].into_iter().zip(memberships)
            {
                used.part_of.extend(
                    member.zip(collections.as_ref().map(|it| it.iter().map(|&it| it.into()).collect())),
                );
            }
            uses.push(used);
        }
    }
    uses
}

fn keeps_the_ways<I: Generated>(cases: u32, seeds: impl Strategy<Value = I::Seed>) {
    let census = Census::default();
    for_all(cases, (vec(seeds, 1..4), probes()), |(seeds, probes)| {
        let sentences: Vec<_> = seeds.iter().map(I::sentence).collect();
        let guides: Vec<_> = sentences.iter().map(I::guide).collect();
        let [plain, indexed] = [0, usize::MAX].map(|uses| Pool::<I>::new(&Vec::from_iter(&sentences), uses));
        for used in uses(&probes, &guides) {
            let demand = plain.demand(&used);
            assert_eq!(indexed.demand(&used), demand, "for {used:#?}");
            for position in 0..sentences.len() {
                let covers = demand.ways.iter().any(|way| way.licence() == position);
                census.count(if covers { "covered" } else { "uncovered" });
            }
        }
        let lookup: Lookup<&Rule> = guides[0].rules.iter().collect();
        for used in uses(&probes, &guides) {
            let covering = (0..guides[0].rules.len()).filter(|&rule| guides[0].rules[rule].covers(&used));
            assert_eq!(lookup.covering(&used), Vec::from_iter(covering), "for {used:#?}");
        }
    });
    census.assert_common(&["covered", "uncovered"], 5.0);
}

#[test]
fn oma_offers_the_same_ways() {
    keeps_the_ways::<Oma>(100, Oma::seeds());
}

#[test]
fn odrl_offers_the_same_ways() {
    keeps_the_ways::<Odrl>(200, Odrl::seeds());
}

#[test]
fn xrml_offers_the_same_ways() {
    keeps_the_ways::<Xrml>(100, Xrml::seeds());
}

#[test]
fn usage_offers_the_same_ways() {
    keeps_the_ways::<Usage>(200, Usage::seeds());
}

/// More names than a rule is read for without an index.
fn crowd() -> impl Iterator<Item = String> {
    (0..2 * index::SHORT).map(|number| format!("urn:example:crowd:{number}"))
}

#[test]
fn so_do_oma_permissions_with_many_assets() {
    let licence = |asset| {
        let assets = Vec::from_iter(crowd().map(|name| format!("{name}:{asset}")));
        format!("agreement about {{{}, {asset}}} with count 2 -> play", assets.join(", "))
    };
    keeps_the_ways::<Oma>(20, select(&ASSETS[..2]).prop_map(licence));
}

#[test]
fn so_do_odrl_rules_with_many_targets_and_assignees() {
    fn lengthen(policy: &mut Value) {
        for kind in ["permission", "prohibition"] {
            for rule in policy[kind].as_array_mut().unwrap() {
                for side in ["target", "assignee"] {
                    let Some(entities) = rule.get_mut(side) else { continue };
                    let own = entities.as_array().cloned().unwrap_or_else(|| vec![entities.clone()]);
                    *entities =
                        own.into_iter().chain(crowd().take(index::SHORT).map(|it| json!(it))).collect();
                }
            }
        }
    }
    let crowded = Odrl::seeds().prop_map(|text| {
        let mut document: Value = serde_json::from_str(&text).unwrap();
        lengthen(&mut document["@graph"][0]);
        document.to_string()
    });
    keeps_the_ways::<Odrl>(60, crowded);
}

#[test]
fn so_do_usage_rules_with_long_lists_and_guards() {
    let lengthened =
        (Usage::seeds(), Odrl::seeds(), any::<Index>()).prop_map(|(mut licence, policy, pick)| {
            // Only the guards of policies speak of collections.
            let rules = Odrl::guide(&Odrl::sentence(&policy)).rules;
            let borrowed = rules.get(pick.index(rules.len().max(1))).cloned().unwrap_or_default().guard;
            for rule in &mut licence.rules {
                let guard = Guard::all([rule.guard.clone(), borrowed.clone()]);
                rule.guard = Guard::all(vec![guard.clone(); 1 + 70 / guard.size().max(1)]);
                for names in [&mut rule.assets, &mut rule.parties] {
                    if let Names::Only(names) = names {
                        names.extend(crowd().map(Name::from));
                    }
                }
            }
            licence
        });
    keeps_the_ways::<Usage>(60, lengthened);
}

#[test]
fn every_prohibition_that_may_forbid_a_use_is_found() {
    let census = Census::default();
    for_all(300, (Odrl::seeds(), probes(), select(PARTIES)), |(seed, probes, party)| {
        let policy = Odrl::sentence(&seed);
        let scopes = Odrl::prohibitions(&policy);
        let (count, index) = (scopes.len(), index::Index::from_iter(scopes));
        let unseen = Odrl::unseen(&policy).unwrap();
        for mut used in uses(&probes, &[unseen.prohibited, unseen.permitted]) {
            for party in [used.party.take(), None, Some(party.into())] {
                used.party = party;
                for position in 0..count {
                    let is_found = index.find(&used).contains(&position);
                    assert!(
                        is_found || Odrl::prohibition(&policy, position, &used).is_none(),
                        "for {used:#?}"
                    );
                    census.count(if is_found { "found" } else { "passed over" });
                }
            }
        }
    });
    census.assert_common(&["found", "passed over"], 20.0);
}
