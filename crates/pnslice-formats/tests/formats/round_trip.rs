//! Writing and then reading gives the same net, whatever its texts.

use std::collections::HashSet;

use pnslice_core::{Feature, Net, sketch};
use pnslice_formats::{Document, Format, Position, WriteError};
use pnslice_testing::{document, forall, read, texts, written};
use proptest::prelude::*;

use crate::expect::shape;

#[test]
fn every_format_gives_back_the_net_with_its_texts_and_positions() {
    let formats = [
        (Format::Iso, &Feature::EXTENDED[..]),
        (Format::Pipe, &Feature::EXTENDED),
        (Format::Apt, &[]),
        (Format::Lola, &[]),
        (Format::Tina, &[Feature::Inhibitor]),
        (Format::Ndr, &[Feature::Inhibitor]),
        (Format::Tpn, &[]),
    ];
    forall(400, (any::<u64>(), texts()), |(seed, texts)| {
        for (format, features) in formats {
            let before = document(seed, features, &texts);
            let after = read(written(&before, format))
                .unwrap_or_else(|error| panic!("{format:?}: {error}"));
            assert_eq!(
                (&after.net, &after.id, &after.name),
                (&before.net, &before.id, &before.name),
                "{format:?}"
            );
            assert!(
                before.net.nodes().all(|node| after.position(node) == before.position(node))
                    && after.warnings.is_empty()
            );
        }
    });
}

#[test]
fn petrify_gives_back_the_net_in_its_own_order() {
    forall(400, (any::<u64>(), texts()), |(seed, texts)| {
        let before = document(seed, &[], &texts);
        let after = read(written(&before, Format::Petrify)).unwrap();
        assert_eq!(shape(&after.net), shape(&before.net));
    });
}

#[test]
fn iso_ids_are_distinct_xml_names() {
    forall(300, (any::<u64>(), texts()), |(seed, texts)| {
        let file = written(&document(seed, &Feature::EXTENDED, &texts), Format::Iso);
        let (file, mut seen) = (String::from_utf8(file).unwrap(), HashSet::new());
        for rest in file.split(" id=\"").skip(1) {
            let id = rest.split('"').next().unwrap();
            // The ranges of XML 1.0's NameStartChar, without the colon.
            let starts = |c: char| matches!(c as u32, 0x41..=0x5a | 0x5f | 0x61..=0x7a | 0xc0..=0xd6 | 0xd8..=0xf6 | 0xf8..=0x2ff | 0x370..=0x37d | 0x37f..=0x1fff | 0x2070..=0x218f | 0x2c00..=0x2fef | 0x3001..=0xd7ff | 0xf900..=0xfdcf | 0xfdf0..=0xfffd);
            let goes_on = |c: char| starts(c) || matches!(c, '-' | '.' | '0'..='9');
            assert!(id.starts_with(starts) && id.chars().all(goes_on) && seen.insert(id), "{id:?}");
        }
    });
}

#[test]
fn ids_that_another_tool_would_misread_get_stand_ins() {
    let text = |net, format| String::from_utf8(written(&read(net).unwrap(), format)).unwrap();
    for keyword in ["PN", "LPN"] {
        let apt = text(format!("tr t {keyword} -> q"), Format::Apt);
        assert!(apt.contains(&format!("t: {{1*{keyword}_2}}")), "{apt}");
    }
    let lola = text("tr t 1 -> {a b}".into(), Format::Lola);
    assert!(lola.contains("CONSUME p_1: 1;") && !lola.contains("/*"), "{lola}");
}

#[test]
fn a_format_refuses_what_it_cannot_hold_before_it_writes() {
    let cases: [(Net, Format, &str); 10] = [
        (sketch("p=4294967296; t: p ->"), Format::Lola, "32 bits"),
        (sketch("t: 4294967296*p ->"), Format::Lola, "32 bits"),
        (sketch("t: ~p ->"), Format::Ndr, "reset"),
        (sketch("t: !p ->"), Format::Tpn, "inhibitor"),
        (sketch("t: ~p ->"), Format::Petrify, "reset"),
        (sketch("t: !p ->"), Format::Apt, "inhibitor"),
        (sketch("t: ~p ->"), Format::Tina, "reset"),
        (sketch("p=0/1; t: ->"), Format::Lola, "capacity"),
        (sketch("p=2147483648"), Format::Apt, "32 bits"),
        (sketch("p=1"), Format::Lola, "transition"),
    ];
    for (net, format, what) in cases {
        let mut bytes = Vec::new();
        let error =
            pnslice_formats::write(&Document::new("n", net), format, &mut bytes).unwrap_err();
        assert!(
            matches!(error, WriteError::CannotHold { .. })
                && error.to_string().contains(what)
                && bytes.is_empty(),
            "{error}"
        );
    }
}

#[test]
fn annotations_of_the_first_release_still_open() {
    let tina = "# pnslice:net id=n name=A%20net\n# pnslice:place a_b id=a%0Ab name=two at=1.5,-2\nnet {A net}\npl a_b (1)\n";
    let pnml = r#"<pnml><net id="n"><name><text>A net</text></name><place id="a_b"><graphics><position x="1.5" y="-2"/></graphics>
        <toolspecific tool="pnslice" version="1"><text> id=a%0Ab name=two</text></toolspecific></place></net></pnml>"#;
    let lola = "/* pnslice:net id=n name=A%20net */\n/* pnslice:place a_b id=a%0Ab name=two at=1.5,-2 */\nPLACE a_b;\nMARKING a_b: 1;\nTRANSITION t CONSUME; PRODUCE;";
    for document in [tina, pnml, lola].map(|file| read(file).unwrap()) {
        let place = document.net.place("a\nb").unwrap();
        assert_eq!(
            (document.title(), document.net.name(place), document.position(place)),
            ("A net", Some("two"), Some(Position { x: 1.5, y: -2.0 }))
        );
    }
}
