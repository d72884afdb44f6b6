//! `rel` reads several spellings as one name, and an engine compares bytes. So where a policy excludes a name, it
//! must exclude them all.
//!
//! Those are the name under each prefix of the licence, a duty under its deprecated names and those of the other
//! languages, and a language tag in every letter case. In Rego, a rule that excludes a collection also denies if a
//! member in `part_of` comes in two spellings.

use std::cell::OnceCell;

use rel_core::time::{Duration, Instant, Zone};
use rel_core::{Constant, Name, Subject, Use, limits};

use crate::decide::screen::Screen;
use crate::language::{self, action_name, attribute_name};
use crate::licence::Licence;

/// Where a name stands in a use.
#[derive(Clone, Copy)]
pub(super) enum Role<'a> {
    /// An asset, a party or a collection.
    Thing,
    /// An action or a duty.
    Action,
    /// A value of this attribute.
    Value(&'a str),
}

pub(super) struct Spellings<'a> {
    screen: Screen,
    pub prefixes: &'a [(Name, Name)],
    zone: &'a Zone,
    /// A name that means two things, which bars every use that has it.
    pub ambiguous: OnceCell<Name>,
}

impl<'a> Spellings<'a> {
    pub(super) fn of(licence: &'a Licence) -> Self {
        let prefixes = licence.meaning.spoken.as_ref().map_or(&[][..], |sentence| sentence.prefixes());
        Self {
            screen: Screen::of([licence]),
            prefixes,
            zone: &licence.options.core.zone,
            ambiguous: OnceCell::new(),
        }
    }

    /// Whether a use that writes `text` means `name`.
    pub(super) fn means(&self, text: &str, name: &Name, role: Role) -> bool {
        if text.trim().is_empty() {
            return false;
        }
        let used = match role {
            Role::Thing => Use::new("use", text, Instant(0)),
            Role::Action => Use::new(action_name(text), "it", Instant(0)),
            Role::Value(attribute) => {
                Use::new("use", Constant::spelling(attribute, text, self.zone), Instant(0))
            }
        };
        let (seen, ambiguous) = self.screen.in_full(&used);
        if let Some(ambiguous) = ambiguous {
            self.ambiguous.get_or_init(|| ambiguous);
        }
        name == if matches!(role, Role::Action) { &seen.action } else { &seen.asset }
    }

    /// The name and its other spellings, unless they are too many to list.
    pub(super) fn all(&self, name: &Name, role: Role) -> Option<Vec<Name>> {
        let mut others: Vec<Name> = self.prefixed(name).collect();
        match role {
            Role::Thing => {}
            Role::Action => others = self.terms(name, action_name),
            Role::Value(_) if name.parse().is_ok_and(|it: Duration| it.months != 0 && it.nanos != 0) => {
                return None;
            }
            Role::Value(attribute) => {
                let without_zone = name.len().checked_sub("+00:00".len()).and_then(|end| name.get(..end));
                others.extend(without_zone.map(Name::from));
                let recased = [name.to_ascii_uppercase(), name.to_ascii_lowercase()];
                if recased.iter().all(|it| Constant::spelling(attribute, it, self.zone) == *name) {
                    others.extend(in_every_case(name)?);
                }
            }
        }
        others.retain(|other| other != name && self.means(other, name, role));
        others.insert(0, name.clone());
        Some(others)
    }

    /// The other keys under which a use may give values of an attribute.
    pub(super) fn other_keys(&self, attribute: &str) -> Vec<Name> {
        let Some((subject, plain)) = Subject::split(attribute) else {
            return self.terms(attribute, attribute_name);
        };
        self.other_keys(plain).into_iter().flat_map(|key| [subject.attribute(&key), key]).collect()
    }

    /// The languages' other spellings of a term, and all of them under the prefixes of the licence.
    fn terms(&self, name: &str, read: fn(&str) -> Name) -> Vec<Name> {
        let mut terms = language::spellings(name, read);
        let written = terms.iter().map(Name::as_str).chain([name]);
        let prefixed: Vec<_> = written.flat_map(|term| self.prefixed(term)).collect();
        terms.extend(prefixed);
        terms
    }

    fn prefixed(&self, name: &str) -> impl Iterator<Item = Name> {
        self.prefixes.iter().filter_map(move |(prefix, namespace)| {
            Some([prefix, ":", name.strip_prefix(namespace.as_str())?].concat().into())
        })
    }
}

fn in_every_case(name: &str) -> Option<Vec<Name>> {
    let mut cased = vec![String::new()];
    for c in name.chars() {
        let mut cases = vec![c.to_ascii_lowercase(), c.to_ascii_uppercase()];
        cases.dedup();
        cased = cased.iter().flat_map(|start| cases.iter().map(move |c| format!("{start}{c}"))).collect();
        (cased.len() <= limits::ENGINE_SPELLINGS).then_some(())?;
    }
    Some(cased.into_iter().map(Name::from).collect())
}
