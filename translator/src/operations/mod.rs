//! What the command line, the server and the Python package share: their options, the steps that take more than one call of the library,
//! and the JSON of their results. A front end declares its flags or fields, fills these in, and shows what comes back.

pub mod audited;
pub mod given;
pub mod intersected;
pub mod layout;
pub mod named;
pub mod reading;
pub mod rechecked;
pub mod records;
pub mod target;
pub mod words;

use self::records::Linted;
use self::words::misuse;
use crate::decide::held::Licences;
use crate::decide::inquiry::Inquiry;
use crate::history::History;
use crate::input::time::Time;
use crate::language::Language;
use crate::licence::Licence;
use crate::licence::catalogue::Catalogue;
use crate::licence::describe::Description;
use crate::licence::renames::Renames;
use crate::message::{Error, Message};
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

/// What is left of a licence after a history, under new names. `warn` hears of uses that do not count, and of names
/// that it does not have.
pub fn changed(
    mut licence: Licence,
    history: Option<&History>,
    renames: Option<&Renames>,
    mut warn: impl FnMut(Vec<Message>),
) -> Result<Licence, Error> {
    if let Some(history) = history {
        let residual = licence.after(history)?;
        warn(residual.warnings);
        licence = residual.licence;
    }
    let Some(renames) = renames else { return Ok(licence) };
    let names = licence.names();
    let unused =
        renames.old_names().filter(|old| names.binary_search_by(|name| name.as_str().cmp(old)).is_err());
    warn(
        unused
            .map(|old| Message::new(format!("the licence has no asset or party `{old}` to rename")))
            .collect(),
    );
    licence.rename(renames)
}

/// Reads a request and a state of the world, each a name and its bytes, for the one licence that is held.
pub fn inquire(
    licences: &Licences,
    request: (String, Vec<u8>),
    world: Option<(String, Vec<u8>)>,
) -> Result<Inquiry, Error> {
    let mut held = licences.iter();
    let (Some(licence), None) = (held.next(), held.next()) else {
        return Err(misuse("`--request` takes one licence", "give the use by `--action` and `--asset`"));
    };
    licence.inquire(request, world)
}
