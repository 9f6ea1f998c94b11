//! Nodes by their ids, with spaces between them.

use pnslice_core::{Net, Node, PlaceId};

pub fn places(net: &Net, ids: &str) -> Vec<PlaceId> {
    ids.split_whitespace().map(|id| net.place(id).unwrap()).collect()
}

pub fn ids<I: Into<Node> + Copy>(net: &Net, nodes: &[I]) -> String {
    nodes.iter().map(|&node| net.id(node)).collect::<Vec<_>>().join(" ")
}
