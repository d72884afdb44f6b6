//! Comparison of two licences over all histories.
//!
//! "B allows all that A allows" takes a proof, which a separate checker rechecks. "A allows something that B
//! does not" takes a witness, which is replayed. With neither, the answer is unknown. `docs/theory.md` says why
//! the proof rules are sound.

pub(crate) mod bound;
pub(crate) mod check;
mod classes;
mod counting;
mod exhaustion;
mod matching;
mod parts;
pub(crate) mod proof;
mod prove;
mod relay;
mod table;
mod timeline;
mod twins;
mod witness;

use self::proof::Proof;
use self::table::{Pair, Table};
use crate::history::History;
use crate::usage::{Licence, Obligation};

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
    /// It does, by a proof that passed the checker.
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

/// Compares two licences.
pub fn compare(first: &Licence, second: &Licence) -> Comparison {
    let comparer = Comparer::new(first, second);
    Comparison { forward: comparer.inclusion(0), backward: comparer.inclusion(1) }
}

/// Whether `second` allows all that `first` allows.
pub fn includes(first: &Licence, second: &Licence) -> Inclusion {
    Comparer::new(first, second).inclusion(0)
}

/// One direction of a comparison: does `outer` allow all that `inner` allows?
#[derive(Clone, Copy)]
pub(crate) struct Direction<'a> {
    pub inner: &'a Licence,
    pub outer: &'a Licence,
}

impl<'a> Direction<'a> {
    /// An obligation of the outer licence that the inner one lacks.
    fn lacking(self) -> Option<&'a Obligation> {
        let owed: rustc_hash::FxHashSet<_> =
            self.inner.obligations.iter().map(|obligation| obligation.duty.key()).collect();
        self.outer.obligations.iter().find(|obligation| !owed.contains(&obligation.duty.key()))
    }

    fn has_the_same_rules(self) -> bool {
        let Self { inner, outer } = self;
        inner.clock == outer.clock
            && inner.rules.len() == outer.rules.len()
            && inner.rules.iter().zip(&outer.rules).all(|(a, b)| a.is_like(b))
    }
}

/// What both directions share.
pub(crate) struct Comparer<'a> {
    licences: [&'a Licence; 2],
    table: Option<Table<'a>>,
}

impl<'a> Comparer<'a> {
    pub(crate) fn new(first: &'a Licence, second: &'a Licence) -> Self {
        Self { licences: [first, second], table: Table::new([first, second]).ok() }
    }

    fn inclusion(&self, side: usize) -> Inclusion {
        self.proof(side).err().unwrap_or(Inclusion::Proved)
    }

    /// A proof that the other licence allows all that the one on this side does, or why there is none.
    pub(crate) fn proof(&self, side: usize) -> Result<Proof, Inclusion> {
        let (inner, outer) = (self.licences[side], self.licences[1 - side]);
        let direction = Direction { inner, outer };
        let over_uses = match &self.table {
            Some(table) => prove::inclusion(Pair { table, side, inner, outer }),
            None if direction.has_the_same_rules() => Ok(Proof::identity(inner)),
            None => Err(Inclusion::Unknown(
                "the licences have too many combinations of action, asset, party and meter",
            )),
        };
        match direction.lacking() {
            Some(lacking) if !matches!(over_uses, Err(Inclusion::Refuted(_))) => {
                Err(Inclusion::Lacks(lacking.clone()))
            }
            _ => over_uses,
        }
    }
}
