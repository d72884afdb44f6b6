//! JSON with the place of every key and value. Repeated keys are all kept, and numbers stay as written.

use std::borrow::Cow;

use rel_core::{Diagnostic, Span, limits};

#[derive(Debug)]
pub(super) struct Json<'a> {
    pub(super) kind: Kind<'a>,
    /// A scalar as a whole; of an array or object, the opening bracket.
    pub(super) span: Span,
}

#[derive(Debug)]
pub(super) enum Kind<'a> {
    Null,
    Bool(bool),
    Number(&'a str),
    String(Cow<'a, str>),
    Array(Vec<Json<'a>>),
    Object(Vec<Member<'a>>),
}

#[derive(Debug)]
pub(super) struct Member<'a> {
    pub(super) key: Cow<'a, str>,
    pub(super) key_span: Span,
    pub(super) value: Json<'a>,
}

impl<'a> Json<'a> {
    pub(super) fn parse(text: &'a str) -> Result<Self, Diagnostic> {
        let mut parser = Parser { text, at: 0, values: 0 };
        let json = parser.value(0)?;
        match parser.peek() {
            None => Ok(json),
            Some(_) => Err(parser.expected("the end of the document")),
        }
    }

    pub(super) fn as_str(&self) -> Option<&str> {
        if let Kind::String(text) = &self.kind { Some(text) } else { None }
    }

    /// The members of an object; of anything else, none.
    pub(super) fn members(&self) -> &[Member<'a>] {
        if let Kind::Object(members) = &self.kind { members } else { &[] }
    }

    /// The items of an array; of anything else, itself.
    pub(super) fn items(&self) -> &[Self] {
        if let Kind::Array(items) = &self.kind { items } else { std::slice::from_ref(self) }
    }

    pub(super) fn get(&self, key: &str) -> Option<&Self> {
        self.members().iter().rfind(|member| member.key == key).map(|member| &member.value)
    }

    /// Writes the value with no white space.
    pub(super) fn write(&self, out: &mut String) {
        let separator = |index: usize| if index > 0 { "," } else { "" };
        match &self.kind {
            Kind::Null => out.push_str("null"),
            Kind::Bool(truth) => out.push_str(if *truth { "true" } else { "false" }),
            Kind::Number(digits) => out.push_str(digits),
            Kind::String(text) => quote(text, out),
            Kind::Array(items) => {
                out.push('[');
                for (index, item) in items.iter().enumerate() {
                    out.push_str(separator(index));
                    item.write(out);
                }
                out.push(']');
            }
            Kind::Object(members) => {
                out.push('{');
                for (index, member) in members.iter().enumerate() {
                    out.push_str(separator(index));
                    quote(&member.key, out);
                    out.push(':');
                    member.value.write(out);
                }
                out.push('}');
            }
        }
    }
}

/// How many bytes come before the first quote, backslash or control character. It looks at eight at a time.
#[inline]
pub(super) fn unescaped_length(bytes: &[u8]) -> usize {
    let each = |byte: u8| u64::from_le_bytes([byte; 8]);
    let (words, rest) = bytes.as_chunks::<8>();
    for (index, word) in words.iter().map(|word| u64::from_le_bytes(*word)).enumerate() {
        // A subtraction borrows from the top bit of the first byte that is below the bound.
        let below = |word: u64, bound: u8| word.wrapping_sub(each(bound)) & !word & each(0x80);
        let found = below(word, b' ') | below(word ^ each(b'"'), 1) | below(word ^ each(b'\\'), 1);
        if found != 0 {
            return index * 8 + found.trailing_zeros() as usize / 8;
        }
    }
    words.len() * 8 + rest.iter().take_while(|byte| !matches!(byte, ..b' ' | b'"' | b'\\')).count()
}

/// Writes a string in quotes, as both JSON and Turtle read it.
pub(super) fn quote(text: &str, out: &mut String) {
    out.push('"');
    if unescaped_length(text.as_bytes()) == text.len() && text.bytes().fold(0, u8::max) <= b'~' {
        out.push_str(text);
        return out.push('"');
    }
    for character in text.chars() {
        match character {
            '"' | '\\' => out.extend(['\\', character]),
            '\n' => out.push_str("\\n"),
            '\r' => out.push_str("\\r"),
            '\t' => out.push_str("\\t"),
            control if control.is_control() => out.push_str(&format!("\\u{:04X}", u32::from(control))),
            _ => out.push(character),
        }
    }
    out.push('"');
}

struct Parser<'a> {
    text: &'a str,
    at: usize,
    values: usize,
}

impl<'a> Parser<'a> {
    fn rest(&self) -> &'a str {
        &self.text[self.at..]
    }

    /// The next byte after white space.
    fn peek(&mut self) -> Option<u8> {
        let rest = self.text.as_bytes()[self.at..].trim_ascii_start();
        self.at = self.text.len() - rest.len();
        rest.first().copied()
    }

    fn eat(&mut self, byte: u8) -> bool {
        let found = self.peek() == Some(byte);
        self.at += usize::from(found);
        found
    }

    fn expected(&self, what: &str) -> Diagnostic {
        match self.rest().chars().next() {
            Some(found) => Diagnostic::new(
                format!("invalid JSON: expected {what}, found `{}`", found.escape_debug())
                    .replace("`\\\"`", "`\"`"),
                Span::new(self.at..self.at + found.len_utf8()),
            ),
            None => {
                let end = self.text.trim_end().len();
                Diagnostic::new(
                    format!("invalid JSON: expected {what}, but the input ends"),
                    Span::new(end..end),
                )
            }
        }
    }

    fn value(&mut self, depth: usize) -> Result<Json<'a>, Diagnostic> {
        let first = self.peek();
        let (start, bracket) = (self.at, Span::new(self.at..self.at + 1));
        self.values += 1;
        if self.values > limits::NODES {
            return Err(Diagnostic::past_limit(limits::NODES, "JSON values", bracket));
        }
        let kind = match first {
            Some(b'[' | b'{') if depth >= limits::NESTING => {
                return Err(Diagnostic::past_limit(limits::NESTING, "levels of nested JSON", bracket));
            }
            Some(b'[') => Kind::Array(self.sequence(b']', |parser| parser.value(depth + 1))?),
            Some(b'{') => Kind::Object(self.sequence(b'}', |parser| parser.member(depth + 1))?),
            Some(b'"') => Kind::String(self.string()?),
            _ => self.word()?,
        };
        let is_scalar = !matches!(kind, Kind::Array(_) | Kind::Object(_));
        Ok(Json { kind, span: if is_scalar { Span::new(start..self.at) } else { bracket } })
    }

    fn sequence<T>(
        &mut self,
        close: u8,
        mut item: impl FnMut(&mut Self) -> Result<T, Diagnostic>,
    ) -> Result<Vec<T>, Diagnostic> {
        self.at += 1;
        let mut items = Vec::new();
        while !self.eat(close) {
            let comma = self.at;
            if !items.is_empty() && !self.eat(b',') {
                return Err(self.expected(&format!("`,` or `{}`", char::from(close))));
            }
            if self.peek() == Some(close) {
                return Err(Diagnostic::new(
                    "invalid JSON: nothing follows this `,`",
                    Span::new(comma..comma + 1),
                ));
            }
            items.push(item(self)?);
        }
        Ok(items)
    }

    fn member(&mut self, depth: usize) -> Result<Member<'a>, Diagnostic> {
        if self.peek() != Some(b'"') {
            return Err(self.expected("a key in double quotes"));
        }
        let start = self.at;
        let key = self.string()?;
        let key_span = Span::new(start..self.at);
        if !self.eat(b':') {
            return Err(self.expected("`:`"));
        }
        Ok(Member { key, key_span, value: self.value(depth)? })
    }

    fn string(&mut self) -> Result<Cow<'a, str>, Diagnostic> {
        let (start, mut escaped) = (self.at, false);
        let mut bytes = self.rest().bytes().enumerate();
        bytes.nth(unescaped_length(&self.text.as_bytes()[start + 1..]));
        let length = loop {
            match bytes.next() {
                Some((index, b'"')) => break index + 1,
                Some((_, b'\\')) => escaped = bytes.next().is_some(),
                Some((_, b' '..)) => {}
                Some((index, control)) if !matches!(control, b'\n' | b'\r') => {
                    let span = Span::new(start + index..start + index + 1);
                    return Err(Diagnostic::new("invalid JSON: a string holds a control character", span));
                }
                _ => {
                    let message = "invalid JSON: this string is not closed on its line";
                    return Err(Diagnostic::new(message, Span::new(start..start + 1)));
                }
            }
        };
        self.at += length;
        if !escaped {
            return Ok(Cow::Borrowed(&self.text[start + 1..self.at - 1]));
        }
        serde_json::from_str(&self.text[start..self.at]).map(Cow::Owned).map_err(|_| {
            Diagnostic::new("invalid JSON: this string has a bad `\\` escape", Span::new(start..self.at))
        })
    }

    fn word(&mut self) -> Result<Kind<'a>, Diagnostic> {
        let rest = self.rest();
        let end = rest.find(|c: char| !c.is_ascii_alphanumeric() && !matches!(c, '+' | '-' | '.'));
        let word = &rest[..end.unwrap_or(rest.len())];
        let kind = match word {
            "null" => Kind::Null,
            "true" | "false" => Kind::Bool(word == "true"),
            number if number.parse::<serde_json::Number>().is_ok() => Kind::Number(number),
            _ => return Err(self.expected("a value")),
        };
        self.at += word.len();
        Ok(kind)
    }
}
