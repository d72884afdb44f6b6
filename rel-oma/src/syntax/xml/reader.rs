//! From a `rights` element to the model. The order of elements never matters.

use rel_core::time::{Clock, SECOND, Zone};
use rel_core::xml::Element;
use rel_core::{Diagnostic, Name, Notes, limits};

use super::kept;
use super::permissions::Directory;
use crate::model::{Asset, Extras, Incidental, Provenance, Rights, RightsObject, Test, Unknown};
use crate::vocabulary::{Tag, Version};
use crate::{inheritance, lint};

/// Reads the rights objects of one input.
pub(crate) struct Reader<'a> {
    pub zone: &'a Zone,
    pub notes: &'a mut Notes,
    pub provenance: Provenance,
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
        let mut foreign = rights.descendants().filter(|element| Tag::of(element).is_none());
        if let Some(excess) = foreign.nth(limits::FOREIGN_ELEMENTS) {
            return Err(Diagnostic::past_limit(
                limits::FOREIGN_ELEMENTS,
                "elements that OMA REL lacks",
                excess.span,
            ));
        }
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

    /// Keeps a descriptive element of a `context`.
    fn metadata(&mut self, element: &Element, extras: &mut Extras, vetoes: &mut Vec<Unknown>) {
        if element.descendants().any(is_restriction_group) {
            return self.outside_permissions(element, extras, vetoes);
        }
        extras.elements.push(kept::element(element));
    }

    /// Keeps an element for which the language has no place. One that seems to restrict bars the object.
    fn outside_permissions(&mut self, element: &Element, extras: &mut Extras, vetoes: &mut Vec<Unknown>) {
        let restricts = match Tag::of(element).or_else(|| lint::intended(element)) {
            Some(Tag::Permission) => false,
            tag => tag.is_some_and(Tag::restricts) || takes_away(element) || wraps_restriction(element),
        };
        if restricts {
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
}

pub(super) fn is_restriction_group(element: &Element) -> bool {
    matches!(Tag::of(element), Some(Tag::Constraint | Tag::Requirement | Tag::Condition))
}

/// Whether a foreign element holds a restriction that is not that of a permission inside it.
fn wraps_restriction(element: &Element) -> bool {
    let is_foreign = |inner: &&Element| Tag::of(inner).is_none();
    element.children.iter().any(is_restriction_group)
        || element.children.iter().filter(is_foreign).any(wraps_restriction)
}

/// Whether this is one of the elements by which ODRL and XInclude could take back what is granted beside them.
pub(super) fn takes_away(element: &Element) -> bool {
    ["prohibition", "revoke", "container", "sequence", "include"]
        .iter()
        .any(|word| word.eq_ignore_ascii_case(element.local()))
}

fn is_plain_reference(element: &Element) -> bool {
    element.descendants().count() == 3 && element.attributes.is_empty() && uid_in(element).is_some()
}

pub(super) fn uid_in(element: &Element) -> Option<Name> {
    text_of(element.child("context")?.child("uid")?)
}

pub(super) fn text_of(element: &Element) -> Option<Name> {
    Some(element.text()).filter(|text| !text.is_empty()).map(Name::from)
}
