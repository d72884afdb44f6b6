//! Rules that are to be held against many uses.

use std::borrow::{Borrow, Cow};
use std::ops::ControlFlow;

use rustc_hash::FxHashSet;

use super::atom::{Atom, Relation};
use super::guard::Guard;
use super::licence::{Names, Rule};
use super::timetable::{LONG, Timetable};
use crate::diagnostic::Span;
use crate::history::Use;
use crate::index::{Index, SHORT, Scope};
use crate::name::Name;
use crate::time::Window;
use crate::value::Constant;

/// Rules, owned or borrowed, with an [`Index`] of them. They are known by their positions.
#[derive(Clone, Debug)]
pub struct Lookup<R = Rule> {
    rules: Vec<Prepared<R>>,
    index: Index,
}

impl<R> Default for Lookup<R> {
    fn default() -> Self {
        Self { rules: Vec::new(), index: Index::default() }
    }
}

impl<R: Borrow<Rule>> FromIterator<R> for Lookup<R> {
    fn from_iter<I: IntoIterator<Item = R>>(rules: I) -> Self {
        let rules: Vec<_> = rules.into_iter().map(Prepared::new).collect();
        Self { index: rules.iter().map(Prepared::scope).collect(), rules }
    }
}

impl<R: Borrow<Rule>> Lookup<R> {
    /// The rule at a position.
    pub fn rule(&self, position: usize) -> &Rule {
        self.rules[position].rule()
    }

    /// The index, whose candidates are for [`covers`](Self::covers) to judge.
    pub fn index(&self) -> &Index {
        &self.index
    }

    /// [`Rule::covers`], in a time that hardly grows with the length of the rule.
    pub fn covers(&self, position: usize, used: &Use) -> bool {
        self.rules[position].covers(used)
    }

    /// The positions of the rules that cover the use, in order.
    pub fn covering(&self, used: &Use) -> Vec<usize> {
        let mut found = self.index.find(used);
        found.retain(|&position| self.covers(position, used));
        found
    }

    /// For a rule that covers the use: its guard, or a shorter one that first fails at the same later instant.
    pub fn guard_ahead(&self, position: usize, used: &Use) -> Cow<'_, Guard> {
        let Prepared { rule, long } = &self.rules[position];
        let guard = &rule.borrow().guard;
        let Some(Conditions { timetable, others }) = long.as_ref().and_then(|long| long.conditions.as_ref())
        else {
            return Cow::Borrowed(guard);
        };
        let Some(open) = window_at(timetable, used) else { return Cow::Borrowed(guard) };
        let near = others.find_during(used, Window { from: Some(used.at), ..open });
        let near = near.into_iter().map(|other| guard.conjuncts()[timetable.other[other]].clone());
        Cow::Owned(Guard::all(near.chain([Guard::within(open, Span::NONE)])))
    }
}

/// A rule, with a way to look into whatever is long in it.
#[derive(Clone, Debug)]
pub(super) struct Prepared<R> {
    rule: R,
    long: Option<Box<Long>>,
}

#[derive(Clone, Debug)]
struct Long {
    assets: Option<FxHashSet<Name>>,
    parties: Option<FxHashSet<Name>>,
    conditions: Option<Conditions>,
}

/// A long guard, which is mostly prohibitions that were folded in.
#[derive(Clone, Debug)]
struct Conditions {
    timetable: Timetable,
    /// Where each of the timetable's other conjuncts may fail.
    others: Index,
}

impl<R: Borrow<Rule>> Prepared<R> {
    pub(super) fn new(rule: R) -> Self {
        let Rule { assets, parties, guard, .. } = rule.borrow();
        let [assets, parties] = [assets, parties]
            .map(|names| (names.listed().len() > SHORT).then(|| names.listed().iter().cloned().collect()));
        let conditions = (guard.size() > LONG).then(|| {
            let timetable = Timetable::of(guard);
            let others =
                timetable.other.iter().map(|&other| bound(&guard.conjuncts()[other], false)).collect();
            Conditions { timetable, others }
        });
        let is_long = assets.is_some() || parties.is_some() || conditions.is_some();
        Self { rule, long: is_long.then(|| Box::new(Long { assets, parties, conditions })) }
    }

    pub(super) fn rule(&self) -> &Rule {
        self.rule.borrow()
    }

    pub(super) fn scope(&self) -> Scope {
        let rule = self.rule();
        let side = |names: &Names, scope: fn(Vec<Name>) -> Scope| match names {
            Names::Any => Scope::default(),
            Names::Only(names) => scope(names.clone()),
        };
        Scope::all([
            side(&rule.assets, Scope::assets),
            side(&rule.actions, Scope::actions),
            side(&rule.parties, Scope::parties),
            bound(&rule.guard, true),
        ])
    }

    pub(super) fn covers(&self, used: &Use) -> bool {
        let rule = self.rule();
        let Some(long) = &self.long else { return rule.covers(used) };
        let has = |set: &Option<FxHashSet<Name>>, names: &Names, name: Option<&Name>| match (set, name) {
            (_, None) => *names == Names::Any,
            (Some(set), Some(name)) => set.contains(name),
            (None, Some(name)) => names.contains(name),
        };
        !used.is_barred
            && rule.actions.contains(&used.action)
            && has(&long.assets, &rule.assets, Some(&used.asset))
            && has(&long.parties, &rule.parties, used.party.as_ref())
            && long
                .conditions
                .as_ref()
                .map_or_else(|| rule.guard.holds(used), |it| it.hold(&rule.guard, used))
    }
}

impl Conditions {
    fn hold(&self, guard: &Guard, used: &Use) -> bool {
        let judge = |other: usize| match guard.conjuncts()[self.timetable.other[other]].holds(used) {
            true => ControlFlow::Continue(()),
            false => ControlFlow::Break(()),
        };
        window_at(&self.timetable, used).is_some() && self.others.visit(used, judge).is_continue()
    }
}

fn window_at(timetable: &Timetable, used: &Use) -> Option<Window> {
    timetable.meeting(Window { from: Some(used.at), until: Some(used.at + 1) }).first().copied()
}

/// A bound on the uses of which [`Guard::holds`] gives this answer.
fn bound(guard: &Guard, holds: bool) -> Scope {
    let each = |part| bound(part, holds);
    let literal = match (guard, holds) {
        (Guard::All(parts), true) | (Guard::Any(parts), false) => return Scope::all(parts.iter().map(each)),
        (Guard::All(parts) | Guard::Any(parts), _) => return Scope::any(parts.iter().map(each)),
        (Guard::Is(literal), _) => literal,
    };
    // What does not hold may be unknown, and so need not be false.
    match (&literal.atom, literal.positive == holds) {
        (&Atom::Before(end), true) => Scope::during(Window { from: None, until: Some(end) }),
        (&Atom::Before(start), false) => Scope::during(Window { from: Some(start), until: None }),
        (Atom::Action(name), true) => Scope::actions([name.clone()]),
        (Atom::AssetIn(name), true) if !holds => Scope::perhaps_asset_in(name.clone()),
        (Atom::Asset(name) | Atom::AssetIn(name), true) => Scope::assets([name.clone()]),
        (Atom::Party(name), true) if !holds => Scope::perhaps_party(name.clone()),
        (Atom::PartyIn(name), true) if !holds => Scope::perhaps_party_in(name.clone()),
        (Atom::Party(name) | Atom::PartyIn(name), true) => Scope::parties([name.clone()]),
        (Atom::Context(test), true)
            if holds
                && let (Relation::Equal | Relation::Has, Constant::Text(text)) =
                    (test.relation, &test.constant) =>
        {
            Scope::values([text.clone()])
        }
        _ => Scope::default(),
    }
}
