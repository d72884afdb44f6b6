//! A licence as rows, each of which could be one action element. The rows depend only on what is granted,
//! not on how the rules were cut or ordered.

use std::collections::{BTreeSet, HashMap};

use rel_core::time::Window;
use rel_core::usage::{Clause, Licence, Names};
use rel_core::{Action as _, Allow, Charge, Diagnostic, Name, Span, limits};

use super::goal::{Goal, is_tracking, is_uid, systems};
use super::meters;
use crate::grouping::group_by;
use crate::vocabulary::Action;

/// Some names, or `None` for no restriction.
pub(super) type Choice = Option<BTreeSet<Name>>;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Row {
    pub action: Action,
    /// Positions in [`Table::assets`].
    pub assets: BTreeSet<usize>,
    /// Sorted.
    pub charges: Vec<Charge>,
    pub window: Window,
    pub parties: Choice,
    pub systems: Choice,
    pub tracked: bool,
    pub span: Span,
}

pub(super) struct Table {
    /// Every asset that the rules name, in their order.
    pub assets: Vec<Name>,
    pub rows: Vec<Row>,
}

pub(super) fn tabulate(
    licence: &Licence,
    clauses: &[Clause<'_>],
    goal: &mut Goal<'_>,
) -> Result<Table, Diagnostic> {
    let scopes = licence.rules.iter().map(|rule| &rule.assets).chain(clauses.iter().map(|it| &it.assets));
    let named: Names = scopes.flat_map(Names::listed).filter(|name| is_uid(name)).cloned().collect();
    let assets = named.listed().to_vec();
    let positions: HashMap<&Name, usize> = assets.iter().zip(0..).collect();
    let (mut rows, mut size) = (Vec::new(), 0usize);
    for clause in clauses.iter().filter(|clause| can_apply(clause)) {
        let actions = actions(clause, goal)?;
        let covered = covered_assets(clause, &positions, goal)?;
        let Some(terms) = terms(clause, goal)? else { continue };
        let listed = terms.parties.iter().chain(&terms.systems).map(BTreeSet::len).sum::<usize>();
        size = size.saturating_add(actions.len() * covered.len() * (listed + terms.charges.len()).max(1));
        if size > limits::EXPANSION {
            let what = "combinations of action, asset and party";
            return Err(Diagnostic::past_limit(limits::EXPANSION, what, clause.rule.span));
        }
        for action in actions {
            let row = |&asset| Row { action: action.clone(), assets: [asset].into(), ..terms.clone() };
            rows.extend(covered.iter().map(row));
        }
    }
    Ok(Table { rows: join_assets(join_alternatives(rows)), assets })
}

fn can_apply(clause: &Clause<'_>) -> bool {
    let scope = [&clause.actions, &clause.assets, &clause.parties];
    !clause.window.is_empty() && scope.iter().all(|names| **names == Names::Any || !names.listed().is_empty())
}

/// The actions of a clause that the language has.
fn actions(clause: &Clause<'_>, goal: &mut Goal<'_>) -> Result<Vec<Action>, Diagnostic> {
    let has = |action: &Action| action.element().is_some() && !(goal.is_first_version && action.is_export());
    let (kept, lacking): (Vec<_>, Vec<_>) = match &clause.actions {
        Names::Any => (Action::ALL.into_iter().filter(has).collect(), Vec::new()),
        Names::Only(names) => names.iter().map(Action::named).partition(has),
    };
    let what = match lacking.as_slice() {
        [] if clause.actions == Names::Any => "a permission for every action".to_owned(),
        [] => return Ok(kept),
        [only] => format!("the action `{}`", only.word()),
        [first, second] => format!("the actions `{}` and `{}`", first.word(), second.word()),
        [first, others @ ..] => format!("the action `{}` and {} others", first.word(), others.len()),
    };
    goal.only(Allow::Narrower, &what, clause.rule.span).map(|()| kept)
}

fn covered_assets(
    clause: &Clause<'_>,
    positions: &HashMap<&Name, usize>,
    goal: &mut Goal<'_>,
) -> Result<Vec<usize>, Diagnostic> {
    let span = clause.rule.span;
    let Names::Only(names) = &clause.assets else {
        goal.only(Allow::Narrower, "a permission for assets that it does not name", span)?;
        return Ok((0..positions.len()).collect());
    };
    if let Some(name) = names.iter().find(|name| !is_uid(name)) {
        goal.only(Allow::Narrower, &format!("the asset `{name}`, whose name is empty or padded"), span)?;
    }
    Ok(names.iter().filter_map(|name| positions.get(name).copied()).collect())
}

/// A row with the terms of a clause, whose action and assets are yet to be set. `None` if it is left out.
fn terms(clause: &Clause<'_>, goal: &mut Goal<'_>) -> Result<Option<Row>, Diagnostic> {
    let span = clause.rule.span;
    let mut parties: Choice =
        (clause.parties != Names::Any).then(|| clause.parties.listed().iter().cloned().collect());
    if let Some(party) = clause.parties.listed().iter().find(|party| goal.is_first_version || !is_uid(party))
    {
        match goal.either(&format!("that only `{party}` may act"), span)? {
            Allow::Narrower => return Ok(None),
            Allow::Wider => parties = None,
        }
    }
    let choices = clause.conditions.iter().filter_map(systems).map(|it| it.into_iter().cloned().collect());
    let systems: Choice = choices.reduce(|a: BTreeSet<Name>, b| &a & &b);
    let Some(charges) = meters::expressible(&clause.rule.charges, goal, span)? else { return Ok(None) };
    let tracked = clause.conditions.iter().any(is_tracking);
    let (action, assets, window) = (Action::Play, BTreeSet::new(), clause.window);
    let row = Row { action, assets, charges, window, parties, systems, tracked, span };
    Ok(Some(row).filter(|row| !row.systems.as_ref().is_some_and(BTreeSet::is_empty)))
}

/// Joins the rows of one action and asset that draw on the same meters and differ in one term only.
fn join_alternatives(rows: Vec<Row>) -> Vec<Row> {
    let slots = group_by(rows, |row| (row.action.clone(), row.assets.clone(), row.charges.clone()));
    let join = |mut rows: Vec<Row>| {
        if rows.len() > 1 {
            rows = join(rows, |row| row.parties.take(), |row, all| row.parties = union(all));
            rows = join(rows, |row| row.systems.take(), |row, all| row.systems = union(all));
            rows = join(
                rows,
                |row| std::mem::take(&mut row.tracked),
                |row, all| row.tracked = !all.contains(&false),
            );
            rows = join_windows(rows);
        }
        rows
    };
    slots.into_iter().flat_map(join).collect()
}

fn join_assets(rows: Vec<Row>) -> Vec<Row> {
    join(
        rows,
        |row| std::mem::take(&mut row.assets),
        |row, all| row.assets = all.into_iter().flatten().collect(),
    )
}

/// Makes one row of those that are alike once `take` has removed a part. `put` gets all their parts.
fn join<P>(rows: Vec<Row>, take: impl Fn(&mut Row) -> P, put: impl Fn(&mut Row, Vec<P>)) -> Vec<Row> {
    let joined = alike(rows, take).map(|(mut row, parts)| {
        put(&mut row, parts);
        row
    });
    joined.collect()
}

fn alike<P>(rows: Vec<Row>, take: impl Fn(&mut Row) -> P) -> impl Iterator<Item = (Row, Vec<P>)> {
    let taken = rows.into_iter().map(|mut row| (take(&mut row), row));
    group_by(taken, |(_, row)| row.clone()).into_iter().filter_map(|group| {
        let (parts, rows): (Vec<P>, Vec<Row>) = group.into_iter().unzip();
        Some((rows.into_iter().next()?, parts))
    })
}

fn join_windows(rows: Vec<Row>) -> Vec<Row> {
    let joined = alike(rows, |row| std::mem::take(&mut row.window)).flat_map(|(row, windows)| {
        Window::union(windows).into_iter().map(move |window| Row { window, ..row.clone() })
    });
    joined.collect()
}

fn union(choices: Vec<Choice>) -> Choice {
    Some(choices.into_iter().collect::<Option<Vec<_>>>()?.into_iter().flatten().collect())
}
