//! Facts: what is part of what, and what is a kind of what.
//!
//! They are axioms about every use. [`Completion`] closes a use under them before any rule sees it, and [`Axioms`]
//! writes those that matter into two licences, so that a proof about all uses is a proof under the facts.

mod axioms;
mod completion;
mod links;

#[doc(hidden)]
pub use axioms::Axioms;
#[doc(hidden)]
pub use completion::Completion;
pub use links::{Fact, Facts};

use crate::options::Setting;

/// The option that supplies facts. [`Language::read_facts`](crate::Language::read_facts) reads its file.
pub const SETTING: Setting = Setting {
    name: "facts",
    value: "FILE",
    help: "What is part of or a kind of what, in RDF: odrl:partOf, rdf:type, rdfs:subClassOf, skos:broader; may be repeated",
};
