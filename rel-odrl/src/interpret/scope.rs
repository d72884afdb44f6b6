//! Assets, parties and their collections.

use rel_core::{MediaType, Name, Span, limits};

use super::constraint::Place;
use super::{Reader, Result, nearest_key, text_of, too_deep, values};
use crate::graph::{Iri, Node, Term, Value};
use crate::model::{Constraint, Entity, Extent, bulk};
use crate::vocabulary::{dublin_core, is_descriptive};

const CLOSED: &str = "a collection whose members the policy lists has no others";
const OPEN: &str = "a use is in a collection only if its `part_of` says so";

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Side {
    Asset,
    Party,
}

impl Side {
    pub(super) fn property(self) -> Term {
        if self == Self::Asset { Term::Target } else { Term::Assignee }
    }
}

/// Whether a node is typed as a collection, or has what only a collection has, even misspelt.
fn is_collection(node: &Node) -> bool {
    node.statements.iter().any(|said| match said.property.term() {
        Some(Term::Type) => matches!(said.value.term(), Some(Term::AssetCollection | Term::PartyCollection)),
        Some(Term::Scope) => {
            text_of(&said.value).is_some_and(|scope| scope.to_lowercase().ends_with("group"))
        }
        Some(Term::Source | Term::Refinement | Term::Constraint) => true,
        Some(_) => false,
        None => {
            let is_refinement = |key: &Iri| *key == Term::Refinement || *key == Term::Constraint;
            !is_descriptive(&said.property) && nearest_key(&said.property, is_refinement).is_some()
        }
    })
}

fn is_collection_key(key: &Iri) -> bool {
    use Term::*;
    matches!(
        key.term(),
        Some(Source | Refinement | Constraint | PartOf | HasPolicy | AssignerOf | AssigneeOf | Scope)
    )
}

impl<'a> Reader<'a> {
    /// The targets or the assignees of a rule.
    pub(super) fn entities(
        &mut self,
        stated: impl Iterator<Item = (&'a Value, Span)>,
        side: Side,
    ) -> Result<Vec<Entity>> {
        let mut entities = Vec::new();
        for (value, span) in stated {
            self.add_entity((value, span), side, Vec::new(), 0, &mut entities)?;
        }
        Ok(entities)
    }

    /// Adds an asset or party, or the members of a collection, under the refinements of those around it.
    fn add_entity(
        &mut self,
        (value, span): (&'a Value, Span),
        side: Side,
        mut refinements: Vec<Constraint>,
        depth: usize,
        entities: &mut Vec<Entity>,
    ) -> Result<()> {
        if depth > limits::NESTING {
            return Err(too_deep("levels of collections, or a circular `partOf`", span));
        }
        let node = self.described(value).map(|(_, node)| node);
        self.spend(text_of(value).map_or(0, |name| bulk(&name)), span)?;
        self.spend(1 + refinements.len() + node.map_or(0, |node| node.statements.len() / 16), span)?;
        let collection = node.filter(|node| is_collection(node));
        let mut names = vec![value];
        if let Some(node) = collection {
            names.extend(values(node, Term::Source).map(|(source, _)| source));
            refinements.extend(self.conditions(node, Place::Stateless)?);
            refinements.extend(self.unknown_keys(node, "a collection", is_collection_key));
        } else {
            // An asset or party may be described in any terms, but cannot hold rules or constraints.
            let said = node.into_iter().flat_map(|node| &node.statements);
            let strays: Vec<_> =
                said.filter(|said| said.property == Term::Duty || self.embeds_constraint(said)).collect();
            refinements
                .extend(strays.into_iter().map(|said| self.unknown_key(said, "an asset or party", None)));
        }
        let links = self.links;
        let mut members = names.iter().flat_map(|name| links.to(Term::PartOf, name)).peekable();
        let is_closed = members.peek().is_some();
        let mut add = |extent, refinements: &[Constraint]| {
            entities.push(Entity { extent, refinements: refinements.to_vec(), span });
        };
        let mut named = names.iter().filter_map(|name| text_of(name)).peekable();
        match named.peek() {
            // Something with parts that is not called a collection is also a thing itself.
            Some(name) if collection.is_none() => {
                if side == Side::Asset {
                    self.note_media(name, node);
                }
                add(Extent::One(name.clone()), &refinements);
            }
            _ if is_closed => {}
            Some(_) => {
                self.notes.assume(OPEN);
                named.for_each(|name| add(Extent::Collection(name), &refinements));
            }
            None => {
                if refinements.is_empty() || collection.is_none() {
                    refinements.push(self.unreadable(side.property().local(), value, span));
                }
                add(Extent::Any, &refinements);
            }
        }
        for (member, place) in members {
            self.notes.assume(CLOSED);
            self.add_entity((member, place.or(span)), side, refinements.clone(), depth + 1, entities)?;
        }
        Ok(())
    }

    /// Records an asset's `dct:format` or `dct:type`. Those that disagree on its kind say nothing.
    fn note_media(&mut self, asset: &Name, node: Option<&Node>) {
        let said = node.into_iter().flat_map(|node| &node.statements);
        let said =
            said.filter_map(|said| Some((dublin_core(&said.property)?, MediaType(text_of(&said.value)?))));
        let types: Vec<_> = said
            .filter(|(term, media)| *term == "format" || *term == "type" && media.kind().is_some())
            .map(|(_, media)| media)
            .collect();
        let Some(telling) = types.iter().find(|media| media.kind().is_some()).or(types.first()) else {
            return;
        };
        let agree = types.iter().all(|media| media.kind().is_none_or(|kind| Some(kind) == telling.kind()));
        self.media.insert(asset.clone(), if agree { telling.clone() } else { MediaType("*/*".into()) });
    }
}
