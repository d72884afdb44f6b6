//! Comparison of two licences over all histories.
//!
//! "B allows all that A allows" takes a proof, which a separate checker rechecks. "A allows something that B
//! does not" takes a witness, which is replayed. With neither, the answer is unknown. `docs/theory/institutions.md` says why
//! the proof rules are sound.

pub(crate) mod bound;
pub(crate) mod check;
mod classes;
mod counting;
mod direction;
mod exhaustion;
mod matching;
mod parts;
pub(crate) mod proof;
mod prove;
mod relay;
mod renumbering;
mod table;
mod timeline;
mod twins;
mod verdict;
mod witness;

use self::proof::Proof;
use self::table::{Pair, Table};
use crate::usage::Licence;

pub(crate) use direction::Direction;
pub use verdict::{Comparison, Inclusion, Verdict};

/// Compares two licences.
pub fn compare(first: &Licence, second: &Licence) -> Comparison {
    if renumbering::exists(first, second) {
        return Comparison { forward: Inclusion::Proved, backward: Inclusion::Proved };
    }
    let comparer = Comparer::new(first, second);
    Comparison { forward: comparer.inclusion(0), backward: comparer.inclusion(1) }
}

/// Whether `second` allows all that `first` allows.
pub fn includes(first: &Licence, second: &Licence) -> Inclusion {
    Comparer::new(first, second).inclusion(0)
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
