//! Woflan's `.tpn`.
#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    pnslice_fuzz::read_and_rewrite(&[b"place p;", bytes].concat());
});
