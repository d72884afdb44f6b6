//! Duties in their four parts: preconditions, obligations, remedies and consequences.

use std::sync::Arc;

use rel_core::time::{Clock, Instant};
use rel_core::usage::{self, Obligation};
use rel_core::{Constant, Diagnostic, Span, conventions};

use super::demand::{Part, Terms, is_about_payment};
use super::faults::Result;
use super::ledger::Role;
use super::policy::Shared;
use super::reader::{Place, Reader};
use super::remark::Code;
use crate::graph::{Term, Value};
use crate::model::{Condition, Connective, Constraint, Duties, Duty, Rule};
use crate::vocabulary::{LeftOperand, Operator, last_segment};

const LENIENT: &str = "only a duty that is violated denies the use";
const WAIVED: &str = "a duty whose constraint is false at a use is waived";

impl<'a> Reader<'a> {
    /// Adds a permission's duty, once for each of its actions, and what in it is not understood.
    pub(super) fn add_duty(
        &mut self,
        stated: (&Value, Span),
        duties: &mut Vec<Duty>,
        strays: &mut Vec<Constraint>,
    ) -> Result<()> {
        let (mut constraints, mut terms) = (Vec::new(), Terms::new());
        let own = self.described(stated.0, Role::Duty).into_iter().flat_map(|it| it.values(Term::Constraint));
        for (value, span) in own {
            let as_term = self.constraint(value, span, Place::Term, 0)?;
            if !is_before_use(&as_term) && !is_about_payment(&as_term) {
                add_conjuncts(self.constraint(value, span, Place::Stateless, 0)?, &mut constraints);
            }
        }
        self.take_deadlines(&mut constraints, &mut terms)?;
        self.notes.assumptions.extend((!constraints.is_empty()).then_some(WAIVED));
        self.notes.assume(if self.settings.duties == Duties::Strict { conventions::DUTY } else { LENIENT });
        for mut demand in self.demands(stated, Part::Precondition, &Shared::default(), strays)? {
            self.spend(constraints.len() + terms.len(), stated.1)?;
            demand.terms.extend(terms.iter().cloned());
            duties.push(Duty { demand: Arc::new(demand), constraints: constraints.clone(), span: stated.1 });
        }
        Ok(())
    }

    /// An end with no start says by when a duty is due, and not that it lapses. So it becomes one of its terms.
    fn take_deadlines(&mut self, constraints: &mut Vec<Constraint>, terms: &mut Terms) -> Result<()> {
        let compares_time = |constraint: &Constraint, operators: &[Operator]| {
            let mut found = false;
            constraint.each_leaf(&mut |leaf| {
                found |= matches!(leaf, Condition::Time { operator, .. } if operators.contains(operator));
            });
            found
        };
        let has_start = constraints.iter().any(|it| compares_time(it, &[Operator::Gt, Operator::Gteq]));
        let ends: &[_] =
            if has_start { &[Operator::Eq, Operator::Lt, Operator::Lteq] } else { &[Operator::Eq] };
        if let Some(end) = constraints.iter().find(|it| compares_time(it, ends)) {
            let message = "this duty binds only the uses within its time, and a later use is free of it";
            let help =
                "for a deadline, give an end and no start, or make it a `refinement` of the duty's action";
            self.remark(Code::DutyDeadline, Diagnostic::new(message, end.span).with_help(help));
        }
        if has_start {
            return Ok(());
        }
        let mut due: Option<Instant> = None;
        let is_end = |constraint: &mut Constraint| compares_time(constraint, &[Operator::Lt, Operator::Lteq]);
        for end in constraints.extract_if(.., is_end).collect::<Vec<_>>() {
            let message = "a duty with an end and no start is due by then, and is not waived afterwards";
            let help =
                "other evaluators may waive it; as a `refinement` of its action, it is a deadline to all";
            self.remark(Code::DutyDeadline, Diagnostic::new(message, end.span).with_help(help));
            match &*end.condition {
                Condition::Time { operator, stamps } if let [stamp] = stamps[..] => {
                    let clock = Clock::of([stamp.start.0]);
                    let last = if *operator == Operator::Lt { stamp.start } else { stamp.until(clock) }
                        - clock.tick();
                    due = Some(due.map_or(last, |due| due.min(last)));
                }
                _ => self.add_term("when", &end, terms)?,
            }
        }
        terms.extend(due.map(|due| (usage::Duty::DUE.into(), due.to_string().into())));
        Ok(())
    }

    pub(super) fn add_obligation(
        &mut self,
        stated: (&Value, Span),
        shared: &Shared<'a>,
        obligations: &mut Vec<Obligation>,
    ) -> Result<()> {
        let demands = self.demands(stated, Part::Obligation, shared, &mut Vec::new())?;
        obligations.extend(demands.into_iter().map(|duty| Obligation { duty, span: stated.1 }));
        Ok(())
    }

    /// A remedy is an obligation that falls due on a breach, so it names what is prohibited.
    pub(super) fn add_remedies(
        &mut self,
        remedies: &[(&Value, Span)],
        rule: &Rule,
        obligations: &mut Vec<Obligation>,
    ) -> Result<()> {
        for &(value, span) in remedies {
            for mut duty in self.demands((value, span), Part::Penalty, &Shared::default(), &mut Vec::new())? {
                let actions = rule.actions.iter().map(|action| ("after", action.reach.name()));
                let targets = rule.targets.iter().map(|target| ("of", target.extent.name()));
                let parties = rule.assignees.iter().map(|party| ("by", party.extent.name()));
                let scope = actions.chain(targets).chain(parties);
                duty.terms.extend(scope.filter_map(|(term, name)| Some((term.into(), name?.clone()))));
                duty.terms.insert(("part".into(), Term::Remedy.local().into()));
                for constraint in rule.conditions() {
                    self.add_term("when", constraint, &mut duty.terms)?;
                }
                self.spend(duty.terms.len(), span)?;
                obligations.push(Obligation { duty, span });
            }
        }
        Ok(())
    }
}

/// Adds the constraint or, if it is an `and`, its operands.
fn add_conjuncts(constraint: Constraint, all: &mut Vec<Constraint>) {
    match &*constraint.condition {
        Condition::Logical { connective: Connective::And, operands } => {
            operands.iter().for_each(|operand| add_conjuncts(operand.clone(), all));
        }
        _ => all.push(constraint),
    }
}

/// `event lt policyUsage` says of a duty what is true of every precondition.
fn is_before_use(constraint: &Constraint) -> bool {
    let event = constraint.compares(LeftOperand::Event.name(), Operator::Lt);
    matches!(event, Some(Constant::Text(event)) if last_segment(event) == "policyUsage")
}
