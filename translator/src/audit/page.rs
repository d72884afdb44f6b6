//! An audit as one HTML page, which has no script and refers to nothing outside itself.

use super::findings::{Audit, DutyRecord, LimitRecord};
use crate::html::{text, words};
use crate::input::time::Time;

const STYLE: &str = include_str!("page.css");
/// The most limits that get a chart.
const CHARTS: usize = 48;

impl Audit {
    /// The totals in one line.
    pub fn summary(&self) -> String {
        let totals = self.totals;
        let mut parts = vec![counted(self.uses, "use"), counted(totals.violations, "violation")];
        parts.extend((totals.undecided > 0).then(|| format!("{} of them undecided", totals.undecided)));
        parts.extend((totals.bad_rows > 0).then(|| format!("{} not read", counted(totals.bad_rows, "row"))));
        let duties =
            format!("; duties: {} done, {} owed, {} overdue", totals.done, totals.owed, totals.overdue);
        parts.join(", ") + if [totals.done, totals.owed, totals.overdue] == [0; 3] { "" } else { &duties }
    }

    /// The findings that it lists as a page. It charts the use of limits that have a
    /// [timeline](crate::AuditOptions::timelines).
    pub fn to_html(&self, title: &str) -> String {
        let (title, verdict) = (text(title), if self.is_clean() { "good" } else { "bad" });
        let mut page = format!(
            "<!doctype html>\n<html lang=\"en\">\n<meta charset=\"utf-8\">\n\
            <meta http-equiv=\"Content-Security-Policy\" content=\"default-src 'none'; style-src 'unsafe-inline'\">\n\
            <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n\
            <title>Audit of {title}</title>\n<style>\n{STYLE}</style>\n<h1>Audit of {title}</h1>\n\
            <p><span class=\"{verdict}\">{}</span> <span class=\"note\">as of {}</span></p>\n",
            self.summary(),
            self.at
        );
        let bad_rows = self.bad_rows.iter().map(|it| [cell(it.line.unwrap_or(0)), cell(&it.message)]);
        page += &section("Rows that were not read", ["Line", "Fault"], bad_rows, self.totals.bad_rows);
        let groups =
            self.groups.iter().map(|it| [cell(it.count), cell(&it.first.reason), cell(it.first.line)]);
        page += &section("Violations by reason", ["Rows", "Reason", "First line"], groups, 0);
        let head = ["State", "Duty", "Deadline", "Incurred by", "Done"];
        let mut duties = Vec::from_iter(&self.duties);
        duties.sort_by_key(|it| it.state);
        let unlisted = self.totals.done + self.totals.owed + self.totals.overdue
            - duties.iter().map(|it| it.times).sum::<u64>();
        page += &section("Duties", head, duties.iter().copied().map(duty), duties.len() as u64 + unlisted);
        page += &self.charts();
        let limits = self.left.iter().map(|it| {
            [
                cell(format_args!("{:.0}%", it.used * 100.0)),
                cell(&it.right),
                cell(&it.limit),
                cell(&it.left),
                cell(format_args!("{} of {}", it.rule, it.licence)),
            ]
        });
        page +=
            &section("What is left", ["Used", "Right", "Limit", "Left", "Rule"], limits, self.totals.limits);
        let violations =
            self.violations.iter().map(|it| [cell(it.line), cell(&it.request), cell(&it.reason)]);
        page += &section("Violations", ["Line", "Use", "Reason"], violations, self.totals.violations);
        page += &list("Warnings", self.warnings.iter().take(100));
        page += &list("Ignored columns", self.ignored.iter());
        page + &list("Assumptions", self.assumptions.iter()) + "</html>\n"
    }

    fn charts(&self) -> String {
        let moved = || self.left.iter().filter(|limit| !limit.timeline.is_empty()).take(CHARTS);
        let times = || moved().flat_map(|limit| &limit.timeline).map(|(at, _)| *at);
        let Some((from, until)) = times().min().zip(times().max()) else { return String::new() };
        let charts: String = moved().map(|limit| chart(limit, from, until)).collect();
        format!("<h2>Use over time</h2>\n<div class=\"charts\">\n{charts}</div>\n")
    }
}

fn counted(count: u64, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

fn cell(content: impl ToString) -> String {
    format!("<td>{}</td>", words(content))
}

fn duty(it: &DutyRecord) -> [String; 5] {
    let cause = it.line.zip(it.request.as_ref()).map(|(line, request)| format!("line {line}: {request}"));
    let done = it.done_line.zip(it.done_at).map(|(line, at)| format!("line {line}, at {at}"));
    [
        format!("<td class=\"{0}\">{0}</td>", it.state),
        cell(format_args!("{} `{}`", it.kind, it.duty)),
        format!("<td class=\"short\">{}</td>", it.deadline.map(|it| it.to_string()).unwrap_or_default()),
        cell(cause.unwrap_or_default()),
        cell(done.unwrap_or_default()),
    ]
}

/// A table under a heading, unless it is empty. `total` is how many rows it would have if all were listed.
fn section<const N: usize>(
    heading: &str,
    head: [&str; N],
    rows: impl ExactSizeIterator<Item = [String; N]>,
    total: u64,
) -> String {
    let more = match total.saturating_sub(rows.len() as u64) {
        _ if rows.len() == 0 => return String::new(),
        0 => String::new(),
        more => format!("<p class=\"note\">And {more} more, which a report in CSV or JSON lists.</p>\n"),
    };
    let (head, rows) =
        (head.join("</th><th>"), String::from_iter(rows.map(|row| format!("<tr>{}</tr>\n", row.concat()))));
    format!("<h2>{heading}</h2>\n<table>\n<tr><th>{head}</th></tr>\n{rows}</table>\n{more}")
}

fn list(heading: &str, items: impl Iterator<Item = impl ToString>) -> String {
    let items: String = items.map(|item| format!("<li>{}</li>\n", words(item))).collect();
    if items.is_empty() { items } else { format!("<h2>{heading}</h2>\n<ul>\n{items}</ul>\n") }
}

/// The share of a limit that is used, as steps over the time that all the charts have in common.
fn chart(limit: &LimitRecord, from: Time, until: Time) -> String {
    let x = |at: Time| 4.0 + 312.0 * (at.0.0 - from.0.0) as f64 / (until.0.0 - from.0.0).max(1) as f64;
    let steps: String = limit
        .timeline
        .iter()
        .map(|&(at, used)| format!("H{:.1}V{:.1}", x(at), 100.0 - 82.0 * used))
        .collect();
    let [right, rule] = [words(&limit.right), text(format_args!("{}: {}", limit.rule, limit.left))];
    format!(
        "<figure><figcaption>{right} <small>{rule}</small></figcaption>\n\
        <svg viewBox=\"0 0 320 118\" role=\"img\" aria-label=\"{:.0}% of {limit} is used\">\
        <path class=\"axis\" d=\"M0 100H320\"/><path class=\"limit\" d=\"M0 18H320\"/>\
        <path class=\"used\" d=\"M0 100{steps}H320\"/><text x=\"0\" y=\"12\">limit: {limit}</text>\
        <text x=\"0\" y=\"114\">{from}</text><text x=\"320\" y=\"114\" text-anchor=\"end\">{until}</text></svg></figure>\n",
        limit.used * 100.0,
        limit = text(&limit.limit)
    )
}
