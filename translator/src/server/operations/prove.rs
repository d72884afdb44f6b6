//! The operations that compare two licences, and confirm such a comparison.

use std::cell::{Cell, OnceCell};

use rel_core::limits;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use super::{Operation, THREE_PRINTS, TWO_PRINTS};
use crate::compare::{Comparison, Verdict};
use crate::input::options::ReadOptions;
use crate::licence::Licence;
use crate::message::Message;
use crate::operations::rechecked::Rechecked;
use crate::operations::records::{Certified, Explained};
use crate::proof::certificate::Certificate;
use crate::proof::explanation::Explanation;
use crate::server::form::Group;
use crate::server::inputs::{self, Two};
use crate::server::reading::Reading;
use crate::server::reply::{Fault, Json};
use crate::server::uses;
use crate::server::values::{Content, Given};

#[derive(Deserialize, JsonSchema)]
pub(in crate::server) struct Proof {
    /// Add the certificate of the verdict to the answer, as `proof`.
    #[serde(default)]
    proof: bool,
    /// Add the proof in words, as `explanation`.
    #[serde(default)]
    explain: bool,
}

impl Group for Proof {}

impl Proof {
    pub(super) fn of<T>(self, result: &T, certify: impl FnOnce() -> Certificate) -> Certified<'_, T> {
        Certified::of(result, self.proof, self.explain, certify)
    }
}

#[derive(Deserialize, JsonSchema)]
pub(in crate::server) struct Compare {
    /// The verdict that is expected. An equivalent licence also passes for a narrower or a wider one.
    #[schemars(with = "Option<String>")]
    #[schemars(extend("enum" = ["equivalent", "narrower", "wider", "incomparable", "unknown"]))]
    expect: Option<Verdict>,
}

impl Group for Compare {}

#[derive(Serialize, JsonSchema)]
pub(in crate::server) struct Compared<'a> {
    #[serde(flatten)]
    comparison: Certified<'a, Comparison>,
    /// With `expect`, whether the verdict is as expected. Null if that is not known.
    #[serde(skip_serializing_if = "Option::is_none")]
    as_expected: Option<Option<bool>>,
}

impl Operation for Compare {
    const NAME: &str = "compare";
    const SUMMARY: &str = "Say what the second licence is relative to the first, over all histories";
    type Subject = Two;
    type Options = (Proof, Reading);
    type Reply<'a> = Compared<'a>;

    fn example() -> Value {
        json!({"first": THREE_PRINTS, "second": TWO_PRINTS, "expect": "narrower"})
    }

    fn run(self, two: Two, (proof, reading): Self::Options) -> Result<Json, Fault> {
        let [first, second] = &two.read(&reading.reader()?.options)?;
        let comparison = first.compare(second);
        Self::reply(&Compared {
            comparison: proof.of(&comparison, || comparison.certify([first, second])),
            as_expected: self.expect.map(|expected| comparison.meets(expected)),
        })
    }
}

#[derive(Deserialize, JsonSchema)]
pub(in crate::server) struct Recheck {
    /// The certificate. The licences are read with the options that it records.
    proof: Content,
    /// The parents and issuers that it names. They are found by their content, and never by their names.
    #[serde(default)]
    relatives: Vec<Given>,
}

impl Group for Recheck {}

#[derive(Deserialize, JsonSchema)]
pub(in crate::server) struct Explain {
    /// Add a certificate that holds in words, as `explanation`.
    #[serde(default)]
    explain: bool,
}

impl Group for Explain {}

impl Operation for Recheck {
    const NAME: &str = "recheck";
    const SUMMARY: &str = "Confirm a certificate against its two licences, without searching";
    type Subject = Two;
    type Options = Explain;
    type Reply<'a> = Explained<'a, Rechecked<'a>, Explanation>;

    fn example() -> Value {
        let read = |name, text| Licence::parse(name, text, &ReadOptions::default()).ok();
        let proof = read("first", THREE_PRINTS)
            .zip(read("second", TWO_PRINTS))
            .map(|(one, other)| one.certify(&other));
        json!({"first": THREE_PRINTS, "second": TWO_PRINTS, "proof": proof})
    }

    fn run(self, two: Two, Explain { explain }: Explain) -> Result<Json, Fault> {
        let ([(_, first), (_, second)], relatives) =
            (two.files()?, inputs::listed("relatives", self.relatives)?);
        let relatives = Vec::from_iter(relatives.iter().map(|(_, bytes)| bytes.as_slice()));
        let certificate = Certificate::declared("proof".into(), self.proof.0.into_bytes())?;
        let (spent, past_limit) = (Cell::default(), OnceCell::new());
        let admit = |licence: &Licence, uses| {
            Spent::add(&spent, licence, uses).map_err(|fault| {
                past_limit.get_or_init(|| fault);
                Message::default().into()
            })
        };
        let result = Rechecked::by(&certificate, |it| it.recheck_within(&admit, &first, &second, &relatives));
        if let Some(fault) = past_limit.into_inner() {
            return Err(fault);
        }
        let explained = certificate.as_ref().ok().filter(|_| explain && result.verdict.is_some());
        Self::reply(&Explained { result: &result, explanation: explained.map(Certificate::explain) })
    }
}

/// The work that a certificate has asked for. A short one can name a long relative, or a step, very often.
#[derive(Clone, Copy, Default)]
struct Spent {
    steps: usize,
    bytes: usize,
    rules: usize,
    uses: usize,
}

impl Spent {
    /// Enough for both licences to have all the relatives that a request may give.
    const STEPS: usize = 4 * limits::SERVER_LICENCES;
    /// Enough for each step that a translation records to go over the largest licence.
    const RULES: usize = 8 * limits::RULES;

    fn add(spent: &Cell<Self>, licence: &Licence, uses: usize) -> Result<(), Fault> {
        let (before, rules) = (spent.get(), licence.usage().rules.len());
        let now = Self {
            steps: before.steps + 1,
            bytes: before.bytes + licence.bytes().len(),
            rules: before.rules + rules,
            uses: before.uses + uses,
        };
        spent.set(now);
        let counts = [
            ("steps and relatives in its certificate", now.steps, Self::STEPS),
            ("bytes of licences, counted for each step and relative", now.bytes, limits::INPUT_BYTES),
            ("rules, counted for each step and relative", now.rules, Self::RULES),
        ];
        match counts.into_iter().find(|(_, count, limit)| count > limit) {
            Some((things, _, limit)) => Err(Fault::too_many(things, limit)),
            None if uses > 0 => uses::admit(now.uses, rules),
            None => Ok(()),
        }
    }
}
