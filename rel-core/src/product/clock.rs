//! One clock for the meters of two licences, of which one may count whole seconds and the other fractions.

use crate::diagnostic::{Diagnostic, Span};
use crate::meter::{Charge, Limit};
use crate::time::{Clock, Duration, Instant, Nanos, SECOND};
use crate::usage::{Atom, Guard, Literal, Rule};

/// A rule of the product, with the charges of each side still apart.
pub(super) struct Pair {
    pub rule: Rule,
    pub charges: [Vec<Charge>; 2],
}

/// The clock of the product. If none keeps the meaning, the rules are rounded inward to whole seconds, and it says so.
pub(super) fn unite(pairs: &mut [Pair], clocks: [Clock; 2]) -> (Clock, Option<Diagnostic>) {
    let reads = |clock: Clock| {
        let charges = pairs.iter().flat_map(|pair| pair.charges.iter().zip(clocks));
        let mut charges = charges.filter(|(_, own)| *own == clock).flat_map(|(charges, _)| charges);
        charges.any(|charge| !matches!(charge.limit, Limit::Count(_)))
    };
    let mut needs_fractions = reads(Clock::Exact);
    for pair in &*pairs {
        pair.rule.guard.each_literal(&mut |literal| {
            needs_fractions |= match &literal.atom {
                Atom::Before(instant) => Clock::of([instant.0]) == Clock::Exact,
                Atom::During(periodic) => periodic.clock == Clock::Exact,
                _ => false,
            }
        });
    }
    if !needs_fractions {
        return (Clock::Seconds, None);
    }
    if !reads(Clock::Seconds) {
        return (Clock::Exact, None);
    }
    for pair in pairs {
        pair.rule.guard = pair.rule.guard.substitute(&mut inward);
        let exact = pair.charges.iter_mut().zip(clocks).filter(|(_, clock)| *clock == Clock::Exact);
        exact.flat_map(|(charges, _)| charges).for_each(|charge| charge.limit = tightened(charge.limit));
    }
    let cause = "one licence meters time in whole seconds and the other states fractions of a second, \
        and no licence can do both";
    (Clock::Seconds, Some(Diagnostic::new(cause, Span::NONE)))
}

fn down(nanos: Nanos) -> Nanos {
    Clock::Seconds.instant(Instant(nanos)).0
}

fn inward(literal: &Literal) -> Guard {
    let atom = match literal.atom {
        Atom::Before(end) if literal.positive => Atom::Before(Instant(down(end.0))),
        Atom::Before(start) => Atom::Before(Instant(Clock::Seconds.length(start.0))),
        ref other => other.clone(),
    };
    Guard::Is(Literal { atom, ..*literal })
}

/// A limit in whole seconds that keeps this exact one. Lengths of use are rounded up, which only tightens.
fn tightened(limit: Limit) -> Limit {
    match limit {
        Limit::Count(_) => limit,
        Limit::TimedCount { count, timer } => {
            Limit::TimedCount { count, timer: Clock::Seconds.length(timer) }
        }
        // Whole seconds let a span run almost a second over.
        Limit::Span(span) => Limit::Span(Duration { nanos: down(span.nanos - (SECOND - 1)), ..span }),
        Limit::Budget { time, quantum } => Limit::Budget {
            time: Duration { nanos: down(time.nanos), ..time },
            quantum: Clock::Seconds.length(quantum),
        },
    }
}
