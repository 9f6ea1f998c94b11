//! APT, LoLA and TINA. Each input is also tried after an opening that selects each parser.
#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    for opening in ["", ".type PN ", "PLACE ", "tr "] {
        pnslice_fuzz::read_and_rewrite(&[opening.as_bytes(), bytes].concat());
    }
});
