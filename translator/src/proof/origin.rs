//! How a licence came from its file, so that it can be made again.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use crate::history::History;
use crate::input::document::Document;
use crate::input::options::ReadOptions;
use crate::licence::renames::Renames;
use crate::licence::{Licence, Pick, Step};
use crate::message::{Error, Message};

/// Hears of each relative that is read and each licence that is to be changed, with how many uses are to be charged to
/// it, and may stop the work.
pub(crate) type Admit<'a> = &'a dyn Fn(&Licence, usize) -> Result<(), Error>;

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Origin {
    pub name: String,
    sha256: String,
    options: ReadOptions,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    steps: Vec<StepData>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(rename_all = "snake_case", deny_unknown_fields)]
enum StepData {
    Among(Vec<Relative>),
    AmongTheRelativesOfFirst,
    After(serde_json::Value),
    Renamed(Renames),
}

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct Relative {
    name: String,
    sha256: String,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pick: Option<Pick>,
}

impl Origin {
    pub(super) fn of(licence: &Licence) -> Self {
        let relative = |(document, pick): &(Arc<Document>, Option<Arc<Pick>>)| Relative {
            name: document.name.clone(),
            sha256: document.sha256(),
            pick: pick.as_deref().cloned(),
        };
        let step = |step: &Step| match step {
            Step::Among(relatives) => StepData::Among(relatives.iter().map(relative).collect()),
            Step::InPlace => StepData::AmongTheRelativesOfFirst,
            Step::After(history) => StepData::After(serde_json::to_value(history).unwrap_or_default()),
            Step::Renamed(renames) => StepData::Renamed(renames.clone()),
        };
        Self {
            name: licence.name().into(),
            sha256: licence.document.sha256(),
            options: licence.options.clone(),
            steps: licence.steps.iter().map(|it| step(it)).collect(),
        }
    }

    fn among(&self) -> impl Iterator<Item = &Relative> {
        let among = self
            .steps
            .iter()
            .filter_map(|step| if let StepData::Among(all) = step { Some(all) } else { None });
        among.flatten()
    }

    pub(super) fn relatives(&self) -> impl Iterator<Item = &str> {
        self.among().map(|relative| relative.name.as_str())
    }

    pub(super) fn has_relative(&self, hash: &str) -> bool {
        self.among().any(|relative| relative.sha256 == hash)
    }

    /// What went into the licence besides its file, each as the rest of a sentence about it.
    pub(super) fn provisos(&self) -> impl Iterator<Item = String> {
        let steps = self.steps.iter().filter_map(|step| match step {
            StepData::Among(all) => {
                let names = Vec::from_iter(all.iter().map(|it| format!("`{}`", it.name)));
                Some(format!("is read together with {}", names.join(", ")))
            }
            StepData::AmongTheRelativesOfFirst => Some("is read together with the first's relatives".into()),
            StepData::After(_) => Some("is taken less what the recorded past uses were charged".into()),
            StepData::Renamed(renames) => {
                let pair = |old| format!("`{old}` renamed `{}`", renames.new_name(old).unwrap_or(old));
                let pairs = Vec::from_iter(renames.old_names().map(pair));
                (!pairs.is_empty()).then(|| format!("is taken with {}", pairs.join(", ")))
            }
        });
        self.options.in_words().map(|flags| format!("is read with {flags}")).into_iter().chain(steps)
    }

    /// Whether this is the SHA-256 of the bytes that were read.
    pub(super) fn is_of(&self, hash: &str) -> bool {
        hash == self.sha256
    }

    /// Whether this is just the licence that it records.
    #[cfg(feature = "cli")]
    pub(super) fn records(&self, licence: &Licence) -> bool {
        // The files may have been moved since.
        let other = Self { name: self.name.clone(), ..Self::of(licence) };
        serde_json::to_value(self).is_ok_and(|own| serde_json::to_value(other).is_ok_and(|it| it == own))
    }

    /// The licence that these bytes give when they are read and changed in the same way. Each relative comes with
    /// its SHA-256.
    pub(super) fn replay(
        &self,
        bytes: &[u8],
        relatives: &[(String, &[u8])],
        first: Option<&Licence>,
        admit: Admit,
    ) -> Result<Licence, Error> {
        let relative =
            |Relative { name, sha256, pick }: &Relative| match relatives.iter().find(|it| it.0 == *sha256) {
                Some((_, bytes)) => {
                    let picking = pick.as_ref().map(|it| self.options.picking(&it.setting, &it.value));
                    let read = Licence::read(name, *bytes, picking.as_ref().unwrap_or(&self.options))?;
                    admit(&read, 0).map(|()| read)
                }
                None => Err(Message::new(format!("its relative `{name}` is missing or has changed")).into()),
            };
        self.steps.iter().try_fold(Licence::read(&self.name, bytes, &self.options)?, |licence, step| {
            admit(&licence, 0)?;
            match step {
                StepData::Among(all) => {
                    licence.among(all.iter().map(relative).collect::<Result<Vec<_>, _>>()?)
                }
                StepData::AmongTheRelativesOfFirst => {
                    first.into_iter().try_fold(licence, Licence::in_place_of).map_err(Error::unplaced)
                }
                StepData::After(history) => {
                    let history = History::read("the history", history.to_string(), &self.options)?;
                    admit(&licence, history.uses().len())?;
                    Ok(licence.after(&history)?.licence)
                }
                StepData::Renamed(renames) => licence.rename(renames),
            }
        })
    }
}
