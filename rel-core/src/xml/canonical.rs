//! One text for all the ways of writing an element. Stored fingerprints depend on it, so it never changes.

use std::hash::{Hash, Hasher};

use super::tree::{Element, QName, trim};

impl Element {
    /// A text that is the same for two elements exactly when they differ only in prefixes, in the order of
    /// attributes, in comments or in white space around values. It is not XML.
    pub fn canonical(&self) -> String {
        let mut out = String::new();
        self.push_canonical(&mut out);
        out
    }

    fn push_canonical(&self, out: &mut String) {
        push_name(&self.name, out);
        let mut attributes: Vec<_> = (self.attributes.iter())
            .map(|attribute| {
                let mut text = String::from("@");
                push_name(&attribute.name, &mut text);
                self.push_value(&attribute.value, &mut text);
                text
            })
            .collect();
        attributes.sort_unstable();
        out.push('(');
        out.extend(attributes);
        for (text, child) in self.content() {
            if !trim(text).is_empty() {
                self.push_value(text, out);
            }
            if let Some(child) = child {
                child.push_canonical(out);
            }
        }
        out.push(')');
    }

    fn push_value(&self, value: &str, out: &mut String) {
        match self.name_in(value) {
            Some(name) => {
                out.push('[');
                push_name(&name, out);
                out.push(']');
            }
            None => push_quoted(trim(value), out),
        }
    }
}

fn push_name(name: &QName, out: &mut String) {
    out.push('{');
    if name.is_undeclared() {
        out.push_str(&name.prefix);
    } else {
        push_quoted(&name.namespace, out);
    }
    out.push('}');
    out.push_str(&name.local);
}

fn push_quoted(text: &str, out: &mut String) {
    out.push('"');
    for character in text.chars() {
        if matches!(character, '"' | '\\') {
            out.push('\\');
        }
        out.push(character);
    }
    out.push('"');
}

impl PartialEq for Element {
    fn eq(&self, other: &Self) -> bool {
        self.canonical() == other.canonical()
    }
}

impl Eq for Element {}

impl Hash for Element {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.canonical().hash(state);
    }
}
