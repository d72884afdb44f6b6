use super::*;

const CLEAN: &str = r#"{"uses": [
  {"action": "play", "asset": "007", "at": "2026-01-05T10:00:00Z", "lasts": "PT3M", "times": 2,
   "context": {"version": "1.10", "purpose": ["0x1F", "true"]}, "fulfilled": ["attribute"], "part_of": {"007": ["+1"]}},
  {"action": "print", "asset": "\ud834\udd1e", "at": "2026-01-06T00:00:00Z", "party": "null"}
]}"#;

const CASUAL: &str = "\
# Out of order, and as one would type it.
uses:
  - {action: 'http://www.w3.org/ns/odrl/2/print', asset: \u{1d11e}, at: 2026-01-06, party: 'null', lasts: }
  - <<: {action: display, asset: 007}
    action: play
    at: 2026-01-05 10:00
    lasts: PT180S
    times: '2'
    context: {version: 1.10, purpose: [0x1F, true]}
    fulfilled: attribute
    part_of: {007: +1}
";

fn read(bytes: impl Into<Vec<u8>>) -> Result<History, Error> {
    History::read("test", bytes, &ReadOptions::default())
}

#[test]
fn a_file_as_people_save_it_is_the_clean_history() {
    let clean = read(CLEAN).unwrap();
    assert_eq!(clean.as_slice()[0].value("version").unwrap(), "1.10");
    let lines: Vec<_> = clean.uses().map(|used| serde_json::to_string(&used).unwrap()).collect();
    for text in [
        CASUAL.to_owned(),
        CLEAN.replace("\"1.10\"", "1.10").replace("\"true\"", "true").replace("  ", "\t"),
        lines.join("\n"),
        format!("[{}]", lines.join(",")),
        clean.to_yaml(),
    ] {
        let windows = format!("\u{feff}{}", text.replace('\n', "\r\n"));
        let utf16: Vec<u8> = windows.encode_utf16().flat_map(u16::to_le_bytes).collect();
        for bytes in [text.into_bytes(), windows.into_bytes(), utf16] {
            assert_eq!(read(bytes).unwrap(), clean);
        }
    }
}

#[test]
fn uses_at_one_instant_keep_their_order_and_their_numbers() {
    let history = read(
        "- {action: a, asset: x, at: 2026-01-02}\n- {action: c, asset: x, at: 2026-01-01}\n\
                        - {action: b, asset: x, at: 2026-01-01}",
    )
    .unwrap();
    let order =
        (0..3).map(|position| format!("{}{}", history.as_slice()[position].action, history.number(position)));
    assert_eq!(order.collect::<String>(), "c2b3a1");
}

#[test]
fn a_fault_has_its_line_and_cause() {
    let with = |field: &str| format!("uses:\n- action: play\n  asset: a\n  at: 2026-01-05\n  {field}\n");
    for (text, line, words) in [
        (with("prty: me"), 5, "did you mean `party`?"),
        (with("lasts: -PT1S"), 5, "negative"),
        (with("lasts: P3M"), 5, "`PT3M`"),
        (with("lasts: long"), 5, "`long` is not a length"),
        (with("times: 1.5"), 5, "whole number"),
        (with("times: 18446744073709551616"), 5, "whole number"),
        (with("asset: b"), 5, "`asset` is given twice"),
        (with("party: [me, you]"), 5, "must be one value"),
        (with("context: GR"), 5, "must be a map"),
        (with("party: me: you"), 5, "malformed YAML"),
        ("uses:\n- {action: play, asset: a}".into(), 2, "lacks `at`"),
        ("use:\n- {}".into(), 1, "did you mean `uses`?"),
        ("{\"uses\": [\n{\"action\": \"play\"".into(), 2, "malformed"),
        ("{\"uses\": [\n{\"action\": \"play\", \"asset\": \"a\",\n\"at\": \"noon\"}]}".into(), 3, "`noon`"),
    ] {
        let error = read(text).unwrap_err();
        assert!(error.line == Some(line) && format!("{error:?}").contains(words), "{error:?}");
    }
    assert_eq!(read("# nothing\n").unwrap_err().message, "the history is empty");
    assert_eq!(read("uses:\n").unwrap(), History::default());
}

#[test]
fn nesting_and_aliases_are_bounded() {
    let level = |n: usize| format!("- &a{n} [{}]\n", format!("*a{}, ", n - 1).repeat(30));
    let aliases = format!("- &a0 x\n{}", (1..9).map(level).collect::<String>());
    let long_alias = format!("[&a {}, {}]", "x".repeat(1 << 20), "*a, ".repeat(200));
    let deep_json = "[".repeat(100_000) + &"]".repeat(100_000);
    for (text, words) in [
        (aliases, "aliases expand too far"),
        (format!("- &a [{}]\n- [{}]", "x, ".repeat(30_000), "*a, ".repeat(80)), "from aliases"),
        (long_alias, "which is the limit"),
        (deep_json, "levels of nesting"),
        (format!("uses: {}", "[".repeat(100_000)), "levels of nesting"),
        ("- ".repeat(100_000), "levels of nesting"),
        ("&a [*a]".into(), "levels of nesting"),
    ] {
        let error = read(text).unwrap_err();
        assert!(error.message.contains(words), "{}", error.message);
    }
}

#[test]
fn brackets_inside_a_name_are_no_nesting() {
    let history = read(format!("- {{action: play, asset: 'x{}', at: 2026-01-05}}", "[".repeat(50))).unwrap();
    assert_eq!(read(history.to_yaml()).unwrap().to_yaml(), history.to_yaml());
}

#[test]
fn a_long_list_keeps_its_uses_its_aliases_and_its_lines() {
    let item = format!("  - {{action: play, asset: {}, at: 2026-01-05, times: 2}}\n", "x".repeat(1000));
    let long = format!("uses:\n  - &first {{action: print, asset: a, at: 2026-01-06}}\n{}", item.repeat(600));
    assert_eq!(read(long.clone()).unwrap().uses().len(), 601);
    assert_eq!(read(long.clone() + "  - *first").unwrap().uses().len(), 602);
    for fault in ["  - {actoin: play}", "  - a: b: c", "other: key"] {
        assert_eq!(read(long.clone() + fault).unwrap_err().line, Some(603), "{fault}");
    }
}
