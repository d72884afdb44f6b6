//! JSON-LD under the protocol's contexts. They have few of ODRL's terms, so the others get a prefix.

use std::collections::{BTreeMap, VecDeque};

use rel_core::{Diagnostic, Name, Notes, Span, limits};
use rustc_hash::{FxHashMap, FxHashSet};

use super::context;
use super::shape::Shape;
use crate::graph::{Graph, Iri, Literal, Namespace, Node, NodeId, Statement, Tag, Term, Value};
use crate::interpret::{Links, Outline};
use crate::syntax::jsonld::known::{DCAT, DSP_2025};
use crate::syntax::jsonld::message::Message;
use crate::syntax::jsonld::printer::Printer;
use crate::syntax::layout::grouped;
use crate::vocabulary::{LeftOperand, profile};

pub(super) type Written = Result<(), Diagnostic>;

/// Each object takes two levels of brackets, and what is written must be read again.
const DEEPEST: usize = limits::NESTING / 2 - 4;

pub(super) struct Writer<'a> {
    pub(super) graph: &'a Graph,
    pub(super) json: Printer,
    pub(super) notes: Notes,
    message: Option<&'a Message<'a>>,
    /// The nodes that have been written, by address.
    visited: FxHashSet<usize>,
    /// The named nodes that are referred to, and so are still to be described.
    mentioned: VecDeque<NodeId>,
    /// How often each meter has been written.
    meters: BTreeMap<NodeId, usize>,
    names: FxHashMap<NodeId, Iri>,
    is_narrowed: bool,
    depth: usize,
}

fn address(node: &Node) -> usize {
    std::ptr::from_ref(node).addr()
}

/// Whether a statement is part of the catalogue around a policy.
fn is_of_catalogue(said: &Statement) -> bool {
    let is_dcat = |iri: &Iri| iri.split().1.starts_with(DCAT);
    is_dcat(&said.property) || said.property == Term::Type && said.value.iri().is_some_and(is_dcat)
}

/// Whether a statement places its subject under something, which may matter though no rule names the subject.
fn is_a_fact(said: &Statement) -> bool {
    matches!(said.property.term(), Some(Term::PartOf | Term::IncludedIn | Term::Implies))
        || matches!(
            said.property.split(),
            (Some(Namespace::Rdfs), "subClassOf") | (Some(Namespace::Skos), "broader")
        )
}

impl<'a> Writer<'a> {
    pub(super) fn new(graph: &'a Graph, message: Option<&'a Message<'a>>) -> Self {
        let (json, notes, visited, mentioned, meters, names, is_narrowed, depth) = Default::default();
        Self { graph, json, notes, message, visited, mentioned, meters, names, is_narrowed, depth }
    }

    /// The meters that were written more than once.
    pub(super) fn shared_meters(&self) -> Vec<NodeId> {
        self.meters.iter().filter(|(_, times)| **times > 1).map(|(&id, _)| id).collect()
    }

    /// Gives these constraints names, which no other licence has.
    pub(super) fn naming(mut self, constraints: Vec<NodeId>) -> Self {
        let fingerprint = self.graph.fingerprint();
        let name = |(at, id)| (id, Iri::Other(fingerprint.part("meter", at + 1)));
        self.names = constraints.into_iter().enumerate().map(name).collect();
        self
    }

    /// Writes the members of the policy's object, but for its context.
    pub(super) fn document(mut self, outline: &'a Outline, shape: &Shape<'a>) -> Result<Self, Diagnostic> {
        self.json = Printer::within(1 + usize::from(self.message.is_some()));
        self.is_narrowed = shape.is_narrowed;
        self.visit(outline.policy());
        self.policy(outline, shape)?;
        let facts = self
            .graph
            .nodes()
            .filter(|(_, node)| node.name().is_some() && node.statements.iter().any(is_a_fact));
        self.mentioned.extend(facts.map(|(id, _)| id));
        self.included()?;
        let is_left = |node: &Node| !node.statements.is_empty() && !self.was_visited(node);
        // A message is one node, and is kept.
        if !shape.is_narrowed
            && self.graph.nodes().filter(|(_, node)| is_left(node)).count()
                > usize::from(self.message.is_some())
        {
            self.notes.leave("the document around the policy");
        }
        self.json.close('}');
        Ok(self)
    }

    pub(super) fn finish(self, notes: &mut Notes) -> String {
        notes.absorb(self.notes);
        let mut json = Printer::default();
        let policy = |json: &mut Printer| {
            json.open('{');
            if self.message.is_none() {
                context::print(json, &self.json.out);
            }
            json.end_with(&self.json.out);
        };
        match self.message {
            Some(message) => message.print(&mut json, policy),
            None => policy(&mut json),
        }
        json.out + "\n"
    }

    /// Describes the assets, parties and other things that the policy names, since their places hold only names.
    fn included(&mut self) -> Written {
        let mut is_open = false;
        while let Some(id) = self.mentioned.pop_front() {
            let node = &self.graph[id];
            if !self.visit(node) || !self.says_more(node) {
                continue;
            }
            if !std::mem::replace(&mut is_open, true) {
                self.json.key("@included");
                self.json.open('[');
            }
            self.json.line();
            self.node(node)?;
        }
        if is_open {
            self.json.close(']');
        }
        Ok(())
    }

    fn says_more(&mut self, node: &Node) -> bool {
        node.informative().filter(|said| self.is_kept(said)).count() > 0
    }

    fn is_kept(&mut self, said: &Statement) -> bool {
        if is_of_catalogue(said) {
            self.notes.leave("the document around the policy");
            return false;
        }
        match said.property.term() {
            Some(Term::PartOf) => !self.is_narrowed,
            // The policy names its target and parties itself.
            link => !link.is_some_and(|link| Links::FOLLOWED.contains(&link)),
        }
    }

    /// Notes that a node is written, and says whether that is the first time.
    pub(super) fn visit(&mut self, node: &Node) -> bool {
        self.visited.insert(address(node))
    }

    pub(super) fn was_visited(&self, node: &Node) -> bool {
        self.visited.contains(&address(node))
    }

    /// Opens an object. A node that many refer to is written for each, so the output may grow quickly.
    pub(super) fn enter(&mut self, span: Span) -> Written {
        self.depth += 1;
        if self.depth > DEEPEST {
            return Err(Diagnostic::past_limit(
                DEEPEST,
                "levels of nesting in a policy of the protocol",
                span,
            ));
        } else if self.json.out.len() > limits::INPUT_BYTES {
            return Err(Diagnostic::past_limit(limits::INPUT_BYTES, "bytes in a translation", span));
        }
        self.json.open('{');
        Ok(())
    }

    pub(super) fn leave(&mut self) {
        self.depth -= 1;
        self.json.close('}');
    }

    pub(super) fn name_of_constraint(&mut self, id: NodeId, left: &Iri) -> Option<Iri> {
        let operand = left.local_in(Namespace::Odrl).map(str::parse::<LeftOperand>);
        let is_standard_meter = matches!(
            operand,
            Some(Ok(LeftOperand::Count | LeftOperand::ElapsedTime | LeftOperand::MeteredTime))
        );
        if is_standard_meter || crate::vocabulary::attribute_name(left) == profile::TIMED_COUNT {
            *self.meters.entry(id).or_default() += 1;
        }
        self.graph[id].name().or(self.names.get(&id)).cloned()
    }

    /// Writes the statements of a node that have no place of their own.
    pub(super) fn rest(&mut self, node: &'a Node, is_placed: impl Fn(&Statement) -> bool) -> Written {
        let mut rest = node.clone();
        rest.statements =
            node.informative().filter(|said| !is_placed(said) && self.is_kept(said)).cloned().collect();
        for (property, values) in grouped(&rest) {
            self.key(property);
            match values.as_slice() {
                [only] => self.value(only, node.span)?,
                all => self.array(all, |writer, value| writer.value(value, node.span))?,
            }
        }
        Ok(())
    }

    fn node(&mut self, node: &'a Node) -> Written {
        self.visit(node);
        self.enter(node.span)?;
        if let Some(name) = node.name() {
            self.json.key("@id");
            self.name(name);
        }
        let is_class = |said: &Statement| said.property == Term::Type && said.value.iri().is_some();
        let classes = node.informative().filter(|said| is_class(said) && !is_of_catalogue(said));
        let classes: Vec<_> = classes.filter_map(|said| said.value.iri()).collect();
        self.one_or_many("@type", &classes, |writer, class| {
            writer.json.string(&writer.compact(class));
            Ok(())
        })?;
        self.rest(node, is_class)?;
        self.leave();
        Ok(())
    }

    /// Writes a value so that it means the same under any key.
    pub(super) fn value(&mut self, value: &Value, span: Span) -> Written {
        match value {
            Value::Blank(id) => return self.node(&self.graph[*id]),
            Value::Iri(name) => {
                self.json.raw("{ \"@id\": ");
                self.reference(name);
                self.json.raw(" }");
            }
            Value::Literal(Literal { text, tag: Tag::Plain }) => self.json.string(text),
            Value::Literal(Literal { text, tag }) => {
                self.json.raw("{ \"@value\": ");
                self.json.string(text);
                let (key, tag) = match tag {
                    Tag::Datatype(datatype) => ("@type", self.compact(datatype)),
                    Tag::Language(language) => ("@language", language.clone()),
                    Tag::Plain => ("@type", self.compact(&Iri::xsd("string"))),
                };
                self.json.raw(&format!(", \"{key}\": "));
                self.json.string(&tag);
                self.json.raw(" }");
            }
            Value::List(members) => {
                self.enter(span)?;
                self.json.key("@list");
                self.array(members, |writer, (member, _)| writer.value(member, span))?;
                self.leave();
            }
        }
        Ok(())
    }

    pub(super) fn key(&mut self, property: &Iri) {
        let is_timestamp = property.split().1.strip_prefix(DSP_2025) == Some("timestamp");
        match self.message {
            _ if *property == Term::Duty => self.json.key(Term::Duty.local()),
            Some(message) if is_timestamp && message.is_of_an_agreement() => self.json.key("timestamp"),
            _ => self.json.key(&self.compact(property)),
        }
    }

    /// Writes an action or a left operand.
    pub(super) fn term(&mut self, term: &Iri) {
        self.mentioned.extend(self.graph.find(term));
        if *term == Iri::odrl("use") { self.json.word("use") } else { self.json.string(&self.compact(term)) }
    }

    /// Writes the name of something that the graph may describe.
    pub(super) fn reference(&mut self, name: &Iri) {
        self.mentioned.extend(self.graph.find(name));
        self.name(name);
    }

    pub(super) fn name(&mut self, name: &Iri) {
        let text =
            if name.local_in(Namespace::Odrl).is_some() { self.compact(name) } else { self.in_full(name) };
        self.json.string(&text);
    }

    /// A name that is no IRI is escaped, unless it stays in the message that it came in.
    fn in_full(&self, iri: &Iri) -> Name {
        if self.message.is_some() { iri.text() } else { iri.absolute() }
    }

    fn compact(&self, iri: &Iri) -> Name {
        // Another context of a message may give the prefixes other meanings.
        let has_prefixes = self.message.is_none_or(Message::has_one_context);
        let is_simple =
            |local: &str| !local.is_empty() && local.bytes().all(|byte| byte.is_ascii_alphanumeric());
        let (prefix, local) = match iri.split() {
            (Some(known @ (Namespace::Odrl | Namespace::Xsd | Namespace::Dct)), local) => {
                (known.prefix(), local)
            }
            (None, text) => ("dspace", text.strip_prefix(DSP_2025).unwrap_or_default()),
            _ => ("", ""),
        };
        if has_prefixes && is_simple(local) {
            smol_str::format_smolstr!("{prefix}:{local}")
        } else {
            self.in_full(iri)
        }
    }

    pub(super) fn one_or_many<T>(
        &mut self,
        key: &str,
        items: &[T],
        write: impl Fn(&mut Self, &T) -> Written,
    ) -> Written {
        if !items.is_empty() {
            self.json.key(key);
        }
        match items {
            [] => Ok(()),
            [only] => write(self, only),
            all => self.array(all, write),
        }
    }

    pub(super) fn array<T>(&mut self, items: &[T], write: impl Fn(&mut Self, &T) -> Written) -> Written {
        self.json.open('[');
        for item in items {
            self.json.line();
            write(self, item)?;
        }
        self.json.close(']');
        Ok(())
    }
}
