//! `rel lint`.

use clap::Args;

use crate::cli::Status;
use crate::cli::batch::BatchFlags;
use crate::cli::flags::ReadFlags;
use crate::cli::render::Text;
use crate::operations::records::Linted;
use crate::{Error, Finding};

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

impl Lint {
    pub(super) fn run(self) -> Result<Status, Error> {
        self.batch.run(&self.reading.reader()?, None, None, |item, licence| {
            let line = Linted::from(licence.lint());
            let status = if line.findings.is_empty() { Status::Yes } else { Status::No };
            Ok(item.outcome(line.verdict, status, &line).printing(|| in_words(&line.findings)))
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
