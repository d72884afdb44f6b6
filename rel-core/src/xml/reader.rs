//! Text to tree, without recursion.

use std::ops::Range;

use quick_xml::escape::resolve_xml_entity;
use quick_xml::events::attributes::Attributes;
use quick_xml::events::{BytesRef, BytesStart, Event};
use quick_xml::{Reader, XmlVersion};

use super::tree::{Scope, forbidden_character, split};
use super::{Attribute, Element, QName, faults, is_name, trim};
use crate::{Diagnostic, Span, limits};

/// In a larger document, the spare room in lists is worth giving back: it would be most of the tree.
const MANY_NODES: usize = 10_000;

/// Reads a document with one root element.
pub fn parse(text: &str) -> Result<Element, Diagnostic> {
    parse_at(text, 0)
}

/// Reads a document that starts `offset` bytes into the text that spans refer to.
pub fn parse_at(text: &str, offset: usize) -> Result<Element, Diagnostic> {
    let mut builder = Builder::new(unpadded(text), offset).checked()?;
    let root = builder.first_root()?;
    match builder.next_root()? {
        None => Ok(root),
        Some(Element { name, span, .. }) => {
            Err(Diagnostic::new(format!("`{name}` is a second root element; an XML document has one"), span))
        }
    }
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
    let mut builder = Builder::new(unpadded(text), 0).checked()?;
    let mut roots = vec![builder.first_root()?];
    while let Some(root) = builder.next_root()? {
        roots.push(root);
    }
    Ok(roots)
}

/// The first start tag as an empty element, if the text begins like XML. Reads no further.
pub fn sniff(text: &str) -> Option<Element> {
    let mut builder = Builder::new(text, 0);
    if !trim(builder.input).starts_with('<') {
        return None;
    }
    loop {
        match builder.next_event().ok()? {
            (Event::Start(tag) | Event::Empty(tag), range) => return builder.element(&tag, range).ok(),
            (Event::Text(text), _) if !trim(&text).is_empty() => return None,
            (Event::Eof, _) => return None,
            _ => {}
        }
    }
}

/// The text without what C strings and DOS editors leave at the end of a file.
fn unpadded(text: &str) -> &str {
    text.trim_end_matches(['\0', '\x1a'])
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
}

impl<'a> Builder<'a> {
    fn new(text: &'a str, offset: usize) -> Self {
        let input = text.trim_start_matches('\u{feff}');
        let offset = offset + text.len() - input.len();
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
                    let element = self.element(&tag, range)?;
                    self.open.push((element, self.text.len()));
                }
                Event::Empty(tag) => finished = Some(self.element(&tag, range)?),
                Event::End(tag) => finished = Some(self.close(&tag, range)?),
                Event::Text(text) => self.push_text(&text.xml10_content(), range)?,
                Event::CData(text) => self.push_text(&text.xml10_content(), range)?,
                Event::GeneralRef(reference) => self.push_reference(&reference, range)?,
                Event::Decl(_) | Event::DocType(_) if !self.open.is_empty() => {
                    return Err(Diagnostic::new(
                        "a declaration cannot stand in an element",
                        self.span(range),
                    ));
                }
                Event::Decl(_) | Event::DocType(_) | Event::Comment(_) | Event::PI(_) => {}
                Event::Eof => return self.expect_all_closed().map(|()| None),
            }
            match (finished, self.open.last_mut()) {
                (Some(child), Some((parent, start))) => {
                    parent.children.push(Element { offset: self.text.len() - *start, ..child });
                }
                (Some(root), None) => return Ok(Some(root)),
                (None, _) => {}
            }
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
            check_name(name, span)?;
            if name.starts_with("xmlns") {
                self.longest_namespace = self.longest_namespace.max(raw.len());
            }
            self.count_node(span)?;
            if raw.contains('<') {
                return Err(Diagnostic::new(
                    format!("the value of `{name}` holds a `<`; write `&lt;`"),
                    span,
                ));
            }
            let value = (attribute.normalized_value(XmlVersion::Implicit1_0))
                .map_err(|error| faults::of_markup(&error, span))?;
            if let Some((_, character)) = forbidden_character(&value) {
                return Err(faults::of_character(character, span));
            }
            attributes.push(Attribute { name: QName::new("", name), value: value.into(), span });
        }
        Ok(attributes)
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

    fn push_reference(&mut self, reference: &BytesRef<'_>, range: Range<usize>) -> Result<(), Diagnostic> {
        let span = self.span(range.clone());
        let mut buffer = [0; 4];
        let text = match reference.resolve_char_ref().map_err(|error| faults::of_markup(&error, span))? {
            Some(character) => character.encode_utf8(&mut buffer),
            None => resolve_xml_entity(reference).ok_or_else(|| faults::of_entity(reference, span))?,
        };
        match forbidden_character(text) {
            Some((_, character)) => Err(faults::of_character(character, span)),
            None => self.push_text(text, range),
        }
    }
}

fn check_name(written: &str, span: Span) -> Result<(), Diagnostic> {
    if split(written).map_or_else(|| is_name(written), |(prefix, local)| is_name(prefix) && is_name(local)) {
        return Ok(());
    }
    Err(match written {
        "" => Diagnostic::new("this `<` starts no tag; write `&lt;`", span),
        _ => Diagnostic::new(format!("`{written}` is not an XML name"), span),
    })
}

/// Moves the namespace declarations among the attributes into a scope, and resolves the other names in it.
fn declare(outer: &Scope, attributes: &mut Vec<Attribute>) -> Result<Scope, Diagnostic> {
    if attributes.is_empty() {
        return Ok(outer.clone());
    }
    check_distinct(attributes)?;
    let mut bindings = Vec::new();
    attributes.retain(|Attribute { name, value, .. }| {
        let prefix = match (name.prefix.as_str(), name.local.as_str()) {
            ("", "xmlns") => "",
            ("xmlns", prefix) => prefix,
            _ => return true,
        };
        bindings.push((prefix.into(), if trim(value) == value { value.clone() } else { trim(value).into() }));
        false
    });
    let scope = outer.with(bindings);
    for Attribute { name, .. } in attributes.iter_mut().filter(|attribute| !attribute.name.prefix.is_empty())
    {
        name.namespace = scope.lookup(&name.prefix).cloned().unwrap_or_default();
    }
    check_distinct(attributes)?;
    Ok(scope)
}

fn check_distinct(attributes: &[Attribute]) -> Result<(), Diagnostic> {
    fn identity(Attribute { name, .. }: &Attribute) -> (&str, &str, &str) {
        (&name.local, &name.namespace, if name.is_undeclared() { &name.prefix } else { "" })
    }
    if attributes.len() < 2 {
        return Ok(());
    }
    let mut sorted: Vec<_> = attributes.iter().collect();
    sorted.sort_by_key(|attribute| identity(attribute));
    match sorted.array_windows().find(|[first, second]| identity(first) == identity(second)) {
        Some([_, again]) => {
            Err(Diagnostic::new(format!("the attribute `{}` is given twice", again.name), again.span))
        }
        None => Ok(()),
    }
}
