//! Petrify's `.g`.
#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    pnslice_fuzz::read_and_rewrite(&[b".inputs a\n", bytes].concat());
});
