//! What a file reads as, or why it does not.

use pnslice_core::{Net, sketch};
use pnslice_formats::Document;
use pnslice_testing::read;

/// The net without its names, which the sketches have none of.
pub fn shape(net: &Net) -> Vec<String> {
    let places = net
        .places()
        .map(|place| format!("{} {} {:?}", net.id(place), net.tokens(place), net.capacity(place)));
    let arcs = net.arcs().map(|arc| {
        format!("{:?} {} {} {}", arc.kind, net.id(arc.place), net.id(arc.transition), arc.weight)
    });
    let mut lines: Vec<_> = places
        .chain(net.transitions().map(|transition| net.id(transition).into()))
        .chain(arcs)
        .collect();
    lines.sort();
    lines
}

#[track_caller]
pub fn reads_as(file: impl AsRef<[u8]>, net: &str, features: &str) -> Document {
    let document = read(file).unwrap_or_else(|error| panic!("{error}"));
    assert_eq!(shape(&document.net), shape(&sketch(net)));
    assert_eq!(document.features().join(" "), features);
    document
}

#[track_caller]
pub fn refused(content: impl AsRef<[u8]>, words: &[&str]) {
    let message = read(content).map(drop).unwrap_err().to_string();
    assert!(
        words.iter().all(|word| message.contains(word)) && !message.contains('\n'),
        "{message}"
    );
}
