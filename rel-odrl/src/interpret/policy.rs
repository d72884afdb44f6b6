//! The policy node: inheritance, the properties that all its rules share, and what makes it void.

use std::collections::BTreeSet;

use rel_core::name::{self, Fingerprint};
use rel_core::{Diagnostic, Name, Span, conventions};
use rustc_hash::{FxHashMap, FxHashSet};
use strum::VariantNames;

use super::constraint::Place;
use super::links::{Family, family};
use super::{Reader, Result, nearest_key, suggesting, text_of, values};
use crate::graph::{Iri, Namespace, Node, NodeId, Statement, Term, Value};
use crate::lint::Code;
use crate::model::{Conflict, Constraint, Duty, Media, Policy};
use crate::vocabulary::{self, dublin_core, profile};

const ALSO_OWN: &str = "a rule has the policy's actions, targets and parties as well as its own";
const GRANTS_NOTHING_YET: &str = "an offer, request or assertion is evaluated as if it were in force";
const FOREIGN_PROFILE: &str =
    "a profile changes no standard term, and its actions are under none unless --profile says so";

/// What a policy and its parents say of all their rules.
#[derive(Default)]
pub(super) struct Shared<'a> {
    /// Actions, targets and parties in their roles.
    properties: Vec<(Term, &'a Value, Span)>,
    /// These bind every permission.
    pub(super) constraints: Vec<Constraint>,
    pub(super) duties: Vec<Duty>,
    /// The empty lists of actions, targets or parties.
    empty: Vec<&'a Statement>,
}

impl<'a> Shared<'a> {
    /// The values of a rule's property: its own, then the policy's.
    pub(super) fn values(&self, rule: &'a Node, property: Term) -> impl Iterator<Item = (&'a Value, Span)> {
        let shared = self.properties.iter().filter(move |(term, ..)| *term == property);
        values(rule, property).chain(shared.map(|&(_, value, span)| (value, span)))
    }

    /// The statement of a rule's property, if it is stated and yet has no value.
    pub(super) fn empty_list(&self, rule: &'a Node, property: Term) -> Option<&'a Statement> {
        let shared = self.empty.iter().copied().filter(|said| said.property == property);
        rule.all(property).chain(shared).next().filter(|_| self.values(rule, property).next().is_none())
    }

    /// The assets and parties of a rule, with their relations and roles.
    pub(super) fn entities(&self, rule: &'a Node) -> impl Iterator<Item = (Term, &'a Value)> {
        let own = rule.statements.iter().filter_map(|said| Some((said.property.term()?, said)));
        let own = own.flat_map(|(term, said)| said.members().map(move |(value, _)| (term, value)));
        let all = own.chain(self.properties.iter().map(|&(term, value, _)| (term, value)));
        all.filter(|&(term, _)| is_shared(term) && term != Term::Action)
    }

    pub(super) fn len(&self) -> usize {
        self.properties.len() + self.empty.len()
    }
}

fn is_shared(term: Term) -> bool {
    matches!(term, Term::Action | Term::Target | Term::Output) || term.is_role()
}

/// Whether losing this key of a policy could grant more.
fn restricts(key: &Iri) -> bool {
    use Term::*;
    matches!(
        key.term(),
        Some(
            Prohibition
                | Obligation
                | Duty
                | Constraint
                | Refinement
                | Assignee
                | Target
                | Action
                | InheritFrom
        )
    )
}

impl<'a> Reader<'a> {
    pub(super) fn policy(&mut self, root: NodeId) -> Result<Policy> {
        let graph = self.graph;
        let family = family(graph, root)?;
        let shared = self.shared(&family)?;
        let mut policy = Policy { duties: self.settings.duties, ..Policy::default() };
        let mut assigners = BTreeSet::new();
        let mut seen = FxHashMap::default();
        for link in [Term::Permission, Term::Prohibition, Term::Obligation] {
            for &member in &family.members {
                let place = if member == root { Place::Permission } else { Place::Inherited };
                for (value, span) in values(&graph[member], link) {
                    let id = graph.resolve(value);
                    if let Some(earlier) = id.and_then(|id| seen.insert((link, id), member)) {
                        if earlier == member {
                            self.repeated_rule(value, span);
                        }
                        continue;
                    }
                    self.spend(shared.len() + 1, span)?;
                    self.add_rule(&mut policy, link, (value, span), place, &shared)?;
                    if let Some(id) = id {
                        let named = shared.values(&graph[id], Term::Assigner);
                        assigners.extend(named.filter_map(|(party, _)| text_of(party)));
                    }
                }
            }
        }
        policy.assigners = assigners.into_iter().collect();
        policy.conflict = self.conflict(&family);
        policy.void = family.members.iter().find_map(|&member| replacement(&graph[member]));
        (policy.id, policy.title) = self.describe(&graph[root]);
        policy.media =
            Media { stated: std::mem::take(&mut self.media), default: self.settings.media_type.clone() };
        if policy.media.stated.values().chain(&policy.media.default).any(|media| media.kind().is_some()) {
            self.notes.assume(conventions::KIND);
        }
        policy.hierarchy = std::mem::take(&mut self.hierarchy);
        policy.clock = self.clock;
        Ok(policy)
    }

    fn shared(&mut self, family: &Family<'a>) -> Result<Shared<'a>> {
        let (graph, links) = (self.graph, self.links);
        let mut shared = Shared::default();
        let mut used = None;
        for &member in &family.members {
            for statement in &graph[member].statements {
                match statement.property.term() {
                    Some(term) if is_shared(term) => {
                        shared.empty.extend(statement.members().next().is_none().then_some(statement));
                        shared
                            .properties
                            .extend(statement.members().map(|(value, span)| (term, value, span)));
                    }
                    Some(Term::Constraint | Term::Refinement) => {
                        let used = used.get_or_insert_with(|| self.constraints_in_use());
                        self.shared_constraints(statement, used, &mut shared)?;
                    }
                    Some(Term::Duty) => {
                        self.misplaced(statement);
                        for duty in statement.members() {
                            self.add_duty(duty, &mut shared.duties)?;
                        }
                    }
                    Some(Term::InheritAllowed) if family.members.first() != Some(&member) => {
                        if text_of(&statement.value).is_none_or(|allowed| allowed != "true") {
                            shared.constraints.push(self.unknown_key(statement, "a parent policy", None));
                        }
                    }
                    _ => shared.constraints.extend(self.other_key(statement)),
                }
            }
            let outside = [
                (Term::HasPolicy, Term::Target),
                (Term::AssignerOf, Term::Assigner),
                (Term::AssigneeOf, Term::Assignee),
            ];
            for (link, term) in outside {
                let linked = links.to(link, &graph.reference(member));
                shared.properties.extend(linked.iter().map(|(value, span)| (term, value, *span)));
            }
        }
        for &(parent, span) in &family.missing {
            let parent = text_of(parent).unwrap_or_default();
            let cause =
                Diagnostic::new(format!("the parent `{parent}` is missing and may hold prohibitions"), span)
                    .with_help("put the parent in the same file, or give both files");
            let content = Fingerprint::of(|fields| _ = fields.add(&parent));
            shared.constraints.push(self.unknown("inheritFrom", content, Code::MissingParent, cause));
        }
        if !shared.properties.is_empty() {
            self.notes.assume(ALSO_OWN);
        }
        Ok(shared)
    }

    /// The constraints that something other than a policy refers to.
    fn constraints_in_use(&self) -> FxHashSet<NodeId> {
        let refers = |term: Term| matches!(term, Term::Constraint | Term::Refinement) || term.is_connective();
        let nodes = self.graph.nodes().filter(|(_, node)| !node.is_policy());
        let links = nodes.flat_map(|(_, node)| &node.statements);
        let links = links.filter(|statement| statement.property.term().is_some_and(refers));
        links.flat_map(Statement::members).filter_map(|(value, _)| self.graph.resolve(value)).collect()
    }

    /// ODRL lets a policy hold constraints only for rules to refer to. Any other was meant to bind.
    fn shared_constraints(
        &mut self,
        statement: &Statement,
        used: &FxHashSet<NodeId>,
        shared: &mut Shared,
    ) -> Result<()> {
        for (value, span) in statement.members() {
            if self.graph.resolve(value).is_none_or(|id| !used.contains(&id)) {
                self.misplaced(statement);
                shared.constraints.push(self.constraint(value, span, Place::Permission, 0)?);
            }
        }
        Ok(())
    }

    /// A rule that was copied with its `uid` merges with the original, and each action then goes with each target.
    fn repeated_rule(&mut self, rule: &Value, span: Span) {
        let uid = text_of(rule).unwrap_or_default();
        let message = format!("two rules have the `uid` `{uid}`, so they are one rule with the keys of both");
        self.remark(Code::RepeatedUid, Diagnostic::new(message, span).with_help("give each its own `uid`"));
    }

    fn misplaced(&mut self, statement: &Statement) {
        let key = statement.property.short();
        let message =
            format!("ODRL gives a policy's `{key}` no meaning; it is taken to bind every permission");
        let diagnostic = Diagnostic::new(message, statement.key_span).with_help("move it into the rules");
        self.remark(Code::Misplaced, diagnostic);
        self.notes.assume("a constraint or duty on a policy binds each of its permissions");
    }

    /// Any other key is metadata, unless it or its value looks like one that restricts.
    fn other_key(&mut self, statement: &Statement) -> Option<Constraint> {
        use Term::*;
        let key = &statement.property;
        let is_own = |key: &Iri| {
            restricts(key)
                || matches!(key.term(), Some(Type | Uid | Profile | Conflict | Permission | Assigner))
        };
        if is_own(key) || matches!(dublin_core(key), Some("title" | "identifier")) {
            return None;
        }
        let is_plain = vocabulary::is_descriptive(key) || dublin_core(key).is_some();
        let stands_for_rules = key.term().is_some_and(|term| {
            term.is_connective() || matches!(term, LeftOperand | Relation | Function | Remedy | Consequence)
        });
        let hides_terms =
            if is_plain { self.embeds_constraint(statement) } else { self.holds_terms(statement) };
        let local = vocabulary::last_segment(key.split().1).to_ascii_lowercase();
        let stem = [("prohib", Prohibition), ("constrain", Constraint), ("duties", Duty)]
            .into_iter()
            .find_map(|(stem, term)| local.starts_with(stem).then(|| term.local()));
        let stem = stem.or(match local.as_str() {
            "asset" | "assets" => Some(Target.local()),
            "party" | "parties" => Some(Assignee.local()),
            _ => None,
        });
        match nearest_key(key, is_own).or(stem).filter(|_| !is_plain) {
            meant
                if stands_for_rules
                    || hides_terms
                    || meant.is_some_and(|meant| restricts(&Iri::odrl(meant))) =>
            {
                return Some(self.unknown_key(statement, "a policy", meant));
            }
            meant if meant.is_some() || matches!(key, Iri::In(Namespace::Odrl, _)) => {
                let message = format!("`{}` is not a key of a policy, and is ignored", key.short());
                self.remark(
                    Code::UnknownTerm,
                    suggesting(Diagnostic::new(message, statement.key_span), meant),
                );
            }
            _ if dublin_core(key) == Some("valid") => {
                let message = format!("`{}` only describes the policy, and limits no rule", key.short());
                let diagnostic = Diagnostic::new(message, statement.key_span);
                self.remark(Code::Misplaced, diagnostic.with_help("give the rules a `dateTime` constraint"));
            }
            _ => {}
        }
        self.notes.leave(format!("metadata `{}`", key.short()));
        None
    }

    /// Policies that disagree on the strategy have none.
    fn conflict(&mut self, family: &Family) -> Conflict {
        let graph = self.graph;
        let mut agreed = None;
        for (value, span) in family.members.iter().flat_map(|&member| values(&graph[member], Term::Conflict))
        {
            let term = value.iri().map(Iri::short).unwrap_or_default();
            let strategy = term.parse().unwrap_or_else(|_| {
                let message = format!("`{term}` is not a conflict strategy, so a conflict voids the policy");
                let meant = name::nearest(&term, Conflict::VARIANTS.iter().copied());
                self.remark(Code::UnknownTerm, suggesting(Diagnostic::new(message, span), meant));
                Conflict::Invalid
            });
            agreed =
                Some(if agreed.is_none_or(|other| other == strategy) { strategy } else { Conflict::Invalid });
        }
        agreed.unwrap_or_default()
    }

    /// The identifier and title of the policy.
    fn describe(&mut self, node: &Node) -> (Option<Name>, Option<String>) {
        if node
            .types()
            .any(|class| matches!(class.term(), Some(Term::Offer | Term::Request | Term::Assertion)))
        {
            self.notes.assume(GRANTS_NOTHING_YET);
        }
        let profiles = values(node, Term::Profile).filter_map(|(value, _)| text_of(value));
        for listed in profiles.filter(|listed| listed != profile::PROFILE) {
            self.notes.assume(FOREIGN_PROFILE);
            self.notes.leave(format!("profile `{listed}`"));
        }
        let stated = |term| {
            let said = node.statements.iter().find(|said| dublin_core(&said.property) == Some(term))?;
            text_of(&said.value)
        };
        (stated("identifier").or(node.name().map(Iri::name)), stated("title").map(String::from))
    }
}

fn replacement(policy: &Node) -> Option<Diagnostic> {
    let said = policy.statements.iter().find(|said| dublin_core(&said.property) == Some("isReplacedBy"))?;
    let successor = text_of(&said.value).map_or("another".into(), |name| format!("`{name}`"));
    let message = format!("the policy is void: it is replaced by {successor}");
    Some(Diagnostic::new(message, said.key_span).with_help("use the policy that replaces it"))
}
