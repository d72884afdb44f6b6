//! XrML, MPEG-21 REL and AD RMS.

#![no_main]

use libfuzzer_sys::{Corpus, fuzz_target};
use rel_fuzz::read;

fuzz_target!(|bytes: &[u8]| -> Corpus { read(bytes, "xrml", bytes.contains(&b'<')) });
