//! OMA REL in XML, bare or in a ROAP message.

#![no_main]

use libfuzzer_sys::{Corpus, fuzz_target};
use rel_fuzz::{opens_with, read};

fuzz_target!(|bytes: &[u8]| -> Corpus { read(bytes, "oma", opens_with(bytes, b"<")) });
