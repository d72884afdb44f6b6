//! The flags that would supply what a use leaves out, in the licence's own spelling.

use rel_core::usage::{Atom, Guard, Literal, Names, Prover, Relation, Rule};
use rel_core::{Name, Subject, Use, conventions};

use crate::decide::spelling::bare;
use crate::licence::Licence;

/// The most rules that are tried, and the most flags that are listed.
const RULES: usize = 16;
const FLAGS: usize = 40;

/// How the names begin that stand for any other in a made-up use.
const MADE_UP: &str = "urn:example:other";

/// Says which flags would make some rule apply, if the use is denied for want of values.
pub(super) fn flags<'a>(licences: impl Iterator<Item = &'a Licence>, used: &Use) -> Option<String> {
    let rules = licences.flat_map(|licence| licence.usage().rules.iter().map(move |rule| (licence, rule)));
    let about =
        rules.filter(|(_, rule)| rule.assets.contains(&used.asset) && rule.actions.contains(&used.action));
    let mut prover = Prover::default();
    let open = about.filter_map(|(licence, rule)| Some((licence, wanted(rule, used)?))).take(RULES);
    let found =
        open.filter_map(|(licence, wanted)| Some(between(licence, used, &prover.example(&wanted, used)?)));
    let mut flags =
        found.filter(|flags| !flags.iter().all(|it| it.starts_with("--fulfilled"))).min_by_key(Vec::len)?;
    let more = if flags.len() > FLAGS { " and more" } else { "" };
    flags.truncate(FLAGS);
    Some(format!("a rule would cover the use with `{}`{more}", flags.join(" ")))
}

/// What a rule still asks, if it asks something and the use does not rule it out.
fn wanted(rule: &Rule, used: &Use) -> Option<Guard> {
    let party = |name: &Name| Guard::atom(Atom::Party(name.clone()), rule.span);
    let parties = if rule.parties == Names::Any {
        Guard::TRUE
    } else {
        Guard::any(rule.parties.listed().iter().map(party))
    };
    let settled = |literal: &Literal| match (&literal.atom, literal.atom.truth(used)) {
        (Atom::Fulfilled(duty), Some(false)) if literal.positive && !duty.is_violated(used) => None,
        (_, Some(truth)) => Some(truth == literal.positive),
        (Atom::Opaque(_), None) => Some(false),
        (Atom::Context(test), None) => {
            let is_membership = matches!(test.relation, Relation::Within | Relation::IsA);
            used.values(&test.attribute).filter(|values| !is_membership || values.len() > 1).map(|_| false)
        }
        (_, None) => None,
    };
    Some(Guard::all([parties.given(settled), rule.guard.given(settled)])).filter(|it| it.constant().is_none())
}

/// The flags that make one use of another.
fn between(licence: &Licence, given: &Use, full: &Use) -> Vec<String> {
    let spelt = |name: &Name, may_be_bare: bool| match name.starts_with(MADE_UP) {
        true => "OTHER".into(),
        false => as_written(licence, name, may_be_bare),
    };
    // Where any member of one collection will do, the collection itself is the plainest.
    let collection_for = |name: &Name| {
        let wholes =
            full.part_of.get(name).filter(|wholes| wholes.len() == 1 && name.starts_with(MADE_UP))?;
        let is_value = full.party.as_ref() != Some(name);
        let is_alone = full.context.values().flatten().filter(|it| *it == name).count() == 1;
        wholes.first().filter(|_| is_value && is_alone)
    };
    let mut flags = Vec::new();
    let party = full.party.iter().filter(|_| given.party.is_none());
    flags.extend(party.map(|party| flag("party", spelt(party, false))));
    for (attribute, values) in full.context.iter().filter(|(attribute, _)| given.values(attribute).is_none())
    {
        if [conventions::SINCE_SIGNING, conventions::DAYS_SINCE_SIGNING].contains(&attribute.as_str()) {
            flags.push(flag("signed", "TIME".into()));
            continue;
        }
        let key = match Subject::split(attribute) {
            Some((subject, plain)) => subject.attribute(&spelt(&plain.into(), true)).into(),
            None => spelt(attribute, true),
        };
        let values = values.iter().map(|value| spelt(collection_for(value).unwrap_or(value), false));
        flags.extend(values.map(|value| flag("context", format!("{key}={value}"))));
    }
    for (member, wholes) in full.part_of.iter().filter(|(member, _)| collection_for(member).is_none()) {
        let known = given.part_of.get(member);
        let new = wholes.iter().filter(|whole| known.is_none_or(|known| !known.contains(*whole)));
        let none = (known.is_none() && wholes.is_empty()).then(String::new);
        let wholes = new.map(|whole| spelt(whole, false)).chain(none);
        flags.extend(wholes.map(|whole| flag("part-of", format!("{}={whole}", spelt(member, false)))));
    }
    flags.extend(
        full.fulfilled.difference(&given.fulfilled).map(|duty| flag("fulfilled", spelt(duty, false))),
    );
    flags.dedup();
    flags
}

/// A name as the text of the licence has it: with a prefix, bare, or in full.
pub(super) fn as_written(licence: &Licence, name: &Name, may_be_bare: bool) -> String {
    let text = licence.document.source.lossy_text();
    let prefixes = licence.meaning.spoken.iter().flat_map(|sentence| sentence.prefixes());
    let prefixed = prefixes.filter_map(|(prefix, start)| Some((prefix, name.strip_prefix(&**start)?)));
    let prefixed: Vec<_> =
        prefixed.filter(|it| !it.1.is_empty()).map(|(prefix, rest)| format!("{prefix}:{rest}")).collect();
    let short =
        || bare(name).filter(|bare| may_be_bare && text.contains(&format!("\"{bare}\""))).map(String::from);
    // A name that it does not have reads best as its neighbours do.
    let unwritten =
        || prefixed.iter().min_by_key(|it| it.len()).filter(|_| !text.contains(name.as_str())).cloned();
    let written = prefixed.iter().find(|it| text.contains(it.as_str())).cloned();
    written.or_else(short).or_else(unwritten).unwrap_or_else(|| name.to_string())
}

/// A flag with its value, quoted if a shell needs that.
fn flag(name: &str, value: String) -> String {
    let is_plain = value.chars().all(|it| it.is_ascii_alphanumeric() || "_:/.#@%+=,-".contains(it));
    match is_plain && !value.starts_with('#') {
        true => format!("--{name} {value}"),
        false => format!("--{name} '{}'", value.replace('\'', r"'\''")),
    }
}
