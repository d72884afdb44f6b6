//! Plain ODRL 1.1, in the terms of 2.2. What has no exact counterpart stays as a restriction not understood.

use rel_core::xml::Element;
use rel_core::{Diagnostic, Notes, Span, name};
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

/// Statements that are to be made of several rules.
type Terms = Vec<(Iri, Value, Span)>;

pub(in crate::syntax) fn is_odrl_1_1(root: &Element) -> bool {
    root.local() == "rights" && (root.name.namespace.starts_with(EXPRESSION) || root.name.prefix == "o-ex")
}

pub(in crate::syntax) fn read(root: &Element, notes: &mut Notes) -> Result<Graph, Diagnostic> {
    let version = root.children_named("context").find_map(|context| context.child("version"));
    if let Some(version) = version.filter(|version| ["1.0", "2.0", "2.1", "2.2"].contains(&version.text())) {
        let message =
            format!("this is OMA REL {}, which has a meaning of its own, and not plain ODRL", version.text());
        return Err(Diagnostic::new(message, version.span).with_help("leave out `--from odrl`"));
    }
    notes.warn("this is plain ODRL 1.1, not OMA REL; it is read in the terms of ODRL 2.2", root.span);
    for secret in root.descendants().filter(|element| is_secret(element)) {
        notes.leave(if secret.local() == "Signature" {
            "a signature, which is not verified"
        } else {
            "key material"
        });
    }
    let assets = root.descendants().filter(|element| element.local() == "asset");
    let assets = assets.filter_map(|asset| Some((asset.value("id")?, uid(asset)))).collect();
    let mut reader = Reader { builder: Builder::default(), assets };
    let outermost = reader.scope(root)?;
    let policies: Vec<_> = root.children.iter().filter(|child| is_policy(child)).collect();
    let is_policy_itself = policies.is_empty() || root.child("permission").is_some();
    if is_policy_itself {
        reader.policy(root, uid(root), &[&outermost])?;
    }
    let name = if policies.len() == 1 && !is_policy_itself { uid(root) } else { None };
    for policy in policies {
        let scope = reader.scope(policy)?;
        reader.policy(policy, uid(policy).or(name.clone()), &[&outermost, &scope])?;
    }
    Ok(reader.builder.graph)
}

/// What an element says of each rule below it.
#[derive(Default)]
struct Scope {
    /// These give way to assets that are named further in.
    assets: Terms,
    terms: Terms,
}

struct Reader<'a> {
    builder: Builder,
    /// The name of each asset that has an id.
    assets: FxHashMap<&'a str, Option<Iri>>,
}

impl Reader<'_> {
    fn policy(&mut self, element: &Element, name: Option<Iri>, scopes: &[&Scope]) -> Result<(), Diagnostic> {
        let id = match name {
            Some(name) => self.builder.graph.named(name, element.span),
            None => self.builder.graph.blank(element.span),
        };
        let class = match element.local() {
            "offer" => Term::Offer,
            "agreement" if element.child("party").is_some() => Term::Agreement,
            _ => Term::Set,
        };
        self.builder.add(id, Term::Type, class, element.span)?;
        for about in element.children_named("context").flat_map(|context| &context.children) {
            if about.local() != "uid" && !is_secret(about) {
                self.builder.keep_element(id, about)?;
            }
        }
        for permission in element.children_named("permission") {
            let shared = self.scope(permission)?;
            for action in permission.children.iter().filter(|child| !is_term(child)) {
                let own = self.scope(action)?;
                self.rule(id, action, &[scopes, &[&shared, &own]].concat())?;
            }
        }
        Ok(())
    }

    /// Adds the rule for an action. Rules share the nodes of their constraints, and so their meters.
    fn rule(&mut self, policy: NodeId, action: &Element, scopes: &[&Scope]) -> Result<(), Diagnostic> {
        let innermost = scopes.iter().rfind(|scope| !scope.assets.is_empty());
        let assets =
            innermost.ok_or_else(|| Diagnostic::new("this permission is for no asset", action.span))?;
        let (rule, name) = (self.builder.graph.blank(action.span), self.action(action));
        self.builder.add(policy, Term::Permission, Value::Blank(rule), action.span)?;
        self.builder.add(rule, Term::Action, name, action.span)?;
        for attribute in action.attributes.iter().filter(|attribute| attribute.name.local != "id") {
            self.builder.keep_attribute(rule, attribute)?;
        }
        for (property, value, span) in
            assets.assets.iter().chain(scopes.iter().flat_map(|scope| &scope.terms))
        {
            self.builder.add(rule, property.clone(), value.clone(), *span)?;
        }
        Ok(())
    }

    fn scope(&mut self, element: &Element) -> Result<Scope, Diagnostic> {
        let governs = |child: &&Element| match element.local() {
            "rights" => !is_policy(child) && child.local() != "permission",
            "offer" | "agreement" => child.local() != "permission",
            "permission" => is_term(child),
            _ => true,
        };
        let mut scope = Scope::default();
        for child in element.children.iter().filter(governs) {
            if child.local() == "asset" {
                scope.assets.push((Term::Target.into(), self.asset(child)?.into(), child.span));
                let binds = |part: &&Element| part.local() == "inherit" || is_term(part);
                child.children.iter().filter(binds).try_for_each(|part| self.term(part, &mut scope.terms))?;
            } else {
                self.term(child, &mut scope.terms)?;
            }
        }
        Ok(scope)
    }

    fn asset(&self, element: &Element) -> Result<Iri, Diagnostic> {
        let fault = |cause: String| Diagnostic::new(cause, element.span);
        let name = match element.value("idref") {
            Some(id) => {
                self.assets.get(id).ok_or_else(|| fault(format!("no asset has the id `{id}`")))?.clone()
            }
            None => uid(element),
        };
        name.ok_or_else(|| fault("this asset does not have exactly one `uid`".into()))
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
        let is_plain = element.text().is_empty()
            && element.attributes.iter().all(|attribute| attribute.name.local == "id");
        match element.local() {
            _ if is_secret(element) => {}
            "context" => {}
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

fn is_policy(element: &Element) -> bool {
    matches!(element.local(), "offer" | "agreement")
}

/// Whether a child of `permission` is something other than an action, even misspelt or out of its place.
fn is_term(element: &Element) -> bool {
    const GROUPS: [&str; 8] =
        ["asset", "condition", "constraint", "container", "party", "prohibition", "requirement", "sequence"];
    const LIMITS: [&str; 5] = ["accumulated", "count", "datetime", "individual", "interval"];
    is_secret(element)
        || element.local() == "context"
        || name::nearest(element.local(), GROUPS.into_iter().chain(LIMITS)).is_some()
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
