//! Plain ODRL 1.1, in the terms of 2.2. What has no exact counterpart stays as a restriction not understood.

use rel_core::xml::Element;
use rel_core::{Diagnostic, Notes, Span};
use rustc_hash::FxHashMap;

use super::foreign::{Builder, is_secret};
use crate::graph::{Graph, Iri, Namespace, NodeId, Term, Value};
use crate::vocabulary::profile::PLAY_TIMED;

const EXPRESSION: &str = "http://odrl.net/1.1/ODRL-EX";
const DICTIONARY: &str = "http://odrl.net/1.1/ODRL-DD";

/// The permissions that ODRL 2.2 has under the same name and with the same reach.
const SAME_ACTIONS: [&str; 14] = [
    "aggregate",
    "annotate",
    "delete",
    "display",
    "execute",
    "give",
    "install",
    "lease",
    "lend",
    "modify",
    "move",
    "print",
    "sell",
    "uninstall",
];

/// Statements that go on each rule below the element where they were found.
type Terms = Vec<(Iri, Value, Span)>;

pub(in crate::syntax) fn is_odrl_1_1(root: &Element) -> bool {
    root.local() == "rights" && (root.name.namespace.starts_with(EXPRESSION) || root.name.prefix == "o-ex")
}

pub(in crate::syntax) fn read(root: &Element, notes: &mut Notes) -> Result<Graph, Diagnostic> {
    notes.warn("this is plain ODRL 1.1, not OMA REL; it is read in the terms of ODRL 2.2", root.span);
    for secret in root.descendants().filter(|element| is_secret(element)) {
        notes.leave(if secret.local() == "Signature" {
            "a signature, which is not verified"
        } else {
            "key material"
        });
    }
    let assets = root.descendants().filter(|element| element.local() == "asset");
    let assets = assets.filter_map(|asset| Some((asset.value("id")?, asset))).collect();
    let mut reader = Reader { builder: Builder::default(), assets };
    let is_policy = |element: &&Element| matches!(element.local(), "offer" | "agreement");
    let mut around = Terms::new();
    if root.child("permission").is_some() || !root.children.iter().any(|child| is_policy(&child)) {
        reader.policy(root, root, &around)?;
    } else {
        let others = root.children.iter().filter(|child| !is_policy(child));
        others.into_iter().try_for_each(|child| reader.term(child, &mut around))?;
    }
    root.children.iter().filter(is_policy).try_for_each(|policy| reader.policy(policy, root, &around))?;
    Ok(reader.builder.graph)
}

struct Reader<'a> {
    builder: Builder,
    assets: FxHashMap<&'a str, &'a Element>,
}

impl Reader<'_> {
    fn policy(&mut self, element: &Element, root: &Element, around: &Terms) -> Result<(), Diagnostic> {
        let is_only = || {
            root.children
                .iter()
                .filter(|child| matches!(child.local(), "offer" | "agreement"))
                .nth(1)
                .is_none()
        };
        let id = match uid(element).or_else(|| uid(root).filter(|_| is_only())) {
            Some(uid) => self.builder.graph.named(uid, element.span),
            None => self.builder.graph.blank(element.span),
        };
        let class = match element.local() {
            "offer" => Term::Offer,
            "agreement" if element.child("party").is_some() => Term::Agreement,
            _ => Term::Set,
        };
        self.builder.add(id, Term::Type, class, element.span)?;
        for about in element.children_named("context").flat_map(|context| &context.children) {
            if about.local() != "uid" {
                self.builder.keep_element(id, about)?;
            }
        }
        let mut shared = around.clone();
        let terms = element
            .children
            .iter()
            .filter(|child| !matches!(child.local(), "permission" | "offer" | "agreement"));
        terms.into_iter().try_for_each(|child| self.term(child, &mut shared))?;
        element
            .children_named("permission")
            .try_for_each(|permission| self.permission(id, permission, &shared))
    }

    /// Adds a rule for each action. Its constraints are nodes that the rules share, as they share the meters.
    fn permission(&mut self, policy: NodeId, element: &Element, shared: &Terms) -> Result<(), Diagnostic> {
        let (terms, actions): (Vec<_>, Vec<_>) = element.children.iter().partition(|child| is_term(child));
        let mut own = Terms::new();
        terms.into_iter().try_for_each(|child| self.term(child, &mut own))?;
        let picks_assets = own.iter().any(|(property, ..)| *property == Term::Target);
        for action in actions {
            let rule = self.builder.graph.blank(action.span);
            self.builder.add(policy, Term::Permission, Value::Blank(rule), action.span)?;
            let name = self.action(action);
            self.builder.add(rule, Term::Action, name, action.span)?;
            let mut inner = Terms::new();
            action.children.iter().try_for_each(|child| self.term(child, &mut inner))?;
            action
                .attributes
                .iter()
                .filter(|attribute| attribute.name.local != "id")
                .try_for_each(|attribute| self.builder.keep_attribute(rule, attribute))?;
            let inherited = shared.iter().filter(|(property, ..)| !picks_assets || *property != Term::Target);
            for (property, value, span) in inherited.chain(&own).chain(&inner) {
                self.builder.add(rule, property.clone(), value.clone(), *span)?;
            }
            if !self.builder.graph[rule].has(Term::Target) {
                return Err(Diagnostic::new("this permission is for no asset", element.span));
            }
        }
        Ok(())
    }

    fn action(&mut self, element: &Element) -> Iri {
        match standard(element) {
            // In ODRL 2.2, `play` would grant `display` too.
            Some("play") => Iri::new(PLAY_TIMED),
            Some("excerpt") => Iri::odrl("extract"),
            Some(name) if SAME_ACTIONS.contains(&name) => Iri::odrl(name),
            _ => self.builder.iri(&element.name),
        }
    }

    /// Adds what an element says of the rules that it governs.
    fn term(&mut self, element: &Element, terms: &mut Terms) -> Result<(), Diagnostic> {
        let is_plain = element.attributes.iter().all(|attribute| attribute.name.local == "id");
        match element.local() {
            _ if is_secret(element) => {}
            "context" => {}
            "asset" => {
                let asset = match element.value("idref") {
                    Some(id) => self.assets.get(id).ok_or_else(|| {
                        Diagnostic::new(format!("no asset has the id `{id}`"), element.span)
                    })?,
                    None => element,
                };
                let name =
                    uid(asset).ok_or_else(|| Diagnostic::new("this asset has no `uid`", asset.span))?;
                terms.push((Term::Target.into(), name.into(), element.span));
                element.children_named("inherit").try_for_each(|parent| self.keep(parent, terms))?;
            }
            "party"
                if let Some(name) = uid(element).filter(|_| element.children.iter().all(describes_party)) =>
            {
                let role =
                    if element.child("rightsholder").is_some() { Term::Assigner } else { Term::Assignee };
                terms.push((role.into(), name.into(), element.span));
            }
            "constraint" if is_plain => {
                element.children.iter().try_for_each(|child| self.constraint(child, terms))?
            }
            "requirement" if is_plain => {
                element.children.iter().try_for_each(|child| self.requirement(child, terms))?
            }
            _ => self.keep(element, terms)?,
        }
        Ok(())
    }

    fn constraint(&mut self, element: &Element, terms: &mut Terms) -> Result<(), Diagnostic> {
        let Some(bounds) = bounds(element) else { return self.keep(element, terms) };
        for (left, operator, value, span) in bounds {
            let id = self.builder.graph.blank(span);
            self.builder.add(id, Term::LeftOperand, Iri::odrl(left), span)?;
            self.builder.add(id, Term::Operator, Iri::odrl(operator), span)?;
            self.builder.add(id, Term::RightOperand, value, span)?;
            terms.push((Term::Constraint.into(), Value::Blank(id), span));
        }
        Ok(())
    }

    fn requirement(&mut self, element: &Element, terms: &mut Terms) -> Result<(), Diagnostic> {
        let action =
            match standard(element).filter(|_| element.children.is_empty() && element.text().is_empty()) {
                Some("attribution") => "attribute",
                Some("tracked") => "acceptTracking",
                _ => return self.keep(element, terms),
            };
        let duty = self.builder.graph.blank(element.span);
        terms.push((Term::Duty.into(), Value::Blank(duty), element.span));
        self.builder.add(duty, Term::Action, Iri::odrl(action), element.span)
    }

    fn keep(&mut self, element: &Element, terms: &mut Terms) -> Result<(), Diagnostic> {
        terms.push((self.builder.iri(&element.name), self.builder.value(element)?, element.span));
        Ok(())
    }
}

/// The constraints of ODRL 2.2 that say just what an element says: left operand, operator, value and place.
fn bounds(element: &Element) -> Option<Vec<(&'static str, &'static str, Value, Span)>> {
    let leaf = |left, operator, leaf: &Element, datatype: &str| {
        let is_leaf = leaf.children.is_empty() && leaf.attributes.is_empty();
        is_leaf.then(|| {
            (left, operator, Value::typed(leaf.text(), Iri::within(Namespace::Xsd, datatype)), leaf.span)
        })
    };
    let time = |part: &Element| {
        let operator = [("start", "gteq"), ("end", "lteq"), ("fixed", "eq")]
            .into_iter()
            .find(|(name, _)| *name == part.local())?
            .1;
        leaf("dateTime", operator, part, if part.text().contains('T') { "dateTime" } else { "date" })
    };
    let named = |left| Some(vec![(left, "eq", uid(element)?.into(), element.span)]);
    match (standard(element).filter(|_| element.attributes.is_empty())?, element.children.as_slice()) {
        ("count", [fixed]) if fixed.local() == "fixed" => {
            Some(vec![leaf("count", "lteq", fixed, "integer")?])
        }
        ("count", _) => Some(vec![leaf("count", "lteq", element, "integer")?]),
        ("interval", _) => Some(vec![leaf("elapsedTime", "lteq", element, "duration")?]),
        ("accumulated", _) => Some(vec![leaf("meteredTime", "lteq", element, "duration")?]),
        ("datetime", parts) if element.text().is_empty() => parts.iter().map(time).collect(),
        ("spatial", [_]) => named("spatial"),
        ("purpose", [_]) => named("purpose"),
        ("industry", [_]) => named("industry"),
        _ => None,
    }
}

/// Whether a child of `permission` is something other than an action.
fn is_term(element: &Element) -> bool {
    let names =
        ["asset", "condition", "constraint", "container", "context", "party", "requirement", "sequence"];
    is_secret(element) || names.contains(&element.local())
}

fn describes_party(element: &Element) -> bool {
    is_secret(element) || matches!(element.local(), "context" | "rightsholder")
}

/// The name of an element of the data dictionary.
fn standard(element: &Element) -> Option<&str> {
    let namespace = &element.name.namespace;
    (namespace.is_empty() || namespace.starts_with(DICTIONARY)).then(|| element.local())
}

/// The one identifier in an element's context, which may be wrapped in an element of its scheme.
fn uid(element: &Element) -> Option<Iri> {
    let mut uids = element.children_named("context").flat_map(|context| context.children_named("uid"));
    let uid = uids.next().filter(|_| uids.next().is_none())?;
    uid.descendants().map(Element::text).find(|text| !text.is_empty()).map(Iri::new)
}
