//! Guards and limits as constraints.

use rel_core::time::{Clock, Duration, Instant, Periodic, SECOND};
use rel_core::usage::{Atom, Guard, Literal, Relation, Test};
use rel_core::{Constant, Limit, Span, Subject, name};
use smol_str::ToSmolStr;

use super::Builder;
use crate::from_usage::expressible::{bound, left_operand, operator};
use crate::graph::{Iri, NodeId, Term, Value};
use crate::interpret::{is_read_as_text, may_be_several};
use crate::vocabulary::{LeftOperand, Operator, iri_for, profile};

/// The guard with plain attributes, if all that it tests are attributes of this subject.
pub(super) fn as_refinement(guard: &Guard, subject: Subject) -> Option<Guard> {
    let mut fits = true;
    let plain = guard.substitute(&mut |literal| match &literal.atom {
        Atom::Context(test)
            if let Some((_, plain)) = Subject::split(&test.attribute).filter(|(of, _)| *of == subject)
                && Subject::split(plain).is_none()
                && left_operand(&plain.into()).is_some() =>
        {
            let atom = Atom::Context(Test { attribute: plain.into(), ..Test::clone(test) }.into());
            Guard::Is(Literal { atom, ..literal.clone() })
        }
        _ => {
            fits = false;
            Guard::TRUE
        }
    });
    Some(plain).filter(|plain| fits && plain.constant().is_none())
}

fn typed(value: impl ToSmolStr, datatype: &str) -> Value {
    Value::typed(value.to_smolstr(), Iri::xsd(datatype))
}

/// The test of each option, if all compare one attribute with text for equality.
fn choices(options: &[Guard]) -> Option<Vec<&Test>> {
    let tests = options.iter().map(|option| match option {
        Guard::Is(Literal { atom: Atom::Context(test), positive: true, .. }) => Some(&**test),
        _ => None,
    });
    let tests: Vec<_> = tests.collect::<Option<_>>()?;
    let attribute = &tests.first()?.attribute;
    let is_choice = |test: &&Test| {
        test.attribute == *attribute
            && test.relation == Relation::Equal
            && matches!(test.constant, Constant::Text(_))
    };
    tests.iter().all(is_choice).then_some(tests)
}

impl Builder<'_> {
    /// Gives a rule a constraint for each part of a guard.
    pub(super) fn constrain(&mut self, rule: NodeId, guard: &Guard) {
        for part in guard.conjuncts() {
            let constraint = self.constraint(part);
            self.graph.link(rule, Term::Constraint, constraint);
        }
    }

    pub(super) fn constraint(&mut self, guard: &Guard) -> NodeId {
        let (connective, parts) = match guard {
            Guard::Is(literal) => return self.literal(literal),
            Guard::Any(options) if let Some(tests) = choices(options) => {
                return self.test(&tests, Operator::IsAnyOf);
            }
            Guard::Any(options) => (Term::Or, options),
            Guard::All(parts) => (Term::And, parts),
        };
        let operands = parts.iter().map(|part| self.constraint(part)).collect();
        self.logical(connective, operands)
    }

    fn logical(&mut self, connective: Term, operands: Vec<NodeId>) -> NodeId {
        let node = self.graph.blank(Span::NONE);
        self.graph.add(node, connective, Value::list(operands.into_iter().map(Value::Blank)));
        node
    }

    fn literal(&mut self, literal: &Literal) -> NodeId {
        match (&literal.atom, literal.positive) {
            (Atom::Before(until), true) => self.time(Operator::Lteq, *until - self.licence.clock.tick()),
            (Atom::Before(from), false) => self.time(Operator::Gteq, *from),
            (Atom::During(periodic), inside) => self.window(periodic, inside),
            (Atom::Context(test), positive) if let Some(operator) = operator(test, positive) => {
                self.test(&[test], operator)
            }
            // What is not expressible was taken out. Were any left, this would be read as not understood.
            _ => self.graph.blank(Span::NONE),
        }
    }

    pub(super) fn comparison(&mut self, left: Iri, operator: Operator, right: Value) -> NodeId {
        let node = self.graph.blank(Span::NONE);
        self.compare(node, left, operator, right);
        node
    }

    fn compare(&mut self, node: NodeId, left: Iri, operator: Operator, right: Value) {
        self.graph.add(node, Term::LeftOperand, left);
        self.graph.add(node, Term::Operator, Iri::odrl(operator.into()));
        self.graph.add(node, Term::RightOperand, right);
    }

    pub(super) fn time(&mut self, operator: Operator, instant: Instant) -> NodeId {
        let instant = self.instant(instant);
        self.comparison(Iri::odrl(LeftOperand::DateTime.name()), operator, instant)
    }

    fn instant(&mut self, instant: Instant) -> Value {
        self.clock = self.clock.max(Clock::of([instant.0]));
        typed(instant, "dateTime")
    }

    pub(super) fn duration(&mut self, duration: Duration) -> Value {
        self.clock = self.clock.max(Clock::of([duration.nanos]));
        typed(duration, "duration")
    }

    /// Tests of one attribute, as one constraint.
    fn test(&mut self, tests: &[&Test], operator: Operator) -> NodeId {
        let node = self.graph.blank(Span::NONE);
        let Some((first, left)) =
            tests.first().and_then(|first| Some((first, left_operand(&first.attribute)?)))
        else {
            return node;
        };
        let right = self.constant(&first.attribute, &first.constant);
        self.compare(node, left, operator, right);
        for test in &tests[1..] {
            let right = self.constant(&test.attribute, &test.constant);
            self.graph.add(node, Term::RightOperand, right);
        }
        if let (Constant::Number(_, Some(unit)), None) = (&first.constant, first.constant.datatype()) {
            self.graph.add(node, Term::Unit, iri_for(unit));
        }
        node
    }

    pub(super) fn constant(&mut self, attribute: &str, constant: &Constant) -> Value {
        match constant {
            Constant::Text(text) if name::is_iri(text) => iri_for(text).into(),
            Constant::Text(text) if is_read_as_text(attribute, text) && !may_be_several(text) => {
                Value::plain(text.clone())
            }
            Constant::Number(..) if let Some(datatype) = constant.datatype() => typed(constant, datatype),
            Constant::Text(text) => Iri::Other(name::escape(text)).into(),
            Constant::Number(number, _) => {
                typed(number, if number.is_whole() { "integer" } else { "decimal" })
            }
            Constant::Time(instant) => self.instant(*instant),
            Constant::Length(length) => self.duration(Duration::fixed(*length)),
        }
    }

    /// Makes `node` the constraint for a limit.
    pub(super) fn limit(&mut self, node: NodeId, limit: Limit) {
        let left = match limit {
            Limit::Count(_) => Iri::odrl(LeftOperand::Count.name()),
            Limit::TimedCount { .. } => self.extension(profile::TIMED_COUNT),
            Limit::Span(_) => Iri::odrl(LeftOperand::ElapsedTime.name()),
            Limit::Budget { .. } => Iri::odrl(LeftOperand::MeteredTime.name()),
        };
        let (operator, right) = match limit {
            Limit::Count(count) | Limit::TimedCount { count, .. } => {
                (Operator::Lteq, typed(count, "integer"))
            }
            Limit::Span(time) | Limit::Budget { time, .. } => {
                let (operator, time) = bound(time, self.licence.clock);
                (operator, self.duration(time))
            }
        };
        self.compare(node, left, operator, right);
        match limit {
            Limit::TimedCount { timer, .. } => self.parameter(node, profile::TIMER, Duration::fixed(timer)),
            Limit::Budget { quantum: quantum @ 1.., .. } => {
                self.parameter(node, profile::QUANTUM, Duration::fixed(quantum))
            }
            _ => {}
        }
    }

    fn parameter(&mut self, node: NodeId, key: &str, duration: Duration) {
        let (key, duration) = (self.extension(key), self.duration(duration));
        self.graph.add(node, key, duration);
    }

    fn window(&mut self, periodic: &Periodic, inside: bool) -> NodeId {
        let (left, start) = (self.extension(profile::WINDOW), self.instant(periodic.start));
        let node = self.comparison(left, if inside { Operator::Eq } else { Operator::Neq }, start);
        self.parameter(node, profile::PERIOD, periodic.period);
        if periodic.phase != Duration::default() {
            self.parameter(node, profile::PHASE, periodic.phase);
        }
        self.parameter(node, profile::LENGTH, periodic.length);
        if let Some(count) = periodic.count {
            let key = self.extension(profile::PERIODS);
            self.graph.add(node, key, typed(count, "integer"));
        }
        node
    }

    /// A policy reads time exactly only if it states a fraction of a second. Where the licence's own were in
    /// rules that grant nothing, this adds one in a constraint that always holds.
    pub(super) fn state_a_fraction(&mut self, rule: NodeId) {
        let either = [Operator::Lt, Operator::Gteq].map(|operator| self.time(operator, Instant(SECOND / 2)));
        let always = self.logical(Term::Or, either.into());
        self.graph.link(rule, Term::Constraint, always);
    }
}
