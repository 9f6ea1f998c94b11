//! Transitions by their effects.

use std::collections::hash_map::Entry;

use foldhash::HashMap;
use pnslice_core::TransitionId;
use smallvec::SmallVec;

use super::nodes::Transition;

/// A larger group is searched only in its latest part, so that no net takes quadratic time.
const MOST_SEARCHED: usize = 2_048;

/// An entry goes stale when its transition is changed or removed, and is then passed over.
#[derive(Debug, Default)]
pub struct Effects(HashMap<u64, SmallVec<[(u64, TransitionId); 1]>>);

impl Effects {
    /// Forgets a hash that only this transition has, which keeps the table small.
    pub(super) fn leave(&mut self, id: TransitionId, hash: u64) {
        if let Entry::Occupied(group) = self.0.entry(hash)
            && group.get().iter().all(|entry| entry.1 == id)
        {
            group.remove();
        }
    }

    /// Enters a transition, and drops some stale entries on the way.
    pub(super) fn enter(&mut self, id: TransitionId, transitions: &[Transition]) {
        let Transition { hash, mask, .. } = transitions[id.index()];
        let group = self.0.entry(hash).or_default();
        if group.len() == group.capacity() {
            group.retain(|&mut (mask, other)| {
                let other = &transitions[other.index()];
                other.is_alive && (other.hash, other.mask) == (hash, mask)
            });
            group.reserve(group.len() / 2);
        }
        if !group.iter().rev().take(MOST_SEARCHED).any(|&entry| entry == (mask, id)) {
            group.push((mask, id));
        }
    }

    /// The transitions that were entered under a hash, with the masks of their inputs.
    #[inline]
    pub(super) fn group(&self, hash: u64) -> impl Iterator<Item = (u64, TransitionId)> + '_ {
        self.0
            .get(&hash)
            .into_iter()
            .flat_map(|group| group.iter().rev().take(MOST_SEARCHED).copied())
    }
}
