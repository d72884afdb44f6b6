//! Deciding one request from the licences that bear on it, and booking the result.
//!
//! The decision is that of `rel choose` on the same requests. A request reads only the licences indexed under its
//! asset and action, with their parents, children and issuers. It reads those of other assets only if a choice looks
//! as if it loses a right, and past uses only if no rule has room. A refusal that took a search is remembered.

use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;

use rel_core::charging::{Account, Demand, Recharging, Way};
use rel_core::time::Instant;
use rel_core::{Reading, StandardAction, Use};
use rel_oma::choice::{Holdings, Plan, RuleId};
use rustc_hash::FxHashSet;

use super::draws::{Contest, Draw, Payer};
use super::fault::Result;
use super::shelf::{self, Held, Shelf};
use crate::decide::choose::Algorithm;
use crate::decide::screen::Screen;
use crate::licence::Licence;

/// The answer to a request, before anything is written.
pub(super) enum Ruling {
    Permit(Booking),
    Deny {
        reason: String,
        /// The demand, if it took a search to refuse it.
        dead_end: Option<String>,
    },
    Unknown,
}

/// How a request is paid for.
pub(super) struct Booking {
    /// The rule that pays, or one of them if several do.
    pub payer: Payer,
    /// What the meters concerned show afterwards.
    pub readings: BTreeMap<Account, Reading>,
    /// The past uses that are charged anew.
    pub recharged: Vec<(i64, Draw)>,
    draw: Draw,
}

/// Some licences of the wallet, held together in the order of their adding.
struct Table {
    held: Vec<Rc<Held>>,
    moved: Vec<Rc<Held>>,
    holdings: Holdings,
}

/// Decides a request, which is permitted whole or not at all.
pub(super) fn decide(shelf: &mut Shelf, used: &Use, algorithm: Algorithm) -> Result<Ruling> {
    let ids = shelf.bearing_on(&used.action, &used.asset)?.into_iter().collect();
    let mut table = Table::of(shelf, &ids)?;
    let (mut plan, draw) = (table.plan(algorithm, used), table.draw(used));
    if algorithm != Algorithm::Oma && draw.ways.len() > 1 && plan.bears_on_others {
        let ids = with_neighbours(shelf, ids, &draw)?;
        table = Table::of(shelf, &ids)?;
        plan = table.plan(algorithm, used);
    }
    let ways = shelf.ways(&draw)?;
    if let Some(booking) = table.booking(&plan, used, &draw, &ways) {
        return Ok(Ruling::Permit(booking));
    }
    let denial = |dead_end| Ruling::Deny { reason: table.obstacles(used), dead_end };
    let question = serde_json::to_string(&(&draw.ways, used.lasts.to_string(), used.times))?;
    let is_dead_end = || shelf.sql.first::<(i64,)>("SELECT 1 FROM dead_end WHERE demand = ?", [&question]);
    if algorithm != Algorithm::Lossless || is_dead_end()?.is_some() {
        return Ok(denial(None));
    }
    let contest = Contest::around(shelf, &ways)?;
    if contest.draws.is_empty() && used.times == 1 {
        return Ok(denial(None));
    }
    let demand = Demand { at: used.at, lasts: used.lasts, times: used.times, ways };
    Ok(charge_anew(shelf, contest, demand, draw)?.unwrap_or_else(|| denial(Some(question))))
}

/// Books a past use again, to the licence that paid for it, if that still allows it.
pub(super) fn decide_again(
    shelf: &mut Shelf,
    used: &Use,
    algorithm: Algorithm,
    payer: i64,
) -> Result<Option<Ruling>> {
    let ids = shelf.bearing_on(&used.action, &used.asset)?.into_iter().collect();
    let (draw, alone) = (Table::of(shelf, &ids)?.draw(used), Table::of(shelf, &[payer].into())?);
    if let Some(booking) = alone.booking(&alone.plan(algorithm, used), used, &draw, &shelf.ways(&draw)?) {
        return Ok(Some(Ruling::Permit(booking)));
    }
    // It may have shared the use with others, or had room only once the past was charged anew.
    let has_a_share = |Booking { draw, .. }: &Booking| {
        draw.ways.iter().zip(&draw.shares).any(|((licence, _), share)| *licence == payer && *share > 0)
    };
    let ruling = decide(shelf, used, Algorithm::Lossless)?;
    Ok(matches!(&ruling, Ruling::Permit(booking) if has_a_share(booking)).then_some(ruling))
}

/// The licences that bear on a use, and the use as they see it.
pub(super) fn screened(shelf: &mut Shelf, used: &Use) -> Result<(Vec<Rc<Held>>, Use, Option<String>)> {
    let mut ids: BTreeSet<_> = shelf.bearing_on(&used.action, &used.asset)?.into_iter().collect();
    // The action may have a prefix too, or be bare.
    shelf.aside.clear();
    ids.extend(if used.action.parse::<StandardAction>().is_err() {
        shelf.about(&used.asset)?
    } else {
        Vec::new()
    });
    loop {
        let held = Table::of(shelf, &ids)?.held;
        let (seen, objection) = Screen::of(held.iter().map(|held| &held.licence)).examine(used);
        let known = ids.len();
        ids.extend(if seen.asset == used.asset {
            Vec::new()
        } else {
            shelf.bearing_on(&seen.action, &seen.asset)?
        });
        if ids.len() == known {
            shelf.aside = strangers(&held, used, &seen);
            return Ok((held, seen.into_owned(), objection.map(|reason| reason.diagnostic.message)));
        }
    }
}

/// The licences that cover a use only by facts which are kept with others.
fn strangers(held: &[Rc<Held>], used: &Use, seen: &Use) -> BTreeSet<i64> {
    let all = Licence::facts_of(held.iter().map(|held| &held.licence));
    let lacks_some =
        |held: &&Rc<Held>| held.licence.options.core.facts.sources().count() < all.sources().count();
    let covers = |held: &Held, used: &Use| held.rules().iter().any(|rule| rule.covers(used));
    let is_stranger =
        |held: &&Rc<Held>| covers(held, seen) && !covers(held, &Screen::of([&held.licence]).pass(used));
    held.iter().filter(lacks_some).filter(is_stranger).map(|held| held.id).collect()
}

/// Adds the licences about the assets of all the rules that share a meter with one that could pay.
fn with_neighbours(shelf: &mut Shelf, mut ids: BTreeSet<i64>, draw: &Draw) -> Result<BTreeSet<i64>> {
    let accounts: BTreeSet<_> = shelf.ways(draw)?.iter().flat_map(Way::accounts).collect();
    for licence in draw.ways.iter().map(|&(licence, _)| licence).collect::<BTreeSet<_>>() {
        let held = shelf.get(licence)?;
        let sharing =
            held.rules().iter().filter(|rule| held.way(rule).accounts().any(|it| accounts.contains(&it)));
        for asset in sharing.flat_map(|rule| shelf::indexed(&rule.assets)).collect::<BTreeSet<_>>() {
            ids.extend(shelf.about(asset)?);
        }
    }
    Ok(ids)
}

/// Looks for a way of charging the contested past that has room for the demand. `None` if there is none.
fn charge_anew(
    shelf: &mut Shelf,
    contest: Contest,
    demand: Demand,
    mut draw: Draw,
) -> Result<Option<Ruling>> {
    let (readings, mut shares) = match contest.with(shelf, demand)? {
        Recharging::Found { readings, shares } => (readings.into_iter().collect(), shares),
        Recharging::Impossible => return Ok(None),
        Recharging::Unknown => return Ok(Some(Ruling::Unknown)),
    };
    draw.shares = shares.pop().unwrap_or_default();
    let changed = contest.draws.into_iter().zip(shares).filter(|((_, past), shares)| past.shares != *shares);
    let recharged = changed.map(|((id, past), shares)| (id, Draw { shares, ..past })).collect();
    let payer = draw.ways.iter().zip(&draw.shares).find(|(_, share)| **share > 0).map(|(payer, _)| *payer);
    Ok(payer.map(|payer| Ruling::Permit(Booking { payer, readings, recharged, draw })))
}

/// Whether some other way of charging the past would leave this way room for the least of uses.
pub(super) fn could_make_room(shelf: &mut Shelf, way: Way, at: Instant) -> Result<bool> {
    let demand = Demand { at, lasts: 0, times: 1, ways: vec![way] };
    let contest = Contest::around(shelf, &demand.ways)?;
    Ok(!contest.draws.is_empty() && matches!(contest.with(shelf, demand)?, Recharging::Found { .. }))
}

impl Ruling {
    /// Enters it in the books. The shelf shows the old readings afterwards, and must be put away.
    pub(super) fn book(&self, shelf: &mut Shelf) -> Result<()> {
        match self {
            Self::Permit(booking) => {
                booking
                    .recharged
                    .iter()
                    .try_for_each(|(id, past)| past.put(shelf.sql, Some(*id)).map(drop))?;
                booking.draw.record(shelf)?;
                booking.readings.iter().try_for_each(|(&account, &shown)| shelf.set(account, shown))
            }
            Self::Deny { dead_end: Some(demand), .. } => {
                shelf.sql.run("INSERT INTO dead_end VALUES (?)", [demand])
            }
            Self::Deny { dead_end: None, .. } | Self::Unknown => Ok(()),
        }
    }
}

impl Table {
    fn of(shelf: &mut Shelf, ids: &BTreeSet<i64>) -> Result<Self> {
        let all = (ids - &shelf.aside).into_iter().map(|id| shelf.get(id)).collect::<Result<Vec<_>>>()?;
        let (moved, held): (Vec<_>, Vec<_>) = all.into_iter().partition(|held| held.is_moved);
        Ok(Self { holdings: Holdings::new(held.iter().map(|held| held.licence.usage())), held, moved })
    }

    fn plan(&self, algorithm: Algorithm, used: &Use) -> Plan {
        self.holdings.plan(algorithm.core(), used, |(position, meter)| self.held[position].reading(meter))
    }

    /// The booking of a plan, if that serves the whole use. `ways` are those of the `draw`.
    fn booking(&self, plan: &Plan, used: &Use, draw: &Draw, ways: &[Way]) -> Option<Booking> {
        let (first, mut draw) =
            (plan.payments.first().filter(|_| plan.served() == used.times)?, draw.clone());
        for payment in &plan.payments {
            let paid = self.holdings.way(payment.label.rule);
            draw.shares[ways.iter().position(|way| self.is_same(paid, way))?] += payment.times;
        }
        let readings =
            plan.readings.iter().map(|(&account, &shown)| (self.account(account), shown)).collect();
        Some(Booking { payer: self.payer(first.label.rule), readings, recharged: Vec::new(), draw })
    }

    /// The use with one rule for each way in which it could be paid for, and nothing paid.
    fn draw(&self, used: &Use) -> Draw {
        let (mut ways, mut seen) = (Vec::new(), FxHashSet::default());
        for held in &self.held {
            let covering = held.rules().iter().enumerate().filter(|(_, rule)| rule.covers(used));
            ways.extend(
                covering.filter(|(_, rule)| seen.insert(held.way(rule))).map(|(rule, _)| (held.id, rule)),
            );
        }
        Draw { shares: vec![0; ways.len()], ways, at: used.at, lasts: used.lasts }
    }

    /// The wallet's account for one of the holdings.
    fn account(&self, (position, meter): Account) -> Account {
        (self.held[position].id as usize, meter)
    }

    /// Whether a way of the holdings is this way of the wallet.
    fn is_same(&self, own: &Way, way: &Way) -> bool {
        self.held[own.licence()].id as usize == way.licence() && own.charges() == way.charges()
    }

    fn payer(&self, rule: RuleId) -> Payer {
        let held = &self.held[self.holdings.way(rule).licence()];
        (held.id, held.rules().iter().position(|own| own == self.holdings.rule(rule)).unwrap_or_default())
    }

    fn obstacles(&self, used: &Use) -> String {
        let own = self.holdings.obstacles(used).into_iter().map(|reason| match reason.licence {
            Some(position) => format!("{} (in `{}`)", reason.diagnostic, self.held[position].licence.name()),
            None => reason.diagnostic.message,
        });
        let gone = self.moved.iter().filter(|held| held.rules().iter().any(|rule| rule.covers(used)));
        let gone = gone.take(1).map(|held| format!("`{}` was moved out of the wallet", held.licence.name()));
        own.chain(gone).collect::<Vec<_>>().join("; ")
    }
}
