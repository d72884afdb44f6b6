//! The settings of ODRL, and the files that they name.

use rel_core::time::{Instant, Stamp};
use rel_core::{Diagnostic, Notes, Parsed, ReadOptions, Setting, Source, Span};

use crate::graph::Graph;
use crate::syntax;
use crate::vocabulary::{Hierarchy, Operands};

pub(crate) const CONFLICT: Setting = Setting {
    name: "conflict",
    value: "prohibit|perm",
    help: "Which rules win in an ODRL policy that states no conflict strategy",
};

pub(crate) const POLICY: Setting = Setting {
    name: "policy",
    value: "IRI",
    help: "The ODRL policy to read from a file that holds several; repeat it to hold several, or for each side of compare",
};

pub(crate) const PROFILE: Setting = Setting {
    name: "profile",
    value: "FILE",
    help: "An ODRL profile that places its actions in the hierarchy, or says what its left operands mean",
};

pub(crate) const CONTEXT_FILE: Setting = Setting {
    name: "context-file",
    value: "URL=FILE",
    help: "The JSON-LD context at this URL; nothing is ever fetched",
};

pub(crate) const DUTIES: Setting = Setting {
    name: "duties",
    value: "strict|lenient",
    help: "Whether an ODRL duty denies until it is fulfilled (the default), or only once it is violated",
};

pub(crate) const COMBINE: Setting = Setting {
    name: "combine",
    value: "pool|merge",
    help: "Whether ODRL policies held together keep their prohibitions to themselves (the default), or are read as one",
};

pub(crate) const SIGNED: Setting = Setting {
    name: "signed",
    value: "TIME",
    help: "When an ODRL agreement that does not say so was signed, for times such as contractAgreement+30d",
};

/// Reads a document in any syntax of ODRL, with the contexts that the options supply.
pub(crate) fn read_graph(
    source: &Source,
    options: &ReadOptions,
    notes: &mut Notes,
) -> Result<Parsed<Graph>, Diagnostic> {
    let given = options.setting(CONTEXT_FILE.name);
    let contexts: Vec<_> =
        given.filter_map(|context| Some((context.value.as_str(), context.file.as_ref()?))).collect();
    syntax::read(source, &contexts, rel_core::accounting::Sweep::new(options), notes)
}

pub(crate) fn wanted(options: &ReadOptions) -> Vec<&str> {
    options.setting(POLICY.name).map(|setting| setting.value.as_str()).collect()
}

/// The last value given for a setting that offers a choice.
pub(crate) fn choice<T>(
    options: &ReadOptions,
    setting: Setting,
    parse: impl Fn(&str) -> Option<T>,
) -> Result<Option<T>, Diagnostic> {
    let Some(given) = options.setting(setting.name).last() else { return Ok(None) };
    parse(&given.value).map(Some).ok_or_else(|| {
        Diagnostic::new(format!("`{}` is not a value of `--{}`", given.value, setting.name), Span::NONE)
            .with_help(format!("write `{}`", setting.value.replace('|', "` or `")))
    })
}

pub(crate) fn signed(options: &ReadOptions) -> Result<Option<Instant>, Diagnostic> {
    let Some(given) = options.setting(SIGNED.name).last() else { return Ok(None) };
    let stamp = Stamp::parse(&given.value, &options.zone).map_err(|mut error| {
        error.message.insert_str(0, "in `--signed`: ");
        error
    })?;
    Ok(Some(stamp.start))
}

pub(crate) fn profiles(options: &ReadOptions) -> Result<(Hierarchy, Operands), Diagnostic> {
    let (mut hierarchy, mut operands) = (Hierarchy::default(), Operands::default());
    for file in options.setting(PROFILE.name).filter_map(|profile| profile.file.as_ref()) {
        let placed = in_file("the profile", file);
        let profile = read_graph(file, options, &mut Notes::default()).map_err(&placed)?.sentence;
        hierarchy.learn(&profile);
        operands.learn(&profile).map_err(placed)?;
    }
    Ok((hierarchy, operands))
}

/// Puts the place of an error in another file into its words, since a span would be taken for one in the policy.
pub(crate) fn in_file(what: &str, file: &Source) -> impl Fn(Diagnostic) -> Diagnostic {
    move |mut error| {
        let place = file.position(std::mem::take(&mut error.span));
        let place =
            place.map(|(line, column)| format!(", at line {line}, column {column}")).unwrap_or_default();
        error.message = format!("in {what}{place}: {}", error.message);
        error
    }
}
