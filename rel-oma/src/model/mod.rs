//! The agreement model: rights objects, their assets, and permissions with constraints at two levels.

mod annotations;
mod constraint;
mod foreign;
mod incidental;
mod merge;

use std::collections::BTreeSet;
use std::sync::Arc;

use rel_core::time::Clock;
use rel_core::usage::Weight;
use rel_core::{Diagnostic, Finding, MediaType, Name, Span, limits};

use crate::vocabulary::{Action, Version};

pub(crate) use constraint::{Constraint, System, Term, Test};
pub(crate) use foreign::{Extras, Key, SECRETS, Standing, Unknown, title};
pub(crate) use incidental::Incidental;

/// An OMA licence: one rights object, or the several that were delivered together.
#[derive(Clone, Debug, PartialEq)]
pub struct Rights {
    /// Shared with the recipe for the fingerprint.
    pub(crate) objects: Arc<Vec<RightsObject>>,
    pub(crate) clock: Clock,
    pub(crate) provenance: Incidental<Provenance>,
}

/// What only the reader of a licence could see.
#[derive(Clone, Debug, Default)]
pub(crate) struct Provenance {
    /// The conventions by which it was read.
    pub assumptions: BTreeSet<&'static str>,
    /// What the input held that the model does not, such as the media of a container.
    pub packaging: BTreeSet<String>,
    pub findings: Vec<Finding>,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct RightsObject {
    pub version: Incidental<Version>,
    /// The rights issuer that a ROAP wrapper names.
    pub issuer: Incidental<Option<Name>>,
    pub id: Option<Name>,
    pub uid: Option<Name>,
    pub assets: Vec<Asset>,
    /// Alternatives, each with its own state.
    pub permissions: Vec<Permission>,
    /// Restrictions outside every permission, where the language has none. They bar the whole object.
    pub vetoes: Vec<Unknown>,
    pub extras: Extras,
    pub context_extras: Extras,
    pub agreement_extras: Extras,
    /// The object as its fingerprint sees it, where that differs.
    pub literal: Incidental<Option<Box<RightsObject>>>,
    pub span: Span,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Asset {
    /// What permissions call it, unless that is its [usual id](Self::usual_id).
    pub id: Option<Name>,
    /// What uses call it.
    pub uid: Option<Name>,
    /// The uid of the asset whose permissions it inherits.
    pub parent: Option<Name>,
    /// Where it names that.
    pub inherit: Span,
    pub adoption: Incidental<Adoption>,
    /// The assets of other rights objects that inherit from this one.
    pub heirs: Incidental<BTreeSet<Name>>,
    pub media: Incidental<Option<MediaType>>,
    pub keys: Vec<Key>,
    pub extras: Extras,
    pub context_extras: Extras,
    pub span: Span,
}

/// Where the parent of an asset was found.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Adoption {
    #[default]
    None,
    InThisLicence,
    InAnother,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Permission {
    /// Positions among the object's assets, or `None` for them all.
    pub assets: Option<Vec<usize>>,
    /// Its state is shared by all grants and assets.
    pub constraint: Constraint,
    /// In the order of [`Action`].
    pub grants: Vec<Grant>,
    pub on_expired_url: Option<Name>,
    pub extras: Extras,
    pub span: Span,
}

/// An action element.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Grant {
    pub action: Action,
    /// Its state is shared by all assets.
    pub constraint: Constraint,
    pub extras: Extras,
    pub span: Span,
}

impl Rights {
    pub(crate) fn new(objects: Vec<RightsObject>, provenance: Provenance) -> Self {
        let terms = objects.iter().flat_map(RightsObject::terms);
        let clock = terms.fold(Clock::Seconds, |clock, term| clock.max(Clock::of(term.stated_times())));
        Self { objects: Arc::new(objects), clock, provenance: Incidental(provenance) }
    }

    pub(crate) fn objects_mut(&mut self) -> &mut Vec<RightsObject> {
        Arc::make_mut(&mut self.objects)
    }

    pub(crate) fn assets(&self) -> impl Iterator<Item = &Asset> {
        self.objects.iter().flat_map(|object| &object.assets)
    }

    pub(crate) fn assets_mut(&mut self) -> impl Iterator<Item = &mut Asset> {
        self.objects_mut().iter_mut().flat_map(|object| &mut object.assets)
    }

    pub(crate) fn terms(&self) -> impl Iterator<Item = &Term> {
        self.objects.iter().flat_map(RightsObject::terms)
    }

    pub(crate) fn terms_mut(&mut self) -> impl Iterator<Item = &mut Term> {
        self.objects_mut().iter_mut().flat_map(|object| &mut object.permissions).flat_map(|permission| {
            let own = permission.grants.iter_mut().flat_map(|grant| grant.constraint.terms_mut());
            permission.constraint.terms_mut().chain(own)
        })
    }

    /// Fails if spelling out what each action element grants would pass the limits.
    pub(crate) fn check_expansion(&self) -> Result<(), Diagnostic> {
        let (mut rules, mut size, mut weight) = (0usize, 0usize, Weight::default());
        for object in self.objects.iter() {
            let vetoes = object.all_vetoes().count();
            for permission in &object.permissions {
                let assets: usize = object.assets_of(permission).map(|asset| 1 + asset.heirs.0.len()).sum();
                let each = assets + vetoes + permission.constraint.size();
                size = size.saturating_add(each.saturating_mul(permission.grants.len().max(1)));
                rules += permission.grants.len();
                if rules > limits::RULES {
                    return Err(Diagnostic::past_limit(limits::RULES, "actions", permission.span));
                }
                if size > limits::EXPANSION {
                    let what = "combinations of an action with an asset or a constraint";
                    return Err(Diagnostic::past_limit(limits::EXPANSION, what, permission.span));
                }
                // The fingerprint reads each name once for each action.
                let names: usize = object.assets_of(permission).flat_map(Asset::names).map(Name::len).sum();
                let own: usize = permission.grants.iter().map(|grant| grant.constraint.bytes()).sum();
                let shared =
                    (names + permission.constraint.bytes()).saturating_mul(permission.grants.len().max(1));
                weight.add(shared.saturating_add(own), permission.span)?;
            }
        }
        Ok(())
    }

    /// What messages call a permission.
    pub(crate) fn label(&self, object: usize, permission: usize) -> Name {
        match self.objects.len() {
            1 => smol_str::format_smolstr!("permission {}", permission + 1),
            _ => smol_str::format_smolstr!("permission {} of rights object {}", permission + 1, object + 1),
        }
    }
}

impl RightsObject {
    pub(crate) fn terms(&self) -> impl Iterator<Item = &Term> {
        self.permissions.iter().flat_map(Permission::terms)
    }

    /// All that bars the whole object, wherever it stands.
    pub(crate) fn all_vetoes(&self) -> impl Iterator<Item = &Unknown> {
        self.vetoes.iter().chain(self.terms().filter_map(|term| match &term.test {
            Test::Veto(unknown) => Some(&**unknown),
            _ => None,
        }))
    }

    /// The assets that a permission covers.
    pub(crate) fn assets_of<'a>(&'a self, permission: &'a Permission) -> impl Iterator<Item = &'a Asset> {
        let all = if permission.assets.is_none() { self.assets.as_slice() } else { &[] };
        permission.assets.iter().flatten().filter_map(|&position| self.assets.get(position)).chain(all)
    }

    /// Whether some permission names its assets, which then need ids.
    pub(crate) fn refers_to_assets(&self) -> bool {
        self.permissions.iter().any(|permission| permission.assets.is_some())
    }
}

impl Asset {
    pub(crate) fn named(uid: Name) -> Self {
        Self { uid: Some(uid), ..Self::default() }
    }

    /// The id of the asset at this position, if it needs one and has none of its own.
    pub(crate) fn usual_id(position: usize) -> Name {
        smol_str::format_smolstr!("Asset-{}", position + 1)
    }

    pub(crate) fn is_usual_id(id: &Name, position: usize) -> bool {
        id.starts_with("Asset-") && *id == Self::usual_id(position)
    }

    /// An id for each of some assets: its own, else the usual one, lengthened if another has taken that.
    pub(crate) fn ids(own: &[Option<&Name>]) -> Vec<Name> {
        let taken: BTreeSet<&Name> = own.iter().flatten().copied().collect();
        let fresh = |position| {
            let usual = Self::usual_id(position);
            let variants = (1..).map(|variant| smol_str::format_smolstr!("{usual}.{variant}"));
            std::iter::once(usual.clone()).chain(variants).find(|id| !taken.contains(id)).unwrap_or_default()
        };
        own.iter().enumerate().map(|(position, id)| id.cloned().unwrap_or_else(|| fresh(position))).collect()
    }

    /// The names under which a use draws on its permissions.
    pub(crate) fn names(&self) -> impl Iterator<Item = &Name> {
        self.uid.iter().chain(&self.heirs.0)
    }

    pub(crate) fn answers_to(&self, name: &Name) -> bool {
        self.uid.as_ref() == Some(name) || self.heirs.0.contains(name)
    }
}

impl Permission {
    pub(crate) fn terms(&self) -> impl Iterator<Item = &Term> {
        self.constraint.terms().iter().chain(self.grants.iter().flat_map(|grant| grant.constraint.terms()))
    }
}

impl Grant {
    /// The action without constraints.
    pub(crate) fn of(action: Action) -> Self {
        Self { action, constraint: Constraint::default(), extras: Extras::default(), span: Span::NONE }
    }
}
