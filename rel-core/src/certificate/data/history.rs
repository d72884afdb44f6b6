//! Witnesses, in the shape of a history file.

use std::collections::{BTreeMap, BTreeSet};

use serde::{Deserialize, Serialize};

use super::text::{Length, Text};
use crate::history::{History, Use};
use crate::name::Name;
use crate::time::Instant;

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(in crate::certificate) struct HistoryData {
    uses: Vec<UseData>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct UseData {
    action: Name,
    asset: Name,
    at: Text<Instant>,
    #[serde(skip_serializing_if = "Option::is_none")]
    lasts: Option<Text<Length>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    party: Option<Name>,
    #[serde(skip_serializing_if = "Option::is_none")]
    times: Option<Text<u64>>,
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    context: BTreeMap<Name, Vec<Name>>,
    #[serde(default, skip_serializing_if = "BTreeSet::is_empty")]
    fulfilled: BTreeSet<Name>,
    #[serde(default, skip_serializing_if = "BTreeSet::is_empty")]
    violated: BTreeSet<Name>,
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    part_of: BTreeMap<Name, BTreeSet<Name>>,
}

impl HistoryData {
    pub(in crate::certificate) fn of(history: &History) -> Self {
        let data = |used: Use| UseData {
            action: used.action,
            asset: used.asset,
            at: Text(used.at),
            lasts: (used.lasts != 0).then_some(Text(Length(used.lasts))),
            party: used.party,
            times: (used.times != 1).then_some(Text(used.times)),
            context: used.context,
            fulfilled: used.fulfilled,
            violated: used.violated,
            part_of: used.part_of,
        };
        Self { uses: history.uses().iter().cloned().map(data).collect() }
    }

    pub(in crate::certificate) fn history(&self) -> Result<History, String> {
        let used = |data: UseData| Use {
            lasts: data.lasts.map_or(0, |Text(Length(lasts))| lasts),
            party: data.party,
            times: data.times.map_or(1, |times| times.0),
            context: data.context,
            fulfilled: data.fulfilled,
            violated: data.violated,
            part_of: data.part_of,
            ..Use::new(data.action, data.asset, data.at.0)
        };
        let uses: Vec<Use> = self.uses.iter().cloned().map(used).collect();
        if !uses.is_sorted_by_key(|used| used.at) {
            return Err("the uses of the witness are not in time order".into());
        } else if uses.iter().any(|used| used.lasts < 0 || used.times == 0) {
            return Err("a use of the witness has a negative length, or is made no times".into());
        }
        Ok(uses.into_iter().collect())
    }
}
