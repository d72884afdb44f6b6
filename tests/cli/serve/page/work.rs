//! Work that is kept in the browser, and links that share it.

use std::io::Write;

use base64::prelude::{BASE64_URL_SAFE_NO_PAD, Engine};
use flate2::Compression;
use flate2::write::ZlibEncoder;
use serde_json::{Value, json};

use super::MARKUP;
use crate::kit::oma;
use crate::serve::browser::{Browser, WIDE};

const MINE: &str = "agreement about {cid:mine} with count 7 -> print";

/// The fragment of a link to the Translate tab.
fn link(state: Value) -> String {
    let mut encoder = ZlibEncoder::new(Vec::new(), Compression::fast());
    encoder.write_all(state.to_string().as_bytes()).unwrap();
    format!("translate/1.{}", BASE64_URL_SAFE_NO_PAD.encode(encoder.finish().unwrap()))
}

#[test]
#[ignore = "needs chromium and chromedriver"]
fn work_survives_a_reload_and_an_example_that_is_edited() {
    let page = Browser::open("translate", WIDE);
    page.shows(".right", "cid:film");
    page.paste("Source", MINE);
    page.click("#translate-view summary");
    page.write("[name=zone]", "Europe/Athens");
    page.reload();
    page.shows(".right", "cid:mine");
    page.shows("summary", "Time zone: Europe/Athens");

    page.pick("An album");
    page.shows(".right", "cid:song-a");
    assert_eq!(page.eval("[name=zone]", "found[0].value"), "");
    page.paste("Source", "agreement about {cid:other} with count 1 -> print");
    page.reload();
    page.shows(".right", "cid:other");
    page.click(".discard");
    page.confirm();
    page.reload();
    page.shows(".right", "cid:film");
    assert_eq!(page.count("[label='Your work'] option"), 1);
    page.pick("Yours");
    page.shows(".right", "cid:mine");
    page.close();
}

#[test]
#[ignore = "needs chromium and chromedriver"]
fn a_link_carries_the_state_as_text_and_leaves_the_visitors_work_alone() {
    let sender = Browser::open("translate", WIDE);
    sender.shows(".right", "cid:film");
    let licence = oma("<o-dd:print/>").replace("cid:a", &MARKUP.replace('<', "&lt;"));
    sender.drop_file("Source", MARKUP, licence.as_bytes());
    sender.shows(".right", MARKUP);
    sender.click("#translate-options [name=syntax] [value=turtle]");
    sender.click(".share");
    sender.shows("#notice", "Whoever has it");
    let shared = sender.eval("#notice input", "new URL(found[0].value).hash.slice(1)");
    let shared = shared.as_str().unwrap();
    sender.close();

    let page = Browser::open(shared, WIDE);
    page.shows(".right", MARKUP);
    page.shows("[aria-label=Source] header", MARKUP);
    page.shows("[aria-label=Translation] header", "turtle");
    page.pick("A film rental");
    page.paste("Source", MINE);
    page.visit(shared);
    page.shows(".right", MARKUP);
    page.click("#translate-options [name=to] [value=xrml]");
    page.shows("[aria-label=Translation] header", "MPEG-21");
    assert_eq!(page.count("main img, main script"), 0);
    page.pick(": A film rental");
    page.shows(".right", "cid:mine");

    let broken = [
        (shared[..shared.len() - 6].to_owned(), "cut short"),
        (shared.replacen("/1.", "/2.", 1), "another version"),
        (link(json!({"source": [{"text": " ".repeat(3_000_000)}]})), "holds too much"),
        (link(json!({"source": [{"base64": MARKUP}]})), "damaged"),
        (link(json!({"source": [{"text": MINE}], "to": MARKUP})), "does not know"),
        (shared.replacen("translate", "elsewhere", 1), "names no tab"),
        (link(json!({"stricter": "yes"})), "does not know"),
    ];
    for (fragment, cause) in broken {
        page.visit(&fragment);
        page.shows("#notice", cause);
        page.shows(".right", "cid:mine");
    }
    page.reload();
    page.shows(".right", "cid:mine");
    page.close();
}

#[test]
#[ignore = "needs chromium and chromedriver"]
fn typed_text_survives_a_file_that_is_dropped_on_it_and_the_removal_of_its_editor() {
    let page = Browser::open("evaluate", WIDE);
    page.shows("#evaluate-verdict", "Permitted");
    page.paste("Licence 1", MINE);
    for (name, asset) in [("a.oma", "cid:first"), ("b.oma", "cid:second")] {
        page.drop_file("Licence 1", name, MINE.replace("cid:mine", asset).as_bytes());
        page.shows(".right", asset);
    }
    // Neither a file nor an example's text needs a draft of its own.
    page.drop_file("Past uses", "none.json", b"[]");
    page.shows("[aria-label='Past uses'] header", "none.json");
    assert_eq!(page.count("[label='Your work'] option"), 2);
    page.reload();
    page.shows(".right", "cid:second");
    page.pick(": A print");
    page.shows(".right", "cid:mine");

    page.click("[data-control=licences] .add");
    page.paste("Licence 2", &MINE.replace("cid:mine", "cid:removed"));
    page.click("[aria-label='Licence 2'] .remove");
    page.shows("#notice", "is kept");
    page.click("[label='Your work'] :nth-child(2)");
    page.shows(".limits", "cid:removed");
    page.close();
}
