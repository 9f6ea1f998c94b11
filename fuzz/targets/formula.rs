//! Both formula formats.
#![no_main]

use pnslice_core::Net;
use pnslice_fuzz::names::ByInitial;

libfuzzer_sys::fuzz_target!(|text: &str| {
    match pnslice_formula::parse(text, &ByInitial) {
        Err(error) => assert!(error.line <= text.split('\n').count()),
        Ok(formulas) => {
            // What is rewritten reads again, unless its brackets take it past the limit on depth.
            for formula in
                formulas.iter().filter(|formula| formula.transitions.is_empty() && text.len() < 200)
            {
                let written = formula.rewritten(&Net::default(), &|_| "p");
                assert!(
                    pnslice_formula::parse(&written, &ByInitial).unwrap()[0].level()
                        == formula.level()
                );
            }
        }
    }
});
