//! Nothing is ignored: whatever is added to a licence, taken from it or changed in it, shows.

mod formats;

use std::cell::RefCell;
use std::collections::{BTreeMap, BTreeSet};

use proptest::prelude::*;
use proptest::sample::Index;
use rel_core::compare::{Inclusion, includes};
use rel_core::usage::{Atom, Licence};
use rel_core::{Language, Morphism, Name, Notes, ReadOptions, Signature, Source, WriteOptions};
use rel_odrl::Odrl;
use rel_oma::Oma;
use rel_xrml::Xrml;

use self::formats::{Abstract, Change, Format, Json, Turtle, Wbxml, Xml};
use crate::generate::{Generated, GeneratedText, read};
use crate::run::{Census, for_all};

/// The changes that are tried on each licence.
const TRIED: usize = 24;

/// All that a user could learn of a file.
#[derive(Debug, PartialEq)]
struct Reading {
    meaning: Licence,
    signature: Signature,
    /// With the names of the restrictions that are not understood, which follow their content.
    report: BTreeSet<String>,
    unseen: ([Licence; 2], Option<Name>, BTreeSet<(&'static str, Name)>),
}

fn reading<L: Language>(bytes: &[u8]) -> Option<Reading> {
    let mut notes = Notes::default();
    let sentence =
        L::read(&Source::new(bytes.into()).ok()?, &ReadOptions::default(), &mut notes).ok()?.sentence;
    let mut meaning = L::into_usage().sentence(&sentence, &mut notes).ok()?;
    // It is a digest of the file, and so would always differ.
    meaning.about.fingerprint = Default::default();
    let unread = notes.unread.iter().map(|unread| &unread.diagnostic);
    let warnings =
        notes.warnings.iter().chain(&notes.missing).chain(unread).map(|warning| warning.message.clone());
    let unseen = L::unseen(&sentence).ok()?;
    let mut report: BTreeSet<_> = warnings.chain(notes.left_behind).collect();
    for rule in meaning.rules.iter().chain(&unseen.prohibited.rules) {
        rule.guard.each_literal(&mut |literal| {
            if let Atom::Opaque(name) = &literal.atom {
                report.insert(name.to_string());
            }
        });
    }
    Some(Reading {
        meaning,
        signature: L::signature(&sentence),
        report,
        unseen: ([unseen.prohibited, unseen.permitted], unseen.strategy, unseen.traits),
    })
}

/// Holds some changes of each generated licence, written in a syntax, against the original.
fn try_changes<L: GeneratedText>(
    syntax: &'static str,
    changes: impl Fn(&[u8]) -> Vec<Change>,
    judge: impl Fn(&Reading, &Change, Option<&Reading>) -> &'static str,
) -> Census {
    let census = Census::default();
    for_all(40, (L::seeds(), any::<[Index; TRIED]>()), |(text, picks)| {
        let mut options = WriteOptions::default();
        options.syntax = Some(syntax);
        let mut sentence = read::<L>(text.as_bytes());
        let mut written = L::write(&sentence, &options, &mut Notes::default());
        if written.is_err() {
            // A poorer syntax gets as much of the licence as it can hold.
            options.allow = Some(rel_core::Allow::Wider);
            let nearest =
                L::into_usage().then(L::from_usage(&options)).sentence(&sentence, &mut Notes::default());
            sentence = nearest.unwrap_or(sentence);
            written = L::write(&sentence, &options, &mut Notes::default());
        }
        let Ok(bytes) = written else { return };
        let (before, changes) = (reading::<L>(&bytes).unwrap(), changes(&bytes));
        for change in picks.iter().map(|pick| pick.get(&changes)) {
            let kind = judge(&before, change, reading::<L>(&change.bytes).as_ref());
            assert_ne!(kind, "lost", "{} in\n{}", change.what, String::from_utf8_lossy(&change.bytes));
            census.count(kind);
        }
    });
    census
}

/// A foreign or misplaced statement, at any place, gives an error, a narrower licence or a report.
fn planting_shows<L: GeneratedText>(syntax: &'static str, format: impl Format) {
    let judge = |before: &Reading, _: &Change, after: Option<&Reading>| {
        let Some(after) = after else { return "error" };
        let is_narrower = || matches!(includes(&after.meaning, &before.meaning), Inclusion::Proved);
        match after.report.difference(&before.report).next() {
            Some(_) => "reported",
            None if after.meaning != before.meaning && is_narrower() => "narrower",
            None => "lost",
        }
    };
    let census = try_changes::<L>(syntax, |bytes| format.plantings(bytes), judge);
    assert!(census.percent("error") < format.most_errors(), "too few plantings are read at all");
}

/// Deleting or altering a statement that is not description changes the meaning or the report, unless it was
/// redundant. Generated licences have dead rules and loose limits, so an edit may not show. It must then be of a key
/// whose edits do show elsewhere, which those of a statement that the reader loses never would.
fn editing_shows<L: GeneratedText>(syntax: &'static str, format: impl Format) {
    let (shown, unshown) = (RefCell::new(BTreeSet::new()), RefCell::new(BTreeMap::new()));
    let judge = |before: &Reading, change: &Change, after: Option<&Reading>| {
        if after == Some(before) {
            unshown.borrow_mut().insert(change.key.clone(), change.what.clone());
            return "redundant";
        }
        shown.borrow_mut().insert(change.key.clone());
        after.map_or("error", |_| "changed")
    };
    let census = try_changes::<L>(syntax, |bytes| format.edits(bytes), judge);
    // A type may be implied by the value or the place, and a constraint's name only matters if it is used twice.
    let is_spare = |key: &str, what: &str| {
        key.to_lowercase().ends_with("type") && what.ends_with("deleted")
            || ["constraint/uid", "refinement/uid", "constraint/rdf:about"].iter().any(|it| key.ends_with(it))
    };
    unshown.borrow_mut().retain(|key, what| !shown.borrow().contains(key) && !is_spare(key, what));
    assert_eq!(unshown.take(), BTreeMap::new(), "no edit of these keys shows");
    census.assert_common(&["changed"], 10.0);
    assert!(census.percent("redundant") < 15.0, "too many statements are excused");
}

macro_rules! syntax {
    ($module:ident: $language:ty, $syntax:literal, $format:expr) => {
        mod $module {
            use super::*;

            #[test]
            fn what_is_planted_shows() {
                planting_shows::<$language>($syntax, $format);
            }

            #[test]
            fn what_is_deleted_or_altered_shows() {
                editing_shows::<$language>($syntax, $format);
            }
        }
    };
}

const OMA: Xml = Xml {
    misplaced: r#"<end xmlns="http://odrl.net/1.1/ODRL-DD">1999-01-01T00:00:00Z</end>"#,
    labels: &["o-ex:id", "id", "o-dd:version"],
};

syntax!(oma_xml: Oma, "xml", OMA);
syntax!(oma_1_0: Oma, "1.0", OMA);
syntax!(oma_wbxml: Oma, "wbxml", Wbxml);
syntax!(oma_abstract: Oma, "abstract", Abstract);
syntax!(odrl_jsonld: Odrl, "jsonld", Json);
syntax!(odrl_turtle: Odrl, "turtle", Turtle);
syntax!(odrl_xml: Odrl, "xml", Xml { misplaced: r#"<leftOperand xmlns="http://www.w3.org/ns/odrl/2/">count</leftOperand>"#, labels: &["id"] });
syntax!(xrml_xml: Xrml, "xml", Xml {
    misplaced: r#"<notAfter xmlns="urn:mpeg:mpeg21:2003:01-REL-R-NS">1999-01-01T00:00:00Z</notAfter>"#,
    labels: &["r:serviceReference", "serviceReference"],
});
