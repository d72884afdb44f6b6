//! The forms in which OMA rights are delivered, and which of them an input has.

mod cafeobj;
mod dcf;
mod detect;
mod first_version;
mod message;
mod miui;
mod notation;
mod output;
mod roap;
mod wbxml;
mod xml;

use rel_core::xml::{self as dom, Element};
use rel_core::{Diagnostic, Parsed, Source, Span};

use self::detect::{Form, is_plain_odrl, stated_version};
use crate::model::Rights;
use crate::vocabulary::{Tag, Version};
pub(crate) use detect::{detect, may_inherit};
pub(crate) use output::{SYNTAXES, is_first_version, write};

pub(crate) use self::xml::Reader;

pub(crate) fn read(source: &Source, mut reader: Reader<'_>) -> Result<Parsed<Rights>, Diagnostic> {
    let (objects, syntax) = match Form::of(source) {
        Form::Xml => return read_xml(&dom::parse(source.text()?)?, reader),
        Form::Wbxml => (vec![wbxml::read(source.bytes(), &mut reader)?], "WBXML of REL 1.0"),
        Form::Message => message::read(source, &mut reader)?,
        Form::Notation => (notation::read(source.text()?, &mut reader)?, "abstract syntax"),
        Form::CafeObj => (vec![cafeobj::read(source.text()?)?], "CafeOBJ"),
        Form::Dcf => (dcf::read(source.bytes(), &mut reader)?, "DCF with embedded rights"),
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
    // One that states the version 1.1 comes here only if it is asked for, or if ODRL has no claim to it.
    if stated_version(root).is_none() && is_plain_odrl(root) {
        let message =
            "this is plain ODRL 1.1, not OMA REL: it states no OMA version in `rights/context/version`";
        return Err(Diagnostic::new(message, root.span).with_help("read it with `--from odrl`"));
    }
    if stated_version(root).is_none() {
        reader.notes.warn("this rights object states no version; it is read as OMA REL 2.0", root.span);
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
