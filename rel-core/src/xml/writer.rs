//! Indented XML whose text and attribute values read back byte for byte.

use rustc_hash::FxHashMap;
use smol_str::SmolStr;

use super::faults;
use super::tree::{Element, QName, forbidden_character};
use crate::diagnostic::{Diagnostic, Span};
use crate::limits;

const LINE_WIDTH: usize = 100;

/// Writes a document tag by tag. A value that XML cannot hold is reported by [`finish`](Self::finish).
#[derive(Debug)]
pub struct Writer {
    out: String,
    open: Vec<Open>,
    /// Whether the last start tag still lacks its `>`.
    in_tag: bool,
    line_start: usize,
    /// For each prefix, the namespaces that open elements bind it to, innermost last.
    bindings: FxHashMap<SmolStr, Vec<SmolStr>>,
    place: Span,
    fault: Option<Diagnostic>,
}

#[derive(Debug)]
struct Open {
    name: SmolStr,
    declared: Vec<SmolStr>,
    has_attributes: bool,
    /// Indentation would become part of the text.
    inline: bool,
}

impl Default for Writer {
    fn default() -> Self {
        Self::new()
    }
}

impl Writer {
    /// Starts a document with the XML declaration.
    pub fn new() -> Self {
        let mut out = String::with_capacity(2048);
        out.push_str(r#"<?xml version="1.0" encoding="UTF-8"?>"#);
        let bindings = FxHashMap::default();
        Self { out, open: Vec::new(), in_tag: false, line_start: 0, bindings, place: Span::NONE, fault: None }
    }

    /// One element without a declaration or indentation, to stand inside other text.
    pub fn fragment(element: &Element) -> Result<String, Diagnostic> {
        let outside =
            Open { name: SmolStr::default(), declared: Vec::new(), has_attributes: false, inline: true };
        let mut writer = Self { out: String::new(), open: vec![outside], ..Self::new() };
        writer.element(element);
        writer.fault.map_or(Ok(writer.out), Err)
    }

    /// Writes a DOCTYPE. The arguments are the program's own, and are not escaped.
    pub fn doctype(&mut self, root: &str, public_id: &str, system_id: &str) -> &mut Self {
        self.out.extend(["\n<!DOCTYPE ", root, " PUBLIC \"", public_id, "\"\n  \"", system_id, "\">"]);
        self
    }

    /// Sets the place in the source that an error about the following values points at.
    pub fn at(&mut self, span: Span) -> &mut Self {
        self.place = span;
        self
    }

    /// Opens an element, named with its prefix.
    pub fn start(&mut self, name: &str) -> &mut Self {
        self.close_tag();
        let inline = self.open.last().is_some_and(|parent| parent.inline);
        if !inline {
            self.new_line(self.open.len());
        }
        self.out.extend(["<", name]);
        self.open.push(Open { name: name.into(), declared: Vec::new(), has_attributes: false, inline });
        self.in_tag = true;
        self
    }

    /// Declares a namespace on the element just opened. The empty prefix sets the default namespace.
    pub fn namespace(&mut self, prefix: &str, namespace: &str) -> &mut Self {
        if let Some(open) = self.open.last_mut() {
            open.declared.push(prefix.into());
            self.bindings.entry(prefix.into()).or_default().push(namespace.into());
        }
        self.push_attribute(["xmlns", if prefix.is_empty() { "" } else { ":" }, prefix], namespace)
    }

    /// Declares a namespace on the element just opened, unless the prefix already stands for it.
    pub fn declare(&mut self, prefix: &str, namespace: &str) -> &mut Self {
        let bound = self.bindings.get(prefix).and_then(|namespaces| namespaces.last());
        if bound.map_or("", SmolStr::as_str) == namespace { self } else { self.namespace(prefix, namespace) }
    }

    /// Adds an attribute to the element just opened.
    pub fn attribute(&mut self, name: &str, value: &str) -> &mut Self {
        self.push_attribute([name, "", ""], value)
    }

    /// Adds text to the open element.
    pub fn text(&mut self, text: &str) -> &mut Self {
        self.close_tag();
        if let Some(open) = self.open.last_mut() {
            open.inline = true;
        }
        self.push_escaped(text, false);
        self
    }

    /// Closes the innermost open element.
    pub fn end(&mut self) -> &mut Self {
        let Some(open) = self.open.pop() else { return self };
        if std::mem::take(&mut self.in_tag) {
            self.out.push_str("/>");
        } else {
            if !open.inline {
                self.new_line(self.open.len());
            }
            self.out.extend(["</", &open.name, ">"]);
        }
        for prefix in &open.declared {
            self.bindings.get_mut(prefix).and_then(Vec::pop);
        }
        self
    }

    /// Writes an element that holds only text.
    pub fn leaf(&mut self, name: &str, text: &str) -> &mut Self {
        self.start(name).text(text).end()
    }

    /// Writes a whole element, declaring the prefixes that its names and values need.
    pub fn element(&mut self, element: &Element) -> &mut Self {
        self.element_declaring(element, &[])
    }

    /// Writes a whole [`element`](Self::element), with these prefixes and namespaces declared on it.
    pub fn element_declaring(&mut self, element: &Element, namespaces: &[(&str, &str)]) -> &mut Self {
        self.at(element.span.or(self.place)).start(&element.name.to_string());
        for (prefix, namespace) in namespaces {
            self.namespace(prefix, namespace);
        }
        self.ensure_declared(&element.name);
        self.attributes_of(element);
        for (text, child) in element.content() {
            if !element.raw_text().is_empty() {
                self.text(text);
            }
            if let Some(child) = child {
                self.element(child);
            }
        }
        self.end()
    }

    /// Adds the attributes of `element` to the element just opened, with the prefixes that they and its text need.
    pub fn attributes_of(&mut self, element: &Element) -> &mut Self {
        let values = element.attributes.iter().map(|attribute| attribute.value.as_str());
        for value in values.chain(element.content().map(|(text, _)| text)) {
            if let Some(name) = element.name_in(value) {
                self.ensure_declared(&name);
            }
        }
        for attribute in &element.attributes {
            if !attribute.name.prefix.is_empty() {
                self.ensure_declared(&attribute.name);
            }
            self.attribute(&attribute.name.to_string(), &attribute.value);
        }
        self
    }

    /// Closes what is still open, and gives the document.
    pub fn finish(mut self) -> Result<String, Diagnostic> {
        while !self.open.is_empty() {
            self.end();
        }
        self.out.push('\n');
        self.fault.map_or(Ok(self.out), Err)
    }

    fn ensure_declared(&mut self, name: &QName) {
        if !name.is_undeclared() && name.prefix != "xml" {
            self.declare(&name.prefix, &name.namespace);
        }
    }

    fn push_attribute(&mut self, name: [&str; 3], value: &str) -> &mut Self {
        let width = self.out.len() - self.line_start + name.map(str::len).iter().sum::<usize>() + value.len();
        let follows =
            self.open.last_mut().is_some_and(|open| std::mem::replace(&mut open.has_attributes, true));
        if follows && width > LINE_WIDTH && self.open.last().is_some_and(|open| !open.inline) {
            self.new_line(self.open.len() + 1);
        } else {
            self.out.push(' ');
        }
        self.out.extend(name);
        self.out.push_str("=\"");
        self.push_escaped(value, true);
        self.out.push('"');
        self
    }

    fn push_escaped(&mut self, value: &str, in_attribute: bool) {
        if self.out.len() > limits::INPUT_BYTES {
            self.fault.get_or_insert_with(|| {
                Diagnostic::past_limit(limits::INPUT_BYTES, "bytes of output", self.place)
            });
            return;
        }
        if let Some((_, character)) = forbidden_character(value) {
            self.fault.get_or_insert_with(|| faults::of_character(character, self.place));
        }
        for character in value.chars() {
            match character {
                '&' => self.out.push_str("&amp;"),
                '<' => self.out.push_str("&lt;"),
                '>' => self.out.push_str("&gt;"),
                '\r' => self.out.push_str("&#13;"),
                '"' if in_attribute => self.out.push_str("&quot;"),
                '\t' if in_attribute => self.out.push_str("&#9;"),
                '\n' if in_attribute => self.out.push_str("&#10;"),
                _ => self.out.push(character),
            }
        }
    }

    fn close_tag(&mut self) {
        if std::mem::take(&mut self.in_tag) {
            self.out.push('>');
        }
    }

    fn new_line(&mut self, depth: usize) {
        self.out.push('\n');
        self.line_start = self.out.len();
        self.out.extend(std::iter::repeat_n("  ", depth));
    }
}
