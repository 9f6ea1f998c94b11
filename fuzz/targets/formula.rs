//! Both formula formats.
#![no_main]

use pnslice_core::{Net, PlaceId, TransitionId};

/// Names that start with `p` are places, and those that start with `t` transitions.
struct ByInitial;

impl pnslice_formula::Names for ByInitial {
    fn place(&self, name: &str) -> Result<PlaceId, String> {
        name.starts_with('p').then(|| PlaceId::new(name.len())).ok_or_else(String::new)
    }

    fn transition(&self, name: &str) -> Result<TransitionId, String> {
        name.starts_with('t').then(|| TransitionId::new(name.len())).ok_or_else(String::new)
    }

    fn is_node(&self, name: &str) -> bool {
        name.len() < 5 && name.starts_with(['p', 't'])
    }

    fn all_places(&self) -> Vec<PlaceId> {
        Vec::new()
    }
}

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
