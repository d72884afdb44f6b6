//! The rights of AD RMS.

use rel_core::xml::Element;
use rel_core::{Diagnostic, Name, Span, limits, name};
use rustc_hash::{FxHashMap, FxHashSet};

use super::conditions::Context;
use crate::model::{Body, Condition, Grant, Key, Principal, Reference, Resource, Right, Unknown, Variable};
use crate::syntax::shape;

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

/// The names of the well-known rights.
pub(crate) fn well_known() -> impl Iterator<Item = &'static str> {
    STANDARD.iter().map(|(right, _)| *right).chain(COMMON.iter().copied()).chain([OWNER])
}

/// The action for the name of a well-known right.
pub(crate) fn action_name(right: &str) -> Option<Name> {
    well_known().any(|known| known == right).then(|| action(right))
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
    let is_plain =
        right.attributes.iter().map(|it| &it.name).all(|it| it.prefix == "xml" || it.is("", "name"));
    (is_plain && !name.is_empty()).then(|| name.to_ascii_uppercase())
}

fn has_access(right: &Element) -> bool {
    right.descendants().any(|part| part.local() == "ACCESS")
}

/// Whether a member of a `RIGHTSLIST` is meant as a right.
pub(super) fn is_right(element: &Element) -> bool {
    element.local() == "RIGHT" || action_name(element.local()).is_some() || {
        !super::is_rights_term(element) && has_access(element)
    }
}

/// `OWNER` in the literal reading: every standard action, every well-known right, and every other right that the work names.
fn everything(listed: &[&Element]) -> Vec<Right> {
    let names = COMMON.map(String::from).into_iter().chain(listed.iter().filter_map(|right| name_of(right)));
    let foreign = names.map(|name| action(&name)).filter(|action| action.starts_with(FOREIGN));
    let mut seen = FxHashSet::default();
    let foreign = foreign.filter(|action| seen.insert(action.clone())).map(Right::Uri);
    ["use", "transfer"].map(Right::published).into_iter().chain(foreign).collect()
}

/// The grants on one work, in one group for each party and set of conditions.
pub(super) struct Groups<'r> {
    resource: &'r Resource,
    groups: Vec<Grant>,
    positions: FxHashMap<(Vec<Principal>, Vec<Condition>), usize>,
    granted: FxHashSet<(usize, Right)>,
}

impl<'r> Groups<'r> {
    pub(super) fn of(
        listed: &[&Element],
        resource: &'r Resource,
        context: &mut Context,
    ) -> Result<Self, Diagnostic> {
        let (groups, positions, granted) = Default::default();
        let (mut all, everything) = (Self { resource, groups, positions, granted }, everything(listed));
        for &element in listed {
            let Some(name) = name_of(element) else {
                all.groups.push(Grant::new(Body::Unknown(context.account.unknown(element)), element.span));
                continue;
            };
            if element.local() == "RIGHT" {
                shape::exact(element, "name");
            }
            let mut terms = Grant::new(Body::Group(Vec::new()), element.span);
            element.children.iter().try_for_each(|child| context.restrict(child, &mut terms))?;
            context.close(element, &mut terms);
            if !has_access(element) {
                let message = format!("`{name}` has no `ACCESS` to say whom it is for, so it grants nothing");
                context.account.notes.warn(message, element.span);
                terms.conditions.push(Unknown::from(element).into());
            }
            match name.as_str() {
                OWNER if context.account.departs() => all.add(terms, &[any_right(context)])?,
                OWNER => all.add(terms, &everything)?,
                _ => all.add(terms, &[Right::exactly(&action(&name))])?,
            }
        }
        Ok(all)
    }

    pub(super) fn add_owner(
        &mut self,
        owner: Name,
        span: Span,
        context: &mut Context,
    ) -> Result<(), Diagnostic> {
        context.account.notes.assume("the owner whom AD RMS rights data name has the right `OWNER`");
        let principals = vec![Principal::Key(Key::named(owner))];
        self.add(Grant { principals, ..Grant::new(Body::Group(Vec::new()), span) }, &[any_right(context)])
    }

    fn add(&mut self, terms: Grant, rights: &[Right]) -> Result<(), Diagnostic> {
        let (span, next) = (terms.span, self.groups.len());
        let position =
            *self.positions.entry((terms.principals.clone(), terms.conditions.clone())).or_insert(next);
        if position == next {
            self.groups.push(terms);
        }
        let Body::Group(members) = &mut self.groups[position].body else { return Ok(()) };
        for right in rights.iter().filter(|&right| self.granted.insert((position, right.clone()))) {
            let mut grant = Grant::new(Body::Right(right.clone(), Some(self.resource.clone())), span);
            if let Right::Variable(any) = right {
                grant.variables.push(Variable { name: any.variable.clone(), patterns: Vec::new() });
            }
            members.push(grant);
        }
        within_limit(self.granted.len(), span)
    }

    /// The groups, and after them a copy for each alias of a party.
    pub(super) fn finish(mut self, context: &mut Context) -> Result<Vec<Grant>, Diagnostic> {
        let (mut copies, mut size) = (Vec::new(), self.granted.len());
        for group in &self.groups {
            let ([Principal::Key(key)], Body::Group(members)) = (&group.principals[..], &group.body) else {
                continue;
            };
            for alias in
                context.aliases.get(&key.name).filter(|_| context.account.departs()).into_iter().flatten()
            {
                size += members.len() + group.conditions.len();
                within_limit(size, group.span)?;
                copies.push(Grant {
                    principals: vec![Principal::Key(Key::named(alias.clone()))],
                    ..group.clone()
                });
            }
        }
        self.groups.append(&mut copies);
        Ok(self.groups)
    }
}

fn any_right(context: &mut Context) -> Right {
    context.account.notes.assume("the AD RMS right `OWNER` gives every action");
    Right::Variable(Reference { variable: "right".into(), element: "right" })
}

fn within_limit(grants: usize, span: Span) -> Result<(), Diagnostic> {
    if grants > limits::RULES {
        return Err(Diagnostic::past_limit(limits::RULES, "grants, one for each right and address", span));
    }
    Ok(())
}
