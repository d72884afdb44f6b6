//! Chooses an outer rule for each class, by backtracking, such that every outer meter keeps some bound.

use std::collections::{BTreeMap, BTreeSet};

use super::bound::{Bound, draws_on};
use super::classes::{Class, Classes};
use super::proof::{Proof, sorted};
use super::table::Pair;
use crate::limits;
use crate::meter::{Gauge, Limit, Meter};
use crate::steps::Steps;
use crate::time::Window;
use crate::usage::Rule;

/// Adds routes and bounds for all the classes to the proof, or leaves it alone. `twins` is a sorted list of routes
/// that are likely to be right.
pub(super) fn route(
    classes: &Classes,
    twins: &[(usize, usize)],
    pair: Pair,
    proof: &mut Proof,
    steps: &mut Steps,
) -> bool {
    let mut order: Vec<&Class> = classes.all.iter().collect();
    order.sort_by_key(|class| class.options.len());
    let mut search = Search::new(&order, pair);
    let order: Vec<_> = order.iter().map(|class| (class.rule, likeliest_first(class, twins, pair))).collect();
    // For each class so far: the next option to try, and what the last one took from the candidates.
    let (mut trail, mut dead_ends) = (vec![(0, Undo::default())], 0);
    while let Some((rule, options)) = trail.len().checked_sub(1).and_then(|depth| order.get(depth)) {
        let Some((next, undo)) = trail.last_mut() else { break };
        search.restore(std::mem::take(undo));
        let Some(&option) = options.get(*next) else {
            trail.pop();
            dead_ends += 1;
            continue;
        };
        *next += 1;
        // Backtracking that has not succeeded by then seldom does, and counting may still decide.
        if dead_ends > limits::DEAD_ENDS || steps.spend(search.cost(&pair.outer.rules[option])).is_err() {
            return false;
        }
        if search.narrow(&pair.inner.rules[*rule], &pair.outer.rules[option], undo) {
            trail.push((0, Undo::default()));
        }
    }
    if trail.is_empty() {
        return false;
    }
    proof
        .routes
        .extend(order.iter().zip(&trail).map(|((rule, options), (next, _))| (*rule, options[next - 1])));
    let used = search.candidates.into_iter().filter(|(meter, _)| search.charged.contains(meter));
    proof.bounds.extend(used.filter_map(|(meter, bounds)| Some((meter, bounds.into_iter().next()?))));
    true
}

/// The options of a class: its twin, those with the same limits, and the rest. Among many like meters, a wrong first
/// choice takes more backtracking to undo than there is time for.
fn likeliest_first(class: &Class, twins: &[(usize, usize)], pair: Pair) -> Vec<usize> {
    let limits = |rule: &Rule| sorted(rule.charges.iter().map(|charge| charge.limit));
    let own = limits(&pair.inner.rules[class.rule]);
    let mut options = class.options.clone();
    options.sort_by_cached_key(|&option| {
        (twins.binary_search(&(class.rule, option)).is_err(), limits(&pair.outer.rules[option]) != own)
    });
    options
}

#[derive(Default)]
struct Undo {
    candidates: Vec<(Meter, Vec<Bound>)>,
    charged: Vec<Meter>,
}

struct Search<'a> {
    pair: Pair<'a>,
    /// For each outer meter, the bounds that fit all the routes chosen.
    candidates: BTreeMap<Meter, Vec<Bound>>,
    /// The outer meters on those routes.
    charged: BTreeSet<Meter>,
    spans_of_months: BTreeSet<Meter>,
}

/// A route that could charge some outer meter.
struct Route<'a> {
    from: &'a Rule,
    to: &'a Rule,
    /// Whether its class has no way around the meter.
    forced: bool,
}

impl<'a> Search<'a> {
    fn new(classes: &[&Class], pair: Pair<'a>) -> Self {
        let (mut routes, mut spans_of_months) = (BTreeMap::<Meter, Vec<Route>>::new(), BTreeSet::new());
        for class in classes {
            let options = || class.options.iter().map(|&option| &pair.outer.rules[option]);
            for (to, charge) in options().flat_map(|to| to.charges.iter().map(move |charge| (to, charge))) {
                let forced = options().all(|other| draws_on(&other.charges, charge.meter()));
                routes.entry(charge.meter()).or_default().push(Route {
                    from: &pair.inner.rules[class.rule],
                    to,
                    forced,
                });
                spans_of_months.extend(charge.limit.spans_months().then_some(charge.meter()));
            }
        }
        let candidates = routes
            .iter()
            .map(|(meter, routes)| (*meter, candidates(*meter, routes, spans_of_months.contains(meter))));
        Self { pair, candidates: candidates.collect(), charged: BTreeSet::new(), spans_of_months }
    }

    /// The steps that it takes to [narrow](Self::narrow) the bounds by a route to this rule.
    fn cost(&self, to: &Rule) -> usize {
        let bounds = to.charges.iter().filter_map(|charge| self.candidates.get(&charge.meter())).flatten();
        let parts = bounds.map(|bound| if let Bound::Sum(parts) = bound { parts.len() } else { 1 });
        20 + self.spans_of_months.len() + parts.sum::<usize>() / 8
    }

    /// Drops the bounds that this route breaks. False if a meter that is charged has none left.
    fn narrow(&mut self, from: &Rule, to: &Rule, undo: &mut Undo) -> bool {
        undo.charged.extend(
            to.charges.iter().map(|charge| charge.meter()).filter(|meter| self.charged.insert(*meter)),
        );
        let mut affected =
            to.charges.iter().map(|charge| charge.meter()).chain(self.spans_of_months.iter().copied());
        affected.all(|meter| {
            let Some(bounds) = self.candidates.get_mut(&meter) else { return false };
            let fits = |bound: &Bound| {
                to.charges.iter().filter(|charge| charge.meter() == meter).all(|charge| bound.keeps(charge.limit, from, to, self.pair.direction()))
                    && !matches!(bound, Bound::InStep(inner) if draws_on(&from.charges, *inner) && !draws_on(&to.charges, meter))
            };
            if !bounds.iter().all(fits) {
                undo.candidates.push((meter, bounds.clone()));
                bounds.retain(fits);
            }
            !bounds.is_empty() || !self.charged.contains(&meter)
        })
    }

    fn restore(&mut self, undo: Undo) {
        self.candidates.extend(undo.candidates.into_iter().rev());
        undo.charged.iter().for_each(|meter| _ = self.charged.remove(meter));
    }
}

/// The bounds worth trying for an outer meter. Those that ask least of other routes come first.
fn candidates(meter: Meter, routes: &[Route], in_months: bool) -> Vec<Bound> {
    let inner = sorted(routes.iter().flat_map(|route| route.from.meters()));
    let mut bounds: Vec<Bound> = inner.iter().copied().map(Bound::Meter).collect();
    for only_forced in [false, true] {
        let chosen = || routes.iter().filter(|route| route.forced || !only_forced);
        if meter.gauge == Gauge::FirstUse {
            let windows = chosen().map(|route| route.from.guard.extent().intersect(route.to.guard.extent()));
            bounds.extend(windows.reduce(Window::hull).map(Bound::Window));
            continue;
        }
        let kinds: [fn(Limit) -> bool; 2] =
            [|limit| matches!(limit, Limit::Count(_)), |limit| matches!(limit, Limit::Budget { .. })];
        for of_kind in kinds {
            let tightest = |route: &Route| {
                route
                    .from
                    .charges
                    .iter()
                    .copied()
                    .filter(|charge| of_kind(charge.limit))
                    .min_by_key(|charge| charge.limit)
            };
            let parts = sorted(chosen().filter_map(tightest));
            bounds.extend((parts.len() > 1).then_some(Bound::Sum(parts)));
        }
    }
    bounds.extend(
        inner.into_iter().filter(|inner| in_months && inner.gauge == Gauge::FirstUse).map(Bound::InStep),
    );
    bounds
}
