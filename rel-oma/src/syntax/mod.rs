//! The forms in which OMA rights are delivered, and which of them an input has.

mod first_version;
mod message;
mod miui;
mod notation;
mod output;
mod roap;
mod wbxml;
mod xml;

pub(crate) use output::{SYNTAXES, is_first_version, write};
use rel_core::xml::{self as dom, Element};
use rel_core::{Confidence, Diagnostic, Parsed, Source, Span};

pub(crate) use self::xml::Reader;
use crate::Rights;
use crate::vocabulary::{Tag, Version};

/// What an input is, by its first bytes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Form {
    Wbxml,
    Message,
    /// Encrypted media in the DRM content format.
    Dcf,
    Notation,
    Xml,
    Other,
}

impl Form {
    fn of(source: &Source) -> Self {
        let (bytes, text) = (source.bytes(), source.lossy_text());
        if text.trim_start().starts_with('<') {
            Self::Xml
        } else if is_dcf(bytes) {
            Self::Dcf
        } else if wbxml::is_wbxml(bytes) {
            Self::Wbxml
        } else if message::is_message(text) {
            Self::Message
        } else if notation::is_notation(text) {
            Self::Notation
        } else {
            Self::Other
        }
    }
}

/// Version 1 begins with its number, two lengths, a media type and a URI; version 2 with the brand `odcf`.
fn is_dcf(bytes: &[u8]) -> bool {
    match bytes {
        [1, length, _, rest @ ..] => rest
            .get(..usize::from(*length))
            .is_some_and(|media| media.contains(&b'/') && media.iter().all(u8::is_ascii_graphic)),
        _ => bytes.get(4..12) == Some(b"ftypodcf"),
    }
}

pub(crate) fn detect(source: &Source) -> Confidence {
    match Form::of(source) {
        Form::Xml => detect_xml(source.lossy_text()),
        Form::Wbxml | Form::Message | Form::Dcf | Form::Notation => Confidence::Sure,
        Form::Other => Confidence::No,
    }
}

fn detect_xml(text: &str) -> Confidence {
    let mentions = |word: &str| memchr::memmem::find(text.as_bytes(), word.as_bytes()).is_some();
    let Some(root) = dom::sniff(text) else {
        return if mentions("o-ex:rights") || mentions("DRMREL") {
            Confidence::Maybe
        } else {
            Confidence::No
        };
    };
    if roap::is_roap(&root) {
        Confidence::Sure
    } else if Tag::of(&root) != Some(Tag::Rights) {
        if mentions(":agreement") && mentions("/ODRL-EX") && states_version(text) {
            Confidence::Maybe
        } else {
            Confidence::No
        }
    } else if states_version(text) {
        Confidence::Sure
    } else if dom::parse(text).is_ok_and(|rights| !is_plain_odrl(&rights)) || mentions("DRMREL") {
        Confidence::Likely
    } else {
        Confidence::Maybe
    }
}

/// Whether a version of OMA REL stands in a `version` element before the agreement. Does not parse.
fn states_version(text: &str) -> bool {
    let head = text.split_once("agreement>").map_or(text, |(head, _)| head);
    let value = head.split_once("version>").and_then(|(_, rest)| rest.split('<').next());
    value.is_some_and(|value| value.trim().parse::<Version>().is_ok())
}

/// OMA REL is a profile of ODRL 1.1 that states its version in `rights/context`. A document that states none
/// is taken for OMA's only if it has no element that OMA REL lacks.
fn is_plain_odrl(rights: &Element) -> bool {
    fn has_foreign_part(element: &Element) -> bool {
        match Tag::of(element) {
            Some(Tag::KeyInfo | Tag::Digest) => false,
            Some(_) => element.children.iter().any(has_foreign_part),
            None => true,
        }
    }
    let version = rights.children_named("context").find_map(|context| context.child("version"));
    version.is_none_or(|version| version.text() == "1.1")
        && rights.namespace_of("oma-dd").is_none()
        && has_foreign_part(rights)
}

pub(crate) fn read(source: &Source, mut reader: Reader<'_>) -> Result<Parsed<Rights>, Diagnostic> {
    let (objects, syntax) = match Form::of(source) {
        Form::Xml => return read_xml(&dom::parse(source.text()?)?, reader),
        Form::Wbxml => (vec![wbxml::read(source.bytes(), &mut reader)?], "WBXML of REL 1.0"),
        Form::Message => message::read(source, &mut reader)?,
        Form::Notation => (notation::read(source.text()?, &mut reader)?, "abstract syntax"),
        Form::Dcf => {
            let message = "this is encrypted media in the DRM content format (DCF), not a licence";
            let help = "its rights come separately, in a `.dr`, `.drc` or `.ro` file or a ROAP response";
            return Err(Diagnostic::new(message, Span::NONE).with_help(help));
        }
        Form::Other => {
            let message =
                "expected an OMA licence: XML, WBXML, a DRM message or text that starts with `agreement`";
            return Err(Diagnostic::new(message, Span::new(0..0)));
        }
    };
    Ok(Parsed { sentence: reader.finish(objects)?, syntax })
}

fn read_xml(root: &Element, mut reader: Reader<'_>) -> Result<Parsed<Rights>, Diagnostic> {
    if Tag::of(root) != Some(Tag::Rights) {
        let objects = roap::read(root, &mut reader)?;
        let syntax = if roap::is_roap(root) { "ROAP" } else { "XML that holds rights objects" };
        return Ok(Parsed { sentence: reader.finish(objects)?, syntax });
    }
    if is_plain_odrl(root) {
        let message =
            "this is plain ODRL 1.1, not OMA REL: it states no OMA version in `rights/context/version`";
        return Err(Diagnostic::new(message, root.span).with_help("read it with `--from odrl`"));
    }
    let object = reader.object(root)?;
    let syntax = match object.version.0 {
        _ if miui::recognise(&object, reader.notes) => "XML of REL 2.1, in the MIUI dialect",
        Version::V1_0 => "XML of REL 1.0",
        Version::V2_0 => "XML of REL 2.0",
        Version::V2_1 => "XML of REL 2.1",
        Version::V2_2 => "XML of REL 2.2",
    };
    Ok(Parsed { sentence: reader.finish(vec![object])?, syntax })
}
