//! What is noticed in reading a policy.

use rel_core::Diagnostic;

/// A kind of mistake.
#[derive(Clone, Copy, Debug, PartialEq, Eq, strum::IntoStaticStr)]
#[strum(serialize_all = "kebab-case")]
pub(crate) enum Code {
    UnknownTerm,
    NotUnderstood,
    /// With the owner of the meter, if the duration is the limit of one.
    MonthsForMinutes(Option<u32>),
    MissingAction,
    MissingParent,
    Misplaced,
    RepeatedUid,
    DutyDeadline,
    ListInText,
    /// A flag that gives way to what the policy says.
    #[strum(serialize = "doubtful")]
    Overruled,
}

/// Something noticed in reading a policy.
#[derive(Clone, Debug)]
pub(crate) struct Remark {
    pub(crate) code: Code,
    pub(crate) diagnostic: Diagnostic,
}
