//! A usage licence in plain English, with the names that an explanation gives its rules and meters.

use super::words;
use crate::name::Name;
use crate::usage::{Guard, Licence, Names, Rule};

/// A usage licence in words: one line for each rule, and one for each obligation.
pub fn sentence(licence: &Licence) -> Vec<String> {
    let obligations: Vec<_> = licence.obligations.iter().map(|obligation| obligation.duty.key()).collect();
    let labels: Vec<_> = licence.rules.iter().map(|rule| rule.label.clone()).collect();
    lines(&licence.rules, &labels, &obligations)
}

pub(super) fn lines(rules: &[Rule], labels: &[Name], obligations: &[Name]) -> Vec<String> {
    let numbered = |(index, rule)| {
        let label = labels.get(index).filter(|label: &&Name| !label.is_empty());
        let label = label.map(|label| format!(" ({label})")).unwrap_or_default();
        format!("rule {}{label}: {}", index + 1, in_words(rule))
    };
    let nothing = rules.is_empty().then(|| "no rule, so no use is allowed".into());
    let owed = obligations.iter().map(|key| format!("obligation: `{key}`"));
    rules.iter().enumerate().map(numbered).chain(nothing).chain(owed).collect()
}

fn in_words(rule: &Rule) -> String {
    let names = |names: &Names, any: &str| match names {
        Names::Any => any.to_owned(),
        Names::Only(names) => Vec::from_iter(names.iter().map(|name| format!("`{name}`"))).join(" or "),
    };
    let (actions, assets) = (names(&rule.actions, "any action"), names(&rule.assets, "any asset"));
    let mut words = format!("{actions} of {assets} by {}", names(&rule.parties, "anyone"));
    if rule.guard != Guard::TRUE {
        words += &format!(", if {}", rule.guard);
    }
    if !rule.charges.is_empty() {
        let meters = rule.charges.iter().map(|it| format!("{} ({})", words::name(it.meter()), it.limit));
        words += &format!(", charged to {}", words::listed(meters));
    }
    words
}
