//! Constraints as guards and charges.

use std::collections::BTreeMap;
use std::sync::Arc;

use rel_core::time::{Clock, DAY, Duration, Nanos, Periodic};
use rel_core::usage::{Atom, Guard, Relation, Test};
use rel_core::{Charge, Constant, Name, Span};
use smallvec::{SmallVec, smallvec};

use crate::model::{Condition, Connective, Constraint, Operand, Week};
use crate::vocabulary::Operator;

/// One way of meeting constraints.
#[derive(Clone, Default)]
pub(super) struct Way {
    pub(super) guard: Guard,
    pub(super) charges: Vec<Charge>,
}

/// Nearly every rule has one.
pub(super) type Ways = SmallVec<[Way; 1]>;

impl Way {
    fn and(&mut self, other: Self) {
        self.charges.extend(other.charges);
        self.require(other.guard);
    }

    fn require(&mut self, guard: Guard) {
        // It grows in place, which matters since a rule may have thousands of constraints.
        self.guard = Guard::all([std::mem::take(&mut self.guard), guard]);
    }
}

/// The ways of meeting all the constraints. Only an `or` over meters multiplies them.
pub(super) fn joint_ways<'a>(constraints: impl Iterator<Item = &'a Constraint>, clock: Clock) -> Ways {
    let mut so_far = Ways::from_buf([Way::default()]);
    for constraint in constraints {
        match (so_far.as_mut_slice(), &*constraint.condition) {
            ([way], _) if !constraint.is_metered => way.require(of(constraint, clock)),
            ([way], meter @ Condition::Meter { .. }) => way.charges.extend(meter.charge(clock)),
            _ => {
                let (ways, earlier) = (ways(constraint, clock), std::mem::take(&mut so_far));
                for way in earlier {
                    for (mut way, other) in std::iter::repeat_n(way, ways.len()).zip(&ways) {
                        way.and(other.clone());
                        so_far.push(way);
                    }
                }
            }
        }
    }
    so_far
}

fn ways(constraint: &Constraint, clock: Clock) -> Ways {
    match &*constraint.condition {
        _ if !constraint.is_metered => smallvec![Way { guard: of(constraint, clock), charges: Vec::new() }],
        Condition::Logical { connective: Connective::And, operands } => joint_ways(operands.iter(), clock),
        Condition::Logical { operands, .. } => {
            let (metered, free): (Vec<_>, Vec<_>) = operands.iter().partition(|operand| operand.is_metered);
            let guard = Guard::any(free.iter().map(|operand| of(operand, clock)));
            let free = (!free.is_empty()).then_some(Way { guard, charges: Vec::new() });
            free.into_iter().chain(metered.into_iter().flat_map(|operand| ways(operand, clock))).collect()
        }
        meter => smallvec![Way { guard: Guard::TRUE, charges: meter.charge(clock).into_iter().collect() }],
    }
}

/// The guard of constraints that hold no meter.
pub(super) fn of_all(constraints: &[Constraint], clock: Clock) -> Guard {
    Guard::all(constraints.iter().map(|constraint| of(constraint, clock)))
}

fn of(constraint: &Constraint, clock: Clock) -> Guard {
    let span = constraint.span;
    match &*constraint.condition {
        Condition::Time { operator, stamps } => {
            let before = |instant| Guard::atom(Atom::Before(instant), span);
            let each =
                stamps.iter().map(|stamp| within(*operator, before(stamp.start), before(stamp.until(clock))));
            over_set(*operator, each)
        }
        Condition::Window { inside, periodic } => {
            let during = Guard::atom(Atom::During(Arc::new(Periodic { clock, ..*periodic })), span);
            if *inside { during } else { !during }
        }
        Condition::Context { attribute, operator, operands } => {
            over_set(*operator, operands.iter().map(|operand| test(attribute, *operator, operand, span)))
        }
        Condition::Weekday(week) => weekdays(week, clock, span),
        Condition::OneMatch { attribute, operator, operands } => {
            let matches =
                Guard::any(operands.iter().map(|operand| test(attribute, Operator::HasPart, operand, span)));
            if *operator == Operator::IsNoneOf { !matches } else { matches }
        }
        Condition::Logical { connective: Connective::And, operands } => of_all(operands, clock),
        Condition::Logical { connective, operands } => {
            let operands = operands.iter().map(|operand| of(operand, clock));
            if *connective == Connective::Or {
                Guard::any(operands)
            } else {
                exactly_one(&operands.collect::<Vec<_>>())
            }
        }
        Condition::Unknown(name) => Guard::atom(Atom::Opaque(name.clone()), span),
        Condition::Meter { .. } => Guard::FALSE,
    }
}

/// A weekly window for each run of days, and for each offset that the zone has.
fn weekdays(week: &Week, clock: Clock, span: Span) -> Guard {
    if week.days == [true; 7] {
        return Guard::TRUE;
    }
    let mut by_offset = BTreeMap::<_, Vec<_>>::new();
    week.offsets.iter().for_each(|&(window, ahead)| by_offset.entry(ahead).or_default().push(window));
    Guard::any(by_offset.into_iter().map(|(ahead, windows)| {
        let mut start = Week::FIRST - ahead;
        let mut open = Vec::from_iter(week.days[6].then(|| Guard::atom(Atom::Before(start), span)));
        for run in week.days.chunk_by(|a, b| a == b) {
            let length = run.len() as Nanos * DAY;
            let [period, phase, inside] = [7 * DAY, 0, length - clock.tick()].map(Duration::fixed);
            let periodic = Periodic { start, period, phase, length: inside, count: None, clock };
            open.extend(run[0].then(|| Guard::atom(Atom::During(Arc::new(periodic)), span)));
            start = start + length;
        }
        Guard::all([Guard::any(windows.into_iter().map(|it| Guard::within(it, span))), Guard::any(open)])
    }))
}

/// A comparison with a stretch of time, given the guards for being before its start and before its end.
fn within(operator: Operator, before_start: Guard, before_end: Guard) -> Guard {
    match operator {
        Operator::Lt => before_start,
        Operator::Gteq => !before_start,
        Operator::Lteq => before_end,
        Operator::Gt => !before_end,
        Operator::Neq | Operator::IsNoneOf => Guard::any([before_start, !before_end]),
        _ => Guard::all([!before_start, before_end]),
    }
}

/// Joins the comparisons with each value on the right.
fn over_set(operator: Operator, each: impl Iterator<Item = Guard>) -> Guard {
    match operator {
        Operator::IsNoneOf | Operator::IsAllOf | Operator::HasPart => Guard::all(each),
        _ => Guard::any(each),
    }
}

fn test(attribute: &Name, operator: Operator, operand: &Operand, span: Span) -> Guard {
    let test = |relation, constant: &Constant| {
        let test = Test { attribute: attribute.clone(), relation, constant: constant.clone() };
        Guard::atom(Atom::Context(Arc::new(test)), span)
    };
    let is = |relation| test(relation, &operand.constant);
    match (operator, operand.next_day) {
        (Operator::HasPart | Operator::IsAllOf, _) => is(Relation::Has),
        (Operator::IsPartOf, _) => is(Relation::Within),
        (Operator::IsA, _) => is(Relation::IsA),
        (_, Some(end)) => within(operator, is(Relation::Less), test(Relation::Less, &Constant::Time(end))),
        (Operator::Eq | Operator::IsAnyOf, None) => is(Relation::Equal),
        (Operator::Neq | Operator::IsNoneOf, None) => !is(Relation::Equal),
        (Operator::Lt, None) => is(Relation::Less),
        (Operator::Gteq, None) => !is(Relation::Less),
        (Operator::Gt, None) => is(Relation::Greater),
        (Operator::Lteq, None) => !is(Relation::Greater),
    }
}

/// By halves, so that the guard grows as `n log n` and not as `n²`.
fn exactly_one(operands: &[Guard]) -> Guard {
    if operands.len() < 2 {
        return Guard::any(operands.iter().cloned());
    }
    let none = |half: &[Guard]| !Guard::any(half.iter().cloned());
    let (left, right) = operands.split_at(operands.len() / 2);
    Guard::any([Guard::all([exactly_one(left), none(right)]), Guard::all([none(left), exactly_one(right)])])
}
