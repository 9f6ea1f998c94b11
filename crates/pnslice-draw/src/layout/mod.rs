//! Where nodes, arcs and captions go.

mod captions;
mod compact;
mod given;
mod layered;

use pnslice_core::Net;

use crate::Picture;
use crate::geometry::{Point, Rect, text_half};

/// Finding free space costs a pass over the picture for each item, so larger ones go without.
const CAREFUL_UP_TO: usize = 6_000;

/// Nodes are in the order of [`Net::nodes`], and arcs in that of [`Net::arcs`].
pub struct Layout {
    pub centres: Vec<Point>,
    pub captions: Vec<Rect>,
    /// From centre to centre, by way of the control points of a curve.
    pub routes: Vec<Vec<Point>>,
}

impl Layout {
    /// The file's own positions if they make a picture, otherwise the best layout for its size.
    pub fn of(picture: &Picture) -> Self {
        let net = &picture.document.net;
        let halves: Vec<_> = net.nodes().map(|node| text_half(&picture.caption(node))).collect();
        let with_routes = |centres: Vec<Point>| {
            let routes = given::routes(net, &centres);
            (centres, routes)
        };
        let (centres, routes) = (given::positions(picture.document, &halves).map(with_routes))
            .or_else(|| layered::dagre(net, &halves))
            .or_else(|| compact::positions(net, &halves).map(with_routes))
            .unwrap_or_else(|| with_routes(layered::columns(net, &halves)));
        Self { captions: captions::place(&centres, &halves, &routes), centres, routes }
    }
}

/// The indices of the two ends of each arc.
fn arc_ends(net: &Net) -> impl Iterator<Item = (usize, usize)> {
    net.arcs().map(|arc| (net.node_index(arc.ends().0), net.node_index(arc.ends().1)))
}
