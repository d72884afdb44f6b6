//! The morphism from usage to ODRL: a policy as a person would write it.
//!
//! It goes in steps. [`rules`] brings each rule into a form that ODRL has, [`actions`] finds terms that grant
//! no more than the rule does, and [`builder`] lays the result out as a graph.

mod actions;
mod builder;
mod constraints;
mod duties;
mod rules;

use rel_core::usage::{Licence, Target, Usage};
use rel_core::{Allow, Diagnostic, Language, Morphism, Notes, Span, WriteOptions};

use crate::interpret::Settings;
use crate::{Document, Odrl};

type Result<T> = std::result::Result<T, Diagnostic>;

pub(crate) struct FromUsage<'a>(pub(crate) &'a WriteOptions);

impl Morphism for FromUsage<'_> {
    type Source = Usage;
    type Target = Odrl;

    fn sentence(&self, licence: &Licence, notes: &mut Notes) -> Result<Document> {
        if let Some(cause) = &licence.void {
            return Err(cause.clone());
        }
        let mut translation = Translation { licence, options: self.0, notes, narrowed_at: None };
        let permissions = translation.permissions()?;
        let plan = translation.plan(permissions)?;
        if let Some(span) = translation.narrowed_at.filter(|_| plan.permissions.is_empty()) {
            return Err(Diagnostic::new(
                "nothing is left once all that ODRL cannot express is left out",
                span,
            ));
        }
        let obligations = translation.obligations(&licence.obligations)?;
        let (graph, root) = builder::build(licence, &plan, &obligations, self.0.portable, notes);
        Ok(Document::made(graph, root, Settings::default()))
    }
}

struct Translation<'a> {
    licence: &'a Licence,
    options: &'a WriteOptions,
    notes: &'a mut Notes,
    /// Where something was first left out.
    narrowed_at: Option<Span>,
}

impl Translation<'_> {
    /// Refuses `what`, unless an approximation is allowed: then warns, and says to which side to err.
    fn cannot_express(&mut self, what: &str, span: Span) -> Result<Allow> {
        let title = if self.options.portable { "ODRL without a profile" } else { Odrl::TITLE };
        let target = Target { title, can_express: &|_| true, allow: self.options.allow };
        let allow = target.cannot_express(what, span, self.notes)?;
        if allow == Allow::Narrower {
            self.narrowed_at.get_or_insert(span);
        }
        Ok(allow)
    }
}
