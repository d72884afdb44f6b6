//! Warnings about allowed uses that may have escaped an exclusion by how something is spelt or stated.

use rel_core::facts::{Completion, Facts};

use rel_core::usage::{Atom, Literal, Relation};
use rel_core::{Constant, Diagnostic, Name, Span, Subject, Use, name};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::decide::prohibitions;
use crate::decide::several::forbidden_alone;
use crate::decide::spelling::bare;
use crate::language::action_name;
use crate::licence::Licence;
use crate::message::Message;

/// At most one warning of each kind.
pub(super) fn among<'a>(licences: &[&Licence], uses: impl Iterator<Item = &'a Use> + Clone) -> Vec<Message> {
    let facts = Licence::facts_of(licences.iter().copied());
    let mut warnings = Vec::from_iter(like_an_excluded_value(licences, uses.clone()));
    warnings.extend(in_an_excluded_value(licences, uses.clone()));
    warnings.extend(beside_a_listed_value(licences, uses.clone()));
    if !facts.is_empty() {
        warnings.extend(unnamed_class(licences, &facts, uses.clone()));
        warnings.extend(under_a_prohibited_action(licences, &facts, uses));
    }
    warnings
}

/// Visits what the rules ask not to hold.
fn each_exclusion<'l>(licences: &[&'l Licence], mut visit: impl FnMut(&'l Licence, &Literal)) {
    for &licence in licences {
        for rule in &licence.usage().rules {
            rule.guard.each_literal(&mut |literal| {
                if !literal.positive {
                    visit(licence, literal);
                }
            });
        }
    }
}

fn like_an_excluded_value<'a>(licences: &[&Licence], uses: impl Iterator<Item = &'a Use>) -> Option<Message> {
    let mut uses = uses.filter(|used| !used.context.is_empty()).peekable();
    uses.peek()?;
    let all = ExcludedValues::of(licences);
    let (value, (licence, span, excluded)) = uses.find_map(|used| all.resembled(used))?;
    let message = format!("`{value}` is taken as one value, and not as `{excluded}`, which is excluded");
    let help = "spell each value as the licence does, and give several one by one";
    Some(licence.document.locate(Diagnostic::new(message, *span).with_help(help)))
}

/// A text that a rule excludes, after its licence and its place.
type Exclusion = (Licence, Span, Name);

#[derive(Default)]
pub(crate) struct ExcludedValues {
    /// By the plain name of the attribute, and then by each spelling in lower case.
    spellings: FxHashMap<Name, FxHashMap<String, Exclusion>>,
    exact: FxHashSet<Name>,
}

impl ExcludedValues {
    pub(crate) fn of(licences: &[&Licence]) -> Self {
        let mut all = Self::default();
        each_exclusion(licences, |licence, literal| {
            if let Atom::Context(test) = &literal.atom
                && let (Relation::Equal | Relation::Has, Constant::Text(excluded)) =
                    (test.relation, &test.constant)
            {
                all.exact.insert(excluded.clone());
                let known = all.spellings.entry(Subject::plain(&test.attribute).into()).or_default();
                let code = excluded.strip_prefix("urn:").and_then(|urn| urn.rsplit(':').next());
                for spelling in bare(excluded).or(code).into_iter().chain([excluded.as_str()]) {
                    let exclusion = || (licence.clone(), literal.span, excluded.clone());
                    known.entry(spelling.to_lowercase()).or_insert_with(exclusion);
                }
            }
        });
        all
    }

    /// A value of the use that lists an excluded one, or is one but for its namespace or letter case.
    pub(crate) fn resembled<'u>(&self, used: &'u Use) -> Option<(&'u Name, &Exclusion)> {
        used.context.iter().find_map(|(attribute, values)| {
            let known = self.spellings.get(Subject::plain(attribute))?;
            values.iter().filter(|value| !self.exact.contains(*value)).find_map(|value| {
                let exclusion = parts(value).find_map(|part| known.get(&part.to_lowercase()))?;
                (!values.contains(&exclusion.2)).then_some((value, exclusion))
            })
        })
    }
}

/// A value that is in one which is excluded by name alone, as `eq` does, or on which a duty hangs.
fn in_an_excluded_value<'a>(licences: &[&Licence], uses: impl Iterator<Item = &'a Use>) -> Option<Message> {
    let mut placed = uses.filter(|used| !used.context.is_empty() && !used.part_of.is_empty()).peekable();
    placed.peek()?;
    let mut excluded = FxHashMap::<Name, FxHashMap<_, _>>::default();
    each_exclusion(licences, |licence, literal| {
        if let Atom::Context(test) = &literal.atom
            && let (Relation::Equal | Relation::Has, Constant::Text(name)) = (test.relation, &test.constant)
        {
            excluded
                .entry(Subject::plain(&test.attribute).into())
                .or_default()
                .insert(name.clone(), (licence, literal.span));
        }
    });
    placed.flat_map(|used| used.context.iter().map(move |given| (used, given))).find_map(
        |(used, (attribute, values))| {
            let known = excluded.get(Subject::plain(attribute))?;
            values.iter().filter(|value| !known.contains_key(*value)).find_map(|value| {
                let (whole, (licence, span)) =
                    used.part_of.get(value)?.iter().find_map(|it| known.get_key_value(it))?;
                let message =
                    format!("`{value}` is in `{whole}`, and this test asks only for that very name");
                Some(
                    licence
                        .document
                        .locate(Diagnostic::new(message, *span).with_help("`isA` asks for its members too")),
                )
            })
        },
    )
}

/// A value that a prohibition lets pass only because of another, as one listed value makes `isNoneOf` fail.
fn beside_a_listed_value<'a>(licences: &[&Licence], uses: impl Iterator<Item = &'a Use>) -> Option<Message> {
    let mut several = uses.filter(|used| used.context.values().any(|values| values.len() > 1)).peekable();
    several.peek()?;
    let (places, index) = prohibitions::indexed(licences);
    several.find_map(|used| {
        index.find(used).into_iter().find_map(|found| {
            let (position, sentence, number) = places[found];
            sentence.prohibition(number, used).is_none().then_some(())?;
            let (value, mut cause) = forbidden_alone(used, |single| sentence.prohibition(number, single))?;
            cause.message = format!("`{value}` passes only beside the other values; with it alone, {cause}");
            let help = "if each value must be allowed, give each a use of its own";
            Some(licences[position].document.locate(cause.with_help(help)))
        })
    })
}

/// What a text may be a list of. Only a whole value has its prefix spelt out, so each part also comes without one.
fn parts(value: &str) -> impl Iterator<Item = &str> {
    let parts =
        value.split([',', ';', '|']).map(|part| part.trim_matches([' ', '[', ']', '{', '}', '"', '\'']));
    parts.flat_map(move |part| {
        let local = part.split_once(':').filter(|_| part != value).map(|(_, local)| local);
        [part].into_iter().chain(local)
    })
}

/// An excluded class of which the facts say nothing, while they vouch that a name of the use is not in it.
fn unnamed_class<'a>(
    licences: &[&Licence],
    facts: &Facts,
    mut uses: impl Iterator<Item = &'a Use>,
) -> Option<Message> {
    let (mut classes, mut seen) = (FxHashMap::default(), FxHashSet::default());
    each_exclusion(licences, |licence, literal| {
        let Some(class) = literal.atom.collection().filter(|it| !facts.knows(it) && seen.insert(it.clone()))
        else {
            return;
        };
        let side = match &literal.atom {
            Atom::Context(test) => Side::Value(test.attribute.clone()),
            Atom::PartyIn(_) => Side::Party,
            _ => Side::Asset,
        };
        // A reader adds the members that it knows, and those are no slips.
        let is_added = || {
            licence.meaning.spoken.as_ref().is_some_and(|it| it.facts().knows(&class))
                || bare(&class).is_some_and(|word| !licence.document.source.lossy_text().contains(word))
        };
        if !classes.contains_key(&side) && !is_added() {
            classes.insert(side, (seen.len(), licence, literal.span, class));
        }
    });
    (!classes.is_empty()).then_some(())?;
    let (member, (_, licence, span, class)) = uses.find_map(|used| {
        let known = classes
            .iter()
            .filter_map(|(side, class)| Some((side.names(used).iter().find(|it| facts.knows(it))?, class)));
        known.min_by_key(|(_, (order, ..))| *order)
    })?;
    let message = format!("the facts do not name `{class}`, so `{member}` is taken not to be in it");
    let mut warning = licence.document.locate(Diagnostic::new(message, *span));
    let wholes = facts.iter().map(|fact| fact.whole.as_str());
    warning.help = name::nearest(class, wholes).map(|it| format!("did you mean `{it}`?"));
    Some(warning)
}

/// What a test of membership is about.
#[derive(PartialEq, Eq, Hash)]
enum Side {
    Asset,
    Party,
    Value(Name),
}

impl Side {
    fn names<'u>(&self, used: &'u Use) -> &'u [Name] {
        match self {
            Self::Asset => std::slice::from_ref(&used.asset),
            Self::Party => used.party.as_slice(),
            Self::Value(attribute) => used.values(attribute).unwrap_or_default(),
        }
    }
}

/// An action that the facts put under a prohibited one. They do not place actions, so the prohibition misses it.
fn under_a_prohibited_action<'a>(
    licences: &[&Licence],
    facts: &Facts,
    uses: impl Iterator<Item = &'a Use>,
) -> Option<Message> {
    let (completion, mut tried) = (Completion::new(facts.clone(), Facts::default()), FxHashSet::default());
    uses.filter(|used| facts.knows(&used.action) && tried.insert(&used.action)).find_map(|used| {
        let chains = completion.chains(&Use::new("", used.action.clone(), used.at), |name| !name.is_empty());
        licences.iter().find_map(|licence| {
            let (sentence, named) = (licence.meaning.spoken.as_ref()?, licence.signature().actions);
            let above = chains.iter().flatten().map(|fact| action_name(&fact.whole));
            above.filter(|action| named.contains(action)).find_map(|action| {
                let broader = used.with_action(action.clone());
                let found = (0..sentence.prohibitions().len()).find_map(|it| sentence.prohibition(it, &broader))?;
                let message = format!(
                    "the facts put `{}` under `{action}`, which is prohibited, but facts do not place actions",
                    used.action
                );
                let help = "say so by `odrl:includedIn`, in the policy or in a `--profile`";
                Some(licence.document.locate(Diagnostic::new(message, found.span).with_help(help)))
            })
        })
    })
}
