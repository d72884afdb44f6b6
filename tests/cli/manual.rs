//! The README's commands work as printed, and the manual's links lead somewhere.

use std::path::Path;

use crate::kit::{Run, Scratch, rel, root};

fn blocks<'a>(page: &'a str, language: &str) -> Vec<&'a str> {
    let fenced = page.split("```").skip(1).step_by(2);
    fenced.filter_map(|block| block.strip_prefix(language)?.strip_prefix('\n')).collect()
}

/// Runs a line if it calls `rel` and ends by itself. Its wallet goes to the scratch folder.
fn run(line: &str, scratch: &Scratch) -> Option<Run> {
    let command = line.split(" #").next()?;
    let arguments = command
        .strip_prefix("rel ")
        .or(command.strip_prefix("cargo run --no-default-features --features cli -- "))?;
    let wallet = scratch.path("demo.db");
    let arguments: Vec<_> =
        arguments.split_whitespace().map(|it| if it == "demo.db" { &wallet } else { it }).collect();
    let is_built = |command: &str| command != "serve" && (command != "wallet" || cfg!(feature = "wallet"));
    is_built(arguments[0]).then(|| rel(&arguments))
}

#[test]
fn the_commands_of_the_readme_succeed() {
    let (readme, scratch) = (std::fs::read_to_string(root().join("README.md")).unwrap(), Scratch::new());
    let lines = blocks(&readme, "sh").into_iter().flat_map(str::lines);
    let mut runs: Vec<_> = lines.filter_map(|line| Some(run(line, &scratch)?.exits(0))).collect();
    assert!(runs.len() > 4);
    assert_eq!(runs.swap_remove(0).says("equivalent").json()["@type"], "Set");
}

#[test]
fn transcripts_show_what_is_printed() {
    let pages = [
        "README.md",
        "docs/reference/dataspaces.md",
        "docs/reference/review.md",
        "docs/theory/institutions.md",
    ]
    .map(|page| std::fs::read_to_string(root().join(page)).unwrap());
    let transcripts: Vec<_> = pages.iter().flat_map(|page| blocks(page, "console")).collect();
    assert!(transcripts.len() > 3);
    for (command, shown) in transcripts.into_iter().map(|block| block.split_once('\n').unwrap()) {
        let run = run(command.strip_prefix("$ ").unwrap(), &Scratch::new()).unwrap();
        assert_eq!(run.stdout + &run.stderr, shown);
    }
}

fn has_heading(page: &Path, anchor: &str) -> bool {
    let slug = |heading: &str| {
        heading
            .trim()
            .to_lowercase()
            .replace(' ', "-")
            .replace(|c: char| c != '-' && !c.is_alphanumeric(), "")
    };
    let text = std::fs::read_to_string(page).unwrap();
    text.lines().filter(|line| line.starts_with('#')).any(|line| slug(line.trim_start_matches('#')) == anchor)
}

#[test]
fn every_link_has_a_target() {
    let manual =
        walkdir::WalkDir::new(root().join("docs")).into_iter().map(|entry| entry.unwrap().into_path());
    for page in
        manual.chain([root().join("README.md")]).filter(|path| path.extension().is_some_and(|it| it == "md"))
    {
        let text = std::fs::read_to_string(&page).unwrap();
        let links = text.split("](").skip(1).filter_map(|rest| Some(rest.split_once(')')?.0));
        for link in links.filter(|link| !link.contains("://")) {
            let (file, anchor) = link.split_once('#').unwrap_or((link, ""));
            let target = if file.is_empty() { page.clone() } else { page.with_file_name(file) };
            assert!(
                target.exists() && (anchor.is_empty() || has_heading(&target, anchor)),
                "`{link}` in {page:?}"
            );
        }
    }
}
