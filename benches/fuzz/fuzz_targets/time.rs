//! Times, durations and zones. What is printed must read back as the same value.

#![no_main]

use std::fmt::{Debug, Display};
use std::str::FromStr;

use libfuzzer_sys::fuzz_target;
use rel_core::time::Duration;
use rel_translator::{Length, Time, Zone};

fn reads_back<T: FromStr<Err: Debug> + Display + Debug + PartialEq>(text: &str) {
    if let Ok(value) = text.parse::<T>() {
        assert_eq!(value.to_string().parse::<T>().unwrap(), value);
    }
}

fuzz_target!(|text: &str| {
    reads_back::<Time>(text);
    reads_back::<Duration>(text);
    reads_back::<Length>(text);
    for zone in [text, "Europe/Athens"].into_iter().filter_map(|zone| zone.parse::<Zone>().ok()) {
        Time::parse_in(text, &zone).ok();
    }
});
