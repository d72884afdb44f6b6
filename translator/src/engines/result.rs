//! What compiling gives: a policy with what its caller must know, or a refusal.

use std::fmt;

use serde::Serialize;

use super::attributes::EngineAttribute;
use super::meters::EngineMeter;
use super::options::Engine;
use super::policy::Rule;
use crate::language::Language;
use crate::message::Message;

/// What a policy is meant to be, relative to its licence. Neither claim is proved.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, strum::Display)]
#[cfg_attr(feature = "server", derive(schemars::JsonSchema))]
#[serde(rename_all = "lowercase")]
#[strum(serialize_all = "lowercase")]
#[non_exhaustive]
pub enum CompileVerdict {
    /// It decides as the licence does.
    Compiled,
    /// It may deny uses that the licence allows.
    Narrower,
    /// There is no policy.
    Refused,
}

/// A licence as a policy for an engine.
#[derive(Clone, Debug, Serialize)]
#[cfg_attr(feature = "server", derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct Compilation {
    /// `Compiled`, or `Narrower` if there are losses.
    pub verdict: CompileVerdict,
    /// False: nothing reads the policy back.
    pub proved: bool,
    /// The language of the licence.
    pub from: Language,
    /// The language of the policy.
    pub to: Engine,
    /// The text of the policy.
    pub policy: String,
    /// The text of its schema, for Cedar.
    pub schema: Option<String>,
    /// The readings that the caller keeps, and passes under `used`. Each starts at 0.
    pub meters: Vec<EngineMeter>,
    /// The attributes that it reads under `context`.
    pub attributes: Vec<EngineAttribute>,
    /// The ways in which it allows a use.
    pub rules: Vec<EngineRule>,
    /// Why it is narrower.
    pub losses: Vec<Message>,
    /// The obligations of the licence. No engine enforces them.
    pub obligations: Vec<String>,
    /// Guesses about this licence on which the policy rests.
    pub caveats: Vec<String>,
    /// The conventions that the meaning of the licence leans on.
    pub assumptions: Vec<&'static str>,
    /// What is doubtful in the licence, and what the caller must look after.
    pub warnings: Vec<Message>,
    /// The statements in the licence that are not read.
    pub unread: Vec<Message>,
}

/// One way in which a policy allows a use.
#[derive(Clone, Debug, Serialize)]
#[cfg_attr(feature = "server", derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct EngineRule {
    /// In Cedar, the `@id` of its `permit`.
    pub id: String,
    /// What the licence calls the rule, and where it stands.
    pub source: String,
    /// The meters to advance.
    pub charge: Vec<String>,
}

impl EngineRule {
    pub(super) fn each_case(rule: &Rule) -> impl Iterator<Item = Self> {
        rule.named_cases().map(|(id, case)| Self {
            id,
            source: rule.source.clone(),
            charge: case.charge.clone(),
        })
    }
}

/// A policy that was not written.
#[derive(Clone, Debug, Serialize)]
#[cfg_attr(feature = "server", derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct CompileRefusal {
    /// `Refused`.
    pub verdict: CompileVerdict,
    /// The language that was asked for.
    pub to: Engine,
    /// The clause at fault, and the option that would help.
    #[serde(rename = "refusal")]
    pub cause: Message,
    /// What else is doubtful in the licence.
    pub warnings: Vec<Message>,
}

impl fmt::Display for CompileRefusal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.cause.fmt(f)
    }
}

impl std::error::Error for CompileRefusal {}
