//! The names of a coloured net, each of which stands for several nodes of its unfolding.

use std::ops::Range;

use pnslice_formats::Colours;

use crate::error::Kind;

/// The coloured nodes of one kind, each with its id, its name and its nodes.
pub fn groups(colours: &Colours, kind: Kind) -> Vec<([&str; 2], Range<u32>)> {
    let Some(origins) = colours.origins() else { return Vec::new() };
    let (net, mut start) = (origins.coloured(), 0);
    let mut next = |count: usize| {
        start += count as u32;
        start - count as u32..start
    };
    match kind {
        Kind::Place => (net.places.iter().enumerate())
            .map(|(at, it)| ([&*it.title.id, it.title.label()], next(origins.colours(at).count())))
            .collect(),
        Kind::Transition => (net.transitions.iter().enumerate())
            .map(|(at, it)| ([&*it.title.id, it.title.label()], next(origins.bindings(at).count())))
            .collect(),
    }
}
