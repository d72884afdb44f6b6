//! `rel audit`.

mod spool;
mod words;

use std::fs::File;
use std::io::{self, BufRead, BufReader, Read, Seek};
use std::path::{Path, PathBuf};

use clap::Args;
use indicatif::{ProgressBar, ProgressStyle};

use self::spool::Spool;
use crate::archive::file;
use crate::cli::destination::Destination;
use crate::cli::flags::ReadFlags;
use crate::cli::log_flags::LogFlags;
use crate::cli::status::Status;
use crate::cli::terminal;
use crate::operations::audited::{AuditVerdict, IN_A_PAGE};
use crate::operations::words::{io_error, misuse};
use crate::{AuditOptions, Error};

/// List every use in a log that licences do not allow, the state of every duty, and what is left
///
/// A use counts only if, in time order, it was allowed after those counted before it. A row whose action is that of a
/// duty does the duty.
#[derive(Args)]
#[command(after_help = "\
Examples:
  rel audit licence.xml --log plays.csv
  rel audit policy.ttl --log export.csv.gz --column at=Timestamp --column asset=Track --set action=play
  rel audit policy.ttl --log events.jsonl --at 2026-07-01 --report audit.html

Exit status: 0 no violation and nothing overdue, 1 otherwise, 2 a row cannot be read, 3 undecided.")]
pub(crate) struct Audit {
    /// The licences, held together
    #[arg(value_name = "LICENCE", required = true)]
    licences: Vec<PathBuf>,
    /// The uses, as CSV, TSV, JSON Lines, JSON or YAML, with gzip or without
    #[arg(long, value_name = "FILE")]
    log: PathBuf,
    /// The time at which duties are judged [default: now]
    #[arg(long, value_name = "TIME")]
    at: Option<String>,
    /// Write all findings to a file that ends in .json, .csv or .html
    #[arg(long, value_name = "FILE")]
    report: Option<PathBuf>,
    /// Print the result as JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    layout: LogFlags,
    #[command(flatten)]
    reading: ReadFlags,
}

#[derive(Clone, Copy, PartialEq)]
enum Format {
    Json,
    Csv,
    Html,
}

impl Audit {
    pub(super) fn run(self) -> Result<Status, Error> {
        let reader = self.reading.reader()?;
        let format = self.report.as_deref().map(|path| self.format_of(path)).transpose()?;
        let is_page = format == Some(Format::Html);
        let options = AuditOptions::default().log(self.layout.options(&reader)?).timelines(is_page);
        let options = reader.time(self.at.as_deref())?.into_iter().fold(options, AuditOptions::at);
        let options = options.listed(if is_page { IN_A_PAGE } else { words::SHOWN });
        let report = self.report.as_deref().map(|path| Destination::open(Some(path))).transpose()?;
        let licences = reader.licences(&self.licences)?;

        let (name, log) = (file::name(&self.log), self.open_log()?);
        let unwritten = |error| io_error("write", "a temporary file", &error);
        let wanted = (self.json || format == Some(Format::Json), format == Some(Format::Csv));
        let (mut spool, mut spooled) = (Spool::new(wanted.0, wanted.1).map_err(unwritten)?, Ok(()));
        let bar = progress(&log);
        let audit = match spool.is_wanted() {
            false => licences.audit(&name, bar.wrap_read(log), &options),
            true => licences.audit_with(&name, bar.wrap_read(log), &options, |event| {
                if spooled.is_ok() {
                    spooled = spool.add(&event);
                }
            }),
        };
        bar.finish_and_clear();
        // The process is about to end, and freeing a large licence takes a while.
        std::mem::forget(licences);
        let audit = spooled.map_err(unwritten).and(audit)?;

        terminal::tell(&words::doubts(&audit));
        match report.zip(format) {
            Some((report, Format::Json)) => report.copy(spool.json(&audit).map_err(unwritten)?)?,
            Some((report, Format::Csv)) => report.copy(spool.csv().map_err(unwritten)?)?,
            Some((report, Format::Html)) => report.write(audit.to_html(&name).as_bytes())?,
            None => {}
        }
        if self.json {
            print_lines(spool.json(&audit).map_err(unwritten)?)?;
        } else if !self.report.as_deref().is_some_and(file::is_standard) {
            terminal::print(words::findings(&audit))?;
        }
        Ok(match AuditVerdict::from(&audit) {
            AuditVerdict::Clean => Status::Yes,
            AuditVerdict::Flagged => Status::No,
            AuditVerdict::Incomplete => Status::BadInput,
            AuditVerdict::Unknown => Status::Unknown,
        })
    }

    fn format_of(&self, path: &Path) -> Result<Format, Error> {
        let inputs = Vec::from_iter(self.licences.iter().chain([&self.log]).map(PathBuf::as_path));
        if file::is_among(path, &inputs) {
            return Err(misuse("the report would replace an input", "give `--report` another file"));
        }
        match path.extension().map(|it| it.to_string_lossy().to_lowercase()).as_deref() {
            Some("json") | None => Ok(Format::Json),
            Some("csv") => Ok(Format::Csv),
            Some("html" | "htm") => Ok(Format::Html),
            Some(other) => Err(misuse(
                &format!("`.{other}` is not a format of report"),
                "end its name in .json, .csv or .html",
            )),
        }
    }

    /// The log as a file that can be read twice. What comes through a pipe is copied to a temporary one.
    fn open_log(&self) -> Result<File, Error> {
        let kept = |stream: &mut dyn Read| {
            let mut copy = tempfile::tempfile()?;
            io::copy(stream, &mut copy).and_then(|_| copy.rewind()).map(|()| copy)
        };
        let opened = if file::is_standard(&self.log) {
            kept(&mut file::standard_input()?)
        } else {
            File::open(&self.log)
                .and_then(|mut it| if it.metadata()?.is_file() { Ok(it) } else { kept(&mut it) })
        };
        opened.map_err(|error| io_error("read", self.log.display(), &error))
    }
}

/// It is drawn only on a terminal.
fn progress(log: &File) -> ProgressBar {
    let style = ProgressStyle::with_template("{wide_bar} {bytes} of {total_bytes}, {eta} left");
    ProgressBar::new(log.metadata().map_or(0, |it| it.len()))
        .with_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()))
}

/// Prints a long text in pieces of whole lines, until its reader goes.
fn print_lines(text: impl Read) -> Result<(), Error> {
    let (mut text, mut piece) = (BufReader::new(text), Vec::new());
    loop {
        piece.clear();
        let read = text
            .by_ref()
            .take(1 << 16)
            .read_to_end(&mut piece)
            .and_then(|_| text.read_until(b'\n', &mut piece));
        read.map_err(|error| io_error("read", "a temporary file", &error))?;
        if piece.is_empty() || !terminal::print(&piece)? {
            return Ok(());
        }
    }
}
