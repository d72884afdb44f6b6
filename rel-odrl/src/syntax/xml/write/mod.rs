//! Graph to ODRL XML, which is read again to be sure that it holds all of the graph.
//!
//! The schema has no place for a second policy, a rule in an unusual place such as a duty of the policy, or a list as the
//! value of a foreign property. Nor can its attributes hold right operands with a language tag, of mixed datatypes or
//! with spaces inside a list, or a `status` that has a language tag or is said to be an `xsd:string`.

mod constraint;
mod foreign;
mod writer;

use std::borrow::Cow;

use rel_core::{Diagnostic, Notes, Span, xml};
use rustc_hash::FxHashMap;

use self::writer::{Writer, refusal};
use crate::graph::{Graph, Iri, NodeId, Term};
use crate::syntax::mend::mend;
use crate::syntax::strays::Strays;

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
