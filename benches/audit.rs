//! A long log: `cargo bench -p rel-translator --bench audit`. It needs Linux, and a Python with `duckdb`, which
//! `PYTHON` names if it is not `python3`. `-- small` runs a tenth of each size.
//!
//! The audit runs beside DuckDB reading the same CSV and counting by asset, and on a tenth of the rows and rules.

#![expect(clippy::unwrap_used, clippy::panic, reason = "the run fails by panicking")]

#[expect(dead_code, reason = "the other benchmarks use more of it")]
mod kit;

use std::fs::{self, File};
use std::io::{BufWriter, Write};
use std::process::{Command, Stdio};
use std::time::Duration;

use fastrand::Rng;
use rel_core::time::{Instant, SECOND};
use serde_json::json;

use self::kit::timing::medians;
use self::kit::{Folder, rel};

const ROWS: usize = 10_000_000;
const RULES: usize = 100_000;
const ROUNDS: usize = 5;
const PARTIES: usize = 50_000;
/// The log covers the year 2026.
const START: usize = 1_767_225_600;
const YEAR: usize = 365 * 86_400;

/// The query alone is timed, without starting Python or loading DuckDB.
const COUNT_BY_ASSET: &str = "
import duckdb, sys, time
connection = duckdb.connect()
connection.execute('set enable_progress_bar = false')
start = time.perf_counter()
counts = connection.execute('select asset, count(*) from read_csv(?) group by asset', [sys.argv[1]]).fetchall()
print(time.perf_counter() - start, sum(count for _, count in counts))";

/// What the rule about an asset asks. Each kind refuses a few rows in a hundred.
enum Terms {
    Count(usize),
    /// The last second of the year at which it may be played.
    Until(usize),
    Party(usize),
    /// In seconds.
    Budget(usize),
}

struct Size {
    rows: usize,
    rules: usize,
}

fn time(second: usize) -> Instant {
    Instant((START + second) as i128 * SECOND)
}

impl Size {
    fn terms(&self, asset: usize) -> Terms {
        let plays = self.rows / self.rules;
        match asset % 4 {
            0 => Terms::Count(plays + plays / 10),
            1 => Terms::Until(YEAR - asset % (YEAR / 20)),
            2 => Terms::Party(asset % PARTIES),
            _ => Terms::Budget(plays * 200),
        }
    }

    fn policy(&self) -> String {
        let permission = |asset| {
            let at_most =
                |left, right| json!({"leftOperand": left, "operator": "lteq", "rightOperand": right});
            let (key, value) = match self.terms(asset) {
                Terms::Count(count) => ("constraint", at_most("count", json!(count))),
                Terms::Until(last) => ("constraint", at_most("dateTime", json!(time(last).to_string()))),
                Terms::Party(party) => ("assignee", json!(format!("urn:user:{party}"))),
                Terms::Budget(seconds) => {
                    ("constraint", at_most("meteredTime", json!(format!("PT{seconds}S"))))
                }
            };
            json!({"action": "play", "target": format!("urn:example:track:{asset}"), key: value})
        };
        let permissions = Vec::from_iter((0..self.rules).map(permission));
        json!({"@context": "http://www.w3.org/ns/odrl.jsonld", "@type": "Set", "uid": "urn:p", "permission": permissions})
            .to_string()
    }

    fn name(&self) -> String {
        format!("{}-{}", self.rows, self.rules)
    }

    /// Writes the policy and a log of plays of assets chosen at random, and gives the summary that is right.
    fn write(&self, folder: &Folder) -> String {
        folder.write(&format!("{}.jsonld", self.name()), &self.policy());
        let mut log =
            BufWriter::new(File::create(folder.path().join(format!("{}.csv", self.name()))).unwrap());
        let (mut random, mut spent, mut violations) = (Rng::with_seed(1), vec![0; self.rules], 0);
        writeln!(log, "at,action,asset,party,lasts").unwrap();
        for row in 0..self.rows {
            let (second, asset, lasts) =
                (row * YEAR / self.rows, random.usize(..self.rules), random.usize(60..300));
            let mut party = random.usize(..PARTIES);
            let mut spend =
                |cost, limit| (spent[asset] + cost <= limit).then(|| spent[asset] += cost).is_some();
            let is_allowed = match self.terms(asset) {
                Terms::Count(count) => spend(1, count),
                Terms::Until(last) => second <= last,
                Terms::Party(own) => {
                    party = if random.usize(..100) == 0 { party } else { own };
                    party == own
                }
                Terms::Budget(seconds) => spend(lasts, seconds),
            };
            violations += usize::from(!is_allowed);
            writeln!(log, "{},play,urn:example:track:{asset},urn:user:{party},{lasts}", time(second))
                .unwrap();
        }
        log.flush().unwrap();
        format!("{} uses, {violations} violations\n", self.rows)
    }

    fn command(&self) -> Command {
        rel(&format!("audit {0}.jsonld --log {0}.csv", self.name()))
    }

    fn audit(&self, folder: &Folder, summary: &str) -> Duration {
        let elapsed = folder.run(&mut self.command(), 1);
        assert!(folder.read("stdout").starts_with(summary), "{summary}{:.200}", folder.read("stdout"));
        elapsed
    }

    fn count_by_asset(&self, folder: &Folder) -> Duration {
        let mut python = Command::new(std::env::var("PYTHON").unwrap_or("python3".into()));
        folder.run(python.args(["-c", COUNT_BY_ASSET, &format!("{}.csv", self.name())]), 0);
        let printed = folder.read("stdout");
        let (seconds, rows) = printed.trim().split_once(' ').unwrap();
        assert_eq!(rows, self.rows.to_string());
        Duration::from_secs_f64(seconds.parse().unwrap())
    }

    /// The most memory that an audit holds, in megabytes.
    fn peak(&self, folder: &Folder) -> usize {
        let mut process = self.command().current_dir(folder.path()).stdout(Stdio::null()).spawn().unwrap();
        let mut kilobytes = 0;
        while process.try_wait().unwrap().is_none() {
            let status = fs::read_to_string(format!("/proc/{}/status", process.id())).unwrap_or_default();
            let peak = status.lines().find_map(|line| line.strip_prefix("VmHWM:")?.split_whitespace().next());
            kilobytes = peak.map_or(kilobytes, |peak| peak.parse().unwrap());
            std::thread::sleep(Duration::from_millis(2));
        }
        kilobytes * 1024 / 1_000_000
    }
}

fn main() {
    if !kit::is_wanted() {
        return;
    }
    let (folder, scale) =
        (&Folder::new("audit"), if std::env::args().any(|it| it == "small") { 10 } else { 1 });
    let size = |rows: usize, rules: usize| Size { rows: rows / scale, rules: rules / scale };
    let sizes = [size(ROWS, RULES), size(ROWS / 10, RULES / 10), size(ROWS / 2, RULES)];
    let ([whole, tenth, half], summaries) = (&sizes, sizes.each_ref().map(|size| size.write(folder)));
    let [counting, auditing, smaller] = medians(
        ROUNDS,
        [&mut || whole.count_by_asset(folder), &mut || whole.audit(folder, &summaries[0]), &mut || {
            tenth.audit(folder, &summaries[1])
        }],
    );
    println!("{} rules, {}; medians of {ROUNDS}", whole.rules, summaries[0].trim());
    println!("DuckDB: {counting:.2?}");
    println!("rel audit: {auditing:.2?}, {:.2}x", auditing.div_duration_f64(counting));
    println!(
        "a tenth of the rows and rules: {smaller:.2?}; ten times take {:.1}x",
        auditing.div_duration_f64(smaller)
    );
    println!("memory: {} MB, and {} MB for half the rows", whole.peak(folder), half.peak(folder));
}
