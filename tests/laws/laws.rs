//! The laws, each stated once for any institution or morphism.

use proptest::prelude::*;
use rel_core::charging::Outcome;
use rel_core::compare::{Inclusion, Verdict, compare};
use rel_core::{
    Allow, Along, Identity, Institution, Language, Model, Morphism, Name, Notes, Renaming, Signature,
    WriteOptions,
};

use crate::generate::{ASSETS, Generated, GeneratedText, PARTIES, Plan, meaning, read};
use crate::run::{Census, for_all};

type Sentence<I> = <I as Institution>::Sentence;

fn plans() -> impl Strategy<Value = Vec<Plan>> {
    prop::collection::vec(Plan::any(), 6)
}

/// Asserts the satisfaction condition for one sentence. False if the morphism is not defined on it.
fn keeps_satisfaction<M: Morphism>(
    morphism: &M,
    sentence: &Sentence<M::Source>,
    plans: &[Plan],
    census: &Census,
) -> bool
where
    M::Source: Generated,
    M::Target: Generated,
{
    let Ok(image) = morphism.sentence(sentence, &mut Notes::default()) else { return false };
    // Histories aim at both sides, to catch what is lost and what is gained.
    let guides = [M::Source::guide(sentence), M::Target::guide(&image)];
    for (plan, guide) in plans.iter().zip(guides.iter().cycle()) {
        let model: Model<M::Target> = plan.history(guide);
        let outcome = M::Target::satisfies(&model, &[&image]);
        assert_eq!(outcome, M::Source::satisfies(&morphism.model(&model), &[sentence]), "on {model:#?}");
        census.count(if outcome == Outcome::Allowed { "allowed" } else { "refused" });
    }
    true
}

/// `M ⊨ sentence(s)` exactly when `model(M) ⊨ s`, wherever the morphism is defined, which must be for at least
/// `defined_percent` of the sentences.
pub(crate) fn satisfaction_condition<M: Morphism>(morphism: &M, defined_percent: u8)
where
    M::Source: Generated,
    M::Target: Generated,
{
    let (histories, sentences) = (Census::default(), Census::default());
    for_all(150, (M::Source::seeds(), plans()), |(seed, plans)| {
        let defined = keeps_satisfaction(morphism, &M::Source::sentence(&seed), &plans, &histories);
        sentences.count(if defined { "defined" } else { "undefined" });
    });
    histories.assert_common(&["allowed", "refused"], 15.0);
    sentences.assert_common(&["defined"], defined_percent.into());
}

/// The order in which new names are handed out. Some are names that the generators also use.
fn new_names() -> impl Strategy<Value = Vec<Name>> {
    let names = ASSETS.iter().chain(PARTIES).chain(&["urn:example:new", "no IRI"]).copied().map(Name::from);
    Just(names.collect::<Vec<_>>()).prop_shuffle()
}

fn renaming(signature: &Signature, new_names: &[Name]) -> Renaming {
    let new_names =
        new_names.iter().cloned().chain((0..).map(|index| format!("urn:example:new:{index}").into()));
    Renaming::new(signature, signature.assets.union(&signature.parties).cloned().zip(new_names)).unwrap()
}

/// Renaming keeps satisfaction and signatures, and translation along renamings is a functor.
pub(crate) fn renaming_laws<I: Generated>() {
    let census = Census::default();
    for_all(150, (I::seeds(), new_names(), new_names(), plans()), |(seed, first, second, plans)| {
        let sentence = I::sentence(&seed);
        let first = renaming(&I::signature(&sentence), &first);
        let once = I::translate(&first, &sentence);
        assert_eq!(I::signature(&once), first.signature(&I::signature(&sentence)));
        assert!(keeps_satisfaction(&Along::<I>::from(first.clone()), &sentence, &plans, &census));

        let second = renaming(&I::signature(&once), &second);
        assert_eq!(I::translate(&second, &once), I::translate(&first.then(&second), &sentence));
        assert_eq!(I::translate(&Renaming::default(), &sentence), sentence);
        assert!(keeps_satisfaction(
            &Along::<I>::from(first).then(Along::from(second)),
            &sentence,
            &plans,
            &census
        ));
    });
    census.assert_common(&["allowed", "refused"], 10.0);
}

fn assert_same<F, G>(first: &F, second: &G)
where
    F: Morphism<Source: Generated>,
    G: Morphism<Source = F::Source, Target = F::Target>,
{
    for_all(30, (F::Source::seeds(), Plan::any()), |(seed, plan)| {
        let sentence = F::Source::sentence(&seed);
        assert_eq!(
            first.sentence(&sentence, &mut Notes::default()),
            second.sentence(&sentence, &mut Notes::default())
        );
        let signature = F::Source::signature(&sentence);
        assert_eq!(first.signature(&signature), second.signature(&signature));
        let model = plan.history(&F::Source::guide(&sentence));
        assert_eq!(first.model(&model), second.model(&model));
    });
}

/// Identities are neutral, and composition is associative.
pub(crate) fn category_laws<F, G, H>(f: impl Fn() -> F, g: impl Fn() -> G, h: impl Fn() -> H)
where
    F: Morphism<Source: Generated>,
    G: Morphism<Source = F::Target>,
    H: Morphism<Source = G::Target>,
{
    assert_same(&Identity::default().then(f()), &f());
    assert_same(&f().then(Identity::default()), &f());
    assert_same(&f().then(g()).then(h()), &f().then(g().then(h())));
}

fn write<L: Language>(
    sentence: &L::Sentence,
    syntax: Option<&'static str>,
) -> Result<Vec<u8>, rel_core::Diagnostic> {
    let mut options = WriteOptions::default();
    options.syntax = syntax;
    L::write(sentence, &options, &mut Notes::default())
}

/// Reading what was written gives the same sentence, in each of these syntaxes.
pub(crate) fn write_then_read<L: GeneratedText>(syntaxes: &[&'static str]) {
    for_all(100, L::seeds(), |text| {
        let sentence = L::sentence(&text);
        for syntax in syntaxes {
            let again = read::<L>(&write::<L>(&sentence, Some(syntax)).unwrap());
            assert_eq!(again, sentence, "in {syntax}");
            assert_eq!(L::fingerprint(&again), L::fingerprint(&sentence), "in {syntax}");
        }
    });
}

/// The whole path of a translation: through usage, written, and read again.
pub(crate) fn translate<A: Language, B: Language>(
    sentence: &A::Sentence,
    allow: Option<Allow>,
) -> Result<B::Sentence, rel_core::Diagnostic> {
    let mut options = WriteOptions::default();
    options.allow = allow;
    let translated =
        A::into_usage().then(B::from_usage(&options)).sentence(sentence, &mut Notes::default())?;
    Ok(read::<B>(&write::<B>(&translated, None)?))
}

/// Every licence of `A` is proved equivalent to its translation, and to that translation's way back.
pub(crate) fn round_trip<A: GeneratedText, B: Language>() {
    for_all(300, A::seeds(), |text| {
        let sentence = A::sentence(&text);
        let there = translate::<A, B>(&sentence, None).unwrap();
        let back = translate::<B, A>(&there, None).unwrap();
        for translated in [meaning::<B>(&there), meaning::<A>(&back)] {
            let comparison = compare(&meaning::<A>(&sentence), &translated);
            assert_eq!(comparison.verdict(), Verdict::Equivalent, "{comparison:#?}");
        }
    });
}

/// Going from `A` to `C` through `B` is equivalent to going straight.
pub(crate) fn detour<A: GeneratedText, B: Language, C: Language>() {
    for_all(150, A::seeds(), |text| {
        let sentence = A::sentence(&text);
        let straight = translate::<A, C>(&sentence, None).unwrap();
        let round_about = translate::<B, C>(&translate::<A, B>(&sentence, None).unwrap(), None).unwrap();
        let comparison = compare(&meaning::<C>(&straight), &meaning::<C>(&round_about));
        assert_eq!(comparison.verdict(), Verdict::Equivalent, "{comparison:#?}");
    });
}

/// An approximation errs only to the side asked for, provably, and an exact translation to neither.
pub(crate) fn approximations_are_proved<A: GeneratedText, B: Language>() {
    let census = Census::default();
    for_all(100, A::seeds(), |text| {
        let sentence = A::sentence(&text);
        let source = meaning::<A>(&sentence);
        for allow in
            [None, Some(Allow::Narrower), Some(Allow::Wider)].into_iter().filter(|_| source.void.is_none())
        {
            let Ok(translated) = translate::<A, B>(&sentence, allow) else { continue };
            let comparison = compare(&source, &meaning::<B>(&translated));
            let proved = |inclusion: &Inclusion| matches!(inclusion, Inclusion::Proved);
            assert!(
                allow == Some(Allow::Narrower) || proved(&comparison.forward),
                "{allow:?}: {comparison:#?}"
            );
            assert!(
                allow == Some(Allow::Wider) || proved(&comparison.backward),
                "{allow:?}: {comparison:#?}"
            );
            census.count(
                allow.map_or("exact", |allow| if allow == Allow::Wider { "wider" } else { "narrower" }),
            );
        }
    });
    census.assert_common(&["exact", "narrower", "wider"], 3.0);
}
