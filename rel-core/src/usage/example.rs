//! Finds the cases in which a guard holds, and makes uses that fall in them.

use std::rc::Rc;

use rustc_hash::FxHashSet;

use super::atom::{Atom, Relation};
use super::guard::{Guard, Literal};
use super::regions::{Dimension, Region};
use super::representatives::{other_name, representatives};
use crate::history::{Subject, Use};
use crate::limits;
use crate::name::Name;
use crate::steps::{OutOfSteps, Steps};
use crate::time::{DAY, Instant, SECOND, Window};
use crate::value::Constant;

/// Where a made-up use stands when nothing says otherwise: the start of 2026.
pub(crate) const SOME_DAY: Instant = Instant(20_454 * DAY);

/// The regions chosen so far, apart from time.
pub(crate) type Choices = Vec<Rc<(Dimension, Region)>>;

/// A guard that must hold, and numbered others whose truth is of interest.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) struct Question {
    pub given: Guard,
    /// In the order of their numbers.
    pub others: Vec<(usize, Guard)>,
}

/// A region in which the given guard holds and every other is decided.
pub(crate) struct Case {
    pub window: Window,
    pub choices: Choices,
    /// The others that hold.
    pub holding: Vec<usize>,
}

/// What the finder of a case makes of it.
#[derive(PartialEq)]
pub(crate) enum Reply {
    /// Cases of its window in which the same others hold, or more, are of no interest.
    Taken,
    /// No use was found in it, so others like it are wanted.
    Missed,
    /// No more are wanted.
    Enough,
}

impl Question {
    /// Calls `found` for cases until it has enough. Every use that meets the given guard shares a window with
    /// some case whose `holding` all hold for it.
    ///
    /// Once an other for which `settles` is true holds, it is reported alone and the rest are left undecided.
    pub(crate) fn explore(
        self,
        settles: impl Fn(usize) -> bool,
        steps: &mut Steps,
        mut found: impl FnMut(Case) -> Reply,
    ) -> Result<(), OutOfSteps> {
        if self.others.is_empty() && self.restrictions().saturating_pow(2) as u64 > steps.0 {
            return Err(OutOfSteps);
        }
        let mut open = vec![(self, Window::ALWAYS, Choices::new())];
        // Time is cut first and the walk is depth first, so a window's cases come together.
        let (mut current, mut seen, mut least) =
            (Window::ALWAYS, FxHashSet::default(), Vec::<Vec<usize>>::new());
        let mut misses = 0;
        while let Some((question, window, choices)) = open.pop() {
            if window != current {
                (current, seen, least) = (window, FxHashSet::default(), Vec::new());
            }
            steps.spend(1 + choices.len() + least.len())?;
            let holds = |guard: &Guard| guard.constant() == Some(true) || *guard == question.given;
            let mut holding: Vec<usize> =
                question.others.iter().filter(|(_, guard)| holds(guard)).map(|(other, _)| *other).collect();
            let settled = holding.iter().copied().find(|&other| settles(other));
            let covered =
                least.iter().any(|fewer| fewer.iter().all(|other| holding.binary_search(other).is_ok()));
            if covered || seen.contains(&question) {
                continue;
            }
            let next =
                if settled.is_none() { Dimension::next(question.guards(), window, steps)? } else { None };
            let Some(dimension) = next else {
                holding.retain(|&other| settled.is_none_or(|settled| other == settled));
                match found(Case { window, choices, holding: holding.clone() }) {
                    Reply::Enough => break,
                    Reply::Missed if misses < limits::MISSED_CASES => {
                        misses += 1;
                        // Other choices may lead to the same question, and to a use.
                        seen.clear();
                    }
                    _ => least.push(holding),
                }
                continue;
            };
            let regions = dimension.cut(question.guards(), steps)?;
            steps.spend(regions.len() * question.guards().map(|guard| 1 + guard.size()).sum::<usize>())?;
            for region in regions.into_iter().rev() {
                let Some(narrowed) = question.inside(&dimension, &region) else { continue };
                open.push(match region {
                    Region::During(half) => (narrowed, window.intersect(half), choices.clone()),
                    region => {
                        (narrowed, window, [&choices[..], &[Rc::new((dimension.clone(), region))]].concat())
                    }
                });
            }
            seen.insert(question);
        }
        Ok(())
    }

    /// How many restrictions that are not understood must all be met. No case is found until each has had a cut of
    /// its own through all the rest, so with thousands it is plain that the steps will run out.
    fn restrictions(&self) -> usize {
        let names = self.given.conjuncts().iter().filter_map(|part| match part {
            Guard::Is(Literal { atom: Atom::Opaque(name), positive: true, .. }) => Some(name),
            _ => None,
        });
        names.collect::<FxHashSet<_>>().len()
    }

    fn guards(&self) -> impl Iterator<Item = &Guard> + Clone {
        std::iter::once(&self.given).chain(self.others.iter().map(|(_, guard)| guard))
    }

    fn inside(&self, dimension: &Dimension, region: &Region) -> Option<Self> {
        let possible = |guard: &Guard| {
            Some(guard.inside(dimension, region)).filter(|guard| guard.constant() != Some(false))
        };
        let given = possible(&self.given)?;
        Some(Self {
            given,
            others: self
                .others
                .iter()
                .filter_map(|(other, guard)| Some((*other, possible(guard)?)))
                .collect(),
        })
    }
}

impl Case {
    /// Fills in `used` to fall in this case. It may miss, where the case joins facts that no use can.
    pub(crate) fn realise(&self, mut used: Use) -> Use {
        let (values, facts): (Vec<_>, Vec<_>) =
            self.choices.iter().map(Rc::as_ref).partition(|(_, region)| !matches!(region, Region::Truth(_)));
        let mut not_single = Vec::new();
        for choice in values.into_iter().chain(facts) {
            match choice {
                (Dimension::Action, Region::Like(Some(action))) => used.action = action.clone(),
                (Dimension::Asset, Region::Like(Some(asset))) => used.asset = asset.clone(),
                (Dimension::Party, Region::Like(party)) => used.party.clone_from(party),
                (Dimension::Value(attribute, _), Region::Like(Some(value))) => {
                    _ = used.context.insert(attribute.clone(), vec![value.clone()])
                }
                (Dimension::Value(attribute, _), Region::Like(None)) => not_single.push(attribute),
                (Dimension::Value(attribute, _), Region::Half { .. }) => {
                    _ = used.context.insert(attribute.clone(), vec![other_name(|_| false)])
                }
                (Dimension::Fact(atom), Region::Truth(Some(truth))) => make(atom, *truth, &mut used),
                _ => {}
            }
        }
        for attribute in not_single {
            if let Some(second) = self.second_value(attribute, &used) {
                used.context.entry(attribute.clone()).or_default().push(second);
            } else if Subject::split(attribute).is_some() && used.values(attribute).is_some() {
                // Left out, it would be taken from the plain attribute.
                used.context.entry(attribute.clone()).or_default();
            }
        }
        used.at = self.instant(&used);
        used
    }

    /// Another value for an attribute that must have several, and so far has only the one that a test asks for.
    fn second_value(&self, attribute: &Name, used: &Use) -> Option<Name> {
        self.choices.iter().find_map(|choice| match choice.as_ref() {
            (Dimension::Fact(Atom::Context(test)), Region::Truth(Some(_)))
                if test.attribute == *attribute && test.relation == Relation::Has =>
            {
                used.value(attribute).map(|_| other_than(&test.constant))
            }
            _ => None,
        })
    }

    /// An instant of the window at which the repeating windows are as chosen, if one is found nearby.
    fn instant(&self, used: &Use) -> Instant {
        let start = self
            .window
            .from
            .unwrap_or_else(|| self.window.until.map_or(SOME_DAY, |until| SOME_DAY.min(until - SECOND)));
        let repeating = || {
            self.choices.iter().filter_map(|choice| match choice.as_ref() {
                (Dimension::Fact(atom @ Atom::During(periodic)), Region::Truth(truth)) => {
                    Some((atom, periodic, *truth))
                }
                _ => None,
            })
        };
        let nearby = repeating().flat_map(|(_, periodic, _)| {
            periodic.windows_from(start).take(100).chain(periodic.windows().take(100))
        });
        let edges = nearby
            .flat_map(|window| [window.from, window.until, window.from.map(|from| from - SECOND)])
            .flatten();
        let fits = |&at: &Instant| {
            self.window.contains(at)
                && repeating().all(|(atom, _, truth)| atom.truth(&Use { at, ..used.clone() }) == truth)
        };
        let chosen = self
            .choices
            .iter()
            .find_map(|choice| if let Region::At(at) = choice.1 { Some(at) } else { None });
        chosen.into_iter().chain([start]).chain(edges).find(fits).unwrap_or(start)
    }
}

/// A value that is known to differ from the constant.
fn other_than(constant: &Constant) -> Name {
    let constants = [constant.clone()].into();
    let values = constant
        .scale()
        .map_or_else(|| representatives(&constants), |it| it.representatives(&constants).collect());
    let differs = |value: &Name| constant.order(value).is_some_and(|order| order.is_ne());
    values.into_iter().find(differs).unwrap_or_else(|| other_name(|_| false))
}

fn make(atom: &Atom, truth: bool, used: &mut Use) {
    let other = || other_name(|_| false);
    let (member, collection): (Name, Name) = match atom {
        Atom::AssetIn(collection) => (used.asset.clone(), collection.clone()),
        Atom::PartyIn(collection) => (used.party.get_or_insert_with(other).clone(), collection.clone()),
        Atom::Context(test) => {
            let (values, constant) = (
                used.context.entry(test.attribute.clone()).or_default(),
                Name::from(test.constant.to_string()),
            );
            if test.relation == Relation::Has && truth && !values.contains(&constant) {
                values.push(constant.clone());
            } else if values.is_empty() {
                values.push(if test.relation == Relation::Has {
                    other_than(&test.constant)
                } else {
                    other()
                });
            }
            if test.relation == Relation::Has {
                return;
            }
            (values[0].clone(), constant)
        }
        Atom::Fulfilled(duty) => return used.fulfilled.extend(truth.then(|| duty.action.clone())),
        Atom::Violated(duty) => return used.violated.extend(truth.then(|| duty.action.clone())),
        Atom::Opaque(name) => return used.context.extend([(name.clone(), vec![truth.to_string().into()])]),
        _ => return,
    };
    used.part_of.entry(member).or_default().extend(truth.then_some(collection));
}
