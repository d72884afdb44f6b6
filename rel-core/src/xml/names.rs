//! The names in a start tag: their form and their namespaces.

use super::tree::{Attribute, Scope, XML_NAMESPACE, is_name, split, trim};
use crate::diagnostic::{Diagnostic, Span};

pub(super) fn check_name(written: &str, span: Span) -> Result<(), Diagnostic> {
    if split(written).map_or_else(|| is_name(written), |(prefix, local)| is_name(prefix) && is_name(local)) {
        return Ok(());
    }
    Err(match written {
        "" => Diagnostic::new("this `<` starts no tag; write `&lt;`", span),
        _ => Diagnostic::new(format!("`{written}` is not an XML name"), span),
    })
}

/// Moves the namespace declarations among the attributes into a scope, and resolves the other names in it.
pub(super) fn declare(outer: &Scope, attributes: &mut Vec<Attribute>) -> Result<Scope, Diagnostic> {
    if attributes.is_empty() {
        return Ok(outer.clone());
    }
    check_distinct(attributes)?;
    attributes.iter().try_for_each(check_binding)?;
    let mut bindings = Vec::new();
    attributes.retain(|Attribute { name, value, .. }| {
        let prefix = match (name.prefix.as_str(), name.local.as_str()) {
            ("", "xmlns") => "",
            ("xmlns", prefix) => prefix,
            _ => return true,
        };
        bindings.push((prefix.into(), if trim(value) == value { value.clone() } else { trim(value).into() }));
        false
    });
    let scope = outer.with(bindings);
    for Attribute { name, .. } in attributes.iter_mut().filter(|attribute| !attribute.name.prefix.is_empty())
    {
        name.namespace = scope.lookup(&name.prefix).cloned().unwrap_or_default();
    }
    check_distinct(attributes)?;
    Ok(scope)
}

/// `xml:base` and its kin are known by their prefix.
fn check_binding(Attribute { name, value, span }: &Attribute) -> Result<(), Diagnostic> {
    if name.prefix == "xmlns" && (name.local == "xml") != (trim(value) == XML_NAMESPACE) {
        return Err(Diagnostic::new("the prefix `xml` and its namespace belong to each other alone", *span));
    }
    Ok(())
}

fn check_distinct(attributes: &[Attribute]) -> Result<(), Diagnostic> {
    fn identity(Attribute { name, .. }: &Attribute) -> (&str, &str, &str) {
        (&name.local, &name.namespace, if name.is_undeclared() { &name.prefix } else { "" })
    }
    if attributes.len() < 2 {
        return Ok(());
    }
    let mut sorted: Vec<_> = attributes.iter().collect();
    sorted.sort_by_key(|attribute| identity(attribute));
    match sorted.array_windows().find(|[first, second]| identity(first) == identity(second)) {
        Some([_, again]) => {
            Err(Diagnostic::new(format!("the attribute `{}` is given twice", again.name), again.span))
        }
        None => Ok(()),
    }
}
