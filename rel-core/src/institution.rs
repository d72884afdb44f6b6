//! An institution is a category of signatures, with sentences and models over each, and a satisfaction
//! relation that renaming does not disturb:
//! `M ⊨ translate(σ, s)` exactly when `reduct(σ, M) ⊨ s`.

use std::fmt::Debug;

use crate::charging::{self, Outcome, Way};
use crate::diagnostic::Diagnostic;
use crate::history::{History, Use};
use crate::index::Scope;
use crate::meter::Charge;
use crate::name::Name;
use crate::signature::{Renaming, Signature};
use crate::time::Clock;

/// A language's own type of action. Every name has one, so that no use is ever dropped.
pub trait Action: Clone + Debug + PartialEq {
    /// The action that a history calls `name`.
    fn named(name: &Name) -> Self;

    /// What a history calls it.
    fn name(&self) -> Name;
}

impl Action for Name {
    fn named(name: &Name) -> Self {
        name.clone()
    }

    fn name(&self) -> Name {
        self.clone()
    }
}

/// The models of an institution: histories in its own vocabulary.
pub type Model<I> = History<<I as Institution>::Action>;

/// A rights language, apart from its syntax.
pub trait Institution: Sized + 'static {
    /// A licence, in the language's own terms.
    type Sentence: Clone + Debug + PartialEq + Send + Sync;
    /// The actions of its [`Model`].
    type Action: Action;

    /// The smallest signature over which the sentence is written.
    fn signature(sentence: &Self::Sentence) -> Signature;

    /// Translates a sentence along a signature morphism.
    fn translate(renaming: &Renaming, sentence: &Self::Sentence) -> Self::Sentence;

    /// Takes a model back along a signature morphism.
    fn reduct(renaming: &Renaming, model: &Model<Self>) -> Model<Self> {
        model.uses().iter().map(|used| renaming.reduct(used)).collect()
    }

    /// How finely the sentence reads time.
    fn clock(sentence: &Self::Sentence) -> Clock;

    /// The language's own part of satisfaction: gives every way in which the sentence could pay for a use,
    /// whatever its meters show, and says what stops the rules that come close.
    ///
    /// `used.at` is as the history gives it; read it through the sentence's [`clock`](Self::clock).
    fn cover(sentence: &Self::Sentence, used: &Use<Self::Action>, coverage: &mut Coverage);

    /// The sentence in parts, so that a use need not be held against them all. By default it is one part.
    fn parts(sentence: &Self::Sentence) -> Box<dyn Parts<Self::Action> + '_> {
        Box::new(Whole::<Self>(sentence))
    }

    /// Satisfaction: whether the sentences, held together, have some way of charging every use.
    fn satisfies(model: &Model<Self>, sentences: &[&Self::Sentence]) -> Outcome {
        charging::check::<Self>(sentences, model)
    }
}

/// The rules of a sentence, as an [`Index`](crate::index::Index) sees them. Like satisfaction, it is written over
/// the language's own model.
pub trait Parts<A>: Send + Sync {
    /// For each part, a bound on the uses that it can pay for.
    fn scopes(&self) -> Box<dyn Iterator<Item = Scope> + '_>;

    /// Offers the same ways as [`Institution::cover`], given that no part can pay but those at these positions,
    /// which are in order. It need not say what stops a rule.
    fn cover(&self, among: &[usize], used: &Use<A>, coverage: &mut Coverage);
}

struct Whole<'a, I: Institution>(&'a I::Sentence);

impl<I: Institution> Parts<I::Action> for Whole<'_, I> {
    fn scopes(&self) -> Box<dyn Iterator<Item = Scope> + '_> {
        Box::new(std::iter::once(Scope::default()))
    }

    fn cover(&self, _: &[usize], used: &Use<I::Action>, coverage: &mut Coverage) {
        I::cover(self.0, used, coverage);
    }
}

/// Collects the answer of [`Institution::cover`]. Words are only asked for when they will be shown.
#[derive(Debug, Default)]
pub struct Coverage {
    pub(crate) ways: Vec<Way>,
    /// The sentence now being asked, and its clock.
    pub(crate) asked: (usize, Clock),
    pub(crate) explaining: bool,
    /// For each way, its rule.
    pub(crate) rules: Vec<Diagnostic>,
    pub(crate) obstacles: Vec<(usize, Diagnostic)>,
}

impl Coverage {
    /// A rule covers the use, if these meters have room. `rule` names it, as in "permission 2".
    pub fn offer(&mut self, charges: impl IntoIterator<Item = Charge>, rule: impl FnOnce() -> Diagnostic) {
        self.ways.push(Way::new(self.asked.0, self.asked.1, charges));
        if self.explaining {
            self.rules.push(rule());
        }
    }

    /// A rule names the action and asset but does not apply, as in "permission 2 ended at ...".
    pub fn refuse(&mut self, cause: impl FnOnce() -> Diagnostic) {
        if self.explaining {
            self.obstacles.push((self.asked.0, cause()));
        }
    }
}
