//! The Evaluate tab.

use serde_json::json;

use super::MARKUP;
use crate::kit::odrl;
use crate::serve::browser::{Browser, WIDE};

const VERDICT: &str = "#evaluate-verdict";
const LINES: &str = "found.map((it) => it.style.getPropertyValue('--at'))";

#[test]
#[ignore = "needs chromium and chromedriver"]
fn a_request_gets_its_decision_its_rule_its_duty_and_what_is_left() {
    let page = Browser::open("evaluate", WIDE);
    page.shows("#evaluate-verdict.good", "Permitted");
    page.shows(".causes", "line 8:action :print");
    assert_eq!(page.eval(".mark.good", LINES), json!(["8"]));
    page.shows(".owed", "due by 9 Mar 2026");
    page.shows(".picture", "2 left");
    page.screenshot("evaluate");

    page.click(".why-card .tools button");
    page.shows(".picture", "1 left");
    // Nothing of the permit outlasts the change, even before the server is asked.
    let change = "found[0].value = 'purpose=resale', found[0].dispatchEvent(new Event('input')), \
        document.querySelectorAll('#evaluate-view .good, #evaluate-results *').length";
    assert_eq!(page.eval("[name=context]", change), 0);
    page.shows("#evaluate-verdict.bad", "Denied");
    assert_eq!(page.eval(".mark.bad", LINES), json!(["12"]));

    page.write("[name=context]", "purpose=teaching");
    page.shows(VERDICT, "Permitted");
    page.click(".why-card .tools button");
    page.shows(VERDICT, "limited to 3 uses");
    page.shows(".picture", "used up");

    page.pick("Two licences");
    page.shows(VERDICT, "(in Licence 2)");
    page.shows(".limits", "0 left");
    page.pick("AD RMS");
    page.shows(VERDICT, "valid only before");
    page.close();
}

#[test]
#[ignore = "needs chromium and chromedriver"]
fn only_a_permit_looks_like_one() {
    let page = Browser::open("evaluate", WIDE);
    page.shows(VERDICT, "Permitted");
    page.pick("Catena-X");
    page.shows(".causes", "Allowed by permission 1");
    page.click("#evaluate-view summary");
    page.click("[name=in] [value=oma]");
    page.shows("#evaluate-verdict.bad", "Nothing was decided");
    assert_eq!(page.count("#evaluate-view .good"), 0);

    // No small input exhausts the search, so the answer is put in the place of the server's.
    let unknown = json!({"decision": "unknown", "reason": "too many ways", "causes": [], "warnings": []});
    let mock = format!(
        "void (window.fetch = ((real) => async (url, request) =>
            url.endsWith('eval') ? Response.json({unknown}) : real(url, request))(fetch.bind(window)))"
    );
    page.eval("html", &mock);
    page.click("[name=in] [value='']");
    page.shows(VERDICT, "Do not take this as a permit");
    assert_eq!(page.count("#evaluate-view .good, .why-card button"), 0);
    page.close();
}

#[test]
#[ignore = "needs chromium and chromedriver"]
fn a_log_gets_its_violations_at_their_lines_and_its_cells_stay_text() {
    let page = Browser::open("evaluate", WIDE);
    page.shows(VERDICT, "Permitted");
    page.pick("A log");
    page.shows(VERDICT, "2 violations, 1 duty overdue, 1 row that cannot be read");
    page.shows(".bad-rows", "line 6");
    page.shows(".duties", "done atline 3");
    page.shows(".limits", "1 left");
    assert_eq!(page.eval("[aria-label=Log] .mark", LINES), json!(["4", "6", "7"]));
    page.screenshot("log");

    let rows = format!("2026-02-02,print,{MARKUP},x\r\n{MARKUP},print,cid:photo,x\r\n");
    page.drop_file("Log", "may.csv", format!("\u{feff}When,action,asset,<b>\r\n{rows}").as_bytes());
    page.shows(VERDICT, "--column at=HEADER");
    page.click("#evaluate-verdict .flag");
    page.write("[name=column]:focus", "at=When");
    page.shows(".violations", MARKUP);
    page.shows(".bad-rows", "<img");
    page.shows("#evaluate-results", "<b>");
    assert_eq!(page.count("main img, main script"), 0);
    let report = |button, name| {
        let path = page.download(&format!(".violations .tools :nth-child({button})"), name);
        std::fs::read_to_string(path).unwrap()
    };
    let html = report(1, "may.audit.html");
    assert!(html.contains("&lt;img") && !html.contains("<img"), "{html}");
    assert!(report(2, "may.audit.csv").contains(MARKUP));
    assert_eq!(report(3, "may.audit.json").parse::<serde_json::Value>().unwrap()["violations"][0]["line"], 2);

    page.paste("Log", "When,action,asset\nnever,print,cid:photo");
    page.shows("#evaluate-verdict.warn", "Incomplete");
    page.close();
}

#[test]
#[ignore = "needs chromium and chromedriver"]
fn what_is_left_never_counts_other_uses_than_the_decision_does() {
    let once = json!({"leftOperand": "count", "operator": "lteq", "rightOperand": 1});
    let rule = json!({"action": "print", "target": "cid:photo", "constraint": once, "duty": {"action": "compensate"}});
    let page = Browser::open("evaluate", WIDE);
    page.shows(VERDICT, "Permitted");
    page.paste("Licence 1", &odrl(json!({"permission": rule})));
    page.click("[data-control=licences] .add");
    page.paste("Licence 2", "agreement about {cid:map} with count 5 -> print");
    page.write("[name=fulfilled]", "compensate");
    page.paste("Past uses", "at,action,asset\n2026-01-01,compensate,cid:photo\n2026-01-02,print,cid:photo");
    page.shows(VERDICT, "Permitted");
    page.shows("#evaluate-results", "a past use has the action of a duty");
    assert_eq!(page.count(".limits"), 0);

    page.paste("Past uses", "at,action,asset,fulfilled\n2026-01-02,print,cid:photo,compensate");
    page.shows(VERDICT, "Denied");
    page.shows(".limits", "0 left");
    page.close();
}

#[test]
#[ignore = "needs chromium and chromedriver"]
fn columns_that_do_not_fit_the_past_uses_lead_to_their_control() {
    let page = Browser::open("evaluate", WIDE);
    page.shows(VERDICT, "Permitted");
    page.click("#evaluate-view summary");
    page.write("[name=column]", "action=Deed");
    page.shows(VERDICT, "applies to the past uses");
    page.click("#evaluate-verdict .flag");
    assert_eq!(page.count("[name=column]:focus"), 1);
    page.close();
}
