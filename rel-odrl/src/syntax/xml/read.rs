//! ODRL XML to graph.

use rel_core::accounting::Place;
use rel_core::xml::{Attribute, Element, trim};
use rel_core::{Diagnostic, Span};
use rustc_hash::{FxHashMap, FxHashSet};

use super::foreign::{Builder, RDF, attributes, mark, says_something, take_rdf};
use super::names::iri;
use super::operands;
use super::parts::{Part, attribute, is_odrl, is_own, logical, take};
use crate::graph::{Graph, Iri, NodeId, Term, Value};
use crate::syntax::strays::{self, Strays};
use crate::syntax::words;
use crate::vocabulary::last_segment;

/// Reads a `Policy` element.
pub(in crate::syntax) fn read(policy: &Element, strays: &mut Strays) -> Result<Graph, Diagnostic> {
    let (by_id, referred_to, duties) = Default::default();
    let mut reader =
        Reader { builder: Builder::new(policy, strays), policy: None, by_id, referred_to, duties };
    for element in policy.descendants().filter(|element| Part::of(element).is_some()) {
        reader.index(element)?;
    }
    let id = match take(policy, "uid") {
        Some(uid) => reader.builder.graph.named(Iri::new(uid), policy.span),
        None => reader.builder.node(policy),
    };
    if attribute(policy, "type").is_none() {
        reader.builder.add(id, Term::Type, Term::Policy, policy.span)?;
    }
    reader.policy = Some(id);
    reader.describe(id, policy, None, id)?;
    Ok(reader.builder.graph)
}

struct Reader<'a> {
    builder: Builder<'a>,
    policy: Option<NodeId>,
    /// The elements that have an `id`, with what they stand for once that is known.
    by_id: FxHashMap<&'a str, (&'a Element, Option<NodeId>)>,
    /// The ids that something refers to.
    referred_to: FxHashSet<&'a str>,
    /// The `uid` of each duty. Old documents refer to one with a `#` before it.
    duties: FxHashSet<&'a str>,
}

impl<'a> Reader<'a> {
    fn index(&mut self, element: &'a Element) -> Result<(), Diagnostic> {
        if let Some(id) = attribute(element, "id")
            && self.by_id.insert(id, (element, None)).is_some()
        {
            return Err(Diagnostic::new(format!("a second element has the id `{id}`"), element.span));
        }
        if matches!(Part::of(element), Some(Part::Rule(_))) {
            self.duties.extend(attribute(element, "uid"));
        }
        let operands = logical(element).into_iter().flat_map(|(_, operands)| operands);
        self.referred_to
            .extend(operands.chain(attribute(element, "idref")).map(|id| id.trim_start_matches('#')));
        Ok(())
    }

    /// The node of an element that is no reference.
    fn node(&mut self, element: &'a Element) -> NodeId {
        let id = attribute(element, "id");
        if let Some(node) = id.and_then(|id| self.by_id.get(id)?.1) {
            return node;
        }
        let is_rule = matches!(Part::of(element), Some(Part::Rule(_)));
        let node = match take(element, "uid") {
            Some(uid) => {
                let duty = uid.strip_prefix('#').filter(|duty| is_rule && self.duties.contains(duty));
                self.builder.graph.named(Iri::new(duty.unwrap_or(uid)), element.span)
            }
            None => self.builder.node(element),
        };
        self.by_id.extend(id.map(|id| (id, (element, Some(node)))));
        node
    }

    /// Adds an element's attributes and children to its node. `rule` is the nearest rule or policy.
    fn describe(
        &mut self,
        id: NodeId,
        element: &'a Element,
        part: Option<Part>,
        rule: NodeId,
    ) -> Result<(), Diagnostic> {
        self.operands(id, element, part)?;
        let is_logical = matches!(part, Some(Part::Constraint(_))) && logical(element).is_some();
        for attribute in attributes(element) {
            match attribute.name.local.as_str() {
                _ if !is_own(attribute) && !says_something(attribute) => {}
                _ if !is_own(attribute) => self.builder.keep_attribute(id, element, attribute)?,
                // These are marked where they are used.
                "id" | "idref" | "uid" => {}
                "relation" | "function" if matches!(part, Some(Part::Asset | Part::Party)) => {}
                "scope" if part.is_some() => {}
                "name" | "leftOperand" | "operator" | "rightOperand" if is_logical => {}
                _ => self.attribute(id, element, attribute, part, rule)?,
            }
        }
        take(element, "id");
        // What is not understood of an asset or party restricts the rule, as nothing else looks at it.
        let keeper = if matches!(part, Some(Part::Asset | Part::Party)) { rule } else { id };
        self.builder.keep_text(keeper, element)?;
        for child in &element.children {
            match Part::of(child) {
                Some(inner) => self.child(id, child, inner, part.is_none(), rule)?,
                None => self.builder.keep_element(if is_odrl(child) { keeper } else { id }, child)?,
            }
            // Of a node that nothing can refer to, it would say what has no effect.
            let is_identified = || take_rdf(child, "about").or(take_rdf(child, "nodeID")).is_some();
            if part.is_some() && child.name.is(RDF, "Description") && !is_identified() {
                let said = strays::statement(
                    &child.name.to_string(),
                    &strays::digest(&child.canonical()),
                    child.span,
                );
                self.builder.add_all(keeper, &[said])?;
            }
        }
        let place = if part.is_some() { Place::OnTheWay } else { Place::Aside };
        let restrictions = self.builder.strays.sweep(element, place);
        if self.policy != Some(keeper) {
            return self.builder.add_all(keeper, &restrictions);
        }
        restrictions.into_iter().for_each(|said| self.builder.strays.restrict(said));
        Ok(())
    }

    fn child(
        &mut self,
        parent: NodeId,
        element: &'a Element,
        part: Part,
        in_policy: bool,
        rule: NodeId,
    ) -> Result<(), Diagnostic> {
        let original = match take(element, "idref").map(|id| id.trim_start_matches('#')) {
            None => element,
            Some(id) => self.referent(id, element, part)?,
        };
        let node = self.node(original);
        // A reference may repeat the name.
        if attribute(element, "uid") == attribute(original, "uid") {
            take(element, "uid");
        }
        let link = self.link(element, original, part);
        let is_pooled = in_policy
            && matches!(part, Part::Constraint(_))
            && attribute(element, "id").is_some_and(|id| self.referred_to.contains(id));
        if !is_pooled {
            let value = self.builder.graph.reference(node);
            self.builder.add(parent, link.clone(), value, element.span)?;
        }
        // A scope holds for this party in this rule, as in ODRL 2.1's JSON.
        if let Some(scope) = take(element, "scope").or(attribute(original, "scope")) {
            let key = Iri::new(&format!("{}_scope", link.short()));
            let scope = self.term(element, scope);
            self.builder.add(rule, key, scope, element.span)?;
        }
        self.describe(node, element, Some(part), if matches!(part, Part::Rule(_)) { node } else { rule })
    }

    fn referent(&self, id: &str, element: &Element, part: Part) -> Result<&'a Element, Diagnostic> {
        let is_alike = |other: Part| std::mem::discriminant(&other) == std::mem::discriminant(&part);
        let cause = match self.by_id.get(id) {
            None => format!("no element has the id `{id}`"),
            Some((other, _)) if !Part::of(other).is_some_and(is_alike) => {
                format!("`{id}` is the id of `{}`, not of `{}`", other.name, element.name)
            }
            Some((other, _)) if attribute(other, "idref").is_some() => {
                format!("`{id}` is the id of another reference")
            }
            Some((other, _)) => return Ok(other),
        };
        Err(Diagnostic::new(cause, element.span))
    }

    /// The property that links a parent to this element.
    fn link(&mut self, element: &Element, original: &Element, part: Part) -> Iri {
        let (name, default) = match part {
            Part::Rule(link) | Part::Constraint(link) => return link.into(),
            Part::Action => return Term::Action.into(),
            Part::Asset => ("relation", Term::Target),
            Part::Party => ("function", Term::Function),
        };
        let stated =
            [element, original].into_iter().find_map(|element| Some((element, take(element, name)?)));
        stated.map_or(default.into(), |(element, text)| {
            words::property(text).map_or_else(|| self.term(element, text), Iri::Term)
        })
    }

    fn attribute(
        &mut self,
        id: NodeId,
        element: &Element,
        attribute: &Attribute,
        part: Option<Part>,
        rule: NodeId,
    ) -> Result<(), Diagnostic> {
        let (name, text, span) = (attribute.name.local.as_str(), trim(&attribute.value), attribute.span);
        let is_entity = matches!(part, Some(Part::Asset | Part::Party));
        let property = match (name, part) {
            ("type", _) => Term::Type,
            ("name", Some(Part::Action)) => Term::Value,
            ("name", Some(Part::Constraint(_))) => Term::LeftOperand,
            _ => match words::property(name) {
                Some(term) => term,
                None => {
                    return self.builder.keep_attribute(
                        if is_entity { rule } else { id },
                        element,
                        attribute,
                    );
                }
            },
        };
        let values = match property {
            Term::RightOperand => self.right_operands(element, text),
            Term::Status | Term::InheritAllowed => vec![Value::plain(text)],
            Term::Profile | Term::InheritFrom | Term::PartOf | Term::RightOperandReference => {
                text.split_ascii_whitespace().map(|name| Iri::new(name).into()).collect()
            }
            Term::Source => vec![Iri::new(text).into()],
            _ => vec![self.term(element, text).into()],
        };
        if !values.is_empty() || property == Term::Profile {
            mark(element, attribute);
        }
        values.into_iter().try_for_each(|value| self.builder.add(id, property, value, span))
    }

    fn right_operands(&mut self, element: &Element, text: &str) -> Vec<Value> {
        let operator = attribute(element, "operator").map(|text| Iri::odrl(last_segment(text)));
        let is_untyped = element
            .attributes
            .iter()
            .all(|attribute| !attribute.name.local.to_lowercase().ends_with("datatype"));
        let value = |text: &str| {
            if is_untyped && operands::is_address(text) { Iri::new(text).into() } else { Value::plain(text) }
        };
        operands::split(text, operator.as_ref()).into_iter().map(value).collect()
    }

    /// Adds the operands of a logical constraint.
    fn operands(&mut self, id: NodeId, element: &'a Element, part: Option<Part>) -> Result<(), Diagnostic> {
        let (Some(part @ Part::Constraint(_)), Some((connective, operands))) = (part, logical(element))
        else {
            return Ok(());
        };
        take(element, "name").or_else(|| take(element, "leftOperand"));
        take(element, "operator");
        take(element, "rightOperand");
        let mut members: Vec<(Value, Span)> = Vec::new();
        for operand in operands {
            let value =
                match operand.strip_prefix('#').or(self.by_id.contains_key(operand).then_some(operand)) {
                    Some(other) => {
                        let node = self.node(self.referent(other, element, part)?);
                        self.builder.graph.reference(node)
                    }
                    None => Iri::new(operand).into(),
                };
            members.push((value, element.span));
        }
        self.builder.add(id, connective, Value::List(members), element.span)
    }

    /// A term, which ODRL 2.0 writes as a qualified name.
    fn term(&mut self, element: &Element, text: &str) -> Iri {
        let name = element.resolve(text);
        let is_qualified =
            !name.prefix.is_empty() && !name.namespace.is_empty() && !name.local.starts_with("//");
        if is_qualified { iri(&name) } else { words::well_known(text).unwrap_or_else(|| Iri::new(text)) }
    }
}
