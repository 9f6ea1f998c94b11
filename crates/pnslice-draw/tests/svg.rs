//! Users' text stays text in an SVG.

use pnslice_core::Feature;
use pnslice_draw::Picture;
use pnslice_formats::Document;
use pnslice_testing::{document, forall, texts};
use proptest::prelude::*;
use quick_xml::events::Event;

/// The names of all elements of an XML text, which must be well-formed.
fn elements(xml: &[u8]) -> Vec<String> {
    let text = str::from_utf8(xml).unwrap();
    assert!(!text.contains(|c: char| c < ' ' && c != '\n'));
    let (mut reader, mut names) = (quick_xml::Reader::from_str(text), Vec::new());
    loop {
        match reader.read_event().unwrap() {
            Event::Start(tag) | Event::Empty(tag) => names.push(tag.name().into_inner().to_owned()),
            Event::Eof => return names,
            _ => {}
        }
    }
}

fn svg(document: &Document) -> Vec<u8> {
    let mut bytes = Vec::new();
    Picture::new(document).write_svg(&mut bytes).unwrap();
    bytes
}

#[test]
fn texts_add_no_element_to_an_svg_with_or_without_positions() {
    let harmless: Vec<_> = (0..54).map(|index| format!("n{index}")).collect();
    forall(100, (any::<u64>(), texts()), |(seed, texts)| {
        let [awkward, tame] =
            [&texts, &harmless].map(|texts| document(seed, &Feature::EXTENDED, texts));
        assert_eq!(elements(&svg(&awkward)), elements(&svg(&tame)));
        let laid_out = svg(&Document::new("n", awkward.net));
        assert_eq!(elements(&laid_out), elements(&svg(&tame)));
        assert!(!String::from_utf8(laid_out).unwrap().contains("NaN"));
    });
}
