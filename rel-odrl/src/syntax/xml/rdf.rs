//! RDF/XML to graph.
//!
//! The reader is our own, because `oxrdfxml` passes over some of what it is given, such as the text before a comment
//! or the first of two nodes in a property. Tests hold it to that parser.

use rel_core::xml::{self, Attribute, Element, QName};
use rel_core::{Diagnostic, Span, limits, name};

use super::foreign::{Builder, RDF, take_rdf, xml_attribute};
use crate::graph::{Graph, Iri, NodeId, Term, Value};
use crate::syntax::base;
use crate::syntax::lists::{self, rdf};
use crate::syntax::strays::Strays;

/// The names in RDF's namespace that are its grammar.
const GRAMMAR: [&str; 10] = [
    "ID",
    "RDF",
    "about",
    "aboutEach",
    "aboutEachPrefix",
    "bagID",
    "datatype",
    "nodeID",
    "parseType",
    "resource",
];

/// Whether the root element is RDF's, or is named in RDF's way.
pub(in crate::syntax) fn is_rdf_xml(root: &Element) -> bool {
    let is_rdf = |name: &QName| name.namespace == RDF || name.prefix == "rdf";
    is_rdf(&root.name)
        || root.attributes.iter().any(|Attribute { name, .. }| is_rdf(name) && name.local == "about")
}

pub(in crate::syntax) fn read(root: &Element, strays: &mut Strays) -> Result<Graph, Diagnostic> {
    if let Some(element) =
        root.descendants().find(|element| element.attributes.len() > limits::RDF_ATTRIBUTES)
    {
        return Err(Diagnostic::past_limit(
            limits::RDF_ATTRIBUTES,
            "attributes on one element",
            element.span,
        ));
    }
    let mut reader = Reader(Builder::new(root, strays));
    // RDF joins a namespace and a name with nothing between them.
    reader.0.graph.prefixes =
        root.prefixes().into_iter().map(|(prefix, iri)| (prefix.into(), iri.into())).collect();
    if root.name.is(RDF, "RDF") {
        let scope = Scope::default().within(root)?;
        root.children.iter().try_for_each(|child| reader.node(child.take_all(), &scope).map(drop))?;
        reader.0.strays.sweep_aside(root);
    } else {
        reader.node(root, &Scope::default())?;
    }
    lists::fold(&mut reader.0.graph)?;
    Ok(reader.0.graph)
}

/// What an element inherits.
#[derive(Clone, Default)]
struct Scope<'a> {
    base: Option<std::rc::Rc<oxiri::Iri<String>>>,
    language: &'a str,
}

impl<'a> Scope<'a> {
    fn within(&self, element: &'a Element) -> Result<Self, Diagnostic> {
        let mut scope = self.clone();
        scope.language = xml_attribute(element, "lang").map_or(self.language, |language| &language.value);
        if let Some(Attribute { value, span, .. }) =
            xml_attribute(element, "base").filter(|base| !base.value.is_empty())
        {
            let base = oxiri::Iri::parse(self.resolve(value).to_string())
                .map_err(|_| invalid(&format!("the `xml:base` `{value}` gives no absolute IRI"), *span))?;
            scope.base = Some(base.into());
        }
        Ok(scope)
    }

    /// Without a base, a relative identifier stays as it is.
    fn resolve(&self, reference: &str) -> Iri {
        let base = self.base.as_ref().filter(|_| !name::is_iri(reference));
        base.map_or_else(|| Iri::new(reference), |base| Iri::new(&base::resolve(base, reference)))
    }

    fn text(&self, text: &str) -> Value {
        if self.language.is_empty() { Value::plain(text) } else { Value::in_language(text, self.language) }
    }
}

struct Reader<'s>(Builder<'s>);

impl Reader<'_> {
    fn node(&mut self, element: &Element, around: &Scope<'_>) -> Result<Value, Diagnostic> {
        let scope = around.within(element)?;
        let id = match one_of(element, &["about", "ID", "nodeID"], &[])? {
            Some(("about", name)) => self.named(scope.resolve(name), element.span)?,
            Some(("ID", name)) => self.named(scope.resolve(&format!("#{name}")), element.span)?,
            label => self.0.nameless(label.map(|(_, label)| label), element.span),
        };
        if !element.name.is(RDF, "Description") {
            self.0.add(id, Term::Type, term(&element.name, element.span)?, element.span)?;
        }
        self.describe(id, element, &scope)?;
        Ok(self.0.graph.reference(id))
    }

    fn named(&mut self, name: Iri, span: Span) -> Result<NodeId, Diagnostic> {
        self.0.budget.weigh(name.split().1.len(), span)?;
        Ok(self.0.graph.named(name, span))
    }

    /// Adds an element's attributes and children as the properties of a node.
    fn describe(&mut self, id: NodeId, element: &Element, scope: &Scope<'_>) -> Result<(), Diagnostic> {
        no_text(element)?;
        self.attributes(id, element, scope)?;
        let mut members = 0;
        for child in &element.children {
            let property = if child.name.is(RDF, "li") {
                members += 1;
                rdf(&format!("_{members}"))
            } else {
                term(&child.name, child.span)?
            };
            let scope = scope.within(child)?;
            let value = self.value(child, &scope)?;
            self.0.add(id, property.clone(), value.clone(), child.span)?;
            if let Some(name) = take_rdf(child, "ID") {
                let statement = self.named(scope.resolve(&format!("#{name}")), child.span)?;
                let subject = self.0.graph.reference(id);
                let parts = [rdf("Statement").into(), subject, property.into(), value];
                for (part, value) in ["type", "subject", "predicate", "object"].into_iter().zip(parts) {
                    self.0.add(statement, rdf(part), value, child.span)?;
                }
            }
        }
        Ok(())
    }

    fn attributes(&mut self, id: NodeId, element: &Element, scope: &Scope<'_>) -> Result<(), Diagnostic> {
        properties(element).try_for_each(|Attribute { name, value, span }| {
            let value = if name.is(RDF, "type") { scope.resolve(value).into() } else { scope.text(value) };
            self.0.add(id, term(name, *span)?, value, *span)
        })
    }

    /// The value of a property element.
    fn value(&mut self, element: &Element, scope: &Scope<'_>) -> Result<Value, Diagnostic> {
        let form = one_of(element, &["parseType", "resource", "nodeID", "datatype"], &["ID"])?;
        let has_properties = properties(element).next().is_some();
        let id = match (form, element.children.as_slice()) {
            (Some(("parseType", "Resource")), _) => self.0.graph.blank(element.span),
            (Some(("parseType", "Collection")), members) if !has_properties => {
                no_text(element)?;
                let members = members.iter().map(|member| Ok((self.node(member, scope)?, member.span)));
                return members.collect::<Result<_, _>>().map(Value::List);
            }
            (Some(("parseType", _)), _) if !has_properties => return markup(element),
            (Some(("datatype", datatype)), []) if !has_properties => {
                return Ok(Value::typed(element.raw_text(), scope.resolve(datatype)));
            }
            (None, []) if !has_properties => return Ok(scope.text(element.raw_text())),
            (None, [node]) if !has_properties => {
                return no_text(element).and_then(|()| self.node(node, scope));
            }
            (Some(("resource", name)), []) if !has_properties => {
                return no_text(element).map(|()| scope.resolve(name).into());
            }
            (Some(("resource", name)), []) => self.named(scope.resolve(name), element.span)?,
            (Some(("nodeID", _)) | None, []) => self.0.nameless(form.map(|(_, label)| label), element.span),
            _ => {
                return Err(invalid(
                    &format!("`{}` is given more than one value", element.name),
                    element.span,
                ));
            }
        };
        self.describe(id, element, scope)?;
        Ok(self.0.graph.reference(id))
    }
}

/// The one attribute of these `forms`, with its value. Any other of RDF's grammar is an error, unless it is `besides`.
fn one_of<'a>(
    element: &'a Element,
    forms: &[&str],
    besides: &[&str],
) -> Result<Option<(&'a str, &'a str)>, Diagnostic> {
    let mut found = None;
    for Attribute { name, value, span } in
        element.attributes.iter().filter(|attribute| is_grammar(&attribute.name))
    {
        let local = name.local.as_str();
        if forms.contains(&local) && found.is_none() {
            found = Some((local, value.as_str()));
        } else if !besides.contains(&local) && local != "bagID" {
            return Err(invalid(&format!("`{name}` cannot stand here"), *span));
        }
    }
    Ok(found)
}

fn is_grammar(name: &QName) -> bool {
    name.namespace == RDF && GRAMMAR.contains(&name.local.as_str())
}

/// The attributes that stand for properties.
fn properties(element: &Element) -> impl Iterator<Item = &Attribute> {
    element.attributes.iter().filter(|Attribute { name, .. }| name.prefix != "xml" && !is_grammar(name))
}

/// The class or property that a name stands for.
fn term(name: &QName, span: Span) -> Result<Iri, Diagnostic> {
    if name.namespace.is_empty() {
        return Err(invalid(&format!("`{name}` is in no namespace"), span));
    }
    if is_grammar(name) || name.is(RDF, "Description") || name.is(RDF, "li") {
        return Err(invalid(&format!("`{name}` cannot stand here"), span));
    }
    Ok(Iri::new(&[name.namespace.as_str(), &name.local].concat()))
}

fn no_text(element: &Element) -> Result<(), Diagnostic> {
    if element.text().is_empty() {
        Ok(())
    } else {
        Err(invalid(&format!("text cannot stand in this `{}`", element.name), element.span))
    }
}

/// What an element holds, as a literal of XML.
fn markup(element: &Element) -> Result<Value, Diagnostic> {
    let mut wrapper = element.clone();
    (wrapper.name, wrapper.attributes) = (QName::new("", "literal"), Vec::new());
    let mut writer = xml::Writer::new();
    writer.element(&wrapper);
    let text = writer.finish()?;
    let inside =
        text.split_once("<literal").and_then(|(_, rest)| rest.split_once('>')?.1.rsplit_once("</literal>"));
    Ok(Value::typed(inside.unwrap_or_default().0, rdf("XMLLiteral")))
}

fn invalid(cause: &str, span: Span) -> Diagnostic {
    Diagnostic::new(format!("invalid RDF/XML: {cause}"), span)
}
