//! Long inputs and large numbers.

use rel_core::limits;
use serde_json::json;

use super::{PRINT_ONCE, is_refused, numbered, refused};
use crate::kit::{Scratch, rel, rel_with_input};

#[test]
#[cfg(unix)]
fn an_endless_file_is_refused() {
    refused(rel(&["show", "/dev/zero"]), "more than 67108864 bytes");
    refused(
        rel(&["check", "examples/preview.oma.xml", "--history", "/dev/zero"]),
        "more than 134217728 bytes",
    );
}

#[test]
fn cheap_nodes_are_counted_before_they_are_kept() {
    let assets = "a,".repeat(limits::NOTATION_TOKENS / 2);
    is_refused(format!("agreement about {{{assets}}} with play"), "words and separators");
    let headers = "a: b\n".repeat(limits::MESSAGE_HEADERS);
    is_refused(format!("--b\nContent-Type: audio/amr\n{headers}\n\n--b--\n"), "more than 1000 headers");

    let permission =
        |content: String| crate::kit::oma(&format!("<o-ex:constraint>{content}</o-ex:constraint>"));
    is_refused(permission("<x/>".repeat(limits::FOREIGN_ELEMENTS + 1)), "elements that OMA REL lacks");
    is_refused(
        [&b"\x03\x0e\x6a\x00\x45"[..], &[0x0e; limits::WBXML_NODES], b"\x01"].concat(),
        "more than 100000 elements",
    );

    let history = |text| rel_with_input(&["check", "examples/preview.oma.xml", "--history", "-"], text);
    refused(history(format!("uses: [{}]", ",".repeat(limits::UNDIVIDED_VALUES))), "in one piece");
}

#[test]
fn a_length_is_not_believed() {
    is_refused(b"\x03\x0e\x6a\x8f\xff\xff\xff\x7f\x45", "cut short");
}

#[test]
fn a_huge_line_fails_alone() {
    let line = |source: &str| json!({"source": source, "licence": PRINT_ONCE}).to_string();
    let lines = [line(&"s".repeat(limits::SOURCE_BYTES)), "x".repeat(limits::INPUT_BYTES + 1), line("good")];
    let run = rel_with_input(&["lint", "--from-jsonl"], lines.join("\n")).exits(2);
    let answers: Vec<_> = run.stdout.lines().map(|line| line.contains("which is the limit")).collect();
    assert_eq!(answers, [true, true, false], "{run}");
}

#[test]
fn a_long_word_makes_a_short_message() {
    let word = "w".repeat(100_000);
    is_refused(format!("agreement about {word}a with True -{{{word}b}}-> play"), "is not an asset");
}

#[test]
fn a_fault_late_in_a_long_history_has_its_line() {
    let uses = numbered(6000, "- {action: play, asset: 'cid:#', at: 2026-01-05}\n") + "- {action: ]\n";
    refused(rel_with_input(&["check", "examples/preview.oma.xml", "--history", "-"], uses), "-:6001:");
}

#[test]
fn the_largest_numbers_are_exact() {
    let scratch = Scratch::new();
    let licence = |count| format!("agreement about cid:a with count {count} -> print");
    let (most, fewer) =
        (scratch.file("most", licence(u64::MAX)), scratch.file("fewer", licence(u64::MAX - 1)));
    let check = |licence, times: u128| {
        let history = format!("{{action: print, asset: 'cid:a', at: 2026-01-05, times: {times}}}");
        rel_with_input(&["check", licence, "--history", "-"], history)
    };
    check(&most, u64::MAX.into()).exits(0);
    check(&fewer, u64::MAX.into()).exits(1);
    refused(check(&most, u128::from(u64::MAX) + 1), "`times` must be a whole number");
    rel(&["compare", &most, &fewer]).exits(1).says("narrower");
    is_refused("agreement about cid:a with interval P1000000001Y -> print", "too long a duration");
}
