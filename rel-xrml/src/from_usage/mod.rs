//! The partial morphism out of usage.
//!
//! The core splits each rule into clauses without `or`. Clauses on the same terms are pooled, each pair of a
//! right and an asset becomes a grant, and what neighbours have in common moves into a `grantGroup`.

mod clock;
mod conditions;
mod grouping;
mod pool;
mod rights;

use rel_core::usage::{Licence, Target, Usage};
use rel_core::{Allow, Diagnostic, Language, Morphism, Name, Notes, WriteOptions};

use self::pool::pools;
use self::rights::Rights;
use crate::institution::Xrml;
use crate::model::{Issuer, Key, License, LicenseGroup, Principal, Title};

pub(crate) struct FromUsage<'a>(pub(crate) &'a WriteOptions);

impl Morphism for FromUsage<'_> {
    type Source = Usage;
    type Target = Xrml;

    fn sentence(&self, licence: &Licence, notes: &mut Notes) -> Result<LicenseGroup, Diagnostic> {
        let options = self.0;
        let can_express = |guard: &_| conditions::demand(guard, options.portable).is_some();
        let target = Target { title: Xrml::TITLE, can_express: &can_express, allow: options.allow };
        if let Some(cause) = &licence.void {
            return Err(cause.clone());
        }
        for obligation in &licence.obligations {
            // A licence that lacks an obligation is wider, whatever else it leaves out.
            let target = Target { allow: options.allow.filter(|allow| *allow == Allow::Wider), ..target };
            target.cannot_express(
                &format!("the obligation `{}`", obligation.duty.key()),
                obligation.span,
                notes,
            )?;
        }
        let pools = pools(licence, &target, options, notes)?;
        let rights = Rights::new(&pools, licence, &target, options, notes);
        let mut granted = Vec::new();
        for pool in &pools {
            granted.push((pool, rights.grants(pool, notes)?));
        }
        let (clock, idle) = clock::keep(licence.clock, &granted, notes);
        let about = &licence.about;
        let issuer = |name: &Name| Issuer {
            principal: Some(Principal::Key(Key::named(name.clone()))),
            ..Issuer::default()
        };
        let license = License {
            id: Some(about.id.clone().unwrap_or_else(|| about.fingerprint.to_string().into())),
            titles: about
                .title
                .iter()
                .map(|text| Title { text: text.trim().into(), ..Title::default() })
                .collect(),
            grants: grouping::arrange(granted).into_iter().chain(idle).collect(),
            issuers: about.issuer.iter().map(issuer).collect(),
            ..License::default()
        };
        let group = LicenseGroup { licenses: vec![license], clock, ..LicenseGroup::default() };
        notes.extensions.extend(group.extensions().into_iter().map(|(term, _)| term));
        group.resolved()
    }
}
