//! OMA REL through its traits.
#![expect(clippy::unwrap_used, reason = "a test's helpers fail by panicking")]

mod accounting;
mod cafeobj;
mod damage;
mod delivery;
mod from_usage;
mod leads_to;
mod meaning;
mod notation;
mod relatives;
mod support;
mod wbxml;
mod xml;
