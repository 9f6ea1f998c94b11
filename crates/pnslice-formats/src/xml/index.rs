//! The table from ids to nodes.
//!
//! In a large net nearly every probe misses the cache, and that would be a third of the reading.
//! So ids come in batches, and [`IdIndex::warm`] lets the misses of a batch overlap. No table crate
//! offers that step, which is why this one is written out.

use std::hash::{BuildHasher, Hasher};

use foldhash::quality::RandomState;
use pnslice_core::{Id, Net, Node, PlaceId, TransitionId};

/// Half of an id's hash, and the node's index with its kind in the low bit.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Slot(u32, u32);

const FREE: Slot = Slot(0, u32::MAX);

impl Slot {
    #[inline]
    fn node(self) -> Node {
        if self.1 & 1 == 0 {
            PlaceId::from_raw(self.1 >> 1).into()
        } else {
            TransitionId::from_raw(self.1 >> 1).into()
        }
    }
}

/// Open addressing with linear probing, at most half full.
pub struct IdIndex {
    hasher: RandomState,
    slots: Vec<Slot>,
    len: usize,
}

impl IdIndex {
    pub fn new() -> Self {
        Self { hasher: RandomState::default(), slots: vec![FREE; 256], len: 0 }
    }

    #[inline]
    pub fn hash(&self, id: &str) -> u32 {
        let mut hasher = self.hasher.build_hasher();
        hasher.write(id.as_bytes());
        hasher.finish() as u32
    }

    /// Slots are in the order of their hashes, so growing the table is one sequential pass.
    #[inline]
    fn home(&self, hash: u32) -> usize {
        ((u64::from(hash) * self.slots.len() as u64) >> 32) as usize
    }

    /// Brings the slots of these hashes into the cache.
    #[inline]
    pub fn warm(&self, hashes: impl Iterator<Item = u32>) {
        std::hint::black_box(hashes.fold(0, |sum, hash| sum ^ self.slots[self.home(hash)].0));
    }

    /// The slot that `matches`, or else the free one that ends the probe.
    #[inline]
    fn probe(&self, hash: u32, matches: impl Fn(Slot) -> bool) -> usize {
        let mut at = self.home(hash);
        while self.slots[at] != FREE && !(self.slots[at].0 == hash && matches(self.slots[at])) {
            at = (at + 1) & (self.slots.len() - 1);
        }
        at
    }

    #[inline]
    pub fn get(&self, nodes: &Net, hash: u32, id: &str) -> Option<Node> {
        let slot = self.slots[self.probe(hash, |slot| nodes.id(slot.node()) == id)];
        (slot != FREE).then(|| slot.node())
    }

    /// Adds a node, unless another has its id.
    #[inline]
    pub fn insert(&mut self, nodes: &Net, hash: u32, node: Node) -> bool {
        if 2 * self.len >= self.slots.len() {
            self.grow();
        }
        let at = self.probe(hash, |slot| nodes.id(slot.node()) == nodes.id(node));
        if self.slots[at] != FREE {
            return false;
        }
        self.len += 1;
        self.slots[at] = match node {
            Node::Place(place) => Slot(hash, place.raw() << 1),
            Node::Transition(transition) => Slot(hash, transition.raw() << 1 | 1),
        };
        true
    }

    fn grow(&mut self) {
        let larger = vec![FREE; 2 * self.slots.len()];
        for slot in
            std::mem::replace(&mut self.slots, larger).into_iter().filter(|&slot| slot != FREE)
        {
            let at = self.probe(slot.0, |_| false);
            self.slots[at] = slot;
        }
    }
}
