//! The names of a coloured net, each of which stands for several nodes of its unfolding.

use std::ops::Range;

use pnslice_core::{PlaceId, TransitionId};
use pnslice_formats::Colours;

use crate::error::Kind;

/// Why a coloured transition stands for no node at all.
pub const UNBOUND: &str = "no binding fits its guard and the colours that may occur";

/// The coloured nodes of one kind, each with its id, its name and its nodes.
pub fn groups(colours: &Colours, kind: Kind) -> Vec<([&str; 2], Range<u32>)> {
    let Some(origins) = colours.origins() else { return Vec::new() };
    let net = origins.coloured();
    match kind {
        Kind::Place => (net.places.iter().enumerate())
            .map(|(at, it)| {
                ([&*it.title.id, it.title.label()], origins.nodes(PlaceId::new(at).into()))
            })
            .collect(),
        Kind::Transition => (net.transitions.iter().enumerate())
            .map(|(at, it)| {
                ([&*it.title.id, it.title.label()], origins.nodes(TransitionId::new(at).into()))
            })
            .collect(),
    }
}
