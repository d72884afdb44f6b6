//! Usage licences as plain data: their meaning, and nothing else.

use serde::{Deserialize, Serialize};

use super::guard::{self, ClockData, Token};
use super::text::{Length, Text};
use crate::compare::proof::sorted;
use crate::meter::{Charge, Limit};
use crate::name::Name;
use crate::time::Duration;
use crate::usage::{Licence, Names, Rule};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(in crate::certificate) struct LicenceData {
    clock: ClockData,
    rules: Vec<RuleData>,
    /// Each by its key.
    pub obligations: Vec<Name>,
}

/// A scope that is left out has every name.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct RuleData {
    #[serde(skip_serializing_if = "Option::is_none")]
    actions: Option<Vec<Name>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    assets: Option<Vec<Name>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    parties: Option<Vec<Name>>,
    guard: Vec<Token>,
    charges: Vec<ChargeData>,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct ChargeData {
    owner: u32,
    limit: LimitData,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case", deny_unknown_fields)]
enum LimitData {
    Count(Text<u64>),
    TimedCount { count: Text<u64>, timer: Text<Length> },
    Span(Text<Duration>),
    Budget { time: Text<Length>, quantum: Text<Length> },
}

impl LicenceData {
    pub(in crate::certificate) fn of(licence: &Licence) -> Self {
        let listed = |names: &Names| (*names != Names::Any).then(|| names.listed().to_vec());
        let rule = |rule: &Rule| RuleData {
            actions: listed(&rule.actions),
            assets: listed(&rule.assets),
            parties: listed(&rule.parties),
            guard: guard::tokens(&rule.guard),
            charges: rule.charges.iter().copied().map(ChargeData::from).collect(),
        };
        Self {
            clock: licence.clock.into(),
            rules: licence.rules.iter().map(rule).collect(),
            obligations: sorted(licence.obligations.iter().map(|obligation| obligation.duty.key())),
        }
    }

    /// A licence that allows the same histories. It has no obligations.
    pub(in crate::certificate) fn licence(&self) -> Result<Licence, String> {
        let names = |listed: &Option<Vec<Name>>| {
            listed.as_ref().map_or(Names::Any, |it| it.iter().cloned().collect())
        };
        let rule = |rule: &RuleData| {
            Ok(Rule {
                actions: names(&rule.actions),
                assets: names(&rule.assets),
                parties: names(&rule.parties),
                guard: guard::guard(&rule.guard)?,
                charges: rule.charges.iter().copied().map(Charge::from).collect(),
                ..Rule::default()
            })
        };
        let rules = self.rules.iter().map(rule).collect::<Result<_, String>>()?;
        Ok(Licence { rules, clock: self.clock.into(), ..Licence::default() })
    }
}

impl From<Charge> for ChargeData {
    fn from(Charge { owner, limit }: Charge) -> Self {
        let limit = match limit {
            Limit::Count(count) => LimitData::Count(Text(count)),
            Limit::TimedCount { count, timer } => {
                LimitData::TimedCount { count: Text(count), timer: Text(Length(timer)) }
            }
            Limit::Span(span) => LimitData::Span(Text(span)),
            Limit::Budget { time, quantum } => {
                LimitData::Budget { time: Text(Length(time.as_budget())), quantum: Text(Length(quantum)) }
            }
        };
        Self { owner, limit }
    }
}

impl From<ChargeData> for Charge {
    fn from(ChargeData { owner, limit }: ChargeData) -> Self {
        let limit = match limit {
            LimitData::Count(Text(count)) => Limit::Count(count),
            LimitData::TimedCount { count: Text(count), timer: Text(Length(timer)) } => {
                Limit::TimedCount { count, timer }
            }
            LimitData::Span(Text(span)) => Limit::Span(span),
            LimitData::Budget { time: Text(Length(time)), quantum: Text(Length(quantum)) } => {
                Limit::Budget { time: Duration::fixed(time), quantum }
            }
        };
        Self { owner, limit }
    }
}
