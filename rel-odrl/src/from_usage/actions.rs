//! Terms for flat actions. ODRL's `play` includes `display`, so the obvious term can grant too much.

use std::cell::OnceCell;
use std::collections::{BTreeMap, BTreeSet};

use rel_core::usage::{Licence, Names};
use rel_core::{Allow, Charge, Diagnostic, MediaType, Meter, Name, conventions, grouped};
use rustc_hash::FxHashMap;

use super::expressible::is_extension;
use super::plan::{Plan, Scope, Spelling, Spelt, Terms};
use super::rules::Permission;
use super::translation::{Result, Translation};
use crate::vocabulary::{StandardAction, profile};

/// The most permissions on one asset that are searched for one that makes a plainer term exact.
const SEARCHED: usize = 64;

/// The permissions that grant each action, by asset. `None` is for those that list no assets.
struct Grants<'a> {
    terms: FxHashMap<(&'a str, Option<&'a str>), Vec<&'a Terms>>,
    open_meters: OnceCell<BTreeSet<Meter>>,
}

/// The key of a permission that lists no actions, and of any asset at all.
const ALL: &str = "\0";

impl<'a> Grants<'a> {
    /// Keeps only the actions that a plain term or a media type could get wrong.
    fn of(permissions: &'a [Permission]) -> Self {
        let mut grants = FxHashMap::<_, Vec<_>>::default();
        for permission in permissions {
            let listed = permission.actions.listed().iter().map(Name::as_str);
            let actions = listed.filter(|action| is_at_stake(action));
            for action in actions.chain((permission.actions == Names::Any).then_some(ALL)) {
                let assets = permission.assets.listed().iter().map(|asset| Some(asset.as_str()));
                let unlisted = permission.assets.listed().is_empty().then_some(None);
                for asset in assets.chain(unlisted).chain([Some(ALL)]) {
                    grants.entry((action, asset)).or_default().push(&permission.terms);
                }
            }
        }
        Self { terms: grants, open_meters: OnceCell::new() }
    }

    fn under(&self, action: &'a str, asset: Option<&'a str>) -> impl Iterator<Item = &'a Terms> {
        [action, ALL]
            .into_iter()
            .filter_map(move |action| self.terms.get(&(action, asset)))
            .flatten()
            .copied()
    }

    /// Whether the action may be granted on the asset or, for `None`, on any.
    fn may_grant(&self, action: &'a str, asset: Option<&'a Name>) -> bool {
        self.under(action, Some(asset.map_or(ALL, Name::as_str)))
            .chain(self.under(action, None))
            .next()
            .is_some()
    }

    /// The terms on which permissions that name the asset grant the action.
    fn terms(&self, action: &'a str, asset: Option<&'a Name>) -> impl Iterator<Item = &'a Terms> {
        asset.into_iter().flat_map(move |asset| self.under(action, Some(asset))).take(SEARCHED)
    }
}

fn is_at_stake(action: &str) -> bool {
    use StandardAction::*;
    matches!(action.parse(), Ok(Play | Display | Extract | Give | Sell))
}

impl Terms {
    /// Whether whatever could be done on these terms is as well or better done on the `other`.
    fn yields_to(&self, other: &Self, licence: &Licence, open: &OnceCell<BTreeSet<Meter>>) -> bool {
        let is_open = |charge: &Charge| {
            open.get_or_init(|| licence.meters_open_to_free_uses()).contains(&charge.meter())
        };
        (other.charges == self.charges && self.is_like(other)
            || other.charges.is_empty() && self.charges.iter().all(is_open))
            && (other.parties == Scope::Any || other.parties == self.parties)
            && other.duties.iter().all(|duty| self.duties.contains(duty))
            && self.guard.implies(&other.guard)
    }

    /// Whether the terms are the same, but for whose meters they are.
    fn is_like(&self, other: &Self) -> bool {
        let limits = |terms: &Self| {
            let mut limits: Vec<_> = terms.charges.iter().map(|charge| charge.limit).collect();
            limits.sort_unstable();
            limits
        };
        (&self.parties, &self.guard, &self.duties) == (&other.parties, &other.guard, &other.duties)
            && limits(self) == limits(other)
    }
}

impl Translation<'_> {
    pub(super) fn plan(&mut self, permissions: Vec<Permission>) -> Result<Plan> {
        let grants = Grants::of(&permissions);
        let mut plan = Plan { media: self.media(&permissions, &grants), ..Plan::default() };
        for permission in &permissions {
            let mut spelt = Vec::new();
            let listed = permission.assets.listed();
            for asset in listed.iter().map(Some).chain(listed.is_empty().then_some(None)) {
                let actions = self.spell(permission, asset, &grants, &mut plan)?;
                if !actions.is_empty() || permission.actions == Names::Any {
                    spelt.push((actions, asset));
                }
            }
            plan.permissions.extend(grouped(spelt).into_iter().map(|(actions, assets)| {
                let assets: Option<Vec<_>> = assets.into_iter().map(|asset| asset.cloned()).collect();
                let assets = assets.map_or_else(|| permission.assets.clone(), Scope::Listed);
                Spelt { actions, assets, terms: permission.terms.clone(), span: permission.span }
            }));
        }
        Ok(plan)
    }

    /// The media types to state: those whose kind takes away no right.
    fn media(&mut self, permissions: &[Permission], grants: &Grants) -> BTreeMap<Name, MediaType> {
        let (stated, given) = (&self.licence.about.media, self.options.media_type.as_ref());
        let given = given.filter(|media| media.kind().is_some());
        let mut media = BTreeMap::new();
        let mut ignored = None;
        for (permission, asset) in
            permissions.iter().flat_map(|p| p.assets.listed().iter().map(move |a| (p, a)))
        {
            let Some(found) = stated.get(asset).or(given) else { continue };
            match found.kind().map(|kind| kind.impossible_action()) {
                Some(action) if grants.may_grant(action, Some(asset)) => {
                    ignored.get_or_insert((found, action, asset, permission.span));
                }
                impossible => {
                    self.notes.assumptions.extend(impossible.map(|_| conventions::KIND));
                    media.insert(asset.clone(), found.clone());
                }
            }
        }
        if let Some((MediaType(media), action, asset, span)) = ignored {
            let message = format!(
                "the media type `{media}` is ignored, since the licence grants `{action}` on `{asset}`"
            );
            self.notes.warn(message, span);
        }
        media
    }

    /// The terms for the actions of a permission on one asset, or on all that it does not list.
    fn spell<'p>(
        &mut self,
        permission: &'p Permission,
        asset: Option<&'p Name>,
        grants: &Grants<'p>,
        plan: &mut Plan,
    ) -> Result<Vec<Spelling>> {
        let licence = self.licence;
        let impossible =
            asset.and_then(|asset| plan.media.get(asset)?.kind()).map(|kind| kind.impossible_action());
        let lacking = |action: StandardAction| {
            let is_granted = move |name: &'static str| {
                permission.actions.contains(name)
                    || impossible == Some(name)
                    || grants
                        .terms(name, asset)
                        .any(|terms| permission.terms.yields_to(terms, licence, &grants.open_meters))
            };
            action.descendants().filter(move |below| !is_granted(below.into()))
        };
        let is_whole = |action: StandardAction| {
            permission.actions.contains(action.into()) && lacking(action).next().is_none()
        };
        // `play` and `display` are both named, for tools that do not know that one includes the other.
        let roots =
            [StandardAction::Use, StandardAction::Transfer].map(|root| is_whole(root).then_some(root));
        let is_every = permission.actions == Names::Any && !self.options.portable;
        let mut spellings = Vec::from_iter(is_every.then_some(Spelling::Every));
        for name in permission.actions.listed() {
            let standard = name.parse::<StandardAction>().ok();
            if standard.is_some_and(|action| action.ancestors().any(|above| roots.contains(&Some(above)))) {
                continue;
            }
            let lacking: Vec<_> = standard.into_iter().flat_map(lacking).collect();
            let spelling = if lacking.is_empty() {
                Spelling::Plain(name.clone())
            } else if standard != Some(StandardAction::Use)
                && lacking.iter().all(|below| !grants.may_grant(below.into(), asset))
            {
                for below in lacking {
                    plan.prohibitions.entry(below.name()).or_default().push(asset.cloned());
                }
                Spelling::Plain(name.clone())
            } else if standard == Some(StandardAction::Play)
                && grants
                    .terms(StandardAction::Display.into(), asset)
                    .any(|terms| permission.terms.is_like(terms))
            {
                self.notes.assume(profile::PLAY_REFINED);
                Spelling::PlayRefined
            } else {
                Spelling::Alone(name.clone())
            };
            spellings.extend(self.portable(spelling, permission)?);
        }
        Ok(spellings)
    }

    /// The spelling, unless it is an extension and those are forbidden.
    fn portable(&mut self, spelling: Spelling, permission: &Permission) -> Result<Option<Spelling>> {
        match &spelling {
            _ if !self.options.portable => {}
            Spelling::Alone(action) => {
                let what = format!(
                    "`{action}` without the actions that it includes, which are granted on other terms"
                );
                let allow = self.cannot_express(&what, permission.span)?;
                return Ok((allow == Allow::Wider).then(|| Spelling::Plain(action.clone())));
            }
            Spelling::Plain(action) if is_extension(action) => {
                let what = format!("the action `{action}`");
                if self.cannot_express(&what, permission.span)? == Allow::Narrower {
                    return Ok(None);
                }
                // No standard term includes it, and to leave it out would be narrower.
                return Err(Diagnostic::new(format!("no term of ODRL covers {what}"), permission.span));
            }
            _ => {}
        }
        Ok(Some(spelling))
    }
}
