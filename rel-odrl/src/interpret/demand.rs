//! What a duty demands. That is never evaluated: it is kept as terms, by which duties are compared and named.

use rel_core::name::Fingerprint;
use rel_core::{Constant, Diagnostic, Name, Span, Subject, accounting, limits, usage};

use super::faults::Result;
use super::ledger::{Role, Visit};
use super::policy::Shared;
use super::reader::{Place, Reader};
use super::scope::is_collection;
use super::timing::{Timing, due, last_instant, timed_parts};
use super::values::{Terms, text_of};
use crate::graph::{Iri, NodeId, Term, Value};
use crate::model::{Condition, Connective, Constraint, Entity};
use crate::vocabulary::{LeftOperand, Operator, currency_code};

/// Constraints and refinements, each with the property that holds it.
type Conditions = Vec<(Term, Constraint)>;

/// The part that a duty plays.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Part {
    /// Of a permission. Its constraints say when it is due.
    Precondition,
    Obligation,
    /// A remedy or a consequence, which has no consequence of its own.
    Penalty,
}

impl<'a> Reader<'a> {
    /// What a duty demands, once for each of its actions. What is not understood in it also goes to `strays`.
    pub(super) fn demands(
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
        let (terms, conditions) = self.terms(visit, part, shared, strays)?;
        let mut refined = Vec::new();
        for (action, span) in actions {
            let action = self.action(action, span, Place::Term)?;
            self.misspelt(&action, span);
            refined.push((action.reach.name().cloned(), action.refinements, span));
        }
        if refined.is_empty() {
            refined.push((None, Vec::new(), span));
        }
        let mut demands = Vec::new();
        for (action, refinements, span) in refined {
            let action = action.unwrap_or_else(nameless);
            let mut demand = usage::Duty { action, iri: iri.clone(), terms: terms.clone() };
            let refinements = refinements.iter().flat_map(timed_parts).map(|it| (Term::Refinement, it));
            self.add_conditions(&mut demand, part, conditions.iter().cloned().chain(refinements).collect())?;
            self.spend(demand.terms.len() + conditions.len() + 1, span)?;
            demands.push(demand);
        }
        Ok(demands)
    }

    /// Makes terms of the constraints and refinements of a duty, but for those that say when a precondition binds.
    fn add_conditions(&mut self, duty: &mut usage::Duty, part: Part, all: Conditions) -> Result<()> {
        let timings: Vec<_> = all.iter().filter_map(|(_, condition)| Timing::of(condition)).collect();
        let is_after_use = Timing::is_after_use(&timings, &duty.action);
        let terms = &mut duty.terms;
        terms.extend(is_after_use.then(|| (usage::Duty::TIMING.into(), usage::Duty::AFTER_USE.into())));
        for (property, condition) in &all {
            let refines = *property == Term::Refinement || is_about_payment(condition);
            if let Some(timing) = Timing::of(condition).filter(|_| is_after_use) {
                if !timing.add_to(terms) {
                    self.add_term("with", condition, terms)?;
                }
            } else if !refines && part == Part::Precondition {
                continue;
            } else if let Some(last) = last_instant(condition, &[Operator::Lt, Operator::Lteq]) {
                terms.insert(due(last));
            } else {
                terms.extend(last_instant(condition, &[Operator::Eq]).map(due));
                match refines {
                    true => self.add_refinement(condition, terms)?,
                    false => self.add_term("when", condition, terms)?,
                }
            }
        }
        Ok(())
    }

    /// The terms that all actions of a duty share, and its own constraints and refinements.
    pub(super) fn terms(
        &mut self,
        visit: Visit<'a>,
        part: Part,
        shared: &Shared<'a>,
        strays: &mut Vec<Constraint>,
    ) -> Result<(Terms, Conditions)> {
        let (mut terms, mut conditions, mut unknown) = (Terms::new(), Conditions::new(), Vec::new());
        for (term, value) in shared.entities(visit) {
            let subject = if term.is_role() { Subject::Assignee } else { Subject::Target };
            let term = match term {
                Term::CompensatedParty | Term::PayeeParty => usage::Duty::PAYEE,
                other => other.local(),
            };
            let names = self.entity_terms((value, visit.node.span), subject, &mut unknown)?;
            terms.extend(names.into_iter().map(|name| (term.into(), name)));
        }
        for property in [Term::Constraint, Term::Refinement] {
            for (value, span) in self.distinct(visit.values(property)) {
                let condition = self.constraint(value, span, Place::Term, 0)?;
                self.spend(condition.size, span)?;
                conditions.extend(timed_parts(&condition).into_iter().map(|it| (property, it)));
            }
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
        Ok((terms, conditions))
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

    pub(super) fn add_term(&mut self, term: &str, constraint: &Constraint, terms: &mut Terms) -> Result<()> {
        self.spend(constraint.size, constraint.span)?;
        terms.insert((term.into(), constraint.to_string().into()));
        Ok(())
    }
}

/// ODRL 2.1 had no refinements, so it gave the sum to pay as a constraint.
pub(super) fn is_about_payment(constraint: &Constraint) -> bool {
    let mut found = false;
    constraint.each_leaf(&mut |leaf| {
        found |= matches!(leaf, Condition::Context { attribute, .. }
            if attribute.parse().is_ok_and(LeftOperand::is_about_payment));
    });
    found
}
