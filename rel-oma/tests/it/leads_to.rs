//! The step from unless and eventually to leads-to, as Coq checks it.

use std::process::Command;

const PROOF: &str = include_str!("../../../spec/coq/LeadsTo.v");
const THEOREMS: [&str; 6] = [
    "leads_to",
    "never_white_for_ever",
    "fair_as_worded",
    "fair_from_worded",
    "assumptions_can_hold",
    "no_assumption_is_idle",
];

/// How many of the theorems Coq finds to rest on no axiom.
fn closed_theorems(proof: &str) -> usize {
    let folder = tempfile::tempdir().unwrap();
    let questions = THEOREMS.map(|theorem| format!("Print Assumptions {theorem}.\n")).concat();
    std::fs::write(folder.path().join("LeadsTo.v"), [proof, &questions].concat()).unwrap();
    let output = Command::new("coqc").arg("LeadsTo.v").current_dir(&folder).output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8_lossy(&output.stdout).matches("Closed under the global context").count()
}

#[test]
#[ignore = "needs Coq"]
fn leads_to_rests_on_no_axiom() {
    assert_eq!(closed_theorems(PROOF), THEOREMS.len());
    assert!(closed_theorems(&PROOF.replacen("Qed.", "Admitted.", 1)) < THEOREMS.len());
}

#[test]
fn each_assumption_about_the_system_heads_a_proof_score() {
    let scores = include_str!("../../../spec/proofs/leads-to.cafe");
    let established =
        PROOF.lines().skip_while(|line| !line.contains("Established by the proof scores")).nth(1);
    for name in established.unwrap().split('|').skip(1).map(str::trim) {
        assert!(scores.contains(&format!("\n-- {name}")), "{name}");
    }
}
