//! What the net readers must do with any bytes at all.

use pnslice_formats::{Format, ReadOptions, read, write};

/// Reading does not panic, and a net that is read comes back the same from every format.
pub fn read_and_rewrite(bytes: &[u8]) {
    let mut options = ReadOptions::default();
    options.limits.bytes = Some(1 << 20);
    let Ok(document) = read(bytes, &options) else { return };
    for format in [Format::Pnml, Format::Apt, Format::Lola, Format::Tina] {
        let mut written = Vec::new();
        if write(&document, format, &mut written).is_ok() {
            assert_eq!(
                read(&written[..], &ReadOptions::default()).unwrap().net,
                document.net,
                "{format:?}"
            );
        }
    }
}
