//! An audit as CSV, one finding a row.

use super::findings::{Audit, Event};
use crate::history::Request;

const COLUMNS: [&str; 11] = [
    "finding",
    "line",
    "at",
    "action",
    "asset",
    "party",
    "state",
    "reason",
    "deadline",
    "done_line",
    "licence",
];

impl Audit {
    /// The findings that it lists, as CSV with a header.
    pub fn to_csv(&self) -> String {
        let events = (self.violations.iter().cloned().map(Event::Violation))
            .chain(self.duties.iter().cloned().map(Event::Duty))
            .chain(self.left.iter().cloned().map(Event::Limit))
            .chain(self.bad_rows.iter().cloned().map(Event::BadRow));
        events.fold(Event::csv_header(), |sheet, event| sheet + &event.to_csv())
    }
}

impl Event {
    /// The line that goes before those of [`to_csv`](Self::to_csv).
    pub fn csv_header() -> String {
        COLUMNS.join(",") + "\r\n"
    }

    /// One line of CSV, in which no cell is a formula to a spreadsheet. A restart has none.
    pub fn to_csv(&self) -> String {
        let (finding, line, request, rest): (_, _, Option<&Request>, _) = match self {
            Self::Violation(it) => (
                "violation",
                Some(it.line),
                Some(&it.request),
                vec![it.decision.to_string(), it.reason.to_string()],
            ),
            Self::Duty(it) => {
                let (state, what) = (it.state.to_string(), format!("{} `{}`", it.kind, it.duty));
                let rest = vec![state, what, shown(it.deadline), shown(it.done_line), it.licence.clone()];
                ("duty", it.line, it.request.as_ref(), rest)
            }
            Self::Limit(it) => {
                let what = format!("{} allows {} for {}", it.rule, it.right, it.limit);
                (
                    "limit",
                    None,
                    None,
                    vec![it.left.clone(), what, String::new(), String::new(), it.licence.clone()],
                )
            }
            Self::BadRow(it) => {
                ("bad row", it.line.map(|it| it as u64), None, vec![String::new(), it.message.clone()])
            }
            Self::Restart => return String::new(),
        };
        let used = request.map(|Request(used)| {
            [used.at.to_string(), used.action.to_string(), used.asset.to_string(), shown(used.party.as_ref())]
        });
        let mut cells: Vec<_> =
            [finding.into(), shown(line)].into_iter().chain(used.unwrap_or_default()).chain(rest).collect();
        cells.resize(COLUMNS.len(), String::new());
        Vec::from_iter(cells.iter().map(|text| cell(text))).join(",") + "\r\n"
    }
}

fn shown(value: Option<impl ToString>) -> String {
    value.map(|value| value.to_string()).unwrap_or_default()
}

/// Quotes a cell, so that no other separator splits it, and marks as text what would begin a formula.
fn cell(text: &str) -> String {
    let is_formula = text.starts_with(['\t', '\r', '\n'])
        || text.trim_start().starts_with(['=', '+', '-', '@', '＝', '＋', '－', '＠']);
    format!("\"{}{}\"", if is_formula { "'" } else { "" }, text.replace('"', "\"\""))
}
