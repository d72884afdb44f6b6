//! Runs a property on seeded cases.

use std::cell::RefCell;
use std::collections::BTreeMap;

use proptest::strategy::Strategy;
use proptest::test_runner::{Config, RngSeed, TestRunner};

fn setting(name: &str, default: u32) -> u32 {
    std::env::var(name).map_or(default, |value| value.parse().expect("a number"))
}

/// Checks a property, which panics to fail, and shrinks the case if it does.
pub(crate) fn for_all<S: Strategy>(cases: u32, strategy: S, property: impl Fn(S::Value)) {
    let config = Config {
        cases: cases * setting("REL_CASES", 1),
        rng_seed: RngSeed::Fixed(setting("REL_SEED", 0).into()),
        failure_persistence: None,
        max_shrink_iters: 500,
        ..Config::default()
    };
    let outcome = TestRunner::new(config).run(&strategy, |case| {
        property(case);
        Ok(())
    });
    if let Err(failure) = outcome {
        panic!("{failure}");
    }
}

/// Counts kinds of case, so that a test can show that it did not pass for want of them.
#[derive(Default)]
pub(crate) struct Census(RefCell<BTreeMap<&'static str, u32>>);

impl Census {
    pub(crate) fn count(&self, kind: &'static str) {
        *self.0.borrow_mut().entry(kind).or_default() += 1;
    }

    pub(crate) fn percent(&self, kind: &str) -> f64 {
        let counts = self.0.borrow();
        100.0 * f64::from(counts.get(kind).copied().unwrap_or(0)) / f64::from(counts.values().sum::<u32>())
    }

    #[track_caller]
    pub(crate) fn assert_common(&self, kinds: &[&str], least_percent: f64) {
        println!("{:?}", self.0.borrow());
        for kind in kinds {
            assert!(self.percent(kind) >= least_percent, "`{kind}` is rare among {:?}", self.0.borrow());
        }
    }
}
