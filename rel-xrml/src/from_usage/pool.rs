//! Gathers the clauses that are granted on the same terms.

use rel_core::usage::{self, Licence, Names, Target};
use rel_core::{Diagnostic, Name, Notes, Span, WriteOptions, limits};
use rustc_hash::FxHashMap;

use super::conditions::Conditions;
use crate::model::Condition;

/// All that is granted to the same parties on the same conditions.
pub(super) struct Pool {
    pub(super) parties: Names,
    pub(super) conditions: Vec<Condition>,
    /// The actions on each asset. `None` is any asset.
    pub(super) actions: Vec<(Option<Name>, Names)>,
    /// Whether its rights may also cover uses that are free anyway.
    pub(super) is_open: bool,
    pub(super) span: Span,
}

pub(super) fn pools(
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
pub(super) fn each(names: &Names) -> impl Iterator<Item = Option<&Name>> {
    names.listed().iter().map(Some).chain((*names == Names::Any).then_some(None))
}
