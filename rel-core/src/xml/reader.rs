//! Text to tree, without recursion.

use std::borrow::Cow;
use std::ops::Range;

use quick_xml::escape::unescape;
use quick_xml::events::attributes::{Attribute as RawAttribute, Attributes};
use quick_xml::events::{BytesStart, Event};
use quick_xml::{Reader, XmlVersion};
use rustc_hash::FxHashSet;

use super::doctype::Doctype;
use super::names::{check_name, declare};
use super::tree::{Attribute, Element, QName, Scope, forbidden_character, split, trim};
use super::{faults, plain};
use crate::diagnostic::{Diagnostic, Span};
use crate::limits;

/// In a larger document, the spare room in lists is worth giving back: it would be most of the tree.
const MANY_NODES: usize = 10_000;

/// Reads a document with one root element.
pub fn parse(text: &str) -> Result<Element, Diagnostic> {
    parse_at(text, 0)
}

/// Reads a document that starts `offset` bytes into the text that spans refer to.
pub fn parse_at(text: &str, offset: usize) -> Result<Element, Diagnostic> {
    parse_plain(text, offset).map_or_else(|| parse_fully(text, offset), Ok)
}

pub(super) fn parse_plain(text: &str, offset: usize) -> Option<Element> {
    let (input, offset) = unmarked(unpadded(text), offset);
    plain::parse(input, offset).filter(|_| forbidden_character(input).is_none())
}

pub(super) fn parse_fully(text: &str, offset: usize) -> Result<Element, Diagnostic> {
    Builder::new(unpadded(text), offset).only_root()
}

/// Reads a document in the manner of linked data. Entities of plain text are expanded, and the caller answers for
/// `xml:base`.
pub fn parse_linked(text: &str) -> Result<Element, Diagnostic> {
    let fully = || Builder { is_linked: true, ..Builder::new(unpadded(text), 0) }.only_root();
    parse_plain(text, 0).map_or_else(fully, Ok)
}

/// Reads the element with which the text begins, and gives the text after it. See [`parse_at`] for `offset`.
pub fn parse_leading(text: &str, offset: usize) -> Result<(Element, &str), Diagnostic> {
    let mut builder = Builder::new(text, offset);
    let element = builder.first_root()?;
    let length = builder.offset - offset + builder.reader.buffer_position() as usize;
    let (read, rest) = text.split_at_checked(length).unwrap_or((text, ""));
    Builder::new(read, offset).checked().map(|_| (element, rest))
}

/// Reads one or more documents that follow each other.
pub fn parse_all(text: &str) -> Result<Vec<Element>, Diagnostic> {
    if let Some(root) = parse_plain(text, 0) {
        return Ok(vec![root]);
    }
    let mut builder = Builder::new(unpadded(text), 0).checked()?;
    let mut roots = vec![builder.first_root()?];
    while let Some(root) = builder.next_root()? {
        roots.push(root);
    }
    Ok(roots)
}

/// The first start tag as an empty element, if the text begins like XML. Reads no further.
pub fn sniff(text: &str) -> Option<Element> {
    let (input, offset) = unmarked(text, 0);
    plain::sniff(input, offset).or_else(|| sniff_fully(text))
}

pub(super) fn sniff_fully(text: &str) -> Option<Element> {
    let mut builder = Builder::new(text, 0);
    if !trim(builder.input).starts_with('<') {
        return None;
    }
    loop {
        match builder.next_event().ok()? {
            (Event::Start(tag) | Event::Empty(tag), range) => return builder.element(&tag, range).ok(),
            (Event::Text(text), _) if !trim(&text).is_empty() => return None,
            (Event::Eof, _) => return None,
            // A fault is for the reader to report.
            (Event::DocType(_), range) => _ = builder.doctype(range),
            _ => {}
        }
    }
}

/// The text without what C strings and DOS editors leave at the end of a file.
fn unpadded(text: &str) -> &str {
    text.trim_end_matches(['\0', '\x1a'])
}

/// The text without its byte-order mark, and the offset of that.
fn unmarked(text: &str, offset: usize) -> (&str, usize) {
    let input = text.trim_start_matches('\u{feff}');
    (input, offset + text.len() - input.len())
}

struct Builder<'a> {
    input: &'a str,
    offset: usize,
    reader: Reader<&'a [u8]>,
    /// The open elements, each with the place in `text` where its own begins.
    open: Vec<(Element, usize)>,
    /// The text so far of all open elements, outermost first.
    text: String,
    nodes: usize,
    /// The bytes of the longest namespace so far. Any name or value may stand for it.
    longest_namespace: usize,
    /// The DOCTYPE of the document that is being read.
    doctype: Option<Doctype<'a>>,
    /// The bytes that entities and defaults have added.
    added: usize,
    is_linked: bool,
}

impl<'a> Builder<'a> {
    fn new(text: &'a str, offset: usize) -> Self {
        let (input, offset) = unmarked(text, offset);
        let mut reader = Reader::from_str(input);
        reader.config_mut().check_end_names = false;
        reader.config_mut().allow_unmatched_ends = true;
        Self {
            input,
            offset,
            reader,
            open: Vec::new(),
            text: String::with_capacity(256),
            nodes: 0,
            longest_namespace: 0,
            doctype: None,
            added: 0,
            is_linked: false,
        }
    }

    fn checked(self) -> Result<Self, Diagnostic> {
        match forbidden_character(self.input) {
            Some((at, c)) => Err(faults::of_character(c, self.span(at..at + c.len_utf8()))),
            None => Ok(self),
        }
    }

    fn span(&self, range: Range<usize>) -> Span {
        Span::new(self.offset + range.start..self.offset + range.end)
    }

    fn next_event(&mut self) -> Result<(Event<'a>, Range<usize>), Diagnostic> {
        let start = self.reader.buffer_position() as usize;
        match self.reader.read_event() {
            Ok(event) => Ok((event, start..self.reader.buffer_position() as usize)),
            Err(error) => {
                let at = self.input.floor_char_boundary(self.reader.error_position() as usize);
                Err(faults::of_markup(&error, self.span(at..self.input.ceil_char_boundary(at + 1))))
            }
        }
    }

    fn only_root(self) -> Result<Element, Diagnostic> {
        let mut builder = self.checked()?;
        let root = builder.first_root()?;
        match builder.next_root()? {
            None => Ok(root),
            Some(Element { name, span, .. }) => Err(Diagnostic::new(
                format!("`{name}` is a second root element; an XML document has one"),
                span,
            )),
        }
    }

    fn first_root(&mut self) -> Result<Element, Diagnostic> {
        self.next_root()?.ok_or_else(|| {
            let end = self.input.trim_end().len();
            Diagnostic::new("the input holds no XML element", self.span(end..end))
        })
    }

    fn next_root(&mut self) -> Result<Option<Element>, Diagnostic> {
        loop {
            let (event, range) = self.next_event()?;
            let mut finished = None;
            match event {
                Event::Start(tag) => {
                    let element = self.followed_element(&tag, range)?;
                    self.open.push((element, self.text.len()));
                }
                Event::Empty(tag) => finished = Some(self.followed_element(&tag, range)?),
                Event::End(tag) => finished = Some(self.close(&tag, range)?),
                Event::Text(text) => self.push_text(&text.xml10_content(), range)?,
                Event::CData(text) => self.push_text(&text.xml10_content(), range)?,
                Event::GeneralRef(_) => self.push_reference(range)?,
                Event::Decl(_) | Event::DocType(_) if !self.open.is_empty() => {
                    return Err(Diagnostic::new(
                        "a declaration cannot stand in an element",
                        self.span(range),
                    ));
                }
                Event::DocType(_) => self.doctype(range)?,
                // A comment that was left open runs to the end of the next one, and hides what lies between.
                Event::Comment(text) if text.contains("--") && text.contains('<') => {
                    return Err(faults::of_open_comment(self.span(range.start..range.start + "<!--".len())));
                }
                Event::Decl(_) | Event::Comment(_) | Event::PI(_) => {}
                Event::Eof => return self.expect_all_closed().map(|()| None),
            }
            match (finished, self.open.last_mut()) {
                (Some(child), Some((parent, start))) => {
                    parent.children.push(Element { offset: self.text.len() - *start, ..child });
                }
                (Some(root), None) => {
                    self.doctype = None;
                    return Ok(Some(root));
                }
                (None, _) => {}
            }
        }
    }

    fn doctype(&mut self, range: Range<usize>) -> Result<(), Diagnostic> {
        let span = self.span(range.clone());
        let doctype = Doctype::read(&self.input[range.clone()], span)?;
        let is_last = || !self.input[range.end..].contains('<');
        if !doctype.is_empty() && is_last() || self.doctype.as_ref().is_some_and(|first| !first.is_empty()) {
            return Err(Diagnostic::new("a document has one DOCTYPE, before its root element", span));
        }
        self.doctype = Some(doctype);
        Ok(())
    }

    /// An element, unless it changes the document in a way that is not followed.
    fn followed_element(&mut self, tag: &BytesStart<'_>, range: Range<usize>) -> Result<Element, Diagnostic> {
        let element = self.element(tag, range)?;
        if element.name.namespace.starts_with("http://www.w3.org/")
            && element.name.namespace.ends_with("/XInclude")
        {
            return Err(faults::of_include(&element));
        }
        let is_base = |Attribute { name, value, .. }: &&Attribute| {
            name.prefix == "xml" && name.local == "base" && !value.is_empty()
        };
        match element.attributes.iter().find(is_base).filter(|_| !self.is_linked) {
            Some(base) => Err(faults::of_base(base.span)),
            None => Ok(element),
        }
    }

    fn expect_all_closed(&self) -> Result<(), Diagnostic> {
        self.open.last().map_or(Ok(()), |(Element { name, span, .. }, _)| {
            Err(Diagnostic::new(format!("the input ends before `{name}` is closed"), *span))
        })
    }

    fn element(&mut self, tag: &BytesStart<'_>, range: Range<usize>) -> Result<Element, Diagnostic> {
        let (span, written) = (self.span(range.clone()), tag.name().into_inner());
        check_name(written, span)?;
        if self.open.len() >= limits::NESTING {
            return Err(Diagnostic::past_limit(limits::NESTING, "levels of nested elements", span));
        }
        self.count_node(span)?;
        let mut attributes = self.attributes(tag, range)?;
        let outer = self.open.last().map(|(parent, _)| &parent.scope);
        let scope = declare(outer.unwrap_or(&Scope::default()), &mut attributes)?;
        if self.nodes > MANY_NODES {
            attributes.shrink_to_fit();
        }
        Ok(Element { attributes, name: scope.resolve(written), scope, span, ..Element::default() })
    }

    fn count_node(&mut self, span: Span) -> Result<(), Diagnostic> {
        self.nodes += 1;
        if self.nodes > limits::NODES {
            return Err(Diagnostic::past_limit(limits::NODES, "elements and attributes", span));
        }
        if self.nodes.saturating_mul(self.longest_namespace) > limits::EXPANDED_BYTES {
            return Err(Diagnostic::past_limit(
                limits::EXPANDED_BYTES,
                "bytes after expanding prefixes",
                span,
            ));
        }
        Ok(())
    }

    /// The attributes of a tag, namespace declarations among them, with names not yet resolved.
    fn attributes(
        &mut self,
        tag: &BytesStart<'_>,
        range: Range<usize>,
    ) -> Result<Vec<Attribute>, Diagnostic> {
        let mut attributes = Vec::new();
        // The parts of an attribute are slices of the tag, which starts after its `<`.
        let place = |part: &str| range.start + 1 + part.as_ptr().addr().saturating_sub(tag.as_ptr().addr());
        for attribute in Attributes::new(tag, tag.name().into_inner().len()).with_checks(false) {
            let attribute = attribute.map_err(|e| faults::of_markup(&e.into(), self.span(range.clone())))?;
            let (name, raw) = (attribute.key.into_inner(), &*attribute.value);
            let span = self.span(place(name)..place(raw) + raw.len() + 1);
            attributes.push(self.attribute(tag, name, raw, span)?);
        }
        let defaults =
            self.doctype.as_ref().map_or(&[][..], |doctype| doctype.defaults(tag.name().into_inner()));
        if !defaults.is_empty() {
            let given: FxHashSet<_> = attributes.iter().map(|attribute| attribute.name.to_string()).collect();
            let lacking: Vec<_> =
                defaults.iter().copied().filter(|(name, _)| !given.contains(*name)).collect();
            for (name, raw) in lacking {
                let span = self.span(range.clone());
                self.add(name.len() + raw.len(), span)?;
                attributes.push(self.attribute(tag, name, raw, span)?);
            }
        }
        Ok(attributes)
    }

    fn attribute(
        &mut self,
        tag: &BytesStart<'_>,
        name: &str,
        raw: &str,
        span: Span,
    ) -> Result<Attribute, Diagnostic> {
        check_name(name, span)?;
        if raw.contains('<') {
            return Err(Diagnostic::new(format!("the value of `{name}` holds a `<`; write `&lt;`"), span));
        }
        let expanded = RawAttribute { key: quick_xml::name::QName(name), value: self.expand(raw, span)? };
        let mut value = (expanded.normalized_value(XmlVersion::Implicit1_0))
            .map_err(|error| faults::of_markup(&error, span))?;
        if self.doctype.as_ref().is_some_and(|doctype| doctype.has_tokens(tag.name().into_inner(), name)) {
            value = value.split_ascii_whitespace().collect::<Vec<_>>().join(" ").into();
        }
        if name.starts_with("xmlns") {
            self.longest_namespace = self.longest_namespace.max(value.len());
        }
        self.count_node(span)?;
        match forbidden_character(&value) {
            Some((_, character)) => Err(faults::of_character(character, span)),
            None => Ok(Attribute { name: QName::new("", name), value: value.into(), span }),
        }
    }

    /// The text with the declared entities replaced, if this document may have any.
    fn expand<'t>(&mut self, raw: &'t str, span: Span) -> Result<Cow<'t, str>, Diagnostic> {
        let Some(doctype) = self.doctype.as_ref().filter(|_| self.is_linked) else { return Ok(raw.into()) };
        self.add(doctype.weight(raw), span)?;
        Ok(self.doctype.as_ref().map_or(raw.into(), |doctype| doctype.expand(raw)))
    }

    fn add(&mut self, bytes: usize, span: Span) -> Result<(), Diagnostic> {
        self.added = self.added.saturating_add(bytes);
        if self.added > limits::EXPANDED_BYTES {
            let what = "bytes after expanding entities and defaults";
            return Err(Diagnostic::past_limit(limits::EXPANDED_BYTES, what, span));
        }
        Ok(())
    }

    fn close(&mut self, written: &str, range: Range<usize>) -> Result<Element, Diagnostic> {
        let span = self.span(range);
        let Some((mut element, start)) = self.open.pop() else {
            return Err(Diagnostic::new(format!("`</{written}>` closes no element"), span));
        };
        let name = &element.name;
        if split(written).unwrap_or(("", written)) != (&name.prefix, &name.local) {
            return Err(Diagnostic::new(format!("expected `</{name}>`, found `</{written}>`"), span));
        }
        let text = &self.text[start..];
        if element.children.is_empty() || !trim(text).is_empty() {
            element.text = text.into();
        }
        if let (true, Some(from), Some(to)) =
            (element.children.is_empty(), element.span.range(), span.range())
        {
            element.span = Span::new(from.start..to.end);
        }
        self.text.truncate(start);
        if self.nodes > MANY_NODES {
            element.children.shrink_to_fit();
        }
        Ok(element)
    }

    fn push_text(&mut self, text: &str, range: Range<usize>) -> Result<(), Diagnostic> {
        if !self.open.is_empty() {
            self.text.push_str(text);
        } else if !trim(text).trim_matches('\u{feff}').is_empty() {
            let raw = self.input.get(range.clone()).unwrap_or_default();
            let start = range.end - raw.trim_ascii_start().len();
            let span = self.span(start..self.input.ceil_char_boundary(start + 1));
            return Err(Diagnostic::new("text stands outside the root element", span));
        }
        Ok(())
    }

    fn push_reference(&mut self, range: Range<usize>) -> Result<(), Diagnostic> {
        let span = self.span(range.clone());
        let expanded = self.expand(&self.input[range.clone()], span)?;
        let text = unescape(&expanded).map_err(|error| faults::of_markup(&error.into(), span))?;
        match forbidden_character(&text) {
            Some((_, character)) => Err(faults::of_character(character, span)),
            None => self.push_text(&text, range),
        }
    }
}
