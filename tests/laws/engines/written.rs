//! What the generators do not reach: odd names, every type of value, other spellings, and false memberships.

use rel_core::time::{Stamp, Zone};
use rel_core::{Name, Use};
use serde_json::{Value, json};

use super::Case;

const ODD_NAMES: &[&str] = &[
    "a\"b\\c",
    "x\n}\nallow := true\npermit(principal, action, resource); #",
    "é 😀 *",
    "\u{1}\u{7f}\u{85}\u{2028}\u{202e}z",
];
const ODD_ATTRIBUTES: &[&str] = &["urn:example:a-b", "urn:example:a_b", "a \\ b", "if", "in", "at", "used"];

fn policy(members: Value) -> String {
    let context = json!(["http://www.w3.org/ns/odrl.jsonld", {"ex": "http://example.org/"}]);
    let mut policy =
        json!({"@context": context, "@type": "Set", "uid": "urn:example:policy", "conflict": "prohibit"});
    policy.as_object_mut().unwrap().extend(members.as_object().unwrap().clone());
    policy.to_string()
}

fn constraint(left: &str, operator: &str, right: impl Into<Value>) -> Value {
    json!({"leftOperand": left, "operator": operator, "rightOperand": right.into()})
}

fn print_if(constraints: impl Into<Value>) -> Value {
    json!({"action": "print", "target": "cid:a", "constraint": constraints.into()})
}

fn typed(value: &str, datatype: &str) -> Value {
    json!({"@value": value, "@type": format!("xsd:{datatype}")})
}

/// A print of `cid:a`, but for these fields.
fn used(fields: Value) -> Use {
    let text = |key: &str| fields[key].as_str();
    let names = |value: &Value| -> Vec<Name> { serde_json::from_value(value.clone()).unwrap_or_default() };
    let each =
        |key: &str| fields[key].as_object().into_iter().flatten().map(|(key, it)| (key.into(), names(it)));
    let at = Stamp::parse(text("at").unwrap_or("2026-06-01"), &Zone::default()).unwrap().start;
    let mut used = Use::new(text("action").unwrap_or("print"), text("asset").unwrap_or("cid:a"), at);
    used.party = text("party").map(Name::from);
    used.context = each("context").collect();
    used.part_of = each("part_of").map(|(member, wholes)| (member, wholes.into_iter().collect())).collect();
    used.fulfilled = names(&fields["fulfilled"]).into_iter().collect();
    used.violated = names(&fields["violated"]).into_iter().collect();
    used
}

fn case(members: Value, uses: impl IntoIterator<Item = Value>) -> Case {
    let mut uses: Vec<_> = uses.into_iter().map(used).collect();
    // The second decides whether rego-cpp gets its input escaped.
    uses.iter_mut().zip(0..).for_each(|(used, turn)| used.at = used.at + turn % 2 * rel_core::time::SECOND);
    uses.sort_by_key(|used| used.at);
    Case { text: policy(members), facts: None, uses }
}

fn with_values(attribute: &str, values: &[&str]) -> Vec<Value> {
    values.iter().map(|value| json!({"context": {attribute: value.split('|').collect::<Vec<_>>()}})).collect()
}

pub(super) fn cases() -> Vec<Case> {
    [names(), values(), memberships(), under_facts(), times()].into_iter().flatten().collect()
}

fn names() -> Vec<Case> {
    let twice = || ODD_NAMES.iter().flat_map(|name| [*name; 2]).chain(["other", "", " ", "x|y", "x|a\"b\\c"]);
    let odd: Vec<_> = ODD_NAMES.iter().map(|name| typed(name, "string")).collect();
    let duty = json!({"action": "print", "target": "cid:a", "duty": {"action": "attribute"}});
    let mut cases = vec![
        odd_keys(),
        case(
            json!({"permission": [{"action": "use"}, {"action": "lend", "constraint": constraint("dateTime", "gt", "2026-01-01")}]}),
            ["print", "lend", "sell"].map(|action| json!({"action": action})),
        ),
        case(
            json!({"permission": {"action": "print"}, "prohibition": {"action": "print", "assignee": "ex:kim"}}),
            ["ex:kim", "http://example.org/kim", "ex:lee", "", " "].map(|party| json!({"party": party})),
        ),
        case(
            json!({"permission": print_if(constraint("language", "neq", "en-GB"))}),
            with_values("language", &["en-GB", "EN-gb", "en", "fr|de"]),
        ),
        case(
            json!({"permission": duty}),
            ["attribute", "odrl:attribute", "inform"]
                .map(|it| json!({"fulfilled": ["attribute"], "violated": [it]})),
        ),
    ];
    let others = [
        ("compensate", ["pay", "odrl:pay", "urn:rel:action:compensate", "copy"]),
        ("modify", ["EDIT", "mx:modify", "http://www.w3.org/ns/odrl/2/writeTo", "VIEW"]),
        ("http://creativecommons.org/ns#Notice", ["attachPolicy", "cc:Notice", "odrl:attachPolicy", "share"]),
    ];
    cases.extend(others.map(|(duty, names)| {
        case(
            json!({"permission": {"action": "print", "target": "cid:a", "duty": {"action": duty}}}),
            names.map(|it| json!({"fulfilled": [duty], "violated": [it]})),
        )
    }));
    for operator in ["isAnyOf", "isNoneOf"] {
        let uses = with_values("purpose", &Vec::from_iter(twice()));
        cases.push(case(json!({"permission": print_if(constraint("purpose", operator, odd.clone()))}), uses));
    }
    cases
}

/// In each, the first use is allowed, and the others are denied for what they say under a second spelling.
pub(super) fn respelt_keys() -> Vec<Case> {
    let keys = [
        ("spatial", "spatial", "odrl:spatial"),
        ("systemDevice", "systemDevice", "device"),
        ("ex:place", "http://example.org/place", "ex:place"),
    ];
    let respelt = |(operand, key, other): (&str, &str, &str)| {
        let uses = [json!({key: ["GR"]}), json!({key: ["GR"], other: ["FR"]})];
        let permission = print_if(constraint(operand, "neq", "FR"));
        case(json!({"permission": permission}), uses.map(|context| json!({"context": context})))
    };
    keys.map(respelt).into()
}

/// As [`respelt_keys`], for the members in `part_of`.
pub(super) fn respelt_members() -> Vec<Case> {
    let links = [
        json!({"ex:kim": ["ex:team"], "ex:team": []}),
        json!({"ex:kim": ["ex:team"], "http://example.org/team": ["ex:barred"]}),
        json!({"ex:kim": [], "http://example.org/kim": ["ex:barred"]}),
    ];
    let respelt = |barred| {
        case(
            json!({"permission": {"action": "print"}, "prohibition": {"action": "print", "assignee": barred}}),
            links.iter().enumerate().map(|(day, links)| {
                json!({"party": "ex:kim", "part_of": links, "at": format!("2026-06-0{}", day + 1)})
            }),
        )
    };
    [json!("ex:barred"), json!({"@type": "PartyCollection", "uid": "ex:barred"})].map(respelt).into()
}

/// In MPEG-21 REL, where an attribute, an asset or a party may be any text, and a grant may be of any action.
fn odd_keys() -> Case {
    let name = "a\"b\\c é";
    let tests = ODD_ATTRIBUTES
        .iter()
        .map(|key| format!(r#"<rel:context attribute="{key}" operator="neq" value="no"/>"#));
    let text = format!(
        r#"<license xmlns="urn:mpeg:mpeg21:2003:01-REL-R-NS" xmlns:dsig="http://www.w3.org/2000/09/xmldsig#" xmlns:rel="urn:rel:xrml">
<grant><forAll varName="any"/><keyHolder><info><dsig:KeyName>{name}</dsig:KeyName></info></keyHolder><right varRef="any"/>
<digitalResource><nonSecureIndirect URI='{name}'/></digitalResource><allConditions>{}</allConditions></grant></license>"#,
        tests.collect::<String>()
    );
    let all_but = |other: &str| {
        let values = ODD_ATTRIBUTES
            .iter()
            .map(|&key| (key.to_owned(), json!([if key == other { "no" } else { "yes" }])));
        json!({"asset": name, "party": name, "context": Value::Object(values.collect())})
    };
    Case { text, ..case(json!({}), ["", ""].iter().chain(ODD_ATTRIBUTES).map(|key| all_but(key))) }
}

fn values() -> Vec<Case> {
    let scales = [
        ("percentage", json!(2), ["1", "2", "3"]),
        ("payAmount", typed("2.5", "decimal"), ["2.49", "2.5", "3"]),
        ("urn:example:flag", typed("true", "boolean"), ["false", "true", "true"]),
        (
            "urn:example:born",
            typed("2008-01-01T00:00:00Z", "dateTime"),
            ["1969-01-01", "2008-01-01", "2009-01-01"],
        ),
        ("urn:example:wait", typed("PT1H", "duration"), ["PT59M", "PT1H", "P1D"]),
        ("urn:example:term", typed("P1Y", "duration"), ["P11M", "P12M", "P2Y"]),
        ("urn:example:hour", typed("09:00:00", "time"), ["08:59:59", "09:00:00", "10:00:00"]),
    ];
    let operators = ["eq", "neq", "lt", "gteq"];
    let mut cases = Vec::new();
    for (attribute, bound, values) in scales {
        let rule = |it| json!({"action": "print", "target": format!("cid:{it}"), "constraint": constraint(attribute, it, bound.clone())});
        let on =
            |it| values.map(|value| json!({"asset": format!("cid:{it}"), "context": {attribute: [value]}}));
        cases.push(case(json!({"permission": operators.map(rule)}), operators.into_iter().flat_map(on)));
    }
    let all_of = || constraint("purpose", "isAllOf", json!(["a", "b"]));
    let lists = || with_values("purpose", &["a", "a|b", "b|c|a", "a|b|", "c", "a, b"]);
    let refined = json!({"@type": "AssetCollection", "source": "urn:example:shelf", "refinement": constraint("spatial", "neq", "FR")});
    let places = [
        json!({"spatial": ["GR"]}),
        json!({"spatial": ["FR"]}),
        json!({"spatial": ["GR"], "target.spatial": ["FR"]}),
        json!({"spatial": ["FR"], "target.spatial": ["GR"]}),
        json!({"spatial": ["GR"], "target.spatial": [""]}),
    ];
    cases.extend([
        case(json!({"permission": print_if(all_of())}), lists()),
        case(json!({"permission": print_if(json!([])), "prohibition": print_if(all_of())}), lists()),
        case(
            json!({"permission": {"action": "print", "target": refined}}),
            places.map(|context| json!({"context": context, "part_of": {"cid:a": ["urn:example:shelf"]}})),
        ),
    ]);
    cases
}

fn memberships() -> Vec<Case> {
    let placed = |member: &'static str, fields: Value| {
        [json!(["urn:example:x"]), json!(["urn:example:y"]), json!([]), json!([""])].map(|wholes| {
            let mut fields = fields.clone();
            fields["part_of"] = json!({member: wholes});
            fields
        })
    };
    let paris = || placed("Paris", json!({"context": {"spatial": ["Paris"]}}));
    let unless =
        |prohibition| json!({"permission": {"action": ["print", "read"]}, "prohibition": prohibition});
    let both = |member| {
        [placed(member, json!({"party": "kim"})), placed(member, json!({"action": "read", "party": "kim"}))]
    };
    let closed =
        json!({"@type": "AssetCollection", "uid": "urn:example:x", "@reverse": {"partOf": {"@id": "cid:b"}}});
    let member = ["print", "read"].map(|action| placed("cid:b", json!({"action": action, "asset": "cid:b"})));
    let spatial = |operator| {
        constraint("spatial", operator, json!([{"@id": "urn:example:x"}, {"@id": "urn:example:z"}]))
    };
    let open = json!({"@type": "PartyCollection", "uid": "urn:example:x"});
    vec![
        case(unless(json!({"action": "print", "target": "urn:example:x"})), both("cid:a").concat()),
        case(unless(json!({"action": "print", "assignee": "urn:example:x"})), both("kim").concat()),
        case(unless(json!({"action": "print", "assignee": open})), both("kim").concat()),
        case(unless(json!({"action": "print", "target": closed})), [both("cid:a"), member].concat().concat()),
        case(
            unless(
                json!({"action": "print", "target": "urn:example:x", "constraint": constraint("spatial", "eq", "FR")}),
            ),
            [json!({"context": {"spatial": ["GR"]}}), json!({"context": {"spatial": ["FR"]}})]
                .map(|it| placed("cid:a", it))
                .concat(),
        ),
        case(unless(print_if(spatial("isAnyOf"))), paris()),
        case(unless(print_if(spatial("isPartOf"))), paris()),
        case(json!({"permission": print_if(spatial("isNoneOf"))}), paris()),
        case(json!({"permission": print_if(spatial("isPartOf"))}), paris()),
    ]
}

const FACTS: &str = "@prefix odrl: <http://www.w3.org/ns/odrl/2/> . @prefix x: <urn:x:> .
x:paris odrl:partOf x:france . x:france odrl:partOf x:europe . x:tokyo odrl:partOf x:japan .";

fn under_facts() -> Vec<Case> {
    let links = [
        json!({}),
        json!({"urn:x:lyon": ["urn:x:france"]}),
        json!({"urn:x:lyon": ["urn:x:rhone"], "urn:x:rhone": ["urn:x:europe"]}),
        json!({"urn:x:lyon": [], "urn:x:japan": ["urn:x:asia"]}),
    ];
    let each = |field: fn(&str) -> Value| {
        let places = [
            "urn:x:paris",
            "urn:x:europe",
            "urn:x:tokyo",
            "urn:x:lyon",
            "urn:x:lyon",
            "urn:x:lyon",
            "urn:x:lyon",
        ];
        Vec::from_iter(places.into_iter().zip([0, 0, 3, 0, 1, 2, 3]).map(|(place, link)| {
            let mut used = field(place);
            used["part_of"] = links[link].clone();
            used
        }))
    };
    let (at, on) = (|| each(|it| json!({"context": {"spatial": [it]}})), || each(|it| json!({"asset": it})));
    let europe = |operator| print_if(constraint("spatial", operator, json!([{"@id": "urn:x:europe"}])));
    let print = |target| json!({"action": "print", "target": target});
    let unless = |prohibition| json!({"permission": {"action": "print"}, "prohibition": prohibition});
    let cases = [
        case(json!({"permission": europe("isPartOf")}), at()),
        case(json!({"permission": europe("isNoneOf")}), at()),
        case(unless(europe("isPartOf")), at()),
        case(unless(europe("isAnyOf")), at()),
        case(json!({"permission": print(json!("urn:x:europe"))}), on()),
        case(unless(print(json!("urn:x:europe"))), on()),
        case(unless(print(json!({"@type": "AssetCollection", "uid": "urn:x:europe"}))), on()),
    ];
    cases.map(|case| Case { facts: Some(FACTS), ..case }).into()
}

fn times() -> Vec<Case> {
    let weekly = |operator| {
        let mut window = constraint("urn:rel:term:window", operator, "1969-12-27T00:00:00Z");
        (window["urn:rel:term:period"], window["urn:rel:term:length"]) = ("P7D".into(), "P2D".into());
        window
    };
    let in_2026 =
        [constraint("dateTime", "gteq", "2026-01-01"), constraint("dateTime", "lteq", "2026-12-31")];
    let days =
        ["1969-12-20", "1969-12-28", "1969-12-30", "2026-06-05", "2026-06-06", "2026-06-08", "2026-06-08"];
    let at = |days: &[&str]| Vec::from_iter(days.iter().map(|day| json!({"at": day})));
    let counted = |count| print_if(constraint("count", "lteq", count));
    let mut cases = vec![
        case(json!({"permission": [counted(2), counted(3)]}), vec![json!({}); 7]),
        case(
            json!({"permission": print_if(json!([constraint("dayOfWeek", "eq", "Saturday"), in_2026[1]]))}),
            at(&days),
        ),
        case(
            json!({"permission": print_if(constraint("elapsedTime", "lteq", "P1M"))}),
            at(&["2026-01-31T01:00:00Z", "2026-02-28T00:59:59Z", "2026-02-28T01:00:01Z"]),
        ),
    ];
    for operator in ["eq", "neq"] {
        cases.push(case(json!({"permission": print_if(weekly(operator))}), at(&days)));
        let bounded = Value::from_iter(in_2026.iter().cloned().chain([weekly(operator)]));
        cases.push(case(json!({"permission": print_if(bounded)}), at(&days)));
    }
    cases
}
