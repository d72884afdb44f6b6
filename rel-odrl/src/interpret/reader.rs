//! What is kept while a policy is read. The other modules add a method for each part of a policy.

use std::cell::{OnceCell, RefCell};
use std::collections::BTreeMap;
use std::ops::Range;
use std::sync::Arc;

use rel_core::facts::Facts;
use rel_core::name::Fingerprint;
use rel_core::time::{Clock, Instant, Nanos, Window};
use rel_core::usage::Atom;
use rel_core::{Diagnostic, MediaType, Name, Notes, Span, Subject, conventions};
use rustc_hash::{FxHashMap, FxHashSet};

use super::faults::Result;
use super::ledger::{Ledger, Role, Visit};
use super::links::Links;
use super::remark::{Code, Remark};
use super::settings::Settings;
use super::values::{is_described, text_of};
use crate::graph::{Contents, Graph, NodeId, Term, Value};
use crate::model::{ClosedSet, Condition, Constraint, within_expansion};
use crate::vocabulary::Hierarchy;

/// What makes two constraints draw on one meter.
#[derive(PartialEq, Eq, Hash)]
pub(super) enum Owner {
    Node(NodeId),
    Named(Name),
}

/// What the readers of a policy and of its next policies share.
pub(super) struct Whole<'a> {
    pub(super) graph: &'a Graph,
    pub(super) settings: &'a Settings,
    pub(super) hierarchy: Hierarchy,
    /// The facts of the graph, and those together with the facts that were given.
    pub(super) stated: Facts,
    pub(super) facts: Facts,
    /// Those of the zone.
    pub(super) offsets: OnceCell<Arc<[(Window, Nanos)]>>,
    pub(super) links: Links,
    pub(super) ledger: Ledger<'a>,
    pub(super) contents: OnceCell<Contents<'a>>,
    /// For each node, whether it is or holds a rule or a constraint.
    pub(super) holders: OnceCell<Vec<bool>>,
    /// The digests of the policies that duties hand on. `None` marks those being read.
    pub(super) next_policies: RefCell<FxHashMap<NodeId, Option<Fingerprint>>>,
}

/// Reads one policy.
pub(super) struct Reader<'a> {
    pub(super) whole: &'a Whole<'a>,
    pub(super) graph: &'a Graph,
    pub(super) settings: &'a Settings,
    pub(super) links: &'a Links,
    pub(super) ledger: &'a Ledger<'a>,
    /// How many policies hand this one on.
    pub(super) depth: usize,
    /// The constraints read so far. `None` marks those being read.
    pub(super) constraints: FxHashMap<(NodeId, Place), Option<Constraint>>,
    pub(super) owners: FxHashMap<Owner, u32>,
    pub(super) media: BTreeMap<Name, MediaType>,
    pub(super) closed_sets: Vec<ClosedSet>,
    pub(super) has_status: bool,
    /// The policy and, once it was asked, when that was signed.
    pub(super) root: Option<NodeId>,
    pub(super) signed: Option<Option<Instant>>,
    /// The addresses of the statements that were noted as unread.
    pub(super) unread: FxHashSet<usize>,
    pub(super) clock: Clock,
    pub(super) expansion: usize,
    pub(super) ways: usize,
    pub(super) remarks: Vec<Remark>,
    pub(super) remarked: FxHashSet<(Option<Range<usize>>, String)>,
    pub(super) notes: Notes,
}

impl<'a> Reader<'a> {
    pub(super) fn of(whole: &'a Whole<'a>, depth: usize) -> Self {
        Self {
            whole,
            graph: whole.graph,
            settings: whole.settings,
            links: &whole.links,
            ledger: &whole.ledger,
            depth,
            constraints: FxHashMap::with_capacity_and_hasher(whole.graph.len().min(14), Default::default()),
            owners: FxHashMap::default(),
            media: BTreeMap::new(),
            closed_sets: Vec::new(),
            has_status: false,
            root: None,
            signed: None,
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
    pub(super) fn described(&self, value: &Value, role: Role) -> Option<Visit<'a>> {
        let id = self.graph.resolve(value).filter(|&id| is_described(&self.graph[id]))?;
        Some(self.ledger.visit(id, role))
    }

    /// Counts towards the limit on expansion.
    pub(super) fn spend(&mut self, amount: usize, span: Span) -> Result<()> {
        self.expansion = self.expansion.saturating_add(amount);
        within_expansion(self.expansion, span)
    }

    /// Notes a time or a duration that the policy states.
    pub(super) fn states(&mut self, nanos: Nanos) {
        self.clock = self.clock.max(Clock::of([nanos]));
    }

    /// Records a remark, once however many rules share its cause.
    pub(super) fn remark(&mut self, code: Code, diagnostic: Diagnostic) {
        if self.remarked.insert((diagnostic.span.range(), diagnostic.message.clone())) {
            self.remarks.push(Remark { code, diagnostic });
        }
    }

    pub(super) fn contents(&self) -> &Contents<'a> {
        self.whole.contents.get_or_init(|| self.graph.contents())
    }

    /// A restriction that is not understood, for the reason given.
    pub(super) fn unknown(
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
    pub(super) fn unreadable(&mut self, kind: &str, value: &Value, span: Span) -> Constraint {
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

/// Where a constraint stands, which decides what a meter in it means.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Place {
    /// In a permission: uses are charged to it.
    Permission,
    /// In an inherited permission: likewise, and its `status` is blanked.
    Inherited,
    /// Where no use is charged, as in a prohibition: it is not understood.
    Stateless,
    /// In the refinement of a collection: likewise, and its attributes are those of a member.
    Refining(Subject),
    /// Among the terms of a duty, which are compared but never evaluated.
    Term,
}
