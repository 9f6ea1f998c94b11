//! Where each node of an unfolded net comes from.

use pnslice_core::{Id, Node, PlaceId, TransitionId};

use crate::ColouredNet;

/// The nodes that stand for one coloured node are in a row, in the order of their values.
#[derive(Clone, Debug)]
pub(crate) struct Layout {
    /// The first node for each coloured one, and then the end of the last.
    pub places: Vec<u32>,
    pub transitions: Vec<u32>,
    /// For each coloured place, whether it stays empty.
    pub is_idle: Vec<bool>,
    /// The coloured transitions without bindings. The places that they wait for come last.
    pub dead: Vec<usize>,
}

/// A coloured net, and what became of each of its nodes.
#[derive(Clone, Debug)]
pub struct Origins {
    pub(crate) coloured: ColouredNet,
    pub(crate) layout: Layout,
}

impl Origins {
    pub fn coloured(&self) -> &ColouredNet {
        &self.coloured
    }

    /// The places for the colours that a coloured place may hold. There is at least one.
    pub fn colours(&self, place: usize) -> impl Iterator<Item = PlaceId> + use<> {
        (self.layout.places[place]..self.layout.places[place + 1]).map(PlaceId::from_raw)
    }

    /// The transitions for the bindings in which a coloured transition may fire, or else a dead one.
    pub fn bindings(&self, transition: usize) -> impl Iterator<Item = TransitionId> + use<> {
        let starts = &self.layout.transitions;
        (starts[transition]..starts[transition + 1]).map(TransitionId::from_raw)
    }

    /// Whether the unfolding holds only with the tokens that this place starts with. That is so if
    /// it was taken to stay empty, or has to do with a total.
    pub fn has_fixed_start(&self, place: PlaceId) -> bool {
        let (row, places) = (row_of(&self.layout.places, place.raw()), &self.coloured.places);
        self.layout.is_idle.get(row).is_none_or(|&is_idle| {
            is_idle
                || places[row].total_of.is_some()
                || places.iter().any(|it| it.total_of == Some(row))
        })
    }

    /// The coloured node that a node stands for, numbered as in the coloured net.
    pub fn of(&self, node: Node) -> Node {
        let Layout { places, transitions, dead, .. } = &self.layout;
        match node {
            Node::Transition(it) => TransitionId::new(row_of(transitions, it.raw())).into(),
            Node::Place(it) => {
                let row = row_of(places, it.raw());
                match self.coloured.places.get(row) {
                    Some(place) => PlaceId::new(place.total_of.unwrap_or(row)).into(),
                    None => TransitionId::new(dead[(it.raw() - places[row]) as usize]).into(),
                }
            }
        }
    }
}

fn row_of(starts: &[u32], node: u32) -> usize {
    starts.partition_point(|&first| first <= node) - 1
}
