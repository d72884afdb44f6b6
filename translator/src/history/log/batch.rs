//! The rows of one chunk of a log.

use std::collections::BTreeSet;
use std::ops::Range;

use rel_core::time::{Instant, Nanos};
use rel_core::{Diagnostic, Span, Use};

/// It is filled again and again, so that its memory is allocated once.
#[derive(Default)]
pub(crate) struct Batch {
    pub(super) text: String,
    /// Where each cell of the text ends, after a first entry for the place before the text.
    pub(super) ends: Vec<u32>,
    pub(super) cells: Vec<Cell>,
    pub rows: Vec<Row>,
    /// The rows that cannot be read, each after its line.
    pub faults: Vec<(u64, Diagnostic)>,
    /// The keys that stand for no field.
    pub ignored: BTreeSet<String>,
    /// Whether some row has the key that each column of the options names.
    pub found: Vec<bool>,
    /// The first line with a length whose point may separate thousands.
    pub grouped: Option<u64>,
    /// How many lines it spans.
    pub lines: u64,
}

pub(crate) struct Row {
    /// Counted from the start of its batch, from 0.
    pub line: u64,
    pub at: Instant,
    pub lasts: Nanos,
    pub times: u64,
    pub(super) body: Body,
}

pub(super) enum Body {
    /// The position of the first of its cells: the action, the asset, the party, and then attributes.
    Cells(usize),
    Whole(Box<Use>),
}

impl Row {
    pub(crate) fn of(line: u64, used: Use) -> Self {
        Self { line, at: used.at, lasts: used.lasts, times: used.times, body: Body::Whole(Box::new(used)) }
    }
}

/// A part of the text of a batch.
#[derive(Clone, Copy, Default)]
pub(super) struct Cell(u32, u32);

impl Cell {
    pub(super) fn of(range: Range<usize>) -> Self {
        Self(range.start as u32, range.end as u32)
    }

    pub(super) fn is_empty(self) -> bool {
        self.0 == self.1
    }

    pub(super) fn text(self, text: &str) -> &str {
        &text[self.0 as usize..self.1 as usize]
    }

    pub(super) fn bytes(self, text: &str) -> &[u8] {
        &text.as_bytes()[self.0 as usize..self.1 as usize]
    }
}

impl Batch {
    /// Empties it, and gives the memory of its text for the next chunk.
    pub(crate) fn recycle(&mut self) -> Vec<u8> {
        self.ends.clear();
        self.cells.clear();
        self.rows.clear();
        self.faults.clear();
        (self.lines, self.grouped) = (0, None);
        std::mem::take(&mut self.text).into_bytes()
    }

    /// Gives up the memory that only reading needed.
    pub(crate) fn shrink(&mut self) {
        self.ends = Vec::new();
        self.cells.shrink_to_fit();
        self.rows.shrink_to_fit();
        self.text.shrink_to_fit();
    }
}

pub(super) fn garbled() -> Diagnostic {
    Diagnostic::new("this row is not valid UTF-8", Span::NONE)
        .with_help("name its encoding, as in `--encoding windows-1252`, or save the log as UTF-8")
}
