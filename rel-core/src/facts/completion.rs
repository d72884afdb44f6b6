//! Closes the memberships of a use under facts.

use std::collections::BTreeSet;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, OnceLock};

use rustc_hash::{FxHashMap, FxHashSet};

use super::links::{Fact, Facts};
use crate::history::Use;
use crate::name::Name;

/// Follows the chains that start at the asset, the party and the values of a use.
#[derive(Clone, Debug, Default)]
pub struct Completion {
    given: Facts,
    /// What the licences state themselves. Their rules already hold that, so it only leads on to other links.
    stated: Facts,
    /// The given facts without the names that no rule tests. It is made once walks have cost as much as making it.
    shortened: OnceLock<Facts>,
    steps: Arc<AtomicUsize>,
}

/// For each name reached, the one before it and the link between them.
type Trail<'a> = FxHashMap<&'a Name, (&'a Name, &'static str)>;

impl Completion {
    /// Completes by the facts that were `given`, and by those that are `stated` in the licences' own files.
    pub fn new(given: Facts, stated: Facts) -> Self {
        Self { given, stated, ..Self::default() }
    }

    /// The use with all the collections of its asset, party and values listed, unless it lists them already.
    /// Only those that `tested` gives are sure to be among them; it is called at most once.
    pub fn of(&self, used: &Use, tested: impl Fn() -> FxHashSet<Name>) -> Option<Use> {
        if self.given.is_empty() && used.part_of.is_empty() {
            return None;
        }
        // The shortened facts skip names to which a link of the use may lead on.
        let leads_on = |name: &Name| self.given.below(name).next().is_some();
        let shortened =
            self.shortened.get().filter(|_| !self.bridges(used) && !used.part_of.keys().any(leads_on));
        let mut completed = None;
        for member in subjects(used) {
            let (listed, mut wholes) =
                (used.part_of.get(member), self.wholes(shortened.unwrap_or(&self.given), used, member));
            if self.shortened.get().is_none() && !wholes.is_empty() {
                let steps = self.steps.fetch_add(wholes.len(), Ordering::Relaxed);
                if steps > self.given.sources().map(|(_, count)| count).sum() {
                    self.shortened.get_or_init(|| self.given.shortened(&tested()));
                }
            }
            match listed {
                Some(listed) if wholes.is_subset(listed) => continue,
                None if !self.given.knows(member) && wholes.is_empty() => continue,
                None if !self.given.knows(member) => _ = wholes.insert(Name::default()),
                _ => {}
            }
            completed.get_or_insert_with(|| used.clone()).part_of.insert(member.clone(), wholes);
        }
        completed
    }

    /// Whether there is any link to follow, of the facts or of the use.
    pub fn has_links(&self, used: &Use) -> bool {
        !(self.given.is_empty() && self.stated.is_empty() && used.part_of.is_empty())
    }

    fn bridges(&self, used: &Use) -> bool {
        !self.stated.is_empty() && !used.part_of.is_empty()
    }

    /// What the use and the facts put a member in.
    fn wholes(&self, facts: &Facts, used: &Use, member: &Name) -> BTreeSet<Name> {
        let (mut wholes, mut passed, mut open) = (BTreeSet::new(), FxHashSet::default(), vec![member]);
        while let Some(name) = open.pop() {
            let listed = used.part_of.get(name).into_iter().flatten();
            let above = listed.chain(facts.above(name).map(|fact| &fact.whole));
            open.extend(above.filter(|&whole| wholes.insert(whole.clone())));
            if self.bridges(used) {
                let above = self.stated.above(name).map(|fact| &fact.whole);
                open.extend(above.filter(|&whole| passed.insert(whole)));
            }
        }
        wholes
    }

    /// The shortest chain from the asset, the party or a value of a use to each name that is `wanted`. A link that
    /// the use states has no term. A chain of that link alone, or that begins a longer one, is left out.
    pub fn chains(&self, used: &Use, wanted: impl Fn(&Name) -> bool) -> Vec<Vec<Fact>> {
        let (mut chains, mut started) = (Vec::new(), FxHashSet::default());
        for start in subjects(used).filter(|&start| started.insert(start)) {
            let (reached, trail) = self.trail(used, start);
            let mut passed = FxHashSet::default();
            for end in reached.into_iter().rev().filter(|&name| wanted(name)) {
                if passed.contains(end) {
                    continue;
                }
                let steps = std::iter::successors(Some(end), |name| Some(trail.get(name)?.0));
                let step = |whole: &Name| {
                    trail.get(whole).map(|&(member, link)| Fact::new(member.clone(), link, whole.clone()))
                };
                let mut chain: Vec<_> =
                    steps.inspect(|&name| _ = passed.insert(name)).filter_map(step).collect();
                chain.reverse();
                chains
                    .extend((chain.len() > 1 || chain.iter().any(|it| !it.link.is_empty())).then_some(chain));
            }
        }
        chains
    }

    /// The names above `start`, nearest first, and how each was reached.
    fn trail<'a>(&'a self, used: &'a Use, start: &'a Name) -> (Vec<&'a Name>, Trail<'a>) {
        let (mut reached, mut trail, mut next) = (vec![start], Trail::default(), 0);
        while let Some(&name) = reached.get(next) {
            next += 1;
            let listed = used.part_of.get(name).into_iter().flatten().map(|whole| (whole, ""));
            let known = self.given.above(name).chain(self.stated.above(name));
            for (whole, link) in listed.chain(known.map(|fact| (&fact.whole, fact.link))) {
                if whole != start && !trail.contains_key(whole) {
                    trail.insert(whole, (name, link));
                    reached.push(whole);
                }
            }
        }
        (reached.split_off(1), trail)
    }
}

fn subjects(used: &Use) -> impl Iterator<Item = &Name> {
    [&used.asset].into_iter().chain(&used.party).chain(used.context.values().flatten())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::time::Instant;

    fn facts(pairs: impl IntoIterator<Item = (String, String)>) -> Facts {
        let fact = |(member, whole): (String, String)| Fact::new(member.into(), "in", whole.into());
        Facts::new("", pairs.into_iter().map(fact).collect())
    }

    #[test]
    fn a_long_chain_with_a_circle_is_followed_by_its_shortening() {
        let chain = (0..1000).map(|step| (format!("n{step}"), format!("n{}", step + 1)));
        let others = [("n700", "n300"), ("aside", "n1000"), ("n10", "")].map(|(a, b)| (a.into(), b.into()));
        let completion = Completion::new(facts(chain.chain(others)), Facts::default());
        let belongs = |asset: &str, whole: &str| {
            let tested = || ["n400", "n900", "aside"].map(Name::from).into_iter().collect();
            let used = completion.of(&Use::new("read", asset, Instant(0)), tested).unwrap();
            (used.belongs(asset, whole), used.part_of[asset].len())
        };
        let questions =
            [("n0", "n900"), ("n600", "n400"), ("n800", "n400"), ("n20", "aside"), ("n5", "aside")];
        let [long, short] = [(); 2].map(|()| questions.map(|(asset, whole)| belongs(asset, whole)));
        for answers in [long, short] {
            assert_eq!(answers.map(|it| it.0), [Some(true), Some(true), Some(false), Some(false), None]);
        }
        assert!(long[0].1 > 1000 && short.iter().all(|it| it.1 <= 4));
    }
}
