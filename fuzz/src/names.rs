//! Nodes for the parsers to find.

use pnslice_core::{PlaceId, TransitionId};

/// Names that start with `p` are places, and those that start with `t` transitions.
pub struct ByInitial;

impl pnslice_formula::Names for ByInitial {
    fn place(&self, name: &str) -> Result<PlaceId, String> {
        name.starts_with('p').then(|| PlaceId::new(name.len())).ok_or_else(String::new)
    }

    fn transition(&self, name: &str) -> Result<TransitionId, String> {
        name.starts_with('t').then(|| TransitionId::new(name.len())).ok_or_else(String::new)
    }

    fn is_node(&self, name: &str) -> bool {
        name.len() < 5 && name.starts_with(['p', 't'])
    }

    fn all_places(&self) -> Vec<PlaceId> {
        Vec::new()
    }
}
