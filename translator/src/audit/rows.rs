//! The rows of a table that a caller holds, and has numbered itself, for an audit in parts.

use rel_core::time::SECOND;

use super::split::SplitAudit;
use crate::history::log::{Batch, Log};
use crate::history::{Keys, Request};
use crate::message::{Error, Message};

/// What a row holds: nothing if it is blank, or else a use or why it cannot be read.
type Read = Option<Result<Request, Message>>;

impl SplitAudit {
    /// Reads rows of CSV with no line ends, each after its number, as they would be read under this header in a file.
    /// Also gives the columns that are ignored.
    pub fn read_rows(
        &self,
        name: &str,
        header: &str,
        rows: &[(u64, &[u8])],
    ) -> Result<(Vec<Read>, Vec<String>), Error> {
        let (tested, header) = (self.plan.tested(), format!("{header}\n"));
        let (log, _) =
            Log::open(name, header.as_bytes(), Keys { options: &self.options.log, tested: Some(&tested) })?;
        if !log.is_table() {
            let message =
                Message::new(format!("no column of `{name}` gives the action, the asset or the time"));
            return Err(message.with_help(format!("the columns are {}", header.trim_end())).into());
        }
        // A cell may hold line ends.
        let (mut chunk, mut starts, mut lines) = (Vec::new(), Vec::with_capacity(rows.len()), 0);
        for (_, row) in rows {
            starts.push(lines);
            lines += 1 + memchr::memchr_iter(b'\n', row).count() as u64;
            chunk.extend_from_slice(row);
            chunk.push(b'\n');
        }
        let (mut batch, mut read) = (Batch::default(), vec![None; rows.len()]);
        log.read(chunk, &mut batch)?;
        let position = |line| starts.partition_point(|&start| start <= line) - 1;
        for row in &batch.rows {
            read[position(row.line)] = Some(Ok(Request(log.used(&batch, row).into_owned())));
        }
        for (line, fault) in batch.faults {
            read[position(line)] = Some(Err(log.fault(rows[position(line)].0, fault)));
        }
        Ok((read, log.ignored().into()))
    }

    /// Seconds and nanoseconds, by which rows sort in time order.
    pub fn sort_key(request: &Request) -> (i64, i64) {
        let at = request.0.at.0;
        (at.div_euclid(SECOND).clamp(i64::MIN.into(), i64::MAX.into()) as i64, at.rem_euclid(SECOND) as i64)
    }
}
