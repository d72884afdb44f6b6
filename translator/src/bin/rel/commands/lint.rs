//! `rel lint`.

use clap::Args;
use rel_translator::{Error, Finding};
use serde::Serialize;

use crate::Status;
use crate::batch::BatchFlags;
use crate::input::ReadFlags;
use crate::render::Text;

/// Find likely mistakes: dead and redundant rules, conflicts, unknown or misspelt terms
///
/// The exit status is 1 if there are any, so that this can guard a repository of licences.
#[derive(Args)]
#[command(after_help = "\
Examples:
  rel lint policy.jsonld
  rel lint policies/ --jsonl")]
#[command(mut_arg("jsonl", |flag| flag.visible_alias("json")))]
pub(crate) struct Lint {
    #[command(flatten)]
    batch: BatchFlags,
    #[command(flatten)]
    reading: ReadFlags,
}

#[derive(Serialize)]
struct Line<'a> {
    verdict: &'static str,
    findings: &'a [Finding],
}

impl Lint {
    pub(super) fn run(self) -> Result<Status, Error> {
        self.batch.run(&self.reading.reader()?, None, |item, licence| {
            let findings = licence.lint();
            let (verdict, status) =
                if findings.is_empty() { ("clean", Status::Yes) } else { ("flagged", Status::No) };
            Ok(item
                .outcome(verdict, status, &Line { verdict, findings: &findings })
                .printing(|| in_words(&findings)))
        })
    }
}

fn in_words(findings: &[Finding]) -> String {
    let mut text = Text::default();
    for Finding { code, message, witness, .. } in findings {
        text.message(code, message).witness("for example", witness.as_ref()).help(message);
    }
    text.finish()
}
