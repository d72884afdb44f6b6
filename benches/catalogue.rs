//! Whole catalogues: `cargo bench -p rel-translator --bench catalogue`. It needs `xmllint` and Linux.
//!
//! Checked translation runs beside mere parsing, for two sizes of licence and on ten times the files, and on a long
//! stream.

#![expect(clippy::unwrap_used, clippy::panic, reason = "the run fails by panicking")]

#[expect(dead_code, reason = "the scaling benchmark uses more of it")]
mod kit;

use std::io::{BufRead, BufReader, BufWriter, Write};
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};
use std::{fs, thread};

use serde_json::json;

use self::kit::timing::medians;
use self::kit::{Folder, oma, rel};

const FILES: usize = 20_000;
const STREAMED: usize = 1_000_000;
const ROUNDS: usize = 11;

/// Fills a subfolder with the start of the catalogue, and gives the paths.
fn fill(folder: &Folder, files: usize, licence: fn(usize) -> String) -> Vec<String> {
    let write = |number| {
        let path = format!("{files}/{number:05}.xml");
        folder.write(&path, &licence(number));
        path
    };
    (0..files).map(write).collect()
}

fn is_proved(line: &str) -> bool {
    line.contains(r#""verdict":"equivalent""#) && line.contains(r#""licence":"#)
}

fn translate(folder: &Folder, files: usize, command: &mut Command) -> Duration {
    let elapsed = folder.run(command, 0);
    assert_eq!(folder.read("stdout").lines().filter(|line| is_proved(line)).count(), files);
    elapsed
}

fn beside_xmllint(name: &str, licence: fn(usize) -> String) {
    let folder = &Folder::new(name);
    let (paths, _) = (fill(folder, FILES, licence), fill(folder, FILES / 10, licence));
    let batch = |files| rel(&format!("translate {files} --to odrl --jsonl"));
    let [parsing, all_cores, one_core, tenth] = medians(
        ROUNDS,
        [
            &mut || folder.run(Command::new("xmllint").arg("--noout").args(&paths), 0),
            &mut || translate(folder, FILES, &mut batch(FILES)),
            &mut || translate(folder, FILES, batch(FILES).env("RAYON_NUM_THREADS", "1")),
            &mut || translate(folder, FILES / 10, &mut batch(FILES / 10)),
        ],
    );
    let bytes: usize = paths.iter().map(|path| folder.read(path).len()).sum();
    println!("{FILES} licences of {} bytes on average; medians of {ROUNDS}", bytes / FILES);
    println!("xmllint --noout: {parsing:.2?}");
    for (workers, time) in [(thread::available_parallelism().unwrap().get(), all_cores), (1, one_core)] {
        println!("rel translate, {workers} at a time: {time:.2?}, {:.2}x", time.div_duration_f64(parsing));
    }
    println!("a tenth of the files: {tenth:.2?}; ten times take {:.1}x", all_cores.div_duration_f64(tenth));
}

/// The most memory that a running process has held.
fn peak_megabytes(process: u32) -> f64 {
    let status = fs::read_to_string(format!("/proc/{process}/status")).unwrap();
    let peak = status.lines().find_map(|line| line.strip_prefix("VmHWM:")?.strip_suffix("kB")).unwrap();
    peak.trim().parse::<f64>().unwrap() * 1024.0 / 1e6
}

fn stream() {
    let mut command = rel("translate --from-jsonl --to odrl");
    let mut process = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
    let (mut input, output) = (BufWriter::new(process.stdin.take().unwrap()), process.stdout.take().unwrap());
    let start = Instant::now();
    let feeder = thread::spawn(move || {
        for number in 0..STREAMED {
            writeln!(input, "{}", json!({"source": number, "licence": oma::from_catalogue(number)})).unwrap();
        }
        // The stream stays open, so that the process lives until its memory has been read.
        input.into_inner().unwrap()
    });
    let mut lines = BufReader::new(output).lines();
    for number in 0..STREAMED {
        let line = lines.next().unwrap().unwrap();
        assert!(line.starts_with(&format!(r#"{{"source":{number},"#)) && is_proved(&line), "{line}");
    }
    let (elapsed, peak) = (start.elapsed(), peak_megabytes(process.id()));
    drop(feeder.join().unwrap());
    assert!(process.wait().unwrap().success());
    println!("a stream of {STREAMED} licences: {elapsed:.0?}, at most {peak:.1} MB resident");
}

fn main() {
    if kit::is_wanted() {
        beside_xmllint("catalogue", oma::from_catalogue);
        beside_xmllint("small-catalogue", oma::small);
        stream();
    }
}
