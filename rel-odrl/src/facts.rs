//! The facts that a graph states: what is part of what, and what is a kind of what.

use rel_core::facts::{Fact, Facts};
use rel_core::{Diagnostic, Name, Notes, ReadOptions, Source, Span, name};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::graph::{Graph, Iri, Namespace, NodeId, Statement, Term, Value};
use crate::settings::{in_file, read_graph};
use crate::vocabulary::{dublin_core, last_segment};

/// How messages show `odrl:partOf`.
pub(crate) const PART_OF: &str = "odrl:partOf";

/// What a statement says of its subject and its value.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Link {
    /// The subject is in the value.
    Up(&'static str),
    /// The value is in the subject.
    Down(&'static str),
    /// One may be in the other, by a term that is not followed.
    Doubtful,
}

/// The link of a statement in a policy's own file.
fn link(said: &Statement) -> Option<Link> {
    let is_of_odrl =
        |(class, _): (&Value, Span)| class.iri().is_none_or(|it| it.split().0 == Some(Namespace::Odrl));
    Some(match said.property.term() {
        Some(Term::PartOf) => Link::Up(PART_OF),
        Some(Term::Type) if !said.members().all(is_of_odrl) => Link::Up("rdf:type"),
        Some(_) => return None,
        None => match said.property.split() {
            (Some(Namespace::Rdfs), "subClassOf") => Link::Up("rdfs:subClassOf"),
            (Some(Namespace::Skos), "broader" | "broaderTransitive") => Link::Up("skos:broader"),
            (Some(Namespace::Skos), "narrower" | "narrowerTransitive") => Link::Down("skos:broader"),
            _ => return None,
        },
    })
}

/// The same in a file of facts. What that file names is taken to be in nothing else, so a link that is not
/// followed must leave a doubt.
fn link_among_facts(said: &Statement) -> Option<Link> {
    const HINTS: [&str; 18] = [
        "partof",
        "haspart",
        "member",
        "contain",
        "parent",
        "within",
        "subclass",
        "broad",
        "narrow",
        "sameas",
        "equivalent",
        "exactmatch",
        "closematch",
        "includedin",
        "instanceof",
        "unionof",
        "intersectionof",
        "oneof",
    ];
    const FOLLOWED: [&str; 4] = ["partOf", "subClassOf", "broader", "narrower"];
    link(said).or_else(|| {
        if dublin_core(&said.property) == Some("type") {
            return Some(Link::Up("dct:type"));
        }
        let word = last_segment(said.property.split().1).to_ascii_lowercase();
        let is_like_one =
            || HINTS.iter().any(|hint| word.contains(hint)) || name::nearest(&word, FOLLOWED).is_some();
        (said.value.literal().is_none() && is_like_one()).then_some(Link::Doubtful)
    })
}

/// Whether a statement about a name in a policy's file is a fact.
pub(crate) fn is_fact(said: &Statement) -> bool {
    link(said).is_some()
}

/// The facts in a policy's own file.
pub(crate) fn stated_in(graph: &Graph) -> Facts {
    Facts::new("", gather(graph, link))
}

/// The facts in a state of the world. Its vocabularies are drafts, so `partOf` may be in any namespace.
pub(crate) fn of_world(graph: &Graph) -> Facts {
    let by_name = |said: &Statement| {
        let word = last_segment(said.property.split().1);
        ["partOf", "type", "subClassOf"].into_iter().find(|it| it.eq_ignore_ascii_case(word)).map(Link::Up)
    };
    Facts::new("", gather(graph, |said| link(said).or_else(|| by_name(said))))
}

/// Reads a file of facts, which messages call `name`.
pub(crate) fn read(name: &str, source: &Source, options: &ReadOptions) -> Result<Facts, Diagnostic> {
    let what = if name.is_empty() { "the facts".into() } else { format!("`{name}`") };
    let graph = read_graph(source, options, &mut Notes::default()).map_err(in_file(&what, source))?.sentence;
    let mut facts = gather(&graph, link_among_facts);
    facts.extend(behind_nameless(&graph).into_iter().map(|name| Fact::new(name, "", Name::default())));
    // A doubt says nothing of a name that is unknown anyway.
    let known: FxHashSet<_> = facts
        .iter()
        .filter(|it| !it.whole.is_empty())
        .flat_map(|it| [it.member.clone(), it.whole.clone()])
        .collect();
    facts.retain(|fact| known.contains(&fact.member));
    if facts.is_empty() {
        return Err(Diagnostic::new(format!("there is no fact in {what}"), Span::NONE).with_help(
            "facts are statements by `odrl:partOf`, `rdf:type`, `rdfs:subClassOf` or `skos:broader`",
        ));
    }
    Ok(Facts::new(name, facts))
}

/// The names that are tied to others through a nameless class, such as a union or an intersection, in a way that
/// no chain follows.
fn behind_nameless(graph: &Graph) -> Vec<Name> {
    let linked =
        |id: NodeId| graph[id].statements.iter().filter_map(|said| Some((said, link_among_facts(said)?)));
    let mut names = Vec::new();
    // The names below each nameless node, and the nameless nodes that are below something.
    let (mut above, mut below) = (FxHashMap::<_, Vec<_>>::default(), FxHashSet::default());
    for (id, node) in graph.nodes() {
        if node.name().is_none()
            && linked(id).any(|(said, link)| matches!(link, Link::Up(_)) && said.property != Term::Type)
        {
            below.insert(id);
        }
        for said in &node.statements {
            let Value::Blank(end) = said.value else { continue };
            match link_among_facts(said) {
                Some(Link::Up(_)) => above.entry(end).or_default().extend(node.name().map(Iri::name)),
                Some(Link::Down(_)) => _ = below.insert(end),
                _ => {}
            }
        }
    }
    for (_, members) in
        above.into_iter().filter(|(id, _)| linked(*id).any(|(_, link)| link == Link::Doubtful))
    {
        names.extend(members);
    }
    for (said, link) in below.into_iter().flat_map(linked).filter(|(_, link)| !matches!(link, Link::Up(_))) {
        names.extend(names_behind(graph, said, link, link_among_facts));
    }
    names
}

fn gather(graph: &Graph, link: impl Fn(&Statement) -> Option<Link>) -> Vec<Fact> {
    let mut facts = Vec::new();
    for (subject, node) in graph.nodes().filter_map(|(_, node)| Some((node.name()?, node))) {
        for (said, found) in node.statements.iter().filter_map(|said| Some((said, link(said)?))) {
            for other in names_behind(graph, said, found, &link) {
                let (own, unknown) = (subject.name(), Name::default);
                match found {
                    Link::Up(term) => facts.push(Fact::new(own, term, other)),
                    Link::Down(term) => facts.push(Fact::new(other, term, own)),
                    Link::Doubtful => facts.extend([own, other].map(|it| Fact::new(it, "", unknown()))),
                }
            }
        }
    }
    facts
}

/// The names that a statement leads to, through any nameless nodes that are linked on in the same direction.
fn names_behind(
    graph: &Graph,
    said: &Statement,
    first: Link,
    link: impl Fn(&Statement) -> Option<Link>,
) -> Vec<Name> {
    let (mut names, mut open, mut seen) = (Vec::new(), vec![said], FxHashSet::default());
    let goes_on = |said: &&Statement| {
        link(said).is_some_and(|next| std::mem::discriminant(&next) == std::mem::discriminant(&first))
    };
    while let Some(said) = open.pop() {
        said.value.each_leaf(&mut |leaf| match leaf {
            Value::Blank(id) if seen.len() < rel_core::limits::NESTING && seen.insert(*id) => {
                open.extend(graph[*id].statements.iter().filter(goes_on));
            }
            Value::Literal(literal) => {
                names.push(graph.expanded(&literal.text).unwrap_or(literal.text.clone()))
            }
            other => names.extend(other.iri().map(Iri::name)),
        });
    }
    names
}
