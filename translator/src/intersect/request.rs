//! What a request asks for and does not get, which a bare "yes" would hide.

use rel_core::usage::{Names, Overlaps, Rule};
use rel_core::{Name, StandardAction, limits};

use crate::compare::unseen::Aside;
use crate::licence::describe::rows;
use crate::licence::{Licence, words};

/// The most rights that the answer names.
const NAMED: usize = 3;

/// If one licence is a request, the words that follow "yes" where the common rules lack a right of it altogether.
pub(super) fn unmet(sources: [&Licence; 2], common: &[Rule]) -> Option<String> {
    let request = match sources.map(|licence| Aside::of(licence).is_request()) {
        [true, false] => sources[0],
        [false, true] => sources[1],
        _ => return None,
    };
    let common = Vec::from_iter(common.iter().flat_map(rows::of));
    let common = Overlaps::from_iter(&common);
    let asked = request.usage().rules.iter().flat_map(rows::of).filter(|row| !row.is_plainly_empty());
    let mut lacking = Vec::new();
    for right in asked.flat_map(rights).take(limits::EXPANSION) {
        let words = || words::right(&right.actions, &right.assets);
        if common.meeting(&right).next().is_none() && !lacking.contains(&words()) {
            if lacking.len() == NAMED {
                lacking.push("more".into());
                break;
            }
            lacking.push(words());
        }
    }
    (!lacking.is_empty()).then(|| format!("; but the request is not met for {}", lacking.join(", and ")))
}

/// Each asset of a rule with each action that its author named, on any terms.
fn rights(rule: Rule) -> impl Iterator<Item = Rule> {
    let each = |names: &[Name]| Vec::from_iter(names.iter().map(|it| Names::Only(vec![it.clone()])));
    let or_any = |all: Vec<Names>| if all.is_empty() { vec![Names::Any] } else { all };
    let is_included = |action: &Name| {
        let mut above = action.parse().into_iter().flat_map(StandardAction::ancestors).map(|it| it.name());
        above.any(|it| it != *action && rule.actions.contains(&it))
    };
    let named = Vec::from_iter(rule.actions.listed().iter().filter(|it| !is_included(it)).cloned());
    let (actions, assets) = (or_any(each(&named)), or_any(each(rule.assets.listed())));
    assets.into_iter().flat_map(move |asset| {
        let right = move |action| Rule::default().within([action, asset.clone(), Names::Any]);
        actions.clone().into_iter().map(right)
    })
}
