//! ODRL as an institution. Histories already use ODRL's names for actions, so its models are theirs.

use rel_core::time::Clock;
use rel_core::{Coverage, Institution, Name, Parts, Renaming, Signature, Use};

use crate::document::Document;
use crate::model::{Condition, Entity, Rule};
use crate::satisfaction;
use crate::vocabulary::Reach;

/// The ODRL language. See [`Institution`] and [`Language`](rel_core::Language).
#[derive(Clone, Copy, Debug)]
pub struct Odrl;

impl Institution for Odrl {
    type Sentence = Document;
    type Action = Name;

    fn signature(document: &Document) -> Signature {
        let policy = document.policy();
        let mut signature = Signature::default();
        let names = |entities: &'_ [Entity]| {
            entities.iter().filter_map(|entity| entity.extent.name().cloned()).collect::<Vec<_>>()
        };
        for (rules, prohibiting) in [(&policy.permissions, false), (&policy.prohibitions, true)] {
            for action in rules.iter().flat_map(|rule| &rule.actions) {
                match &action.reach {
                    Reach::Any => {}
                    Reach::Within(name) => {
                        signature.actions.extend(policy.hierarchy.below(name, prohibiting))
                    }
                    Reach::Only(name) => _ = signature.actions.insert(name.clone()),
                }
            }
        }
        for rule in policy.rules() {
            signature.assets.extend(names(&rule.targets));
            signature.parties.extend(names(&rule.assignees));
        }
        signature.parties.extend(policy.assigners.iter().cloned());
        let duties = policy.permissions.iter().flat_map(|rule| &rule.duties).map(|duty| &*duty.demand);
        signature
            .mentioned
            .extend(duties.chain(policy.obligations.iter().map(|it| &it.duty)).flat_map(|it| it.mentions()));
        signature
            .mentioned
            .extend(policy.prohibitions.iter().flat_map(|rule| &rule.wholes).map(|(_, name)| name.clone()));
        for constraint in policy.rules().flat_map(Rule::conditions) {
            constraint.each_leaf(&mut |leaf| {
                if let Condition::Context { attribute: name, .. }
                | Condition::OneMatch { attribute: name, .. }
                | Condition::Unknown(name) = leaf
                {
                    signature.attributes.insert(name.clone());
                }
            });
        }
        // A media type rules out one of these, even under a rule that names no action.
        let media = policy.media.stated.values().chain(&policy.media.default);
        signature.actions.extend(media.filter_map(|media| Some(media.kind()?.impossible_action().into())));
        signature
    }

    fn translate(renaming: &Renaming, document: &Document) -> Document {
        document.renamed(renaming)
    }

    fn clock(document: &Document) -> Clock {
        document.policy().clock
    }

    fn cover(document: &Document, used: &Use, coverage: &mut Coverage) {
        satisfaction::cover(document.policy(), used, coverage);
    }

    fn parts(document: &Document) -> Box<dyn Parts<Name> + '_> {
        Box::new(satisfaction::Permissions::of(document.policy()))
    }
}
