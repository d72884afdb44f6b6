//! `rel intersect`.

use std::path::PathBuf;

use clap::Args;
use clap::builder::{PossibleValuesParser, TypedValueParser};

use crate::archive::file;
use crate::cli::destination::{self, Destination};
use crate::cli::flags::{self, ReadFlags};
use crate::cli::render::{self, Text};
use crate::cli::status::Status;
use crate::cli::terminal;
use crate::operations::intersected::Intersected;
use crate::operations::target::Target;
use crate::operations::words::misuse;
use crate::{Allow, Error, Intersection, Language, Licence, Overlap, Side, Translation};

/// Find what two licences both allow, such as an offer and a request
///
/// The verdict is overlap, disjoint or unknown. With --to, the intersection is written as a licence, which is read
/// again and proved to allow just what both do.
#[derive(Args)]
#[command(after_help = EXAMPLES, after_long_help = format!("{DETAILS}\n\n{EXAMPLES}"))]
pub(crate) struct Intersect {
    /// A licence in any language
    first: PathBuf,
    /// Another, in any language
    second: PathBuf,
    /// Write the intersection as a licence in this language
    #[arg(long, value_name = "LANGUAGE", value_parser = flags::language(), ignore_case = true)]
    to: Option<Language>,
    #[arg(long, help = flags::syntax_help(), requires = "to")]
    syntax: Option<String>,
    /// Where the target cannot say something, leave it out
    #[arg(long, value_name = "SIDE", requires = "to")]
    #[arg(value_parser = PossibleValuesParser::new(["narrower"]).map(|_| Allow::Narrower))]
    allow: Option<Allow>,
    /// Use no term outside the target's standard vocabulary
    #[arg(long, requires = "to")]
    portable: bool,
    /// Write the licence here, whole or not at all [default: standard output]
    #[arg(short, long, value_name = "FILE", requires = "to")]
    output: Option<PathBuf>,
    /// List the conventions that the verdict depends on
    #[arg(long)]
    assumptions: bool,
    /// Print the result as JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    reading: ReadFlags,
}

const DETAILS: &str = "\
In two cases no licence says just what both do, so only --allow narrower writes one, and licences that \
look disjoint are unknown:
- One meters time in whole seconds, and the other states fractions of a second. The result is rounded \
inward.
- One judges the values of an attribute each in turn, as eq does, and the other all at once, as isAllOf \
does.";

const EXAMPLES: &str = "\
Examples:
  rel intersect offer.ttl request.jsonld
  rel intersect offer.ttl request.jsonld --to odrl -o agreed.ttl";

impl Intersect {
    pub(super) fn run(self) -> Result<Status, Error> {
        let target = self.to.map(|to| Target {
            to,
            syntax: self.syntax.clone(),
            allow: self.allow,
            portable: self.portable,
        });
        let options = target.map(|it| destination::options_for(&it, self.output.as_deref())).transpose()?;
        let reader = self.reading.reader()?;
        let read =
            |side, path| Licence::read_side(side, file::name(path), file::bytes(path)?, &reader.options);
        let intersection = read(Side::First, &self.first)?.intersect(&read(Side::Second, &self.second)?);
        let mut status = match intersection.verdict {
            Overlap::Overlap => Status::Yes,
            Overlap::Disjoint => Status::No,
            _ => Status::Unknown,
        };
        terminal::tell(&render::warnings(&intersection.warnings));
        let outcome =
            options.filter(|_| status == Status::Yes).map(|options| intersection.translate(&options));
        if !self.json {
            // With `--to`, standard output is for the licence alone.
            let words = self.in_words(&intersection);
            if options.is_some() { terminal::tell(&words) } else { _ = terminal::print(words)? }
        }
        match &outcome {
            Some(Ok(translation)) => self.deliver(translation)?,
            Some(Err(refusal)) => {
                terminal::tell(&render::refusal(refusal));
                status = Status::from(&**refusal);
            }
            None => {}
        }
        if self.json {
            let result = Intersected::of(&intersection, options.map(|_| outcome.as_ref()));
            terminal::report(&result, &[], true, |_| String::new())?;
        }
        Ok(status)
    }

    fn deliver(&self, translation: &Translation) -> Result<(), Error> {
        let destination = Destination::open(self.output.as_deref())?;
        if !(self.json && matches!(destination, Destination::Stdout)) {
            if translation.text().is_none() && destination.is_terminal() {
                return Err(misuse(
                    "this syntax is binary, and the output is a terminal",
                    "give `-o FILE`, or redirect it",
                ));
            }
            destination.write(translation.bytes())?;
        }
        terminal::tell(&render::report_on(
            &translation.report,
            "the intersection, and to be no wider than either licence",
        ));
        Ok(())
    }

    fn in_words(&self, intersection: &Intersection) -> String {
        let Intersection { verdict, answer, rights, obligations, exclusions, remarks, .. } = intersection;
        let mut text = Text::default();
        text.line(format!("{verdict}: {answer}{}", render::unread(&intersection.unread)));
        if self.to.is_none() {
            text.list("both allow", rights).witness("for example", intersection.witness.as_ref());
            text.list("obligations", obligations);
        }
        for exclusion in exclusions {
            text.line(format!("  - {}", exclusion.message));
            exclusion.clauses.iter().fold(&mut text, Text::excerpt);
        }
        text.list("by the facts", &intersection.facts);
        text.list("not settled", remarks).assumptions(&intersection.assumptions, self.assumptions).finish()
    }
}
