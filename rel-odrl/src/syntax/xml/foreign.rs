//! Elements and attributes that ODRL does not define, kept as statements.

use rel_core::name::is_iri;
use rel_core::xml::{Attribute, Element};
use rel_core::{Diagnostic, Name, Span};
use rustc_hash::FxHashMap;

use super::names::{iri, is_secret, joinable};
use crate::graph::{Graph, Iri, Namespace, NodeId, Statement, Term, Value};
use crate::syntax::budget::Budget;
use crate::syntax::strays::Strays;

pub(super) const RDF: &str = Namespace::Rdf.iri();
const SCHEMA_INSTANCE: &str = "http://www.w3.org/2001/XMLSchema-instance";
/// How many attributes of one element can be marked. Any more are left to the sweep.
const MARKED_ATTRIBUTES: usize = 61;

/// A graph that is being read from XML.
pub(super) struct Builder<'s> {
    pub(super) graph: Graph,
    pub(super) strays: &'s mut Strays,
    pub(super) budget: Budget,
    labels: FxHashMap<Name, NodeId>,
}

impl<'s> Builder<'s> {
    pub(super) fn new(root: &Element, strays: &'s mut Strays) -> Self {
        let mut graph = Graph::default();
        let prefixes = root.prefixes().into_iter().filter(|(_, namespace)| *namespace != SCHEMA_INSTANCE);
        graph.prefixes =
            prefixes.map(|(prefix, namespace)| (prefix.into(), joinable(namespace).into())).collect();
        Self { graph, strays, budget: Budget::default(), labels: FxHashMap::default() }
    }

    pub(super) fn add(
        &mut self,
        subject: NodeId,
        property: impl Into<Iri>,
        value: impl Into<Value>,
        span: Span,
    ) -> Result<(), Diagnostic> {
        let (property, value) = (property.into(), value.into());
        let named = value.iri().or_else(|| value.literal()?.datatype());
        self.budget.spend(property.split().1.len() + named.map_or(0, |iri| iri.split().1.len()), span)?;
        self.graph.add_at(subject, property, value, span);
        Ok(())
    }

    pub(super) fn add_all(&mut self, subject: NodeId, statements: &[Statement]) -> Result<(), Diagnostic> {
        statements
            .iter()
            .try_for_each(|said| self.add(subject, said.property.clone(), said.value.clone(), said.span))
    }

    /// The node that an element stands for: the one that RDF's attributes name, or a new one.
    pub(super) fn node(&mut self, element: &Element) -> NodeId {
        match take_rdf(element, "about") {
            Some(name) => self.graph.named(Iri::new(name), element.span),
            None => self.nameless(take_rdf(element, "nodeID"), element.span),
        }
    }

    pub(super) fn nameless(&mut self, label: Option<&str>, span: Span) -> NodeId {
        match label {
            Some(label) => *self.labels.entry(label.into()).or_insert_with(|| self.graph.blank(span)),
            None => self.graph.blank(span),
        }
    }

    /// Keeps an element as a property of `subject`, or as what an `rdf:Description` says.
    pub(super) fn keep_element(&mut self, subject: NodeId, element: &Element) -> Result<(), Diagnostic> {
        if element.name.is(RDF, "Description") {
            let described = self.node(element);
            return self.keep_content(described, element);
        }
        let value = self.value(element)?;
        self.add(subject, iri(&element.name), value, element.span)
    }

    /// What an element holds: a text, a reference, or a node with its attributes and children.
    pub(super) fn value(&mut self, element: &Element) -> Result<Value, Diagnostic> {
        let has_structure = !element.children.is_empty() || element.attributes.iter().any(says_something);
        let id = match take_rdf(element, "resource").map(Iri::new) {
            Some(name) if has_structure => self.graph.named(name, element.span),
            None if has_structure || take_rdf(element, "nodeID").is_some() => self.node(element),
            name => {
                let value = name.map_or_else(|| literal(element), Value::Iri);
                self.strays.sweep_aside(element);
                return Ok(value);
            }
        };
        self.keep_content(id, element)?;
        Ok(self.graph.reference(id))
    }

    fn keep_content(&mut self, id: NodeId, element: &Element) -> Result<(), Diagnostic> {
        self.keep_attributes(id, element, |_| true)?;
        self.keep_text(id, element)?;
        element
            .take_attribute(|attribute| attribute.name.is(RDF, "parseType") && attribute.value == "Resource");
        for child in &element.children {
            if !self.leaves_secret(child) {
                self.keep_element(id, child)?;
            }
        }
        self.strays.sweep_aside(element);
        Ok(())
    }

    /// Keeps the attributes that are `wanted` and say something.
    pub(super) fn keep_attributes(
        &mut self,
        subject: NodeId,
        element: &Element,
        wanted: impl Fn(&Attribute) -> bool,
    ) -> Result<(), Diagnostic> {
        for attribute in
            attributes(element).filter(|attribute| says_something(attribute) && wanted(attribute))
        {
            self.keep_attribute(subject, element, attribute)?;
        }
        Ok(())
    }

    pub(super) fn keep_attribute(
        &mut self,
        subject: NodeId,
        element: &Element,
        attribute: &Attribute,
    ) -> Result<(), Diagnostic> {
        mark(element, attribute);
        self.add(subject, iri(&attribute.name), Value::plain(attribute.value.clone()), attribute.span)
    }

    pub(super) fn keep_text(&mut self, subject: NodeId, element: &Element) -> Result<(), Diagnostic> {
        if element.text().is_empty() {
            Ok(())
        } else {
            self.add(subject, Term::Value, literal(element), element.span)
        }
    }

    /// Leaves an element behind if it is a secret, and says whether it is.
    pub(super) fn leaves_secret(&mut self, element: &Element) -> bool {
        if is_secret(element) {
            let is_signature = element.take_all().local() == "Signature";
            self.strays.notes.leave(if is_signature {
                "a signature, which is not verified"
            } else {
                "key material"
            });
        }
        is_secret(element)
    }
}

/// The attributes that a reader can use.
pub(super) fn attributes(element: &Element) -> impl Iterator<Item = &Attribute> {
    element.attributes.iter().take(MARKED_ATTRIBUTES)
}

pub(super) fn mark(element: &Element, attribute: &Attribute) {
    element.take_attribute(|other| std::ptr::eq(other, attribute));
}

/// Whether an attribute is more than the plumbing of XML or RDF.
pub(super) fn says_something(Attribute { name, .. }: &Attribute) -> bool {
    let is_rdf_s = name.namespace == RDF
        && ["about", "datatype", "nodeID", "parseType", "resource"].contains(&&*name.local);
    name.prefix != "xml" && !is_rdf_s && name.namespace != SCHEMA_INSTANCE
}

pub(super) fn take_rdf<'a>(element: &'a Element, local: &str) -> Option<&'a str> {
    element
        .take_attribute(|attribute| attribute.name.is(RDF, local))
        .map(|attribute| attribute.value.as_str())
}

/// An attribute such as `xml:lang`.
pub(super) fn xml_attribute<'a>(element: &'a Element, local: &str) -> Option<&'a Attribute> {
    element.attributes.iter().find(|Attribute { name, .. }| name.prefix == "xml" && name.local == local)
}

fn literal(element: &Element) -> Value {
    let trimmed = element.take_text();
    let text = if element.value("space") == Some("preserve") { element.raw_text() } else { trimmed };
    match (take_rdf(element, "datatype"), element.value("lang").filter(|language| !language.is_empty())) {
        (Some(datatype), _) => Value::typed(text, Iri::new(datatype)),
        (_, Some(language)) => Value::in_language(text, language),
        _ => Value::plain(text),
    }
}

/// Refuses a document that has both an `xml:base` and an identifier that it could apply to.
pub(in crate::syntax) fn refuse_needed_base(root: &Element, graph: &Graph) -> Result<(), Diagnostic> {
    let mut bases = root.descendants().filter_map(|element| xml_attribute(element, "base"));
    let Some(base) = bases.find(|base| !base.value.is_empty()) else { return Ok(()) };
    let mut names: Vec<_> = graph.nodes().filter_map(|(_, node)| Some(node.name()?.text())).collect();
    for (_, node) in graph.nodes() {
        let has_addresses = node.get(Term::DataType) == Some(&Iri::xsd("anyURI").into());
        for said in &node.statements {
            said.value.each_leaf(&mut |leaf| match leaf {
                Value::Literal(literal) if has_addresses && said.property == Term::RightOperand => {
                    names.push(literal.text.clone())
                }
                _ => names.extend(leaf.iri().map(Iri::text)),
            });
        }
    }
    names.into_iter().find(|name| !is_iri(name)).map_or(Ok(()), |name| {
        let message =
            format!("`xml:base` could change the identifier `{name}`, and is applied only in RDF/XML");
        Err(Diagnostic::new(message, base.span).with_help("write each identifier in full"))
    })
}
