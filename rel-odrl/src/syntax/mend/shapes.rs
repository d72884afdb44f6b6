//! One shape for each thing that ODRL 2.1, EDC and the dataspace protocols shape in their own way.

use std::collections::BTreeSet;

use rel_core::{Notes, Span};
use rustc_hash::FxHashMap;

use crate::graph::{Graph, Iri, Literal, Namespace, NodeId, Statement, Tag, Term, Value};
use crate::syntax::words;

/// Mends one node. If it changed something, it gives the place.
type Mend = fn(&mut Graph, NodeId) -> Option<Span>;

const MENDS: [(Mend, &str); 4] = [
    (operand_for_operator, "`operand` is read as `operator`"),
    (
        operand_as_property,
        "a constraint in the shape of ODRL 2.1 is read as left operand, operator and right operand",
    ),
    (action_as_rule, "an action in place of a rule is read as a rule with that action"),
    (party_scope, "the scope `Group` of ODRL 2.1 is read as a party collection, and `Individual` as a party"),
];

pub(super) fn mend(graph: &mut Graph, notes: &mut Notes) {
    if graph.nodes().any(|(_, node)| node.statements.iter().any(may_be_misshapen)) {
        mend_nodes(graph, notes);
    }
    mend_actions(graph, notes);
}

/// Whether any step of [`mend_nodes`] could start from this statement. In most documents none does.
fn may_be_misshapen(Statement { property, value, .. }: &Statement) -> bool {
    match property {
        Iri::Term(Term::Uid | Term::Operand | Term::Scope | Term::DataType | Term::AndSequence) => true,
        Iri::Term(Term::Type) => value.term().is_none(),
        Iri::Term(term) => (term.is_rule_link() || term.is_duty_link()) && value.iri().is_some(),
        Iri::In(namespace, _) => *namespace == Namespace::Odrl,
        Iri::Other(_) => true,
    }
}

fn mend_nodes(graph: &mut Graph, notes: &mut Notes) {
    name_by_uid(graph);
    for (mend, warning) in MENDS {
        if let Some(span) = graph.ids().filter_map(|id| mend(graph, id)).reduce(Span::or) {
            notes.warn(warning, span);
        }
    }
    for id in graph.ids() {
        fold_datatype(graph, id);
        order_sequence(graph, id);
    }
}

fn mend_actions(graph: &mut Graph, notes: &mut Notes) {
    let actions = action_nodes(graph);
    if actions.is_empty() {
        return;
    }
    if let Some(span) = actions.iter().filter_map(|&id| unwrap_action(graph, id)).reduce(Span::or) {
        notes.warn("an action is wrapped in an object; it is read as the action itself", span);
    }
    let mut plain = FxHashMap::default();
    for id in actions {
        for statement in
            graph.statements_mut(id).iter_mut().filter(|statement| statement.property == Term::Value)
        {
            statement.value = as_action(statement.value.clone());
        }
        // A nameless node that only names an action is that action.
        if let ([only], None) = (graph[id].statements.as_slice(), graph[id].name())
            && let (Iri::Term(Term::Value), Value::Iri(action)) = (&only.property, &only.value)
        {
            plain.insert(id, action.clone());
            graph.statements_mut(id).clear();
        }
    }
    graph.name_blanks(&plain);
}

/// A nameless node takes its `uid` as its name.
fn name_by_uid(graph: &mut Graph) {
    let mut names = FxHashMap::default();
    for id in graph.ids() {
        let is_nameless = graph[id].name().is_none();
        graph.statements_mut(id).retain_mut(|statement| {
            if let (Iri::Term(Term::Uid), Value::Literal(literal)) = (&statement.property, &statement.value)
                && is_nameless
            {
                statement.value = Iri::new(&literal.text).into();
            }
            let name = statement.value.iri().filter(|_| statement.property == Term::Uid);
            name.filter(|_| is_nameless && !names.contains_key(&id))
                .map(|name| names.insert(id, name.clone()))
                .is_none()
        });
    }
    graph.name_blanks(&names);
}

fn operand_for_operator(graph: &mut Graph, id: NodeId) -> Option<Span> {
    if !graph[id].has(Term::Operand) || !graph[id].has(Term::LeftOperand) || graph[id].has(Term::Operator) {
        return None;
    }
    let statement =
        graph.statements_mut(id).iter_mut().find(|statement| statement.property == Term::Operand)?;
    statement.property = Term::Operator.into();
    if let Some(Iri::Other(word)) = statement.value.iri()
        && let Some(operator) = words::term(word, Term::Operator)
    {
        statement.value = operator.into();
    }
    Some(statement.key_span)
}

/// `odrl:count 5` beside an operator.
fn operand_as_property(graph: &mut Graph, id: NodeId) -> Option<Span> {
    let node = &graph[id];
    if !node.has(Term::Operator)
        || [Term::LeftOperand, Term::RightOperand].into_iter().any(|term| node.has(term))
    {
        return None;
    }
    let is_operand = |iri: &Iri| matches!(iri, Iri::Other(_) | Iri::In(Namespace::Odrl, _));
    let mut candidates = node.statements.iter().filter(|statement| is_operand(&statement.property));
    let Statement { property: operand, key_span, .. } = candidates.next()?.clone();
    if candidates.any(|other| other.property != operand) {
        return None;
    }
    let statements = graph.statements_mut(id);
    for statement in statements.iter_mut().filter(|statement| statement.property == operand) {
        statement.property = Term::RightOperand.into();
    }
    statements.insert(
        0,
        Statement { property: Term::LeftOperand.into(), value: operand.into(), key_span, span: key_span },
    );
    Some(key_span)
}

/// `odrl:permission odrl:play`, which would otherwise be a rule that says nothing and so covers everything.
fn action_as_rule(graph: &mut Graph, id: NodeId) -> Option<Span> {
    let mut place = None;
    for index in 0..graph[id].statements.len() {
        let Statement { property, value, span, .. } = &graph[id].statements[index];
        let is_link = property.term().is_some_and(|term| term.is_rule_link() || term.is_duty_link());
        let action = match value.iri().filter(|_| is_link && !is_described(graph, value)) {
            Some(action @ Iri::In(Namespace::Odrl | Namespace::Cc, _)) => Some(action.clone()),
            Some(Iri::Other(word)) => words::term(word, Term::Action),
            _ => None,
        };
        if let (Some(action), span) = (action, *span) {
            let rule = graph.blank(span);
            graph.add_at(rule, Term::Action, action, span);
            graph.statements_mut(id)[index].value = Value::Blank(rule);
            place = place.or(Some(span));
        }
    }
    place
}

fn is_described(graph: &Graph, value: &Value) -> bool {
    graph.resolve(value).is_some_and(|id| !graph[id].statements.is_empty())
}

/// The nodes that stand for actions.
fn action_nodes(graph: &Graph) -> BTreeSet<NodeId> {
    let actions = graph.nodes().flat_map(|(_, node)| node.all(Term::Action));
    let mut nodes = BTreeSet::new();
    actions.for_each(|action| nodes.extend(graph.resolve(&action.value)));
    nodes
}

/// EDC's `"action": {"type": "use"}` and `"action": {"action": ...}`.
fn unwrap_action(graph: &mut Graph, wrapper: NodeId) -> Option<Span> {
    let names_the_action = |statement: &Statement| match &statement.property {
        Iri::Term(Term::Type) => statement.value.term().is_none(),
        Iri::Term(term) => *term == Term::Action,
        other => other.split().1.rsplit('/').next() == Some("type"),
    };
    let node = Some(&graph[wrapper]).filter(|node| node.name().is_none() && !node.has(Term::Value))?;
    let at = node.statements.iter().position(names_the_action)?;
    let inner = graph.statements_mut(wrapper).remove(at);
    let place = inner.key_span;
    match inner.value {
        Value::Blank(action) => {
            let mut moved = std::mem::take(graph.statements_mut(action));
            graph.statements_mut(wrapper).append(&mut moved);
        }
        _ => graph.statements_mut(wrapper).insert(0, Statement { property: Term::Value.into(), ..inner }),
    }
    // EDC calls a refinement a constraint.
    for statement in
        graph.statements_mut(wrapper).iter_mut().filter(|statement| statement.property == Term::Constraint)
    {
        statement.property = Term::Refinement.into();
    }
    Some(place)
}

/// The action that a value means. The W3C context makes text of `"rdf:value": "odrl:print"`.
fn as_action(value: Value) -> Value {
    let text = match &value {
        Value::Literal(literal) => literal.text.clone(),
        Value::Iri(iri) => iri.text(),
        _ => return value,
    };
    let iri = words::well_known(&text).unwrap_or_else(|| Iri::new(&text));
    let word = match iri.split() {
        (None, text) => text.strip_prefix("https://w3id.org/edc/v0.0.1/ns/").or(Some(text)),
        _ => iri.local_in(Namespace::Odrl),
    };
    word.and_then(|word| words::term(word, Term::Action)).unwrap_or(iri).into()
}

/// `assignee_scope` on a rule, `scope` on a party, or the class `Group`. Other scopes stay, not understood.
fn party_scope(graph: &mut Graph, id: NodeId) -> Option<Span> {
    let mut place = None;
    let mut groups = Vec::new();
    graph.statements_mut(id).retain(|statement| {
        let role = match statement.property.split() {
            (None, "assignee_scope") => Some(Term::Assignee),
            (None, "assigner_scope") => Some(Term::Assigner),
            (Some(Namespace::Odrl), "scope") | (Some(Namespace::Rdf), "type") => None,
            _ => return true,
        };
        let scope = match &statement.value {
            Value::Literal(literal) => super::without_odrl_namespace(&literal.text).or(Some(&literal.text)),
            value => value.iri().and_then(|iri| iri.local_in(Namespace::Odrl)),
        };
        match scope {
            Some("Group" | "group") if !groups.contains(&role) => groups.push(role),
            Some("Group" | "group" | "Individual" | "individual") => {}
            _ => return true,
        }
        place = place.or(Some(statement.span));
        false
    });
    for role in groups {
        let span = place.unwrap_or_default();
        let parties = role.map_or_else(
            || vec![graph.reference(id)],
            |role| graph[id].all(role).map(|party| party.value.clone()).collect(),
        );
        for party in parties {
            let node = party.iri().map(|name| graph.named(name.clone(), span)).or(graph.resolve(&party));
            node.into_iter().for_each(|node| graph.add_at(node, Term::Type, Term::PartyCollection, span));
        }
    }
    place
}

/// A `dataType` beside untyped right operands becomes their type.
fn fold_datatype(graph: &mut Graph, id: NodeId) {
    let node = &graph[id];
    let Some(datatype) = node.get(Term::DataType).and_then(Value::iri).cloned() else { return };
    let datatype = words::well_known(&datatype.text()).unwrap_or(datatype);
    let agrees = |literal: &Literal| literal.tag == Tag::Plain || literal.datatype() == Some(&datatype);
    let operands = || node.all(Term::RightOperand).flat_map(Statement::members);
    if node.all(Term::DataType).count() > 1
        || operands().next().is_none()
        || !operands().all(|(value, _)| value.literal().is_some_and(agrees))
    {
        return;
    }
    let statements = graph.statements_mut(id);
    statements.retain(|statement| statement.property != Term::DataType);
    for statement in statements.iter_mut().filter(|statement| statement.property == Term::RightOperand) {
        statement.value.each_leaf_mut(&mut |leaf| {
            if let Value::Literal(literal) = leaf {
                *leaf = Value::typed(literal.text.clone(), datatype.clone());
            }
        });
    }
}

/// The operands of `andSequence` become a list, so that every syntax keeps their order.
fn order_sequence(graph: &mut Graph, id: NodeId) {
    let Some(first) = graph[id].all(Term::AndSequence).next().cloned() else { return };
    if graph[id].all(Term::AndSequence).all(|statement| !matches!(statement.value, Value::List(_))) {
        let statements = graph.statements_mut(id);
        let operands = statements.extract_if(.., |statement| statement.property == Term::AndSequence);
        let value = Value::List(operands.map(|statement| (statement.value, statement.span)).collect());
        statements.push(Statement { value, ..first });
    }
}
