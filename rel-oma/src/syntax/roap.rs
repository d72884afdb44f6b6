//! Rights objects inside ROAP, the protocol that delivers those of REL 2. Its signatures are not verified.

use rel_core::accounting::{Fate, Place};
use rel_core::xml::{Attribute, Element};
use rel_core::{Diagnostic, Name, conventions};

use super::xml::Reader;
use crate::dictionary::is_rights_term;
use crate::model::RightsObject;
use crate::vocabulary::{Tag, is_native};

/// The elements that hold other parts of a response, with the attributes that they may have.
const FRAMES: &str = "roResponse joinDomainResponse protectedRO ro roContainer extensions";
const ATTRIBUTES: &str = "status sessionId id Id version stateful domainRO riURL";
/// The identities, signatures and keys of the protocol.
const CREDENTIALS: &str =
    "deviceID riID domainID nonce certificateChain ocspResponse signature mac timeStamp encKey";

pub(super) fn is_roap(root: &Element) -> bool {
    root.name.namespace.starts_with("urn:oma:bac:dldrm:roap")
        || root.name.prefix == "roap"
        || matches!(root.local(), "roResponse" | "protectedRO" | "roapTrigger" | "roContainer")
}

/// Reads every rights object below a root that is not itself one.
pub(super) fn read(root: &Element, reader: &mut Reader<'_>) -> Result<Vec<RightsObject>, Diagnostic> {
    let mut objects = Vec::new();
    collect(root, None, reader, &mut objects)?;
    if objects.is_empty() {
        return Err(without_rights(root));
    }
    let mut strays = reader.strays(root, Place::Aside);
    // ROAP forbids a device to pass over a critical extension.
    let is_critical = |element: &Element| matches!(element.value("critical"), Some("true" | "1"));
    for stray in strays.iter_mut().filter(|stray| is_critical(&stray.element)) {
        stray.fate = Fate::Restriction;
    }
    reader.leave(strays);
    if let Some(status) = failure(root) {
        reader.notes.warn(format!("the status of this response is `{status}`, not `Success`"), root.span);
    }
    if is_roap(root) {
        reader.provenance.assumptions.insert(conventions::SIGNATURES);
        reader.provenance.packaging.insert("the ROAP wrapper, with its signatures and keys".into());
    } else {
        reader.provenance.packaging.insert("the XML around the rights objects".into());
    }
    Ok(objects)
}

fn collect(
    holder: &Element,
    issuer: Option<&Name>,
    reader: &mut Reader<'_>,
    objects: &mut Vec<RightsObject>,
) -> Result<(), Diagnostic> {
    let named = holder.child("riID").map(|id| id.descendants().map(Element::text).collect::<Name>());
    let (issuer, before) = (named.as_ref().or(issuer), objects.len());
    for child in &holder.children {
        if Tag::of(child) == Some(Tag::Rights)
            || (child.local() == "rights" && child.child("agreement").is_some())
        {
            if Tag::of(child).is_none() && !is_roap(child) {
                let message = format!("`{}` is in a foreign namespace, and is read as OMA's", child.name);
                reader.notes.warn(message, child.span);
            }
            let mut object = reader.object(child)?;
            object.issuer.0 = issuer.cloned();
            objects.push(object);
        } else {
            collect(child, issuer, reader, objects)?;
        }
    }
    if objects.len() > before && is_rights_term(&holder.name) && !is_among(holder, FRAMES) {
        let message = format!("a rights object inside `{}` is not understood", holder.name);
        return Err(Diagnostic::new(message, holder.span));
    }
    mark(holder, objects.len() > before);
    Ok(())
}

fn is_among(element: &Element, words: &str) -> bool {
    let is_own = element.name.namespace.is_empty() || is_roap(element) || is_native(&element.name);
    is_own && words.split(' ').any(|word| word == element.local())
}

/// Marks what the protocol defines of an element, and an element through which rights were reached.
fn mark(element: &Element, holds_rights: bool) {
    if is_among(element, FRAMES) {
        for word in ATTRIBUTES.split(' ') {
            let is_own = |Attribute { name, .. }: &Attribute| {
                name.local == word && (is_native(name) || name.namespace == element.name.namespace)
            };
            element.take_attribute(is_own);
        }
    } else if holds_rights {
        element.mark();
    } else if is_among(element, CREDENTIALS) && !element.descendants().any(|it| is_rights_term(&it.name)) {
        element.take_all();
    }
}

fn failure(response: &Element) -> Option<&str> {
    response.value("status").filter(|status| *status != "Success" && is_roap(response))
}

fn without_rights(root: &Element) -> Diagnostic {
    // These exist to carry rights, so one that has none is damaged.
    let is_delivery = matches!(root.local(), "roResponse" | "protectedRO" | "ro" | "roContainer");
    let is_sound = is_roap(root) && (!is_delivery || failure(root).is_some());
    let error = |message: String| {
        if is_sound {
            Diagnostic::no_licence(message, root.span)
        } else {
            Diagnostic::new(message, root.span)
        }
    };
    if root.local().eq_ignore_ascii_case("roapTrigger") {
        return error(
            "this is a ROAP trigger, which tells a device where to ask for rights and holds none".into(),
        )
        .with_help("give the `roResponse` that the rights issuer sends in answer");
    }
    error(match failure(root) {
        Some(status) => format!("this ROAP response has the status `{status}`, and holds no rights object"),
        None if is_roap(root) => format!("this ROAP `{}` holds no rights object", root.local()),
        None => format!("expected the `rights` element of OMA REL, found `{}`", root.name),
    })
}
