//! A quick reader for the short, plain documents that most licences are.
//!
//! It knows ASCII names, values and text without references, and elements that hold either text or children. At
//! anything else, and at every fault, it gives up, and the [full reader](super::reader) starts afresh. Tests hold it
//! to that reader's trees.

use smol_str::SmolStr;

use super::doctype::Doctype;
use super::tree::{Attribute, Element, QName, Scope, XML_NAMESPACE, trim};
use crate::diagnostic::Span;

/// Within these no limit can be reached, and to give up costs little.
const MOST_BYTES: usize = 32 << 10;
const MOST_DEPTH: usize = 32;
const MOST_ATTRIBUTES: usize = 16;

/// For each byte, whether it may stand in a name after the first.
const IN_NAME: [bool; 256] = {
    let (mut table, mut byte) = ([false; 256], 0u8);
    while byte.is_ascii() {
        table[byte as usize] = byte.is_ascii_alphanumeric() || matches!(byte, b'_' | b'-' | b'.');
        byte += 1;
    }
    table
};

/// For each byte, whether it stands for itself in any value. U+FFFE and U+FFFF, which XML forbids, start with 0xEF.
const IN_VALUE: [bool; 256] = {
    let (mut table, mut byte) = ([false; 256], b' ');
    while byte < u8::MAX {
        table[byte as usize] = !matches!(byte, b'"' | b'\'' | b'<' | b'&' | 0xEF);
        byte += 1;
    }
    table
};

/// The tree of a document that has no forbidden character, and starts at `offset` in the text that spans refer to.
pub(super) fn parse(input: &str, offset: usize) -> Option<Element> {
    let mut scanner = Scanner::after_prolog(input, offset)?;
    let mut root = scanner.start_tag(&Scope::default(), 0)?;
    scanner.content(&mut root, 0)?;
    scanner.layout();
    scanner.rest().is_empty().then_some(root)
}

/// The first start tag, as an empty element.
pub(super) fn sniff(input: &str, offset: usize) -> Option<Element> {
    Scanner::after_prolog(input, offset)?.start_tag(&Scope::default(), 0)
}

struct Scanner<'a> {
    input: &'a str,
    at: usize,
    offset: usize,
}

impl<'a> Scanner<'a> {
    fn after_prolog(input: &'a str, offset: usize) -> Option<Self> {
        let mut scanner = (input.len() <= MOST_BYTES).then_some(Self { input, at: 0, offset })?;
        scanner.blanks();
        if scanner.rest().starts_with(b"<?xml ") && !scanner.markup()?.ends_with("?>") {
            return None;
        }
        scanner.layout();
        if let Some([b'A'..=b'Z' | b'a'..=b'z', ..]) = scanner.rest().strip_prefix(b"<!DOCTYPE ") {
            let doctype = scanner.markup()?;
            let is_whole =
                !doctype[1..].contains(['[', '<', '\'']) && doctype.matches('"').count().is_multiple_of(2);
            (is_whole && Doctype::read(doctype, Span::NONE).ok()?.is_empty()).then_some(())?;
            scanner.layout();
        }
        Some(scanner)
    }

    fn rest(&self) -> &'a [u8] {
        &self.input.as_bytes()[self.at..]
    }

    fn span_from(&self, start: usize) -> Span {
        Span::new(self.offset + start..self.offset + self.at)
    }

    #[inline(always)]
    fn eat(&mut self, expected: &[u8]) -> Option<()> {
        self.rest().starts_with(expected).then(|| self.at += expected.len())
    }

    #[inline(always)]
    fn take(&mut self, length: usize) -> Option<&'a str> {
        self.at += length;
        self.input.get(self.at - length..self.at)
    }

    /// All up to the next `>`, and that.
    fn markup(&mut self) -> Option<&'a str> {
        self.take(memchr::memchr(b'>', self.rest())? + 1)
    }

    /// Skips white space, and gives its length as text, in which each line ends in one byte.
    #[inline(always)]
    fn blanks(&mut self) -> usize {
        let (mut rest, mut length) = (self.rest(), 0);
        while let [b' ' | b'\n' | b'\t', after @ ..] | [b'\r', b'\n', after @ ..] = rest {
            (rest, length) = (after, length + 1);
        }
        self.at = self.input.len() - rest.len();
        length
    }

    /// Skips white space and comments, and gives the length of the white space.
    #[inline(always)]
    fn layout(&mut self) -> usize {
        let mut length = self.blanks();
        while let Some(comment) = self.rest().strip_prefix(b"<!--")
            && !comment.starts_with(b">")
            && let Some(end @ 1..) = memchr::memmem::find(comment, b"--")
            && comment[end..].starts_with(b"-->")
            && !comment.starts_with(b"-")
        {
            self.at += "<!--".len() + end + "-->".len();
            length += self.blanks();
        }
        length
    }

    #[inline(always)]
    fn word(&mut self) -> Option<&'a str> {
        let rest = self.rest();
        rest.first().filter(|first| first.is_ascii_alphabetic() || **first == b'_')?;
        self.take(rest.iter().position(|&byte| !IN_NAME[usize::from(byte)])?)
    }

    /// A prefix, which may be empty, and a local name.
    #[inline(always)]
    fn name(&mut self) -> Option<(&'a str, &'a str)> {
        let first = self.word()?;
        Some(if self.eat(b":").is_some() { (first, self.word()?) } else { ("", first) })
    }

    /// An element without its content, after `offset` bytes of its parent's text.
    #[inline(always)]
    fn start_tag(&mut self, outer: &Scope, offset: usize) -> Option<Element> {
        let start = self.at;
        self.eat(b"<")?;
        let (prefix, local) = self.name()?;
        let (attributes, scope) =
            if self.eat(b">").is_some() { (Vec::new(), outer.clone()) } else { self.attributes(outer)? };
        let (name, span) = (scope.name(prefix, local), self.span_from(start));
        let (children, text, marks) = Default::default();
        Some(Element { name, attributes, children, span, text, offset, scope, marks })
    }

    /// The rest of a start tag: its attributes, and the scope that its declarations make.
    fn attributes(&mut self, outer: &Scope) -> Option<(Vec<Attribute>, Scope)> {
        let (mut attributes, mut bindings) = (Vec::<Attribute>::new(), Vec::<(SmolStr, SmolStr)>::new());
        loop {
            let is_apart = self.blanks() > 0;
            if self.eat(b">").or_else(|| self.eat(b"/>")).is_some() {
                break;
            }
            (is_apart && attributes.len() + bindings.len() < MOST_ATTRIBUTES).then_some(())?;
            let start = self.at;
            match (self.name()?, self.value()?) {
                (("xml", _) | ("xmlns", "xml"), _) => return None,
                ((prefix @ "", "xmlns") | ("xmlns", prefix), namespace) => {
                    let is_special = namespace == XML_NAMESPACE || namespace.ends_with("/XInclude");
                    let is_new = bindings.iter().all(|(bound, _)| bound != prefix);
                    (is_new && !is_special && trim(namespace).len() == namespace.len()).then_some(())?;
                    bindings.push((prefix.into(), namespace.into()));
                }
                ((prefix, local), value) => {
                    attributes.iter().all(|earlier| earlier.name.local != local).then_some(())?;
                    let name = QName { prefix: prefix.into(), local: local.into(), ..QName::default() };
                    attributes.push(Attribute { name, value: value.into(), span: self.span_from(start) });
                }
            }
        }
        let scope = outer.with(bindings);
        for Attribute { name, .. } in attributes.iter_mut().filter(|it| !it.name.prefix.is_empty()) {
            name.namespace = scope.lookup(&name.prefix).cloned().unwrap_or_default();
        }
        Some((attributes, scope))
    }

    /// What follows the name of an attribute.
    fn value(&mut self) -> Option<&'a str> {
        let &[b'=', quote @ (b'"' | b'\''), ref rest @ ..] = self.rest() else { return None };
        self.at += 2;
        let value = self.take(rest.iter().position(|&byte| !IN_VALUE[usize::from(byte)])?)?;
        self.eat(&[quote]).map(|()| value)
    }

    /// Fills the element whose start tag was just read.
    fn content(&mut self, element: &mut Element, depth: usize) -> Option<()> {
        let (start, inside) = (element.span.range()?.start - self.offset, self.at);
        if self.input.as_bytes()[..inside].ends_with(b"/>") {
            return Some(());
        }
        let mut offset = self.layout();
        while let [b'<', next, ..] = self.rest()
            && *next != b'/'
            && depth < MOST_DEPTH
        {
            element.children.push(self.start_tag(&element.scope, offset)?);
            self.content(element.children.last_mut()?, depth + 1)?;
            offset += self.layout();
        }
        if element.children.is_empty() {
            self.at = inside;
            element.text = self.take(memchr::memchr3(b'<', b'&', b'\r', self.rest())?)?.into();
        }
        let QName { prefix, local, .. } = &element.name;
        let length = prefix.len() + usize::from(!prefix.is_empty()) + local.len();
        self.eat(b"</")?;
        self.eat(&self.input.as_bytes()[start + 1..][..length])?;
        self.eat(b">")?;
        if element.children.is_empty() {
            element.span = self.span_from(start);
        }
        Some(())
    }
}
