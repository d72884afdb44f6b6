//! What REL 1.0 further demands of the rows: one asset, and one set of terms for each action.

use std::cmp::Reverse;

use rel_core::time::Window;
use rel_core::{Allow, Diagnostic};

use super::goal::Goal;
use super::meters;
use super::rows::{Row, Table};
use crate::grouping::group_by;

pub(super) fn fit(Table { assets, mut rows }: Table, goal: &mut Goal<'_>) -> Result<Table, Diagnostic> {
    if let Some(&first) = rows.iter().filter_map(|row| row.assets.first()).min() {
        if let Some((row, &other)) =
            rows.iter().find_map(|row| Some((row, row.assets.range(first + 1..).next()?)))
        {
            goal.only(Allow::Narrower, &format!("a second asset, `{}`", assets[other]), row.span)?;
        }
        rows.retain(|row| row.assets.contains(&first));
        rows.iter_mut().for_each(|row| row.assets = [first].into());
    }
    let mut fitted = Vec::new();
    for alternatives in group_by(rows, |row| row.action.clone()) {
        let Some(mut row) = one_of(alternatives, goal)? else { continue };
        let limits = meters::tightest(row.charges.iter().map(|charge| charge.limit));
        if let Some([_, extra]) = limits.array_windows().find(|[a, b]| a.gauge() == b.gauge()) {
            match goal.either(&format!("a second limit, of {extra}"), row.span)? {
                Allow::Narrower => continue,
                Allow::Wider => {
                    row.charges.retain(|it| it.limit.gauge() != extra.gauge() || it.limit < *extra)
                }
            }
        }
        fitted.push(row);
    }
    Ok(Table { assets, rows: fitted })
}

/// One row for the alternatives of an action.
fn one_of(mut rows: Vec<Row>, goal: &mut Goal<'_>) -> Result<Option<Row>, Diagnostic> {
    rows.sort_by_key(|row| (row.charges.len(), Reverse(row.window == Window::ALWAYS)));
    let mut rows = rows.into_iter();
    let Some(mut kept) = rows.next() else { return Ok(None) };
    for row in rows {
        if kept.charges.is_empty() && kept.window.hull(row.window) == kept.window {
            continue;
        }
        let what = format!("a second set of terms for `{}`", row.action.word());
        if !goal.may_widen() {
            goal.approximate(&what, "it is left out", row.span)?;
            continue;
        }
        goal.approximate(&what, "only the terms that both have are kept", row.span)?;
        kept.window = kept.window.hull(row.window);
        kept.charges.retain(|charge| row.charges.contains(charge));
    }
    Ok(Some(kept))
}
