//! ODRL's own XML, of versions 2.0 to 2.2, and plain ODRL 1.1.
//!
//! What has no element or attribute in ODRL XML stands where the schema allows foreign content, in the manner
//! of RDF/XML: `rdf:about` names a rule or constraint, and `rdf:Description` says more of an asset or party.

mod foreign;
mod odrl11;
mod operands;
mod read;
mod write;

pub(super) use odrl11::{is_odrl_1_1, read as read_odrl_1_1};
pub(super) use read::{is_policy, read};
pub(super) use write::write;
