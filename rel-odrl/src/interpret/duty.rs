//! Duties in their four parts: preconditions, obligations, remedies and consequences.

use std::sync::Arc;

use rel_core::time::Instant;
use rel_core::usage::{self, Obligation};
use rel_core::{Diagnostic, Name, Span, conventions};

use super::demand::{Part, is_about_payment};
use super::faults::Result;
use super::ledger::Role;
use super::policy::Shared;
use super::reader::{Place, Reader};
use super::remark::Code;
use super::timing::{Timing, conjuncts, due, last_instant, timed_parts};
use super::values::Terms;
use crate::graph::{Term, Value};
use crate::model::{Condition, Constraint, Duties, Duty, Rule};
use crate::vocabulary::Operator;

const LENIENT: &str = "only a duty that is violated denies the use";
const AFTER_USE: &str = "a duty that falls due after the use denies it only once it is violated";
const WAIVED: &str = "a duty whose constraint is false at a use is waived";

impl<'a> Reader<'a> {
    /// Adds a permission's duty, once for each of its actions, and what in it is not understood.
    pub(super) fn add_duty(
        &mut self,
        stated: (&Value, Span),
        duties: &mut Vec<Duty>,
        strays: &mut Vec<Constraint>,
    ) -> Result<()> {
        // Of one duty's actions, some may fall due after the use and others before it.
        let mut read: [Option<(Vec<Constraint>, Terms)>; 2] = [None, None];
        for mut demand in self.demands(stated, Part::Precondition, &Shared::default(), strays)? {
            let is_after_use = demand.is_after_use();
            let (constraints, terms) = match &mut read[usize::from(is_after_use)] {
                Some(known) => known,
                unread => unread.insert(self.binding_conditions(stated.0, is_after_use)?),
            };
            self.spend(constraints.len() + terms.len(), stated.1)?;
            demand.terms.extend(terms.iter().cloned());
            duties.push(Duty { demand: Arc::new(demand), constraints: constraints.clone(), span: stated.1 });
        }
        Ok(())
    }

    /// The constraints that say which uses a duty binds, and the terms that its deadlines become.
    fn binding_conditions(&mut self, duty: &Value, is_after_use: bool) -> Result<(Vec<Constraint>, Terms)> {
        let (mut constraints, mut terms) = (Vec::new(), Terms::new());
        for stated in self.described(duty, Role::Duty).into_iter().flat_map(|it| it.values(Term::Constraint))
        {
            self.add_binding(stated, is_after_use, &mut constraints)?;
        }
        self.take_deadlines(&mut constraints, &mut terms)?;
        self.notes.assumptions.extend((!constraints.is_empty()).then_some(WAIVED));
        self.notes.assume(match self.settings.duties {
            _ if is_after_use => AFTER_USE,
            Duties::Strict => conventions::DUTY,
            Duties::Lenient => LENIENT,
        });
        Ok((constraints, terms))
    }

    /// Adds a constraint of a duty, without those of its conjuncts that are among the duty's terms.
    fn add_binding(
        &mut self,
        (value, span): (&Value, Span),
        is_after_use: bool,
        all: &mut Vec<Constraint>,
    ) -> Result<()> {
        let binds = |part: &Constraint| {
            !is_about_payment(part) && Timing::of(part).is_none_or(|it| !is_after_use && it != Timing::Before)
        };
        let parts = timed_parts(&self.constraint(value, span, Place::Term, 0)?);
        self.spend(parts.len(), span)?;
        if parts.iter().all(binds) {
            all.extend(conjuncts(&self.constraint(value, span, Place::Stateless, 0)?));
        } else if let Some(visit) = self.described(value, Role::Term).filter(|_| parts.iter().any(binds)) {
            for operand in visit.values(Term::And).chain(visit.values(Term::AndSequence)) {
                self.add_binding(operand, is_after_use, all)?;
            }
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
        let mut earliest: Option<Instant> = None;
        let is_end = |constraint: &mut Constraint| compares_time(constraint, &[Operator::Lt, Operator::Lteq]);
        for end in constraints.extract_if(.., is_end).collect::<Vec<_>>() {
            let message = "a duty with an end and no start is due by then, and is not waived afterwards";
            let help =
                "other evaluators may waive it; as a `refinement` of its action, it is a deadline to all";
            self.remark(Code::DutyDeadline, Diagnostic::new(message, end.span).with_help(help));
            match last_instant(&end, &[Operator::Lt, Operator::Lteq]) {
                Some(last) => earliest = Some(earliest.map_or(last, |earliest| earliest.min(last))),
                None => self.add_term("when", &end, terms)?,
            }
        }
        terms.extend(earliest.map(due));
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
        remedied: &mut Vec<(Name, usage::Duty)>,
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
                remedied.push((rule.label.clone(), duty.clone()));
                obligations.push(Obligation { duty, span });
            }
        }
        Ok(())
    }
}
