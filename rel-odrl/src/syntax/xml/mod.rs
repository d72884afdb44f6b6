//! ODRL's own XML, of versions 2.0 to 2.2, plain ODRL 1.1, and RDF/XML.
//!
//! What has no element or attribute in ODRL XML stands where the schema allows foreign content, in the manner
//! of RDF/XML: `rdf:about` names a rule or constraint, and `rdf:Description` says more of an asset or party.

mod foreign;
mod names;
mod odrl11;
mod operands;
mod parts;
mod rdf;
mod read;
mod write;

pub(super) use foreign::refuse_needed_base;
pub(super) use odrl11::{is_odrl_1_1, read as read_odrl_1_1};
pub(super) use parts::{is_policy, is_rights_term};
pub(super) use rdf::{is_rdf_xml, read as read_rdf_xml};
pub(super) use read::read;
pub(super) use write::write;
