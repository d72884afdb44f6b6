//! Files that are opened and downloaded.

use serde_json::Value;

use super::OUTPUT;
use crate::kit::{Scratch, rel};
use crate::serve::browser::{Browser, WIDE};
use crate::serve::text;

fn titled(name: &str) -> String {
    format!("[title='Download {name}']")
}

fn download(page: &Browser, name: &str) -> String {
    page.download(&titled(name), name)
}

#[test]
#[ignore = "needs chromium and chromedriver"]
fn a_certificate_rechecks_with_the_original_file_even_after_a_reload() {
    let (page, scratch) = (Browser::open("translate", WIDE), Scratch::new());
    let saved = format!("\u{feff}{}", text("examples/rental.oma.xml").replace('\n', "\r\n"));
    let original = scratch.file("film.oma.xml", &saved);
    page.shows("#translate-verdict", "Equivalent");
    page.drop_file("Source", "film.oma.xml", saved.as_bytes());
    page.shows(".proof", "rel recheck film.jsonld.proof.json film.oma.xml film.jsonld");
    page.reload();
    page.shows(".proof", "film.jsonld");
    let [proof, output, report] = ["film.jsonld.proof.json", "film.jsonld", "film.jsonld.report.json"]
        .map(|name| download(&page, name));
    rel(&["recheck", &proof, &original, &output]).exits(0);
    rel(&["recheck", &proof, "examples/rental.oma.xml", &output]).exits(1);
    let report: Value = std::fs::read_to_string(report).unwrap().parse().unwrap();
    assert!(report["verdict"] == "equivalent" && report.get("proof").is_none(), "{report}");

    // A file that is edited, and a text that is typed, are rechecked as they are saved.
    page.visit("compare");
    page.shows("#compare-verdict", "Incomparable");
    page.drop_file("First", "old.oma", b"agreement about {a} with count 1 -> print");
    page.shows(".proof", "old.oma");
    page.paste("First", "# Café\nagreement about {a} with count 2 -> print");
    page.paste("Second", "agreement about {a} with count 3 -> print");
    page.shows(".differences", "2 uses, now 3");
    let save = |editor, name| page.download(&format!("[aria-label={editor}] .tools :last-child"), name);
    let (first, second) = (save("First", "old.oma"), save("Second", "second.txt"));
    rel(&["recheck", &download(&page, "old-second.proof.json"), &first, &second]).exits(0).says("wider");
    page.close();
}

#[test]
#[ignore = "needs chromium and chromedriver"]
fn a_binary_licence_is_shown_decoded_and_its_downloads_keep_its_name() {
    let (page, scratch) = (Browser::open("translate", WIDE), Scratch::new());
    let binary = rel(&["translate", "examples/preview.oma.xml", "--to", "oma", "--syntax", "wbxml"]).exits(0);
    page.shows("#translate-verdict", "Equivalent");
    page.drop_file("Source", "album.drc", &binary.bytes);
    page.shows("[aria-label=Source] header", "shown decoded");
    page.shows("[aria-label=Source] pre", "<o-dd:count>3</o-dd:count>");
    let (proof, output) = (download(&page, "album.jsonld.proof.json"), download(&page, "album.jsonld"));
    rel(&["recheck", &proof, &scratch.file("album.drc", &binary.bytes), &output]).exits(0);

    page.click("#translate-options [name=to] [value=oma]");
    page.click("#translate-options [name=syntax] [value=wbxml]");
    page.shows(OUTPUT, "<o-dd:count>3</o-dd:count>");
    assert_eq!(std::fs::read(download(&page, "album.translated.drc")).unwrap(), binary.bytes);
    page.close();
}

#[test]
#[ignore = "needs chromium and chromedriver"]
fn a_drop_of_several_files_is_refused_whole() {
    let page = Browser::open("evaluate", WIDE);
    page.shows("#evaluate-verdict", "Permitted");
    let drop = "((dataTransfer) => {
        for (const name of ['a.ttl', 'b.ttl']) dataTransfer.items.add(new File(['x'], name));
        found[0].dispatchEvent(new DragEvent('drop', {dataTransfer}));
    })(new DataTransfer())";
    page.eval("#evaluate-view [aria-label='Licence 1']", drop);
    page.shows("#notice", "Nothing was opened");
    page.shows(".right", "cid:photo");
    page.close();
}
