//! The flags that say what to write.

use clap::Args;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use rel_translator::{Allow, Error, Language, TranslateOptions};
use serde::{Deserialize, Serialize};

use crate::input;

// A manifest keeps these fields.
#[derive(Args, Clone, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct TargetFlags {
    /// The language to write
    #[arg(long, value_name = "LANGUAGE", value_parser = input::language(), ignore_case = true)]
    pub to: Language,
    #[arg(long, help = syntax_help())]
    syntax: Option<String>,
    /// Where the target cannot say something, provably grant no more (narrower) or no less (wider)
    #[arg(long, value_name = "SIDE", value_parser = side())]
    allow: Option<Allow>,
    /// Use no term outside the target's standard vocabulary
    #[arg(long)]
    portable: bool,
}

impl TargetFlags {
    pub(crate) fn options(&self) -> Result<TranslateOptions, Error> {
        let options = TranslateOptions::to(self.to).portable(self.portable);
        let options = self.allow.into_iter().fold(options, TranslateOptions::allow);
        self.syntax.iter().try_fold(options, |options, syntax| options.syntax(syntax))
    }
}

fn side() -> impl TypedValueParser<Value = Allow> {
    PossibleValuesParser::new(["narrower", "wider"]).try_map(|side| side.parse::<Allow>())
}

fn syntax_help() -> String {
    let syntaxes =
        |language: Language| format!("{language}: {}", language.syntaxes().collect::<Vec<_>>().join(", "));
    format!(
        "The syntax to write, by default the first [{}]",
        Language::all().map(syntaxes).collect::<Vec<_>>().join("; ")
    )
}
