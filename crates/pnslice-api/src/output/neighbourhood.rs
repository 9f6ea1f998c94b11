//! How much of a net a picture shows round a slice.

use pnslice_core::{Net, Node, Subnet};

/// A net of up to this many nodes is shown whole. On a page, a larger one has captions of under a
/// third of their size.
const MOST_SHOWN_WHOLE: usize = 400;
/// A slice gets at most as many neighbours as it has nodes, but a small one may get this many. More
/// would pull a small slice apart.
const FEW: usize = 20;

/// The slice and the nodes that one arc joins to it, unless the net is small enough to be shown whole.
/// A place with thousands of arcs must not bring them all, so the nodes take turns.
pub fn neighbourhood(net: &Net, slice: &Subnet) -> Option<Subnet> {
    if net.sizes().nodes() <= MOST_SHOWN_WHOLE {
        return None;
    }
    let outside = |node: Node| -> Box<dyn Iterator<Item = Node>> {
        let all: Box<dyn Iterator<Item = Node>> = match node {
            Node::Place(it) => {
                let rows =
                    [net.producers(it), net.consumers(it), net.inhibited(it), net.resetters(it)];
                Box::new(rows.into_iter().flat_map(|row| row.nodes()).map(Node::from))
            }
            Node::Transition(it) => Box::new(net.arcs_of(it).map(|arc| arc.place.into())),
        };
        Box::new(all.filter(|&it| !slice.contains(it)))
    };
    let (mut shown, mut turns): (_, Vec<_>) = (slice.clone(), slice.nodes().map(outside).collect());
    let mut room = turns.len().max(FEW);
    while room > 0 && !turns.is_empty() {
        turns.retain_mut(|neighbours| {
            let is_new = match neighbours.next().filter(|_| room > 0) {
                Some(Node::Place(it)) => shown.places.insert(it),
                Some(Node::Transition(it)) => shown.transitions.insert(it),
                None => return false,
            };
            room -= usize::from(is_new);
            true
        });
    }
    (shown != Subnet::whole(net)).then_some(shown)
}
