//! Text decoding, and the XML layer that all languages share.

#![no_main]

use libfuzzer_sys::fuzz_target;
use rel_core::{Source, xml};

fuzz_target!(|bytes: &[u8]| {
    let Ok(source) = Source::new(bytes.to_vec()) else { return };
    let text = source.lossy_text();
    xml::sniff(text);
    let spans = match xml::parse_all(text) {
        Ok(roots) => roots.iter().flat_map(|root| root.descendants()).map(|element| element.span).collect(),
        Err(fault) => vec![fault.span],
    };
    for range in spans.into_iter().filter_map(|span| span.range()) {
        assert!(range.start <= text.len(), "{range:?} begins outside the text");
    }
});
