//! Keys, and the names by which histories and `--trust` know them.

use rel_core::Name;
use rel_core::accounting::Place;
use rel_core::name::Fingerprint;
use rel_core::xml::Element;

use super::{Reader, name_of};
use crate::model::Key;
use crate::syntax::account::is_key_material;
use crate::syntax::shape::{self, Read, ensure, required};
use crate::vocabulary::Namespace::{Dsig, R};
use crate::vocabulary::term;

/// The attributes of XML Signature and XML Encryption.
pub(super) const ATTRIBUTES: [&str; 8] =
    ["Id", "URI", "URN", "Type", "Algorithm", "Encoding", "MimeType", "Recipient"];

impl Reader<'_> {
    /// The key of a `keyHolder`.
    pub(super) fn key(&mut self, element: &Element) -> Read<Key> {
        ensure(term(element) == (Some(R), "keyHolder"))?;
        let info = shape::field(element, R, "info")?;
        let mut parts = Vec::from_iter(&info.children);
        parts.retain(|part| is_key_material(part) || !self.account.passes_over(part, Place::OnNameless));
        shape::mark_known(info, &ATTRIBUTES, &is_key_material);
        if let [only] = parts[..]
            && !is_key_material(only)
        {
            shape::mark_known(only, &["URI"], &|_| true);
        }
        for local in ["KeyName", "KeyValue", "X509Data"] {
            info.children_named(local).skip(1).for_each(|repeated| _ = self.account.skip(repeated));
        }
        self.account.exhaust(info)?;
        required(of_info(info, &parts))
    }
}

/// The key that these parts of an `info` element describe.
pub(super) fn of_info(info: &Element, parts: &[&Element]) -> Option<Key> {
    let is = |local| move |part: &&Element| term(part) == (Some(Dsig), local);
    let parts = || parts.iter().copied();
    let named = parts().find(is("KeyName")).map(Element::text).filter(|text| !text.is_empty());
    let digest = parts().find(is("KeyValue")).or_else(|| parts().find(|it| !is("KeyName")(it))).map(digest);
    Some(Key { name: named.map(name_of).or_else(|| digest.clone())?, digest, info: info.into() })
}

/// The same for every way of wrapping the key's Base64.
fn digest(value: &Element) -> Name {
    let fingerprint = Fingerprint::of(|fields| {
        for element in value.descendants() {
            fields.add(element.local()).add(element.text().split_ascii_whitespace().collect::<String>());
            element.value("URI").into_iter().for_each(|uri| _ = fields.add(uri));
        }
    });
    fingerprint.to_string().replace("urn:uuid:", Key::DIGEST).replace('-', "").into()
}
