//! The operations that say what is in a licence.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use super::{Operation, THREE_PRINTS};
use crate::decide::held::Licences;
use crate::input::document;
use crate::licence::Licence;
use crate::licence::describe::Description;
use crate::operations::records::{Explained, Linted, Shown};
use crate::operations::{describe, lint};
use crate::proof::explanation::Image;
use crate::server::form::Group;
use crate::server::inputs::{Held, One, Several};
use crate::server::reading::Reading;
use crate::server::reply::{Fault, Json};
use crate::server::uses::{self, Past};
use crate::translate::TranslateOptions;

#[derive(Deserialize, JsonSchema)]
pub(in crate::server) struct Lint {}

impl Group for Lint {}

impl Operation for Lint {
    const NAME: &str = "lint";
    const SUMMARY: &str = "Find likely mistakes in each licence, and conflicts between them";
    type Subject = Several;
    type Options = Reading;
    type Reply<'a> = Linted;

    fn example() -> Value {
        json!({"licence": "agreement about {cid:score} with count 0 -> print"})
    }

    fn run(self, several: Several, reading: Reading) -> Result<Json, Fault> {
        Self::reply(&lint(Held::whole(several.files()?, &reading.reader()?.options)?.licences)?)
    }
}

#[derive(Deserialize, JsonSchema)]
pub(in crate::server) struct Show {
    /// Say how each right stands at this time. With a history, the default is the time of its last use.
    at: Option<String>,
    /// Add the signature of the licence and its usage form to the answer, as `explanation`.
    #[serde(default)]
    explain: bool,
}

impl Group for Show {}

#[derive(Serialize, JsonSchema)]
pub(in crate::server) struct Described<'a> {
    #[serde(flatten)]
    description: Explained<'a, Description, Image>,
    /// For a licence whose bytes are not text, the same licence as text in its own language, without any keys.
    #[serde(skip_serializing_if = "Option::is_none")]
    decoded: Option<String>,
}

impl Operation for Show {
    const NAME: &str = "show";
    const SUMMARY: &str = "Say what a licence is, what it grants, and what a history leaves of it";
    type Subject = One;
    type Options = (Past, Reading);
    type Reply<'a> = Shown<Described<'a>>;

    fn example() -> Value {
        json!({"licence": THREE_PRINTS})
    }

    fn run(self, one: One, (past, reading): Self::Options) -> Result<Json, Fault> {
        let reader = reading.reader()?;
        let held = Held::whole(vec![one.file()?], &reader.options)?;
        let history = uses::history(past, held.licences.len(), &reader.zone)?;
        let at = reader.time(self.at.as_deref())?;
        let licences = Licences::new(held.licences)?;
        let descriptions =
            Vec::from_iter(licences.iter().map(|licence| describe(licence, at, history.clone())));
        let described = |(result, licence): (_, &Licence)| Described {
            description: Explained { result, explanation: self.explain.then(|| licence.explain()) },
            decoded: decoded(licence),
        };
        Self::reply(&Vec::from_iter(descriptions.iter().zip(licences.iter()).map(described)).into())
    }
}

/// A binary licence in the first syntax of its language that is text and is proved to keep its meaning.
fn decoded(licence: &Licence) -> Option<String> {
    if !licence.document.is_binary() && licence.document.source.text().is_ok() {
        return None;
    }
    let options = TranslateOptions::to(licence.language()).without_keys(true);
    let mut written = licence
        .language()
        .syntaxes()
        .filter_map(|syntax| licence.translate(&options.syntax(syntax).ok()?).ok());
    written.find(|it| it.text().is_some()).map(|it| document::without_keys(&it.licence.document.source))
}
