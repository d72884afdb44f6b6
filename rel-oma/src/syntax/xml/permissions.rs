//! Reads permissions and their actions.

use rel_core::accounting::Place;
use rel_core::xml::Element;
use rel_core::{Diagnostic, Name};

use super::elements::{take_uid_in, uid_in, value};
use super::reader::{Directory, Reader};
use crate::model::{Constraint, Grant, Permission, Term, Test};
use crate::vocabulary::{Action, Tag};

impl Reader<'_> {
    pub(super) fn permission(
        &mut self,
        element: &Element,
        directory: &Directory,
    ) -> Result<Permission, Diagnostic> {
        let on_expired_url = value(element, "onExpiredURL").map(Name::from);
        let mut permission = Permission { on_expired_url, span: element.span, ..Permission::default() };
        let (mut terms, outer) = (self.loose_text(element), self.restrictions.len());
        for child in &element.children {
            if self.is_reference(child) {
                let position = self.referent(child, directory);
                permission.assets.get_or_insert_default().extend(position);
            } else if let Some(action) = action_of(child) {
                permission.grants.push(self.grant(action, child)?);
            } else if Tag::of(child).is_some_and(Tag::restricts) {
                self.restriction(child, &mut terms)?;
            }
        }
        permission.extras = self.extras(element, Place::OnTheWay);
        permission.constraint = self.constraint(terms, outer);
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

    fn is_reference(&mut self, element: &Element) -> bool {
        let mut more = element.children.iter().filter(|it| Tag::of(it) != Some(Tag::Context)).peekable();
        Tag::of(element) == Some(Tag::Asset)
            && (more.peek().is_none() || (more.all(|it| self.describes(it)) && self.allows_annotation()))
    }

    /// The position of the asset that a permission names.
    fn referent(&mut self, reference: &Element, directory: &Directory) -> Option<usize> {
        let (kind, name, names) = match value(reference, "idref") {
            Some(id) => ("id", Name::from(id), &directory.by_id),
            None => ("uid", take_uid_in(reference).unwrap_or_default(), &directory.by_uid),
        };
        let position = names.get(&name).copied();
        // A uid beside an `idref` is understood if both name one asset.
        if uid_in(reference).is_some_and(|uid| directory.by_uid.get(uid).copied() == position) {
            take_uid_in(reference);
        }
        reference.children.iter().filter(|it| Tag::of(it) == Some(Tag::Context)).for_each(|it| _ = it.mark());
        self.settle(reference, Place::OnTheWay);
        if position.is_none() {
            let message =
                format!("no asset of the agreement has the {kind} `{name}`, so this grants nothing");
            self.doubt("dangling-idref", Diagnostic::new(message, reference.span));
        }
        position
    }

    fn grant(&mut self, action: Action, element: &Element) -> Result<Grant, Diagnostic> {
        if action.is_export() {
            value(element, "mode");
        }
        let (mut terms, outer) = (self.loose_text(element), self.restrictions.len());
        for child in element.children.iter().filter(|child| Tag::of(child) != Some(Tag::Context)) {
            self.restriction(child, &mut terms)?;
        }
        let extras = self.extras(element, Place::OnTheWay);
        Ok(Grant { action, constraint: self.constraint(terms, outer), extras, span: element.span })
    }

    /// Text in a permission or action is kept as a constraint, for which every syntax has a place.
    fn loose_text(&mut self, holder: &Element) -> Vec<Term> {
        let text = Some(holder.take_text()).filter(|text| !text.is_empty());
        text.map(|text| self.not_understood(&Tag::Constraint.holding(text, holder.span)))
            .into_iter()
            .collect()
    }

    /// Completes the terms of a permission or action with what the sweep found in it.
    fn constraint(&mut self, mut terms: Vec<Term>, outer: usize) -> Constraint {
        for unknown in self.restrictions.split_off(outer) {
            self.warn_of(&unknown, false);
            terms.push(Term { span: unknown.element.span, test: Test::Unknown(unknown) });
        }
        Constraint::new(terms)
    }
}

fn action_of(element: &Element) -> Option<Action> {
    match (Tag::of(element)?, element.value("mode")) {
        (Tag::Export, Some("move")) => Some(Action::ExportMove),
        (Tag::Export, Some("copy")) => Some(Action::ExportCopy),
        (tag, _) => tag.local().parse().ok(),
    }
}
