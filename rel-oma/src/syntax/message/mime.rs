//! The parts and headers of a MIME multipart body. Lines may end in CRLF or in LF.

use std::borrow::Cow;

use base64::Engine;
use base64::engine::general_purpose::STANDARD as BASE64;
use memchr::memmem;
use rel_core::xml::{self, Element, QName};
use rel_core::{Diagnostic, Span, limits};

/// How far into an input the first boundary is looked for.
const PROLOGUE_BYTES: usize = 64 << 10;
const BYTE_ORDER_MARK: &[u8] = "\u{feff}".as_bytes();

pub(super) struct Multipart<'a> {
    /// The headers of the whole message, if it has any. Its body is the preamble.
    pub prologue: Part<'a>,
    pub parts: Vec<Part<'a>>,
    pub epilogue: &'a [u8],
}

pub(super) struct Part<'a> {
    /// A child for each header, named in lower case, so that headers are marked and swept as XML is.
    pub headers: Element,
    pub body_start: usize,
    pub body: &'a [u8],
}

/// Whether these lines begin with a boundary and a header. A YAML document begins with three dashes alone.
pub(super) fn begin_a_part<'a>(lines: impl Iterator<Item = &'a [u8]>) -> bool {
    let mut lines = lines.map(<[u8]>::trim_ascii_end).filter(|line| !line.is_empty());
    let starts_like_header =
        |line: &[u8]| line.iter().zip(b"content-").all(|(a, b)| a.eq_ignore_ascii_case(b));
    lines.next().is_some_and(|line| line.starts_with(b"--") && !matches!(line, b"--" | b"---"))
        && lines.take(4).any(starts_like_header)
}

/// What comes before the first boundary, and where that is.
pub(super) fn prologue(bytes: &[u8]) -> Option<(Part<'_>, usize)> {
    let start = bytes.len() - bytes.strip_prefix(BYTE_ORDER_MARK).unwrap_or(bytes).trim_ascii_start().len();
    let head = &bytes[..bytes.len().min(start + PROLOGUE_BYTES)];
    let lines =
        || std::iter::successors(Some(start), |&at| Some(line_end(head, at)).filter(|&it| it < head.len()));
    let line = |at: usize| head[at..line_end(head, at)].trim_ascii_end();
    let mut dashed = lines().filter(|&at| line(at).starts_with(b"--")).peekable();
    let before = &head[..*dashed.peek()?];
    // A saved response or mailbox has one line before its headers.
    let has_status = line(start).starts_with(b"HTTP/") || line(start).starts_with(b"From ");
    let outer = Part::new(before, if has_status { line_end(before, start) } else { start }).ok();
    let outer = outer.filter(|part| part.headers.child("content-type").is_some());
    let mut outer = outer.unwrap_or(Part { headers: no_headers(Span::NONE), body_start: start, body: &[] });
    let declared = outer.boundary().map(|boundary| format!("--{boundary}"));
    let declared = declared.and_then(|it| dashed.clone().find(|&at| line(at) == it.as_bytes()));
    // A ruled line in a preamble is no boundary, since no header follows it.
    let opens = |&at: &usize| {
        let mut after = head[at..].split(|&byte| byte == b'\n');
        at == start || (begin_a_part(after.clone()) && after.nth(1).is_some_and(|next| next.contains(&b':')))
    };
    let first = declared.or_else(|| dashed.find(opens))?;
    outer.body = &bytes[outer.body_start.min(first)..first];
    Some((outer, first))
}

/// Cuts a message at its boundary.
pub(super) fn split(bytes: &[u8]) -> Result<Multipart<'_>, Diagnostic> {
    let lacking =
        || Diagnostic::new("this DRM message has no boundary before its first part", Span::new(0..0));
    let (prologue, first) = prologue(bytes).ok_or_else(lacking)?;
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
            let epilogue = &bytes[start..];
            let mut lines = epilogue.split(|&byte| byte == b'\n');
            if parts.len() <= 2 && lines.any(|line| line.trim_ascii() == &delimiter[1..]) {
                let message = "this DRM message has a part after its closing boundary";
                return Err(Diagnostic::new(message, Span::new(first..first)));
            }
            return Ok(Multipart { prologue, parts, epilogue });
        }
    }
    let message = "this DRM message is cut short: its closing boundary is missing";
    Err(Diagnostic::new(message, Span::new(first..first + delimiter.len() - 1)))
}

/// Where the next line starts.
fn line_end(bytes: &[u8], from: usize) -> usize {
    memchr::memchr(b'\n', &bytes[from..]).map_or(bytes.len(), |length| from + length + 1)
}

fn no_headers(span: Span) -> Element {
    Element::new(QName::new("", "headers"), span)
}

impl<'a> Part<'a> {
    /// The part that runs from `start` to the end of `bytes`.
    fn new(bytes: &'a [u8], start: usize) -> Result<Self, Diagnostic> {
        // After binary data, an offset is no place in the text, and an excerpt might show a key.
        let has_place = str::from_utf8(&bytes[..start]).is_ok();
        let place = |at| if has_place { Span::new(at..at) } else { Span::NONE };
        let (mut headers, mut next) = (Vec::<(String, String, Span)>::new(), start);
        loop {
            let at = next;
            if headers.len() > limits::MESSAGE_HEADERS {
                return Err(Diagnostic::past_limit(limits::MESSAGE_HEADERS, "headers", place(at)));
            }
            next = line_end(bytes, at);
            let line = String::from_utf8_lossy(&bytes[at..next]);
            match (line.split_once(':'), headers.last_mut()) {
                _ if line.trim().is_empty() => break,
                (_, Some((_, folded, _))) if line.starts_with([' ', '\t']) => folded.push_str(line.trim()),
                (Some((name, value)), _) if xml::is_name(name.trim()) => {
                    headers.push((name.trim().to_ascii_lowercase(), value.trim().to_owned(), place(at)));
                }
                _ => {
                    let message = "expected a header of the DRM message, or the blank line after the headers";
                    return Err(Diagnostic::new(message, place(at)));
                }
            }
        }
        let body = &bytes[next..];
        let body = body.strip_suffix(b"\r").unwrap_or(body);
        let mut part = Self { headers: no_headers(place(start)), body_start: next, body };
        let header = |(name, value, span): (String, String, Span)| {
            Element::new(QName::new("", &name), span).with_text(&value)
        };
        part.headers.children.extend(headers.into_iter().map(header));
        Ok(part)
    }

    /// The value of a header, which is marked as used, together with its repetitions.
    pub(super) fn header(&self, name: &str) -> Option<&str> {
        let value = self.headers.child(name)?.text();
        self.headers.children_named(name).filter(|it| it.text() == value).for_each(|it| _ = it.take_text());
        Some(value)
    }

    pub(super) fn media_type(&self) -> String {
        let without_parameters = self.header("content-type").and_then(|value| value.split(';').next());
        without_parameters.unwrap_or_default().trim().to_ascii_lowercase()
    }

    fn boundary(&self) -> Option<&str> {
        let value = self.header("content-type")?;
        let at = value.to_ascii_lowercase().find("boundary")?;
        let value = value[at..].split_once('=')?.1.trim_start();
        match value.strip_prefix('"') {
            Some(quoted) => quoted.split('"').next(),
            None => value.split(';').next().map(str::trim),
        }
    }

    pub(super) fn decoded(&self) -> Result<Cow<'a, [u8]>, Diagnostic> {
        match self.header("content-transfer-encoding").map(str::to_ascii_lowercase).as_deref() {
            None | Some("binary" | "7bit" | "8bit") => Ok(self.body.into()),
            Some("base64") => {
                let digits: Vec<u8> =
                    self.body.iter().copied().filter(|it| !it.is_ascii_whitespace()).collect();
                BASE64.decode(digits).map(Cow::Owned).map_err(|_| self.error("this part is not valid base64"))
            }
            Some(other) => {
                Err(self.error(format!("a DRM message cannot have the transfer encoding `{other}`")))
            }
        }
    }

    /// As much of the content as can be made out, to see what it is.
    pub(super) fn glimpse(&self) -> Cow<'a, [u8]> {
        self.decoded().unwrap_or_else(|_| {
            let is_digit = |byte: &u8| byte.is_ascii_alphanumeric() || b"+/".contains(byte);
            let mut digits: Vec<u8> = self.body.iter().copied().filter(is_digit).collect();
            digits.truncate(digits.len() / 4 * 4);
            let is_base64 =
                self.header("content-transfer-encoding").is_some_and(|it| it.eq_ignore_ascii_case("base64"));
            let is_disguised = is_base64 && !self.body.contains(&b'<');
            BASE64.decode(digits).ok().filter(|_| is_disguised).map_or(self.body.into(), Cow::Owned)
        })
    }

    pub(super) fn span(&self) -> Span {
        self.headers.span
    }

    pub(super) fn error(&self, message: impl Into<String>) -> Diagnostic {
        Diagnostic::new(message, self.span())
    }
}
