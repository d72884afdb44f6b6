//! The morphism from usage to ODRL: a policy as a person would write it.
//!
//! It goes in steps. [`rules`] brings each rule into a form that ODRL has, [`actions`] finds terms that grant
//! no more than the rule does, and [`builder`] lays the resulting [`plan`] out as a graph. All three ask
//! [`expressible`] what ODRL can say.

mod actions;
mod builder;
mod exclusions;
mod expressible;
mod plan;
mod rules;
mod translation;

use rel_core::compare::{Verdict, compare};
use rel_core::usage::{Licence, Usage};
use rel_core::{Diagnostic, Morphism, Notes, WriteOptions};

use self::plan::{Plan, Spelt};
use self::translation::{Result, Translation};
use crate::document::Document;
use crate::institution::Odrl;
use crate::interpret::Settings;
use crate::into_usage::IntoUsage;

pub(crate) struct FromUsage<'a>(pub(crate) &'a WriteOptions);

impl Morphism for FromUsage<'_> {
    type Source = Usage;
    type Target = Odrl;

    fn sentence(&self, licence: &Licence, notes: &mut Notes) -> Result<Document> {
        if let Some(cause) = &licence.void {
            return Err(cause.clone());
        }
        let with_prohibitions = |by_party| {
            let (rest, exclusions) = exclusions::taken_out(licence, self.0.portable, by_party)?;
            let mut notes = Notes::default();
            let document = self.written(&rest, exclusions, &mut notes).ok()?;
            let meaning = IntoUsage.sentence(&document, &mut Notes::default()).ok()?;
            (compare(licence, &meaning).verdict() == Verdict::Equivalent).then_some((document, notes))
        };
        match with_prohibitions(false).or_else(|| with_prohibitions(true)) {
            Some((document, noted)) => {
                notes.absorb(noted);
                Ok(document)
            }
            None => self.written(licence, Vec::new(), notes),
        }
    }
}

impl FromUsage<'_> {
    fn written(&self, licence: &Licence, exclusions: Vec<Spelt>, notes: &mut Notes) -> Result<Document> {
        let mut translation = Translation { licence, options: self.0, notes, narrowed_at: None };
        let permissions = translation.permissions()?;
        let plan = Plan { exclusions, ..translation.plan(permissions)? };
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
