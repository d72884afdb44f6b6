//! Keys, and the names by which histories and `--trust` know them.

use rel_core::Name;
use rel_core::name::Fingerprint;
use rel_core::xml::Element;

use super::name_of;
use crate::model::Key;
use crate::syntax::shape;
use crate::vocabulary::Namespace::{Dsig, R};
use crate::vocabulary::term;

/// The key of a `keyHolder`.
pub(super) fn of_holder(element: &Element) -> Option<Key> {
    of_info(shape::only(element, R, "info").ok().filter(|_| term(element) == (Some(R), "keyHolder"))?)
}

/// The key that an `info` element describes.
pub(super) fn of_info(info: &Element) -> Option<Key> {
    let is = |local| move |child: &&Element| term(child) == (Some(Dsig), local);
    let named = info.children.iter().find(is("KeyName")).map(Element::text).filter(|text| !text.is_empty());
    let value = info
        .children
        .iter()
        .find(is("KeyValue"))
        .or_else(|| info.children.iter().find(|it| !is("KeyName")(it)));
    let digest = value.map(digest);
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
    fingerprint.to_string().replace("urn:uuid:", "key:").replace('-', "").into()
}
