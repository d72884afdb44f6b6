//! Digests that ignore layout, syntax, order and the labels of blank nodes.
//!
//! They also ignore what the syntaxes force to differ: classes that only repeat a link, whether unordered
//! operands are a list or repeated values, whether a right operand is an IRI or its text, and the datatype of
//! a `status`.
//! Wallets store fingerprints, so what goes into them must never change. That is why they alone do not see
//! [strays](STRAY), nor whether a text is said to be an `xsd:string`.

use rel_core::name::{Fields, Fingerprint};

use super::iri::Iri;
use super::term::Term;
use super::value::{NodeId, Tag, Value};
use super::{Graph, Node, Statement};

/// The namespace of the statements that stand for parts of a document which RDF has no way to say.
pub(crate) const STRAY: &str = "urn:rel:stray:";

/// What a digest is of.
#[derive(Clone, Copy, PartialEq)]
enum Purpose {
    Fingerprint,
    Equality,
    /// A name brings along what is said of it.
    Contents,
}

/// How far the digest of a node on a cycle looks ahead. What lies further counts without its position.
const ROUNDS_ON_CYCLES: usize = 8;

/// For each node of a graph, a digest of all that is said of it and of what it refers to.
pub(crate) struct Contents<'a> {
    graph: &'a Graph,
    purpose: Purpose,
    digests: Vec<Fingerprint>,
}

impl Graph {
    /// What tells this graph from others.
    pub(crate) fn fingerprint(&self) -> Fingerprint {
        self.digest(Purpose::Fingerprint)
    }

    /// Whether the two say the same, even where fingerprints do not look.
    pub(super) fn says_the_same(&self, other: &Self) -> bool {
        self.digest(Purpose::Equality) == other.digest(Purpose::Equality)
    }

    fn digest(&self, purpose: Purpose) -> Fingerprint {
        let (contents, Order { leaves_first, cyclic }) = Contents::new(self, purpose);
        let mut parents = vec![Vec::new(); self.len()];
        let mut places: Vec<_> = cyclic.iter().map(|&id| contents.place(id, Vec::new())).collect();
        // From the roots down, since a blank node that is shared is not two equal ones.
        for &id in leaves_first.iter().rev() {
            let above = std::mem::take(&mut parents[id.0]);
            if !above.is_empty() || contents.counted(id).next().is_some() {
                let place = contents.place(id, above);
                contents.each_child(id, |child| parents[child.0].push(place));
                places.push(place);
            }
        }
        of_unordered(places)
    }

    /// The digests of all nodes, in time linear in the size of the graph. Keep the result.
    pub(crate) fn contents(&self) -> Contents<'_> {
        Contents::new(self, Purpose::Contents).0
    }
}

/// The nodes of a graph, each after those it refers to, as far as that can be done.
struct Order {
    leaves_first: Vec<NodeId>,
    /// The nodes from which a cycle can be reached.
    cyclic: Vec<NodeId>,
}

impl<'a> Contents<'a> {
    /// The digest of what is said of a node, without its own name.
    pub(crate) fn of_node(&self, id: NodeId) -> Fingerprint {
        self.digests[id.0]
    }

    /// The digest of a property with its value, and all that is said of the value.
    pub(crate) fn of_statement(&self, statement: &Statement) -> Fingerprint {
        of_unordered(self.facts(std::iter::once(statement)))
    }

    fn new(graph: &'a Graph, purpose: Purpose) -> (Self, Order) {
        let mut contents = Self { graph, purpose, digests: vec![Fingerprint::default(); graph.len()] };
        let order = contents.order();
        for &id in &order.leaves_first {
            contents.digests[id.0] = contents.digest(id);
        }
        if !order.cyclic.is_empty() {
            contents.settle(&order.cyclic);
        }
        (contents, order)
    }

    fn order(&self) -> Order {
        let mut waiting = vec![0_usize; self.graph.len()];
        let mut links = Vec::new();
        for id in self.graph.ids() {
            self.each_child(id, |child| {
                waiting[id.0] += 1;
                links.push((child, id));
            });
        }
        links.sort_unstable();
        let mut leaves_first: Vec<_> = self.graph.ids().filter(|id| waiting[id.0] == 0).collect();
        let mut next = 0;
        while let Some(&done) = leaves_first.get(next) {
            next += 1;
            let from = links.partition_point(|&(child, _)| child < done);
            for &(_, parent) in links[from..].iter().take_while(|&&(child, _)| child == done) {
                waiting[parent.0] -= 1;
                if waiting[parent.0] == 0 {
                    leaves_first.push(parent);
                }
            }
        }
        Order { leaves_first, cyclic: self.graph.ids().filter(|id| waiting[id.0] > 0).collect() }
    }

    /// Digests the nodes that have no order: all at once for a few rounds, then each with all the others.
    fn settle(&mut self, cyclic: &[NodeId]) {
        for _ in 0..ROUNDS_ON_CYCLES {
            let round: Vec<_> = cyclic.iter().map(|&id| self.digest(id)).collect();
            cyclic.iter().zip(round).for_each(|(id, digest)| self.digests[id.0] = digest);
        }
        let all = of_unordered(cyclic.iter().map(|&id| self.place(id, Vec::new())).collect());
        for id in cyclic {
            self.digests[id.0] = of_unordered(vec![self.digests[id.0], all]);
        }
    }

    /// The digest of a node with its name and the places of the nodes that refer to it.
    fn place(&self, id: NodeId, mut parents: Vec<Fingerprint>) -> Fingerprint {
        parents.sort_unstable();
        Fingerprint::of(|fields| {
            fields.add(self.graph[id].name().map(Iri::name).unwrap_or_default()).add(self.of_node(id));
            parents.iter().for_each(|parent| _ = fields.add(parent));
        })
    }

    fn digest(&self, id: NodeId) -> Fingerprint {
        of_unordered(self.facts(self.counted(id)))
    }

    fn counted(&self, id: NodeId) -> impl Iterator<Item = &Statement> {
        let is_stray = |said: &Statement| said.property.split().1.starts_with(STRAY);
        self.graph[id]
            .informative()
            .filter(move |said| self.purpose != Purpose::Fingerprint || !is_stray(said))
    }

    /// A digest for each fact. A fact stated twice counts once, but two equal blank nodes are two.
    fn facts<'s>(&self, statements: impl Iterator<Item = &'s Statement>) -> Vec<Fingerprint> {
        let mut facts = Vec::new();
        for statement in statements {
            let mut add = |value: &Value| {
                let digest = Fingerprint::of(|fields| {
                    self.describe(value, statement.property.term(), add_iri(fields, &statement.property));
                });
                facts.push((digest, if let Value::Blank(id) = value { Some(*id) } else { None }));
            };
            match statement.property.term() {
                Some(Term::And | Term::Or | Term::Xone | Term::RightOperand)
                    if statement.members().next().is_some() =>
                {
                    statement.members().for_each(|(member, _)| add(member));
                }
                _ => add(&statement.value),
            }
        }
        facts.sort_unstable();
        facts.dedup();
        facts.into_iter().map(|(digest, _)| digest).collect()
    }

    fn describe(&self, value: &Value, property: Option<Term>, fields: &mut Fields) {
        match value {
            Value::Iri(iri) if property == Some(Term::RightOperand) => _ = fields.add('"').add(iri.name()),
            Value::Iri(iri) => _ = add_iri(fields.add('<'), iri),
            Value::Blank(_) => _ = fields.add('_'),
            Value::Literal(literal) if literal.xsd_type() == Some("string") => {
                _ = fields
                    .add(if self.purpose == Purpose::Fingerprint { '"' } else { '$' })
                    .add(&literal.text)
            }
            Value::Literal(literal) if property == Some(Term::Status) => {
                _ = fields.add('"').add(&literal.text)
            }
            Value::Literal(literal) => match &literal.tag {
                Tag::Plain => _ = fields.add('"').add(&literal.text),
                Tag::Language(language) => _ = fields.add('@').add(language).add(&literal.text),
                Tag::Datatype(datatype) => _ = add_iri(fields.add('^'), datatype).add(&literal.text),
            },
            Value::List(members) => {
                fields.add('(').add(members.len());
                members.iter().for_each(|(member, _)| self.describe(member, property, fields));
            }
        }
        if let Some(child) = self.child(value) {
            fields.add(self.of_node(child));
        }
    }

    /// The node whose content is part of this value's.
    fn child(&self, value: &Value) -> Option<NodeId> {
        match value {
            Value::Blank(id) => Some(*id),
            Value::Iri(name) if self.purpose == Purpose::Contents => {
                self.graph.find(name).filter(|&id| self.graph[id].informative().next().is_some())
            }
            _ => None,
        }
    }

    fn each_child(&self, id: NodeId, mut visit: impl FnMut(NodeId)) {
        for statement in &self.graph[id].statements {
            statement.value.each_leaf(&mut |leaf| self.child(leaf).into_iter().for_each(&mut visit));
        }
    }
}

impl Node {
    /// The statements other than implied classes and a `uid` that repeats the name.
    pub(crate) fn informative(&self) -> impl Iterator<Item = &Statement> {
        let is_implied = |said: &Statement| {
            said.property == Term::Type && said.value.term().is_some_and(Term::is_implied_class)
        };
        self.statements.iter().filter(move |said| !is_implied(said) && !self.repeats_name(said))
    }

    /// Whether a statement gives the node's own name as its `uid`.
    pub(crate) fn repeats_name(&self, Statement { property, value, .. }: &Statement) -> bool {
        let uid = || value.iri().map(Iri::name).or_else(|| Some(value.literal()?.text.clone()));
        *property == Term::Uid && self.name().is_some_and(|name| uid() == Some(name.name()))
    }
}

fn add_iri<'f>(fields: &'f mut Fields, iri: &Iri) -> &'f mut Fields {
    if let Iri::Other(_) = iri { fields.add(iri.name()) } else { fields.add(iri) }
}

fn of_unordered(mut digests: Vec<Fingerprint>) -> Fingerprint {
    digests.sort_unstable();
    Fingerprint::of(|fields| digests.iter().for_each(|digest| _ = fields.add(digest)))
}
