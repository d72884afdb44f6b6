//! Looks through a tree for relatives before any of it is worked on, and keeps what it read for the work.

use std::sync::atomic::{AtomicUsize, Ordering};

use rayon::iter::{IntoParallelRefMutIterator, ParallelBridge, ParallelIterator};

use super::file;
use super::kin::Kin;
use super::tree::{Input, Tree};
use crate::input::options::ReadOptions;
use crate::licence::Licence;

/// The most inputs, and the most of their bytes, that are kept. The rest are read again in their turn.
const KEPT_INPUTS: usize = 100_000;
const KEPT_BYTES: usize = 48 << 20;

/// An input, with its bytes if they were kept.
pub type Surveyed = (Input, Option<Vec<u8>>);

/// The relatives among the files of a tree, and its inputs in order.
pub fn survey<'a>(
    tree: &'a Tree,
    options: &'a ReadOptions,
    pool: &rayon::ThreadPool,
) -> (Kin<'a>, impl Iterator<Item = Surveyed> + use<'a>) {
    let mut inputs = tree.inputs().map(|input| (input, None));
    // Options alone may tie the policies of one file to each other.
    if tree.is_one_file() && !Licence::may_name_relatives(Vec::new(), options) {
        return (Kin::none(options), Vec::new().into_iter().chain(inputs));
    }
    let mut first: Vec<Surveyed> = inputs.by_ref().take(KEPT_INPUTS).collect();
    let read = AtomicUsize::new(0);
    let may_seek = |(input, kept): &mut Surveyed| {
        let Input::File { path, .. } = input else { return false };
        let Ok(bytes) = file::bytes(path) else { return false };
        *kept = (read.fetch_add(bytes.len(), Ordering::Relaxed) + bytes.len() <= KEPT_BYTES)
            .then(|| bytes.clone());
        Licence::may_name_relatives(bytes, options)
    };
    let kin = pool.install(|| {
        let later = || tree.inputs().skip(KEPT_INPUTS).par_bridge();
        // A pipe can be read only once, and so is left to the search for relatives.
        let is_needed = tree.pipes().next().is_some()
            || first.par_iter_mut().any(may_seek)
            || first.len() == KEPT_INPUTS && later().any(|input| may_seek(&mut (input, None)));
        if is_needed { Kin::among(tree, options) } else { Kin::none(options) }
    });
    (kin, first.into_iter().chain(inputs))
}
