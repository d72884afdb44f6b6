//! A batch for a caller that wants the results, and not their lines: on many threads, in order, with relatives linked.

use std::path::{Path, PathBuf};

use rayon::iter::{IndexedParallelIterator, IntoParallelIterator, IntoParallelRefIterator, ParallelIterator};

use super::kin::Kin;
use super::survey::{Surveyed, survey};
use super::texts::Texts;
use super::tree::{Input, Tree};
use super::{file, pool_of, prohibitions};
use crate::input::options::ReadOptions;
use crate::licence::Licence;
use crate::licence::catalogue::{Catalogue, Contents};
use crate::message::Error;
use crate::operations::records::Linted;

/// The inputs for each thread between two deliveries.
const SHARE: usize = 512;

pub enum Inputs<'a> {
    /// Files and folders.
    Paths(&'a [PathBuf]),
    /// Unless they are `linked`, each is read by itself.
    Texts { texts: Texts<'a>, linked: bool },
}

pub struct Batch<'a> {
    pub inputs: Inputs<'a>,
    pub options: &'a ReadOptions,
    /// With 0, one for each core.
    pub threads: usize,
}

/// What came of a licence, and which policy it is if its input holds several.
pub type Outcome<T> = (Option<String>, Result<T, Error>);

/// The name of an input, and what came of it.
pub type Done<T> = (String, Vec<Outcome<T>>);

impl Batch<'_> {
    /// Does the work for each licence, and delivers the results a few at a time on this thread, until that fails.
    pub fn each<T: Send, Stop: From<Error>>(
        self,
        work: impl Fn(Licence) -> Result<T, Error> + Sync,
        deliver: impl FnMut(Vec<Done<T>>) -> Result<(), Stop>,
    ) -> Result<(), Stop> {
        let each = |kin: &Kin, _: &(), path: &Path, catalogue: Catalogue| {
            let done = |position, licence: Result<_, _>| work(kin.linked(path, position, licence?)?);
            match catalogue.0 {
                Contents::One(licence) => vec![(None, done(0, Ok(licence)))],
                Contents::Several(shelf) => {
                    let names = shelf.names().par_iter().enumerate();
                    names.map(|(at, name)| (Some(name.to_string()), done(at, shelf.licence(at)))).collect()
                }
            }
        };
        self.run(|_, _| (), each, deliver)
    }

    /// The same for the findings of each input, which is also held against the prohibitions of the others.
    pub fn lint<T: Send, Stop: From<Error>>(
        self,
        work: impl Fn(Linted) -> T + Sync,
        deliver: impl FnMut(Vec<Done<T>>) -> Result<(), Stop>,
    ) -> Result<(), Stop> {
        self.run(
            |paths, kin| prohibitions::among(paths, kin),
            |kin, of_all, path, catalogue| {
                let whole = kin.whole(Some(path), &catalogue);
                vec![(None, whole.map(|(all, errors)| work(prohibitions::lint(&all, errors, Some(of_all)))))]
            },
            deliver,
        )
    }

    fn run<P: Send + Sync, T: Send, Stop: From<Error>>(
        self,
        prepare: impl FnOnce(&mut dyn Iterator<Item = PathBuf>, &Kin) -> P + Send,
        work: impl Fn(&Kin, &P, &Path, Catalogue) -> Vec<Outcome<T>> + Sync,
        deliver: impl FnMut(Vec<Done<T>>) -> Result<(), Stop>,
    ) -> Result<(), Stop> {
        let (pool, failed) = (pool_of(self.threads)?, |error| vec![(None, Err(error))]);
        let opened = |kin: &Kin, prepared: &P, path: &Path, bytes| {
            kin.open(path, bytes).map_or_else(failed, |catalogue| work(kin, prepared, path, catalogue))
        };
        match self.inputs {
            Inputs::Paths(paths) => {
                let tree = Tree::new(paths, None)?;
                let (kin, inputs) = survey(&tree, self.options, &pool);
                let prepared = pool.install(|| prepare(&mut tree.files(), &kin));
                let process = |input: Surveyed| match input {
                    (Input::File { path, .. }, bytes) => {
                        (file::name(&path), opened(&kin, &prepared, &path, bytes))
                    }
                    (Input::Unreadable { source, error }, _) => (source, failed(error)),
                };
                in_shares(&pool, inputs, process, deliver)
            }
            Inputs::Texts { texts, linked } => {
                let kin = pool.install(|| Kin::of_texts(texts, linked, self.options));
                let prepared = pool.install(|| prepare(&mut texts.paths(), &kin));
                let process = |(path, &(name, _)): (PathBuf, &(&str, _))| {
                    (name.into(), opened(&kin, &prepared, &path, None))
                };
                in_shares(&pool, texts.paths().zip(texts.0), process, deliver)
            }
        }
    }
}

/// While the pool works on some inputs, this thread delivers the results of those before.
fn in_shares<I: Send, T: Send, Stop>(
    pool: &rayon::ThreadPool,
    mut inputs: impl Iterator<Item = I>,
    process: impl Fn(I) -> T + Sync,
    mut deliver: impl FnMut(Vec<T>) -> Result<(), Stop>,
) -> Result<(), Stop> {
    let mut done = Vec::new();
    loop {
        let next = Vec::from_iter(inputs.by_ref().take(SHARE * pool.current_num_threads()));
        if next.is_empty() {
            return deliver(done);
        }
        let earlier = std::mem::take(&mut done);
        pool.in_place_scope(|scope| {
            scope.spawn(|_| done = next.into_par_iter().map(&process).collect());
            deliver(earlier)
        })?;
    }
}
