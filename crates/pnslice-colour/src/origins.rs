//! Where each node of an unfolded net comes from.

use pnslice_core::{Id, PlaceId, TransitionId};

use crate::ColouredNet;

/// The nodes that stand for one coloured node are in a row, in the order of their values.
#[derive(Clone, Debug)]
pub struct Origins {
    pub(crate) coloured: ColouredNet,
    /// The first node for each coloured one, and then the number of nodes.
    pub(crate) places: Vec<u32>,
    pub(crate) transitions: Vec<u32>,
    /// For each coloured place, whether it stays empty.
    pub(crate) is_idle: Vec<bool>,
}

impl Origins {
    pub fn coloured(&self) -> &ColouredNet {
        &self.coloured
    }

    /// The places for the colours that a coloured place may hold. There is at least one.
    pub fn colours(&self, place: usize) -> impl Iterator<Item = PlaceId> + use<> {
        (self.places[place]..self.places[place + 1]).map(PlaceId::from_raw)
    }

    /// The transitions for the bindings in which a coloured transition may fire.
    pub fn bindings(&self, transition: usize) -> impl Iterator<Item = TransitionId> + use<> {
        (self.transitions[transition]..self.transitions[transition + 1]).map(TransitionId::from_raw)
    }

    /// Whether the unfolding holds only with the tokens that this place starts with. That is so if
    /// it stands in for a coloured place that stays empty, whose transitions are not in the net, or
    /// if another place keeps a total of it.
    pub fn has_fixed_start(&self, place: PlaceId) -> bool {
        self.is_idle[self.row_of(place)]
            || self.coloured.places.iter().any(|it| it.total_of == Some(self.of_place(place)))
    }

    /// The coloured place that a place is a colour or the total of.
    pub fn of_place(&self, place: PlaceId) -> usize {
        let own = self.row_of(place);
        self.coloured.places[own].total_of.unwrap_or(own)
    }

    fn row_of(&self, place: PlaceId) -> usize {
        self.places.partition_point(|&first| first <= place.raw()) - 1
    }

    /// The coloured transition that a transition is a binding of.
    pub fn of_transition(&self, transition: TransitionId) -> usize {
        self.transitions.partition_point(|&first| first <= transition.raw()) - 1
    }
}
