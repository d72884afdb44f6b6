//! Elements, attributes and their names.

use std::fmt;
use std::sync::Arc;

use smol_str::SmolStr;

use crate::diagnostic::Span;

pub(super) const XML_NAMESPACE: &str = "http://www.w3.org/XML/1998/namespace";

/// The name of an element or attribute.
#[derive(Clone, Debug, Default)]
pub struct QName {
    /// Empty if there is none, or if the prefix was never declared.
    pub namespace: SmolStr,
    /// As written; empty if there is none.
    pub prefix: SmolStr,
    /// The part after the prefix.
    pub local: SmolStr,
}

impl QName {
    /// The name written `prefix:local` or `local`, in a namespace that may be empty.
    pub fn new(namespace: &str, written: &str) -> Self {
        let (prefix, local) = split(written).unwrap_or(("", written));
        Self { namespace: namespace.into(), prefix: prefix.into(), local: local.into() }
    }

    /// Whether this is that name in that namespace.
    pub fn is(&self, namespace: &str, local: &str) -> bool {
        self.local == local && self.namespace == namespace
    }

    /// Whether the name has a prefix that nothing declares.
    pub fn is_undeclared(&self) -> bool {
        self.namespace.is_empty() && !self.prefix.is_empty()
    }
}

/// Shows the name as it was written.
impl fmt::Display for QName {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.prefix.as_str() {
            "" => f.write_str(&self.local),
            prefix => write!(f, "{prefix}:{}", self.local),
        }
    }
}

/// An attribute other than a namespace declaration.
#[derive(Clone, Debug)]
pub struct Attribute {
    /// Its name. Without a prefix it is in no namespace.
    pub name: QName,
    /// Its value, with references replaced.
    pub value: SmolStr,
    /// From its name to its closing quote.
    pub span: Span,
}

/// An element with all that it holds. It borrows nothing, so a clone can be kept and written back.
///
/// Two elements are equal if their [`canonical`](Self::canonical) texts are.
#[derive(Clone, Debug, Default)]
pub struct Element {
    /// Its name.
    pub name: QName,
    /// Its attributes, in document order.
    pub attributes: Vec<Attribute>,
    /// Its child elements, in document order.
    pub children: Vec<Element>,
    /// Its start tag, or all of it if it has no child elements.
    pub span: Span,
    pub(super) text: SmolStr,
    /// How many bytes of the parent's text come before this element.
    pub(super) offset: usize,
    pub(super) scope: Scope,
    pub(super) marks: super::marks::Marks,
}

impl Element {
    /// An empty element.
    pub fn new(name: QName, span: Span) -> Self {
        Self { name, span, ..Self::default() }
    }

    /// This element, holding `text` in place of any that it had.
    pub fn with_text(self, text: &str) -> Self {
        Self { text: text.into(), ..self }
    }

    /// A copy that holds nothing, and still knows the prefixes that are declared around it.
    pub fn emptied(&self) -> Self {
        Self { scope: self.scope.clone(), ..Self::new(self.name.clone(), self.span) }
    }

    /// The local part of its name.
    #[inline]
    pub fn local(&self) -> &str {
        &self.name.local
    }

    /// The text directly inside it, without surrounding white space.
    #[inline]
    pub fn text(&self) -> &str {
        trim(&self.text)
    }

    /// The text directly inside it, byte for byte. White space that only lays out children is no text.
    pub fn raw_text(&self) -> &str {
        &self.text
    }

    /// The first attribute with this local name, in whatever namespace.
    #[inline]
    pub fn attribute(&self, local: &str) -> Option<&Attribute> {
        self.attributes.iter().find(|attribute| attribute.name.local == local)
    }

    /// The value of that [`attribute`](Self::attribute), without surrounding white space.
    pub fn value(&self, local: &str) -> Option<&str> {
        self.attribute(local).map(|attribute| trim(&attribute.value))
    }

    /// The children with this local name, in whatever namespace.
    pub fn children_named<'a>(&'a self, local: &str) -> impl Iterator<Item = &'a Self> {
        self.children.iter().filter(move |child| child.name.local == local)
    }

    /// The first child with this local name, in whatever namespace.
    pub fn child(&self, local: &str) -> Option<&Self> {
        self.children_named(local).next()
    }

    /// This element and all below it, in document order.
    pub fn descendants(&self) -> impl Iterator<Item = &Self> {
        let mut pending: smallvec::SmallVec<[_; 16]> = smallvec::smallvec![self];
        std::iter::from_fn(move || {
            let next = pending.pop()?;
            pending.extend(next.children.iter().rev());
            Some(next)
        })
    }

    /// Resolves a name that stands in this element's text or in one of its attribute values.
    pub fn resolve(&self, written: &str) -> QName {
        self.scope.resolve(trim(written))
    }

    /// The namespace that a prefix stands for here. The empty prefix asks for the default namespace.
    pub fn namespace_of(&self, prefix: &str) -> Option<&str> {
        self.scope.lookup(prefix).map(SmolStr::as_str).filter(|namespace| !namespace.is_empty())
    }

    /// The prefixes that are in force here or declared further in, each with its namespace.
    pub fn prefixes(&self) -> Vec<(&str, &str)> {
        let (mut prefixes, mut seen) = (Vec::new(), rustc_hash::FxHashSet::default());
        for element in self.descendants() {
            let scopes = std::iter::successors(element.scope.0.as_ref(), |inner| inner.outer.0.as_ref());
            let bindings =
                scopes.take_while(|scope| seen.insert(Arc::as_ptr(scope))).flat_map(|scope| &scope.bindings);
            prefixes.extend(bindings.map(|(prefix, namespace)| (prefix.as_str(), namespace.as_str())));
        }
        prefixes.retain(|(prefix, namespace)| !prefix.is_empty() && !namespace.is_empty());
        prefixes
    }

    /// The name that a value spells, if it has the form `prefix:local` and the prefix is declared.
    pub(super) fn name_in(&self, value: &str) -> Option<QName> {
        let (prefix, local) = trim(value).split_once(':')?;
        (is_name(prefix) && is_name(local) && self.namespace_of(prefix).is_some())
            .then(|| self.resolve(value))
    }

    /// Each child with the text before it, and last the text after them all.
    pub(super) fn content(&self) -> impl Iterator<Item = (&str, Option<&Self>)> {
        let mut done = 0;
        self.children.iter().map(Some).chain([None]).map(move |child| {
            let end = self.text.floor_char_boundary(child.map_or(usize::MAX, |child| child.offset)).max(done);
            (&self.text[std::mem::replace(&mut done, end)..end], child)
        })
    }
}

/// The namespace declarations in force at an element.
#[derive(Clone, Debug, Default)]
pub(super) struct Scope(Option<Arc<Declarations>>);

#[derive(Debug)]
struct Declarations {
    /// Prefixes with their namespaces, sorted.
    bindings: Vec<(SmolStr, SmolStr)>,
    outer: Scope,
}

impl Scope {
    pub(super) fn with(&self, mut bindings: Vec<(SmolStr, SmolStr)>) -> Self {
        if bindings.is_empty() {
            return self.clone();
        }
        bindings.sort_unstable();
        Self(Some(Arc::new(Declarations { bindings, outer: self.clone() })))
    }

    /// A prefix that is declared, and its namespace.
    #[inline]
    fn binding(&self, prefix: &str) -> Option<&(SmolStr, SmolStr)> {
        static XML: (SmolStr, SmolStr) = (SmolStr::new_static("xml"), SmolStr::new_static(XML_NAMESPACE));
        let is_it = |(bound, _): &&(SmolStr, SmolStr)| {
            bound.len() == prefix.len() && bound.bytes().zip(prefix.bytes()).all(|(one, other)| one == other)
        };
        std::iter::successors(self.0.as_deref(), |declarations| declarations.outer.0.as_deref())
            .find_map(|Declarations { bindings, .. }| match bindings.len() {
                ..=8 => bindings.iter().find(is_it),
                _ => bindings.get(bindings.binary_search_by(|(bound, _)| bound.as_str().cmp(prefix)).ok()?),
            })
            .or_else(|| (prefix == "xml").then_some(&XML))
    }

    pub(super) fn lookup(&self, prefix: &str) -> Option<&SmolStr> {
        self.binding(prefix).map(|(_, namespace)| namespace)
    }

    pub(super) fn resolve(&self, written: &str) -> QName {
        let (prefix, local) = split(written).unwrap_or(("", written));
        self.name(prefix, local)
    }

    #[inline(always)]
    pub(super) fn name(&self, prefix: &str, local: &str) -> QName {
        let local = local.into();
        match self.binding(prefix) {
            Some((prefix, namespace)) => {
                QName { namespace: namespace.clone(), prefix: prefix.clone(), local }
            }
            None => QName { namespace: SmolStr::default(), prefix: prefix.into(), local },
        }
    }
}

/// The parts of a name around its first colon. Names are short, so a plain loop beats `split_once`.
pub(super) fn split(written: &str) -> Option<(&str, &str)> {
    let colon = written.bytes().position(|byte| byte == b':')?;
    Some((&written[..colon], &written[colon + 1..]))
}

/// The text without the white space of XML around it.
#[inline]
pub fn trim(text: &str) -> &str {
    let is_text = |byte: u8| !matches!(byte, b' ' | b'\t' | b'\n' | b'\r');
    let text = &text[text.bytes().position(is_text).unwrap_or(text.len())..];
    &text[..text.bytes().rposition(is_text).map_or(0, |last| last + 1)]
}

/// Whether the text can be a prefix, a local name or an identifier.
pub fn is_name(text: &str) -> bool {
    let starts = |c: char| c.is_ascii_alphabetic() || c == '_' || (c >= 'À' && !c.is_whitespace());
    let mut characters = text.chars();
    characters.next().is_some_and(starts)
        && characters.all(|c| starts(c) || c.is_ascii_digit() || matches!(c, '-' | '.' | '·'))
}

/// The first character that XML cannot hold, even as a reference, with its offset.
pub(super) fn forbidden_character(text: &str) -> Option<(usize, char)> {
    let is_control = |byte: u8| byte < b' ' && byte != b'\t' && byte != b'\n' && byte != b'\r';
    // A pass without branches clears nearly every text. U+FFFE and U+FFFF start with 0xEF.
    let suspect = text.bytes().fold(false, |found, byte| found | is_control(byte) | (byte == 0xEF));
    let forbidden = |c: char| u8::try_from(c).is_ok_and(is_control) || matches!(c, '\u{fffe}' | '\u{ffff}');
    suspect.then(|| text.char_indices().find(|&(_, c)| forbidden(c))).flatten()
}
