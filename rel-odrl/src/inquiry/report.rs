//! The compliance report, in the vocabulary of the SolidLab test suite.

use rel_core::name::Fingerprint;
use rel_core::{Name, Notes, Span, Use};

use super::keys::Result;
use super::request::Request;
use crate::document::Document;
use crate::graph::{Graph, Iri, Namespace, NodeId, Term, Value};
use crate::model::{Condition, Constraint, Duty, Entity, Extent, Rule};
use crate::satisfaction::{Judge, Truth, all};
use crate::syntax;
use crate::vocabulary::{Reach, iri_for};

const REPORT: &str = "https://w3id.org/force/compliance-report#";

fn term(local: &str) -> Iri {
    Iri::Other(smol_str::format_smolstr!("{REPORT}{local}"))
}

fn time(instant: impl ToString) -> Value {
    Value::typed(instant.to_string(), Iri::xsd("dateTime"))
}

/// The report as Turtle.
pub(super) fn write(document: &Document, request: &Request) -> Result<Vec<u8>> {
    let (policy, used) = (document.policy(), &request.used);
    let mut report = Report { graph: Graph::default(), judge: Judge::new(policy, used), used };
    report.graph.prefixes.push(("report".into(), REPORT.into()));
    let uid = Fingerprint::of(|fields| {
        fields.add(policy.digest()).add(&used.action).add(&used.asset).add(used.at);
        fields.add(used.party.as_deref().unwrap_or_default());
    });
    let root = report.graph.named(Iri::new(&uid.to_string()), Span::NONE);
    report.graph.add(root, Term::Type, term("PolicyReport"));
    report.graph.add(root, Iri::within(Namespace::Dct, "created"), time(used.at));
    report.refer(root, "policy", document.uid().as_ref());
    report.refer(root, "policyRequest", request.uid.as_ref().map(Iri::name).as_ref());
    for (rules, prohibiting) in [(&policy.permissions, false), (&policy.prohibitions, true)] {
        for rule in rules {
            let node = report.child(
                root,
                "ruleReport",
                if prohibiting { "ProhibitionReport" } else { "PermissionReport" },
            );
            report.refer(node, "rule", rule.uid.as_ref());
            report.refer(node, "ruleRequest", request.rule.as_ref().map(Iri::name).as_ref());
            report.state(node, "attemptState", "Attempted");
            let applies = report.rule(node, rule, prohibiting);
            let is_active = if prohibiting { applies != Some(false) } else { applies == Some(true) };
            report.activation(node, is_active && policy.void.is_none());
        }
    }
    syntax::write(&report.graph, Some("turtle"), &mut Notes::default())
}

struct Report<'a> {
    graph: Graph,
    judge: Judge<'a>,
    used: &'a Use,
}

impl Report<'_> {
    fn child(&mut self, parent: NodeId, link: &str, class: &str) -> NodeId {
        let node = self.graph.blank(Span::NONE);
        self.graph.add(node, Term::Type, term(class));
        self.graph.link(parent, term(link), node);
        node
    }

    fn refer(&mut self, node: NodeId, key: &str, name: Option<&Name>) {
        name.into_iter().for_each(|name| self.graph.add(node, term(key), iri_for(name)));
    }

    fn state(&mut self, node: NodeId, key: &str, state: &str) {
        self.graph.add(node, term(key), term(state));
    }

    fn activation(&mut self, node: NodeId, is_active: bool) {
        self.state(node, "activationState", if is_active { "Active" } else { "Inactive" });
    }

    /// Adds the report of a premise. The vocabulary has no state for one that is unknown, so it gets none.
    fn premise(&mut self, parent: NodeId, class: &str, truth: Truth) -> NodeId {
        let node = self.child(parent, "premiseReport", class);
        if let Some(holds) = truth {
            self.state(node, "satisfactionState", if holds { "Satisfied" } else { "Unsatisfied" });
        }
        node
    }

    /// Reports on the parts of a rule, and says whether they all hold.
    fn rule(&mut self, node: NodeId, rule: &Rule, prohibiting: bool) -> Truth {
        let is_stated = |entities: &[Entity]| {
            entities.iter().any(|e| e.extent != Extent::Any || !e.refinements.is_empty())
        };
        let names_action =
            rule.actions.iter().any(|action| action.reach != Reach::Any || !action.refinements.is_empty());
        let premises = [
            ("TargetReport", is_stated(&rule.targets), self.judge.target(rule)),
            ("PartyReport", is_stated(&rule.assignees), self.judge.assignee(rule)),
            ("ActionReport", names_action, self.judge.action(rule, prohibiting)),
        ];
        for (class, _, truth) in premises.iter().filter(|(_, is_stated, _)| *is_stated) {
            self.premise(node, class, *truth);
        }
        rule.constraints.iter().for_each(|constraint| self.constraint(node, constraint));
        rule.duties.iter().for_each(|duty| self.duty(node, duty));
        let settled = Some(rule.duties.iter().all(|duty| self.judge.is_settled(duty)));
        all(premises.map(|(.., truth)| truth).into_iter().chain([self.judge.all(&rule.constraints), settled]))
    }

    fn constraint(&mut self, parent: NodeId, constraint: &Constraint) {
        let node = self.premise(parent, "ConstraintReport", self.judge.truth(constraint));
        self.refer(node, "constraint", constraint.uid.as_ref());
        let (left, operator, right): (Vec<_>, _, Vec<_>) = match &*constraint.condition {
            Condition::Logical { connective, operands } => {
                self.graph.add(node, term("constraintLogicalOperand"), Iri::odrl(&connective.to_string()));
                return operands.iter().for_each(|operand| self.constraint(node, operand));
            }
            Condition::Time { operator, stamps } => {
                (vec![time(self.used.at)], operator, stamps.iter().map(|stamp| time(stamp.start)).collect())
            }
            Condition::Context { attribute, operator, operands }
            | Condition::OneMatch { attribute, operator, operands } => {
                let given = self.used.context.get(attribute).into_iter().flatten().cloned().map(Value::plain);
                (
                    given.collect(),
                    operator,
                    operands.iter().map(|o| Value::plain(o.constant.to_string())).collect(),
                )
            }
            Condition::Meter { .. }
            | Condition::Window { .. }
            | Condition::Weekday(_)
            | Condition::Unknown(_) => return,
        };
        left.into_iter().for_each(|value| self.graph.add(node, term("constraintLeftOperand"), value));
        self.graph.add(node, term("constraintOperator"), Iri::odrl(operator.into()));
        right.into_iter().for_each(|value| self.graph.add(node, term("constraintRightOperand"), value));
    }

    fn duty(&mut self, parent: NodeId, duty: &Duty) {
        let node = self.child(parent, "conditionReport", "DutyReport");
        self.refer(node, "rule", duty.demand.iri.as_ref());
        let (performance, deontic) = match (self.judge.is_violated(duty), self.judge.is_fulfilled(duty)) {
            (true, _) => ("Unperformed", "Violated"),
            (_, true) => ("Performed", "Fulfilled"),
            _ => ("Unknown", "NonSet"),
        };
        self.state(node, "performanceState", performance);
        self.state(node, "deonticState", deontic);
        self.activation(node, self.judge.all(&duty.constraints) != Some(false));
    }
}
