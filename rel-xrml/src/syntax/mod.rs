//! The syntaxes. XrML 2.0 and the 2002 draft are respelt as MPEG-21 REL and then read as that; AD RMS has a
//! reader of its own. Only MPEG-21 REL is written.

mod account;
mod adrms;
mod container;
mod dialect;
mod read;
mod references;
mod shape;
mod time;
mod write;

use rel_core::xml::{self, Element};
use rel_core::{Confidence, Diagnostic, Notes, Parsed, ReadOptions, Source, conventions};

use self::dialect::Dialect;
use self::time::clock;
use crate::model::LicenseGroup;
use crate::settings::TRUST;

pub(crate) use adrms::{action_name as adrms_action, well_known as adrms_rights};
pub(crate) use write::{StandardDuty, write};

pub(crate) const AD_RMS: &str = "AD RMS (XrML 1.2)";

pub(crate) fn detect(source: &Source) -> Confidence {
    let text = source.lossy_text();
    match xml::sniff(text) {
        None => container::recognise(source).map_or(Confidence::No, |(_, confidence)| confidence),
        Some(root) if adrms::is_root(&root) || Dialect::of(&root).is_some() => Confidence::Sure,
        Some(root) if matches!(root.local(), "license" | "licenseGroup") => Confidence::Likely,
        // Reading says where XML is broken, or that the licence in it must be taken out.
        Some(_) if xml::parse(text).ok().is_none_or(|root| embedded(&root).is_some()) => Confidence::Maybe,
        Some(_) => Confidence::No,
    }
}

pub(crate) fn read(
    source: &Source,
    options: &ReadOptions,
    notes: &mut Notes,
) -> Result<Parsed<LicenseGroup>, Diagnostic> {
    let first = xml::sniff(source.lossy_text());
    if let Some((what, _)) = first.is_none().then(|| container::recognise(source)).flatten() {
        return Err(container::refusal(what));
    }
    let text = source.text()?;
    let (mut group, syntax) = if first.is_some_and(|root| adrms::is_root(&root)) {
        let roots = xml::parse_all(text)?;
        let (licenses, ()) =
            account::read(&roots, options, notes, |all, it| Ok((adrms::read(all, it)?, ())))?;
        let clock = roots.iter().map(clock).max().unwrap_or_default();
        (LicenseGroup { licenses, clock, ..LicenseGroup::default() }, AD_RMS)
    } else {
        let root = xml::parse(text)?;
        let dialect = Dialect::of(&root).ok_or_else(|| not_a_license(&root))?;
        dialect::decline_other_uses(&root)?;
        // A rewrite declares the usual prefixes, and would so give such an element a meaning.
        if let Some(xml::Element { name, span, .. }) =
            root.descendants().find(|element| element.name.is_undeclared())
        {
            return Err(Diagnostic::new(
                format!("no `xmlns:{}` declares the prefix of `{name}`", name.prefix),
                *span,
            ));
        }
        (read::group(root, options, notes)?, dialect.title())
    };
    // AD RMS has no `play` to tell from `display`, so a type could only take `VIEW` away.
    group.media = options.media_type.clone().filter(|_| syntax != AD_RMS);
    group.trust = options.setting(TRUST).map(|setting| setting.value.trim().into()).collect();
    if group.trust.is_empty() {
        notes.assume("without --trust, the licences given are taken as trusted");
    } else {
        notes.assume(conventions::SIGNATURES);
        notes.assume("a window on the right to issue must hold at the stated time of issue, and at each use");
    }
    crate::authority::warn_of_namesakes(&[&group], notes);
    Ok(Parsed { sentence: group.resolved()?, syntax })
}

/// A licence inside another document, such as a ClickOnce manifest.
fn embedded(root: &Element) -> Option<&Element> {
    root.descendants().find(|element| Dialect::of(element).is_some() || adrms::is_root(element))
}

fn not_a_license(root: &Element) -> Diagnostic {
    if let Some(license) = embedded(root) {
        // A certificate may come along with a licence to use.
        let mut chain = root.descendants().filter(|it| adrms::is_root(it)).map(adrms::declined);
        let declined = chain.next().flatten().filter(|_| chain.all(|it| it.is_some()));
        return dialect::decline_other_uses(license).err().or(declined).unwrap_or_else(|| {
            Diagnostic::new(
                format!("this licence stands inside `{}`, which is not read", root.name),
                license.span,
            )
            .with_help("give the licence as a file of its own")
        });
    }
    let namespace = match root.name.namespace.as_str() {
        "" => "no namespace".to_owned(),
        namespace => format!("the namespace `{namespace}`"),
    };
    let core = crate::vocabulary::Namespace::R.uri();
    Diagnostic::new(format!("`{}` in {namespace} is not the root of an XrML licence", root.name), root.span)
        .with_help(format!("expected `license` or `licenseGroup` in `{core}`, or `XrML` for AD RMS"))
}
