//! The well-known namespaces, and the terms that give a policy its shape.

use strum::{EnumIter, EnumString, IntoStaticStr};

/// A namespace that needs no introduction. Its name is its usual prefix.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, EnumIter, EnumString, IntoStaticStr)]
#[strum(serialize_all = "lowercase")]
pub(crate) enum Namespace {
    Odrl,
    Rdf,
    Rdfs,
    Owl,
    Skos,
    Dct,
    Xsd,
    Vcard,
    Foaf,
    Schema,
    Cc,
}

impl Namespace {
    pub(crate) const fn iri(self) -> &'static str {
        match self {
            Self::Odrl => "http://www.w3.org/ns/odrl/2/",
            Self::Rdf => "http://www.w3.org/1999/02/22-rdf-syntax-ns#",
            Self::Rdfs => "http://www.w3.org/2000/01/rdf-schema#",
            Self::Owl => "http://www.w3.org/2002/07/owl#",
            Self::Skos => "http://www.w3.org/2004/02/skos/core#",
            Self::Dct => "http://purl.org/dc/terms/",
            Self::Xsd => "http://www.w3.org/2001/XMLSchema#",
            Self::Vcard => "http://www.w3.org/2006/vcard/ns#",
            Self::Foaf => "http://xmlns.com/foaf/0.1/",
            Self::Schema => "http://schema.org/",
            Self::Cc => "http://creativecommons.org/ns#",
        }
    }

    pub(crate) fn prefix(self) -> &'static str {
        self.into()
    }
}

/// The classes and properties that give a policy its shape: ODRL's, with `rdf:type` and `rdf:value`.
///
/// The terms that fill the shape in (actions, operators, left operands) are [`Iri::In`](super::Iri::In).
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, EnumIter, EnumString, IntoStaticStr)]
#[strum(serialize_all = "camelCase")]
pub(crate) enum Term {
    Type,
    Value,

    #[strum(serialize = "Policy")]
    Policy,
    #[strum(serialize = "Set")]
    Set,
    #[strum(serialize = "Offer")]
    Offer,
    #[strum(serialize = "Agreement")]
    Agreement,
    #[strum(serialize = "Ticket")]
    Ticket,
    #[strum(serialize = "Request")]
    Request,
    #[strum(serialize = "Assertion")]
    Assertion,
    #[strum(serialize = "Privacy")]
    Privacy,
    #[strum(serialize = "AssetCollection")]
    AssetCollection,
    #[strum(serialize = "PartyCollection")]
    PartyCollection,
    #[strum(serialize = "Asset")]
    Asset,
    #[strum(serialize = "Party")]
    Party,
    #[strum(serialize = "Rule")]
    Rule,
    #[strum(serialize = "LogicalConstraint")]
    LogicalConstraint,
    #[strum(serialize = "Permission")]
    PermissionClass,
    #[strum(serialize = "Prohibition")]
    ProhibitionClass,
    #[strum(serialize = "Duty")]
    DutyClass,
    #[strum(serialize = "Action")]
    ActionClass,
    #[strum(serialize = "Constraint")]
    ConstraintClass,

    Uid,
    Profile,
    InheritFrom,
    Conflict,
    Permission,
    Prohibition,
    Obligation,
    Duty,
    Remedy,
    Consequence,
    Failure,

    Action,
    IncludedIn,
    Implies,
    Relation,
    Target,
    Output,
    HasPolicy,
    PartOf,
    Source,

    Function,
    Assigner,
    Assignee,
    AssignerOf,
    AssigneeOf,
    AttributedParty,
    AttributingParty,
    CompensatedParty,
    CompensatingParty,
    ConsentedParty,
    ConsentingParty,
    ContractedParty,
    ContractingParty,
    InformedParty,
    InformingParty,
    TrackedParty,
    TrackingParty,

    Constraint,
    Refinement,
    LeftOperand,
    Operator,
    RightOperand,
    RightOperandReference,
    DataType,
    Unit,
    Status,
    Operand,
    And,
    Or,
    Xone,
    AndSequence,

    // Deprecated in ODRL 2.2.
    PayeeParty,
    InheritAllowed,
    InheritRelation,
    Undefined,
    Scope,
}

impl Term {
    pub(crate) fn namespace(self) -> Namespace {
        if matches!(self, Self::Type | Self::Value) { Namespace::Rdf } else { Namespace::Odrl }
    }

    pub(crate) fn local(self) -> &'static str {
        self.into()
    }

    pub(crate) fn is_class(self) -> bool {
        (Self::Policy..=Self::ConstraintClass).contains(&self)
    }

    /// Whether this is `Policy` or one of its subclasses.
    pub(crate) fn is_policy_class(self) -> bool {
        use Term::*;
        matches!(self, Policy | Set | Offer | Agreement | Ticket | Request | Assertion | Privacy)
    }

    /// Whether this class only repeats what the link to a node says, as `Permission` does under `permission`.
    pub(crate) fn is_implied_class(self) -> bool {
        use Term::*;
        matches!(
            self,
            Rule | PermissionClass
                | ProhibitionClass
                | DutyClass
                | ActionClass
                | ConstraintClass
                | LogicalConstraint
        )
    }

    /// Whether this property links a policy to a rule.
    pub(crate) fn is_rule_link(self) -> bool {
        matches!(self, Self::Permission | Self::Prohibition | Self::Obligation)
    }

    /// Whether this property links a rule to a duty.
    pub(crate) fn is_duty_link(self) -> bool {
        matches!(self, Self::Duty | Self::Remedy | Self::Consequence)
    }

    /// Whether a rule without this property applies to all that it could name.
    pub(crate) fn is_scope(self) -> bool {
        matches!(self, Self::Action | Self::Target | Self::Assignee)
    }

    /// Whether this property gives a party a role in a rule.
    pub(crate) fn is_role(self) -> bool {
        matches!(self, Self::Assigner | Self::Assignee | Self::PayeeParty)
            || (Self::AttributedParty..=Self::TrackingParty).contains(&self)
    }

    /// Whether the values of this property are assets or parties.
    pub(crate) fn names_a_thing(self) -> bool {
        self.is_role()
            || matches!(self, Self::Target | Self::Output | Self::Source | Self::PartOf | Self::Uid)
    }

    /// Whether this property joins the operands of a logical constraint.
    pub(crate) fn is_connective(self) -> bool {
        matches!(self, Self::And | Self::Or | Self::Xone | Self::AndSequence)
    }
}

#[cfg(test)]
mod tests {
    use strum::IntoEnumIterator;

    use super::*;

    #[test]
    fn classes_and_roles_stand_together() {
        for term in Term::iter() {
            assert_eq!(term.is_class(), term.local().starts_with(char::is_uppercase));
            let is_party = term.local().ends_with("Party") && !term.is_class();
            assert_eq!(term.is_role(), is_party || matches!(term, Term::Assigner | Term::Assignee));
        }
    }
}
