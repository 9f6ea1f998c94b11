//! Nets whose texts are hard to write down.

use pnslice_check::Case;
use pnslice_core::{Feature, NetBuilder, Node};
use pnslice_formats::{Document, Position};
use proptest::prelude::*;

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
