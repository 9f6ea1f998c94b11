//! Files in memory.

use std::io::Write;

use pnslice_formats::{Document, Format, ReadError, ReadOptions};

pub fn read(bytes: impl AsRef<[u8]>) -> Result<Document, ReadError> {
    pnslice_formats::read(bytes.as_ref(), &ReadOptions::default())
}

pub fn written(document: &Document, format: Format) -> Vec<u8> {
    let mut bytes = Vec::new();
    pnslice_formats::write(document, format, &mut bytes).unwrap();
    bytes
}

pub fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

pub fn pnml(content: &str) -> String {
    format!(r#"<pnml><net id="n">{content}</net></pnml>"#)
}

/// A file of the folder `examples`.
pub fn example(name: &str) -> Vec<u8> {
    std::fs::read(format!("{}/../../examples/{name}", env!("CARGO_MANIFEST_DIR"))).unwrap()
}
