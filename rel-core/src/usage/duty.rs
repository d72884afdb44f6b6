//! Duties: what must have been done for a rule to apply.

use std::collections::BTreeSet;

use crate::Name;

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

    /// Every name by which a use may say that it was done: its key, its IRI and its action.
    pub fn names(&self) -> impl Iterator<Item = Name> {
        let key = (!self.terms.is_empty()).then(|| self.key());
        key.into_iter().chain(self.iri.clone()).chain([self.action.clone()])
    }
}
