//! Elements and attributes that ODRL does not define, kept as statements.

use rel_core::xml::{Attribute, Element, QName};
use rel_core::{Diagnostic, Name, Span};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::graph::{Graph, Iri, Namespace, NodeId, Term, Value};
use crate::syntax::budget::Budget;

pub(super) const RDF: &str = Namespace::Rdf.iri();
const SCHEMA_INSTANCE: &str = "http://www.w3.org/2001/XMLSchema-instance";

/// A graph that is being read from XML.
#[derive(Default)]
pub(super) struct Builder {
    pub(super) graph: Graph,
    budget: Budget,
    labels: FxHashMap<Name, NodeId>,
    declared: FxHashSet<Name>,
}

impl Builder {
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

    /// The node that an element stands for: the one that RDF's attributes name, or a new one.
    pub(super) fn node(&mut self, element: &Element) -> NodeId {
        match (rdf_attribute(element, "about"), rdf_attribute(element, "nodeID")) {
            (Some(name), _) => self.graph.named(Iri::new(name), element.span),
            (_, Some(label)) => {
                *self.labels.entry(label.into()).or_insert_with(|| self.graph.blank(element.span))
            }
            _ => self.graph.blank(element.span),
        }
    }

    /// Keeps an element as a property of `subject`, or as what an `rdf:Description` says.
    pub(super) fn keep_element(&mut self, subject: NodeId, element: &Element) -> Result<(), Diagnostic> {
        if element.name.is(RDF, "Description") {
            let described = self.node(element);
            return self.keep_content(described, element);
        }
        let (property, value) = (self.iri(&element.name), self.value(element)?);
        self.add(subject, property, value, element.span)
    }

    /// What an element holds: a text, a reference, or a node with its attributes and children.
    pub(super) fn value(&mut self, element: &Element) -> Result<Value, Diagnostic> {
        let has_structure = !element.children.is_empty() || element.attributes.iter().any(says_something);
        let resource = rdf_attribute(element, "resource").map(Iri::new);
        let id = match resource {
            Some(name) if !has_structure => return Ok(name.into()),
            Some(name) => self.graph.named(name, element.span),
            None if has_structure || rdf_attribute(element, "nodeID").is_some() => self.node(element),
            None => return Ok(literal(element)),
        };
        self.keep_content(id, element)?;
        Ok(self.graph.reference(id))
    }

    fn keep_content(&mut self, id: NodeId, element: &Element) -> Result<(), Diagnostic> {
        element.attributes.iter().try_for_each(|attribute| self.keep_attribute(id, attribute))?;
        self.keep_text(id, element)?;
        let mut children = element.children.iter().filter(|child| !is_secret(child));
        children.try_for_each(|child| self.keep_element(id, child))
    }

    pub(super) fn keep_attribute(
        &mut self,
        subject: NodeId,
        attribute: &Attribute,
    ) -> Result<(), Diagnostic> {
        if !says_something(attribute) {
            return Ok(());
        }
        let property = self.iri(&attribute.name);
        self.add(subject, property, Value::plain(attribute.value.clone()), attribute.span)
    }

    pub(super) fn keep_text(&mut self, subject: NodeId, element: &Element) -> Result<(), Diagnostic> {
        if element.text().is_empty() {
            Ok(())
        } else {
            self.add(subject, Term::Value, literal(element), element.span)
        }
    }

    /// The IRI of a name. Namespaces that end in a letter, as is usual in XML, get a `#`.
    pub(super) fn iri(&mut self, name: &QName) -> Iri {
        if name.namespace.is_empty() {
            return Iri::new(&name.to_string());
        }
        let separator = if name.namespace.ends_with(char::is_alphanumeric) { "#" } else { "" };
        let namespace = [&name.namespace, separator].concat();
        if self.declared.insert(name.prefix.clone()) {
            self.graph.prefixes.push((name.prefix.clone(), namespace.as_str().into()));
        }
        Iri::new(&(namespace + &name.local))
    }
}

/// Whether an element holds a key or a signature, which is never copied.
pub(super) fn is_secret(element: &Element) -> bool {
    matches!(element.local(), "KeyInfo" | "Signature" | "EncryptedKey")
}

/// Whether an attribute is more than the plumbing of XML or RDF.
pub(super) fn says_something(Attribute { name, .. }: &Attribute) -> bool {
    let is_rdf_s = name.namespace == RDF
        && ["about", "datatype", "nodeID", "parseType", "resource"].contains(&&*name.local);
    name.prefix != "xml" && !is_rdf_s && name.namespace != SCHEMA_INSTANCE
}

fn rdf_attribute<'a>(element: &'a Element, local: &str) -> Option<&'a str> {
    element
        .attributes
        .iter()
        .find(|attribute| attribute.name.is(RDF, local))
        .map(|attribute| attribute.value.as_str())
}

fn literal(element: &Element) -> Value {
    let text = if element.value("space") == Some("preserve") { element.raw_text() } else { element.text() };
    match (rdf_attribute(element, "datatype"), element.value("lang").filter(|language| !language.is_empty()))
    {
        (Some(datatype), _) => Value::typed(text, Iri::new(datatype)),
        (_, Some(language)) => Value::in_language(text, language),
        _ => Value::plain(text),
    }
}
