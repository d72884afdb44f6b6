//! What bears on an intersection beside the two usage licences: the facts, and how several values are judged.

use std::cell::LazyCell;

use rel_core::facts::Axioms;
use rel_core::usage::{self, Guard, Overlaps, Rule};
use rel_core::{Diagnostic, Span};
use rustc_hash::FxHashSet;

use crate::decide::several;
use crate::licence::Licence;

/// Why the product may refuse a use with several values that both licences allow, if it may.
pub(super) fn of_several_values(sources: [&Licence; 2]) -> Option<Diagnostic> {
    let attribute = (0..2).find_map(|side| {
        let [own, other] = [side, 1 - side].map(|side| &sources[side].usage().rules);
        let mut in_turn = several::tests(own);
        in_turn.retain(|_, tests| tests.takes_turns());
        let at_once = |rule| {
            let tests = several::tests([rule]).into_iter().filter(|(_, tests)| tests.seeks || tests.shuns);
            Some((rule, tests.map(|(attribute, _)| attribute).filter(|it| in_turn.contains_key(it)).min()?))
        };
        let (mut suspects, own) =
            (other.iter().filter_map(at_once), LazyCell::new(|| Overlaps::from_iter(own)));
        suspects.find(|(rule, _)| own.meeting(rule).next().is_some()).map(|(_, attribute)| attribute)
    })?;
    let cause = format!(
        "where a use has several values of `{attribute}`, one licence judges each in turn and the other all at once, \
         and no licence can do both"
    );
    Some(Diagnostic::new(cause, Span::NONE))
}

/// The guard without the members that the facts wrote beside each collection.
pub(super) fn without_facts(guard: &Guard, axioms: &Axioms) -> Guard {
    let (Guard::All(parts) | Guard::Any(parts)) = guard else { return guard.clone() };
    let (is_choice, mut implied) = (matches!(guard, Guard::Any(_)), FxHashSet::default());
    for part in parts {
        let is_whole =
            matches!(part, Guard::Is(it) if it.positive == is_choice && it.atom.collection().is_some());
        if is_whole && !implied.contains(part) {
            let rules = vec![Rule { guard: part.clone(), ..Rule::default() }];
            for rule in axioms.applied(&usage::Licence { rules, ..usage::Licence::default() }).rules {
                let mut imply = |member| implied.extend(Some(member).filter(|member| member != part));
                rule.guard.each_literal(&mut |literal| imply(Guard::Is(literal.clone())));
            }
        }
    }
    let kept = parts.iter().filter(|part| !implied.contains(part)).map(|part| without_facts(part, axioms));
    if is_choice { Guard::any(kept) } else { Guard::all(kept) }
}
