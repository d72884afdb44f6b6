//! `rel translate`.

use std::fs;
use std::io::{self, IsTerminal};
use std::path::{Path, PathBuf};

use clap::Args;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use rel_translator::{
    Allow, Error, Language, Licence, Message, Refusal, Renames, Report, TranslateOptions, Translation,
    Verdict,
};
use serde::Serialize;

use crate::batch::{self, BatchFlags, Item, Outcome};
use crate::destination::Destination;
use crate::input::{self, ReadFlags};
use crate::records::{Refused, Written};
use crate::render::{self, Text, quoted};
use crate::terminal::io_error;
use crate::{Status, misuse, terminal};

/// Write a licence in another language or syntax, and prove that it means the same
///
/// What is written is read again and compared with the source. Only an equivalent licence is given out, unless
/// --allow lets it err to one side.
#[derive(Args)]
#[command(after_help = "\
Examples:
  rel translate licence.xml --to odrl
  rel translate policy.jsonld --to oma --allow narrower -o licence.xml --report report.json
  rel translate licence.xml --history uses.yaml --to xrml
  rel translate catalogue/ --to odrl --syntax turtle --out-dir migrated/")]
pub(crate) struct Translate {
    #[command(flatten)]
    target: TargetFlags,
    /// Translate what is left of the licence after these uses
    #[arg(long, value_name = "FILE")]
    history: Option<PathBuf>,
    /// Rename assets and parties, by a YAML or JSON map of old names to new ones
    #[arg(long, value_name = "FILE")]
    rename: Option<PathBuf>,
    /// Write the licence here, whole or not at all [default: standard output]
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// Write the verdict, witnesses, assumptions and what was left behind: YAML if FILE ends so, else JSON
    #[arg(long, value_name = "FILE")]
    report: Option<PathBuf>,
    /// Write each translation under this folder, at its input's path with one more extension
    #[arg(long, value_name = "FOLDER", conflicts_with = "from_jsonl", help_heading = batch::HEADING)]
    out_dir: Option<PathBuf>,
    #[command(flatten)]
    batch: BatchFlags,
    #[command(flatten)]
    reading: ReadFlags,
}

/// The flags that say what to write.
#[derive(Args)]
pub(super) struct TargetFlags {
    /// The language to write
    #[arg(long, value_name = "LANGUAGE", value_parser = input::language(), ignore_case = true)]
    to: Language,
    #[arg(long, help = syntax_help())]
    syntax: Option<String>,
    /// Where the target cannot say something, provably grant no more (narrower) or no less (wider)
    #[arg(long, value_name = "SIDE", value_parser = side())]
    allow: Option<Allow>,
    /// Use no term outside the target's standard vocabulary
    #[arg(long)]
    portable: bool,
}

impl TargetFlags {
    pub(super) fn options(&self) -> Result<TranslateOptions, Error> {
        let options = TranslateOptions::to(self.to).portable(self.portable);
        let options = self.allow.into_iter().fold(options, TranslateOptions::allow);
        self.syntax.iter().try_fold(options, |options, syntax| options.syntax(syntax))
    }
}

fn side() -> impl TypedValueParser<Value = Allow> {
    PossibleValuesParser::new(["narrower", "wider"]).try_map(|side| side.parse::<Allow>())
}

fn syntax_help() -> String {
    let syntaxes =
        |language: Language| format!("{language}: {}", language.syntaxes().collect::<Vec<_>>().join(", "));
    format!(
        "The syntax to write, by default the first [{}]",
        Language::all().map(syntaxes).collect::<Vec<_>>().join("; ")
    )
}

impl Translate {
    pub(super) fn run(self) -> Result<Status, Error> {
        let options = self.target.options()?;
        let read_renames = |path: &Path| Renames::read(input::name(path), input::bytes(path)?);
        let renames = self.rename.as_deref().map(read_renames).transpose()?;
        match self.batch.single().filter(|_| self.out_dir.is_none()) {
            Some(path) => self.one(path, options, renames.as_ref()),
            None => self.many(options, renames.as_ref()),
        }
    }

    fn one(
        &self,
        path: &Path,
        options: TranslateOptions,
        renames: Option<&Renames>,
    ) -> Result<Status, Error> {
        let reader = self.reading.reader()?;
        let (mut licence, mut changes) = (reader.licence(path)?, Vec::new());
        if self.history.is_some() {
            let residual = licence.after(&reader.history(self.history.as_deref())?)?;
            terminal::tell(&render::warnings(&residual.warnings));
            licence = residual.licence;
            changes.push(USED);
        }
        if let Some(renames) = renames {
            terminal::tell(&render::warnings(&unused(renames, &licence)));
            licence = licence.rename(renames)?;
            changes.push("under the new names");
        }
        let destination = Destination::open(self.output.as_deref())?;
        match licence.translate(&options.without_keys(destination.is_terminal())) {
            Ok(translation) if translation.text().is_none() && destination.is_terminal() => Err(misuse(
                "this syntax is binary, and the output is a terminal",
                "give `-o FILE`, or redirect it",
            )),
            Ok(translation) => {
                self.write_report(path, &translation.report)?;
                destination.write(translation.bytes())?;
                terminal::tell(&report_in_words(&translation.report, &changes));
                Ok(Status::Yes)
            }
            Err(refusal) => {
                terminal::tell(&refusal_in_words(&refusal));
                self.write_report(path, &refusal)?;
                Ok(Status::from(&*refusal))
            }
        }
    }

    fn write_report(&self, source: &Path, report: &impl Serialize) -> Result<(), Error> {
        let Some(path) = self.report.as_deref() else { return Ok(()) };
        let resolved = |path: &Path| fs::canonicalize(path).or_else(|_| std::path::absolute(path)).ok();
        let mut licences =
            [source].into_iter().chain(self.output.as_deref()).filter(|it| !input::is_standard(it));
        if licences.any(|licence| resolved(licence) == resolved(path)) {
            return Err(misuse("the report would overwrite a licence", "give `--report` a file of its own"));
        }
        let is_yaml = path
            .extension()
            .is_some_and(|it| it.eq_ignore_ascii_case("yaml") || it.eq_ignore_ascii_case("yml"));
        let text = match is_yaml {
            true => serde_yaml::to_string(report).map_err(|error| Message::new(error.to_string()))?,
            false => terminal::json(report)?,
        };
        Destination::open(Some(path))?.write(text.as_bytes())
    }

    fn many(&self, options: TranslateOptions, renames: Option<&Renames>) -> Result<Status, Error> {
        if self.history.is_some() {
            let help = "give one licence; `rel wallet` shares uses among several";
            return Err(misuse("a history cannot be charged to each of several licences", help));
        }
        if self.output.is_some()
            || self.report.is_some()
            || !(self.out_dir.is_some() || self.batch.prints_lines())
        {
            let help = "give `--out-dir FOLDER`, `--jsonl` or both, and neither `-o` nor `--report`";
            return Err(misuse("several translations need a place to go", help));
        }
        let options = options
            .without_keys(self.batch.prints_lines() && self.out_dir.is_none() && io::stdout().is_terminal());
        let reader = self.reading.reader()?;
        self.batch.run(&reader, self.out_dir.as_deref(), |item, licence| {
            let licence = renames.iter().try_fold(licence, |licence, renames| licence.rename(renames))?;
            match licence.translate(&options) {
                Ok(translation) => self.written(item, translation, options.extension()),
                Err(refusal) if refusal.cause.holds_no_licence => Err(refusal.cause.into()),
                Err(refusal) => {
                    let (verdict, status) = (refusal.report.comparison.verdict, Status::from(&*refusal));
                    let line = Refused::from(refusal);
                    Ok(item.outcome(verdict, status, &line).telling(|| refusal_in_words(&line.refusal)))
                }
            }
        })
    }

    fn written(&self, item: &Item, translation: Translation, extension: &str) -> Result<Outcome, Error> {
        let output =
            self.out_dir.as_ref().map(|folder| folder.join(item.relative()).with_added_extension(extension));
        if let Some(path) = &output {
            let folder = path.parent().unwrap_or(path);
            fs::create_dir_all(folder).map_err(|error| io_error("make", folder.display(), &error))?;
            Destination::open(Some(path))?.write(translation.bytes())?;
        }
        let line = match &output {
            Some(path) => Written::to_file(translation.report, input::name(path)),
            None => Written::from(translation),
        };
        let report = &line.report;
        let outcome = item.outcome(report.comparison.verdict, Status::Yes, &line);
        let caveat =
            |caveat: &String| Text::default().line(format!("note: {}: {caveat}", item.name())).finish();
        Ok(outcome.telling(|| {
            render::warnings(&report.comparison.warnings)
                + &String::from_iter(report.caveats.iter().map(caveat))
        }))
    }
}

fn unused(renames: &Renames, licence: &Licence) -> Vec<Message> {
    let names = licence.names();
    let unused =
        renames.old_names().filter(|old| names.binary_search_by(|name| name.as_str().cmp(old)).is_err());
    unused.map(|old| Message::new(format!("the licence has no asset or party `{old}` to rename"))).collect()
}

/// How the verdict speaks of a residual.
pub(super) const USED: &str = "less what past uses were charged";

/// The warnings, then the verdict in one line. `changes` say how the source differs from the licence read.
pub(super) fn report_in_words(report: &Report, changes: &[&str]) -> String {
    let verdict = report.comparison.verdict;
    let claim = match verdict {
        Verdict::Narrower => "grant no more than",
        Verdict::Wider => "grant no less than",
        _ => "allow the same histories as",
    };
    let (from, to) = (report.from.title(), report.to.title());
    let changes: String = changes.iter().flat_map(|change| [", ", change]).collect();
    let unread = render::unread(&report.comparison.unread);
    let mut parts =
        vec![format!("{verdict}: the {to} written is proved to {claim} the {from} read{changes}{unread}")];
    parts.extend(report.caveats.iter().cloned());
    if !report.extensions.is_empty() {
        parts.push(format!("extension terms: {}", quoted(&report.extensions, ", ")));
    }
    if !report.left_behind.is_empty() {
        parts.push(format!("left behind: {}", report.left_behind.join("; ")));
    }
    render::warnings(&report.comparison.warnings) + &Text::default().line(parts.join("; ")).finish()
}

pub(super) fn refusal_in_words(refusal: &Refusal) -> String {
    let comparison = &refusal.report.comparison;
    let captions = ["the nearest licence would no longer allow", "the nearest licence would also allow"];
    let mut text = Text::default();
    text.message("error", &refusal.cause).differences(comparison, captions).help(&refusal.cause);
    render::warnings(&comparison.warnings) + &text.finish()
}
