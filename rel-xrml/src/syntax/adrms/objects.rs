//! The people, servers and works that AD RMS names, and the elements that only describe them.

use rel_core::Name;
use rel_core::xml::Element;

use crate::syntax::account::Account;
use crate::syntax::shape;

/// The elements of description that hold others, with what a report calls them.
const DESCRIPTION: [(&str, &str); 8] = [
    ("SIGNATURE", "the issuer's signature"),
    ("PUBLICKEY", "public keys"),
    ("DIGEST", "digests"),
    ("ENABLINGBITS", "the sealed content key"),
    ("SECURITYLEVEL", "security levels"),
    ("DISTRIBUTIONPOINT", "distribution points"),
    ("AUTHENTICATEDDATA", "the application's data in `AUTHENTICATEDDATA`"),
    ("SKU", "the work's `SKU`"),
];

/// Leaves behind those children of an element that have one of these names, and only describe.
pub(super) fn describe(holder: &Element, names: &[&str], account: &mut Account) {
    const INSIDE: [&str; 7] = ["OBJECT", "ID", "NAME", "ADDRESS", "ALGORITHM", "PARAMETER", "VALUE"];
    let title = |it: &Element| DESCRIPTION.iter().find(|(local, _)| *local == it.local()).map(|it| it.1);
    let is_known = |it: &Element| INSIDE.contains(&it.local()) || title(it).is_some();
    for child in holder.mark().children.iter().filter(|it| names.contains(&it.local())) {
        shape::mark_known(child, &["type", "name", "value", "encoding", "size", "id"], &is_known);
        title(child).into_iter().for_each(|title| account.notes.leave(title));
    }
}

/// What an `OBJECT` says.
#[derive(Default)]
pub(super) struct Object<'e> {
    pub(super) id: Option<&'e str>,
    pub(super) id_type: Option<&'e str>,
    pub(super) name: Option<&'e str>,
    /// The other e-mail addresses of a person.
    pub(super) aliases: Vec<&'e str>,
}

impl<'e> Object<'e> {
    /// The first `OBJECT` in an element, if it has one.
    pub(super) fn within(holder: &'e Element, account: &mut Account) -> Option<Self> {
        let element = holder.mark().child("OBJECT")?;
        shape::exact(element, "type");
        let text = |local| element.child(local).map(Element::take_text).filter(|text| !text.is_empty());
        let id_type = element.child("ID").and_then(|id| id.take_value("type"));
        let mut aliases = Vec::new();
        for address in element.children_named("ADDRESS") {
            match (address.take_value("type"), address.take_text()) {
                (Some("email_alias"), alias) if !alias.is_empty() => aliases.push(alias),
                _ => account.notes.leave("addresses"),
            }
        }
        Some(Self { id: text("ID"), id_type, name: text("NAME"), aliases })
    }

    /// A person is known by an e-mail address and a server by its name, or failing that by an identifier.
    pub(super) fn party(&self, account: &mut Account) -> Option<Name> {
        if self.name.and(self.id).is_some() {
            account.notes.leave("the identifiers of accounts and servers");
        }
        self.name.or(self.id).map(Name::from)
    }
}
