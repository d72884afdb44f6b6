//! Generators of licences and histories. They draw on few names and instants, so that rules overlap and uses
//! land on boundaries.

mod history;
mod odrl;
pub(crate) mod oma;
mod usage;
mod xrml;

use proptest::prelude::*;
use rel_core::usage::Licence;
use rel_core::{Institution, Language, Morphism, Notes, ReadOptions, Source};

pub(crate) use self::history::Plan;

/// The last is no IRI.
pub(crate) const ASSETS: &[&str] = &["cid:a", "cid:b", "Track 3 & <4>"];
pub(crate) const PARTIES: &[&str] = &["IMSI:001", "urn:example:party"];
pub(crate) const PLACES: &[&str] = &["urn:iso:std:iso:3166:GR", "urn:iso:std:iso:3166:FR"];
pub(crate) const SYSTEMS: &[&str] = &["urn:example:system:1", "System 2"];
/// In order. A month after the second is later than a month after the third.
pub(crate) const INSTANTS: &[&str] =
    &["2026-01-30T22:00:00Z", "2026-01-30T23:00:00Z", "2026-01-31T01:00:00Z", "2026-04-01T00:00:00Z"];
pub(crate) const SPANS: &[&str] = &["PT1H", "PT2H", "P1D", "P1M"];
pub(crate) const BUDGETS: &[&str] = &["PT30S", "PT1M", "PT2M"];
/// In seconds.
pub(crate) const TIMERS: &[u32] = &[10, 30];

/// An institution whose sentences can be generated.
pub(crate) trait Generated: Institution {
    /// What a failing test shows.
    type Seed: std::fmt::Debug + Clone + 'static;

    fn seeds() -> BoxedStrategy<Self::Seed>;

    fn sentence(seed: &Self::Seed) -> Self::Sentence;

    /// Its usage licence, which only guides the choice of histories.
    fn guide(sentence: &Self::Sentence) -> Licence;
}

/// A language whose licences are generated as text, so that its reader is tested too.
pub(crate) trait GeneratedText: Language {
    fn texts() -> BoxedStrategy<String>;
}

impl<L: GeneratedText> Generated for L {
    type Seed = String;

    fn seeds() -> BoxedStrategy<String> {
        L::texts()
    }

    fn sentence(text: &String) -> L::Sentence {
        read::<L>(text.as_bytes())
    }

    fn guide(sentence: &L::Sentence) -> Licence {
        meaning::<L>(sentence)
    }
}

pub(crate) fn read<L: Language>(bytes: &[u8]) -> L::Sentence {
    let source = Source::new(bytes.to_vec()).unwrap();
    let parsed = L::read(&source, &ReadOptions::default(), &mut Notes::default());
    parsed.unwrap_or_else(|error| panic!("{error} in\n{}", source.lossy_text())).sentence
}

pub(crate) fn meaning<L: Language>(sentence: &L::Sentence) -> Licence {
    L::into_usage().sentence(sentence, &mut Notes::default()).unwrap()
}
