//! What the schema leaves to foreign elements.

use rel_core::{Span, xml};

use super::writer::{Writer, Written, any_uri, is_structural, refusal};
use crate::graph::{Iri, Namespace, NodeId, Statement, Tag, Term, Value};
use crate::syntax::xml::foreign::RDF;

impl Writer<'_> {
    /// Declares, on the root, the prefixes of foreign properties, and RDF's if it is likely to be needed.
    pub(super) fn declare_shared_prefixes(&mut self) {
        let graph = self.graph;
        let mut needs_rdf = false;
        for (_, node) in graph.nodes() {
            needs_rdf |= node.name().is_some() && !node.is_policy() && !node.statements.is_empty();
            for said in
                node.statements.iter().filter(|said| matches!(said.property, Iri::In(..) | Iri::Other(_)))
            {
                needs_rdf |= said.value.literal().is_none_or(|literal| literal.datatype().is_some());
                self.prefixes
                    .shorten(&said.property, |prefix, local| prefix != "odrl" && xml::is_name(local));
            }
        }
        self.prefixes.used.extend(needs_rdf.then_some(("rdf", RDF)));
        self.prefixes.used.iter().for_each(|(prefix, namespace)| _ = self.xml.declare(prefix, namespace));
    }

    /// Writes the statements of a rule or policy that lie outside ODRL's namespace.
    pub(super) fn foreign_children(&mut self, id: NodeId) -> Written {
        let foreign = self.take(id, |statement| statement.property.local_in(Namespace::Odrl).is_none());
        foreign.into_iter().try_for_each(|statement| self.foreign(statement))
    }

    /// Labels the open element of a nameless node if something will refer to it outside ODRL's elements.
    pub(super) fn label_if_described_further(&mut self, id: NodeId, is_left_over: impl Fn(&Iri) -> bool) {
        let is_described = self.pending[id.index()].iter().any(|statement| is_left_over(&statement.property));
        if self.graph[id].name().is_none() && (is_described || self.is_mentioned[id.index()]) {
            self.identify(id, "rdf:about");
        }
    }

    /// Writes all that is left, node by node.
    pub(super) fn descriptions(&mut self) -> Written {
        for id in self.graph.ids() {
            let statements = std::mem::take(&mut self.pending[id.index()]);
            let has_no_place = |Statement { property, .. }: &&&Statement| {
                let is_element = |term: Term| {
                    term.is_rule_link()
                        || term.is_duty_link()
                        || matches!(term, Term::Action | Term::Constraint | Term::Refinement)
                };
                if self.opened[id.index()] {
                    is_structural(property)
                } else {
                    property.term().is_some_and(is_element)
                }
            };
            if let Some(Statement { property, key_span, .. }) = statements.iter().find(has_no_place) {
                return Err(refusal(&format!("`{}` in this place", property.short()), *key_span));
            }
            if !statements.is_empty() {
                self.xml.start("rdf:Description");
                self.identify(id, "rdf:about");
                statements.into_iter().try_for_each(|statement| self.foreign(statement))?;
                self.xml.end();
            }
        }
        Ok(())
    }

    fn foreign(&mut self, Statement { property, value, key_span, span }: &Statement) -> Written {
        self.start_property(property, *key_span)?;
        self.xml.at(*span);
        match value {
            Value::Iri(iri) => self.put("rdf:resource", &any_uri(iri)),
            Value::Blank(id) => self.identify(*id, "rdf:resource"),
            Value::List(_) => return Err(refusal(&format!("a list as `{}`", property.short()), *span)),
            Value::Literal(literal) => {
                match &literal.tag {
                    Tag::Plain => {}
                    Tag::Language(language) => self.put("xml:lang", language),
                    Tag::Datatype(datatype) => self.put("rdf:datatype", &datatype.text()),
                }
                if xml::trim(&literal.text) != literal.text {
                    self.put("xml:space", "preserve");
                }
                self.xml.text(&literal.text);
            }
        }
        self.xml.end();
        Ok(())
    }

    fn start_property(&mut self, property: &Iri, span: Span) -> Written {
        let text = property.absolute();
        let (namespace, local) = text.split_at(text.rfind(['/', '#', ':']).map_or(0, |at| at + 1));
        if !xml::is_name(local) {
            return Err(refusal(&format!("the property `{}`, which is no XML name", property.short()), span));
        }
        let known = self.prefixes.shorten(property, |_, short| short == local).map(|(prefix, _)| prefix);
        let prefix = if namespace == Namespace::Odrl.iri() { "o" } else { known.unwrap_or("ns") };
        self.xml.start(&format!("{prefix}:{local}")).declare(prefix, namespace);
        Ok(())
    }

    /// Refers to a node by its name, under `attribute`, or by a label.
    fn identify(&mut self, id: NodeId, attribute: &str) {
        match self.graph[id].name() {
            Some(name) => self.put(attribute, &any_uri(name)),
            None => self.put("rdf:nodeID", &format!("b{}", id.index())),
        }
    }

    /// Adds an attribute, and declares RDF's prefix if it has that.
    pub(super) fn put(&mut self, attribute: &str, value: &str) {
        if attribute.starts_with("rdf:") {
            self.xml.declare("rdf", RDF);
        }
        self.xml.attribute(attribute, value);
    }
}
