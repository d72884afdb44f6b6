//! Remembers which rules cover the uses that a log repeats. Rows must come in time order.

use rel_core::time::Instant;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::plan::{Cover, Plan};
use crate::history::log::{Batch, Log, Row};

/// It is emptied once it has this many entries for each rule, and this many more.
const PER_RULE: usize = 4;
const SPARE: usize = 50_000;
/// No UTF-8 has this byte.
const BETWEEN: u8 = 0xff;

struct Entry {
    /// In nanoseconds. It is never later than the instant that it stands for.
    until: i64,
    /// None if the party or the context decides, under a longer key.
    cover: Option<Cover>,
}

#[derive(Default)]
pub(super) struct Memo {
    entries: FxHashMap<SmallVec<[u8; 48]>, Entry>,
    key: Vec<u8>,
}

impl Memo {
    #[inline]
    pub(super) fn cover(&mut self, plan: &Plan, log: &Log, batch: &Batch, row: &Row) -> Cover {
        let Some([action, asset]) = log.subject(batch, row) else {
            return plan.cover(&log.used(batch, row)).0;
        };
        self.key.clear();
        self.key.extend_from_slice(action);
        self.key.push(BETWEEN);
        self.key.extend_from_slice(asset);
        match self.known(row.at) {
            Some(Some(cover)) => cover.clone(),
            known => {
                let is_marked = known.is_some();
                self.in_detail(plan, log, batch, row, is_marked)
            }
        }
    }

    fn known(&self, at: Instant) -> Option<&Option<Cover>> {
        self.entries.get(&self.key[..]).filter(|entry| at.0 < entry.until.into()).map(|entry| &entry.cover)
    }

    fn in_detail(&mut self, plan: &Plan, log: &Log, batch: &Batch, row: &Row, is_marked: bool) -> Cover {
        let short = self.key.len();
        for cell in log.details(batch, row).into_iter().flatten() {
            self.key.push(BETWEEN);
            self.key.extend_from_slice(cell);
        }
        let has_details = self.key.len() > short;
        if is_marked && let Some(Some(cover)) = self.known(row.at) {
            return cover.clone();
        }
        let (cover, reach) = plan.cover(&log.used(batch, row));
        if self.entries.len() > SPARE + PER_RULE * plan.rules.owners.len() {
            self.entries.clear();
        }
        let until =
            reach.until.map_or(i64::MAX, |until| until.0.min(i64::MAX.into()).try_into().unwrap_or(i64::MIN));
        let (known, is_kept) = (Entry { until, cover: Some(cover.clone()) }, until != i64::MIN);
        if !reach.needs_details && is_kept {
            self.entries.insert(self.key[..short].into(), known);
        } else if has_details && is_kept {
            self.entries.insert(self.key[..].into(), known);
            if !is_marked {
                self.entries.insert(self.key[..short].into(), Entry { until: i64::MAX, cover: None });
            }
        }
        cover
    }
}
