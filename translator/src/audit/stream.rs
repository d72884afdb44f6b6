//! Runs a log through an audit. Each thread reads a chunk and finds the rules for its rows, and then waits its turn
//! to charge them.
//!
//! Memory does not grow with a log that is in time order, unless uses have a choice of meters that are not plain counts.

use std::collections::BTreeSet;
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};

use rel_core::{Diagnostic, Span, limits};

use super::findings::{Audit, Event};
use super::judge::Judge;
use super::memo::Memo;
use super::plan::{Cover, Plan};
use super::ways::Draw;
use crate::history::IGNORED_KEYS;
use crate::history::log::{Batch, Chunks, Log, Row};
use crate::message::Error;

/// More threads would only wait for their turn, each with a memo of its own.
const THREADS: usize = 8;

pub(super) type Listener<'a> = &'a mut (dyn FnMut(Event) + Send);

/// The part of an audit that rows go through one at a time.
pub(super) struct Desk<'a> {
    judge: Judge,
    listener: Option<Listener<'a>>,
    /// The line on which the next batch starts.
    line: u64,
    ignored: BTreeSet<String>,
    /// What the batches so far say under the same names.
    found: Vec<bool>,
    grouped: Option<u64>,
}

enum Stop {
    OutOfOrder,
    Failed(Error),
}

impl<'a> Desk<'a> {
    pub(super) fn new(judge: Judge, log: &Log, listener: Option<Listener<'a>>) -> Self {
        Self {
            judge,
            listener,
            line: log.first_line,
            ignored: BTreeSet::new(),
            found: Vec::new(),
            grouped: None,
        }
    }

    /// Takes in all of a batch but its rows, and gives the line on which it starts.
    fn receive(&mut self, log: &Log, batch: &mut Batch) -> u64 {
        let first = self.line;
        self.line += batch.lines;
        for (line, fault) in batch.faults.drain(..) {
            self.judge.tally.bad_row(|| log.fault(first + line, fault.clone()));
        }
        let room = IGNORED_KEYS.saturating_sub(self.ignored.len());
        self.ignored.extend(std::mem::take(&mut batch.ignored).into_iter().take(room));
        self.found.resize(batch.found.len(), false);
        self.found.iter_mut().zip(&batch.found).for_each(|(all, found)| *all |= found);
        self.grouped = self.grouped.or(batch.grouped.map(|line| first + line));
        first
    }

    #[inline]
    fn judge(&mut self, plan: &Plan, log: &Log, (batch, first): (&Batch, u64), row: &Row, cover: &Cover) {
        let draw = Draw { at: row.at, lasts: row.lasts, times: row.times };
        self.judge.row(plan, first + row.line, draw, cover, || log.used(batch, row));
    }

    fn pass_on(&mut self) {
        if let Some((listener, events)) = self.listener.as_mut().zip(self.judge.tally.events.as_mut()) {
            events.drain(..).for_each(listener);
        }
    }

    fn finish(self, plan: &Plan, log: &Log) -> Audit {
        let (mut audit, events) = self.judge.finish(plan);
        if let Some(listener) = self.listener {
            events.into_iter().for_each(listener);
        }
        audit.ignored = log.ignored().iter().cloned().chain(self.ignored).collect();
        audit.warnings.extend(log.unfound(&self.found));
        audit.warnings.extend(self.grouped.map(|line| {
            let doubt = Diagnostic::new("the point in this length is read as a decimal point", Span::NONE);
            log.fault(line, doubt.with_help("if it separates thousands, export the lengths without it"))
        }));
        audit
    }
}

struct Turns<'a> {
    desk: Desk<'a>,
    next: u64,
    stop: Option<Stop>,
}

struct Line<'a, 'r> {
    plan: &'a Plan,
    log: &'a Log<'a>,
    /// With the number of the next chunk.
    chunks: Mutex<(Chunks<'r>, u64)>,
    turns: Mutex<Turns<'a>>,
    turned: Condvar,
}

fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Audits a log in memory that does not grow with it. Gives `None` if its rows are not in time order.
pub(super) fn in_order<'a>(
    plan: &'a Plan,
    log: &'a Log,
    chunks: Chunks,
    desk: Desk<'a>,
) -> Result<Option<Audit>, Error> {
    let threads =
        if chunks.is_short { 1 } else { std::thread::available_parallelism().map_or(1, usize::from) };
    let turns = Mutex::new(Turns { desk, next: 0, stop: None });
    let line = Line { plan, log, chunks: Mutex::new((chunks, 0)), turns, turned: Condvar::new() };
    std::thread::scope(|scope| {
        for _ in 1..threads.min(THREADS) {
            // If the system has no more threads, those that there are do the work.
            let _ = std::thread::Builder::new()
                .stack_size(limits::STACK_BYTES)
                .spawn_scoped(scope, || line.work());
        }
        line.work();
    });
    let Turns { desk, stop, .. } = line.turns.into_inner().unwrap_or_else(PoisonError::into_inner);
    match stop {
        None => Ok(Some(desk.finish(plan, log))),
        Some(Stop::OutOfOrder) => Ok(None),
        Some(Stop::Failed(error)) => Err(error),
    }
}

impl Line<'_, '_> {
    fn work(&self) {
        let _guard = Unwinding(self);
        let (mut batch, mut memo, mut covers) = (Batch::default(), Memo::default(), Vec::new());
        loop {
            let mut chunk = batch.recycle();
            let (has_rows, number) = {
                let (chunks, next) = &mut *locked(&self.chunks);
                *next += 1;
                (self.log.next(chunks, &mut chunk), *next - 1)
            };
            let read =
                has_rows.and_then(|has_rows| has_rows.then(|| self.log.read(chunk, &mut batch)).transpose());
            covers.clear();
            memo.cover_all(self.plan, self.log, &batch, &mut covers);
            let is_sorted = batch.rows.is_sorted_by_key(|row| row.at);

            let waiting =
                self.turned.wait_while(locked(&self.turns), |it| it.next != number && it.stop.is_none());
            let Turns { desk, next, stop } = &mut *waiting.unwrap_or_else(PoisonError::into_inner);
            *next += 1;
            self.turned.notify_all();
            let follows = batch.rows.first().is_none_or(|first| desk.judge.latest <= Some(first.at));
            match read {
                _ if stop.is_some() => return,
                Ok(None) => return,
                Err(error) => return *stop = Some(Stop::Failed(error)),
                Ok(_) if !(is_sorted && follows) => return *stop = Some(Stop::OutOfOrder),
                Ok(_) => {}
            }
            let first = desk.receive(self.log, &mut batch);
            for (row, cover) in batch.rows.iter().zip(&covers) {
                desk.judge(self.plan, self.log, (&batch, first), row, cover);
            }
            desk.pass_on();
        }
    }
}

/// Keeps the other threads from waiting for ever on one whose reader or listener panics.
struct Unwinding<'l, 'a, 'r>(&'l Line<'a, 'r>);

impl Drop for Unwinding<'_, '_, '_> {
    fn drop(&mut self) {
        if std::thread::panicking() {
            locked(&self.0.turns).stop = Some(Stop::OutOfOrder);
            self.0.turned.notify_all();
        }
    }
}

/// Audits a log in any order, by holding all its rows and sorting them.
pub(super) fn sorted(plan: &Plan, log: &Log, mut chunks: Chunks, mut desk: Desk) -> Result<Audit, Error> {
    let (mut batches, mut order, mut chunk, mut rows) = (Vec::new(), Vec::new(), Vec::new(), 0);
    while log.next(&mut chunks, &mut chunk)? {
        let mut batch = Batch::default();
        log.read(std::mem::take(&mut chunk), &mut batch)?;
        log.admit(&mut rows, &batch)?;
        batch.shrink();
        order.extend(batch.rows.iter().enumerate().map(|(position, row)| (row.at, batches.len(), position)));
        let first = desk.receive(log, &mut batch);
        desk.pass_on();
        batches.push((batch, first));
    }
    order.sort_unstable();
    let mut memo = Memo::default();
    for (_, number, position) in order {
        let (batch, first) = &batches[number];
        let row = &batch.rows[position];
        desk.judge(plan, log, (batch, *first), row, &memo.cover(plan, log, batch, row));
        desk.pass_on();
    }
    Ok(desk.finish(plan, log))
}
