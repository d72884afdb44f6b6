//! Histories, requests and renamings, in YAML and JSON. A history is written, read again and judged.

#![no_main]

use std::sync::LazyLock;

use libfuzzer_sys::fuzz_target;
use rel_translator::{History, Licences, ReadOptions, Renames, Request};

const EVERY_METER: &str = "agreement about {\"cid:song-a\"} with count 3 -> \
    or[interval P1M -> play; accumulated PT1H -> play; timed-count 2 timer 30 -> print]";

static LICENCES: LazyLock<Licences> =
    LazyLock::new(|| Licences::new([EVERY_METER.parse().unwrap()]).unwrap());

fuzz_target!(|bytes: &[u8]| {
    let options = ReadOptions::default();
    Renames::read("input", bytes).ok();
    Request::read("input", bytes, &options).ok();
    let Ok(history) = History::read("input", bytes, &options) else { return };
    let again = History::read("output", history.to_yaml(), &options).unwrap();
    assert_eq!(again.to_yaml(), history.to_yaml());
    assert_eq!(LICENCES.check(&again).decision, LICENCES.check(&history).decision);
});
