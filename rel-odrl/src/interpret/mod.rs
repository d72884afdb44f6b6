//! Reads the [`Policy`] that a node of a graph describes.
//!
//! Nothing that could restrict is dropped: what is not understood becomes a [`Condition::Unknown`], and a
//! finding says so.

mod constraint;
mod duty;
mod links;
mod meter;
mod operand;
mod policy;
mod rule;
mod scope;
mod strays;

use std::cell::OnceCell;
use std::collections::BTreeMap;
use std::ops::Range;
use std::sync::Arc;

use rel_core::name::{self, Fingerprint};
use rel_core::time::{Clock, Nanos, Zone};
use rel_core::usage::Atom;
use rel_core::{Diagnostic, MediaType, Name, Notes, Span, conventions, limits};
use rustc_hash::{FxHashMap, FxHashSet};
use strum::IntoEnumIterator;

pub(crate) use links::{Links, family};
pub(crate) use operand::is_read_as_text;

use self::constraint::Place;
use crate::graph::{Contents, Graph, Iri, Node, NodeId, Statement, Term, Value};
use crate::lint::{Code, Remark};
use crate::model::{Condition, Constraint, Duties, Policy, within_expansion};
use crate::vocabulary::{self, Hierarchy};

type Result<T> = std::result::Result<T, Diagnostic>;

/// What an unknown key counts for, in conditions, towards the limit on expansion.
const UNKNOWN_KEY_COST: usize = 8;

/// What the meaning of a policy depends on besides its graph.
#[derive(Clone, Debug, Default)]
pub(crate) struct Settings {
    pub(crate) zone: Zone,
    pub(crate) media_type: Option<MediaType>,
    pub(crate) duties: Duties,
    /// What profiles say of actions.
    pub(crate) hierarchy: Hierarchy,
}

/// A policy, with what was noticed in reading it.
#[derive(Clone, Debug, Default)]
pub(crate) struct Interpretation {
    pub(crate) policy: Arc<Policy>,
    pub(crate) remarks: Vec<Remark>,
    /// The conventions leant on, and what no other language will hear of.
    pub(crate) notes: Notes,
}

pub(crate) fn interpret(graph: &Graph, root: NodeId, settings: &Settings) -> Result<Interpretation> {
    let mut hierarchy = settings.hierarchy.clone();
    hierarchy.learn(graph);
    let links = Links::of(graph);
    let mut reader = Reader {
        graph,
        links: &links,
        settings,
        hierarchy,
        contents: OnceCell::new(),
        constraints: FxHashMap::default(),
        owners: FxHashMap::default(),
        media: BTreeMap::new(),
        clock: Clock::Seconds,
        expansion: 0,
        ways: 0,
        remarks: Vec::new(),
        remarked: FxHashSet::default(),
        notes: Notes::default(),
    };
    let policy = Arc::new(reader.policy(root)?);
    reader.orphans();
    Ok(Interpretation { policy, remarks: reader.remarks, notes: reader.notes })
}

/// The values of a property, with their places. A list counts as its members.
pub(crate) fn values(node: &Node, property: Term) -> impl Iterator<Item = (&Value, Span)> {
    node.all(property).flat_map(Statement::members)
}

/// Whether more is said of a node than its name.
fn is_described(node: &Node) -> bool {
    node.statements.iter().any(|said| said.property != Term::Uid)
}

/// The text of a literal, or the name that an IRI stands for.
pub(crate) fn text_of(value: &Value) -> Option<Name> {
    match value {
        Value::Iri(iri) => Some(iri.name()),
        Value::Literal(literal) => Some(literal.text.clone()),
        Value::Blank(_) | Value::List(_) => None,
    }
}

/// What makes two constraints draw on one meter.
#[derive(PartialEq, Eq, Hash)]
enum Owner {
    Node(NodeId),
    Named(Name),
}

struct Reader<'a> {
    graph: &'a Graph,
    links: &'a Links,
    settings: &'a Settings,
    hierarchy: Hierarchy,
    contents: OnceCell<Contents<'a>>,
    /// The constraints read so far. `None` marks those being read.
    constraints: FxHashMap<(NodeId, Place), Option<Constraint>>,
    owners: FxHashMap<Owner, u32>,
    media: BTreeMap<Name, MediaType>,
    clock: Clock,
    expansion: usize,
    ways: usize,
    remarks: Vec<Remark>,
    remarked: FxHashSet<(Option<Range<usize>>, String)>,
    notes: Notes,
}

impl<'a> Reader<'a> {
    /// The node that a value refers to, if anything is said of it.
    fn described(&self, value: &Value) -> Option<(NodeId, &'a Node)> {
        let id = self.graph.resolve(value)?;
        Some((id, &self.graph[id])).filter(|(_, node)| is_described(node))
    }

    /// Counts towards the limit on expansion.
    fn spend(&mut self, amount: usize, span: Span) -> Result<()> {
        self.expansion = self.expansion.saturating_add(amount);
        within_expansion(self.expansion, span)
    }

    /// Notes a time or a duration that the policy states.
    fn states(&mut self, nanos: Nanos) {
        self.clock = self.clock.max(Clock::of([nanos]));
    }

    /// Records a remark, once however many rules share its cause.
    fn remark(&mut self, code: Code, diagnostic: Diagnostic) {
        if self.remarked.insert((diagnostic.span.range(), diagnostic.message.clone())) {
            self.remarks.push(Remark { code, diagnostic });
        }
    }

    fn contents(&self) -> &Contents<'a> {
        self.contents.get_or_init(|| self.graph.contents())
    }

    /// A restriction that is not understood, for the reason given.
    fn unknown(
        &mut self,
        label: &str,
        content: Fingerprint,
        code: Code,
        mut cause: Diagnostic,
    ) -> Constraint {
        let name = Atom::opaque_name(label, &content.to_string());
        let constraint = Constraint::new(Condition::Unknown(name), cause.span);
        cause.message += ", so it is a restriction that is not understood";
        self.remark(code, cause);
        self.notes.assume(conventions::UNKNOWN);
        constraint
    }

    /// A value that is not the `kind` of thing that must stand in its place.
    fn unreadable(&mut self, kind: &str, value: &Value, span: Span) -> Constraint {
        let text = text_of(value);
        let described = self.described(value).map(|(id, _)| self.contents().of_node(id));
        let content = Fingerprint::of(|fields| {
            fields.add(text.as_deref().unwrap_or_default()).add(described.unwrap_or_default());
        });
        let cause = match text {
            Some(text) => format!("the {kind} `{text}` is not defined here"),
            None if kind == Term::Target.local() => {
                "this target has no `uid`, `source` or members".to_owned()
            }
            None => format!("this {kind} does not say what it is"),
        };
        self.unknown(kind, content, Code::NotUnderstood, Diagnostic::new(cause, span))
    }

    /// The keys of a node that are neither `known` nor mere description, as restrictions.
    fn unknown_keys(&mut self, node: &Node, kind: &str, known: impl Fn(&Iri) -> bool) -> Vec<Constraint> {
        let mut restrictions = Vec::new();
        for statement in &node.statements {
            let key = &statement.property;
            if known(key) || *key == Term::Type || *key == Term::Uid {
                continue;
            } else if vocabulary::is_descriptive(key) && !self.embeds_constraint(statement) {
                self.notes.leave(format!("metadata `{}`", key.short()));
            } else {
                restrictions.push(self.unknown_key(statement, kind, nearest_key(key, &known)));
            }
        }
        restrictions
    }

    fn unknown_key(&mut self, statement: &Statement, kind: &str, meant: Option<&str>) -> Constraint {
        // Digests and suggestions are dear, and rules may share a node that has thousands of such keys.
        self.expansion = self.expansion.saturating_add(UNKNOWN_KEY_COST);
        let key = statement.property.short();
        let cause = Diagnostic::new(format!("`{key}` is not a key of {kind}"), statement.key_span);
        let content = self.contents().of_statement(statement);
        self.unknown(vocabulary::last_segment(&key), content, Code::UnknownTerm, suggesting(cause, meant))
    }
}

/// The `known` key that `key` most likely stands for, whatever its namespace.
fn nearest_key(key: &Iri, known: impl Fn(&Iri) -> bool) -> Option<&'static str> {
    let keys = Term::iter().filter(|&term| known(&term.into())).map(Term::local);
    name::nearest(vocabulary::last_segment(key.split().1), keys)
}

fn suggesting(diagnostic: Diagnostic, meant: Option<&str>) -> Diagnostic {
    match meant {
        Some(meant) => diagnostic.with_help(format!("did you mean `{meant}`?")),
        None => diagnostic,
    }
}

fn too_deep(what: &str, span: Span) -> Diagnostic {
    Diagnostic::past_limit(limits::NESTING, what, span)
}
