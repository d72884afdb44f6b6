//! Keeps `docs/reference/translation.md` true: every entry of its tables is measured on a small licence.

use serde_json::{Value, json};

use crate::kit::{Scratch, constraint, odrl, oma, rel, root};
use crate::xrml::{asset, key, license};

type Rows = Vec<(&'static str, String)>;

const GREECE: &str = "urn:iso:std:iso:3166:GR";

fn from_oma() -> Rows {
    let limited = |action: &str, limit: &str| {
        format!("<o-dd:{action}><o-ex:constraint>{limit}</o-ex:constraint></o-dd:{action}>")
    };
    let print = |limit: &str| limited("print", limit);
    let count = |n| format!("<o-dd:count>{n}</o-dd:count>");
    let context = "<o-ex:context><o-dd:uid>urn:example:x</o-dd:uid></o-ex:context>";
    let drm = r#"xmlns:oma-dd="http://www.openmobilealliance.com/oma-dd""#;
    let rows = [
        ("`print`, `execute`", "<o-dd:print/><o-dd:execute/>".into()),
        ("`play` alone", "<o-dd:play/>".into()),
        ("`display` alone", "<o-dd:display/>".into()),
        ("`play` and `display` on the same terms", "<o-dd:play/><o-dd:display/>".into()),
        (
            "`play` and `display` on different terms",
            limited("play", &count(1)) + &limited("display", &count(2)),
        ),
        ("`export`", format!(r#"<oma-dd:export {drm} oma-dd:mode="move"/>"#)),
        ("`count`, shared by assets", print(&count(2))),
        (
            "constraints on both the permission and the action",
            format!("<o-ex:constraint>{}</o-ex:constraint><o-dd:execute/>{}", count(3), print(&count(2))),
        ),
        (
            "`timed-count`",
            print(&format!(r#"<oma-dd:timed-count {drm} oma-dd:timer="30">2</oma-dd:timed-count>"#)),
        ),
        ("`datetime`", print("<o-dd:datetime><o-dd:end>2026-12-31T23:59:59Z</o-dd:end></o-dd:datetime>")),
        ("`interval`, also in months", print("<o-dd:interval>P1M</o-dd:interval>")),
        ("`accumulated`", print("<o-dd:accumulated>PT1H</o-dd:accumulated>")),
        ("`individual`", print(&format!("<o-dd:individual>{context}</o-dd:individual>"))),
        ("`system`", print(&format!("<oma-dd:system {drm}>{context}</oma-dd:system>"))),
        ("`tracked`", "<o-dd:print><o-ex:requirement><o-dd:tracked/></o-ex:requirement></o-dd:print>".into()),
        ("a constraint that is not understood", print(r#"<x:mood xmlns:x="urn:example:x"/>"#)),
    ];
    rows.map(|(construct, permission): (_, String)| (construct, oma(&permission))).into()
}

fn from_odrl() -> Rows {
    let rule = |members: Value| {
        let mut rule = json!({"action": "print", "target": "cid:a"});
        rule.as_object_mut().unwrap().extend(members.as_object().unwrap().clone());
        json!([rule])
    };
    let permit = |members| json!({"permission": rule(members)});
    let when = |constraint: Value| permit(json!({"constraint": [constraint]}));
    let except = |members| json!({"conflict": "prohibit", "permission": rule(json!({})), "prohibition": rule(members)});
    let time =
        |operator, at| constraint("dateTime", operator, json!({"@value": at, "@type": "xsd:dateTime"}));
    let length = |left, operator, length| {
        constraint(left, operator, json!({"@value": length, "@type": "xsd:duration"}))
    };
    let (early, late) = (time("lt", "2026-02-01T00:00:00Z"), time("gt", "2026-06-01T00:00:00Z"));
    let fee = json!({"leftOperand": "payAmount", "operator": "eq", "rightOperand": 5, "unit": "http://dbpedia.org/resource/Euro"});
    let rows = [
        ("`play`, `print`, `execute`", permit(json!({"action": ["play", "print", "execute"]}))),
        (
            "`modify`, `derive`, `move`, `delete`, `install`, `uninstall`",
            permit(json!({"action": ["modify", "derive", "move", "delete", "install", "uninstall"]})),
        ),
        ("any other action, `use` among them", permit(json!({"action": "use"}))),
        ("`assignee`", permit(json!({"assignee": "urn:example:party"}))),
        (
            "a collection of parties that lists no members",
            permit(json!({"assignee": {"@type": "PartyCollection", "uid": "urn:example:staff"}})),
        ),
        ("a rule with no `target`", json!({"permission": [{"action": "print"}]})),
        ("`count`", when(constraint("count", "lteq", 2))),
        ("`dateTime`", when(early.clone())),
        ("`elapsedTime`", when(length("elapsedTime", "lteq", "P1M"))),
        ("`elapsedTime lt` some months", when(length("elapsedTime", "lt", "P1M"))),
        ("`meteredTime`", when(length("meteredTime", "lteq", "PT1H"))),
        (
            "`spatial eq` or `isAnyOf` countries",
            when(constraint("spatial", "isAnyOf", json!([GREECE, "urn:iso:std:iso:3166:FR"]))),
        ),
        ("any other test of the context", when(constraint("purpose", "neq", "sale"))),
        ("`or`", when(json!({"or": [early, late.clone()]}))),
        ("a prohibition during some time", except(json!({"constraint": [late]}))),
        (
            "a prohibition in some country",
            except(json!({"constraint": [constraint("spatial", "eq", GREECE)]})),
        ),
        (
            "a prohibition for one party, where anyone is permitted",
            except(json!({"assignee": "urn:example:party"})),
        ),
        ("the duty `acceptTracking`", permit(json!({"duty": [{"action": "acceptTracking"}]}))),
        (
            "the duty to pay a sum",
            permit(
                json!({"duty": [{"action": [{"rdf:value": {"@id": "odrl:compensate"}, "refinement": [fee]}]}]}),
            ),
        ),
        ("any other duty, or one with a `uid`", permit(json!({"duty": [{"action": "attribute"}]}))),
        ("an obligation", json!({"permission": rule(json!({})), "obligation": [{"action": "inform"}]})),
        ("a key that is not understood", permit(json!({"constriant": "x"}))),
    ];
    rows.map(|(construct, policy)| (construct, odrl(policy))).into()
}

fn from_xrml() -> Rows {
    let grant = |before: &str, right: &str, after: &str| {
        format!("<grant>{before}<{right}/>{}{after}</grant>", asset("cid:a"))
    };
    let when = |condition: &str| grant("", "mx:print", condition);
    let sized = |name: &str, size: &str| when(&format!("<sx:{name}>{size}</sx:{name}>"));
    let (hour, rate) = (
        "<sx:duration>PT1H</sx:duration>",
        "<sx:rate><sx:amount>5</sx:amount><sx:currency>EUR</sx:currency></sx:rate>",
    );
    let daily = format!("<sx:start>2026-01-01T08:00:00Z</sx:start><sx:period>P1D</sx:period>{hour}");
    let (party, role) = (key("urn:example:party"), r#"<sx:propertyUri definition="urn:example:member"/>"#);
    let holders = format!(
        r#"<forAll varName="m"><propertyPossessor>{role}</propertyPossessor></forAll><principal varRef="m"/>"#
    );
    let rows = [
        (
            "`mx:play`, `mx:print`, `mx:execute`",
            ["mx:play", "mx:print", "mx:execute"].map(|right| grant("", right, "")).concat(),
        ),
        (
            "`mx:modify`, `mx:adapt`, `mx:move`, `mx:delete`, `mx:install`, `mx:uninstall`",
            ["modify", "adapt", "move", "delete", "install", "uninstall"]
                .map(|right| grant("", &format!("mx:{right}"), ""))
                .concat(),
        ),
        (
            "`mx:embed`, `mx:enlarge`, `mx:reduce`",
            ["mx:embed", "mx:enlarge", "mx:reduce"].map(|right| grant("", right, "")).concat(),
        ),
        ("`keyHolder`", grant(&party, "mx:print", "")),
        (
            "`allPrincipals` of several",
            grant(
                &format!("<allPrincipals>{party}{}</allPrincipals>", key("urn:example:device")),
                "mx:print",
                "",
            ),
        ),
        (
            "a certificate and a grant to its holder, in one licence",
            format!("<grant>{party}<possessProperty/>{role}</grant>{}", grant(&holders, "mx:print", "")),
        ),
        ("a right to `issue`", format!("<grant>{party}<issue/>{0}</grant>{0}", grant("", "mx:print", ""))),
        ("any resource", r#"<grant><forAll varName="x"/><mx:print/><resource varRef="x"/></grant>"#.into()),
        (
            "`validityInterval`",
            when("<validityInterval><notAfter>2026-12-31T23:59:59Z</notAfter></validityInterval>"),
        ),
        ("`exerciseLimit`", sized("exerciseLimit", "<sx:count>2</sx:count>")),
        ("`validityIntervalFloating`", sized("validityIntervalFloating", hour)),
        ("`validityTimeMetered`", sized("validityTimeMetered", hour)),
        (
            "`validityTimeMetered` with a `quantum`",
            sized("validityTimeMetered", &format!("{hour}<sx:quantum>PT1M</sx:quantum>")),
        ),
        (
            "`validityTimePeriodic`, a few periods",
            sized("validityTimePeriodic", &format!("{daily}<sx:periodCount>3</sx:periodCount>")),
        ),
        ("`validityTimePeriodic`, without end", sized("validityTimePeriodic", &daily)),
        ("`territory`", sized("territory", "<sx:location><sx:country>GR</sx:country></sx:location>")),
        ("`trackReport`", when("<sx:trackReport/>")),
        ("`feeFlat`", sized("feeFlat", rate)),
        ("`feePerUse`", sized("feePerUse", rate)),
        ("`feePerInterval`", sized("feePerInterval", &format!("{rate}<sx:per>P1M</sx:per>"))),
        (
            "`feeMetered`",
            sized(
                "feeMetered",
                &format!("{rate}<sx:per>PT1H</sx:per><sx:by>PT1M</sx:by><sx:phase>PT0S</sx:phase>"),
            ),
        ),
        (
            "a limit known only to a service",
            sized("exerciseLimit", "<serviceReference><sx:anonymousStateService/></serviceReference>"),
        ),
        ("delegation, and all else that is not understood", grant("<delegationControl/>", "mx:print", "")),
    ];
    rows.map(|(construct, grants): (_, String)| (construct, license(&grants))).into()
}

/// The licence of every row.
pub(crate) fn licences() -> impl Iterator<Item = String> {
    [from_oma(), from_odrl(), from_xrml()].into_iter().flatten().map(|(_, licence)| licence)
}

fn entry(scratch: &Scratch, licence: &str, target: &str) -> &'static str {
    let (source, report) = (scratch.file("source", licence), scratch.path("report.json"));
    let translate = |more: &[&str]| rel(&[&["translate", &source, "--to", target], more].concat());
    let run = translate(&["--report", &report]);
    if run.code == Some(1) {
        run.says("cannot express");
        return "refused";
    }
    run.exits(0);
    let report: Value = serde_json::from_slice(&std::fs::read(report).unwrap()).unwrap();
    assert_eq!(report["verdict"], "equivalent");
    let is_standard = report["extensions"] == json!([]);
    translate(&["--portable"]).exits(if is_standard { 0 } else { 1 });
    if is_standard { "exact" } else { "extension" }
}

fn assert_documented(source: &str, rows: Rows, targets: [(&str, &str); 2]) {
    let scratch = Scratch::new();
    let [(first, _), (second, _)] = targets;
    let mut table = format!("## From {source}\n\n| Construct | To {first} | To {second} |\n|---|---|---|\n");
    for (construct, licence) in rows {
        let [first, second] = targets.map(|(_, target)| entry(&scratch, &licence, target));
        table += &format!("| {construct} | {first} | {second} |\n");
    }
    let page =
        std::fs::read_to_string(root().join("docs/reference/translation.md")).unwrap().replace('\r', "")
            + "\n";
    assert!(page.contains(&format!("{table}\n")), "docs/reference/translation.md should say:\n\n{table}");
}

const OMA: (&str, &str) = ("OMA REL", "oma");
const ODRL: (&str, &str) = ("ODRL", "odrl");
const XRML: (&str, &str) = ("MPEG-21 REL", "xrml");

#[test]
fn the_table_for_oma_is_true() {
    assert_documented(OMA.0, from_oma(), [ODRL, XRML]);
}

#[test]
fn the_table_for_odrl_is_true() {
    assert_documented(ODRL.0, from_odrl(), [OMA, XRML]);
}

#[test]
fn the_table_for_xrml_is_true() {
    assert_documented(XRML.0, from_xrml(), [OMA, ODRL]);
}
