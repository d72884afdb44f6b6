//! YAML. The parser gives a scalar's written text only to one who asks for a string in advance, so an input
//! in which it saw numbers or Booleans is read a second time, asking for those as strings.

use std::borrow::Cow;
use std::fmt;

use rel_core::{Diagnostic, Span, limits};
use serde::de::{DeserializeSeed, Deserializer, Error, MapAccess, SeqAccess, Visitor};

use super::tree::{Node, Value, span_in, too_deep, too_many, without_position};

/// The size of the pieces in which a long list is parsed.
const PIECE_BYTES: usize = 1 << 18;

pub(super) fn parse(text: &str) -> Result<Vec<Node<'_>>, Diagnostic> {
    let written = measure(text)?;
    let fits_whole = written <= limits::UNDIVIDED_VALUES;
    let pieces = pieces(text);
    if !fits_whole && let Some(piece) = pieces.iter().find(|piece| !fits(piece)) {
        let fault = Diagnostic::past_limit(
            limits::UNDIVIDED_VALUES,
            "keys and values in one piece",
            span_in(text, piece),
        );
        return Err(fault.with_help("begin each use on a line of its own with `- `, or write JSON"));
    }
    match parse_pieces(text, &pieces, written) {
        // An alias or a quoted string may reach across a cut.
        Err(fault) if fits_whole && pieces.len() > 1 && !fault.is_past_limit => {
            parse_pieces(text, &[text], written)
        }
        parsed => parsed,
    }
}

fn fits(piece: &str) -> bool {
    measure(piece).is_ok_and(|values| values <= limits::UNDIVIDED_VALUES)
}

/// The parser holds a whole document, at twenty times its size. So a long input is cut between its documents, and
/// between the items of a list of uses, which comes out as several documents.
fn pieces(text: &str) -> Vec<&str> {
    let (mut pieces, mut start, mut offset, mut shape) = (Vec::new(), 0, 0, Shape::Unknown);
    let mut follows_directive = false;
    for line in text.split_inclusive('\n').take(if text.len() > PIECE_BYTES { usize::MAX } else { 0 }) {
        let is_boundary = shape.advance(line) && !follows_directive;
        if is_boundary && offset - start >= PIECE_BYTES {
            pieces.push(&text[std::mem::replace(&mut start, offset)..offset]);
        }
        (offset, follows_directive) = (offset + line.len(), line.starts_with('%'));
    }
    pieces.push(&text[start..]);
    pieces
}

/// What the lines so far show a document to be.
#[derive(Clone, Copy)]
enum Shape {
    Unknown,
    /// A list, bare or under `uses`, whose items have this indentation.
    List(usize),
    Other,
}

impl Shape {
    /// Takes in a line, and says whether a document or an item of its list begins there.
    fn advance(&mut self, line: &str) -> bool {
        let content = line.trim_start_matches(' ');
        let (indentation, mut words) = (line.len() - content.len(), content.split_whitespace());
        let first = words.next().filter(|word| !word.starts_with(['#', '%']));
        let mut is_alone = || words.next().is_none_or(|word| word.starts_with('#'));
        let (shape, is_boundary) = match (first, *self) {
            (None, shape) => (shape, false),
            (Some("---"), _) if indentation == 0 => {
                (if is_alone() { Self::Unknown } else { Self::Other }, true)
            }
            (Some("uses:" | "\"uses\":" | "'uses':"), Self::Unknown) if is_alone() => (Self::Unknown, false),
            (Some("-"), Self::Unknown) => (Self::List(indentation), false),
            (Some("-"), Self::List(own)) if indentation == own => (*self, true),
            (_, Self::List(own)) if indentation > own => (*self, false),
            _ => (Self::Other, false),
        };
        *self = shape;
        is_boundary
    }
}

fn parse_pieces<'a>(text: &'a str, pieces: &[&'a str], written: usize) -> Result<Vec<Node<'a>>, Diagnostic> {
    let mut first = Reader::new(text, written, Vec::new());
    let documents = first.documents(pieces)?;
    if first.typed.is_empty() {
        return Ok(documents);
    }
    drop(documents);
    Reader::new(text, written, first.typed).documents(pieces)
}

/// Roughly counts the keys and values, and refuses beforehand what would take quadratic time or too much memory.
fn measure(text: &str) -> Result<usize, Diagnostic> {
    let (mut depth, mut values, mut previous, mut closer) = (0usize, 0, b'\n', None);
    for (offset, byte) in text.bytes().enumerate() {
        // Outside brackets, only white space ends a word: `a:[b` is plain text.
        let begins_word = previous.is_ascii_whitespace() || depth > 0 && b"[{,:".contains(&previous);
        match (closer, byte) {
            (_, b'\n' | b'\r') => (closer, values) = (None, values + usize::from(previous > b' ')),
            (Some(end), _) if byte == end && previous != b'\\' => closer = None,
            (Some(_), _) => {}
            (None, b'"' | b'\'') if begins_word => closer = Some(byte),
            (None, b'#') if previous.is_ascii_whitespace() => closer = Some(b'\n'),
            (None, b'[' | b'{') if begins_word => (depth, values) = (depth + 1, values + 1),
            (None, b']' | b'}') => depth = depth.saturating_sub(1),
            (None, b',') => values += 1,
            (None, b' ') if b":-?".contains(&previous) => values += 1,
            (None, _) => {}
        }
        if depth > limits::DATA_NESTING {
            return Err(too_deep(Span::new(offset..offset + 1)));
        } else if values > limits::DATA_VALUES {
            return Err(too_many(Span::new(offset..offset + 1)));
        }
        previous = byte;
    }
    Ok(values)
}

struct Reader<'a> {
    text: &'a str,
    /// The numbers of the nodes that the parser takes for numbers or Booleans, in order.
    typed: Vec<usize>,
    nodes: usize,
    /// Roughly how many of them the text spells out.
    written: usize,
    /// The bytes of all scalars, which aliases multiply.
    bytes: usize,
    depth: usize,
    /// The place of the last scalar that had one. It stands in for nodes that have none.
    last: Span,
    past_limit: Option<Diagnostic>,
}

impl<'a> Reader<'a> {
    fn new(text: &'a str, written: usize, typed: Vec<usize>) -> Self {
        Self { text, typed, nodes: 0, written, bytes: 0, depth: 0, last: Span::new(0..0), past_limit: None }
    }

    fn documents(&mut self, pieces: &[&'a str]) -> Result<Vec<Node<'a>>, Diagnostic> {
        let mut documents = Vec::new();
        for piece in pieces {
            for document in serde_yaml::Deserializer::from_str(piece) {
                let node = self.deserialize(document);
                documents.push(
                    node.map_err(|error| {
                        self.past_limit.take().unwrap_or_else(|| self.fault(&error, piece))
                    })?,
                );
            }
        }
        Ok(documents)
    }

    fn fault(&self, error: &serde_yaml::Error, piece: &str) -> Diagnostic {
        let start = span_in(self.text, piece).range().map_or(0, |range| range.start);
        let span =
            error.location().map(|place| start + place.index()).map_or(self.last, |at| Span::new(at..at + 1));
        let cause = without_position(&error.to_string())
            .replace("repetition limit exceeded", "aliases expand too far");
        Diagnostic::new(format!("malformed YAML: {cause}"), span)
    }

    fn text(&mut self, text: Cow<'a, str>) -> Node<'a> {
        self.bytes += text.len();
        self.last = span_in(self.text, &text).or(self.last);
        Node { span: self.last, value: Value::Text(text) }
    }

    /// Stands in for a scalar until the second reading.
    fn typed<E>(&mut self) -> Result<Node<'a>, E> {
        self.typed.push(self.nodes);
        Ok(Node { span: self.last, value: Value::Null })
    }
}

impl<'a> DeserializeSeed<'a> for &mut Reader<'a> {
    type Value = Node<'a>;

    fn deserialize<D: Deserializer<'a>>(self, deserializer: D) -> Result<Node<'a>, D::Error> {
        self.nodes += 1;
        if self.depth > limits::DATA_NESTING {
            self.past_limit = Some(too_deep(self.last));
        } else if self.nodes > limits::DATA_VALUES {
            self.past_limit = Some(too_many(self.last));
        } else if self.nodes > self.written + self.written / 4 + limits::ALIASED_VALUES {
            self.past_limit = Some(Diagnostic::past_limit(
                limits::ALIASED_VALUES,
                "keys and values from aliases",
                self.last,
            ));
        } else if self.bytes > limits::HISTORY_BYTES {
            self.past_limit =
                Some(Diagnostic::past_limit(limits::HISTORY_BYTES, "bytes of aliased text", self.last));
        }
        if self.past_limit.is_some() {
            return Err(D::Error::custom("past a limit"));
        }
        self.depth += 1;
        let node = match self.typed.binary_search(&self.nodes) {
            Ok(_) => deserializer.deserialize_str(&mut *self),
            Err(_) => deserializer.deserialize_any(&mut *self),
        };
        self.depth -= 1;
        node
    }
}

impl<'a> Visitor<'a> for &mut Reader<'a> {
    type Value = Node<'a>;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a value without a tag")
    }

    fn visit_borrowed_str<E>(self, text: &'a str) -> Result<Node<'a>, E> {
        Ok(self.text(Cow::Borrowed(text)))
    }

    fn visit_str<E>(self, text: &str) -> Result<Node<'a>, E> {
        Ok(self.text(Cow::Owned(text.into())))
    }

    fn visit_bool<E>(self, _: bool) -> Result<Node<'a>, E> {
        self.typed()
    }

    fn visit_i64<E>(self, _: i64) -> Result<Node<'a>, E> {
        self.typed()
    }

    fn visit_i128<E>(self, _: i128) -> Result<Node<'a>, E> {
        self.typed()
    }

    fn visit_u64<E>(self, _: u64) -> Result<Node<'a>, E> {
        self.typed()
    }

    fn visit_u128<E>(self, _: u128) -> Result<Node<'a>, E> {
        self.typed()
    }

    fn visit_f64<E>(self, _: f64) -> Result<Node<'a>, E> {
        self.typed()
    }

    fn visit_unit<E>(self) -> Result<Node<'a>, E> {
        Ok(Node { span: self.last, value: Value::Null })
    }

    fn visit_none<E: Error>(self) -> Result<Node<'a>, E> {
        self.visit_unit()
    }

    fn visit_seq<A: SeqAccess<'a>>(self, mut list: A) -> Result<Node<'a>, A::Error> {
        let mut items = Vec::new();
        while let Some(item) = list.next_element_seed(&mut *self)? {
            items.push(item);
        }
        Ok(Node { span: items.first().map_or(self.last, |item| item.span), value: Value::List(items) })
    }

    fn visit_map<A: MapAccess<'a>>(self, mut map: A) -> Result<Node<'a>, A::Error> {
        let mut pairs = Vec::new();
        while let Some(key) = map.next_key_seed(&mut *self)? {
            pairs.push((key, map.next_value_seed(&mut *self)?));
        }
        pairs.shrink_to_fit();
        Ok(Node { span: pairs.first().map_or(self.last, |(key, _)| key.span), value: Value::Map(pairs) })
    }
}
