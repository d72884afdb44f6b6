//! Reads the [`Policy`] that a node of a graph describes.
//!
//! Every statement that is used is marked in a ledger, and the rest are swept. What is not understood becomes a
//! [`Condition::Unknown`], and a finding says so.

mod constraint;
mod duty;
mod ledger;
mod links;
mod meter;
mod operand;
mod policy;
mod rule;
mod scope;
mod set;
mod sweep;

use std::cell::{OnceCell, RefCell};
use std::collections::BTreeMap;
use std::ops::Range;
use std::sync::Arc;

use rel_core::accounting::Sweep;
use rel_core::name::Fingerprint;
use rel_core::time::{Clock, Nanos, Zone};
use rel_core::usage::Atom;
use rel_core::{Diagnostic, MediaType, Name, Notes, Span, conventions, limits};
use rustc_hash::{FxHashMap, FxHashSet};

pub(crate) use links::{Links, family};
pub(crate) use operand::is_read_as_text;
pub(crate) use set::may_be_several;

use self::constraint::Place;
use self::ledger::{Ledger, Role, Visit};
use crate::graph::{Contents, Graph, Node, NodeId, Statement, Term, Value};
use crate::lint::{Code, Remark};
use crate::model::{ClosedSet, Condition, Constraint, Duties, Policy, within_expansion};
use crate::vocabulary::Hierarchy;

type Result<T> = std::result::Result<T, Diagnostic>;

/// What the meaning of a policy depends on besides its graph.
#[derive(Clone, Debug, Default)]
pub(crate) struct Settings {
    pub(crate) zone: Zone,
    pub(crate) media_type: Option<MediaType>,
    pub(crate) duties: Duties,
    /// What profiles say of actions.
    pub(crate) hierarchy: Hierarchy,
    pub(crate) sweep: Sweep,
    /// Whether the policy is to be read as one with the others that are held with it.
    pub(crate) merges: bool,
    /// Whether its syntax describes a node in one place, so that a key in two places means two descriptions.
    pub(crate) is_nested: bool,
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
    let next_policies = RefCell::new(FxHashMap::from_iter([(root, None)]));
    let (links, ledger) = (Links::of(graph), Ledger::of(graph));
    let whole = Whole {
        graph,
        settings,
        hierarchy,
        links,
        ledger,
        next_policies,
        contents: OnceCell::new(),
        holders: OnceCell::new(),
    };
    let mut reader = Reader::of(&whole, 0);
    let mut policy = reader.policy(root)?;
    if let Some(stray) = reader.sweep_the_rest() {
        policy.permissions.iter_mut().for_each(|rule| rule.constraints.push(stray.clone()));
    }
    Ok(Interpretation { policy: Arc::new(policy), remarks: reader.remarks, notes: reader.notes })
}

/// The values of a property, with their places. A list counts as its members.
pub(crate) fn values(node: &Node, property: Term) -> impl Iterator<Item = (&Value, Span)> {
    node.all(property).flat_map(Statement::members)
}

/// Whether more is said of a node than its name.
fn is_described(node: &Node) -> bool {
    node.statements.iter().any(|said| !node.repeats_name(said))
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

/// What the readers of a policy and of its next policies share.
struct Whole<'a> {
    graph: &'a Graph,
    settings: &'a Settings,
    hierarchy: Hierarchy,
    links: Links,
    ledger: Ledger<'a>,
    contents: OnceCell<Contents<'a>>,
    /// For each node, whether it is or holds a rule or a constraint.
    holders: OnceCell<Vec<bool>>,
    /// The digests of the policies that duties hand on. `None` marks those being read.
    next_policies: RefCell<FxHashMap<NodeId, Option<Fingerprint>>>,
}

/// Reads one policy.
struct Reader<'a> {
    whole: &'a Whole<'a>,
    graph: &'a Graph,
    settings: &'a Settings,
    links: &'a Links,
    ledger: &'a Ledger<'a>,
    /// How many policies hand this one on.
    depth: usize,
    /// The constraints read so far. `None` marks those being read.
    constraints: FxHashMap<(NodeId, Place), Option<Constraint>>,
    owners: FxHashMap<Owner, u32>,
    media: BTreeMap<Name, MediaType>,
    closed_sets: Vec<ClosedSet>,
    has_status: bool,
    /// The names that stand as right operands.
    tested: FxHashSet<Name>,
    /// The addresses of the statements that were noted as unread.
    unread: FxHashSet<usize>,
    clock: Clock,
    expansion: usize,
    ways: usize,
    remarks: Vec<Remark>,
    remarked: FxHashSet<(Option<Range<usize>>, String)>,
    notes: Notes,
}

impl<'a> Reader<'a> {
    fn of(whole: &'a Whole<'a>, depth: usize) -> Self {
        Self {
            whole,
            graph: whole.graph,
            settings: whole.settings,
            links: &whole.links,
            ledger: &whole.ledger,
            depth,
            constraints: FxHashMap::default(),
            owners: FxHashMap::default(),
            media: BTreeMap::new(),
            closed_sets: Vec::new(),
            has_status: false,
            tested: FxHashSet::default(),
            unread: FxHashSet::default(),
            clock: Clock::Seconds,
            expansion: 0,
            ways: 0,
            remarks: Vec::new(),
            remarked: FxHashSet::default(),
            notes: Notes::default(),
        }
    }

    /// The node that a value refers to, in a role, if anything is said of it.
    fn described(&self, value: &Value, role: Role) -> Option<Visit<'a>> {
        let id = self.graph.resolve(value).filter(|&id| is_described(&self.graph[id]))?;
        Some(self.ledger.visit(id, role))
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
        self.whole.contents.get_or_init(|| self.graph.contents())
    }

    fn holders(&self) -> &[bool] {
        self.whole.holders.get_or_init(|| sweep::holders_of_restrictions(self.graph))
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
        let described = self.described(value, Role::Swept).map(|visit| self.contents().of_node(visit.id));
        self.ledger.cover(value, |id| !self.graph[id].is_policy());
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
