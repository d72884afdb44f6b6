//! The playground, as a person uses it.

use serde_json::json;

use super::browser::{Browser, DOWN, ENTER};
use crate::kit::{oma, rel};

const WIDE: u32 = 1200;
const OUTPUT: &str = "[aria-label=Translation] pre";

#[test]
#[ignore = "needs chromium and chromedriver"]
fn translating_shows_the_result_the_meaning_and_errors_at_their_lines() {
    let page = Browser::open("translate", WIDE);
    page.shows("#translate-verdict", "Equivalent");
    page.shows(OUTPUT, "odrl.jsonld");
    page.shows(".right", "from 1 Jan 2026 through 31 Dec 2026");
    page.shows(".right", "10 uses, shared");
    assert_eq!((page.count(".right"), page.count(".rail.stop")), (3, 2));
    page.shows("#translate-results", "Assumptions");
    page.screenshot("translate");

    page.click("#translate-example :nth-child(3)");
    page.shows("#translate-verdict", "Refused");
    page.shows(".witness", "only the nearest translation allows");
    page.click("#allow [value=narrower]");
    page.shows("#translate-verdict", "Narrower");
    page.shows(OUTPUT, "cid:metronome");

    page.paste("Source", &oma("<o-dd:play></o-dd:print>"));
    page.shows(".messages", "line 6");
    assert_eq!(page.eval(".mark.bad", "found.map((it) => it.style.getPropertyValue('--at'))"), json!(["6"]));
    assert_eq!(page.eval("[aria-label=Translation] textarea", "found[0].value"), "");
    assert_eq!(page.count(".picture"), 0);

    let binary = rel(&["translate", "examples/preview.oma.xml", "--to", "oma", "--syntax", "wbxml"]).exits(0);
    page.drop_file("Source", &binary.bytes);
    page.shows(".right", "3 uses");
    page.close();
}

#[test]
#[ignore = "needs chromium and chromedriver"]
fn comparing_shows_the_use_at_which_two_licences_part() {
    let page = Browser::open("compare", WIDE);
    page.shows("#compare-verdict", "Wider");
    page.shows(".timeline > .good", "Both allow");
    page.shows(".timeline > .parting", "First refuses");
    page.screenshot("compare");

    page.paste("First", "agreement about {a} with count 1000 -> print");
    page.paste("Second", "agreement about {a} with count 999 -> print");
    page.shows("#compare-verdict", "Narrower");
    page.shows(".timeline > .good", "print a, 999 times");
    page.shows(".timeline > .parting", "Second refuses");

    page.click("#compare-example :nth-child(3)");
    page.shows("#compare-verdict", "Equivalent");
    assert_eq!(page.count(".timeline"), 0);
    page.close();
}

#[test]
#[ignore = "needs chromium and chromedriver"]
fn stepping_through_table_2_loses_song_b_only_under_the_oma_order() {
    let page = Browser::open("choice", WIDE);
    page.shows("#choice-status", "2 requests to play");
    page.click("#next");
    page.shows(".oma .holdings .bad", "song-b");
    page.shows(".labels .holdings .good", "song-b");
    page.shows(".lossless .holdings .good", "song-b");
    page.click("#next");
    page.shows(".oma [aria-current]", "Denied");
    page.shows(".labels [aria-current]", "Permitted");
    page.shows(".lossless [aria-current]", "Permitted");
    page.screenshot("choice");

    page.click("#choice-example :nth-child(2)");
    page.shows("#choice-status", "2 requests to play");
    page.click("#next");
    page.click("#next");
    page.shows(".labels [aria-current]", "Denied");
    page.shows(".lossless [aria-current]", "Permitted");
    page.close();
}

#[test]
#[ignore = "needs chromium and chromedriver"]
fn an_asset_name_that_is_markup_stays_text_in_every_view() {
    let name = "<img/src=x/onerror=alert(1)><script>alert(2)</script>";
    let licence = oma("<o-dd:play/>").replace("cid:a", &name.replace('<', "&lt;"));
    let page = Browser::open("translate", WIDE);
    page.shows("#translate-verdict", "Equivalent");
    page.paste("Source", &licence.replace("cid:b", "cid:\u{202e}b"));
    page.shows(".right", name);
    page.shows(".right", "cid:\\u202eb");

    page.click("[href='#compare']");
    page.shows("#compare-verdict", "Wider");
    page.paste("First", &licence.replace("cid:b", "cid:score"));
    page.paste("Second", &oma("<o-dd:play/>").replace("cid:a", "cid:score"));
    page.shows(".parting", name);

    page.click("[href='#choice']");
    page.shows("#choice-status", "2 requests");
    page.paste("Licence 1", &licence);
    page.paste("Requests", &json!([{"action": "play", "asset": name, "at": "2026-01-05"}]).to_string());
    page.shows("#choice-status", "1 request");
    page.click("#next");
    page.shows(".oma .steps", name);
    assert_eq!(page.count("main img, main script"), 0);
    page.close();
}

#[test]
#[ignore = "needs chromium and chromedriver"]
fn the_keyboard_alone_works_the_page_and_every_control_has_a_label() {
    let page = Browser::open("translate", WIDE);
    page.shows("#translate-verdict", "Equivalent");
    page.tab_to("#to");
    page.press(DOWN);
    page.shows(OUTPUT, "mpeg21");
    page.tab_to("[aria-label=Source] textarea");
    page.press("<");
    page.shows("#translate-verdict", "No answer");
    page.tab_to(".messages button");
    page.press(ENTER);
    assert_eq!(page.count("[aria-label=Source] textarea:focus"), 1);

    page.tab_to("[href='#choice']");
    page.press(ENTER);
    page.shows("#choice-status", "2 requests");
    page.tab_to("#next");
    page.press(ENTER);
    page.press(" ");
    page.shows("#choice-status", "Request 2 of 2");
    assert_eq!(page.count("#next:focus"), 1);
    let unlabelled = "found.filter((it) => it.labels.length === 0).map((it) => it.outerHTML)";
    assert_eq!(page.eval("select, textarea, input:not([hidden])", unlabelled), json!([]));
    page.close();
}

#[test]
#[ignore = "needs chromium and chromedriver"]
fn no_view_is_wider_than_a_narrow_screen() {
    let page = Browser::open("translate", 360);
    page.shows(".right", "cid:song-a");
    page.paste("Source", &format!("agreement about {{a, {}}} with count 1 -> print", "long".repeat(50)));
    for (view, words) in [("translate", "longlong"), ("compare", "Here they part"), ("choice", "Lossless")] {
        page.click(&format!("[href='#{view}']"));
        page.shows(&format!("#{view}-results"), words);
        assert_eq!(page.eval("html", "found[0].scrollWidth - found[0].clientWidth"), 0, "{view}");
        page.screenshot(&format!("{view}-narrow"));
    }
    page.close();
}
