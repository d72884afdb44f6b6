//! Translations are certified, and mistranslations are not.

use rel_core::compare::{Verdict, compare};
use rel_core::usage::Licence;
use rel_core::{Allow, Confidence, Language, Morphism, Notes, ReadOptions, Source};
use rel_odrl::Odrl;
use rel_oma::Oma;
use rel_xrml::Xrml;
use serde_json::{Value, json};

use super::{census_of, certify, files, outcome, sample};
use crate::certificates::certificate;
use crate::generate::{Generated, GeneratedText, meaning};
use crate::laws::translate;

/// The licence with its translation into each language that has one, exact or else to either side.
fn translations<L: Language>(sentence: &L::Sentence) -> Vec<(Licence, Licence)> {
    fn into<A: Language, B: Language>(sentence: &A::Sentence) -> Vec<Licence> {
        let attempt = |allow| translate::<A, B>(sentence, allow).ok().map(|it| meaning::<B>(&it));
        let sides =
            || [Allow::Narrower, Allow::Wider].into_iter().filter_map(|side| attempt(Some(side))).collect();
        attempt(None).map_or_else(sides, |exact| vec![exact])
    }
    let source =
        L::into_usage().sentence(sentence, &mut Notes::default()).ok().filter(|it| it.void.is_none());
    let Some(source) = source else { return Vec::new() };
    let targets = [into::<L, Oma>(sentence), into::<L, Odrl>(sentence), into::<L, Xrml>(sentence)];
    targets.into_iter().flatten().map(|target| (source.clone(), target)).collect()
}

fn of_folder(folder: &str) -> Vec<(Licence, Licence)> {
    fn read_as<L: Language>(source: &Source) -> Vec<(Licence, Licence)> {
        let parsed = (L::detect(source) >= Confidence::Likely)
            .then(|| L::read(source, &ReadOptions::default(), &mut Notes::default()));
        parsed.and_then(Result::ok).map_or(Vec::new(), |parsed| translations::<L>(&parsed.sentence))
    }
    let sources = files(folder).filter_map(|path| Source::new(std::fs::read(path).unwrap()).ok());
    sources
        .flat_map(|it| [read_as::<Oma>(&it), read_as::<Odrl>(&it), read_as::<Xrml>(&it)].concat())
        .collect()
}

fn generated<L: GeneratedText>() -> Vec<(Licence, Licence)> {
    sample(150, L::texts()).iter().flat_map(|text| translations::<L>(&L::sentence(text))).collect()
}

fn certificates(pairs: &[(Licence, Licence)]) -> Vec<Value> {
    pairs.iter().map(|(first, second)| certificate(first, second)).collect()
}

#[track_caller]
fn assert_certified(pairs: &[(Licence, Licence)], least: usize) {
    assert!(pairs.len() >= least, "only {} translations", pairs.len());
    census_of(&certificates(pairs)).assert_common(&["certified"], 95.0);
}

#[test]
#[ignore = "needs Coq"]
fn translations_of_the_examples_are_certified() {
    assert_certified(&of_folder("examples"), 40);
}

#[test]
#[ignore = "needs Coq, and the corpus in ../shared"]
fn translations_of_the_corpus_are_certified() {
    assert_certified(&of_folder("../shared/corpus"), 500);
}

#[test]
#[ignore = "needs Coq"]
fn translations_of_generated_licences_are_certified() {
    assert_certified(&[generated::<Oma>(), generated::<Odrl>(), generated::<Xrml>()].concat(), 1_000);
}

#[test]
#[ignore = "needs Coq"]
fn a_licence_that_is_swapped_for_a_different_one_is_rejected() {
    let mut pairs = [of_folder("examples"), generated::<Oma>()].concat();
    pairs.retain(|(first, second)| compare(first, second).verdict() == Verdict::Equivalent);
    let (stored, mut forged) = (certificates(&pairs), Vec::new());
    for (own, other) in (0..pairs.len()).flat_map(|own| [3, 7].map(|step| (own, (own + step) % pairs.len())))
    {
        if compare(&pairs[own].0, &pairs[other].0).verdict() != Verdict::Equivalent {
            forged.extend(["first", "second"].map(|field| {
                let mut swapped = stored[own].clone();
                swapped[field] = stored[other][field].clone();
                swapped
            }));
        }
    }
    assert!(forged.len() > 1_000);
    for (line, forged) in certify(&forged).iter().zip(&forged) {
        assert_eq!(outcome(line), "rejected", "{forged}");
    }
}

/// An OMA rights object about `cid:a` and `cid:b`, with one action.
fn oma(action: &str, limits: &str) -> Licence {
    let asset =
        |id| format!("<o-ex:asset><o-ex:context><o-dd:uid>{id}</o-dd:uid></o-ex:context></o-ex:asset>");
    Oma::guide(&Oma::sentence(&format!(
        r#"<o-ex:rights xmlns:o-ex="http://odrl.net/1.1/ODRL-EX" xmlns:o-dd="http://odrl.net/1.1/ODRL-DD">
        <o-ex:context><o-dd:version>2.0</o-dd:version><o-dd:uid>urn:example:rights</o-dd:uid></o-ex:context>
        <o-ex:agreement>{}{}<o-ex:permission><o-dd:{action}><o-ex:constraint>{limits}</o-ex:constraint></o-dd:{action}>
        </o-ex:permission></o-ex:agreement></o-ex:rights>"#,
        asset("cid:a"),
        asset("cid:b"),
    )))
}

fn odrl(mut policy: Value) -> Licence {
    policy["@context"] = "http://www.w3.org/ns/odrl.jsonld".into();
    (policy["@type"], policy["uid"]) = ("Set".into(), "urn:example:policy".into());
    Odrl::guide(&Odrl::sentence(&policy.to_string()))
}

/// Those of `tests/cli/mistranslations.rs`: a source, its right translation and a wrong one.
fn mistranslations() -> [(Licence, Value, Value); 7] {
    let limit = |left: &str, operator: &str, right: Value| json!({"leftOperand": left, "operator": operator, "rightOperand": right});
    let count = |count: u32| limit("count", "lteq", count.into());
    let time = |meter, length: &str| limit(meter, "lteq", length.into());
    let rule = |action: &str, constraint| json!({"action": action, "target": ["cid:a", "cid:b"], "constraint": constraint});
    let print = |constraint| json!({"permission": rule("print", constraint)});
    let printing =
        |element: &str, text: &str| oma("print", &format!("<o-dd:{element}>{text}</o-dd:{element}>"));
    let each =
        ["cid:a", "cid:b"].map(|asset| json!({"action": "print", "target": asset, "constraint": count(1)}));
    let (play, display) = (rule("play", json!([])), rule("display", json!([])));
    let end = "2026-06-30T12:00:00Z";
    [
        (printing("count", "1"), print(count(1)), json!({"permission": each})),
        (printing("count", "3"), print(count(3)), print(limit("count", "lt", 3.into()))),
        (
            oma("play", ""),
            json!({"conflict": "prohibit", "permission": play, "prohibition": display}),
            json!({"permission": play}),
        ),
        (
            printing("accumulated", "PT1H"),
            print(time("meteredTime", "PT60M")),
            print(time("meteredTime", "P60M")),
        ),
        (printing("interval", "P2D"), print(time("elapsedTime", "P2D")), print(time("meteredTime", "P2D"))),
        (
            oma(
                "print",
                &format!(
                    "<o-dd:count>2</o-dd:count><o-dd:datetime><o-dd:end>{end}</o-dd:end></o-dd:datetime>"
                ),
            ),
            print(json!([count(2), time("dateTime", end)])),
            print(count(2)),
        ),
        (printing("count", "1000000"), print(count(1_000_000)), print(count(1_000_001))),
    ]
}

#[test]
#[ignore = "needs Coq"]
fn the_claim_that_a_mistranslation_is_equivalent_is_rejected() {
    for (source, right, wrong) in mistranslations() {
        let [right, honest] = [right, wrong].map(|policy| certificate(&source, &odrl(policy)));
        let mut forged = right.clone();
        forged["second"] = honest["second"].clone();
        let lines = certify(&[right, forged, honest]);
        assert_eq!(lines[0], "equivalent: certified");
        assert_eq!(outcome(&lines[1]), "rejected");
        assert!(outcome(&lines[2]) == "certified" && lines[2] != lines[0], "{lines:?}");
    }
}
