//! Accounting: nothing in a licence is ignored.
//!
//! A proof speaks of what a reader kept, so a reader must be unable to lose anything. It marks what it uses, and
//! a [`Sweep`] sorts all that is left, by the same rules for every language.

mod description;
mod xml;

pub use crate::notes::Unread;
use crate::options::{ReadOptions, Setting};
pub use xml::Stray;

/// The setting that makes a restriction of each statement that would be unread. It takes no value.
pub const STRICT: Setting = Setting {
    name: "strict",
    value: "",
    help: "Take each statement that is not read as a restriction, so that it stops every permission",
};

/// The setting that adds to the terms of description.
pub const DESCRIBES: Setting = Setting {
    name: "describes",
    value: "IRI-PREFIX",
    help: "Take the terms that begin so as description, which restricts nothing; may be repeated",
};

/// Where a statement stands.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Place {
    /// On the way from a licence to a use: in a rule, action, constraint, duty, collection, grant or permission.
    OnTheWay,
    /// On assets or parties that have no name, so that even an author or a subject picks some of them out.
    OnNameless,
    /// On an asset or party that has a name.
    OnNamed,
    /// Anywhere else.
    Aside,
}

/// What becomes of a statement that no reader used.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fate {
    /// It means nothing. It is carried, or listed as left behind.
    Description,
    /// It is a restriction that is not understood: it stops permissions and never lifts a prohibition.
    Restriction,
    /// It has no effect, and every answer says so.
    Unread,
}

/// A statement that no reader used.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Leftover<'a> {
    /// The namespace of its term, which is empty for a bare word.
    pub namespace: &'a str,
    /// The rest of its term.
    pub local: &'a str,
    /// Where it stands.
    pub place: Place,
    /// Whether its value is plain text.
    pub is_text: bool,
    /// Whether it is, or holds, a term of a rights language.
    pub holds_rights: bool,
}

impl<'a> Leftover<'a> {
    /// A statement whose value is no text, and holds no term of a rights language.
    pub fn new(namespace: &'a str, local: &'a str, place: Place) -> Self {
        Self { namespace, local, place, is_text: false, holds_rights: false }
    }
}

/// Sorts what readers leave.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Sweep {
    is_strict: bool,
    /// What the terms begin with that the user calls description.
    describing: Vec<String>,
}

impl Sweep {
    /// The sweep that these options ask for, by [`STRICT`] and [`DESCRIBES`].
    pub fn new(options: &ReadOptions) -> Self {
        Self {
            is_strict: options.setting(STRICT.name).next().is_some(),
            describing: options.setting(DESCRIBES.name).map(|given| given.value.clone()).collect(),
        }
    }

    /// What becomes of a statement.
    pub fn sort(&self, leftover: &Leftover) -> Fate {
        match leftover.place {
            _ if leftover.holds_rights => Fate::Restriction,
            Place::OnNamed | Place::Aside
                if !leftover.is_text
                    && description::relates(leftover.local)
                    && !self.is_declared(leftover) =>
            {
                self.unread()
            }
            _ if self.describes(leftover) => Fate::Description,
            Place::OnTheWay | Place::OnNameless => Fate::Restriction,
            Place::OnNamed => Fate::Description,
            Place::Aside => self.unread(),
        }
    }

    /// What becomes of a statement that a standard tells a reader to skip.
    pub fn unread(&self) -> Fate {
        if self.is_strict { Fate::Restriction } else { Fate::Unread }
    }

    /// Whether its term is one of description, whatever it holds.
    pub fn describes(&self, leftover: &Leftover) -> bool {
        let &Leftover { namespace, local, place, is_text, .. } = leftover;
        description::is_note(namespace, local, is_text)
            || place != Place::OnNameless && description::is_metadata(namespace, local)
            || self.is_declared(leftover)
    }

    fn is_declared(&self, &Leftover { namespace, local, .. }: &Leftover) -> bool {
        let is_declared = |prefix: &String| match prefix.strip_prefix(namespace) {
            // XML joins a namespace and a name by nothing, and people join them by `#`, `/` or `:`.
            Some(rest) => {
                local.starts_with(rest) || local.starts_with(rest.trim_start_matches(['#', '/', ':']))
            }
            None => namespace.starts_with(prefix.as_str()),
        };
        self.describing.iter().any(is_declared)
    }
}

#[cfg(test)]
mod tests;
