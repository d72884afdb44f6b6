//! The usage institution, through which every translation goes.
//!
//! A sentence is a set of rules. Each has a scope, a stateless guard, and meters that it may share with
//! others. Actions are flat: a language spells out its hierarchy on the way in.

mod atom;
mod bar;
mod clauses;
mod entailment;
pub(crate) mod example;
mod guard;
mod licence;
mod lookup;
mod overlaps;
mod prover;
mod refinement;
pub(crate) mod regions;
pub(crate) mod repeats;
pub(crate) mod representatives;
mod residual;
mod satisfaction;
pub(crate) mod timetable;
mod weight;

pub use atom::{Atom, Relation, Test};
pub use bar::{Bar, Member, Membership};
pub use clauses::{Clause, Target, clauses};
pub use guard::{Guard, Literal};
pub use licence::{About, Licence, Names, Obligation, Rule};
#[doc(hidden)]
pub use lookup::Lookup;
#[doc(hidden)]
pub use overlaps::Overlaps;
pub use prover::Prover;
pub use satisfaction::Usage;
pub use weight::Weight;

pub use crate::duty::Duty;
