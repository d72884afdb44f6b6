//! The JSON of an intersection.

use base64::prelude::{BASE64_STANDARD, Engine};
use serde::Serialize;

use crate::intersect::Intersection;
use crate::message::Message;
use crate::translate::{Refusal, Report, Translation};

#[derive(Serialize)]
#[cfg_attr(feature = "server", derive(schemars::JsonSchema))]
pub struct Intersected<'a> {
    #[serde(flatten)]
    intersection: &'a Intersection,
    #[serde(flatten)]
    written: Option<Written<'a>>,
}

/// What `--to` adds.
#[derive(Default, Serialize)]
#[cfg_attr(feature = "server", derive(schemars::JsonSchema))]
struct Written<'a> {
    /// The licence that allows what both do, if its syntax is text.
    licence: Option<&'a str>,
    /// The same, if its syntax is binary.
    #[serde(skip_serializing_if = "Option::is_none")]
    licence_base64: Option<String>,
    /// The report of its translation.
    report: Option<&'a Report>,
    /// Why it could not be written.
    #[serde(skip_serializing_if = "Option::is_none")]
    refusal: Option<&'a Message>,
}

type Outcome = Result<Translation, Box<Refusal>>;

impl<'a> Intersected<'a> {
    /// `asked` is there if a licence was asked for, and holds what came of that if there was anything to write.
    pub fn of(intersection: &'a Intersection, asked: Option<Option<&'a Outcome>>) -> Self {
        let written = asked.map(|outcome| match outcome {
            Some(Ok(translation)) => Written {
                licence: translation.text(),
                licence_base64: translation
                    .text()
                    .is_none()
                    .then(|| BASE64_STANDARD.encode(translation.bytes())),
                report: Some(&translation.report),
                refusal: None,
            },
            Some(Err(refusal)) => {
                Written { report: Some(&refusal.report), refusal: Some(&refusal.cause), ..Written::default() }
            }
            None => Written::default(),
        });
        Self { intersection, written }
    }
}
