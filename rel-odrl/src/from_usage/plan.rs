//! The permissions and prohibitions to write, before they are a graph.

use std::collections::BTreeMap;
use std::sync::Arc;

use rel_core::usage::{Duty, Guard, Names};
use rel_core::{Charge, MediaType, Name};

/// The assets or the parties of a permission.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) enum Scope {
    Any,
    Listed(Vec<Name>),
    /// Whatever is in one of these collections.
    Within(Vec<Name>),
}

impl Scope {
    pub(super) fn of(names: &Names) -> Self {
        if let Names::Only(names) = names { Self::Listed(names.clone()) } else { Self::Any }
    }

    pub(super) fn listed(&self) -> &[Name] {
        if let Self::Listed(names) = self { names } else { &[] }
    }
}

/// All that a permission says besides its actions and assets.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Terms {
    pub(super) parties: Scope,
    /// ODRL has a constraint for each of its literals.
    pub(super) guard: Guard,
    /// Each with the guard under which it is due.
    pub(super) duties: Vec<(Arc<Duty>, Guard)>,
    /// Sorted.
    pub(super) charges: Vec<Charge>,
}

/// How an action is written.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) enum Spelling {
    /// By its own term.
    Plain(Name),
    /// `play`, refined to leave out still images.
    PlayRefined,
    /// By the extension term for it alone.
    Alone(Name),
    /// By the extension term for every action.
    Every,
}

/// A rule as it is written. With no action it covers all.
pub(super) struct Spelt {
    pub(super) actions: Vec<Spelling>,
    pub(super) assets: Scope,
    pub(super) terms: Terms,
    /// The clause of the source, for a syntax that cannot hold it.
    pub(super) span: rel_core::Span,
}

#[derive(Default)]
pub(super) struct Plan {
    pub(super) permissions: Vec<Spelt>,
    /// The actions to prohibit, each with its assets. `None` is every asset.
    pub(super) prohibitions: BTreeMap<Name, Vec<Option<Name>>>,
    /// The prohibitions that stand for conditions of the source.
    pub(super) exclusions: Vec<Spelt>,
    pub(super) media: BTreeMap<Name, MediaType>,
}
