//! The options that say what to write, as a user gives them.

use serde::{Deserialize, Serialize};

use crate::language::Language;
use crate::message::Error;
use crate::translate::{Allow, TranslateOptions};

/// A manifest keeps these fields.
#[derive(Clone, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Target {
    pub to: Language,
    pub syntax: Option<String>,
    pub allow: Option<Allow>,
    pub portable: bool,
}

impl Target {
    pub fn options(&self) -> Result<TranslateOptions, Error> {
        let options = TranslateOptions::to(self.to).portable(self.portable);
        let options = self.allow.into_iter().fold(options, TranslateOptions::allow);
        self.syntax.iter().try_fold(options, |options, syntax| options.syntax(syntax))
    }
}
