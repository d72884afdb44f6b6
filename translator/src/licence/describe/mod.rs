//! What a licence grants, as rows of rights and the meters that they draw on.

mod model;
pub(crate) mod rows;

use std::collections::BTreeMap;

use rel_core::time::{Duration, Instant, Window};
use rel_core::usage::{self, Atom, Names, Prover};
use rel_core::{Charge, Limit, Name, Reading};

pub use self::model::{Allowance, Description, Meter, MeterKind, Right, Standing};
use crate::decide::compiled::Compiled;
use crate::decide::held::Licences;
use crate::history::History;
use crate::input::time::Time;
use crate::licence::words::window_and_rest;
use crate::licence::{Licence, assumptions};

impl Licence {
    /// What was detected, and the permission set.
    ///
    /// ```
    /// use rel_translator::Licence;
    ///
    /// let licence: Licence = std::fs::read_to_string("../examples/preview.oma.xml")?.parse()?;
    /// for right in licence.describe().rights {
    ///     println!("{:?} {:?}", right.actions, right.assets);
    /// }
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn describe(&self) -> Description {
        Describer { licence: self, moment: None }.describe()
    }

    /// The permission set as it stands at a time, after the uses of the history up to then.
    pub fn describe_at(&self, time: Time, history: &History) -> Description {
        let alone = Licences::from(self.clone());
        let mut compiled = alone.compile();
        let uses = history.as_slice();
        let past = uses.partition_point(|used| self.usage().clock.instant(used.at) <= time.0);
        let not_counted = compiled.replay(&uses[..past]);
        let mut description = Describer { licence: self, moment: Some((time.0, compiled)) }.describe();
        description.warnings.extend(alone.not_counted(history, &not_counted));
        description
    }
}

struct Describer<'a> {
    licence: &'a Licence,
    /// The time asked about, and the meters then.
    moment: Option<(Instant, Compiled)>,
}

/// The meters in order of first mention, with their numbers.
#[derive(Default)]
struct Meters {
    listed: Vec<Meter>,
    numbers: BTreeMap<rel_core::Meter, usize>,
}

impl Describer<'_> {
    fn describe(&self) -> Description {
        let (licence, usage) = (self.licence, self.licence.usage());
        let (mut meters, mut prover) = (Meters::default(), Prover::default());
        let rows = usage
            .rules
            .iter()
            .enumerate()
            .flat_map(|(position, rule)| rows::of(rule).into_iter().map(move |part| (position, part)));
        let rights = rows
            .enumerate()
            .map(|(row, (position, rule))| self.right(row, position, &rule, &mut meters, &mut prover))
            .collect();
        let media = usage.about.media.iter().map(|(asset, media)| (asset.to_string(), media.0.to_string()));
        Description {
            language: licence.language(),
            syntax: licence.syntax(),
            id: usage.about.id.as_ref().map(Name::to_string),
            policy: licence.policy().map(str::to_owned),
            title: usage.about.title.clone(),
            issuer: usage.about.issuer.as_ref().map(Name::to_string),
            media_types: media.collect(),
            void: usage.void.clone().map(|cause| licence.document.locate(cause)),
            at: self.moment.as_ref().map(|(at, _)| Time(*at)),
            rights,
            meters: meters.listed,
            obligations: usage.obligations.iter().map(|it| it.duty.key().into()).collect(),
            assumptions: assumptions([licence]),
            warnings: licence.warnings(),
            unread: licence.unread(),
        }
    }

    /// `rule` is all or part of the licence's rule at `position`.
    fn right(
        &self,
        row: usize,
        position: usize,
        rule: &usage::Rule,
        meters: &mut Meters,
        prover: &mut Prover,
    ) -> Right {
        let names = |names: &Names| match names {
            Names::Any => None,
            Names::Only(names) => Some(names.iter().map(Name::to_string).collect()),
        };
        let (window, conditions) = window_and_rest(&rule.guard);
        Right {
            rule: rule.label.to_string(),
            line: self.licence.document.line(rule.span),
            actions: names(&rule.actions),
            assets: names(&rule.assets),
            parties: names(&rule.parties),
            from: window.from.map(Time),
            until: window.last(self.licence.usage().clock).map(Time),
            conditions: conditions.iter().map(ToString::to_string).collect(),
            allowances: rule
                .charges
                .iter()
                .map(|&charge| self.allowance(charge, meters.enter(charge, row)))
                .collect(),
            standing: self.standing(position, rule, window, prover),
        }
    }

    fn allowance(&self, charge: Charge, meter: usize) -> Allowance {
        let reading = self.moment.as_ref().map(|(_, compiled)| compiled.reading((0, charge.meter())));
        Allowance { meter, limit: charge.limit.to_string(), left: reading.map(|it| left(charge.limit, it)) }
    }

    fn standing(
        &self,
        position: usize,
        rule: &usage::Rule,
        window: Window,
        prover: &mut Prover,
    ) -> Option<Standing> {
        let (at, compiled) = self.moment.as_ref()?;
        let then = rule.guard.given(|literal| match &literal.atom {
            Atom::Before(instant) => Some((at < instant) == literal.positive),
            Atom::During(periodic) => Some(periodic.contains(*at) == literal.positive),
            _ => None,
        });
        prover.turn_to(&then);
        Some(match prover.is_satisfiable(&then).unwrap_or(true) {
            _ if window.until.is_some_and(|until| until <= *at) => Standing::Ended,
            _ if !compiled.has_room(position, *at) => Standing::UsedUp,
            true => Standing::Available,
            false => Standing::NotNow,
        })
    }
}

impl Meters {
    /// Notes that a row draws on a meter, and gives the meter's number.
    fn enter(&mut self, charge: Charge, row: usize) -> usize {
        let number = *self.numbers.entry(charge.meter()).or_insert(self.listed.len());
        if number == self.listed.len() {
            let kind = match charge.limit {
                Limit::Count(_) => MeterKind::Count,
                Limit::TimedCount { .. } => MeterKind::TimedCount,
                Limit::Span(_) => MeterKind::Span,
                Limit::Budget { .. } => MeterKind::Budget,
            };
            self.listed.push(Meter { kind, rights: Vec::new() });
        }
        let rights = &mut self.listed[number].rights;
        rights.extend((rights.last() != Some(&row)).then_some(row));
        number
    }
}

pub(crate) fn left(limit: Limit, Reading(shown): Reading) -> String {
    let remainder = |whole: i128| (whole - shown.unwrap_or(0)).max(0);
    match limit {
        Limit::Count(count) | Limit::TimedCount { count, .. } => format!("{} left", remainder(count.into())),
        Limit::Budget { time, .. } => format!("{} left", Duration::fixed(remainder(time.as_budget()))),
        Limit::Span(span) => {
            shown.map_or("not started".into(), |start| format!("until {}", Instant(start) + span))
        }
    }
}
