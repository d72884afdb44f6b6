//! Ten times the rules in a licence, ten times the uses in a history, and ten times both:
//! `cargo bench -p rel-translator --bench scaling`. With `-- WORD...`, only the lines that hold every word.
//!
//! The exit status is the check: it is 0 only for a proved translation, `equivalent`, or `permit`. The last lines
//! give the time and memory of the dearest inputs under the limits.

#![expect(clippy::unwrap_used, clippy::panic, reason = "the run fails by panicking")]

mod dearest;
#[expect(dead_code, reason = "the catalogue uses more of it")]
#[path = "../kit/mod.rs"]
mod kit;
mod shapes;

use std::collections::BTreeSet;
use std::time::Instant;

use fastrand::Rng;
use strum::VariantArray;

use self::dearest::{DEAREST, Dear, MEMORY, capped};
use self::kit::timing::medians;
use self::kit::{Folder, rel};
use self::shapes::Shape;

const LANGUAGES: [&str; 3] = ["oma", "odrl", "xrml"];
const RULES: [usize; 2] = [1_000, 10_000];
const USES: [usize; 2] = [10_000, 100_000];
/// The size of the licence while the history grows, and of the history while the licence grows.
const FEW: usize = 10;
const ROUNDS: usize = 3;

/// A command at two sizes.
struct Case {
    title: String,
    /// The arguments, in which `{rules}` and `{uses}` stand for the sizes and `{request}` for one more use.
    /// `FOLDER/*` stands for the files in that folder.
    arguments: String,
    /// The rules and the uses, at each size.
    sizes: [(usize, usize); 2],
    status: i32,
}

/// The sizes for work that grows with the square of the counts that all pay for the same uses.
fn unless_quadratic(shape: Shape) -> [(usize, usize); 2] {
    if shape == Shape::Counts { [(30, 1_000), (300, 10_000)] } else { [0, 1].map(|it| (RULES[it], USES[it])) }
}

fn cases(shape: Shape) -> Vec<Case> {
    let (more_rules, more_uses) = (RULES.map(|rules| (rules, FEW)), USES.map(|uses| (FEW, uses)));
    let both = unless_quadratic(shape);
    let differing = both.map(|(rules, _)| (rules, FEW));
    let mut cases = Vec::new();
    for from in LANGUAGES {
        let mut add = |title: &str, arguments: &str, sizes, status| {
            cases.push(Case { title: format!("{from} {title}"), arguments: arguments.into(), sizes, status });
        };
        let licence = format!("{{rules}}.{from}");
        for to in LANGUAGES.into_iter().filter(|&to| to != from) {
            add(&format!("rules translate {to}"), &format!("translate {licence} --to {to}"), more_rules, 0);
        }
        add("rules compare shuffled", &format!("compare {licence} {{rules}}-shuffled"), more_rules, 0);
        add("rules compare different", &format!("compare {licence} {{rules}}-less-one"), differing, 1);
        let separate = format!("{{rules}}-{from}/*");
        let grown =
            [("rules", &licence, more_rules), ("uses", &licence, more_uses), ("both", &licence, both)];
        for (grown, licence, sizes) in
            grown.into_iter().chain(shape.is_divisible().then_some(("files", &separate, both)))
        {
            for (command, flags) in
                [("check", ""), ("eval", " {request}"), ("choose", " --algorithm lossless")]
            {
                let arguments = format!("{command} {licence} --history {{rules}}-{{uses}}.yaml{flags}");
                add(&format!("{grown} {command}"), &arguments, sizes, 0);
            }
        }
    }
    cases
}

/// Writes a licence in every language, its rules in another order, and all but one of those.
fn prepare(folder: &Folder, shape: Shape, rules: usize) {
    let mut order: Vec<_> = (0..rules).collect();
    let source = format!("{rules}.{}", shape.language());
    folder.write(&source, &shape.licence(&order));
    for to in LANGUAGES.into_iter().filter(|&to| to != shape.language()) {
        folder.run(&mut rel(&format!("translate {source} --to {to} -o {rules}.{to}")), 0);
    }
    Rng::with_seed(0).shuffle(&mut order);
    folder.write(&format!("{rules}-shuffled"), &shape.licence(&order));
    order.retain(|&rule| rule != rules / 2);
    folder.write(&format!("{rules}-less-one"), &shape.licence(&order));
}

/// Writes each rule as a licence of its own, in a folder for each language.
fn prepare_files(folder: &Folder, shape: Shape, rules: usize) {
    let source = format!("{rules}-{}", shape.language());
    (0..rules).for_each(|rule| {
        folder.write(&format!("{source}/{rule}.{}", shape.extension()), &shape.licence(&[rule]))
    });
    for to in LANGUAGES.into_iter().filter(|&to| to != shape.language()) {
        folder.run(&mut rel(&format!("translate {source} --to {to} --out-dir {rules}-{to}")), 0);
    }
}

/// Prints the times of a case, and gives their ratio.
fn measure(folder: &Folder, shape: Shape, case: &Case) -> f64 {
    let [mut small, mut large] = case.sizes.map(|(rules, uses)| {
        let arguments = (case.arguments.replace("{rules}", &rules.to_string()))
            .replace("{uses}", &uses.to_string())
            .replace("{request}", &shape.request(rules));
        let spelt_out =
            |word: &str| word.strip_suffix("/*").map_or_else(|| word.into(), |it| folder.files(it).join(" "));
        let arguments = Vec::from_iter(arguments.split(' ').map(spelt_out)).join(" ");
        move || folder.run(&mut rel(&arguments), case.status)
    });
    let [small, large] = medians(ROUNDS, [&mut small, &mut large]);
    let ratio = large.div_duration_f64(small);
    println!("{shape:<13}{:<30}{small:>9.1?}{large:>9.1?}{ratio:>6.1}x", case.title);
    ratio
}

/// Prints the time and memory of one translation. It may go past its share of memory, so that a miss has a figure.
fn measure_dear(dear: &Dear) {
    let folder = Folder::new("scaling/dearest");
    folder.write("input", &(dear.text)());
    let mut command = rel(&format!("translate input --to {}", dear.to));
    let start = Instant::now();
    let ending = capped(command.current_dir(folder.path()), 4 * MEMORY);
    println!("dearest      {:<36}{:>9.1?}{:>7} MiB", dear.title, start.elapsed(), ending.memory >> 10);
    assert_eq!(ending.status, Some(dear.status));
}

fn main() {
    let words: Vec<_> = std::env::args().skip(1).filter(|word| !word.starts_with('-')).collect();
    let mut ratios = Vec::new();
    for &shape in Shape::VARIANTS.iter().filter(|_| kit::is_wanted()) {
        let mut cases = cases(shape);
        cases.retain(|case| words.iter().all(|word| format!("{shape} {}", case.title).contains(word)));
        if cases.is_empty() {
            continue;
        }
        let folder = &Folder::new(&format!("scaling/{shape}"));
        let sizes = BTreeSet::from_iter(cases.iter().flat_map(|case| case.sizes));
        for &(rules, uses) in &sizes {
            folder.write(&format!("{rules}-{uses}.yaml"), &shape.history(rules, uses));
        }
        for rules in BTreeSet::from_iter(sizes.iter().map(|(rules, _)| *rules)) {
            prepare(folder, shape, rules);
        }
        if cases.iter().any(|case| case.arguments.contains("/*")) {
            RULES.into_iter().for_each(|rules| prepare_files(folder, shape, rules));
        }
        ratios.extend(cases.iter().map(|case| measure(folder, shape, case)));
    }
    ratios.sort_unstable_by(f64::total_cmp);
    if let [least, .., most] = ratios[..] {
        println!(
            "{} cases: {least:.1}x to {most:.1}x, median {:.1}x",
            ratios.len(),
            ratios[ratios.len() / 2]
        );
    }
    let is_wanted = |dear: &&Dear| words.iter().all(|word| format!("dearest {}", dear.title).contains(word));
    DEAREST.iter().filter(|_| kit::is_wanted()).filter(is_wanted).for_each(measure_dear);
}
