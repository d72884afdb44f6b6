//! The operations that judge uses.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use super::{Operation, OrRefused, THREE_PRINTS, TWO_PRINTS};
use crate::decide::answer::Answer;
use crate::decide::choose::{Algorithm, Choices};
use crate::decide::held::Licences;
use crate::history::{History, Request};
use crate::message::{Error, Message};
use crate::operations::reading::Reader;
use crate::operations::{given, inquire, translated};
use crate::server::form::Group;
use crate::server::inputs::{Held, Several};
use crate::server::reading::Reading;
use crate::server::reply::{Fault, Json};
use crate::server::rules::Rule;
use crate::server::uses::{self, HAS_HISTORY, Past};
use crate::server::values::{Content, LanguageName, Plain, PlainByKey};

/// The licences together, and a history that is not too long for them to judge.
fn read(several: Several, past: Past, reader: &Reader) -> Result<(Licences, History), Fault> {
    let held = Held::picked(several.files()?, &reader.options)?;
    let history = uses::history(past, held.rules, &reader.zone)?;
    Ok((Licences::new(held.licences)?, history.unwrap_or_default()))
}

fn prints(times: u64) -> Value {
    json!([{"action": "print", "asset": "cid:score", "at": "2026-01-05", "times": times}])
}

#[derive(Deserialize, JsonSchema)]
pub(in crate::server) struct Check {}

impl Group for Check {
    const RULES: &[Rule] = &[HAS_HISTORY];
}

impl Operation for Check {
    const NAME: &str = "check";
    const SUMMARY: &str =
        "Say whether licences allow a history, or name the first use that cannot be allowed";
    type Subject = Several;
    type Options = (Past, Reading);
    type Reply<'a> = Answer;

    fn example() -> Value {
        json!({"licence": THREE_PRINTS, "history": prints(4)})
    }

    fn run(self, several: Several, (past, reading): Self::Options) -> Result<Json, Fault> {
        let (licences, history) = read(several, past, &reading.reader()?)?;
        Self::reply(&licences.check(&history))
    }
}

/// It serialises as its use alone, which is then read as one in a history is.
#[derive(Deserialize, Serialize, JsonSchema)]
pub(in crate::server) struct Eval {
    /// What is done, such as `play` or `print`.
    action: Option<String>,
    /// To what.
    asset: Option<String>,
    /// By whom.
    party: Option<String>,
    /// When it starts. The default is now.
    at: Option<String>,
    /// How long it takes, such as `PT3M`.
    lasts: Option<String>,
    /// The value, or the values, of each context attribute.
    context: Option<PlainByKey>,
    /// The duties done, each by its IRI or its action.
    fulfilled: Option<Plain>,
    /// The duties known to be broken.
    violated: Option<Plain>,
    /// For a party, asset or context value, all the collections that it belongs to.
    part_of: Option<PlainByKey>,
    /// An ODRL request or an evaluation request, which gives the use in place of the fields above.
    #[serde(default, skip_serializing)]
    request: Option<Content>,
    /// The state of the world for that request: the time, memberships, and duties done or broken.
    #[serde(default, skip_serializing)]
    world: Option<Content>,
    /// Add a compliance report for that request to the answer, as `report`.
    #[serde(default, skip_serializing)]
    report: bool,
    /// Translate the licences first, and ask this language.
    #[serde(rename = "in", skip_serializing)]
    language: Option<LanguageName>,
}

impl Group for Eval {
    const RULES: &[Rule] = &[
        Rule::Any(&["action", "request"]),
        Rule::Any(&["asset", "request"]),
        Rule::Apart(
            &["request"],
            &["action", "asset", "party", "at", "lasts", "context", "fulfilled", "violated", "part_of"],
        ),
        Rule::Needs(&["world", "report"], "request"),
        Rule::Apart(&["report"], &["history", "history_base64"]),
    ];
}

#[derive(Serialize, JsonSchema)]
pub(in crate::server) struct Evaluated {
    #[serde(flatten)]
    answer: Answer,
    /// With `report`, the compliance report in Turtle.
    #[serde(skip_serializing_if = "Option::is_none")]
    report: Option<String>,
}

impl Eval {
    /// The use, and the report on it if that is wanted.
    fn request(&self, licences: &Licences, reader: &Reader) -> Result<(Request, Option<String>), Error> {
        let file = |name: &str, Content(text): &Content| (name.into(), given::text(text));
        if let Some(request) = &self.request {
            let inquiry =
                inquire(licences, file("request", request), self.world.as_ref().map(|it| file("world", it)))?;
            return Ok((
                inquiry.request,
                self.report.then(|| String::from_utf8_lossy(&inquiry.report).into()),
            ));
        }
        let request = Request::read("body", serde_json::to_vec(self).unwrap_or_default(), &reader.options);
        // Its line and column are in text that the client never saw.
        Ok((request.map_err(|error| Message { line: None, column: None, ..Message::clone(&error) })?, None))
    }
}

impl Operation for Eval {
    const NAME: &str = "eval";
    const SUMMARY: &str = "Say whether a use may follow a history, by which rule, or why not";
    type Subject = Several;
    type Options = (Past, Reading);
    type Reply<'a> = OrRefused<Evaluated>;

    fn example() -> Value {
        json!({"licence": THREE_PRINTS, "action": "print", "asset": "cid:score", "at": "2026-02-01", "history": prints(2)})
    }

    fn run(self, several: Several, (past, reading): Self::Options) -> Result<Json, Fault> {
        let reader = reading.reader()?;
        let (mut licences, history) = read(several, past, &reader)?;
        let (request, report) = self.request(&licences, &reader)?;
        if let Some(LanguageName(language)) = self.language {
            licences = match translated(&licences, language, |_| ())? {
                Ok(translated) => translated,
                Err(refusal) => return Self::reply(&OrRefused::Refused(refusal.into())),
            };
        }
        Self::reply(&OrRefused::Done(Evaluated { answer: licences.eval(&request, &history), report }))
    }
}

#[derive(Deserialize, JsonSchema)]
pub(in crate::server) struct Choose {
    /// How to choose among the rules that could pay.
    #[serde(default)]
    algorithm: Algorithm,
}

impl Group for Choose {
    const RULES: &[Rule] = &[HAS_HISTORY];
}

impl Operation for Choose {
    const NAME: &str = "choose";
    const SUMMARY: &str = "Play requests one by one, and give the licence chosen and the rights lost at each";
    type Subject = Several;
    type Options = (Past, Reading);
    type Reply<'a> = Choices;

    fn example() -> Value {
        json!({"licences": [THREE_PRINTS, TWO_PRINTS], "history": prints(1)})
    }

    fn run(self, several: Several, (past, reading): Self::Options) -> Result<Json, Fault> {
        let (licences, history) = read(several, past, &reading.reader()?)?;
        Self::reply(&licences.choose(&history, self.algorithm))
    }
}
