//! Where nodes, arcs and captions go.

mod captions;
mod compact;
mod flow;
mod fold;
mod given;
mod layered;
pub mod layers;
mod limits;
mod routes;

use pnslice_core::{Control, Net};

use crate::Picture;
use crate::geometry::{Point, Rect, text_half};
use crate::lines::lines;
pub use fold::MOST_STRETCH;
use fold::{Placement, extent, folded, is_a_strip};

/// An author's layout is kept as it is, unless it is a strip of more pixels than this. A screen would
/// show such a strip at under a third of its size.
const LONGEST_GIVEN: f64 = 4_500.0;

/// Nodes are in the order of [`Net::nodes`], and arcs in that of their [`lines`].
pub struct Layout {
    pub centres: Vec<Point>,
    pub captions: Vec<Rect>,
    /// From centre to centre, by way of the control points of a curve.
    pub routes: Vec<Vec<Point>>,
    /// Where each arc's weight is drawn. A weight of 1 is not drawn.
    pub weights: Vec<Option<Rect>>,
    /// What the file's positions were multiplied by, if they are used.
    pub scale: Option<f64>,
    /// Whether the positions are our own, and neither the file's nor an editor's.
    pub is_computed: bool,
}

/// The best layout for the size of a net without positions.
fn computed(net: &Net, halves: &[Point], control: &Control) -> Placement {
    let with_routes = |centres: Vec<Point>| {
        let routes = routes::between(net, &centres, control);
        (centres, routes)
    };
    let compact = || compact::positions(net, halves, control).map(with_routes);
    // A few very tall layers have most arcs running across any fold.
    let is_tall = |(centres, _): &Placement| {
        let size = extent(centres, halves);
        size.1 > size.0 && is_a_strip(size)
    };
    match layered::dagre(net, halves).or_else(|| flow::arrange(net, halves, control)) {
        Some(layers) if is_tall(&layers) => compact().unwrap_or(layers),
        Some(layers) => layers,
        None => compact().unwrap_or_else(|| with_routes(layered::columns(net, halves))),
    }
}

impl Layout {
    /// The file's own positions if they make a picture, otherwise the best layout for the net's
    /// size. Once the budget is spent, each step ends early with a layout that is only less tidy.
    pub fn of(picture: &Picture, control: &Control) -> Self {
        let net = &picture.document.net;
        let halves: Vec<_> = net.nodes().map(|node| text_half(&picture.caption(node))).collect();
        let pinned =
            picture.pinned.map(|centres| centres.iter().map(|at| Point(at.x, at.y)).collect());
        let is_legible = |(centres, _): &(Vec<Point>, f64)| {
            let size = extent(centres, &halves);
            size.0.max(size.1) <= LONGEST_GIVEN || !is_a_strip(size)
        };
        let given = pinned.is_none().then(|| given::positions(picture.document, &halves)).flatten();
        let (given, scale) = given.filter(is_legible).unzip();
        let fixed: Option<Vec<_>> = pinned.or(given);
        let is_computed = fixed.is_none();
        let (centres, routes) = match fixed {
            Some(centres) => (centres.clone(), routes::between(net, &centres, control)),
            None => folded(net, computed(net, &halves, control), &halves, control),
        };
        debug_assert_eq!(centres.len(), halves.len(), "every layout places each node");
        debug_assert_eq!(routes.len(), lines(net).count(), "every layout routes each arc");
        debug_assert!(routes.iter().all(|route| route.len() >= 2), "a route has both its ends");
        let weights = lines(net)
            .map(|it| (it.arc.weight != 1).then(|| text_half(&it.arc.weight.to_string())));
        let (captions, weights) =
            captions::place(&centres, &halves, &routes, &weights.collect::<Vec<_>>(), control);
        Self { centres, captions, routes, weights, scale, is_computed }
    }
}
