//! Duties over time.

use serde_json::{Value, json};

use crate::audit::{audited, each};
use crate::kit::{constraint, odrl};

/// Audits rows of an action, an asset, a party, a day of 2026 and a sum, and gives the exit status and the JSON.
fn audit(policy: &str, rows: &[&str], day: &str) -> (i32, Value) {
    let log = format!("action,asset,party,at,payAmount\n{}", rows.join("\n").replace(",@", ",2026-"));
    let run = audited(policy, log, &["--json", "--at", &format!("2026-{day}")]);
    (run.code.unwrap(), run.json())
}

#[track_caller]
fn finds((code, audit): (i32, Value), expected: i32, lines: Value, states: Value) {
    let found = (code, each(&audit["violations"], "line"), each(&audit["duties"], "state"));
    assert_eq!(found, (expected, lines, states), "{audit:#}");
}

fn printing(duty: Value) -> String {
    odrl(json!({"permission": {"action": "print", "target": ["cid:a", "cid:b"], "duty": duty}}))
}

fn refined(action: &str, refinement: impl Into<Value>) -> Value {
    json!({"rdf:value": {"@id": format!("odrl:{action}")}, "refinement": refinement.into()})
}

#[test]
fn an_earlier_row_meets_a_precondition_for_its_party_and_asset() {
    let policy = printing(json!({"action": "attribute"}));
    finds(
        audit(&policy, &["attribute,cid:a,al,@01-01", "print,cid:a,al,@01-02"], "02-01"),
        0,
        json!([]),
        json!(["done"]),
    );
    let rows = [
        "print,cid:a,al,@01-01",
        "attribute,cid:a,al,@01-02",
        "print,cid:a,al,@01-03",
        "print,cid:b,al,@01-04",
        "print,cid:a,bo,@01-05",
    ];
    finds(audit(&policy, &rows, "02-01"), 1, json!([2, 5, 6]), json!(["done", "owed", "owed"]));
}

#[test]
fn a_payment_must_be_enough_and_buys_what_it_says() {
    let five = constraint("payAmount", "eq", 5);
    let flat = printing(json!({"action": refined("compensate", five.clone())}));
    let rows = [
        "compensate,invoice,al,@01-01,4",
        "print,cid:a,al,@01-02",
        "compensate,,al,@01-03,5.00",
        "print,cid:a,al,@01-04",
        "print,cid:b,al,@01-05",
    ];
    finds(audit(&flat, &rows, "02-01"), 1, json!([3]), json!(["done"]));
    let each_use =
        printing(json!({"action": refined("compensate", [five, constraint("unitOfCount", "eq", "use")])}));
    finds(audit(&each_use, &rows, "02-01"), 1, json!([3, 6]), json!(["done", "owed"]));
}

#[test]
fn a_duty_after_use_is_owed_until_its_deadline() {
    let policy =
        printing(json!({"action": "delete", "constraint": constraint("elapsedTime", "lteq", "P30D")}));
    let rows = [
        "delete,cid:a,al,@01-01",
        "print,cid:a,al,@01-02",
        "print,cid:b,al,@01-20",
        "delete,cid:b,al,@02-10",
    ];
    finds(audit(&policy, &rows, "02-01"), 0, json!([]), json!(["owed", "owed"]));
    let (code, found) = audit(&policy, &rows, "03-01");
    assert_eq!(
        (&found["duties"][1]["deadline"], &found["duties"][1]["line"]),
        (&json!("2026-02-01T00:00:00Z"), &json!(3))
    );
    finds((code, found), 1, json!([]), json!(["done", "overdue"]));
    finds(audit(&policy, &[rows[1], "delete,cid:a,al,@02-02"], "03-01"), 1, json!([]), json!(["overdue"]));
}

#[test]
fn a_delay_must_pass_first() {
    let policy = printing(json!({"action": "delete", "constraint": constraint("delayPeriod", "eq", "P10D")}));
    let with = |deletion| audit(&policy, &["print,cid:a,al,@01-01", deletion], "02-01");
    finds(with("delete,cid:a,al,@01-05"), 1, json!([]), json!(["overdue"]));
    finds(with("delete,cid:a,al,@01-12"), 0, json!([]), json!(["done"]));
}

#[test]
fn a_missed_obligation_has_its_consequence() {
    let fine = json!({"action": "compensate", "constraint": constraint("dateTime", "lteq", "2026-03-01")});
    let policy = odrl(json!({"obligation": {"action": "delete", "target": "cid:a", "assignee": "urn:al",
        "constraint": constraint("dateTime", "lt", "2026-02-01"), "consequence": fine}}));
    finds(audit(&policy, &[], "01-31"), 0, json!([]), json!(["owed"]));
    finds(audit(&policy, &["delete,cid:a,urn:al,@01-31"], "04-01"), 0, json!([]), json!(["done"]));
    finds(audit(&policy, &["delete,cid:a,urn:bo,@01-31"], "02-15"), 1, json!([]), json!(["overdue", "owed"]));
    finds(audit(&policy, &["delete,cid:a,urn:al,@02-05"], "04-01"), 1, json!([]), json!(["done", "overdue"]));
    let late = ["delete,cid:a,urn:al,@02-05", "compensate,cid:a,urn:al,@02-06"];
    finds(audit(&policy, &late, "04-01"), 0, json!([]), json!(["done", "done"]));
}

#[test]
fn a_breach_incurs_its_remedy_and_stays_a_violation() {
    let policy = odrl(
        json!({"prohibition": {"action": "index", "target": "cid:a", "remedy": {"action": "anonymize"}}}),
    );
    finds(audit(&policy, &["print,cid:a,al,@01-01"], "02-01"), 1, json!([2]), json!([]));
    let rows = ["index,cid:a,al,@01-01", "index,cid:a,bo,@01-02", "anonymize,cid:a,al,@01-03"];
    finds(audit(&policy, &rows, "02-01"), 1, json!([2, 3]), json!(["done", "owed"]));
}

#[test]
fn a_duty_to_use_one_asset_does_not_give_away_another() {
    let permission = json!({"action": "play", "target": "cid:film", "constraint": constraint("count", "lteq", 1),
        "duty": {"action": "play", "target": "cid:advert"}});
    let rows = [
        "play,cid:film,al,@01-01",
        "play,cid:advert,al,@01-02",
        "play,cid:film,al,@01-03",
        "play,cid:film,al,@01-04",
    ];
    finds(audit(&odrl(json!({"permission": permission})), &rows, "02-01"), 1, json!([2, 5]), json!(["done"]));
}

#[test]
fn one_row_pays_one_fee_and_deletes_one_asset() {
    let sale = |asset, price| json!({"action": "print", "target": asset, "duty": {"action": refined("compensate", constraint("payAmount", "eq", price))}});
    let shop = odrl(json!({"permission": [sale("cid:a", 2), sale("cid:b", 5)]}));
    let rows = ["compensate,invoice,al,@01-01,5", "print,cid:a,al,@01-02", "print,cid:b,al,@01-02"];
    finds(audit(&shop, &rows, "02-01"), 1, json!([3]), json!(["done", "owed"]));

    let delete = json!({"action": "delete", "target": ["cid:a", "cid:b"]});
    let both = odrl(json!({"obligation": delete}));
    finds(audit(&both, &["delete,cid:b,al,@01-01"], "02-01"), 0, json!([]), json!(["done", "owed"]));
    let mut after_use = delete.clone();
    after_use["constraint"] = constraint("event", "gt", "policyUsage");
    let rows = ["print,cid:a,al,@01-01", "delete,cid:b,al,@01-02"];
    finds(audit(&printing(after_use), &rows, "02-01"), 0, json!([]), json!(["owed"]));
}

#[test]
fn a_duty_to_delete_one_asset_gives_no_right_to_delete_another() {
    let duty = json!({"action": "delete", "constraint": constraint("elapsedTime", "lteq", "P30D")});
    let policy = odrl(json!({"permission": [
        {"action": "print", "target": "cid:a", "duty": duty},
        {"action": "delete", "target": "cid:b", "constraint": constraint("count", "lteq", 1)},
    ]}));
    let rows = [
        "delete,cid:a,al,@01-01",
        "delete,cid:b,al,@01-02",
        "delete,cid:b,al,@01-03",
        "delete,cid:c,al,@01-04",
    ];
    finds(audit(&policy, &rows, "02-01"), 1, json!([4, 5]), json!([]));
}

#[test]
fn a_row_that_fits_no_duty_and_a_payment_with_no_sum_are_warned_of() {
    let policy = printing(json!({"action": refined("compensate", constraint("payAmount", "eq", 5))}));
    let warnings = |rows: &[&str]| each(&audit(&policy, rows, "02-01").1["warnings"], "message").to_string();
    assert_eq!(warnings(&["compensate,invoice,al,@01-01,5", "compensate,invoice,al,@01-02,5"]), "[]");
    let short = warnings(&["compensate,invoice,al,@01-01,4", "compensate,invoice,al,@01-02,1"]);
    assert!(
        short.contains("line 2 and 1 more: compensate `invoice`") && short.contains("does none"),
        "{short}"
    );
    assert!(warnings(&["compensate,invoice,al,@01-01"]).contains("states no sum"));
}

#[test]
fn a_party_that_can_owe_no_deletion_may_not_delete() {
    let delete = json!({"action": "delete", "constraint": constraint("elapsedTime", "lteq", "P30D")});
    let staff = json!({"@type": "PartyCollection", "uid": "urn:example:staff"});
    for assignee in [json!("urn:example:al"), staff] {
        let rule = json!({"action": "print", "target": "cid:a", "assignee": assignee, "duty": delete});
        let policy = odrl(json!({"permission": rule}));
        for (party, whole, status) in [("urn:example:al", "staff", 0), ("urn:example:bo", "guests", 1)] {
            let part_of = json!({party: format!("urn:example:{whole}")});
            let row = json!({"action": "delete", "asset": "cid:a", "party": party, "at": "2026-01-01", "part_of": part_of});
            assert!(!audited(&policy, format!("{row}\n"), &[]).exits(status).stderr.contains("does none"));
        }
        let (_, nameless) = audit(&policy, &["delete,cid:a,,@01-01"], "02-01");
        assert!(nameless["warnings"].to_string().contains("does none"), "{nameless}");
        let (status, unplaced) = audit(&policy, &["delete,cid:a,urn:example:bo,@01-01"], "02-01");
        assert!(status == 1 || unplaced["warnings"].to_string().contains("does none"), "{unplaced}");
    }
}

#[test]
fn a_payment_by_a_party_that_no_rule_is_for_does_no_duty() {
    let rule = json!({"action": "print", "target": "cid:a", "assignee": "urn:example:al", "duty": {"action": "compensate"}});
    let found =
        audit(&odrl(json!({"permission": rule})), &["compensate,cid:a,urn:example:bo,@01-01,5"], "02-01");
    assert!(found.1["warnings"].to_string().contains("does none"), "{}", found.1);
    finds(found, 0, json!([]), json!([]));
}
