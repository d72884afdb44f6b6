//! What a comparison must know beside the two usage licences: the facts, and how several values are judged.

use std::borrow::Cow;
use std::cell::OnceCell;
use std::collections::BTreeSet;
use std::sync::Arc;

use rel_core::charging::Outcome;
use rel_core::compare::{self, Inclusion};
use rel_core::facts::{Axioms, Completion, Fact, Facts};
use rel_core::usage::{Atom, Relation};
use rel_core::{History, Name, Subject, Use};

use crate::decide::screen::Screen;
use crate::decide::several;
use crate::language::adapter::Checker;
use crate::licence::Licence;
use crate::licence::meaning::Meaning;

/// The most chains of facts that a comparison lists, and the most histories that it tries in place of a witness.
const MOST: usize = 20;

pub(crate) fn axioms(licences: [&Licence; 2]) -> Option<Axioms> {
    Axioms::about(&Licence::facts_of(licences), licences.iter().flat_map(|licence| &licence.usage().rules))
}

/// Whether the licence tests a membership, of which its facts may speak.
pub(crate) fn leans_on_facts(licence: &Licence) -> bool {
    Axioms::about(&licence.options.core.facts, &licence.usage().rules).is_some()
}

/// The two licences with the facts of both written into their usage licences. They allow the same uses as before,
/// and what is proved of them holds under the facts.
pub(crate) fn under_facts(licences: [&Licence; 2]) -> [Cow<'_, Licence>; 2] {
    let Some(axioms) = axioms(licences) else { return licences.map(Cow::Borrowed) };
    licences.map(|licence| {
        let Meaning { linked, spoken, family, usage, notes } = &*licence.meaning;
        let (linked, spoken, family, notes) = (linked.clone(), spoken.clone(), family.clone(), notes.clone());
        let mut applied = licence.clone();
        applied.meaning = Arc::new(Meaning { linked, spoken, family, usage: axioms.applied(usage), notes });
        Arc::make_mut(&mut applied.options.core).facts = Licence::facts_of(licences);
        Cow::Owned(applied)
    })
}

/// The files of facts, and the chains in them that relate the names of two licences.
pub(crate) fn facts_in_words(licences: [&Licence; 2]) -> Vec<String> {
    let mut words = Licence::sources_of_facts(licences);
    let Some(axioms) = axioms(licences) else { return words };
    let (completion, pairs) =
        (Completion::new(Licence::facts_of(licences), Facts::default()), axioms.pairs());
    for (member, whole) in pairs.iter().take(MOST) {
        let start = Use::new("", (*member).clone(), Default::default());
        let chains = completion.chains(&start, |name| name == *whole);
        words.extend(chains.iter().map(|chain| Fact::chain_in_words(chain, |name| name.to_string())));
    }
    words.extend((pairs.len() > MOST).then(|| format!("and {} more chains", pairs.len() - MOST)));
    words
}

/// What was found in usage, if it stands for the licences as users apply them. Both must be [`under_facts`].
pub(crate) fn confirmed(inclusion: Inclusion, inner: &Licence, outer: &Licence) -> Inclusion {
    match inclusion {
        Inclusion::Refuted(witness) => {
            let axioms = axioms([inner, outer]);
            let replay = Replay::new([inner, outer], axioms.as_ref(), witness.uses().len());
            replay.standing(witness, 0).map_or(Inclusion::Unknown(DID_NOT_REPLAY), Inclusion::Refuted)
        }
        Inclusion::Proved if !covers_several_values(inner, outer) => Inclusion::Unknown(
            "that is proved for uses with one value for each attribute, and one licence forbids a value beside others",
        ),
        other => other,
    }
}

pub(crate) const DID_NOT_REPLAY: &str = "a likely witness did not replay in the licences' own languages";

/// The witness, and then the histories to try in its place.
pub(crate) fn candidates(witness: History, axioms: Option<&Axioms>) -> Vec<History> {
    let mut variants = Vec::from_iter(axioms.into_iter().flat_map(|axioms| axioms.variants(&witness)));
    variants.drain(MOST.min(variants.len().saturating_sub(1))..variants.len().saturating_sub(1));
    variants.insert(0, witness);
    variants
}

/// Judges witnesses, which stand only if each licence's own language agrees.
pub(crate) struct Replay<'a> {
    licences: [&'a Licence; 2],
    pub axioms: Option<&'a Axioms>,
    checkers: [Checker<'a>; 2],
    screens: [OnceCell<Screen>; 2],
}

impl<'a> Replay<'a> {
    /// Prepares for about so many uses. Both licences must be [`under_facts`].
    pub(crate) fn new(licences: [&'a Licence; 2], axioms: Option<&'a Axioms>, uses: usize) -> Self {
        let checkers = licences.map(|licence| licence.judge().checker(uses));
        Self { licences, axioms, checkers, screens: Default::default() }
    }

    /// The witness or one like it, if only the licence on this side allows that.
    pub(crate) fn standing(&self, witness: History, side: usize) -> Option<History> {
        let stands = |it: &History| {
            self.outcome(it, side) == Outcome::Allowed
                && matches!(self.outcome(it, 1 - side), Outcome::Refused(_))
        };
        if stands(&witness) {
            return Some(witness);
        }
        let others = self.with_other_values(&witness);
        candidates(witness, self.axioms).into_iter().skip(1).chain(others).find(stands)
    }

    /// Several values may be judged in turn, and then it matters which they are. These are the witness with only the
    /// first of them, and with each value that the licences test beside that.
    fn with_other_values(&self, witness: &History) -> Vec<History> {
        let mut contexts = witness.uses().iter().flat_map(|used| &used.context);
        let Some((attribute, _)) = contexts.find(|(_, values)| values.len() > 1) else { return Vec::new() };
        let mut tested = BTreeSet::new();
        for rule in self.licences.iter().flat_map(|licence| &licence.usage().rules) {
            rule.guard.each_literal(&mut |literal| match &literal.atom {
                Atom::Context(test) if test.attribute == *attribute => _ = tested.insert(&test.constant),
                _ => {}
            });
        }
        let with = |second: Option<Name>| {
            let mut uses = witness.uses().to_vec();
            for values in uses.iter_mut().filter_map(|used| used.context.get_mut(attribute)) {
                values.truncate(1);
                values.extend(second.clone().filter(|second| !values.contains(second)));
            }
            History::from_iter(uses)
        };
        let seconds = tested.into_iter().take(MOST).map(|constant| Some(constant.to_string().into()));
        [None].into_iter().chain(seconds).map(with).collect()
    }

    /// What `check` would say.
    fn outcome(&self, witness: &History, side: usize) -> Outcome {
        let screen = self.screens[side].get_or_init(|| Screen::of([self.licences[side]]));
        self.checkers[side](&screen.pass_all(witness))
    }
}

/// Whether it is proved that `outer` allows all that `inner` does.
pub(crate) fn is_within(inner: &Licence, outer: &Licence) -> bool {
    let [inner, outer] = &under_facts([inner, outer]);
    matches!(compare::includes(inner.usage(), outer.usage()), Inclusion::Proved)
        && covers_several_values(inner, outer)
}

/// Whether a proof extends to uses that give an attribute several values. It does if the outer licence takes them in
/// turn wherever the inner one does, or if the inner one accepts only one value anyway.
fn covers_several_values(inner: &Licence, outer: &Licence) -> bool {
    let mut shunned = several::tests(&outer.usage().rules);
    shunned.retain(|_, tests| tests.shuns);
    if shunned.is_empty() {
        return true;
    }
    let own = several::tests(&inner.usage().rules);
    shunned.keys().filter(|it| own.get(*it).is_some_and(several::Tests::takes_turns)).all(|attribute| {
        let (mut only, mut is_one) = (None, true);
        for rule in &inner.usage().rules {
            rule.guard.each_literal(&mut |literal| match &literal.atom {
                Atom::Context(test) if Subject::plain(&test.attribute) == attribute => {
                    let is_same = *only.get_or_insert(&test.constant) == &test.constant;
                    is_one &= is_same && literal.positive && test.relation == Relation::Equal;
                }
                _ => {}
            });
        }
        is_one
    })
}
