//! Permissions, prohibitions and their actions.

use rel_core::name::{self, Fingerprint};
use rel_core::usage::Atom;
use rel_core::{Constant, Diagnostic, Span};
use smol_str::format_smolstr;

use super::constraint::Place;
use super::policy::Shared;
use super::scope::Side;
use super::{Reader, Result, is_described, suggesting, values};
use crate::graph::{Iri, Namespace, Node, Statement, Term, Value};
use crate::lint::Code;
use crate::model::{Action, Condition, Constraint, Entity, Extent, Policy, Rule, within_rules};
use crate::vocabulary::{LeftOperand, Operator, Reach, StandardAction, profile};

const ANY_ASSET: &str = "a rule with no target applies to every asset";

impl<'a> Reader<'a> {
    /// Adds the rule at the end of a policy's `link`.
    pub(super) fn add_rule(
        &mut self,
        policy: &mut Policy,
        link: Term,
        (value, span): (&Value, Span),
        place: Place,
        shared: &Shared<'a>,
    ) -> Result<()> {
        let (rules, place) = match link {
            Term::Permission => (&mut policy.permissions, place),
            Term::Prohibition => (&mut policy.prohibitions, Place::Stateless),
            _ => return self.add_obligation((value, span), shared, &mut policy.obligations),
        };
        // A rule with a name is best shown where it is defined.
        let defined = value.iri().and(self.described(value)).and_then(|(_, node)| node.statements.first());
        let span = defined.map_or(span, |said| said.key_span.or(span));
        let anything = vec![Entity { extent: Extent::Any, refinements: Vec::new(), span }];
        let mut rule = Rule {
            label: format_smolstr!("{} {}", link.local(), rules.len() + 1),
            uid: value.iri().map(Iri::name),
            span,
            actions: vec![Action { reach: Reach::Any, refinements: Vec::new() }],
            targets: anything.clone(),
            assignees: anything,
            constraints: Vec::new(),
            duties: Vec::new(),
        };
        // In the compact form a nameless rule may be empty, and take all from its policy.
        let is_compact = matches!(value, Value::Blank(_)) && shared.len() > 0;
        let node = self.graph.resolve(value).map(|id| &self.graph[id]);
        match node.filter(|node| is_compact || is_described(node)) {
            Some(node) => self.fill(&mut rule, node, link, place, shared)?,
            None => rule.constraints.push(self.unreadable(link.local(), value, span)),
        }
        if link == Term::Permission {
            rule.constraints.extend_from_slice(&shared.constraints);
            rule.duties.extend_from_slice(&shared.duties);
        }
        self.bound(&rule)?;
        if let Some(node) = node.filter(|_| link == Term::Prohibition) {
            self.add_remedies(node, &rule, &mut policy.obligations)?;
        }
        rules.push(rule);
        Ok(())
    }

    fn fill(
        &mut self,
        rule: &mut Rule,
        node: &'a Node,
        link: Term,
        place: Place,
        shared: &Shared<'a>,
    ) -> Result<()> {
        let permits = link == Term::Permission;
        let mut actions = Vec::new();
        for (value, span) in shared.values(node, Term::Action) {
            let action = self.action(value, span, place)?;
            actions.extend(self.misspelt(&action, span).filter(|_| !permits));
            actions.push(action);
        }
        if !actions.is_empty() {
            rule.actions = actions;
        } else if permits && shared.empty_list(node, Term::Action).is_none() {
            let message = format!("{} names no action, so it grants every action", rule.label);
            self.remark(Code::MissingAction, Diagnostic::new(message, rule.span));
        }
        for (side, entities) in [(Side::Asset, &mut rule.targets), (Side::Party, &mut rule.assignees)] {
            match self.entities(shared.values(node, side.property()), side)? {
                found if !found.is_empty() => *entities = found,
                _ if side == Side::Asset => self.notes.assume(ANY_ASSET),
                _ => {}
            }
        }
        rule.constraints = self.conditions(node, place)?;
        let (kind, duty_link) =
            if permits { ("a permission", Term::Duty) } else { ("a prohibition", Term::Remedy) };
        let is_known = |term: Term| {
            matches!(term, Term::Action | Term::Target | Term::Output | Term::Constraint | Term::Refinement)
                || term == duty_link
                || term.is_role()
        };
        rule.constraints.extend(self.unknown_keys(node, kind, |key| key.term().is_some_and(is_known)));
        if permits {
            rule.constraints.extend(self.contrary_class(node));
            for property in [Term::Action, Term::Target, Term::Assignee] {
                rule.constraints
                    .extend(shared.empty_list(node, property).map(|said| self.names_nothing(said)));
            }
            for duty in values(node, Term::Duty) {
                self.add_duty(duty, &mut rule.duties)?;
            }
        }
        let is_unused = |term: &Term| {
            *term == Term::Output || term.is_role() && !matches!(term, Term::Assigner | Term::Assignee)
        };
        for term in node.statements.iter().filter_map(|said| said.property.term()).filter(is_unused) {
            self.notes.leave(format!("the `{}` of a rule", term.local()));
        }
        Ok(())
    }

    /// An empty list may mean none or, as a key that is left out does, all.
    fn names_nothing(&mut self, said: &Statement) -> Constraint {
        let key = said.property.short();
        let cause = Diagnostic::new(format!("this `{key}` is an empty list"), said.span)
            .with_help("leave the key out if all are meant");
        self.unknown(&key, Fingerprint::default(), Code::NotUnderstood, cause)
    }

    /// A permission that calls itself a prohibition or a duty.
    fn contrary_class(&mut self, node: &Node) -> Option<Constraint> {
        let is_contrary = |class| matches!(class, Term::ProhibitionClass | Term::DutyClass);
        let said = node.all(Term::Type).find(|said| said.value.term().is_some_and(is_contrary))?;
        let class = said.value.term()?.local();
        let cause = Diagnostic::new(format!("a permission cannot be a `{class}`"), said.span);
        Some(self.unknown(
            "type",
            Fingerprint::of(|fields| _ = fields.add(class)),
            Code::NotUnderstood,
            cause,
        ))
    }

    /// Keeps the work of evaluating a rule within the limits.
    fn bound(&mut self, rule: &Rule) -> Result<()> {
        let of_rule = Constraint::joint_ways(&rule.constraints);
        let of_actions = rule.actions.iter().map(|action| Constraint::joint_ways(&action.refinements));
        let ways = of_rule.saturating_mul(of_actions.max().unwrap_or(1));
        self.ways = self.ways.saturating_add(ways);
        within_rules(self.ways, rule.span)?;
        let size = Constraint::total_size(rule.conditions()).saturating_add(rule.duties.len());
        self.spend(size.saturating_mul(ways).saturating_add(rule.actions.len()), rule.span)?;
        Ok(())
    }

    /// An action, which is an IRI or a node with an `rdf:value`.
    pub(super) fn action(&mut self, value: &Value, span: Span, place: Place) -> Result<Action> {
        let mut refinements = Vec::new();
        let mut named = value.iri();
        if let Some((_, node)) = self.described(value) {
            let mut stated = values(node, Term::Value).map(|(value, _)| value);
            if let Some(first) = stated.next() {
                named = first.iri().filter(|_| stated.all(|other| other == first));
            }
            self.spend(node.statements.len(), span)?;
            refinements = self.conditions(node, place)?;
            refinements.extend(self.unknown_keys(node, "an action", |key| {
                use Term::*;
                matches!(key.term(), Some(Value | Refinement | Constraint | IncludedIn | Implies))
            }));
        }
        let Some(iri) = named else {
            refinements.push(self.unreadable("action", value, span));
            return Ok(Action { reach: Reach::Any, refinements });
        };
        let mut reach = Reach::of(iri);
        if let Some(name) = reach.name().filter(|_| !self.hierarchy.is_standard()) {
            // A profile can put any number of actions under one.
            self.spend(self.hierarchy.below(name, true).len() / StandardAction::names().count(), span)?;
        }
        if reach == Reach::Within(StandardAction::Play.name()) && refinements.iter().any(excludes_stills) {
            refinements.retain(|refinement| !excludes_stills(refinement));
            reach = Reach::Only(StandardAction::Play.name());
            self.notes.assume(profile::PLAY_REFINED);
        }
        Ok(Action { reach, refinements })
    }

    /// Remarks on an action that ODRL's namespace does not have. If it is a slip of the pen, gives the
    /// action meant, in doubt, so that a misspelt prohibition still forbids.
    pub(super) fn misspelt(&mut self, action: &Action, span: Span) -> Option<Action> {
        let Reach::Within(name) = &action.reach else { return None };
        if name.parse::<StandardAction>().is_ok() || self.hierarchy.defines(name) {
            return None;
        }
        let word = match name.split_once(':') {
            // An undeclared prefix makes a foreign action, unless it is a slip for ODRL's.
            Some((prefix, local)) => name::nearest(prefix, [Namespace::Odrl.prefix()]).map(|_| local)?,
            None => name,
        };
        let meant = name::nearest(word, StandardAction::names());
        let diagnostic = Diagnostic::new(format!("`{name}` is not an action of ODRL"), span);
        self.remark(Code::UnknownTerm, suggesting(diagnostic, meant));
        let doubt = Condition::Unknown(Atom::opaque_name(name, Namespace::Odrl.iri()));
        let refinements = action.refinements.iter().cloned().chain([Constraint::new(doubt, span)]).collect();
        Some(Action { reach: Reach::Within(meant?.into()), refinements })
    }
}

fn excludes_stills(refinement: &Constraint) -> bool {
    let excluded = refinement.compares(LeftOperand::Media.name(), Operator::Neq);
    matches!(excluded, Some(Constant::Text(media)) if media == profile::STILL_IMAGE)
}
