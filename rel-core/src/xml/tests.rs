use super::*;
use crate::diagnostic::Span;
use crate::limits;

/// The message of the fault in `text`, and the text that it points at.
fn fault(text: &str) -> (String, &str) {
    let error = parse(text).unwrap_err();
    (error.message, at(text, error.span))
}

fn at(text: &str, span: Span) -> &str {
    &text[span.range().unwrap()]
}

#[test]
fn names_are_resolved_and_places_kept() {
    let text = "\n<?xml version='1.0'?><!DOCTYPE a SYSTEM 'http://example.com/a.dtd' [<!ENTITY e 'x>'>]>\
        <a xmlns='urn:a' xmlns:p='urn:p'><p:b p:c = \"1\" d='p:e'>x<!-- -->&amp;<![CDATA[<]]>&#xe9;</p:b><q:f/></a>";
    let root = parse(text).unwrap();
    let [b, f] = &root.children[..] else { panic!("two children") };
    assert!(root.name.is("urn:a", "a") && b.name.is("urn:p", "b") && f.name.is_undeclared());
    assert!(b.attributes[0].name.is("urn:p", "c") && b.attributes[1].name.is("", "d"));
    assert!(b.resolve(b.value("d").unwrap()).is("urn:p", "e"));
    assert_eq!(b.text(), "x&<é");
    assert_eq!((at(text, b.attributes[0].span), at(text, f.span)), ("p:c = \"1\"", "<q:f/>"));
    assert!(sniff(text).unwrap().name.is("urn:a", "a"));
    assert!(sniff("<http://example.com/s> a <http://example.com/o> .").is_none());
}

#[test]
fn each_fault_has_a_cause_and_a_place() {
    for (text, cause, place) in [
        ("<a><b></a>", "expected `</b>`", "</a>"),
        ("<a><b>", "ends before `b` is closed", "<b>"),
        ("<a/></a>", "closes no element", "</a>"),
        ("<a/><b/>", "second root", "<b/>"),
        ("<a/>\n é", "outside the root", "é"),
        ("<a b='1' b='2'/>", "given twice", "b='2'"),
        ("<a xmlns:p='u' xmlns:q='u' p:b='1' q:b='2'/>", "given twice", "q:b='2'"),
        ("<a b=1/>", "no quotes", "<a b=1/>"),
        ("<!DOCTYPE a [<!ENTITY e 'x'>]><a>&e;</a>", "entity `&e;`", "&e;"),
        ("<a b='&e;'/>", "entity `&e;`", "b='&e;'"),
        ("<a>x & y</a>", "`&amp;`", "&"),
        ("<a>&#1;</a>", "U+0001", "&#1;"),
        ("<a>\u{1b}</a>", "U+001B", "\u{1b}"),
        ("<a><1/></a>", "not an XML name", "<1/>"),
        ("<a xml:base='http://example.com/'/>", "`xml:base`", "xml:base='http://example.com/'"),
        (
            "<a xmlns:x='http://www.w3.org/XML/1998/namespace'/>",
            "the prefix `xml`",
            "xmlns:x='http://www.w3.org/XML/1998/namespace'",
        ),
        ("<a xmlns:i='http://www.w3.org/2001/XInclude'><i:include/></a>", "XInclude", "<i:include/>"),
        ("<!DOCTYPE a [%p;]><a/>", "parameter entity", "<!DOCTYPE a [%p;]>"),
        ("<!DOCTYPE a [<!ATTLIST a %p;>]><a/>", "parameter entity", "<!DOCTYPE a [<!ATTLIST a %p;>]>"),
        ("<!DOCTYPE a [<!ATTLIST a b>]><a/>", "not well-formed", "<!DOCTYPE a [<!ATTLIST a b>]>"),
        (
            "<a/><!DOCTYPE a [<!ATTLIST a b CDATA '1'>]>",
            "one DOCTYPE",
            "<!DOCTYPE a [<!ATTLIST a b CDATA '1'>]>",
        ),
        ("<a><!-- one -> <limit/> <!-- two --></a>", "may not end", "<!--"),
        (" ", "no XML element", ""),
    ] {
        let (message, found) = fault(text);
        assert!(message.contains(cause) && found == place, "{text}: {message} at {found}");
    }
}

#[test]
fn every_truncation_is_a_fault() {
    let text = "<?xml version='1.0'?><!-- c --><a b='é'><![CDATA[x]]>&lt;<c/></a>";
    for (end, _) in text.char_indices() {
        assert!(!fault(&text[..end]).0.is_empty());
    }
}

#[test]
fn nesting_is_bounded() {
    let nested = |depth| "<a>".repeat(depth) + &"</a>".repeat(depth);
    assert!(parse(&nested(limits::NESTING)).is_ok());
    assert!(fault(&nested(limits::NESTING + 1)).0.contains("limit"));
}

#[test]
fn documents_may_follow_each_other() {
    assert_eq!(parse_all("<?xml version='1.0'?><a/>\n<?xml version='1.0'?><b/>").unwrap().len(), 2);
}

#[test]
fn equality_ignores_prefixes_and_layout_only() {
    let element = |text| parse(text).unwrap();
    let first = element("<p:a xmlns:p='u' x='1' y='p:n'>\n <p:b> t </p:b>\n</p:a>");
    assert_eq!(first, element("<a xmlns='u' xmlns:q='u' y='q:n' x='1'><b>t</b></a>"));
    assert_ne!(first, element("<a xmlns='u' xmlns:q='v' y='q:n' x='1'><b>t</b></a>"));
    assert_ne!(element("<a>x<b/></a>"), element("<a><b/>x</a>"));
    assert_eq!(first.canonical(), r#"{"u"}a(@{""}x"1"@{""}y[{"u"}n]{"u"}b("t"))"#);
}

#[test]
fn values_read_back_byte_for_byte() {
    let value = " <&>\"' ]]> \t\r\n é ";
    let mut writer = Writer::new();
    writer.start("a").attribute("b", value).text(value);
    let root = parse(&writer.finish().unwrap()).unwrap();
    assert_eq!((root.attributes[0].value.as_str(), root.raw_text()), (value, value));

    let mut writer = Writer::new();
    writer.leaf("a", "\0");
    assert!(writer.finish().unwrap_err().message.contains("U+0000"));
}

#[test]
fn a_kept_element_means_the_same_in_another_document() {
    let root = parse("<r xmlns:p='u' xmlns:q='v'><p:a p:b='q:c'>one <d>two</d> three</p:a></r>").unwrap();
    let mut writer = Writer::new();
    writer.start("s").namespace("", "w").namespace("p", "x").element(&root.children[0]);
    assert_eq!(parse(&writer.finish().unwrap()).unwrap().children, root.children);
}

#[test]
fn declared_defaults_are_supplied() {
    let text = "<!DOCTYPE a [<!-- <!ATTLIST b n CDATA '0'> --><!ELEMENT a (b)*>
        <!ATTLIST a xmlns CDATA #FIXED 'urn:a'>
        <!ATTLIST b id ID #IMPLIED n (1 | 2) \"1\" list NMTOKENS #IMPLIED><!ATTLIST b n CDATA '3' id CDATA 'x'>]>
        <a><!-- ---- --><b/><b n='2' list=' x   y'/></a>";
    assert_eq!(parse(text).unwrap(), parse("<a xmlns='urn:a'><b n='1'/><b n='2' list='x y'/></a>").unwrap());
    assert!(sniff(text).unwrap().name.is("urn:a", "a"));
}

#[test]
fn linked_data_may_have_entities_of_plain_text() {
    let read = |body: &str| {
        let entities =
            "<!ENTITY e 'x&amp;'><!ENTITY e 'y'><!ENTITY f '&e;&#33;'><!ENTITY file SYSTEM 'f.xml'>
            <!ENTITY tag '<b/>'><!ENTITY hidden '&#60;b/>'><!ENTITY loop '&loop;'>";
        parse_linked(&format!("<!DOCTYPE a [{entities}]>{body}"))
    };
    assert_eq!(read("<a b='&f;'>&f;</a>").unwrap(), parse("<a b='x&amp;!'>x&amp;!</a>").unwrap());
    for name in ["file", "tag", "hidden", "loop"] {
        assert!(read(&format!("<a>&{name};</a>")).unwrap_err().message.contains(name));
    }
}

/// Every document that is one edit away from a plain one. The debug form shows all of a tree, places too.
#[test]
fn the_quick_reader_gives_the_same_tree_or_gives_up() {
    let plain = "\u{feff}<?xml version='1.0'?>\r\n<!DOCTYPE a PUBLIC \"b\" \"c\"><!-- d --><p:a xmlns:p='urn:p' \
        xmlns=\"urn:é\">\r\n <b p:c='1' d=\"\"> é </b><!--e--><q:f/>\t<g xmlns:p='u' ><p:h></p:h></g></p:a>\n";
    assert!(reader::parse_plain(plain, 0).is_some());
    let pieces = "<|>|/|-|--|!|?|:|=|'|\"|&|&amp;|[| |\t|\r|\n|x|1|é|\u{1}|\u{ffff}|\u{feff}|<b/>|<![CDATA[x]]>|<?x?>| \
        d='2'| q:c='2'| xmlns:p='v'| xmlns=' '| xml:base='x'| xmlns:xml='x'| xmlns:x='http://www.w3.org/XML/1998/namespace'| \
        xmlns='http://www.w3.org/2001/XInclude'|<!-->|<!--->|<!---->|<!--<--x-->|";
    for (at, character) in plain.char_indices() {
        for (piece, end) in pieces.split('|').flat_map(|it| [(it, at), (it, at + character.len_utf8())]) {
            let text = [&plain[..at], piece, &plain[end..]].concat();
            if let Some(root) = reader::parse_plain(&text, 7) {
                assert_eq!(
                    format!("{:?}", reader::parse_fully(&text, 7).ok()),
                    format!("{:?}", Some(root)),
                    "{text}"
                );
            }
            assert_eq!(format!("{:?}", sniff(&text)), format!("{:?}", reader::sniff_fully(&text)), "{text}");
        }
    }
}
