//! Duties and obligations.

use rel_core::time::Duration;
use rel_core::usage::{Duty, Guard};
use rel_core::{Constant, Span};

use super::Builder;
use crate::from_usage::expressible::{deadline, relation, term};
use crate::from_usage::plan::Spelling;
use crate::graph::{Iri, NodeId, Term, Value};
use crate::vocabulary::{LeftOperand, Operator, currency_iri, iri_for};

impl Builder<'_> {
    /// The node of a duty. Duties with one IRI are the actions of one node.
    pub(super) fn duty(&mut self, duty: &Duty, due: &Guard) -> NodeId {
        let node = match &duty.iri {
            Some(iri) => self.graph.named(iri_for(iri), Span::NONE),
            None => self.graph.blank(Span::NONE),
        };
        if !self.duties.insert((node, duty.key())) {
            return node;
        }
        let is_new = !self.graph[node].has(Term::Action);
        let action = self.action(&Spelling::Plain(duty.action.clone()));
        let refinements = [self.amount(duty), self.unit_of_count(duty)];
        let action = self.refined(action, refinements.into_iter().flatten().collect());
        self.graph.add(node, Term::Action, action);
        if is_new {
            for (property, name) in duty.terms.iter().filter_map(|(term, name)| Some((relation(term)?, name)))
            {
                self.graph.add(node, property, iri_for(name));
            }
            self.constrain(node, due);
            self.timing(node, duty);
            for consequence in duty.consequences() {
                let next = self.duty(&consequence, &Guard::TRUE);
                self.graph.link(node, Term::Consequence, next);
            }
            if let Some(last) = deadline(duty) {
                let constraint = self.time(Operator::Lteq, last);
                self.graph.link(node, Term::Constraint, constraint);
            }
        }
        node
    }

    fn timing(&mut self, node: NodeId, duty: &Duty) {
        let mut stated = Vec::new();
        if duty.is_after_use() {
            stated.push((LeftOperand::Event, Operator::Gt, Iri::odrl("policyUsage").into()));
        }
        for (term, left, operator) in [
            (Duty::DELAY, LeftOperand::DelayPeriod, Operator::Gteq),
            (Duty::WITHIN, LeftOperand::ElapsedTime, Operator::Lteq),
        ] {
            for length in duty.values(term).filter_map(|length| length.parse().ok()) {
                stated.push((left, operator, self.duration(length)));
            }
        }
        for (left, operator, right) in stated {
            let constraint = self.comparison(Iri::odrl(left.name()), operator, right);
            self.graph.link(node, Term::Constraint, constraint);
        }
    }

    fn amount(&mut self, duty: &Duty) -> Option<NodeId> {
        let amount = Value::typed(term(duty, Duty::AMOUNT)?.clone(), Iri::xsd("decimal"));
        let node = self.comparison(Iri::odrl(LeftOperand::PayAmount.name()), Operator::Eq, amount);
        if let Some(currency) = term(duty, Duty::CURRENCY) {
            self.graph.add(node, Term::Unit, iri_for(&currency_iri(currency)));
        }
        Some(node)
    }

    fn unit_of_count(&mut self, duty: &Duty) -> Option<NodeId> {
        let (attribute, per) = (LeftOperand::UnitOfCount.name(), term(duty, Duty::PER)?);
        let unit = match per.parse::<Duration>() {
            Ok(length) if length.to_string() == *per => self.duration(length),
            _ => self.constant(attribute, &Constant::Text(per.clone())),
        };
        Some(self.comparison(Iri::odrl(attribute), Operator::Eq, unit))
    }
}
