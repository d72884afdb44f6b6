//! The playground, as a person uses it.

mod evaluate;
mod files;
mod options;
mod work;

use serde_json::json;

use super::browser::{Browser, DOWN, ENTER, WIDE};
use crate::kit::oma;

const MARKUP: &str = "<img/src=x/onerror=alert(1)><script>alert(2)</script>";
const OUTPUT: &str = "[aria-label=Translation] pre";

#[test]
#[ignore = "needs chromium and chromedriver"]
fn translating_shows_the_result_the_meaning_and_errors_at_their_lines() {
    let page = Browser::open("translate", WIDE);
    page.shows("#translate-verdict", "Equivalent");
    page.shows(OUTPUT, "odrl.jsonld");
    page.shows(".proof", "The second allows all that the first does");
    assert_eq!(page.eval(OUTPUT, "found.some((it) => it.innerText.includes('prohibition'))"), false);
    page.screenshot("translate");

    page.pick("An album");
    page.shows(".right", "from 1 Jan 2026 through 31 Dec 2026");
    page.shows(".right", "10 uses, shared");
    assert_eq!((page.count(".right"), page.count(".rail.stop")), (3, 2));
    page.shows("#translate-results", "Assumptions");

    page.pick("AD RMS");
    page.shows(OUTPUT, "secretary@example.com");
    page.pick("Catena-X");
    page.shows("#translate-verdict", "compiled, not proved");
    page.shows(OUTPUT, "default allow := false");

    page.pick("A territory");
    page.shows("#translate-verdict", "Refused");
    page.shows(".witness", "only the nearest translation allows");
    page.click("#translate-options > label [value=narrower]");
    page.shows("#translate-verdict", "Narrower");
    page.shows(OUTPUT, "cid:metronome");

    page.paste("Source", &oma("<o-dd:play></o-dd:print>"));
    page.shows(".messages", "line 6");
    assert_eq!(page.eval(".mark.bad", "found.map((it) => it.style.getPropertyValue('--at'))"), json!(["6"]));
    assert_eq!(page.eval("[aria-label=Translation] textarea", "found[0].value"), "");
    assert_eq!(page.count(".picture"), 0);

    page.paste("Source", "# Never.\nagreement about {a} with count 0 -> print");
    page.shows(".messages", "Lintline 2permission 1 can never apply");
    page.close();
}

#[test]
#[ignore = "needs chromium and chromedriver"]
fn comparing_shows_the_use_at_which_two_licences_part() {
    let page = Browser::open("compare", WIDE);
    page.shows("#compare-verdict", "Incomparable");
    page.pick("Either once");
    page.shows("#compare-verdict", "Wider");
    page.shows(".timeline > .good", "Both allow");
    page.shows(".timeline > .parting", "First refuses");

    page.paste("First", "agreement about {a} with count 1000 -> print");
    page.paste("Second", "agreement about {a} with count 999 -> print");
    page.shows("#compare-verdict", "Narrower");
    page.shows(".timeline > .good", "print a, 999 times");
    page.shows(".timeline > .parting", "Second refuses");

    page.pick("Two and three");
    page.shows("#compare-verdict", "Equivalent");
    assert_eq!(page.count(".timeline"), 0);
    page.close();
}

#[test]
#[ignore = "needs chromium and chromedriver"]
fn two_end_dates_are_bars_of_different_length_on_one_axis() {
    let page = Browser::open("compare", WIDE);
    page.shows(".differences", "3 uses, now 5");
    page.shows(".common", "display cid:score until 2026-06-30");
    page.screenshot("compare");

    page.paste("First", "agreement about {P1D} with until 2026-06-30 -> print");
    page.paste("Second", "agreement about {P1D} with until 2026-07-01 -> print");
    page.shows(".subject", "#1 gained");
    page.shows(".differences", "print P1D");
    let edges = |selector| {
        let edges = "found.map((it) => it.getBoundingClientRect()).flatMap((it) => [it.left, it.right].map(Math.round))";
        serde_json::from_value::<[i64; 2]>(page.eval(selector, edges)).unwrap()
    };
    let (first, second) = (edges(".first .bar"), edges(".second .bar"));
    assert!(first[0] == second[0] && first[1] + 50 < second[1], "{first:?} {second:?}");
    assert_eq!(edges(".surplus"), [first[1], second[1]]);

    page.paste("Second", "agreement about {b} with count 1 -> print");
    page.shows(".common", "no use in common");
    page.close();
}

#[test]
#[ignore = "needs chromium and chromedriver"]
fn stepping_through_table_2_loses_song_b_only_under_the_oma_order() {
    let page = Browser::open("choice", WIDE);
    page.shows("#choice-verdict", "2 requests to play");
    page.click("#next");
    page.shows(".oma .holdings .bad", "song-b");
    page.shows(".labels .holdings .good", "song-b");
    page.shows(".lossless .holdings .good", "song-b");
    page.click("#next");
    page.shows(".oma [aria-current]", "Denied");
    page.shows(".labels [aria-current]", "Permitted");
    page.shows(".lossless [aria-current]", "Permitted");
    page.screenshot("choice");

    page.pick("Every choice");
    page.shows("#choice-verdict", "2 requests to play");
    page.click("#next");
    page.click("#next");
    page.shows(".labels [aria-current]", "Denied");
    page.shows(".lossless [aria-current]", "Permitted");
    page.close();
}

#[test]
#[ignore = "needs chromium and chromedriver"]
fn an_asset_name_that_is_markup_stays_text_in_every_view() {
    let name = MARKUP;
    let licence = oma("<o-dd:play/>").replace("cid:a", &name.replace('<', "&lt;"));
    let page = Browser::open("translate", WIDE);
    page.shows("#translate-verdict", "Equivalent");
    page.paste("Source", &licence.replace("cid:b", "cid:\u{202e}b"));
    page.shows(".right", name);
    page.shows(".right", "cid:\\u202eb");

    page.click("[href='#compare']");
    page.shows("#compare-verdict", "Incomparable");
    page.paste("First", &licence.replace("cid:b", "cid:score"));
    page.paste("Second", &oma("<o-dd:play/>").replace("cid:a", "cid:score"));
    page.shows(".parting", name);

    page.click("[href='#choice']");
    page.shows("#choice-verdict", "2 requests");
    page.paste("Licence 1", &licence);
    page.paste("Requests", &json!([{"action": "play", "asset": name, "at": "2026-01-05"}]).to_string());
    page.shows("#choice-verdict", "1 request");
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
    page.tab_to("[name=to]");
    page.press(DOWN);
    page.shows(OUTPUT, "mpeg21");
    page.tab_to("[aria-label=Source] textarea");
    page.press("<");
    page.shows("#translate-verdict", "No answer");
    page.tab_to(".messages button");
    page.press(ENTER);
    assert_eq!(page.count("[aria-label=Source] textarea:focus"), 1);

    page.tab_to("[href='#evaluate']");
    page.press(ENTER);
    page.shows("#evaluate-verdict", "Permitted");
    page.tab_to("[name=action]");
    page.press("x");
    page.shows("#evaluate-verdict", "Denied");

    page.tab_to("[href='#choice']");
    page.press(ENTER);
    page.shows("#choice-verdict", "2 requests");
    page.tab_to("#next");
    page.press(ENTER);
    page.press(" ");
    page.shows("#choice-verdict", "Request 2 of 2");
    assert_eq!(page.count("#next:focus"), 1);
    let unlabelled = "found.filter((it) => it.labels.length === 0).map((it) => it.outerHTML)";
    assert_eq!(page.eval("select, textarea, input:not([hidden])", unlabelled), json!([]));
    page.close();
}

#[test]
#[ignore = "needs chromium and chromedriver"]
fn no_view_is_wider_than_a_narrow_screen() {
    let page = Browser::open("translate", 360);
    page.shows(".right", "cid:film");
    page.paste("Source", &format!("agreement about {{a, {}}} with count 1 -> print", "long".repeat(50)));
    let fits = |name: &str| {
        assert_eq!(page.eval("html", "found[0].scrollWidth - found[0].clientWidth"), 0, "{name}");
        page.screenshot(&format!("{name}-narrow"));
    };
    let views = [
        ("translate", "longlong"),
        ("compare", "Here they part"),
        ("choice", "Lossless"),
        ("evaluate", "2 left"),
    ];
    for (view, words) in views {
        page.visit(view);
        page.shows(&format!("#{view}-results"), words);
        fits(view);
    }
    page.pick("A log");
    page.shows(".duties", "overdue");
    page.click("#evaluate-view summary");
    fits("log");
    page.close();
}
