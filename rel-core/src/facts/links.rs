//! The facts themselves, as a graph that is walked up and down.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use crate::name::Name;

/// One thing is in another, as a part, an instance or a kind.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Fact {
    /// The lesser.
    pub member: Name,
    /// The term that says so, as messages show it.
    pub link: &'static str,
    /// The greater. A blank one says that the member is in something unknown.
    pub whole: Name,
}

impl Fact {
    /// The fact that `member` is in `whole`.
    pub fn new(member: Name, link: &'static str, whole: Name) -> Self {
        Self { member, link, whole }
    }

    /// A chain of facts, with its names as `spelt` gives them. The middle of a long one is left out.
    #[doc(hidden)]
    pub fn chain_in_words(chain: &[Self], spelt: impl Fn(&Name) -> String) -> String {
        const ENDS: usize = 6;
        let mut words = chain.first().map(|first| format!("`{}`", spelt(&first.member))).unwrap_or_default();
        for (step, Self { link, whole, .. }) in chain.iter().enumerate() {
            if step < ENDS || step + ENDS >= chain.len() {
                let source = if link.is_empty() { "by the use" } else { link };
                words += &format!("{} in `{}` ({source})", if step == 0 { " is" } else { "," }, spelt(whole));
            } else if step == ENDS {
                words += &format!(", in {} more", chain.len() - 2 * ENDS);
            }
        }
        words
    }
}

/// Some facts. They chain, and circles are harmless. A clone shares them.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Facts(Vec<Arc<Source>>);

/// The facts of one file.
#[derive(Debug, Default, PartialEq, Eq)]
struct Source {
    name: Name,
    facts: Vec<Fact>,
    /// For each name, the positions of the facts that lead up from it, and of those that lead down.
    ends: FxHashMap<Name, [SmallVec<[u32; 2]>; 2]>,
}

impl Facts {
    /// The facts of one source. `name` stands for it in messages, and may be empty.
    pub fn new(name: impl Into<Name>, facts: Vec<Fact>) -> Self {
        if facts.is_empty() {
            return Self::default();
        }
        let mut ends = FxHashMap::<Name, [SmallVec<_>; 2]>::default();
        ends.reserve(facts.len());
        for (fact, position) in facts.iter().zip(0..) {
            ends.entry(fact.member.clone()).or_default()[0].push(position);
            if !fact.whole.is_empty() {
                ends.entry(fact.whole.clone()).or_default()[1].push(position);
            }
        }
        Self(vec![Arc::new(Source { name: name.into(), facts, ends })])
    }

    /// These facts and some others.
    pub fn and(mut self, other: &Self) -> Self {
        for source in &other.0 {
            if !self.0.iter().any(|own| Arc::ptr_eq(own, source)) {
                self.0.push(source.clone());
            }
        }
        self
    }

    /// Whether there are none.
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// The name of each source, and how many facts it has.
    pub fn sources(&self) -> impl Iterator<Item = (&Name, usize)> {
        self.0.iter().map(|source| (&source.name, source.facts.len()))
    }

    /// All of them.
    pub fn iter(&self) -> impl Iterator<Item = &Fact> {
        self.0.iter().flat_map(|source| &source.facts)
    }

    /// Whether some fact names it. It is then in nothing but what the facts and the use put it in.
    pub fn knows(&self, name: &str) -> bool {
        self.0.iter().any(|source| source.ends.contains_key(name))
    }

    /// The facts that put it in something.
    pub fn above<'a>(&'a self, member: &'a str) -> impl Iterator<Item = &'a Fact> {
        self.at(member, 0)
    }

    /// The facts that put something in it.
    pub fn below<'a>(&'a self, whole: &'a str) -> impl Iterator<Item = &'a Fact> {
        self.at(whole, 1)
    }

    fn at<'a>(&'a self, name: &'a str, end: usize) -> impl Iterator<Item = &'a Fact> {
        self.0.iter().flat_map(move |source| {
            let positions = source.ends.get(name).map_or(&[][..], |ends| &ends[end]);
            positions.iter().map(|&position| &source.facts[position as usize])
        })
    }

    /// Walks down from `whole` by the facts that `follows` takes, and gives all that it reaches, nearest first.
    pub fn members(&self, whole: &Name, mut follows: impl FnMut(&Fact) -> bool) -> Vec<Name> {
        let (mut found, mut seen, mut next) = (vec![whole], FxHashSet::from_iter([whole]), 0);
        while let Some(&name) = found.get(next) {
            next += 1;
            let members = self.below(name).filter(|fact| follows(fact)).map(|fact| &fact.member);
            found.extend(members.filter(|member| seen.insert(*member)));
        }
        found.into_iter().skip(1).cloned().collect()
    }

    /// The same chains up to these `wholes`, without the steps between them.
    pub(super) fn shortened(&self, wholes: &FxHashSet<Name>) -> Self {
        let mut facts = Vec::new();
        let unknown = self.0.iter().flat_map(|source| &source.facts).filter(|fact| fact.whole.is_empty());
        let unknown: FxHashSet<_> = unknown.map(|fact| &fact.member).collect();
        facts.extend(unknown.iter().map(|&member| Fact::new(member.clone(), "", Name::default())));
        let is_kept = |name: &Name| wholes.contains(name) || unknown.contains(name);
        for whole in wholes.iter().chain(unknown.iter().copied().filter(|name| !wholes.contains(*name))) {
            let members = self.members(whole, |fact| fact.whole == *whole || !is_kept(&fact.whole));
            facts.extend(members.into_iter().map(|member| Fact::new(member, "", whole.clone())));
        }
        Self::new("", facts)
    }
}
