//! Seeded random cases.

use proptest::prelude::*;
use proptest::test_runner::{RngSeed, TestRunner};

/// Runs a property on generated values: the same ones every time, unless `PROPTEST_RNG_SEED` is
/// set. `PROPTEST_CASES` asks for more.
pub fn forall<S: Strategy>(cases: u32, values: S, property: impl Fn(S::Value)) {
    let mut config = ProptestConfig { failure_persistence: None, ..ProptestConfig::default() };
    if std::env::var_os("PROPTEST_CASES").is_none() {
        config.cases = cases;
    }
    if config.rng_seed == RngSeed::Random {
        config.rng_seed = RngSeed::Fixed(1);
    }
    let result = TestRunner::new(config).run(&values, |value| {
        property(value);
        Ok(())
    });
    result.unwrap_or_else(|failure| panic!("{failure}"));
}

pub fn for_seeds(cases: u32, property: impl Fn(u64)) {
    forall(cases, any::<u64>().no_shrink(), property);
}
