//! The fields that give an operation a history or a log, and the bounds on those.

use std::collections::BTreeMap;
use std::io::Read;

use axum::http::StatusCode;
use rel_core::limits;
use schemars::JsonSchema;
use serde::Deserialize;
use strum::VariantNames;

use super::form::Group;
use super::reply::Fault;
use super::rules::Rule;
use super::values::{Base64, Content};
use crate::history::options::{DateOrder, Epoch, Occurrence};
use crate::history::{History, LogOptions, log};
use crate::input::time::Zone;
use crate::message::{Error, Message};
use crate::operations::layout;

#[derive(Deserialize, JsonSchema)]
pub(super) struct Layout {
    /// For a field such as `at` or `context.purpose`, the column or key that it is taken from.
    #[serde(default)]
    column: BTreeMap<String, String>,
    /// For a field, its value wherever the rows give it none.
    #[serde(default)]
    set: BTreeMap<String, String>,
    /// The order of day, month and year in a date such as 03/04/2026.
    #[schemars(extend("enum" = DateOrder::VARIANTS))]
    dates: Option<String>,
    /// What a time that is a number counts. A spreadsheet counts days.
    #[schemars(extend("enum" = Epoch::VARIANTS))]
    epoch: Option<String>,
    /// Which is meant by a local time that occurs twice, when the clocks are put back.
    #[schemars(extend("enum" = Occurrence::VARIANTS))]
    repeated_hour: Option<String>,
    /// The encoding of rows that come in Base64, if it is neither UTF-8 nor UTF-16, such as `windows-1252`.
    encoding: Option<String>,
}

impl Group for Layout {
    const HEADING: Option<&str> = Some("How rows are read");
}

impl Layout {
    /// The bytes of rows that come in either form, and the options that read no more of them than the limit.
    pub(super) fn open(
        self,
        name: &str,
        (text, bytes): (Option<Content>, Option<Base64>),
        zone: &Zone,
    ) -> Result<(Vec<u8>, LogOptions), Fault> {
        let Self { column, set, dates, epoch, repeated_hour, encoding } = self;
        let mapped: usize = column.iter().chain(&set).map(|(field, text)| field.len() + text.len()).sum();
        if mapped > limits::SERVER_MAPPING_BYTES {
            return Err(Fault::too_many("bytes in `column` and `set`", limits::SERVER_MAPPING_BYTES));
        }
        let (column, set) = (Vec::from_iter(column), Vec::from_iter(set));
        let mut options =
            layout::Layout { column, set, dates, epoch, repeated_hour, encoding }.options(zone)?;
        options.most_uses = Some(limits::SERVER_USES);
        if let Some(Content(text)) = text {
            // Text has been decoded already.
            return Ok((text.into_bytes(), options.encoding("utf-8")?));
        }
        let bytes = bytes.map(|Base64(bytes)| bytes).unwrap_or_default();
        if log::is_compressed(&bytes) {
            let most = limits::SERVER_BODY_BYTES as u64;
            let inflated = log::decoded(&bytes[..], None)
                .and_then(|plain| std::io::copy(&mut plain.take(most + 1), &mut std::io::sink()));
            if inflated.map_err(|error| log::unreadable(name, &error))? > most {
                return Err(Fault::too_many("bytes once it is decompressed", limits::SERVER_BODY_BYTES));
            }
        }
        Ok((bytes, options))
    }
}

#[derive(Deserialize, JsonSchema)]
pub(super) struct Uses {
    /// The uses, as CSV, TSV, JSON Lines, JSON or YAML.
    history: Option<Content>,
    /// The same as bytes, with gzip or without.
    history_base64: Option<Base64>,
}

impl Group for Uses {
    const RULES: &[Rule] = &[Rule::Apart(&["history"], &["history_base64"])];
}

/// The rule of an operation that needs a history.
pub(super) const HAS_HISTORY: Rule = Rule::Any(&["history", "history_base64"]);

/// A history, and how to read it.
pub(super) type Past = (Uses, Layout);

/// The history, if there is one. It is not too long to be held against so many rules.
pub(super) fn history((uses, layout): Past, rules: usize, zone: &Zone) -> Result<Option<History>, Fault> {
    let is_given = uses.history.is_some() || uses.history_base64.is_some();
    let (bytes, options) = layout.open("history", (uses.history, uses.history_base64), zone)?;
    let history = is_given
        .then(|| History::read_log("history", bytes, &options))
        .transpose()
        .map_err(|error| unread(error, Fault::LARGER))?;
    admit(history.as_ref().map_or(0, |history| history.uses().len()), rules)?;
    Ok(history)
}

/// Fails if so many uses are too many, or too many for so many rules.
pub(super) fn admit(uses: usize, rules: usize) -> Result<(), Fault> {
    if uses > limits::SERVER_USES {
        Err(Fault::too_many("uses", limits::SERVER_USES))
    } else if uses.saturating_mul(rules) > limits::SERVER_PAIRS {
        Err(Fault::too_many("pairs of a use and a rule", limits::SERVER_PAIRS))
    } else {
        Ok(())
    }
}

/// The fault of rows that cannot be read, or else are too many, for which there is this help.
pub(super) fn unread(error: Error, help: &str) -> Fault {
    if error.is_past_limit {
        Fault::new(StatusCode::PAYLOAD_TOO_LARGE, Message::clone(&error).with_help(help))
    } else {
        error.into()
    }
}
