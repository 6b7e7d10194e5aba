//! Checks the runtime against simple models, on seeded random inputs.
//!
//! `PROPTEST_CASES` sets the number of cases of each property, and `PROPTEST_RNG_SEED` the seed.

mod containers;
mod data;
mod graphs;
mod lists;
mod numbers;
mod random;
mod text;
mod values;

use std::fmt::Debug;

use discoc_runtime::machine::{self, Limits};
use proptest::strategy::Strategy;
use proptest::test_runner::{Config, RngSeed, TestRunner};

/// Runs a property, by default on so many cases. No case may leak a cell.
fn check<S: Strategy<Value: Debug>>(
    cases: u32,
    inputs: impl FnOnce() -> S + Send,
    property: impl Fn(S::Value) + Send,
) {
    let mut config = Config {
        failure_persistence: None,
        ..Config::default()
    };
    if std::env::var_os("PROPTEST_CASES").is_none() {
        config.cases = cases;
    }
    if config.rng_seed == RngSeed::Random {
        config.rng_seed = RngSeed::Fixed(1);
    }
    on_machine(move || {
        let outcome = TestRunner::new(config).run(&inputs(), |input| {
            property(input);
            assert_eq!(machine::live_cells(), 0, "cells leaked");
            Ok(())
        });
        outcome.unwrap_or_else(|failure| panic!("{failure}"));
    });
}

/// Runs a test with a stack and a memory so small that recursion on data, or keeping a range, fails.
fn on_machine(test: impl FnOnce() + Send) {
    machine::run(
        Limits {
            stack: 8 << 20,
            memory: 64 << 20,
            ..Limits::default()
        },
        test,
    );
}
