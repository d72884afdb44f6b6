//! The licence that allows what two others both allow.
//!
//! Each licence allows a history if it has some way of charging it, and the two ways are chosen independently. So the
//! product has a rule for each pair of rules, which covers what both cover and draws on the meters of both.

mod clock;
mod guard;
mod tidy;

use rustc_hash::FxHashMap;

use self::clock::Pair;
pub use self::guard::exclusion;
use crate::compare::{self, Inclusion};
use crate::diagnostic::{Diagnostic, Span};
use crate::grouping::grouped;
use crate::limits;
use crate::meter::Charge;
use crate::name::{Fingerprint, LazyFingerprint};
use crate::usage::{About, Licence, Overlaps, Prover, Rule};

/// What two licences both allow.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Product {
    /// It has the obligations of both, and allows no history that either refuses.
    pub licence: Licence,
    /// Why it may refuse a history that both allow. With none, it is exact.
    pub shortfall: Option<Diagnostic>,
}

/// The product of two licences, with no rule or meter that is proved to add nothing.
///
/// ```
/// use rel_core::usage::{Licence, Rule};
/// use rel_core::{Charge, Limit};
///
/// let uses = |count| {
///     let charges = vec![Charge { owner: 0, limit: Limit::Count(count) }];
///     Licence { rules: vec![Rule { charges, ..Rule::default() }], ..Licence::default() }
/// };
/// assert_eq!(rel_core::product::of(&uses(5), &uses(3)).licence.rules, uses(3).rules);
/// ```
pub fn of(first: &Licence, second: &Licence) -> Product {
    let bare =
        [first, second].map(|it| Licence { rules: it.rules.clone(), clock: it.clock, ..Licence::default() });
    let (found, [one, other]) = (compare::compare(&bare[0], &bare[1]), bare);
    // One that allows no more than the other is the product, in its author's own words.
    let mut product = match (found.forward, found.backward) {
        (Inclusion::Proved, _) => without_dead_rules(one),
        (_, Inclusion::Proved) => without_dead_rules(other),
        _ => pairwise([&one, &other]),
    };
    let obligations = first.obligations.iter().chain(&second.obligations).map(|it| (it.duty.key(), it));
    product.licence.obligations =
        grouped(obligations).into_iter().map(|(_, alike)| alike[0].clone()).collect();
    product.licence.about = about([&first.about, &second.about], &product.licence.rules);
    product
}

fn without_dead_rules(mut licence: Licence) -> Product {
    let mut prover = Prover::default();
    licence.rules.retain(|rule| guard::may_apply(rule, &mut prover));
    Product { licence, shortfall: None }
}

fn pairwise(licences: [&Licence; 2]) -> Product {
    let mut rules = Vec::new();
    let too_large = pair_up(licences, &mut rules).err();
    let (clock, rounded) = clock::unite(&mut rules, licences.map(|licence| licence.clock));
    let mut owners = FxHashMap::default();
    let rules = rules.into_iter().map(|Pair { mut rule, charges }| {
        for (side, charges) in charges.into_iter().enumerate() {
            rule.charges.extend(charges.into_iter().map(|Charge { owner, limit }| {
                let next = owners.len() as u32;
                Charge { owner: *owners.entry((side, owner)).or_insert(next), limit }
            }));
        }
        rule
    });
    let mut licence =
        Licence { rules: rules.filter(|it| !it.is_plainly_empty()).collect(), clock, ..Licence::default() };
    if too_large.is_none() {
        tidy::licence(&mut licence);
    }
    Product { licence, shortfall: too_large.or(rounded) }
}

fn pair_up([first, second]: [&Licence; 2], pairs: &mut Vec<Pair>) -> Result<(), Diagnostic> {
    let overlaps: Overlaps = second.rules.iter().filter(|rule| !rule.is_plainly_empty()).collect();
    let (mut prover, mut size) = (Prover::default(), 0);
    for one in first.rules.iter().filter(|rule| !rule.is_plainly_empty()) {
        for (position, scope) in overlaps.meeting(one) {
            let other = overlaps.rule(position);
            size += scope.iter().map(|names| names.listed().len()).sum::<usize>();
            size += 1 + one.guard.size() + other.guard.size();
            if size > limits::PAIRED_PARTS {
                let what = "names and conditions in the pairs of rules that overlap";
                return Err(Diagnostic::past_limit(limits::PAIRED_PARTS, what, Span::NONE));
            }
            if pairs.len() >= limits::RULES {
                return Err(Diagnostic::past_limit(limits::RULES, "rules in the intersection", Span::NONE));
            }
            let label = format!("{} of the first and {} of the second", one.label, other.label).into();
            let ([actions, assets, parties], span) = (scope, one.span);
            let mut rule = Rule { actions, assets, parties, label, span, ..Rule::default() };
            rule.guard = guard::both([&one.guard, &other.guard], rule.scope());
            if guard::may_apply(&rule, &mut prover) {
                rule.guard = guard::tidied(rule.guard, &mut prover);
                pairs.push(Pair { rule, charges: [one, other].map(|it| it.charges.clone()) });
            }
        }
    }
    Ok(())
}

/// It is a new licence that nobody has issued, so it has the identifier, title and issuer of neither.
fn about([first, second]: [&About; 2], rules: &[Rule]) -> About {
    let sources = [first, second].map(|about| about.fingerprint.clone());
    let fingerprint = LazyFingerprint::new(move || {
        Fingerprint::of(|fields| _ = fields.add("intersection").add(*sources[0]).add(*sources[1]))
    });
    let assets = rules.iter().flat_map(|rule| rule.assets.listed());
    let media = assets.filter_map(|asset| {
        let stated = [first, second].into_iter().filter_map(|about| about.media.get(asset));
        Some((asset.clone(), stated.min_by_key(|media| media.kind().is_none())?.clone()))
    });
    About { fingerprint, media: media.collect(), ..About::default() }
}
