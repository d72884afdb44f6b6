//! From a parsed agreement to the tree of its XML.
//!
//! An entry names its own assets, while in XML all actions of a permission have the same ones. So one `with`
//! may become several permissions, which is exact unless its guard has state for them to share.

use std::collections::{BTreeSet, HashMap, HashSet};

use rel_core::xml::Element;
use rel_core::{Diagnostic, Name, Notes, Span, limits};

use super::grammar::{undefined, unknown};
use super::tree::{Agreement, Entry, Item, Permission, Word};
use crate::dictionary::is_further_action;
use crate::grouping::group_by;
use crate::model::Asset;
use crate::vocabulary::{Action, Namespace, Tag};

/// Positions among the assets of the agreement, or `None` for them all.
type Assets = Option<BTreeSet<usize>>;

#[derive(Default)]
pub(super) struct Lowering {
    /// The elements made so far. A definition can be used many times.
    nodes: usize,
    /// Whether it lowers for the fingerprint, to which XML among entries belongs to the first permission alone.
    pub is_literal: bool,
    /// Whether that makes a difference.
    pub has_copied: bool,
}

/// What the permissions of an agreement can refer to.
struct Scope<'a> {
    assets: &'a [Element],
    positions: HashMap<&'a str, usize>,
    ids: Vec<Name>,
    definitions: HashMap<&'a str, &'a Entry>,
    names: &'a [(Word, Entry)],
}

impl Lowering {
    pub(super) fn rights(&mut self, agreement: Agreement, notes: &mut Notes) -> Result<Element, Diagnostic> {
        let Agreement { mut rights, mut assets, foreign, permissions, definitions, span, .. } = agreement;
        let scope = Scope::new(&assets, &definitions)?;
        let mut lowered = Vec::new();
        for permission in &permissions {
            lowered.extend(self.permissions(permission, &scope)?);
        }
        warn_of_unused(&definitions, &permissions, notes);
        if lowered.iter().any(|permission| permission.child("asset").is_some()) {
            for (id, asset) in scope.ids.into_iter().zip(&mut assets) {
                asset.attributes = vec![Namespace::EX.attribute("id", &id, asset.span)];
            }
        }
        let mut agreement = Tag::Agreement.with(assets.into_iter().chain(lowered).chain(foreign));
        agreement.span = span;
        rights.children.push(agreement);
        Ok(rights)
    }

    fn permissions(
        &mut self,
        permission: &Permission,
        scope: &Scope<'_>,
    ) -> Result<Vec<Element>, Diagnostic> {
        let outer = scope.resolve(permission.head.assets.as_deref())?;
        let (mut entries, mut foreign) = (Vec::new(), Vec::new());
        for item in &permission.items {
            let entry = match item {
                Item::Entry(entry) => entry,
                Item::Reference(name) => scope.definition(name)?,
                Item::Foreign(element) => {
                    foreign.push(element.clone());
                    continue;
                }
            };
            if outer.is_some() && entry.head.assets.is_some() {
                return Err(Diagnostic::new("the arrow before `or` already names the assets", entry.span));
            }
            self.count(&entry.head.guard, entry.head.assets.as_ref().map_or(0, Vec::len), entry.span)?;
            entries.push((entry, scope.resolve(entry.head.assets.as_deref())?));
        }
        let mut groups = scope.by_assets(entries);
        if let (true, Some([(stray, _), ..])) = (
            is_metered(&permission.head.guard) || foreign.iter().any(is_shared_meter),
            groups.get(1).map(|it| &it[..]),
        ) {
            let message =
                "OMA REL cannot share the state of a guard among actions that have different assets";
            let help =
                "give every action of this `or` the same assets, or write one `with` for each set of them";
            return Err(Diagnostic::new(message, stray.span).with_help(help));
        }
        groups.resize_with(groups.len().max(1), Vec::new);
        let mut lowered = Vec::new();
        for group in groups {
            self.count(&permission.head.guard, 0, permission.span)?;
            if !foreign.is_empty() {
                self.count(&foreign, 0, permission.span)?;
                self.has_copied |= !lowered.is_empty();
            }
            let assets = group.first().and_then(|(_, assets)| assets.as_ref()).or(outer.as_ref());
            let children = (permission.head.guard.iter().cloned().chain(scope.references(assets)))
                .chain(group.iter().filter_map(|(entry, _)| action(entry)))
                .chain(foreign.iter().cloned());
            let mut element = Tag::Permission.with(children);
            // XML among the entries may restrict them all, so each permission gets all of it but its actions.
            foreign.retain(|element| !is_action(element) && !self.is_literal);
            let address = permission.on_expired.iter();
            element.attributes.extend(address.map(|it| it.attribute(Namespace::OMA, "onExpiredURL")));
            element.span = permission.span;
            lowered.push(element);
        }
        Ok(lowered)
    }

    fn count(&mut self, guard: &[Element], assets: usize, span: Span) -> Result<(), Diagnostic> {
        self.nodes += 1 + assets + guard.iter().flat_map(Element::descendants).count();
        if self.nodes > limits::NODES {
            return Err(Diagnostic::past_limit(limits::NODES, "elements, with definitions spelt out", span));
        }
        Ok(())
    }
}

impl<'a> Scope<'a> {
    fn new(assets: &'a [Element], names: &'a [(Word, Entry)]) -> Result<Self, Diagnostic> {
        let mut definitions = HashMap::new();
        for (name, entry) in names {
            if name.text.parse::<Action>().is_ok() {
                return Err(Diagnostic::new(
                    format!("`{}` is an action, and cannot be defined", name.text),
                    name.span,
                ));
            }
            if definitions.insert(name.text.as_str(), entry).is_some() {
                return Err(Diagnostic::new(format!("`{}` is defined twice", name.text), name.span));
            }
        }
        let positions =
            assets.iter().enumerate().rev().map(|(position, asset)| (uid(asset), position)).collect();
        let own_ids: Vec<_> = assets.iter().map(|asset| asset.attribute("id").map(|id| &id.value)).collect();
        Ok(Self { assets, positions, ids: Asset::ids(&own_ids), definitions, names })
    }

    fn definition(&self, name: &Word) -> Result<&'a Entry, Diagnostic> {
        let defined = self.names.iter().map(|(name, _)| name.text.as_str());
        self.definitions.get(&*name.text).copied().ok_or_else(|| undefined(name, defined))
    }

    fn resolve(&self, assets: Option<&[Word]>) -> Result<Assets, Diagnostic> {
        let position = |asset: &Word| {
            let error = || unknown(asset, "an asset of this agreement", self.assets.iter().map(uid));
            self.positions.get(&*asset.text).copied().ok_or_else(error)
        };
        assets.map(|assets| assets.iter().map(position).collect()).transpose()
    }

    fn references(&self, assets: Option<&BTreeSet<usize>>) -> Vec<Element> {
        let reference = |id: &str| {
            let mut asset = Tag::Asset.with([]);
            asset.attributes.push(Namespace::EX.attribute("idref", id, Span::NONE));
            asset
        };
        match assets {
            Some(none) if none.is_empty() => vec![reference("")],
            _ => assets.into_iter().flatten().map(|&position| reference(&self.ids[position])).collect(),
        }
    }

    /// The entries in groups that have the same assets, and so can be one permission.
    fn by_assets<'e>(&self, entries: Vec<(&'e Entry, Assets)>) -> Vec<Vec<(&'e Entry, Assets)>> {
        let covered = |(_, assets): &(_, Assets)| assets.clone().filter(|it| it.len() < self.positions.len());
        let groups = group_by(entries, covered);
        if groups.len() <= 1 {
            return groups;
        }
        // Entries that differ only in their assets, and have no state, are one.
        let mut entries: Vec<_> = groups.into_iter().flatten().collect();
        entries.sort_by_key(|(entry, _)| entry.span.range().map(|range| range.start));
        let alike = group_by(entries.into_iter().enumerate(), |(number, (entry, _))| {
            (entry.action.clone(), entry.head.guard.clone(), is_metered(&entry.head.guard).then_some(*number))
        });
        let joined = alike.into_iter().filter_map(|alike| {
            alike.into_iter().map(|(_, entry)| entry).reduce(|(first, assets), (_, more)| {
                (
                    first,
                    assets.zip(more).map(|(mut assets, more)| {
                        assets.extend(more);
                        assets
                    }),
                )
            })
        });
        group_by(joined, covered)
    }
}

fn uid(asset: &Element) -> &str {
    asset.child("context").and_then(|context| context.child("uid")).map_or("", Element::text)
}

fn is_metered(guard: &[Element]) -> bool {
    guard.iter().flat_map(Element::descendants).any(|element| Tag::of(element).is_some_and(Tag::is_meter))
}

fn is_shared_meter(element: &Element) -> bool {
    Tag::of(element).is_some_and(Tag::restricts) && is_metered(std::slice::from_ref(element))
}

fn is_action(element: &Element) -> bool {
    is_further_action(element) || Tag::of(element).is_some_and(|tag| tag.local().parse::<Action>().is_ok())
}

fn action(entry: &Entry) -> Option<Element> {
    let (tag, mode) = entry.action.element()?;
    let mut element = tag.with(entry.head.guard.iter().cloned());
    element.attributes.extend(mode.map(|mode| Namespace::OMA.attribute("mode", mode, entry.span)));
    element.span = entry.span;
    Some(element)
}

fn warn_of_unused(definitions: &[(Word, Entry)], permissions: &[Permission], notes: &mut Notes) {
    let used: HashSet<&Name> = (permissions.iter().flat_map(|permission| &permission.items))
        .filter_map(|item| if let Item::Reference(name) = item { Some(&name.text) } else { None })
        .collect();
    for (name, _) in definitions.iter().filter(|(name, _)| !used.contains(&name.text)) {
        notes.warn(format!("`{}` stands in no `or[...]`, so it grants nothing", name.text), name.span);
    }
}
