//! The operations that write a licence or a policy.

use schemars::JsonSchema;
use serde::Deserialize;
use serde_json::{Value, json};

use super::prove::Proof;
use super::{Operation, OrRefused, THREE_PRINTS, TWO_PRINTS};
use crate::engines::{Compilation, CompileOptions, CompileRefusal, Engine};
use crate::intersect::Overlap;
use crate::licence::renames::Renames;
use crate::operations::changed;
use crate::operations::intersected::Intersected;
use crate::operations::records::{Certified, Written};
use crate::operations::target::Target;
use crate::operations::words::misuse;
use crate::server::form::Group;
use crate::server::inputs::{One, Relatives, Two};
use crate::server::reading::Reading;
use crate::server::reply::{Fault, Json};
use crate::server::rules::Rule;
use crate::server::uses::{self, Past};
use crate::server::values::{Content, LanguageName};
use crate::translate::Allow;

#[derive(Deserialize, JsonSchema)]
pub(in crate::server) struct Translate {
    /// The language to write.
    to: LanguageName,
    /// The syntax to write, by default the language's usual one.
    syntax: Option<String>,
    /// The side to which the result may err where it cannot be exact.
    allow: Option<Allow>,
    /// Use no term outside the target's standard vocabulary.
    #[serde(default)]
    portable: bool,
    /// A map of old names of assets and parties to new ones.
    rename: Option<Content>,
}

impl Group for Translate {
    const RULES: &[Rule] = &[Rule::Syntax];
}

impl Operation for Translate {
    const NAME: &str = "translate";
    const SUMMARY: &str = "Write a licence, or what a history leaves of it, in another language or syntax, and prove \
        that it means the same";
    type Subject = (One, Relatives);
    type Options = (Proof, (Past, Reading));
    type Reply<'a> = OrRefused<Certified<'a, Written>>;

    fn example() -> Value {
        json!({"licence": THREE_PRINTS, "to": "odrl", "syntax": "turtle"})
    }

    fn run(
        self,
        (one, relatives): Self::Subject,
        (proof, (past, reading)): Self::Options,
    ) -> Result<Json, Fault> {
        let Self { to: LanguageName(to), syntax, allow, portable, rename } = self;
        let (reader, options) = (reading.reader()?, Target { to, syntax, allow, portable }.options()?);
        let licence = relatives.around(one, &reader.options)?;
        let history = uses::history(past, licence.usage().rules.len(), &reader.zone)?;
        // A field of a form that is left blank renames nothing, where an empty file would be a mistake.
        let rename = rename.filter(|Content(text)| !text.trim().is_empty());
        let renames = rename.map(|Content(text)| Renames::read("rename", text)).transpose()?;
        let mut warnings = Vec::new();
        let licence = changed(licence, history.as_ref(), renames.as_ref(), |more| warnings.extend(more))?;
        match licence.translate(&options) {
            Ok(mut translation) => {
                translation.report.comparison.warnings.extend(warnings);
                let written = Written::from(translation.clone());
                Self::reply(&OrRefused::Done(proof.of(&written, || translation.certify(&licence))))
            }
            Err(mut refusal) => {
                refusal.report.comparison.warnings.extend(warnings);
                Self::reply(&OrRefused::Refused(refusal.into()))
            }
        }
    }
}

#[derive(Deserialize, JsonSchema)]
pub(in crate::server) struct Intersect {
    /// Write what both allow as a licence in this language.
    to: Option<LanguageName>,
    /// The syntax to write, by default the language's usual one.
    syntax: Option<String>,
    /// Where the target cannot say something, leave it out.
    #[schemars(with = "Option<String>", extend("enum" = ["narrower"]))]
    allow: Option<Allow>,
    /// Use no term outside the target's standard vocabulary.
    #[serde(default)]
    portable: bool,
}

impl Group for Intersect {
    const RULES: &[Rule] = &[Rule::Needs(&["syntax", "allow", "portable"], "to"), Rule::Syntax];
}

impl Operation for Intersect {
    const NAME: &str = "intersect";
    const SUMMARY: &str = "Find what two licences both allow, such as an offer and a request";
    type Subject = Two;
    type Options = Reading;
    type Reply<'a> = Intersected<'a>;

    fn example() -> Value {
        json!({"first": THREE_PRINTS, "second": TWO_PRINTS, "to": "odrl"})
    }

    fn run(self, two: Two, reading: Reading) -> Result<Json, Fault> {
        let Self { to, syntax, allow, portable } = self;
        let options =
            to.map(|LanguageName(to)| Target { to, syntax, allow, portable }.options()).transpose()?;
        let [first, second] = two.read(&reading.reader()?.options)?;
        let common = first.intersect(&second);
        let outcome = options.filter(|_| common.verdict == Overlap::Overlap).map(|it| common.translate(&it));
        Self::reply(&Intersected::of(&common, options.map(|_| outcome.as_ref())))
    }
}

#[derive(Deserialize, JsonSchema)]
pub(in crate::server) struct Compile {
    /// The engine's language.
    #[schemars(extend("enum" = ["rego", "cedar"]))]
    to: String,
    /// Where the engine cannot decide as the licence does, let it deny.
    #[schemars(extend("enum" = ["narrower"]))]
    allow: Option<String>,
    /// The syntax of Cedar's schema, by default Cedar's own.
    #[schemars(extend("enum" = ["cedar", "json"]))]
    schema: Option<String>,
}

impl Group for Compile {}

impl Operation for Compile {
    const NAME: &str = "compile";
    const SUMMARY: &str = "Write a licence as a policy in Rego or Cedar, which is compiled and not proved";
    type Subject = (One, Relatives);
    type Options = Reading;
    type Reply<'a> = OrRefused<Compilation, Box<CompileRefusal>>;

    fn example() -> Value {
        json!({"licence": THREE_PRINTS, "to": "rego"})
    }

    fn run(self, (one, relatives): Self::Subject, reading: Reading) -> Result<Json, Fault> {
        let engine: Engine = self.to.parse()?;
        if self.schema.is_some() && engine != Engine::Cedar {
            return Err(
                misuse("only Cedar has a schema", "leave out `--schema`, or give `--to cedar`").into()
            );
        }
        let options = CompileOptions::to(engine)
            .allow_narrower(self.allow.is_some())
            .json_schema(self.schema.as_deref() == Some("json"));
        let licence = relatives.around(one, &reading.reader()?.options)?;
        Self::reply(&licence.compile_for(&options).map_or_else(OrRefused::Refused, OrRefused::Done))
    }
}
