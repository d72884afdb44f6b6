//! Files of facts.

use std::cell::RefCell;

use rel_core::facts::Facts;
use rel_core::{ReadOptions, Source};
use sha2::{Digest, Sha256};

use crate::language::Language;
use crate::message::{Error, Message};

/// The most files whose facts are kept for another reading.
const KEPT: usize = 4;

thread_local! {
    /// A wallet and a manifest keep the text of the facts with each licence, and it is dear to read.
    static LATEST: RefCell<Vec<([u8; 32], Facts)>> = const { RefCell::new(Vec::new()) };
}

/// Reads a file of facts, which messages call `name`.
pub(super) fn read(name: &str, file: &Source, options: &ReadOptions) -> Result<Facts, Error> {
    let contexts = options.settings.iter().filter(|it| it.name != rel_core::facts::SETTING.name);
    let contexts = contexts.filter_map(|it| Some([it.value.as_bytes(), it.file.as_ref()?.bytes()])).flatten();
    let add = |digest: Sha256, part: &[u8]| digest.chain_update(part.len().to_le_bytes()).chain_update(part);
    let key = [name.as_bytes(), file.bytes()]
        .into_iter()
        .chain(contexts)
        .fold(Sha256::new(), add)
        .finalize()
        .into();
    LATEST.with_borrow_mut(|latest| {
        if let Some((_, facts)) = latest.iter().find(|(known, _)| *known == key) {
            return Ok(facts.clone());
        }
        let facts = Language::all().find_map(|language| language.adapter().read_facts(name, file, options));
        let facts = facts
            .ok_or_else(|| Message::new("no language has a format for facts"))?
            .map_err(Error::unplaced)?;
        latest.insert(0, (key, facts.clone()));
        latest.truncate(KEPT);
        Ok(facts)
    })
}
