//! What tells one document from another, whatever its layout, prefixes or dialect.
//!
//! Wallets store fingerprints and histories store the names of what is not understood, so the fields below
//! and their order must never change. They are those of the [literal](License::literal) reading, in which titles,
//! signatures and `otherInfo` take no part.

use rel_core::name::{Fields, Fingerprint};
use rel_core::{Constant, Limit};

use crate::model::{
    Body, Condition, Demand, Grant, Key, License, LicenseGroup, Locator, Pattern, Place, Principal, Resource,
    Right, Variable,
};
use crate::vocabulary::operator;

pub(crate) fn of_group(group: &LicenseGroup) -> Fingerprint {
    of_licenses(&group.licenses)
}

/// That of one licence, with its grants and their conditions put in a fixed order.
pub(crate) fn in_any_order(license: &License) -> Fingerprint {
    let mut license = license.literal().clone();
    sort(&mut license.grants);
    of_licenses(&[license])
}

fn sort(grants: &mut [Grant]) {
    for part in grants.iter_mut() {
        part.conditions.sort_by_cached_key(of_condition);
        if let Body::Group(members) = &mut part.body {
            sort(members);
        }
    }
    grants.sort_by_cached_key(of_grant);
}

fn of_licenses(licenses: &[License]) -> Fingerprint {
    Fingerprint::of(|fields| {
        list(fields.add("xrml"), licenses.iter().map(License::literal), |fields, license| {
            list(fields, &license.id, |fields, id| fields.add(id));
            list(fields, &license.issuers, |fields, issuer| {
                list(fields, &issuer.principal, principal);
                list(fields, issuer.time, |fields, time| fields.add(time.0))
            });
            list(fields, &license.grants, grant)
        });
    })
}

pub(crate) fn of_grant(part: &Grant) -> Fingerprint {
    Fingerprint::of(|fields| _ = grant(fields, part))
}

pub(crate) fn of_condition(part: &Condition) -> String {
    Fingerprint::of(|fields| _ = condition(fields, part)).to_string()
}

pub(crate) fn of_right(granted: Option<&Right>, on: Option<&Resource>, variables: &[&Variable]) -> String {
    let fingerprint = Fingerprint::of(|fields| {
        list(fields, variables.iter().copied(), variable);
        list(fields, granted, right);
        list(fields, on, resource);
    });
    fingerprint.to_string()
}

fn list<T>(
    fields: &mut Fields,
    parts: impl IntoIterator<Item = T>,
    add: impl Fn(&mut Fields, T) -> &mut Fields,
) -> &mut Fields {
    parts.into_iter().fold(fields.add('('), add).add(')')
}

fn grant<'f>(fields: &'f mut Fields, part: &Grant) -> &'f mut Fields {
    list(fields, &part.variables, variable);
    list(fields, &part.delegation, |fields, unknown| fields.add(&unknown.name));
    list(fields, &part.principals, principal);
    list(fields, &part.conditions, condition);
    match &part.body {
        Body::Right(granted, on) => list(right(fields, granted), on, resource),
        Body::Group(members) => list(fields.add("group"), members, grant),
        Body::Unknown(unknown) => fields.add(&unknown.name),
    }
}

fn variable<'f>(fields: &'f mut Fields, part: &Variable) -> &'f mut Fields {
    list(fields.add(&part.name), &part.patterns, |fields, pattern| match pattern {
        Pattern::Possessor(property, roots) => list(fields.add(property.canonical()), roots, key),
        Pattern::Unknown(unknown) => fields.add(&unknown.name),
    })
}

fn key<'f>(fields: &'f mut Fields, part: &Key) -> &'f mut Fields {
    list(fields.add("key"), part.names(), |fields, name| fields.add(name))
}

fn principal<'f>(fields: &'f mut Fields, part: &Principal) -> &'f mut Fields {
    match part {
        Principal::Key(holder) => key(fields, holder),
        Principal::Variable(any) => fields.add(any.element).add(&any.variable),
        Principal::Unknown(unknown) => fields.add(&unknown.name),
    }
}

fn right<'f>(fields: &'f mut Fields, part: &Right) -> &'f mut Fields {
    match part {
        Right::Multimedia(right) => fields.add(<&str>::from(right)),
        Right::Core(right) => fields.add(<&str>::from(right)),
        Right::Uri(iri) => fields.add("uri").add(iri),
        Right::Variable(any) => fields.add(any.element).add(&any.variable),
    }
}

fn resource<'f>(fields: &'f mut Fields, part: &Resource) -> &'f mut Fields {
    match part {
        Resource::Asset(asset, Locator::Indirect(media)) => {
            list(fields.add("asset").add(asset), media, |fields, media| fields.add(&media.0))
        }
        Resource::Asset(asset, Locator::DigitalItem | Locator::Item) => fields.add("item").add(asset),
        Resource::Grant(issuable) => grant(fields.add("issuable"), issuable),
        Resource::Property(property) => fields.add(property.canonical()),
        Resource::Variable(any) => fields.add(any.element).add(&any.variable),
        Resource::Unknown(unknown) => fields.add(&unknown.name),
    }
}

fn condition<'f>(fields: &'f mut Fields, part: &Condition) -> &'f mut Fields {
    match &part.demand {
        Demand::Validity(window) => {
            list(fields.add("validity"), [window.from, window.until], |fields, end| {
                list(fields, end, |fields, end| fields.add(end.0))
            })
        }
        Demand::Periodic(it) => {
            list(fields.add("periodic").add(it.start.0), it.count, |fields, count| fields.add(count));
            list(fields, [it.period, it.phase, it.length], |fields, it| fields.add(it.months).add(it.nanos))
        }
        Demand::Meter(limit, service) => {
            match *limit {
                Limit::Count(count) => fields.add("count").add(count),
                Limit::TimedCount { count, timer } => fields.add("timed").add(count).add(timer),
                Limit::Span(span) => fields.add("span").add(span.months).add(span.nanos),
                Limit::Budget { time, quantum } => {
                    fields.add("budget").add(time.months).add(time.nanos).add(quantum)
                }
            };
            list(fields, service, |fields, service| fields.add(&service.key))
        }
        Demand::Territory(places) => list(fields.add("territory"), places, |fields, place| match place {
            Place::Country(code) => fields.add(code),
            Place::Unknown(unknown) => fields.add(&unknown.name),
        }),
        Demand::Duty(duty, standing, _) => {
            list(fields.add(<&str>::from(standing)).add(&duty.action), &duty.iri, |fields, iri| {
                fields.add(iri)
            });
            list(fields, &duty.terms, |fields, (term, value)| fields.add(term).add(value))
        }
        Demand::Context(test, passes) => {
            fields.add(operator(test.relation, *passes)).add(&test.attribute);
            fields.add(matches!(test.constant, Constant::Text(_))).add(&test.constant)
        }
        Demand::PartyIn(group) => fields.add("partyIn").add(group),
        Demand::AssetIn(group) => fields.add("assetIn").add(group),
        Demand::Variable(any) => fields.add(any.element).add(&any.variable),
        Demand::Unknown(unknown) => fields.add(&unknown.name),
    }
}
