//! Policies that travel inside other documents: NewsML-G2 and ninjs items, and any XML around a `Policy`.

use rel_core::xml::Element;
use rel_core::{Diagnostic, Notes, Span};

use super::json::Json;
use super::{Reader, xml};
use crate::graph::Graph;

const AROUND: &str = "the document around the policy";

/// The parts of a ninjs item, or of a list of them, that give its rights.
pub(super) fn rights_info<'a>(document: &'a Json<'a>) -> Vec<&'a Json<'a>> {
    document.items().iter().filter_map(|item| member(item, "rightsinfo")).flat_map(Json::items).collect()
}

/// ninjs 2 has its keys in lower case, and ninjs 3 in camel case.
fn member<'a>(object: &'a Json<'a>, key: &str) -> Option<&'a Json<'a>> {
    object.members().iter().find(|member| member.key.eq_ignore_ascii_case(key)).map(|member| &member.value)
}

impl Reader<'_> {
    pub(super) fn ninjs(&self, rights: &[&Json<'_>], notes: &mut Notes) -> Result<Graph, Diagnostic> {
        let mut found = Found::default();
        for info in rights {
            if let Some(encoded) = member(info, "encodedrights") {
                let mut written = String::new();
                let text = encoded.as_str().unwrap_or_else(|| {
                    encoded.write(&mut written);
                    &written
                });
                found.add(self.embedded(text, encoded.span, notes), encoded.span);
            } else if let Some(link) = member(info, "linkedrights") {
                let message = format!(
                    "the rights are at `{}`, and nothing is fetched",
                    link.as_str().unwrap_or_default()
                );
                found.faults.push(
                    Diagnostic::new(message, link.span).with_help("download that policy and give it instead"),
                );
            }
        }
        found.finish(rights.first().map_or(Span::NONE, |info| info.span), notes)
    }

    pub(super) fn around_policies(&self, root: &Element, notes: &mut Notes) -> Result<Graph, Diagnostic> {
        let mut found = Found::default();
        let mut pending = vec![root];
        while let Some(element) = pending.pop() {
            let is_expression = element.local().starts_with("rightsExpression");
            let language = element.value("langid").filter(|_| is_expression);
            if let Some(language) = language
                .filter(|id| !["odrl", "rightsml"].iter().any(|name| id.to_lowercase().contains(name)))
            {
                found.faults.push(Diagnostic::new(
                    format!("these rights are in the language `{language}`, not in ODRL"),
                    element.span,
                ));
            } else if xml::is_policy(element) {
                found.add(xml::read(element), Span::NONE);
            } else if is_expression && !element.text().is_empty() {
                found.add(self.embedded(element.text(), element.span, notes), element.span);
            } else {
                pending.extend(element.children.iter().rev());
            }
        }
        found.finish(root.span, notes)
    }

    /// Reads a document that is the text of a value. All its places are that value's.
    fn embedded(&self, text: &str, span: Span, notes: &mut Notes) -> Result<Graph, Diagnostic> {
        if self.is_embedded {
            return Err(Diagnostic::new("a news item cannot stand inside another's rights", span));
        }
        let first = notes.warnings.len();
        let result = Self { is_embedded: true, ..*self }.document(text, notes);
        notes.warnings.iter_mut().skip(first).for_each(|warning| warning.span = span);
        result.map(|parsed| parsed.sentence).map_err(|mut error| {
            error.message.insert_str(0, "in these rights: ");
            error.span = span;
            error
        })
    }
}

#[derive(Default)]
struct Found {
    graph: Graph,
    faults: Vec<Diagnostic>,
}

impl Found {
    fn add(&mut self, policy: Result<Graph, Diagnostic>, at: Span) {
        match policy {
            // Two texts of one policy are not one policy with each rule twice.
            Ok(graph) if graph.nodes().any(|(_, node)| node.is_policy() && self.has_policy(node.name())) => {
                let place = at.or(graph.nodes().next().map_or(Span::NONE, |(_, node)| node.span));
                self.faults.push(Diagnostic::new("an earlier policy has the same `uid`", place));
            }
            Ok(graph) => self.graph.absorb(graph, at),
            Err(fault) => self.faults.push(fault),
        }
    }

    fn has_policy(&self, name: Option<&crate::graph::Iri>) -> bool {
        name.and_then(|name| self.graph.find(name)).is_some_and(|id| self.graph[id].is_policy())
    }

    /// The policies, with a warning for each expression that was passed over, or else why there is none.
    fn finish(self, span: Span, notes: &mut Notes) -> Result<Graph, Diagnostic> {
        let mut faults = self.faults.into_iter();
        if self.graph.len() == 0 {
            return Err(faults
                .next()
                .unwrap_or_else(|| Diagnostic::new("this document holds no ODRL policy", span)));
        }
        faults.for_each(|fault| notes.warn(format!("not read: {fault}"), fault.span));
        notes.leave(AROUND);
        Ok(self.graph)
    }
}
