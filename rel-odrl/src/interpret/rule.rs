//! Permissions, prohibitions and their actions.

use rel_core::name::{self, Fingerprint};
use rel_core::usage::Atom;
use rel_core::{Constant, Diagnostic, Span, Subject, accounting};
use smol_str::format_smolstr;

use super::faults::{Result, suggesting};
use super::ledger::{Role, Visit};
use super::policy::Shared;
use super::reader::{Place, Reader};
use super::remark::Code;
use super::scope::property_of;
use super::values::is_described;
use crate::graph::{Iri, Namespace, Statement, Term, Value};
use crate::model::{Action, Condition, Constraint, Entity, Extent, Policy, Rule, within_rules};
use crate::vocabulary::{LeftOperand, Operator, Reach, StandardAction, profile};

const ANY_ASSET: &str = "a rule with no target applies to every asset";
pub(super) const CONSISTENT: &str = "a history does not contradict the licence about what is in a collection";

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
        let (rules, place, role) = match link {
            Term::Permission => (&mut policy.permissions, place, Role::Permission),
            Term::Prohibition => (&mut policy.prohibitions, Place::Stateless, Role::Prohibition),
            _ => return self.add_obligation((value, span), shared, &mut policy.obligations),
        };
        // A rule with a name is best shown where it is defined.
        let defined =
            value.iri().and(self.described(value, role)).and_then(|visit| visit.node.statements.first());
        let span = defined.map_or(span, |said| said.key_span.or(span));
        let mut rule = Rule {
            label: format_smolstr!("{} {}", link.local(), rules.len() + 1),
            uid: value.iri().map(Iri::name),
            span,
            actions: Vec::new(),
            targets: Vec::new(),
            assignees: Vec::new(),
            constraints: Vec::new(),
            duties: Vec::new(),
            wholes: Vec::new(),
        };
        // In the compact form a nameless rule may be empty, and take all from its policy.
        let is_compact = matches!(value, Value::Blank(_)) && shared.len() > 0;
        let visit = self.graph.resolve(value).map(|id| self.ledger.visit(id, role));
        let visit = visit.filter(|visit| is_compact || is_described(visit.node));
        let remedies: Vec<_> = visit
            .filter(|_| role == Role::Prohibition)
            .map_or_else(Vec::new, |it| it.values(Term::Remedy).collect());
        match visit {
            Some(visit) => self.fill(&mut rule, visit, place, shared)?,
            None => rule.constraints.push(self.unreadable(link.local(), value, span)),
        }
        // What a rule does not name, it does not limit.
        if rule.actions.is_empty() {
            rule.actions = vec![Action { reach: Reach::Any, refinements: Vec::new() }];
        }
        for entities in [&mut rule.targets, &mut rule.assignees].into_iter().filter(|it| it.is_empty()) {
            *entities = vec![Entity { extent: Extent::Any, refinements: Vec::new(), span }];
        }
        if link == Term::Permission {
            rule.constraints.extend_from_slice(&shared.constraints);
            rule.duties.extend_from_slice(&shared.duties);
        }
        self.bound(&rule)?;
        self.add_remedies(&remedies, &rule, &mut policy.obligations, &mut policy.remedies)?;

        self.follow_facts(&mut rule, link == Term::Permission)?;
        if link == Term::Prohibition {
            // One listed value makes `isNoneOf` fail, whatever the others. Only here does failing differ from doubt.
            rule.replace_conditions(&mut |leaf, is_exclusive| {
                let is_none_of = matches!(leaf, Condition::Context { operator: Operator::IsNoneOf, .. });
                (is_none_of && !is_exclusive).then(|| leaf.clone().by_one_match())
            });
        }
        rules.push(rule);
        Ok(())
    }

    fn fill(&mut self, rule: &mut Rule, visit: Visit<'a>, place: Place, shared: &Shared<'a>) -> Result<()> {
        let (node, permits) = (visit.node, visit.role == Role::Permission);
        let mut actions = Vec::new();
        for (value, span) in shared.values(visit, Term::Action) {
            let action = self.action(value, span, place)?;
            if let Some(meant) = self.misspelt(&action, span).filter(|_| !permits) {
                actions.push(meant);
            }
            actions.push(action);
        }
        if !actions.is_empty() {
            rule.actions = actions;
        } else if permits && shared.empty_list(node, Term::Action).is_none() {
            let message = format!("{} names no action, so it grants every action", rule.label);
            self.remark(Code::MissingAction, Diagnostic::new(message, rule.span));
        }
        for (subject, entities) in
            [(Subject::Target, &mut rule.targets), (Subject::Assignee, &mut rule.assignees)]
        {
            let scope = self.scope(shared.values(visit, property_of(subject)), subject)?;
            if !permits {
                let singles = scope.entities.iter().filter(|entity| matches!(entity.extent, Extent::One(_)));
                let wholes = singles.filter_map(|entity| entity.extent.name().cloned()).chain(scope.closed);
                rule.wholes.extend(wholes.map(|name| (subject, name)));
            }
            match scope.entities {
                found if !found.is_empty() => *entities = found,
                _ if subject == Subject::Target => self.notes.assume(ANY_ASSET),
                _ => {}
            }
        }
        self.notes.assumptions.extend((!rule.wholes.is_empty()).then_some(CONSISTENT));
        rule.constraints = self.conditions(visit, place)?;
        for (term, value) in
            shared.entities(visit).filter(|(term, _)| !matches!(term, Term::Target | Term::Assignee))
        {
            rule.constraints.extend(self.bystander(value));
            if term != Term::Assigner {
                self.notes.leave(format!("the `{}` of a rule", term.local()));
            }
        }
        if permits {
            for property in [Term::Action, Term::Target, Term::Assignee] {
                rule.constraints
                    .extend(shared.empty_list(node, property).map(|said| self.names_nothing(said)));
            }
            for duty in self.distinct(visit.values(Term::Duty)) {
                self.add_duty(duty, &mut rule.duties, &mut rule.constraints)?;
            }
        }
        rule.constraints.extend(self.sweep(visit, accounting::Place::OnTheWay));
        Ok(())
    }

    /// An empty list may mean none or, as a key that is left out does, all.
    fn names_nothing(&mut self, said: &Statement) -> Constraint {
        let key = said.property.short();
        let cause = Diagnostic::new(format!("this `{key}` is an empty list"), said.span)
            .with_help("leave the key out if all are meant");
        self.unknown(&key, Fingerprint::default(), Code::NotUnderstood, cause)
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
        if let Some(visit) = self.described(value, Role::Action) {
            let stated: Vec<_> = visit.values(Term::Value).map(|(value, _)| value).collect();
            if let Some((first, others)) = stated.split_first() {
                named = first.iri().filter(|_| others.iter().all(|other| other == first));
            }
            self.spend(visit.node.statements.len(), span)?;
            refinements = self.conditions(visit, place)?;
            if value.iri().is_some() {
                visit.acknowledge(&[Term::IncludedIn, Term::Implies]);
            }
            refinements.extend(self.sweep(visit, accounting::Place::OnTheWay));
        }
        let Some(iri) = named else {
            refinements.push(self.unreadable("action", value, span));
            return Ok(Action { reach: Reach::Any, refinements });
        };
        let mut reach = Reach::of(iri);
        if let Some(name) = reach.name().filter(|_| !self.whole.hierarchy.is_standard()) {
            // A profile can put any number of actions under one.
            self.spend(self.whole.hierarchy.below(name, true).len() / StandardAction::names().count(), span)?;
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
        if name.parse::<StandardAction>().is_ok() || self.whole.hierarchy.defines(name) {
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
