//! What 100,000 facts cost: to read, and in each decision beside ten facts.

use std::error::Error;
use std::hint::black_box;
use std::time::Instant;

use rel_translator::{Decision, Licence, Licences, ReadOptions, Request};

const POLICY: &str = "@prefix odrl: <http://www.w3.org/ns/odrl/2/> . @prefix ex: <http://example.org/> .
ex:policy a odrl:Set ; odrl:permission [ odrl:action odrl:read ; odrl:target ex:doc ;
  odrl:constraint [ odrl:leftOperand odrl:purpose ; odrl:operator odrl:isA ; odrl:rightOperand ex:c0 ] ] .";

const DECISIONS: usize = 200_000;

/// The seconds that it takes to read a hierarchy with this many kinds under each, and to decide about its deepest.
fn measure(facts: usize, kinds: usize) -> Result<(f64, f64), Box<dyn Error>> {
    let broader = "<http://www.w3.org/2004/02/skos/core#broader>";
    let iri = |number: usize| format!("http://example.org/c{number}");
    let text: String =
        (1..=facts).map(|it| format!("<{}> {broader} <{}> .\n", iri(it), iri((it - 1) / kinds))).collect();
    let start = Instant::now();
    let options = ReadOptions::default().setting_with_file("facts", "", text)?;
    let compiled = Licences::from(Licence::parse("policy", POLICY, &options)?).compile();
    let request = |number| Request::new("read", "http://example.org/doc").context("purpose", &iri(number));
    assert_eq!(compiled.decide(&request(facts)), Decision::Permit);
    let read = start.elapsed().as_secs_f64();
    let requests: Vec<_> = (facts / 2..=facts).rev().take(1000).map(request).collect();
    let start = Instant::now();
    requests.iter().cycle().take(DECISIONS).for_each(|request| _ = black_box(compiled.decide(request)));
    Ok((read, start.elapsed().as_secs_f64() / DECISIONS as f64))
}

fn main() -> Result<(), Box<dyn Error>> {
    println!("| Hierarchy | Reading 100,000 facts | A decision | Against 10 facts |\n|---|--:|--:|--:|");
    for (shape, kinds) in [("flat", usize::MAX), ("ten kinds under each", 10), ("one chain", 1)] {
        let ((_, few), (read, many)) = (measure(10, kinds)?, measure(100_000, kinds)?);
        println!("| {shape} | {read:.2} s | {:.0} ns | {:.1}x |", many * 1e9, many / few);
    }
    Ok(())
}
