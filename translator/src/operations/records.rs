//! The JSON that a line of a batch and an answer of the server have in common.

use base64::prelude::{BASE64_STANDARD, Engine};
use serde::Serialize;

use crate::licence::lint::Finding;
use crate::message::Error;
use crate::proof::certificate::Certificate;
use crate::proof::explanation::Explanation;
use crate::translate::{Refusal, Report, Translation};

/// A licence that was written, with its report.
#[derive(Serialize)]
#[cfg_attr(feature = "server", derive(schemars::JsonSchema))]
pub struct Written {
    #[serde(flatten)]
    pub report: Report,
    /// The licence, if its syntax is text.
    #[serde(skip_serializing_if = "Option::is_none")]
    licence: Option<String>,
    /// The licence, if its syntax is binary.
    #[serde(skip_serializing_if = "Option::is_none")]
    licence_base64: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    #[cfg_attr(feature = "server", schemars(skip))]
    output: Option<String>,
}

impl Written {
    pub fn to_file(report: Report, path: String) -> Self {
        Self { output: Some(path), ..Self::without_licence(report) }
    }

    pub fn without_licence(report: Report) -> Self {
        Self { report, licence: None, licence_base64: None, output: None }
    }
}

impl From<Translation> for Written {
    fn from(translation: Translation) -> Self {
        let licence = translation.text().map(str::to_owned);
        let licence_base64 = licence.is_none().then(|| BASE64_STANDARD.encode(translation.bytes()));
        Self { report: translation.report, licence, licence_base64, output: None }
    }
}

/// A translation that was not written.
#[derive(Serialize)]
#[cfg_attr(feature = "server", derive(schemars::JsonSchema))]
pub struct Refused {
    /// The place and the cause, in one line.
    error: String,
    #[serde(flatten)]
    pub refusal: Box<Refusal>,
}

impl From<Box<Refusal>> for Refused {
    fn from(refusal: Box<Refusal>) -> Self {
        Self { error: refusal.to_string(), refusal }
    }
}

/// The likely mistakes that were found.
#[derive(Serialize)]
#[cfg_attr(feature = "server", derive(schemars::JsonSchema))]
pub struct Linted {
    /// `clean` or `flagged`.
    pub verdict: &'static str,
    /// In the order of the text.
    pub findings: Vec<Finding>,
}

impl From<Vec<Finding>> for Linted {
    fn from(findings: Vec<Finding>) -> Self {
        Self { verdict: if findings.is_empty() { "clean" } else { "flagged" }, findings }
    }
}

/// What an input holds.
#[derive(Serialize)]
#[cfg_attr(feature = "server", derive(schemars::JsonSchema), schemars(inline))]
#[serde(untagged)]
pub enum Shown<T> {
    /// Its one licence.
    One(T),
    /// A catalogue.
    Several {
        /// Each of its policies, in the order of the text.
        policies: Vec<T>,
    },
}

impl<T> From<Vec<T>> for Shown<T> {
    fn from(each: Vec<T>) -> Self {
        <[T; 1]>::try_from(each).map_or_else(|policies| Self::Several { policies }, |[one]| Self::One(one))
    }
}

/// Input that could not be used.
#[derive(Serialize)]
#[cfg_attr(feature = "server", derive(schemars::JsonSchema))]
pub struct Failure {
    /// The place and the cause, in one line.
    error: String,
    #[serde(flatten)]
    pub details: Error,
}

impl From<Error> for Failure {
    fn from(details: Error) -> Self {
        Self { error: details.to_string(), details }
    }
}

/// A result.
#[derive(Serialize)]
#[cfg_attr(feature = "server", derive(schemars::JsonSchema), schemars(inline))]
pub struct Explained<'a, T, E> {
    #[serde(flatten)]
    pub result: &'a T,
    /// With `explain`, the working in words.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub explanation: Option<E>,
}

/// The line of a translation, with its certificate or the place of that.
#[derive(Serialize)]
pub struct Proved<'a> {
    #[serde(flatten)]
    pub written: Explained<'a, Written, Explanation>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub proof: Option<&'a Certificate>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub proof_output: Option<String>,
}

/// A result that is proved.
#[derive(Serialize)]
#[cfg_attr(feature = "server", derive(schemars::JsonSchema), schemars(inline))]
pub struct Certified<'a, T> {
    #[serde(flatten)]
    result: Explained<'a, T, Explanation>,
    /// With `proof`, the certificate, which `recheck` confirms.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[cfg_attr(feature = "server", schemars(with = "Option<serde_json::Map<String, serde_json::Value>>"))]
    proof: Option<Certificate>,
}

impl<'a, T> Certified<'a, T> {
    pub fn of(result: &'a T, proof: bool, explain: bool, certify: impl FnOnce() -> Certificate) -> Self {
        let certificate = (proof || explain).then(certify);
        let explanation = certificate.as_ref().filter(|_| explain).map(Certificate::explain);
        Self { result: Explained { result, explanation }, proof: certificate.filter(|_| proof) }
    }
}
