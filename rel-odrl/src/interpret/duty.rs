//! Duties in their four parts: preconditions, obligations, remedies and consequences.
//!
//! What a duty demands is never evaluated. It is kept as terms, by which duties are compared and named.

use std::collections::BTreeSet;
use std::sync::Arc;

use rel_core::usage::{self, Obligation};
use rel_core::{Constant, Name, Span, conventions};

use super::constraint::Place;
use super::policy::Shared;
use super::{Reader, Result, text_of, values};
use crate::graph::{Iri, Node, Term, Value};
use crate::model::{Condition, Constraint, Duties, Duty, Rule};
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
    /// Adds a permission's duty, once for each of its actions.
    pub(super) fn add_duty(&mut self, stated: (&Value, Span), duties: &mut Vec<Duty>) -> Result<()> {
        let mut constraints = Vec::new();
        for (value, span) in
            self.described(stated.0).into_iter().flat_map(|(_, node)| values(node, Term::Constraint))
        {
            let as_term = self.constraint(value, span, Place::Term, 0)?;
            if !is_before_use(&as_term) && !is_about_payment(&as_term) {
                constraints.push(self.constraint(value, span, Place::Stateless, 0)?);
                self.notes.assume(WAIVED);
            }
        }
        self.notes.assume(if self.settings.duties == Duties::Strict { conventions::DUTY } else { LENIENT });
        for demand in self.demands(stated, Part::Precondition, &Shared::default())? {
            self.spend(constraints.len(), stated.1)?;
            duties.push(Duty { demand: Arc::new(demand), constraints: constraints.clone(), span: stated.1 });
        }
        Ok(())
    }

    pub(super) fn add_obligation(
        &mut self,
        stated: (&Value, Span),
        shared: &Shared<'a>,
        obligations: &mut Vec<Obligation>,
    ) -> Result<()> {
        let demands = self.demands(stated, Part::Obligation, shared)?;
        obligations.extend(demands.into_iter().map(|duty| Obligation { duty, span: stated.1 }));
        Ok(())
    }

    /// A remedy is an obligation that falls due on a breach, so it names what is prohibited.
    pub(super) fn add_remedies(
        &mut self,
        node: &Node,
        rule: &Rule,
        obligations: &mut Vec<Obligation>,
    ) -> Result<()> {
        for (value, span) in values(node, Term::Remedy) {
            for mut duty in self.demands((value, span), Part::Penalty, &Shared::default())? {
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

    /// What a duty demands, once for each of its actions.
    fn demands(
        &mut self,
        (value, span): (&Value, Span),
        part: Part,
        shared: &Shared<'a>,
    ) -> Result<Vec<usage::Duty>> {
        let iri = value.iri().map(Iri::name);
        let nameless = || text_of(value).unwrap_or(Term::Duty.local().into());
        let Some(node) = self.graph.resolve(value).map(|id| &self.graph[id]) else {
            return Ok(vec![usage::Duty { iri, ..usage::Duty::to(nameless()) }]);
        };
        let terms = self.terms(node, part, shared)?;
        let mut demands = Vec::new();
        for (action, span) in shared.values(node, Term::Action) {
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
    fn terms(&mut self, node: &'a Node, part: Part, shared: &Shared<'a>) -> Result<Terms> {
        let mut terms = Terms::new();
        for (term, value) in shared.entities(node) {
            let term = match term {
                Term::CompensatedParty | Term::PayeeParty => usage::Duty::PAYEE,
                other => other.local(),
            };
            terms.insert((term.into(), self.entity_term(value)));
        }
        for (value, span) in values(node, Term::Constraint) {
            match self.constraint(value, span, Place::Term, 0)? {
                constraint if is_about_payment(&constraint) => {
                    self.add_refinement(&constraint, &mut terms)?
                }
                _ if part == Part::Precondition => {}
                constraint => self.add_term("when", &constraint, &mut terms)?,
            }
        }
        for (value, span) in values(node, Term::Refinement) {
            let refinement = self.constraint(value, span, Place::Term, 0)?;
            self.add_refinement(&refinement, &mut terms)?;
        }
        for consequence in values(node, Term::Consequence).filter(|_| part != Part::Penalty) {
            let demands = self.demands(consequence, Part::Penalty, &Shared::default())?;
            terms.extend(demands.iter().map(|demand| (Term::Consequence.local().into(), demand.key())));
        }
        let is_known = |term: Term| {
            matches!(term, Term::Action | Term::Target | Term::Output | Term::Constraint | Term::Refinement)
                || term.is_role()
                || term == Term::Consequence && part != Part::Penalty
        };
        for unknown in self.unknown_keys(node, "this duty", |key| key.term().is_some_and(is_known)) {
            self.add_term("with", &unknown, &mut terms)?;
        }
        self.spend(node.statements.len(), node.span)?;
        Ok(terms)
    }

    /// An asset or party by its name and, if that does not say all, by its content.
    fn entity_term(&self, value: &Value) -> Name {
        let name = text_of(value);
        match self.described(value) {
            Some((id, node)) if name.is_none() || node.has(Term::Refinement) => {
                smol_str::format_smolstr!("{}({})", name.unwrap_or_default(), self.contents().of_node(id))
            }
            _ => name.unwrap_or_default(),
        }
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
