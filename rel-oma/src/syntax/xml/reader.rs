//! From a `rights` element to the model. The order of elements never matters.
//!
//! The reader marks what it uses, and sweeps each element when it is done with it, from the inside out.

use rel_core::accounting::{Place, Sweep};
use rel_core::time::{Clock, SECOND, Zone};
use rel_core::xml::Element;
use rel_core::{Diagnostic, Name, Notes, ReadOptions, limits};
use rustc_hash::FxHashMap;

use super::elements::{children, in_contexts, take_uid_in, text_of, uid_in, value};
use super::kept;
use crate::dictionary::is_rights_term;
use crate::model::{Asset, Incidental, Provenance, Rights, RightsObject, Standing, Test, Unknown};
use crate::vocabulary::{Tag, Version};
use crate::{inheritance, lint};

/// Reads the rights objects of one input.
pub(crate) struct Reader<'a> {
    pub zone: &'a Zone,
    pub notes: &'a mut Notes,
    pub provenance: Provenance,
    pub(super) sweep: Sweep,
    /// What the sweep found to restrict, until the action, permission or object around it is complete.
    #[expect(clippy::vec_box, reason = "most become terms, which box them")]
    pub(super) restrictions: Vec<Box<Unknown>>,
    /// Whether it reads for the fingerprint, to which a term or a reference with anything more in it is opaque.
    is_literal: bool,
    /// Whether the object at hand has such a term or reference.
    is_annotated: bool,
}

impl<'a> Reader<'a> {
    pub(crate) fn new(options: &'a ReadOptions, notes: &'a mut Notes) -> Self {
        Self { sweep: Sweep::new(options), ..Self::plain(&options.zone, notes) }
    }

    fn plain(zone: &'a Zone, notes: &'a mut Notes) -> Self {
        let (provenance, sweep, restrictions) = Default::default();
        Self { zone, notes, provenance, sweep, restrictions, is_literal: false, is_annotated: false }
    }

    /// Makes one licence of the objects that were read. What restricts in their container bars them all.
    pub(in crate::syntax) fn finish(mut self, mut objects: Vec<RightsObject>) -> Result<Rights, Diagnostic> {
        if let Some(veto) = Unknown::all_of(&self.vetoes_since(0)) {
            objects.iter_mut().for_each(|object| object.vetoes.push(veto.clone()));
        }
        let mut rights = Rights::new(objects, self.provenance);
        end_days_exactly(&mut rights);
        if rights.objects.len() > 1 {
            rights = inheritance::link(&[&rights])?.and_then(|mut linked| linked.pop()).unwrap_or(rights);
        }
        rights.check_expansion()?;
        Ok(rights)
    }

    pub(in crate::syntax) fn object(&mut self, rights: &Element) -> Result<RightsObject, Diagnostic> {
        let foreign = || rights.descendants().filter(|element| Tag::of(element).is_none());
        if size(rights) > limits::FOREIGN_ELEMENTS
            && let Some(excess) = foreign().nth(limits::FOREIGN_ELEMENTS)
        {
            let what = "elements that OMA REL lacks";
            return Err(Diagnostic::past_limit(limits::FOREIGN_ELEMENTS, what, excess.span));
        }
        if let Some(crowded) = crowded(rights) {
            let what = "attributes, beyond two for each element";
            return Err(Diagnostic::past_limit(limits::FOREIGN_ELEMENTS, what, crowded.span));
        }
        let outer = self.restrictions.len();
        let id = value(rights, "id").map(Name::from);
        let mut object = RightsObject { id, span: rights.span, ..RightsObject::default() };
        if let Some(version) = in_contexts(rights, Tag::Version).next() {
            object.version.0 = self.version(version);
        }
        object.uid = self.uid(rights, Place::Aside);
        for context in children(rights, Tag::Context) {
            object.context_extras.0.extend(self.extras(context, Place::Aside).0);
        }
        let mut agreements = children(rights, Tag::Agreement);
        let missing = || lint::unknown_element(rights, "this rights object has no `agreement`".to_owned());
        let agreement = agreements.next().ok_or_else(missing)?;
        if let Some(second) = agreements.next() {
            return Err(Diagnostic::new("a rights object has only one `agreement`", second.span));
        }
        self.agreement(agreement, &mut object)?;
        object.extras = self.extras(rights, Place::Aside);
        object.vetoes = self.vetoes_since(outer);
        if std::mem::take(&mut self.is_annotated) {
            object.literal.0 = self.literal(&rights.clone());
        }
        Ok(object)
    }

    /// The object as its fingerprint sees it.
    pub(in crate::syntax) fn literal(&self, rights: &Element) -> Option<Box<RightsObject>> {
        let mut notes = Notes::default();
        let mut reader = Reader { is_literal: true, ..Reader::plain(self.zone, &mut notes) };
        let mut literal = Rights::new(vec![reader.object(rights).ok()?], Provenance::default());
        end_days_exactly(&mut literal);
        literal.objects_mut().pop().map(Box::new)
    }

    /// Whether to read a term or a reference that has more in it than its grammar gives.
    pub(super) fn allows_annotation(&mut self) -> bool {
        self.is_annotated = !self.is_literal;
        self.is_annotated
    }

    fn version(&mut self, version: &Element) -> Version {
        let text = version.take_text();
        self.settle(version, Place::Aside);
        text.parse().unwrap_or_else(|_| {
            // Some producers state the version of ODRL that REL 1.0 is a profile of.
            let nearest = if text == "1.1" { Version::V1_0 } else { Version::V2_1 };
            let read_as: &str = nearest.into();
            let message = format!("OMA REL has no version `{text}`; the licence is read as {read_as}");
            self.notes.warn(message, version.span);
            nearest
        })
    }

    /// The first uid in the contexts of an element that is not blank.
    fn uid(&mut self, holder: &Element, place: Place) -> Option<Name> {
        in_contexts(holder, Tag::Uid).find_map(|uid| {
            let text = text_of(uid);
            self.settle(uid, place);
            text
        })
    }

    fn agreement(&mut self, agreement: &Element, object: &mut RightsObject) -> Result<(), Diagnostic> {
        let mut directory = Directory::default();
        for element in children(agreement, Tag::Asset) {
            let asset = self.asset(element);
            directory.add(&asset, object.assets.len())?;
            object.assets.push(asset);
        }
        if object.assets.is_empty() {
            let message = "this agreement names no asset, so it grants nothing";
            self.doubt("no-asset", Diagnostic::new(message, agreement.span));
        }
        for permission in children(agreement, Tag::Permission) {
            object.permissions.push(self.permission(permission, &directory)?);
        }
        if object.refers_to_assets() {
            for (position, asset) in object.assets.iter_mut().enumerate() {
                asset.id.take_if(|id| Asset::is_usual_id(id, position));
            }
        }
        object.agreement_extras = self.extras(agreement, Place::Aside);
        Ok(())
    }

    fn asset(&mut self, element: &Element) -> Asset {
        let (id, uid) = (value(element, "id").map(Name::from), self.uid(element, Place::OnNamed));
        let mut asset = Asset { id, uid, span: element.span, ..Asset::default() };
        for context in children(element, Tag::Context) {
            asset.context_extras.0.extend(self.extras(context, Place::OnNamed).0);
        }
        let links = || children(element, Tag::Inherit).filter(|link| uid_in(link).is_some());
        let plain = links().find(|link| link.descendants().count() == 3 && link.attributes.is_empty());
        if let Some(link) = plain.or_else(|| links().next().filter(|_| self.allows_annotation())) {
            (asset.parent, asset.inherit) = (take_uid_in(link), link.span);
            self.settle(link, Place::OnTheWay);
        }
        for key in children(element, Tag::KeyInfo) {
            if let Some(hidden) = key.take_all().descendants().find(|inner| is_rights_term(&inner.name)) {
                let term = hidden.name.to_string().into();
                self.restrictions.push(Unknown::new(kept::element(hidden), term, Standing::InPlace).into());
            }
            asset.keys.push(kept::key(key));
        }
        asset.extras = self.extras(element, Place::OnNamed);
        if asset.uid.is_none() {
            let message = "this asset has no `uid`, so no use can name it".to_owned();
            self.doubt("no-uid", lint::unknown_element(element, message));
        }
        asset
    }

    fn vetoes_since(&mut self, outer: usize) -> Vec<Unknown> {
        let vetoes: Vec<_> = self.restrictions.drain(outer..).map(|veto| *veto).collect();
        vetoes.iter().for_each(|veto| self.warn_of(veto, true));
        vetoes
    }

    /// Warns of something, and keeps it for `lint`.
    pub(super) fn doubt(&mut self, code: &'static str, diagnostic: Diagnostic) {
        // No more than these are ever shown.
        if self.notes.warnings.len().min(self.provenance.findings.len()) <= limits::WARNINGS {
            self.notes.warnings.push(diagnostic.clone());
            self.provenance.findings.push(lint::finding(code, diagnostic));
        }
    }
}

/// How many elements a tree has.
fn size(element: &Element) -> usize {
    1 + element.children.iter().map(size).sum::<usize>()
}

/// Where time runs in fractions of a second, a day ends after its last whole second.
fn end_days_exactly(rights: &mut Rights) {
    if rights.clock == Clock::Exact {
        for term in rights.terms_mut() {
            if let Test::Datetime { end: Some(end), ends_with_day: Incidental(true), .. } = &mut term.test {
                *end = *end + (SECOND - 1);
            }
        }
    }
}

/// The assets of an agreement, by what a permission may call them.
#[derive(Default)]
pub(super) struct Directory {
    pub(super) by_id: FxHashMap<Name, usize>,
    pub(super) by_uid: FxHashMap<Name, usize>,
}

impl Directory {
    pub(super) fn add(&mut self, asset: &Asset, position: usize) -> Result<(), Diagnostic> {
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

/// The element at which there come to be too many attributes that must be foreign, since OMA's own take two at most.
fn crowded(rights: &Element) -> Option<&Element> {
    let mut spare = 0;
    rights.descendants().find(|element| {
        spare += element.attributes.len().saturating_sub(2);
        spare > limits::FOREIGN_ELEMENTS
    })
}
