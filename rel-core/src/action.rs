//! The common names of actions, and which include which. They are those that the W3C publishes for rights.
//!
//! A usage rule lists every action that it grants. The hierarchy serves languages whose terms stand for several.

use std::sync::LazyLock;

use strum::{EnumString, IntoStaticStr, VariantArray};

use crate::name::Name;

/// An action that histories call by the same name for every language. It parses from that name.
#[derive(Clone, Copy, Debug, PartialEq, Eq, EnumString, IntoStaticStr, VariantArray)]
#[strum(serialize_all = "camelCase")]
#[expect(missing_docs, reason = "each is its name")]
#[non_exhaustive]
pub enum StandardAction {
    Use,
    Play,
    Display,
    Print,
    Execute,
    AcceptTracking,
    Aggregate,
    Annotate,
    Anonymize,
    Archive,
    Attribute,
    Compensate,
    ConcurrentUse,
    Delete,
    Derive,
    Digitize,
    Distribute,
    EnsureExclusivity,
    Extract,
    GrantUse,
    Include,
    Index,
    Inform,
    Install,
    Modify,
    Move,
    NextPolicy,
    ObtainConsent,
    Present,
    Read,
    Reproduce,
    ReviewPolicy,
    Stream,
    Synchronize,
    TextToSpeech,
    Transform,
    Translate,
    Uninstall,
    Watermark,

    #[strum(serialize = "http://creativecommons.org/ns#Attribution")]
    Attribution,
    #[strum(serialize = "http://creativecommons.org/ns#CommercialUse")]
    CommercialUse,
    #[strum(serialize = "http://creativecommons.org/ns#DerivativeWorks")]
    DerivativeWorks,
    #[strum(serialize = "http://creativecommons.org/ns#Distribution")]
    Distribution,
    #[strum(serialize = "http://creativecommons.org/ns#Notice")]
    Notice,
    #[strum(serialize = "http://creativecommons.org/ns#Reproduction")]
    Reproduction,
    #[strum(serialize = "http://creativecommons.org/ns#ShareAlike")]
    ShareAlike,
    #[strum(serialize = "http://creativecommons.org/ns#Sharing")]
    Sharing,
    #[strum(serialize = "http://creativecommons.org/ns#SourceCode")]
    SourceCode,

    Transfer,
    Give,
    Sell,

    // Included in nothing.
    AdHocShare,
    ExtractChar,
    ExtractPage,
    ExtractWord,
    Lease,
    Lend,
    Preview,
    SecondaryUse,

    /// Text and data mining, as the TDM Reservation Protocol names it.
    #[strum(serialize = "http://www.w3.org/ns/tdmrep#mine")]
    Mine,
}

impl StandardAction {
    /// Its name in histories.
    pub fn name(self) -> Name {
        Name::new_static(self.into())
    }

    /// The names of them all.
    pub fn names() -> impl Iterator<Item = &'static str> {
        Self::VARIANTS.iter().map(Into::into)
    }

    /// The action that directly includes it.
    pub fn parent(self) -> Option<Self> {
        use StandardAction::*;
        match self {
            Display => Some(Play),
            Extract => Some(Reproduce),
            Give | Sell => Some(Transfer),
            Use | Transfer | AdHocShare | ExtractChar | ExtractPage | ExtractWord | Lease | Lend
            | Preview | SecondaryUse => None,
            _ => Some(Use),
        }
    }

    /// The actions that it includes, at any depth.
    pub fn descendants(self) -> impl Iterator<Item = Self> {
        static BELOW: LazyLock<Vec<Vec<StandardAction>>> = LazyLock::new(|| {
            let mut below = vec![Vec::new(); StandardAction::VARIANTS.len()];
            for &action in StandardAction::VARIANTS {
                action.ancestors().for_each(|ancestor| below[ancestor as usize].push(action));
            }
            below
        });
        BELOW[self as usize].iter().copied()
    }

    /// The actions that include it, nearest first.
    pub fn ancestors(self) -> impl Iterator<Item = Self> {
        std::iter::successors(self.parent(), |action| action.parent())
    }

    /// Itself, and the actions that it includes.
    pub fn family(self) -> impl Iterator<Item = Self> {
        std::iter::once(self).chain(self.descendants())
    }
}
