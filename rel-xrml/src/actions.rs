//! Rights, and the actions of histories that they stand for.
//!
//! Histories name actions as ODRL does, and a `sx:rightUri` that points into ODRL's vocabulary means what it
//! means there, narrower actions included.

use rel_core::{Name, name};
use strum::IntoEnumIterator;

use crate::model::Right;
use crate::vocabulary::Multimedia;

pub(crate) const PLAY: &str = "play";
pub(crate) const DISPLAY: &str = "display";

const ODRL: &str = "http://www.w3.org/ns/odrl/2/";
/// Names exactly one action, whatever lies under it elsewhere.
const EXTENSION: &str = "urn:rel:action:";
const PLAY_TIMED: &str = "play-timed";

/// The actions that stand for others too, widest first, each with all that it covers.
const FAMILIES: [&[&str]; 4] =
    [&USE, &["transfer", "give", "sell"], &["reproduce", "extract"], &[PLAY, DISPLAY]];

#[rustfmt::skip]
const USE: [&str; 48] = [
    "use", PLAY, DISPLAY, "reproduce", "extract", "acceptTracking", "aggregate", "annotate", "anonymize",
    "archive", "attribute", "compensate", "concurrentUse", "delete", "derive", "digitize", "distribute",
    "ensureExclusivity", "execute", "grantUse", "include", "index", "inform", "install", "modify", "move",
    "nextPolicy", "obtainConsent", "present", "print", "read", "reviewPolicy", "stream", "synchronize",
    "textToSpeech", "transform", "translate", "uninstall", "watermark",
    "http://creativecommons.org/ns#Attribution", "http://creativecommons.org/ns#CommercialUse",
    "http://creativecommons.org/ns#DerivativeWorks", "http://creativecommons.org/ns#Distribution",
    "http://creativecommons.org/ns#Notice", "http://creativecommons.org/ns#Reproduction",
    "http://creativecommons.org/ns#ShareAlike", "http://creativecommons.org/ns#Sharing",
    "http://creativecommons.org/ns#SourceCode",
];

/// Terms that ODRL still publishes, under no other action.
const DEPRECATED: [&str; 8] =
    ["adHocShare", "extractChar", "extractPage", "extractWord", "lease", "lend", "preview", "secondaryUse"];

fn is_published(action: &str) -> bool {
    !action.contains(':') && FAMILIES.iter().chain([&&DEPRECATED[..]]).any(|terms| terms.contains(&action))
}

fn family(head: &str) -> Option<&'static [&'static str]> {
    FAMILIES.into_iter().find(|members| members.first() == Some(&head))
}

impl Multimedia {
    /// The action of the same meaning. `play` also covers `display`.
    pub(crate) fn action(self) -> &'static str {
        if self == Self::Adapt { "derive" } else { self.into() }
    }
}

/// The actions that a right on an asset covers.
pub(crate) enum Reach {
    One(Name),
    Family(&'static [&'static str]),
    Everything,
}

impl Right {
    /// `None` for a right that concerns licences.
    pub(crate) fn reach(&self) -> Option<Reach> {
        let published = |term: &str| family(term).map_or_else(|| Reach::One(term.into()), Reach::Family);
        Some(match self {
            Self::Multimedia(right) => published(right.action()),
            Self::Uri(iri) => match (iri.strip_prefix(ODRL), iri.strip_prefix(EXTENSION)) {
                (Some(term), _) if is_published(term) => published(term),
                (_, Some(PLAY_TIMED)) => Reach::One(PLAY.into()),
                (_, Some(action)) => Reach::One(action.into()),
                _ => Reach::One(name::from_iri(iri)),
            },
            Self::Variable(_) => Reach::Everything,
            Self::Core(_) => return None,
        })
    }

    /// The right to do this action and nothing else.
    pub(crate) fn exactly(action: &str) -> Self {
        let extension = |term: &str| Name::from(format!("{EXTENSION}{term}"));
        match action {
            PLAY => Self::Uri(extension(PLAY_TIMED)),
            _ if action == DISPLAY || family(action).is_some() => Self::Uri(extension(action)),
            _ if is_published(action) || Multimedia::iter().any(|right| right.action() == action) => {
                Self::published(action)
            }
            _ if name::is_iri(action) && !action.starts_with(ODRL) && !action.starts_with(EXTENSION) => {
                Self::Uri(name::to_iri(&action.into()))
            }
            _ if action != PLAY_TIMED && name::is_iri(&extension(action)) => Self::Uri(extension(action)),
            _ => Self::Uri(name::escape(action)),
        }
    }

    /// The right to do a standard action, with those under it.
    pub(crate) fn published(action: &str) -> Self {
        let standard = Multimedia::iter().find(|right| right.action() == action);
        standard.map_or_else(|| Self::Uri(format!("{ODRL}{action}").into()), Self::Multimedia)
    }

    /// Few rights that cover all of `actions`, and otherwise only actions that are `harmless`.
    pub(crate) fn covering(actions: &[Name], harmless: &[&str]) -> Vec<Self> {
        let wanted = |action: &str| actions.iter().any(|wanted| wanted == action);
        let whole =
            |members: &&[&str]| members.iter().all(|member| wanted(member) || harmless.contains(member));
        let families: Vec<_> = FAMILIES.into_iter().filter(whole).collect();
        let mut seen = rustc_hash::FxHashSet::default();
        let right = |action: &Name| match families.iter().find(|members| members.contains(&action.as_str())) {
            Some([head, ..]) => Self::published(head),
            _ => Self::exactly(action),
        };
        actions.iter().map(right).filter(|right| seen.insert(right.clone())).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_action_has_a_right_of_its_own() {
        let odd = ["export-move", "embed", "adapt", "play-timed", "a b", "urn:example:x", "urn:rel:action:x"];
        for action in USE.into_iter().chain(DEPRECATED).chain(odd) {
            assert!(
                matches!(Right::exactly(action).reach(), Some(Reach::One(name)) if name == action),
                "{action}"
            );
        }
    }

    #[test]
    fn a_family_is_named_only_when_it_is_whole() {
        let mut actions = USE.map(Name::from).to_vec();
        assert_eq!(Right::covering(&actions, &[]), [Right::published("use")]);
        actions.retain(|action| action != DISPLAY);
        assert_eq!(Right::covering(&actions, &[DISPLAY]), [Right::published("use")]);
        assert_eq!(Right::covering(&actions, &[]).len(), USE.len() - 2);
    }
}
