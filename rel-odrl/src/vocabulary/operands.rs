//! What the left operands of profiles mean. One table has those of the profiles in use; a user's profile adds more.

use rel_core::{Diagnostic, Name};
use rustc_hash::FxHashMap;
use strum::{Display, EnumString, VariantNames};

use super::{attribute_name, last_segment, profile};
use crate::graph::{Graph, Iri, Namespace, Node, Statement};

/// How a left operand is read, where that is not as a plain value of the context.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Display, EnumString, VariantNames)]
#[strum(serialize_all = "kebab-case")]
pub(crate) enum Meaning {
    /// The time of the use, against a time or one that counts from signing.
    Time,
    /// `eq T`: the use is at or before T.
    EndDate,
    /// `eq N`: the day of the use, in UTC, is before the day of signing plus N.
    EndDays,
    /// The use may have several values, and one match is enough.
    OneMatch,
    /// The day of the week on which the use starts.
    Weekday,
    /// `eq` states a minimum.
    AtLeast,
}

/// Where a row of the table holds.
#[derive(Clone, Copy)]
enum Home {
    Odrl,
    /// The namespaces of EDC, Tractus-X and Catena-X, which have moved their terms among them. A term whose prefix
    /// or context was left out counts too.
    Dataspaces,
    Anywhere,
}

const TABLE: &[(Home, &str, Meaning)] = &[
    (Home::Dataspaces, "inForceDate", Meaning::Time),
    (Home::Dataspaces, "DataUsageEndDate", Meaning::EndDate),
    (Home::Dataspaces, "DataProvisioningEndDate", Meaning::EndDate),
    (Home::Dataspaces, "DataUsageEndDurationDays", Meaning::EndDays),
    (Home::Dataspaces, "DataProvisioningEndDurationDays", Meaning::EndDays),
    (Home::Dataspaces, "BusinessPartnerGroup", Meaning::OneMatch),
    (Home::Anywhere, "dayOfWeek", Meaning::Weekday),
    (Home::Anywhere, "DayOfWeek", Meaning::Weekday),
    (Home::Odrl, "delayPeriod", Meaning::AtLeast),
];

impl Home {
    fn has(self, namespace: &str) -> bool {
        let projects = ["https://w3id.org/edc/", "https://w3id.org/catenax/", "https://w3id.org/tractusx/"];
        match self {
            Self::Odrl => namespace.is_empty(),
            Self::Dataspaces => {
                matches!(namespace, "" | "edc:" | "tx:" | "cx-policy:")
                    || projects.iter().any(|start| namespace.starts_with(start))
            }
            Self::Anywhere => true,
        }
    }
}

impl Meaning {
    /// The meaning that the table gives an attribute.
    pub(crate) fn in_table(attribute: &str) -> Option<Self> {
        let local = last_segment(attribute);
        let namespace = &attribute[..attribute.len() - local.len()];
        TABLE.iter().find(|(home, term, _)| *term == local && home.has(namespace)).map(|row| row.2)
    }

    /// The meaning that a statement gives its subject: by name, or as the same as that of a known operand.
    pub(crate) fn given_by(said: &Statement) -> Option<Result<Self, Diagnostic>> {
        match said.property.split() {
            (None, profile::MEANS) => {
                let text = said.value.literal().map(|it| it.text.clone()).or(said.value.iri().map(Iri::name));
                let text = text.unwrap_or_default();
                Some(last_segment(&text).parse().map_err(|_| {
                    Diagnostic::new(format!("`{text}` is not a meaning of a left operand"), said.span)
                        .with_help(format!("write one of `{}`", Self::VARIANTS.join("`, `")))
                }))
            }
            (Some(Namespace::Owl), "sameAs") | (Some(Namespace::Skos), "exactMatch") => {
                let other = attribute_name(said.value.iri()?);
                (other == "dateTime").then_some(Self::Time).or(Self::in_table(&other)).map(Ok)
            }
            _ => None,
        }
    }

    /// The meaning that a description of an operand gives it.
    pub(crate) fn of_node(node: &Node) -> Result<Option<Self>, Diagnostic> {
        let mut found = None;
        for (said, meaning) in node.statements.iter().filter_map(|said| Some((said, Self::given_by(said)?))) {
            let meaning = meaning?;
            if found.replace(meaning).is_some_and(|other| other != meaning) {
                return Err(Diagnostic::new("this left operand is given two meanings", said.span));
            }
        }
        Ok(found)
    }
}

/// The meanings that users' profiles give to left operands.
#[derive(Clone, Debug, Default)]
pub(crate) struct Operands(FxHashMap<Name, Meaning>);

impl Operands {
    pub(crate) fn learn(&mut self, graph: &Graph) -> Result<(), Diagnostic> {
        for (name, node) in graph.nodes().filter_map(|(_, node)| Some((node.name()?, node))) {
            self.0.extend(Meaning::of_node(node)?.map(|meaning| (attribute_name(name), meaning)));
        }
        Ok(())
    }

    pub(crate) fn get(&self, attribute: &str) -> Option<Meaning> {
        self.0.get(attribute).copied()
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }
}
