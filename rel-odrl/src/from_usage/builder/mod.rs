//! Lays a plan out as a graph. Each module adds methods to [`Builder`], and calls only those of the modules
//! after it: [`policy`], [`duties`], [`actions`], [`constraints`].

mod actions;
mod constraints;
mod duties;
pub(super) mod policy;

use rel_core::time::Clock;
use rel_core::usage::Licence;
use rel_core::{Charge, Meter, Name, Notes};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::graph::{Graph, Iri, NodeId, Term};

struct Builder<'a> {
    licence: &'a Licence,
    graph: Graph,
    notes: &'a mut Notes,
    /// The finest clock that the times and durations written so far state.
    clock: Clock,
    /// For each charge, how many permissions make it and its constraint, once written.
    charges: FxHashMap<Charge, (usize, Option<NodeId>)>,
    /// How many limits each meter has, and the number in its IRI.
    meters: FxHashMap<Meter, (usize, usize)>,
    collections: FxHashMap<(Term, &'a [Name]), NodeId>,
    /// The duties written, each by its node and key.
    duties: FxHashSet<(NodeId, Name)>,
    shared_constraints: usize,
    needs_profile: bool,
}

impl Builder<'_> {
    /// A term of our profile, which the policy must then declare.
    fn extension(&mut self, term: &str) -> Iri {
        self.needs_profile = true;
        self.notes.extensions.insert(term.into());
        Iri::Other(term.into())
    }
}
