//! The sentences of ODRL: all that a document says, and the policy that it means.

mod catalogue;
mod completion;
mod division;
mod family;
mod merging;
mod selection;

use std::sync::{Arc, OnceLock};

use rel_core::accounting::Fate;
use rel_core::name::Fingerprint;
use rel_core::{Diagnostic, Name, Notes, Renaming};

use crate::graph::{Graph, Iri, NodeId, Term, Value};
use crate::interpret::{Code, Interpretation, Outline, Remark, Settings, interpret};
use crate::into_usage::conflict::find_conflict;
use crate::model::Policy;
use crate::vocabulary::iri_for;

pub(crate) use catalogue::Reading;
pub(crate) use family::link;
pub(crate) use selection::held_among;

/// An ODRL policy, with everything else that its document says. Writing it in any syntax keeps all of that.
#[derive(Clone, Debug)]
pub struct Document {
    graph: Graph,
    root: NodeId,
    settings: Settings,
    /// A translation is usually only written, so its meaning is not worked out until it is asked for.
    meaning: OnceLock<Interpretation>,
    /// That of a policy which was picked from several, where it is not its graph's.
    fingerprint: Option<Fingerprint>,
}

/// Layout, syntax and the labels of blank nodes make no difference.
impl PartialEq for Document {
    fn eq(&self, other: &Self) -> bool {
        self.policy() == other.policy() && self.graph == other.graph
    }
}

impl Document {
    /// The document whose policy is the node `root`.
    pub(crate) fn new(graph: Graph, root: NodeId, settings: Settings) -> Result<Self, Diagnostic> {
        let meaning = meaning_of(&graph, root, &settings)?.into();
        Ok(Self { graph, root, settings, meaning, fingerprint: None })
    }

    /// A document that we made ourselves. Should its policy pass a limit, it is void for that cause.
    pub(crate) fn made(graph: Graph, root: NodeId, settings: Settings) -> Self {
        Self { graph, root, settings, meaning: OnceLock::new(), fingerprint: None }
    }

    /// Another policy, read as this one is.
    pub(crate) fn with_policy(&self, graph: Graph, root: NodeId) -> Self {
        Self::made(graph, root, self.settings.clone())
    }

    pub(crate) fn outline(&self) -> Outline<'_> {
        Outline::of(&self.graph, self.root)
    }

    pub(crate) fn root(&self) -> NodeId {
        self.root
    }

    pub(crate) fn fingerprint(&self) -> Fingerprint {
        self.fingerprint.unwrap_or_else(|| self.graph.fingerprint())
    }

    /// Whether it was read with `--strict`.
    pub(crate) fn is_strict(&self) -> bool {
        self.settings.sweep.unread() == Fate::Restriction
    }

    fn meaning(&self) -> &Interpretation {
        self.meaning.get_or_init(|| {
            meaning_of(&self.graph, self.root, &self.settings).unwrap_or_else(|cause| {
                let policy = Arc::new(Policy { void: Some(cause), ..Policy::default() });
                Interpretation { policy, ..Interpretation::default() }
            })
        })
    }

    pub(crate) fn graph(&self) -> &Graph {
        &self.graph
    }

    pub(crate) fn policy(&self) -> &Arc<Policy> {
        &self.meaning().policy
    }

    /// Whether it is to be read as one with the policies that are held with it.
    pub(crate) fn merges(&self) -> bool {
        self.settings.merges
    }

    /// The IRI of the policy.
    pub(crate) fn uid(&self) -> Option<Name> {
        self.graph[self.root].name().map(Iri::name)
    }

    pub(crate) fn remarks(&self) -> &[Remark] {
        &self.meaning().remarks
    }

    /// The remarks about missing parents, or all the others. Linking may yet supply a parent, so those wait
    /// until the meaning is asked for.
    pub(crate) fn warnings(&self, of_parents: bool) -> impl Iterator<Item = Diagnostic> {
        let wanted = move |remark: &&Remark| (remark.code == Code::MissingParent) == of_parents;
        self.remarks().iter().filter(wanted).map(|remark| remark.diagnostic.clone())
    }

    /// The conventions that the policy leans on, and what only ODRL has a place for.
    pub(crate) fn notes(&self) -> &Notes {
        &self.meaning().notes
    }

    /// Renames assets and parties wherever they stand, except as right operands: those are values of the
    /// context, which no renaming touches.
    pub(crate) fn renamed(&self, renaming: &Renaming) -> Self {
        let mut graph = self.graph.clone();
        let new_name =
            |old: Name| Some(renaming.mention(&old)).filter(|new| *new != old).map(|new| iri_for(&new));
        graph.rename(|iri| new_name(iri.name()));
        for (id, node) in self.graph.nodes() {
            for (renamed, original) in graph.statements_mut(id).iter_mut().zip(&node.statements) {
                match original.property.term() {
                    Some(Term::RightOperand) => renamed.value = original.value.clone(),
                    // JSON makes a number of an identifier such as 1234.
                    Some(term) if term.names_a_thing() => renamed.value.each_leaf_mut(&mut |leaf| {
                        let new = leaf.literal().and_then(|literal| new_name(literal.text.clone()));
                        new.into_iter().for_each(|new| *leaf = Value::Iri(new));
                    }),
                    _ => {}
                }
            }
        }
        Self::made(graph, self.root, self.settings.clone())
    }
}

fn meaning_of(graph: &Graph, root: NodeId, settings: &Settings) -> Result<Interpretation, Diagnostic> {
    let mut meaning = interpret(graph, root, settings)?;
    if meaning.policy.void.is_none() {
        Arc::make_mut(&mut meaning.policy).void = find_conflict(&meaning.policy)?.map(|clash| clash.cause);
    }
    Ok(meaning)
}
