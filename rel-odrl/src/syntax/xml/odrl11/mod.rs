//! Plain ODRL 1.1, in the terms of 2.2. What has no exact counterpart stays as a restriction not understood.

mod terms;

use rel_core::accounting::Place;
use rel_core::xml::Element;
use rel_core::{Diagnostic, Span};
use rustc_hash::{FxHashMap, FxHashSet};

use self::terms::{DESCRIPTIONS, action_name, bounds, describes_party, is_policy, is_term, standard, uid};
use super::foreign::Builder;
use super::names::{iri, is_secret};
use crate::graph::{Graph, Iri, NodeId, Term, Value};
use crate::syntax::strays::Strays;

pub(in crate::syntax) use self::terms::{is_odrl_1_1, is_own};

/// Statements that are to be made of several rules.
type Terms = Vec<(Iri, Value, Span)>;

pub(in crate::syntax) fn read(root: &Element, strays: &mut Strays) -> Result<Graph, Diagnostic> {
    let version = root.children_named("context").find_map(|context| context.child("version"));
    if let Some(version) = version.filter(|version| ["1.0", "2.0", "2.1", "2.2"].contains(&version.text())) {
        let message =
            format!("this is OMA REL {}, which has a meaning of its own, and not plain ODRL", version.text());
        return Err(Diagnostic::new(message, version.span).with_help("leave out `--from odrl`"));
    }
    strays.notes.warn("this is plain ODRL 1.1, not OMA REL; it is read in the terms of ODRL 2.2", root.span);
    let assets = root.descendants().filter(|element| element.local() == "asset");
    let assets = assets.filter_map(|asset| Some((asset.value("id")?, asset))).collect();
    let mut reader = Reader { builder: Builder::new(root, strays), assets };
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
    reader.describe(root);
    reader.builder.strays.sweep_aside(root);
    Ok(reader.builder.graph)
}

/// What an element says of each rule below it.
#[derive(Default)]
struct Scope<'a> {
    /// These give way to assets that are named further in.
    assets: Terms,
    terms: Terms,
    /// The ids of the assets that stand here.
    defined: FxHashSet<&'a str>,
    /// The references to assets that hold more than their name.
    borrowed: Vec<(&'a str, Span)>,
}

struct Reader<'a> {
    builder: Builder<'a>,
    /// The assets that have an id.
    assets: FxHashMap<&'a str, &'a Element>,
}

impl<'a> Reader<'a> {
    fn policy(
        &mut self,
        element: &'a Element,
        name: Option<Iri>,
        scopes: &[&Scope],
    ) -> Result<(), Diagnostic> {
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
            if about.local() != "uid" && !self.builder.leaves_secret(about) {
                self.builder.keep_element(id, about)?;
            }
        }
        self.describe(element);
        for permission in element.children_named("permission") {
            let mut shared = self.scope(permission)?;
            let mut actions = Vec::new();
            for action in permission.children.iter().filter(|child| !is_term(child)) {
                let (rule, mut own) = (self.builder.graph.blank(action.span), self.scope(action)?);
                self.builder.keep_attributes(rule, action, |attribute| attribute.name.local != "id")?;
                self.sweep(action, Place::OnTheWay, &mut own.terms);
                actions.push((rule, action, own));
            }
            if permission.take_value("exclusive").is_some() {
                self.builder.strays.notes.leave("whether a permission is exclusive");
            }
            self.sweep(permission, Place::OnTheWay, &mut shared.terms);
            for (rule, action, own) in actions {
                self.builder.add(id, Term::Permission, Value::Blank(rule), action.span)?;
                self.rule(rule, action, &[scopes, &[&shared, &own]].concat())?;
            }
        }
        Ok(())
    }

    /// Marks an element with its `id` and what describes it.
    fn describe(&mut self, element: &Element) {
        element.take_value("id");
        for child in element.children.iter().filter(|child| !child.is_marked() || child.local() == "context")
        {
            let is_plain = || {
                !child
                    .descendants()
                    .skip(1)
                    .any(|inner| is_term(inner) && inner.local() != "context" && !is_secret(inner))
            };
            match child.local() {
                _ if self.builder.leaves_secret(child) => {}
                "context" | "rightsholder" => self.describe(child),
                local
                    if DESCRIPTIONS.contains(&local)
                        && is_plain()
                        && (local == "digest" || matches!(element.local(), "context" | "rightsholder")) =>
                {
                    self.builder.strays.notes.leave(format!("`{}`", child.take_all().name));
                }
                _ => {}
            }
        }
    }

    /// Sorts what is left in an element, and adds the restrictions to `terms`.
    fn sweep(&mut self, element: &Element, place: Place, terms: &mut Terms) {
        self.describe(element);
        let restrictions = self.builder.strays.sweep(element, place);
        terms.extend(restrictions.into_iter().map(|said| (said.property, said.value, said.span)));
    }

    /// Fills the rule for an action. Rules share the nodes of their constraints, and so their meters.
    fn rule(&mut self, rule: NodeId, action: &Element, scopes: &[&Scope]) -> Result<(), Diagnostic> {
        let innermost = scopes.iter().rfind(|scope| !scope.assets.is_empty());
        let assets =
            innermost.ok_or_else(|| Diagnostic::new("this permission is for no asset", action.span))?;
        if let Some((id, span)) =
            assets.borrowed.iter().find(|(id, _)| !scopes.iter().any(|scope| scope.defined.contains(id)))
        {
            let message =
                format!("the asset `{id}` has terms of its own, and does not stand around this permission");
            return Err(Diagnostic::new(message, *span));
        }
        self.builder.add(rule, Term::Action, action_name(action), action.span)?;
        for (property, value, span) in
            assets.assets.iter().chain(scopes.iter().flat_map(|scope| &scope.terms))
        {
            self.builder.add(rule, property.clone(), value.clone(), *span)?;
        }
        Ok(())
    }

    fn scope(&mut self, element: &'a Element) -> Result<Scope<'a>, Diagnostic> {
        let governs = |child: &&Element| match element.local() {
            "rights" => !is_policy(child) && child.local() != "permission",
            "offer" | "agreement" => child.local() != "permission",
            "permission" => is_term(child),
            _ => true,
        };
        let mut scope = Scope::default();
        for child in element.children.iter().filter(governs) {
            if child.local() == "asset" {
                let name = self.asset(child, &mut scope)?;
                scope.assets.push((Term::Target.into(), name.into(), child.span));
                let binds = |part: &&Element| part.local() == "inherit" || is_term(part);
                child.children.iter().filter(binds).try_for_each(|part| self.term(part, &mut scope.terms))?;
                self.sweep(child, Place::OnNamed, &mut scope.terms);
            } else {
                self.term(child, &mut scope.terms)?;
            }
        }
        Ok(scope)
    }

    fn asset(&self, element: &'a Element, scope: &mut Scope<'a>) -> Result<Iri, Diagnostic> {
        let fault = |cause: String| Diagnostic::new(cause, element.span);
        scope.defined.extend(element.value("id"));
        let name = match element.take_value("idref") {
            Some(id) => {
                let asset =
                    self.assets.get(id).ok_or_else(|| fault(format!("no asset has the id `{id}`")))?;
                let binds = |part: &Element| is_own(part) && !matches!(part.local(), "context" | "digest");
                scope.borrowed.extend(asset.children.iter().any(binds).then_some((id, element.span)));
                uid(asset)
            }
            None => uid(element),
        };
        name.ok_or_else(|| fault("this asset does not have exactly one `uid`".into()))
    }

    /// Adds what an element says of the rules that it governs.
    fn term(&mut self, element: &Element, terms: &mut Terms) -> Result<(), Diagnostic> {
        let is_plain = element.text().is_empty()
            && element.attributes.iter().all(|attribute| attribute.name.local == "id");
        match element.local() {
            _ if self.builder.leaves_secret(element) => {}
            "context" => {}
            "party"
                if let Some(name) = uid(element).filter(|_| element.children.iter().all(describes_party)) =>
            {
                let role =
                    if element.child("rightsholder").is_some() { Term::Assigner } else { Term::Assignee };
                terms.push((role.into(), name.into(), element.span));
                self.sweep(element, Place::OnNamed, terms);
            }
            "constraint" if is_plain => {
                element.take_value("id");
                element.children.iter().try_for_each(|child| self.constraint(child, terms))?
            }
            "requirement" if is_plain => {
                element.take_value("id");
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
        self.sweep(element, Place::OnTheWay, terms);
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
        self.sweep(element, Place::OnTheWay, terms);
        self.builder.add(duty, Term::Action, Iri::odrl(action), element.span)
    }

    fn keep(&mut self, element: &Element, terms: &mut Terms) -> Result<(), Diagnostic> {
        terms.push((iri(&element.name), self.builder.value(element)?, element.span));
        Ok(())
    }
}
