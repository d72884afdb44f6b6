//! DRM messages, which are MIME.

#![no_main]

use libfuzzer_sys::{Corpus, fuzz_target};
use rel_fuzz::{opens_with, read};

fuzz_target!(|bytes: &[u8]| -> Corpus { read(bytes, "oma", opens_with(bytes, b"-C")) });
