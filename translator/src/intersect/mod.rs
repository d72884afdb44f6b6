//! What two licences both allow.

mod duties;
mod exclusion;
mod places;
mod request;
mod theory;
mod write;

use rel_core::compare::{self, Inclusion};
use rel_core::facts::Axioms;
use rel_core::product::{self, Product};
use rel_core::usage::{self, Rule};
use serde::Serialize;

use self::duties::Demands;
pub use self::exclusion::Exclusion;
use crate::compare::theory::{DID_NOT_REPLAY, axioms, candidates, facts_in_words, under_facts};
use crate::decide::answer::Decision;
use crate::decide::held::Licences;
use crate::history::History;
use crate::licence::{Licence, assumptions, words};
use crate::message::Message;

/// Whether two licences have a use in common.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, strum::Display)]
#[cfg_attr(feature = "server", derive(schemars::JsonSchema))]
#[serde(rename_all = "lowercase")]
#[strum(serialize_all = "lowercase")]
#[non_exhaustive]
pub enum Overlap {
    /// Both allow some use.
    Overlap,
    /// It is proved that they have none in common.
    Disjoint,
    /// Neither a use nor a proof was found within the limits.
    Unknown,
}

/// What two licences both allow. [`translate`](Self::translate) writes it as a licence.
#[derive(Clone, Debug, Serialize)]
#[cfg_attr(feature = "server", derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct Intersection {
    /// Whether they have a use in common.
    pub verdict: Overlap,
    /// The same in words, as in "yes, if you attribute".
    pub answer: String,
    /// A history that both allow. Each has judged it in its own language.
    pub witness: Option<History>,
    /// What both allow, a line for each rule.
    pub rights: Vec<String>,
    /// The duties that some or all of those rights carry, and the obligations of both licences.
    pub duties: Vec<String>,
    /// Those of the duties that stand whatever is used.
    pub obligations: Vec<String>,
    /// If they are disjoint, the first few reasons.
    pub exclusions: Vec<Exclusion>,
    /// Why the verdict is unknown, or why the rights fall short of all that both allow.
    pub remarks: Vec<String>,
    /// The files of facts that were given, and the chains in them that relate the names of the licences.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    #[cfg_attr(feature = "server", schemars(default))]
    pub facts: Vec<String>,
    /// The conventions that the verdict depends on.
    pub assumptions: Vec<&'static str>,
    /// What is doubtful in the input.
    pub warnings: Vec<Message>,
    /// The statements that are not read, and so limit nothing. They are among the warnings too.
    pub unread: Vec<Message>,
    #[serde(skip)]
    sources: [Licence; 2],
    #[serde(skip)]
    product: Product,
}

impl Licence {
    /// What this licence and another both allow, such as an offer and a request.
    ///
    /// ```
    /// use rel_translator::{Licence, Overlap, TranslateOptions};
    ///
    /// let policy = |permission: &str| {
    ///     format!(
    ///         r#"{{"@context": "http://www.w3.org/ns/odrl.jsonld", "@type": "Set", "uid": "urn:example:policy",
    ///              "permission": {{"target": "cid:score", {permission}}}}}"#
    ///     )
    ///     .parse::<Licence>()
    /// };
    /// let offer = policy(r#""action": "use", "duty": {"action": "attribute"}"#)?;
    /// let common = offer.intersect(&policy(r#""action": "print""#)?);
    /// assert_eq!((common.verdict, common.answer.as_str()), (Overlap::Overlap, "yes, if you attribute"));
    /// println!("{:?}", common.translate(&TranslateOptions::to("odrl".parse()?))?.text());
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn intersect(&self, other: &Self) -> Intersection {
        let sources = [self, other];
        let (axioms, informed) = (axioms(sources), under_facts(sources));
        let informed = informed.each_ref().map(AsRef::as_ref);
        let mut product = product::of(informed[0].usage(), &places::set_apart(informed[1].usage()));
        product.shortfall = product.shortfall.or_else(|| theory::of_several_values(sources));
        let mut remarks = Vec::from_iter(product.shortfall.iter().map(|cause| cause.message.clone()));
        for (licence, side) in sources.into_iter().zip(["first", "second"]) {
            if licence.missing_relatives() > 0 {
                remarks.push(format!("the {side} may grant more with a relative that was not given"));
            }
        }
        let (verdict, witness) = match common_use(&product.licence, informed, axioms.as_ref()) {
            Ok(Some(witness)) => (Overlap::Overlap, Some(witness)),
            Ok(None) if remarks.is_empty() => (Overlap::Disjoint, None),
            found => {
                remarks.extend(found.err().map(String::from));
                (Overlap::Unknown, None)
            }
        };
        for (rule, axioms) in product.licence.rules.iter_mut().zip(axioms.iter().cycle()) {
            rule.guard = theory::without_facts(&rule.guard, axioms);
        }
        let rules = if verdict == Overlap::Overlap { &product.licence.rules[..] } else { &[] };
        let demands = Demands::of(rules, &product.licence.obligations, sources);
        Intersection {
            verdict,
            answer: match verdict {
                Overlap::Overlap => demands.answer() + &request::unmet(sources, rules).unwrap_or_default(),
                Overlap::Disjoint => "no use is allowed by both".into(),
                Overlap::Unknown => {
                    "there is neither a use that both allow nor a proof that there is none".into()
                }
            },
            witness,
            rights: rules.iter().map(|rule| words::rule(rule, product.licence.clock)).collect(),
            duties: demands.keys(),
            obligations: product.licence.obligations.iter().map(|it| it.duty.key().into()).collect(),
            exclusions: if verdict == Overlap::Disjoint { exclusion::all(informed) } else { Vec::new() },
            remarks,
            facts: facts_in_words(sources),
            assumptions: assumptions(sources),
            warnings: sources.into_iter().flat_map(Licence::warnings).collect(),
            unread: sources.into_iter().flat_map(Licence::unread).collect(),
            sources: sources.map(Licence::clone),
            product,
        }
    }
}

/// A use that both allow, `None` if the product provably has none, or why that is not known.
///
/// Whatever allows a history allows its first use alone, so one use is enough to look for.
fn common_use(
    product: &usage::Licence,
    sources: [&Licence; 2],
    axioms: Option<&Axioms>,
) -> Result<Option<History>, &'static str> {
    /// The most rules on which the search may fail.
    const FAILURES: usize = 16;
    let held = sources.map(|licence| Licences::from(licence.clone()));
    let (mut rules, mut doubts) = (Vec::from_iter(&product.rules), Vec::new());
    rules.sort_by_cached_key(|rule| (duties::is_not_understood(rule), duties::memberships(rule).count()));
    for rule in rules {
        let alone = usage::Licence {
            rules: vec![Rule::clone(rule)],
            clock: product.clock,
            ..usage::Licence::default()
        };
        match compare::includes(&alone, &usage::Licence::default()) {
            Inclusion::Refuted(history) => {
                let named = rule.actions.listed().first();
                let plainer = named
                    .map(|named| history.uses().iter().map(|it| it.with_action(named.clone())).collect());
                let is_allowed =
                    |it: &History| held.iter().all(|held| held.check(it).decision == Decision::Permit);
                if let Some(witness) =
                    plainer.into_iter().chain(candidates(history, axioms)).map(History::of).find(is_allowed)
                {
                    return Ok(Some(witness));
                }
                doubts.push(DID_NOT_REPLAY);
            }
            Inclusion::Unknown(reason) => doubts.push(reason),
            _ => {}
        }
        if doubts.len() >= FAILURES {
            break;
        }
    }
    doubts.first().map_or(Ok(None), |doubt| Err(doubt))
}
