//! The version of OMA REL that is to be written, and what it can express.

use rel_core::usage::{Atom, Duty, Guard, Literal, Relation, Target};
use rel_core::{Allow, Constant, Diagnostic, Name, Notes, Span};

use crate::vocabulary::SYSTEM_ATTRIBUTE;

/// The version of the language to be written, and what to do where it falls short.
pub(super) struct Goal<'a> {
    pub(super) target: Target<'a>,
    pub(super) is_first_version: bool,
    pub(super) notes: &'a mut Notes,
}

impl Goal<'_> {
    /// Refuses `what`, unless an approximation is allowed: then warns, and says to which side to err.
    pub(super) fn either(&mut self, what: &str, span: Span) -> Result<Allow, Diagnostic> {
        self.target.cannot_express(what, span, self.notes)
    }

    /// Like [`either`](Self::either), with a warning that says what is done `instead`.
    pub(super) fn approximate(&mut self, what: &str, instead: &str, span: Span) -> Result<(), Diagnostic> {
        self.target.cannot_express(what, span, &mut Notes::default())?;
        let warning =
            Diagnostic::new(format!("{} cannot express {what}, so {instead}", self.target.title), span);
        if self.notes.warnings.last() != Some(&warning) {
            self.notes.warnings.push(warning);
        }
        Ok(())
    }

    /// Refuses `what`, unless it may be left out, which errs to this `side` only.
    pub(super) fn only(&mut self, side: Allow, what: &str, span: Span) -> Result<(), Diagnostic> {
        let target = Target { allow: self.target.allow.filter(|&allowed| allowed == side), ..self.target };
        target.cannot_express(what, span, self.notes).map(|_| ())
    }

    pub(super) fn may_widen(&self) -> bool {
        self.target.allow == Some(Allow::Wider)
    }
}

pub(super) fn is_tracking(guard: &Guard) -> bool {
    matches!(guard, Guard::Is(Literal { atom: Atom::Fulfilled(duty), positive: true, .. })
        if **duty == Duty::to(Duty::TRACK))
}

/// The target systems, if the guard says that the target is one of some.
pub(super) fn systems(guard: &Guard) -> Option<Vec<&Name>> {
    fn system(guard: &Guard) -> Option<&Name> {
        let Guard::Is(Literal { atom: Atom::Context(test), positive: true, .. }) = guard else { return None };
        let Constant::Text(uid) = &test.constant else { return None };
        (test.attribute == SYSTEM_ATTRIBUTE && test.relation == Relation::Equal && is_uid(uid)).then_some(uid)
    }
    match guard {
        Guard::Any(choices) => choices.iter().map(system).collect(),
        _ => Some(vec![system(guard)?]),
    }
}

/// Whether a name reads back from a `uid` element, whose padding is dropped.
pub(super) fn is_uid(name: &str) -> bool {
    !name.is_empty() && rel_core::xml::trim(name) == name
}
