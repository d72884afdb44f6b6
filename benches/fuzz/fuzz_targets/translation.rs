//! Any licence that can be read, through lint, the writers and the proof.

#![no_main]

use libfuzzer_sys::{Corpus, fuzz_target};
use rel_translator::{Licence, ReadOptions};

fuzz_target!(|bytes: &[u8]| -> Corpus {
    let Ok(licence) = Licence::read("input", bytes, &ReadOptions::default()) else { return Corpus::Reject };
    licence.lint();
    // The length picks the target, so that a finding is a plain licence that `rel` reads.
    rel_fuzz::translate(&licence, bytes.len());
    Corpus::Keep
});
