//! `rel translate` on one licence: refusals, approximations, reports, renaming and `-o`.

use std::fs;

use serde_json::{Value, json};

use crate::kit::{Scratch, command, constraint, odrl, oma, rel, rel_with_input};

/// OMA REL has no counterpart of the first permission.
fn partly_greek() -> String {
    let in_greece = constraint("spatial", "eq", "urn:iso:std:iso:3166:GR");
    odrl(json!({"permission": [
        {"action": "print", "target": "cid:a", "constraint": in_greece},
        {"action": "print", "target": "cid:b"},
    ]}))
}

fn void() -> String {
    let rule = json!({"action": "print", "target": "cid:a"});
    odrl(json!({"permission": [rule, {"action": "print", "target": "cid:b"}], "prohibition": rule}))
}

fn read_json(path: &str) -> Value {
    serde_json::from_slice(&fs::read(path).unwrap()).unwrap()
}

#[test]
fn the_licence_goes_to_standard_output_and_one_line_to_standard_error() {
    let run = rel_with_input(&["translate", "-", "--to", "odrl"], oma("<o-dd:print/>")).exits(0);
    assert_eq!(run.json()["permission"][0]["action"], "print");
    assert!(run.stderr.starts_with("equivalent: ") && run.stderr.lines().count() == 1, "{run}");
}

#[test]
fn a_refusal_has_the_clause_a_witness_and_the_flags_that_help() {
    let scratch = Scratch::new();
    let (policy, report) = (scratch.file("policy.jsonld", partly_greek()), scratch.path("report.json"));
    let run = rel(&["translate", &policy, "--to", "oma", "--report", &report]).exits(1);
    let run = run.says("policy.jsonld:").says("spatial").says("would also allow: print `cid:a`");
    assert_eq!(run.says("`--allow narrower`").says("`--allow wider`").stdout, "");
    let report = read_json(&report);
    assert_eq!(report["verdict"], "refused");
    rel_with_input(&["check", &policy, "--history", "-"], report["only_second"].to_string()).exits(1);
}

#[test]
fn an_approximation_errs_only_to_the_side_allowed() {
    let scratch = Scratch::new();
    let [output, report] = ["out.xml", "report.yaml"].map(|name| scratch.path(name));
    let policy = scratch.file("policy.jsonld", partly_greek());
    for side in ["narrower", "wider"] {
        rel(&["translate", &policy, "--to", "oma", "--allow", side, "-o", &output, "--report", &report])
            .exits(0);
        assert_eq!(rel(&["compare", &policy, &output, "--json"]).json()["verdict"], side);
        assert!(fs::read_to_string(&report).unwrap().starts_with(&format!("verdict: {side}\n")));
    }
}

#[test]
fn narrowing_to_nothing_is_refused() {
    let rule =
        json!({"action": "print", "target": "cid:a", "constraint": constraint("purpose", "eq", "research")});
    let run = rel_with_input(
        &["translate", "-", "--to", "oma", "--allow", "narrower"],
        odrl(json!({"permission": rule})),
    );
    assert_eq!(run.exits(1).says("nothing").says("`--allow wider`").stdout, "");
}

#[test]
fn a_void_policy_stays_in_its_language() {
    let translate = |flags: &[&str]| rel_with_input(&[&["translate", "-", "--to"], flags].concat(), void());
    for allow in [&[][..], &["--allow", "narrower"], &["--allow", "wider"]] {
        assert_eq!(
            translate(&[&["xrml"], allow].concat()).exits(1).says("void").says("--conflict").stdout,
            ""
        );
    }
    translate(&["odrl", "--syntax", "turtle"]).exits(0).says("warning: ").says("void");
    translate(&["xrml", "--conflict", "prohibit"]).exits(0);
}

#[test]
fn what_is_written_stands_without_the_flags() {
    let end = constraint("dateTime", "lteq", "2026-06-30T12:00:00");
    let policy = odrl(json!({
        "permission": [{"action": "play", "target": "cid:a", "constraint": end}, {"action": "print", "target": "cid:b"}],
        "prohibition": {"action": "print", "target": "cid:b"},
    }));
    let flags = ["--zone", "+02:00", "--conflict", "perm", "--media-type", "audio/mpeg"];
    for language in rel_translator::Language::all() {
        let written =
            rel_with_input(&[&["translate", "-", "--to", language.name()], &flags[..]].concat(), &policy);
        // A rewrite may keep its times as they were written, if it says so.
        let zone = if written.stderr.contains("the same --zone") { "+02:00" } else { "UTC" };
        let written = written.exits(0).bytes;
        let eval = |action, asset, at| {
            rel_with_input(
                &["eval", "-", "--action", action, "--asset", asset, "--at", at, "--zone", zone],
                &written,
            )
        };
        eval("play", "cid:a", "2026-06-30T10:00:00Z").exits(0);
        eval("play", "cid:a", "2026-06-30T10:00:01Z").exits(1);
        eval("display", "cid:a", "2026-06-30T10:00:00Z").exits(1);
        eval("print", "cid:b", "2026-06-30T10:00:00Z").exits(0);
    }
}

#[test]
fn a_syntax_without_zones_says_that_it_needs_one() {
    let translate = |syntax| {
        rel(&["translate", "examples/rental.oma.xml", "--to", "oma", "--syntax", syntax, "--zone", "+02:00"])
            .exits(0)
    };
    translate("1.0").says("2026-01-01T02:00:00<").says("must be read with the same --zone");
    assert!(!translate("xml").stderr.contains("--zone"));
}

#[test]
fn renaming_is_one_to_one_and_warns_of_strangers() {
    let scratch = Scratch::new();
    let licence = scratch.file("licence.xml", oma("<o-dd:print/>"));
    let rename = |map| rel_with_input(&["translate", &licence, "--to", "odrl", "--rename", "-"], map);
    let renamed = rename("assets: {'cid:a': 'urn:example:a', 'cid:z': 'urn:example:z'}")
        .exits(0)
        .says("`cid:z`")
        .says("read, under the new names");
    let eval =
        |asset| rel_with_input(&["eval", "-", "--action", "print", "--asset", asset], &renamed.bytes).code;
    assert_eq!(["urn:example:a", "cid:a", "cid:b"].map(eval), [0, 1, 0].map(Some));
    rename(r#"{"cid:a": "cid:b"}"#).exits(2).says("would both be named `cid:b`");
}

#[test]
fn a_failure_leaves_the_output_file_as_it_was() {
    let scratch = Scratch::new();
    let (kept, absent) = (scratch.file("out/kept.xml", "precious"), scratch.path("out/absent.xml"));
    for output in [&kept, &absent] {
        let translate = ["translate", "-", "--to", "oma", "-o", output];
        rel_with_input(&translate, partly_greek()).exits(1);
        rel_with_input(&translate, "<broken").exits(2);
        for report in [&scratch.path("no/such/folder.json"), output] {
            rel_with_input(&[&translate[..], &["--report", report]].concat(), oma("<o-dd:play/>")).exits(2);
        }
    }
    assert_eq!(fs::read_to_string(&kept).unwrap(), "precious");
    assert_eq!(fs::read_dir(scratch.path("out")).unwrap().count(), 1);
}

#[cfg(unix)]
#[test]
fn output_keeps_permissions_and_links_and_reaches_devices() {
    use std::os::unix::fs::{PermissionsExt, symlink};
    let scratch = Scratch::new();
    let (file, link) = (scratch.file("private.jsonld", "old"), scratch.path("link.jsonld"));
    fs::set_permissions(&file, fs::Permissions::from_mode(0o640)).unwrap();
    symlink(&file, &link).unwrap();
    let translate =
        |output| rel(&["translate", "examples/preview.oma.xml", "--to", "odrl", "-o", output]).exits(0);
    assert_eq!(translate(&link).stdout, "");
    assert_eq!(fs::metadata(&file).unwrap().permissions().mode() & 0o777, 0o640);
    assert_eq!(translate("/dev/stdout").json(), read_json(&file));
}

#[test]
fn a_closed_pipe_ends_quietly_and_keeps_the_answer() {
    let mut child = command(&["eval", "-", "--action", "play", "--asset", "cid:a"]).spawn().unwrap();
    drop(child.stdout.take());
    std::io::Write::write_all(&mut child.stdin.take().unwrap(), oma("<o-dd:print/>").as_bytes()).unwrap();
    let output = child.wait_with_output().unwrap();
    assert_eq!((output.status.code(), output.stderr), (Some(1), Vec::new()));
}

#[test]
fn completions_know_the_flags_that_languages_bring() {
    rel(&["completions", "bash"]).exits(0).says("--conflict").says("--trust");
}

#[test]
fn the_witness_of_a_refusal_concerns_the_clause_that_it_points_at() {
    let for_study =
        json!({"action": "print", "target": "cid:b", "constraint": constraint("purpose", "eq", "study")});
    let policy = odrl(json!({"permission": [{"action": "sell", "target": "cid:a"}, for_study]}));
    let run = rel_with_input(&["translate", "-", "--to", "oma"], policy).exits(1);
    run.says("`purpose eq study`").says("allow: print `cid:b`");
}
