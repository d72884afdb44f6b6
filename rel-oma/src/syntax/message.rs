//! DRM messages (`.dm`): a MIME multipart body that holds media, and before it perhaps the rights to it.

use std::borrow::Cow;

use base64::Engine;
use base64::engine::general_purpose::STANDARD as BASE64;
use memchr::memmem;
use rel_core::xml::{self, Element};
use rel_core::{Diagnostic, MediaType, Name, Source, Span, limits};

use super::{Reader, wbxml};
use crate::Action;
use crate::model::{Asset, Grant, Permission, RightsObject};
use crate::vocabulary::{Tag, Version};

const RIGHTS_XML: &str = "application/vnd.oma.drm.rights+xml";
const RIGHTS_WBXML: &str = "application/vnd.oma.drm.rights+wbxml";
const ENCRYPTED: &str = "application/vnd.oma.drm.content";

/// Whether the text begins with a boundary and a header. A YAML document begins with three dashes alone.
pub(super) fn is_message(text: &str) -> bool {
    let mut lines = text.trim_start().split(['\r', '\n']).filter(|line| !line.is_empty());
    let starts_like_header =
        |line: &str| line.bytes().zip(b"content-").all(|(a, b)| a.eq_ignore_ascii_case(b));
    lines.next().is_some_and(|line| line.starts_with("--") && !matches!(line.trim_end(), "--" | "---"))
        && lines.take(4).any(starts_like_header)
}

/// The rights of a message, and the kind of delivery.
pub(super) fn read(
    source: &Source,
    reader: &mut Reader<'_>,
) -> Result<(Vec<RightsObject>, &'static str), Diagnostic> {
    // Media is no text, and the rest may have been saved in another encoding.
    let parts = split(source.text().map_or(source.bytes(), str::as_bytes))?;
    let (mut object, media, syntax) = match parts.as_slice() {
        [only] if only.media_type() == ENCRYPTED => {
            let message = "this DRM message wraps encrypted media (DCF), and holds no rights";
            return Err(only.error(message).with_help("they come separately, in a `.dr` or `.drc` file"));
        }
        [only] if only.holds_rights() => (rights(only, reader)?, None, "DRM message without media"),
        [only] => (forward_lock(only, reader)?, Some(only), "DRM message, forward lock"),
        [first, media] if first.holds_rights() => {
            (rights(first, reader)?, Some(media), "DRM message, combined delivery")
        }
        _ => {
            let message = "a DRM message has one media part, which only a rights part may precede";
            return Err(Diagnostic::new(message, Span::new(0..0)));
        }
    };
    if let Some(media) = media {
        describe_media(media, &mut object, reader);
        reader.provenance.packaging.insert("the media in the DRM message");
    }
    Ok((vec![object], syntax))
}

fn rights(part: &Part<'_>, reader: &mut Reader<'_>) -> Result<RightsObject, Diagnostic> {
    let body = part.decoded()?;
    if part.media_type() == RIGHTS_WBXML {
        return wbxml::read(&body, reader);
    }
    let source = Source::new(body.into_owned())?;
    let mut parsed = source.text().and_then(|text| xml::parse_at(text, part.body_start));
    // Places in text that had to be decoded are not places in the message.
    if source.lossy_text().as_bytes() != part.body {
        parsed = parsed.map_err(|error| part.error(format!("in the rights part, {}", error.message)));
        parsed.iter_mut().for_each(|root| place(root, part.span()));
    }
    let root = parsed?;
    if Tag::of(&root) != Some(Tag::Rights) {
        return Err(Diagnostic::new(
            format!("expected `rights` in the rights part, found `{}`", root.name),
            root.span,
        ));
    }
    reader.object(&root)
}

fn place(element: &mut Element, span: Span) {
    element.span = span;
    element.attributes.iter_mut().for_each(|attribute| attribute.span = span);
    element.children.iter_mut().for_each(|child| place(child, span));
}

/// The rights that devices give to media that comes with none: every use on the device, and no export.
fn forward_lock(media: &Part<'_>, reader: &mut Reader<'_>) -> Result<RightsObject, Diagnostic> {
    const WHAT: &str = "this DRM message is a forward lock, which holds no rights object";
    let uid = media.uid().ok_or_else(|| media.error(format!("{WHAT}, and its media has no `Content-ID`")))?;
    let span = media.span();
    reader.notes.warn(format!("{WHAT}; it is read as allowing every use of `{uid}` but export"), span);
    let actions = [Action::Play, Action::Display, Action::Execute, Action::Print];
    let grants = actions.map(|action| Grant { span, ..Grant::of(action) }).into();
    let mut object = RightsObject { assets: vec![Asset::named(uid)], span, ..RightsObject::default() };
    object.permissions.push(Permission { grants, span, ..Permission::default() });
    object.version.0 = Version::V1_0;
    Ok(object)
}

fn describe_media(media: &Part<'_>, object: &mut RightsObject, reader: &mut Reader<'_>) {
    let (uid, media_type) = (media.uid(), media.media_type());
    let named = object.assets.iter().position(|asset| uid.is_some() && asset.uid == uid);
    if let (Some(uid), None) = (&uid, named) {
        reader.notes.warn(format!("the media is `{uid}`, which the rights do not name"), media.span());
    }
    let only = (uid.is_none() && object.assets.len() == 1).then_some(0);
    if let Some(position) = named.or(only).filter(|_| !media_type.is_empty() && media_type != ENCRYPTED) {
        object.assets[position].media.0 = Some(MediaType(media_type.into()));
    }
}

struct Part<'a> {
    /// Names in lower case, with their values.
    headers: Vec<(String, String)>,
    start: usize,
    body_start: usize,
    body: &'a [u8],
}

/// Cuts a message at its boundary. Lines may end in CRLF or in LF.
fn split(bytes: &[u8]) -> Result<Vec<Part<'_>>, Diagnostic> {
    let first = memmem::find(bytes, b"--").unwrap_or(0);
    let mut start = line_end(bytes, first);
    let delimiter = [b"\n", bytes[first..start].trim_ascii_end()].concat();
    let mut parts = Vec::new();
    for at in memmem::find_iter(bytes, &delimiter).filter(|&at| at > first) {
        let after = at + delimiter.len();
        let rest_of_line = bytes[after..line_end(bytes, after)].trim_ascii();
        if rest_of_line.is_empty() || rest_of_line == b"--" {
            parts.push(Part::new(&bytes[..at], start.min(at))?);
            start = line_end(bytes, after);
        }
        // A third part is a fault already, so no more are read.
        if rest_of_line == b"--" || parts.len() > 2 {
            return Ok(parts);
        }
    }
    let message = "this DRM message is cut short: its closing boundary is missing";
    Err(Diagnostic::new(message, Span::new(first..first + delimiter.len() - 1)))
}

/// Where the next line starts.
fn line_end(bytes: &[u8], from: usize) -> usize {
    memchr::memchr(b'\n', &bytes[from..]).map_or(bytes.len(), |length| from + length + 1)
}

impl<'a> Part<'a> {
    /// The part that runs from `start` to the end of `bytes`.
    fn new(bytes: &'a [u8], start: usize) -> Result<Self, Diagnostic> {
        let mut part = Self { headers: Vec::new(), start, body_start: start, body: &[] };
        loop {
            let at = part.body_start;
            if part.headers.len() > limits::MESSAGE_HEADERS {
                return Err(Diagnostic::past_limit(limits::MESSAGE_HEADERS, "headers", Span::new(at..at)));
            }
            part.body_start = line_end(bytes, at);
            let line = String::from_utf8_lossy(&bytes[at..part.body_start]);
            match (line.split_once(':'), part.headers.last_mut()) {
                _ if line.trim().is_empty() => break,
                (_, Some((_, folded))) if line.starts_with([' ', '\t']) => folded.push_str(line.trim()),
                (Some((name, value)), _) if xml::is_name(name.trim()) => {
                    part.headers.push((name.trim().to_ascii_lowercase(), value.trim().to_owned()));
                }
                _ => {
                    let message = "expected a header of the DRM message, or the blank line after the headers";
                    return Err(Diagnostic::new(message, Span::new(at..at)));
                }
            }
        }
        let body = &bytes[part.body_start..];
        part.body = body.strip_suffix(b"\r").unwrap_or(body);
        Ok(part)
    }

    fn header(&self, name: &str) -> Option<&str> {
        self.headers.iter().find(|(found, _)| found == name).map(|(_, value)| value.as_str())
    }

    fn media_type(&self) -> String {
        let without_parameters = self.header("content-type").and_then(|value| value.split(';').next());
        without_parameters.unwrap_or_default().trim().to_ascii_lowercase()
    }

    fn holds_rights(&self) -> bool {
        [RIGHTS_XML, RIGHTS_WBXML].contains(&self.media_type().as_str())
    }

    fn uid(&self) -> Option<Name> {
        let id = self.header("content-id")?.trim_matches(['<', '>', ' ']);
        Some(if id.starts_with("cid:") { id.into() } else { format!("cid:{id}").into() })
    }

    fn decoded(&self) -> Result<Cow<'a, [u8]>, Diagnostic> {
        match self.header("content-transfer-encoding").map(str::to_ascii_lowercase).as_deref() {
            None | Some("binary" | "7bit" | "8bit") => Ok(self.body.into()),
            Some("base64") => {
                let digits: Vec<u8> =
                    self.body.iter().copied().filter(|it| !it.is_ascii_whitespace()).collect();
                BASE64
                    .decode(digits)
                    .map(Cow::Owned)
                    .map_err(|_| self.error("the rights part is not valid base64"))
            }
            Some(other) => {
                Err(self.error(format!("a DRM message cannot have the transfer encoding `{other}`")))
            }
        }
    }

    fn span(&self) -> Span {
        Span::new(self.start..self.start)
    }

    fn error(&self, message: impl Into<String>) -> Diagnostic {
        Diagnostic::new(message, self.span())
    }
}
