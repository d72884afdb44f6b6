//! The JSON of an intersection.

use base64::prelude::{BASE64_STANDARD, Engine};
use serde::Serialize;

use crate::intersect::Intersection;
use crate::message::Message;
use crate::translate::{Refusal, Report, Translation};

#[derive(Serialize)]
pub struct Intersected<'a> {
    #[serde(flatten)]
    intersection: &'a Intersection,
    #[serde(flatten)]
    written: Option<Written<'a>>,
}

/// What `--to` adds.
#[derive(Default, Serialize)]
struct Written<'a> {
    licence: Option<&'a str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    licence_base64: Option<String>,
    report: Option<&'a Report>,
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
