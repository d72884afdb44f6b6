//! What the Information Model demands of identifiers, assets, parties, actions and constraints.

use rel_core::{Span, name};
use rustc_hash::FxHashSet;

use super::structure::Validator;
use crate::graph::{Iri, Namespace, Node, Term, Value};
use crate::interpret::{Clause, Stated, text_of, values};
use crate::vocabulary::Operator;

/// The values of a property, without those that repeat a name or a text.
fn distinct(node: &Node, term: Term) -> Vec<Stated<'_>> {
    let mut seen = FxHashSet::default();
    values(node, term).filter(|(value, _)| text_of(value).is_none_or(|text| seen.insert(text))).collect()
}

fn has_class(node: &Node, classes: [Term; 2]) -> bool {
    node.types().any(|class| class.term().is_some_and(|class| classes.contains(&class)))
}

const ASSETS: [Term; 2] = [Term::Asset, Term::AssetCollection];
const PARTIES: [Term; 2] = [Term::Party, Term::PartyCollection];

impl<'a> Validator<'a> {
    /// Checks all that the policy and its rules lead to.
    pub(super) fn parts(&mut self, clauses: &[Clause<'a>]) {
        let (outline, graph) = (self.outline, self.outline.graph);
        let mut open: Vec<_> = clauses.iter().map(|clause| (clause.node, Term::Rule)).collect();
        open.extend(outline.family.iter().map(|&member| (&graph[member], Term::Policy)));
        open.reverse();
        while let Some((node, role)) = open.pop() {
            if !self.is_new(node, role) {
                continue;
            }
            self.node(node, role);
            for said in &node.statements {
                let Some(link) = said.property.term() else { continue };
                let role = match link {
                    Term::Target | Term::Output => Term::Asset,
                    Term::Action => Term::ActionClass,
                    Term::Constraint | Term::Refinement => Term::ConstraintClass,
                    _ if link.is_connective() => Term::ConstraintClass,
                    _ if link.is_role() => Term::Party,
                    _ if link.is_duty_link() => Term::Rule,
                    _ => continue,
                };
                let ends = said.members().filter_map(|(value, _)| graph.resolve(value));
                open.extend(ends.map(|end| (&graph[end], role)));
            }
        }
        let has_profile = outline.family.iter().any(|&member| graph[member].has(Term::Profile));
        if let Some((term, span)) = self.foreign.take().filter(|_| !has_profile && outline.is_whole) {
            self.must(
                "3.2",
                format!("a policy that uses `{term}` must name the `profile` that defines it"),
                span,
            );
        }
    }

    fn node(&mut self, node: &'a Node, role: Term) {
        let section = match role {
            Term::Policy => "2.1",
            Term::Asset => "2.2",
            Term::Party => "2.3",
            Term::ActionClass => "2.4",
            Term::ConstraintClass => "2.5",
            _ => "2.6",
        };
        if let Some(uid) =
            node.name().filter(|_| !matches!(role, Term::Asset | Term::Party | Term::ActionClass))
        {
            self.must_be_iri(section, Term::Uid, (&uid.clone().into(), node.span));
        }
        for said in &node.statements {
            match said.property.term() {
                Some(Term::Uid) if !node.repeats_name(said) => {
                    self.must(section, "there must be only one `uid`", said.span)
                }
                Some(link @ (Term::Action | Term::Value | Term::LeftOperand | Term::Operator)) => {
                    said.members().for_each(|stated| self.term(link, stated))
                }
                Some(
                    link @ (Term::Profile
                    | Term::InheritFrom
                    | Term::Source
                    | Term::RightOperandReference
                    | Term::Unit),
                ) => said.members().for_each(|stated| self.must_be_iri(section, link, stated)),
                Some(link) if link.names_a_thing() => {
                    let named = said.members().filter(|(value, _)| !matches!(value, Value::Blank(_)));
                    named.for_each(|stated| self.must_be_iri(section, link, stated));
                }
                Some(Term::Constraint) if !matches!(role, Term::Rule | Term::Policy) => self.must(
                    "2.5",
                    "only a rule has a `constraint`; this must be a `refinement`",
                    said.key_span,
                ),
                Some(Term::Refinement) if matches!(role, Term::Rule | Term::Policy) => {
                    self.must("2.5", "only an action or a collection has a `refinement`", said.key_span)
                }
                _ => {}
            }
        }
        match role {
            Term::Asset => self.entity(node, "2.2", ASSETS, PARTIES),
            Term::Party => self.entity(node, "2.3", PARTIES, ASSETS),
            Term::ActionClass => self.action(node),
            Term::ConstraintClass => self.constraint(node),
            _ => {}
        }
    }

    fn must_be_iri(&mut self, section: &str, link: Term, (value, span): Stated) {
        if !value.iri().is_some_and(|iri| name::is_iri(&iri.text())) {
            let what = text_of(value).map_or("this".into(), |text| format!("`{text}`"));
            self.must(section, format!("a `{}` must be an IRI, and {what} is none", link.local()), span);
        }
    }

    /// An action, a left operand or an operator.
    fn term(&mut self, link: Term, (value, span): Stated) {
        match value.iri() {
            Some(Iri::In(Namespace::Odrl | Namespace::Cc, _)) => {}
            Some(iri) if name::is_iri(&iri.text()) => _ = self.foreign.get_or_insert((iri.name(), span)),
            None if link == Term::Action && matches!(value, Value::Blank(_)) => {}
            _ => self.must_be_iri("3.3", link, (value, span)),
        }
    }

    fn at_most_one(&mut self, section: &str, node: &Node, term: Term) {
        if let Some((_, span)) = distinct(node, term).get(1) {
            self.must(section, format!("there must be only one `{}`", term.local()), *span);
        }
    }

    fn entity(&mut self, node: &'a Node, section: &str, own: [Term; 2], other: [Term; 2]) {
        let [single, collection] = own.map(Term::local);
        if has_class(node, other) && !has_class(node, own) {
            self.must(
                section,
                format!("this must be of type `{single}`, and not `{}`", other[0].local()),
                node.span,
            );
        }
        self.at_most_one(section, node, Term::Source);
        if let Some(said) = node.all(Term::Refinement).next() {
            let section = if own == ASSETS { "2.5.5" } else { "2.5.6" };
            if !has_class(node, [own[1]; 2]) && has_class(node, own) {
                self.must(
                    section,
                    format!("only what is of type `{collection}` can be refined"),
                    said.key_span,
                );
            }
            if node.name().is_some() || !node.has(Term::Source) {
                self.must(
                    section,
                    "a refined collection must be named by `source`, and have no `uid`",
                    said.key_span,
                );
            }
        }
        for (whole, span) in self.outline.nodes(node, Term::PartOf) {
            if (has_class(whole, other) || has_class(whole, own)) && !has_class(whole, [own[1]; 2]) {
                self.must(section, format!("`partOf` must lead to something of type `{collection}`"), span);
            }
        }
    }

    fn action(&mut self, node: &Node) {
        self.at_most_one("2.5.4", node, Term::Value);
        self.at_most_one("2.4", node, Term::IncludedIn);
        let is_defined_here = has_class(node, [Term::ActionClass; 2]) || node.has(Term::Implies);
        match node.name() {
            _ if node.has(Term::Value) => {}
            None => self.must("2.5.4", "an action that has no name must have an `rdf:value`", node.span),
            Some(Iri::Other(_)) if is_defined_here && !node.has(Term::IncludedIn) => {
                self.must("2.4", "a new action must be `includedIn` another", node.span)
            }
            Some(_) => {}
        }
    }

    fn constraint(&mut self, node: &Node) {
        let connectives = node.statements.iter().filter_map(|said| said.property.term());
        let connectives: FxHashSet<_> = connectives.filter(|term| term.is_connective()).collect();
        if connectives.is_empty() {
            return self.atomic(node);
        }
        if connectives.len() > 1 || node.has(Term::LeftOperand) {
            return self.must(
                "2.5.2",
                "a logical constraint must have one operand and nothing else",
                node.span,
            );
        }
        for connective in connectives {
            let mut seen = FxHashSet::default();
            for (value, span) in values(node, connective) {
                match self.outline.graph.resolve(value) {
                    None => self.must("2.5.2", "this must be a constraint that exists", span),
                    Some(id) if !seen.insert(id) => {
                        self.must("2.5.2", "the constraints of a logical constraint must be unique", span)
                    }
                    Some(_) => {}
                }
            }
            if values(node, connective).next().is_none() {
                self.must("2.5.2", "a logical constraint must list some constraints", node.span);
            }
        }
    }

    fn atomic(&mut self, node: &Node) {
        use Term::*;
        for term in [LeftOperand, Operator].into_iter().filter(|&term| !node.has(term)) {
            self.must("2.5.1", format!("a constraint must have its `{}`", term.local()), node.span);
        }
        for term in [LeftOperand, Operator, DataType, Unit, Status] {
            self.at_most_one("2.5.1", node, term);
        }
        if node.has(RightOperand) == node.has(RightOperandReference) {
            let demand = "a constraint must have either a `rightOperand` or a `rightOperandReference`";
            self.must("2.5.1", demand, node.span);
        }
        if let Some(span) = second_operand(node) {
            self.must("2.5.1", "only an operator on sets can have several right operands", span);
        }
    }
}

/// Where an operator that takes one value is given another.
fn second_operand(node: &Node) -> Option<Span> {
    let operator: Operator = node.get(Term::Operator)?.iri()?.local_in(Namespace::Odrl)?.parse().ok()?;
    let second = |term| distinct(node, term).get(1).map(|(_, span)| *span);
    second(Term::RightOperand).or(second(Term::RightOperandReference)).filter(|_| operator.is_binary())
}
