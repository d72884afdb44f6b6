//! Remembers which rules cover the uses that a log repeats. Rows must come in time order.

use std::hash::Hasher;
use std::hint::black_box;

use rel_core::time::Instant;
use rustc_hash::{FxHashMap, FxHasher};
use smallvec::SmallVec;

use super::plan::{Cover, Plan};
use crate::history::log::{Batch, Log, Row};

/// It is emptied once it has this many entries for each rule, and this many more.
const PER_RULE: usize = 4;
const SPARE: usize = 50_000;
/// How many rows have their entries fetched from memory together.
const AHEAD: usize = 64;
/// Ends each cell of a key. No UTF-8 has this byte.
const END: u8 = 0xff;

struct Entry {
    /// The action and the asset as they are written, and perhaps the party and the context.
    key: SmallVec<[u8; 48]>,
    /// In nanoseconds. It is never later than the instant that it stands for.
    until: i64,
    /// None if the party or the context decides, under a longer key.
    cover: Option<Cover>,
}

/// Entries are filed by the hash of their key, and one replaces another of the same hash.
#[derive(Default)]
pub(super) struct Memo(FxHashMap<u64, Entry>);

fn hash<'a>(seed: u64, cells: impl IntoIterator<Item = &'a [u8]>) -> u64 {
    let mut hasher = FxHasher::with_seed(seed as usize);
    cells.into_iter().for_each(|cell| hasher.write(cell));
    hasher.finish()
}

impl Memo {
    /// Adds the cover of each row of a batch.
    pub(super) fn cover_all(&mut self, plan: &Plan, log: &Log, batch: &Batch, covers: &mut Vec<Cover>) {
        let (mut hashes, mut longer) = (Vec::with_capacity(AHEAD), Vec::with_capacity(AHEAD));
        for rows in batch.rows.chunks(AHEAD) {
            hashes.clear();
            hashes.extend(rows.iter().map(|row| log.subject(batch, row).map_or(0, |cells| hash(0, cells))));
            // A large memo is out of the cache. In loops this short, the processor waits for many entries at once.
            let mut is_marked = [false; AHEAD];
            hashes.iter().zip(&mut is_marked).for_each(|(&hash, is_marked)| *is_marked = self.fetch(hash));
            let marked = (0..rows.len()).filter(|&it| is_marked[it]);
            longer.extend(marked.filter_map(|it| Some(hash(hashes[it], log.details(batch, &rows[it])?))));
            longer.drain(..).for_each(|hash| _ = black_box(self.fetch(hash)));
            covers.extend(
                rows.iter().zip(&hashes).map(|(row, &hash)| self.hashed(plan, log, batch, row, hash)),
            );
        }
    }

    pub(super) fn cover(&mut self, plan: &Plan, log: &Log, batch: &Batch, row: &Row) -> Cover {
        self.hashed(plan, log, batch, row, log.subject(batch, row).map_or(0, |cells| hash(0, cells)))
    }

    /// Reads an entry into the cache, and says whether it points to longer keys.
    #[inline]
    fn fetch(&self, hash: u64) -> bool {
        self.0
            .get(&hash)
            .is_some_and(|entry| black_box((entry.key.len(), entry.until, entry.cover.is_none())).2)
    }

    #[inline]
    fn known<'a>(
        &self,
        hash: u64,
        cells: impl IntoIterator<Item = &'a [u8]>,
        at: Instant,
    ) -> Option<&Option<Cover>> {
        let entry = self.0.get(&hash).filter(|entry| at.0 < entry.until.into())?;
        let rest = cells
            .into_iter()
            .try_fold(&entry.key[..], |key, cell| key.strip_prefix(cell)?.strip_prefix(&[END]))?;
        rest.is_empty().then_some(&entry.cover)
    }

    #[inline]
    fn hashed(&mut self, plan: &Plan, log: &Log, batch: &Batch, row: &Row, short: u64) -> Cover {
        let Some(subject) = log.subject(batch, row) else { return plan.cover(&log.used(batch, row)).0 };
        let in_detail = || {
            let (long, details) = (hash(short, log.details(batch, row)?), log.details(batch, row)?);
            self.known(long, subject.into_iter().chain(details), row.at)?.as_ref()
        };
        match self.known(short, subject, row.at).and_then(|cover| cover.as_ref().or_else(in_detail)) {
            Some(cover) => cover.clone(),
            None => self.learn(plan, log, batch, row, subject),
        }
    }

    #[cold]
    fn learn(&mut self, plan: &Plan, log: &Log, batch: &Batch, row: &Row, subject: [&[u8]; 2]) -> Cover {
        let (cover, reach) = plan.cover(&log.used(batch, row));
        if self.0.len() > SPARE + PER_RULE * plan.rules.owners.len() {
            self.0.clear();
        } else if self.0.is_empty() {
            self.0.reserve(plan.rules.owners.len().min(batch.rows.len() * AHEAD));
        }
        let until = reach.until.map_or(i64::MAX.into(), |until| until.0.min(i64::MAX.into()));
        let (Ok(until), short) = (i64::try_from(until), hash(0, subject)) else { return cover };
        let mut key = SmallVec::<[u8; 128]>::new();
        let mut extend = |cells: &mut dyn Iterator<Item = &[u8]>| {
            for cell in cells {
                key.extend_from_slice(cell);
                key.push(END);
            }
            SmallVec::from_slice(&key)
        };
        let (key, known) = (extend(&mut subject.into_iter()), Some(cover.clone()));
        if !reach.needs_details {
            self.0.insert(short, Entry { key, until, cover: known });
        } else if let Some((hashed, mut details)) = log.details(batch, row).zip(log.details(batch, row)) {
            self.0.insert(short, Entry { key, until: i64::MAX, cover: None });
            self.0.insert(hash(short, hashed), Entry { key: extend(&mut details), until, cover: known });
        }
        cover
    }
}
