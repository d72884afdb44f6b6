//! What a comparison finds.

use crate::history::History;
use crate::usage::Obligation;

/// What the second licence is, relative to the first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, strum::Display, strum::IntoStaticStr)]
#[strum(serialize_all = "lowercase")]
pub enum Verdict {
    /// It allows the same histories.
    Equivalent,
    /// It allows only histories that the first allows, and not all of them.
    Narrower,
    /// It allows all that the first allows, and more.
    Wider,
    /// Each allows something that the other does not.
    Incomparable,
    /// Neither a proof nor a witness was found for one direction.
    Unknown,
}

/// Whether the second licence allows all that the first allows.
#[derive(Clone, Debug)]
pub enum Inclusion {
    /// It does, by a proof that passed the checker, or since the two have the same rules.
    Proved,
    /// It does not: only the first allows this history.
    Refuted(History),
    /// It does not: the first lacks this obligation of the second.
    Lacks(Obligation),
    /// Neither could be shown, for this reason.
    Unknown(&'static str),
}

/// Both directions of a comparison.
#[derive(Clone, Debug)]
pub struct Comparison {
    /// Whether the second allows all that the first does. A witness is allowed only by the first.
    pub forward: Inclusion,
    /// Whether the first allows all that the second does. A witness is allowed only by the second.
    pub backward: Inclusion,
}

impl Comparison {
    /// What the second licence is, relative to the first.
    pub fn verdict(&self) -> Verdict {
        match (&self.forward, &self.backward) {
            (Inclusion::Unknown(_), _) | (_, Inclusion::Unknown(_)) => Verdict::Unknown,
            (Inclusion::Proved, Inclusion::Proved) => Verdict::Equivalent,
            (Inclusion::Proved, _) => Verdict::Wider,
            (_, Inclusion::Proved) => Verdict::Narrower,
            _ => Verdict::Incomparable,
        }
    }
}
