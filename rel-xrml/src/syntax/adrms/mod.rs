//! AD RMS (XrML 1.2): templates, rights data and use licences, read into the grant model.

mod conditions;
mod objects;
mod rights;
mod terms;

use rel_core::accounting::{Fate, Place};
use rel_core::xml::Element;
use rel_core::{Diagnostic, Name, conventions};

use self::conditions::{Context, LICENSING, PUBLICATION, learn, time};
use self::objects::{Object, describe};
use self::rights::Groups;
use super::account::Account;
use super::shape;
use crate::model::{
    Body, Grant, Issuer, Key, License, Locator, Principal, Reference, Resource, Title, Variable,
};
use crate::vocabulary::Namespace;

pub(crate) use rights::{action_name, well_known};
pub(super) use terms::{is_rights_term, is_root};

pub(super) const INSTEAD: &str = "give the rights template or a use licence instead";
const ANY_CONTENT: &str = "content";

// The types of `BODY`.
const LICENSE: &str = "LICENSE";
const TEMPLATE: &str = "Microsoft Official Rights Template";
const RIGHTS_DATA: &str = "Microsoft Rights Template";
const PUBLISHING_LICENSE: &str = "Microsoft Rights Label";

/// Reads the licences of a chain, and passes over the certificates that come with them.
pub(super) fn read(roots: &[Element], account: &mut Account) -> Result<Vec<License>, Diagnostic> {
    let (mut licenses, mut refusals) = (Vec::new(), Vec::new());
    for root in roots {
        let body = match root.children_named("BODY").collect::<Vec<_>>()[..] {
            [body] if is_root(root) => body,
            _ => return Err(Diagnostic::new("expected an `XrML` element with one `BODY`", root.span)),
        };
        match without_rights(body) {
            Some(refusal) => {
                account.notes.leave(refusal.message.trim_start_matches("this is "));
                refusals.push(refusal);
            }
            None => licenses.push(license(root, body, account)?),
        }
    }
    // A licence that is broken matters more than the certificates beside it.
    match refusals.into_iter().min_by_key(|refusal| refusal.holds_no_licence) {
        Some(refusal) if licenses.is_empty() => Err(refusal),
        _ => Ok(licenses),
    }
}

/// The refusal of a document that holds no usable rights by its nature.
pub(super) fn declined(root: &Element) -> Option<Diagnostic> {
    without_rights(root.child("BODY")?).filter(|refusal| refusal.holds_no_licence)
}

/// What the document is and why it has no usable rights, if it has none.
fn without_rights(body: &Element) -> Option<Diagnostic> {
    let described =
        body.child("DESCRIPTOR").and_then(|it| it.child("OBJECT")).and_then(|it| it.value("type"));
    let refusal = |what: &str, why: &str| Diagnostic::no_licence(format!("this is {what}: {why}"), body.span);
    let refusal = match (body.value("type"), described) {
        (Some(PUBLISHING_LICENSE), _) => refusal(
            "an AD RMS publishing licence",
            "its rights are encrypted, and only the server can read them",
        ),
        (Some(LICENSE), Some(kind)) if kind != "Content-License" => refusal(
            "an AD RMS certificate",
            &format!("a `{kind}` vouches for an identity, and holds no rights to content"),
        ),
        (kind, _) if body.children_named("WORK").all(|work| work.child("RIGHTSGROUP").is_none()) => {
            let mut refusal =
                refusal("an AD RMS document without rights", "it has no `WORK` with a `RIGHTSGROUP`");
            refusal.holds_no_licence = body.child("REVOCATIONLIST").is_some()
                || kind.is_some_and(|kind| ![LICENSE, TEMPLATE, RIGHTS_DATA].contains(&kind));
            refusal
        }
        _ => return None,
    };
    Some(refusal.with_help(INSTEAD))
}

fn license(root: &Element, body: &Element, account: &mut Account) -> Result<License, Diagnostic> {
    let kind = body.take_value("type");
    for (element, attribute) in [(root, "version"), (root, "purpose"), (body, "version")] {
        shape::exact(element, attribute);
    }
    if root.child("SIGNATURE").is_some() {
        account.notes.assume(conventions::SIGNATURES);
    }
    describe(root, &["SIGNATURE"], account);
    describe(body, &["DISTRIBUTIONPOINT", "AUTHENTICATEDDATA"], account);
    let issued = body.child("ISSUEDTIME").map(time).transpose()?;
    let (principals, aliases, strays) = Default::default();
    let origin = (kind == Some(TEMPLATE)).then_some(PUBLICATION);
    let mut context = Context { principals, issued, owner: None, origin, aliases, strays, account };
    body.children_named("ISSUEDPRINCIPALS").for_each(|list| issued_to(list, &mut context));

    let (mut license, mut shared) = (License::default(), Grant::new(Body::Group(Vec::new()), body.span));
    let mut works = Vec::new();
    for child in &body.children {
        match child.local() {
            "WORK" => works.push(child),
            "ISSUEDTIME" | "ISSUEDPRINCIPALS" | "DISTRIBUTIONPOINT" | "AUTHENTICATEDDATA" => {}
            "DESCRIPTOR" if license.id.is_some() && context.account.departs() => {}
            "DESCRIPTOR" => descriptor(child, &mut license, context.account),
            "ISSUER" => license.issuers.push(Issuer { time: issued, ..issuer(child, context.account) }),
            _ => context.restrict(child, &mut shared)?,
        }
    }
    if issued.is_some() && license.issuers.is_empty() {
        context.account.notes.leave("the time of issue");
    }
    shared.conditions.extend(context.restrictions());
    let grants = works.iter().map(|element| work(element, kind, &mut context));
    let grants = grants.collect::<Result<Vec<_>, _>>()?.concat();

    let is_aside = |it: &&Element| {
        it.is_marked()
            && matches!(it.local(), "DESCRIPTOR" | "ISSUER" | "DISTRIBUTIONPOINT" | "AUTHENTICATEDDATA")
    };
    let mut strays = std::mem::take(&mut context.strays);
    for element in body.children.iter().filter(is_aside) {
        strays.extend(context.account.sweep(element, Place::Aside));
    }
    context.close(body, &mut shared);
    strays.extend(context.account.sweep(root, Place::Aside));
    context.close(root, &mut shared);
    license.grants = within(shared, grants);

    // A rewrite has this one place for what is not read.
    strays.retain(|stray| stray.is_child && stray.fate == Fate::Unread);
    if !strays.is_empty() {
        let unread = strays.into_iter().map(|stray| stray.element).collect();
        license.other_info.0.push(Namespace::R.element("otherInfo", unread, root.span));
    }
    account.take_described().iter().for_each(|term| account.notes.leave(format!("`{term}`")));
    Ok(license)
}

fn issued_to<'e>(list: &'e Element, context: &mut Context<'e, '_>) {
    for principal in &list.mark().children {
        if principal.local() != "PRINCIPAL" && context.account.departs() {
            continue;
        }
        describe(principal, &["PUBLICKEY", "DIGEST", "SECURITYLEVEL", "ENABLINGBITS"], context.account);
        let id = principal.take_value("internal-id");
        let Some(object) = Object::within(principal, context.account) else { continue };
        learn(&mut context.aliases, &object);
        // Of two with one number, the last counts.
        if let Some((earlier, _)) = id.and_then(|id| context.principals.insert(id, (principal, object))) {
            context.strays.extend(context.account.skip(earlier));
        }
    }
}

fn issuer(element: &Element, account: &mut Account) -> Issuer {
    describe(element, &["PUBLICKEY", "DIGEST", "SECURITYLEVEL"], account);
    let name = Object::within(element, account).and_then(|object| object.party(account));
    Issuer { principal: name.map(|name| Principal::Key(Key::named(name))), ..Issuer::default() }
}

/// The members, in the group if that adds anything to them.
fn within(group: Grant, members: Vec<Grant>) -> Vec<Grant> {
    let is_bare = group.variables.is_empty() && group.principals.is_empty() && group.conditions.is_empty();
    if is_bare || members.is_empty() { members } else { vec![Grant { body: Body::Group(members), ..group }] }
}

fn descriptor(element: &Element, license: &mut License, account: &mut Account) {
    let Object { id, name, .. } = Object::within(element, account).unwrap_or_default();
    license.id = id.map(Name::from);
    // A template has a name in each language, as in `LCID 1033:NAME Staff only:DESCRIPTION ...;`.
    let Some(all) = name else { return };
    let named = all.split_once(":NAME").map_or(all, |(_, rest)| rest);
    let short = named.split_once(":DESCRIPTION").map_or(named, |(name, _)| name).trim();
    if short != all {
        account.notes.leave("the template's descriptions, and its names in other languages");
    }
    license.titles.push(Title { text: short.to_owned(), ..Title::default() });
}

/// The owner that a work's `METADATA` names.
fn owner(metadata: &Element, context: &mut Context) -> Option<Name> {
    context.account.notes.leave("the work's `METADATA`");
    describe(metadata, &["SKU"], context.account);
    let object = metadata.child("OWNER").and_then(|owner| Object::within(owner, context.account));
    object.iter().for_each(|object| learn(&mut context.aliases, object));
    context.strays.extend(context.account.sweep(metadata, Place::Aside));
    object?.party(context.account)
}

/// The grants on one work, in a group that holds what applies to them all.
fn work(element: &Element, kind: Option<&str>, context: &mut Context) -> Result<Vec<Grant>, Diagnostic> {
    let mut group = Grant::new(Body::Group(Vec::new()), element.span);
    context.owner = element.child("METADATA").and_then(|metadata| owner(metadata, context));
    group.conditions.extend(context.restrictions());
    let Object { id, name, .. } = Object::within(element, context.account).unwrap_or_default();
    if name.is_some() {
        context.account.notes.leave("the work's name");
    }
    let resource = if let Some(id) = id {
        Resource::Asset(id.into(), Locator::Indirect(None))
    } else {
        if kind == Some(LICENSE) && context.account.departs() {
            let message = "this use licence does not say which work it is for, so it grants nothing";
            let bare = Element::new(element.name.clone(), element.span);
            let unknown = context.account.unknown_for(&bare, || Diagnostic::new(message, element.span));
            group.conditions.push(unknown.into());
        }
        context.account.notes.assume("an AD RMS template applies to any asset");
        group.variables.push(Variable { name: ANY_CONTENT.into(), patterns: Vec::new() });
        Resource::Variable(Reference { variable: ANY_CONTENT.into(), element: "digitalResource" })
    };
    let is_template = kind == Some(TEMPLATE) || id.is_none();
    context.origin = is_template.then_some(PUBLICATION);
    let mut listed = Vec::new();
    for child in &element.children {
        match child.local() {
            "OBJECT" | "METADATA" => {}
            "RIGHTSGROUP" => {
                shape::exact(child, "name");
                let (lists, others): (Vec<_>, Vec<_>) =
                    child.children.iter().partition(|it| it.local() == "RIGHTSLIST");
                listed.extend(lists.into_iter().flat_map(|list| &list.mark().children));
                others.into_iter().try_for_each(|other| context.restrict(other, &mut group))?;
            }
            _ => context.restrict(child, &mut group)?,
        }
    }
    listed.retain(|it| rights::is_right(it) || !context.account.departs());
    context.origin = is_template.then_some(LICENSING);
    let mut groups = Groups::of(&listed, &resource, context)?;
    // In a use licence, the server has already given the owner that right.
    if let Some(owner) =
        context.owner.clone().filter(|_| kind == Some(RIGHTS_DATA) && context.account.departs())
    {
        groups.add_owner(owner, element.child("METADATA").unwrap_or(element).span, context)?;
    }
    context.close(element, &mut group);
    Ok(within(group, groups.finish(context)?))
}
