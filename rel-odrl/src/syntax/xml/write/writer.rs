//! The parts that the schema has elements for.

use rel_core::{Diagnostic, Name, Notes, Span, limits, name, xml};
use rustc_hash::FxHashMap;

use crate::graph::{Graph, Iri, Namespace, NodeId, Statement, Term, Value};
use crate::syntax::layout::references;
use crate::syntax::prefixes::{Prefixes, before_colon};
use crate::syntax::words::{self, Range};

pub(super) type Written = Result<(), Diagnostic>;

pub(super) fn refusal(what: &str, span: Span) -> Diagnostic {
    Diagnostic::new(format!("ODRL XML cannot hold {what}"), span)
        .with_help("`--syntax jsonld` and `--syntax turtle` can")
}

pub(super) struct Writer<'a> {
    pub(super) graph: &'a Graph,
    pub(super) xml: xml::Writer,
    pub(super) prefixes: Prefixes<'a>,
    /// For each node, the statements that are still to be written.
    pub(super) pending: Vec<Vec<&'a Statement>>,
    /// Whether a node has been written as an element of ODRL.
    pub(super) opened: Vec<bool>,
    /// Whether a foreign element refers to a node.
    pub(super) is_mentioned: Vec<bool>,
    pub(super) references: Vec<usize>,
    /// The constraints that are referred to by id. They stand at the end of the policy.
    pub(super) pool: Vec<NodeId>,
    pub(super) ids: FxHashMap<NodeId, usize>,
}

impl<'a> Writer<'a> {
    pub(super) fn new(graph: &'a Graph, notes: &mut Notes) -> Self {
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

    pub(super) fn policy(&mut self, id: NodeId) -> Written {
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
    pub(super) fn open(
        &mut self,
        statement: &Statement,
        identity: &str,
    ) -> Result<Option<NodeId>, Diagnostic> {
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

    pub(super) fn name(&mut self, id: NodeId, attribute: &str) {
        self.graph[id].name().into_iter().for_each(|name| self.put(attribute, &any_uri(name)));
    }

    /// Writes up to `most` values of a property as one attribute.
    pub(super) fn iris(&mut self, id: NodeId, property: Term, attribute: &str, most: usize) {
        let stated = self.pending[id.index()]
            .extract_if(.., |statement| statement.property == property && statement.value.iri().is_some());
        let texts: Vec<_> =
            stated.take(most).filter_map(|statement| statement.value.iri()).map(any_uri).collect();
        if !texts.is_empty() {
            self.xml.attribute(attribute, &texts.join(" "));
        }
    }

    pub(super) fn omit_classes(&mut self, id: NodeId, classes: &[Term]) {
        self.take(id, |said| {
            said.property == Term::Type && said.value.term().is_some_and(|class| classes.contains(&class))
        });
    }

    pub(super) fn take(&mut self, id: NodeId, wanted: impl Fn(&Statement) -> bool) -> Vec<&'a Statement> {
        self.pending[id.index()].extract_if(.., |statement| wanted(statement)).collect()
    }

    /// The id of a node, and whether this is its first mention.
    pub(super) fn id(&mut self, id: NodeId) -> (String, bool) {
        let next = self.ids.len() + 1;
        let number = *self.ids.entry(id).or_insert(next);
        (format!("n{number}"), number == next)
    }
}

/// The text of an identifier, escaped if the schema would not take it even as a relative one.
pub(super) fn any_uri(iri: &Iri) -> Name {
    let text = iri.text();
    let is_valid = oxiri::IriRef::parse(text.as_str()).is_ok() && !text.contains(char::is_whitespace);
    if is_valid { text } else { name::escape(&text) }
}

/// Whether a property makes up the rules of a policy, so that only an element of ODRL may hold it.
pub(super) fn is_structural(property: &Iri) -> bool {
    use Term::*;
    let describes = matches!(
        property.term(),
        Some(Uid | DataType | PartOf | Source | HasPolicy | AssignerOf | AssigneeOf | IncludedIn | Implies)
    );
    property.local_in(Namespace::Odrl).is_some() && !describes
}

/// For each node, whether a statement that has no element of ODRL refers to it.
pub(super) fn mentioned(graph: &Graph) -> Vec<bool> {
    let mut is_mentioned = vec![false; graph.len()];
    let statements = graph.nodes().flat_map(|(_, node)| &node.statements);
    for id in
        statements.filter(|said| !is_structural(&said.property)).filter_map(|said| graph.resolve(&said.value))
    {
        is_mentioned[id.index()] = true;
    }
    is_mentioned
}
