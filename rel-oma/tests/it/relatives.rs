//! What a child says of its parent, whether that is there or not.

use base64::prelude::{BASE64_STANDARD, Engine};
use rel_core::{Language, Notes, ReadOptions};
use rel_oma::{Oma, Rights};

use crate::support::*;

const PARENT: &str = "agreement about club with count 1 -> play";
const CHILD: &str = "agreement about {a inherits club}";

fn linked(texts: [&str; 2]) -> Vec<Rights> {
    let apart = texts.map(read);
    Oma::link(&apart.each_ref(), &mut Notes::default()).unwrap().unwrap_or(apart.into())
}

#[test]
fn a_parent_is_missing_until_it_is_linked() {
    let xml = write_text(&read(CHILD), "xml");
    let alone = translated(&read(&xml));
    assert!(alone.missing[0].message.contains("inherits from `club`") && alone.warnings.is_empty());
    assert_eq!(&xml[alone.missing[0].span.range().unwrap()], "<o-ex:inherit>");

    let adopted = translated(&linked([PARENT, CHILD])[1]);
    assert!(adopted.missing.is_empty() && adopted.caveats.iter().any(|it| it.contains("parent's licence")));
    let together = translated(&read([PARENT, CHILD].join("\n")));
    assert!(together.missing.is_empty() && together.caveats.is_empty());
}

#[test]
fn a_family_written_as_one_object_lacks_nothing() {
    let family = read([PARENT, CHILD].join("\n"));
    let merged = read(write(&family, "xml"));
    assert!(translated(&merged).missing.is_empty());
    assert_eq!(Oma::unseen(&merged).unwrap().traits, Oma::unseen(&family).unwrap().traits);
    assert_eq!(Oma::unseen(&family).unwrap().traits, [("inheritance", "a from club".into())].into());
    for text in ["{club, a inherits club} with True -club-> play", "{a inherits a} with play"] {
        assert_eq!(translated(&read(format!("agreement about {text}"))).missing.len(), 1, "{text}");
    }
}

#[test]
fn what_bars_a_child_bars_what_it_inherits() {
    let family = linked([PARENT, &format!("{CHILD} <party>alice</party>")]);
    assert!(!allows(&[&family[0], &family[1]], "play a"));
    assert!(translated(&family[1]).missing[0].message.contains("not understood"));
}

#[test]
fn a_linked_parent_is_rewritten_as_it_was_written() {
    for syntax in ["xml", "1.0", "wbxml", "abstract"] {
        for parent in [PARENT, "agreement about club with count 1 -> or[play]"] {
            assert_eq!(write(&linked([parent, CHILD])[0], syntax), write(&read(parent), syntax));
        }
    }
}

#[test]
fn a_child_is_suspected_in_every_form() {
    let may = |bytes: &[u8]| Oma::may_name_kin(&source(bytes), &ReadOptions::default());
    let wide = |text: &str| text.encode_utf16().flat_map(u16::to_be_bytes).collect::<Vec<_>>();
    let message = |header: &str, body: &[u8]| {
        let head = format!("--b\nContent-Type: application/vnd.oma.drm.rights+xml\n{header}\n");
        [head.as_bytes(), body, b"\n--b--"].concat()
    };
    let xml = write_text(&read(CHILD), "xml");
    for bytes in [
        CHILD.replace("inherits", "INHERITS").into_bytes(),
        wide(&xml),
        message("", &wide(&xml)),
        message("Content-Transfer-Encoding: Base64\n", BASE64_STANDARD.encode(&xml).as_bytes()),
    ] {
        assert!(may(&bytes) && Oma::kinship(&read(&bytes)).offers == ["club"]);
    }
    for syntax in ["xml", "wbxml", "abstract"] {
        assert!(!may(&write(&read(PARENT), syntax)), "{syntax}");
    }
}
