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
#[command(after_help = EXAMPLES, after_long_help = format!("{DETAILS}\n\n{EXAMPLES}"))]
#[command(mut_arg("jsonl", |flag| flag.visible_alias("json")))]
pub(crate) struct Lint {
    #[command(flatten)]
    batch: BatchFlags,
    #[command(flatten)]
    reading: ReadFlags,
}

const DETAILS: &str = "\
What counts as a conflict:
- The example given for a permission is a use that its own policy allows and another forbids.
- A duty with no target or assignee has those of its permission. Another policy contradicts it by \
forbidding any way of doing it, and its own policy only by forbidding every way.
- A permission on a collection is not taken to cover an asset that nobody has put there. A prohibition of \
a collection whose members are not listed may concern any asset. --facts settles both.
- A permission in another language than ODRL counts if it names its assets.

What --strict demands, counting what a policy inherits or gets by hasPolicy, assignerOf and assigneeOf:
- A policy has one uid, a rule, at most one type besides Set, and at most one conflict strategy. It names \
a profile if it uses an action, operand or operator from outside the vocabulary.
- Each rule of an Offer has an assigner, and each rule of an Agreement also an assignee. A Request, \
Ticket, Assertion or Privacy policy has the parties that the vocabulary asks for.
- A rule has an action and, unless it is a duty, a target. It is only one of permission, prohibition and \
duty.
- A duty is a permission's duty, a prohibition's remedy, or the consequence of a duty or obligation. No \
remedy or consequence has a consequence.
- Each identifier, profile, inheritFrom, source, partOf, unit and rightOperandReference is an IRI.
- An asset or party is of the type that its place needs. If it is refined, it is a collection with one \
source and no uid.
- An action has one rdf:value if it has no name, and one includedIn if the file defines it.
- A constraint has one left operand, one operator, and a right operand or a reference to one. It has \
several right operands only with an operator on sets, and at most one dataType, unit and status.
- A logical constraint has one operand, which lists distinct constraints that exist. They may be logical \
themselves, as in the Dataspace Protocol.";

const EXAMPLES: &str = "\
Examples:
  rel lint policy.jsonld
  rel lint catalogue.json --strict
  rel lint policies/ --jsonl";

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
