//! Generated licences of every language, written for the Dataspace Protocol and held to its schema.

use std::cell::RefCell;
use std::path::Path;
use std::process::Command;

use rel_core::compare::{self, Verdict};
use rel_core::{Allow, Language, Morphism, Notes, WriteOptions};
use rel_odrl::Odrl;
use rel_oma::Oma;
use rel_xrml::Xrml;

use crate::generate::{GeneratedText, meaning, read};
use crate::run::for_all;

fn options() -> WriteOptions {
    let mut options = WriteOptions::default();
    (options.syntax, options.allow) = (Some("dsp"), Some(Allow::Narrower));
    options
}

/// What is written of generated licences, each of which `express` brings into ODRL.
fn written<L: GeneratedText>(express: impl Fn(L::Sentence) -> Option<rel_odrl::Document>) -> Vec<Vec<u8>> {
    let all = RefCell::new(Vec::new());
    for_all(150, L::texts(), |text| {
        let policy = express(read::<L>(text.as_bytes()));
        all.borrow_mut()
            .extend(policy.and_then(|it| Odrl::write(&it, &options(), &mut Notes::default()).ok()));
    });
    assert!(all.borrow().len() >= 15, "only {} licences of {} are written", all.borrow().len(), L::TITLE);
    all.into_inner()
}

fn translated<L: GeneratedText>() -> Vec<Vec<u8>> {
    written::<L>(|it| Odrl::from_usage(&options()).sentence(&meaning::<L>(&it), &mut Notes::default()).ok())
}

#[test]
#[ignore = "needs jsonschema, PyLD, and the corpus in ../shared"]
fn generated_licences_are_valid_and_mean_the_same_to_a_processor() {
    let all =
        [translated::<Oma>(), translated::<Xrml>(), translated::<Odrl>(), written::<Odrl>(Some)].concat();
    let (folder, tests) = (tempfile::tempdir().unwrap(), Path::new(env!("CARGO_MANIFEST_DIR")));
    let files: Vec<_> = (0..all.len()).map(|number| folder.path().join(format!("{number}.json"))).collect();
    files.iter().zip(&all).for_each(|(file, bytes)| std::fs::write(file, bytes).unwrap());
    let protocol = tests.join("../../shared/corpus/odrl/dataspace/dsp-2025-1");
    let checked = Command::new("python3")
        .arg("-B")
        .arg(tests.join("cli/check_dsp.py"))
        .arg(protocol)
        .args(&files)
        .output()
        .unwrap();
    println!("{}", String::from_utf8_lossy(&[checked.stdout, checked.stderr].concat()));
    assert!(checked.status.success());
    for (file, bytes) in files.iter().zip(&all) {
        let quads = std::fs::read(file.with_added_extension("nq")).unwrap();
        let [ours, theirs] = [bytes, &quads].map(|bytes| meaning::<Odrl>(&read::<Odrl>(bytes)));
        let verdict = compare::compare(&ours, &theirs).verdict();
        assert_eq!(verdict, Verdict::Equivalent, "{}", String::from_utf8_lossy(bytes));
    }
}
