//! Small licences that are the same but for the numbers of their meters, as most translations and their sources are.

use smallvec::SmallVec;

use crate::usage::{Guard, Licence, Rule};

/// The most names, literals and charges in all. Pairs of so few are cheap to look through, and the prover can always
/// spell the proof out when a certificate is asked for.
const MOST_PARTS: usize = 64;

/// Whether a one-to-one renumbering of owners turns the rules of the first into those of the second, and neither has
/// obligations. Each way of charging a history to one is then a way of charging it to the other.
pub(super) fn exists(first: &Licence, second: &Licence) -> bool {
    let (mut parts, mut owners) = (0, SmallVec::<[(u32, u32); 16]>::new());
    let mut are_twins = |(one, other): (&Rule, &Rule)| {
        parts += size(one);
        parts <= MOST_PARTS
            && (&one.actions, &one.assets, &one.parties, &one.guard)
                == (&other.actions, &other.assets, &other.parties, &other.guard)
            && one.charges.len() == other.charges.len()
            && one.charges.iter().zip(&other.charges).all(|(own, theirs)| {
                let is_one_to_one = owners.iter().all(|&(a, b)| (a == own.owner) == (b == theirs.owner));
                owners.push((own.owner, theirs.owner));
                is_one_to_one && own.limit == theirs.limit
            })
    };
    first.obligations.is_empty()
        && second.obligations.is_empty()
        && first.clock == second.clock
        && first.rules.len() == second.rules.len()
        && first.rules.iter().zip(&second.rules).all(&mut are_twins)
}

fn size(rule: &Rule) -> usize {
    let mut size = 1 + rule.charges.len();
    size +=
        [&rule.actions, &rule.assets, &rule.parties].iter().map(|names| names.listed().len()).sum::<usize>();
    rule.guard
        .each_literal(&mut |literal| size += if Guard::is_coarse(&literal.atom) { MOST_PARTS } else { 1 });
    size
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::meter::{Charge, Limit};
    use crate::usage::Names;

    /// A rule on each of three actions, with an owner and a count.
    fn licence(charges: [(u32, u64); 3]) -> Licence {
        let rule = |(action, (owner, count))| Rule {
            actions: Names::one(action),
            charges: vec![Charge { owner, limit: Limit::Count(count) }],
            ..Rule::default()
        };
        Licence { rules: ["a", "b", "c"].into_iter().zip(charges).map(rule).collect(), ..Licence::default() }
    }

    #[test]
    fn only_the_numbers_may_differ() {
        let first = licence([(0, 1), (0, 1), (1, 1)]);
        assert!(exists(&first, &licence([(7, 1), (7, 1), (0, 1)])));
        for other in
            [[(0, 1), (1, 1), (2, 1)], [(0, 1); 3], [(0, 1), (1, 1), (1, 1)], [(0, 1), (0, 1), (1, 2)]]
        {
            assert!(!exists(&first, &licence(other)) && !exists(&licence(other), &first), "{other:?}");
        }
    }
}
