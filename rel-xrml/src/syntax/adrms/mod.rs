//! AD RMS (XrML 1.2): templates, rights data and use licences, read into the grant model.

mod conditions;
mod rights;

use rel_core::xml::Element;
use rel_core::{Diagnostic, Name, Notes, conventions};

pub(crate) use rights::action_name;

use crate::model::{
    Body, Grant, Issuer, Key, License, Locator, Principal, Reference, Resource, Title, Variable,
};
use conditions::{Context, name_of, time};

const ANY_CONTENT: &str = "content";

pub(super) fn is_root(element: &Element) -> bool {
    element.local() == "XrML"
}

/// Reads the licences of a chain, and passes over the certificates that come with them.
pub(super) fn read(roots: &[Element], notes: &mut Notes) -> Result<Vec<License>, Diagnostic> {
    let (mut licenses, mut declined) = (Vec::new(), None);
    for root in roots {
        let body = match root.children_named("BODY").collect::<Vec<_>>()[..] {
            [body] if is_root(root) => body,
            _ => return Err(Diagnostic::new("expected an `XrML` element with one `BODY`", root.span)),
        };
        if let Some((what, why)) = without_rights(body) {
            notes.leave(format!("{what}: {why}"));
            declined.get_or_insert_with(|| Diagnostic::new(format!("this is {what}: {why}"), body.span));
            continue;
        }
        if root.child("SIGNATURE").is_some() {
            notes.assume(conventions::SIGNATURES);
            notes.leave("the issuer's signature");
        }
        licenses.push(license(body, notes)?);
    }
    match declined {
        Some(error) if licenses.is_empty() => {
            Err(error.with_help("give the rights template or a use licence instead"))
        }
        _ => Ok(licenses),
    }
}

/// What the document is and why it has no usable rights, if it has none.
fn without_rights(body: &Element) -> Option<(&'static str, String)> {
    let described =
        body.child("DESCRIPTOR").and_then(|it| it.child("OBJECT")).and_then(|it| it.value("type"));
    match (body.value("type"), described) {
        (Some("Microsoft Rights Label"), _) => Some((
            "an AD RMS publishing licence",
            "its rights are encrypted, and only the server can read them".into(),
        )),
        (Some("LICENSE"), Some(kind)) if kind != "Content-License" => Some((
            "an AD RMS certificate",
            format!("a `{kind}` vouches for an identity, and holds no rights to content"),
        )),
        _ if body.children_named("WORK").all(|work| work.child("RIGHTSGROUP").is_none()) => {
            Some(("an AD RMS document without rights", "it has no `WORK` with a `RIGHTSGROUP`".into()))
        }
        _ => None,
    }
}

fn license(body: &Element, notes: &mut Notes) -> Result<License, Diagnostic> {
    let issued = body.child("ISSUEDTIME").map(time).transpose()?;
    let issued_to = body.children_named("ISSUEDPRINCIPALS").flat_map(|list| &list.children);
    let principals = issued_to.filter_map(|it| it.value("internal-id").zip(it.child("OBJECT"))).collect();
    let mut context = Context { principals, issued, owner: None, notes };
    let (mut license, mut shared) = (License::default(), Grant::new(Body::Group(Vec::new()), body.span));
    for child in &body.children {
        match child.local() {
            "ISSUEDTIME" | "ISSUEDPRINCIPALS" | "WORK" => {}
            "DESCRIPTOR" => describe(child, &mut license),
            "ISSUER" => {
                let principal =
                    child.child("OBJECT").and_then(name_of).map(|name| Principal::Key(Key::named(name)));
                license.issuers.push(Issuer { principal, time: issued, ..Issuer::default() });
            }
            "DISTRIBUTIONPOINT" => context.notes.leave("distribution points"),
            "AUTHENTICATEDDATA" => context.notes.leave("the application's data in `AUTHENTICATEDDATA`"),
            _ => context.restrict(child, &mut shared)?,
        }
    }
    for (local, what) in [("PUBLICKEY", "public keys"), ("ENABLINGBITS", "the sealed content key")] {
        if body.descendants().any(|element| element.local() == local) {
            context.notes.leave(what);
        }
    }
    let works = body.children_named("WORK").map(|element| work(element, &mut context));
    license.grants = within(shared, works.collect::<Result<Vec<_>, _>>()?.concat());
    Ok(license)
}

/// The members, in the group if that adds anything to them.
fn within(group: Grant, members: Vec<Grant>) -> Vec<Grant> {
    let is_bare = group.variables.is_empty() && group.principals.is_empty() && group.conditions.is_empty();
    if is_bare || members.is_empty() { members } else { vec![Grant { body: Body::Group(members), ..group }] }
}

fn describe(descriptor: &Element, license: &mut License) {
    let text =
        |local| descriptor.child("OBJECT")?.child(local).map(Element::text).filter(|text| !text.is_empty());
    license.id = text("ID").map(Name::from);
    // A template has a name in each language, as in `LCID 1033:NAME Staff only:DESCRIPTION ...;`.
    let short = |all: &str| {
        let named = all.split_once(":NAME").map_or(all, |(_, rest)| rest);
        named.split_once(":DESCRIPTION").map_or(named, |(name, _)| name).trim().to_owned()
    };
    license.titles.extend(text("NAME").map(|all| Title { text: short(all), language: None }));
}

/// The grants on one work, in a group that holds what applies to them all.
fn work(element: &Element, context: &mut Context) -> Result<Vec<Grant>, Diagnostic> {
    let mut group = Grant::new(Body::Group(Vec::new()), element.span);
    let owner = element.child("METADATA").and_then(|it| it.child("OWNER")).and_then(|it| it.child("OBJECT"));
    context.owner = owner.and_then(name_of);
    let id = element.child("OBJECT").and_then(|it| it.child("ID")).map_or("", Element::text);
    let resource = if id.is_empty() {
        context.notes.assume("an AD RMS template applies to any asset");
        group.variables.push(Variable { name: ANY_CONTENT.into(), patterns: Vec::new() });
        Resource::Variable(Reference { variable: ANY_CONTENT.into(), element: "digitalResource" })
    } else {
        Resource::Asset(id.into(), Locator::Indirect(None))
    };
    let mut listed = Vec::new();
    for child in &element.children {
        match child.local() {
            "OBJECT" | "METADATA" => {}
            "RIGHTSGROUP" => {
                let (lists, others): (Vec<_>, Vec<_>) =
                    child.children.iter().partition(|it| it.local() == "RIGHTSLIST");
                listed.extend(lists.into_iter().flat_map(|list| &list.children));
                others.into_iter().try_for_each(|other| context.restrict(other, &mut group))?;
            }
            _ => context.restrict(child, &mut group)?,
        }
    }
    Ok(within(group, rights::grants(&listed, &resource, context)?))
}
