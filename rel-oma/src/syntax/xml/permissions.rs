//! Reads permissions and their actions.

use std::collections::HashMap;

use rel_core::xml::Element;
use rel_core::{Diagnostic, Name};

use super::constraints::is_harmless;
use super::kept;
use super::reader::{Reader, is_restriction_group, takes_away, uid_in};
use crate::lint;
use crate::model::{Asset, Constraint, Grant, Permission, Term};
use crate::vocabulary::{Action, Tag};

/// The assets of an agreement, by what a permission may call them.
#[derive(Default)]
pub(super) struct Directory {
    by_id: HashMap<Name, usize>,
    by_uid: HashMap<Name, usize>,
}

impl Reader<'_> {
    pub(super) fn permission(
        &mut self,
        element: &Element,
        directory: &Directory,
    ) -> Result<Permission, Diagnostic> {
        let mut permission = Permission {
            on_expired_url: element.value("onExpiredURL").map(Name::from),
            extras: kept::attributes(element, &["onExpiredURL"]),
            span: element.span,
            ..Permission::default()
        };
        let mut terms = Vec::new();
        for child in &element.children {
            if Tag::of(child) == Some(Tag::Asset)
                && child.children.iter().all(|it| Tag::of(it) == Some(Tag::Context))
            {
                let position = self.referent(child, directory);
                permission.assets.get_or_insert_default().extend(position);
            } else if let Some(action) = action_of(child) {
                permission.grants.push(self.grant(action, child)?);
            } else if restricts_permission(child) {
                self.restriction(child, &mut terms)?;
            } else {
                self.unknown_action(child);
                permission.extras.elements.push(kept::element(child));
            }
        }
        permission.constraint = self.constraint(terms, element);
        permission.assets.iter_mut().for_each(|assets| {
            assets.sort_unstable();
            assets.dedup();
        });
        permission.grants.sort_by(|a, b| a.action.cmp(&b.action));
        if let Some([_, again]) = permission.grants.array_windows().find(|[a, b]| a.action == b.action) {
            let action = again.action.word();
            let message =
                format!("`{action}` stands twice in this permission; the two are read as alternatives");
            self.doubt("repeated-action", Diagnostic::new(message, again.span));
        }
        Ok(permission)
    }

    /// The position of the asset that a permission names.
    fn referent(&mut self, reference: &Element, directory: &Directory) -> Option<usize> {
        let (kind, name, names) = match reference.value("idref") {
            Some(id) => ("id", Name::from(id), &directory.by_id),
            None => ("uid", uid_in(reference).unwrap_or_default(), &directory.by_uid),
        };
        let position = names.get(&name).copied();
        if position.is_none() {
            let message =
                format!("no asset of the agreement has the {kind} `{name}`, so this grants nothing");
            self.doubt("dangling-idref", Diagnostic::new(message, reference.span));
        }
        position
    }

    fn grant(&mut self, action: Action, element: &Element) -> Result<Grant, Diagnostic> {
        let mut extras = kept::attributes(element, if action.is_export() { &["mode"] } else { &[] });
        let mut terms = Vec::new();
        for child in &element.children {
            match Tag::of(child) {
                Some(Tag::Context) if !hides_restriction(child) => extras.elements.push(kept::element(child)),
                _ => self.restriction(child, &mut terms)?,
            }
        }
        Ok(Grant { action, constraint: self.constraint(terms, element), extras, span: element.span })
    }

    /// Completes the constraint of a permission or action, in which text can only be a stray restriction.
    fn constraint(&mut self, mut terms: Vec<Term>, holder: &Element) -> Constraint {
        let known = ["id", "mode", "onExpiredURL", "transcribe"];
        for attribute in holder.attributes.iter().filter(|attribute| !is_harmless(attribute, &known)) {
            let message =
                format!("the attribute `{}` has no meaning in OMA REL, and is ignored", attribute.name);
            self.doubt("unknown-term", Diagnostic::new(message, attribute.span));
        }
        if !holder.text().is_empty() {
            let stray = Element::new(Tag::Constraint.name(), holder.span).with_text(holder.text());
            terms.push(self.not_understood(&stray));
        }
        Constraint::new(terms)
    }

    fn unknown_action(&mut self, element: &Element) {
        let message = match Tag::of(element) {
            Some(Tag::Context) => return,
            Some(Tag::Export) => "an `export` without the mode `move` or `copy` grants nothing".to_owned(),
            _ => format!("`{}` is not an action of OMA REL, so it grants nothing", element.name),
        };
        self.doubt("unknown-term", lint::unknown_element(element, message));
    }
}

impl Directory {
    pub(super) fn add(&mut self, asset: &Asset, position: usize) -> Result<(), Diagnostic> {
        if let Some(uid) = &asset.uid {
            self.by_uid.entry(uid.clone()).or_insert(position);
        }
        match &asset.id {
            Some(id) if self.by_id.insert(id.clone(), position).is_some() => {
                Err(Diagnostic::new(format!("two assets have the id `{id}`"), asset.span))
            }
            _ => Ok(()),
        }
    }
}

fn action_of(element: &Element) -> Option<Action> {
    match (Tag::of(element)?, element.value("mode")) {
        (Tag::Export, Some("move")) => Some(Action::ExportMove),
        (Tag::Export, Some("copy")) => Some(Action::ExportCopy),
        (tag, _) => tag.local().parse().ok(),
    }
}

/// Whether a child of a permission limits it. An unknown child is an action, unless it looks like a
/// misspelt restriction or list of assets, which must not be passed over.
fn restricts_permission(element: &Element) -> bool {
    match Tag::of(element).or_else(|| lint::intended(element)) {
        Some(Tag::Context) => hides_restriction(element),
        Some(tag) => tag.restricts() || matches!(tag, Tag::Asset | Tag::Permission),
        None => {
            let is_bare_term = |it| Tag::of(it).is_some_and(Tag::restricts) && !is_restriction_group(it);
            takes_away(element)
                || element.attribute("idref").is_some()
                || element.children.iter().any(is_bare_term)
        }
    }
}

fn hides_restriction(element: &Element) -> bool {
    element.descendants().any(|inner| Tag::of(inner).is_some_and(Tag::restricts))
}
