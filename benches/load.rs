//! A load run against a server of its own on loopback: `cargo bench -p rel-translator --bench load`.
//!
//! It fails on any status other than the one that a request deserves, so on every 5xx, and on growth in memory.

#![expect(clippy::unwrap_used, reason = "the run fails by panicking")]

#[expect(dead_code, reason = "the tests use more of it")]
#[path = "../tests/cli/serve/http.rs"]
mod http;

use std::collections::BTreeMap;
use std::process::Command;
use std::sync::LazyLock;
use std::thread;
use std::time::{Duration, Instant};

use rel_translator::{Certificate, Licence};
use serde_json::json;

use self::http::Server;

const CONNECTIONS: usize = 64;
const DURATION: Duration = Duration::from_secs(30);
const MOST_REQUESTS: usize = 3_000_000;
/// A client connects anew after this many requests, so that a leak for each connection shows too.
const REQUESTS_PER_CONNECTION: usize = 1_000;
/// How far memory in the last third of the run may lie above that in the middle third. The first warms up.
const TOLERATED_GROWTH: f64 = 0.1;

const ONCE: &str = include_str!("../examples/table-2-licence-1.oma.xml");
const OFTEN: &str = include_str!("../examples/table-2-licence-2.oma.xml");
/// Made once, so that the clients leave the cores to the server.
static PROOF: LazyLock<Certificate> =
    LazyLock::new(|| Licence::certify(&ONCE.parse().unwrap(), &OFTEN.parse().unwrap()));

struct Case {
    method: &'static str,
    path: &'static str,
    body: String,
    status: u16,
}

struct Sample {
    status: u16,
    is_right: bool,
    latency: Duration,
}

/// Thirteen good requests and six bad ones. The licences differ with `serial`, so that a cache would grow.
fn cases(serial: usize) -> Vec<Case> {
    let vary = |text: &str| text.replace("cid:song-a", &format!("cid:song-{serial}"));
    let once = vary(ONCE);
    let often = vary(OFTEN);
    let history = vary(include_str!("../examples/table-2.history.yaml"));

    let post =
        |path, status, body: serde_json::Value| Case { method: "POST", path, body: body.to_string(), status };
    let get = |path, status| Case { method: "GET", path, body: String::new(), status };
    vec![
        post("/v1/translate", 200, json!({"licence": once, "to": "odrl"})),
        post("/v1/translate", 200, json!({"licence": often, "to": "xrml"})),
        post("/v1/compare", 200, json!({"first": once, "second": often})),
        post("/v1/check", 200, json!({"licences": [once, often], "history": history})),
        post("/v1/eval", 200, json!({"licence": often, "action": "play", "asset": "cid:song-d"})),
        post("/v1/choose", 200, json!({"licences": [once, often], "history": history})),
        post("/v1/lint", 200, json!({"licence": once})),
        post("/v1/audit", 200, json!({"licences": [once, often], "log": history, "report": "csv"})),
        post("/v1/intersect", 200, json!({"first": once, "second": often, "to": "odrl"})),
        post("/v1/recheck", 200, json!({"proof": *PROOF, "first": ONCE, "second": OFTEN})),
        post("/v1/compile", 200, json!({"licence": often, "to": "rego"})),
        post("/v1/show", 200, json!({"licence": once})),
        get("/healthz", 200),
        post("/v1/translate", 422, json!({"licence": once[..once.len() / 2], "to": "odrl"})),
        post("/v1/recheck", 422, json!({"proof": history, "first": once, "second": often})),
        post("/v1/translate", 400, json!({"licence": once, "into": "odrl"})),
        Case { method: "POST", path: "/v1/check", body: "{\"licence\": ".into(), status: 400 },
        get("/v1/compare", 405),
        get("/v1/nothing", 404),
    ]
}

fn client(server: &Server, number: usize, end: Instant) -> Vec<Sample> {
    let requests =
        (number..).step_by(CONNECTIONS).flat_map(cases).skip(number).take(MOST_REQUESTS / CONNECTIONS);
    let (mut connection, mut samples) = (server.connect(), Vec::new());
    for case in requests.take_while(|_| Instant::now() < end) {
        let sent = Instant::now();
        let status = connection.request(case.method, case.path, &case.body).status;
        samples.push(Sample { status, is_right: status == case.status, latency: sent.elapsed() });
        if samples.len() % REQUESTS_PER_CONNECTION == 0 {
            connection = server.connect();
        }
    }
    samples
}

fn resident_mebibytes(server: &Server) -> f64 {
    let ps =
        Command::new("ps").args(["-o", "rss=", "-p", &server.process.id().to_string()]).output().unwrap();
    String::from_utf8(ps.stdout).unwrap().trim().parse::<f64>().unwrap() / 1024.0
}

fn report(samples: &mut [Sample], elapsed: Duration, memory: &[f64]) {
    let (count, seconds) = (samples.len(), elapsed.as_secs_f64());
    println!(
        "{count} requests on {CONNECTIONS} connections in {seconds:.1} s: {:.0} a second",
        count as f64 / seconds
    );
    samples.sort_unstable_by_key(|sample| sample.latency);
    let [median, high, most] = [50, 99, 100].map(|percent| samples[(count - 1) * percent / 100].latency);
    println!("latency: median {median:.1?}, 99th percentile {high:.1?}, most {most:.1?}");
    let mut statuses = BTreeMap::<u16, usize>::new();
    samples.iter().for_each(|sample| *statuses.entry(sample.status).or_default() += 1);
    println!("statuses: {statuses:?}");
    println!("resident MiB, each second: {memory:.1?}");
}

/// The greatest reading in the middle third of the run, and in the last.
fn peaks(memory: &[f64]) -> [f64; 2] {
    let third = memory.len() / 3;
    assert!(third > 0, "the run was too short to judge memory");
    [&memory[third..2 * third], &memory[2 * third..]].map(|part| part.iter().copied().fold(0.0, f64::max))
}

fn main() {
    // `cargo test --all-targets` runs this too, without the flag.
    if !std::env::args().any(|argument| argument == "--bench") {
        return;
    }
    let (server, mut memory) = (&Server::start(), Vec::new());
    let started = Instant::now();
    let mut samples: Vec<_> = thread::scope(|threads| {
        let start = |number| threads.spawn(move || client(server, number, started + DURATION));
        let clients: Vec<_> = (0..CONNECTIONS).map(start).collect();
        while started.elapsed() < DURATION && !clients.iter().all(|client| client.is_finished()) {
            thread::sleep(Duration::from_secs(1));
            memory.push(resident_mebibytes(server));
        }
        clients.into_iter().flat_map(|client| client.join().unwrap()).collect()
    });
    report(&mut samples, started.elapsed(), &memory);

    assert!(samples.iter().all(|sample| sample.is_right), "some requests got the wrong status");
    let [earlier, later] = peaks(&memory);
    assert!(later <= earlier * (1.0 + TOLERATED_GROWTH), "memory grew from {earlier:.1} to {later:.1} MiB");
}
