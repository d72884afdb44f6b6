//! The search for a conflict, which voids a policy that has no strategy for it.

use rel_core::usage::{self, Guard, Names};
use rel_core::{Diagnostic, Span};

use super::bans::{Bans, SIDES, sides};
use super::{Expansion, Result};
use crate::model::{Conflict, Policy};

/// Two rules that some use could match, whatever the meters show and whichever duties are done.
pub(crate) struct Clash {
    pub(crate) cause: Diagnostic,
    /// Holds of those uses.
    pub(crate) uses: Guard,
}

pub(crate) fn find_conflict(policy: &Policy) -> Result<Option<Clash>> {
    if policy.conflict != Conflict::Invalid || policy.prohibitions.is_empty() {
        return Ok(None);
    }
    let mut expansion = Expansion::default();
    let impossible = Bans::of_media(&policy.media);
    let prohibitions = Bans::default().and(policy, &policy.prohibitions);
    for permission in &policy.permissions {
        for mut rule in expansion.of(policy, permission)? {
            impossible.fold_into(&mut rule, &mut expansion)?;
            for (ban, banned) in prohibitions.on(&rule, &mut expansion)? {
                let uses = Guard::all([in_scope(&rule), rule.guard.clone(), banned]);
                expansion.spend(uses.size(), rule.span)?;
                if let Some(prohibition) = ban.prohibition.filter(|_| uses.is_satisfiable()) {
                    let message = format!(
                        "the policy is void: {} and {} conflict, and no `conflict` strategy settles it",
                        permission.title(),
                        prohibition.title()
                    );
                    let help =
                        "`--conflict prohibit` or `--conflict perm` supplies a strategy that is missing";
                    return Ok(Some(Clash {
                        cause: Diagnostic::new(message, prohibition.span).with_help(help),
                        uses,
                    }));
                }
            }
        }
    }
    Ok(None)
}

fn in_scope(rule: &usage::Rule) -> Guard {
    Guard::all(sides(rule).into_iter().zip(SIDES).map(|(names, atom)| match names {
        Names::Any => Guard::TRUE,
        Names::Only(names) => {
            Guard::any(names.iter().map(|name| Guard::atom(atom(name.clone()), Span::NONE)))
        }
    }))
}
