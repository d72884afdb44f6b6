//! Duties and obligations as the uses that would do them, to be held against prohibitions.

use rel_core::usage::{self, Atom, Names};
use rel_core::{Morphism, Name, Notes, Span};
use rustc_hash::FxHashMap;

use crate::document::Document;
use crate::graph::{Graph, Node, NodeId, Term, Value};
use crate::interpret::{Clause, Outline, values};
use crate::into_usage::IntoUsage;

/// Reads each duty as if it were a permission, so that its targets, parties and constraints mean what they do there.
pub(crate) fn as_rules(document: &Document) -> Vec<usage::Rule> {
    let outline = document.outline();
    let mut duties = Vec::new();
    for clause in outline.clauses() {
        match clause.link {
            Term::Obligation => duties.push((clause, clause.node, clause.span)),
            Term::Permission => {
                let holders =
                    [clause.node].into_iter().chain(outline.family.iter().map(|&it| &outline.graph[it]));
                let all = holders.flat_map(|holder| outline.nodes(holder, Term::Duty));
                duties.extend(all.map(|(duty, span)| (clause, duty, span)));
            }
            _ => {}
        }
    }
    if duties.is_empty() {
        return Vec::new();
    }
    let mut graph = document.graph().clone();
    let root = graph.blank(Span::NONE);
    for &(clause, duty, span) in &duties {
        let rule = as_permission(&mut graph, &outline, clause, duty, span);
        graph.link(root, Term::Permission, rule);
    }
    let read = document.with_policy(graph, root);
    let permissions = read.policy().permissions.iter().zip(&duties);
    let origins: FxHashMap<_, _> =
        permissions.map(|(rule, (clause, ..))| (&rule.label, (rule, clause))).collect();
    let rules = IntoUsage.sentence(&read, &mut Notes::default()).map(|it| it.rules).unwrap_or_default();
    let as_duty = |rule: usage::Rule| {
        let (permission, clause) = origins.get(&rule.label)?;
        // A duty to `use` is done by any use, so only a prohibition of just that stands in its way.
        let named = permission.actions.iter().filter_map(|action| action.reach.name());
        let actions: Vec<Name> = named.filter(|name| rule.actions.contains(name)).cloned().collect();
        let kind = if clause.link == Term::Obligation { "obligation" } else { "duty" };
        let label = smol_str::format_smolstr!("the {kind} to `{}`", actions.first()?);
        let guard = rule.guard.given(|literal| matches!(literal.atom, Atom::Opaque(_)).then_some(true));
        Some(usage::Rule { actions: Names::from_iter(actions), guard, charges: Vec::new(), label, ..rule })
    };
    rules.into_iter().filter_map(as_duty).collect()
}

/// A duty that names no target or assignee has those of its permission.
fn as_permission(graph: &mut Graph, outline: &Outline, clause: Clause, duty: &Node, span: Span) -> NodeId {
    let rule = graph.blank(span);
    for term in [Term::Action, Term::Target, Term::Assignee, Term::Constraint] {
        let inherits = clause.link == Term::Obligation
            || matches!(term, Term::Target | Term::Assignee) && !duty.has(term);
        let stated: Vec<(&Value, Span)> =
            if inherits { outline.values(clause.node, term).collect() } else { values(duty, term).collect() };
        stated.into_iter().for_each(|(value, span)| graph.add_at(rule, term, value.clone(), span));
    }
    rule
}
