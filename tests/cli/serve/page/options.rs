//! The controls for what messages name.

use serde_json::{Value, json};

use super::OUTPUT;
use crate::kit::odrl;
use crate::serve::browser::{Browser, WIDE};
use crate::serve::http::Server;

#[test]
#[ignore = "needs chromium and chromedriver"]
fn a_file_of_two_policies_offers_the_choice() {
    let policy = |uid, target| odrl(json!({"uid": uid, "permission": {"action": "print", "target": target}}));
    let store = format!("[{}, {}]", policy("urn:example:a", "cid:map"), policy("urn:example:b", "cid:photo"));
    let page = Browser::open("translate", WIDE);
    page.shows("#translate-verdict", "Equivalent");
    page.paste("Source", &store);
    page.shows("#translate-verdict", "holds 2 policies");
    page.click(".policies :nth-child(2)");
    page.shows(OUTPUT, "cid:photo");
    assert_eq!(page.eval(OUTPUT, "found.some((it) => it.innerText.includes('cid:map'))"), false);

    page.visit("compare");
    page.shows("#compare-verdict", "Incomparable");
    page.paste("First", &store);
    page.paste("Second", &store);
    page.shows("#compare-verdict", "holds 2 policies");
    page.click("[aria-label=Second] .policies :nth-child(1)");
    page.shows("#compare-verdict", "Equivalent");
    page.click("[aria-label=First] .policies :nth-child(2)");
    page.shows(".differences", "cid:photo: no longer allowed");
    assert_eq!(page.eval("#compare-view .policies", "found.map((it) => it.selectedIndex)"), json!([1, 0]));

    page.visit("evaluate");
    page.shows("#evaluate-verdict", "Permitted");
    page.paste("Licence 1", &store);
    page.shows("#evaluate-verdict", "holds 2 policies");
    page.click("#evaluate-view .policies :nth-child(1)");
    page.shows("#evaluate-verdict", "Denied");
    page.click("#evaluate-view .policies :nth-child(3)");
    page.shows("#evaluate-verdict", "Permitted");
    page.close();
}

#[test]
#[ignore = "needs chromium and chromedriver"]
fn a_flag_in_a_message_leads_to_its_control_and_every_field_has_one() {
    let page = Browser::open("translate", WIDE);
    page.shows("#translate-verdict", "Equivalent");
    let rule = json!({"action": "print", "target": "cid:a"});
    let url = "https://example.com/context";
    page.paste("Source", &json!({"@context": url, "@type": "Set", "allows": rule}).to_string());
    page.shows("#translate-verdict", "--context-file");
    page.click("#translate-verdict .flag");
    page.click("[data-control=context_file] .add:focus");
    page.write("[data-control=context_file] .strip input", url);
    let context = json!({"@context": ["http://www.w3.org/ns/odrl.jsonld", {"allows": "odrl:permission"}]});
    page.paste("Context 1", &context.to_string());
    page.shows("#translate-verdict", "Equivalent");
    page.shows(".right", "print cid:a");
    page.shows("summary", "JSON-LD contexts");

    page.click("#translate-options [name=to] [value=xrml]");
    page.paste("Source", &odrl(json!({"inheritFrom": "urn:example:parent"})));
    page.shows("#translate-verdict", "is missing");
    page.click("#translate-verdict .flag");
    page.click("[data-control=with] .add:focus");
    page.paste("Relative 1", &odrl(json!({"uid": "urn:example:parent", "permission": rule})));
    page.shows(OUTPUT, "cid:a");

    // These give an input in another form, or ask for a part of the answer.
    let needless = ["licence", "licences", "log_source", "proof", "explain", "report", "expect", "schema"];
    let document = Server::start().get("/openapi.json").json(200);
    let views = [
        ("translate", ["translate", "compile"]),
        ("evaluate", ["eval", "audit"]),
        ("compare", ["compare", "intersect"]),
    ];
    for (view, operations) in views {
        page.visit(view);
        page.shows(&format!("#{view}-view"), "Assumptions");
        let controls =
            page.eval(&format!("#{view}-view [data-control]"), "found.map((it) => it.dataset.control)");
        for operation in operations {
            let body = &document["paths"][format!("/v1/{operation}")]["post"]["requestBody"];
            let fields = body["content"]["application/json"]["schema"]["properties"].as_object().unwrap();
            let lacking: Vec<_> = (fields.keys().map(|field| field.trim_end_matches("_base64")))
                .filter(|field| !needless.contains(field))
                .filter(|field| !controls.as_array().unwrap().contains(&Value::from(*field)))
                .collect();
            assert_eq!(lacking, [""; 0], "{operation}");
        }
    }
    page.close();
}
