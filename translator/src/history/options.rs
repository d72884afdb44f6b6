//! How the columns and values of a log are to be read.

use std::str::FromStr;

use encoding_rs::Encoding;
use rel_core::{Diagnostic, Span};
use strum::{EnumString, VariantNames};

use super::field::Field;
use crate::input::time::Zone;
use crate::message::{Error, Message};

/// Says which column of a log is which field, and settles what its values leave open.
///
/// ```
/// use rel_translator::{History, LogOptions};
///
/// let options = LogOptions::default().column("at", "When")?.set("action", "play")?.dates("dmy")?;
/// let history = History::read_log("plays.csv", "When;Asset\n03/04/2026 10:00;cid:song\n", &options)?;
/// assert_eq!(history.end(), Some("2026-04-03T10:00:00Z".parse()?));
/// # Ok::<(), rel_translator::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct LogOptions {
    pub(super) zone: Zone,
    pub(super) columns: Vec<(Field, String)>,
    pub(super) defaults: Vec<(Field, String)>,
    pub(super) dates: Option<DateOrder>,
    pub(super) epoch: Option<Epoch>,
    pub(super) repeated_hour: Option<Occurrence>,
    pub(super) encoding: Option<&'static Encoding>,
    /// The most rows that are read, for a caller that must bound its work.
    pub(crate) most_uses: Option<usize>,
}

#[derive(Clone, Copy, Debug, PartialEq, EnumString, VariantNames)]
#[strum(serialize_all = "lowercase")]
pub(crate) enum DateOrder {
    Dmy,
    Mdy,
    Ymd,
}

#[derive(Clone, Copy, Debug, PartialEq, EnumString, VariantNames)]
#[strum(serialize_all = "lowercase")]
pub(crate) enum Epoch {
    Seconds,
    Milliseconds,
    Microseconds,
    Nanoseconds,
    Spreadsheet,
}

#[derive(Clone, Copy, Debug, PartialEq, EnumString, VariantNames)]
#[strum(serialize_all = "lowercase")]
pub(crate) enum Occurrence {
    First,
    Second,
}

impl LogOptions {
    /// The zone of times that name none. It is UTC by default.
    pub fn zone(self, zone: Zone) -> Self {
        Self { zone, ..self }
    }

    /// Takes a field, such as `at` or `context.purpose`, from the column or JSON key with this name.
    pub fn column(mut self, field: &str, header: &str) -> Result<Self, Error> {
        let (field, header) = (Field::required(field)?, header.trim());
        if let Some((other, _)) = self.columns.iter().find(|(_, taken)| taken == header) {
            return Err(Message::new(format!("the column `{header}` is already taken for `{other}`")).into());
        }
        self.columns.push((field, header.into()));
        Ok(self)
    }

    /// Gives a field this value wherever the log gives it none.
    pub fn set(mut self, field: &str, value: &str) -> Result<Self, Error> {
        self.defaults.push((Field::required(field)?, value.into()));
        Ok(self)
    }

    /// The order of day, month and year in a date such as 03/04/2026: `dmy`, `mdy` or `ymd`.
    pub fn dates(self, order: &str) -> Result<Self, Error> {
        Ok(Self { dates: Some(chosen(order, "an order of dates")?), ..self })
    }

    /// What a time that is a number counts: `seconds`, `milliseconds`, `microseconds` or `nanoseconds` from 1970,
    /// or the days of a `spreadsheet`. By default the size of the number tells.
    pub fn epoch(self, unit: &str) -> Result<Self, Error> {
        Ok(Self { epoch: Some(chosen(unit, "a unit of time")?), ..self })
    }

    /// Whether a local time that occurs twice is the `first` or the `second`.
    pub fn repeated_hour(self, which: &str) -> Result<Self, Error> {
        Ok(Self { repeated_hour: Some(chosen(which, "one of the two hours")?), ..self })
    }

    /// The encoding of a log that has no byte-order mark, such as `windows-1252`.
    pub fn encoding(self, label: &str) -> Result<Self, Error> {
        let unknown = || {
            Message::new(format!("`{label}` is not an encoding"))
                .with_help("write one such as `utf-8`, `windows-1252`, `latin2` or `shift_jis`")
        };
        let known = Encoding::for_label_no_replacement(label.replace("latin-", "latin").as_bytes());
        Ok(Self { encoding: Some(known.ok_or_else(unknown)?), ..self })
    }

    /// Fails if so many rows are too many.
    pub(crate) fn admit(&self, rows: usize) -> Result<(), Diagnostic> {
        let passed = self.most_uses.filter(|&most| rows > most);
        passed.map_or(Ok(()), |most| Err(Diagnostic::past_limit(most, "uses", Span::NONE)))
    }
}

fn chosen<T: FromStr + VariantNames>(word: &str, what: &str) -> Result<T, Error> {
    word.to_lowercase().parse().map_err(|_| {
        Message::new(format!("`{word}` is not {what}")).with_help(Message::choices(word, T::VARIANTS)).into()
    })
}
