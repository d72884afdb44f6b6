//! The licences that one transaction has had to read, and the indexes by which they are found.

use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;

use rel_core::charging::{Account, Way};
use rel_core::name::Fingerprint;
use rel_core::usage::{self, Names, Rule};
use rel_core::{Diagnostic, Kinship, Meter, Name, Reading, Span};

use super::fault::{Fault, Result};
use super::sql::Sql;
use super::store;
use crate::licence::Licence;
use crate::licence::relatives::Archive;

/// Stands for any name in the index.
pub(super) const ANY: &str = "*";
/// What a [`layout`] begins with. It changes with each release that corrects the meaning of licences, so that the
/// record is played again.
pub(super) const EDITION: &str = "2 ";

/// A rule for more actions than this is indexed under [`ANY`], so that the index grows with its assets only.
const INDEXED_ACTIONS: usize = 4;

pub(super) struct Shelf<'a> {
    pub sql: Sql<'a>,
    /// The id of the use being decided. Licences that were added or moved after it are not yet so.
    pub horizon: i64,
    /// The licences that must not pay for that use.
    pub aside: BTreeSet<i64>,
    read: BTreeMap<i64, Rc<Held>>,
}

/// A licence in the wallet, as it stood when it was read.
pub(super) struct Held {
    pub id: i64,
    /// It has the meaning that it has among the others.
    pub licence: Licence,
    /// Whether others have a part in that.
    pub has_kin: bool,
    pub is_moved: bool,
    readings: BTreeMap<String, Reading>,
}

impl Held {
    pub(super) fn reading(&self, meter: Meter) -> Reading {
        self.readings.get(&meter.to_string()).copied().unwrap_or_default()
    }

    pub(super) fn rules(&self) -> &[Rule] {
        &self.licence.usage().rules
    }

    /// The meters of a rule. In the wallet's accounts, a licence's position is its id.
    pub(super) fn way(&self, rule: &Rule) -> Way {
        Way::new(self.id as usize, self.licence.usage().clock, rule.charges.iter().copied())
    }
}

/// An account as the tables name it.
pub(super) fn key((licence, meter): Account) -> (i64, String) {
    (licence as i64, meter.to_string())
}

impl<'a> Shelf<'a> {
    pub(super) fn new(sql: Sql<'a>) -> Self {
        Self { sql, horizon: i64::MAX, aside: BTreeSet::new(), read: BTreeMap::new() }
    }

    pub(super) fn get(&mut self, id: i64) -> Result<Rc<Held>> {
        if let Some(held) = self.read.get(&id) {
            return Ok(held.clone());
        }
        let (licence, has_kin) = linked(self.sql, id)?;
        if recorded_layout(self.sql, id)? != Some(layout(&licence)) {
            return Err(Fault::Stale);
        }
        let meters: Vec<(String, String)> =
            self.sql.rows("SELECT meter, reading FROM meter WHERE licence = ?", [id])?;
        let readings = meters.into_iter().map(|(meter, shown)| Ok((meter, Reading(Some(shown.parse()?)))));
        let moves = "SELECT id FROM export WHERE moved AND licence = ? AND after_use < ?";
        let is_moved = !self.sql.ids(moves, (id, self.horizon))?.is_empty();
        let held =
            Rc::new(Held { id, licence, has_kin, is_moved, readings: readings.collect::<Result<_>>()? });
        self.read.insert(id, held.clone());
        Ok(held)
    }

    pub(super) fn reading(&mut self, (licence, meter): Account) -> Result<Reading> {
        Ok(self.get(licence as i64)?.reading(meter))
    }

    /// Writes a meter. What has been read keeps showing the old reading.
    pub(super) fn set(&self, account: Account, Reading(shown): Reading) -> Result<()> {
        let (licence, meter) = key(account);
        match shown {
            Some(shown) => {
                self.sql.run("REPLACE INTO meter VALUES (?, ?, ?)", (licence, meter, shown.to_string()))
            }
            None => self.sql.run("DELETE FROM meter WHERE licence = ? AND meter = ?", (licence, meter)),
        }
    }

    /// The licences that may have a rule for an action on an asset, and perhaps some others.
    pub(super) fn bearing_on(&self, action: &str, asset: &str) -> Result<Vec<i64>> {
        self.sql.ids(
            "SELECT DISTINCT id FROM scope CROSS JOIN licence ON id = licence
             WHERE asset IN (?1, '*') AND action IN (?2, '*') AND after_use < ?3",
            (asset, action, self.horizon),
        )
    }

    /// The same, for any action.
    pub(super) fn about(&self, asset: &str) -> Result<Vec<i64>> {
        self.sql.ids(
            "SELECT DISTINCT id FROM scope CROSS JOIN licence ON id = licence
             WHERE asset IN (?1, '*') AND after_use < ?2",
            (asset, self.horizon),
        )
    }
}

impl Archive for Sql<'_> {
    type Key = i64;
    type Error = Fault;

    fn offering(&self, tie: &str) -> Result<Vec<i64>> {
        self.ids("SELECT licence FROM kin WHERE tie = ? AND offers = 1", [tie])
    }

    fn needing(&self, tie: &str, most: usize) -> Result<Vec<i64>> {
        self.ids("SELECT licence FROM kin WHERE tie = ? AND offers = 0 LIMIT ?", (tie, most as i64))
    }

    fn licence(&self, id: &i64) -> Result<Licence> {
        store::get(*self, *id)
    }
}

/// Reads a licence together with those that it leans on, and says whether there are any.
pub(super) fn linked(sql: Sql, id: i64) -> Result<(Licence, bool)> {
    let licence = store::get(sql, id)?;
    let kin = sql.relatives(&id, &licence)?;
    if kin.is_empty() {
        return Ok((licence, false));
    }
    let unlinked = |error: crate::message::Error| {
        let void = Some(Diagnostic::new(format!("it grants nothing: {}", error.message), Span::NONE));
        licence.derive(usage::Licence { void, ..usage::Licence::default() })
    };
    Ok((licence.among(kin).unwrap_or_else(unlinked), true))
}

pub(super) fn kinship(licence: &Licence) -> Kinship {
    licence.sentence.as_ref().map(|sentence| sentence.kinship()).unwrap_or_default()
}

/// What a licence offers, or else what it needs, in words that no other language uses.
pub(super) fn ties(licence: &Licence, offers: bool) -> Vec<String> {
    let ties = licence.ties();
    if offers { ties.offers } else { ties.needs }
}

pub(super) fn index_kin(sql: Sql, id: i64, licence: &Licence) -> Result<()> {
    let mut all = [false, true]
        .into_iter()
        .flat_map(|offers| ties(licence, offers).into_iter().map(move |tie| (tie, offers, id)));
    all.try_for_each(|row| sql.run("INSERT OR IGNORE INTO kin VALUES (?, ?, ?)", row))
}

pub(super) fn index_rules(sql: Sql, id: i64, licence: &Licence) -> Result<()> {
    let sentence = licence.meaning.spoken.as_ref();
    // Prohibitions are found too, since an answer names those that it passes over.
    let prohibited =
        sentence.and_then(|it| it.unseen().ok()).map(|it| it.prohibited.rules).unwrap_or_default();
    let prefixes = sentence.map(|it| it.prefixes()).unwrap_or_default();
    for rule in licence.usage().rules.iter().chain(&prohibited) {
        for asset in rule.assets.listed() {
            let short = prefixes.iter().filter_map(|(prefix, namespace)| {
                Some(format!("{prefix}:{}", asset.strip_prefix(&**namespace)?))
            });
            short.clone().try_for_each(|short| {
                sql.run("INSERT OR IGNORE INTO scope VALUES (?, '*', ?)", (short, id))
            })?;
        }
        let is_broad = rule.actions.listed().len() > INDEXED_ACTIONS;
        for action in indexed(if is_broad { &Names::Any } else { &rule.actions }) {
            indexed(&rule.assets).try_for_each(|asset| {
                sql.run("INSERT OR IGNORE INTO scope VALUES (?, ?, ?)", (asset, action, id))
            })?;
        }
    }
    sql.run("REPLACE INTO layout VALUES (?, ?)", (id, layout(licence)))
}

/// The names under which one side of a rule is indexed.
pub(super) fn indexed(names: &Names) -> impl Iterator<Item = &str> {
    names.listed().iter().map(Name::as_str).chain((*names == Names::Any).then_some(ANY))
}

pub(super) fn recorded_layout(sql: Sql, id: i64) -> Result<Option<String>> {
    Ok(sql.first("SELECT digest FROM layout WHERE licence = ?", [id])?.map(|(digest,)| digest))
}

/// A digest of all that the books take for granted: which rule stands where, and which meters it draws on.
pub(super) fn layout(licence: &Licence) -> String {
    let digest = Fingerprint::of(|fields| {
        for rule in &licence.usage().rules {
            fields.add(&rule.label).add(&rule.actions);
            rule.charges.iter().for_each(|charge| _ = fields.add(charge.meter()).add(charge.limit));
        }
    });
    format!("{EDITION}{digest}")
}
