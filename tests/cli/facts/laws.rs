//! The laws under facts, on seeded hierarchies with circles, against an evaluator that is written as plainly as
//! possible.

use std::collections::{BTreeMap, BTreeSet};

use fastrand::Rng;
use rel_translator::{
    Certificate, Decision, History, Licence, Licences, ReadOptions, Request, TranslateOptions, Verdict,
};

use super::PREFIXES;
use crate::kit::{Scratch, root, turtle};

/// The last is in no hierarchy and no policy.
const NAMES: usize = 6;
const LINKS: [&str; 4] = ["odrl:partOf", "a", "rdfs:subClassOf", "skos:broader"];

type Edges = Vec<(usize, usize)>;
/// An operator, and the name that it holds the purpose against.
type Test = (&'static str, usize);

fn iri(name: usize) -> String {
    format!("http://example.org/n{name}")
}

fn edges(dice: &mut Rng, count: usize) -> Edges {
    (0..count).map(|_| (dice.usize(..NAMES - 1), dice.usize(..NAMES - 1))).collect()
}

fn statements(edges: &Edges) -> String {
    edges.iter().map(|(a, b)| format!("ex:n{a} {} ex:n{b} .\n", LINKS[(a + b) % 4])).collect()
}

#[derive(Clone, Debug)]
struct Policy {
    /// Each has tests that must all hold, and a count if it is limited.
    permissions: Vec<(Vec<Test>, Option<u64>)>,
    prohibitions: Vec<Test>,
    stated: Edges,
}

impl Policy {
    fn generated(dice: &mut Rng) -> Self {
        let test = |dice: &mut Rng| {
            (dice.choice(["isA", "isA", "isPartOf", "eq", "neq"]).unwrap(), dice.usize(..NAMES - 1))
        };
        let permission = |dice: &mut Rng| {
            ((0..dice.usize(..3)).map(|_| test(dice)).collect(), (dice.u8(..5) == 0).then(|| dice.u64(1..3)))
        };
        let stated = dice.usize(..5).saturating_sub(2);
        Self {
            permissions: (0..dice.usize(1..3)).map(|_| permission(dice)).collect(),
            prohibitions: (0..dice.usize(..2)).map(|_| test(dice)).collect(),
            stated: edges(dice, stated),
        }
    }

    fn text(&self) -> String {
        let test =
            |(operator, name): &(&str, usize)| format!("; {}", super::test(operator, &format!("ex:n{name}")));
        let rule = |link, conditions: String| {
            format!("; odrl:{link} [ odrl:action odrl:print ; odrl:target <cid:a> {conditions} ]")
        };
        let limit = |count| {
            format!(
                "; odrl:constraint [ odrl:leftOperand odrl:count ; odrl:operator odrl:lteq ; odrl:rightOperand {count} ]"
            )
        };
        let permissions = self.permissions.iter().map(|(tests, count)| {
            rule("permission", tests.iter().map(test).chain(count.map(limit)).collect())
        });
        let rules: String =
            permissions.chain(self.prohibitions.iter().map(|it| rule("prohibition", test(it)))).collect();
        [PREFIXES, &turtle(&format!("odrl:conflict odrl:prohibit {rules}")), &statements(&self.stated)]
            .concat()
    }

    /// How often it allows a purpose of which the use states these links.
    fn allowance(&self, given: &Edges, purpose: usize, listed: &BTreeMap<usize, Vec<usize>>) -> u64 {
        let mut above = BTreeSet::from([purpose]);
        let of_use = listed.iter().flat_map(|(member, wholes)| wholes.iter().map(|whole| (*member, *whole)));
        let all: Edges = given.iter().chain(&self.stated).copied().chain(of_use).collect();
        for _ in 0..NAMES {
            above.extend(Vec::from_iter(all.iter().filter(|(a, _)| above.contains(a)).map(|(_, b)| *b)));
        }
        let is_complete =
            listed.contains_key(&purpose) || given.iter().any(|&(a, b)| a == purpose || b == purpose);
        let truth = |&(operator, name): &(&str, usize)| match operator {
            "eq" => Some(purpose == name),
            "neq" => Some(purpose != name),
            _ => (is_complete || above.contains(&name)).then(|| above.contains(&name)),
        };
        let is_free = self.prohibitions.iter().all(|test| truth(test) == Some(false));
        let holding =
            self.permissions.iter().filter(|(tests, _)| tests.iter().all(|it| truth(it) == Some(true)));
        holding.filter(|_| is_free).map(|(_, count)| count.unwrap_or(100)).sum::<u64>().min(100)
    }
}

struct Theory {
    given: Edges,
    options: ReadOptions,
}

impl Theory {
    fn generated(dice: &mut Rng) -> Self {
        let count = dice.usize(1..6);
        let given = edges(dice, count);
        let text = [PREFIXES, &statements(&given)].concat();
        Self { options: ReadOptions::default().setting_with_file("facts", "", text).unwrap(), given }
    }

    fn read(&self, policy: &Policy) -> Licence {
        Licence::parse("policy", &policy.text(), &self.options).unwrap()
    }
}

fn request(purpose: usize, listed: &BTreeMap<usize, Vec<usize>>) -> Request {
    let plain = Request::new("print", "cid:a").context("purpose", &iri(purpose));
    listed.iter().fold(plain, |request, (member, wholes)| {
        request.part_of(
            &iri(*member),
            Vec::from_iter(wholes.iter().map(|it| iri(*it))).iter().map(String::as_str),
        )
    })
}

/// Every purpose: alone, and said to be in no collection or in any one.
fn every_use() -> impl Iterator<Item = (usize, BTreeMap<usize, Vec<usize>>)> {
    (0..NAMES).flat_map(|purpose| {
        let lists = (0..NAMES)
            .map(move |whole| [(purpose, Vec::from_iter((whole < NAMES - 1).then_some(whole)))].into());
        lists.chain([BTreeMap::new()]).map(move |listed| (purpose, listed))
    })
}

fn allows(licence: &Licence, history: &History) -> bool {
    Licences::from(licence.clone()).check(history).decision == Decision::Permit
}

#[test]
fn decisions_follow_every_mixture_of_links() {
    let (mut dice, mut permits) = (Rng::with_seed(14), 0);
    for _ in 0..300 {
        let (theory, policy) = (Theory::generated(&mut dice), Policy::generated(&mut dice));
        let licences = Licences::from(theory.read(&policy));
        let compiled = licences.compile();
        for _ in 0..10 {
            let (purpose, count, mut listed) =
                (dice.usize(..NAMES), dice.usize(..3), BTreeMap::<_, Vec<_>>::new());
            edges(&mut dice, count).into_iter().for_each(|(a, b)| listed.entry(a).or_default().push(b));
            let asked = request(purpose, &listed);
            let meant = if policy.allowance(&theory.given, purpose, &listed) > 0 {
                Decision::Permit
            } else {
                Decision::Deny
            };
            let found = [licences.eval(&asked, &History::default()).decision, compiled.decide(&asked)];
            assert_eq!(found, [meant; 2], "{asked} under {:?} in {}", theory.given, policy.text());
            permits += usize::from(meant == Decision::Permit);
        }
    }
    assert!((600..2400).contains(&permits), "{permits}");
}

/// Pairs of policies, often one small change apart, with the theory that both are read in.
fn pairs(count: usize) -> impl Iterator<Item = (Theory, [Policy; 2])> {
    let mut dice = Rng::with_seed(41);
    (0..count).map(move |_| {
        let (first, other) = (Policy::generated(&mut dice), Policy::generated(&mut dice));
        let second = match dice.u8(..4) {
            0 => other,
            1 => Policy { prohibitions: other.prohibitions, ..first.clone() },
            2 => Policy { stated: other.stated, ..first.clone() },
            _ => Policy {
                permissions: [&first.permissions[..], &other.permissions[..1]].concat(),
                ..first.clone()
            },
        };
        (Theory::generated(&mut dice), [first, second])
    })
}

#[test]
fn comparison_agrees_with_brute_force_and_its_certificate_holds() {
    let mut verdicts = BTreeMap::<Verdict, usize>::new();
    for (theory, policies) in pairs(400) {
        let [first, second] = policies.each_ref().map(|policy| theory.read(policy));
        let (found, case) = (first.compare(&second), format!("{policies:#?} under {:?}", theory.given));
        *verdicts.entry(found.verdict).or_default() += 1;
        for (witness, [inner, outer], [allowing, refusing]) in [
            (&found.only_first, [&policies[0], &policies[1]], [&first, &second]),
            (&found.only_second, [&policies[1], &policies[0]], [&second, &first]),
        ] {
            let exceeds = every_use().any(|(purpose, listed)| {
                inner.allowance(&theory.given, purpose, &listed)
                    > outer.allowance(&theory.given, purpose, &listed)
            });
            assert!(witness.is_some() || !exceeds, "{} misses a difference in {case}", found.verdict);
            assert!(
                witness.iter().all(|it| allows(allowing, it) && !allows(refusing, it)),
                "{witness:?} in {case}"
            );
        }
        let kept = Certificate::read("proof", serde_json::to_vec(&first.certify(&second)).unwrap()).unwrap();
        assert_eq!(kept.recheck(first.bytes(), second.bytes(), &[]).unwrap(), found.verdict, "{case}");
    }
    assert_eq!(verdicts.get(&Verdict::Unknown), None);
    assert!(verdicts.len() == 4 && verdicts.values().all(|&count| count >= 20), "{verdicts:?}");
}

#[test]
fn a_translation_decides_as_its_source_does() {
    let mut translated = 0;
    for (theory, [policy, _]) in pairs(100) {
        for language in ["odrl", "xrml"] {
            let Ok(result) = theory.read(&policy).translate(&TranslateOptions::to(language.parse().unwrap()))
            else {
                continue;
            };
            let compiled =
                Licences::from(Licence::read("result", result.bytes(), &theory.options).unwrap()).compile();
            for (purpose, listed) in every_use() {
                let is_meant = policy.allowance(&theory.given, purpose, &listed) > 0;
                assert_eq!(
                    compiled.decide(&request(purpose, &listed)) == Decision::Permit,
                    is_meant,
                    "{policy:?}"
                );
            }
            translated += 1;
        }
    }
    assert!(translated > 150, "{translated}");
}

#[test]
#[ignore = "needs Coq"]
fn the_verified_checker_certifies_proofs_under_facts() {
    let scratch = Scratch::new();
    let files = pairs(100).enumerate().map(|(number, (theory, policies))| {
        let [first, second] = policies.each_ref().map(|policy| theory.read(policy));
        scratch.file(&format!("{number}.json"), serde_json::to_vec(&first.certify(&second)).unwrap())
    });
    let run = std::process::Command::new(root().join("spec/coq/certify")).args(files).output().unwrap();
    let lines = String::from_utf8(run.stdout).unwrap();
    assert_eq!(lines.lines().filter(|line| line.ends_with(": certified")).count(), 100, "{lines}");
}
