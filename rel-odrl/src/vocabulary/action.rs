//! Actions and their hierarchy.

use std::collections::BTreeSet;

use rel_core::{Name, StandardAction, name};
use rustc_hash::{FxHashMap, FxHashSet};

use super::{iri_for, profile, short_name};
use crate::graph::{Graph, Iri, Namespace, Term};

/// The deprecated actions, each with the one that has replaced it.
pub(super) const REPLACED: [(&str, StandardAction); 13] = [
    ("append", StandardAction::Modify),
    ("appendTo", StandardAction::Modify),
    ("attachPolicy", StandardAction::Notice),
    ("attachSource", StandardAction::SourceCode),
    ("commercialize", StandardAction::CommercialUse),
    ("copy", StandardAction::Reproduce),
    ("export", StandardAction::Transform),
    ("license", StandardAction::GrantUse),
    ("pay", StandardAction::Compensate),
    ("share", StandardAction::Sharing),
    ("shareAlike", StandardAction::ShareAlike),
    ("write", StandardAction::Modify),
    ("writeTo", StandardAction::Modify),
];

/// The action that has replaced a deprecated one.
pub(crate) fn replacement(deprecated: &str) -> Option<StandardAction> {
    REPLACED.iter().find(|(old, _)| *old == deprecated).map(|&(_, new)| new)
}

/// The actions that a term in a rule stands for.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Reach {
    /// Every action.
    Any,
    /// This one and all that it includes.
    Within(Name),
    /// This one alone.
    Only(Name),
}

impl Reach {
    /// Reads the IRI of an action.
    pub(crate) fn of(iri: &Iri) -> Self {
        if let Some(action) = iri.local_in(Namespace::Odrl).and_then(replacement) {
            return Self::Within(action.name());
        }
        match iri.split() {
            (None, profile::ANY_ACTION) => Self::Any,
            (None, profile::PLAY_TIMED) => Self::Only(StandardAction::Play.name()),
            (None, text) if let Some(short) = text.strip_prefix(profile::ACTION) => Self::Only(short.into()),
            _ => Self::Within(short_name(iri)),
        }
    }

    pub(crate) fn name(&self) -> Option<&Name> {
        match self {
            Self::Any => None,
            Self::Within(name) | Self::Only(name) => Some(name),
        }
    }

    /// The ODRL vocabulary's term for an action, or the action's own IRI, else an extension term.
    pub(crate) fn term_for(action: &Name) -> Iri {
        let term = match action.parse::<StandardAction>() {
            Ok(_) if !action.contains(':') => return Iri::odrl(action),
            _ if name::is_iri(action) => iri_for(action),
            _ => Self::extension_for(action),
        };
        let reads_back = name::is_iri(&term.text()) && Self::of(&term).name() == Some(action);
        if reads_back { term } else { Iri::Other(name::escape(action)) }
    }

    /// The extension term for an action without those that it includes.
    pub(crate) fn extension_for(action: &str) -> Iri {
        Iri::Other(match action {
            "play" => Name::new_static(profile::PLAY_TIMED),
            _ => smol_str::format_smolstr!("{}{action}", profile::ACTION),
        })
    }
}

type Links = FxHashMap<Name, Vec<(Term, Name)>>;

/// The ODRL vocabulary's hierarchy of actions, with what profiles add by `includedIn` and `implies`.
///
/// `implies` counts only for prohibitions: an action is ruled out when one that it implies is. A foreign action
/// whose place is unknown may be a kind of `use`, so prohibiting `use` rules it out; permitting `use` does not
/// permit it.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Hierarchy {
    up: Links,
    down: Links,
}

impl Hierarchy {
    /// Adds what a graph says of actions.
    pub(crate) fn learn(&mut self, graph: &Graph) {
        let name = |iri: &Iri| Reach::of(iri).name().cloned();
        for (_, node) in graph.nodes() {
            for statement in &node.statements {
                let Some(link @ (Term::IncludedIn | Term::Implies)) = statement.property.term() else {
                    continue;
                };
                let Some(lower) = node.name().and_then(name) else { continue };
                for upper in statement.members().filter_map(|(value, _)| name(value.iri()?)) {
                    self.add(&lower, link, &upper);
                }
            }
        }
    }

    pub(crate) fn is_standard(&self) -> bool {
        self.up.is_empty()
    }

    /// Whether a profile places this action.
    pub(crate) fn defines(&self, action: &str) -> bool {
        self.up.contains_key(action) || self.down.contains_key(action)
    }

    /// Whether nothing says which standard action, if any, includes this foreign one.
    fn is_unplaced(&self, action: &Name) -> bool {
        let upwards = closure(action, &self.up, false, |action| action.ancestors());
        upwards.iter().all(|above| above.parse::<StandardAction>().is_err())
    }

    /// If prohibiting this action also prohibits those whose place is unknown, as `use` does: all that it spares.
    pub(crate) fn spared_by(&self, action: &Name) -> Option<BTreeSet<Name>> {
        let reached = self.below(action, true);
        reached.contains(&StandardAction::Use.name()).then_some(())?;
        let placed = self.up.keys().filter(|action| !self.is_unplaced(action)).cloned();
        let mut spared: BTreeSet<_> = StandardAction::names().map(Name::new_static).chain(placed).collect();
        reached.iter().for_each(|action| _ = spared.remove(action));
        Some(spared)
    }

    /// Each link, from below, in a fixed order.
    pub(crate) fn links(&self) -> Vec<(&Name, Term, &Name)> {
        let each = self
            .up
            .iter()
            .flat_map(|(lower, links)| links.iter().map(move |(link, upper)| (lower, *link, upper)));
        let mut links: Vec<_> = each.collect();
        links.sort_by_key(|&(lower, _, _)| lower);
        links
    }

    /// Adds the links of another hierarchy.
    pub(crate) fn absorb(&mut self, other: &Self) {
        other.links().into_iter().for_each(|(lower, link, upper)| self.add(lower, link, upper));
    }

    fn add(&mut self, lower: &Name, link: Term, upper: &Name) {
        let above = self.up.entry(lower.clone()).or_default();
        // A look at the first few is enough to keep a rewrite from saying a link again.
        if !above.iter().take(16).any(|(known, name)| *known == link && name == upper) {
            above.push((link, upper.clone()));
            self.down.entry(upper.clone()).or_default().push((link, lower.clone()));
        }
    }

    /// The action, and those through which a rule reaches it.
    pub(crate) fn above(&self, action: &Name, prohibiting: bool) -> Vec<Name> {
        let mut above = closure(action, &self.up, prohibiting, |action| action.ancestors());
        if prohibiting && self.is_unplaced(action) {
            above.extend(self.above(&StandardAction::Use.name(), true));
        }
        above
    }

    /// The action, and those that a rule on it reaches.
    pub(crate) fn below(&self, action: &Name, prohibiting: bool) -> Vec<Name> {
        closure(action, &self.down, prohibiting, StandardAction::descendants)
    }
}

fn closure<I: Iterator<Item = StandardAction>>(
    start: &Name,
    links: &Links,
    prohibiting: bool,
    standard: impl Fn(StandardAction) -> I,
) -> Vec<Name> {
    let standard = |action: &Name| action.parse().into_iter().flat_map(&standard).map(StandardAction::name);
    let mut found = vec![start.clone()];
    if links.is_empty() {
        found.extend(standard(start));
        return found;
    }
    let mut seen = FxHashSet::from_iter([start.clone()]);
    let mut next = 0;
    while let Some(action) = found.get(next).cloned() {
        next += 1;
        let added = links.get(&action).into_iter().flatten();
        let added = added.filter(|(link, _)| prohibiting || *link == Term::IncludedIn);
        let linked = standard(&action).chain(added.map(|(_, name)| name.clone()));
        found.extend(linked.filter(|name| seen.insert(name.clone())));
    }
    found
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_action_comes_back_from_its_term() {
        let odd =
            ["export-move", "write", "play-timed", "a b", "odrl:play", "http://www.w3.org/ns/odrl/2/play"];
        for action in odd.map(Name::new).into_iter().chain(StandardAction::names().map(Name::new)) {
            assert_eq!(Reach::of(&Reach::term_for(&action)).name(), Some(&action));
        }
    }

    #[test]
    fn use_includes_display_but_not_selling() {
        let hierarchy = Hierarchy::default();
        assert_eq!(hierarchy.above(&"display".into(), false), ["display", "play", "use"]);
        assert!(!hierarchy.below(&"use".into(), false).contains(&"sell".into()));
    }
}
