//! The table of `rel wallet list`.

use crate::cli::render::Text;
use crate::operations::words::safe;
use crate::{Holding, Remainder};

const HEADINGS: [&str; 8] = ["ID", "ACTIONS", "ASSETS", "USES", "TIME", "EXPIRES", "STATE", "ADDED FROM"];
/// The most names in one cell. JSON has them all.
const NAMED: usize = 3;
const NO_LIMIT: &str = "-";

type Row = [String; HEADINGS.len()];

pub(super) fn of(holdings: &[Holding]) -> String {
    if holdings.is_empty() {
        return "the wallet holds no licence\n".into();
    }
    let rows = std::iter::once(HEADINGS.map(String::from)).chain(holdings.iter().flat_map(rows));
    let rows: Vec<Row> = rows.map(|row| row.map(|cell| safe(&cell).into_owned())).collect();
    let width = |column: usize| rows.iter().map(|row| row[column].chars().count()).max().unwrap_or(0);
    // One long name must not push every row off the screen.
    let widths: Vec<_> = (0..HEADINGS.len()).map(|column| width(column).min(48)).collect();
    let mut text = Text::default();
    for row in &rows {
        text.line(
            row.iter().zip(&widths).map(|(cell, width)| format!("{cell:width$}  ")).collect::<String>(),
        );
    }
    text.finish()
}

fn rows(holding: &Holding) -> Vec<Row> {
    let Holding { id, name, rights, moved, .. } = holding;
    if rights.is_empty() {
        let state = if *moved { "moved" } else { "grants nothing" };
        return vec![[id, "", "", "", "", "", state, name].map(String::from)];
    }
    let row = |right: &Remainder| {
        let left = &right.left;
        let reprieve = if right.rechargeable { ", unless charged anew" } else { "" };
        let sharing = if right.shared_with.is_empty() { "" } else { ", shared" };
        let is_restricted = right.parties.is_some() || !right.conditions.is_empty();
        let restriction = if is_restricted { ", on conditions" } else { "" };
        let span = left.span.as_ref().map(|span| format!("{span} after first use"));
        let ends: Vec<_> = left.expires.clone().into_iter().chain(span).collect();
        [
            id.clone(),
            names(right.actions.as_deref()),
            names(right.assets.as_deref()),
            left.uses.map_or(NO_LIMIT.into(), |uses| uses.to_string()),
            left.time.clone().unwrap_or(NO_LIMIT.into()),
            if ends.is_empty() { NO_LIMIT.into() } else { ends.join(" or ") },
            format!("{}{reprieve}{sharing}{restriction}", right.standing),
            name.clone(),
        ]
    };
    rights.iter().map(row).collect()
}

fn names(names: Option<&[String]>) -> String {
    match names {
        None => "any".into(),
        Some(names) if names.len() <= NAMED => names.join(", "),
        Some(names) => format!("{} and {} more", names[..NAMED - 1].join(", "), names.len() - (NAMED - 1)),
    }
}
