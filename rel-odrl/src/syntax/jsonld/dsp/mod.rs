//! An Offer or Agreement in the shape that the Dataspace Protocol 2025-1 gives them.
//!
//! Its schema lets unknown keys pass, and connectors skip them. So what would restrict a rule, and has no place in
//! the shape, is refused and not tucked in.
//!
//! That goes too for a policy with no permission or prohibition, an obligation that would gain the policy's target or
//! parties, a nameless collection and a `rightOperandReference`. The rules of a parent in the same file are written in,
//! if that is proved to change nothing.

mod context;
mod rules;
mod shape;
mod writer;

use rel_core::{Allow, Diagnostic, Notes};

use self::shape::{Shape, cannot_hold};
use self::writer::Writer;
use super::message::Message;
use crate::interpret::Outline;
use crate::model::{Condition, Policy};
use crate::syntax::languages::check_languages;
use crate::syntax::leaning;

pub(in crate::syntax) fn write(
    outline: &Outline,
    policy: &Policy,
    allow: Option<Allow>,
    notes: &mut Notes,
) -> Result<String, Diagnostic> {
    check_languages(outline.graph, "JSON-LD")?;
    for constraint in policy.rules().flat_map(|rule| rule.conditions()) {
        let mut is_understood = true;
        constraint.each_leaf(&mut |leaf| is_understood &= !matches!(leaf, Condition::Unknown(_)));
        if !is_understood {
            return Err(cannot_hold("a restriction that is not understood", constraint.span));
        }
    }
    let shape = Shape::of(outline, allow, notes)?;
    let message = outline.graph.message.as_deref().and_then(Message::around_a_policy);
    let first = Writer::new(outline.graph, message.as_ref()).document(outline, &shape)?;
    // Only then is it known which meters several rules share, and so need a name.
    let written = match first.shared_meters() {
        shared if shared.is_empty() => first,
        shared => {
            notes.caveats.insert(leaning::SHARED_METER.into());
            Writer::new(outline.graph, message.as_ref()).naming(shared).document(outline, &shape)?
        }
    };
    leaning::note(outline.graph, outline.root, !shape.is_narrowed, notes);
    Ok(written.finish(notes))
}
