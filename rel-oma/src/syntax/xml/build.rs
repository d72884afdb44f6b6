//! From the model to a `rights` element, and to its text.

use rel_core::time::{DAY, Duration, Instant, SECOND, Zone};
use rel_core::xml::{Attribute, Element, Writer};
use rel_core::{Diagnostic, Name, Span};

use super::kept;
use crate::model::{Asset, Constraint, Extras, Grant, Permission, RightsObject, System, Term, Test};
use crate::vocabulary::{Namespace, Tag, Version};

/// What a permission that covers no asset refers to, since one that refers to none covers all.
const NO_ASSET: &str = "no asset";

/// Builds the tree of a rights object in one version of the language.
pub(in crate::syntax) struct Builder<'a> {
    pub version: Version,
    /// The zone of the times of REL 1.0.
    pub zone: &'a Zone,
}

impl Builder<'_> {
    pub(in crate::syntax) fn rights(&self, object: &RightsObject) -> Element {
        let version = Tag::Version.holding(self.version.into(), Span::NONE);
        let uid = object.uid.iter().map(|uid| Tag::Uid.holding(uid, object.span));
        let context = extended(Tag::Context.with([version].into_iter().chain(uid)), &object.context_extras);
        let mut rights = Tag::Rights.with([context, self.agreement(object)]);
        rights.attributes.extend(object.id.iter().map(|id| attribute(Namespace::EX, "id", id)));
        extended(rights, &object.extras)
    }

    fn agreement(&self, object: &RightsObject) -> Element {
        let ids = Asset::ids(&object.assets.iter().map(|asset| asset.id.as_ref()).collect::<Vec<_>>());
        let referred = object.refers_to_assets();
        let assets = (object.assets.iter().zip(&ids))
            .map(|(asset, id)| self.asset(asset, (referred || asset.id.is_some()).then_some(id)));
        let permissions = object.permissions.iter().map(|permission| self.permission(permission, &ids));
        extended(Tag::Agreement.with(assets.chain(permissions)), &object.agreement_extras)
    }

    fn asset(&self, asset: &Asset, id: Option<&Name>) -> Element {
        let uid = |uid: &Name| Tag::Uid.holding(uid, asset.span);
        let context = extended(Tag::Context.with(asset.uid.iter().map(uid)), &asset.context_extras);
        let inherit = asset.parent.iter().map(|parent| Tag::Inherit.with([Tag::Context.with([uid(parent)])]));
        let mut element = Tag::Asset.with([context].into_iter().chain(inherit));
        element.attributes.extend(id.map(|id| attribute(Namespace::EX, "id", id)));
        // The digest is among the extras, and stands before the key.
        let mut element = extended(element, &asset.extras);
        element.children.extend(asset.keys.iter().map(|key| self.key(&key.0)));
        element
    }

    fn key(&self, key_info: &Element) -> Element {
        let mut key_info = key_info.clone();
        if self.version == Version::V1_0 {
            kept::rename(&mut key_info, &|name| *name = Namespace::DS_1_0.name(&name.local));
        }
        key_info
    }

    fn permission(&self, permission: &Permission, ids: &[Name]) -> Element {
        let reference = |id: &str| {
            let mut asset = Tag::Asset.with([]);
            asset.attributes.push(attribute(Namespace::EX, "idref", id));
            asset
        };
        let mut element = Tag::Permission.with(self.constraint(&permission.constraint));
        match permission.assets.as_deref() {
            Some([]) => element.children.push(reference(NO_ASSET)),
            listed => {
                let ids = listed.into_iter().flatten().filter_map(|&position| ids.get(position));
                element.children.extend(ids.map(|id| reference(id)));
            }
        }
        element.children.extend(permission.grants.iter().filter_map(|grant| self.grant(grant)));
        let address = permission.on_expired_url.iter();
        element.attributes.extend(address.map(|url| attribute(Namespace::OMA, "onExpiredURL", url)));
        extended(element, &permission.extras)
    }

    fn grant(&self, grant: &Grant) -> Option<Element> {
        let (tag, mode) = grant.action.element()?;
        let mut element = tag.with(self.constraint(&grant.constraint));
        element.attributes.extend(mode.map(|mode| attribute(Namespace::OMA, "mode", mode)));
        Some(extended(element, &grant.extras))
    }

    /// One `constraint`, with siblings for the terms that it cannot hold twice, and then the requirements.
    fn constraint(&self, constraint: &Constraint) -> Vec<Element> {
        let (mut groups, mut requirements) = (Vec::<Element>::new(), Vec::new());
        let terms: Vec<&Term> = constraint.stated().collect();
        for alike in terms.chunk_by(|a, b| a.test.rank() == b.test.rank()) {
            for (repeat, term) in alike.iter().enumerate() {
                let group = match term.test {
                    Test::Tracked { .. } | Test::Veto(_) => {
                        requirements.extend(self.term(term));
                        continue;
                    }
                    Test::Unknown(_) => 0,
                    _ => repeat,
                };
                if group == groups.len() {
                    groups.push(Tag::Constraint.with([]));
                }
                groups[group].children.extend(self.term(term));
            }
        }
        groups.append(&mut requirements);
        groups
    }

    fn term(&self, Term { test, span }: &Term) -> Vec<Element> {
        let value = |tag: Tag, value: &str| tag.holding(value, *span);
        vec![match test {
            Test::Count(count) => value(Tag::Count, &count.to_string()),
            Test::TimedCount { count, timer } => {
                let mut element = value(Tag::TimedCount, &count.to_string());
                element.attributes.push(attribute(Namespace::OMA, "timer", &timer.to_string()));
                element
            }
            Test::Datetime { start, end, .. } => {
                let bound = |(tag, at): (Tag, &Option<Instant>)| at.map(|at| value(tag, &self.time(at)));
                Tag::Datetime.with([(Tag::Start, start), (Tag::End, end)].into_iter().filter_map(bound))
            }
            Test::Interval(length) => value(Tag::Interval, &self.duration(*length)),
            Test::Accumulated(length) => value(Tag::Accumulated, &self.duration(*length)),
            Test::Individual(users) => {
                Tag::Individual.with([Tag::Context.with(users.iter().map(|user| value(Tag::Uid, user)))])
            }
            Test::System(systems) if systems.is_empty() => Tag::System.with([]),
            Test::System(systems) => return systems.iter().map(|it| system(it, *span)).collect(),
            Test::Tracked { timed, content_access_granted } => tracked(*timed, *content_access_granted),
            Test::Unknown(unknown) | Test::Veto(unknown) => unknown.element.clone(),
        }]
    }

    /// REL 1.0 has the local time of the device, and later versions UTC.
    fn time(&self, at: Instant) -> String {
        (self.version == Version::V1_0)
            .then(|| self.zone.local_text(at))
            .flatten()
            .unwrap_or_else(|| at.to_string())
    }

    /// Some devices of REL 1.0 need all six fields.
    fn duration(&self, length: Duration) -> String {
        let Duration { months, nanos } = length;
        if self.version != Version::V1_0 || months < 0 || nanos < 0 || nanos % SECOND != 0 {
            return length.to_string();
        }
        let (days, seconds) = (nanos / DAY, nanos % DAY / SECOND);
        let (hours, minutes) = (seconds / 3600, seconds / 60 % 60);
        format!("P{}Y{}M{days}DT{hours}H{minutes}M{}S", months / 12, months % 12, seconds % 60)
    }
}

fn system(System { uid, version }: &System, span: Span) -> Element {
    let version = version.iter().map(|version| Tag::Version.holding(version, span));
    Tag::System.with([Tag::Context.with(version.chain([Tag::Uid.holding(uid, span)]))])
}

fn tracked(timed: Option<u64>, content_access_granted: bool) -> Element {
    let mut tracked = Tag::Tracked.with([]);
    tracked.attributes.extend(timed.map(|timed| attribute(Namespace::OMA, "timed", &timed.to_string())));
    if content_access_granted {
        tracked.attributes.push(attribute(Namespace::OMA, "contentAccessGranted", "true"));
    }
    Tag::Requirement.with([tracked])
}

fn attribute(namespace: Namespace, local: &str, value: &str) -> Attribute {
    namespace.attribute(local, value, Span::NONE)
}

fn extended(mut element: Element, extras: &Extras) -> Element {
    for stray in &extras.0 {
        if stray.is_child {
            element.children.push(stray.element.clone());
        } else if stray.element.attributes.is_empty() {
            element = element.with_text(stray.element.text());
        } else {
            element.attributes.extend_from_slice(&stray.element.attributes);
        }
    }
    element
}

/// The document, with the usual prefixes that it needs declared on its root.
pub(in crate::syntax) fn to_text(rights: &Element, version: Version) -> Result<String, Diagnostic> {
    let mut writer = Writer::new();
    let mut namespaces = vec![Namespace::EX, Namespace::DD];
    if version == Version::V1_0 {
        let dtd = "http://www.openmobilealliance.org/DTD/drmrel10.dtd";
        writer.doctype("o-ex:rights", "-//OMA//DTD DRMREL 1.0//EN", dtd);
    }
    for namespace in [Namespace::OMA, Namespace::DS, Namespace::DS_1_0, Namespace::XENC] {
        let mut names =
            rights.descendants().flat_map(|it| it.attributes.iter().map(|it| &it.name).chain([&it.name]));
        if namespaces.iter().all(|declared| declared.prefix != namespace.prefix)
            && names.any(|name| name.namespace == namespace.uri && name.prefix == namespace.prefix)
        {
            namespaces.push(namespace);
        }
    }
    let namespaces: Vec<_> = namespaces.iter().map(|it| (it.prefix, it.uri)).collect();
    writer.element_declaring(rights, &namespaces);
    writer.finish()
}
