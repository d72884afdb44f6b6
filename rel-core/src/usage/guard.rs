//! Guards: formulas of Kleene's three-valued logic, with negation pushed down to the atoms.
//!
//! A literal holds only if its atom is known to have the truth it asks for. So what is unknown neither
//! activates a permission nor, once negated, lifts a prohibition.

use std::fmt;
use std::ops::Not;

use super::atom::Atom;
use crate::diagnostic::Span;
use crate::history::Use;
use crate::time::Window;

/// The claim that an atom is true, or that it is false.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Literal {
    /// The atom.
    pub atom: Atom,
    /// The truth that it must have.
    pub positive: bool,
    /// Where the restriction stands in the source.
    pub span: Span,
}

impl Literal {
    /// Whether the use is known to meet it.
    pub fn holds(&self, used: &Use) -> bool {
        self.atom.truth(used) == Some(self.positive)
    }
}

/// A condition on one use. Build it with [`all`](Self::all), [`any`](Self::any) and `!`, which simplify.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Guard {
    /// One literal.
    Is(Literal),
    /// Every part holds.
    All(Vec<Guard>),
    /// Some part holds.
    Any(Vec<Guard>),
}

impl Default for Guard {
    fn default() -> Self {
        Self::TRUE
    }
}

impl Guard {
    /// Always holds.
    pub const TRUE: Self = Self::All(Vec::new());
    /// Never holds.
    pub const FALSE: Self = Self::Any(Vec::new());

    /// The atom is true.
    pub fn atom(atom: Atom, span: Span) -> Self {
        Self::Is(Literal { atom, positive: true, span })
    }

    /// The use starts inside the window.
    pub fn within(window: Window, span: Span) -> Self {
        let before = |instant| Self::atom(Atom::Before(instant), span);
        Self::all(window.from.map(|from| !before(from)).into_iter().chain(window.until.map(before)))
    }

    /// Conjunction.
    pub fn all(parts: impl IntoIterator<Item = Self>) -> Self {
        Self::join(true, parts)
    }

    /// Disjunction.
    pub fn any(parts: impl IntoIterator<Item = Self>) -> Self {
        Self::join(false, parts)
    }

    fn join(conjunction: bool, parts: impl IntoIterator<Item = Self>) -> Self {
        // A list that grows to this length leaves as much memory behind as it holds.
        const HUGE: usize = 1 << 16;
        let parts = parts.into_iter();
        let room = Some(parts.size_hint().0).filter(|&length| length > HUGE).unwrap_or(0);
        // A part that stays alone needs no list.
        let (mut alone, mut joined) = (None, Vec::new());
        for part in parts {
            let is_first = alone.is_none() && joined.is_empty();
            match (conjunction, part) {
                (true, Self::All(inner)) | (false, Self::Any(inner)) if is_first => joined = inner,
                (true, Self::All(inner)) | (false, Self::Any(inner)) if inner.is_empty() => {}
                (true, Self::All(inner)) | (false, Self::Any(inner)) => {
                    joined.extend(alone.take().into_iter().chain(inner))
                }
                (_, part) if part.constant().is_some() => return part,
                (_, part) if is_first => alone = Some(part),
                (_, part) => {
                    joined.reserve(room.saturating_sub(joined.len()));
                    joined.extend(alone.take().into_iter().chain([part]));
                }
            }
        }
        match alone.or_else(|| if joined.len() == 1 { joined.pop() } else { None }) {
            Some(only) => only,
            None if conjunction => Self::All(joined),
            None => Self::Any(joined),
        }
    }

    /// Its value, if it is [`TRUE`](Self::TRUE) or [`FALSE`](Self::FALSE).
    #[inline]
    pub fn constant(&self) -> Option<bool> {
        match self {
            Self::All(parts) if parts.is_empty() => Some(true),
            Self::Any(parts) if parts.is_empty() => Some(false),
            _ => None,
        }
    }

    /// Whether the use is known to meet it.
    pub fn holds(&self, used: &Use) -> bool {
        match self {
            Self::Is(literal) => literal.holds(used),
            Self::All(parts) => parts.iter().all(|part| part.holds(used)),
            Self::Any(parts) => parts.iter().any(|part| part.holds(used)),
        }
    }

    /// The parts that must all hold: itself, unless it is a conjunction.
    pub fn conjuncts(&self) -> &[Self] {
        match self {
            Self::All(parts) => parts,
            _ => std::slice::from_ref(self),
        }
    }

    /// Visits the literals from left to right.
    pub fn each_literal<'a>(&'a self, visit: &mut impl FnMut(&'a Literal)) {
        match self {
            Self::Is(literal) => visit(literal),
            Self::All(parts) | Self::Any(parts) => parts.iter().for_each(|part| part.each_literal(visit)),
        }
    }

    /// The number of literals.
    pub fn size(&self) -> usize {
        let mut size = 0;
        self.each_literal(&mut |_| size += 1);
        size
    }

    /// Replaces each literal, and simplifies.
    pub fn substitute(&self, replace: &mut impl FnMut(&Literal) -> Self) -> Self {
        match self {
            Self::Is(literal) => replace(literal),
            Self::All(parts) => Self::all(parts.iter().map(|part| part.substitute(replace))),
            Self::Any(parts) => Self::any(parts.iter().map(|part| part.substitute(replace))),
        }
    }

    /// What remains once `decide` has said of some literals whether they hold.
    pub fn given(&self, decide: impl Fn(&Literal) -> Option<bool>) -> Self {
        self.substitute(&mut |literal| decide(literal).map_or_else(|| Self::Is(literal.clone()), Self::from))
    }
}

impl From<bool> for Guard {
    fn from(holds: bool) -> Self {
        if holds { Self::TRUE } else { Self::FALSE }
    }
}

/// Holds where the guard is known to be false.
impl Not for Guard {
    type Output = Self;

    fn not(self) -> Self {
        match self {
            Self::Is(literal) => Self::Is(Literal { positive: !literal.positive, ..literal }),
            Self::All(parts) => Self::Any(parts.into_iter().map(Self::not).collect()),
            Self::Any(parts) => Self::All(parts.into_iter().map(Self::not).collect()),
        }
    }
}

impl fmt::Display for Literal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.atom.describe(self.positive, f)
    }
}

impl fmt::Display for Guard {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (parts, word, empty) = match self {
            Self::Is(literal) => return literal.fmt(f),
            Self::All(parts) => (parts, " and ", "always"),
            Self::Any(parts) => (parts, " or ", "never"),
        };
        for (index, part) in parts.iter().enumerate() {
            f.write_str(if index > 0 { word } else { "" })?;
            if matches!(part, Self::Is(_)) { part.fmt(f)? } else { write!(f, "({part})")? }
        }
        f.write_str(if parts.is_empty() { empty } else { "" })
    }
}
