//! Duties in their four parts: preconditions, obligations, remedies and consequences.
//!
//! What a duty demands is never evaluated. It is kept as terms, by which duties are compared and named.

use std::collections::BTreeSet;
use std::sync::Arc;

use rel_core::name::Fingerprint;
use rel_core::time::{Clock, Instant};
use rel_core::usage::{self, Obligation};
use rel_core::{Constant, Diagnostic, Name, Span, Subject, accounting, conventions, limits};

use super::faults::Result;
use super::ledger::{Role, Visit};
use super::policy::Shared;
use super::reader::{Place, Reader};
use super::remark::Code;
use super::scope::is_collection;
use super::values::text_of;
use crate::graph::{Iri, NodeId, Term, Value};
use crate::model::{Condition, Connective, Constraint, Duties, Duty, Entity, Rule};
use crate::vocabulary::{LeftOperand, Operator, currency_code, last_segment};

const LENIENT: &str = "only a duty that is violated denies the use";
const WAIVED: &str = "a duty whose constraint is false at a use is waived";

type Terms = BTreeSet<(Name, Name)>;

/// The part that a duty plays.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Part {
    /// Of a permission. Its constraints say when it is due.
    Precondition,
    Obligation,
    /// A remedy or a consequence, which has no consequence of its own.
    Penalty,
}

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

    /// What a duty demands, once for each of its actions. What is not understood in it also goes to `strays`.
    fn demands(
        &mut self,
        (value, span): (&Value, Span),
        part: Part,
        shared: &Shared<'a>,
        strays: &mut Vec<Constraint>,
    ) -> Result<Vec<usage::Duty>> {
        let iri = value.iri().map(Iri::name);
        let nameless = || text_of(value).unwrap_or(Term::Duty.local().into());
        let role = if part == Part::Penalty { Role::Penalty } else { Role::Duty };
        let Some(visit) = self.graph.resolve(value).map(|id| self.ledger.visit(id, role)) else {
            return Ok(vec![usage::Duty { iri, ..usage::Duty::to(nameless()) }]);
        };
        let actions: Vec<_> = shared.values(visit, Term::Action).collect();
        let terms = self.terms(visit, part, shared, strays)?;
        let mut demands = Vec::new();
        for (action, span) in actions {
            let action = self.action(action, span, Place::Term)?;
            self.misspelt(&action, span);
            let mut terms = terms.clone();
            for refinement in &action.refinements {
                self.add_refinement(refinement, &mut terms)?;
            }
            self.spend(terms.len() + 1, span)?;
            let action = action.reach.name().cloned().unwrap_or_else(nameless);
            demands.push(usage::Duty { action, iri: iri.clone(), terms });
        }
        if demands.is_empty() {
            self.spend(terms.len() + 1, span)?;
            demands.push(usage::Duty { action: nameless(), iri, terms });
        }
        Ok(demands)
    }

    /// The terms that all actions of a duty share.
    fn terms(
        &mut self,
        visit: Visit<'a>,
        part: Part,
        shared: &Shared<'a>,
        strays: &mut Vec<Constraint>,
    ) -> Result<Terms> {
        let (mut terms, mut unknown) = (Terms::new(), Vec::new());
        for (term, value) in shared.entities(visit) {
            let subject = if term.is_role() { Subject::Assignee } else { Subject::Target };
            let term = match term {
                Term::CompensatedParty | Term::PayeeParty => usage::Duty::PAYEE,
                other => other.local(),
            };
            let names = self.entity_terms((value, visit.node.span), subject, &mut unknown)?;
            terms.extend(names.into_iter().map(|name| (term.into(), name)));
        }
        for (value, span) in self.distinct(visit.values(Term::Constraint)) {
            match self.constraint(value, span, Place::Term, 0)? {
                constraint if is_about_payment(&constraint) => {
                    self.add_refinement(&constraint, &mut terms)?
                }
                _ if part == Part::Precondition => {}
                constraint => self.add_term("when", &constraint, &mut terms)?,
            }
        }
        for (value, span) in self.distinct(visit.values(Term::Refinement)) {
            let refinement = self.constraint(value, span, Place::Term, 0)?;
            self.add_refinement(&refinement, &mut terms)?;
        }
        if part != Part::Penalty {
            for consequence in visit.values(Term::Consequence) {
                let demands = self.demands(consequence, Part::Penalty, &Shared::default(), strays)?;
                terms.extend(demands.iter().map(|demand| (usage::Duty::CONSEQUENCE.into(), demand.key())));
            }
        }
        unknown.extend(self.sweep(visit, accounting::Place::OnTheWay));
        unknown.iter().try_for_each(|unknown| self.add_term("with", unknown, &mut terms))?;
        strays.append(&mut unknown);
        self.spend(visit.node.statements.len(), visit.node.span)?;
        Ok(terms)
    }

    /// An asset or party by its name and, if that does not say all, by its content. A closed collection is its
    /// members.
    fn entity_terms(
        &mut self,
        (value, span): (&'a Value, Span),
        subject: Subject,
        strays: &mut Vec<Constraint>,
    ) -> Result<Vec<Name>> {
        let name = text_of(value).unwrap_or_default();
        let with =
            |name: &str, content: &dyn std::fmt::Display| smol_str::format_smolstr!("{name}({content})");
        match self.described(value, Role::Bystander) {
            Some(Visit { id, node, .. }) if node.is_policy() => {
                return Ok(vec![
                    self.next_policy(id, span)?.map_or(name.clone(), |digest| with(&name, &digest)),
                ]);
            }
            Some(Visit { id, node, .. }) if name.is_empty() && !is_collection(node) => {
                strays.extend(self.bystander(value));
                return Ok(vec![with("", &self.contents().of_node(id))]);
            }
            _ => {}
        }
        // What a duty is about has no bearing on which assets can be played.
        let media = std::mem::take(&mut self.media);
        let scope = self.scope([(value, span)].into_iter(), subject)?;
        self.media = media;
        let term = |entity: &Entity| {
            let name = entity.extent.name().cloned().unwrap_or_default();
            let all =
                Condition::Logical { connective: Connective::And, operands: entity.refinements.clone() };
            if entity.refinements.is_empty() { name } else { with(&name, &Constraint::new(all, span)) }
        };
        self.spend(
            Constraint::total_size(scope.entities.iter().flat_map(|entity| &entity.refinements)),
            span,
        )?;
        Ok(scope.entities.iter().map(term).collect())
    }

    /// A digest of what a policy that is handed on means, unless it says nothing or is being read already.
    fn next_policy(&mut self, id: NodeId, span: Span) -> Result<Option<Fingerprint>> {
        let is_mention = self.graph[id]
            .statements
            .iter()
            .all(|said| matches!(said.property.term(), Some(Term::Type | Term::Uid)));
        let known = self.whole.next_policies.borrow().get(&id).copied();
        if let Some(digest) = known.or(is_mention.then_some(None)) {
            return Ok(digest);
        } else if self.depth >= limits::NEXT_POLICIES {
            return Err(Diagnostic::past_limit(
                limits::NEXT_POLICIES,
                "policies that each hand on the next",
                span,
            ));
        }
        self.whole.next_policies.borrow_mut().insert(id, None);
        let mut reader =
            Reader { expansion: self.expansion, ways: self.ways, ..Reader::of(self.whole, self.depth + 1) };
        let digest = reader.policy(id)?.essence();
        self.whole.next_policies.borrow_mut().insert(id, Some(digest));
        (self.expansion, self.ways) = (reader.expansion, reader.ways);
        self.remarks.append(&mut reader.remarks);
        self.notes.unread.append(&mut reader.notes.unread);
        let name = self.graph[id].name().map(|name| format!(" `{}`", name.name())).unwrap_or_default();
        self.notes.leave(format!("the rules of the next policy{name}, of which the duty keeps a digest"));
        Ok(Some(digest))
    }

    /// Adds a refinement, in the terms that languages share if it is about a payment.
    fn add_refinement(&mut self, refinement: &Constraint, terms: &mut Terms) -> Result<()> {
        let equals = |operand: LeftOperand| refinement.compares(operand.name(), Operator::Eq);
        if let Some(Constant::Number(amount, unit)) = equals(LeftOperand::PayAmount)
            && !terms.iter().any(|(term, _)| term == usage::Duty::AMOUNT)
        {
            terms.insert((usage::Duty::AMOUNT.into(), amount.to_string().into()));
            terms.extend(unit.iter().map(|unit| (usage::Duty::CURRENCY.into(), currency_code(unit))));
        } else if let Some(per) = equals(LeftOperand::UnitOfCount) {
            terms.insert((usage::Duty::PER.into(), per.to_string().into()));
        } else {
            self.add_term("with", refinement, terms)?;
        }
        Ok(())
    }

    fn add_term(&mut self, term: &str, constraint: &Constraint, terms: &mut Terms) -> Result<()> {
        self.spend(constraint.size, constraint.span)?;
        terms.insert((term.into(), constraint.to_string().into()));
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

/// ODRL 2.1 had no refinements, so it gave the sum to pay as a constraint.
fn is_about_payment(constraint: &Constraint) -> bool {
    let mut found = false;
    constraint.each_leaf(&mut |leaf| {
        found |= matches!(leaf, Condition::Context { attribute, .. }
            if attribute.parse().is_ok_and(LeftOperand::is_about_payment));
    });
    found
}
