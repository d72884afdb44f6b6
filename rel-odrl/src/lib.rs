//! W3C ODRL 2.2 as an institution.

mod graph;
mod syntax;
