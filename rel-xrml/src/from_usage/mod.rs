//! The partial morphism out of usage.
//!
//! The core splits each rule into clauses without `or`. Clauses on the same terms are pooled, each pair of a
//! right and an asset becomes a grant, and what neighbours have in common moves into a `grantGroup`.

mod clock;
mod conditions;
mod grouping;
mod rights;

use rel_core::usage::{self, Licence, Names, Target, Usage};
use rel_core::{Allow, Diagnostic, Language, Morphism, Name, Notes, Span, WriteOptions, limits};
use rustc_hash::FxHashMap;

use self::conditions::Conditions;
use self::rights::Rights;
use crate::institution::Xrml;
use crate::model::{Condition, Issuer, Key, License, LicenseGroup, Principal, Title};

pub(crate) struct FromUsage<'a>(pub(crate) &'a WriteOptions);

/// All that is granted to the same parties on the same conditions.
struct Pool {
    parties: Names,
    conditions: Vec<Condition>,
    /// The actions on each asset. `None` is any asset.
    actions: Vec<(Option<Name>, Names)>,
    /// Whether its rights may also cover uses that are free anyway.
    is_open: bool,
    span: Span,
}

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

fn pools(
    licence: &Licence,
    target: &Target,
    options: &WriteOptions,
    notes: &mut Notes,
) -> Result<Vec<Pool>, Diagnostic> {
    let mut conditions = Conditions::new(*licence.about.fingerprint, target, options.portable);
    let (mut pools, mut positions, mut slots) =
        (Vec::<Pool>::new(), FxHashMap::default(), FxHashMap::default());
    let (mut size, open) = (0usize, licence.meters_open_to_free_uses());
    for clause in usage::clauses(licence, target, notes)? {
        let span = clause.rule.span;
        let sides = [&clause.actions, &clause.assets, &clause.parties];
        let grants = sides.map(|names| each(names).count()).into_iter().fold(1, usize::saturating_mul);
        size = size.saturating_add(grants);
        if size > limits::RULES {
            return Err(Diagnostic::past_limit(
                limits::RULES,
                "grants, one for each right, asset and party",
                span,
            ));
        }
        if grants == 0 {
            continue;
        }
        let conditions = conditions.of(&clause, notes)?;
        let position = *positions.entry((clause.parties.clone(), conditions.clone())).or_insert(pools.len());
        if position == pools.len() {
            let is_open = clause.rule.charges.iter().all(|charge| open.contains(&charge.meter()));
            pools.push(Pool {
                parties: clause.parties.clone(),
                conditions,
                actions: Vec::new(),
                is_open,
                span,
            });
        }
        let actions = &mut pools[position].actions;
        for asset in each(&clause.assets).map(Option::<&Name>::cloned) {
            let slot = *slots.entry((position, asset.clone())).or_insert(actions.len());
            match (actions.get_mut(slot), &clause.actions) {
                (Some((_, Names::Only(known))), Names::Only(more)) => {
                    known.extend_from_slice(more.as_slice())
                }
                (Some((_, known)), _) => *known = Names::Any,
                (None, first) => actions.push((asset, first.clone())),
            }
        }
    }
    Ok(pools)
}

/// The names listed, or `None` once for any name.
fn each(names: &Names) -> impl Iterator<Item = Option<&Name>> {
    names.listed().iter().map(Some).chain((*names == Names::Any).then_some(None))
}
