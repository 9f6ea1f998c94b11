//! Writing and then reading gives the same net, whatever its texts.

use pnslice_core::{Feature, Net, sketch};
use pnslice_formats::{Document, Format, Position, WriteError};
use pnslice_testing::{document, forall, read, texts, written};
use proptest::prelude::*;

#[test]
fn every_format_gives_back_the_net_with_its_texts_and_positions() {
    let formats = [
        (Format::Iso, &Feature::EXTENDED[..]),
        (Format::Pipe, &Feature::EXTENDED),
        (Format::Apt, &[]),
        (Format::Lola, &[]),
        (Format::Tina, &[Feature::Inhibitor]),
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
fn a_format_refuses_what_it_cannot_hold_before_it_writes() {
    let cases: [(Net, Format, &str); 5] = [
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
    for document in [read(tina).unwrap(), read(pnml).unwrap()] {
        let place = document.net.place("a\nb").unwrap();
        assert_eq!(
            (document.title(), document.net.name(place), document.position(place)),
            ("A net", Some("two"), Some(Position { x: 1.5, y: -2.0 }))
        );
    }
}
