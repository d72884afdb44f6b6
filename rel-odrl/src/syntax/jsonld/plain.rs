//! A quick reader for short policies in the plain, compact form of the standard's examples: text to graph in one step.
//!
//! It knows the W3C context alone, and only the keys and words which that defines, or URNs. At anything else, and at every
//! fault, it gives up, and the [full reader](super::read) starts afresh. Tests hold it to that reader's graphs.

use rel_core::Span;

use super::context::{Context, Layer};
use super::known::{Known, W3C_URL};
use crate::graph::{Graph, Iri, Namespace, NodeId, Statement, Term, Value};
use crate::syntax::json::unescaped_length;
use crate::syntax::words::{self, Range};

/// Within these no limit can be reached, and to give up costs little.
const MOST_BYTES: usize = 32 << 10;
const MOST_DEPTH: usize = 16;

pub(in crate::syntax) fn read(text: &str) -> Option<Graph> {
    thread_local! {
        static W3C: Context<'static> = Context { layers: vec![Layer::Known(Known::w3c())], ..Context::default() };
    }
    (text.len() <= MOST_BYTES).then_some(())?;
    W3C.with(|context| {
        let mut scanner = Scanner { text, at: 0, context, graph: Graph::with_room() };
        let span = scanner.bracket()?;
        (scanner.key()?.0 == "@context" && scanner.string()?.0 == W3C_URL).then_some(())?;
        let first = scanner.next_key()?;
        scanner.node(span, first, 0)?;
        scanner.peek().is_none().then_some(scanner.graph)
    })
}

/// A string and its place.
type Text<'a> = (&'a str, Span);

struct Scanner<'a> {
    text: &'a str,
    at: usize,
    context: &'a Context<'static>,
    graph: Graph,
}

impl<'a> Scanner<'a> {
    /// The next byte after white space.
    #[inline(always)]
    fn peek(&mut self) -> Option<u8> {
        loop {
            match *self.text.as_bytes().get(self.at)? {
                byte if byte > b' ' => return Some(byte),
                b' ' | b'\n' | b'\r' | b'\t' => self.at += 1,
                byte => return Some(byte),
            }
        }
    }

    #[inline(always)]
    fn eat(&mut self, byte: u8) -> Option<()> {
        (self.peek()? == byte).then(|| self.at += 1)
    }

    /// The place of the `{` that must come next.
    fn bracket(&mut self) -> Option<Span> {
        self.eat(b'{').map(|()| Span::new(self.at - 1..self.at))
    }

    #[inline(always)]
    fn string(&mut self) -> Option<Text<'a>> {
        self.eat(b'"')?;
        let start = self.at;
        let end = start + unescaped_length(&self.text.as_bytes()[start..]);
        self.at = (*self.text.as_bytes().get(end)? == b'"').then_some(end + 1)?;
        Some((self.text.get(start..end)?, Span::new(start - 1..self.at)))
    }

    fn key(&mut self) -> Option<Text<'a>> {
        let key = self.string()?;
        self.eat(b':').map(|()| key)
    }

    fn next_key(&mut self) -> Option<Text<'a>> {
        self.eat(b',').and_then(|()| self.key())
    }

    /// Reads a node from its first key on. Its type and then its name come before its properties.
    fn node(&mut self, span: Span, mut key: Text<'a>, depth: usize) -> Option<NodeId> {
        (depth < MOST_DEPTH).then_some(())?;
        let mut class = None;
        if key.0 == "@type" {
            let (word, span) = self.string()?;
            let value = self.context.defined(word)?.into();
            class = Some(Statement { property: Term::Type.into(), value, key_span: key.1, span });
            key = self.next_key()?;
        }
        let id = if key.0 == "uid" {
            let name = self.string().and_then(|(text, _)| self.name(text));
            key = self.next_key()?;
            self.graph.named(name.filter(|name| self.graph.find(name).is_none())?, span)
        } else {
            self.graph.blank(span)
        };
        self.graph.statements_mut(id).reserve_exact(if depth < 2 { 8 } else { 4 });
        self.graph.statements_mut(id).extend(class);
        loop {
            let property = self.property(key.0)?;
            let is_array = self.eat(b'[').is_some();
            loop {
                let (value, span) = self.value(&property, depth)?;
                let statement = Statement { property: property.clone(), value, key_span: key.1, span };
                self.graph.statements_mut(id).push(statement);
                if !is_array || self.eat(b']').is_some() {
                    break;
                }
                self.eat(b',')?;
            }
            if self.eat(b'}').is_some() {
                return Some(id);
            }
            key = self.next_key()?;
        }
    }

    fn property(&self, key: &str) -> Option<Iri> {
        use Term::*;
        match key.parse() {
            Ok(
                term @ (Permission | Prohibition | Obligation | Duty | Conflict | Profile | Action | Target
                | Assigner | Assignee | Constraint | Refinement | LeftOperand | Operator
                | RightOperand | Unit),
            ) => Some(term.into()),
            _ => self
                .context
                .prefixed(key)
                .filter(|iri| iri.local_in(Namespace::Dct).is_some())
                .or_else(|| urn(key)),
        }
    }

    fn name(&self, text: &str) -> Option<Iri> {
        (!text.starts_with("odrl:") && !text.starts_with("_:")).then(|| self.context.identifier(text))
    }

    #[inline(always)]
    fn value(&mut self, property: &Iri, depth: usize) -> Option<(Value, Span)> {
        match self.peek()? {
            b'"' => {
                let (text, span) = self.string()?;
                let value = match words::range(property) {
                    Range::Terms => self.context.defined(text).or_else(|| urn(text))?.into(),
                    Range::Names => self.name(text)?.into(),
                    Range::Anything => Value::plain(text),
                };
                Some((value, span))
            }
            b'1'..=b'9' => {
                let start = self.at;
                self.at += self.text[start..].bytes().take(18).take_while(u8::is_ascii_digit).count();
                Some((
                    Value::typed(&self.text[start..self.at], Iri::xsd("integer")),
                    Span::new(start..self.at),
                ))
            }
            _ => self.object(property, depth),
        }
    }

    fn object(&mut self, property: &Iri, depth: usize) -> Option<(Value, Span)> {
        let (span, first) = (self.bracket()?, self.key()?);
        if first.0 != "@value" {
            // An action with a name of its own is read in a special way.
            let id = (*property != Term::Action).then(|| self.node(span, first, depth + 1))??;
            return Some((self.graph.reference(id), span));
        }
        let (text, span) = self.string()?;
        (self.next_key()?.0 == "@type").then_some(())?;
        let datatype = self.string().and_then(|(word, _)| self.context.prefixed(word))?;
        self.eat(b'}').map(|()| (Value::typed(text, datatype), span))
    }
}

/// A term that is written in full, as those of our profile are.
fn urn(text: &str) -> Option<Iri> {
    text.starts_with("urn:").then(|| Iri::Other(text.into()))
}

#[cfg(test)]
mod tests {
    use crate::syntax::json::Json;
    use crate::syntax::strays::Strays;

    /// Every document that is one edit away from a plain one. The debug form shows all of a graph, places too.
    #[test]
    fn it_gives_the_same_graph_or_gives_up() {
        let plain = r#"{"@context": "http://www.w3.org/ns/odrl.jsonld", "@type": "Set", "uid": "a:p", "conflict": "perm",
"profile": "a:é", "permission": [{"target": {"uid": "cid:a", "dct:format": "b/c"}, "assigner": "d", "action": ["play",
"odrl:x", "urn:y"], "urn:z": "h", "duty": {"refinement": {"unit": "cc:e"}}, "constraint": {"leftOperand": "count", "operator": "lt",
"rightOperand": [10, "f", {"@value": "P1D", "@type": "xsd:g"}]}}], "prohibition": {"assignee": "a:p"}, "obligation": 1}"#;
        assert!(super::read(plain).is_some());
        let pieces = r#"{|}|[|]|,|:|"|\|\n|@|_:|odrl:|//|.|e|0|-|é| |null,|[],|{},|"uid": "a:p",|"uid": "x",|"@type": "Duty",|"#;
        for (at, character) in plain.char_indices() {
            let pieces = pieces.split('|').chain(["\t", "\u{c}", "\0"]);
            for (piece, end) in pieces.flat_map(|it| [(it, at), (it, at + character.len_utf8())]) {
                let text = [&plain[..at], piece, &plain[end..]].concat();
                let Some(graph) = super::read(&text) else { continue };
                let (json, mut strays) = (Json::parse(&text).unwrap(), Strays::default());
                let full = super::super::read(&json, None, &[], &mut strays).unwrap();
                assert_eq!(format!("{graph:?}"), format!("{full:?}"), "{text}");
                assert!(strays.notes.warnings.is_empty(), "{text}");
            }
        }
    }
}
