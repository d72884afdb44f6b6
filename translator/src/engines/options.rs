//! What a policy is asked to be.

use std::str::FromStr;

use serde::Serialize;

use crate::message::{Error, Message};

/// A language of policy engines.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, strum::Display)]
#[cfg_attr(feature = "server", derive(schemars::JsonSchema))]
#[serde(rename_all = "lowercase")]
#[strum(serialize_all = "lowercase")]
#[non_exhaustive]
pub enum Engine {
    /// Rego, version 1.
    Rego,
    /// Cedar, version 4.
    Cedar,
}

impl Engine {
    /// Its name in messages.
    pub fn title(self) -> &'static str {
        match self {
            Self::Rego => "Rego",
            Self::Cedar => "Cedar",
        }
    }
}

impl FromStr for Engine {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        [Self::Rego, Self::Cedar].into_iter().find(|it| it.title().eq_ignore_ascii_case(name)).ok_or_else(
            || {
                let help = Message::choices(name, &["rego", "cedar"]);
                Message::new(format!("`{name}` is not an engine")).with_help(help).into()
            },
        )
    }
}

/// The target of [`Licence::compile_for`](crate::Licence::compile_for).
#[derive(Clone, Copy, Debug)]
pub struct CompileOptions {
    pub(super) engine: Engine,
    pub(super) is_narrower_allowed: bool,
    pub(super) json_schema: bool,
}

impl CompileOptions {
    /// A policy for this engine, which decides as the licence does.
    pub fn to(engine: Engine) -> Self {
        Self { engine, is_narrower_allowed: false, json_schema: false }
    }

    /// Lets the policy deny uses that the licence allows, where it cannot decide as the licence does.
    pub fn allow_narrower(self, is_narrower_allowed: bool) -> Self {
        Self { is_narrower_allowed, ..self }
    }

    /// Writes Cedar's schema in JSON, instead of Cedar's own syntax.
    pub fn json_schema(self, json_schema: bool) -> Self {
        Self { json_schema, ..self }
    }
}
