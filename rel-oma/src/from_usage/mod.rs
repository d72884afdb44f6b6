//! The partial morphism from usage into OMA REL.
//!
//! Other languages hand over rules in any order, and split by action, asset or party. So the structure is
//! recovered from what the rules mean, not from how they are cut:
//!
//! 1. [`rows`] finds, for each action, the terms on which it is granted and the assets that have them;
//! 2. [`sharing`] puts rows that draw on one meter into one permission, where OMA's two levels allow it;
//! 3. [`layout`] writes those as a person would.

mod first_version;
mod goal;
mod layout;
mod meters;
mod rows;
mod sharing;

use rel_core::time::{Clock, Duration, SECOND};
use rel_core::usage::{self, Guard, Licence, Target, Usage};
use rel_core::{Allow, Diagnostic, Language, Morphism, Notes, WriteOptions};

use self::goal::{Goal, is_tracking, systems};
use crate::institution::Oma;
use crate::model::{Asset, Constraint, Permission, Provenance, Rights, RightsObject, Term, Test};
use crate::syntax;
use crate::vocabulary::Version;

pub(crate) struct FromUsage<'a> {
    pub options: &'a WriteOptions,
}

impl Morphism for FromUsage<'_> {
    type Source = Usage;
    type Target = Oma;

    fn sentence(&self, licence: &Licence, notes: &mut Notes) -> Result<Rights, Diagnostic> {
        if let Some(cause) = &licence.void {
            return Err(cause.clone());
        }
        let is_first_version = syntax::is_first_version(self.options);
        let can_express =
            |guard: &Guard| !is_first_version && (is_tracking(guard) || systems(guard).is_some());
        let title = if is_first_version { "OMA REL 1.0" } else { Oma::TITLE };
        let target = Target { title, can_express: &can_express, allow: self.options.allow };
        let mut goal = Goal { target, is_first_version, notes };
        for obligation in &licence.obligations {
            goal.only(Allow::Wider, &format!("the obligation `{}`", obligation.duty.key()), obligation.span)?;
        }
        let rights = Rights::new(vec![goal.object(licence)?], Provenance::default());
        leave_metadata(licence, goal.notes);
        goal.keep_clock(licence, rights)
    }
}

impl Goal<'_> {
    fn object(&mut self, licence: &Licence) -> Result<RightsObject, Diagnostic> {
        let clauses = usage::clauses(licence, &self.target, self.notes)?;
        let mut table = rows::tabulate(licence, &clauses, self)?;
        if self.is_first_version {
            table = first_version::fit(table, self)?;
        }
        let groups = sharing::group(table.rows, self)?;
        let mut object = layout::object(groups, &table.assets, licence.clock, self);
        if object.assets.is_empty() {
            // Even an agreement that grants nothing is about something.
            let named = table.assets.into_iter().next();
            object
                .assets
                .push(Asset::named(named.unwrap_or_else(|| licence.about.fingerprint.part("asset", 1))));
        }
        let derived = || (!self.is_first_version).then(|| licence.about.fingerprint.to_string().into());
        object.uid = licence.about.id.clone().or_else(derived);
        object.version.0 = if self.is_first_version { Version::V1_0 } else { Version::V2_0 };
        Ok(object)
    }

    /// A licence reads fractions of a second only if it states one, and the last may have been left out.
    /// Then a permission that grants nothing states it.
    fn keep_clock(&mut self, licence: &Licence, mut rights: Rights) -> Result<Rights, Diagnostic> {
        let is_lost = licence.clock == Clock::Exact && rights.clock == Clock::Seconds;
        let Some(span) = rights.terms().find(|term| is_lost && feels_clock(&term.test)).map(|it| it.span)
        else {
            return Ok(rights);
        };
        if self.is_first_version {
            let what = "that this limit is judged to a fraction of a second";
            return self.approximate(what, "it is judged in whole seconds", span).map(|()| rights);
        }
        self.notes.warn(
            "an empty permission is added, so that this limit is still judged to a fraction of a second",
            span,
        );
        let constraint =
            Constraint::new(vec![Term { test: Test::Interval(Duration::fixed(SECOND / 2)), span }]);
        rights.objects_mut()[0].permissions.push(Permission { constraint, ..Permission::default() });
        Ok(Rights::new(std::mem::take(rights.objects_mut()), Provenance::default()))
    }
}

fn feels_clock(test: &Test) -> bool {
    matches!(
        test,
        Test::Datetime { end: Some(_), .. }
            | Test::Interval(_)
            | Test::Accumulated(_)
            | Test::TimedCount { .. }
    )
}

fn leave_metadata(licence: &Licence, notes: &mut Notes) {
    let about = &licence.about;
    let parts = [
        ("the title", about.title.is_some()),
        ("the issuer", about.issuer.is_some()),
        ("the media types of the assets", !about.media.is_empty()),
    ];
    parts.into_iter().filter(|&(_, present)| present).for_each(|(part, _)| notes.leave(part));
}
