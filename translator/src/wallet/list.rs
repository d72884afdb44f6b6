//! What remains of each right.

use std::collections::BTreeSet;
use std::fmt;

use rel_core::Limit;
use rel_core::time::{Clock, Duration};
use rel_core::usage::Rule;
use serde::{Deserialize, Serialize};

use super::fault::Result;
use super::shelf::{Held, Shelf};
use super::{Access, Wallet, charge, file, store, uses};
use crate::history::History;
use crate::input::time::Time;
use crate::language::Language;
use crate::licence::describe::{self, Right, Standing};
use crate::licence::words::window_and_rest;
use crate::message::Error;

/// The most rights that are listed as sharing a meter with one.
const SHARERS_LISTED: usize = 20;

/// A licence in a wallet.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Holding {
    /// The wallet's short name for it, which never changes.
    pub id: String,
    /// The name under which it was added.
    pub name: String,
    /// The identifier that it gives itself.
    pub uid: Option<String>,
    /// Its language.
    pub language: Language,
    /// Whether it was moved out of the wallet. It then has no rights.
    pub moved: bool,
    /// Its rights, also those that are used up.
    pub rights: Vec<Remainder>,
}

/// What remains of one right, under the present way of charging the past.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Remainder {
    /// What the licence calls the rule.
    pub rule: String,
    /// What may be done. With no list, anything.
    pub actions: Option<Vec<String>>,
    /// To what. With no list, to anything.
    pub assets: Option<Vec<String>>,
    /// By whom. With no list, by anyone.
    pub parties: Option<Vec<String>>,
    /// The first instant at which a use may start.
    pub from: Option<Time>,
    /// What else must hold, in words.
    pub conditions: Vec<String>,
    /// Its uses, time and expiry.
    #[serde(flatten)]
    pub left: Left,
    /// The positions of the other rights of this licence that draw on one of its meters, from 0; at most 20.
    pub shared_with: Vec<usize>,
    /// How it stands.
    pub standing: Standing,
    /// Whether it is used up, but would have room if past uses were charged anew.
    pub rechargeable: bool,
}

/// What is left of a right's limits. Where a field is missing, there is no such limit.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Left {
    /// Uses.
    pub uses: Option<u64>,
    /// Time to spend in use, as a duration such as `PT3M`.
    pub time: Option<String>,
    /// The length of a span that has not started.
    pub span: Option<String>,
    /// The last instant at which a use may start.
    pub expires: Option<String>,
}

impl Wallet {
    /// What remains of each licence, in the order of their adding. Rights stand as they do at the given time, or
    /// at the last recorded use if that is later.
    pub fn list(&mut self, at: Time) -> Result<Vec<Holding>, Error> {
        self.transact(Access::Read, |&mut Shelf { sql, .. }| {
            file::check(sql)?;
            let at = uses::latest(sql)?.map_or(at, |latest| latest.max(at));
            let holding = |id| {
                let shelf = &mut Shelf::new(sql);
                let held = shelf.get(id)?;
                Ok(Holding {
                    id: store::handle(sql, id)?,
                    name: held.licence.name().into(),
                    uid: held.licence.usage().about.id.clone().map(String::from),
                    language: held.licence.language(),
                    moved: held.is_moved,
                    rights: if held.is_moved { Vec::new() } else { remainders(shelf, &held, at)? },
                })
            };
            store::all(sql)?.into_iter().map(holding).collect::<Result<_>>()
        })
    }
}

fn remainders(shelf: &mut Shelf, held: &Held, at: Time) -> Result<Vec<Remainder>> {
    let mut usage = held.licence.usage().clone();
    let clock = usage.clock;
    // Cut into the rows of a description beforehand, so that it has one for each rule.
    let rows: Vec<_> = held.rules().iter().flat_map(describe::rows::of).collect();
    usage.rules = rows.iter().map(|row| row.residual(clock, |meter| held.reading(meter))).collect();
    let lefts: Vec<_> = usage.rules.iter().map(|rule| Left::of(rule, clock)).collect();
    let description = held.licence.derive(usage).describe_at(at, &History::default());
    let remainder = |(position, (right, left)): (usize, (Right, Left))| {
        let Right { rule, actions, assets, parties, from, conditions, allowances, standing, .. } = right;
        let sharers = allowances.iter().flat_map(|allowance| &description.meters[allowance.meter].rights);
        let shared_with: BTreeSet<_> =
            sharers.filter(|&&other| other != position).take(SHARERS_LISTED).copied().collect();
        let (shared_with, standing) =
            (shared_with.into_iter().collect(), standing.unwrap_or(Standing::Available));
        let rechargeable =
            standing == Standing::UsedUp && charge::could_make_room(shelf, held.way(&rows[position]), at.0)?;
        Ok(Remainder {
            rule,
            actions,
            assets,
            parties,
            from,
            conditions,
            left,
            shared_with,
            standing,
            rechargeable,
        })
    };
    description.rights.into_iter().zip(lefts).enumerate().map(remainder).collect()
}

impl Left {
    /// The tightest limits of a rule whose meters are fresh.
    pub(super) fn of(rule: &Rule, clock: Clock) -> Self {
        let (mut counts, mut budgets, mut spans) = (Vec::new(), Vec::new(), Vec::new());
        for charge in &rule.charges {
            match charge.limit {
                Limit::Count(count) | Limit::TimedCount { count, .. } => counts.push(count),
                Limit::Budget { time, .. } => budgets.push(time),
                Limit::Span(span) => spans.push(span),
            }
        }
        let shortest =
            |all: Vec<Duration>| all.into_iter().min_by_key(|it| it.as_budget()).map(|it| it.to_string());
        Self {
            uses: counts.into_iter().min(),
            time: shortest(budgets),
            span: shortest(spans),
            expires: window_and_rest(&rule.guard).0.last(clock).map(|last| last.to_string()),
        }
    }
}

impl fmt::Display for Left {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let parts = [
            self.uses.map(|uses| Limit::Count(uses).to_string()),
            self.time.as_ref().map(|time| format!("{time} of use")),
            self.span.as_ref().map(|span| format!("{span} from the first use")),
            self.expires.as_ref().map(|last| format!("until {last}")),
        ];
        let parts: Vec<_> = parts.into_iter().flatten().collect();
        f.write_str(&if parts.is_empty() { "no limit".into() } else { parts.join(", ") })
    }
}
