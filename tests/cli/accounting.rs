//! What becomes of the statements of a policy that no reader uses.

use serde_json::json;

use crate::kit::*;

const PRINT: &str = "odrl:permission [ odrl:action odrl:print ; odrl:target <cid:a> ]";

fn ended() -> String {
    turtle(&format!("ex:contractEnd \"2020-06-30\" ; {PRINT}"))
}

#[test]
fn an_unread_statement_shows_in_every_answer() {
    let run = |args: &[&str]| rel_with_input(args, ended());
    prints(ended(), &[]).exits(0).says("1 statement is unread").says("contractEnd` is not read");
    assert_eq!(prints(ended(), &["--json"]).json()["unread"][0]["line"], 4);
    assert_eq!(run(&["show", "-", "--json"]).json()["unread"].as_array().unwrap().len(), 1);
    assert_eq!(run(&["lint", "-", "--json"]).exits(1).json()["findings"][0]["code"], "unread");
    run(&["translate", "-", "--to", "oma"])
        .exits(0)
        .says("1 statement is unread")
        .says("left behind: the unread statement");
    run(&["translate", "-", "--to", "odrl", "--syntax", "xml"]).exits(0).says("2020-06-30");
    compared(ended(), turtle(PRINT), &[]).exits(0).says("only the first has the unread statement");
    compared(ended(), ended().replace("2020", "2030"), &[]).exits(0).says("only the second has the unread");
}

#[test]
fn strict_makes_it_a_restriction_and_describes_makes_it_nothing() {
    prints(ended(), &["--strict"]).exits(1).says("not understood");
    compared(ended(), turtle(PRINT), &["--strict"]).exits(1);
    rel_with_input(&["translate", "-", "--to", "oma", "--strict"], ended()).exits(1);
    rel_with_input(&["translate", "-", "--to", "odrl", "--strict"], ended())
        .exits(0)
        .says("the same --strict");
    let described =
        prints(ended(), &["--strict", "--describes", "http://example.org/contract", "--json"]).exits(0);
    assert_eq!(described.json()["unread"], json!([]));
    prints(ended(), &["--describes", ""]).exits(2);
}

#[test]
fn a_note_restricts_nothing_unless_it_holds_a_restriction() {
    let noted = |note: serde_json::Value| {
        odrl(json!({"permission": {"action": "print", "target": "cid:a", "comment": note}}))
    };
    assert_eq!(prints(noted(json!("for class")), &["--json"]).exits(0).json()["warnings"], json!([]));
    rel_with_input(&["translate", "-", "--to", "odrl", "--syntax", "turtle"], noted(json!("for class")))
        .exits(0);
    prints(noted(constraint("dateTime", "lt", "2020-01-01")), &[]).exits(1);
    prints(turtle(&format!("{PRINT} . <cid:a> ex:pages 12")), &["--strict"]).exits(0);
}

#[test]
fn whatever_stands_on_the_way_to_a_use_stops_it() {
    let expired =
        "[ odrl:leftOperand odrl:dateTime ; odrl:operator odrl:lt ; odrl:rightOperand \"2020-01-01\" ]";
    for stray in [
        format!("odrl:assigner [ a odrl:PartyCollection ; odrl:source ex:g ; odrl:refinement {expired} ]"),
        "odrl:duty [ odrl:action odrl:attribute ; ex:font \"large\" ]".into(),
        "a ex:TrialPermission".into(),
        format!("ex:note [ ex:inner {expired} ]"),
    ] {
        let policy =
            turtle(&format!("odrl:permission [ odrl:action odrl:print ; odrl:target <cid:a> ; {stray} ]"));
        prints(policy, &["--fulfilled", "attribute"]).exits(1).says("not understood");
    }
    prints(turtle(&format!("{PRINT} . ex:ban odrl:action odrl:print")), &[])
        .exits(1)
        .says("refers to this rule");
}

#[test]
fn a_collection_keeps_the_limits_of_those_that_it_is_drawn_from() {
    let at = |site| json!({"refinement": constraint("urn:x:site", "eq", site)});
    let nurses = |link: &str, site| {
        let assignee = json!({link: at(site), "refinement": constraint("urn:x:role", "eq", "nurse")});
        odrl(json!({"permission": {"action": "print", "target": "cid:a", "assignee": assignee}}))
    };
    for link in ["partOf", "source"] {
        let asked =
            |site| prints(nurses(link, "north"), &["--context", "urn:x:role=nurse", "--context", site]);
        asked("urn:x:site=north").exits(0);
        asked("urn:x:site=south").exits(1);
        compared(nurses(link, "north"), nurses(link, "south"), &[]).exits(1).says("incomparable");
    }
}

#[test]
fn two_constraints_with_one_uid_are_found() {
    let rule = |asset, mut limit: serde_json::Value| {
        limit["uid"] = "urn:example:c".into();
        json!({"action": "print", "target": asset, "constraint": limit})
    };
    let any_of = |places: [&str; 2]| constraint("spatial", "isAnyOf", places);
    let either = |places: [&str; 2]| json!({"or": places.map(|place| constraint("spatial", "eq", place))});
    let lint = |first, second| {
        rel_with_input(
            &["lint", "-"],
            odrl(json!({"permission": [rule("cid:a", first), rule("cid:b", second)]})),
        )
    };
    lint(any_of(["GR", "CY"]), any_of(["US", "CA"])).exits(1).says("repeated-uid");
    lint(either(["GR", "CY"]), either(["US", "CA"])).exits(1).says("repeated-uid");
    lint(any_of(["GR", "CY"]), any_of(["GR", "CY"])).exits(0);
}

#[test]
fn a_statement_made_twice_is_one() {
    let paying = |again: &str| {
        turtle(&format!(
            "odrl:permission [ odrl:action odrl:print ; odrl:duty [ odrl:action _:pay ] ] .
            _:pay rdf:value odrl:compensate ; odrl:refinement _:sum {again} .
            _:sum odrl:leftOperand odrl:payAmount ; odrl:operator odrl:eq ; odrl:rightOperand 5"
        ))
    };
    compared(paying(""), paying(", _:sum"), &[]).exits(0);
}

#[test]
fn a_target_with_only_a_type_is_any_asset_of_that_type() {
    let template = turtle(
        "odrl:target [ a odrl:AssetCollection ; dct:type <http://purl.org/dc/dcmitype/Text> ] ;
        odrl:permission [ odrl:action odrl:print ]",
    );
    prints(&template, &["--media-type", "text/plain"]).exits(0);
    prints(&template, &["--part-of", "cid:a=http://purl.org/dc/dcmitype/Text"]).exits(0);
    prints(&template, &["--media-type", "audio/mpeg"]).exits(1);
    prints(&template, &[]).exits(1);
    prints(template.replace("dct:type", "dct:creator ex:ann ; dct:type"), &["--media-type", "text/plain"])
        .exits(1);
}

#[test]
fn a_foreign_link_of_membership_or_identity_is_unread() {
    for link in ["dct:isPartOf", "<http://www.w3.org/2002/07/owl#sameAs>", "ex:memberOf"] {
        let policy = turtle(&format!("{PRINT} . <cid:a> {link} ex:album"));
        prints(&policy, &[]).exits(0).says("1 statement is unread");
        prints(&policy, &["--strict"]).exits(1);
    }
}

#[test]
fn the_version_of_a_policy_is_no_constraint_but_its_place_is() {
    let with = |key: &str| odrl(json!({key: "1", "permission": {"action": "print"}}));
    prints(with("version"), &[]).exits(0).says("1 statement is unread");
    prints(with("spatial"), &[]).exits(1);
}

#[test]
fn picking_a_policy_warns_of_a_rule_that_belongs_to_none() {
    let several = turtle(&format!("{PRINT} . ex:other a odrl:Set ; {PRINT} . ex:ban odrl:action odrl:print"));
    prints(several, &["--policy", "ex:policy"]).exits(0).says("no policy refers to this rule");
}
