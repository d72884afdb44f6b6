//! Brings older shapes of ODRL and well-known slips to ODRL 2.2, whatever the syntax, and warns of each kind.

mod shapes;
mod spelling;

use rel_core::Notes;

use crate::graph::Graph;

pub(super) use spelling::without_odrl_namespace;

pub(super) fn mend(graph: &mut Graph, notes: &mut Notes) {
    spelling::mend(graph, notes);
    shapes::mend(graph, notes);
}
