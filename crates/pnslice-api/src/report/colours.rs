//! A slice of an unfolded net, in the coloured net's words.

use pnslice_core::{Node, Subnet};

use crate::model::Model;
use crate::text::abridged;

/// Up to this many colours or bindings of a node are named.
const MOST_NAMED: usize = 3;

impl Model {
    /// The colours and bindings that a slice keeps, if the net is an unfolding. Many are counted.
    pub fn colours_in(&self, slice: &Subnet) -> Option<String> {
        let colours = self.document().colours()?;
        let (origins, folded, labels) = (colours.origins()?, &colours.folded().net, self.labels());
        let nodes: Vec<_> = slice.nodes().collect();
        let share = |kept: &[Node]| {
            let node = colours.fold_node(kept[0]);
            let all = match node {
                Node::Place(place) => origins.colours(place.index()).count(),
                Node::Transition(transition) => origins.bindings(transition.index()).count(),
            };
            let label = folded.name(node).unwrap_or(folded.id(node));
            match kept.len() {
                count if count == all && all > 1 => format!("all of {label}"),
                count if count > MOST_NAMED => format!("{count} of the {all} of {label}"),
                _ => kept.iter().map(|&node| labels.of(node)).collect::<Vec<_>>().join(", "),
            }
        };
        let shares =
            nodes.chunk_by(|&a, &b| colours.fold_node(a) == colours.fold_node(b)).map(share);
        Some(abridged(shares.collect::<Vec<_>>().iter(), ", ", 12))
    }
}
