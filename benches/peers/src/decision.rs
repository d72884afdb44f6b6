//! One request that one rule permits. Rules are parsed and compiled, and the request is built, beforehand.

use std::hint::black_box;

use cedar_policy::{Authorizer, Context, Entities, PolicySet, RestrictedExpression};
use rel_translator::{Compiled, Decision, Licences, Request};

use crate::rules::{self, Bound};
use crate::timing::medians;
use crate::{ROUNDS, against, mean};

fn our_request(number: usize) -> Request {
    let request = Request::new("print", &format!("cid:work-{number}"));
    request.party(&format!("urn:example:user-{number}")).context("resolution", "3")
}

fn cedar_request(number: usize) -> cedar_policy::Request {
    let entity = |kind, name: &str| format!(r#"{kind}::"{name}""#).parse().unwrap();
    let (user, work) = (entity("User", &format!("user-{number}")), entity("Work", &format!("work-{number}")));
    let context = Context::from_pairs([("count".into(), RestrictedExpression::new_long(3))]).unwrap();
    cedar_policy::Request::new(user, entity("Action", "print"), work, context, None).unwrap()
}

/// Cedar has no meters and is told the count, so `rel` is timed both on a meter and on a value that it is told.
pub(crate) fn run() {
    for rules in [1, 100, 10_000] {
        let (bounds, asked) = (vec![Bound::Below(10); rules], rules / 2);
        let (request, their_request) = (our_request(asked), cedar_request(asked));
        let [metered, told] =
            ["count", "resolution"].map(|operand| Licences::from(rules::odrl(operand, &bounds)).compile());
        let (all, slice) = (rules::cedar(0, &bounds), rules::cedar(asked, &bounds[..1]));
        let (authorizer, entities) = (Authorizer::new(), Entities::empty());

        let ours =
            |compiled: &Compiled| mean(|| assert_eq!(compiled.decide(black_box(&request)), Decision::Permit));
        let theirs = |policies: &PolicySet| {
            mean(|| {
                let response = authorizer.is_authorized(black_box(&their_request), policies, &entities);
                assert_eq!(response.decision(), cedar_policy::Decision::Allow);
            })
        };
        let [metered, told, all, slice] = medians(
            ROUNDS,
            [&mut || ours(&metered), &mut || ours(&told), &mut || theirs(&all), &mut || theirs(&slice)],
        );
        let slower = metered.max(told);
        println!(
            "one decision among {rules}: rel {metered:.0?} on a meter, {told:.0?} on a value; Cedar {}, on the \
             matching policy alone {}",
            against(all, slower),
            against(slice, slower),
        );
    }
}
