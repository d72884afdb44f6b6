//! Nothing in a rights object is ignored: it describes, restricts, or is reported as unread.

use rel_core::compare::Verdict;
use rel_core::{Institution, Language, Notes, ReadOptions, SettingValue};
use rel_oma::{Oma, Rights};

use crate::support::*;

const LICENCE: &str = "<o-ex:rights xmlns:o-ex='http://odrl.net/1.1/ODRL-EX' xmlns:o-dd='http://odrl.net/1.1/ODRL-DD' \
    xmlns:x='urn:example:x' xmlns:dc='http://purl.org/dc/terms/'>\
    <o-ex:context><o-dd:version>2.1</o-dd:version><o-dd:uid>urn:example:1</o-dd:uid></o-ex:context><o-ex:agreement>\
    <o-ex:asset o-ex:id='a'><o-ex:context><o-dd:uid>cid:a</o-dd:uid></o-ex:context>\
    <o-ex:inherit><o-ex:context><o-dd:uid>club</o-dd:uid></o-ex:context></o-ex:inherit></o-ex:asset>\
    <o-ex:permission><o-ex:asset o-ex:idref='a'></o-ex:asset><o-ex:constraint>\
    <o-dd:individual><o-ex:context><o-dd:uid>u</o-dd:uid></o-ex:context></o-dd:individual></o-ex:constraint>\
    <o-dd:play><o-ex:constraint><o-dd:count>2</o-dd:count>\
    <o-dd:datetime><o-dd:end>2027-01-01T00:00:00Z</o-dd:end></o-dd:datetime></o-ex:constraint>\
    <o-ex:requirement><o-dd:tracked></o-dd:tracked></o-ex:requirement></o-dd:play>\
    </o-ex:permission></o-ex:agreement></o-ex:rights>";
const PARTY: &str = "<o-ex:party><o-ex:context><o-dd:uid>alice</o-dd:uid></o-ex:context></o-ex:party>";

fn plays(rights: &Rights) -> bool {
    allows(&[rights], "play cid:a by=u did=acceptTracking")
}

fn read_with(text: impl AsRef<[u8]>, settings: &[(&str, &str)]) -> (Rights, Notes) {
    let (mut options, mut notes) = (ReadOptions::default(), Notes::default());
    let setting =
        |&(name, value): &(&str, &str)| SettingValue { name: name.into(), value: value.into(), file: None };
    options.settings = settings.iter().map(setting).collect();
    (Oma::read(&source(text), &options, &mut notes).unwrap().sentence, notes)
}

/// The licence with an element or an attribute added to each of its elements in turn.
fn planted(statement: &str) -> Vec<String> {
    let starts = LICENCE.match_indices('<').filter(|(at, _)| !LICENCE[at + 1..].starts_with('/'));
    let plant = |(at, _)| {
        let end = at + LICENCE[at..].find('>').unwrap() + usize::from(statement.starts_with('<'));
        [&LICENCE[..end], statement, &LICENCE[end..]].concat()
    };
    starts.map(plant).collect()
}

fn before(marker: &str, statement: &str) -> String {
    LICENCE.replacen(marker, &format!("{statement}{marker}"), 1)
}

#[test]
fn a_foreign_statement_anywhere_restricts_or_is_reported() {
    assert!(plays(&read(LICENCE)) && warnings(LICENCE).is_empty());
    for text in [planted("<x:zone>EU</x:zone>"), planted(" x:zone='EU'")].concat() {
        let (rights, notes) = read_with(&text, &[]);
        let is_on_the_way = text.find("x:zone") > text.find("<o-ex:permission");
        let is_listed = translated(&rights).left_behind.iter().any(|part| part.contains("`zone`"));
        assert_eq!(plays(&rights), is_listed, "{text}");
        assert_eq!(plays(&rights), notes.warnings.is_empty(), "{text}");
        assert!(!(is_on_the_way && plays(&rights)), "{text}");
        assert_eq!(plays(&read_with(&text, &[("strict", "")]).0), is_listed && notes.unread.is_empty());
        let (described, notes) = read_with(&text, &[("strict", ""), ("describes", "urn:example:x")]);
        assert!(plays(&described) && notes.unread.is_empty(), "{text}");
    }
}

#[test]
fn a_term_of_a_rights_language_anywhere_restricts() {
    let wrapped = "<dc:title><o-dd:count>0</o-dd:count></dc:title>";
    for statement in [PARTY, wrapped, "<x:count>0</x:count>", "<o-dd:spatial/>", " o-dd:count='0'"] {
        planted(statement).iter().for_each(|text| assert!(!plays(&read(text)), "{text}"));
    }
    let in_key = play_under("1.0", "").replace("</ds:KeyInfo>", "<o-ex:condition/></ds:KeyInfo>");
    assert!(!plays(&read(in_key)));
}

#[test]
fn description_anywhere_changes_nothing() {
    let context = "<o-ex:context><o-dd:remark>Gift</o-dd:remark></o-ex:context>";
    for statement in ["<dc:title>Gift</dc:title>", "<comment>Gift</comment>", " dc:creator='Shop'", context] {
        // A second `context` in a reference hides the first.
        for text in planted(statement).into_iter().filter(|it| !it.contains(&format!("inherit>{context}"))) {
            let (rights, notes) = read_with(&text, &[("strict", "")]);
            assert_eq!(verdict(&rights, &read(LICENCE)), Verdict::Equivalent, "{text}");
            assert_eq!(Oma::kinship(&rights).offers, ["club"], "{text}");
            assert!(notes.warnings.is_empty() && notes.unread.is_empty(), "{text}");
        }
    }
}

#[test]
fn what_a_device_skips_is_unread() {
    let holder = PARTY.replace("</o-ex:party>", "<o-ex:rightsholder/></o-ex:party>");
    for (marker, statement, term) in [
        ("</o-ex:permission>", "<o-dd:lend><o-ex:constraint/></o-dd:lend>", "o-dd:lend"),
        ("</o-ex:permission>", "<o-dd:export/>", "o-dd:export"),
        ("</o-ex:agreement>", &holder, "o-ex:party"),
        ("</o-ex:agreement>", "until May", "text in o-ex:agreement"),
        ("</o-ex:context>", "<o-dd:version>1.0</o-dd:version>", "o-dd:version"),
        ("</o-ex:context>", "<o-dd:uid>urn:example:2</o-dd:uid>", "o-dd:uid"),
        ("</o-ex:context>", "<o-dd:event>launch</o-dd:event>", "o-dd:event"),
        ("</o-ex:context><o-ex:inherit>", "<o-dd:uid>cid:b</o-dd:uid>", "o-dd:uid"),
        ("</o-ex:context><o-ex:inherit>", "<x:uid>cid:b</x:uid>", "x:uid"),
    ] {
        let text = before(marker, statement);
        let (rights, notes) = read_with(&text, &[]);
        let [unread] = notes.unread.as_slice() else { unreachable!("{statement}: {:?}", notes.unread) };
        assert!(unread.term == term && notes.warnings.is_empty() && plays(&rights), "{statement}");
        assert_eq!(read_with(write(&rights, "xml"), &[]).1.unread[0].content, unread.content);
        assert!(!plays(&read_with(&text, &[("strict", "")]).0), "{statement}");
    }
}

#[test]
fn a_rewrite_keeps_a_restriction_or_is_refused() {
    let (mut kept, mut refused) = (0, 0);
    for text in [planted("<x:zone>EU</x:zone>"), planted(" x:zone='EU'"), planted(PARTY)].concat() {
        let rights = read(&text);
        for syntax in Oma::SYNTAXES.iter().filter(|_| !plays(&rights)) {
            let Ok(written) = Oma::write(&rights, &options(syntax.name), &mut Notes::default()) else {
                refused += 1;
                continue;
            };
            assert_eq!(Oma::signature(&read(&written)), Oma::signature(&rights), "{text}");
            assert_eq!(verdict(&read(&written), &rights), Verdict::Equivalent, "{text}");
            kept += 1;
        }
    }
    assert!(kept > 50 && refused > 50, "{kept} {refused}");
}

#[test]
fn a_restriction_does_not_go_with_the_key_that_it_holds() {
    let bound = format!("<x:device xmlns:x='urn:example:x'><ds:KeyValue>{KEY}</ds:KeyValue></x:device>");
    let rights = read(document("2.0", &format!("<o-ex:permission>{bound}<o-dd:play/></o-ex:permission>")));
    let mut options = options("xml");
    options.without_keys = true;
    let refusal = Oma::write(&rights, &options, &mut Notes::default()).unwrap_err();
    assert!(refusal.message.contains("`x:device` cannot be shown"), "{refusal}");
}

#[test]
fn xml_among_entries_restricts_them_all() {
    let rights = read("agreement about {a, b} with or[True -a-> play; True -b-> print; <revoke/>]");
    let stored = read("agreement about {a, b} with or[True -a-> play; <revoke/>] with True -b-> print");
    assert_eq!(Oma::fingerprint(&rights), Oma::fingerprint(&stored));
    assert!(!allows(&[&rights], "play a") && !allows(&[&rights], "print b"));
}

/// Wallets store these. They must never change, whatever the statements come to mean.
#[test]
fn a_stray_statement_leaves_the_fingerprint_as_it_is_stored() {
    for (marker, statement, stored) in [
        ("</o-ex:agreement>", "", "2525200e-bb81-89e7-864c-15e549ddb2c5"),
        ("</o-ex:agreement>", PARTY, "2525200e-bb81-89e7-864c-15e549ddb2c5"),
        ("</o-ex:permission>", PARTY, "2525200e-bb81-89e7-864c-15e549ddb2c5"),
        ("</o-ex:agreement>", "<x:country/>", "c1a33d18-a1ce-8526-93bc-83fa4760b605"),
        ("</o-ex:permission>", "<o-ex:prohibition/>", "1623d9d5-2bbc-83ff-ac76-0192c75937ec"),
        ("</o-dd:count>", "<comment>Gift</comment>", "9e2e9231-9b7a-894e-a724-4741a6e94a62"),
        ("</o-ex:inherit>", "<comment>Gift</comment>", "bbfb5c4d-e7c1-871d-807f-c02f0944f04d"),
    ] {
        let fingerprint = Oma::fingerprint(&read(before(marker, statement))).to_string();
        assert_eq!(fingerprint, format!("urn:uuid:{stored}"), "{statement}");
    }
}
