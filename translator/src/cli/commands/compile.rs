//! `rel compile`.

use std::path::{Path, PathBuf};

use clap::Args;
use clap::builder::{PossibleValuesParser, TypedValueParser};

use crate::archive::file;
use crate::cli::destination::Destination;
use crate::cli::flags::ReadFlags;
use crate::cli::render::{self, Text};
use crate::cli::status::Status;
use crate::cli::terminal;
use crate::operations::words::{self, misuse, quoted};
use crate::{Compilation, CompileOptions, CompileVerdict, Engine, Error};

/// Write a licence as a policy in Rego or Cedar
///
/// The engines keep no state, so the policy takes the meters' readings and says which to advance. Nothing reads the
/// policy back: it is compiled, and not proved.
#[derive(Args)]
#[command(after_help = EXAMPLES, after_long_help = format!("{DETAILS}\n\n{EXAMPLES}"))]
pub(crate) struct Compile {
    /// The licence, or - for standard input
    licence: PathBuf,
    /// The engine's language
    #[arg(long, value_name = "ENGINE", ignore_case = true,
          value_parser = PossibleValuesParser::new(["rego", "cedar"]).try_map(|name| name.parse::<Engine>()))]
    to: Engine,
    /// Where the engine cannot decide as the licence does, let it deny
    #[arg(long, value_name = "SIDE", value_parser = ["narrower"])]
    allow: Option<String>,
    /// Write Cedar's schema here: in JSON if FILE ends so, else in Cedar's own syntax
    #[arg(long, value_name = "FILE")]
    schema: Option<PathBuf>,
    /// A relative that the licence depends on, such as its parent. It may be repeated
    #[arg(long, value_name = "FILE")]
    with: Vec<PathBuf>,
    /// Write the policy here, whole or not at all [default: standard output]
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// Print JSON: the policy with its schema, meters, attributes and verdict
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    reading: ReadFlags,
}

const DETAILS: &str = "\
These are refused, unless --allow narrower lets the policy deny in case of doubt:
- Two rules with different meters can pay for one use, and the choice could lose a later use. It cannot if \
a rule without meters covers the use, if one rule's meters are among the other's, or if both are plain \
counts and one rule, with a count of its own, covers no use that the other does not.
- A rule without meters overlaps a span of months, which can end sooner for starting later. The narrower \
policy takes the rule without meters.
- The licence states a fraction of a second.
- Too many repeating windows must be listed between the dates of a rule. Rego lists only those in months, \
and Cedar lists all.
- An attribute is compared with values of two types, or with a number that the engine cannot hold.
- In Cedar, a list is not of texts, or is also tested as one value by more than eq. The narrower policy \
takes that test as unknown.
- A name has too many spellings to exclude them all. That test is taken as unknown too.
- A rule grants every action but some. The narrower policy grants the standard actions but those.
- A span of months less some days leaves time only from some starts. The narrower policy leaves the rule \
out.";

const EXAMPLES: &str = "\
Examples:
  rel compile licence.xml --to rego -o licence.rego
  rel compile policy.jsonld --to cedar --schema licence.cedarschema --allow narrower";

impl Compile {
    pub(super) fn run(self) -> Result<Status, Error> {
        self.check_files()?;
        let reader = self.reading.reader()?;
        let mut licence = reader.licence(&self.licence)?;
        if !self.with.is_empty() {
            licence = licence.among(reader.each_licence(&self.with)?)?;
        }
        let is_json = |path: &Path| path.extension().is_some_and(|it| it.eq_ignore_ascii_case("json"));
        let options = CompileOptions::to(self.to)
            .allow_narrower(self.allow.is_some())
            .json_schema(self.schema.as_deref().is_some_and(is_json));
        let destination = Destination::open(self.output.as_deref())?;
        let schema = self.schema.as_deref().map(|path| Destination::open(Some(path))).transpose()?;
        let compilation = match licence.compile_for(&options) {
            Ok(compilation) => compilation,
            Err(refusal) => {
                terminal::tell(&(render::warnings(&refusal.warnings) + &render::error(&refusal.cause)));
                if self.json {
                    terminal::print(words::json(&refusal)?)?;
                }
                return Ok(if refusal.cause.is_past_limit { Status::BadInput } else { Status::No });
            }
        };
        if let Some((file, text)) = schema.zip(compilation.schema.as_ref()) {
            file.write(text.as_bytes())?;
        }
        if !(self.json && matches!(destination, Destination::Stdout)) {
            destination.write(compilation.policy.as_bytes())?;
        }
        if self.json {
            terminal::print(words::json(&compilation)?)?;
        }
        terminal::tell(&verdict(&compilation));
        Ok(Status::Yes)
    }

    fn check_files(&self) -> Result<(), Error> {
        if self.schema.is_some() && self.to != Engine::Cedar {
            return Err(misuse("only Cedar has a schema", "leave out `--schema`, or give `--to cedar`"));
        }
        let prints = self.json || self.output.as_deref().is_none_or(file::is_standard);
        if prints && self.schema.as_deref().is_some_and(file::is_standard) {
            return Err(misuse("the schema and the policy would both be printed", "give `--schema` a file"));
        }
        let mut taken: Vec<&Path> = self.with.iter().chain([&self.licence]).map(PathBuf::as_path).collect();
        for path in [&self.output, &self.schema].into_iter().flatten().filter(|it| !file::is_standard(it)) {
            if file::is_among(path, &taken) {
                let message = format!("`{}` would be overwritten", path.display());
                return Err(misuse(&message, "give the policy and the schema each a file of its own"));
            }
            taken.push(path);
        }
        Ok(())
    }
}

/// The warnings and losses, then the verdict in one line.
fn verdict(compilation: &Compilation) -> String {
    let Compilation { verdict, from, to, .. } = compilation;
    let claim = if *verdict == CompileVerdict::Narrower { "grant no more than" } else { "decide as" };
    let (from, to, unread) = (from.title(), to.title(), render::unread(&compilation.unread));
    let mut parts = vec![format!(
        "{verdict}: the {to} written is meant to {claim} the {from} read; it is compiled and not proved{unread}"
    )];
    parts.extend(compilation.caveats.iter().cloned());
    if !compilation.obligations.is_empty() {
        parts.push(format!("obligations not enforced: {}", quoted(&compilation.obligations, ", ")));
    }
    let notes = [&compilation.warnings, &compilation.losses].map(|messages| render::warnings(messages));
    notes.concat() + &Text::default().line(parts.join("; ")).finish()
}
