//! Grants, with their variables, principals, rights and resources.

use std::sync::Arc;

use rel_core::xml::Element;
use rel_core::{Diagnostic, MediaType, Name};

use super::{Reader, key, name_of};
use crate::model::{Body, Grant, Locator, Pattern, Principal, Reference, Resource, Right, Unknown, Variable};
use crate::syntax::shape::{self, Fault, Read, ensure, required, understood};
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
        if understood(read)?.is_some() {
            return Ok(grant);
        }
        let cause = element
            .children
            .iter()
            .find(|child| child.local().starts_with("encrypted") || Role::of(child).is_none());
        let cause = cause.unwrap_or(element);
        let unknown = Unknown::from(element);
        self.report(&unknown, cause);
        Ok(Grant::new(Body::Unknown(unknown), element.span))
    }

    fn fill(&mut self, grant: &mut Grant, element: &Element) -> Read<()> {
        let mut parts = Vec::new();
        for child in shape::children(element)? {
            match term(child) {
                (Some(R), "forAll") => grant.variables.push(self.variable(child)?),
                (Some(R), "delegationControl") => {
                    ensure(grant.delegation.replace(self.unknown(child)).is_none())?
                }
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
                Some(Role::Detail) | None => grant.conditions.push(self.unknown(part).into()),
            }
        }
        if resource.is_none() && !matches!(right, Right::Core(_)) {
            self.notes.warn("this grant names no resource, so it grants nothing", grant.span);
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
        shape::attributes(element, &["varName"])?;
        ensure(element.text().is_empty())?;
        let name = Name::from(required(element.value("varName"))?);
        // One variable that hides another is beyond us.
        ensure(self.variables.insert(name.clone()))?;
        let pattern = |it| possessor(it).unwrap_or_else(|_| Pattern::Unknown(self.unknown(it)));
        Ok(Variable { name, patterns: element.children.iter().map(pattern).collect() })
    }

    /// The variable that the element stands for, if it has a `varRef`.
    pub(super) fn reference(&self, element: &Element) -> Read<Option<Reference>> {
        let Some(variable) = element.value("varRef") else { return Ok(None) };
        if !self.variables.contains(variable) {
            let message = format!("no `forAll` around this element declares the variable `{variable}`");
            return Err(Diagnostic::new(message, element.span).into());
        }
        shape::empty(element, &["varRef"])?;
        let local = REFERRING.into_iter().find(|local| term(element) == (Some(R), local));
        Ok(Some(Reference { variable: variable.into(), element: required(local)? }))
    }

    fn principal(&mut self, element: &Element, all: &mut Vec<Principal>) -> Result<(), Diagnostic> {
        if let ((Some(R), "allPrincipals"), Ok(members)) = (term(element), shape::children(element)) {
            return members.iter().try_for_each(|member| self.principal(member, all));
        }
        let reference = understood(self.reference(element))?
            .flatten()
            .filter(|_| Role::of(element) == Some(Role::Principal));
        let known =
            reference.map(Principal::Variable).or_else(|| key::of_holder(element).map(Principal::Key));
        all.push(known.unwrap_or_else(|| Principal::Unknown(self.unknown(element))));
        Ok(())
    }

    fn right(&self, element: &Element) -> Read<Right> {
        if let Some(reference) = self.reference(element)? {
            return Ok(Right::Variable(reference));
        }
        if term(element) == (Some(Sx), "rightUri") {
            shape::empty(element, &["definition"])?;
            return Ok(Right::Uri(required(element.value("definition").filter(|it| !it.is_empty()))?.into()));
        }
        shape::empty(element, &[])?;
        match term(element) {
            // Editions differ on which of `extract`, `enhance` and `diminish` exist, so they are kept as URIs.
            (Some(Mx), local) => Ok(local.parse().map_or_else(|_| Right::exactly(local), Right::Multimedia)),
            (_, local) => required(local.parse().ok().map(Right::Core)),
        }
    }

    fn resource(&mut self, element: &Element) -> Result<Resource, Diagnostic> {
        let known = understood(self.known_resource(element))?;
        Ok(known.unwrap_or_else(|| Resource::Unknown(self.unknown(element))))
    }

    fn known_resource(&mut self, element: &Element) -> Read<Resource> {
        if let Some(reference) = self.reference(element)? {
            return Ok(Resource::Variable(reference));
        }
        let asset = |name: Option<&str>, locator| {
            Ok(Resource::Asset(name_of(required(name.filter(|it| !it.is_empty()))?), locator))
        };
        let identifier = || shape::text(shape::only(element, Mx, "identifier")?).map(Some);
        match term(element) {
            (Some(R), "digitalResource") => {
                let indirect = shape::only(element, R, "nonSecureIndirect")?;
                shape::empty(indirect, &["URI", "Type", "Id"])?;
                asset(
                    indirect.value("URI"),
                    Locator::Indirect(indirect.value("Type").map(|it| MediaType(it.into()))),
                )
            }
            (Some(Mx), "diReference") => asset(identifier()?, Locator::DigitalItem),
            (Some(Mx), "diItemReference") => asset(identifier()?, Locator::Item),
            (Some(R), "grant" | "grantGroup") => Ok(Resource::Grant(Box::new(self.grant(element)?))),
            _ => property(element).map(Resource::Property),
        }
    }
}

fn property(element: &Element) -> Read<Arc<Element>> {
    ensure(term(element).0 == Some(Sx) && Role::of(element) == Some(Role::Resource))?;
    shape::attributes(element, &["definition"])?;
    Ok(Arc::new(element.clone()))
}

fn possessor(element: &Element) -> Read<Pattern> {
    ensure(term(element) == (Some(R), "propertyPossessor"))?;
    match shape::children(element)? {
        [held] => Ok(Pattern::Possessor(property(held)?, Vec::new())),
        [held, root] if term(root) == (Some(R), "trustedRootIssuers") && !root.children.is_empty() => {
            let issuers = shape::children(root)?.iter().map(key::of_holder).collect();
            Ok(Pattern::Possessor(property(held)?, required(issuers)?))
        }
        _ => Err(Fault::Beyond),
    }
}
