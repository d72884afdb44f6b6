//! How a licence came from its file, so that it can be made again.

use serde::{Deserialize, Serialize};

use crate::history::History;
use crate::input::document::{Document, sha256};
use crate::input::options::ReadOptions;
use crate::licence::renames::Renames;
use crate::licence::{Licence, Step};
use crate::message::{Error, Message};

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
}

impl Origin {
    pub(super) fn of(licence: &Licence) -> Self {
        let relative =
            |document: &Document| Relative { name: document.name.clone(), sha256: document.sha256() };
        let step = |step: &Step| match step {
            Step::Among(relatives) => StepData::Among(relatives.iter().map(|it| relative(it)).collect()),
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

    pub(super) fn relatives(&self) -> impl Iterator<Item = &str> {
        let among = self
            .steps
            .iter()
            .filter_map(|step| if let StepData::Among(all) = step { Some(all) } else { None });
        among.flatten().map(|relative| relative.name.as_str())
    }

    /// Whether these are the bytes that were read.
    pub(super) fn is_of(&self, bytes: &[u8]) -> bool {
        sha256(bytes) == self.sha256
    }

    /// The licence that these bytes give when they are read and changed in the same way.
    pub(super) fn replay(
        &self,
        bytes: &[u8],
        relatives: &[&[u8]],
        first: Option<&Licence>,
    ) -> Result<Licence, Error> {
        let hashes: Vec<_> = relatives.iter().map(|bytes| sha256(bytes)).collect();
        let relative = |Relative { name, sha256 }: &Relative| match hashes.iter().position(|it| it == sha256)
        {
            Some(found) => Licence::read(name, relatives[found], &self.options),
            None => Err(Message::new(format!("its relative `{name}` is missing or has changed")).into()),
        };
        self.steps.iter().try_fold(Licence::read(&self.name, bytes, &self.options)?, |licence, step| {
            match step {
                StepData::Among(all) => {
                    licence.among(all.iter().map(relative).collect::<Result<Vec<_>, _>>()?)
                }
                StepData::AmongTheRelativesOfFirst => {
                    first.into_iter().try_fold(licence, Licence::in_place_of).map_err(Error::unplaced)
                }
                StepData::After(history) => Ok(licence
                    .after(&History::read("the history", history.to_string(), &self.options)?)?
                    .licence),
                StepData::Renamed(renames) => licence.rename(renames),
            }
        })
    }
}
