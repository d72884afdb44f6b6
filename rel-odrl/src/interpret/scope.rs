//! Assets, parties and their collections.

use rel_core::{MediaType, Name, Span, Subject, accounting, limits};

use super::faults::{Result, too_deep};
use super::ledger::{Role, Visit};
use super::links::Links;
use super::reader::{Place, Reader};
use super::values::text_of;
use crate::facts::is_fact;
use crate::graph::{Graph, Node, Statement, Term, Value};
use crate::model::{Constraint, Entity, Extent, bulk};
use crate::vocabulary::dublin_core;

pub(super) const CLOSED: &str = "a collection whose members the policy lists has no others";
const OPEN: &str = "a use is in a collection only if its `part_of` says so";
const DCMI_TYPES: &str = "http://purl.org/dc/dcmitype/";
const TEMPLATE: &str =
    "a target that has only a type is any asset of that type, by `part_of` or --media-type";

/// The assets or the parties that some values stand for.
pub(super) struct Scope {
    subject: Subject,
    pub(super) entities: Vec<Entity>,
    /// The names of the collections among them that were replaced by their members.
    pub(super) closed: Vec<Name>,
}

/// How a value came to be in a scope.
#[derive(Clone, Default)]
struct Path {
    /// Those of the collections around it.
    refinements: Vec<Constraint>,
    /// Those collections, outermost first.
    around: Vec<Value>,
    /// Whether it is a `source`, and so a collection whatever is said of it.
    is_source: bool,
}

pub(super) fn property_of(subject: Subject) -> Term {
    if subject == Subject::Target { Term::Target } else { Term::Assignee }
}

/// Whether a node is typed as a collection, or has what only a collection has.
pub(super) fn is_collection(node: &Node) -> bool {
    node.statements.iter().any(|said| match said.property.term() {
        Some(Term::Type) => matches!(said.value.term(), Some(Term::AssetCollection | Term::PartyCollection)),
        Some(Term::Scope) => names_a_group(said),
        Some(Term::Source | Term::Refinement | Term::Constraint) => true,
        Some(Term::PartOf) => node.name().is_none(),
        _ => false,
    })
}

fn names_a_group(said: &Statement) -> bool {
    said.property == Term::Scope
        && text_of(&said.value).is_some_and(|it| it.to_lowercase().ends_with("group"))
}

/// Whether a text is blank, or a list of IRIs. No use would match it, so a prohibition of it would prohibit nothing.
fn is_no_name(text: &str) -> bool {
    let mut parts = text.split([' ', '\t', '\n']).filter(|part| !part.is_empty());
    let is_iri = |part: &str| rel_core::name::is_iri(part.trim_end_matches([',', ';']));
    let is_one_word = !text.is_empty() && text.bytes().all(|byte| byte > b' ');
    !is_one_word && parts.clone().count() != 1 && parts.all(is_iri)
}

impl<'a> Reader<'a> {
    /// The targets or the assignees of a rule.
    pub(super) fn scope(
        &mut self,
        stated: impl Iterator<Item = (&'a Value, Span)>,
        subject: Subject,
    ) -> Result<Scope> {
        let mut scope = Scope { subject, entities: Vec::new(), closed: Vec::new() };
        for stated in stated {
            self.add_entity(stated, Path::default(), &mut scope)?;
        }
        Ok(scope)
    }

    /// Reads an asset or party that no use is matched against, and gives what restrictions it holds.
    pub(super) fn bystander(&mut self, value: &Value) -> Vec<Constraint> {
        let Some(visit) = self.described(value, Role::Bystander).filter(|it| !it.node.is_policy()) else {
            return Vec::new();
        };
        self.expansion = self.expansion.saturating_add(visit.node.statements.len() / 16);
        visit.acknowledge(&[Term::Uid, Term::Type, Term::Source, Term::Scope]);
        visit.acknowledge(&Links::FOLLOWED);
        visit.take(|said| value.iri().is_some() && is_fact(said)).for_each(drop);
        self.sweep(
            visit,
            if value.iri().is_some() { accounting::Place::OnNamed } else { accounting::Place::Aside },
        )
    }

    /// Adds an asset or party, or the members of a collection.
    fn add_entity(
        &mut self,
        (value, span): (&'a Value, Span),
        mut path: Path,
        scope: &mut Scope,
    ) -> Result<()> {
        if path.around.len() > limits::NESTING {
            return Err(too_deep("levels of collections, or a circular `source`", span));
        }
        let visit = self.described(value, Role::Scope);
        let name = text_of(value);
        self.spend(name.as_ref().map_or(0, |name| bulk(name)), span)?;
        self.spend(
            1 + path.refinements.len()
                + path.around.len() / 8
                + visit.map_or(0, |it| it.node.statements.len() / 16),
            span,
        )?;
        // Most are a name of which nothing is said.
        if let Some(name) = name.as_ref().filter(|name| !is_no_name(name))
            && visit.is_none()
            && !path.is_source
            && self.links.is_empty()
        {
            scope.entities.push(Entity {
                extent: Extent::One(name.clone()),
                refinements: path.refinements,
                span,
            });
            return Ok(());
        }
        let is_described_as_one = visit.is_some_and(|visit| is_collection(visit.node));
        let is_collection = path.is_source || is_described_as_one;
        let mut names = Vec::from_iter(name);
        let (mut sources, mut types) = (Vec::new(), Vec::new());
        if let Some(visit) = visit {
            // A `uid` identifies a thing, whatever its node is called.
            let others = visit.values(Term::Uid).filter_map(|(uid, _)| text_of(uid));
            names.extend(others.filter(|uid| Some(uid) != text_of(value).as_ref()));
            sources = self.sources(visit, value);
            if scope.subject == Subject::Target && names.is_empty() && sources.is_empty() {
                types.extend(
                    visit.take(|said| {
                        dublin_core(&said.property) == Some("type") && said.value.iri().is_some()
                    }),
                );
            }
            path.refinements.extend(self.conditions(visit, Place::Refining(scope.subject))?);
        }
        let links = self.links;
        let aliases = visit.into_iter().flat_map(|visit| visit.values(Term::Uid)).map(|(uid, _)| uid);
        let wholes = std::iter::once(value).chain(aliases.filter(|uid| *uid != value));
        let is_part = |(member, _): &&(Value, Span)| !self.is_drawn_from(member);
        let members: Vec<_> =
            wholes.flat_map(|whole| links.to(Term::PartOf, whole)).filter(is_part).collect();
        if !is_collection && scope.subject == Subject::Target {
            names.iter().for_each(|name| self.note_media(name, visit));
        }
        // Some catalogues give a dataset and its offer one name, and a policy is swept as such.
        if let Some(visit) = visit.filter(|visit| !visit.node.is_policy()) {
            let place = match (names.is_empty(), is_described_as_one) {
                (true, _) if sources.is_empty() && members.is_empty() => accounting::Place::OnNameless,
                (false, false) => accounting::Place::OnNamed,
                _ => accounting::Place::OnTheWay,
            };
            visit
                .take(|said| names_a_group(said) || said.property == Term::Type && !names.is_empty())
                .for_each(drop);
            visit.acknowledge(&[Term::HasPolicy, Term::AssignerOf, Term::AssigneeOf]);
            visit.take(|said| value.iri().is_some() && is_fact(said)).for_each(drop);
            if !names.is_empty() || !path.around.is_empty() && !path.is_source {
                visit.acknowledge(&[Term::PartOf]);
            }
            path.refinements.extend(self.sweep(visit, place));
        }
        if names.iter().any(|name| is_no_name(name)) {
            path.refinements.push(self.unreadable(property_of(scope.subject).local(), value, span));
            scope.entities.push(Entity { extent: Extent::Any, refinements: path.refinements, span });
            return Ok(());
        }
        let mut extents = Vec::new();
        match (!members.is_empty() && (is_collection || names.is_empty()), names.is_empty()) {
            (true, _) => {
                // It stays in the rule as the place where facts add their members.
                extents.extend(names.extract_if(.., |name| self.has_unlisted_members(name)).map(Extent::One));
                scope.closed.append(&mut names);
            }
            // Something with parts that is not called a collection is also a thing itself.
            (_, false) if !is_collection => extents.extend(names.into_iter().map(Extent::One)),
            (_, false) => extents.extend(names.into_iter().map(Extent::Collection)),
            _ if !types.is_empty() => extents = self.template(&types),
            _ if sources.is_empty() => {
                if path.refinements.is_empty() || !is_described_as_one {
                    path.refinements.push(self.unreadable(property_of(scope.subject).local(), value, span));
                }
                extents.push(Extent::Any);
            }
            _ => {}
        }
        let around = [&path.around[..], std::slice::from_ref(value)].concat();
        let inner =
            |is_source| Path { refinements: path.refinements.clone(), around: around.clone(), is_source };
        for (source, place) in sources {
            // A collection that lists its members has no others, wherever it draws them from.
            match text_of(source).filter(|_| !members.is_empty() && links.to(Term::PartOf, source).is_empty())
            {
                Some(name) if self.has_unlisted_members(&name) => extents.push(Extent::One(name)),
                Some(name) => scope.closed.push(name),
                None => self.add_entity((source, place.or(span)), inner(true), scope)?,
            }
        }
        for extent in extents {
            self.notes.assumptions.extend(matches!(extent, Extent::Collection(_)).then_some(OPEN));
            scope.entities.push(Entity { extent, refinements: path.refinements.clone(), span });
        }
        for (member, place) in members {
            self.notes.assume(CLOSED);
            if around.contains(member) && member.iri().is_some() {
                // A circle adds nothing, but that the collection is a member.
                let extent = text_of(member).map(Extent::One);
                scope.entities.extend(extent.map(|extent| Entity {
                    extent,
                    refinements: path.refinements.clone(),
                    span,
                }));
                continue;
            }
            self.add_entity((member, place.or(span)), inner(false), scope)?;
        }
        Ok(())
    }

    /// The collections from which one draws its members. For one with no name, what it is part of is such a source.
    fn sources(&self, visit: Visit<'a>, own: &Value) -> Vec<(&'a Value, Span)> {
        let sources = visit.values(Term::Source).filter(|(source, _)| *source != own);
        sources
            .chain(
                visit
                    .take(|said| said.property == Term::PartOf && self.is_drawn_from(own))
                    .flat_map(Statement::members),
            )
            .collect()
    }

    /// Whether this is a nameless selection from the one collection that it is part of, and no listed member of it.
    fn is_drawn_from(&self, value: &Value) -> bool {
        let Value::Blank(id) = value else { return false };
        let node = &self.graph[*id];
        !node.has(Term::Source) && super::values(node, Term::PartOf).count() == 1
    }

    /// The assets of some types. `--media-type` may settle that every asset is of one.
    fn template(&mut self, types: &[&Statement]) -> Vec<Extent> {
        self.notes.assume(TEMPLATE);
        let mut types: Vec<_> = types.iter().filter_map(|said| text_of(&said.value)).collect();
        // The one hierarchy of the DCMI Type Vocabulary.
        if types.iter().any(|class| class.strip_prefix(DCMI_TYPES) == Some("Image")) {
            let kinds = ["StillImage", "MovingImage"].map(|kind| Name::from([DCMI_TYPES, kind].concat()));
            types.retain(|class| !kinds.contains(class));
            types.extend(kinds);
        }
        let given = self.settings.media_type.as_ref().filter(|_| !states_media(self.graph));
        if given.is_some_and(|given| types.iter().any(|class| is_of_type(given, class))) {
            return vec![Extent::Any];
        }
        types.into_iter().map(Extent::Collection).collect()
    }

    /// Records an asset's `dct:format` or `dct:type`. Those that disagree on its kind say nothing.
    fn note_media(&mut self, asset: &Name, visit: Option<Visit>) {
        let said = visit.into_iter().flat_map(|visit| visit.take(|said| media_in(said).is_some()));
        let types: Vec<_> = said.filter_map(media_in).collect();
        let Some(telling) = types.iter().find(|media| media.kind().is_some()).or(types.first()) else {
            return;
        };
        let agree = types.iter().all(|media| media.kind().is_none_or(|kind| Some(kind) == telling.kind()));
        self.media.insert(asset.clone(), if agree { telling.clone() } else { MediaType("*/*".into()) });
    }
}

fn media_in(said: &Statement) -> Option<MediaType> {
    let (term, media) = (dublin_core(&said.property)?, MediaType(text_of(&said.value)?));
    (term == "format" || term == "type" && media.kind().is_some()).then_some(media)
}

/// Whether some asset has a media type of its own, so that `--media-type` does not speak for all.
fn states_media(graph: &Graph) -> bool {
    let mut targets = graph.nodes().flat_map(|(_, node)| super::values(node, Term::Target));
    targets.any(|(target, _)| {
        let named = graph.resolve(target).filter(|_| target.iri().is_some());
        named.is_some_and(|id| graph[id].statements.iter().any(|said| media_in(said).is_some()))
    })
}

/// Whether all things of a media type are of this class of the DCMI Type Vocabulary, or it names the class itself.
fn is_of_type(MediaType(media): &MediaType, class: &str) -> bool {
    let lower = media.to_ascii_lowercase();
    let fits = |range: &str| {
        matches!(
            (class.strip_prefix(DCMI_TYPES), range.trim().split_once('/')),
            (Some("Text"), Some(("text", _) | ("application", "pdf" | "epub+zip")))
                | (Some("Sound"), Some(("audio", _)))
                | (Some("MovingImage" | "Image"), Some(("video", _)))
                | (Some("StillImage" | "Image"), Some(("image", _)))
                | (Some("Dataset"), Some(("text", "csv")))
        )
    };
    media == class || lower.split(';').next().is_some_and(|ranges| ranges.split(',').all(fits))
}
