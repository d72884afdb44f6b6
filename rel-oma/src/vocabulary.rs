//! The names of OMA REL: its actions, elements, namespaces and versions.

use rel_core::xml::{Attribute, Element, QName};
use rel_core::{Name, Span};
use strum::{AsRefStr, EnumString, IntoStaticStr, VariantNames};

/// The context attribute that OMA's `system` constraint tests.
pub(crate) const SYSTEM_ATTRIBUTE: &str = "systemDevice";

/// An action, named as histories name it. None implies another.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, AsRefStr, EnumString)]
#[strum(serialize_all = "kebab-case")]
#[non_exhaustive]
pub enum Action {
    /// To render sound or video.
    Play,
    /// To show a still image or text.
    Display,
    /// To run a program.
    Execute,
    /// To make a hard copy.
    Print,
    /// To hand the content to another system and give up the right here.
    ExportMove,
    /// To hand the content to another system and keep the right here.
    ExportCopy,
    /// Something that no OMA licence grants.
    #[strum(disabled)]
    Other(Name),
}

impl Action {
    /// Those that a licence can grant.
    pub(crate) const ALL: [Self; 6] =
        [Self::Play, Self::Display, Self::Execute, Self::Print, Self::ExportMove, Self::ExportCopy];

    /// What a history calls it.
    pub(crate) fn word(&self) -> &str {
        match self {
            Self::Other(name) => name,
            known => known.as_ref(),
        }
    }

    /// The element that grants it, with the value of its `mode` attribute.
    pub(crate) fn element(&self) -> Option<(Tag, Option<&'static str>)> {
        Some(match self {
            Self::Play => (Tag::Play, None),
            Self::Display => (Tag::Display, None),
            Self::Execute => (Tag::Execute, None),
            Self::Print => (Tag::Print, None),
            Self::ExportMove => (Tag::Export, Some("move")),
            Self::ExportCopy => (Tag::Export, Some("copy")),
            Self::Other(_) => return None,
        })
    }

    pub(crate) fn is_export(&self) -> bool {
        matches!(self, Self::ExportMove | Self::ExportCopy)
    }
}

impl rel_core::Action for Action {
    fn named(name: &Name) -> Self {
        name.parse().unwrap_or_else(|_| Self::Other(name.clone()))
    }

    fn name(&self) -> Name {
        self.word().into()
    }
}

/// A version of the language.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, EnumString, IntoStaticStr)]
pub(crate) enum Version {
    #[strum(serialize = "1.0")]
    V1_0,
    #[default]
    #[strum(serialize = "2.0")]
    V2_0,
    #[strum(serialize = "2.1")]
    V2_1,
    #[strum(serialize = "2.2")]
    V2_2,
}

/// A namespace with its usual prefix.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Namespace {
    pub prefix: &'static str,
    pub uri: &'static str,
}

impl Namespace {
    pub(crate) const EX: Self = Self { prefix: "o-ex", uri: "http://odrl.net/1.1/ODRL-EX" };
    pub(crate) const DD: Self = Self { prefix: "o-dd", uri: "http://odrl.net/1.1/ODRL-DD" };
    pub(crate) const OMA: Self = Self { prefix: "oma-dd", uri: "http://www.openmobilealliance.com/oma-dd" };
    pub(crate) const DS: Self = Self { prefix: "ds", uri: "http://www.w3.org/2000/09/xmldsig#" };
    /// The DTD of REL 1.0 spells the signature namespace with a slash.
    pub(crate) const DS_1_0: Self = Self { prefix: "ds", uri: "http://www.w3.org/2000/09/xmldsig#/" };
    pub(crate) const XENC: Self = Self { prefix: "xenc", uri: "http://www.w3.org/2001/04/xmlenc#" };
    pub(crate) const USUAL: [Self; 5] = [Self::EX, Self::DD, Self::OMA, Self::DS, Self::XENC];

    pub(crate) fn attribute(self, local: &str, value: &str, span: Span) -> Attribute {
        Attribute { name: self.name(local), value: value.into(), span }
    }

    pub(crate) fn name(self, local: &str) -> QName {
        QName {
            namespace: Name::new_static(self.uri),
            prefix: Name::new_static(self.prefix),
            local: local.into(),
        }
    }
}

/// Whether a name is in one of the language's namespaces, however its producer spelt that, or in none.
///
/// Producers disagree on which namespace holds which name, so they are not told apart.
pub(crate) fn is_native(name: &QName) -> bool {
    let uri = name.namespace.as_str();
    uri == Namespace::EX.uri || uri == Namespace::DD.uri || uri == Namespace::OMA.uri || is_variant(uri)
}

#[cold]
fn is_variant(uri: &str) -> bool {
    let uri = uri.trim_end_matches(['/', '#']);
    match uri.split_once("://").map_or(uri, |(_, rest)| rest).trim_start_matches("www.") {
        "" | "w3.org/2000/09/xmldsig" => true,
        "openmobilealliance.com/oma-dd" | "openmobilealliance.org/oma-dd" => true,
        place => {
            place.starts_with("odrl.net/1.") && (place.ends_with("/ODRL-EX") || place.ends_with("/ODRL-DD"))
        }
    }
}

/// An element of the language.
#[derive(Clone, Copy, Debug, PartialEq, Eq, EnumString, IntoStaticStr, VariantNames)]
#[strum(serialize_all = "kebab-case")]
pub(crate) enum Tag {
    Rights,
    Context,
    Version,
    Uid,
    Agreement,
    Asset,
    Inherit,
    Digest,
    #[strum(serialize = "KeyInfo")]
    KeyInfo,
    #[strum(serialize = "KeyValue")]
    KeyValue,
    Permission,
    Play,
    Display,
    Execute,
    Print,
    Export,
    Constraint,
    Count,
    TimedCount,
    Datetime,
    Start,
    End,
    Interval,
    Accumulated,
    Individual,
    System,
    Requirement,
    Tracked,
    Condition,
}

impl Tag {
    /// What an element is, or `None` if it is foreign.
    pub(crate) fn of(element: &Element) -> Option<Self> {
        element.local().parse().ok().filter(|_| is_native(&element.name))
    }

    pub(crate) fn local(self) -> &'static str {
        self.into()
    }

    /// The name under which it is written.
    pub(crate) fn name(self) -> QName {
        use Tag::*;
        let namespace = match self {
            Rights | Context | Agreement | Asset | Inherit | Digest | Permission => Namespace::EX,
            Constraint | Requirement | Condition => Namespace::EX,
            Version | Uid | Play | Display | Execute | Print | Tracked => Namespace::DD,
            Count | Datetime | Start | End | Interval | Accumulated | Individual => Namespace::DD,
            Export | TimedCount | System => Namespace::OMA,
            KeyInfo | KeyValue => Namespace::DS,
        };
        namespace.name(self.local())
    }

    /// An element of this kind with these children.
    pub(crate) fn with(self, children: impl IntoIterator<Item = Element>) -> Element {
        let mut element = Element::new(self.name(), Span::NONE);
        element.children.extend(children);
        element
    }

    /// An element of this kind that holds a value.
    pub(crate) fn holding(self, value: &str, span: Span) -> Element {
        Element::new(self.name(), span).with_text(value)
    }

    /// Whether it makes the uses that it governs draw on state.
    pub(crate) fn is_meter(self) -> bool {
        matches!(self, Self::Count | Self::TimedCount | Self::Interval | Self::Accumulated)
    }

    /// Whether it limits what the element that holds it grants.
    pub(crate) fn restricts(self) -> bool {
        use Tag::*;
        self.is_meter()
            || matches!(self, Constraint | Datetime | Start | End | Individual | System)
            || matches!(self, Requirement | Tracked | Condition)
    }
}
