//! What is wrong with a document, in a user's words.

use quick_xml::errors::{Error, IllFormedError, SyntaxError};
use quick_xml::escape::EscapeError;
use quick_xml::events::attributes::AttrError;

use super::tree::Element;
use crate::diagnostic::{Diagnostic, Span};

const BARE_AMPERSAND: &str = "this `&` starts no reference; write `&amp;`";

pub(super) fn of_markup(error: &Error, span: Span) -> Diagnostic {
    let message = match error {
        Error::Syntax(SyntaxError::InvalidBangMarkup) => "`<!` starts no comment, CDATA section or DOCTYPE",
        Error::Syntax(SyntaxError::UnclosedPI | SyntaxError::UnclosedXmlDecl) => "this `<?` is never closed",
        Error::Syntax(SyntaxError::UnclosedComment) => "the input ends inside this comment",
        Error::Syntax(SyntaxError::UnclosedDoctype) => "the input ends inside this DOCTYPE",
        Error::Syntax(SyntaxError::UnclosedCData) => "the input ends inside this CDATA section",
        Error::Syntax(SyntaxError::UnclosedTag) => "the input ends inside this tag",
        Error::Syntax(_) => "the input ends inside an attribute value of this tag",
        Error::IllFormed(IllFormedError::MissingDoctypeName) => "this DOCTYPE has no name",
        Error::IllFormed(IllFormedError::UnclosedReference)
        | Error::Escape(EscapeError::UnterminatedEntity(_)) => BARE_AMPERSAND,
        Error::Escape(EscapeError::UnrecognizedEntity(_, name)) => return of_entity(name, span),
        Error::Escape(_) => "this character reference names no character that XML allows",
        Error::InvalidAttr(AttrError::UnquotedValue(_)) => "an attribute value in this tag has no quotes",
        Error::InvalidAttr(AttrError::ExpectedQuote(..)) => "an attribute value in this tag is never closed",
        Error::InvalidAttr(_) => "an attribute in this tag has no value",
        _ => "the XML is not well-formed here",
    };
    Diagnostic::new(message, span)
}

fn of_entity(name: &str, span: Span) -> Diagnostic {
    if !super::is_name(name) {
        return Diagnostic::new(BARE_AMPERSAND, span);
    }
    Diagnostic::new(format!("the entity `&{name};` is not one of the five that XML predefines"), span)
        .with_help("no other file is loaded; write the text itself, or a character reference")
}

pub(super) fn of_character(character: char, span: Span) -> Diagnostic {
    Diagnostic::new(format!("XML cannot hold the character U+{:04X}", u32::from(character)), span)
}

pub(super) fn of_open_comment(span: Span) -> Diagnostic {
    Diagnostic::new("this comment holds both markup and `--`, so it may not end where it was meant to", span)
        .with_help("close it with `-->`; XML allows no other `--` in a comment")
}

pub(super) fn of_include(element: &Element) -> Diagnostic {
    Diagnostic::new(format!("`{}` is an XInclude, and no other file is loaded", element.name), element.span)
        .with_help("put the included text in its place, as `xmllint --xinclude` does")
}

pub(super) fn of_base(span: Span) -> Diagnostic {
    Diagnostic::new("`xml:base` could change the identifiers, and is not applied", span)
        .with_help("write each identifier in full, and leave out `xml:base`")
}
