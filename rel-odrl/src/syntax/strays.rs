//! The parts of a document that no statement of RDF stands for, such as text between XML's elements or a `null`.
//!
//! Each becomes a statement in the namespace [`STRAY`], which nothing understands, unless it is description.

use rel_core::accounting::{Fate, Place, Stray, Sweep};
use rel_core::name::Fingerprint;
use rel_core::xml::Element;
use rel_core::{Diagnostic, Notes, Span};

use super::budget::Budget;
use crate::graph::{Graph, Iri, STRAY, Statement, Term, Value};

/// What a reader has to report besides its graph.
#[derive(Default)]
pub(super) struct Strays {
    pub(super) sweep: Sweep,
    pub(super) notes: Notes,
    /// What belongs to no one rule. It will stand on each permission if it is a restriction, else on each policy.
    aside: Vec<(Statement, Fate)>,
}

impl Strays {
    pub(super) fn new(sweep: Sweep) -> Self {
        Self { sweep, ..Self::default() }
    }

    /// Sorts what is not marked in an element, and gives the restrictions.
    pub(super) fn sweep(&mut self, element: &Element, place: Place) -> Vec<Statement> {
        let mut restrictions = Vec::new();
        for stray in self.sweep.xml(element, place, &super::xml::is_rights_term) {
            // It is applied or refused for the whole document.
            if stray.term == "xml:base" {
                continue;
            }
            let said = statement(&stray.term, &content(&stray), stray.span);
            match stray.fate {
                Fate::Description => self.notes.leave(format!("`{}`", stray.term)),
                Fate::Restriction => restrictions.push(said),
                Fate::Unread => self.aside.push((said, Fate::Unread)),
            }
        }
        restrictions
    }

    /// Sorts what is not marked in an element that belongs to no one rule.
    pub(super) fn sweep_aside(&mut self, element: &Element) {
        self.sweep(element, Place::Aside).into_iter().for_each(|said| self.restrict(said));
    }

    /// Stops every permission.
    pub(super) fn restrict(&mut self, said: Statement) {
        self.aside.push((said, Fate::Restriction));
    }

    /// Keeps a trace of something that is passed over, which is then unread, and warns of the cause.
    pub(super) fn pass_over(&mut self, said: Statement, cause: &Diagnostic) {
        self.notes.warn(format!("not read: {cause}"), cause.span);
        self.aside.push((said, self.sweep.unread()));
    }

    /// Takes over what was found in a document that is the text at one place of this one.
    pub(super) fn absorb(&mut self, mut inner: Self, at: Span) {
        inner.notes.warnings.iter_mut().for_each(|warning| warning.span = at);
        inner.aside.iter_mut().for_each(|(said, _)| (said.key_span, said.span) = (at, at));
        self.aside.append(&mut inner.aside);
        self.notes.absorb(inner.notes);
    }

    /// Puts what stands aside into the graph, and gives the notes.
    pub(super) fn finish(self, graph: &mut Graph) -> Result<Notes, Diagnostic> {
        if self.aside.is_empty() {
            return Ok(self.notes);
        }
        let policies = graph.policies();
        let links =
            policies.iter().flat_map(|&id| graph[id].all(Term::Permission)).flat_map(Statement::members);
        let permissions: Vec<_> = links.filter_map(|(rule, _)| graph.resolve(rule)).collect();
        let mut budget = Budget::default();
        for (said, fate) in self.aside {
            for &id in
                if fate == Fate::Restriction && !permissions.is_empty() { &permissions } else { &policies }
            {
                budget.spend(said.value.literal().map_or(0, |literal| literal.text.len()), said.span)?;
                graph.statements_mut(id).push(said.clone());
            }
        }
        Ok(self.notes)
    }
}

/// The statement for a stray that messages call `term`.
pub(super) fn statement(term: &str, content: &str, span: Span) -> Statement {
    let local = term.replace(|c: char| !c.is_ascii_alphanumeric() && !matches!(c, ':' | '_' | '.'), "-");
    Statement {
        property: Iri::new(&[STRAY, &local].concat()),
        value: Value::plain(content),
        key_span: span,
        span,
    }
}

/// What a stray holds. An element is only digested, since there could be a key in it.
fn content(stray: &Stray) -> String {
    match stray.element.attributes.first() {
        _ if stray.is_child => stray.unread().content.to_string(),
        Some(attribute) => attribute.value.to_string(),
        None => stray.element.text().to_owned(),
    }
}

pub(super) fn digest(content: &str) -> String {
    Fingerprint::of(|fields| _ = fields.add(content)).to_string()
}
