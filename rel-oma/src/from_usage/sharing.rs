//! Who shares which meter. In OMA REL, rows can share state only as the actions of one permission: they have
//! the same assets, no action stands twice, and each meter belongs to all of them or to one.

use std::cmp::Reverse;
use std::collections::{BTreeSet, HashMap, HashSet};

use rel_core::{Charge, Diagnostic, Limit, Meter};

use super::goal::Goal;
use super::meters;
use super::rows::Row;

/// Rows that share no state with any others, and make one permission.
pub(super) struct Group {
    pub rows: Vec<Row>,
    /// Where the first of them stood among all rows.
    position: usize,
}

impl Group {
    pub(super) fn assets(&self) -> &BTreeSet<usize> {
        &self.rows[0].assets
    }

    /// Why the row cannot be another action of this permission, if it cannot. Assets aside.
    fn objection(&self, row: &Row, goal: &Goal<'_>) -> Option<&'static str> {
        let rows = || self.rows.iter().chain([row]);
        let mut uses: HashMap<Meter, Vec<&[Charge]>> = HashMap::new();
        for on_one_meter in rows().flat_map(|row| row.charges.chunk_by(|a, b| a.meter() == b.meter())) {
            uses.entry(on_one_meter[0].meter()).or_default().push(on_one_meter);
        }
        let shared = || uses.values().filter(|uses| uses.len() > 1);
        if self.rows.iter().any(|other| other.action == row.action) {
            Some("state that is shared by two sets of terms for one action")
        } else if goal.is_first_version {
            Some("state that is shared by several actions")
        } else if shared().any(|uses| uses.iter().any(|charges| *charges != uses[0])) {
            Some("state that is shared by actions with different limits on it")
        } else if shared().any(|uses| uses.len() < rows().count()) {
            Some("state that is shared by only some of the actions that share other state")
        } else {
            None
        }
    }
}

/// Puts the rows into groups. Narrower, a row that does not fit is left out; wider, it gets its own state.
pub(super) fn group(rows: Vec<Row>, goal: &mut Goal<'_>) -> Result<Vec<Group>, Diagnostic> {
    let mut rows: Vec<(usize, Row)> = rows.into_iter().enumerate().collect();
    // If some must go, let it be those that cover least.
    rows.sort_by_key(|(_, row)| Reverse(row.assets.len()));
    let (mut groups, mut homes) = (Vec::<Group>::new(), HashMap::<Meter, usize>::new());
    let mut copied = HashSet::new();
    for (position, row) in rows {
        let met: BTreeSet<usize> =
            row.charges.iter().filter_map(|it| homes.get(&it.meter()).copied()).collect();
        let objection = met.first().and_then(|&home| match groups[home].objection(&row, goal) {
            _ if met.len() > 1 => Some("state that is shared with two groups of actions"),
            None if *groups[home].assets() != row.assets => {
                Some("state that is shared by actions that have different assets")
            }
            objection => objection,
        });
        if let Some(what) = objection {
            if !goal.may_widen() {
                goal.approximate(what, &format!("this `{}` is left out", row.action.word()), row.span)?;
                continue;
            }
            goal.approximate(what, &format!("this `{}` gets state of its own", row.action.word()), row.span)?;
            copied
                .extend(row.charges.iter().map(|charge| charge.meter()).filter(|it| homes.contains_key(it)));
        }
        let home = met.first().copied().filter(|_| objection.is_none()).unwrap_or(groups.len());
        homes.extend(row.charges.iter().map(|charge| (charge.meter(), home)));
        match groups.get_mut(home) {
            Some(group) => group.rows.push(row),
            None => groups.push(Group { rows: vec![row], position }),
        }
    }
    groups.sort_by_key(|group| group.position);
    let charges = groups.iter_mut().flat_map(|group| &mut group.rows).flat_map(|row| &mut row.charges);
    charges.filter(|charge| copied.contains(&charge.meter())).for_each(lengthen_months);
    Ok(groups)
}

/// A copy of a span starts later than the original. Months from a later day may end sooner.
fn lengthen_months(charge: &mut Charge) {
    if let Limit::Span(span) = &mut charge.limit {
        *span = meters::longest(*span);
    }
}
