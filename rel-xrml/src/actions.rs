//! Rights, and the actions of histories that they stand for.
//!
//! Histories name actions as ODRL does, and a `sx:rightUri` that points into ODRL's vocabulary means what it
//! means there, narrower actions included.

use rel_core::{Name, StandardAction, name};
use strum::IntoEnumIterator;

use crate::model::Right;
use crate::vocabulary::Multimedia;

pub(crate) const PLAY: &str = "play";
pub(crate) const DISPLAY: &str = "display";

const ODRL: &str = "http://www.w3.org/ns/odrl/2/";
/// Names exactly one action, whatever lies under it elsewhere.
const EXTENSION: &str = "urn:rel:action:";
const PLAY_TIMED: &str = "play-timed";

/// The actions that stand for others too, widest first.
const FAMILIES: [StandardAction; 4] =
    [StandardAction::Use, StandardAction::Transfer, StandardAction::Reproduce, StandardAction::Play];

fn is_published(action: &str) -> bool {
    !action.contains(':') && action.parse::<StandardAction>().is_ok()
}

fn family(head: &str) -> Option<StandardAction> {
    head.parse().ok().filter(|head| FAMILIES.contains(head))
}

/// Whether the action is `head` or one that it includes.
pub(crate) fn is_in_family(action: &str, head: StandardAction) -> bool {
    action
        .parse()
        .is_ok_and(|action: StandardAction| action == head || action.ancestors().any(|above| above == head))
}

impl Multimedia {
    /// The action of the same meaning. `play` also covers `display`.
    pub(crate) fn action(self) -> &'static str {
        if self == Self::Adapt { "derive" } else { self.into() }
    }
}

/// The actions that a right covers.
pub(crate) enum Reach {
    One(Name),
    Family(StandardAction),
    Everything,
}

impl Right {
    pub(crate) fn reach(&self) -> Reach {
        let published = |term: &str| family(term).map_or_else(|| Reach::One(term.into()), Reach::Family);
        match self {
            Self::Multimedia(right) => published(right.action()),
            Self::Uri(iri) => match (iri.strip_prefix(ODRL), iri.strip_prefix(EXTENSION)) {
                (Some(term), _) if is_published(term) => published(term),
                (_, Some(PLAY_TIMED)) => Reach::One(PLAY.into()),
                (_, Some(action)) => Reach::One(action.into()),
                _ => Reach::One(name::from_iri(iri)),
            },
            Self::Variable(_) => Reach::Everything,
            Self::Core(right) => Reach::One(<&str>::from(right).into()),
        }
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
        let whole = |head: &StandardAction| {
            head.family().map(<&str>::from).all(|member| wanted(member) || harmless.contains(&member))
        };
        let families: Vec<_> = FAMILIES.into_iter().filter(whole).collect();
        let mut seen = rustc_hash::FxHashSet::default();
        let right = |action: &Name| match families.iter().find(|&&head| is_in_family(action, head)) {
            Some(head) => Self::published(head.into()),
            None => Self::exactly(action),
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
        for action in StandardAction::names().chain(odd) {
            assert!(matches!(Right::exactly(action).reach(), Reach::One(name) if name == action), "{action}");
        }
    }

    #[test]
    fn a_family_is_named_only_when_it_is_whole() {
        let mut actions = Vec::from_iter(StandardAction::Use.family().map(StandardAction::name));
        assert_eq!(Right::covering(&actions, &[]), [Right::published("use")]);
        actions.retain(|action| action != DISPLAY);
        assert_eq!(Right::covering(&actions, &[DISPLAY]), [Right::published("use")]);
        assert_eq!(Right::covering(&actions, &[]).len(), actions.len() - 1);
    }
}
