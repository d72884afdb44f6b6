//! Spells out duties and repeating windows in atoms that depend less on each other.

use std::sync::Arc;

use super::atom::Atom;
use super::guard::{Guard, Literal};
use crate::duty::Duty;
use crate::limits;
use crate::steps::{OutOfSteps, Steps};

impl Guard {
    /// Whether [`refined`](Self::refined) would change it.
    pub(crate) fn is_coarse(atom: &Atom) -> bool {
        match atom {
            Atom::Fulfilled(_) => true,
            Atom::Violated(duty) => duty.iri.is_some() || !duty.terms.is_empty(),
            Atom::During(periodic) => periodic.count.is_some_and(|count| count <= limits::UNROLLED_WINDOWS),
            _ => false,
        }
    }

    /// The same guard in atoms that depend less on each other: a duty by each of its names, and a repeating
    /// window by each of its windows.
    pub(crate) fn refined(&self, steps: &mut Steps) -> Result<Self, OutOfSteps> {
        steps.spend(self.unrolling_cost(|_| true))?;
        Ok(self.substitute(&mut |literal| {
            let by_name = |duty: &Duty, atom: fn(Arc<Duty>) -> Atom| {
                Self::any(duty.names().map(|name| Self::atom(atom(Arc::new(Duty::to(name))), literal.span)))
            };
            let refined = match &literal.atom {
                Atom::Fulfilled(duty) => {
                    Self::all([by_name(duty, Atom::Fulfilled), !by_name(duty, Atom::Violated)])
                }
                Atom::Violated(duty) => by_name(duty, Atom::Violated),
                _ => return literal.unrolled(),
            };
            if literal.positive { refined } else { !refined }
        }))
    }

    /// The steps that it takes to have these of its literals [unrolled](Literal::unrolled).
    pub(super) fn unrolling_cost(&self, is_chosen: impl Fn(&Literal) -> bool) -> usize {
        let mut windows = 0;
        self.each_literal(&mut |literal| match &literal.atom {
            atom @ Atom::During(periodic) if Self::is_coarse(atom) && is_chosen(literal) => {
                windows += periodic.count.unwrap_or(0) as usize;
            }
            _ => {}
        });
        4 * windows
    }
}

impl Literal {
    /// A repeating window with few repeats as plain windows; any other literal as it is.
    pub fn unrolled(&self) -> Guard {
        match &self.atom {
            Atom::During(periodic) if Guard::is_coarse(&self.atom) => {
                let windows = Guard::any(periodic.windows().map(|window| Guard::within(window, self.span)));
                if self.positive { windows } else { !windows }
            }
            _ => Guard::Is(self.clone()),
        }
    }
}
