//! Finds two names in a batch that a renaming makes one. Each licence is renamed by itself, and would not notice.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Mutex;

use crate::licence::Licence;
use crate::licence::renames::Renames;
use crate::message::Message;
use crate::operations::words::quoted;

pub struct Merges<'a> {
    renames: &'a Renames,
    /// For each new name, the names met so far that become it, or are it.
    origins: Mutex<BTreeMap<&'a str, BTreeSet<String>>>,
}

impl<'a> Merges<'a> {
    pub fn new(renames: &'a Renames) -> Self {
        Self {
            renames,
            origins: Mutex::new(renames.new_names().map(|name| (name, BTreeSet::new())).collect()),
        }
    }

    pub fn note(&self, licence: &Licence) {
        let names = licence.names();
        let Ok(mut origins) = self.origins.lock() else { return };
        for name in names {
            origins.get_mut(self.renames.new_name(&name).unwrap_or(&name)).map(|all| all.insert(name));
        }
    }

    pub fn faults(self) -> Vec<Message> {
        let merged =
            self.origins.into_inner().unwrap_or_default().into_iter().filter(|(_, all)| all.len() > 1);
        let fault = |(new, all)| {
            let message = format!(
                "{} have become one name, `{new}`, so the outputs together allow more than the sources",
                quoted(&Vec::from_iter(all), " and ")
            );
            Message::new(message).with_help(
                "each output is right by itself; if the names do mean one thing, so are all together",
            )
        };
        merged.map(fault).collect()
    }
}
