//! Keys with a `null` or an empty array. JSON-LD makes no statement of them, though one may have been meant.

use rel_core::accounting::{Fate, Leftover, Place};
use rel_core::{Diagnostic, Name, Span};
use rustc_hash::{FxHashMap, FxHashSet};

use super::known::EDC;
use crate::graph::{Graph, Iri, Namespace, Node, NodeId, Statement, Term};
use crate::syntax::json::{Kind, Member};
use crate::syntax::mend::without_odrl_namespace;
use crate::syntax::strays::{Strays, statement};
use crate::syntax::tally::Tally;
use crate::syntax::words;
use crate::vocabulary::last_segment;

pub(super) struct Empty {
    node: NodeId,
    property: Iri,
    key: Name,
    form: Form,
    span: Span,
}

#[derive(Clone, Copy, PartialEq)]
enum Form {
    Null,
    EmptyArray,
    /// A `null` among the members of an array, where something has gone missing.
    Gap,
}

impl Empty {
    pub(super) fn of(
        node: NodeId,
        property: &Iri,
        member: &Member<'_>,
        met_null: bool,
        is_empty: bool,
    ) -> Option<Self> {
        let form = match (met_null, is_empty) {
            (false, false) => return None,
            (false, true) => Form::EmptyArray,
            (true, true) if !matches!(member.value.kind, Kind::Array(_)) => Form::Null,
            (true, _) => Form::Gap,
        };
        Some(Self {
            node,
            property: property.clone(),
            key: (&*member.key).into(),
            form,
            span: member.key_span,
        })
    }

    /// The property of ODRL that the key is, in any spelling.
    fn term(&self) -> Option<Term> {
        let (namespace, text) = self.property.split();
        words::property(if namespace == Some(Namespace::Odrl) { text } else { without_odrl_namespace(text)? })
    }

    fn text(&self) -> &'static str {
        if self.form == Form::EmptyArray { "[]" } else { "null" }
    }
}

/// Makes a restriction of each empty value that could widen a permission, and reports the others that could matter.
pub(super) fn account(empties: &[Empty], graph: &mut Graph, strays: &mut Strays) {
    if empties.is_empty() {
        return;
    }
    let stray =
        |empty: &Empty| statement(&format!("empty-{}", last_segment(&empty.key)), empty.text(), empty.span);
    let (mut on_the_way, mut permissions) = (FxHashSet::default(), Vec::new());
    for (id, said) in graph.nodes().flat_map(|(id, node)| node.statements.iter().map(move |said| (id, said)))
    {
        let Some(link) = said.property.term().filter(|link| leads_to_a_use(*link)) else { continue };
        for part in said.members().filter_map(|(value, _)| graph.resolve(value)) {
            let is_named_entity =
                matches!(link, Term::Target | Term::Assignee) && graph[part].name().is_some();
            on_the_way.extend((!is_named_entity).then_some(part));
            permissions.extend((link == Term::Permission).then_some((id, part)));
        }
    }
    let mut scopes = FxHashMap::default();
    let unset = unset_fields(empties, graph, strays);
    for (_, empty) in empties.iter().enumerate().filter(|(position, _)| !unset.contains(position)) {
        let (namespace, local) = match empty.property.split() {
            (Some(known), local) => (known.iri(), local),
            (None, text) => text.split_at(text.len() - last_segment(text).len()),
        };
        let mut leftover = Leftover::new(namespace, local, Place::OnTheWay);
        leftover.is_text = true;
        let is_on_the_way = on_the_way.contains(&empty.node);
        let term = empty.term();
        scopes.extend(term.filter(|term| term.is_scope()).map(|term| ((empty.node, term), empty)));
        match (term, empty.form) {
            (None, _)
                if !is_on_the_way || empty.property == Term::Type || strays.sweep.describes(&leftover) => {}
            // A list of no constraints or no duties says just that.
            (Some(_), Form::EmptyArray) => {}
            (_, Form::Gap | Form::EmptyArray) if is_on_the_way => {
                graph.statements_mut(empty.node).push(stray(empty))
            }
            (Some(term), Form::Gap) if term != Term::Permission => strays.restrict(stray(empty)),
            _ => {
                let cause = Diagnostic::new(format!("a null for `{}` gives no value", empty.key), empty.span);
                strays.pass_over(stray(empty), &cause);
            }
        }
    }
    // A permission with no action, target or assignee applies to all, which nobody means by an empty one.
    let stated: FxHashSet<_> = (graph.nodes())
        .flat_map(|(id, node)| {
            node.statements.iter().filter_map(move |said| Some((id, said.property.term()?)))
        })
        .collect();
    for (policy, rule) in permissions {
        for term in [Term::Action, Term::Target, Term::Assignee] {
            if let Some(empty) = scopes.get(&(rule, term)).or(scopes.get(&(policy, term)))
                && ![rule, policy].iter().any(|&id| stated.contains(&(id, term)))
            {
                graph.statements_mut(rule).push(stray(empty));
            }
        }
    }
}

/// The positions of the nulls that only say "not given". EDC writes one for each field that is not set. Elsewhere a
/// null is as likely a value that went missing, and so is one for a party or the target of an `Agreement`.
fn unset_fields(empties: &[Empty], graph: &Graph, strays: &mut Strays) -> FxHashSet<usize> {
    let is_edc = |iri: &Iri| {
        let text = iri.split().1;
        text.ends_with("edctype") || text.ends_with("@policytype") || text.starts_with(EDC)
    };
    let mut is_dump = false;
    graph.each_iri(|iri| is_dump |= is_edc(iri));
    let nulls = |term| empties.iter().filter(move |it| it.form == Form::Null && it.term() == Some(term));
    // Nobody who writes by hand leaves both parties null.
    let without_assigner: FxHashSet<_> = nulls(Term::Assigner).map(|empty| empty.node).collect();
    is_dump |= nulls(Term::Assignee).any(|empty| without_assigner.contains(&empty.node));
    if !is_dump || strays.sweep.unread() == Fate::Restriction {
        return FxHashSet::default();
    }
    let mut agreed = FxHashSet::default();
    for (id, policy) in graph.nodes().filter(|(_, node)| is_agreement(graph, node)) {
        let rules = policy.all(Term::Permission).flat_map(Statement::members);
        agreed.extend(rules.filter_map(|(rule, _)| graph.resolve(rule)).chain([id]));
    }
    let (mut unset, mut keys) = (FxHashSet::default(), Tally::default());
    for (position, empty) in empties.iter().enumerate().filter(|(_, empty)| empty.form == Form::Null) {
        match empty.term() {
            Some(Term::Target | Term::Assignee) if agreed.contains(&empty.node) => {}
            Some(Term::Action | Term::LeftOperand | Term::Operator | Term::RightOperand) => {}
            _ => {
                unset.insert(position);
                keys.add(&empty.key, empty.span);
            }
        }
    }
    keys.warn(&mut strays.notes, |keys| {
        format!("a null for {keys} is read as not given, as EDC means it; with no assignee or target, a rule is for any")
    });
    unset
}

/// Old dumps give the type as `{"@policytype": "contract"}`.
fn is_agreement(graph: &Graph, node: &Node) -> bool {
    node.all(Term::Type).any(|said| {
        let inner = graph.resolve(&said.value).into_iter().flat_map(|id| &graph[id].statements);
        said.value.term() == Some(Term::Agreement)
            || inner
                .filter_map(|said| said.value.literal())
                .any(|kind| kind.text.eq_ignore_ascii_case("contract"))
    })
}

fn leads_to_a_use(link: Term) -> bool {
    link.is_rule_link()
        || link.is_duty_link()
        || link.is_connective()
        || link.is_scope()
        || matches!(link, Term::Constraint | Term::Refinement)
}
