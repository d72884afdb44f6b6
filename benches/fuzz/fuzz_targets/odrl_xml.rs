//! ODRL in XML, from version 1.1 on.

#![no_main]

use libfuzzer_sys::{Corpus, fuzz_target};
use rel_fuzz::{opens_with, read};

fuzz_target!(|bytes: &[u8]| -> Corpus { read(bytes, "odrl", opens_with(bytes, b"<")) });
