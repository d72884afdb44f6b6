//! The flags that say how to read a log or a history.

use std::path::Path;

use clap::Args;
use rel_core::limits;

use crate::archive::file;
use crate::operations::layout::Layout;
use crate::operations::reading::Reader;
use crate::{Error, History, LogOptions};

#[derive(Args, Clone)]
#[command(next_help_heading = "The log")]
pub(crate) struct LogFlags {
    /// Take a field, such as at or context.purpose, from the column or key with this name; may be repeated
    #[arg(long, value_name = "FIELD=HEADER", value_parser = pair)]
    column: Vec<(String, String)>,
    /// Give a field this value wherever the log gives it none; may be repeated
    #[arg(long, value_name = "FIELD=VALUE", value_parser = pair)]
    set: Vec<(String, String)>,
    /// The order of day, month and year in a date such as 03/04/2026
    #[arg(long, value_name = "dmy|mdy|ymd")]
    dates: Option<String>,
    /// What a time that is a number counts: seconds, milliseconds, microseconds, nanoseconds or spreadsheet (days)
    #[arg(long, value_name = "UNIT")]
    epoch: Option<String>,
    /// Which is meant by a local time that occurs twice, when the clocks are put back
    #[arg(long, value_name = "first|second")]
    repeated_hour: Option<String>,
    /// The encoding, if it is neither UTF-8 nor UTF-16, such as windows-1252
    #[arg(long, value_name = "NAME")]
    encoding: Option<String>,
}

pub(crate) fn pair(text: &str) -> Result<(String, String), &'static str> {
    let (key, value) =
        text.split_once('=').filter(|(key, _)| !key.is_empty()).ok_or("it needs a name and `=`")?;
    Ok((key.into(), value.into()))
}

impl LogFlags {
    pub(crate) fn options(&self, reader: &Reader) -> Result<LogOptions, Error> {
        let Self { column, set, dates, epoch, repeated_hour, encoding } = self.clone();
        Layout { column, set, dates, epoch, repeated_hour, encoding }.options(&reader.zone)
    }

    /// The history in a file, or with no file the empty one.
    pub(crate) fn history(&self, reader: &Reader, path: Option<&Path>) -> Result<History, Error> {
        let Some(path) = path else { return Ok(History::default()) };
        let bytes = file::bytes_within(limits::HISTORY_BYTES, path)?;
        History::read_log(file::name(path), bytes, &self.options(reader)?)
    }
}
