//! The conditions of `--reach`.
#![no_main]

use pnslice_fuzz::names::ByInitial;

libfuzzer_sys::fuzz_target!(|text: &str| {
    if let Err(error) = pnslice_formula::parse_condition(text, &ByInitial) {
        assert!((1..=text.chars().count() + 1).contains(&error.column));
    }
});
