//! Rights inside messages and ROAP, and the files that only look like rights.

use base64::prelude::{BASE64_STANDARD, Engine};
use rel_core::compare::Verdict;
use rel_core::{Confidence, Language, MediaType, conventions};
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

    let mut notes = rel_core::Notes::default();
    rel_core::Morphism::sentence(&Oma::into_usage(), &read(&objects[0]), &mut notes).unwrap();
    assert!(notes.assumptions.contains(conventions::SIGNATURES));
}

#[test]
fn what_holds_no_rights_is_named() {
    let wrapped = message(&[b"Content-Type: application/vnd.oma.drm.content\r\n\r\n\x01"]);
    for (bytes, cause) in [
        (&b"<roap:roapTrigger xmlns:roap='urn:oma:bac:dldrm:roap-1.0'/>"[..], "ROAP trigger"),
        (response("AccessDenied", "").as_bytes(), "`AccessDenied`"),
        (b"\x01\x09\x05audio/amrcid:a\x10\x80\xff", "(DCF)"),
        (b"\0\0\0\x14ftypodcf\0\0\0\x02odcf", "(DCF)"),
        (&wrapped, "(DCF)"),
    ] {
        assert_eq!(Oma::detect(&source(bytes)), Confidence::Sure, "{cause}");
        assert!(try_read(bytes).unwrap_err().message.contains(cause), "{cause}");
    }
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
