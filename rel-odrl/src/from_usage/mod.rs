//! The morphism from usage to ODRL: a policy as a person would write it.
//!
//! It goes in steps. [`rules`] brings each rule into a form that ODRL has, [`actions`] finds terms that grant
//! no more than the rule does, and [`builder`] lays the resulting [`plan`] out as a graph. All three ask
//! [`expressible`] what ODRL can say.

mod actions;
mod builder;
mod expressible;
mod plan;
mod rules;
mod translation;

use rel_core::usage::{Licence, Usage};
use rel_core::{Diagnostic, Morphism, Notes, WriteOptions};

use self::translation::{Result, Translation};
use crate::document::Document;
use crate::institution::Odrl;
use crate::interpret::Settings;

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
        let (graph, root) = builder::policy::build(licence, &plan, &obligations, self.0.portable, notes);
        Ok(Document::made(graph, root, Settings::default()))
    }
}
