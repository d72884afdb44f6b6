//! The grant model: what a document says, after its abbreviations are expanded.

use std::hash::{Hash, Hasher};
use std::sync::Arc;

use rel_core::time::{Clock, Instant, Periodic, Window};
use rel_core::usage::{Atom, Duty, Test};
use rel_core::xml::Element;
use rel_core::{Finding, Limit, MediaType, Name, Span};

use crate::vocabulary::{Core, Multimedia, Standing};

/// The licences of one document, with the permissions that follow from them.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct LicenseGroup {
    pub(crate) licenses: Vec<License>,
    /// The issuers whose licences need no other authority. With none, no licence does.
    pub(crate) trust: Vec<Name>,
    /// The type of assets that the licences give none.
    pub(crate) media: Option<MediaType>,
    pub(crate) clock: Clock,
    /// What is not understood and stands over every licence.
    pub(crate) restrictions: Vec<Unknown>,
    pub(crate) shell: Shell,
    /// Worked out by [`authority`](crate::authority).
    pub(crate) permissions: Vec<Permission>,
    /// Likely mistakes of spelling, which only the reader can see.
    pub(crate) slips: Aside<Vec<Finding>>,
}

impl LicenseGroup {
    /// For each licence, whether it is a certificate that only comes along with licences to use.
    pub(crate) fn enclosures(&self) -> Vec<bool> {
        let has_uses = self.licenses.iter().flat_map(License::all_grants).any(Grant::is_for_use);
        let certifies = |grant: &Grant| {
            matches!(grant.body, Body::Group(_) | Body::Right(Right::Core(Core::PossessProperty), _))
        };
        self.licenses.iter().map(|license| has_uses && license.all_grants().all(certifies)).collect()
    }
}

/// What is kept for writing or reporting, and is no part of the meaning: all values are equal.
#[derive(Clone, Debug, Default)]
pub(crate) struct Aside<T>(pub(crate) T);

impl<T> PartialEq for Aside<T> {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

impl<T> Eq for Aside<T> {}

impl<T> Hash for Aside<T> {
    fn hash<H: Hasher>(&self, _: &mut H) {}
}

/// The element that a part was read from, if it is to be written back as it stood.
pub(crate) type Verbatim = Aside<Option<Arc<Element>>>;

/// An element with only those attributes, text and children that were not read, if it has any.
pub(crate) type Shell = Verbatim;

impl From<&Element> for Verbatim {
    fn from(element: &Element) -> Self {
        Self(Some(Arc::new(element.clone())))
    }
}

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct License {
    pub(crate) id: Option<Name>,
    pub(crate) titles: Vec<Title>,
    pub(crate) grants: Vec<Grant>,
    pub(crate) issuers: Vec<Issuer>,
    /// What is not understood and stands over every grant. It is written where it stood.
    pub(crate) restrictions: Vec<Unknown>,
    pub(crate) other_info: Aside<Vec<Element>>,
    /// Each `inventory` that holds something to which nothing refers.
    pub(crate) inventory: Aside<Vec<Element>>,
    pub(crate) shell: Shell,
    /// The terms of the description that a rewrite keeps.
    pub(crate) described: Aside<Vec<Name>>,
    /// The licence as read to the letter, if that differs: a note is a part that is not understood, nothing is
    /// inferred, and what no grant holds is left out. Stored fingerprints are of this reading, so it never changes.
    pub(crate) literal: Aside<Option<Arc<License>>>,
}

impl License {
    pub(crate) fn literal(&self) -> &Self {
        self.literal.0.as_deref().unwrap_or(self)
    }

    /// Its grants and groups, at any depth. A grant that is the resource of another is not among them.
    pub(crate) fn all_grants(&self) -> impl Iterator<Item = &Grant> {
        let mut pending = Vec::from_iter(self.grants.iter().rev());
        std::iter::from_fn(move || {
            let next = pending.pop()?;
            if let Body::Group(members) = &next.body {
                pending.extend(members.iter().rev());
            }
            Some(next)
        })
    }
}

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Title {
    pub(crate) text: String,
    pub(crate) language: Option<Name>,
    /// If it holds more than text.
    pub(crate) element: Verbatim,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Issuer {
    pub(crate) principal: Option<Principal>,
    pub(crate) time: Option<Instant>,
    pub(crate) revocation: Aside<Vec<Element>>,
    pub(crate) shell: Shell,
}

impl Issuer {
    pub(crate) fn key(&self) -> Option<&Key> {
        self.principal.as_ref()?.key()
    }
}

/// A grant or a group of grants. What a group says applies to each of its members.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Grant {
    pub(crate) variables: Vec<Variable>,
    pub(crate) delegation: Option<Unknown>,
    /// All of them are needed. With none, anyone will do.
    pub(crate) principals: Vec<Principal>,
    /// All of them must hold.
    pub(crate) conditions: Vec<Condition>,
    pub(crate) body: Body,
    pub(crate) span: Span,
}

impl Grant {
    /// Whether it is a single grant of something other than a right of the core.
    pub(crate) fn is_for_use(&self) -> bool {
        !matches!(self.body, Body::Right(Right::Core(_), _) | Body::Group(_))
    }

    /// For anyone, on no condition.
    pub(crate) fn new(body: Body, span: Span) -> Self {
        Self {
            variables: Vec::new(),
            delegation: None,
            principals: Vec::new(),
            conditions: Vec::new(),
            body,
            span,
        }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Body {
    Right(Right, Option<Resource>),
    Group(Vec<Grant>),
    /// Encrypted, or of a shape in which we cannot find the right.
    Unknown(Unknown),
}

/// A `forAll`: it ranges over the parts that match all of its patterns.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Variable {
    pub(crate) name: Name,
    pub(crate) patterns: Vec<Pattern>,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Pattern {
    /// Whoever is certified to have the property, on the authority of these issuers if there are any.
    Possessor(Property, Vec<Key>),
    Unknown(Unknown),
}

/// A `varRef`, with the local name of the core element that carries it and limits what it stands for.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Reference {
    pub(crate) variable: Name,
    pub(crate) element: &'static str,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Principal {
    Key(Key),
    Variable(Reference),
    Unknown(Unknown),
}

impl Principal {
    pub(crate) fn key(&self) -> Option<&Key> {
        if let Self::Key(key) = self { Some(key) } else { None }
    }
}

/// A `keyHolder`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Key {
    /// The key's name, or else its digest.
    pub(crate) name: Name,
    /// A name derived from the key's value, if that is given.
    pub(crate) digest: Option<Name>,
    pub(crate) info: Verbatim,
}

impl Key {
    /// What a digest begins with.
    pub(crate) const DIGEST: &str = "key:";

    pub(crate) fn named(name: Name) -> Self {
        Self { name, digest: None, info: Verbatim::default() }
    }

    pub(crate) fn names(&self) -> impl Iterator<Item = &Name> {
        [&self.name].into_iter().chain(self.digest.as_ref().filter(|digest| **digest != self.name))
    }

    /// What tells it from other keys.
    pub(crate) fn id(&self) -> &Name {
        self.digest.as_ref().unwrap_or(&self.name)
    }

    /// Its name, unless that poses as the digest of another key.
    pub(crate) fn label(&self) -> &Name {
        let is_digest = self.name.starts_with(Self::DIGEST) && self.name.len() == self.id().len();
        if is_digest { self.id() } else { &self.name }
    }

    /// Values decide where both are known, since anyone can pick a name.
    pub(crate) fn is(&self, other: &Self) -> bool {
        self.id() == other.id()
            || (self.digest.is_none() || other.digest.is_none()) && self.label() == other.label()
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Right {
    Multimedia(Multimedia),
    Uri(Name),
    Core(Core),
    Variable(Reference),
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Resource {
    Asset(Name, Locator),
    Grant(Box<Grant>),
    Property(Property),
    Variable(Reference),
    Unknown(Unknown),
}

/// How a resource names its asset.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Locator {
    /// `r:nonSecureIndirect`, with its `Type`.
    Indirect(Option<MediaType>),
    /// `mx:diReference`.
    DigitalItem,
    /// `mx:diItemReference`.
    Item,
}

/// A role or name that can be certified. Two are the same if their elements are.
pub(crate) type Property = Arc<Element>;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Condition {
    pub(crate) demand: Demand,
    pub(crate) span: Span,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Demand {
    Validity(Window),
    Periodic(Arc<Periodic>),
    /// A limit on state that lives in the service, or else with the element where the condition stands.
    Meter(Limit, Option<Service>),
    /// The use happens in one of these.
    Territory(Vec<Place>),
    /// A fee, a report, or our own `rel:duty`.
    Duty(Arc<Duty>, Standing, Verbatim),
    /// The context passes the test, or is known to fail it.
    Context(Arc<Test>, bool),
    PartyIn(Name),
    AssetIn(Name),
    Variable(Reference),
    Unknown(Unknown),
}

/// A `serviceReference`. Conditions with the same key share their state.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Service {
    pub(crate) key: Name,
    pub(crate) reference: Verbatim,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Place {
    /// By its two letters.
    Country(Name),
    Unknown(Unknown),
}

/// A part that is not understood. It holds only for a use that vouches for it by name.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Unknown {
    pub(crate) name: Name,
    pub(crate) element: Verbatim,
    pub(crate) span: Span,
}

impl From<&Element> for Unknown {
    fn from(element: &Element) -> Self {
        let name = Atom::opaque_name(element.local(), &element.canonical());
        Self { name, element: element.into(), span: element.span }
    }
}

impl From<Unknown> for Condition {
    fn from(unknown: Unknown) -> Self {
        Self { span: unknown.span, demand: Demand::Unknown(unknown) }
    }
}

/// One right, with all that its groups, certificates and issuers' authority add to it.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Permission {
    /// All of them must take part. With none, anyone may.
    pub(crate) parties: Vec<Name>,
    pub(crate) right: Right,
    /// `None` is any asset.
    pub(crate) asset: Option<Name>,
    /// The type of the asset, as the grant or else the document gives it.
    pub(crate) media: Option<MediaType>,
    /// Each with the owner of its state, if it has any.
    pub(crate) conditions: Vec<(Arc<Condition>, u32)>,
    /// Why it is not in force, if it is not.
    pub(crate) bar: Option<Bar>,
    pub(crate) label: Name,
    pub(crate) span: Span,
}

/// Why a permission is not in force, as the end of a sentence about its grant.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Bar {
    pub(crate) cause: Name,
    /// Whether another licence or a certificate could lift it.
    pub(crate) lacks_kin: bool,
}
