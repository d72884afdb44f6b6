//! The namespaces and element names of MPEG-21 REL.

use rel_core::Span;
use rel_core::usage::Relation;
use rel_core::xml::{Element, QName};
use strum::{EnumIter, EnumString, IntoEnumIterator, IntoStaticStr};

/// The context attribute that a territory tests.
pub(crate) const SPATIAL: &str = "spatial";
/// What precedes the two letters of a country in a history.
pub(crate) const COUNTRY: &str = "urn:iso:std:iso:3166:";

/// A namespace that we read and write. It converts to its usual prefix.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, EnumIter, IntoStaticStr)]
#[strum(serialize_all = "lowercase")]
pub(crate) enum Namespace {
    /// The core.
    R,
    /// The standard extension.
    Sx,
    /// The multimedia extension.
    Mx,
    /// XML Signature.
    Dsig,
    /// Our own conditions.
    Rel,
}

impl Namespace {
    pub(crate) const fn uri(self) -> &'static str {
        match self {
            Self::R => "urn:mpeg:mpeg21:2003:01-REL-R-NS",
            Self::Sx => "urn:mpeg:mpeg21:2003:01-REL-SX-NS",
            Self::Mx => "urn:mpeg:mpeg21:2003:01-REL-MX-NS",
            Self::Dsig => "http://www.w3.org/2000/09/xmldsig#",
            Self::Rel => "urn:rel:xrml",
        }
    }

    pub(crate) fn of(element: &Element) -> Option<Self> {
        Self::iter().find(|namespace| element.name.namespace == namespace.uri())
    }

    pub(crate) fn name(self, local: &str) -> QName {
        QName { namespace: self.uri().into(), prefix: <&str>::from(self).into(), local: local.into() }
    }

    pub(crate) fn element(self, local: &str, children: Vec<Element>, span: Span) -> Element {
        let mut element = Element::new(self.name(local), span);
        element.children = children;
        element
    }

    /// Every element name that the namespace has. XML Signature's are not listed.
    pub(crate) fn elements(self) -> impl Iterator<Item = &'static str> {
        Role::iter().flat_map(move |role| role.names(self).split_ascii_whitespace())
    }
}

/// An element's namespace, if it is one of ours, and its local name.
pub(crate) fn term(element: &Element) -> (Option<Namespace>, &str) {
    (Namespace::of(element), element.local())
}

/// The place that an element may take in a grant: its substitution group.
#[derive(Clone, Copy, Debug, PartialEq, Eq, EnumIter)]
pub(crate) enum Role {
    Principal,
    Right,
    Resource,
    Condition,
    /// It belongs inside another element.
    Detail,
}

impl Role {
    /// `None` for an element whose schema we lack.
    pub(crate) fn of(element: &Element) -> Option<Self> {
        let namespace = Namespace::of(element)?;
        Self::iter()
            .find(|role| role.names(namespace).split_ascii_whitespace().any(|name| name == element.local()))
    }

    fn names(self, namespace: Namespace) -> &'static str {
        use Namespace::{Mx, R, Rel, Sx};
        match (self, namespace) {
            (Self::Principal, R) => "principal keyHolder allPrincipals",
            (Self::Right, R) => "right issue obtain possessProperty revoke",
            (Self::Right, Sx) => "rightUri",
            (Self::Right, Mx) => {
                "play print execute install uninstall delete move modify enlarge reduce adapt extract embed
                 enhance diminish"
            }
            (Self::Resource, R) => "resource digitalResource grant grantGroup propertyAbstract revocable serviceReference",
            (Self::Resource, Sx) => "name commonName dnsName emailName x509SubjectName propertyUri",
            (Self::Resource, Mx) => "diReference diItemReference",
            (Self::Condition, R) => {
                "condition allConditions validityInterval exerciseMechanism existsRight fulfiller
                 prerequisiteRight revocationFreshness"
            }
            (Self::Condition, Sx) => {
                "exerciseLimit validityIntervalFloating validityTimeMetered validityTimePeriodic territory
                 trackReport feeFlat feeMetered feePerInterval feePerUse feePerUsePrePay callForCondition
                 seekApproval trackQuery transferControl validityIntervalStartsNow fee"
            }
            (Self::Condition, Mx) => {
                "source destination helper renderer audioOutputPrincipal videoOutputPrincipal diCriteria diPartOf
                 isMarked mark resourceSignedBy transaction requiredAttributeChanges prohibitedAttributeChanges"
            }
            (Self::Condition, Rel) => "timedExerciseLimit context duty partyIn assetIn",
            (Self::Detail, R) => {
                "licenseGroup license title inventory issuer details timeOfIssue revocationMechanism
                 revocationService otherInfo encryptedLicense encryptedGrant encryptedGrantGroup forAll
                 delegationControl depthConstraint count toConstraint conditionIncremental conditionUnchanged
                 dcConstraint info nonSecureIndirect secureIndirect binary anXml notBefore notAfter
                 serviceDescription serviceParameters datum transforms anXmlExpression patternFromLicensePart
                 propertyPossessor grantPattern grantGroupPattern principalPattern rightPattern resourcePattern
                 conditionPattern wholeGrantExpression wholeGrantGroupExpression trustRoot trustedRootIssuers
                 trustedRootGrants exerciseService priorToStart licenseId licensePart"
            }
            (Self::Detail, Sx) => {
                "count duration quantum start period phase periodCount location country region state city
                 postalCode street domain uri communicationFailurePolicy rate amount currency per by to
                 initialNumberOfUses paymentService aba institution account anonymousStateService
                 stateDistinguisher uddi serviceKey uuid registry wsdlAddress wsdlComplete kind wsdl binding
                 address service portType notLessThan notMoreThan backwardTolerance forwardTolerance
                 licenseIdPattern stateReferenceValuePattern validityIntervalDurationPattern
                 x509SubjectNamePattern"
            }
            (Self::Detail, Mx) => "identifier wildcard complement intersection set union",
            (Self::Detail, Rel) => "count timer term",
            _ => "",
        }
    }
}

/// The multimedia rights on which all editions agree.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, EnumIter, EnumString, IntoStaticStr)]
#[strum(serialize_all = "lowercase")]
pub(crate) enum Multimedia {
    Play,
    Print,
    Execute,
    Install,
    Uninstall,
    Delete,
    Move,
    Modify,
    Enlarge,
    Reduce,
    Adapt,
    Embed,
}

/// The rights of the core, which concern licences and not assets.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, EnumString, IntoStaticStr)]
#[strum(serialize_all = "camelCase")]
pub(crate) enum Core {
    Issue,
    Obtain,
    PossessProperty,
    Revoke,
}

/// What a duty condition asks of a use.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, EnumString, IntoStaticStr)]
#[strum(serialize_all = "camelCase")]
pub(crate) enum Standing {
    Fulfilled,
    NotFulfilled,
    Violated,
    NotViolated,
}

/// The operators of `rel:context`: each relation, then the words for passing and for failing it.
pub(crate) const OPERATORS: [(Relation, &str, &str); 6] = [
    (Relation::Equal, "eq", "neq"),
    (Relation::Less, "lt", "gteq"),
    (Relation::Greater, "gt", "lteq"),
    (Relation::Has, "has", "lacks"),
    (Relation::Within, "within", "outside"),
    (Relation::IsA, "isA", "isNotA"),
];

pub(crate) fn operator(relation: Relation, passes: bool) -> &'static str {
    let words = OPERATORS.into_iter().find(|(listed, ..)| *listed == relation);
    words.map_or("", |(_, yes, no)| if passes { yes } else { no })
}
