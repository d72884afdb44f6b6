//! Duties: what must have been done for a rule to apply.

use std::collections::BTreeSet;

use crate::history::Use;
use crate::name::Name;

/// Something to be done, described so that equal duties of different languages are equal.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Duty {
    /// The action, by the name that histories use, such as `compensate`.
    pub action: Name,
    /// The duty's own IRI, if it has one.
    pub iri: Option<Name>,
    /// Everything else that it demands, as pairs of a term and its value. The constants of this type are the
    /// terms that languages share; a writer must refuse a term that it does not know.
    pub terms: BTreeSet<(Name, Name)>,
}

/// The terms that say when a duty is to be done. All but the first give it a deadline.
const TIMES: [&str; 4] = [Duty::TIMING, Duty::DUE, Duty::DELAY, Duty::WITHIN];

impl Duty {
    /// The action of paying.
    pub const PAY: &str = "compensate";
    /// The action of letting a use be reported.
    pub const TRACK: &str = "acceptTracking";
    /// The sum to pay, as [`Decimal`](crate::Decimal) displays it.
    pub const AMOUNT: &str = "amount";
    /// The currency: a three-letter ISO 4217 code where it is known, else its IRI.
    pub const CURRENCY: &str = "currency";
    /// Who is paid.
    pub const PAYEE: &str = "payee";
    /// What each payment buys: `use`, or a duration. Without it, one payment is enough.
    pub const PER: &str = "per";

    /// The last instant at which it may be done. Letting that pass waives nothing.
    pub const DUE: &str = "due";
    /// Present, with the value [`AFTER_USE`](Self::AFTER_USE), if it falls due only after the use.
    pub const TIMING: &str = "timing";
    /// The value of [`TIMING`](Self::TIMING).
    pub const AFTER_USE: &str = "afterUse";
    /// How long after the use it falls due, as a duration.
    pub const DELAY: &str = "delay";
    /// How long after the use it may still be done, as a duration.
    pub const WITHIN: &str = "within";
    /// The [`key`](Self::key) of a duty that follows if this one is not done.
    pub const CONSEQUENCE: &str = "consequence";

    /// The duty to do this action, with no further terms.
    pub fn to(action: impl Into<Name>) -> Self {
        Self { action: action.into(), ..Self::default() }
    }

    /// The name by which a use says that exactly this was done, as in `compensate amount=5 currency=EUR`.
    pub fn key(&self) -> Name {
        let word =
            |text: &str| if text.contains([' ', '=', '"']) { format!("{text:?}") } else { text.to_owned() };
        let terms = self.terms.iter().map(|(term, value)| format!(" {}={}", word(term), word(value)));
        (word(&self.action) + &terms.collect::<String>()).into()
    }

    /// Every name by which a use may say that it was done: its key, with or without what it says of time, its IRI
    /// and its action.
    pub fn names(&self) -> impl Iterator<Item = Name> {
        let mut keys = Vec::from_iter((!self.terms.is_empty()).then(|| self.key()));
        if self.terms.iter().any(|(term, _)| TIMES.contains(&term.as_str())) {
            let shorter = [self.without(&TIMES[1..]), self.untimed()];
            keys.extend(shorter.iter().filter(|it| !it.terms.is_empty()).map(Self::key));
            keys.dedup();
        }
        keys.into_iter().chain(self.iri.clone()).chain([self.action.clone()])
    }

    /// The values of a term.
    pub fn values<'a>(&'a self, term: &'a str) -> impl Iterator<Item = &'a Name> {
        self.terms.iter().filter(move |(name, _)| name == term).map(|(_, value)| value)
    }

    /// Whether it falls due only after the use, which it then denies only once it is violated.
    pub fn is_after_use(&self) -> bool {
        self.values(Self::TIMING).any(|timing| timing == Self::AFTER_USE)
    }

    /// The same duty, whenever it is done.
    pub fn untimed(&self) -> Self {
        self.without(&TIMES)
    }

    fn without(&self, dropped: &[&str]) -> Self {
        let terms = self.terms.iter().filter(|(term, _)| !dropped.contains(&term.as_str()));
        Self { action: self.action.clone(), iri: self.iri.clone(), terms: terms.cloned().collect() }
    }

    /// The duties that follow if this one is not done in time.
    pub fn consequences(&self) -> impl Iterator<Item = Self> {
        self.values(Self::CONSEQUENCE).filter_map(|key| Self::of_key(key))
    }

    /// Whether the use lists it as fulfilled, and not as violated too.
    pub fn is_fulfilled<A>(&self, used: &Use<A>) -> bool {
        self.is_among(&used.fulfilled) && !self.is_violated(used)
    }

    /// Whether the use lists it as violated.
    pub fn is_violated<A>(&self, used: &Use<A>) -> bool {
        self.is_among(&used.violated)
    }

    fn is_among(&self, listed: &BTreeSet<Name>) -> bool {
        !listed.is_empty() && self.names().any(|name| listed.contains(&name))
    }

    /// The assets and parties that it names.
    pub fn mentions(&self) -> Vec<Name> {
        let mut names = Vec::new();
        self.renamed(&mut |name| {
            names.push(name.clone());
            name.clone()
        });
        names
    }

    /// The same duty about other assets and parties.
    pub fn renamed(&self, new_name: &mut dyn FnMut(&Name) -> Name) -> Self {
        let rename = |(term, value): &(Name, Name)| {
            let value = match term.as_str() {
                Self::CONSEQUENCE => {
                    Self::of_key(value).map_or(value.clone(), |it| it.renamed(new_name).key())
                }
                Self::PAYEE | "target" | "output" | "assigner" | "assignee" | "of" | "by" => new_name(value),
                role if role.ends_with("Party") => new_name(value),
                _ => value.clone(),
            };
            (term.clone(), value)
        };
        Self {
            action: self.action.clone(),
            iri: self.iri.clone(),
            terms: self.terms.iter().map(rename).collect(),
        }
    }

    /// The duty that has this [`key`](Self::key).
    pub(crate) fn of_key(key: &str) -> Option<Self> {
        let (action, mut rest) = first_word(key)?;
        let mut duty = Self::to(action);
        while !rest.is_empty() {
            let (term, after) = first_word(rest.strip_prefix(' ')?)?;
            let (value, after) = first_word(after.strip_prefix('=')?)?;
            duty.terms.insert((term, value));
            rest = after;
        }
        Some(duty).filter(|duty| duty.key() == key)
    }
}

/// The first word of a key, unquoted, and what follows it.
fn first_word(text: &str) -> Option<(Name, &str)> {
    let Some(quoted) = text.strip_prefix('"') else {
        let (word, rest) = text.split_at(text.find([' ', '=']).unwrap_or(text.len()));
        return Some((word.into(), rest));
    };
    let (mut word, mut characters) = (String::new(), quoted.chars());
    loop {
        match characters.next()? {
            '"' => return Some((word.into(), characters.as_str())),
            '\\' => word.push(characters.next()?),
            character => word.push(character),
        }
    }
}
