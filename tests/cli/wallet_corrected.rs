//! A wallet from a release that read some of its licences wrongly.

use rusqlite::Connection;

use crate::wallet::{MONDAY, Purse};

fn stored() -> Purse {
    let purse = Purse::new();
    let dump = include_str!("wallet-format-1-corrected.sql");
    let script = format!("PRAGMA foreign_keys = OFF; BEGIN; {dump} COMMIT");
    Connection::open(&purse.path).unwrap().execute_batch(&script).unwrap();
    purse
}

fn opens_whole(purse: &Purse) {
    let log = purse.run(&["log", "--json"]).exits(0).json();
    assert_eq!(log["uses"].as_array().unwrap().len(), 4);
    let list = purse.run(&["list"]).exits(0);
    let list =
        list.says("the recorded use 2").says("the recorded use 4").says("`included.xml` (b4f2c7793dc4)");
    assert!(!list.stderr.contains("recorded use 3"), "{list}");
    let licences = purse.licences();
    assert_eq!([0, 1].map(|it| licences[it]["rights"][0]["uses"].clone()), [4, 2]);
}

#[test]
fn a_use_that_a_corrected_licence_denies_stays_in_the_log_and_the_rest_works() {
    let purse = stored();
    opens_whole(&purse);
    let nurse_at = |site| {
        let flags = ["--party", "urn:example:nurse", "--context", "urn:x:role=nurse", "--context", site];
        purse.play("cid:a", &[&flags[..], &["--at", MONDAY]].concat())
    };
    nurse_at("urn:x:site=south").exits(1);
    nurse_at("urn:x:site=north").exits(0).says("left: 3 uses");
    assert_eq!(["cid:b", "c"].map(|asset| purse.drain(asset)), [2, 0]);
    purse.add("sound.oma", "agreement about {cid:b} with count 3 -> play").exits(0).says("added already");
}

#[test]
fn it_opens_without_write_permission_too() {
    let purse = stored();
    let mut permissions = std::fs::metadata(&purse.path).unwrap().permissions();
    permissions.set_readonly(true);
    std::fs::set_permissions(&purse.path, permissions).unwrap();
    let before = purse.bytes();
    opens_whole(&purse);
    assert!(purse.bytes() == before);
}
