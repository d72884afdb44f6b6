//! A morphism of institutions (a comorphism, in Goguen and Roşu's terms) maps signatures and sentences
//! forward and models backward, so that `M ⊨ sentence(s)` exactly when `model(M) ⊨ s`.

use std::marker::PhantomData;

use crate::diagnostic::Diagnostic;
use crate::institution::{Action, Institution, Model};
use crate::notes::Notes;
use crate::signature::{Renaming, Signature};

type Sentence<I> = <I as Institution>::Sentence;

/// A map from one institution to another that keeps satisfaction.
pub trait Morphism {
    /// Where sentences come from.
    type Source: Institution;
    /// Where sentences go.
    type Target: Institution;

    /// Maps a signature forward. Signatures hold the names that histories use, which most morphisms keep.
    fn signature(&self, signature: &Signature) -> Signature {
        signature.clone()
    }

    /// Maps a sentence forward, or points at the clause that the target cannot express.
    fn sentence(
        &self,
        sentence: &Sentence<Self::Source>,
        notes: &mut Notes,
    ) -> Result<Sentence<Self::Target>, Diagnostic>;

    /// Maps a model backward.
    fn model(&self, model: &Model<Self::Target>) -> Model<Self::Source> {
        model.uses().iter().map(|used| used.with_action(Action::named(&used.action.name()))).collect()
    }

    /// This morphism, then `next`.
    fn then<M: Morphism<Source = Self::Target>>(self, next: M) -> Composed<Self, M>
    where
        Self: Sized,
    {
        Composed(self, next)
    }
}

/// The morphism that changes nothing.
#[derive(Debug)]
pub struct Identity<I>(PhantomData<I>);

impl<I> Default for Identity<I> {
    fn default() -> Self {
        Self(PhantomData)
    }
}

impl<I: Institution> Morphism for Identity<I> {
    type Source = I;
    type Target = I;

    fn sentence(&self, sentence: &I::Sentence, _: &mut Notes) -> Result<I::Sentence, Diagnostic> {
        Ok(sentence.clone())
    }
}

/// One morphism after another: see [`Morphism::then`].
#[derive(Debug)]
pub struct Composed<F, G>(F, G);

impl<F: Morphism, G: Morphism<Source = F::Target>> Morphism for Composed<F, G> {
    type Source = F::Source;
    type Target = G::Target;

    fn signature(&self, signature: &Signature) -> Signature {
        self.1.signature(&self.0.signature(signature))
    }

    fn sentence(
        &self,
        sentence: &Sentence<F::Source>,
        notes: &mut Notes,
    ) -> Result<Sentence<G::Target>, Diagnostic> {
        self.1.sentence(&self.0.sentence(sentence, notes)?, notes)
    }

    fn model(&self, model: &Model<G::Target>) -> Model<F::Source> {
        self.0.model(&self.1.model(model))
    }
}

/// Translation along a signature morphism, as a morphism from an institution to itself.
#[derive(Debug)]
pub struct Along<I>(Renaming, PhantomData<I>);

impl<I> From<Renaming> for Along<I> {
    fn from(renaming: Renaming) -> Self {
        Self(renaming, PhantomData)
    }
}

impl<I: Institution> Morphism for Along<I> {
    type Source = I;
    type Target = I;

    fn signature(&self, signature: &Signature) -> Signature {
        self.0.signature(signature)
    }

    fn sentence(&self, sentence: &I::Sentence, _: &mut Notes) -> Result<I::Sentence, Diagnostic> {
        Ok(I::translate(&self.0, sentence))
    }

    fn model(&self, model: &Model<I>) -> Model<I> {
        I::reduct(&self.0, model)
    }
}
