//! `rel compare` on two folders.

use std::path::{Path, PathBuf};

use rayon::iter::{IntoParallelIterator, ParallelIterator};
use rel_core::{Source, conventions};
use serde::Serialize;

use super::{Compare, against_nothing};
use crate::archive::counterparts::{self, Counterparts};
use crate::archive::kin::Kin;
use crate::archive::tree::Tree;
use crate::archive::{file, pool};
use crate::cli::render::{self, Text};
use crate::cli::status::Status;
use crate::cli::terminal;
use crate::compare::both;
use crate::operations::words::misuse;
use crate::{Comparison, Difference, Error, Language, Licence, Message, Side, Verdict};

#[derive(Serialize)]
struct Folders<'a> {
    verdict: Verdict,
    differences: Vec<Named<'a>>,
    assumptions: Vec<&'static str>,
    files: &'a [Compared],
    /// The files that hold no licence.
    skipped: Vec<String>,
    errors: &'a [Error],
}

#[derive(Serialize)]
struct Named<'a> {
    name: &'a str,
    #[serde(flatten)]
    difference: &'a Difference,
}

#[derive(Serialize)]
struct Compared {
    name: String,
    /// Which policy of the file it is, if that holds several.
    #[serde(skip_serializing_if = "Option::is_none")]
    policy: Option<String>,
    first: Option<String>,
    second: Option<String>,
    #[serde(flatten)]
    comparison: Comparison,
}

impl Compared {
    fn differences(&self) -> &[Difference] {
        self.comparison.differences.as_deref().unwrap_or_default()
    }
}

impl Compare {
    pub(super) fn folders(&self, folders: [&Path; 2]) -> Result<Status, Error> {
        let (reader, roots) = (self.reading.reader()?, folders.map(|folder| [PathBuf::from(folder)]));
        let trees = [Tree::new(&roots[0], None)?, Tree::new(&roots[1], None)?];
        let (pairs, mut errors) = counterparts::of(folders, &trees);
        let outcomes: Vec<_> = pool()?.install(|| {
            let kin = trees.each_ref().map(|tree| Kin::among(tree, &reader.options));
            pairs.into_par_iter().map(|pair| (compared(&pair, &kin), pair.name)).collect()
        });
        let (mut files, mut skipped) = (Vec::new(), Vec::new());
        for (outcome, name) in outcomes {
            match outcome {
                Ok(compared) if compared.is_empty() => skipped.push(file::name(&name)),
                Ok(compared) => files.extend(compared),
                Err(error) => errors.push(error),
            }
        }
        if files.is_empty() && errors.is_empty() {
            return Err(misuse(
                "neither folder holds a licence",
                "give the folders in which the licences lie",
            ));
        }
        let comparisons = || files.iter().map(|file| &file.comparison);
        // What could not be read may differ in any way.
        let start = if errors.is_empty() { Verdict::Equivalent } else { Verdict::Unknown };
        let verdict = comparisons().fold(start, |verdict, it| verdict.and(it.verdict));
        let named = files.iter().flat_map(|file| {
            file.differences().iter().map(|difference| Named { name: &file.name, difference })
        });
        let assumptions = conventions::together(comparisons().flat_map(|it| it.assumptions.iter().copied()));
        let result = Folders {
            verdict,
            differences: named.collect(),
            assumptions,
            files: &files,
            skipped,
            errors: &errors,
        };
        let warnings = Vec::from_iter(comparisons().flat_map(|it| it.warnings.iter().cloned()));
        errors.iter().for_each(|error| terminal::tell(&render::error(error)));
        terminal::report(&result, &warnings, self.json, |result| self.folders_in_words(result))?;
        if !errors.is_empty() {
            return Ok(Status::BadInput);
        }
        Ok(self.status(verdict, |expected| match expected {
            Verdict::Incomparable | Verdict::Unknown if verdict == expected => Some(true),
            Verdict::Incomparable => (verdict != Verdict::Unknown).then_some(false),
            _ => comparisons().map(|it| it.meets(expected)).reduce(both).flatten(),
        }))
    }

    fn folders_in_words(&self, result: &Folders) -> String {
        let (mut text, mut unchanged) = (Text::default(), 0);
        let unread =
            Vec::<Message>::from_iter(result.files.iter().flat_map(|it| it.comparison.unread.clone()));
        text.line(match result.verdict {
            Verdict::Unknown if !result.errors.is_empty() => "unknown: some files could not be read".into(),
            verdict => self.headline(verdict) + &render::unread(&unread),
        });
        for file in result.files {
            let fate = match (&file.first, &file.second) {
                (None, _) => " (only in the second folder)",
                (_, None) => " (only in the first folder)",
                _ if file.comparison.verdict == Verdict::Equivalent && file.differences().is_empty() => {
                    unchanged += 1;
                    continue;
                }
                _ => "",
            };
            let policy = file.policy.iter().map(|it| format!(", policy `{it}`")).collect::<String>();
            text.line("")
                .line(format!("`{}`{policy}{fate}: {}", file.name, file.comparison.verdict))
                .review(&file.comparison);
        }
        text.line("")
            .line(format!("licences compared: {}; unchanged in meaning: {unchanged}", result.files.len()));
        text.list("skipped, since they hold no licence", &result.skipped)
            .assumptions(&result.assumptions, self.assumptions)
            .finish()
    }
}

/// Each licence has the meaning that it has in its own folder. There is no comparison if neither file holds one.
fn compared(Counterparts { name, paths }: &Counterparts, kin: &[Kin; 2]) -> Result<Vec<Compared>, Error> {
    let [first, second] = paths.each_ref().map(|path| path.as_deref().map(file::bytes).transpose());
    let contents = [first?, second?];
    // A file in no language is a fault only if it changed: it may be a licence that was damaged.
    let is_foreign =
        |bytes: &Vec<u8>| Source::new(bytes.clone()).is_ok_and(|it| Language::detect(&it).is_err());
    let is_unchanged = contents[0] == contents[1];
    let read = |side: usize| -> Result<Vec<Licence>, Error> {
        let Some((path, bytes)) = paths[side].as_ref().zip(contents[side].as_ref()) else {
            return Ok(Vec::new());
        };
        let linked = |(position, licence): (usize, Result<_, _>)| kin[side].linked(path, position, licence?);
        match kin[side]
            .open(path, Some(bytes.clone()))
            .and_then(|it| it.licences().enumerate().map(linked).collect())
        {
            Err(error) if error.holds_no_licence || is_unchanged && is_foreign(bytes) => Ok(Vec::new()),
            read => read,
        }
    };
    let compared = |licences: [Option<Licence>; 2]| {
        let comparison = match &licences {
            [Some(first), Some(second)] => first.compare(second),
            [Some(removed), None] => against_nothing(removed, Side::First),
            [None, added] => against_nothing(added.as_ref()?, Side::Second),
        };
        let policy = licences.iter().flatten().find_map(Licence::policy).map(String::from);
        let [first, second] = licences.map(|licence| Some(licence?.name().into()));
        Some(Compared { name: file::name(name), policy, first, second, comparison })
    };
    Ok(counterparts::of_policies([read(0)?, read(1)?]).into_iter().filter_map(compared).collect())
}
