//! Pictures of nets and slices: SVG, DOT, and through Graphviz whatever it renders.

mod dot;
mod geometry;
mod graphviz;
mod layout;
mod svg;

pub use dot::quoted as dot_string;
pub use graphviz::{GraphvizError, render_with_graphviz};
use pnslice_core::{Node, PlaceId, Subnet};
use pnslice_formats::{Document, Position};

use geometry::Point;

/// A net to draw, and what to stress in it.
#[derive(Clone, Copy, Debug)]
pub struct Picture<'a> {
    document: &'a Document,
    criterion: &'a [PlaceId],
    slice: Option<&'a Subnet>,
}

/// The outline and the fill of a node. The hues stay apart for colour-blind readers, and the
/// criterion also has a double ring, so that a picture works in grey.
#[derive(Clone, Copy)]
struct Paint {
    line: &'static str,
    fill: &'static str,
    text: &'static str,
}

const PLAIN: Paint = Paint { line: "#1f2933", fill: "#ffffff", text: "#1f2933" };
const KEPT: Paint = Paint { line: "#0072b2", fill: "#d6ebf8", text: "#1f2933" };
const DROPPED: Paint = Paint { line: "#bcc2c9", fill: "#f7f8f9", text: "#868e96" };
const CRITERION: Paint = Paint { line: "#b34d00", fill: "#ffd9a0", text: "#1f2933" };

/// What a node is called inside a picture's markup.
fn key(node: Node) -> String {
    match node {
        Node::Place(place) => format!("p{}", place.index()),
        Node::Transition(transition) => format!("t{}", transition.index()),
    }
}

impl<'a> Picture<'a> {
    pub fn new(document: &'a Document) -> Self {
        Self { document, criterion: &[], slice: None }
    }

    /// Makes these places stand out.
    pub fn with_criterion(self, criterion: &'a [PlaceId]) -> Self {
        Self { criterion, ..self }
    }

    /// Draws this part in colour and the rest in grey.
    pub fn with_slice(self, slice: &'a Subnet) -> Self {
        Self { slice: Some(slice), ..self }
    }

    /// Where it draws each node, for an editor that wants positions. None is negative.
    pub fn positions(&self) -> impl Iterator<Item = (Node, Position)> + use<'a> {
        const MARGIN: f64 = 60.0;
        let centres = layout::Layout::of(self).centres;
        let least =
            |of: fn(&Point) -> f64| centres.iter().map(of).fold(f64::INFINITY, f64::min) - MARGIN;
        let corner = Point(least(|centre| centre.0), least(|centre| centre.1));
        let placed = centres.into_iter().map(move |centre| centre - corner);
        self.document
            .net
            .nodes()
            .zip(placed.map(|Point(x, y)| Position { x: x.round(), y: y.round() }))
    }

    fn in_criterion(&self, node: Node) -> bool {
        matches!(node, Node::Place(place) if self.criterion.contains(&place))
    }

    /// The paint of a node, or of the arc between two.
    fn paint(&self, nodes: &[Node]) -> Paint {
        match self.slice {
            _ if matches!(nodes, &[node] if self.in_criterion(node)) => CRITERION,
            None => PLAIN,
            Some(slice) if nodes.iter().all(|&node| slice.contains(node)) => KEPT,
            Some(_) => DROPPED,
        }
    }

    /// A silent transition is solid: black, or grey where a slice drops it.
    fn solid(&self, node: Node) -> Option<&'static str> {
        let is_silent = matches!(node, Node::Transition(it) if self.document.is_silent(it));
        let is_dropped = self.slice.is_some_and(|slice| !slice.contains(node));
        is_silent.then_some(if is_dropped { DROPPED.line } else { "#000000" })
    }

    /// The text beside a node: its name or else its id, on one line, and its capacity.
    fn caption(&self, node: Node) -> String {
        let net = &self.document.net;
        let text = net.name(node).unwrap_or(net.id(node)).replace(char::is_control, " ");
        match node {
            Node::Place(place) if let Some(capacity) = net.capacity(place) => {
                format!("{text} (≤ {capacity})")
            }
            _ => text,
        }
    }
}
