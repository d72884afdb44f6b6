//! Graph to ODRL XML: the parts that the schema has elements for.

mod constraint;
mod foreign;

use std::borrow::Cow;

use rel_core::{Diagnostic, Name, Notes, Span, limits, name, xml};
use rustc_hash::FxHashMap;

use self::foreign::{is_structural, mentioned};
use crate::graph::{Graph, Iri, Namespace, NodeId, Statement, Term, Value};
use crate::syntax::layout::references;
use crate::syntax::mend::mend;
use crate::syntax::prefixes::{Prefixes, before_colon};
use crate::syntax::strays::Strays;
use crate::syntax::words::{self, Range};

type Written = Result<(), Diagnostic>;

pub(in crate::syntax) fn write(graph: &Graph, notes: &mut Notes) -> Result<String, Diagnostic> {
    let (graph, policy) = with_required_attributes(graph, notes)?;
    let mut writer = Writer::new(&graph, notes);
    writer.policy(policy)?;
    let text = writer.xml.finish()?;
    // Whatever the writer fails to foresee is refused here, and not lost.
    let read_again = xml::parse(&text).and_then(|root| super::read(&root, &mut Strays::default()));
    let span = graph[policy].span;
    if read_again.is_ok_and(|again| mended(again) == mended(graph.into_owned())) {
        Ok(text)
    } else {
        Err(refusal("all that this policy says", span))
    }
}

fn mended(mut graph: Graph) -> Graph {
    mend(&mut graph, &mut Notes::default());
    graph
}

fn refusal(what: &str, span: Span) -> Diagnostic {
    Diagnostic::new(format!("ODRL XML cannot hold {what}"), span)
        .with_help("`--syntax jsonld` and `--syntax turtle` can")
}

/// The graph's one policy, given the `uid` and `type` that the schema requires.
fn with_required_attributes<'a>(
    graph: &'a Graph,
    notes: &mut Notes,
) -> Result<(Cow<'a, Graph>, NodeId), Diagnostic> {
    let mut policies = graph.policies().into_iter().map(|id| (id, &graph[id]));
    let (id, node) = policies.next().ok_or_else(|| refusal("a document with no policy", Span::NONE))?;
    if let Some((_, second)) = policies.next() {
        return Err(refusal("a second policy", second.span));
    }
    let mut graph = Cow::Borrowed(graph);
    if node.name().is_none() {
        let uid = Iri::new(&graph.fingerprint().to_string());
        notes.warn(format!("ODRL XML requires a `uid`, so the policy is given `{uid}`"), node.span);
        graph.to_mut().name_blanks(&FxHashMap::from_iter([(id, uid)]));
    }
    if node.types().next().is_none() {
        notes.warn("ODRL XML requires a `type`, so the policy is given the default, `Set`", node.span);
        graph.to_mut().add(id, Term::Type, Term::Set);
    }
    Ok((graph, id))
}

struct Writer<'a> {
    graph: &'a Graph,
    xml: xml::Writer,
    prefixes: Prefixes<'a>,
    /// For each node, the statements that are still to be written.
    pending: Vec<Vec<&'a Statement>>,
    /// Whether a node has been written as an element of ODRL.
    opened: Vec<bool>,
    /// Whether a foreign element refers to a node.
    is_mentioned: Vec<bool>,
    references: Vec<usize>,
    /// The constraints that are referred to by id. They stand at the end of the policy.
    pool: Vec<NodeId>,
    ids: FxHashMap<NodeId, usize>,
}

impl<'a> Writer<'a> {
    fn new(graph: &'a Graph, notes: &mut Notes) -> Self {
        // Terms in attributes are read as qualified names, so no scheme of one may be a prefix.
        let terms = graph.nodes().flat_map(|(_, node)| &node.statements).filter(|said| {
            words::range(&said.property) == Range::Terms
                || matches!(said.property.term(), Some(Term::Unit | Term::Value))
        });
        let schemes = terms.filter_map(|said| match said.value.iri()? {
            Iri::Other(text) => before_colon(text),
            _ => None,
        });
        let can_declare = |prefix: &str, namespace: &str| match prefix {
            "o" => namespace == Namespace::Odrl.iri(),
            "rdf" => namespace == Namespace::Rdf.iri(),
            _ => {
                xml::is_name(prefix)
                    && !prefix.starts_with("xml")
                    && !namespace.ends_with(char::is_alphanumeric)
            }
        };
        Self {
            graph,
            xml: xml::Writer::new(),
            prefixes: Prefixes::new(graph, schemes.chain(["urn", "ns"]).collect(), can_declare, notes),
            pending: graph
                .nodes()
                .map(|(_, node)| node.statements.iter().filter(|said| !node.repeats_name(said)).collect())
                .collect(),
            opened: vec![false; graph.len()],
            is_mentioned: mentioned(graph),
            references: references(graph),
            pool: Vec::new(),
            ids: FxHashMap::default(),
        }
    }

    fn policy(&mut self, id: NodeId) -> Written {
        self.opened[id.index()] = true;
        self.xml.start("o:Policy").namespace("o", Namespace::Odrl.iri());
        self.declare_shared_prefixes();
        self.name(id, "uid");
        self.iris(id, Term::Type, "type", 1);
        self.iris(id, Term::Profile, "profile", usize::MAX);
        self.iris(id, Term::InheritFrom, "inheritFrom", usize::MAX);
        self.iris(id, Term::Conflict, "conflict", 1);
        self.foreign_children(id)?;
        self.children(id, Term::is_rule_link, 0)?;
        self.write_pool()?;
        self.descriptions()
    }

    /// Writes a node's assets, parties, actions and constraints, and the rules that `is_link` finds.
    fn children(&mut self, id: NodeId, is_link: impl Fn(Term) -> bool, depth: usize) -> Written {
        let is_part = |term: Term| {
            matches!(term, Term::Target | Term::Output | Term::Action | Term::Constraint)
                || term.is_role()
                || is_link(term)
        };
        for statement in self.take(id, |statement| statement.property.term().is_some_and(is_part)) {
            self.xml.at(statement.span);
            match statement.property.term() {
                Some(Term::Action) => self.action(statement)?,
                Some(Term::Constraint) => self.condition("o:constraint", statement)?,
                Some(Term::Target | Term::Output) => self.entity("o:asset", "relation", statement)?,
                Some(role) if role.is_role() => self.entity("o:party", "function", statement)?,
                link => link.map_or(Ok(()), |link| self.rule(link, statement, depth))?,
            }
            self.xml.end();
        }
        Ok(())
    }

    fn rule(&mut self, link: Term, statement: &Statement, depth: usize) -> Written {
        if depth > limits::NESTING / 2 {
            return Err(refusal("duties that are nested this deeply", statement.span));
        }
        let (class, inner, identity) = match link {
            Term::Permission => (Term::PermissionClass, Term::Duty, "rdf:about"),
            Term::Prohibition => (Term::ProhibitionClass, Term::Remedy, "rdf:about"),
            _ => (Term::DutyClass, Term::Consequence, "uid"),
        };
        self.xml.start(&format!("o:{}", link.local()));
        let Some(id) = self.open(statement, identity)? else { return Ok(()) };
        // The class of a rule that says nothing else tells it from a dangling reference.
        if self.graph[id].informative().next().is_some() {
            self.omit_classes(id, &[class, Term::Rule]);
        }
        self.label_if_described_further(id, |property| {
            property.local_in(Namespace::Odrl).is_some() && !is_structural(property)
        });
        self.children(id, |term| term == inner, depth + 1)?;
        self.foreign_children(id)
    }

    fn entity(&mut self, element: &str, link: &str, statement: &Statement) -> Written {
        self.xml.start(element);
        let id = self.open(statement, "uid")?;
        self.xml.attribute(link, &statement.property.text());
        let Some(id) = id else { return Ok(()) };
        self.iris(id, Term::Type, "type", 1);
        self.iris(id, Term::Source, "source", 1);
        self.iris(id, Term::PartOf, "partOf", if element == "o:asset" { usize::MAX } else { 1 });
        self.refinements(id)
    }

    fn action(&mut self, statement: &Statement) -> Written {
        self.xml.start("o:action");
        let is_refined = |id: NodeId| self.graph[id].has(Term::Value);
        if let Value::Iri(action) = &statement.value
            && !self.graph.find(action).is_some_and(is_refined)
        {
            self.xml.attribute("name", &any_uri(action));
            return Ok(());
        }
        let Some(id) = self.open(statement, "rdf:about")? else { return Ok(()) };
        self.omit_classes(id, &[Term::ActionClass]);
        self.iris(id, Term::Value, "name", 1);
        self.refinements(id)
    }

    fn refinements(&mut self, id: NodeId) -> Written {
        let refinements = self.take(id, |statement| statement.property == Term::Refinement);
        self.label_if_described_further(id, |_| true);
        for refinement in refinements {
            self.condition("o:refinement", refinement)?;
            self.xml.end();
        }
        Ok(())
    }

    /// Identifies a statement's value on the open element, and gives its node if that is to be written here.
    fn open(&mut self, statement: &Statement, identity: &str) -> Result<Option<NodeId>, Diagnostic> {
        match &statement.value {
            Value::Iri(name) => self.put(identity, &any_uri(name)),
            Value::Blank(id) if self.references[id.index()] > 1 => {
                let (label, is_new) = self.id(*id);
                self.xml.attribute(if is_new { "id" } else { "idref" }, &label);
            }
            Value::Blank(_) => {}
            _ => {
                return Err(refusal(
                    &format!("a list or a text as `{}`", statement.property.short()),
                    statement.span,
                ));
            }
        }
        let node = self.graph.resolve(&statement.value);
        Ok(node.filter(|id| !std::mem::replace(&mut self.opened[id.index()], true)))
    }

    fn name(&mut self, id: NodeId, attribute: &str) {
        self.graph[id].name().into_iter().for_each(|name| self.put(attribute, &any_uri(name)));
    }

    /// Writes up to `most` values of a property as one attribute.
    fn iris(&mut self, id: NodeId, property: Term, attribute: &str, most: usize) {
        let stated = self.pending[id.index()]
            .extract_if(.., |statement| statement.property == property && statement.value.iri().is_some());
        let texts: Vec<_> =
            stated.take(most).filter_map(|statement| statement.value.iri()).map(any_uri).collect();
        if !texts.is_empty() {
            self.xml.attribute(attribute, &texts.join(" "));
        }
    }

    fn omit_classes(&mut self, id: NodeId, classes: &[Term]) {
        self.take(id, |said| {
            said.property == Term::Type && said.value.term().is_some_and(|class| classes.contains(&class))
        });
    }

    fn take(&mut self, id: NodeId, wanted: impl Fn(&Statement) -> bool) -> Vec<&'a Statement> {
        self.pending[id.index()].extract_if(.., |statement| wanted(statement)).collect()
    }

    /// The id of a node, and whether this is its first mention.
    fn id(&mut self, id: NodeId) -> (String, bool) {
        let next = self.ids.len() + 1;
        let number = *self.ids.entry(id).or_insert(next);
        (format!("n{number}"), number == next)
    }
}

/// The text of an identifier, escaped if the schema would not take it even as a relative one.
fn any_uri(iri: &Iri) -> Name {
    let text = iri.text();
    let is_valid = oxiri::IriRef::parse(text.as_str()).is_ok() && !text.contains(char::is_whitespace);
    if is_valid { text } else { name::escape(&text) }
}
