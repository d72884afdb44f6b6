//! Constraints on the left operands to which a profile gives a meaning.

use rel_core::time::{DAY, Instant, Nanos, SECOND, Stamp};
use rel_core::{Constant, Decimal, Diagnostic, Name, Span, conventions};

use super::atomic::{Atomic, Fault, Understood};
use super::ledger::Role;
use super::operand::number;
use super::reader::{Place, Reader};
use super::remark::Code;
use super::values::text_of;
use crate::graph::{Iri, Namespace, NodeId, Statement, Value};
use crate::model::{Condition, Connective, Constraint, Week};
use crate::vocabulary::{Meaning, Operator, last_segment};

const UNSIGNED: &str = "the time of signing is not known, so times that count from it are compared with each other; --signed gives it";
/// Counting from 0 follows odrl-pap.
const NUMBERED_DAYS: &str =
    "days of the week count from 0 for Monday in `odrl:dayOfWeek`, and from 1 in other namespaces";

impl<'a> Reader<'a> {
    /// The meaning of a left operand, by the policy's own file, else a profile, else the table.
    pub(super) fn meaning(&self, left: &Iri, attribute: &Name) -> Understood<Option<Meaning>> {
        let own = self.graph.find(left).map(|id| Meaning::of_node(&self.graph[id]));
        let own = own.transpose().map_err(|fault| Fault::new(fault.message, fault.span))?.flatten();
        Ok(own.or_else(|| self.settings.operands.get(attribute)).or_else(|| Meaning::in_table(attribute)))
    }

    pub(super) fn profiled(
        &mut self,
        mut atomic: Atomic<'a>,
        meaning: Meaning,
        place: Place,
    ) -> Understood<Condition> {
        use Operator::*;
        match (meaning, atomic.operator) {
            (Meaning::Time, operator) => match (operator.is_binary(), after_signing(atomic.value()?)?) {
                (true, Some(length)) => {
                    atomic.require(true)?;
                    Ok(self.since_signing(operator, length))
                }
                _ => self.time(&atomic),
            },
            (Meaning::EndDate, operator) => {
                atomic.require(matches!(operator, Eq | Lteq | Lt))?;
                atomic.operator = if operator == Eq { Lteq } else { operator };
                self.profiled(atomic, Meaning::Time, place)
            }
            (Meaning::EndDays, operator) => {
                atomic.require(operator == Eq)?;
                let days = Some(number(atomic.value()?)?)
                    .filter(|it| it.is_whole() && i32::try_from(it.floor()).is_ok());
                let days =
                    days.ok_or_else(|| Fault::new("this is not a whole number of days", atomic.span))?;
                Ok(self.days_from_signing(days, atomic.span))
            }
            (Meaning::OneMatch, operator @ (Eq | Neq | IsAnyOf | IsNoneOf | IsPartOf)) => {
                atomic.operator = if matches!(operator, Neq | IsNoneOf) { IsNoneOf } else { IsAnyOf };
                atomic.is_listed_in_text = true;
                Ok(self.context(&atomic, place)?.by_one_match())
            }
            (Meaning::Weekday, _) => self.weekdays(&atomic),
            (Meaning::AtLeast, Eq) => self.context(&Atomic { operator: Gteq, ..atomic }, place),
            (Meaning::OneMatch | Meaning::AtLeast, _) => self.context(&atomic, place),
        }
    }

    fn since_signing(&mut self, operator: Operator, length: Nanos) -> Condition {
        match self.signing() {
            Some(signed) => self.against(operator, signed + length),
            None => Condition::on(conventions::SINCE_SIGNING, operator, Constant::Length(length)),
        }
    }

    fn days_from_signing(&mut self, count: Decimal, span: Span) -> Condition {
        let days = count.floor();
        if let Some(signed) = self.signing() {
            return self.against(Operator::Lt, signed - signed.0.rem_euclid(DAY) + days * DAY);
        }
        // Only within the last day does the hour of signing matter, so other relative times compare with this one.
        let since = |operator, days| {
            Condition::on(conventions::SINCE_SIGNING, operator, Constant::Length(days * DAY))
        };
        let join = |connective, parts: [Condition; 2]| Condition::Logical {
            connective,
            operands: parts.into_iter().map(|part| Constraint::new(part, span)).collect(),
        };
        let count = Constant::Number(count, None);
        let by_date = Condition::on(conventions::DAYS_SINCE_SIGNING, Operator::Lt, count);
        join(
            Connective::Or,
            [since(Operator::Lteq, days - 1), join(Connective::And, [since(Operator::Lt, days), by_date])],
        )
    }

    fn against(&mut self, operator: Operator, instant: Instant) -> Condition {
        self.states(instant.0);
        self.notes.assume(conventions::WINDOW);
        Condition::Time { operator, stamps: vec![instant.into()] }
    }

    /// When the policy was signed, by what it or its envelope says, or else by `--signed`.
    fn signing(&mut self) -> Option<Instant> {
        if self.signed.is_none() {
            let stated = self.root.and_then(|root| self.stated_signing(root));
            if let Some((stated, _)) = stated.zip(self.settings.signed).filter(|(own, given)| own != given) {
                let message = format!(
                    "the agreement says that it was signed at {stated}, so `--signed` does not count for it"
                );
                self.remark(Code::Overruled, Diagnostic::new(message, Span::NONE));
            }
            let signed = stated.or(self.settings.signed);
            // Connectors record whole seconds, and a fraction would change how the whole policy reads time.
            self.signed = Some(signed.map(|at| at - at.0.rem_euclid(SECOND)));
            self.notes.assumptions.extend(signed.is_none().then_some(UNSIGNED));
        }
        self.signed.flatten()
    }

    fn stated_signing(&mut self, root: NodeId) -> Option<Instant> {
        let graph = self.graph;
        let holds_it =
            |id: &NodeId| graph[*id].statements.iter().any(|said| graph.resolve(&said.value) == Some(root));
        let envelopes = graph.ids().filter(|id| !graph[*id].is_policy()).filter(holds_it);
        [root].into_iter().chain(envelopes).find_map(|id| self.signing_on(id))
    }

    /// Reads the time of signing that a policy or an envelope states.
    pub(super) fn signing_on(&mut self, id: NodeId) -> Option<Instant> {
        let zone = &self.settings.zone;
        let instant = |said: &Statement| {
            let (key, text) = (said.property.split().1, text_of(&said.value)?);
            let is_key = last_segment(key) == "contractSigningDate"
                || last_segment(key) == "timestamp" && key.starts_with("https://w3id.org/dspace/");
            is_key.then_some(())?;
            match text.trim().parse::<i64>() {
                // EDC has counted both in seconds and in milliseconds. As seconds, these are past the year 5000.
                Ok(count @ 100_000_000_000..) => Some(Instant(Nanos::from(count) * SECOND / 1000)),
                Ok(count) => Some(Instant(Nanos::from(count) * SECOND)),
                Err(_) => Stamp::parse(&text, zone).ok().map(|stamp| stamp.start),
            }
        };
        self.ledger.visit(id, Role::Policy).take(|said| instant(said).is_some()).next().and_then(instant)
    }

    fn weekdays(&mut self, atomic: &Atomic<'a>) -> Understood<Condition> {
        atomic.require(atomic.operator.is_comparison() || atomic.operator == Operator::IsPartOf)?;
        let monday = i128::from(atomic.left.local_in(Namespace::Odrl).is_none());
        let mut named = Vec::new();
        for (value, span) in self.members(&Atomic { is_listed_in_text: true, ..atomic.clone() })? {
            let text = text_of(&value).unwrap_or_default();
            let numbered =
                Decimal::parse(text.trim()).filter(|it| it.is_whole()).map(|it| it.floor() - monday);
            self.notes.assumptions.extend(numbered.map(|_| NUMBERED_DAYS));
            let day =
                Week::day_named(last_segment(text.trim())).or(numbered.and_then(|it| it.try_into().ok()));
            let fault = || Fault::new(format!("`{text}` is not a day of the week"), span);
            named.push(day.filter(|&day| day < 7).ok_or_else(fault)?);
        }
        let holds = |day: usize| match atomic.operator {
            Operator::Lt => day < named[0],
            Operator::Lteq => day <= named[0],
            Operator::Gt => day > named[0],
            Operator::Gteq => day >= named[0],
            Operator::Neq | Operator::IsNoneOf => !named.contains(&day),
            _ => named.contains(&day),
        };
        self.notes.assume(conventions::ZONE);
        let offsets = self.whole.offsets.get_or_init(|| self.settings.zone.offsets().into()).clone();
        Ok(Condition::Weekday(Week { days: std::array::from_fn(holds), offsets }))
    }
}

/// The length in EDC's `contractAgreement+30d`, if the value has that form.
fn after_signing((value, span): (&Value, Span)) -> Understood<Option<Nanos>> {
    const START: &str = "contractAgreement+";
    let text = text_of(value).unwrap_or_default();
    let Some((start, rest)) = text.trim().split_at_checked(START.len()) else { return Ok(None) };
    if !start.eq_ignore_ascii_case(START) {
        return Ok(None);
    }
    let units = [('s', SECOND), ('m', 60 * SECOND), ('h', 3600 * SECOND), ('d', DAY)];
    let length = units
        .into_iter()
        .find_map(|(unit, nanos)| Some(Nanos::from(rest.strip_suffix(unit)?.parse::<i32>().ok()?) * nanos));
    let fault = || Fault::new(format!("`{text}` needs a whole number and `s`, `m`, `h` or `d`"), span);
    length.map(Some).ok_or_else(fault)
}
