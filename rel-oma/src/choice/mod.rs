//! Rights choice: which rule pays for a use when several could.
//!
//! It works on usage licences, so on licences of any language. A [`Chooser`] plays requests one by one. A
//! caller that keeps the meters itself builds [`Holdings`] from the licences that bear on a request, and asks
//! for a [`Plan`]. `docs/theory/rights-choice.md` describes the algorithms.

mod chooser;
mod holdings;
mod label;
mod lossless;
mod order;
mod plan;
mod prospects;
#[cfg(test)]
pub(crate) mod samples;
mod schedule;
mod step;
#[cfg(test)]
mod tests;

pub use chooser::Chooser;
pub use holdings::{Holdings, Right, RuleId};
pub use label::{Harm, Label};
pub use order::Dominant;
pub use plan::{Payment, Plan};
pub use step::{Decision, Step};

/// A way of choosing among the rules that could pay for a use.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, strum::Display, strum::VariantArray)]
#[strum(serialize_all = "lowercase")]
#[non_exhaustive]
pub enum Algorithm {
    /// The order of OMA DRM 2: see [`Dominant`]. Ties go to the earlier rule.
    Oma,
    /// That order, among the rules whose use does the least [`Harm`] to other rights.
    Labels,
    /// As `Labels`, but past uses are charged anew when nothing else serves a request.
    #[default]
    Lossless,
}
