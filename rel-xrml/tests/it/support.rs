//! Licence text in a few words, and questions about it.
#![expect(clippy::unwrap_used, reason = "test support")]

use rel_core::charging::Outcome;
use rel_core::compare::{Verdict, compare};
use rel_core::time::{Stamp, Zone};
use rel_core::usage::{self, Usage};
use rel_core::{
    Diagnostic, History, Institution, Language, Morphism, Notes, ReadOptions, SettingValue, Source, Use,
    WriteOptions,
};
use rel_xrml::{LicenseGroup, Xrml};

pub(crate) const NAMESPACES: &str = r#"xmlns="urn:mpeg:mpeg21:2003:01-REL-R-NS"
    xmlns:sx="urn:mpeg:mpeg21:2003:01-REL-SX-NS" xmlns:mx="urn:mpeg:mpeg21:2003:01-REL-MX-NS"
    xmlns:dsig="http://www.w3.org/2000/09/xmldsig#" xmlns:x="urn:example:extension""#;

pub(crate) fn license(content: &str) -> String {
    format!("<license {NAMESPACES}>{content}</license>")
}

pub(crate) fn key(name: &str) -> String {
    format!("<keyHolder><info><dsig:KeyName>{name}</dsig:KeyName></info></keyHolder>")
}

pub(crate) fn asset(name: &str) -> String {
    format!(r#"<digitalResource><nonSecureIndirect URI="{name}"/></digitalResource>"#)
}

/// A grant to print the asset `x:a`.
pub(crate) fn print(principal: &str, condition: &str) -> String {
    format!("<grant>{principal}<mx:print/>{}{condition}</grant>", asset("x:a"))
}

pub(crate) fn until(day: &str) -> String {
    format!("<validityInterval><notAfter>{day}T23:59:59Z</notAfter></validityInterval>")
}

pub(crate) fn service(name: &str) -> String {
    format!(
        "<serviceReference><sx:uddi><sx:serviceKey><sx:uri>{name}</sx:uri></sx:serviceKey></sx:uddi></serviceReference>"
    )
}

pub(crate) fn try_read(text: &str, settings: &[(&str, &str)]) -> Result<(LicenseGroup, Notes), Diagnostic> {
    let (mut options, mut notes) = (ReadOptions::default(), Notes::default());
    let setting =
        |&(name, value): &(&str, &str)| SettingValue { name: name.into(), value: value.into(), file: None };
    options.settings = settings.iter().map(setting).collect();
    Ok((Xrml::read(&Source::new(text.into())?, &options, &mut notes)?.sentence, notes))
}

/// Reads the text, and checks that writing it and reading that changes nothing.
pub(crate) fn read_with(text: &str, settings: &[(&str, &str)]) -> LicenseGroup {
    let (group, _) = try_read(text, settings).unwrap();
    let rewritten = written(&group);
    assert_eq!(try_read(&rewritten, settings).unwrap().0, group, "{rewritten}");
    group
}

pub(crate) fn read(text: &str) -> LicenseGroup {
    read_with(text, &[])
}

pub(crate) fn error(text: &str) -> String {
    try_read(text, &[]).unwrap_err().message
}

pub(crate) fn written(group: &LicenseGroup) -> String {
    String::from_utf8(Xrml::write(group, &WriteOptions::default(), &mut Notes::default()).unwrap()).unwrap()
}

/// What the morphism into usage gives, and what it notes.
pub(crate) fn meaning(group: &LicenseGroup) -> (usage::Licence, Notes) {
    let mut notes = Notes::default();
    (Xrml::into_usage().sentence(group, &mut notes).unwrap(), notes)
}

pub(crate) fn verdict(first: &LicenseGroup, second: &LicenseGroup) -> Verdict {
    compare(&meaning(first).0, &meaning(second).0).verdict()
}

/// A use written as `ACTION ASSET [by=PARTY] [at=TIME] [for=SECONDS] [done=DUTY] [ATTRIBUTE=VALUE]`.
pub(crate) fn used(words: &str) -> Use {
    let at = |text| Stamp::parse(text, &Zone::default()).unwrap().start;
    let mut words = words.split(' ');
    let mut used = Use::new(words.next().unwrap(), words.next().unwrap(), at("2026-06-01"));
    for word in words {
        match word.split_once('=').unwrap() {
            ("by", party) => used.party = Some(party.into()),
            ("at", time) => used.at = at(time),
            ("for", seconds) => used.lasts = seconds.parse::<i128>().unwrap() * rel_core::time::SECOND,
            ("done", duty) => _ = used.fulfilled.insert(duty.replace('+', " ").into()),
            (attribute, value) => _ = used.context.insert(attribute.into(), vec![value.into()]),
        }
    }
    used
}

/// Whether the licences allow the uses, on which their own satisfaction and that of usage must agree.
pub(crate) fn allows(group: &LicenseGroup, uses: &[&str]) -> bool {
    let history: History = uses.iter().copied().map(used).collect();
    let outcome = Xrml::satisfies(&history, &[group]);
    assert_eq!(Usage::satisfies(&history, &[&meaning(group).0]), outcome);
    outcome == Outcome::Allowed
}
