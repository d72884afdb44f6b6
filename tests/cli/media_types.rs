//! A media type takes no right away in silence.

use serde_json::json;

use crate::kit::{odrl, rel, rel_with_input};
use crate::xrml::license;

#[test]
fn a_type_meant_for_songs_leaves_an_office_document_viewable() {
    let minutes = "examples/archive/office/minutes.xml";
    let plain = rel(&["translate", minutes, "--to", "odrl"]).exits(0).says("\"display\"");
    let typed = rel(&["translate", minutes, "--to", "odrl", "--media-type", "audio/mpeg"]).exits(0);
    assert_eq!(typed.says("is ignored").stdout, plain.stdout);
}

#[test]
fn a_type_that_rules_out_a_named_right_is_warned_of() {
    let policy = odrl(json!({"permission": [{"target": "cid:a", "action": "display"}]}));
    let grant = license(
        r#"<grant><sx:rightUri definition="http://www.w3.org/ns/odrl/2/display"/>
        <digitalResource><nonSecureIndirect URI="cid:a"/></digitalResource></grant>"#,
    );
    for licence in [policy, grant] {
        let translate = |media| {
            rel_with_input(&["translate", "-", "--to", "oma", "--media-type", media], &licence).exits(0)
        };
        translate("audio/mpeg").says("rules out `display`");
        assert!(!translate("image/png").says("display").stderr.contains("rules out"));
    }
}
