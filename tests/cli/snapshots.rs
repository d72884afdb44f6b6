//! What `rel` prints for every example: one snapshot a licence, with its translation into each other language.

use std::fmt::Write;
use std::fs;

use rel_translator::{Language, Licence, ReadOptions};

use crate::kit::{Scratch, rel, root};

/// The names of the licences in `examples/`, with their languages.
fn examples() -> Vec<(String, Language)> {
    let paths = fs::read_dir(root().join("examples")).unwrap().map(|entry| entry.unwrap().path());
    let licence = |path: std::path::PathBuf| {
        let name = path.file_name()?.to_str()?.to_owned();
        let language: Language = name.split('.').nth(1)?.parse().ok()?;
        let read = Licence::read(&name, fs::read(&path).unwrap(), &ReadOptions::default()).unwrap();
        assert_eq!(read.language(), language, "{name}");
        Some((name, language))
    };
    let mut examples: Vec<_> = paths.filter_map(licence).collect();
    examples.sort_by(|a, b| a.0.cmp(&b.0));
    examples
}

fn assert_transcript(name: &str, transcript: &str) {
    insta::with_settings!({prepend_module_to_snapshot => false, omit_expression => true}, {
        insta::assert_snapshot!(name, transcript);
    });
}

#[test]
fn every_example_in_every_direction() {
    let scratch = Scratch::new();
    let report = scratch.path("report.yaml");
    let examples = examples();
    assert!(Language::all().all(|language| examples.iter().any(|example| example.1 == language)));
    for (name, from) in examples {
        let path = format!("examples/{name}");
        let mut transcript = rel(&["show", &path]).exits(0).to_string();
        for to in Language::all().filter(|&to| to != from) {
            let run = rel(&["translate", &path, "--to", to.name(), "--report", &report]);
            let run = run.to_string().replace(&report, "report.yaml");
            write!(transcript, "\n{run}\n$ cat report.yaml\n{}", fs::read_to_string(&report).unwrap())
                .unwrap();
        }
        assert_transcript(&name, &transcript);
    }
}

#[test]
fn answers_and_errors() {
    let commands = [
        "compare examples/preview.oma.xml examples/table-2-licence-1.oma.xml",
        "compare examples/figure-1.oma examples/figure-1.oma.xml --json",
        "check examples/table-2-licence-1.oma.xml examples/table-2-licence-2.oma.xml \
         --history examples/table-2.history.yaml",
        "check examples/album.oma.xml --history examples/album.history.yaml",
        "eval examples/preview.oma.xml --action play --asset cid:song-a --at 2026-02-01 \
         --history examples/preview.history.yaml --json",
        "eval examples/rental.oma.xml --action play --asset cid:film --at 2027-01-01",
        "show examples/album.oma.xml --history examples/album.history.yaml",
        "show examples/rental.oma.xml --at 2025-12-31 --json",
        "translate examples/album.oma.xml --to odrl --portable",
        "translate examples/preview.history.yaml --to odrl",
        "check examples/preview.oma.xml --history examples/figure-1.oma",
    ];
    let run = |command: &str| rel(&command.split_whitespace().collect::<Vec<_>>()).to_string();
    assert_transcript("answers-and-errors", &commands.map(run).join("\n"));
}
