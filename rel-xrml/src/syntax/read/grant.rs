//! Grants, with their variables, principals, rights and resources.

use std::sync::Arc;

use rel_core::accounting::Place;
use rel_core::xml::Element;
use rel_core::{Diagnostic, MediaType, Name};

use super::{Reader, name_of};
use crate::model::{Body, Grant, Locator, Pattern, Principal, Reference, Resource, Right, Variable};
use crate::syntax::account::not_understood;
use crate::syntax::shape::{self, Fault, Read, ensure, required};
use crate::vocabulary::Namespace::{Mx, R, Sx};
use crate::vocabulary::{Role, term};

/// The elements on which a `varRef` is understood. On any other it would also limit the variable's value.
const REFERRING: [&str; 10] = [
    "principal",
    "keyHolder",
    "right",
    "resource",
    "digitalResource",
    "grant",
    "grantGroup",
    "propertyAbstract",
    "condition",
    "allConditions",
];

impl Reader<'_> {
    pub(super) fn grant(&mut self, element: &Element) -> Result<Grant, Diagnostic> {
        let mut grant = Grant::new(Body::Group(Vec::new()), element.span);
        let read = self.fill(&mut grant, element);
        for variable in &grant.variables {
            self.variables.remove(&variable.name);
        }
        if self.account.part(element, read)?.is_some() {
            return Ok(grant);
        }
        let cause = element
            .children
            .iter()
            .find(|child| child.local().starts_with("encrypted") || Role::of(child).is_none());
        let cause = cause.unwrap_or(element);
        let unknown = self.account.unknown_for(element, || not_understood(&cause.name, cause, cause.span));
        Ok(Grant::new(Body::Unknown(unknown), element.span))
    }

    fn fill(&mut self, grant: &mut Grant, element: &Element) -> Read<()> {
        let mut parts = Vec::new();
        let has_principal = element.children.iter().any(|it| Role::of(it) == Some(Role::Principal));
        for child in &element.children {
            // Where the grantee would stand, even a contact may say who that is.
            let place = if parts.is_empty() && !has_principal { Place::OnNameless } else { Place::OnTheWay };
            match term(child) {
                (Some(R), "forAll") => grant.variables.push(self.variable(child)?),
                (Some(R), "delegationControl") => {
                    ensure(grant.delegation.replace(self.account.unknown(child)).is_none())?
                }
                _ if self.account.passes_over(child, place) => {}
                _ => parts.push(child),
            }
        }
        if element.local() == "grant" {
            self.fill_single(grant, &parts)
        } else {
            self.fill_group(grant, &parts)
        }
    }

    /// The right is the pivot: a principal before it is the grantee, and anything after it may be the resource.
    fn fill_single(&mut self, grant: &mut Grant, parts: &[&Element]) -> Read<()> {
        let pivot = required(parts.iter().position(|part| Role::of(part) == Some(Role::Right)))?;
        let (right, mut resource) = (self.right(parts[pivot])?, None);
        for (position, &part) in parts.iter().enumerate().filter(|(position, _)| *position != pivot) {
            match Role::of(part) {
                Some(Role::Condition) => self.condition(part, &mut grant.conditions)?,
                Some(Role::Principal) | None if position == 0 => {
                    self.principal(part, &mut grant.principals)?
                }
                Some(Role::Resource | Role::Principal) | None if position > pivot && resource.is_none() => {
                    resource = Some(self.resource(part)?);
                }
                Some(Role::Resource | Role::Principal | Role::Right) => return Err(Fault::Beyond),
                Some(Role::Detail) | None => grant.conditions.push(self.account.unknown(part).into()),
            }
        }
        if resource.is_none() && !matches!(right, Right::Core(_)) {
            self.account.notes.warn("this grant names no resource, so it grants nothing", grant.span);
        }
        grant.body = Body::Right(right, resource);
        Ok(())
    }

    fn fill_group(&mut self, grant: &mut Grant, parts: &[&Element]) -> Read<()> {
        let mut members = Vec::new();
        for (position, &part) in parts.iter().enumerate() {
            match (term(part), Role::of(part)) {
                ((Some(R), "grant" | "grantGroup"), _) => members.push(self.grant(part)?),
                (_, Some(Role::Principal)) if position == 0 => self.principal(part, &mut grant.principals)?,
                _ => self.condition(part, &mut grant.conditions)?,
            }
        }
        ensure(!members.is_empty())?;
        grant.body = Body::Group(members);
        Ok(())
    }

    fn variable(&mut self, element: &Element) -> Read<Variable> {
        let name = Name::from(required(shape::value(element, "varName"))?);
        // One variable that hides another is beyond us.
        ensure(self.variables.insert(name.clone()))?;
        let mut patterns = Vec::new();
        for child in &element.children {
            if !self.account.passes_over(child, Place::OnNameless) {
                let read = self.possessor(child);
                let known = self.account.part(child, read)?;
                patterns.push(known.unwrap_or_else(|| Pattern::Unknown(self.account.unknown(child))));
            }
        }
        Ok(Variable { name, patterns })
    }

    fn possessor(&mut self, element: &Element) -> Read<Pattern> {
        ensure(term(element) == (Some(R), "propertyPossessor"))?;
        let mut parts = Vec::from_iter(&element.children);
        parts.retain(|part| !self.account.passes_over(part, Place::OnNameless));
        let issuers = match parts[..] {
            [_] => Vec::new(),
            [_, root] if term(root) == (Some(R), "trustedRootIssuers") && !root.children.is_empty() => {
                root.mark().children.iter().map(|holder| self.key(holder)).collect::<Read<_>>()?
            }
            _ => return Err(Fault::Beyond),
        };
        Ok(Pattern::Possessor(self.property(parts[0])?, issuers))
    }

    fn property(&mut self, element: &Element) -> Read<Arc<Element>> {
        ensure(term(element).0 == Some(Sx) && Role::of(element) == Some(Role::Resource))?;
        ensure(element.attributes.iter().all(|it| it.name.prefix == "xml" || it.name.local == "definition"))?;
        shape::mark_known(element, &["definition"], &|_| false);
        self.account.exhaust(element)?;
        Ok(Arc::new(element.clone()))
    }

    /// The variable that the element stands for, if it has a `varRef`.
    pub(super) fn reference(&self, element: &Element) -> Read<Option<Reference>> {
        let Some(variable) = element.value("varRef") else { return Ok(None) };
        if !self.variables.contains(variable) {
            let message = format!("no `forAll` around this element declares the variable `{variable}`");
            return Err(Diagnostic::new(message, element.span).into());
        }
        shape::exact(element, "varRef");
        let local = REFERRING.into_iter().find(|local| term(element) == (Some(R), local));
        Ok(Some(Reference { variable: variable.into(), element: required(local)? }))
    }

    fn principal(&mut self, element: &Element, all: &mut Vec<Principal>) -> Result<(), Diagnostic> {
        let read = self.principals(element);
        match self.account.part(element, read)? {
            Some(known) => all.extend(known),
            None => all.push(Principal::Unknown(self.account.unknown(element))),
        }
        Ok(())
    }

    fn principals(&mut self, element: &Element) -> Read<Vec<Principal>> {
        if let Some(reference) = self.reference(element)? {
            ensure(Role::of(element) == Some(Role::Principal))?;
            return Ok(vec![Principal::Variable(reference)]);
        } else if term(element) != (Some(R), "allPrincipals") {
            return Ok(vec![Principal::Key(self.key(element)?)]);
        }
        let mut members = Vec::new();
        for child in &element.children {
            if !self.account.passes_over(child, Place::OnNameless) {
                self.principal(child, &mut members)?;
            }
        }
        Ok(members)
    }

    fn right(&self, element: &Element) -> Read<Right> {
        if let Some(reference) = self.reference(element)? {
            return Ok(Right::Variable(reference));
        }
        if term(element) == (Some(Sx), "rightUri") {
            let definition = shape::value(element, "definition").filter(|it| !it.is_empty());
            return Ok(Right::Uri(required(definition)?.into()));
        }
        match term(element.mark()) {
            // Editions differ on which of `extract`, `enhance` and `diminish` exist, so they are kept as URIs.
            (Some(Mx), local) => Ok(local.parse().map_or_else(|_| Right::exactly(local), Right::Multimedia)),
            (_, local) => required(local.parse().ok().map(Right::Core)),
        }
    }

    fn resource(&mut self, element: &Element) -> Result<Resource, Diagnostic> {
        let read = self.known_resource(element);
        let known = self.account.part(element, read)?;
        Ok(known.unwrap_or_else(|| Resource::Unknown(self.account.unknown(element))))
    }

    fn known_resource(&mut self, element: &Element) -> Read<Resource> {
        if let Some(reference) = self.reference(element)? {
            return Ok(Resource::Variable(reference));
        }
        let asset = |name: Option<&str>, locator| {
            Ok(Resource::Asset(name_of(required(name.filter(|it| !it.is_empty()))?), locator))
        };
        let identifier = || shape::text(shape::field(element, Mx, "identifier")?).map(Some);
        match term(element) {
            (Some(R), "digitalResource") => {
                let indirect = shape::field(element, R, "nonSecureIndirect")?;
                shape::exact(indirect, "Id");
                asset(
                    shape::value(indirect, "URI"),
                    Locator::Indirect(shape::value(indirect, "Type").map(|it| MediaType(it.into()))),
                )
            }
            (Some(Mx), "diReference") => asset(identifier()?, Locator::DigitalItem),
            (Some(Mx), "diItemReference") => asset(identifier()?, Locator::Item),
            (Some(R), "grant" | "grantGroup") => Ok(Resource::Grant(Box::new(self.grant(element)?))),
            _ => self.property(element).map(Resource::Property),
        }
    }
}
