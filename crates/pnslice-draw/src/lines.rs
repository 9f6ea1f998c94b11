//! The lines that a picture draws for a net's arcs.

use pnslice_core::{Arc, ArcKind, Net};

/// One drawn line.
#[derive(Clone, Copy)]
pub struct Line {
    pub arc: Arc,
    /// Whether the transition gives back just what this input arc takes. That is a read arc, and one
    /// line with two heads stands for both arcs.
    pub is_read: bool,
}

/// The lines of a net, in the order of its arcs.
pub fn lines<'a>(net: &'a Net) -> impl Iterator<Item = Line> + 'a {
    net.arcs().filter_map(|arc| {
        let is_even = net.inputs(arc.transition).weight(arc.place)
            == net.outputs(arc.transition).weight(arc.place);
        match arc.kind {
            ArcKind::Output if is_even => None,
            kind => Some(Line { arc, is_read: is_even && kind == ArcKind::Input }),
        }
    })
}

/// The two ends of each line, by their positions in [`Net::nodes`].
pub fn line_ends(net: &Net) -> impl Iterator<Item = (usize, usize)> {
    lines(net).map(|Line { arc, .. }| (net.node_index(arc.ends().0), net.node_index(arc.ends().1)))
}
