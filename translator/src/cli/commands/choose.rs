//! `rel choose`.

use std::path::PathBuf;

use clap::Args;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use strum::VariantNames;

use crate::cli::flags::ReadFlags;
use crate::cli::log_flags::LogFlags;
use crate::cli::render::Text;
use crate::cli::status::Status;
use crate::cli::terminal;
use crate::{Algorithm, Candidate, Choices, Error, LostRight};

/// The most rules or rights that one line lists. JSON has them all.
const LISTED: usize = 5;

/// Play requests one by one, and show the licence chosen and the rights lost at each
#[derive(Args)]
#[command(after_help = "\
Example:
  rel choose once.xml subscription.jsonld --history uses.yaml --algorithm labels")]
pub(crate) struct Choose {
    /// The licences, held together; a tie goes to the earlier
    #[arg(value_name = "LICENCE", required = true)]
    licences: Vec<PathBuf>,
    /// The requests
    #[arg(long, value_name = "FILE")]
    history: PathBuf,
    #[command(flatten)]
    choosing: AlgorithmFlag,
    /// Print the result as JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    layout: LogFlags,
    #[command(flatten)]
    reading: ReadFlags,
}

#[derive(Args)]
pub(super) struct AlgorithmFlag {
    /// How to choose: by the OMA order; by that order among rules that take no other right with them; or as
    /// labels, charging past uses anew when it must
    #[arg(long, default_value_t, ignore_case = true)]
    #[arg(value_parser = PossibleValuesParser::new(Algorithm::VARIANTS).try_map(|name| name.to_lowercase().parse::<Algorithm>()))]
    pub algorithm: Algorithm,
}

impl Choose {
    pub(super) fn run(self) -> Result<Status, Error> {
        let reader = self.reading.reader()?;
        let licences = reader.licences(&self.licences)?;
        let choices =
            licences.choose(&self.layout.history(&reader, Some(&self.history))?, self.choosing.algorithm);
        terminal::report(&choices, &choices.warnings, self.json, in_words)?;
        Ok(choices.decision.into())
    }
}

fn in_words(choices: &Choices) -> String {
    let mut text = Text::default();
    let right = |right: &LostRight| format!("{} `{}`", right.action, right.asset);
    let rule = |candidate: &Candidate| format!("{} of `{}`", candidate.rule, candidate.licence);
    for step in &choices.steps {
        text.line(format!("{}. {}", step.number, step.request));
        text.line(format!("   {}: {}", step.decision, step.reason));
        some(&mut text, "set aside for the sake of other rights", &step.set_aside, rule);
        let caption = if step.every_choice_loses { "every choice loses something; lost" } else { "lost" };
        some(&mut text, caption, &step.lost, right);
        some(&mut text, "perhaps lost", &step.perhaps_lost, right);
    }
    if choices.steps.is_empty() {
        text.line("the history has no requests");
    }
    text.finish()
}

/// A line with the first few items, if there are any.
fn some<T>(text: &mut Text, caption: &str, items: &[T], in_words: impl Fn(&T) -> String) {
    let mut words: Vec<_> = items.iter().take(LISTED).map(in_words).collect();
    words.extend((items.len() > LISTED).then(|| format!("and {} more", items.len() - LISTED)));
    if !words.is_empty() {
        text.line(format!("   {caption}: {}", words.join(", ")));
    }
}
