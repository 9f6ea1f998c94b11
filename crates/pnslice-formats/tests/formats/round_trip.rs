//! Writing and then reading gives the same net, whatever its texts.

use pnslice_check::Case;
use pnslice_core::{Feature, Net, NetBuilder, Node, sketch};
use pnslice_formats::{Document, Format, Position, WriteError};
use proptest::prelude::*;

use crate::harness::{Desk, forall, read, written};

const AWKWARD: [&str; 26] = [
    "",
    " ",
    "a b",
    "\"",
    "'",
    "<&>",
    "]]>",
    "{x}",
    "\\",
    "\\N",
    "a\nb",
    "\r",
    "\t",
    "\0",
    "../up",
    "*/",
    "/* c",
    "// c",
    "# c",
    "PLACE",
    "tr",
    "007",
    "_a1",
    "p_",
    "é日本\u{ffff}",
    "%41&amp;",
];

pub fn texts() -> impl Strategy<Value = Vec<String>> {
    let text = prop_oneof![3 => prop::sample::select(&AWKWARD[..]).prop_map(String::from), 1 => "[a-c_ <\"{}\\\\\n]{1,4}", 1 => any::<String>()];
    prop::collection::vec(text, 54)
}

/// A random net with these texts as its ids, names and labels. A place and a transition may share an id.
pub fn document(seed: u64, features: &[Feature], texts: &[String]) -> Document {
    let (plain, mut builder, mut texts) =
        (Case::random(seed, features).net, NetBuilder::new(), texts.iter());
    let mut text = || texts.next().unwrap().clone();
    for node in plain.nodes() {
        let mut id = text();
        while if matches!(node, Node::Place(_)) {
            builder.nodes().place(&id).is_some()
        } else {
            builder.nodes().transition(&id).is_some()
        } {
            id.push('_');
        }
        match node {
            Node::Place(place) => {
                builder.place(&id, plain.tokens(place));
                plain
                    .capacity(place)
                    .into_iter()
                    .for_each(|capacity| builder.set_capacity(place, capacity));
            }
            Node::Transition(_) => drop(builder.transition(&id)),
        }
        builder.set_name(node, &text());
        builder.set_label(node, &text());
    }
    plain.arcs().for_each(|arc| builder.arc(arc.kind, arc.place, arc.transition, arc.weight));
    let mut document = Document::new(&text(), builder.build().unwrap());
    document.name = text();
    plain.nodes().zip(0..).for_each(|(node, at)| {
        document
            .set_position(node, Position { x: f64::from(at) * 70.25, y: -0.1 * f64::from(at * at) })
    });
    document
}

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

#[test]
fn convert_takes_the_format_from_the_extension_and_loses_nothing() {
    let desk = Desk::new();
    for step in [
        "shop.pnml a.apt",
        "a.apt b.lola",
        "b.lola c.net",
        "c.net d.txt --format pipe",
        "d.txt e.pnml --format iso",
    ] {
        assert_eq!(desk.run(&format!("convert {step}")).code, 0, "{step}");
    }
    assert_eq!(read(desk.read("e.pnml")).unwrap().net, read(desk.read("shop.pnml")).unwrap().net);
    desk.refuses("convert shop.pnml ./shop.pnml", &["not overwritten"]);
    desk.refuses("convert shop.pnml out.docx", &["unknown format"]);
    desk.write_net("reset.pnml", sketch("t: ~p ->"));
    let before = (desk.read("a.apt"), desk.list("."));
    desk.refuses("convert reset.pnml a.apt", &["reset arcs"]);
    assert_eq!((desk.read("a.apt"), desk.list(".")), before);
}
