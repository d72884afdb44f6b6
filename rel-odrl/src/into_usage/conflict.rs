//! The search for a conflict, which voids a policy that has no strategy for it.

use rel_core::usage::{self, Guard, Names};
use rel_core::{Diagnostic, Span, limits};

use super::bans::{Bans, SIDES, sides};
use super::expansion::{Expansion, Result};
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
                // Guards are split from the left, and a long scope is the dearest part to split.
                let uses = Guard::all([rule.guard.clone(), banned, in_scope(&rule)]);
                expansion.spend(uses.size(), rule.span)?;
                expansion.prover.turn_to(&uses);
                let overlap = expansion.prover.is_satisfiable(&uses).ok_or_else(|| too_hard(rule.span))?;
                if let Some(prohibition) = ban.prohibition.filter(|_| overlap) {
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

fn too_hard(span: Span) -> Diagnostic {
    Diagnostic::past_limit(limits::PROOF_STEPS as usize, "steps in the search for a conflict", span)
        .with_help("with `--conflict prohibit` or `--conflict perm` there is no need to search")
}

fn in_scope(rule: &usage::Rule) -> Guard {
    Guard::all(sides(rule).into_iter().zip(SIDES).map(|(names, atom)| match names {
        Names::Any => Guard::TRUE,
        Names::Only(names) => {
            Guard::any(names.iter().map(|name| Guard::atom(atom(name.clone()), Span::NONE)))
        }
    }))
}
