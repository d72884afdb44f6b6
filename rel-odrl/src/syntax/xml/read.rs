//! ODRL XML to graph.

use rel_core::xml::{Attribute, Element, trim};
use rel_core::{Diagnostic, Span};
use rustc_hash::{FxHashMap, FxHashSet};

use super::foreign::Builder;
use super::operands;
use crate::graph::{Graph, Iri, Namespace, NodeId, Term, Value};
use crate::syntax::mend::without_odrl_namespace;
use crate::syntax::words;
use crate::vocabulary::last_segment;

/// The elements of ODRL XML, by what they stand for.
#[derive(Clone, Copy, PartialEq)]
enum Part {
    Rule(Term),
    Constraint(Term),
    Action,
    Asset,
    Party,
}

impl Part {
    fn of(element: &Element) -> Option<Self> {
        match element.local() {
            _ if !is_odrl(element) => None,
            "asset" => Some(Self::Asset),
            "party" => Some(Self::Party),
            local => match local.parse().ok()? {
                Term::Action => Some(Self::Action),
                link @ (Term::Constraint | Term::Refinement) => Some(Self::Constraint(link)),
                link => (link.is_rule_link() || link.is_duty_link()).then_some(Self::Rule(link)),
            },
        }
    }
}

/// Whether an element is in ODRL's namespace, or in none.
fn is_odrl(element: &Element) -> bool {
    let namespace = element.name.namespace.as_str();
    namespace.is_empty()
        || namespace == Namespace::Odrl.iri().trim_end_matches('/')
        || without_odrl_namespace(namespace) == Some("")
}

pub(in crate::syntax) fn is_policy(element: &Element) -> bool {
    let looks_like_one = || element.value("type").is_some_and(|class| class.contains("odrl"));
    element.local().eq_ignore_ascii_case("policy")
        && is_odrl(element)
        && (!element.name.namespace.is_empty() || looks_like_one())
}

/// Reads a `Policy` element.
pub(in crate::syntax) fn read(policy: &Element) -> Result<Graph, Diagnostic> {
    let mut reader = Reader::default();
    for element in policy.descendants().filter(|element| Part::of(element).is_some()) {
        reader.index(element)?;
    }
    let id = match attribute(policy, "uid") {
        Some(uid) => reader.builder.graph.named(Iri::new(uid), policy.span),
        None => reader.builder.node(policy),
    };
    if attribute(policy, "type").is_none() {
        reader.builder.add(id, Term::Type, Term::Policy, policy.span)?;
    }
    reader.describe(id, policy, None, id)?;
    Ok(reader.builder.graph)
}

#[derive(Default)]
struct Reader<'a> {
    builder: Builder,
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
        let node = match attribute(element, "uid") {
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
        let is_logical = self.operands(id, element, part)?;
        for attribute in &element.attributes {
            match attribute.name.local.as_str() {
                _ if !is_own(attribute) => self.builder.keep_attribute(id, attribute)?,
                "id" | "idref" | "uid" => {}
                "name" | "leftOperand" | "operator" | "rightOperand" if is_logical => {}
                _ => self.attribute(id, element, attribute, part, rule)?,
            }
        }
        // What is not understood of an asset or party restricts the rule, as nothing else looks at it.
        let keeper = if matches!(part, Some(Part::Asset | Part::Party)) { rule } else { id };
        self.builder.keep_text(keeper, element)?;
        element.children.iter().try_for_each(|child| match Part::of(child) {
            Some(inner) => self.child(id, child, inner, part.is_none(), rule),
            None => self.builder.keep_element(if is_odrl(child) { keeper } else { id }, child),
        })
    }

    fn child(
        &mut self,
        parent: NodeId,
        element: &'a Element,
        part: Part,
        in_policy: bool,
        rule: NodeId,
    ) -> Result<(), Diagnostic> {
        let original = match attribute(element, "idref").map(|id| id.trim_start_matches('#')) {
            None => element,
            Some(id) => self.referent(id, element, part)?,
        };
        let node = self.node(original);
        let link = self.link(element, original, part);
        let is_pooled = in_policy
            && matches!(part, Part::Constraint(_))
            && attribute(element, "id").is_some_and(|id| self.referred_to.contains(id));
        if !is_pooled {
            let value = self.builder.graph.reference(node);
            self.builder.add(parent, link.clone(), value, element.span)?;
        }
        // A scope holds for this party in this rule, as in ODRL 2.1's JSON.
        if let Some(scope) = attribute(element, "scope").or(attribute(original, "scope")) {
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
            [element, original].into_iter().find_map(|element| Some((element, attribute(element, name)?)));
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
            ("relation" | "function", _) if is_entity => return Ok(()),
            ("scope", Some(_)) => return Ok(()),
            ("type", _) => Term::Type,
            ("name", Some(Part::Action)) => Term::Value,
            ("name", Some(Part::Constraint(_))) => Term::LeftOperand,
            _ => match words::property(name) {
                Some(term) => term,
                None => return self.builder.keep_attribute(if is_entity { rule } else { id }, attribute),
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

    /// Adds the operands of a logical constraint, and says whether the element is one.
    fn operands(&mut self, id: NodeId, element: &'a Element, part: Option<Part>) -> Result<bool, Diagnostic> {
        let (Some(part @ Part::Constraint(_)), Some((connective, operands))) = (part, logical(element))
        else {
            return Ok(false);
        };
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
        self.builder.add(id, connective, Value::List(members), element.span)?;
        Ok(true)
    }

    /// A term, which ODRL 2.0 writes as a qualified name.
    fn term(&mut self, element: &Element, text: &str) -> Iri {
        let name = element.resolve(text);
        let is_qualified =
            !name.prefix.is_empty() && !name.namespace.is_empty() && !name.local.starts_with("//");
        if is_qualified {
            self.builder.iri(&name)
        } else {
            words::well_known(text).unwrap_or_else(|| Iri::new(text))
        }
    }
}

/// Whether an attribute is ODRL's. Those have no prefix, but some producers give them one.
fn is_own(Attribute { name, .. }: &Attribute) -> bool {
    name.prefix.is_empty() || name.namespace == Namespace::Odrl.iri()
}

fn attribute<'a>(element: &'a Element, name: &str) -> Option<&'a str> {
    let is_it = |attribute: &&Attribute| attribute.name.local == name && is_own(attribute);
    element.attributes.iter().find(is_it).map(|attribute| trim(&attribute.value))
}

/// The connective and operands of a logical constraint. A draft of 2.2 put it between two operands.
fn logical(element: &Element) -> Option<(Term, impl Iterator<Item = &str>)> {
    let name = attribute(element, "name").or(attribute(element, "leftOperand"))?;
    let (connective, first) = match attribute(element, "operator") {
        None => (name, None),
        Some(operator) => (operator, Some(Some(name).filter(|name| name.starts_with('#'))?)),
    };
    let word = if connective.contains("://") {
        without_odrl_namespace(connective)?
    } else {
        last_segment(connective)
    };
    let connective = if word == "xor" { Term::Xone } else { word.parse().ok()? };
    let others = attribute(element, "rightOperand").unwrap_or_default().split_ascii_whitespace();
    connective.is_connective().then(|| (connective, first.into_iter().chain(others)))
}
