//! Hands the statements that reading left to the sweep that all languages share.

use rel_core::accounting::{Fate, Leftover, Place, Unread};
use rel_core::name::{self, Fingerprint};
use rel_core::usage::Atom;
use rel_core::{Diagnostic, Span};

use super::faults::suggesting;
use super::ledger::{Role, Visit};
use super::reader::Reader;
use super::remark::Code;
use super::values::text_of;
use crate::facts::is_fact;
use crate::graph::{Graph, Iri, Namespace, Node, NodeId, Statement, Term};
use crate::model::{Condition, Constraint};
use crate::vocabulary::{LeftOperand, Meaning, dublin_core, last_segment};

/// What a statement that is swept counts for, in conditions, towards the limit on expansion. Digests and
/// suggestions are dear, and rules may share a node that has thousands of them.
const COST: usize = 8;

impl Role {
    /// What messages call a node in this role, the classes that it may have, and the keys that it is likely to miss.
    fn description(self) -> (&'static str, &'static [&'static str], &'static [Term]) {
        use Term::*;
        const RULE: &[Term] =
            &[Action, Target, Assignee, Assigner, Constraint, Refinement, Duty, Remedy, Consequence];
        match self {
            Self::Policy => (
                "a policy",
                &[],
                &[
                    Prohibition,
                    Obligation,
                    Duty,
                    Constraint,
                    Refinement,
                    Assignee,
                    Target,
                    Action,
                    InheritFrom,
                ],
            ),
            Self::Permission => ("a permission", &["Rule", "Permission"], RULE),
            Self::Prohibition => ("a prohibition", &["Rule", "Prohibition"], RULE),
            Self::Duty | Self::Penalty => ("this duty", &["Rule", "Duty", "Obligation"], RULE),
            Self::Action => ("an action", &["Action"], &[Value, Refinement, IncludedIn, Implies]),
            Self::Constraint | Self::Term => (
                "a constraint",
                &["Constraint", "LogicalConstraint"],
                &[
                    LeftOperand,
                    Operator,
                    RightOperand,
                    RightOperandReference,
                    DataType,
                    Unit,
                    Status,
                    And,
                    Or,
                    Xone,
                ],
            ),
            Self::Scope | Self::Bystander | Self::Set | Self::Swept => (
                "an asset or party",
                &["Asset", "Party", "AssetCollection", "PartyCollection"],
                &[Refinement, Constraint],
            ),
        }
    }
}

/// Whether a node says what only a rule or a constraint says.
fn restricts(node: &Node) -> bool {
    use Term::*;
    !node.is_policy()
        && node.statements.iter().filter_map(|said| said.property.term()).any(|term| {
            matches!(term, Action | Constraint | Refinement | LeftOperand | Operator | RightOperand)
                || term.is_connective()
                || term.is_duty_link()
        })
}

/// For each node, whether it or a nameless node inside it is a rule or a constraint.
fn holders_of_restrictions(graph: &Graph) -> Vec<bool> {
    let mut holders = vec![Vec::new(); graph.len()];
    for (id, node) in graph.nodes().filter(|(_, node)| !node.is_policy()) {
        for said in &node.statements {
            said.value.each_leaf(&mut |leaf| {
                let inner = graph.resolve(leaf).filter(|_| leaf.iri().is_none());
                inner.into_iter().for_each(|inner| holders[inner.index()].push(id));
            });
        }
    }
    let (mut holds, mut open) =
        (vec![false; graph.len()], Vec::from_iter(graph.ids().filter(|&id| restricts(&graph[id]))));
    while let Some(id) = open.pop() {
        if !std::mem::replace(&mut holds[id.index()], true) {
            open.append(&mut holders[id.index()]);
        }
    }
    holds
}

/// The namespace of a term and the rest. A word that a context's default vocabulary claims counts as bare.
fn split(term: &Iri) -> (&str, &str) {
    match term.split() {
        _ if let Some(local) = dublin_core(term) => (Namespace::Dct.iri(), local),
        (Some(Namespace::Odrl), local) => ("", local),
        (Some(namespace), local) => (namespace.iri(), local),
        (None, text)
            if let Some(word) = text.strip_prefix("urn:rel:name:").filter(|it| !it.contains(':')) =>
        {
            ("", word)
        }
        (None, text) => text.split_at(text.len() - last_segment(text).len()),
    }
}

/// The key among `keys` that `key` most likely stands for, whatever its namespace.
fn resembled(key: &Iri, keys: &[Term]) -> Option<&'static str> {
    let word = split(key).1.to_ascii_lowercase();
    let stems = [("prohib", Term::Prohibition), ("constrain", Term::Constraint), ("duties", Term::Duty)];
    let synonym = match word.as_str() {
        "asset" | "assets" => Some(Term::Target),
        "party" | "parties" => Some(Term::Assignee),
        _ => stems.into_iter().find_map(|(stem, term)| word.starts_with(stem).then_some(term)),
    };
    let others = keys.iter().filter(|&&term| *key != term).map(|term| term.local());
    name::nearest(&word, others)
        .or(synonym.filter(|term| keys.contains(term) && *key != *term).map(Term::local))
}

impl Reader<'_> {
    fn holders(&self) -> &[bool] {
        self.whole.holders.get_or_init(|| holders_of_restrictions(self.graph))
    }

    /// Sorts what reading a node has left, and gives the restrictions among that.
    pub(super) fn sweep(&mut self, visit: Visit, place: Place) -> Vec<Constraint> {
        let mut restrictions = Vec::new();
        visit.rest().for_each(|said| restrictions.extend(self.sort(visit, said, place)));
        restrictions
    }

    /// Sorts all that no reading came to, and gives the restrictions among that as one.
    pub(super) fn sweep_the_rest(&mut self) -> Option<Constraint> {
        let (graph, ledger) = (self.graph, self.ledger);
        if ledger.is_settled() {
            return None;
        }
        for (id, node) in graph.nodes().filter(|(_, node)| node.is_policy()) {
            let visit = ledger.visit(id, Role::Swept);
            for said in visit.take_untouched().filter(|said| said.property != Term::Type) {
                ledger.cover(&said.value, |inner| !graph[inner].is_policy());
                let name = node.name().map(|name| format!(" `{}`", name.name())).unwrap_or_default();
                self.notes.leave(format!("the other policy{name} in the file"));
            }
        }
        let mut found = Vec::new();
        for (id, node) in graph.nodes() {
            let is_entity = |said: &Statement| {
                let term = if said.property == Term::Type { said.value.term() } else { said.property.term() };
                use Term::*;
                matches!(term, Some(Asset | Party | AssetCollection | PartyCollection | PartOf | HasPolicy))
            };
            let is_named = node.name().is_some() && node.statements.iter().any(is_entity);
            let place = if is_named { Place::OnNamed } else { Place::Aside };
            let visit = ledger.visit(id, Role::Swept);
            // These were read from the whole graph at once, wherever they stand.
            let leads_to_a_policy = |said: &Statement| {
                said.members().all(|(end, _)| graph.resolve(end).is_some_and(|end| graph[end].is_policy()))
            };
            let was_followed = |said: &Statement| match said.property.term() {
                Some(Term::PartOf | Term::IncludedIn | Term::Implies) => node.name().is_some(),
                Some(Term::HasPolicy | Term::AssignerOf | Term::AssigneeOf) => leads_to_a_policy(said),
                None if node.name().is_some() && (is_fact(said) || Meaning::given_by(said).is_some()) => true,
                // An envelope holds its policy under a key of its own.
                None => said.members().next().is_some() && leads_to_a_policy(said),
                Some(_) => false,
            };
            visit.take(was_followed).for_each(drop);
            if !restricts(node) {
                found.extend(visit.take_untouched().filter_map(|said| self.sort(visit, said, place)));
            } else if visit.take_untouched().count() > 0 {
                found.push(self.orphan(id));
            }
        }
        let mut names: Vec<_> = found.iter().map(Constraint::to_string).collect();
        names.sort_unstable();
        let name = Atom::opaque_name("stray", &names.concat());
        Some(Constraint::new(Condition::Unknown(name), found.first()?.span))
    }

    /// A rule or constraint that is no part of the policy. A slip in an IRI leaves such orphans.
    fn orphan(&mut self, id: NodeId) -> Constraint {
        let node = &self.graph[id];
        for said in &node.statements {
            self.ledger.cover(&said.value, |inner| self.graph[inner].name().is_none());
        }
        let kind = if node.has(Term::Action) { "rule" } else { "constraint" };
        let cause = Diagnostic::new(format!("nothing in the policy refers to this {kind}"), node.span);
        self.unknown(kind, self.contents().of_node(id), Code::Misplaced, cause)
    }

    fn sort(&mut self, visit: Visit, said: &Statement, place: Place) -> Option<Constraint> {
        let (kind, classes, keys) = visit.role.description();
        let class = said.value.iri().filter(|_| said.property == Term::Type);
        let is_off_the_way = visit.role == Role::Swept;
        match (class, said.property.term()) {
            (Some(class), _) if classes.iter().any(|own| own.eq_ignore_ascii_case(split(class).1)) => {
                return None;
            }
            (Some(_), _) if is_off_the_way => return None,
            (_, Some(Term::Uid)) if visit.node.repeats_name(said) => return None,
            (_, Some(Term::Uid | Term::HasPolicy)) if is_off_the_way => return self.pass_over(said),
            _ => {}
        }
        self.expansion = self.expansion.saturating_add(COST);
        let term = class.unwrap_or(&said.property);
        let (namespace, local) = split(term);
        let mut leftover = Leftover::new(namespace, local, place);
        leftover.is_text = said.members().all(|(value, _)| value.literal().is_some());
        let is_description = self.settings.sweep.describes(&leftover);
        let meant = resembled(term, keys).filter(|_| !is_description && class.is_none());
        let is_own = term.term().is_some_and(|term| term.namespace() == Namespace::Odrl)
            || term.local_in(Namespace::Odrl).is_some_and(|local| local.parse::<LeftOperand>().is_ok());
        // ODRL has these words for other things, and documents use them of themselves.
        let is_own = is_own
            && !(visit.role == Role::Policy && matches!(local, "version" | "language" | "status" | "source"));
        // A description may refer to a rule that has a name.
        leftover.holds_rights = is_own || meant.is_some() || self.holds_restrictions(said, !is_description);
        let fate = self.settings.sweep.sort(&leftover);
        let cause = match (class, fate) {
            (Some(class), _) => format!("{kind} cannot be a `{}`", class.short()),
            _ if is_off_the_way || place == Place::Aside && !leftover.holds_rights => {
                format!("`{}` is not read here", term.short())
            }
            _ => format!("`{}` is not a key of {kind}", term.short()),
        };
        self.dispose(said, term, fate, suggesting(Diagnostic::new(cause, said.key_span), meant))
    }

    /// Passes over a statement whose key is ODRL's and is known to decide nothing here.
    pub(super) fn pass_over(&mut self, said: &Statement) -> Option<Constraint> {
        let cause = Diagnostic::new(format!("`{}` is not read here", said.property.short()), said.key_span);
        self.dispose(said, &said.property, self.settings.sweep.unread(), cause)
    }

    fn dispose(&mut self, said: &Statement, term: &Iri, fate: Fate, cause: Diagnostic) -> Option<Constraint> {
        let graph = self.graph;
        self.ledger.cover(&said.value, |id| match fate {
            Fate::Restriction => !graph[id].is_policy(),
            Fate::Description => !graph[id].is_policy() && !self.holders()[id.index()],
            // What is said of a name is swept by itself.
            Fate::Unread => !graph[id].is_policy() && graph[id].name().is_none(),
        });
        let short = term.short();
        match fate {
            Fate::Description => self.notes.leave(format!("metadata `{short}`")),
            Fate::Unread if self.unread.insert(std::ptr::from_ref(said).addr()) => {
                // What is said of the value's name is no part of this statement.
                let content = match text_of(&said.value).filter(|_| said.value.iri().is_some()) {
                    Some(name) => Fingerprint::of(|fields| _ = fields.add(said.property.name()).add(name)),
                    None => self.contents().of_statement(said),
                };
                self.notes.unread.push(Unread::new(short, content, said.key_span));
            }
            Fate::Unread => {}
            Fate::Restriction => {
                let content = self.contents().of_statement(said);
                return Some(self.unknown(last_segment(&short), content, Code::UnknownTerm, cause));
            }
        }
        None
    }

    /// Whether a rule or a constraint is written out in this statement or, if `or_named`, referred to.
    fn holds_restrictions(&self, said: &Statement, or_named: bool) -> bool {
        let mut holds = false;
        said.value.each_leaf(&mut |leaf| {
            let node = self.graph.resolve(leaf).filter(|_| or_named || leaf.iri().is_none());
            holds |= node.is_some_and(|id| self.holders()[id.index()]);
        });
        holds
    }

    /// Remarks on a node that two descriptions with one `uid` have made into one, with the keys of both.
    pub(super) fn repeated_uid(&mut self, node: &Node, kind: &str, span: Span) {
        let Some(uid) = node.name().map(Iri::name) else { return };
        let kinds = kind.strip_suffix('y').map_or_else(|| format!("{kind}s"), |stem| format!("{stem}ies"));
        let message =
            format!("two {kinds} have the `uid` `{uid}`, so they are one {kind} with the keys of both");
        self.remark(Code::RepeatedUid, Diagnostic::new(message, span).with_help("give each its own `uid`"));
    }
}
