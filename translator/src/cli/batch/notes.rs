//! The caveats of a batch. One that thousands of inputs share is told of the first few, and then counted.

use std::collections::BTreeMap;

use crate::cli::render::Text;

/// The inputs that are named for one caveat.
const NAMED: usize = 20;
/// The most different caveats that are counted. Any other is told each time.
const COUNTED: usize = 256;

#[derive(Default)]
pub(super) struct Notes(BTreeMap<String, usize>);

impl Notes {
    /// What is to be told of one input.
    pub(super) fn about(&mut self, name: &str, caveats: Vec<String>) -> String {
        let mut text = Text::default();
        for caveat in caveats {
            let times = self.0.get(&caveat).map_or(1, |times| times + 1);
            if times <= NAMED {
                text.line(format!("note: {name}: {caveat}"));
            }
            if times > 1 || self.0.len() < COUNTED {
                self.0.insert(caveat, times);
            }
        }
        text.finish()
    }

    /// What was only counted.
    pub(super) fn rest(&self) -> String {
        let mut text = Text::default();
        for (caveat, times) in self.0.iter().filter(|(_, times)| **times > NAMED) {
            text.line(format!("note: {} more: {caveat}", times - NAMED));
        }
        text.finish()
    }
}
