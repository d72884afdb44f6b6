//! Past uses that had a choice, kept so that they can be charged anew.
//!
//! A use that only one way could pay for just moves its meters, unless a draw has a claim on one of them.

use std::collections::btree_map::Entry;
use std::collections::{BTreeMap, BTreeSet};

use rel_core::charging::{self, Account, Demand, Recharging, Way};
use rel_core::time::{Instant, Nanos};
use rel_core::usage::Rule;
use rel_core::{Charge, Limit, Reading};

use super::fault::{Fault, Result};
use super::shelf::{Held, Shelf, key};
use super::sql::Sql;

/// A licence's id, and the position of one of its rules.
pub(super) type Payer = (i64, usize);

/// Some uses alike, the rules that could pay for them, and how many each pays for.
#[derive(Clone, Debug)]
pub(super) struct Draw {
    pub ways: Vec<Payer>,
    pub shares: Vec<u64>,
    pub at: Instant,
    pub lasts: Nanos,
}

/// The draws that compete with a demand for meters, however indirectly.
#[derive(Default)]
pub(super) struct Contest {
    /// By id, which is in time order.
    pub draws: BTreeMap<i64, Draw>,
    /// What the meters showed before the first draw on each.
    opening: BTreeMap<Account, Reading>,
}

impl Shelf<'_> {
    /// Looks at a rule and its licence.
    pub(super) fn with_rule<T>(
        &mut self,
        (licence, rule): Payer,
        look: impl FnOnce(&Held, &Rule) -> T,
    ) -> Result<T> {
        let held = self.get(licence)?;
        let rule = held.rules().get(rule).ok_or_else(|| Fault::damaged("a past use names no rule"))?;
        Ok(look(&held, rule))
    }

    pub(super) fn ways(&mut self, draw: &Draw) -> Result<Vec<Way>> {
        draw.ways.iter().map(|&payer| self.with_rule(payer, Held::way)).collect()
    }
}

impl Draw {
    fn get(sql: Sql, id: i64) -> Result<Self> {
        let row = sql.first("SELECT ways, shares, at, lasts FROM draw WHERE id = ?", [id])?;
        let (ways, shares, at, lasts): (String, String, String, String) =
            row.ok_or_else(|| Fault::damaged("a past use is missing"))?;
        let (ways, shares) = (serde_json::from_str(&ways)?, serde_json::from_str(&shares)?);
        Ok(Self { ways, shares, at: Instant(at.parse()?), lasts: lasts.parse()? })
    }

    /// Writes it over the draw with this id, or as a new one, and gives the id.
    pub(super) fn put(&self, sql: Sql, id: Option<i64>) -> Result<i64> {
        let (ways, shares) = (serde_json::to_string(&self.ways)?, serde_json::to_string(&self.shares)?);
        let row = (id, ways, shares, self.at.0.to_string(), self.lasts.to_string());
        sql.insert("REPLACE INTO draw VALUES (?, ?, ?, ?, ?)", row)
    }

    fn times(&self) -> u64 {
        self.shares.iter().fold(0, |sum, &share| sum.saturating_add(share))
    }

    fn demand(&self, shelf: &mut Shelf) -> Result<Demand> {
        Ok(Demand { at: self.at, lasts: self.lasts, times: self.times(), ways: shelf.ways(self)? })
    }

    /// Keeps the draw if it could ever be charged anew. The shelf must show the meters before it.
    pub(super) fn record(&self, shelf: &mut Shelf) -> Result<()> {
        let (sql, ways) = (shelf.sql, shelf.ways(self)?);
        let accounts: BTreeSet<_> = ways.iter().flat_map(Way::accounts).collect();
        let last_claim = "SELECT draw FROM claim WHERE licence = ? AND meter = ? ORDER BY draw DESC LIMIT 1";
        let latest = accounts.iter().map(|&account| sql.ids(last_claim, key(account)));
        let latest = latest.collect::<Result<Vec<_>>>()?.concat().into_iter().max();
        let is_free =
            ways.iter().zip(&self.shares).all(|(way, &share)| share == 0 || way.charges().is_empty());
        if is_free || (ways.len() == 1 && latest.is_none()) || self.join_alike(shelf, &ways, latest)? {
            return Ok(());
        }
        let id = self.put(sql, None)?;
        for account in accounts {
            let ((licence, meter), Reading(opening)) = (key(account), shelf.reading(account)?);
            let opening = opening.map(|shown| shown.to_string());
            sql.run("INSERT INTO claim VALUES (?, ?, ?, ?)", (licence, meter, id, opening))?;
        }
        Ok(())
    }

    /// Adds it to an earlier draw with the same ways, if the meters could not tell: they are plain counts, or
    /// they ignore the time and no draw on them has come between.
    fn join_alike(&self, shelf: &mut Shelf, ways: &[Way], latest: Option<i64>) -> Result<bool> {
        let alike = "SELECT id FROM draw WHERE ways = ? ORDER BY id DESC LIMIT 1";
        let Some((id,)) = shelf.sql.first(alike, [serde_json::to_string(&self.ways)?])? else {
            return Ok(false);
        };
        let mut earlier = Self::get(shelf.sql, id)?;
        let mut is_plain = true;
        for &payer in &self.ways {
            is_plain &= shelf
                .with_rule(payer, |held, rule| rule.charges.iter().all(|it| is_plain_count(held, it)))?;
        }
        let has_span =
            ways.iter().flat_map(Way::charges).any(|charge| matches!(charge.limit, Limit::Span(_)));
        let is_repeat = !has_span && latest == Some(id) && earlier.lasts == self.lasts;
        if !(is_plain || is_repeat) || earlier.times().checked_add(self.times()).is_none() {
            return Ok(false);
        }
        earlier.shares.iter_mut().zip(&self.shares).for_each(|(sum, share)| *sum += share);
        earlier.put(shelf.sql, Some(id)).map(|_| true)
    }
}

/// Whether the charge is a count, and no rule puts another limit on its meter.
fn is_plain_count(held: &Held, charge: &Charge) -> bool {
    let mut all = held.rules().iter().flat_map(|rule| &rule.charges);
    matches!(charge.limit, Limit::Count(_))
        && all.all(|other| other.meter() != charge.meter() || other == charge)
}

impl Contest {
    pub(super) fn around(shelf: &mut Shelf, ways: &[Way]) -> Result<Self> {
        let mut contest = Self::default();
        let mut waiting: Vec<_> = ways.iter().flat_map(Way::accounts).collect();
        while let Some(account) = waiting.pop() {
            if contest.opening.contains_key(&account) {
                continue;
            }
            let query = "SELECT draw, opening FROM claim WHERE licence = ? AND meter = ? ORDER BY draw";
            let claims: Vec<(i64, Option<String>)> = shelf.sql.rows(query, key(account))?;
            let opening = match claims.first() {
                Some((_, opening)) => Reading(opening.as_deref().map(str::parse).transpose()?),
                None => shelf.reading(account)?,
            };
            contest.opening.insert(account, opening);
            for (id, _) in claims {
                if let Entry::Vacant(entry) = contest.draws.entry(id) {
                    let draw = entry.insert(Draw::get(shelf.sql, id)?);
                    waiting.extend(shelf.ways(draw)?.iter().flat_map(Way::accounts));
                }
            }
        }
        contest.draws.retain(|_, draw| draw.times() > 0);
        Ok(contest)
    }

    /// Charges the draws anew, and after them one more demand.
    pub(super) fn with(&self, shelf: &mut Shelf, demand: Demand) -> Result<Recharging> {
        let past = self.draws.values().map(|draw| draw.demand(shelf));
        let demands: Vec<_> = past.chain([Ok(demand)]).collect::<Result<_>>()?;
        Ok(charging::recharge(self.opening.clone(), &demands))
    }
}

/// Fixes the charges to a licence: the uses that it pays for stay with it, and no other past use may move to it.
pub(super) fn fix(sql: Sql, licence: i64) -> Result<()> {
    for id in sql.ids("SELECT DISTINCT draw FROM claim WHERE licence = ?", [licence])? {
        let mut draw = Draw::get(sql, id)?;
        let others = draw.ways.into_iter().zip(draw.shares).filter(|((payer, _), _)| *payer != licence);
        (draw.ways, draw.shares) = others.unzip();
        // Even with no use left it stays, since its claims hold the opening readings of other meters.
        draw.put(sql, Some(id))?;
    }
    sql.run("DELETE FROM claim WHERE licence = ?", [licence])
}
