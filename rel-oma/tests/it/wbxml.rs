//! The binary form of REL 1.0.

use std::io::Write;
use std::process::{Command, Stdio};

use rel_core::{Confidence, Language};
use rel_oma::Oma;

use crate::support::*;

fn sample() -> String {
    let window = "<o-dd:datetime><o-dd:end>2026-02-01T00:00:00</o-dd:end></o-dd:datetime>";
    play_under("1.0", &format!("<o-dd:count>2</o-dd:count>{window}<o-dd:interval>P1D</o-dd:interval>"))
        .replace("</o-dd:play>", "</o-dd:play><o-dd:print/>")
}

#[test]
fn tokens_are_those_of_the_standard() {
    let key: Vec<u8> = (0..16).collect();
    let expected = [
        &b"\x03\x0e\x6a\x00\xc5\x05\x85\x06\x86\x07\x87\x01\x46\x47\x031.0\x00\x01\x01"[..],
        b"\x49\x4a\x46\x48\x03cid:a\x00\x01\x01\x4b\x4c\xc3\x10",
        &key,
        b"\x01\x01\x01\x4d\x0e\x01\x01\x01",
    ]
    .concat();
    let rights = read(document("1.0", "<o-ex:permission><o-dd:play/></o-ex:permission>"));
    assert_eq!(write(&rights, "wbxml"), expected);
    assert_eq!(read(expected), rights);
}

#[test]
fn names_and_text_may_come_from_the_string_table() {
    let bytes = [
        &b"\x01\x0e\x04\x18rights\0o-dd:print\0cid:\0\0"[..],
        b"\x44\x00\x49\x4a\x46\x48\x83\x12\x03\xe9\x00\x02\x81\x69\x01\x01\x01\x00\x00\x4d\x04\x07\x01\x01\x01",
    ];
    assert_eq!(read(bytes.concat()), read("agreement about cid:éé with print"));
}

/// A licence to print, with this header and this string as the uid of its asset.
fn printing(header: &[u8], uid: &[u8]) -> Vec<u8> {
    [header, b"\x45\x49\x4a\x46\x48\x03", uid, b"\x01\x01\x01\x4d\x11\x01\x01\x01"].concat()
}

#[test]
fn every_version_identifier_and_character_set_is_read() {
    let utf_8 = "é\0".as_bytes();
    for (header, uid) in [
        (&b"\x00\x0e\x00"[..], utf_8),
        (b"\x00\x01\x00", utf_8),
        (b"\x02\x01\x6a\x00", utf_8),
        (b"\x00\x00\x00\x1b-//OMA//DTD DRMREL 1.0//EN\0", utf_8),
        (b"\x03\x00\x00\x6a\x04DRM\0", utf_8),
        (b"\x03\x0e\x91\x4c\x00", b"\xe9\0"),
        (b"\x03\x0e\x6f\x00", b"\xe9\0"),
        (b"\x03\x0e\x87\x75\x00", b"\0\xe9\0\0"),
        (b"\x03\x0e\x87\x77\x00", b"\xff\xfe\xe9\0\0\0"),
    ] {
        let bytes = printing(header, uid);
        assert_eq!(Oma::detect(&source(&bytes)), Confidence::Sure, "{header:x?}");
        assert_eq!(read(bytes), read("agreement about é with print"), "{header:x?}");
    }
    let unknown = try_read(printing(b"\x03\x0e\x7f\x00", utf_8)).unwrap_err();
    assert!(unknown.message.contains("character set number 127"));
    for other in [&printing(b"\x03\x04\x6a\x00", utf_8)[..], b"\x03\x01\x6a\x00\x45\x06\x01"] {
        assert_eq!(Oma::detect(&source(other)), Confidence::No);
    }
}

#[test]
fn a_literal_name_is_in_the_namespace_that_is_declared_above_it() {
    let bytes = [
        &b"\x03\x0e\x6a\x0fxmlns:x\0x:play\0\xc5\x04\x00\x03urn:example:x\0\x01"[..],
        b"\x49\x4a\x46\x48\x03a\0\x01\x01\x01\x4d\x04\x08\x01\x01\x01",
    ];
    let rights = read(bytes.concat());
    assert!(!allows(&[&rights], "play a") && warnings(bytes.concat()).contains("`x:play`"));
    assert_eq!(Oma::fingerprint(&rights), Oma::fingerprint(&read("agreement about a with play")));
}

#[test]
fn every_truncation_is_an_error() {
    let bytes = write(&read(sample()), "wbxml");
    for length in 1..bytes.len() {
        assert_eq!(Oma::detect(&source(&bytes[..length])), Confidence::Sure);
        let error = try_read(&bytes[..length]).unwrap_err();
        assert_eq!(error.message, format!("cannot read the WBXML at byte {length}: it is cut short"));
    }
}

#[test]
fn corruption_is_an_error_at_its_byte() {
    for (body, cause) in [
        (&b"\x45\x3f\x01"[..], "byte 5: 0x3F is not an element"),
        (b"\x45\x00\x01\x01", "byte 5: REL 1.0 has no code page 1"),
        (b"\x45\x83\x09\x01", "byte 6: the string table has no string at offset 9"),
        (b"\x45\x03\xff\x00\x01", "byte 5: this text is not valid UTF-8"),
        (b"\x45\xc3\xff\xff\xff\xff\x7f", "byte 6: a number has more than 32 bits"),
        (b"\x05\x05", "byte 5: there is more after the root"),
        (&[0x45; 200], "levels of nested elements"),
    ] {
        let message = try_read([b"\x03\x0e\x6a\x00", body].concat()).unwrap_err().message;
        assert!(message.contains(cause), "{message}");
    }
}

fn convert(tool: &str, input: &[u8]) -> Vec<u8> {
    let mut command = Command::new(tool);
    let mut child =
        command.args(["-o", "-", "-"]).stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
    child.stdin.take().unwrap().write_all(input).unwrap();
    let output = child.wait_with_output().unwrap();
    assert!(output.status.success(), "{tool}");
    output.stdout
}

#[test]
#[ignore = "needs wbxml2xml and xml2wbxml"]
fn libwbxml_and_we_read_each_other() {
    let rights = read(sample());
    assert_eq!(read(convert("wbxml2xml", &write(&rights, "wbxml"))), rights);
    assert_eq!(read(convert("xml2wbxml", &write(&rights, "1.0"))), rights);
}
