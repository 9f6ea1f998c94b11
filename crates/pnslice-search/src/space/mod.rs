//! The parts of an explicit search: a compiled net, a set of packed markings, and a cursor that
//! moves between them. None of them allocates for a single marking.
//!
//! ```
//! use pnslice_search::space::{Cursor, MarkingSet, System};
//!
//! let system = System::new(&pnslice_core::sketch("a=2; t: a -> b"));
//! let (mut seen, mut cursor, mut packed) = (MarkingSet::new(), Cursor::new(&system), Vec::new());
//! let (mut next, mut enabled) = (0, Vec::new());
//! while let Some(marking) = seen.id(next) {
//!     cursor.go_to(&system, seen.get(marking));
//!     cursor.enabled(&system, &mut enabled);
//!     for &transition in &enabled {
//!         cursor.successor(&system, transition, &mut packed)?;
//!         seen.insert(&packed);
//!     }
//!     next += 1;
//! }
//! assert_eq!(seen.len(), 3);
//! # Ok::<(), pnslice_core::Stop>(())
//! ```

mod bits;
mod cursor;
mod lists;
mod markings;
pub(crate) mod packing;
mod system;

pub use cursor::Cursor;
pub(crate) use cursor::each_zero;
pub(crate) use lists::{Lists, Stamps};
pub use markings::{MarkingId, MarkingSet};
pub use system::System;
pub(crate) use system::{Change, Effect, Rule};

/// Whether structures that now hold `bytes` can grow once more, each to twice its size, within
/// `budget`. Ask before every expansion.
#[inline]
pub fn fits(bytes: usize, budget: u64) -> bool {
    (bytes as u64).saturating_mul(2) <= budget
}

/// The memory that a vector holds.
#[inline]
pub fn bytes_of<T>(vector: &Vec<T>) -> usize {
    vector.capacity() * size_of::<T>()
}

/// Makes room in a vector. A large one grows by an eighth, so that little of a budget lies idle.
#[inline]
pub(crate) fn grow_gently<T>(vector: &mut Vec<T>, more: usize) {
    if vector.capacity() - vector.len() < more && bytes_of(vector) >= 1 << 20 {
        vector.reserve_exact(more + vector.len() / 8);
    }
}
