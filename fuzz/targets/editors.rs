//! The XML of GreatSPN, PNEditor and Petriflow. Each input is also tried inside each one's root.
#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    for (opening, closing) in [
        ("", ""),
        ("<project><gspn><nodes>", "</nodes></gspn></project>"),
        ("<document>", "</document>"),
    ] {
        pnslice_fuzz::read_and_rewrite(&[opening.as_bytes(), bytes, closing.as_bytes()].concat());
    }
});
