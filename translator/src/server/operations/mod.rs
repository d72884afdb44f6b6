//! The operations of the API. Each does what the command of its name does, and gives the same JSON.

pub(super) mod audit;
pub(super) mod decide;
pub(super) mod inspect;
pub(super) mod prove;
pub(super) mod write;

use schemars::JsonSchema;
use serde::Serialize;
use serde_json::Value;

use super::fields::Fields;
use super::form::{Form, Group, Part};
use super::reply::{Fault, Json};
use crate::operations::records::Refused;

/// The licence of the examples.
const THREE_PRINTS: &str = "agreement about {cid:score} with count 3 -> print";
/// Another, which is narrower.
const TWO_PRINTS: &str = "agreement about {cid:score} with count 2 -> print";

/// An operation. The type holds the fields that are its own.
pub(super) trait Operation: Group + 'static {
    const NAME: &str;
    const SUMMARY: &str;
    /// The fields that give its licences.
    type Subject: Part;
    /// The other fields that it shares with other operations.
    type Options: Part;
    type Reply<'a>: Serialize + JsonSchema;

    /// A body that it answers.
    fn example() -> Value;

    /// Ends in [`reply`](Self::reply), which may borrow from the work.
    fn run(self, subject: Self::Subject, options: Self::Options) -> Result<Json, Fault>;

    fn reply(reply: &Self::Reply<'_>) -> Result<Json, Fault> {
        Ok(Json::of(reply))
    }
}

/// All the fields of an operation.
pub(super) type Body<O> = (<O as Operation>::Subject, (O, <O as Operation>::Options));

/// Every fault of form is found before anything is read, so that the schema can say which bodies have one.
pub(super) fn answer<O: Operation>(body: &[u8], form: &Form) -> Result<Json, Fault> {
    let fields = Fields::parse(body, form)?;
    let (subject, (operation, options)) = Body::<O>::take(&fields)?;
    form.rules.iter().try_for_each(|rule| rule.check(&fields))?;
    operation.run(subject, options)
}

/// An answer, or the refusal that takes its place.
#[derive(Serialize, JsonSchema)]
#[serde(untagged)]
#[schemars(inline)]
pub(super) enum OrRefused<T, R = Refused> {
    Done(T),
    Refused(R),
}
