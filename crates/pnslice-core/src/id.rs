//! Typed node indices and sets of them.

use std::fmt::Debug;
use std::hash::Hash;
use std::marker::PhantomData;

/// The index of a node in its net: a [`PlaceId`] or a [`TransitionId`].
pub trait Id: Copy + Ord + Hash + Debug + 'static {
    /// The node at this position in the net's order.
    fn from_raw(raw: u32) -> Self;

    /// The node's position in the net's order.
    fn raw(self) -> u32;
}

macro_rules! id {
    ($(#[$doc:meta])* $name:ident) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        #[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
        pub struct $name(u32);

        impl $name {
            /// The node at this position in the net's order.
            #[inline]
            pub fn new(index: usize) -> Self {
                Self(u32::try_from(index).expect("node indices have 32 bits"))
            }

            /// The node's position in the net's order.
            #[inline]
            pub fn index(self) -> usize {
                self.0 as usize
            }
        }

        impl Id for $name {
            #[inline]
            fn from_raw(raw: u32) -> Self {
                Self(raw)
            }

            #[inline]
            fn raw(self) -> u32 {
                self.0
            }
        }
    };
}

id!(
    /// A place of one net.
    PlaceId
);
id!(
    /// A transition of one net.
    TransitionId
);

/// A place or a transition.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Node {
    /// A place.
    Place(PlaceId),
    /// A transition.
    Transition(TransitionId),
}

impl From<PlaceId> for Node {
    #[inline]
    fn from(place: PlaceId) -> Self {
        Self::Place(place)
    }
}

impl From<TransitionId> for Node {
    #[inline]
    fn from(transition: TransitionId) -> Self {
        Self::Transition(transition)
    }
}

/// A set of the places, or of the transitions, of one net. It iterates in the net's order.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct IdSet<I> {
    members: Vec<bool>,
    len: usize,
    id: PhantomData<I>,
}

impl<I: Id> IdSet<I> {
    /// An empty set with room for `universe` nodes.
    pub fn new(universe: usize) -> Self {
        Self { members: vec![false; universe], len: 0, id: PhantomData }
    }

    /// Adds a node, and tells whether it is new.
    #[inline]
    pub fn insert(&mut self, id: I) -> bool {
        let new = !std::mem::replace(&mut self.members[id.raw() as usize], true);
        self.len += usize::from(new);
        new
    }

    /// Removes a node, and tells whether it was there.
    #[inline]
    pub fn remove(&mut self, id: I) -> bool {
        let present = std::mem::take(&mut self.members[id.raw() as usize]);
        self.len -= usize::from(present);
        present
    }

    /// Whether the node is in the set.
    #[inline]
    pub fn contains(&self, id: I) -> bool {
        self.members[id.raw() as usize]
    }

    /// The number of nodes in the set.
    pub fn len(&self) -> usize {
        self.len
    }

    /// Whether the set has no node.
    pub fn is_empty(&self) -> bool {
        self.len == 0
    }

    /// The nodes in the net's order.
    pub fn iter(&self) -> impl Iterator<Item = I> + Clone + '_ {
        (0..).zip(&self.members).filter(|(_, member)| **member).map(|(raw, _)| I::from_raw(raw))
    }

    /// The nodes in the net's order, as a list.
    pub fn to_vec(&self) -> Vec<I> {
        let mut list = Vec::with_capacity(self.len);
        list.extend(self.iter());
        list
    }

    /// Drops the nodes that `other` lacks.
    pub fn intersect(&mut self, other: &Self) {
        self.members.iter_mut().zip(&other.members).for_each(|(ours, theirs)| *ours &= theirs);
        self.len = self.members.iter().filter(|member| **member).count();
    }
}

impl<I: Id> Extend<I> for IdSet<I> {
    fn extend<T: IntoIterator<Item = I>>(&mut self, ids: T) {
        ids.into_iter().for_each(|id| {
            self.insert(id);
        });
    }
}
