//! OMA REL in WBXML, which begins with its version.

#![no_main]

use libfuzzer_sys::{Corpus, fuzz_target};
use rel_fuzz::read;

fuzz_target!(|bytes: &[u8]| -> Corpus { read(bytes, "oma", matches!(bytes, [0..=3, ..])) });
