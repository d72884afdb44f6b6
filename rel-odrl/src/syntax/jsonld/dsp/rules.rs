//! The policy, its rules and their constraints, under the keys that the protocol's schema knows.

use rel_core::{Diagnostic, Span};

use super::shape::Shape;
use super::shape::cannot_hold;
use super::writer::{Writer, Written};
use crate::graph::{Iri, Literal, Namespace, Node, NodeId, Statement, Term, Value};
use crate::interpret::{Outline, Stated, values};
use crate::syntax::words;
use crate::vocabulary::{LeftOperand, Operator};

/// An action by its name, and what refines it.
struct Action<'a> {
    name: &'a Iri,
    refinements: Vec<Stated<'a>>,
}

fn left_operand(constraint: &Node) -> Option<LeftOperand> {
    constraint.get(Term::LeftOperand)?.iri()?.local_in(Namespace::Odrl)?.parse().ok()
}

fn conditions(node: &Node) -> impl Iterator<Item = Stated<'_>> {
    values(node, Term::Constraint).chain(values(node, Term::Refinement))
}

impl<'a> Writer<'a> {
    /// Writes the members of the policy's object.
    pub(super) fn policy(&mut self, outline: &'a Outline, shape: &Shape<'a>) -> Written {
        let policy = outline.policy();
        self.json.key("@id");
        match policy.name() {
            Some(name) => self.name(name),
            None => {
                self.json.string(&self.graph.fingerprint().to_string());
                self.notes.warn("the protocol needs an `@id`, so the policy is given one", policy.span);
            }
        }
        self.json.key("@type");
        self.json.word(shape.class.local());
        let profiles: Vec<_> = values(policy, Term::Profile).collect();
        self.one_or_many("profile", &profiles, |writer, (profile, span)| {
            writer.reference(profile.iri().ok_or_else(|| cannot_hold("a `profile` that is no IRI", *span))?);
            Ok(())
        })?;
        for (role, name) in &shape.shared {
            self.json.key(role.local());
            self.reference(name);
        }
        let is_placed = |said: &Statement| match said.property.term() {
            Some(Term::Type) => said.value.term().is_some_and(Term::is_policy_class),
            Some(Term::Profile | Term::Assigner) => true,
            term => term.is_some_and(|term| term.is_scope() || term.is_rule_link()),
        };
        self.rest(policy, is_placed)?;
        for clauses in shape.clauses.chunk_by(|one, other| one.link == other.link) {
            self.json.key(clauses[0].link.local());
            self.json.open('[');
            for clause in clauses {
                let actions = outline.values(clause.node, Term::Action);
                // Only an obligation may have more than the policy gives it.
                let own = |role: Term| {
                    let all = outline.values(clause.node, role).filter(|_| clause.link == Term::Obligation);
                    all.filter(|(value, _)| value.iri().is_none_or(|it| Some(it) != shape.get(role)))
                        .collect()
                };
                self.rules((clause.node, clause.span), clause.link, actions.collect(), &own)?;
            }
            self.json.close(']');
        }
        Ok(())
    }

    /// Writes a rule once for each of its actions. `own` gives the targets and parties that stand in it.
    fn rules(
        &mut self,
        (node, span): (&'a Node, Span),
        link: Term,
        mut actions: Vec<Stated<'a>>,
        own: &dyn Fn(Term) -> Vec<Stated<'a>>,
    ) -> Written {
        let mut seen = rustc_hash::FxHashSet::default();
        actions.retain(|(action, _)| action.iri().is_none_or(|name| seen.insert(name)));
        let is_duty = !matches!(link, Term::Permission | Term::Prohibition);
        match (actions.as_slice(), node.name()) {
            ([], _) => return Err(cannot_hold("a rule with no `action`", span)),
            ([_, (_, second), ..], Some(_)) if is_duty => {
                return Err(cannot_hold("a second `action` in a duty that has a `uid`", *second));
            }
            ([_, _, ..], Some(name)) => {
                self.notes.leave(format!("the `uid` `{}` of a rule with several actions", name.name()))
            }
            _ => {}
        }
        self.visit(node);
        for &stated in &actions {
            let Action { name, refinements } = self.action(stated, is_duty)?;
            self.json.line();
            self.enter(span)?;
            if let Some(uid) = node.name().filter(|_| actions.len() == 1) {
                self.json.key("@id");
                self.name(uid);
            }
            self.json.key("action");
            self.term(name);
            for role in [Term::Target, Term::Assigner, Term::Assignee] {
                self.one_or_many(role.local(), &own(role), |writer, &(value, span)| match value {
                    Value::Iri(name) => {
                        writer.reference(name);
                        Ok(())
                    }
                    other => writer.value(other, span),
                })?;
            }
            self.constraints("constraint", refinements.into_iter().chain(conditions(node)).collect())?;
            for link in [Term::Duty, Term::Remedy, Term::Consequence] {
                self.duties(node, link)?;
            }
            self.rest(node, |said| {
                said.property.term().is_some_and(|key| {
                    key.is_scope()
                        || key.is_duty_link()
                        || matches!(key, Term::Assigner | Term::Constraint | Term::Refinement)
                })
            })?;
            self.leave();
        }
        Ok(())
    }

    fn duties(&mut self, rule: &'a Node, link: Term) -> Written {
        if values(rule, link).next().is_none() {
            return Ok(());
        }
        self.key(&link.into());
        self.json.open('[');
        for (value, span) in values(rule, link) {
            let id =
                self.graph.resolve(value).ok_or_else(|| cannot_hold("a duty that is not defined", span))?;
            let duty = &self.graph[id];
            // To describe a named duty again would give it each of its nameless parts twice.
            let has_parts =
                duty.statements.iter().any(|said| matches!(said.value, Value::Blank(_) | Value::List(_)));
            if duty.name().is_some() && has_parts && self.was_visited(duty) {
                self.json.line();
                self.value(value, span)?;
            } else {
                let own = |role| values(duty, role).collect();
                self.rules((duty, span), link, own(Term::Action), &own)?;
            }
        }
        self.json.close(']');
        Ok(())
    }

    /// The protocol's action is a name, so its refinements become constraints, where they mean the same as those.
    fn action(&mut self, (value, span): Stated<'a>, is_duty: bool) -> Result<Action<'a>, Diagnostic> {
        let graph = self.graph;
        let node = graph.resolve(value).map(|id| &graph[id]);
        let node = node.filter(|node| node.has(Term::Value) || conditions(node).next().is_some());
        let name = node.and_then(|node| node.get(Term::Value)).unwrap_or(value).iri();
        let name = name.ok_or_else(|| cannot_hold("an action that has no name", span))?;
        let refinements: Vec<_> = node.into_iter().flat_map(conditions).collect();
        for &(refinement, span) in &refinements {
            let operand = graph.resolve(refinement).and_then(|id| left_operand(&graph[id]));
            if is_duty && !operand.is_some_and(LeftOperand::is_about_payment) {
                return Err(cannot_hold(
                    "a refinement of a duty's action, other than what is to be paid",
                    span,
                ));
            } else if operand == Some(LeftOperand::Media) && *name == Iri::odrl("play") {
                return Err(cannot_hold("`play` refined by `media`", span)
                    .with_help("with `--media-type`, plain `play` is exact"));
            }
        }
        if let Some(node) = node {
            self.visit(node);
            let is_other = |said: &&Statement| {
                !matches!(said.property.term(), Some(Term::Value | Term::Refinement | Term::Constraint))
            };
            for said in node.informative().filter(is_other) {
                self.notes.leave(format!("the `{}` of an action", said.property.short()));
            }
        }
        Ok(Action { name, refinements })
    }

    fn constraints(&mut self, key: &str, mut stated: Vec<Stated<'a>>) -> Written {
        let mut seen = rustc_hash::FxHashSet::default();
        stated.retain(|(value, _)| self.graph.resolve(value).is_none_or(|id| seen.insert(id)));
        if stated.is_empty() && key == Term::Constraint.local() {
            return Ok(());
        }
        self.json.key(key);
        self.array(&stated, |writer, &(value, span)| {
            let id = writer.graph.resolve(value);
            writer.constraint(id.ok_or_else(|| cannot_hold("a constraint that is not defined", span))?)
        })
    }

    /// The schema wants each constraint in full wherever it stands.
    fn constraint(&mut self, id: NodeId) -> Written {
        let node = &self.graph[id];
        self.visit(node);
        self.enter(node.span)?;
        match node.statements.iter().filter_map(|said| said.property.term()).find(|term| term.is_connective())
        {
            Some(connective) => {
                let names =
                    node.name().map(|name| format!("the `uid` `{}` of a logical constraint", name.name()));
                self.notes.left_behind.extend(names);
                self.constraints(connective.local(), values(node, connective).collect())?;
                self.rest(node, |said| said.property == connective)?;
            }
            None => self.atomic(id, node)?,
        }
        self.leave();
        Ok(())
    }

    fn atomic(&mut self, id: NodeId, node: &'a Node) -> Written {
        if let Some(said) = node.all(Term::RightOperandReference).next() {
            return Err(cannot_hold("a `rightOperandReference`", said.key_span));
        }
        let named = |term| node.get(term).and_then(Value::iri);
        let is_standard = |operator: &&Iri| {
            operator.local_in(Namespace::Odrl).is_some_and(|it| it.parse::<Operator>().is_ok())
        };
        let (Some(left), Some(operator), true) = (
            named(Term::LeftOperand),
            named(Term::Operator).filter(is_standard),
            node.has(Term::RightOperand),
        ) else {
            return Err(cannot_hold("a constraint without two operands and a standard operator", node.span));
        };
        if let Some(name) = self.name_of_constraint(id, left) {
            self.json.key("@id");
            self.name(&name);
        }
        self.json.key("leftOperand");
        self.term(left);
        self.json.key("operator");
        self.json.word(operator.split().1);
        self.json.key("rightOperand");
        let mut right: Vec<_> = values(node, Term::RightOperand).collect();
        right.dedup_by_key(|(value, _)| *value);
        let write = |writer: &mut Self, &(value, span): &Stated<'a>| {
            // A prefix in a text means nothing to a processor.
            let in_full =
                |it: &Literal| Some(Literal { text: writer.graph.expanded(&it.text)?, tag: it.tag.clone() });
            let in_full = value.literal().and_then(in_full).map(Value::Literal);
            writer.value(in_full.as_ref().unwrap_or(value), span)
        };
        match right.as_slice() {
            [only] if !words::is_set_operator(operator) => write(self, only)?,
            all => self.array(all, write)?,
        }
        self.rest(node, |said| {
            matches!(said.property.term(), Some(Term::LeftOperand | Term::Operator | Term::RightOperand))
        })
    }
}
