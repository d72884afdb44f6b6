//! `rel wallet`: adding, using and listing.

use serde_json::{Value, json};

use crate::kit::{Run, Scratch, constraint, odrl, rel, root};

pub(crate) const PREVIEW: &str = "examples/preview.oma.xml";
pub(crate) const MONDAY: &str = "2026-01-05T10:00:00Z";

/// A wallet in a folder of its own.
pub(crate) struct Purse {
    pub scratch: Scratch,
    pub path: String,
}

impl Purse {
    pub(crate) fn new() -> Self {
        let scratch = Scratch::new();
        Self { path: scratch.path("wallet.db"), scratch }
    }

    /// A wallet with these licences, which are saved as `1`, `2` and so on.
    pub(crate) fn of(licences: &[&str]) -> Self {
        let purse = Self::new();
        licences.iter().zip(1..).for_each(|(licence, n)| _ = purse.add(&n.to_string(), licence).exits(0));
        purse
    }

    pub(crate) fn args<'a>(&'a self, args: &[&'a str]) -> Vec<&'a str> {
        [&["wallet"], args, &["--wallet", &self.path]].concat()
    }

    pub(crate) fn run(&self, args: &[&str]) -> Run {
        rel(&self.args(args))
    }

    pub(crate) fn add(&self, name: &str, licence: impl AsRef<[u8]>) -> Run {
        self.run(&["add", &self.scratch.file(name, licence)])
    }

    pub(crate) fn play(&self, asset: &str, flags: &[&str]) -> Run {
        let at: &[&str] = if flags.contains(&"--at") { &[] } else { &["--at", MONDAY] };
        self.run(&[&["use", "--action", "play", "--asset", asset], at, flags].concat())
    }

    /// Plays an asset until that is denied, and says how often it was not.
    pub(crate) fn drain(&self, asset: &str) -> usize {
        (0..20).take_while(|_| self.play(asset, &[]).code == Some(0)).count()
    }

    pub(crate) fn licences(&self) -> Value {
        self.run(&["list", "--json"]).exits(0).json()["licences"].take()
    }

    pub(crate) fn bytes(&self) -> Vec<u8> {
        std::fs::read(&self.path).unwrap()
    }
}

/// An OMA rights object. An asset written `child<parent` inherits.
pub(crate) fn rights(uid: &str, asset: &str, plays: u32) -> String {
    let context = |uid| format!("<o-ex:context><o-dd:uid>{uid}</o-dd:uid></o-ex:context>");
    let (asset, permission) = match asset.split_once('<') {
        Some((child, parent)) => {
            (format!("{}<o-ex:inherit>{}</o-ex:inherit>", context(child), context(parent)), String::new())
        }
        None => (
            context(asset),
            format!(
                "<o-dd:play><o-ex:constraint><o-dd:count>{plays}</o-dd:count></o-ex:constraint></o-dd:play>"
            ),
        ),
    };
    format!(
        r#"<o-ex:rights xmlns:o-ex="http://odrl.net/1.1/ODRL-EX" xmlns:o-dd="http://odrl.net/1.1/ODRL-DD">
<o-ex:context><o-dd:version>2.0</o-dd:version><o-dd:uid>{uid}</o-dd:uid></o-ex:context>
<o-ex:agreement><o-ex:asset>{asset}</o-ex:asset><o-ex:permission>{permission}</o-ex:permission></o-ex:agreement>
</o-ex:rights>"#
    )
}

fn response(objects: &[&str]) -> String {
    let wrap = |object: &&str| format!("<roap:protectedRO><roap:ro>{object}</roap:ro></roap:protectedRO>");
    let objects: String = objects.iter().map(wrap).collect();
    format!(r#"<roap:roResponse xmlns:roap="urn:oma:bac:dldrm:roap-1.0">{objects}</roap:roResponse>"#)
}

fn policy(uid: &str, constraints: Value) -> String {
    odrl(
        json!({"uid": uid, "permission": [{"action": "play", "target": "cid:a", "constraint": constraints}]}),
    )
}

#[test]
fn a_count_runs_down_and_the_log_is_allowed() {
    let purse = Purse::new();
    purse.run(&["add", PREVIEW]).exits(0).says("added");
    purse.play("cid:song-a", &["--dry-run"]).exits(0).says("left: 2 uses");
    let receipt = purse.play("cid:song-a", &["--json", "--lasts", "PT3M"]).exits(0).json();
    assert_eq!((&receipt["licence"], &receipt["left"]["uses"]), (&json!(PREVIEW), &json!(2)));
    assert_eq!(purse.licences()[0]["rights"][0]["uses"], 2);
    assert_eq!(purse.drain("cid:song-a"), 2);
    purse.run(&["list"]).exits(0).says("used up");
    let log = purse.scratch.file("log.yaml", purse.run(&["log"]).exits(0).says("PT3M").stdout);
    rel(&["check", PREVIEW, "--history", &log]).exits(0);
    rel(&["eval", PREVIEW, "--history", &log, "--action", "play", "--asset", "cid:song-a", "--at", MONDAY])
        .exits(1);
}

#[test]
fn no_form_of_a_licence_refills_it() {
    for language in ["oma", "odrl", "xrml"] {
        let purse = Purse::new();
        let text = rel(&["translate", PREVIEW, "--to", language]).exits(0).stdout;
        let original = purse.scratch.file("original", &text);
        purse.run(&["add", &original]).exits(0);
        assert_eq!(purse.drain("cid:song-a"), 3);
        let utf16: Vec<u8> = format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect();
        let mut forms = vec![utf16, text.replace('\n', "\r\n\t").into_bytes()];
        for (to, syntax) in
            [("oma", "xml"), ("odrl", "jsonld"), ("odrl", "turtle"), ("odrl", "xml"), ("xrml", "xml")]
        {
            forms.push(rel(&["translate", &original, "--to", to, "--syntax", syntax]).exits(0).bytes);
        }
        forms.iter().for_each(|form| _ = purse.add("again", form).exits(0).says("added already"));
        assert_eq!(purse.drain("cid:song-a"), 0);
    }
}

#[test]
fn other_reading_options_do_not_refill_a_licence() {
    let window =
        json!([constraint("count", "lteq", 1), constraint("dateTime", "lteq", "2026-06-01T00:00:00")]);
    let purse = Purse::new();
    let file = purse.scratch.file("policy", policy("urn:example:p", window));
    purse
        .run(&["add", &file, "--zone", "+02:00", "--media-type", "audio/mpeg", "--conflict", "perm"])
        .exits(0);
    for options in
        [&[][..], &["--zone", "-05:00"], &["--media-type", "image/png"], &["--conflict", "prohibit"]]
    {
        purse.run(&[&["add", &file], options].concat()).exits(0).says("added already");
    }
    assert_eq!(purse.licences()[0]["rights"][0]["expires"], "2026-05-31T22:00:00Z");
    assert_eq!(purse.drain("cid:a"), 1);
}

#[test]
fn distinct_licences_with_equal_terms_both_count() {
    let once = json!([constraint("count", "lteq", 2)]);
    let purse = Purse::of(&[
        &rights("urn:example:1", "cid:a", 2),
        &rights("urn:example:2", "cid:a", 2),
        &policy("urn:example:3", once),
    ]);
    assert_eq!(purse.drain("cid:a"), 6);
}

#[test]
fn a_reissue_on_other_terms_is_added_with_a_warning() {
    let purse = Purse::of(&[&rights("urn:example:1", "cid:a", 2)]);
    purse.add("again", rights("urn:example:1", "cid:a", 3)).exits(0).says("but other terms, and both count");
    assert_eq!(purse.drain("cid:a"), 5);
}

#[test]
fn a_file_of_several_licences_never_repeats_one() {
    let [first, second, third] = ["1", "2", "3"].map(|n| rights(&format!("urn:example:{n}"), "cid:a", 1));
    let purse = Purse::of(&[&response(&[&first, &second])]);
    purse.add("alone", &second).exits(0).says("added already");
    purse.add("mixed", response(&[&second, &third])).exits(2).says("also one that the wallet has");
    purse.add("twice", response(&[&third, &third])).exits(2).says("twice");
    assert_eq!(purse.drain("cid:a"), 2);
}

#[test]
fn children_draw_on_a_parent_that_was_added_apart() {
    let purse =
        Purse::of(&[&rights("urn:example:1", "cid:a<cid:all", 0), &rights("urn:example:2", "cid:all", 3)]);
    purse.play("cid:a", &[]).exits(0);
    purse.add("late", rights("urn:example:3", "cid:b<cid:all", 0)).exits(0);
    assert_eq!((purse.drain("cid:b"), purse.drain("cid:a")), (2, 0));
}

#[test]
fn a_policy_grants_once_its_parent_is_added() {
    let heir = odrl(json!({"uid": "urn:example:heir", "inheritFrom": "urn:example:p",
        "permission": [{"action": "play", "target": "cid:b"}]}));
    let purse = Purse::new();
    purse.add("heir", &heir).exits(0).says("is missing");
    purse.play("cid:b", &[]).exits(1);
    purse.add("parent", policy("urn:example:p", json!([]))).exits(0);
    purse.play("cid:b", &[]).exits(0);
}

#[test]
fn a_void_policy_is_refused_with_all_that_comes_with_it() {
    let rule = json!([{"action": "play", "target": "cid:a"}]);
    let purse = Purse::new();
    let void = purse.scratch.file("void", odrl(json!({"permission": rule, "prohibition": rule})));
    purse.run(&["add", PREVIEW, &void]).exits(2).says("--conflict");
    assert_eq!(purse.licences(), json!([]));
    purse.run(&["add", &void, "--conflict", "perm"]).exits(0);
    purse.play("cid:a", &[]).exits(0);
}

#[test]
fn a_request_id_is_answered_once() {
    let purse = Purse::of(&[&rights("urn:example:1", "cid:a", 2)]);
    let first = purse.play("cid:a", &["--request-id", "k", "--json"]).exits(0).stdout;
    purse.play("cid:a", &["--at", "2026-02-01"]).exits(0);
    assert_eq!(purse.play("cid:a", &["--request-id", "k", "--json"]).exits(0).stdout, first);
    purse.play("cid:b", &["--request-id", "k"]).exits(2).says("another request");

    let late = ["--request-id", "late", "--at", "2026-03-01"];
    purse.play("cid:a", &late).exits(1);
    purse.add("more", rights("urn:example:2", "cid:a", 1)).exits(0);
    purse.play("cid:a", &late).exits(1);
    purse.play("cid:a", &["--at", "2026-02-01"]).exits(0);
}

#[test]
fn the_clock_never_goes_back() {
    let purse = Purse::of(&[
        "agreement about {a} with until 2026-01-31 -> play",
        "agreement about {b} with count 9 -> play",
    ]);
    purse.play("b", &["--at", "2026-03-01"]).exits(0);
    purse.play("a", &[]).exits(1).says("earlier than the last recorded use, at 2026-03-01T00:00:00Z");
}

#[test]
fn lossless_charges_the_past_anew() {
    let licences =
        ["agreement about {a, b} with count 1 -> play", "agreement about {a, c} with count 1 -> play"];
    for (algorithm, code) in [("oma", 1), ("labels", 1), ("lossless", 0)] {
        let purse = Purse::of(&licences);
        purse.play("a", &["--algorithm", algorithm]).exits(0);
        purse.run(&["list"]).exits(0).says("used up, unless charged anew");
        purse.play("b", &["--algorithm", algorithm]).exits(code);
        purse.play("c", &["--algorithm", algorithm]).exits(1 - code);
    }
}

#[test]
fn names_stay_text() {
    let asset = "x'); DROP TABLE use; --\u{202e}";
    let purse = Purse::of(&[&rights("urn:example:1", asset, 1)]);
    assert_eq!(purse.drain(asset), 1);
    purse.run(&["list"]).exits(0).says("--\\u202e");
}

#[test]
fn authority_may_come_in_another_file_and_later() {
    let club = std::fs::read_to_string(root().join("examples/club.xrml.xml")).unwrap();
    let parts: Vec<_> = club.trim_end().trim_end_matches("</licenseGroup>").split("<license ").collect();
    let purse = Purse::new();
    let add = |numbers: &[usize]| {
        let licences: String = numbers.iter().map(|&number| format!("<license {}", parts[number])).collect();
        let file = purse.scratch.file("part", format!("{}{licences}</licenseGroup>", parts[0]));
        purse.run(&["add", &file, "--trust", "urn:example:publisher"])
    };
    let ask = |action, asset| {
        purse.run(&[
            "use",
            "--action",
            action,
            "--asset",
            asset,
            "--party",
            "urn:example:customer",
            "--at",
            MONDAY,
        ])
    };
    add(&[2]).exits(0);
    ask("print", "urn:example:score").exits(1);
    add(&[1]).exits(0);
    ask("print", "urn:example:score").exits(0);
    ask("play", "urn:example:album").exits(1);
    add(&[3]).exits(0);
    ask("play", "urn:example:album").exits(0);
    add(&[1, 2, 3]).exits(0).says("added already");
}

#[test]
fn the_order_of_grants_does_not_make_another_licence() {
    let licence = |rights: [&str; 2]| {
        let grant = |right| {
            format!(
                "<grant><mx:{right}/><digitalResource><nonSecureIndirect URI='cid:a'/></digitalResource></grant>"
            )
        };
        format!(
            "<license xmlns='urn:mpeg:mpeg21:2003:01-REL-R-NS' xmlns:mx='urn:mpeg:mpeg21:2003:01-REL-MX-NS'>{}</license>",
            rights.map(grant).concat()
        )
    };
    Purse::of(&[&licence(["play", "print"])])
        .add("again", licence(["print", "play"]))
        .exits(0)
        .says("added already");
}

#[test]
fn each_listed_right_shows_its_own_limits() {
    let counted = |action, count| json!({"action": action, "target": "cid:a", "constraint": [constraint("count", "lteq", count)]});
    let banned =
        json!({"action": "display", "target": "cid:a", "constraint": [constraint("purpose", "eq", "sale")]});
    let rules = json!({"conflict": "prohibit", "permission": [counted("play", 5), counted("print", 2)], "prohibition": [banned]});
    let purse = Purse::of(&[&odrl(rules)]);
    purse.play("cid:a", &[]).exits(0);
    let rights = purse.licences()[0]["rights"].take();
    for (action, uses) in [("play", 4), ("display", 4), ("print", 2)] {
        let grants = |right: &&Value| right["actions"].as_array().unwrap().contains(&json!(action));
        assert_eq!(rights.as_array().unwrap().iter().find(grants).unwrap()["uses"], uses, "{action}");
    }
}
