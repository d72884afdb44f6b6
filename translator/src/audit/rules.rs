//! The rules and prohibitions of the licences, and what their answer about an asset can depend on.

use std::collections::BTreeSet;
use std::sync::Arc;

use rel_core::time::{Instant, Periodic};
use rel_core::usage::{Atom, Duty, Lookup, Names, Rule};
use rel_core::{Name, Unseen, Use, name};
use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use crate::decide::held::Licences;
use crate::decide::rule::HeldRule;
use crate::licence::Licence;
use crate::message::Message;

/// A rule is noted under each of its assets while that makes at most this many entries for each of them.
const FEW_INSTANTS: usize = 16;
/// How many rules about an asset are looked at for the reason of a refusal.
const EXAMINED: usize = 256;
/// How many of them a reason names.
const NAMED: usize = 3;

/// What the rules about some assets ask.
#[derive(Default)]
pub(super) struct Concerns {
    rules: SmallVec<[u32; 4]>,
    /// The instants at which a guard may change its answer, in order.
    instants: SmallVec<[Instant; 2]>,
    windows: Vec<Arc<Periodic>>,
    /// Whether they ask about more than the action, the asset and the time.
    pub asks_details: bool,
    pub has_duties: bool,
}

pub(super) struct Rules {
    pub licences: Licences,
    pub permissions: Lookup<HeldRule>,
    /// For each permission, the position of its licence.
    pub owners: Vec<usize>,
    pub prohibitions: Lookup,
    /// For each prohibition, the position of its licence and its remedies.
    pub forbidders: Vec<(usize, Vec<Duty>)>,
    pub attributes: BTreeSet<Name>,
    /// The actions that permissions list.
    pub actions: BTreeSet<Name>,
    pub warnings: Vec<Message>,
    by_asset: FxHashMap<Name, Concerns>,
    /// What bears on every asset.
    general: Concerns,
}

impl Rules {
    pub(super) fn of(licences: &Licences) -> Self {
        let permissions = Vec::from_iter(HeldRule::all(&licences.members));
        let owners = permissions.iter().map(|held| held.licence).collect();
        let (mut prohibitions, mut forbidders, mut warnings) = (Vec::new(), Vec::new(), Vec::new());
        for (owner, Licence { meaning, document, .. }) in licences.iter().enumerate() {
            let unseen = meaning.spoken.as_ref().map_or(Ok(Unseen::default()), |it| it.unseen());
            let unseen = unseen.unwrap_or_else(|mut fault| {
                fault.message =
                    format!("reasons name no prohibition, and remedies are not followed: {fault}");
                warnings.push(document.locate(fault));
                Unseen::default()
            });
            let remedies: FxHashMap<_, _> = rel_core::grouped(unseen.remedies).into_iter().collect();
            for rule in unseen.prohibited.rules {
                forbidders.push((owner, remedies.get(&rule.label).cloned().unwrap_or_default()));
                prohibitions.push(rule);
            }
        }
        let (mut by_asset, mut general, mut attributes) = Default::default();
        let mut notes = Notes { by_asset: &mut by_asset, general: &mut general, attributes: &mut attributes };
        notes.by_asset.reserve(permissions.len());
        permissions.iter().zip(0..).for_each(|(held, number)| notes.add(held.rule(), Some(number)));
        prohibitions.iter().for_each(|rule| notes.add(rule, None));
        for concerns in by_asset.values_mut().chain([&mut general]) {
            concerns.instants.sort_unstable();
        }
        let listed = permissions.iter().flat_map(|held| held.rule().actions.listed());
        let actions = FxHashSet::from_iter(listed).into_iter().cloned().collect();
        let (permissions, prohibitions) = (Lookup::from_iter(permissions), Lookup::from_iter(prohibitions));
        Self {
            licences: licences.clone(),
            permissions,
            owners,
            prohibitions,
            forbidders,
            attributes,
            actions,
            warnings,
            by_asset,
            general,
        }
    }

    pub(super) fn concerns(&self, asset: &str) -> impl Iterator<Item = &Concerns> + Clone {
        self.by_asset.get(asset).into_iter().chain([&self.general])
    }

    /// The first permissions about an asset, whatever else they ask.
    pub(super) fn about(&self, asset: &str) -> impl Iterator<Item = usize> {
        self.concerns(asset).flat_map(|it| it.rules.iter().take(EXAMINED).map(|&it| it as usize))
    }

    /// Whether a rule lists this asset.
    pub(super) fn lists(&self, asset: &str) -> bool {
        self.by_asset.contains_key(asset)
    }

    /// Words about a licence, with its name if there are several.
    pub(super) fn within(&self, licence: usize, words: impl std::fmt::Display) -> String {
        match &self.licences.members[..] {
            [_] => words.to_string(),
            members => format!("{words} (in `{}`)", members[licence].name()),
        }
    }

    /// Why no rule covers a use. `seen_by` gives the use as the rule at a position sees it.
    pub(super) fn obstacles(&self, used: &Use, seen_by: impl Fn(usize) -> Option<Use>) -> Arc<str> {
        let Use { action, asset, .. } = used;
        let forbidding = self.prohibitions.covering(used).into_iter().map(|it| {
            let label = &self.prohibitions.rule(it).label;
            self.within(self.forbidders[it].0, format_args!("{label} forbids `{action}` on `{asset}`"))
        });
        let mut reasons: Vec<_> = forbidding.take(NAMED).collect();
        if reasons.is_empty() {
            // The index puts those first that name the party and the time.
            let mut near = self.permissions.index().find(used);
            near.truncate(EXAMINED);
            near.extend(self.about(asset));
            let mut named = Vec::new();
            for number in near {
                let rule = self.permissions.rule(number);
                let is_about = || rule.actions.contains(action) && rule.guard.constant() != Some(false);
                if named.len() < NAMED && !named.contains(&number) && is_about() && self.may_name(rule, asset)
                {
                    named.push(number);
                    let obstacle = rule.obstacle(seen_by(number).as_ref().unwrap_or(used));
                    reasons.push(self.within(self.owners[number], obstacle.message));
                }
            }
        }
        let licences = self.licences.iter().enumerate();
        reasons.extend(
            licences
                .filter_map(|(it, licence)| Some(self.within(it, licence.usage().void.as_ref()?)))
                .take(NAMED),
        );
        reasons.dedup();
        if reasons.is_empty() {
            let granted = self.actions.iter().map(Name::as_str);
            let meant = (!self.actions.contains(action)).then(|| name::nearest(action, granted)).flatten();
            let meant = meant.map(|it| format!("; did you mean `{it}`?"));
            return format!("no rule grants `{action}` on `{asset}`{}", meant.unwrap_or_default()).into();
        }
        reasons.join("; ").into()
    }

    /// A long list of assets is not searched again: the rule was found under the asset.
    fn may_name(&self, rule: &Rule, asset: &str) -> bool {
        rule.assets.listed().len() > EXAMINED || rule.assets.contains(asset)
    }
}

impl Concerns {
    /// The first instant after `at` at which one of the rules may answer otherwise.
    pub(super) fn next_change(&self, at: Instant) -> Option<Instant> {
        let edge = |windows: &Arc<Periodic>| {
            let next = windows.windows_from(at).next()?;
            match next.contains(at) {
                true => next.until,
                // Months can put a later window first.
                false if windows.period.months != 0 || windows.phase.months != 0 => Some(at + 1),
                false => next.from.max(Some(at + 1)),
            }
        };
        let instant = self.instants.get(self.instants.partition_point(|&instant| instant <= at));
        self.windows.iter().filter_map(edge).chain(instant.copied()).min()
    }
}

struct Notes<'a> {
    by_asset: &'a mut FxHashMap<Name, Concerns>,
    general: &'a mut Concerns,
    attributes: &'a mut BTreeSet<Name>,
}

impl Notes<'_> {
    fn add(&mut self, rule: &Rule, number: Option<u32>) {
        let mut own = Concerns { asks_details: rule.parties != Names::Any, ..Concerns::default() };
        rule.guard.each_literal(&mut |literal| match &literal.atom {
            Atom::Action(_) | Atom::Asset(_) | Atom::AssetIn(_) => {}
            Atom::Before(instant) => own.instants.push(*instant),
            Atom::During(windows) => own.windows.push(windows.clone()),
            Atom::Fulfilled(_) | Atom::Violated(_) => own.has_duties = true,
            Atom::Party(_) | Atom::PartyIn(_) => own.asks_details = true,
            Atom::Context(test) => own.asks_details |= self.tests(&test.attribute),
            Atom::Opaque(name) => own.asks_details |= self.tests(name),
        });
        if rule.assets.listed().len() > 1 && own.instants.len() + own.windows.len() > FEW_INSTANTS {
            self.general.instants.extend(own.instants.drain(..));
            self.general.windows.append(&mut own.windows);
        }
        let add = |concerns: &mut Concerns| {
            concerns.rules.extend(number);
            concerns.instants.extend_from_slice(&own.instants);
            concerns.windows.extend_from_slice(&own.windows);
            concerns.asks_details |= own.asks_details;
            concerns.has_duties |= own.has_duties;
        };
        match &rule.assets {
            Names::Any => add(self.general),
            Names::Only(assets) => {
                assets.iter().for_each(|it| add(self.by_asset.entry(it.clone()).or_default()))
            }
        }
    }

    fn tests(&mut self, attribute: &Name) -> bool {
        self.attributes.insert(attribute.clone());
        true
    }
}
