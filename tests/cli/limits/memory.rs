//! The dearest inputs end as they should under a cap on memory.

#[path = "../../../benches/scaling/dearest.rs"]
mod dearest;

use self::dearest::{DEAREST, Dear, Ending, MEMORY, capped};
use crate::kit::{Scratch, command};

fn translated(dear: &Dear, cap: u64) -> Ending {
    let scratch = Scratch::new();
    capped(&mut command(&["translate", &scratch.file("input", (dear.text)()), "--to", dear.to]), cap)
}

#[test]
fn the_cap_stops_a_command() {
    assert_eq!(translated(&DEAREST[9], MEMORY / 32).status, None);
}

#[test]
#[ignore = "needs 1 GiB, and some minutes without optimisation"]
fn the_dearest_inputs_stay_under_the_cap() {
    for dear in &DEAREST {
        let Ending { status, memory } = translated(dear, MEMORY);
        assert!(
            status == Some(dear.status) && memory <= MEMORY,
            "{}: {status:?} after {memory} KiB",
            dear.title
        );
    }
}
