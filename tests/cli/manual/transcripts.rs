//! Runs the blocks of each page, and holds what is printed to what is shown.

use std::ops::Range;

use super::page::{Block, Page, pages};
use super::shell::Shell;
use crate::kit::root;

/// How the README runs `rel` before it is installed.
const FROM_A_CLONE: &str = "cargo run -q --no-default-features --features cli --";

/// Lines of a page that are not true.
struct Fault {
    lines: Range<usize>,
    why: String,
    /// What should stand there, if that is known.
    truth: Option<Vec<String>>,
}

fn fits(shown: &[&str], printed: &[&str]) -> bool {
    match shown {
        [] => printed.iter().all(|line| line.is_empty()),
        ["...", rest @ ..] => (0..=printed.len()).any(|skipped| fits(rest, &printed[skipped..])),
        [line, rest @ ..] => match printed {
            [] => line.is_empty() && fits(rest, &[]),
            [first, others @ ..] => line == first && fits(rest, others),
        },
    }
}

/// One reader, who follows a page from top to bottom.
struct Reader<'a> {
    page: &'a Page,
    shell: Shell,
    faults: Vec<Fault>,
}

impl<'a> Reader<'a> {
    fn line(&self, block: &Block, at: usize) -> &'a str {
        self.page.lines[at].get(block.indent..).unwrap_or_default().trim_end()
    }

    /// The command that starts at this line, and the line after its last.
    fn command(&self, block: &Block, mut at: usize) -> (String, usize) {
        let mut text = String::new();
        while let Some(part) = self.line(block, at).strip_suffix('\\') {
            text += part;
            at += 1;
        }
        ((text + self.line(block, at)).replace(FROM_A_CLONE, "rel"), at + 1)
    }

    fn fail(&mut self, at: usize, why: String) {
        self.faults.push(Fault { lines: at..at, why, truth: None });
    }

    fn hold(&mut self, block: &Block, lines: Range<usize>, source: &str, text: &str) {
        let shown: Vec<_> = lines.clone().map(|at| self.line(block, at)).collect();
        let printed: Vec<_> = text.lines().map(str::trim_end).collect();
        if !fits(&shown, &printed) {
            let truth = printed.iter().map(|line| " ".repeat(block.indent) + line).collect();
            self.faults.push(Fault { lines, why: format!("`{source}` gives\n{text}"), truth: Some(truth) });
        }
    }

    fn transcript(&mut self, block: &Block) {
        let mut at = block.body.start;
        while at < block.body.end {
            let (line, output) = self.command(block, at);
            let Some(line) = line.strip_prefix("$ ") else {
                return self.fail(at, "a transcript starts with `$ `".into());
            };
            let next = (output..block.body.end).find(|at| self.line(block, *at).starts_with("$ "));
            let next = next.unwrap_or(block.body.end);
            match if needs_tools(block) { self.shell.run_in_bash(line) } else { self.shell.run(line) } {
                Ok(printed) => {
                    let text = String::from_utf8_lossy(&printed.stdout) + printed.stderr.as_str();
                    self.hold(block, output..next, line, &text);
                }
                Err(error) => self.fail(at, format!("`{line}` cannot be run: {error}")),
            }
            at = next;
        }
    }

    /// Such a block may call other tools, and may name files that only its reader has.
    fn commands(&mut self, block: &Block) {
        let mut at = block.body.start;
        while at < block.body.end {
            let (line, next) = self.command(block, at);
            if let Ok(printed) = self.shell.run(&line) {
                let lacks_own_file =
                    |it: &str| it.contains("no such file or directory") && !it.contains("`examples/");
                if printed.status == 2 && !printed.stderr.lines().any(lacks_own_file) {
                    self.fail(at, format!("`{line}` exits with 2:\n{}", printed.stderr));
                }
            }
            at = next;
        }
    }
}

fn needs_tools(block: &Block) -> bool {
    matches!(block.mark, Some(("needs", _)))
}

fn faults(page: &Page, has_tools: bool) -> Vec<Fault> {
    let mut reader = Reader { page, shell: Shell::new(), faults: Vec::new() };
    for block in page.blocks() {
        match (block.mark, block.language) {
            (Some(("file", name)), _) => match std::fs::read_to_string(reader.shell.folder.join(name)) {
                Ok(text) => reader.hold(&block, block.body.clone(), name, &text),
                Err(error) => reader.fail(block.body.start, format!("`{name}`: {error}")),
            },
            (_, "console") if has_tools || !needs_tools(&block) => reader.transcript(&block),
            (_, "sh") if !needs_tools(&block) => reader.commands(&block),
            _ => {}
        }
    }
    reader.faults
}

fn assert_true(pages: Vec<Page>, has_tools: bool) {
    let mut report = Vec::new();
    for page in pages {
        let rewrites = std::env::var("REL_REWRITE").is_ok_and(|path| page.name.starts_with(&path));
        let mut lines = page.lines.clone();
        // From the last, so that a rewrite moves none of those that remain.
        for fault in faults(&page, has_tools).into_iter().rev() {
            match fault.truth {
                Some(truth) if rewrites => _ = lines.splice(fault.lines, truth),
                _ => report.push(format!("{}:{}: {}", page.name, fault.lines.start + 1, fault.why)),
            }
        }
        if lines != page.lines {
            std::fs::write(root().join(&page.name), lines.join("\n") + "\n").unwrap();
        }
    }
    report.reverse();
    assert!(report.is_empty(), "the manual shows something else:\n{}", report.join("\n"));
}

#[test]
fn every_page_shows_what_is_printed() {
    assert_true(pages(), false);
}

#[test]
#[ignore = "needs Bash, and the tools that the pages name"]
fn so_do_the_blocks_that_need_other_tools() {
    assert_true(pages().into_iter().filter(|page| page.blocks().iter().any(needs_tools)).collect(), true);
}

#[test]
fn a_page_that_is_not_true_fails() {
    let count = |opening: &str, body: &str| {
        faults(&Page::new("page", &format!("{opening}\n{body}\n```")), false).len()
    };
    let compare = "$ rel compare examples/either-once.oma \\\n  'examples/each-once.oma'";
    let shown_file = "<!-- file: examples/either-once.oma -->\n```";
    for (opening, right, wrong) in [
        ("```console", "$ echo a > b\n$ cat b\na", "$ echo a > b\n$ cat b\nb"),
        ("```console", "$ echo a | head -n 1\na", "$ echo a"),
        ("```console", "$ echo a\n...\na\n...", "$ echo a\n...\nb"),
        ("```console", "$ cd examples", "$ coqc --version\n..."),
        ("```console", &format!("{compare}\n...\n$ echo $?\n1"), &format!("{compare}\n...\n$ echo $?\n0")),
        ("```sh", "rel show yours.xml", "rel show examples/missing.xml"),
        ("```sh", "rel serve --port 1", "rel serve --prot 1"),
        (shown_file, "# One print in all, of either page.\n...", "# Two prints.\n..."),
    ] {
        assert_eq!((count(opening, right), count(opening, wrong)), (0, 1), "{right}");
    }
}
