//! Many inputs at once: on all cores, in a stable order, and in bounded memory.

mod input;
mod item;
mod notes;
mod quoting;

use std::collections::BTreeMap;
use std::io::{self, IsTerminal};
use std::path::{Path, PathBuf};
use std::sync::mpsc::{self, Receiver};

use clap::Args;
use indicatif::{ProgressBar, ProgressStyle};

use self::input::{CHUNK, Input};
use self::item::{Manner, Opened};
use self::notes::Notes;
use crate::archive::kin::Kin;
use crate::archive::survey::survey;
use crate::archive::tree::Tree;
use crate::archive::{file, manifest, pool};
use crate::cli::destination::Destination;
use crate::cli::status::Status;
use crate::cli::terminal;
use crate::operations::reading::Reader;
use crate::operations::words::misuse;
use crate::{Error, Licence};

pub(crate) use self::item::{Item, Outcome};

pub(crate) const HEADING: &str = "Many inputs";

/// The chunks under way for each thread.
const AHEAD: usize = 4;

/// The inputs of a command, and the flags for many of them.
#[derive(Args)]
pub(crate) struct BatchFlags {
    /// A licence in any language, several, or folders of them
    #[arg(value_name = "FILE", required_unless_present = "from_jsonl")]
    paths: Vec<PathBuf>,
    /// Print a line of JSON for each input, in the order of the inputs
    ///
    /// The files of a folder come in the order of their names.
    #[arg(long, help_heading = HEADING)]
    jsonl: bool,
    /// Read {"source", "licence"} lines from standard input, as a stream; implies --jsonl
    #[arg(long, help_heading = HEADING)]
    from_jsonl: bool,
}

impl BatchFlags {
    /// The input, if there is just one and no flag asks for a batch.
    pub(crate) fn single(&self) -> Option<&Path> {
        match self.paths.as_slice() {
            [path] if !path.is_dir() && !self.prints_lines() => Some(path),
            _ => None,
        }
    }

    pub(crate) fn paths(&self) -> &[PathBuf] {
        &self.paths
    }

    pub(crate) fn prints_lines(&self) -> bool {
        self.jsonl || self.from_jsonl
    }

    /// Does the work for each licence of each input outside `out_dir`, and gives the worst status.
    pub(crate) fn run(
        &self,
        reader: &Reader,
        out_dir: Option<&Path>,
        manifest: Option<manifest::Writer>,
        work: impl Fn(&Item, Licence) -> Result<Outcome, Error> + Sync,
    ) -> Result<Status, Error> {
        self.drive(reader, out_dir, manifest, |_, _| (), |opened, kin, _, give| opened.each(kin, &work, give))
    }

    /// Does the work once for each input, with the licences that it holds and the errors of those that cannot be
    /// read. If the inputs are several files, `prepare` first looks through them all.
    pub(crate) fn run_on_wholes<P: Sync + Send>(
        &self,
        reader: &Reader,
        prepare: impl FnOnce(&Tree, &Kin) -> P + Send,
        work: impl Fn(&Item, &[Licence], Vec<Error>, Option<&P>) -> Outcome + Sync,
    ) -> Result<Status, Error> {
        self.drive(reader, None, None, prepare, |opened, kin, prepared, give| {
            give(opened.whole(kin, |item, licences, errors| work(item, licences, errors, prepared)))
        })
    }

    fn drive<P: Sync + Send>(
        &self,
        reader: &Reader,
        out_dir: Option<&Path>,
        mut manifest: Option<manifest::Writer>,
        prepare: impl FnOnce(&Tree, &Kin) -> P + Send,
        work: impl Fn(Opened, &Kin, Option<&P>, &mut dyn FnMut(Outcome)) + Sync,
    ) -> Result<Status, Error> {
        let (pool, manner) =
            (pool()?, Manner { as_line: self.prints_lines(), is_recorded: manifest.is_some() });
        let tally = if self.from_jsonl {
            if !self.paths.iter().all(|path| file::is_standard(path)) {
                return Err(misuse("`--from-jsonl` reads standard input", "give the file with `<`"));
            }
            manifest.iter().try_for_each(void_earlier)?;
            let kin = Kin::none(&reader.options);
            in_order(
                &pool,
                input::lines(io::stdin().lock()),
                |input, give| work(input.open(&kin, manner), &kin, None, give),
                progress(|| None),
                manifest.as_mut(),
            )?
        } else {
            let tree = Tree::new(&self.paths, out_dir)?;
            let tree = manifest.iter().fold(tree, |tree, manifest| tree.without(manifest.path()));
            manifest.iter().try_for_each(void_earlier)?;
            let total = || Some(tree.inputs().count() as u64);
            let bar = if self.single().is_some() { ProgressBar::hidden() } else { progress(total) };
            let (kin, inputs) = survey(&tree, &reader.options, &pool);
            let prepared = (!tree.is_one_file()).then(|| pool.install(|| prepare(&tree, &kin)));
            let mut inputs = inputs.map(|(input, bytes)| Input::Found(input, bytes));
            let chunk = || Some(inputs.by_ref().take(CHUNK).collect::<Vec<_>>()).filter(|it| !it.is_empty());
            in_order(
                &pool,
                std::iter::from_fn(chunk),
                |input, give| work(input.open(&kin, manner), &kin, prepared.as_ref(), give),
                bar,
                manifest.as_mut(),
            )?
        };
        if !tally.cut_short {
            let summary = tally.summary();
            if let Some(manifest) = manifest {
                Destination::open(Some(manifest.path()))?.copy(manifest.finish(tally.verdicts)?)?;
            }
            terminal::tell(&summary);
        }
        Ok(tally.worst)
    }
}

/// An interruption must leave no earlier manifest that passes.
fn void_earlier(manifest: &manifest::Writer) -> Result<(), Error> {
    match Destination::open(Some(manifest.path()))? {
        file @ Destination::File(..) => file.write(manifest.unfinished()?.as_bytes()),
        _ => Ok(()),
    }
}

/// A progress bar, if someone is there to see it.
fn progress(total: impl FnOnce() -> Option<u64>) -> ProgressBar {
    if !io::stderr().is_terminal() {
        return ProgressBar::hidden();
    }
    let (bar, template) = match total() {
        Some(total) => (ProgressBar::new(total), "{wide_bar} {human_pos} of {human_len}, {eta} left"),
        None => (ProgressBar::no_length(), "{spinner} {human_pos} in {elapsed}"),
    };
    bar.with_style(ProgressStyle::with_template(template).unwrap_or_else(|_| ProgressStyle::default_bar()))
}

/// This thread hands out chunks, the pool works on them, and one more thread prints the results. The queue
/// between the first and the last holds a promise for each chunk, which keeps the order and bounds the memory.
fn in_order(
    pool: &rayon::ThreadPool,
    chunks: impl Iterator<Item = Vec<Input>>,
    process: impl Fn(Input, &mut dyn FnMut(Outcome)) + Sync,
    bar: ProgressBar,
    manifest: Option<&mut manifest::Writer>,
) -> Result<Tally, Error> {
    let (queue, promises) = mpsc::sync_channel(AHEAD * pool.current_num_threads());
    let process = &process;
    std::thread::scope(|threads| {
        let printer = threads.spawn(move || print_all(promises, &bar, manifest));
        pool.in_place_scope_fifo(move |pool| {
            for chunk in chunks {
                let (fulfil, promise) = mpsc::sync_channel(1);
                if queue.send(promise).is_err() {
                    break;
                }
                pool.spawn_fifo(move |_| _ = fulfil.send(Done::of(chunk, process)));
            }
        });
        printer.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
    })
}

/// What came of a chunk.
struct Done {
    inputs: usize,
    outcomes: Vec<Outcome>,
    /// What they print, gathered by the thread that still has it in its cache.
    printed: Vec<u8>,
}

impl Done {
    fn of(chunk: Vec<Input>, process: impl Fn(Input, &mut dyn FnMut(Outcome))) -> Self {
        let mut printed = Vec::with_capacity(chunk.len() * item::LINE_BYTES / 2);
        let (inputs, mut outcomes) = (chunk.len(), Vec::with_capacity(chunk.len()));
        for input in chunk {
            process(input, &mut |mut outcome| {
                printed.extend(std::mem::take(&mut outcome.printed));
                outcomes.push(outcome);
            });
        }
        Self { inputs, outcomes, printed }
    }
}

fn print_all(
    promises: Receiver<Receiver<Done>>,
    bar: &ProgressBar,
    mut manifest: Option<&mut manifest::Writer>,
) -> Result<Tally, Error> {
    let (mut tally, mut told) = (Tally::default(), String::new());
    for Done { inputs, outcomes, printed } in promises.into_iter().flatten() {
        bar.inc(inputs as u64);
        for outcome in outcomes {
            manifest.as_mut().zip(outcome.entry).map(|(manifest, entry)| manifest.add(*entry)).transpose()?;
            told.push_str(&outcome.told);
            told.extend(outcome.notes.map(|(name, caveats)| tally.notes.about(&name, caveats)));
            tally.with_unread += usize::from(outcome.has_unread);
            tally.worst = tally.worst.max(outcome.status);
            *tally.verdicts.entry(outcome.verdict).or_default() += 1;
        }
        let flush = || {
            terminal::tell(&told);
            terminal::print(&printed)
        };
        let covers_bar =
            !told.is_empty() || !bar.is_hidden() && !printed.is_empty() && io::stdout().is_terminal();
        tally.cut_short = !if covers_bar { bar.suspend(flush) } else { flush() }?;
        if tally.cut_short {
            break;
        }
        told.clear();
    }
    bar.finish_and_clear();
    Ok(tally)
}

#[derive(Default)]
struct Tally {
    verdicts: BTreeMap<String, usize>,
    with_unread: usize,
    notes: Notes,
    worst: Status,
    /// Whether the reader of standard output went away.
    cut_short: bool,
}

impl Tally {
    fn summary(&self) -> String {
        let unread = if self.with_unread > 0 {
            format!("; {} with unread statements", self.with_unread)
        } else {
            String::new()
        };
        format!("{}{}{unread}\n", self.notes.rest(), manifest::counts(&self.verdicts))
    }
}
