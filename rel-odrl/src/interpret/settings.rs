//! The options that bear on what a policy means.

use rel_core::MediaType;
use rel_core::accounting::Sweep;
use rel_core::facts::Facts;
use rel_core::time::{Instant, Zone};

use crate::model::Duties;
use crate::vocabulary::{Hierarchy, Operands};

/// What the meaning of a policy depends on besides its graph.
#[derive(Clone, Debug, Default)]
pub(crate) struct Settings {
    pub(crate) zone: Zone,
    pub(crate) media_type: Option<MediaType>,
    pub(crate) duties: Duties,
    /// What profiles say of actions.
    pub(crate) hierarchy: Hierarchy,
    /// What they say of left operands.
    pub(crate) operands: Operands,
    pub(crate) facts: Facts,
    /// When the policy was signed, should it not say.
    pub(crate) signed: Option<Instant>,
    pub(crate) sweep: Sweep,
    /// Whether the policy is to be read as one with the others that are held with it.
    pub(crate) merges: bool,
    /// Whether its syntax describes a node in one place, so that a key in two places means two descriptions.
    pub(crate) is_nested: bool,
}
