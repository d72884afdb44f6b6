//! From a `rights` element to the model. The order of elements never matters.

use std::collections::HashMap;

use rel_core::time::{Clock, SECOND, Zone};
use rel_core::xml::Element;
use rel_core::{Diagnostic, Name, Notes, Span};

use super::constraints::is_harmless;
use super::kept;
use crate::model::{
    Asset, Constraint, Extras, Grant, Incidental, Permission, Provenance, Rights, RightsObject, Term, Test,
    Unknown,
};
use crate::vocabulary::{Action, Tag, Version};
use crate::{inheritance, lint};

/// Reads the rights objects of one input.
pub(crate) struct Reader<'a> {
    pub zone: &'a Zone,
    pub notes: &'a mut Notes,
    pub provenance: Provenance,
}

/// The assets of an agreement, by what a permission may call them.
#[derive(Default)]
struct Directory {
    by_id: HashMap<Name, usize>,
    by_uid: HashMap<Name, usize>,
}

impl<'a> Reader<'a> {
    pub(crate) fn new(zone: &'a Zone, notes: &'a mut Notes) -> Self {
        Self { zone, notes, provenance: Provenance::default() }
    }

    /// Makes one licence of the objects that were read.
    pub(in crate::syntax) fn finish(self, objects: Vec<RightsObject>) -> Result<Rights, Diagnostic> {
        let mut rights = Rights::new(objects, self.provenance);
        if rights.clock == Clock::Exact {
            for term in rights.terms_mut() {
                if let Test::Datetime { end: Some(end), ends_with_day: Incidental(true), .. } = &mut term.test
                {
                    *end = *end + (SECOND - 1);
                }
            }
        }
        if rights.objects.len() > 1 {
            rights = inheritance::link(&[&rights])?.and_then(|mut linked| linked.pop()).unwrap_or(rights);
        }
        rights.check_expansion()?;
        Ok(rights)
    }

    pub(in crate::syntax) fn object(&mut self, rights: &Element) -> Result<RightsObject, Diagnostic> {
        let mut object = RightsObject {
            id: rights.value("id").map(Name::from),
            extras: kept::attributes(rights, &["id"]),
            span: rights.span,
            ..RightsObject::default()
        };
        let mut agreement = None;
        for child in &rights.children {
            match Tag::of(child) {
                Some(Tag::Context) => self.identity(child, &mut object),
                Some(Tag::Agreement) if agreement.is_some() => {
                    return Err(Diagnostic::new("a rights object has only one `agreement`", child.span));
                }
                Some(Tag::Agreement) => agreement = Some(child),
                _ => self.outside_permissions(child, &mut object.extras, &mut object.vetoes),
            }
        }
        let missing = || lint::unknown_element(rights, "this rights object has no `agreement`".to_owned());
        self.agreement(agreement.ok_or_else(missing)?, &mut object)?;
        Ok(object)
    }

    fn identity(&mut self, context: &Element, object: &mut RightsObject) {
        for child in &context.children {
            match Tag::of(child) {
                Some(Tag::Version) => object.version.0 = self.version(child),
                Some(Tag::Uid) if object.uid.is_none() => object.uid = text_of(child),
                _ => self.metadata(child, &mut object.context_extras, &mut object.vetoes),
            }
        }
    }

    fn version(&mut self, version: &Element) -> Version {
        version.text().parse().unwrap_or_else(|_| {
            let message = format!("OMA REL has no version `{}`; the licence is read as 2.1", version.text());
            self.notes.warn(message, version.span);
            Version::V2_1
        })
    }

    fn agreement(&mut self, agreement: &Element, object: &mut RightsObject) -> Result<(), Diagnostic> {
        object.agreement_extras = kept::attributes(agreement, &[]);
        let (mut directory, mut permissions) = (Directory::default(), Vec::new());
        for child in &agreement.children {
            match Tag::of(child) {
                Some(Tag::Asset) => {
                    let asset = self.asset(child, &mut object.vetoes);
                    directory.add(&asset, object.assets.len())?;
                    object.assets.push(asset);
                }
                Some(Tag::Permission) => permissions.push(child),
                Some(Tag::Context) => self.metadata(child, &mut object.agreement_extras, &mut object.vetoes),
                _ => self.outside_permissions(child, &mut object.agreement_extras, &mut object.vetoes),
            }
        }
        if object.assets.is_empty() {
            self.doubt(
                "no-asset",
                Diagnostic::new("this agreement names no asset, so it grants nothing", agreement.span),
            );
        }
        for permission in permissions {
            object.permissions.push(self.permission(permission, &directory)?);
        }
        if object.refers_to_assets() {
            for (position, asset) in object.assets.iter_mut().enumerate() {
                asset.id.take_if(|id| *id == Asset::usual_id(position));
            }
        }
        Ok(())
    }

    fn asset(&mut self, element: &Element, vetoes: &mut Vec<Unknown>) -> Asset {
        let (id, extras) = (element.value("id").map(Name::from), kept::attributes(element, &["id"]));
        let mut asset = Asset { id, extras, span: element.span, ..Asset::default() };
        for child in &element.children {
            match Tag::of(child) {
                Some(Tag::Context) => {
                    for detail in &child.children {
                        match Tag::of(detail) {
                            Some(Tag::Uid) if asset.uid.is_none() => asset.uid = text_of(detail),
                            Some(Tag::Uid) => {
                                self.outside_permissions(detail, &mut asset.context_extras, vetoes)
                            }
                            _ => self.metadata(detail, &mut asset.context_extras, vetoes),
                        }
                    }
                }
                Some(Tag::Inherit) if asset.parent.is_none() && is_plain_reference(child) => {
                    asset.parent = uid_in(child);
                }
                Some(Tag::KeyInfo) => asset.keys.push(kept::key(child)),
                Some(Tag::Digest) => asset.extras.elements.push(kept::element(child)),
                _ => self.outside_permissions(child, &mut asset.extras, vetoes),
            }
        }
        if asset.uid.is_none() {
            let message = "this asset has no `uid`, so no use can name it".to_owned();
            self.doubt("no-uid", lint::unknown_element(element, message));
        }
        asset
    }

    fn permission(&mut self, element: &Element, directory: &Directory) -> Result<Permission, Diagnostic> {
        let mut permission = Permission {
            on_expired_url: element.value("onExpiredURL").map(Name::from),
            extras: kept::attributes(element, &["onExpiredURL"]),
            span: element.span,
            ..Permission::default()
        };
        let mut terms = Vec::new();
        for child in &element.children {
            if Tag::of(child) == Some(Tag::Asset)
                && child.children.iter().all(|it| Tag::of(it) == Some(Tag::Context))
            {
                let position = self.referent(child, directory);
                permission.assets.get_or_insert_default().extend(position);
            } else if let Some(action) = action_of(child) {
                permission.grants.push(self.grant(action, child)?);
            } else if restricts_permission(child) {
                self.restriction(child, &mut terms)?;
            } else {
                self.unknown_action(child);
                permission.extras.elements.push(kept::element(child));
            }
        }
        permission.constraint = self.constraint(terms, element);
        permission.assets.iter_mut().for_each(|assets| {
            assets.sort_unstable();
            assets.dedup();
        });
        permission.grants.sort_by(|a, b| a.action.cmp(&b.action));
        if let Some([_, again]) = permission.grants.array_windows().find(|[a, b]| a.action == b.action) {
            let action = again.action.word();
            let message =
                format!("`{action}` stands twice in this permission; the two are read as alternatives");
            self.doubt("repeated-action", Diagnostic::new(message, again.span));
        }
        Ok(permission)
    }

    /// The position of the asset that a permission names.
    fn referent(&mut self, reference: &Element, directory: &Directory) -> Option<usize> {
        let (kind, name, names) = match reference.value("idref") {
            Some(id) => ("id", Name::from(id), &directory.by_id),
            None => ("uid", uid_in(reference).unwrap_or_default(), &directory.by_uid),
        };
        let position = names.get(&name).copied();
        if position.is_none() {
            let message =
                format!("no asset of the agreement has the {kind} `{name}`, so this grants nothing");
            self.doubt("dangling-idref", Diagnostic::new(message, reference.span));
        }
        position
    }

    fn grant(&mut self, action: Action, element: &Element) -> Result<Grant, Diagnostic> {
        let mut extras = kept::attributes(element, if action.is_export() { &["mode"] } else { &[] });
        let mut terms = Vec::new();
        for child in &element.children {
            match Tag::of(child) {
                Some(Tag::Context) if !hides_restriction(child) => extras.elements.push(kept::element(child)),
                _ => self.restriction(child, &mut terms)?,
            }
        }
        Ok(Grant { action, constraint: self.constraint(terms, element), extras, span: element.span })
    }

    /// Completes the constraint of a permission or action, in which text can only be a stray restriction.
    fn constraint(&mut self, mut terms: Vec<Term>, holder: &Element) -> Constraint {
        let known = ["id", "mode", "onExpiredURL", "transcribe"];
        for attribute in holder.attributes.iter().filter(|attribute| !is_harmless(attribute, &known)) {
            let message =
                format!("the attribute `{}` has no meaning in OMA REL, and is ignored", attribute.name);
            self.doubt("unknown-term", Diagnostic::new(message, attribute.span));
        }
        if !holder.text().is_empty() {
            let stray = Element::new(Tag::Constraint.name(), holder.span).with_text(holder.text());
            terms.push(self.not_understood(&stray));
        }
        Constraint::new(terms)
    }

    fn unknown_action(&mut self, element: &Element) {
        let message = match Tag::of(element) {
            Some(Tag::Context) => return,
            Some(Tag::Export) => "an `export` without the mode `move` or `copy` grants nothing".to_owned(),
            _ => format!("`{}` is not an action of OMA REL, so it grants nothing", element.name),
        };
        self.doubt("unknown-term", lint::unknown_element(element, message));
    }

    /// Keeps a descriptive element of a `context`.
    fn metadata(&mut self, element: &Element, extras: &mut Extras, vetoes: &mut Vec<Unknown>) {
        if element.descendants().any(is_restriction_group) {
            return self.outside_permissions(element, extras, vetoes);
        }
        extras.elements.push(kept::element(element));
    }

    /// Keeps an element for which the language has no place. One that seems to restrict bars the object.
    fn outside_permissions(&mut self, element: &Element, extras: &mut Extras, vetoes: &mut Vec<Unknown>) {
        if Tag::of(element).or_else(|| lint::intended(element)).is_some_and(Tag::restricts)
            || element.children.iter().any(is_restriction_group)
                && lint::intended(element) != Some(Tag::Permission)
        {
            return vetoes.push(self.veto(element));
        }
        if element.local().eq_ignore_ascii_case("signature") || element.local() == "certificateChain" {
            self.provenance.assumptions.insert(rel_core::conventions::SIGNATURES);
        } else {
            let message = format!("`{}` has no meaning here in OMA REL, and is ignored", element.name);
            self.doubt("unknown-term", lint::unknown_element(element, message));
        }
        extras.elements.push(kept::element(element));
    }

    /// Warns of something, and keeps it for `lint`.
    pub(super) fn doubt(&mut self, code: &'static str, diagnostic: Diagnostic) {
        self.notes.warnings.push(diagnostic.clone());
        self.provenance.findings.push(lint::finding(code, diagnostic));
    }

    pub(super) fn warn(&mut self, message: impl Into<String>, span: Span) {
        self.notes.warn(message, span);
    }
}

impl Directory {
    fn add(&mut self, asset: &Asset, position: usize) -> Result<(), Diagnostic> {
        if let Some(uid) = &asset.uid {
            self.by_uid.entry(uid.clone()).or_insert(position);
        }
        match &asset.id {
            Some(id) if self.by_id.insert(id.clone(), position).is_some() => {
                Err(Diagnostic::new(format!("two assets have the id `{id}`"), asset.span))
            }
            _ => Ok(()),
        }
    }
}

fn action_of(element: &Element) -> Option<Action> {
    match (Tag::of(element)?, element.value("mode")) {
        (Tag::Export, Some("move")) => Some(Action::ExportMove),
        (Tag::Export, Some("copy")) => Some(Action::ExportCopy),
        (tag, _) => tag.local().parse().ok(),
    }
}

/// Whether a child of a permission limits it. An unknown child is an action, unless it looks like a
/// misspelt restriction or list of assets, which must not be passed over.
fn restricts_permission(element: &Element) -> bool {
    match Tag::of(element).or_else(|| lint::intended(element)) {
        Some(Tag::Context) => hides_restriction(element),
        Some(tag) => tag.restricts() || tag == Tag::Asset,
        None => {
            let is_bare_term = |it| Tag::of(it).is_some_and(Tag::restricts) && !is_restriction_group(it);
            element.attribute("idref").is_some() || element.children.iter().any(is_bare_term)
        }
    }
}

fn hides_restriction(element: &Element) -> bool {
    element.descendants().any(|inner| Tag::of(inner).is_some_and(Tag::restricts))
}

fn is_restriction_group(element: &Element) -> bool {
    matches!(Tag::of(element), Some(Tag::Constraint | Tag::Requirement | Tag::Condition))
}

fn is_plain_reference(element: &Element) -> bool {
    element.descendants().count() == 3 && element.attributes.is_empty() && uid_in(element).is_some()
}

fn uid_in(element: &Element) -> Option<Name> {
    text_of(element.child("context")?.child("uid")?)
}

pub(super) fn text_of(element: &Element) -> Option<Name> {
    Some(element.text()).filter(|text| !text.is_empty()).map(Name::from)
}
