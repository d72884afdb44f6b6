//! The differences that `compare` lists are real, and there is one wherever a licence allows something more.

use proptest::prelude::*;
use rel_odrl::Odrl;
use rel_oma::Oma;
use rel_translator::{Change, Decision, History, Licence, Licences, Verdict};
use rel_xrml::Xrml;

use crate::edits::everyday_edits;
use crate::generate::GeneratedText;
use crate::run::{Census, for_all};

pub(crate) fn decision(licence: &Licence, history: &History) -> Decision {
    Licences::from(licence.clone()).check(history).decision
}

fn differences_are_sound_and_complete(cases: u32, texts: impl Strategy<Value = [String; 2]>) {
    let census = Census::default();
    for_all(cases, texts, |texts| {
        let [first, second] = texts.each_ref().map(|text| text.parse::<Licence>().unwrap());
        let comparison = first.compare(&second);
        let differences = comparison.differences.as_ref().unwrap();
        for (change, more, allowing, refusing, opposite) in [
            (Change::Gained, &comparison.only_second, &second, &first, Verdict::Narrower),
            (Change::Lost, &comparison.only_first, &first, &second, Verdict::Wider),
        ] {
            let listed = Vec::from_iter(differences.iter().filter(|it| it.change == change));
            assert_eq!(!listed.is_empty(), more.is_some(), "{differences:#?}");
            assert!(listed.is_empty() || comparison.meets(opposite) == Some(false));
            for difference in &listed {
                let witness = difference.witness.as_ref().unwrap();
                assert_eq!(decision(allowing, witness), Decision::Permit, "{difference:?}");
                assert_eq!(decision(refusing, witness), Decision::Deny, "{difference:?}");
            }
            census.count(["none", "one", "several"][listed.len().min(2)]);
        }
        assert!(differences.iter().all(|it| it.witness.is_none() == (it.change == Change::Other)));
        assert!(
            !differences.is_empty() || matches!(comparison.verdict, Verdict::Equivalent | Verdict::Unknown)
        );
        assert_eq!(first.compare(&first).differences, Some(Vec::new()));
    });
    census.assert_common(&["none", "one", "several"], 1.0);
}

pub(crate) fn pairs<A: GeneratedText, B: GeneratedText>() -> impl Strategy<Value = [String; 2]> {
    (A::texts(), B::texts()).prop_map(<[String; 2]>::from)
}

#[test]
fn after_an_everyday_edit() {
    differences_are_sound_and_complete(200, everyday_edits());
}

#[test]
fn within_each_language() {
    differences_are_sound_and_complete(
        150,
        prop_oneof![pairs::<Oma, Oma>(), pairs::<Odrl, Odrl>(), pairs::<Xrml, Xrml>()],
    );
}

#[test]
fn across_languages() {
    differences_are_sound_and_complete(
        150,
        prop_oneof![pairs::<Oma, Odrl>(), pairs::<Odrl, Xrml>(), pairs::<Xrml, Oma>()],
    );
}
