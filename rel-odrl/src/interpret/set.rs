//! The right side of a set operator, which may be a set in disguise. It is expanded or not understood: taken for one
//! value, it would exclude nothing.

use rel_core::{Diagnostic, Name, Span, limits};
use rustc_hash::FxHashSet;

use super::atomic::{Atomic, Fault, Understood, only};
use super::ledger::{Role, Visit};
use super::reader::Reader;
use super::remark::Code;
use super::values::text_of;
use crate::graph::{Iri, Literal, Namespace, Statement, Term, Value};
use crate::model::ClosedSet;
use crate::vocabulary::{Operator, last_segment};

type Member = (Value, Span);

fn rdf(local: &str) -> Iri {
    Iri::within(Namespace::Rdf, local)
}

/// Whether a statement lists a member in the terms of RDF or SKOS.
fn lists_a_member(said: &Statement) -> bool {
    match said.property.split() {
        (Some(Namespace::Rdfs | Namespace::Skos), "member") | (Some(Namespace::Skos), "memberList") => true,
        (Some(Namespace::Rdf), local) => {
            local.strip_prefix('_').is_some_and(|number| number.parse::<u64>().is_ok())
        }
        _ => false,
    }
}

fn names_a_set(said: &Statement) -> bool {
    let class = said.value.iri().filter(|_| said.property == Term::Type).map(|class| class.split().1);
    let kinds = ["Collection", "Bag", "Seq", "Alt", "List", "Group", "Set", "Scheme"];
    class.is_some_and(|class| kinds.iter().any(|kind| class.ends_with(kind)))
}

/// Whether a statement says who is in a set, in terms that we cannot follow.
fn hints_at_members(said: &Statement) -> bool {
    let key = last_segment(said.property.split().1).to_ascii_lowercase();
    matches!(said.property.term(), Some(Term::Source | Term::Refinement | Term::Constraint))
        || !lists_a_member(said)
            && ["member", "haspart", "contains", "element", "oneof"].iter().any(|it| key.contains(it))
}

fn within_brackets(text: &str) -> Option<&str> {
    [('[', ']'), ('(', ')'), ('{', '}')]
        .into_iter()
        .find_map(|(open, close)| text.strip_prefix(open)?.strip_suffix(close))
}

/// Whether a set operator would not take this text for one value.
pub(crate) fn may_be_several(text: &str) -> bool {
    let is_one_url = text.matches("://").count() == 1 && !text.contains(' ');
    within_brackets(text.trim()).is_some() || !is_one_url && text.trim().contains([',', ';', '|', '\n'])
}

impl<'a> Reader<'a> {
    /// The values on the right of a constraint.
    pub(super) fn members(&mut self, atomic: &Atomic<'a>) -> Understood<Vec<Member>> {
        if atomic.operator.is_binary() {
            return Ok(atomic.right.iter().map(|&(value, span)| (value.clone(), span)).collect());
        }
        let (mut members, mut seen) = (Vec::new(), FxHashSet::default());
        let mut open: Vec<_> = atomic.right.iter().rev().copied().collect();
        let mut closed = Vec::new();
        while let Some((value, span)) = open.pop() {
            self.expansion = self.expansion.saturating_add(1);
            let inner = match value {
                _ if self.expansion > limits::EXPANSION => {
                    return Err(Fault::new("this set is too large", span));
                }
                Value::Literal(literal) => {
                    members.extend(self.parts_of_text(atomic, literal, span)?);
                    continue;
                }
                Value::List(inner) => inner.iter().map(|(member, place)| (member, place.or(span))).collect(),
                _ if value.iri() == Some(&rdf("nil")) => continue,
                _ if !seen.insert((self.graph.resolve(value), value.iri())) => continue,
                _ => match self.described(value, Role::Set) {
                    Some(cell) if cell.node.has(rdf("first")) => cell_of_list(cell, span)?,
                    // The members of what these ask for are the use's to state.
                    _ if matches!(
                        atomic.operator,
                        Operator::IsA | Operator::IsPartOf | Operator::HasPart
                    ) =>
                    {
                        members.push((value.clone(), span));
                        continue;
                    }
                    visit => {
                        let inner = self.listed_members(value, visit, span)?;
                        closed.extend(text_of(value).filter(|_| !inner.is_empty()).map(|name| (name, span)));
                        // A use may name the whole, but cannot be asked to have it beside its members.
                        let is_value =
                            inner.is_empty() || atomic.operator != Operator::IsAllOf && value.iri().is_some();
                        members.extend(is_value.then(|| (value.clone(), span)));
                        inner
                    }
                },
            };
            open.extend(inner.into_iter().rev());
        }
        if matches!(atomic.operator, Operator::IsAnyOf | Operator::IsNoneOf) {
            self.notes.assume(super::rule::CONSISTENT);
        }
        for (name, span) in closed {
            self.notes.assume(super::scope::CLOSED);
            let members = members.iter().filter_map(|(member, _)| text_of(member)).collect();
            self.closed_sets.push(ClosedSet { attribute: atomic.attribute.clone(), name, members, span });
        }
        if members.is_empty() { Err(Fault::new("this set is empty", atomic.span)) } else { Ok(members) }
    }

    /// The members that the file lists for a node. One that is called a set must have some.
    fn listed_members(
        &self,
        set: &Value,
        visit: Option<Visit<'a>>,
        span: Span,
    ) -> Understood<Vec<(&'a Value, Span)>> {
        let parts = self.links.to(Term::PartOf, set).iter().map(|(member, place)| (member, place.or(span)));
        let listed =
            visit.into_iter().flat_map(|visit| visit.take(lists_a_member)).flat_map(Statement::members);
        let members: Vec<_> = parts.chain(listed).collect();
        let said = || visit.into_iter().flat_map(|visit| &visit.node.statements);
        if said().any(hints_at_members) || members.is_empty() && said().any(names_a_set) {
            let name = text_of(set).map_or("this".into(), |name| format!("`{name}`"));
            return Err(Fault::new(format!("{name} is a set whose members are not simply listed"), span));
        }
        Ok(members)
    }

    /// A text, or the values that it lists between commas or as a JSON array.
    fn parts_of_text(&mut self, atomic: &Atomic, literal: &Literal, span: Span) -> Understood<Vec<Member>> {
        let (text, whole) = (literal.text.trim(), (Value::Literal(literal.clone()), span));
        if atomic.is_listed_in_text && within_brackets(text).is_none() {
            let parts = text.split(',').map(str::trim).filter(|part| !part.is_empty());
            return Ok(parts.map(|part| (Value::plain(part), span)).collect());
        }
        if !may_be_several(text) {
            return Ok(vec![whole]);
        }
        let bracketed = within_brackets(text);
        let unquoted = |part: &str| Name::from(part.trim().trim_matches(['"', '\'']));
        let parts: Vec<_> = bracketed.unwrap_or(text).split(',').map(unquoted).collect();
        let is_plain =
            |part: &Name| !part.is_empty() && !part.contains([';', '|', '\n', '"', '\\', '[', '{', '(']);
        let is_paired = bracketed.unwrap_or(text).split(',').all(|part| part.matches('"').count() % 2 == 0);
        if atomic.right.len() > 1 || !is_paired || !parts.iter().all(is_plain) {
            return Err(Fault::new(format!("`{text}` may be one value or several"), span));
        }
        let remark =
            Diagnostic::new(format!("`{text}` is one text, and is read as {} values", parts.len()), span);
        self.remark(Code::ListInText, remark.with_help("give each value by itself"));
        let part = |text| match literal.xsd_type() {
            Some(_) => (Value::Literal(Literal { text, tag: literal.tag.clone() }), span),
            None => (Value::plain(text), span),
        };
        // It may have been one value after all, as a name with a comma is.
        let is_also_whole = bracketed.is_none() && atomic.unit.is_none() && atomic.operator.is_comparison();
        let is_text = |part: &Name| super::is_read_as_text(&atomic.attribute, part);
        let whole = (is_also_whole
            && literal.xsd_type().is_none_or(|it| it == "string")
            && parts.iter().any(is_text))
        .then_some(whole);
        Ok(parts.into_iter().map(part).chain(whole).collect())
    }
}

/// The first member and the rest of a list whose cell has a name.
fn cell_of_list(cell: Visit<'_>, span: Span) -> Understood<Vec<(&Value, Span)>> {
    let mut rest = cell.all(rdf("rest"));
    match (only(cell, rdf("first"))?, rest.next(), rest.next()) {
        (Some(first), Some(rest), None) => Ok(vec![first, (&rest.value, rest.span)]),
        _ => Err(Fault::new("this list is broken", span)),
    }
}
