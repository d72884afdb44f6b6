//! One use, asked for or past.

use std::fmt;

use rel_core::{Constant, Name, Use};

use crate::input::time::{Length, Time, Zone};
use crate::language::{action_name, attribute_name};

/// A use of an asset: one that is asked for, or one in a [`History`](crate::History).
///
/// Whatever it leaves out is unknown, and what is unknown never activates a permission.
///
/// ```
/// use rel_translator::Request;
///
/// let request = Request::new("print", "cid:score")
///     .at("2026-01-06T09:00:00Z".parse()?)
///     .context("spatial", "urn:iso:std:iso:3166:GR");
/// assert_eq!(
///     request.to_string(),
///     "print `cid:score` at 2026-01-06T09:00:00Z with spatial = `urn:iso:std:iso:3166:GR`"
/// );
/// # Ok::<(), rel_translator::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Request(pub(crate) Use);

impl Request {
    /// One use, now, that takes no time. The action may be spelt as in any of the languages.
    pub fn new(action: &str, asset: &str) -> Self {
        Self(Use::new(action_name(action), asset, Time::now().0))
    }

    /// Says who does it. A blank name says nothing.
    pub fn party(mut self, party: &str) -> Self {
        self.0.party = (!party.trim().is_empty()).then(|| party.into());
        self
    }

    /// Says when it starts.
    pub fn at(mut self, time: Time) -> Self {
        self.0.at = time.0;
        self
    }

    /// Says how long it takes.
    pub fn lasts(mut self, length: impl Into<Length>) -> Self {
        self.0.lasts = length.into().0;
        self
    }

    /// Repeats it at that instant, so that there are this many in all, and at least one.
    pub fn times(mut self, times: u64) -> Self {
        self.0.times = times.max(1);
        self
    }

    /// Adds a value of a context attribute, such as `spatial` or `purpose`.
    pub fn context(self, attribute: &str, value: &str) -> Self {
        self.context_in(attribute, value, &Zone::default())
    }

    /// The same, for a value that may be a time which names no zone.
    pub fn context_in(self, attribute: &str, value: &str, zone: &Zone) -> Self {
        self.context_all(attribute, [value], zone)
    }

    /// The same, for any number of values. With none, the attribute is known to have none.
    pub fn context_all<'a>(
        mut self,
        attribute: &str,
        values: impl IntoIterator<Item = &'a str>,
        zone: &Zone,
    ) -> Self {
        let attribute = attribute_name(attribute);
        let values = values.into_iter().map(|value| Constant::spelling(&attribute, value, &zone.0));
        self.0.context.entry(attribute.clone()).or_default().extend(values);
        self
    }

    /// Adds a duty that was done, by its IRI or its action.
    pub fn fulfilled(mut self, duty: &str) -> Self {
        self.0.fulfilled.insert(action_name(duty));
        self
    }

    /// Adds a duty that is known to be broken, by its IRI or its action.
    pub fn violated(mut self, duty: &str) -> Self {
        self.0.violated.insert(action_name(duty));
        self
    }

    /// Lists collections that a party, asset or context value belongs to. It then belongs to no others.
    pub fn part_of<'a>(mut self, member: &str, collections: impl IntoIterator<Item = &'a str>) -> Self {
        self.0.part_of.entry(member.into()).or_default().extend(collections.into_iter().map(Name::from));
        self
    }
}

/// The use in words.
impl fmt::Display for Request {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self(used) = self;
        write!(f, "{} `{}`", used.action, used.asset)?;
        if used.times > 1 {
            write!(f, " {} times", used.times)?;
        }
        if let Some(party) = &used.party {
            write!(f, " by `{party}`")?;
        }
        write!(f, " at {}", used.at)?;
        if used.lasts > 0 {
            write!(f, " for {}", Length(used.lasts))?;
        }
        let context =
            used.context.iter().map(|(attribute, values)| format!("{attribute} = {}", quoted(values)));
        let fulfilled = used.fulfilled.iter().map(|duty| format!("`{duty}` fulfilled"));
        let violated = used.violated.iter().map(|duty| format!("`{duty}` violated"));
        let part_of = used.part_of.iter().map(|(member, groups)| format!("`{member}` in {}", quoted(groups)));
        for (index, fact) in context.chain(fulfilled).chain(violated).chain(part_of).enumerate() {
            write!(f, "{} {fact}", if index == 0 { " with" } else { "," })?;
        }
        Ok(())
    }
}

fn quoted<'a>(names: impl IntoIterator<Item = &'a Name>) -> String {
    let quoted: Vec<_> = names.into_iter().map(|name| format!("`{name}`")).collect();
    if quoted.is_empty() { "nothing".into() } else { quoted.join(" and ") }
}
