//! Keeps the findings of an audit in temporary files, so that a report of any length takes no memory.

use std::fs::File;
use std::io::{self, BufWriter, Cursor, Read, Seek, Write};

use serde::Serialize;

use crate::{Audit, Event};

/// The lists of the JSON, in the order in which an [`Audit`] has them.
const LISTS: [&str; 4] = ["violations", "duties", "left", "bad_rows"];

struct Part {
    file: BufWriter<File>,
    is_empty: bool,
}

impl Part {
    fn new() -> io::Result<Self> {
        Ok(Self { file: BufWriter::new(tempfile::tempfile()?), is_empty: true })
    }

    fn add(&mut self, item: &impl Serialize) -> io::Result<()> {
        self.file.write_all(if std::mem::take(&mut self.is_empty) { b"\n    " } else { b",\n    " })?;
        Ok(serde_json::to_writer(&mut self.file, item)?)
    }

    fn content(&mut self) -> io::Result<&File> {
        self.file.rewind()?;
        Ok(self.file.get_ref())
    }
}

#[derive(Default)]
pub(super) struct Spool {
    /// One for each of [`LISTS`], if JSON is wanted.
    json: Vec<Part>,
    csv: Option<Part>,
}

impl Spool {
    pub(super) fn new(has_json: bool, has_csv: bool) -> io::Result<Self> {
        let json = LISTS.iter().filter(|_| has_json).map(|_| Part::new()).collect::<Result<_, _>>()?;
        Ok(Self { json, csv: has_csv.then(Part::new).transpose()? })
    }

    pub(super) fn is_wanted(&self) -> bool {
        !self.json.is_empty() || self.csv.is_some()
    }

    pub(super) fn add(&mut self, event: &Event) -> io::Result<()> {
        if let Some(csv) = &mut self.csv {
            csv.file.write_all(event.to_csv().as_bytes())?;
        }
        match (event, &mut self.json[..]) {
            (Event::Restart, _) => Self::new(!self.json.is_empty(), self.csv.is_some()).map(|it| *self = it),
            (Event::Violation(item), [list, ..]) => list.add(item),
            (Event::Duty(item), [_, list, ..]) => list.add(item),
            (Event::Limit(item), [.., list, _]) => list.add(item),
            (Event::BadRow(item), [.., list]) => list.add(item),
            _ => Ok(()),
        }
    }

    pub(super) fn csv(&mut self) -> io::Result<Box<dyn Read + '_>> {
        let header = Cursor::new(Event::csv_header());
        Ok(match &mut self.csv {
            Some(rows) => Box::new(header.chain(rows.content()?)),
            None => Box::new(header),
        })
    }

    /// The audit as JSON, with its lists in full.
    pub(super) fn json(&mut self, audit: &Audit) -> io::Result<Box<dyn Read + '_>> {
        let mut head = serde_json::to_value(audit)?;
        head.as_object_mut().into_iter().for_each(|it| it.retain(|key, _| !LISTS.contains(&key.as_str())));
        let head = serde_json::to_string_pretty(&head)?;
        let mut json: Box<dyn Read> =
            Box::new(Cursor::new(head.strip_suffix("\n}").unwrap_or(&head).to_owned()));
        for (name, part) in LISTS.iter().zip(&mut self.json) {
            let end: &[u8] = if part.is_empty { b"]" } else { b"\n  ]" };
            json = Box::new(
                json.chain(Cursor::new(format!(",\n  \"{name}\": ["))).chain(part.content()?).chain(end),
            );
        }
        Ok(Box::new(json.chain(&b"\n}\n"[..])))
    }
}
