//! Rights objects inside ROAP, the protocol that delivers those of REL 2. Its signatures are not verified.

use rel_core::xml::Element;
use rel_core::{Diagnostic, Name, conventions};

use super::Reader;
use crate::model::RightsObject;
use crate::vocabulary::Tag;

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
    if let Some(status) = failure(root) {
        reader.notes.warn(format!("the status of this response is `{status}`, not `Success`"), root.span);
    }
    if is_roap(root) {
        reader.provenance.assumptions.insert(conventions::SIGNATURES);
        reader.provenance.packaging.insert("the ROAP wrapper, with its signatures and keys");
    } else {
        reader.provenance.packaging.insert("the XML around the rights objects");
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
    let issuer = named.as_ref().or(issuer);
    for child in &holder.children {
        if Tag::of(child) == Some(Tag::Rights)
            || (child.local() == "rights" && child.child("agreement").is_some())
        {
            let mut object = reader.object(child)?;
            object.issuer.0 = issuer.cloned();
            objects.push(object);
        } else {
            collect(child, issuer, reader, objects)?;
        }
    }
    Ok(())
}

fn failure(response: &Element) -> Option<&str> {
    response.value("status").filter(|status| *status != "Success" && is_roap(response))
}

fn without_rights(root: &Element) -> Diagnostic {
    let error = |message: String| Diagnostic::new(message, root.span);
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
