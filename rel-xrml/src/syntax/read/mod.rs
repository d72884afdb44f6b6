//! Reads MPEG-21 REL: licences and their issuers here, the parts of grants in the modules below.

mod condition;
mod duty;
mod grant;
mod key;
mod meter;

use rel_core::time::{Clock, Stamp};
use rel_core::xml::Element;
use rel_core::{Diagnostic, Name, Notes, ReadOptions, conventions, name};
use rustc_hash::FxHashSet;

use super::references;
use crate::lint;
use crate::model::{Body, Condition, Grant, Issuer, License, Principal, Title, Unknown};
use crate::vocabulary::Namespace::{Dsig, R};
use crate::vocabulary::{Role, term};

pub(super) fn licenses(
    root: Element,
    options: &ReadOptions,
    notes: &mut Notes,
) -> Result<(Vec<License>, Clock), Diagnostic> {
    let clock = super::clock(&root);
    let mut elements = if root.local() == "license" { vec![root] } else { root.children };
    if let Some(stray) = elements.iter().find(|element| term(element) != (Some(R), "license")) {
        let message = format!("a `licenseGroup` holds only licences, and `{}` is not one", stray.name);
        return Err(Diagnostic::new(message, stray.span));
    }
    references::expand(&mut elements)?;
    let mut reader =
        Reader { options, clock, notes, variables: FxHashSet::default(), warned: FxHashSet::default() };
    let licenses = elements.iter().map(|element| reader.license(element)).collect::<Result<_, _>>()?;
    Ok((licenses, clock))
}

struct Reader<'a> {
    options: &'a ReadOptions,
    clock: Clock,
    notes: &'a mut Notes,
    /// The variables in scope.
    variables: FxHashSet<Name>,
    /// The names of what was not understood, each of which is reported once.
    warned: FxHashSet<Name>,
}

impl Reader<'_> {
    fn license(&mut self, element: &Element) -> Result<License, Diagnostic> {
        let mut license = License { id: element.value("licenseId").map(name_of), ..License::default() };
        if element.attributes.iter().any(is_foreign) {
            let mut bare = element.clone().with_text("");
            bare.children.clear();
            bare.attributes.retain(is_foreign);
            license.attributes = (&bare).into();
        }
        let mut provisos = Vec::new();
        for child in &element.children {
            match term(child) {
                (Some(R), "title") => license.titles.push(title(child)),
                (Some(R), "inventory") => {}
                (Some(R), "grant" | "grantGroup") => license.grants.push(self.grant(child)?),
                (Some(R), "issuer") => license.issuers.push(self.issuer(child, &mut provisos)?),
                (Some(Dsig), "Signature") => self.signature(),
                (Some(R), "otherInfo") => license.other_info = child.into(),
                _ if lint::intended_role(child) == Some(Role::Condition) => {
                    let message = format!("the condition `{}` stands outside any grant", child.name);
                    return Err(Diagnostic::new(message, child.span)
                        .with_help("move it into a `grant` or `grantGroup`"));
                }
                _ => license.grants.push(Grant::new(Body::Unknown(self.unknown(child)), child.span)),
            }
        }
        if !provisos.is_empty() && !license.grants.is_empty() {
            let group = Grant::new(Body::Group(std::mem::take(&mut license.grants)), element.span);
            license.grants.push(Grant { conditions: provisos, ..group });
        }
        Ok(license)
    }

    fn signature(&mut self) {
        self.notes.assume(conventions::SIGNATURES);
        self.notes.leave("the issuer's signature");
    }

    /// Reads an issuer. The conditions on which it issues, such as XrML 2.0's `validityInterval`, go to `provisos`.
    fn issuer(&mut self, element: &Element, provisos: &mut Vec<Condition>) -> Result<Issuer, Diagnostic> {
        let mut issuer = Issuer::default();
        for child in &element.children {
            match term(child) {
                (Some(Dsig), "Signature") => {
                    self.signature();
                    let info = child
                        .child("KeyInfo")
                        .map(|info| R.element("info", info.children.clone(), info.span));
                    issuer.principal = info.as_ref().and_then(key::of_info).map(Principal::Key);
                }
                (Some(R), "details") => {
                    issuer.time = child
                        .child("timeOfIssue")
                        .map(|time| self.stamp(time))
                        .transpose()?
                        .map(|it| it.start);
                    issuer.revocation.0.extend(child.children_named("revocationMechanism").cloned());
                    let is_other =
                        |it: &&Element| !matches!(it.local(), "timeOfIssue" | "revocationMechanism");
                    child.children.iter().filter(is_other).try_for_each(|it| self.condition(it, provisos))?;
                }
                _ if lint::intended_role(child) == Some(Role::Condition) => {
                    self.condition(child, provisos)?
                }
                _ => {
                    let key = key::of_holder(child);
                    issuer.principal =
                        Some(key.map_or_else(|| Principal::Unknown(child.into()), Principal::Key));
                }
            }
        }
        if !issuer.revocation.0.is_empty() {
            self.notes.assume("no licence has been revoked");
        }
        Ok(issuer)
    }

    fn stamp(&mut self, element: &Element) -> Result<Stamp, Diagnostic> {
        let stamp = super::stamp(element, &self.options.zone)?;
        if !stamp.zoned {
            self.notes.assume(conventions::ZONE);
        }
        if stamp.next_day.is_some() {
            self.notes.assume(conventions::WHOLE_DAY);
        }
        Ok(stamp)
    }

    fn unknown(&mut self, element: &Element) -> Unknown {
        let unknown = Unknown::from(element);
        self.report(&unknown, element);
        unknown
    }

    /// Says once what keeps a part from being understood.
    fn report(&mut self, unknown: &Unknown, cause: &Element) {
        if self.warned.insert(unknown.name.clone()) {
            self.notes.warnings.push(super::not_understood(cause));
        }
    }
}

fn is_foreign(attribute: &rel_core::xml::Attribute) -> bool {
    !attribute.name.namespace.is_empty() && attribute.name.local != "schemaLocation"
}

fn title(element: &Element) -> Title {
    let pieces = element.descendants().map(Element::text).filter(|text| !text.is_empty());
    Title { text: pieces.collect::<Vec<_>>().join(" "), language: element.value("lang").map(Name::from) }
}

/// The name that histories use for what a licence calls `written`.
fn name_of(written: &str) -> Name {
    name::from_iri(&written.into())
}
