//! Finds the rules that may cover a use in common with another rule, without looking at all of them.

use rustc_hash::{FxHashMap, FxHashSet};

use super::atom::{Atom, Relation};
use super::guard::{Guard, Literal};
use super::licence::{Names, Rule};
use crate::grouping::grouped;
use crate::name::Name;
use crate::time::{Instant, Window};
use crate::value::Constant;

/// Rules, filed by the names and the times that they concern.
#[derive(Debug)]
pub struct Overlaps<'a> {
    rules: Vec<(&'a Rule, Window)>,
    shelves: [Shelf<'a>; 3],
    /// One more for each attribute that most of the rules confine to some values.
    by_value: FxHashMap<&'a Name, Shelf<'a>>,
    /// The rules with a start and an end, earliest first: the start, the latest end so far, and the position.
    bounded: Vec<(Instant, Instant, usize)>,
    unbounded: Vec<usize>,
}

/// The positions of rules, in order, by one side of their scope.
#[derive(Debug, Default)]
struct Shelf<'a> {
    by_name: FxHashMap<&'a Name, Vec<usize>>,
    on_any: Vec<usize>,
}

impl Rule {
    /// Its actions, assets and parties.
    pub fn scope(&self) -> [&Names; 3] {
        [&self.actions, &self.assets, &self.parties]
    }

    /// The same terms for these actions, assets and parties.
    pub fn within(&self, [actions, assets, parties]: [Names; 3]) -> Self {
        let (guard, charges, label) = (self.guard.clone(), self.charges.clone(), self.label.clone());
        Self { actions, assets, parties, guard, charges, label, span: self.span }
    }

    /// Whether it shows without any proof that the rule pays for no use.
    pub fn is_plainly_empty(&self) -> bool {
        self.guard.constant() == Some(false)
            || self.charges.iter().any(|charge| charge.limit.is_empty())
            || self.scope().iter().any(|names| matches!(names, Names::Only(names) if names.is_empty()))
    }
}

impl<'a> FromIterator<&'a Rule> for Overlaps<'a> {
    fn from_iter<I: IntoIterator<Item = &'a Rule>>(rules: I) -> Self {
        let rules: Vec<_> = rules.into_iter().map(|rule| (rule, rule.guard.extent())).collect();
        let (mut shelves, mut bounded, mut unbounded) = (<[Shelf; 3]>::default(), Vec::new(), Vec::new());
        for (position, (rule, extent)) in rules.iter().enumerate() {
            for (shelf, names) in shelves.iter_mut().zip(rule.scope()) {
                shelf.on_any.extend((*names == Names::Any).then_some(position));
                names.listed().iter().for_each(|name| shelf.by_name.entry(name).or_default().push(position));
            }
            match extent.from.zip(extent.until) {
                Some((from, until)) => bounded.push((from, until, position)),
                None => unbounded.push(position),
            }
        }
        bounded.sort_unstable();
        for index in 1..bounded.len() {
            bounded[index].1 = bounded[index].1.max(bounded[index - 1].1);
        }
        Self { by_value: by_value(&rules), rules, shelves, bounded, unbounded }
    }
}

/// The attributes that a rule confines to some texts, each with those.
fn confined(rule: &Rule) -> impl Iterator<Item = (&Name, Vec<&Name>)> {
    fn equality(guard: &Guard) -> Option<(&Name, &Name)> {
        let Guard::Is(Literal { atom: Atom::Context(test), positive: true, .. }) = guard else { return None };
        let (Relation::Equal, Constant::Text(text)) = (test.relation, &test.constant) else { return None };
        Some((&test.attribute, text))
    }
    rule.guard.conjuncts().iter().filter_map(|part| {
        let options = if let Guard::Any(options) = part { options } else { std::slice::from_ref(part) };
        let (attribute, _) = equality(options.first()?)?;
        let texts = options.iter().map(|option| Some(equality(option).filter(|it| it.0 == attribute)?.1));
        Some((attribute, texts.collect::<Option<_>>()?))
    })
}

fn by_value<'a>(rules: &[(&'a Rule, Window)]) -> FxHashMap<&'a Name, Shelf<'a>> {
    let each = rules.iter().enumerate().flat_map(|(position, (rule, _))| {
        confined(rule).map(move |(attribute, texts)| (attribute, (position, texts)))
    });
    let shelf = |confining: Vec<(usize, Vec<&'a Name>)>| {
        let is_free = |position: &usize| confining.binary_search_by_key(position, |it| it.0).is_err();
        let mut shelf = Shelf { on_any: (0..rules.len()).filter(is_free).collect(), ..Shelf::default() };
        for (position, texts) in confining {
            texts.into_iter().for_each(|text| shelf.by_name.entry(text).or_default().push(position));
        }
        shelf
    };
    let common = grouped(each).into_iter().filter(|(_, confining)| 2 * confining.len() > rules.len());
    common.map(|(attribute, confining)| (attribute, shelf(confining))).collect()
}

impl<'a> Overlaps<'a> {
    /// The rule at a position.
    pub fn rule(&self, position: usize) -> &'a Rule {
        self.rules[position].0
    }

    /// The rules that share an action, an asset and a party with this one, in order, without some whose conditions
    /// plainly exclude its own. Each comes as its position, with the actions, assets and parties that both have.
    pub fn meeting(&self, rule: &Rule) -> impl Iterator<Item = (usize, [Names; 3])> {
        let (scope, extent) = (rule.scope(), rule.guard.extent());
        let sets = scope.map(|names| FxHashSet::from_iter(names.listed()));
        self.candidates(rule, extent).into_iter().filter_map(move |position| {
            let (other, window) = self.rules[position];
            (!window.intersect(extent).is_empty()).then_some(())?;
            let common = |side: usize| {
                let is_theirs = |name: &&Name| {
                    self.shelves[side].by_name.get(name).is_some_and(|it| it.binary_search(&position).is_ok())
                };
                let names: Vec<_> = match (scope[side], other.scope()[side]) {
                    (Names::Any, Names::Any) => return Some(Names::Any),
                    (Names::Any, Names::Only(names)) | (Names::Only(names), Names::Any) => names.clone(),
                    (Names::Only(own), Names::Only(theirs)) if own.len() <= theirs.len() => {
                        own.iter().filter(is_theirs).cloned().collect()
                    }
                    (_, Names::Only(theirs)) => {
                        theirs.iter().filter(|name| sets[side].contains(name)).cloned().collect()
                    }
                };
                (!names.is_empty()).then_some(Names::Only(names))
            };
            Some((position, [common(0)?, common(1)?, common(2)?]))
        })
    }

    /// By whichever of action, asset, party, value and time leaves the fewest.
    fn candidates(&self, rule: &Rule, extent: Window) -> Vec<usize> {
        let first = self.bounded.partition_point(|it| extent.from.is_some_and(|from| it.1 <= from));
        let last = self.bounded.partition_point(|it| extent.until.is_none_or(|until| it.0 < until));
        let timely = self.bounded.get(first..last).unwrap_or_default();
        let listed = self.shelves.iter().zip(rule.scope()).filter(|(_, names)| **names != Names::Any);
        let listed = listed.map(|(shelf, names)| (shelf, Vec::from_iter(names.listed())));
        let valued =
            confined(rule).filter_map(|(attribute, texts)| Some((self.by_value.get(attribute)?, texts)));
        let lists = listed.chain(valued).map(|(shelf, names)| {
            let lists = names.into_iter().filter_map(|name| shelf.by_name.get(name));
            Vec::from_iter(lists.chain([&shelf.on_any]))
        });
        let length = |lists: &Vec<&Vec<usize>>| lists.iter().map(|list| list.len()).sum::<usize>();
        let mut found: Vec<_> = match lists.min_by_key(length) {
            Some(lists) if length(&lists) <= timely.len() + self.unbounded.len() => {
                lists.into_iter().flatten().copied().collect()
            }
            _ => timely.iter().map(|it| it.2).chain(self.unbounded.iter().copied()).collect(),
        };
        found.sort_unstable();
        found.dedup();
        found
    }
}
