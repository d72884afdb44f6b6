//! The morphism out of usage.

use rel_core::time::Clock;
use rel_core::usage::{Atom, Guard, Licence, Names, Rule};
use rel_core::{
    Allow, Charge, Diagnostic, Institution, Language, Limit, MediaType, Morphism, Notes, Span, WriteOptions,
};
use rel_xrml::{LicenseGroup, Xrml};

use crate::support::*;

fn rule(action: &str, owner: u32, limit: Limit) -> Rule {
    Rule {
        actions: Names::one(action),
        assets: Names::one("x:a"),
        charges: vec![Charge { owner, limit }],
        ..Rule::default()
    }
}

fn express(
    rules: Vec<Rule>,
    choose: impl FnOnce(&mut WriteOptions),
) -> Result<(LicenseGroup, Notes), Diagnostic> {
    let (mut options, mut notes) = (WriteOptions::default(), Notes::default());
    choose(&mut options);
    let group = Xrml::from_usage(&options).sentence(&Licence { rules, ..Licence::default() }, &mut notes)?;
    assert_eq!(read(&written(&group)), group);
    Ok((group, notes))
}

fn renderings(group: &LicenseGroup) -> [bool; 2] {
    ["play x:a", "display x:a"].map(|used| allows(group, &[used]))
}

#[test]
fn play_alone_is_a_stated_guess_unless_that_is_turned_off() {
    let rules = || vec![rule("play", 0, Limit::Count(2))];
    let (guessed, notes) = express(rules(), |_| {}).unwrap();
    assert!(
        written(&guessed).contains("<mx:play/>") && notes.caveats.len() == 1 && notes.extensions.is_empty()
    );
    let (exact, notes) =
        express(rules(), |options| options.media_type = Some(MediaType("*/*".into()))).unwrap();
    assert!(notes.caveats.is_empty() && notes.extensions.contains("urn:rel:action:play-timed"));
    assert_eq!([renderings(&guessed), renderings(&exact)], [[true, false]; 2]);
}

#[test]
fn play_and_display_are_one_right_only_on_the_same_terms() {
    let extensions = |owner| {
        let rules = vec![rule("play", 0, Limit::Count(1)), rule("display", owner, Limit::Count(1))];
        let (group, notes) = express(rules, |_| {}).unwrap();
        assert_eq!(allows(&group, &["play x:a", "display x:a"]), owner != 0);
        notes.extensions.len()
    };
    assert_eq!([0, 1].map(extensions), [0, 2]);
}

#[test]
fn a_kind_never_takes_a_right_away() {
    let audio = |options: &mut WriteOptions| options.media_type = Some(MediaType("audio/mpeg".into()));
    let (group, notes) = express(vec![rule("display", 0, Limit::Count(1))], audio).unwrap();
    assert_eq!(renderings(&group), [false, true]);
    assert_eq!(notes.warnings.len(), 1);
}

#[test]
fn a_portable_timed_count_is_refused_or_approximated() {
    let portable = |allow| {
        let limit = Limit::TimedCount { count: 1, timer: 10 * rel_core::time::SECOND };
        let (group, notes) =
            express(vec![rule("print", 0, limit)], |it| (it.portable, it.allow) = (true, allow)).ok()?;
        assert!(notes.extensions.is_empty());
        Some(["print x:a for=1", "print x:a for=10"].map(|used| allows(&group, &[used; 2])))
    };
    assert_eq!(
        [None, Some(Allow::Narrower), Some(Allow::Wider)].map(portable),
        [None, Some([false; 2]), Some([true; 2])]
    );
}

#[test]
fn everyone_but_one_party_is_refused() {
    let guard = !Guard::atom(Atom::Party("x:p".into()), Span::NONE);
    let refusal = express(vec![Rule { guard, ..rule("print", 0, Limit::Count(1)) }], |_| {}).unwrap_err();
    assert!(refusal.message.starts_with("MPEG-21 REL cannot express"), "{refusal}");
}

#[test]
fn the_exact_clock_outlives_the_last_fraction() {
    let outcome = |limit| {
        let licence =
            Licence { rules: vec![rule("print", 0, limit)], clock: Clock::Exact, ..Licence::default() };
        let group =
            Xrml::from_usage(&WriteOptions::default()).sentence(&licence, &mut Notes::default()).unwrap();
        assert_eq!(read(&written(&group)), group);
        (Xrml::clock(&group), written(&group).matches("<r:grant>").count())
    };
    let span = |text: &str| Limit::Span(text.parse().unwrap());
    assert_eq!(
        [span("PT1H"), span("PT0.5S"), Limit::Count(1)].map(outcome),
        [(Clock::Exact, 2), (Clock::Exact, 1), (Clock::Seconds, 1)]
    );
}

#[test]
fn a_plain_identifier_is_written_as_it_is() {
    let mut licence = Licence { rules: vec![rule("print", 0, Limit::Count(1))], ..Licence::default() };
    licence.about.id = Some("RO-17".into());
    let group = Xrml::from_usage(&WriteOptions::default()).sentence(&licence, &mut Notes::default()).unwrap();
    assert!(written(&group).contains(r#"licenseId="RO-17""#) && !written(&group).contains("urn:rel:"));
}
