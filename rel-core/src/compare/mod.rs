//! Comparison of two licences over all histories.
//!
//! "B allows all that A allows" takes a proof, which a separate checker rechecks. "A allows something that B
//! does not" takes a witness, which is replayed. With neither, the answer is unknown. `docs/theory.md` says why
//! the proof rules are sound.

mod bound;
mod check;
mod classes;
mod counting;
mod exhaustion;
mod matching;
mod parts;
mod proof;
mod prove;
mod table;
mod timeline;
mod twins;
mod witness;

use self::table::{Pair, Table};
use crate::History;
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
    let table = Table::new([first, second]).ok();
    Comparison {
        forward: decide(table.as_ref(), [first, second], 0),
        backward: decide(table.as_ref(), [second, first], 1),
    }
}

/// Whether `second` allows all that `first` allows.
pub fn includes(first: &Licence, second: &Licence) -> Inclusion {
    decide(Table::new([first, second]).ok().as_ref(), [first, second], 0)
}

/// `side` is the side of the table on which `inner` stands.
fn decide(table: Option<&Table>, [inner, outer]: [&Licence; 2], side: usize) -> Inclusion {
    let over_uses = match table {
        Some(table) => prove::inclusion(Pair { table, side, inner, outer }),
        None if have_the_same_rules(inner, outer) => Inclusion::Proved,
        None => {
            Inclusion::Unknown("the licences have too many combinations of action, asset, party and meter")
        }
    };
    let owed: rustc_hash::FxHashSet<_> =
        inner.obligations.iter().map(|obligation| obligation.duty.key()).collect();
    match outer.obligations.iter().find(|obligation| !owed.contains(&obligation.duty.key())) {
        Some(lacking) if !matches!(over_uses, Inclusion::Refuted(_)) => Inclusion::Lacks(lacking.clone()),
        _ => over_uses,
    }
}

fn have_the_same_rules(first: &Licence, second: &Licence) -> bool {
    first.clock == second.clock
        && first.rules.len() == second.rules.len()
        && first.rules.iter().zip(&second.rules).all(|(a, b)| a.is_like(b))
}
