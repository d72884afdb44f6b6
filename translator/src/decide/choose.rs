//! Rights choice: which licence pays for each request, and what that costs.

use rel_core::Use;
use rel_oma::choice::{self, Chooser, Harm, Holdings};
use serde::{Deserialize, Serialize};

use crate::decide::answer::{Answer, Decision};
use crate::decide::held::Licences;
use crate::decide::screen::Screen;
use crate::history::{History, Request};
use crate::licence::Licence;
use crate::message::Message;

/// A way of choosing among the rules that could pay for a use.
#[derive(
    Clone,
    Copy,
    Debug,
    Default,
    PartialEq,
    Eq,
    Hash,
    Serialize,
    Deserialize,
    strum::Display,
    strum::EnumString,
    strum::VariantNames,
)]
#[cfg_attr(feature = "server", derive(schemars::JsonSchema))]
#[serde(rename_all = "lowercase")]
#[strum(serialize_all = "lowercase")]
#[non_exhaustive]
pub enum Algorithm {
    /// The order of OMA DRM 2: no constraint, the soonest end, an interval, a timed count, anything else.
    Oma,
    /// That order, after setting aside the rules whose use would take other rights with it.
    Labels,
    /// As `Labels`, but past uses are charged anew when nothing else serves a request.
    #[default]
    Lossless,
}

impl Algorithm {
    pub(crate) fn core(self) -> choice::Algorithm {
        match self {
            Self::Oma => choice::Algorithm::Oma,
            Self::Labels => choice::Algorithm::Labels,
            Self::Lossless => choice::Algorithm::Lossless,
        }
    }
}

/// A history as an algorithm plays it.
#[derive(Clone, Debug, Serialize)]
#[cfg_attr(feature = "server", derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct Choices {
    /// The algorithm.
    pub algorithm: Algorithm,
    /// `Deny` if a request is denied, else `Unknown` if one is undecided.
    pub decision: Decision,
    /// One for each request, in time order.
    pub steps: Vec<Step>,
    /// The conventions that the decisions lean on.
    pub assumptions: Vec<&'static str>,
    /// What is doubtful in the licences.
    pub warnings: Vec<Message>,
    /// The statements that are not read, and so limit nothing. They are among the warnings too.
    pub unread: Vec<Message>,
}

/// What came of one request.
#[derive(Clone, Debug, Serialize)]
#[cfg_attr(feature = "server", derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct Step {
    /// Its number in the history as it was written, from 1.
    pub number: usize,
    /// The request.
    #[serde(rename = "use")]
    pub request: Request,
    /// `Permit` if all its repetitions are served.
    pub decision: Decision,
    /// The name of the licence that paid, or of one of them if several did. `None` unless it is permitted.
    pub licence: Option<String>,
    /// Why, in one line.
    pub reason: String,
    /// The other rights that would have been served just before and would not be just after, for the same party
    /// and context: now, or when a later window of theirs opens.
    pub lost: Vec<LostRight>,
    /// The other rights of which the search could not tell that.
    pub perhaps_lost: Vec<LostRight>,
    /// How many repetitions were served. They are charged even if the rest are denied.
    pub served: u64,
    /// The rules that had room and paid, in order.
    pub payments: Vec<Payment>,
    /// The rules that the OMA order prefers, and that would have taken other rights with them.
    pub set_aside: Vec<Candidate>,
    /// Whether [`Algorithm::Labels`] had no way to serve it without a loss.
    pub every_choice_loses: bool,
    /// Whether [`Algorithm::Lossless`] charged past uses anew to make room.
    pub recharged: bool,
}

/// An action on an asset. `*` stands for all those that no licence names.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[cfg_attr(feature = "server", derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct LostRight {
    /// The action.
    pub action: String,
    /// The asset.
    pub asset: String,
}

/// Some repetitions of a request, charged to one rule.
#[derive(Clone, Debug, Serialize)]
#[cfg_attr(feature = "server", derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct Payment {
    /// The rule, as it stood before the first of them.
    #[serde(flatten)]
    pub candidate: Candidate,
    /// How many.
    pub times: u64,
}

/// A rule that could pay for a use, with its labels.
#[derive(Clone, Debug, Serialize)]
#[cfg_attr(feature = "server", derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct Candidate {
    /// The name of its licence.
    pub licence: String,
    /// What that licence calls it.
    pub rule: String,
    /// Whether other rights depend on its meters.
    pub shared: bool,
    /// What decides its place in the OMA order: `unconstrained`, `datetime`, `interval`, `timed-count` or
    /// `count-or-accumulated`.
    pub dominant: &'static str,
    /// Whether this use is its last.
    pub last: bool,
    /// `none`; `exhausts` if the use ends a rule for another right; `loses` if no other rule has room for it.
    pub harm: &'static str,
}

impl Licences {
    /// Plays the requests of a history one by one. A request that is denied does not stop it.
    ///
    /// ```
    /// use rel_translator::{Algorithm, Decision, History, Licence, Licences};
    ///
    /// let once: Licence = "agreement about {a, b} with count 1 and until 2026-01-31 -> play".parse()?;
    /// let often: Licence = "agreement about {a, d} with count 10 -> play".parse()?;
    /// let licences = Licences::new([once, often])?;
    /// let history: History = "uses: [{action: play, asset: a, at: 2026-01-05}]".parse()?;
    /// assert_eq!(licences.choose(&history, Algorithm::Oma).steps[0].lost[0].asset, "b");
    /// assert!(licences.choose(&history, Algorithm::Labels).steps[0].lost.is_empty());
    /// # Ok::<(), rel_translator::Error>(())
    /// ```
    pub fn choose(&self, history: &History, algorithm: Algorithm) -> Choices {
        let mut chooser = Chooser::new(Holdings::new(self.iter().map(Licence::usage)), algorithm.core());
        let (screen, mut served) = (Screen::of(self.iter()), Vec::new());
        let steps = history.as_slice().iter().enumerate().map(|(position, used)| {
            let (seen, objection) = screen.examine(used);
            let step = chooser.request(&seen);
            let narrator = Narrator { licences: self, holdings: chooser.holdings(), algorithm };
            let mut step = Step {
                request: Request(used.clone()),
                ..narrator.step(history.number(position), &seen, step)
            };
            objection.into_iter().for_each(|reason| step.reason = reason.diagnostic.message);
            served.extend((step.served > 0).then_some(seen));
            step
        });
        let steps: Vec<_> = steps.collect();
        let occurs = |decision: &Decision| steps.iter().any(|step| step.decision == *decision);
        let decision =
            [Decision::Deny, Decision::Unknown].into_iter().find(occurs).unwrap_or(Decision::Permit);
        let Answer { assumptions, mut warnings, unread, .. } = self.answer(decision, String::new());
        warnings.extend(self.cautions(served.iter().map(|used| &**used)));
        Choices { algorithm, decision, steps, assumptions, warnings, unread }
    }
}

/// Puts steps into names and words.
struct Narrator<'a> {
    licences: &'a Licences,
    holdings: &'a Holdings,
    algorithm: Algorithm,
}

impl Narrator<'_> {
    fn step(&self, number: usize, used: &Use, step: choice::Step) -> Step {
        let payment =
            |paid: &choice::Payment| Payment { candidate: self.candidate(&paid.label), times: paid.times };
        let loses = step.payments.iter().any(|paid| paid.label.harm == Harm::Loses);
        Step {
            number,
            request: Request(used.clone()),
            decision: match step.decision {
                choice::Decision::Permit => Decision::Permit,
                choice::Decision::Deny => Decision::Deny,
                choice::Decision::Unknown => Decision::Unknown,
            },
            licence: step.rule.map(|rule| self.licence(rule).into()),
            reason: self.reason(used, &step),
            lost: step.lost.iter().map(LostRight::of).collect(),
            perhaps_lost: step.perhaps_lost.iter().map(LostRight::of).collect(),
            served: step.served,
            payments: step.payments.iter().map(payment).collect(),
            set_aside: step.set_aside.iter().map(|label| self.candidate(label)).collect(),
            every_choice_loses: loses && self.algorithm == Algorithm::Labels,
            recharged: step.recharged,
        }
    }

    fn licence(&self, rule: choice::RuleId) -> &str {
        self.licences.members[self.holdings.way(rule).licence()].name()
    }

    fn candidate(&self, label: &choice::Label) -> Candidate {
        Candidate {
            licence: self.licence(label.rule).into(),
            rule: self.holdings.rule(label.rule).label.to_string(),
            shared: label.shared,
            dominant: label.dominant.into(),
            last: label.last,
            harm: label.harm.into(),
        }
    }

    fn reason(&self, used: &Use, step: &choice::Step) -> String {
        if let Some(rule) = step.rule {
            let others = step.payments.iter().any(|paid| paid.label.rule != rule);
            let others = if others { " and others" } else { "" };
            let recharged = if step.recharged { ", after charging past uses anew" } else { "" };
            let (label, licence) = (&self.holdings.rule(rule).label, self.licence(rule));
            return format!("paid by {label} of `{licence}`{others}{recharged}");
        }
        let cause = match step.decision {
            choice::Decision::Unknown => {
                "the search for a way of charging the history reached its limit".into()
            }
            _ => {
                let obstacles = self.holdings.obstacles(used).into_iter().map(|reason| {
                    let licence = reason.licence.map(|position| self.licences.members[position].name());
                    let licence = licence.map(|name| format!(" (in `{name}`)")).unwrap_or_default();
                    reason.diagnostic.message + &licence
                });
                obstacles.collect::<Vec<_>>().join("; ")
            }
        };
        if step.served > 0 {
            format!("only {} of {} are served: {cause}", step.served, used.times)
        } else {
            cause
        }
    }
}

impl LostRight {
    pub(crate) fn of(right: &choice::Right) -> Self {
        Self { action: right.action.to_string(), asset: right.asset.to_string() }
    }
}
