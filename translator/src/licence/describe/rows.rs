//! A prohibition may bear on only some of a rule's actions or assets. People read those best as rows apart.

use rel_core::usage::{Atom, Guard, Names, Rule};
use rel_core::{Name, limits};
use rustc_hash::FxHashMap;

#[derive(Clone, Copy)]
enum Side {
    Actions,
    Assets,
}

impl Side {
    fn names(self, rule: &mut Rule) -> &mut Names {
        match self {
            Self::Actions => &mut rule.actions,
            Self::Assets => &mut rule.assets,
        }
    }

    /// The name that an atom asks for, if it asks about this side.
    fn asked(self, atom: &Atom) -> Option<&Name> {
        match (self, atom) {
            (Self::Actions, Atom::Action(name)) | (Self::Assets, Atom::Asset(name)) => Some(name),
            _ => None,
        }
    }
}

/// The rule in parts whose guards no longer ask which of the listed actions or assets a use has.
pub(crate) fn of(rule: &Rule) -> Vec<Rule> {
    let uses = [&rule.actions, &rule.assets].map(|names| names.listed().len().max(1));
    if uses.into_iter().fold(rule.guard.size(), usize::saturating_mul) > limits::EXPANSION {
        return vec![rule.clone()];
    }
    split(rule.clone(), Side::Actions).into_iter().flat_map(|part| split(part, Side::Assets)).collect()
}

fn split(mut rule: Rule, side: Side) -> Vec<Rule> {
    let mut is_asked = false;
    rule.guard.each_literal(&mut |literal| is_asked |= side.asked(&literal.atom).is_some());
    if !is_asked || *side.names(&mut rule) == Names::Any {
        return vec![rule];
    }
    let (names, guard) = (std::mem::take(side.names(&mut rule)), std::mem::take(&mut rule.guard));
    let (mut groups, mut positions) = (Vec::<(Guard, Vec<Name>)>::new(), FxHashMap::default());
    for name in names.listed() {
        let rest = guard.given(|literal| Some((side.asked(&literal.atom)? == name) == literal.positive));
        let position = *positions.entry(rest.clone()).or_insert(groups.len());
        match groups.get_mut(position) {
            Some((_, alike)) => alike.push(name.clone()),
            None => groups.push((rest, vec![name.clone()])),
        }
    }
    let part = |(guard, names)| {
        let mut part = Rule { guard, ..rule.clone() };
        *side.names(&mut part) = Names::Only(names);
        part
    };
    groups.into_iter().filter(|(guard, _)| *guard != Guard::FALSE).map(part).collect()
}
