//! What the command line, the server and the Python package share: their options, the steps that take more than one call of the library,
//! and the JSON of their results. A front end declares its flags or fields, fills these in, and shows what comes back.

pub mod given;
pub mod intersected;
pub mod named;
pub mod reading;
pub mod records;
pub mod target;
pub mod words;

use self::records::Linted;
use crate::decide::held::Licences;
use crate::history::History;
use crate::input::time::Time;
use crate::language::Language;
use crate::licence::Licence;
use crate::licence::catalogue::Catalogue;
use crate::licence::describe::Description;
use crate::message::Error;
use crate::translate::{Refusal, Report, TranslateOptions};

/// The licence at the time given, else at the end of the history, else apart from time.
pub fn describe(licence: &Licence, at: Option<Time>, history: Option<History>) -> Description {
    match at.or_else(|| history.as_ref().map(|history| history.end().unwrap_or_else(Time::now))) {
        Some(time) => licence.describe_at(time, &history.unwrap_or_default()),
        None => licence.describe(),
    }
}

/// The licences of one input, each with the meaning that it has among the others, and why any cannot be read.
pub fn each_of(catalogue: &Catalogue) -> Result<(Vec<Licence>, Vec<Error>), Error> {
    let mut errors = Vec::new();
    let licences =
        Licences::new(catalogue.licences().filter_map(|it| it.map_err(|error| errors.push(error)).ok()))?;
    Ok((licences.iter().cloned().collect(), errors))
}

/// The likely mistakes in each licence, with the meaning that it has among the others.
pub fn lint(licences: Vec<Licence>) -> Result<Linted, Error> {
    Ok(Licences::new(licences)?.lint().into())
}

/// Each licence in that language, with the meaning that it has among the others.
pub fn translated(
    licences: &Licences,
    language: Language,
    tell: impl Fn(&Report),
) -> Result<Result<Licences, Box<Refusal>>, Error> {
    let mut results = Vec::new();
    for licence in licences.iter() {
        if licence.language() == language {
            results.push(licence.clone());
            continue;
        }
        match licence.translate(&TranslateOptions::to(language)) {
            Ok(translation) => {
                tell(&translation.report);
                results.push(translation.licence);
            }
            Err(refusal) => return Ok(Err(refusal)),
        }
    }
    Ok(Ok(Licences::new(results)?.translated_from(licences)))
}
