//! Licences as sentences of the usage institution, and proofs in words.

use std::collections::BTreeSet;

use rel_core::Name;
use serde::Serialize;

use crate::licence::Licence;

/// The names that licences use.
#[derive(Clone, Debug, Serialize)]
#[cfg_attr(feature = "server", derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct Signature {
    /// Assets and their collections.
    pub assets: Vec<String>,
    /// Parties and their collections.
    pub parties: Vec<String>,
    /// Actions.
    pub actions: Vec<String>,
    /// Attributes of the context.
    pub attributes: Vec<String>,
}

impl Signature {
    pub(super) fn of(signature: &rel_core::Signature) -> Self {
        let listed = |names: &BTreeSet<Name>| names.iter().map(Name::to_string).collect();
        Self {
            assets: listed(&signature.assets),
            parties: listed(&signature.parties),
            actions: listed(&signature.actions),
            attributes: listed(&signature.attributes),
        }
    }
}

/// A licence under the morphism from its language into the usage institution.
#[derive(Clone, Debug, Serialize)]
#[cfg_attr(feature = "server", derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct Image {
    /// Its signature, which the morphism keeps.
    pub signature: Signature,
    /// The usage sentence: a line for each rule and each obligation.
    pub sentence: Vec<String>,
}

/// A [`Certificate`](crate::Certificate) in words.
#[derive(Clone, Debug, Serialize)]
#[cfg_attr(feature = "server", derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct Explanation {
    /// The names that the two usage sentences use.
    pub signature: Signature,
    /// The first licence as a usage sentence: a line for each rule and each obligation.
    pub first: Vec<String>,
    /// The second, in the same way.
    pub second: Vec<String>,
    /// Whether the second allows all that the first does: the claim, and then a line for each reason.
    pub forward: Vec<String>,
    /// The same, for whether the first allows all that the second does.
    pub backward: Vec<String>,
}

impl Licence {
    /// Its signature, and its image in the usage institution.
    pub fn explain(&self) -> Image {
        Image {
            signature: Signature::of(&self.signature()),
            sentence: rel_core::certificate::sentence(self.usage()),
        }
    }
}
