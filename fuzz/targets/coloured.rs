//! Symmetric nets and the files of CPN Tools. Each input is also tried inside each one's root.
#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    for (opening, closing) in [
        ("", ""),
        (r#"<pnml><net type="symmetricnet">"#, "</net></pnml>"),
        ("<workspaceElements><cpnet>", "</cpnet></workspaceElements>"),
    ] {
        pnslice_fuzz::read_and_rewrite(&[opening.as_bytes(), bytes, closing.as_bytes()].concat());
    }
});
