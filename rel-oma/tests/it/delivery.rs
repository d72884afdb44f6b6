//! Rights inside messages and ROAP, and the files that only look like rights.

use base64::prelude::{BASE64_STANDARD, Engine};
use rel_core::compare::Verdict;
use rel_core::{Confidence, Institution, Language, MediaType, conventions};
use rel_oma::Oma;

use crate::support::*;

const MEDIA: &[u8] =
    b"content-type: Audio/AMR; rate=8\r\nContent-ID: <a>\r\n\r\n#!AMR\xff\xfe\0\r\n--<&[%*x\r\n";

fn three_plays() -> String {
    play_under("1.0", "<o-dd:count>3</o-dd:count>")
}

fn message(parts: &[&[u8]]) -> Vec<u8> {
    let delimited = parts.iter().flat_map(|part| [b"--<&[%*\r\n", *part, b"\r\n"].concat());
    delimited.chain(*b"--<&[%*--").collect()
}

fn combined_delivery() -> Vec<u8> {
    let headers = "Content-Type: application/vnd.oma.drm.rights+xml\r\nContent-Transfer-Encoding: binary";
    message(&[format!("{headers}\r\n\r\n{}", three_plays()).as_bytes(), MEDIA])
}

#[test]
fn combined_delivery_gives_the_rights_and_the_media_type() {
    let rights = read(three_plays());
    let binary =
        [b"Content-Type: application/vnd.oma.drm.rights+wbxml\n\n", &write(&rights, "wbxml")[..]].concat();
    let unix = combined_delivery().into_iter().filter(|&byte| byte != b'\r').collect();
    for bytes in [combined_delivery(), message(&[&binary, MEDIA]), unix] {
        assert_eq!(Oma::detect(&source(&bytes)), Confidence::Sure);
        assert_eq!((read(&bytes), warnings(&bytes)), (rights.clone(), String::new()));
        let about = usage(&read(&bytes)).about;
        assert_eq!(about.media["cid:a"], MediaType("audio/amr".into()));
        assert_eq!(*about.fingerprint, Oma::fingerprint(&rights));
    }
}

#[test]
fn the_rights_part_may_be_in_base64() {
    let encoded = |rights: &str| {
        let headers = "Content-Type: application/vnd.oma.drm.rights+xml\nContent-Transfer-Encoding: BASE64";
        format!("--b\n{headers}\n\n{}\n--b--\n", BASE64_STANDARD.encode(rights))
    };
    assert_eq!(read(encoded(&three_plays())), read(three_plays()));
    // An excerpt of the body would show the key.
    let fault = try_read(encoded(&three_plays().replace(">3<", ">x<"))).unwrap_err();
    assert_eq!(fault.span.range(), Some(4..4));
}

#[test]
fn a_forward_lock_is_reported_as_one() {
    let (parsed, notes) = try_read(message(&[MEDIA])).unwrap();
    assert_eq!(parsed.syntax, "DRM message, forward lock");
    assert!(notes.warnings[0].message.contains("forward lock"));
    assert!(allows(&[&parsed.sentence], "play cid:a") && !allows(&[&parsed.sentence], "export-copy cid:a"));
}

#[test]
fn a_message_may_have_headers_a_preamble_and_an_epilogue() {
    let outer = "Content-Type: application/vnd.oma.drm.message;\r\n\tboundary=\"<&[%*\"\r\n";
    for prologue in [
        format!("{outer}\r\n"),
        outer.to_owned(),
        format!("HTTP/1.1 200 OK\r\nServer: s\r\n{outer}\r\n-- notice --\r\n"),
        "\u{feff}This is a message in MIME format.\r\n-----\r\n\r\n".to_owned(),
    ] {
        let bytes = [prologue.as_bytes(), &combined_delivery(), b"\r\nThe end.\r\n"].concat();
        for bytes in [bytes.iter().copied().filter(|&byte| byte != b'\r').collect(), bytes] {
            assert_ne!(Oma::detect(&source(&bytes)), Confidence::No, "{prologue}");
            let (parsed, notes) = try_read(&bytes).unwrap();
            assert!(parsed.sentence == read(three_plays()) && notes.unread.is_empty(), "{prologue}");
            assert!(translated(&parsed.sentence).left_behind.contains("the epilogue of the DRM message"));
        }
    }
    let mail =
        [b"Content-Type: multipart/mixed; boundary=\"<&[%*\"\r\n\r\n", &message(&[MEDIA])[..]].concat();
    assert_eq!(Oma::detect(&source(mail)), Confidence::No);
}

#[test]
fn a_header_that_is_not_known_is_reported() {
    let rights =
        format!("Content-Type: application/vnd.oma.drm.rights+xml\nX-Ends: May\n\n{}", three_plays());
    let media = [b"X-Artist: A\nContent-ID: <a>\nContent-ID: <b>\n", MEDIA].concat();
    let (parsed, notes) = try_read(message(&[rights.as_bytes(), &media])).unwrap();
    assert_eq!(notes.unread.iter().map(|it| &it.term).collect::<Vec<_>>(), ["x-ends", "content-id"]);
    assert!(translated(&parsed.sentence).left_behind.contains("the header `x-artist`"));
}

#[test]
fn media_without_a_name_is_named_by_its_content() {
    let asset = |body: &str| {
        let part = format!("Content-Type: text/plain\r\n\r\n{body}");
        Oma::signature(&read(message(&[part.as_bytes()]))).assets
    };
    assert!(asset("one") == asset("one") && asset("one") != asset("two"));
}

#[test]
fn rights_are_never_taken_for_media() {
    let part =
        |headers: &str, body: &[u8]| [format!("Content-ID: <a>\n{headers}\n\n").as_bytes(), body].concat();
    let (xml, plain) = (three_plays(), "Content-Type: text/plain");
    let wide: Vec<u8> = xml.encode_utf16().flat_map(u16::to_le_bytes).collect();
    let first = part("Content-Type: application/vnd.oma.drm.rights+xml", xml.as_bytes());
    for disguised in [
        part("Content-Type: application/vnd.oma.drm.ro+xml", b"?"),
        part(plain, xml.as_bytes()),
        part(plain, &xml.as_bytes()[..200]),
        part(plain, &wide),
        part(plain, &[b"--inner\n", &first[..], b"\n--inner\n\n\0\n--inner--"].concat()),
        part(plain, b"agreement about cid:a with play"),
        part("Content-Type: image/png", &write(&read(&xml), "wbxml")),
        part("Content-Transfer-Encoding: base64", format!("{}!", BASE64_STANDARD.encode(&xml)).as_bytes()),
    ] {
        for parts in [&[&disguised[..]][..], &[&disguised, MEDIA], &[&first, &disguised]] {
            assert!(try_read(message(parts)).unwrap_err().message.contains("where media belongs"));
        }
    }
    let lock = message(&[MEDIA]);
    for (bytes, cause) in [
        (message(&[MEDIA, &first]), "one media part"),
        (message(&[&first, MEDIA, MEDIA]), "one media part"),
        ([&lock, &b"\r\n"[..], &lock].concat(), "after its closing boundary"),
        ([&lock, &b"\r\n"[..], xml.as_bytes()].concat(), "epilogue"),
    ] {
        assert!(try_read(bytes).unwrap_err().message.contains(cause), "{cause}");
    }
}

#[test]
fn a_damaged_message_is_an_error() {
    let bytes = combined_delivery();
    (0..bytes.len()).for_each(|length| assert!(try_read(&bytes[..length]).is_err(), "{length}"));
    assert!(try_read(&bytes[..200]).unwrap_err().message.contains("cut short"));
    let text = String::from_utf8_lossy(&bytes).replace("</o-dd:count>", "</o-dd:cuont>");
    assert_eq!(error(&text).1, "</o-dd:cuont>");
}

fn protected(issuer: &str, licence: &str) -> String {
    let xml = write_text(&read(licence), "xml").replace("o-ex:rights", "rights");
    let rights = xml.split_once("?>").unwrap().1;
    let issuer = format!("<riID><keyIdentifier><hash>{issuer}</hash></keyIdentifier></riID>");
    format!("<roap:protectedRO><roap:ro version='1.0'>{issuer}{rights}</roap:ro><mac/></roap:protectedRO>")
}

fn response(status: &str, body: &str) -> String {
    format!(
        "<roap:roResponse xmlns:roap='urn:oma:bac:dldrm:roap-1.0' status='{status}'>{body}</roap:roResponse>"
    )
}

#[test]
fn a_response_delivers_several_rights_objects() {
    let objects = [
        protected("one", "agreement about club with count 1 -> play"),
        protected("one", "agreement about {a inherits club} with print"),
        protected("two", "agreement about {b inherits club}"),
    ];
    let rights = read(response("Success", &objects.concat()));
    assert!(allows(&[&rights], "play a, print a") && !allows(&[&rights], "play a, play club"));
    assert!(!allows(&[&rights], "play b"), "a child of another issuer");
    assert_eq!(verdict(&rights, &read(write(&rights, "xml"))), Verdict::Equivalent);
    assert_eq!(verdict(&rights, &read(write(&rights, "abstract"))), Verdict::Equivalent);

    assert!(translated(&read(&objects[0])).assumptions.contains(conventions::SIGNATURES));
}

#[test]
fn a_wrapper_is_accounted_for() {
    let licence = protected("one", "agreement about a with play");
    let with = |extra: &str| try_read(response("Success", &format!("{licence}{extra}"))).unwrap();
    let (parsed, notes) = with("<nonce>n</nonce><signature>s</signature>");
    assert!(allows(&[&parsed.sentence], "play a") && notes.unread.is_empty());
    let (parsed, notes) = with("<extensions><extension critical='false'/></extensions>");
    assert!(allows(&[&parsed.sentence], "play a") && notes.unread[0].term == "extension");
    for extra in ["<extensions><extension critical='true'/></extensions>", "<nonce><count>0</count></nonce>"]
    {
        let rights = with(extra).0.sentence;
        assert!(!allows(&[&rights], "play a"), "{extra}");
        assert!(Oma::write(&rights, &options("xml"), &mut rel_core::Notes::default()).is_err());
    }
    assert!(
        error(&response("Success", &format!("<revoke>{licence}</revoke>"))).0.contains("inside `revoke`")
    );
}

fn boxed(kind: &str, body: &[&[u8]]) -> Vec<u8> {
    let body = body.concat();
    [&u32::try_from(body.len() + 8).unwrap().to_be_bytes(), kind.as_bytes(), &body].concat()
}

#[test]
fn a_dcf_gives_the_rights_in_it() {
    let flags: &[u8] = &[0; 4];
    let common = boxed("ohdr", &[flags, &[0; 10], &[0, 5, 0, 0, 0, 0], b"cid:a"]);
    let headers = boxed("odhe", &[flags, b"\x09audio/amr", &common]);
    let media =
        [&b"\0\0\0\x01odrm"[..], &(headers.len() as u64 + 20).to_be_bytes(), flags, &headers].concat();
    let dcf = |first: &str| {
        let objects = [first, &protected("one", "agreement about cid:a with print")];
        let [one, two] = objects.map(|object| boxed("odrb", &[flags, object.as_bytes()]));
        let mutable = boxed("mdri", &[&one, &two, &boxed("abcd", &[])]);
        [boxed("ftyp", &[b"odcf\0\0\0\x02odcf"]), media.clone(), mutable].concat()
    };
    let bytes = dcf(&protected("one", &three_plays()));
    let (parsed, notes) = try_read(&bytes).unwrap();
    assert!(allows(&[&parsed.sentence], "play cid:a, print cid:a") && notes.unread[0].term == "box abcd");
    assert_eq!(usage(&parsed.sentence).about.media["cid:a"], MediaType("audio/amr".into()));
    assert_eq!(
        read(message(&[&[b"Content-Type: application/vnd.oma.drm.dcf\n\n", &bytes[..]].concat()])),
        parsed.sentence
    );

    let cut = try_read(&bytes[..bytes.len() - 1]).unwrap_err();
    assert!(cut.message.contains("cut short") && !cut.holds_no_licence);
    // An excerpt would show the key.
    for damaged in [">x<", "><<"].map(|value| three_plays().replace(">3<", value)) {
        assert_eq!(try_read(dcf(&damaged)).unwrap_err().span.range(), None);
    }
}

#[test]
fn what_holds_no_rights_is_named() {
    let wrapped = message(&[b"Content-Type: application/vnd.oma.drm.content\r\n\r\n\x01"]);
    for (bytes, cause) in [
        (&b"<roap:roapTrigger xmlns:roap='urn:oma:bac:dldrm:roap-1.0'/>"[..], "ROAP trigger"),
        (b"<roap:roRequest xmlns:roap='urn:oma:bac:dldrm:roap-1.0'/>", "`roRequest`"),
        (response("AccessDenied", "").as_bytes(), "`AccessDenied`"),
        (b"\x01\x09\x05audio/amrcid:a\x10\x80\xff", "(DCF)"),
        (b"\0\0\0\x14ftypodcf\0\0\0\x02odcf", "(DCF)"),
        (&wrapped, "(DCF)"),
    ] {
        assert_eq!(Oma::detect(&source(bytes)), Confidence::Sure, "{cause}");
        let refusal = try_read(bytes).unwrap_err();
        assert!(refusal.message.contains(cause) && refusal.holds_no_licence, "{cause}");
    }
    assert!(!try_read(response("Success", "")).unwrap_err().holds_no_licence);
}

#[test]
fn a_miui_file_is_warned_about() {
    let everyone =
        "<oma-dd:individual><o-ex:context><o-dd:uid>d-1</o-dd:uid></o-ex:context></oma-dd:individual>";
    let signed = three_plays().replacen(' ', &format!(" o-ex:id='{}' ", "0f".repeat(128)), 1);
    for text in [play_under("2.1", everyone), signed] {
        assert!(warnings(text).contains("MIUI"));
    }
}
