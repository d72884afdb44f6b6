//! An `odrl:Request` with one permission, or an `EvaluationRequest`.

use rel_core::time::{Instant, Stamp, Zone};
use rel_core::{Constant, Diagnostic, Name, Span, Use};

use super::keys::{Result, first, is_one_of, past_uses, said, stated};
use crate::graph::{Graph, Iri, Node, Term};
use crate::interpret::{text_of, values};
use crate::vocabulary::{self, LeftOperand, Reach, last_segment};

const ACTION: &[&str] = &["action", "evaluatedAction", "requestedAction"];
const TARGET: &[&str] = &["target", "evaluatedTarget", "requestedTarget"];
const PARTY: &[&str] = &["assignee", "evaluatedParty", "requestingParty"];
const PARAMETERS: &[&str] = &["requestParameter", "requestParameters", "context", "constraint", "refinement"];
const TIME: &[&str] = &["dateTime", "currentTime", "CurrentXSDDateTime", "CurrentXSDDate", "TemporalData"];

pub(super) struct Request {
    pub(super) used: Use,
    /// Whether a time was given.
    pub(super) is_timed: bool,
    /// The IRIs of the request and of its rule.
    pub(super) uid: Option<Iri>,
    pub(super) rule: Option<Iri>,
}

pub(super) fn read(graph: &Graph, zone: &Zone) -> Result<Request> {
    let mut asking = graph.nodes().filter(|(_, node)| said(node, ACTION).next().is_some());
    let Some((id, node)) = asking.next() else {
        let start = graph.nodes().next().map_or(Span::NONE, |(_, node)| node.span);
        return Err(Diagnostic::new("the request names no action", start)
            .with_help("give an `odrl:Request` with one permission, or an `EvaluationRequest`"));
    };
    if let Some((_, second)) = asking.next() {
        return Err(Diagnostic::new("a request can ask for only one thing", second.span));
    }
    let holds_it =
        |holder: &&Node| values(holder, Term::Permission).any(|(rule, _)| graph.resolve(rule) == Some(id));
    let holder = graph.nodes().map(|(_, node)| node).find(holds_it);
    let required = |keys: &[&str]| {
        single(node, keys)?
            .ok_or_else(|| Diagnostic::new(format!("the request names no {}", keys[0]), node.span))
    };
    let action = required(ACTION)?;
    let action = Reach::of(&vocabulary::spelt(&action)).name().cloned().unwrap_or(action);
    let mut request = Request {
        used: Use::new(action, required(TARGET)?, Instant::now()),
        is_timed: false,
        uid: holder.unwrap_or(node).name().cloned(),
        rule: holder.and(node.name().cloned()),
    };
    request.used.party = single(node, PARTY)?;
    for (parameter, span) in stated(node, PARAMETERS) {
        let parameter = graph.resolve(parameter).map(|id| &graph[id]);
        request.add(parameter.ok_or_else(|| unreadable(span))?, zone)?;
    }
    Ok(request)
}

fn single(node: &Node, keys: &[&str]) -> Result<Option<Name>> {
    let mut found = stated(node, keys);
    let Some((value, span)) = found.next() else { return Ok(None) };
    if let Some((_, span)) = found.find(|(other, _)| *other != value) {
        return Err(Diagnostic::new(format!("a request can name only one {}", keys[0]), span));
    }
    text_of(value).map(Some).ok_or_else(|| Diagnostic::new(format!("this {} has no name", keys[0]), span))
}

fn unreadable(span: Span) -> Diagnostic {
    Diagnostic::new("this parameter does not give a feature and its value", span)
        .with_help("use `describesFeature` and `value`, or a constraint with `eq`")
}

impl Request {
    fn add(&mut self, parameter: &Node, zone: &Zone) -> Result<()> {
        let is_equation =
            first(parameter, &["operator"]).is_none_or(|(operator, _)| is_one_of(&operator, &["eq"]));
        let feature = first(parameter, &["describesFeature", "leftOperand"]).filter(|_| is_equation);
        let (feature, span) = feature.ok_or_else(|| unreadable(parameter.span))?;
        let attribute = attribute(&feature);
        for (value, place) in stated(parameter, &["value", "rightOperand"]) {
            let mut value = text_of(value).ok_or_else(|| unreadable(place))?;
            if is_one_of(&feature, TIME) {
                self.set_time((value, place), zone)?;
                continue;
            } else if attribute.parse().is_ok_and(LeftOperand::is_built_in) {
                return Err(past_uses(&attribute, span));
            } else if let Some((unit, _)) = first(parameter, &["unit"]) {
                value = smol_str::format_smolstr!("{value} {unit}");
            }
            self.used
                .context
                .entry(attribute.clone())
                .or_default()
                .push(Constant::spelling(&attribute, &value, zone));
        }
        Ok(())
    }

    pub(super) fn set_time(&mut self, (time, span): (Name, Span), zone: &Zone) -> Result<()> {
        (self.used.at, self.is_timed) = (moment((time, span), zone)?, true);
        Ok(())
    }
}

pub(super) fn moment((time, span): (Name, Span), zone: &Zone) -> Result<Instant> {
    Stamp::parse(&time, zone).map(|stamp| stamp.start).map_err(|mut error| {
        error.span = span;
        error
    })
}

/// The attribute that a feature describes. The draft's own features, such as `Purpose`, are left operands.
fn attribute(feature: &str) -> Name {
    let mut local = last_segment(feature).to_owned();
    if let Some(initial) = local.get_mut(..1) {
        initial.make_ascii_lowercase();
    }
    if feature.contains("sotw") && local.parse::<LeftOperand>().is_ok() {
        return local.into();
    }
    vocabulary::attribute_name(&vocabulary::spelt(feature))
}
