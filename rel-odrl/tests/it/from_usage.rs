//! Usage licences as ODRL: exact, and in the plainest terms that are.

use std::sync::Arc;

use rel_core::compare::{Verdict, compare};
use rel_core::time::{Clock, DAY, Duration, Instant, Periodic, SECOND};
use rel_core::usage::{Atom, Duty, Guard, Licence, Names, Relation, Rule, Test};
use rel_core::{
    Allow, Charge, Constant, Diagnostic, Language, Limit, MediaType, Morphism, Name, Notes, ReadOptions,
    Span, WriteOptions,
};
use rel_odrl::Odrl;
use serde_json::{Value, json};

use crate::kit::{ASSET, meaning, try_read};

fn granting(action: &str, charges: &[(u32, Limit)]) -> Rule {
    let charges = charges.iter().map(|&(owner, limit)| Charge { owner, limit }).collect();
    Rule { actions: Names::one(action), assets: Names::one(ASSET), charges, ..Rule::default() }
}

fn guarded(atom: Atom) -> Rule {
    Rule { guard: Guard::atom(atom, Span::NONE), ..granting("print", &[]) }
}

fn licence(rules: impl IntoIterator<Item = Rule>) -> Licence {
    Licence { rules: rules.into_iter().collect(), ..Licence::default() }
}

/// The policy as JSON, what it is to the licence once read again, and its extension terms.
fn translate(licence: &Licence, options: &WriteOptions) -> Result<(Value, Verdict, Vec<String>), Diagnostic> {
    let mut notes = Notes::default();
    let policy = Odrl::from_usage(options).sentence(licence, &mut notes)?;
    let text = String::from_utf8(Odrl::write(&policy, options, &mut notes)?).unwrap();
    let again = try_read(&text, &ReadOptions::default())?;
    assert!(Odrl::lint(&again).is_empty() && meaning(&again).void.is_none(), "{text}");
    let json: Value = serde_json::from_str(&text).unwrap();
    assert_eq!(json.get("profile").is_some(), !notes.extensions.is_empty(), "{text}");
    Ok((json, compare(licence, &meaning(&again)).verdict(), notes.extensions.into_iter().collect()))
}

#[track_caller]
fn exactly(licence: &Licence, extensions: &[&str]) -> Value {
    let (json, verdict, used) = translate(licence, &WriteOptions::default()).unwrap();
    assert_eq!(verdict, Verdict::Equivalent, "{json:#}");
    assert_eq!(used, extensions);
    json
}

fn portable(licence: &Licence, allow: Option<Allow>) -> Result<Verdict, Diagnostic> {
    let mut options = WriteOptions::default();
    (options.portable, options.allow) = (true, allow);
    let (_, verdict, extensions) = translate(licence, &options)?;
    assert!(extensions.is_empty());
    Ok(verdict)
}

#[test]
fn play_without_display_takes_the_plainest_exact_form() {
    let once = |owner| [(owner, Limit::Count(1))];
    let play = granting("play", &once(0));
    assert_eq!(exactly(&licence([play.clone()]), &[])["conflict"], "prohibit");
    for display in [granting("display", &once(0)), granting("display", &[])] {
        let json = exactly(&licence([play.clone(), display]), &[]).to_string();
        assert!(!json.contains("prohibit") && !json.contains("refinement"), "{json}");
    }
    let separate = exactly(&licence([play.clone(), granting("display", &once(1))]), &[]);
    assert!(separate.to_string().contains("StillImage"));
    exactly(&licence([play, granting("display", &[(1, Limit::Count(2))])]), &["urn:rel:action:play-timed"]);
}

#[test]
fn a_media_type_is_stated_unless_it_would_take_a_right_away() {
    let mut options = WriteOptions::default();
    options.media_type = Some(MediaType("audio/mpeg".into()));
    for (action, is_stated) in [("play", true), ("display", false)] {
        let (json, verdict, _) = translate(&licence([granting(action, &[])]), &options).unwrap();
        assert_eq!((verdict, json.to_string().contains("audio/mpeg")), (Verdict::Equivalent, is_stated));
        assert_eq!(json.get("prohibition"), None);
    }
}

#[test]
fn no_action_grants_those_that_it_includes_by_accident() {
    exactly(&licence([granting("reproduce", &[]), granting("transfer", &[])]), &[]);
    exactly(&licence([granting("use", &[])]), &["urn:rel:action:use"]);
}

#[test]
fn assets_that_share_a_meter_become_a_collection() {
    let assets = [ASSET, "ContentID1", "odrl:x", "cc:1"].into_iter().map(Name::from).collect();
    let json = exactly(&licence([Rule { assets, ..granting("print", &[(0, Limit::Count(1))]) }]), &[]);
    assert!(json.to_string().contains("AssetCollection") && json.to_string().contains("urn:rel:name:odrl:x"));
}

#[test]
fn a_licence_that_grants_nothing_is_still_a_policy() {
    for rules in [vec![], vec![granting("play", &[(0, Limit::Count(0))])]] {
        assert!(exactly(&licence(rules), &[])["prohibition"][0]["target"].is_string());
    }
}

#[test]
fn text_that_spells_a_number_stays_text() {
    for attribute in ["systemDevice", "purpose", "urn:example:code"] {
        let test = Test {
            attribute: attribute.into(),
            relation: Relation::Equal,
            constant: Constant::Text("1.0".into()),
        };
        exactly(&licence([guarded(Atom::Context(test.into()))]), &[]);
    }
}

#[test]
fn a_payment_keeps_its_terms() {
    for per in ["use", "P1D", "P1M"] {
        let terms =
            [(Duty::AMOUNT, "2.5"), (Duty::CURRENCY, "EUR"), (Duty::PAYEE, "The Press"), (Duty::PER, per)];
        let terms = terms.into_iter().map(|(term, value)| (term.into(), value.into())).collect();
        let json =
            exactly(&licence([guarded(Atom::Fulfilled(Duty { terms, ..Duty::to(Duty::PAY) }.into()))]), &[]);
        assert_eq!(json["permission"][0]["duty"][0]["compensatedParty"], json!("urn:rel:name:The%20Press"));
    }
}

#[test]
fn a_fraction_that_no_rule_shows_still_sets_the_clock() {
    let hour = granting("print", &[(0, Limit::Span(Duration::fixed(3600 * SECOND)))]);
    exactly(&Licence { clock: Clock::Exact, ..licence([hour]) }, &[]);
    exactly(&licence([granting("print", &[(0, Limit::Span(Duration { months: 1, nanos: -SECOND }))])]), &[]);
}

#[test]
fn what_needs_the_profile_is_exact_with_it_and_approximated_without() {
    let [period, length] = [7 * DAY, DAY].map(Duration::fixed);
    let weekly =
        Periodic { start: Instant(0), period, phase: length, length, count: None, clock: Clock::Seconds };
    let cases = [
        vec![granting("print", &[(0, Limit::TimedCount { count: 2, timer: 30 * SECOND })])],
        vec![granting("print", &[(0, Limit::Budget { time: length, quantum: 60 * SECOND })])],
        vec![granting("print", &[(0, Limit::Count(1))]), granting("read", &[(0, Limit::Count(3))])],
        vec![guarded(Atom::During(Arc::new(weekly)))],
    ];
    exactly(&licence([guarded(Atom::During(Arc::new(Periodic { count: Some(3), ..weekly })))]), &[]);
    for rules in cases {
        let licence = licence(rules.into_iter().chain([granting("execute", &[])]));
        let (json, verdict, extensions) = translate(&licence, &WriteOptions::default()).unwrap();
        assert!(verdict == Verdict::Equivalent && !extensions.is_empty(), "{json:#}");
        assert!(portable(&licence, None).unwrap_err().message.contains("cannot express"));
        assert_eq!(portable(&licence, Some(Allow::Narrower)), Ok(Verdict::Narrower), "{json:#}");
        assert_eq!(portable(&licence, Some(Allow::Wider)), Ok(Verdict::Wider), "{json:#}");
    }
}

#[test]
fn an_approximation_that_leaves_nothing_is_refused() {
    let licence = licence([guarded(Atom::Opaque("unknown:x".into()))]);
    assert!(portable(&licence, Some(Allow::Narrower)).unwrap_err().message.contains("nothing is left"));
}
