//! The terms that fill in the shape of a policy, and the names that histories give them.

mod action;
mod currency;
mod operands;
pub(crate) mod profile;
mod spellings;
#[cfg(test)]
mod support;

use rel_core::{Name, name};
use strum::{Display, EnumString, IntoStaticStr, VariantNames};

pub(crate) use action::{Hierarchy, Reach, replacement};
pub(crate) use currency::{currency_code, currency_iri};
pub(crate) use operands::{Meaning, Operands};
pub(crate) use rel_core::StandardAction;
pub(crate) use spellings::spellings;

use crate::graph::{Iri, Namespace};

/// How the left side of a constraint must stand to the right.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Display, EnumString, IntoStaticStr, VariantNames)]
#[strum(serialize_all = "camelCase")]
pub(crate) enum Operator {
    Eq,
    Neq,
    Lt,
    Lteq,
    Gt,
    Gteq,
    IsA,
    HasPart,
    IsPartOf,
    IsAllOf,
    IsAnyOf,
    IsNoneOf,
}

impl Operator {
    /// Whether it needs values that have an order.
    pub(crate) fn is_ordering(self) -> bool {
        matches!(self, Self::Lt | Self::Lteq | Self::Gt | Self::Gteq)
    }

    /// Whether it compares with one value, not with a set.
    pub(crate) fn is_binary(self) -> bool {
        self.is_ordering() || matches!(self, Self::Eq | Self::Neq)
    }

    /// Whether it asks only how one value compares with each on the right.
    pub(crate) fn is_comparison(self) -> bool {
        self.is_binary() || matches!(self, Self::IsAnyOf | Self::IsNoneOf)
    }
}

/// The left operands of the ODRL vocabulary.
#[derive(Clone, Copy, Debug, PartialEq, Eq, EnumString, IntoStaticStr, VariantNames)]
#[strum(serialize_all = "camelCase")]
pub(crate) enum LeftOperand {
    AbsolutePosition,
    AbsoluteSize,
    AbsoluteSpatialPosition,
    AbsoluteTemporalPosition,
    Count,
    DateTime,
    DelayPeriod,
    DeliveryChannel,
    ElapsedTime,
    Event,
    FileFormat,
    Industry,
    Language,
    Media,
    MeteredTime,
    PayAmount,
    Percentage,
    Product,
    Purpose,
    Recipient,
    RelativePosition,
    RelativeSize,
    RelativeSpatialPosition,
    RelativeTemporalPosition,
    Resolution,
    Spatial,
    SpatialCoordinates,
    SystemDevice,
    TimeInterval,
    UnitOfCount,
    Version,
    VirtualLocation,
}

impl LeftOperand {
    pub(crate) fn name(self) -> &'static str {
        self.into()
    }

    pub(crate) fn is_about_payment(self) -> bool {
        matches!(self, Self::PayAmount | Self::UnitOfCount)
    }

    /// Whether it has a meaning of its own, and so is never looked up in the context of a use.
    pub(crate) fn is_built_in(self) -> bool {
        matches!(self, Self::DateTime | Self::Count | Self::ElapsedTime | Self::MeteredTime)
    }
}

/// What an action or a left operand is called in a history: ODRL's short name, else its IRI.
fn short_name(iri: &Iri) -> Name {
    iri.local_in(Namespace::Odrl).map_or_else(|| iri.name(), Name::new)
}

/// The deprecated left operands, each with the name of the one that has replaced it.
const REPLACED_OPERANDS: [(&str, &str); 3] =
    [("device", "systemDevice"), ("system", "systemDevice"), ("timedCount", profile::TIMED_COUNT)];

/// The name in histories of a left operand, with deprecated terms replaced.
pub(crate) fn attribute_name(iri: &Iri) -> Name {
    let replaced = REPLACED_OPERANDS.iter().find(|(old, _)| iri.local_in(Namespace::Odrl) == Some(old));
    replaced.map_or_else(|| short_name(iri), |(_, new)| Name::new_static(new))
}

/// Reads a term as people type it: bare, with its usual prefix, or in full.
pub(crate) fn spelt(spelling: &str) -> Iri {
    match spelling.split_once(':') {
        None => Iri::odrl(spelling),
        Some((prefix, local)) => match prefix.parse::<Namespace>() {
            Ok(namespace) if !local.starts_with("//") => Iri::within(namespace, local),
            _ => Iri::new(spelling),
        },
    }
}

/// The IRI for a name, escaped if a reader would take it for a compact IRI or mend it.
pub(crate) fn iri_for(name: &Name) -> Iri {
    // The W3C context defines `industry` with a stray colon, which makes it a prefix.
    let is_prefix = |prefix: &str| prefix.parse::<Namespace>().is_ok() || matches!(prefix, "industry" | "dc");
    let scheme = name.bytes().position(|byte| byte == b':').map(|colon| &name[..colon]);
    let is_stray =
        name.contains('/') && name.contains("w3.org/ns/odrl") && !name.starts_with(Namespace::Odrl.iri());
    match if scheme.is_some_and(is_prefix) || is_stray { name::escape(name) } else { name::to_iri(name) } {
        iri if iri.starts_with("http://") => Iri::new(&iri),
        iri => Iri::Other(iri),
    }
}

/// What follows the last `/`, `#` or `:` of an IRI.
pub(crate) fn last_segment(iri: &str) -> &str {
    iri.rsplit(['/', '#', ':']).next().unwrap_or(iri)
}

/// The local name of a Dublin Core term, in either of its namespaces.
pub(crate) fn dublin_core(property: &Iri) -> Option<&str> {
    match property.split() {
        (Some(Namespace::Dct), local) => Some(local),
        (None, text) => text.strip_prefix("http://purl.org/dc/elements/1.1/").or(text.strip_prefix("dc:")),
        _ => None,
    }
}
