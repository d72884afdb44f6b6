//! An audit in words.

use crate::cli::render::{self, Text};
use crate::operations::words::quoted;
use crate::{Alike, Audit, DutyRecord};

/// The most lines under one heading.
pub(super) const SHOWN: usize = 20;

/// What goes to standard error.
pub(super) fn doubts(audit: &Audit) -> String {
    let (mut text, mut helped) = (Text::default(), None);
    if !audit.ignored.is_empty() {
        text.line(format!("note: ignored columns: {}", quoted(&audit.ignored, ", ")));
    }
    for fault in audit.bad_rows.iter().take(SHOWN) {
        text.message("error", fault);
        if helped.replace(&fault.help) != Some(&fault.help) {
            text.help(fault);
        }
    }
    if let more @ 1.. = audit.totals.bad_rows.saturating_sub(SHOWN as u64) {
        text.line(format!("... and {more} more rows that cannot be read"));
    }
    render::warnings(&audit.warnings) + &text.finish()
}

pub(super) fn findings(audit: &Audit) -> String {
    let mut text = Text::default();
    text.line(audit.summary() + &render::unread(&audit.unread));
    let totals = audit.totals;
    let violations = audit.groups.iter().map(|Alike { count, first, .. }| {
        let more = if *count > 1 { format!(" and {} more", count - 1) } else { String::new() };
        (*count, format!("line {}{more}: {}: {}", first.line, first.request, first.reason))
    });
    part(&mut text, "violations", violations, totals.violations);
    let duties = audit.duty_groups.iter().map(|group| (group.count, duty(&group.first, group.count)));
    part(&mut text, &format!("duties at {}", audit.at), duties, totals.done + totals.owed + totals.overdue);
    let left =
        audit.left.iter().map(|it| (1, format!("{}, {}: {} ({})", it.rule, it.right, it.left, it.limit)));
    part(&mut text, "left", left, totals.limits);
    text.finish()
}

/// A heading and its first lines, each of which stands for some of `total` findings.
fn part(text: &mut Text, heading: &str, lines: impl Iterator<Item = (u64, String)>, total: u64) {
    let (counts, mut lines): (Vec<_>, Vec<_>) = lines.take(SHOWN).unzip();
    if let more @ 1.. = total.saturating_sub(counts.iter().sum()) {
        lines.push(format!("and {more} more, which `--report` lists"));
    }
    text.list(heading, &lines);
}

fn duty(first: &DutyRecord, count: u64) -> String {
    let mut parts = vec![format!("{}: {} `{}`", first.state, first.kind, first.duty)];
    parts.extend((count > 1).then(|| format!("{count} times, the first")));
    parts.extend(first.deadline.map(|deadline| format!("due {deadline}")));
    parts.extend(
        first
            .line
            .zip(first.request.as_ref())
            .map(|(line, used)| format!("incurred on line {line} ({used})")),
    );
    let late = if first.deadline.is_some() && first.done_at > first.deadline { " late" } else { "" };
    parts.extend(first.done_line.map(|line| format!("done{late} on line {line}")));
    parts.join(", ").replacen("the first,", "the first", 1)
}
