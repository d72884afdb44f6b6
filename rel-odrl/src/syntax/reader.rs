//! Gives a document to the reader of its syntax. Policies may travel inside other documents, which are read here:
//! NewsML-G2 and ninjs items, and any XML around a `Policy`.

use rel_core::xml::Element;
use rel_core::{Diagnostic, Parsed, Span};

use super::detect::Format;
use super::json::{Json, Member};
use super::strays::{Strays, digest, statement};
use super::{jsonld, turtle, words, xml};
use crate::graph::{Graph, Iri, Statement, Term};

#[derive(Clone, Copy)]
pub(super) struct Reader<'a> {
    pub(super) contexts: &'a [(&'a str, Json<'a>)],
    /// Whether the document is a text inside another.
    pub(super) is_embedded: bool,
}

impl Reader<'_> {
    pub(super) fn document(&self, text: &str, strays: &mut Strays) -> Result<Parsed<Graph>, Diagnostic> {
        let (sentence, syntax) = match Format::of(text) {
            Format::Json
                if let Some(graph) = self.contexts.is_empty().then(|| jsonld::read_plain(text)).flatten() =>
            {
                (graph, "JSON-LD")
            }
            Format::Json => {
                let document = Json::parse(text)?;
                let (mut graph, syntax) = self.json(&document, strays)?;
                let is_envelope = document.get("@graph").is_none()
                    && graph.nodes().next().is_some_and(|(_, top)| !top.is_policy());
                if is_envelope && self.contexts.is_empty() && jsonld::has_protocol_context(&document) {
                    graph.message = Some(text.into());
                }
                (graph, syntax)
            }
            Format::Turtle => turtle::read(text, &mut strays.notes)?,
            Format::Xml => self.xml(&rel_core::xml::parse_linked(text)?, strays)?,
        };
        Ok(Parsed { sentence, syntax })
    }

    pub(super) fn json(
        &self,
        document: &Json<'_>,
        strays: &mut Strays,
    ) -> Result<(Graph, &'static str), Diagnostic> {
        if let Some(schema) = document
            .get("$schema")
            .filter(|url| url.as_str().is_some_and(|url| url.contains("json-schema.org")))
        {
            return Err(Diagnostic::new("this is a JSON Schema, not a policy", schema.span));
        }
        let rights = rights_info(document);
        if !rights.is_empty() {
            return Ok((self.ninjs(&rights, strays)?, "a ninjs item"));
        }
        let syntax = if jsonld::is_odrl_2_1(document) { "ODRL 2.1 JSON" } else { "JSON-LD" };
        Ok((jsonld::read(document, None, self.contexts, strays)?, syntax))
    }

    pub(super) fn xml(
        &self,
        root: &Element,
        strays: &mut Strays,
    ) -> Result<(Graph, &'static str), Diagnostic> {
        if xml::is_rdf_xml(root) {
            return Ok((xml::read_rdf_xml(root, strays)?, "RDF/XML"));
        }
        let (graph, syntax) = if xml::is_policy(root) {
            (xml::read(root, strays)?, "XML")
        } else if xml::is_odrl_1_1(root) {
            (xml::read_odrl_1_1(root, strays)?, "plain ODRL 1.1, not OMA REL")
        } else {
            (self.around_policies(root, strays)?, "XML inside another document")
        };
        xml::refuse_needed_base(root, &graph)?;
        Ok((graph, syntax))
    }
}

const AROUND: &str = "the document around the policy";

/// The parts of a ninjs item, or of a list of them, that give its rights. What has rules of its own is no such item.
pub(super) fn rights_info<'a>(document: &'a Json<'a>) -> Vec<&'a Json<'a>> {
    let members = || document.items().iter().flat_map(Json::members);
    let is_rule = |member: &Member<'_>| {
        words::property(crate::vocabulary::last_segment(&member.key)).is_some_and(Term::is_rule_link)
    };
    // ninjs 2 has its keys in lower case, and ninjs 3 in camel case.
    let infos = members().filter(|member| member.key.eq_ignore_ascii_case("rightsinfo"));
    let infos: Vec<_> = infos.flat_map(|member| member.value.items()).collect();
    if infos.is_empty() || members().any(is_rule) { Vec::new() } else { infos }
}

impl Reader<'_> {
    pub(super) fn ninjs(&self, rights: &[&Json<'_>], strays: &mut Strays) -> Result<Graph, Diagnostic> {
        let mut found = Found::default();
        for Member { key, value, .. } in rights.iter().flat_map(|info| info.members()) {
            let mut written = String::new();
            let text = value.as_str().unwrap_or_else(|| {
                value.write(&mut written);
                &written
            });
            if key.eq_ignore_ascii_case("encodedrights") {
                found.add(key, text, self.embedded(text, value.span, strays), value.span);
            } else if key.eq_ignore_ascii_case("linkedrights") {
                let cause = Diagnostic::new(
                    format!("the rights are at `{text}`, and nothing is fetched"),
                    value.span,
                );
                found.pass_over(key, text, cause.with_help("download that policy and give it instead"));
            }
        }
        found.finish(rights.first().map_or(Span::NONE, |info| info.span), strays)
    }

    pub(super) fn around_policies(&self, root: &Element, strays: &mut Strays) -> Result<Graph, Diagnostic> {
        let mut found = Found::default();
        // Each element, with whether a rights expression holds it.
        let mut pending = vec![(root, false)];
        while let Some((element, is_held)) = pending.pop() {
            let is_expression = element.local().starts_with("rightsExpression");
            let language = element.value("langid").filter(|_| is_expression);
            let is_odrl =
                |id: &&str| ["odrl", "rightsml"].iter().any(|name| id.to_lowercase().contains(name));
            let term = element.name.to_string();
            let mut pass_over =
                |cause| found.pass_over(&term, &element.canonical(), Diagnostic::new(cause, element.span));
            if let Some(language) = language.filter(|id| !is_odrl(id)) {
                pass_over(format!("these rights are in the language `{language}`, not in ODRL"));
            } else if xml::is_policy(element) {
                found.add(&term, &element.canonical(), xml::read(element, strays), Span::NONE);
            } else if (is_held || xml::is_rights_term(element)) && !element.descendants().any(xml::is_policy)
            {
                pass_over(format!("`{term}` is no part of a policy"));
            } else {
                if is_expression && !element.text().is_empty() {
                    found.add(
                        &term,
                        element.text(),
                        self.embedded(element.text(), element.span, strays),
                        element.span,
                    );
                }
                let has_rights = is_expression || element.local() == "rightsInfo";
                for limit in ["validfrom", "validto"]
                    .iter()
                    .filter_map(|name| element.attribute(name).filter(|_| has_rights))
                {
                    let cause =
                        Diagnostic::new(format!("`{}` is no part of a policy", limit.name), limit.span);
                    found.pass_over(&limit.name.local, &limit.value, cause);
                }
                pending.extend(element.children.iter().rev().map(|child| (child, is_held || is_expression)));
            }
        }
        found.finish(root.span, strays)
    }

    /// Reads a document that is the text of a value. All its places are that value's.
    fn embedded(&self, text: &str, span: Span, strays: &mut Strays) -> Result<Graph, Diagnostic> {
        if self.is_embedded {
            return Err(Diagnostic::new("a news item cannot stand inside another's rights", span));
        }
        let mut inner = Strays::new(strays.sweep.clone());
        let parsed =
            Self { is_embedded: true, ..*self }.document(text, &mut inner).map_err(|mut error| {
                error.message.insert_str(0, "in these rights: ");
                error.span = span;
                error
            })?;
        strays.absorb(inner, span);
        Ok(parsed.sentence)
    }
}

#[derive(Default)]
struct Found {
    graph: Graph,
    /// What stands for each expression that is not read, and why it is not.
    passed_over: Vec<(Statement, Diagnostic)>,
}

impl Found {
    fn add(&mut self, term: &str, content: &str, policy: Result<Graph, Diagnostic>, at: Span) {
        match policy {
            // Two texts of one policy are not one policy with each rule twice.
            Ok(graph) if graph.nodes().any(|(_, node)| node.is_policy() && self.has_policy(node.name())) => {
                let place = at.or(graph.nodes().next().map_or(Span::NONE, |(_, node)| node.span));
                self.pass_over(term, content, Diagnostic::new("an earlier policy has the same `uid`", place));
            }
            Ok(graph) => self.graph.absorb(graph, at),
            Err(fault) => self.pass_over(term, content, fault),
        }
    }

    fn pass_over(&mut self, term: &str, content: &str, cause: Diagnostic) {
        self.passed_over.push((statement(term, &digest(content), cause.span), cause));
    }

    fn has_policy(&self, name: Option<&Iri>) -> bool {
        name.and_then(|name| self.graph.find(name)).is_some_and(|id| self.graph[id].is_policy())
    }

    /// The policies, or else why there is none.
    fn finish(self, span: Span, strays: &mut Strays) -> Result<Graph, Diagnostic> {
        let mut passed_over = self.passed_over.into_iter();
        if self.graph.len() == 0 {
            let nothing = || Diagnostic::new("this document holds no ODRL policy", span);
            return Err(passed_over.next().map_or_else(nothing, |(.., cause)| cause));
        }
        passed_over.for_each(|(said, cause)| strays.pass_over(said, &cause));
        strays.notes.leave(AROUND);
        Ok(self.graph)
    }
}
