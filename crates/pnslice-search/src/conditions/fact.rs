//! What proofs rest on.

use pnslice_core::{Linear, PlaceId};

/// Something that holds at every reachable marking, for a reason that is simple to check.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Fact {
    /// These places never gain a token: whatever would feed one needs more than another has.
    Unfed(Vec<PlaceId>),
    /// The sum is at least its number at first, and no firing lowers it.
    Invariant(Linear),
    /// One of these places has a token: whatever takes from them puts one back.
    Trap(Vec<PlaceId>),
    /// The two places are never marked together. A place with itself never holds two tokens.
    Exclusive(PlaceId, PlaceId),
    /// The place has a capacity.
    Capacity(PlaceId),
}
