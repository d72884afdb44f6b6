//! Sentences held together, and the ways in which they could pay for a use.

use super::way::Demand;
use crate::history::Use;
use crate::index::Index;
use crate::institution::{Coverage, Institution, Parts};
use crate::time::Clock;

/// Making an index costs about as much as holding this many uses against every rule.
const FEW_USES: usize = 8;

/// Sentences of one institution, held together. It turns a use into the [`Demand`] that a
/// [`Ledger`](super::Ledger) takes. Threads may share it.
pub struct Pool<'a, I: Institution> {
    sentences: Vec<(&'a I::Sentence, Clock)>,
    catalogue: Option<Catalogue<'a, I::Action>>,
}

/// One index of the parts of all the sentences.
struct Catalogue<'a, A> {
    parts: Vec<Box<dyn Parts<A> + 'a>>,
    index: Index,
    /// For each position in the index, a sentence and one of its parts.
    places: Vec<(usize, usize)>,
}

impl<'a, I: Institution> Pool<'a, I> {
    /// Prepares for about so many uses. For more than a few it makes an index, which changes no answer.
    pub fn new(sentences: &[&'a I::Sentence], uses: usize) -> Self {
        let catalogue = (uses > FEW_USES).then(|| {
            let parts: Vec<_> = sentences.iter().map(|sentence| I::parts(sentence)).collect();
            let mut places = Vec::new();
            let scopes = parts.iter().enumerate().flat_map(|(sentence, parts)| {
                parts.scopes().enumerate().map(move |(part, scope)| ((sentence, part), scope))
            });
            let filed = scopes.map(|(place, scope)| {
                places.push(place);
                scope
            });
            let index = filed.collect();
            Catalogue { parts, index, places }
        });
        Self {
            sentences: sentences.iter().map(|&sentence| (sentence, I::clock(sentence))).collect(),
            catalogue,
        }
    }

    /// The use, with every way in which a sentence could pay for it.
    pub fn demand(&self, used: &Use<I::Action>) -> Demand {
        let mut coverage = Coverage::default();
        let Some(Catalogue { parts, index, places }) = self.catalogue.as_ref().filter(|_| !used.is_barred)
        else {
            return self.ask_all(used, &mut coverage);
        };
        let mut among = Vec::new();
        for own in index.find(used).chunk_by(|&a, &b| places[a].0 == places[b].0) {
            let sentence = places[own[0]].0;
            among.clear();
            among.extend(own.iter().map(|&position| places[position].1));
            coverage.asked = (sentence, self.sentences[sentence].1);
            parts[sentence].cover(&among, used, &mut coverage);
        }
        demand(used, &mut coverage)
    }

    /// The same without the index, so that the rules which come close can say what stops them.
    pub(super) fn ask_all(&self, used: &Use<I::Action>, coverage: &mut Coverage) -> Demand {
        for (position, &(sentence, clock)) in self.sentences.iter().enumerate().filter(|_| !used.is_barred) {
            coverage.asked = (position, clock);
            I::cover(sentence, used, coverage);
        }
        demand(used, coverage)
    }

    /// The finest clock of any sentence.
    pub(super) fn clock(&self) -> Clock {
        self.sentences.iter().map(|(_, clock)| *clock).max().unwrap_or_default()
    }
}

fn demand<A>(used: &Use<A>, coverage: &mut Coverage) -> Demand {
    Demand { at: used.at, lasts: used.lasts, times: used.times, ways: std::mem::take(&mut coverage.ways) }
}
