//! The constraints that hold state, and windows that repeat.

use rel_core::time::{Clock, Duration, Nanos, Periodic};
use rel_core::{Decimal, Diagnostic, Limit, Name, Span, conventions};

use super::atomic::{Atomic, Fault, Understood, only};
use super::operand::number;
use super::reader::{Owner, Place, Reader};
use super::remark::Code;
use super::values::text_of;
use crate::graph::{Iri, Term, Value};
use crate::model::Condition;
use crate::vocabulary::{LeftOperand, Operator, profile};

const ALLOWANCE: &str = "`eq` on a count or a length of time states an allowance, and reads as `lteq`";
const SHARED: &str = "a meter is never reset, and all that its constraint applies to share it";
const STATUS: &str = "the `status` of a meter is what was already used";

type Stated<'a> = (&'a Value, Span);

impl<'a> Atomic<'a> {
    pub(super) fn value(&self) -> Understood<Stated<'a>> {
        self.right.first().copied().ok_or_else(|| Fault::new("this constraint has no value", self.span))
    }

    fn parameter(&self, key: &'static str) -> Understood<Option<Stated<'a>>> {
        only(self.visit, Iri::Other(Name::new_static(key)))
    }

    fn required(&self, key: &'static str) -> Understood<Stated<'a>> {
        self.parameter(key)?
            .ok_or_else(|| Fault::new(format!("`{}` needs `{key}`", self.attribute), self.span))
    }
}

/// The least whole number that is not below it.
fn ceiling(number: Decimal) -> i128 {
    number.floor() + i128::from(!number.is_whole())
}

fn clamped(count: i128) -> u64 {
    u64::try_from(count.max(0)).unwrap_or(u64::MAX)
}

impl Reader<'_> {
    pub(super) fn meter(&mut self, atomic: &Atomic, place: Place) -> Understood<Condition> {
        atomic.require(matches!(atomic.operator, Operator::Eq | Operator::Lt | Operator::Lteq))?;
        if matches!(place, Place::Stateless | Place::Refining(_)) {
            let cause = format!("`{}` stands where no use is charged to it", atomic.attribute);
            return Err(Fault::new(cause, atomic.span));
        }
        let status = only(atomic.visit, Term::Status)?.filter(|_| place != Place::Inherited);
        self.has_status |= status.is_some();
        let limit = match atomic.attribute.parse() {
            Ok(LeftOperand::Count) => Limit::Count(uses_left(atomic, status)?),
            Ok(LeftOperand::ElapsedTime) => Limit::Span(self.time_left(atomic, status)?),
            Ok(LeftOperand::MeteredTime) => {
                let quantum =
                    atomic.parameter(profile::QUANTUM)?.map_or(Ok(0), |stated| self.length(stated))?;
                Limit::Budget { time: self.time_left(atomic, status)?, quantum }
            }
            _ => Limit::TimedCount {
                count: uses_left(atomic, status)?,
                timer: self.length(atomic.required(profile::TIMER)?)?,
            },
        };
        let named = atomic.parameter(profile::METER)?.and_then(|(meter, _)| text_of(meter));
        let next = u32::try_from(self.owners.len()).unwrap_or(u32::MAX);
        let owner =
            *self.owners.entry(named.map_or(Owner::Node(atomic.visit.id), Owner::Named)).or_insert(next);

        self.check_months(&atomic.attribute, atomic.value()?, Some(owner));
        conventions::of_limit(limit, &mut self.notes);
        let leant_on =
            [(true, SHARED), (atomic.operator == Operator::Eq, ALLOWANCE), (status.is_some(), STATUS)];
        self.notes.assumptions.extend(leant_on.iter().filter(|(applies, _)| *applies).map(|(_, text)| text));
        let is_time = matches!(limit, Limit::Span(_) | Limit::Budget { .. });
        Ok(Condition::Meter { owner, limit, exclusive: is_time && atomic.operator == Operator::Lt })
    }

    fn time_left(&mut self, atomic: &Atomic, status: Option<Stated>) -> Understood<Duration> {
        let granted = self.duration(atomic.value()?)?;
        let Some(status) = status else { return Ok(granted) };
        let spent = self.length(status)?;
        Ok(Duration { nanos: granted.nanos - spent, ..granted })
    }

    fn length(&mut self, stated: Stated) -> Understood<Nanos> {
        match self.duration(stated)? {
            Duration { months: 0, nanos: nanos @ 0.. } => Ok(nanos),
            other => Err(Fault::new(format!("`{other}` is not a fixed length of time"), stated.1)),
        }
    }

    /// Remarks on `P60M`, which the ODRL vocabulary's own examples take for minutes.
    pub(super) fn check_months(&mut self, attribute: &str, (value, span): Stated, owner: Option<u32>) {
        let Some(text) = text_of(value) else { return };
        let months =
            text.trim().strip_prefix('P').and_then(|rest| rest.strip_suffix('M')?.parse::<u32>().ok());
        // Terms of up to three years are often given in months; time spent never is.
        let is_likely = |&n: &u32| {
            n > 36 || n >= 15 && n % 5 == 0 || n > 0 && attribute == LeftOperand::MeteredTime.name()
        };
        if let Some(n) = months.filter(is_likely) {
            let diagnostic = Diagnostic::new(format!("`{text}` is {n} months, not {n} minutes"), span);
            self.remark(
                Code::MonthsForMinutes(owner),
                diagnostic.with_help(format!("did you mean `PT{n}M`?")),
            );
        }
    }

    pub(super) fn window(&mut self, atomic: &Atomic) -> Understood<Condition> {
        atomic.require(matches!(atomic.operator, Operator::Eq | Operator::Neq))?;
        let phase = atomic.parameter(profile::PHASE)?.map(|stated| self.duration(stated)).transpose()?;
        let count = atomic.parameter(profile::PERIODS)?.map(number).transpose()?;
        let periodic = Periodic {
            start: self.stamp(atomic.value()?)?.start,
            period: self.duration(atomic.required(profile::PERIOD)?)?,
            phase: phase.unwrap_or_default(),
            length: self.duration(atomic.required(profile::LENGTH)?)?,
            count: count.map(|count| clamped(count.floor())),
            clock: Clock::default(),
        };
        self.notes.assume(conventions::WINDOW);
        Ok(Condition::Window { inside: atomic.operator == Operator::Eq, periodic })
    }
}

fn uses_left(atomic: &Atomic, status: Option<Stated>) -> Understood<u64> {
    let bound = number(atomic.value()?)?;
    let granted = if atomic.operator == Operator::Lt { ceiling(bound) - 1 } else { bound.floor() };
    let spent = status.map(number).transpose()?.map_or(0, ceiling);
    Ok(clamped(granted - spent.max(0)))
}
