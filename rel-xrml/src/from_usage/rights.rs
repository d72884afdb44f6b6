//! Actions as rights. The hard case is `mx:play`, which covers both play and display.

use std::collections::BTreeMap;

use rel_core::usage::{Licence, Names, Target};
use rel_core::{Allow, Diagnostic, Kind, MediaType, Name, Notes, Span, WriteOptions, conventions};
use rustc_hash::FxHashSet;

use super::pool::Pool;
use crate::actions::{DISPLAY, PLAY};
use crate::model::{Body, Grant, Locator, Reference, Resource, Right, Variable};
use crate::vocabulary::Multimedia;

const ANY_TYPE: &str = "*/*";

pub(super) struct Rights<'a> {
    /// The `Type` to write for each asset.
    types: BTreeMap<&'a Name, MediaType>,
    /// The ways of rendering that some parties have without any condition.
    free: FxHashSet<(&'a Names, Option<&'a Name>, &'static str)>,
    target: &'a Target<'a>,
    portable: bool,
}

impl<'a> Rights<'a> {
    pub(super) fn new(
        pools: &'a [Pool],
        licence: &Licence,
        target: &'a Target<'a>,
        options: &WriteOptions,
        notes: &mut Notes,
    ) -> Self {
        let (mut rendered, mut free, mut assets) =
            (FxHashSet::default(), FxHashSet::default(), BTreeMap::new());
        for pool in pools {
            for (asset, actions) in &pool.actions {
                assets.extend(asset.as_ref().map(|asset| (asset, pool.span)));
                for action in [PLAY, DISPLAY].into_iter().filter(|action| actions.contains(action)) {
                    rendered.insert((asset.as_ref(), action));
                    free.extend(pool.conditions.is_empty().then_some((
                        &pool.parties,
                        asset.as_ref(),
                        action,
                    )));
                }
            }
        }
        let (mut types, mut guessed) = (BTreeMap::new(), Vec::new());
        for (asset, span) in assets {
            let grants =
                |action| rendered.contains(&(Some(asset), action)) || rendered.contains(&(None, action));
            let media = match licence.about.media.get(asset).or(options.media_type.as_ref()) {
                Some(stated) => usable(stated, asset, grants, span, notes),
                None => guess(grants).inspect(|kind| guessed.push((*kind, asset))).map(Kind::media_range),
            };
            types.extend(media.map(|media| (asset, media)));
        }
        if types.values().any(|media| media.kind().is_some()) {
            notes.assume(conventions::KIND);
        }
        notes.caveats.extend(caveat(&guessed));
        Self { types, free, target, portable: options.portable }
    }

    /// A grant for each right on each asset of the pool, as yet for anyone and on no condition.
    pub(super) fn grants(&self, pool: &Pool, notes: &mut Notes) -> Result<Vec<Grant>, Diagnostic> {
        let mut grants = Vec::new();
        for (asset, actions) in &pool.actions {
            let media = asset.as_ref().and_then(|asset| self.types.get(asset));
            let impossible = media.and_then(MediaType::kind).map(Kind::impossible_action);
            let is_free = |action| {
                [&pool.parties, &Names::Any]
                    .iter()
                    .any(|&to| self.free.contains(&(to, asset.as_ref(), action)))
            };
            let harmless: Vec<_> = [PLAY, DISPLAY]
                .into_iter()
                .filter(|&it| Some(it) == impossible || pool.is_open && is_free(it))
                .collect();
            let rights = match actions {
                Names::Any => vec![any_right()],
                Names::Only(actions) if self.portable => {
                    self.standard(actions, &harmless, pool.span, notes)?
                }
                Names::Only(actions) => Right::covering(actions, &harmless),
            };
            let resource = match asset {
                Some(asset) => Resource::Asset(asset.clone(), Locator::Indirect(media.cloned())),
                None => Resource::Variable(Reference { variable: "asset".into(), element: "resource" }),
            };
            grants.extend(rights.into_iter().map(|right| grant(right, resource.clone(), pool.span)));
        }
        Ok(grants)
    }

    /// The multimedia rights for these actions, or as near to them as is allowed.
    fn standard(
        &self,
        actions: &[Name],
        harmless: &[&str],
        span: Span,
        notes: &mut Notes,
    ) -> Result<Vec<Right>, Diagnostic> {
        let renders = [PLAY, DISPLAY]
            .iter()
            .all(|it| harmless.contains(it) || actions.iter().any(|action| action == it));
        let mut rights = Vec::new();
        for action in actions {
            let (is_rendering, exact) = (action == PLAY || action == DISPLAY, Right::exactly(action));
            let nearest = match exact {
                _ if is_rendering => Right::Multimedia(Multimedia::Play),
                Right::Multimedia(_) => exact.clone(),
                _ => any_right(),
            };
            if nearest != exact && !(is_rendering && renders) {
                let message = format!(
                    "{} cannot express the right to `{action}` alone without an extension",
                    self.target.title
                );
                let allow = self.target.allow.ok_or_else(|| Diagnostic::new(&message, span))?;
                let outcome = match allow {
                    Allow::Narrower => "it is left out",
                    Allow::Wider if is_rendering => {
                        "it becomes `mx:play`, which covers both play and display"
                    }
                    Allow::Wider => "every right is granted in its place",
                };
                notes.warn(format!("{message}, so {outcome}"), span);
                if allow == Allow::Narrower {
                    continue;
                }
            }
            if !rights.contains(&nearest) {
                rights.push(nearest);
            }
        }
        Ok(if rights.contains(&any_right()) { vec![any_right()] } else { rights })
    }
}

/// What to write for a type that the source or the caller states. A kind never takes a right away.
fn usable(
    stated: &MediaType,
    asset: &Name,
    grants: impl Fn(&'static str) -> bool,
    span: Span,
    notes: &mut Notes,
) -> Option<MediaType> {
    match stated.kind().map(Kind::impossible_action).filter(|action| grants(action)) {
        None => (stated.0 != ANY_TYPE).then(|| stated.clone()),
        Some(action) => {
            notes.warn(
                format!("the licence grants `{action}` on `{asset}`, so its type `{}` is ignored", stated.0),
                span,
            );
            // Stated, so that a reader who is given the same type does not apply it either.
            Some(MediaType(ANY_TYPE.into()))
        }
    }
}

/// An asset that may be rendered in only one way is taken to be of that kind.
fn guess(grants: impl Fn(&'static str) -> bool) -> Option<Kind> {
    match (grants(PLAY), grants(DISPLAY)) {
        (true, false) => Some(Kind::TimeBased),
        (false, true) => Some(Kind::Still),
        _ => None,
    }
}

fn caveat(guessed: &[(Kind, &Name)]) -> Option<String> {
    let claims =
        [(Kind::TimeBased, "time-based"), (Kind::Still, "still")].into_iter().filter_map(|(kind, word)| {
            let mut assets = guessed.iter().filter(|(it, _)| *it == kind);
            let (_, first) = assets.next()?;
            Some(match assets.count() {
                0 => format!("`{first}` is {word} media"),
                others => format!("`{first}` and {others} more are {word} media"),
            })
        });
    let claims = claims.collect::<Vec<_>>().join(" and ");
    (!claims.is_empty()).then(|| format!("assuming that {claims} (--media-type '{ANY_TYPE}' turns this off)"))
}

fn any_right() -> Right {
    Right::Variable(Reference { variable: "right".into(), element: "right" })
}

/// The grant, declaring the variables that it uses.
fn grant(right: Right, resource: Resource, span: Span) -> Grant {
    let mut variables = Vec::new();
    let mut declare =
        |any: &Reference| variables.push(Variable { name: any.variable.clone(), patterns: Vec::new() });
    if let Right::Variable(any) = &right {
        declare(any);
    }
    if let Resource::Variable(any) = &resource {
        declare(any);
    }
    Grant { variables, ..Grant::new(Body::Right(right, Some(resource)), span) }
}
