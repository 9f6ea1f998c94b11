//! What the net readers must do with any bytes at all.

pub mod names;

use std::io::Cursor;

use pnslice_core::Subnet;
use pnslice_formats::{Document, Format, Origin, ReadOptions, Unfolding, read, write, write_same};

/// Reading does not panic, and a net that is read comes back the same from every format.
pub fn read_and_rewrite(bytes: &[u8]) {
    let mut options = ReadOptions::default();
    options.limits.bytes = Some(1 << 20);
    options.limits.memory = 1 << 22;
    options.unfolding = Unfolding::IfAny;
    let Ok(document) = read(bytes, &options) else { return };
    for format in Format::all() {
        let mut written = Vec::new();
        if write(&document, format, &mut written).is_ok() {
            let again = read(&written[..], &ReadOptions::default()).unwrap().net;
            // Petrify's format puts the nodes in an order of its own.
            if format == Format::Petrify {
                assert_eq!(again.sizes(), document.net.sizes());
            } else {
                assert_eq!(again, document.net, "{format:?}");
            }
        }
    }
    if document.origin() == Origin::Xml {
        copy_a_slice(bytes, &document, &options);
    }
}

/// The input's length picks the nodes.
fn copy_a_slice(bytes: &[u8], document: &Document, options: &ReadOptions) {
    let net = &document.net;
    let is_kept = |index: usize| (bytes.len() >> (index % 6)) & 1 == 0;
    let places = net.places().filter(|place| is_kept(place.index()));
    let kept = Subnet::of(net, places, net.transitions().filter(|it| is_kept(it.index() + 3)));
    let mut copy = Vec::new();
    let original = Cursor::new(bytes);
    match document.colours() {
        // The copy has whole coloured nodes, which may do more.
        Some(colours)
            if colours
                .write_same(original.clone(), options, &colours.fold(&kept), &mut copy)
                .is_ok() =>
        {
            let mut options = options.clone();
            options.unfolding = Unfolding::Never;
            read(&copy[..], &options).unwrap();
        }
        None if write_same(original, options, net, &kept, &mut copy).is_ok() => {
            assert_eq!(read(&copy[..], &ReadOptions::default()).unwrap().net, kept.to_net(net));
        }
        _ => {}
    }
}
