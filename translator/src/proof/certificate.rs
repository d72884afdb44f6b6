//! The outcome of a comparison or a translation, with the files that it is about.

use rel_core::{certificate, limits, usage};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use super::explanation::{Explanation, Signature};
use super::origin::{Admit, Origin};
use crate::compare::theory::under_facts;
use crate::compare::unseen::Aside;
use crate::compare::{Comparison, Inclusions, Verdict, left_open};
use crate::input::document::{Document, sha256};
use crate::licence::Licence;
use crate::message::{Error, Message};
use crate::translate::Translation;

pub(crate) const FORMAT: &str = "rel-certificate";
const VERSION: u32 = 1;

/// Why two licences stand to each other as they do. It serialises as JSON that stands by itself, and holds no key.
///
/// ```
/// use rel_translator::{Certificate, Licence, TranslateOptions, Verdict};
///
/// let source = std::fs::read_to_string("../examples/preview.oma.xml")?;
/// let licence: Licence = source.parse()?;
/// let translation = licence.translate(&TranslateOptions::to("odrl".parse()?))?;
/// let kept = serde_json::to_vec(&translation.certify(&licence))?;
///
/// let certificate = Certificate::read("proof.json", kept)?;
/// assert_eq!(certificate.recheck(source.as_bytes(), translation.bytes(), &[])?, Verdict::Equivalent);
/// assert!(certificate.recheck(source.replace(">3<", ">4<").as_bytes(), translation.bytes(), &[]).is_err());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, Serialize)]
pub struct Certificate {
    #[serde(flatten)]
    kind: Kind,
    #[serde(flatten)]
    claim: Claim,
    #[serde(flatten)]
    evidence: certificate::Certificate,
}

/// What a stored record says that it is.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Kind {
    pub format: String,
    pub version: u32,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
struct Claim {
    of: Subject,
    verdict: Verdict,
    sources: Sources,
    /// The same as the report's, for whoever reads the certificate alone.
    #[serde(default)]
    assumptions: Vec<String>,
    #[serde(default)]
    remarks: Vec<String>,
    /// Where prohibitions count, the evidence about all that those of each licence leave open.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    left_open: Option<certificate::Certificate>,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
enum Subject {
    Comparison,
    Translation,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct Sources {
    rel: String,
    first: Origin,
    second: Origin,
}

impl Licence {
    /// The certificate of [comparing](Self::compare) it with another.
    pub fn certify(&self, other: &Self) -> Certificate {
        self.compare(other).certify([self, other])
    }
}

impl Comparison {
    /// Its certificate, given the licences that were compared.
    pub(crate) fn certify(&self, licences: [&Licence; 2]) -> Certificate {
        let mut certificate = Certificate::new(Subject::Comparison, licences, self, self.remarks.clone());
        let asides = licences.map(Aside::of);
        certificate.claim.left_open =
            left_open(&asides).map(|[first, second]| certificate::Certificate::new(first, second));
        certificate
    }
}

impl Translation {
    /// Its certificate. `source` is the licence that was translated.
    pub fn certify(&self, source: &Licence) -> Certificate {
        let left_behind = self.report.left_behind.iter().map(|what| format!("left behind: {what}"));
        let remarks = self.report.caveats.iter().cloned().chain(left_behind).collect();
        Certificate::new(Subject::Translation, [source, &self.licence], &self.report.comparison, remarks)
    }
}

impl Certificate {
    fn new(
        of: Subject,
        [first, second]: [&Licence; 2],
        comparison: &Comparison,
        remarks: Vec<String>,
    ) -> Self {
        let rel = env!("CARGO_PKG_VERSION").into();
        let claim = Claim {
            of,
            verdict: comparison.verdict,
            sources: Sources { rel, first: Origin::of(first), second: Origin::of(second) },
            assumptions: comparison.assumptions.iter().map(ToString::to_string).collect(),
            remarks,
            left_open: None,
        };
        let evidence = match &comparison.grounds {
            Some(grounds) => grounds.inclusions.evidence(first, second),
            None => Inclusions::between(first, second).evidence(first, second),
        };
        Self { kind: Kind { format: FORMAT.into(), version: VERSION }, claim, evidence }
    }

    /// Reads one that was kept. `name` stands for the input in messages.
    pub fn read(name: impl Into<String>, bytes: impl Into<Vec<u8>>) -> Result<Self, Error> {
        Self::declared(name.into(), bytes.into())?
    }

    /// Fails unless the bytes say that they are a certificate of a version that this release reads. The inner error
    /// is that of one which is damaged, and so does not hold.
    pub(crate) fn declared(name: String, bytes: Vec<u8>) -> Result<Result<Self, Error>, Error> {
        let document = Document::within(limits::CERTIFICATE_BYTES, name, bytes)?;
        let kind: Kind = parse(&document, "this is not a certificate")?;
        let cause = match kind.version {
            _ if kind.format != FORMAT => "this is not a certificate".into(),
            VERSION => {
                let claim = parse(&document, DAMAGED);
                return Ok(
                    claim.and_then(|claim| Ok(Self { kind, claim, evidence: parse(&document, DAMAGED)? }))
                );
            }
            other => {
                format!("the certificate is of version {other}, and this release reads version {VERSION}")
            }
        };
        Err(Message { file: Some(document.name), ..Message::new(cause) }.into())
    }

    /// What it says that the second licence is, relative to the first. Only [`recheck`](Self::recheck) confirms that.
    pub fn verdict(&self) -> Verdict {
        self.claim.verdict
    }

    /// The names under which the two licences were read.
    pub fn names(&self) -> [&str; 2] {
        [&self.claim.sources.first.name, &self.claim.sources.second.name]
    }

    /// The names of the relatives among which the licences were read.
    pub fn relatives(&self) -> impl Iterator<Item = &str> {
        self.claim.sources.first.relatives().chain(self.claim.sources.second.relatives())
    }

    /// What went into the licences besides their two files: flags, relatives, a history, a renaming. The verdict is
    /// about the licences so read.
    pub fn provisos(&self) -> Vec<String> {
        let Sources { first, second, .. } = &self.claim.sources;
        let first = first.provisos().map(|rest| format!("the first {rest}"));
        first.chain(second.provisos().map(|rest| format!("the second {rest}"))).collect()
    }

    /// The caveats of the verdict, and what it does not cover. They are not rechecked.
    pub fn remarks(&self) -> &[String] {
        &self.claim.remarks
    }

    /// Reads the two licences again as they were read before, confirms that they are the same files and give the
    /// same usage licences, and checks the proofs without searching. `relatives` must be the contents of just
    /// its [`relatives`](Self::relatives), in any order. Gives the verdict, or the first thing that does not hold.
    pub fn recheck(&self, first: &[u8], second: &[u8], relatives: &[&[u8]]) -> Result<Verdict, Error> {
        self.recheck_within(&|_, _| Ok(()), first, second, relatives)
    }

    /// The same, for a caller that must bound the work which a certificate asks for.
    pub(crate) fn recheck_within(
        &self,
        admit: Admit,
        first: &[u8],
        second: &[u8],
        relatives: &[&[u8]],
    ) -> Result<Verdict, Error> {
        let Sources { first: one, second: other, .. } = &self.claim.sources;
        let hashes = [first, second].map(sha256);
        if one.is_of(&hashes[1]) && other.is_of(&hashes[0]) && first != second {
            return Err(fails("the two files are in the wrong order"));
        }
        let relatives = Vec::from_iter(relatives.iter().map(|&bytes| (sha256(bytes), bytes)));
        if !relatives.iter().all(|(hash, _)| one.has_relative(hash) || other.has_relative(hash)) {
            return Err(fails("a relative is not one of those that it records, as they were"));
        }
        for (side, origin, hash) in [("first", one, &hashes[0]), ("second", other, &hashes[1])] {
            if !origin.is_of(hash) {
                return Err(fails(format!(
                    "the {side} file is not the one that was certified as `{}`: its SHA-256 differs",
                    origin.name
                )));
            }
        }
        let first = one.replay(first, &relatives, None, admit)?;
        let second = other.replay(second, &relatives, Some(&first), admit)?;
        self.holds_of(first, second)
    }

    /// Like [`recheck`](Self::recheck), for a first licence that has been read already, so that a manifest's source is
    /// read once. `None` if it records another first licence.
    #[cfg(feature = "cli")]
    pub(crate) fn recheck_of(&self, first: &Licence, second: &[u8]) -> Option<Result<Verdict, Error>> {
        let Sources { first: one, second: other, .. } = &self.claim.sources;
        (one.records(first) && other.is_of(&sha256(second)))
            .then(|| self.holds_of(first.clone(), other.replay(second, &[], Some(first), &|_, _| Ok(()))?))
    }

    fn holds_of(&self, first: Licence, second: Licence) -> Result<Verdict, Error> {
        let [one, other] = &under_facts([&first, &second]);
        let mut shown = checked(&self.evidence, [one.usage(), other.usage()])?;
        let (is_translation, asides) =
            (self.claim.of == Subject::Translation, [&first, &second].map(Aside::of));
        if let Some(open) = left_open(&asides).filter(|_| !is_translation) {
            let evidence = self.claim.left_open.as_ref();
            let evidence =
                evidence.ok_or_else(|| fails("prohibitions count here, and it says nothing of them"))?;
            shown = shown.and(checked(evidence, open)?);
        }
        // A translation claims only the side that was asked for, if the other is open or a relative was missing.
        let [grants_no_less, grants_no_more] = self.evidence.has_proofs();
        let is_orphan = first.missing_relatives() > second.missing_relatives();
        if is_translation && is_orphan && shown == Verdict::Equivalent {
            shown = Verdict::Narrower;
        }
        let is_partial = is_translation && shown == Verdict::Unknown;
        match self.claim.verdict {
            verdict if verdict == shown => Ok(verdict),
            Verdict::Narrower if is_partial && grants_no_more => Ok(Verdict::Narrower),
            Verdict::Wider if is_partial && grants_no_less => Ok(Verdict::Wider),
            verdict => Err(fails(format!("it claims `{verdict}`, and its evidence shows `{shown}`"))),
        }
    }

    /// The signature, each licence as a usage sentence, which rule covers which, and which meter bounds which.
    pub fn explain(&self) -> Explanation {
        let [first, second] = self.evidence.sentences();
        let (forward, backward) = (self.evidence.explain_forward(), self.evidence.explain_backward());
        Explanation { signature: Signature::of(&self.evidence.signature()), first, second, forward, backward }
    }
}

const DAMAGED: &str = "the certificate is damaged";

fn fails(cause: impl Into<String>) -> Error {
    Message::new(cause).into()
}

/// What the evidence shows of these licences.
fn checked(evidence: &certificate::Certificate, licences: [&usage::Licence; 2]) -> Result<Verdict, Error> {
    match evidence.agrees_with(licences) {
        [false, _] => Err(fails("the first file does not give the usage licence in the certificate")),
        [_, false] => Err(fails("the second file does not give the usage licence in the certificate")),
        _ => evidence.check().map(Verdict::of).map_err(Error::unplaced),
    }
}

/// Takes the fields that a part knows. Each part is read by itself, so that an error keeps its place.
fn parse<T: DeserializeOwned>(document: &Document, claim: &str) -> Result<T, Error> {
    let text = document.source.text().map_err(|fault| document.error(fault))?;
    serde_json::from_str(text).map_err(|error| {
        let message =
            Message::new(format!("{claim}: {}", crate::input::data::without_position(&error.to_string())));
        let (line, column) = (Some(error.line().max(1)), Some(error.column().max(1)));
        Message { file: Some(document.name.clone()), line, column, ..message }.into()
    })
}
