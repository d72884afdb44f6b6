//! The wallet under races, crashes and failing disks, and its file.

use std::collections::BTreeSet;
use std::fs;
use std::os::unix::fs::PermissionsExt;
use std::process::Command;
use std::time::Instant;

use rusqlite::Connection;

use crate::kit::{command, rel};
use crate::wallet::{Purse, rights};

fn uses_logged(purse: &Purse) -> Vec<serde_json::Value> {
    purse.run(&["log", "--json"]).exits(0).json()["uses"].as_array().unwrap().clone()
}

fn mode(path: &str) -> u32 {
    fs::metadata(path).unwrap().permissions().mode() & 0o777
}

fn files(purse: &Purse) -> BTreeSet<(std::path::PathBuf, Vec<u8>)> {
    let paths = fs::read_dir(purse.scratch.path("")).unwrap().map(|entry| entry.unwrap().path());
    paths.map(|path| (path.clone(), fs::read(path).unwrap())).collect()
}

#[test]
fn sixteen_processes_make_one_wallet_and_share_fifty_plays() {
    let purse = Purse::new();
    let licence = purse.scratch.file("licence", rights("urn:example:1", "cid:a", 50));
    let race = || {
        purse.run(&["add", &licence]).exits(0);
        let runs = (0..5).map(|_| purse.run(&["use", "--action", "play", "--asset", "cid:a"]));
        let (permits, denials): (Vec<_>, Vec<_>) = runs.partition(|run| run.code == Some(0));
        denials.into_iter().for_each(|run| _ = run.exits(1).says("no room left"));
        permits.len()
    };
    let permits: usize = std::thread::scope(|threads| {
        let racers: Vec<_> = (0..16).map(|_| threads.spawn(race)).collect();
        racers.into_iter().map(|racer| racer.join().unwrap()).sum()
    });
    assert_eq!((permits, uses_logged(&purse).len()), (50, 50));
}

/// Kills commands at random moments, within about the time that one takes.
struct Killer {
    random: fastrand::Rng,
    /// It grows after a kill and shrinks after a miss, so that both stay common on a machine of any speed.
    patience: std::time::Duration,
}

impl Killer {
    fn new(purse: &Purse) -> Self {
        let start = Instant::now();
        purse.run(&["list"]).exits(0);
        Self { random: fastrand::Rng::with_seed(6), patience: start.elapsed() }
    }

    fn run(&mut self, args: &[&str]) -> std::process::Output {
        let mut child = command(args).spawn().unwrap();
        std::thread::sleep(self.patience.mul_f64(0.25 + self.random.f64()));
        child.kill().unwrap();
        let output = child.wait_with_output().unwrap();
        self.patience = self.patience.mul_f64(if output.status.code().is_none() { 1.02 } else { 0.9 });
        assert_ne!(output.status.code(), Some(2), "{}", String::from_utf8_lossy(&output.stderr));
        output
    }
}

#[test]
fn kills_forget_no_acknowledged_use_and_exceed_no_count() {
    const COUNT: usize = 60;
    let purse = Purse::of(&[&rights("urn:example:1", "cid:a", 30), &rights("urn:example:2", "cid:a", 30)]);
    let (mut killer, mut acknowledged) = (Killer::new(&purse), BTreeSet::new());
    let (mut kills, mut torn, mut number) = (0, 0, 0);
    while kills < 300 {
        number += 1;
        // With a request id even a denial is written, so that kills still meet commits once the count is spent.
        let name = format!("user-{number}");
        let output = killer.run(&purse.args(&[
            "use",
            "--action",
            "play",
            "--asset",
            "cid:a",
            "--party",
            &name,
            "--request-id",
            &name,
        ]));
        acknowledged.extend(output.stdout.starts_with(b"permit").then_some(name));
        kills += usize::from(output.status.code().is_none());
        if let Ok(journal) = fs::metadata(purse.path.clone() + "-journal") {
            assert_eq!(journal.permissions().mode() & 0o777, 0o600);
            torn += 1;
        }
    }
    let logged = uses_logged(&purse);
    println!(
        "{kills} kills in {number} runs; {torn} left a journal; {} of {} uses acknowledged",
        acknowledged.len(),
        logged.len()
    );
    let parties: BTreeSet<_> = logged.iter().map(|used| used["party"].as_str().unwrap().to_owned()).collect();
    assert!(!acknowledged.is_empty() && acknowledged.is_subset(&parties));
    let rest = (0..=COUNT)
        .take_while(|_| purse.run(&["use", "--action", "play", "--asset", "cid:a"]).code == Some(0));
    assert_eq!(logged.len() + rest.count(), COUNT);
}

#[test]
fn a_killed_move_neither_loses_the_right_nor_doubles_it() {
    let purse = Purse::of(&[&rights("urn:example:1", "cid:a", 3)]);
    purse.play("cid:a", &[]).exits(0);
    let (before, output) = (purse.bytes(), purse.scratch.path("moved"));
    let export = ["export", "urn:example:1", "--to", "odrl", "--move"];
    let (expected, mut killer) = (purse.run(&export).exits(0).bytes, Killer::new(&purse));
    for _ in 0..40 {
        fs::write(&purse.path, &before).unwrap();
        killer.run(&purse.args(&[&export[..], &["-o", &output]].concat()));
        if let Ok(written) = fs::read(&output) {
            assert_eq!(written, expected);
            purse.play("cid:a", &["--dry-run"]).exits(1);
            fs::remove_file(&output).unwrap();
        }
        assert_eq!(purse.run(&export).exits(0).bytes, expected);
    }
}

#[test]
fn a_full_disk_gives_an_error_and_no_permit() {
    let purse = Purse::of(&[&rights("urn:example:1", "cid:a", 2)]);
    // With the first limit the journal cannot be written, and with the second only the wallet cannot.
    for blocks in ["1", "64"] {
        let mut limited = Command::new("sh");
        limited.args(["-c", r#"ulimit -f "$0" && exec "$@""#, blocks, env!("CARGO_BIN_EXE_rel")]);
        let output =
            limited.args(purse.args(&["use", "--action", "play", "--asset", "cid:a"])).output().unwrap();
        assert_eq!((output.status.code(), output.stdout.as_slice()), (Some(2), &[][..]));
        assert!(String::from_utf8_lossy(&output.stderr).contains("the disk is full"));
    }
    assert_eq!(purse.drain("cid:a"), 2);
}

#[test]
fn a_read_only_wallet_is_read_and_gives_no_permit() {
    let purse = Purse::of(&[&rights("urn:example:1", "cid:a", 2)]);
    fs::set_permissions(&purse.path, fs::Permissions::from_mode(0o400)).unwrap();
    let before = files(&purse);
    assert_eq!(purse.play("cid:a", &[]).exits(2).says("read-only").stdout, "");
    purse.run(&["export", "urn:example:1", "--to", "oma", "--move"]).exits(2).says("read-only");
    assert_eq!(purse.licences()[0]["rights"][0]["uses"], 2);
    assert!(files(&purse) == before);
}

#[test]
fn a_newer_foreign_or_corrupt_file_is_left_untouched() {
    let sound = Purse::of(&[&rights("urn:example:1", "cid:a", 2)]);
    let changed = |start: &[u8], sql: &str| {
        let path = sound.scratch.file("changed", start);
        Connection::open(&path).unwrap().execute_batch(sql).unwrap();
        fs::read(path).unwrap()
    };
    let mut scribbled = sound.bytes();
    scribbled.rchunks_mut(4096).next().unwrap().fill(0xa5);
    for (content, words) in [
        (changed(&sound.bytes(), "PRAGMA user_version = 2"), "format 2, which is newer"),
        (changed(&[], "CREATE TABLE licence (x)"), "not a wallet"),
        (changed(&[], "PRAGMA journal_mode = WAL; CREATE TABLE notes (x)"), "not a wallet"),
        (b"x".to_vec(), "not a wallet"),
        ("a shopping list\n".repeat(999).into_bytes(), "not a wallet"),
        (sound.bytes()[..10_000].to_vec(), "damaged"),
        (scribbled, "damaged"),
    ] {
        let purse = Purse::new();
        fs::write(&purse.path, content).unwrap();
        let before = files(&purse);
        purse.run(&["add", "examples/preview.oma.xml"]).exits(2).says(words);
        purse.play("cid:a", &[]).exits(2).says(words);
        purse.run(&["list"]).exits(2).says(words);
        assert!(files(&purse) == before, "{words}");
    }
}

#[test]
fn only_writing_makes_a_wallet_and_it_is_private() {
    let purse = Purse::new();
    purse.run(&["list"]).exits(0).says("there is no wallet");
    purse.run(&["log"]).exits(0);
    purse.play("cid:a", &["--dry-run"]).exits(1);
    purse.run(&["export", "x", "--to", "oma"]).exits(2);
    assert!(files(&purse).is_empty());

    let path = purse.scratch.path("new/wallet.db");
    rel(&["wallet", "--wallet", &path, "add", "examples/preview.oma.xml"]).exits(0);
    assert_eq!((mode(&purse.scratch.path("new")), mode(&path)), (0o700, 0o600));
}

#[test]
#[cfg(target_os = "linux")]
fn the_default_wallet_is_in_the_data_folder() {
    let purse = Purse::new();
    let mut add = command(&["wallet", "add", "examples/preview.oma.xml"]);
    assert!(add.env("XDG_DATA_HOME", purse.scratch.path("")).output().unwrap().status.success());
    assert_eq!(mode(&purse.scratch.path("rel/wallet.db")), 0o600);
}

#[test]
fn a_wallet_of_the_first_format_opens() {
    // With its books as they were written, and as if this release numbered meters differently.
    for change in ["", "UPDATE layout SET digest = ''"] {
        let purse = Purse::new();
        let dump = include_str!("wallet-format-1.sql");
        Connection::open(&purse.path)
            .unwrap()
            .execute_batch(&format!("BEGIN; {dump} {change}; COMMIT"))
            .unwrap();
        let licences = purse.licences();
        let film = &licences[5]["rights"][0];
        assert_eq!(
            [&film["from"], &film["expires"], &film["time"]],
            ["2025-12-31T22:00:00Z", "2026-01-07T10:00:00Z", "PT2H"]
        );
        assert_eq!((&licences[4]["rights"][0]["uses"], uses_logged(&purse).len()), (&3.into(), 6));
        purse
            .run(&["add", "examples/preview.oma.xml"])
            .exits(0)
            .says("87f821b1d68b: `examples/preview.oma.xml` was added already");
        purse.play("cid:song-a", &["--request-id", "first"]).exits(0).says("answered before");
        purse.play("b", &[]).exits(0).says("anew");
        assert_eq!(["cid:song-a", "c", "gone"].map(|asset| purse.drain(asset)), [2, 0, 0]);
        purse.run(&["export", "gone.oma", "--to", "odrl", "--move"]).exits(0).says(r#""rightOperand": 3"#);
    }
}
