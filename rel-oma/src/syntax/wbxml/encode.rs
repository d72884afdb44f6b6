//! A tree of REL 1.0 to WBXML 1.3.

use base64::Engine;
use base64::engine::general_purpose::STANDARD as BASE64;
use rel_core::Diagnostic;
use rel_core::xml::Element;

use super::tokens::{
    END, FIRST_TOKEN, FIRST_VALUE, HAS_ATTRIBUTES, HAS_CONTENT, INLINE_STRING, NAMESPACES, OPAQUE, PUBLIC_ID,
    TAGS, UTF_8,
};
use crate::vocabulary::Tag;

const VERSION_1_3: u8 = 0x03;

pub(in crate::syntax) fn encode(rights: &Element) -> Result<Vec<u8>, Diagnostic> {
    let string_table_length = 0;
    let mut out = vec![VERSION_1_3, PUBLIC_ID, UTF_8, string_table_length];
    element(rights, &mut out)?;
    Ok(out)
}

fn element(element: &Element, out: &mut Vec<u8>) -> Result<(), Diagnostic> {
    let Some((token, tag)) = (FIRST_TOKEN..).zip(TAGS).find(|(_, tag)| Tag::of(element) == Some(*tag)) else {
        return Err(Diagnostic::new(format!("WBXML has no token for `{}`", element.name), element.span));
    };
    let has_content = !element.text().is_empty() || !element.children.is_empty();
    let flag = |holds: bool, flag: u8| if holds { flag } else { 0 };
    out.push(token | flag(has_content, HAS_CONTENT) | flag(tag == Tag::Rights, HAS_ATTRIBUTES));
    if tag == Tag::Rights {
        let declarations = (FIRST_TOKEN..).zip(FIRST_VALUE..).take(NAMESPACES.len());
        out.extend(declarations.flat_map(<[u8; 2]>::from).chain([END]));
    }
    if has_content {
        value(element, out)?;
        element.children.iter().try_for_each(|child| self::element(child, out))?;
        out.push(END);
    }
    Ok(())
}

fn value(element: &Element, out: &mut Vec<u8>) -> Result<(), Diagnostic> {
    let text = element.text();
    let is_key = Tag::of(element) == Some(Tag::KeyValue);
    // A key that is not base64 stays text, so that nothing is lost.
    if let Some(key) =
        is_key.then(|| BASE64.decode(text.split_whitespace().collect::<String>()).ok()).flatten()
    {
        out.push(OPAQUE);
        number(key.len(), out);
        out.extend(key);
    } else if text.contains('\0') {
        return Err(Diagnostic::new("WBXML cannot hold the character U+0000", element.span));
    } else if !text.is_empty() {
        out.extend([INLINE_STRING].into_iter().chain(text.bytes()).chain([0]));
    }
    Ok(())
}

/// Seven bits a byte, the highest first, with the top bit set on all but the last.
fn number(value: usize, out: &mut Vec<u8>) {
    for group in (0..=value.checked_ilog2().unwrap_or(0) / 7).rev() {
        out.push((value >> (7 * group)) as u8 & 0x7F | if group > 0 { 0x80 } else { 0 });
    }
}
