//! The rights of AD RMS.

use rel_core::xml::Element;
use rel_core::{Diagnostic, Name, limits, name};
use rustc_hash::{FxHashMap, FxHashSet};

use super::conditions::Context;
use crate::model::{Body, Grant, Resource, Right};
use crate::syntax::{shape, unknown};

const FOREIGN: &str = "urn:rel:adrms:";
const OWNER: &str = "OWNER";

/// The rights that mean what a standard action means.
const STANDARD: [(&str, &str); 4] =
    [("VIEW", "display"), ("PRINT", "print"), ("EDIT", "modify"), ("EXTRACT", "extract")];

/// The rights in common use whose meaning is up to the application.
const COMMON: [&str; 10] = [
    "EXPORT",
    "FORWARD",
    "REPLY",
    "REPLYALL",
    "DOCEDIT",
    "COMMENT",
    "OBJMODEL",
    "SIGN",
    "VIEWRIGHTSDATA",
    "EDITRIGHTSDATA",
];

/// The action for the name of a well-known right.
pub(crate) fn action_name(right: &str) -> Option<Name> {
    (right == OWNER || COMMON.contains(&right) || STANDARD.iter().any(|(known, _)| *known == right))
        .then(|| action(right))
}

fn action(right: &str) -> Name {
    match STANDARD.iter().find(|(known, _)| *known == right) {
        Some((_, action)) => (*action).into(),
        None => name::escape(right).replacen("urn:rel:name:", FOREIGN, 1).into(),
    }
}

/// AD RMS ignores case in the names of rights.
fn name_of(right: &Element) -> Option<String> {
    let name = if right.local() == "RIGHT" { right.value("name")? } else { right.local() };
    (!name.is_empty() && shape::attributes(right, &["name"]).is_ok()).then(|| name.to_ascii_uppercase())
}

/// Every standard action, every well-known right, and every other right that the work names.
fn everything(listed: &[&Element]) -> Vec<Right> {
    let names = COMMON.map(String::from).into_iter().chain(listed.iter().filter_map(|right| name_of(right)));
    let foreign = names.map(|name| action(&name)).filter(|action| action.starts_with(FOREIGN));
    let mut seen = FxHashSet::default();
    let foreign = foreign.filter(|action| seen.insert(action.clone())).map(Right::Uri);
    ["use", "transfer"].map(Right::published).into_iter().chain(foreign).collect()
}

/// The listed rights as grants, in one group for each party and set of conditions.
pub(super) fn grants(
    listed: &[&Element],
    resource: &Resource,
    context: &mut Context,
) -> Result<Vec<Grant>, Diagnostic> {
    let (mut groups, mut positions, mut granted) =
        (Vec::<Grant>::new(), FxHashMap::default(), FxHashSet::default());
    let everything = everything(listed);
    for &element in listed {
        let has_access = element.descendants().any(|part| part.local() == "ACCESS");
        let Some(name) = name_of(element) else {
            groups.push(Grant::new(Body::Unknown(unknown(element, context.notes)), element.span));
            continue;
        };
        let mut terms = Grant::new(Body::Group(Vec::new()), element.span);
        element.children.iter().try_for_each(|child| context.restrict(child, &mut terms))?;
        if !has_access {
            context.notes.warn(
                format!("`{name}` has no `ACCESS` to say whom it is for, so it grants nothing"),
                element.span,
            );
            terms.conditions.push(crate::model::Unknown::from(element).into());
        }
        let position =
            *positions.entry((terms.principals.clone(), terms.conditions.clone())).or_insert(groups.len());
        if position == groups.len() {
            groups.push(terms);
        }
        let single = [Right::exactly(&action(&name))];
        if name == OWNER {
            context
                .notes
                .assume("the AD RMS right `OWNER` gives every standard action and every AD RMS right");
        }
        let rights = if name == OWNER { &everything[..] } else { &single };
        if let Body::Group(members) = &mut groups[position].body {
            let new = rights.iter().filter(|&right| granted.insert((position, right.clone())));
            members.extend(
                new.map(|right| Grant::new(Body::Right(right.clone(), Some(resource.clone())), element.span)),
            );
        }
        if granted.len() > limits::RULES {
            return Err(Diagnostic::past_limit(
                limits::RULES,
                "grants once `OWNER` is spelt out",
                element.span,
            ));
        }
    }
    Ok(groups)
}
