//! The policy node: inheritance, the properties that all its rules share, and what makes it void.

use std::collections::BTreeSet;

use rel_core::name::{self, Fingerprint};
use rel_core::{Diagnostic, Span, accounting, conventions};
use rustc_hash::{FxHashMap, FxHashSet};
use strum::VariantNames;

use super::faults::{Result, suggesting};
use super::ledger::{Role, Visit};
use super::links::{Family, family};
use super::reader::{Place, Reader};
use super::remark::Code;
use super::values::{text_of, values};
use crate::graph::{Iri, Node, NodeId, Statement, Term, Value};
use crate::model::{Conflict, Constraint, Duty, Media, Policy};
use crate::vocabulary::{dublin_core, profile};

const ALSO_OWN: &str = "a rule has the policy's actions, targets and parties as well as its own";
const GRANTS_NOTHING_YET: &str = "an offer, request or assertion is evaluated as if it were in force";
const FOREIGN_PROFILE: &str = "a profile changes no standard term, and its other terms mean what the table of profiles or --profile says";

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
    pub(super) fn values(&self, rule: Visit<'a>, property: Term) -> impl Iterator<Item = (&'a Value, Span)> {
        let shared = self.properties.iter().filter(move |(term, ..)| *term == property);
        rule.values(property).chain(shared.map(|&(_, value, span)| (value, span)))
    }

    /// The statement of a rule's property, if it is stated and yet has no value.
    pub(super) fn empty_list(&self, rule: &'a Node, property: Term) -> Option<&'a Statement> {
        if rule.all(property).any(|said| said.members().next().is_some()) {
            return None;
        }
        let shared = self.empty.iter().copied().filter(|said| said.property == property);
        rule.all(property)
            .chain(shared)
            .next()
            .filter(|_| self.properties.iter().all(|(term, ..)| *term != property))
    }

    /// The assets and parties of a rule, with their relations and roles.
    pub(super) fn entities(&self, rule: Visit<'a>) -> impl Iterator<Item = (Term, &'a Value)> {
        let own = rule
            .take(|said| said.property.term().is_some_and(|term| is_shared(term) && term != Term::Action));
        let own = own.filter_map(|said| Some((said.property.term()?, said)));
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

impl<'a> Reader<'a> {
    /// Where a policy is described once more, with its type and with other rules. A catalogue may repeat an offer
    /// for each of its datasets, and each dataset then gets the rules of all.
    fn other_rules(&self, policy: &Node) -> Option<Span> {
        let class = policy.get(Term::Type)?;
        let again = policy.all(Term::Type).filter(|said| said.value == *class).nth(1)?;
        let mut lists = FxHashMap::<_, BTreeSet<_>>::default();
        for said in policy.all(Term::Permission).filter(|_| self.settings.is_nested) {
            lists.entry(said.key_span.range()).or_default().insert(self.contents().of_statement(said));
        }
        let first = lists.values().next()?;
        lists.values().any(|list| list != first).then_some(again.key_span)
    }

    pub(super) fn policy(&mut self, root: NodeId) -> Result<Policy> {
        let graph = self.graph;
        let family = family(graph, root)?;
        self.root = Some(root);
        // The policy is swept before a rule asks for this.
        self.signing_on(root);
        let mut policy = Policy { duties: self.settings.duties, ..Policy::default() };
        policy.conflict = self.conflict(&family);
        policy.void =
            family.members.iter().find_map(|&member| replacement(self.ledger.visit(member, Role::Policy)));
        policy.is_replaced = policy.void.is_some();
        self.describe(self.ledger.visit(root, Role::Policy), &mut policy);
        let shared = self.shared(&family)?;
        if let Some(again) = self.other_rules(&graph[root]) {
            self.repeated_uid(&graph[root], "policy", again);
        }
        let mut assigners = BTreeSet::new();
        let mut seen = FxHashMap::default();
        for link in [Term::Permission, Term::Prohibition, Term::Obligation] {
            for &member in &family.members {
                let place = if member == root { Place::Permission } else { Place::Inherited };
                for (value, span) in values(&graph[member], link) {
                    let id = graph.resolve(value);
                    if let Some(earlier) = id.and_then(|id| seen.insert((link, id), member)) {
                        if earlier == member && id.is_some_and(|id| is_a_blend(&graph[id])) {
                            id.into_iter().for_each(|id| self.repeated_uid(&graph[id], "rule", span));
                        }
                        continue;
                    }
                    self.spend(shared.len() + 1, span)?;
                    self.add_rule(&mut policy, link, (value, span), place, &shared)?;
                    if let Some(id) = id {
                        let named = shared.values(self.ledger.visit(id, Role::Swept), Term::Assigner);
                        assigners.extend(named.filter_map(|(party, _)| text_of(party)));
                    }
                }
            }
        }
        policy.assigners = assigners.into_iter().collect();
        policy.closed_sets = std::mem::take(&mut self.closed_sets);
        policy.closed_sets.retain(|set| !self.has_unlisted_members(&set.name));
        if self.has_status {
            policy.traits.insert(("what heirs get", "meters without their `status`".into()));
        }
        policy.media =
            Media { stated: std::mem::take(&mut self.media), default: self.settings.media_type.clone() };
        if policy.media.stated.values().chain(&policy.media.default).any(|media| media.kind().is_some()) {
            self.notes.assume(conventions::KIND);
        }
        policy.hierarchy = self.whole.hierarchy.clone();
        policy.facts = self.whole.stated.clone();
        policy.clock = self.clock;
        Ok(policy)
    }

    fn shared(&mut self, family: &Family<'a>) -> Result<Shared<'a>> {
        let (graph, links) = (self.graph, self.links);
        let mut shared = Shared::default();
        let mut used = None;
        for &member in &family.members {
            let visit = self.ledger.visit(member, Role::Policy);
            for statement in visit.take(|said| said.property.term().is_some_and(is_key_of_policy)) {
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
                            self.add_duty(duty, &mut shared.duties, &mut shared.constraints)?;
                        }
                    }
                    // ODRL 2.1 has these for what we settle otherwise.
                    Some(Term::Undefined | Term::InheritRelation) => {
                        shared.constraints.extend(self.pass_over(statement))
                    }
                    _ => {}
                }
            }
            let is_root = family.members.first() == Some(&member);
            let allows_heirs =
                |said: &Statement| is_root || text_of(&said.value).is_some_and(|it| it == "true");
            let is_class = |said: &Statement| said.value.term().is_some_and(Term::is_policy_class);
            let is_known = |said: &Statement| match said.property.term() {
                Some(Term::InheritAllowed) => allows_heirs(said),
                term => term == Some(Term::Type) && is_class(said),
            };
            visit.take(is_known).for_each(drop);
            shared.constraints.extend(self.sweep(visit, accounting::Place::Aside));
            let outside = [
                (Term::HasPolicy, Term::Target),
                (Term::AssignerOf, Term::Assigner),
                (Term::AssigneeOf, Term::Assignee),
            ];
            for (link, term) in outside.into_iter().filter(|_| !links.is_empty()) {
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

    fn misplaced(&mut self, statement: &Statement) {
        let key = statement.property.short();
        let message =
            format!("ODRL gives a policy's `{key}` no meaning; it is taken to bind every permission");
        let diagnostic = Diagnostic::new(message, statement.key_span).with_help("move it into the rules");
        self.remark(Code::Misplaced, diagnostic);
        self.notes.assume("a constraint or duty on a policy binds each of its permissions");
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

    /// Notes what the policy says of itself.
    fn describe(&mut self, visit: Visit, policy: &mut Policy) {
        let node = visit.node;
        for class in node.types().filter_map(Iri::term).filter(|class| class.is_policy_class()) {
            if matches!(class, Term::Offer | Term::Request | Term::Assertion) {
                self.notes.assume(GRANTS_NOTHING_YET);
            }
            // `Set` is what a policy is unless it says otherwise.
            policy
                .traits
                .extend((!matches!(class, Term::Set | Term::Policy)).then(|| ("type", class.local().into())));
        }
        let profiles = values(node, Term::Profile).filter_map(|(value, _)| text_of(value));
        for listed in profiles.filter(|listed| listed != profile::PROFILE) {
            self.notes.assume(FOREIGN_PROFILE);
            self.notes.leave(format!("profile `{listed}`"));
        }
        let barring =
            values(node, Term::InheritAllowed).filter(|(it, _)| text_of(it).is_none_or(|it| it != "true"));
        policy.traits.extend(barring.map(|_| ("what heirs get", "nothing".into())));
        let stated = |term| {
            let mut said = visit
                .take(|said| dublin_core(&said.property) == Some(term) && text_of(&said.value).is_some());
            text_of(&said.next()?.value)
        };
        policy.id = stated("identifier").or(node.name().map(Iri::name));
        policy.title = stated("title").map(String::from);
    }
}

/// Whether reading a policy uses every statement with this key.
fn is_key_of_policy(term: Term) -> bool {
    use Term::*;
    is_shared(term)
        || term.is_rule_link()
        || matches!(
            term,
            Uid | Profile
                | Conflict
                | InheritFrom
                | Constraint
                | Refinement
                | Duty
                | Undefined
                | InheritRelation
                | HasPolicy
        )
}

/// Whether a rule that is referred to twice may be two that were copied with their `uid`, so that each action goes
/// with each target.
fn is_a_blend(rule: &Node) -> bool {
    let (first, second) = rule.statements.split_at(rule.statements.len() / 2);
    let is_copy = first
        .iter()
        .map(|it| (&it.property, &it.value))
        .eq(second.iter().map(|it| (&it.property, &it.value)));
    rule.all(Term::Action).nth(1).is_some() && !is_copy
}

fn replacement(policy: Visit) -> Option<Diagnostic> {
    let said = policy.take(|said| dublin_core(&said.property) == Some("isReplacedBy")).last()?;
    let successor = text_of(&said.value).map_or("another".into(), |name| format!("`{name}`"));
    let message = format!("the policy is void: it is replaced by {successor}");
    Some(Diagnostic::new(message, said.key_span).with_help("use the policy that replaces it"))
}
