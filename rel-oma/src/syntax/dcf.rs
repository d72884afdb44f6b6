//! Encrypted media in the DRM content format. Version 2 is a sequence of boxes, and may carry its own rights.
//!
//! The input is binary and holds keys, so no message points into it.

use rel_core::accounting::Place;
use rel_core::xml::{self, Element, QName};
use rel_core::{Diagnostic, MediaType, Source, Span, limits};

use super::roap;
use super::xml::Reader;
use super::xml::relocate;
use crate::model::RightsObject;
use crate::vocabulary::Tag;

/// The version and flags with which most boxes begin.
const VERSION_AND_FLAGS: usize = 4;

/// Version 1 begins with its number, two lengths, a media type and a URI; version 2 with the brand `odcf`.
pub(super) fn is_dcf(bytes: &[u8]) -> bool {
    match bytes {
        [1, length, _, rest @ ..] => rest
            .get(..usize::from(*length))
            .is_some_and(|media| media.contains(&b'/') && media.iter().all(u8::is_ascii_graphic)),
        _ => is_second_version(bytes),
    }
}

fn is_second_version(bytes: &[u8]) -> bool {
    bytes.get(4..12) == Some(b"ftypodcf")
}

pub(super) fn read(bytes: &[u8], reader: &mut Reader<'_>) -> Result<Vec<RightsObject>, Diagnostic> {
    let (mut objects, mut media) = (Vec::new(), Vec::new());
    // The boxes that are not known, as elements for the sweep.
    let mut others = Element::new(QName::new("", "DCF"), Span::NONE);
    let mut pending = if is_second_version(bytes) { boxes(bytes)? } else { Vec::new() };
    let mutable = pending.extract_if(.., |(kind, _)| *kind == b"mdri").map(|(_, body)| boxes(body));
    let inner = mutable.collect::<Result<Vec<_>, _>>()?.concat();
    for (kind, body) in pending.into_iter().chain(inner) {
        match kind {
            b"odrb" => objects.extend(rights(body.get(VERSION_AND_FLAGS..).unwrap_or_default(), reader)?),
            b"odrm" => media.extend(content(body)),
            // The brand, a transaction's number, notes on the media, and padding.
            b"ftyp" | b"odtt" | b"udta" | b"free" | b"skip" => {}
            _ => {
                let name = QName { local: format!("box {}", kind.escape_ascii()).into(), ..QName::default() };
                others.children.push(Element::new(name, Span::NONE));
            }
        }
    }
    if objects.is_empty() {
        let message = "this is encrypted media in the DRM content format (DCF), with no rights in it";
        let help = "its rights come separately, in a `.dr`, `.drc` or `.ro` file or a ROAP response";
        return Err(Diagnostic::no_licence(message, Span::NONE).with_help(help));
    }
    let media: std::collections::HashMap<_, _> = media.into_iter().collect();
    for asset in objects.iter_mut().flat_map(|object: &mut RightsObject| &mut object.assets) {
        asset.media.0 = asset.uid.as_deref().and_then(|uid| media.get(uid)).cloned();
    }
    reader.leave(reader.strays(&others, Place::Aside));
    reader.provenance.packaging.insert("the media in the DCF, with its headers".into());
    Ok(objects)
}

fn rights(bytes: &[u8], reader: &mut Reader<'_>) -> Result<Vec<RightsObject>, Diagnostic> {
    let unplaced = |mut fault: Diagnostic| {
        fault.message = format!("in the rights that this DCF holds, {}", fault.message);
        fault.span = Span::NONE;
        fault
    };
    let mut root = Source::new(bytes.to_vec())?.text().and_then(xml::parse).map_err(unplaced)?;
    relocate(&mut root, Span::NONE);
    if Tag::of(&root) == Some(Tag::Rights) {
        Ok(vec![reader.object(&root)?])
    } else {
        roap::read(&root, reader)
    }
}

/// The id and type of the media in an `odrm` box, from its headers `odhe` and `ohdr`.
fn content(container: &[u8]) -> Option<(&str, MediaType)> {
    /// In `ohdr`: the method of encryption, the padding and the media's length; later, two more lengths.
    const BEFORE_LENGTH: usize = 10;
    const AFTER_LENGTH: usize = 4;
    let (&length, rest) = first(container.get(VERSION_AND_FLAGS..)?, b"odhe")?.split_first()?;
    let (media_type, rest) = rest.split_at_checked(length.into())?;
    let (length, rest) = first(rest, b"ohdr")?.get(BEFORE_LENGTH..)?.split_first_chunk()?;
    let id = rest.get(AFTER_LENGTH..)?.get(..u16::from_be_bytes(*length).into())?;
    let media_type = str::from_utf8(media_type).ok().filter(|text| text.contains('/'))?;
    Some((str::from_utf8(id).ok()?, MediaType(media_type.to_ascii_lowercase().into())))
}

/// What the first box holds after its version and flags, if it is of this kind.
fn first<'a>(bytes: &'a [u8], wanted: &[u8; 4]) -> Option<&'a [u8]> {
    let ((kind, body), _) = next_box(bytes)?;
    body.get(VERSION_AND_FLAGS..).filter(|_| kind == wanted)
}

/// The kind of a box, and what it holds.
type Boxed<'a> = (&'a [u8; 4], &'a [u8]);

fn boxes(mut bytes: &[u8]) -> Result<Vec<Boxed<'_>>, Diagnostic> {
    let mut found = Vec::new();
    // Tools pad a file, or add a line ending.
    while bytes.iter().any(|byte| !b"\0\r\n".contains(byte)) {
        let cut_short = || Diagnostic::new("this DCF is cut short, or a box has a wrong length", Span::NONE);
        let (next, rest) = next_box(bytes).ok_or_else(cut_short)?;
        if found.len() == limits::FOREIGN_ELEMENTS {
            return Err(Diagnostic::past_limit(limits::FOREIGN_ELEMENTS, "boxes", Span::NONE));
        }
        found.push(next);
        bytes = rest;
    }
    Ok(found)
}

/// A box begins with its whole length and its kind. A length of 0 is all the rest, and 1 says that 64 bits follow.
fn next_box(bytes: &[u8]) -> Option<(Boxed<'_>, &[u8])> {
    let (length, rest) = bytes.split_first_chunk()?;
    let (kind, rest) = rest.split_first_chunk()?;
    let (length, rest) = match u32::from_be_bytes(*length) {
        0 => (bytes.len() as u64, rest),
        1 => rest.split_first_chunk().map(|(long, rest)| (u64::from_be_bytes(*long), rest))?,
        length => (length.into(), rest),
    };
    let head = bytes.len() - rest.len();
    let (body, rest) = rest.split_at_checked(usize::try_from(length).ok()?.checked_sub(head)?)?;
    Some(((kind, body), rest))
}
