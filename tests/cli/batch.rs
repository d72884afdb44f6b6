//! Many inputs at once.

use std::io::{BufRead, BufReader, Write};

use serde_json::{Value, json};

use crate::kit::{Run, Scratch, command, odrl, oma, rel, rel_with_input};

fn prints(count: usize) -> String {
    oma(&format!("<o-ex:constraint><o-dd:count>{count}</o-dd:count></o-ex:constraint><o-dd:print/>"))
}

fn lines(run: &Run) -> Vec<Value> {
    run.stdout.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
}

#[test]
fn a_folder_gives_a_line_for_each_file_in_order_whatever_fails() {
    let scratch = Scratch::new();
    let mut paths: Vec<_> =
        (1..=150).map(|n| scratch.file(&format!("in/{}/{n:03}.xml", n / 50), prints(n))).collect();
    paths.insert(0, scratch.file("in/0/000.xml", "<broken"));
    let no_counterpart = odrl(json!({"permission": {"action": "sell", "target": "cid:a"}}));
    paths.push(scratch.file("in/sale.jsonld", no_counterpart));
    scratch.file("in/.git/config", "not an input");

    let run = rel(&["translate", &scratch.path("in"), "--to", "oma", "--jsonl"]).exits(2);
    assert_eq!(run.stderr, "152 inputs: 150 equivalent, 1 failed, 1 refused\n");
    let lines = lines(&run);
    assert_eq!(lines.iter().map(|line| line["source"].as_str().unwrap()).collect::<Vec<_>>(), paths);
    assert!(lines[0]["error"].as_str().unwrap().contains("000.xml:1:"));
    assert!(lines[77]["licence"].as_str().unwrap().contains(">77<"));
    assert!(lines[151]["error"].is_string() && lines[151].get("licence").is_none());
}

#[test]
fn no_two_inputs_share_an_output() {
    let scratch = Scratch::new();
    let names = ["one/a.xml", "one/a.dr", "one/deep/a.xml", "two/a.xml"];
    let inputs: Vec<_> = (1..).zip(names).map(|(count, name)| scratch.file(name, prints(count))).collect();
    let [one, out] = ["one", "one/out"].map(|name| scratch.path(name));
    for _ in 0..2 {
        rel(&["translate", &one, &inputs[3], "--to", "odrl", "--out-dir", &out])
            .exits(0)
            .says("4 equivalent");
    }
    for (input, name) in inputs.iter().zip(names) {
        rel(&["compare", input, &format!("{out}/{name}.jsonld")]).exits(0);
    }
    rel(&["translate", &one, "--to", "odrl", "--out-dir", &one]).exits(2).says("folder of its own");
    rel(&["translate", &one, "--to", "odrl"]).exits(2).says("--out-dir");
}

#[test]
fn a_stream_carries_text_json_and_binary() {
    let latin = format!(
        "<?xml version='1.0' encoding='ISO-8859-1'?>{}",
        prints(1).replace("cid:a", "cid:é").replace("cid:b", "cid:é")
    );
    let policy: Value =
        serde_json::from_str(&odrl(json!({"permission": {"action": "print", "target": "cid:a"}}))).unwrap();
    let input = format!(
        "{}\r\n\nnot json\n{}\n{}",
        json!({"source": "text", "licence": latin}),
        json!({"source": 7, "licence": policy}),
        json!({"source": "bare"}),
    );
    let first = lines(
        &rel_with_input(&["translate", "--from-jsonl", "--to", "oma", "--syntax", "wbxml"], input).exits(2),
    );
    let sources: Vec<_> =
        first.iter().map(|line| (line["source"].clone(), line["error"].is_string())).collect();
    assert_eq!(
        sources,
        [(json!("text"), false), (json!("line 3"), true), (json!(7), false), (json!("bare"), true)]
    );

    let again = rel_with_input(&["translate", "--from-jsonl", "--to", "odrl"], first[2].to_string());
    assert_eq!(again.exits(0).json()["source"], 7);
    let text = json!({"licence": latin}).to_string();
    rel_with_input(&["translate", "--from-jsonl", "--to", "odrl"], text).exits(0).says("cid:é");
}

#[test]
fn a_stream_is_answered_as_it_comes_and_ends_quietly_when_nobody_listens() {
    let mut child = command(&["translate", "--from-jsonl", "--to", "odrl"]).spawn().unwrap();
    let (mut stdin, stdout) = (child.stdin.take().unwrap(), child.stdout.take().unwrap());
    let line = format!("{}\n", json!({"source": "first", "licence": prints(1)}));
    stdin.write_all(line.as_bytes()).unwrap();
    assert!(BufReader::new(stdout).lines().next().unwrap().unwrap().starts_with(r#"{"source":"first""#));
    while stdin.write_all(line.as_bytes()).is_ok() {}
    let output = child.wait_with_output().unwrap();
    assert_eq!((output.status.code(), output.stderr), (Some(0), Vec::new()));
}
