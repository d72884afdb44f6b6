//! What tells one licence from another. Wallets store the result, so the fields given here never change.
//!
//! It covers the uids, keys and parents, and what is granted. It leaves out the syntax, the version, XML
//! ids, all order, and any grouping into permissions that shares no state.

mod coverage;

pub(crate) use coverage::passes_over;
use rel_core::Name;
use rel_core::name::{Fields, Fingerprint};
use rel_core::xml::Element;

use crate::model::{Asset, Constraint, Extras, Grant, Permission, Rights, RightsObject, Term, Test, Unknown};

pub(crate) fn of(rights: &Rights) -> Fingerprint {
    of_objects(&rights.objects)
}

pub(crate) fn of_objects(objects: &[RightsObject]) -> Fingerprint {
    Fingerprint::of(|fields| add_sorted(fields.add("oma"), objects.iter().map(object)))
}

fn add_sorted<T: Ord + std::fmt::Display>(fields: &mut Fields, items: impl Iterator<Item = T>) {
    let mut items: Vec<T> = items.collect();
    items.sort_unstable();
    fields.add(items.len());
    items.iter().for_each(|item| _ = fields.add(item));
}

fn covered(extras: &Extras, is_covered: fn(&Element) -> bool) -> impl Iterator<Item = Name> {
    extras.elements().filter(move |element| is_covered(element)).map(Unknown::name_of)
}

fn object(object: &RightsObject) -> Fingerprint {
    let object = object.literal.0.as_deref().unwrap_or(object);
    let outside = [&object.extras, &object.agreement_extras]
        .into_iter()
        .chain(object.assets.iter().map(|it| &it.extras));
    let contexts = object.assets.iter().map(|asset| &asset.context_extras).chain([&object.context_extras]);
    let vetoes = (outside.flat_map(|extras| covered(extras, coverage::outside_permissions)))
        .chain(contexts.flat_map(|extras| covered(extras, coverage::in_context)));
    Fingerprint::of(|fields| {
        fields.add(object.uid.as_deref().unwrap_or_default());
        add_sorted(fields, object.assets.iter().map(asset));
        add_sorted(fields, vetoes);
        let mut units = Vec::new();
        object.permissions.iter().for_each(|permission| add_units(object, permission, &mut units));
        add_sorted(fields, units.into_iter());
    })
}

fn asset(asset: &Asset) -> Fingerprint {
    Fingerprint::of(|fields| {
        fields.add(asset.uid.as_deref().unwrap_or_default()).add(asset.parent.as_deref().unwrap_or_default());
        add_sorted(fields, asset.keys.iter().map(|key| key.material()));
    })
}

/// Adds the smallest parts of a permission that share no state with each other.
fn add_units(object: &RightsObject, permission: &Permission, units: &mut Vec<Fingerprint>) {
    let assets: Vec<&Name> = object.assets_of(permission).filter_map(|asset| asset.uid.as_ref()).collect();
    let shared: &[_] = &terms(&permission.constraint, &permission.extras).collect::<Vec<_>>();
    let unit = |assets: &[&Name], outer: &[Fingerprint], grants: &mut dyn Iterator<Item = Fingerprint>| {
        Fingerprint::of(|fields| {
            add_sorted(fields, assets.iter());
            add_sorted(fields, outer.iter());
            add_sorted(fields, grants);
        })
    };
    if permission.constraint.is_metered() && permission.grants.len() > 1 {
        return units.push(unit(&assets, shared, &mut permission.grants.iter().map(|it| grant(it, &[]))));
    }
    for granted in &permission.grants {
        let metered = permission.constraint.is_metered() || granted.constraint.is_metered();
        let granted = grant(granted, shared);
        let groups = assets.chunks(if metered { assets.len().max(1) } else { 1 });
        units.extend(groups.map(|assets| unit(assets, &[], &mut std::iter::once(granted))));
    }
}

fn grant(grant: &Grant, inherited: &[Fingerprint]) -> Fingerprint {
    let terms = inherited.iter().copied().chain(terms(&grant.constraint, &grant.extras));
    Fingerprint::of(|fields| add_sorted(fields.add(grant.action.word()), terms))
}

fn terms(constraint: &Constraint, extras: &Extras) -> impl Iterator<Item = Fingerprint> {
    let unknown = |name| Fingerprint::of(|fields| _ = fields.add("unknown").add(name));
    constraint.stated().map(term).chain(covered(extras, coverage::in_permission).map(unknown))
}

fn term(term: &Term) -> Fingerprint {
    let bound = |at: &Option<rel_core::time::Instant>| at.map_or_else(String::new, |at| at.0.to_string());
    Fingerprint::of(|fields| match &term.test {
        Test::Count(count) => _ = fields.add("count").add(count),
        Test::TimedCount { count, timer } => _ = fields.add("timed-count").add(count).add(timer),
        Test::Datetime { start, end, .. } => _ = fields.add("datetime").add(bound(start)).add(bound(end)),
        Test::Interval(span) => _ = fields.add("interval").add(span.months).add(span.nanos),
        Test::Accumulated(time) => _ = fields.add("accumulated").add(time.months).add(time.nanos),
        Test::Individual(users) => add_sorted(fields.add("individual"), users.iter()),
        Test::System(systems) => add_sorted(fields.add("system"), systems.iter().map(|system| &system.uid)),
        Test::Tracked { content_access_granted, .. } => _ = fields.add("tracked").add(content_access_granted),
        Test::Unknown(unknown) => _ = fields.add("unknown").add(&unknown.name),
        Test::Veto(unknown) => _ = fields.add("veto").add(&unknown.name),
    })
}
