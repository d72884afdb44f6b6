//! Says once, in a `grantGroup`, what several grants have in common.

use rel_core::Span;
use rel_core::usage::Names;
use rustc_hash::FxHashSet;

use super::pool::{Pool, each};
use crate::model::{Body, Condition, Grant, Key, Principal};

/// Gives the grants of each pool their parties and conditions.
pub(super) fn arrange(pools: Vec<(&Pool, Vec<Grant>)>) -> Vec<Grant> {
    let mut pools = pools.into_iter().filter(|(_, grants)| !grants.is_empty()).peekable();
    let mut arranged = Vec::new();
    while let Some((first, grants)) = pools.next() {
        let mut common: FxHashSet<&Condition> = first.conditions.iter().collect();
        let mut run = vec![(first, grants)];
        while let Some(next) = pools.next_if(|(pool, _)| {
            pool.parties == first.parties
                && pool.conditions.iter().any(|condition| common.contains(condition))
        }) {
            common = next.0.conditions.iter().filter(|condition| common.contains(condition)).collect();
            run.push(next);
        }
        let select = |pool: &Pool, shared| {
            pool.conditions.iter().filter(|it| common.contains(it) == shared).cloned().collect()
        };
        let members =
            run.into_iter().flat_map(|(pool, grants)| enclose(grants, None, select(pool, false), pool.span));
        arranged.extend(for_parties(members.collect(), &first.parties, select(first, true), first.span));
    }
    arranged
}

/// A grant has one principal, so several parties each get a copy. The copies name the same services.
fn for_parties(members: Vec<Grant>, parties: &Names, conditions: Vec<Condition>, span: Span) -> Vec<Grant> {
    let principal = |party: Option<&_>| party.cloned().map(Key::named);
    if let [party] = each(parties).collect::<Vec<_>>()[..] {
        return enclose(members, principal(party), conditions, span);
    }
    let copies = each(parties).flat_map(|party| enclose(members.clone(), principal(party), Vec::new(), span));
    enclose(copies.collect(), None, conditions, span)
}

/// Puts a principal and conditions on the one member, or on a group of several.
fn enclose(members: Vec<Grant>, key: Option<Key>, conditions: Vec<Condition>, span: Span) -> Vec<Grant> {
    if key.is_none() && conditions.is_empty() {
        return members;
    }
    let mut grant = <[Grant; 1]>::try_from(members)
        .map_or_else(|several| Grant::new(Body::Group(several), span), |[only]| only);
    grant.principals.extend(key.map(Principal::Key));
    grant.conditions.splice(0..0, conditions);
    vec![grant]
}
