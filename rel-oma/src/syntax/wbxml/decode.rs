//! WBXML to the tree that its XML would give.
//!
//! Besides tokens it reads literal names from the string table, which is all that some encoders write.

use base64::Engine;
use base64::engine::general_purpose::STANDARD as BASE64;
use nom::bytes::complete::{take, take_while_m_n};
use nom::error::{ErrorKind, ParseError};
use nom::number::complete::u8 as byte;
use nom::{Finish, Parser};
use rel_core::xml::{self, Attribute, Element, QName};
use rel_core::{Diagnostic, Span, limits};

use super::charset::Charset;
use super::tokens::{
    END, ENTITY, FIRST_TOKEN, FIRST_VALUE, HAS_ATTRIBUTES, HAS_CONTENT, INLINE_STRING, LITERAL, NAMESPACES,
    OPAQUE, SWITCH_PAGE, TABLE_STRING, TAGS,
};

type Decoded<'a, T> = nom::IResult<&'a [u8], T, Fault>;

/// What is wrong, and how many bytes of the input were left there.
struct Fault {
    remaining: usize,
    cause: String,
}

/// The only way in which nom's own parsers fail here is by running out of input.
impl ParseError<&[u8]> for Fault {
    fn from_error_kind(_: &[u8], _: ErrorKind) -> Self {
        Self { remaining: 0, cause: "it is cut short".to_owned() }
    }

    fn append(_: &[u8], _: ErrorKind, other: Self) -> Self {
        other
    }
}

fn fail<'a, T>(at: &[u8], cause: impl Into<String>) -> Decoded<'a, T> {
    Err(nom::Err::Failure(Fault { remaining: at.len(), cause: cause.into() }))
}

pub(super) fn decode(bytes: &[u8]) -> Result<Element, Diagnostic> {
    document(bytes).finish().map(|(_, root)| root).map_err(|Fault { remaining, cause }| {
        Diagnostic::new(
            format!("cannot read the WBXML at byte {}: {cause}", bytes.len() - remaining),
            Span::NONE,
        )
    })
}

fn document(input: &[u8]) -> Decoded<'_, Element> {
    let (input, (version, public_id)) = (byte, number).parse(input)?;
    let (at_charset, _) = nom::combinator::cond(public_id == 0, number).parse(input)?;
    // WBXML 1.0 names no character set.
    let (input, named) = nom::combinator::cond(version > 0, number).parse(at_charset)?;
    let named = named.unwrap_or_default();
    let Some(charset) = Charset::numbered(named) else {
        return fail(at_charset, format!("the character set number {named} is not known"));
    };
    let (input, strings) = counted(input)?;
    let mut decoder = Decoder { strings, charset, nodes: 0, text_bytes: 0 };
    let (rest, root) = decoder.element(input, 1)?;
    // Text tools add a line ending, and some encoders pad.
    if rest.iter().any(|byte| !b"\0\r\n".contains(byte)) {
        return fail(rest, "there is more after the root element");
    }
    Ok((rest, root))
}

/// Seven bits a byte, the highest first, with the top bit set on all but the last.
fn number(input: &[u8]) -> Decoded<'_, usize> {
    let (rest, (high, last)) = (take_while_m_n(0, 4, |byte| byte >= 0x80), byte).parse(input)?;
    let value = high.iter().chain([&last]).fold(0u64, |value, byte| value << 7 | u64::from(byte & 0x7F));
    match u32::try_from(value) {
        Ok(value) if last < 0x80 => Ok((rest, value as usize)),
        _ => fail(input, "a number has more than 32 bits"),
    }
}

fn counted(input: &[u8]) -> Decoded<'_, &[u8]> {
    number.flat_map(take).parse(input)
}

struct Decoder<'a> {
    strings: &'a [u8],
    charset: Charset,
    nodes: usize,
    /// A short input can refer to a long string many times.
    text_bytes: usize,
}

impl<'a> Decoder<'a> {
    fn element(&mut self, start: &'a [u8], depth: usize) -> Decoded<'a, Element> {
        if depth > limits::NESTING {
            return past_limit(start, limits::NESTING, "levels of nested elements");
        }
        let (start, ()) = page_switches(start)?;
        let (input, token) = self.node(start)?;
        let code = token & !(HAS_ATTRIBUTES | HAS_CONTENT);
        let (mut input, name) = match TAGS.get(usize::from(code.wrapping_sub(FIRST_TOKEN))) {
            Some(tag) => (input, tag.name()),
            None if code == LITERAL => self.literal(input)?,
            None => return fail(start, format!("0x{token:02X} is not an element of REL 1.0")),
        };
        let mut element = Element::new(name, Span::NONE);
        if token & HAS_ATTRIBUTES != 0 {
            (input, ()) = self.attributes(input, &mut element)?;
        }
        if token & HAS_CONTENT == 0 { Ok((input, element)) } else { self.content(input, element, depth) }
    }

    /// The token that starts an element or attribute.
    fn node(&mut self, input: &'a [u8]) -> Decoded<'a, u8> {
        self.nodes += 1;
        if self.nodes > limits::WBXML_NODES {
            return past_limit(input, limits::WBXML_NODES, "elements and attributes");
        }
        byte(input)
    }

    fn content(&mut self, mut input: &'a [u8], mut element: Element, depth: usize) -> Decoded<'a, Element> {
        let (mut text, is_key) = (String::new(), element.local() == "KeyValue");
        loop {
            (input, ()) = page_switches(input)?;
            input = match byte(input)? {
                (rest, END) => {
                    element.children.shrink_to_fit();
                    return Ok((rest, element.with_text(&text)));
                }
                (rest, OPAQUE) if is_key => {
                    append(counted.map(|key| BASE64.encode(key)).parse(rest)?, &mut text)
                }
                (_, ENTITY | INLINE_STRING | TABLE_STRING | OPAQUE) => append(self.text(input)?, &mut text),
                _ => {
                    let (rest, child) = self.element(input, depth + 1)?;
                    element.children.push(child);
                    rest
                }
            };
        }
    }

    /// Keeps the attributes of an element, with its namespace declarations among them.
    fn attributes(&mut self, mut input: &'a [u8], element: &mut Element) -> Decoded<'a, ()> {
        loop {
            let (rest, token) = self.node(input)?;
            let (rest, name) = match (token, NAMESPACES.get(usize::from(token.wrapping_sub(FIRST_TOKEN)))) {
                (END, _) => return Ok((rest, ())),
                (LITERAL, _) => self.literal(rest)?,
                (_, Some(declared)) => (rest, QName::new("", &format!("xmlns:{}", declared.prefix))),
                _ => return fail(input, format!("0x{token:02X} is not an attribute of REL 1.0")),
            };
            let (rest, value) = self.attribute_value(rest)?;
            element.attributes.push(Attribute { name, value: value.into(), span: Span::NONE });
            input = rest;
        }
    }

    fn attribute_value(&mut self, mut input: &'a [u8]) -> Decoded<'a, String> {
        let mut value = String::new();
        loop {
            let (rest, token) = byte(input)?;
            input = match (token, NAMESPACES.get(usize::from(token.wrapping_sub(FIRST_VALUE)))) {
                (ENTITY | INLINE_STRING | TABLE_STRING | OPAQUE, _) => append(self.text(input)?, &mut value),
                (_, Some(namespace)) if value.is_empty() => append((rest, namespace.uri.into()), &mut value),
                _ => return Ok((input, value)),
            };
        }
    }

    fn literal(&mut self, input: &'a [u8]) -> Decoded<'a, QName> {
        let (rest, name) = self.table_string(input)?;
        if !name.splitn(2, ':').all(xml::is_name) {
            return fail(input, "the string table has no XML name at this offset");
        }
        Ok((rest, QName::new("", &name)))
    }

    /// A piece of text, after the token that says how it is stored.
    fn text(&mut self, start: &'a [u8]) -> Decoded<'a, String> {
        let (rest, bytes) = match byte(start)? {
            (input, TABLE_STRING) => return self.table_string(input),
            (input, ENTITY) => {
                let (rest, code) = number(input)?;
                let character = u32::try_from(code).ok().and_then(char::from_u32);
                return character
                    .map_or_else(|| fail(input, "no character has this number"), |it| Ok((rest, it.into())));
            }
            (input, OPAQUE) => counted(input)?,
            (input, _) => self.terminated(input)?,
        };
        self.string(start, bytes).map(|(_, text)| (rest, text))
    }

    fn table_string(&mut self, input: &'a [u8]) -> Decoded<'a, String> {
        let (rest, offset) = number(input)?;
        match self.strings.get(offset..).map(|table| self.terminated(table)) {
            Some(Ok((_, bytes))) => self.string(input, bytes).map(|(_, text)| (rest, text)),
            _ => fail(input, format!("the string table has no string at offset {offset}")),
        }
    }

    fn terminated(&self, input: &'a [u8]) -> Decoded<'a, &'a [u8]> {
        let cut_short = || nom::Err::Error(Fault::from_error_kind(input, ErrorKind::Eof));
        self.charset.split(input).map(|(string, rest)| (rest, string)).ok_or_else(cut_short)
    }

    fn string(&mut self, at: &'a [u8], bytes: &[u8]) -> Decoded<'a, String> {
        self.text_bytes += bytes.len();
        if self.text_bytes > limits::INPUT_BYTES {
            return past_limit(at, limits::INPUT_BYTES, "bytes of text");
        }
        match self.charset.decode(bytes) {
            Some(text) => Ok((at, text)),
            None => fail(at, format!("this text is not valid {}", self.charset.name())),
        }
    }
}

/// Skips switches to the first code page, which is the only one.
fn page_switches(mut input: &[u8]) -> Decoded<'_, ()> {
    while let [SWITCH_PAGE, page, rest @ ..] = input {
        if *page != 0 {
            return fail(input, format!("REL 1.0 has no code page {page}"));
        }
        input = rest;
    }
    Ok((input, ()))
}

fn append<'a>((rest, piece): (&'a [u8], String), text: &mut String) -> &'a [u8] {
    text.push_str(&piece);
    rest
}

fn past_limit<'a, T>(at: &[u8], limit: usize, what: &str) -> Decoded<'a, T> {
    fail(at, Diagnostic::past_limit(limit, what, Span::NONE).message)
}
