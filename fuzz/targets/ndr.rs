//! TINA's `.ndr`.
#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    pnslice_fuzz::read_and_rewrite(&[b"p 0 0 p 1 n\n", bytes].concat());
});
