//! An edited net as the user's own XML document.
//!
//! Each kind of change has a pass of its own over the text, so no two edits of one element collide.
//! The result is read once more, and given out only if it is the edited net.

mod additions;
mod arcs;
mod nodes;
mod paths;
mod text;

use std::io::{Cursor, Read, Seek, Write};

use pnslice_core::{Net, Node, Subnet};

use crate::extras::weights;
use crate::xml::edit_syntax::cannot_hold;
use crate::{Document, ReadOptions, WriteError, write_same};
use text::XmlText;

/// Copies the XML document that `base` was read from, with `options`, and changes only what differs
/// in `revised`: nodes, arcs, weights, tokens, capacities, names, positions and final markings.
/// `origins` is as for
/// [`Document::revised`]. The document is held in memory, and nothing is written on a failure.
///
/// Returns warnings about what had to go, or may be out of date.
pub fn write_revised(
    original: impl Read + Seek,
    options: &ReadOptions,
    base: &Net,
    revised: &Document,
    origins: &[Option<Node>],
    out: &mut dyn Write,
) -> Result<Vec<String>, WriteError> {
    let mut kept = Subnet::empty(base);
    for node in origins.iter().flatten() {
        match *node {
            Node::Place(place) => kept.places.insert(place),
            Node::Transition(transition) => kept.transitions.insert(transition),
        };
    }
    let mut bytes = Vec::new();
    let mut warnings = write_same(original, options, base, &kept, &mut bytes)?;
    let mut now = vec![None; base.sizes().nodes()];
    for (origin, node) in origins.iter().zip(revised.net.nodes()) {
        origin.iter().for_each(|&origin| now[base.node_index(origin)] = Some(node));
    }
    let mut text = XmlText::read(bytes, options, now.into_iter().flatten().collect())?;

    text = text.edited(nodes::names(&text, base, revised, origins, &mut warnings)?)?;
    let known = text.edit_syntax().caveats(&text.document);
    text = text.edited(paths::moved(&text, revised))?;
    text = text.edited(nodes::positions(&text, revised))?;
    // A file with a way of its own to tell an arc's kind may not take the change in place.
    text = text.edited(arcs::retyped(&text, &revised.net)).unwrap_or(text);
    text = text.edited(arcs::changed(&text, &revised.net, &mut warnings))?;
    text = additions::add(&text, revised, &mut warnings)?;
    // The tokens must fit the capacities whenever the text is read.
    text = text.edited(nodes::capacities(&text, |place| {
        revised.net.capacity(place).filter(|&most| Some(most) == text.capacity(place))
    })?)?;
    text = text.edited(nodes::tokens(&text, &revised.net)?)?;
    text = text.edited(nodes::capacities(&text, |place| revised.net.capacity(place))?)?;

    text = text.edited(nodes::final_markings(&text, revised, &mut warnings))?;
    warnings
        .extend(text.edit_syntax().caveats(revised).into_iter().filter(|it| !known.contains(it)));

    if !is_alike(&text, &revised.net) {
        return Err(cannot_hold("these changes"));
    }
    std::io::copy(&mut Cursor::new(&text.bytes), out)?;
    Ok(warnings)
}

fn is_alike(text: &XmlText, wanted: &Net) -> bool {
    let net = &text.document.net;
    let has_place = |place| match text.wanted(place) {
        Node::Place(it) => {
            (net.tokens(place), net.capacity(place)) == (wanted.tokens(it), wanted.capacity(it))
        }
        Node::Transition(_) => false,
    };
    let has_arc = |arc: pnslice_core::Arc| {
        let (place, transition) = text.wanted_pair(arc.place, arc.transition);
        weights(wanted, place, transition)[arc.kind as usize] == arc.weight
    };
    net.sizes() == wanted.sizes() && net.places().all(has_place) && net.arcs().all(has_arc)
}
