//! `rel lint`.

use clap::Args;

use crate::archive::prohibitions;
use crate::cli::batch::BatchFlags;
use crate::cli::flags::ReadFlags;
use crate::cli::render::Text;
use crate::cli::status::Status;
use crate::{Error, Finding};

/// Find likely mistakes: dead and redundant rules, conflicts, unknown or misspelt terms
///
/// Policies that are given together, in one file or several, are also held against each other's prohibitions.
/// With --strict, each is checked against all that the ODRL Information Model demands. The exit status is 1 if
/// anything is found, so that this can guard a repository of licences.
#[derive(Args)]
#[command(after_help = "\
Examples:
  rel lint policy.jsonld
  rel lint catalogue.json --strict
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
        self.batch.run_on_wholes(
            &self.reading.reader()?,
            |tree, kin| prohibitions::among(tree.files(), kin),
            |item, licences, errors, of_all| {
                let is_bad = !errors.is_empty();
                let line = prohibitions::lint(licences, errors, of_all);
                let status = match line.findings[..] {
                    _ if is_bad => Status::BadInput,
                    [] => Status::Yes,
                    _ => Status::No,
                };
                item.outcome(line.verdict, status, &line).printing(|| in_words(&line.findings))
            },
        )
    }
}

fn in_words(findings: &[Finding]) -> String {
    let mut text = Text::default();
    for Finding { code, message, witness, policy, .. } in findings {
        text.message(code, message);
        policy.iter().for_each(|policy| _ = text.line(format!("  in the policy `{policy}`")));
        text.witness("for example", witness.as_ref()).help(message);
    }
    text.finish()
}
