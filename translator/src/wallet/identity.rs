//! Whether a licence is one that the wallet already holds, and which one a user means.

use std::collections::BTreeSet;

use rel_core::compare::{self, Inclusion};

use super::fault::{Fault, Result};
use super::shelf::{self, ANY, Shelf};
use super::sql::Sql;
use super::store;
use crate::compare::Verdict;
use crate::input::options::ReadOptions;
use crate::licence::Licence;

/// The kinds of name that a licence is known by.
#[derive(Clone, Copy, strum::IntoStaticStr)]
#[strum(serialize_all = "lowercase")]
pub(super) enum Mark {
    Part,
    Uid,
    Name,
}

impl Mark {
    pub(super) fn put(self, sql: Sql, value: &str, licence: i64) -> Result<()> {
        sql.run("INSERT OR IGNORE INTO mark VALUES (?, ?, ?)", (<&str>::from(self), value, licence))
    }

    fn bearers(self, sql: Sql, value: &str) -> Result<Vec<i64>> {
        sql.ids("SELECT licence FROM mark WHERE kind = ? AND value = ?", (<&str>::from(self), value))
    }
}

/// What tells a licence from others.
pub(super) struct Identity {
    /// For each licence in the file, its fingerprint as read, and as read with no options.
    parts: Vec<BTreeSet<String>>,
    /// Its own identifiers, and its fingerprint, which a translation takes for one if there is none.
    uids: BTreeSet<String>,
}

/// How a licence stands to those in the wallet.
pub(super) enum Likeness {
    New,
    /// It is this one, perhaps in another form or language.
    Same(i64),
    /// It has the identifier of this one and an asset in common with it, on other terms.
    Reissued(i64),
}

impl Identity {
    pub(super) fn of(licence: &Licence) -> Self {
        let mut parts: Vec<_> = fingerprints(licence).into_iter().map(|it| BTreeSet::from([it])).collect();
        let plain = plainly_read(licence).map(|plain| fingerprints(&plain)).unwrap_or_default();
        parts.iter_mut().zip(plain).for_each(|(part, fingerprint)| _ = part.insert(fingerprint));
        let own = shelf::kinship(licence).parts.into_iter().map(|(uid, _)| uid);
        let own = own.chain([licence.usage().about.id.clone()]).flatten().map(String::from);
        Self { parts, uids: own.chain([licence.fingerprint()]).collect() }
    }

    /// From now on, a file with these fingerprints is that licence.
    pub(super) fn mark_parts(&self, sql: Sql, licence: i64) -> Result<()> {
        self.parts.iter().flatten().try_for_each(|part| Mark::Part.put(sql, part, licence))
    }

    pub(super) fn mark_uids(&self, sql: Sql, licence: i64) -> Result<()> {
        self.uids.iter().try_for_each(|uid| Mark::Uid.put(sql, uid, licence))
    }

    pub(super) fn likeness(&self, sql: Sql, licence: &Licence) -> Result<Likeness> {
        if let Some(holder) = self.holder(sql, licence.name())? {
            return Ok(Likeness::Same(holder));
        }
        let mut likeness = Likeness::New;
        for namesake in self.namesakes(sql, licence)? {
            if store::get(sql, namesake)?.compare(licence).verdict == Verdict::Equivalent {
                return Ok(Likeness::Same(namesake));
            }
            if !comes_back(sql, licence, namesake)? {
                likeness = Likeness::Reissued(namesake);
            }
        }
        Ok(likeness)
    }

    /// A licence that holds a part, if every part is held. A file that is partly new cannot be split, since its
    /// bytes are kept as they are.
    fn holder(&self, sql: Sql, name: &str) -> Result<Option<i64>> {
        const HELP: &str = "save each of its licences as a file of its own, and add those";
        if self.parts.iter().collect::<BTreeSet<_>>().len() < self.parts.len() {
            return Err(Fault::input(format!("`{name}` holds the same licence twice"), HELP));
        }
        let mut holders = Vec::new();
        for part in &self.parts {
            let bearers = part.iter().map(|fingerprint| Mark::Part.bearers(sql, fingerprint));
            holders.extend(bearers.collect::<Result<Vec<_>>>()?.concat().first().copied());
        }
        match holders.first() {
            Some(&holder) if holders.len() < self.parts.len() => {
                let handle = store::handle(sql, holder)?;
                let message =
                    format!("`{name}` holds new licences, but also one that the wallet has in {handle}");
                Err(Fault::input(message, HELP))
            }
            holder => Ok(holder.copied()),
        }
    }

    /// The licences that have one of its identifiers and one of its assets.
    fn namesakes(&self, sql: Sql, licence: &Licence) -> Result<BTreeSet<i64>> {
        let rules = licence.usage().rules.iter();
        let assets: BTreeSet<_> = rules.flat_map(|rule| shelf::indexed(&rule.assets)).collect();
        let mut namesakes = BTreeSet::new();
        for uid in &self.uids {
            if sql.ids("SELECT licence FROM mark WHERE kind = 'uid' AND value = ? LIMIT 1", [uid])?.is_empty()
            {
                continue;
            }
            for &asset in &assets {
                namesakes.extend(match asset {
                    ANY => Mark::Uid.bearers(sql, uid)?,
                    _ => sql.ids(
                        "SELECT licence FROM scope CROSS JOIN mark USING (licence)
                         WHERE asset IN (?, '*') AND kind = 'uid' AND value = ?",
                        (asset, uid),
                    )?,
                });
            }
        }
        Ok(namesakes)
    }
}

fn fingerprints(licence: &Licence) -> Vec<String> {
    match shelf::kinship(licence).parts.as_slice() {
        [] => vec![licence.fingerprint()],
        parts => parts.iter().map(|(_, fingerprint)| fingerprint.to_string()).collect(),
    }
}

/// The licence as read with no zone, media type or settings, since those can change its fingerprint. If it needs
/// settings to be read at all, or to be told from others in its file, those that do not supplement it stay.
fn plainly_read(licence: &Licence) -> Option<Licence> {
    let (given, language) = (&licence.options.core, licence.language());
    let bare = ReadOptions::default().language(language);
    if given.settings.is_empty() && given.media_type.is_none() && given.zone.to_string() == "UTC" {
        return None;
    }
    let selects = |flag: &str| {
        given.setting(flag).next().is_some() && !language.adapter().supplements().contains(&flag)
    };
    let selecting = licence.options.only(language, selects);
    let read = |options| Licence::read(licence.name(), licence.document.source.bytes(), &options).ok();
    [bare, selecting]
        .into_iter()
        .filter_map(read)
        .find(|plain| plain.usage().about.id == licence.usage().about.id)
}

/// Whether the licence grants no more than left with one that was moved away.
fn comes_back(sql: Sql, licence: &Licence, namesake: i64) -> Result<bool> {
    if sql.ids("SELECT id FROM export WHERE moved AND licence = ?", [namesake])?.is_empty() {
        return Ok(false);
    }
    let held = Shelf::new(sql).get(namesake)?;
    let gone = held.licence.usage().residual(|meter| held.reading(meter));
    Ok(matches!(compare::includes(licence.usage(), &gone), Inclusion::Proved))
}

/// The licence that has this handle, or else the one that was added under this name or has this identifier.
pub(super) fn find(sql: Sql, wanted: &str) -> Result<i64> {
    let mut found = sql.ids("SELECT id FROM licence WHERE handle = ?", [wanted])?;
    for mark in [Mark::Name, Mark::Uid] {
        if found.is_empty() {
            found = mark.bearers(sql, wanted)?;
        }
    }
    let help = "give the id that `rel wallet list` shows";
    match found.as_slice() {
        &[only] => Ok(only),
        [] => Err(Fault::input(format!("the wallet holds no licence `{wanted}`"), help)),
        several => {
            Err(Fault::input(format!("`{wanted}` names {} licences in the wallet", several.len()), help))
        }
    }
}
