//! The operations of the API. Each does what the command of its name does, and gives the same JSON.

use std::collections::BTreeMap;

use rel_core::limits;
use schemars::JsonSchema;
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use serde_json::Value;
use serde_json::value::RawValue;

use super::fields::Fields;
use super::inputs::{self, Content, Held, One, Several, Subject, Two, Whole};
use super::reading;
use super::reply::{Fault, Json};
use crate::compare::Comparison;
use crate::decide::answer::Answer;
use crate::decide::choose::{Algorithm, Choices};
use crate::decide::held::Licences;
use crate::history::Request;
use crate::language::Language;
use crate::licence::Licence;
use crate::licence::describe::Description;
use crate::licence::renames::Renames;
use crate::message::{Error, Message};
use crate::operations::reading::Reader;
use crate::operations::records::{Linted, Refused, Shown, Written};
use crate::operations::target::Target;
use crate::operations::{describe, lint, translated};
use crate::translate::Allow;

/// An operation. The type holds the fields that are its own.
pub(super) trait Operation: DeserializeOwned + JsonSchema + 'static {
    const NAME: &str;
    const SUMMARY: &str;
    type Subject: Subject;
    type Reply: Serialize + JsonSchema;

    fn run(
        self,
        licences: <Self::Subject as Subject>::Licences,
        reader: &Reader,
    ) -> Result<Self::Reply, Fault>;
}

/// Answers a body that may have the `known` fields.
pub(super) fn answer<O: Operation>(body: &[u8], known: &[String]) -> Result<Json, Fault> {
    let fields = Fields::parse(body, known)?;
    let (operation, subject): (O, O::Subject) = (fields.part()?, fields.part()?);
    let reader = reading::reader(&fields)?;
    Ok(Json::of(&operation.run(subject.read(&reader.options)?, &reader)?))
}

/// An answer, or the refusal of the translation that it needs.
#[derive(Serialize, JsonSchema)]
#[serde(untagged)]
#[schemars(inline)]
pub(super) enum OrRefused<T> {
    Done(T),
    Refused(Refused),
}

#[derive(Deserialize, JsonSchema)]
pub(super) struct Translate {
    /// The language to write.
    to: Language,
    /// The syntax to write, by default the language's usual one.
    syntax: Option<String>,
    /// The side to which the result may err where it cannot be exact.
    allow: Option<Allow>,
    /// Use no term outside the target's standard vocabulary.
    #[serde(default)]
    portable: bool,
    /// A map of old names of assets and parties to new ones.
    rename: Option<Content>,
}

impl Operation for Translate {
    const NAME: &str = "translate";
    const SUMMARY: &str = "Write a licence in another language or syntax, and prove that it means the same";
    type Subject = One;
    type Reply = OrRefused<Written>;

    fn run(self, mut licence: Licence, _: &Reader) -> Result<Self::Reply, Fault> {
        let options = Target { to: self.to, syntax: self.syntax, allow: self.allow, portable: self.portable }
            .options()?;
        if let Some(Content(renames)) = self.rename {
            licence = licence.rename(&Renames::read("rename", renames)?)?;
        }
        Ok(match licence.translate(&options) {
            Ok(translation) => OrRefused::Done(translation.into()),
            Err(refusal) => OrRefused::Refused(refusal.into()),
        })
    }
}

#[derive(Deserialize, JsonSchema)]
pub(super) struct Compare {}

impl Operation for Compare {
    const NAME: &str = "compare";
    const SUMMARY: &str = "Say what the second licence is relative to the first, over all histories";
    type Subject = Two;
    type Reply = Comparison;

    fn run(self, [first, second]: [Licence; 2], _: &Reader) -> Result<Comparison, Fault> {
        Ok(first.compare(&second))
    }
}

#[derive(Deserialize, JsonSchema)]
pub(super) struct Check {
    /// The uses, as in a history file.
    history: Content,
}

impl Operation for Check {
    const NAME: &str = "check";
    const SUMMARY: &str =
        "Say whether licences allow a history, or name the first use that cannot be allowed";
    type Subject = Several;
    type Reply = Answer;

    fn run(self, held: Held, reader: &Reader) -> Result<Answer, Fault> {
        let (licences, history) = held.with_history(Some(self.history), &reader.options)?;
        Ok(licences.check(&history))
    }
}

/// It serialises as its use alone, which is then read as one in a history is.
#[derive(Deserialize, Serialize, JsonSchema)]
pub(super) struct Eval {
    /// What is done, such as `play` or `print`.
    action: String,
    /// To what.
    asset: String,
    /// By whom.
    party: Option<String>,
    /// When it starts. The default is now.
    at: Option<String>,
    /// How long it takes, such as `PT3M`.
    lasts: Option<String>,
    /// The value, or the values, of each context attribute.
    #[schemars(with = "Option<BTreeMap<String, Value>>")]
    context: Option<Box<RawValue>>,
    /// The duties done, each by its IRI or its action.
    #[schemars(with = "Option<Vec<String>>")]
    fulfilled: Option<Box<RawValue>>,
    /// The duties known to be broken.
    #[schemars(with = "Option<Vec<String>>")]
    violated: Option<Box<RawValue>>,
    /// For a party, asset or context value, all the collections that it belongs to.
    #[schemars(with = "Option<BTreeMap<String, Vec<String>>>")]
    part_of: Option<Box<RawValue>>,
    /// The uses made so far, as in a history file.
    #[serde(skip_serializing)]
    history: Option<Content>,
    /// Translate the licences first, and ask this language.
    #[serde(rename = "in", skip_serializing)]
    language: Option<Language>,
}

impl Operation for Eval {
    const NAME: &str = "eval";
    const SUMMARY: &str = "Say whether a use may follow a history, by which rule, or why not";
    type Subject = Several;
    type Reply = OrRefused<Answer>;

    fn run(self, held: Held, reader: &Reader) -> Result<Self::Reply, Fault> {
        let used = serde_json::to_vec(&self).unwrap_or_default();
        let request = Request::read("body", used, &reader.options).map_err(|error| {
            // Its line and column are in text that the client never saw.
            let mut message = Message::clone(&error);
            (message.line, message.column) = (None, None);
            Fault::from(Error::from(message))
        })?;
        let (mut licences, history) = held.with_history(self.history, &reader.options)?;
        if let Some(language) = self.language {
            licences = match translated(&licences, language, |_| ())? {
                Ok(translated) => translated,
                Err(refusal) => return Ok(OrRefused::Refused(refusal.into())),
            };
        }
        Ok(OrRefused::Done(licences.eval(&request, &history)))
    }
}

#[derive(Deserialize, JsonSchema)]
pub(super) struct Choose {
    /// The requests, as in a history file.
    history: Content,
    /// How to choose among the rules that could pay.
    #[serde(default)]
    algorithm: Algorithm,
}

impl Operation for Choose {
    const NAME: &str = "choose";
    const SUMMARY: &str = "Play requests one by one, and give the licence chosen and the rights lost at each";
    type Subject = Several;
    type Reply = Choices;

    fn run(self, held: Held, reader: &Reader) -> Result<Choices, Fault> {
        let (licences, history) = held.with_history(Some(self.history), &reader.options)?;
        Ok(licences.choose(&history, self.algorithm))
    }
}

#[derive(Deserialize, JsonSchema)]
pub(super) struct Lint {}

impl Operation for Lint {
    const NAME: &str = "lint";
    const SUMMARY: &str = "Find likely mistakes in each licence, and conflicts between them";
    type Subject = Whole<Several>;
    type Reply = Linted;

    fn run(self, held: Held, _: &Reader) -> Result<Linted, Fault> {
        Ok(lint(held.licences)?)
    }
}

#[derive(Deserialize, JsonSchema)]
pub(super) struct Show {
    /// Say how each right stands at this time. With a history, the default is the time of its last use.
    at: Option<String>,
    /// Say what is left after these uses.
    history: Option<Content>,
}

impl Operation for Show {
    const NAME: &str = "show";
    const SUMMARY: &str = "Say what a licence is and what it grants";
    type Subject = Whole<One>;
    type Reply = Shown<Description>;

    fn run(self, held: Held, reader: &Reader) -> Result<Self::Reply, Fault> {
        let history = self.history.map(|given| inputs::history(given, &reader.options)).transpose()?;
        let uses = history.as_ref().map_or(0, |history| history.uses().len());
        if uses.saturating_mul(held.licences.len()) > limits::SERVER_PAIRS {
            return Err(Fault::too_many("pairs of a use and a rule", limits::SERVER_PAIRS));
        }
        let at = reader.time(self.at.as_deref())?;
        let licences = Licences::new(held.licences)?;
        Ok(licences.iter().map(|licence| describe(licence, at, history.clone())).collect::<Vec<_>>().into())
    }
}
