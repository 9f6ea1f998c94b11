//! The net and what its structure says.

use std::borrow::Cow;

use crate::rows::Arcs;
use crate::strings::Nodes;
use crate::{ArcKind, BuildError, Feature, Id, Marking, Node, PlaceId, Row, TransitionId};

pub(crate) const NO_CAPACITY: u64 = u64::MAX;

/// A marked place/transition net, perhaps with inhibitor arcs, reset arcs and capacities.
///
/// A net from [`NetBuilder`](crate::NetBuilder) owns its arrays and is a `Net<'static>`. A plugin
/// gets one that borrows the host's.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Net<'a> {
    pub(crate) places: Nodes<'a>,
    pub(crate) transitions: Nodes<'a>,
    pub(crate) marking: Cow<'a, [u64]>,
    pub(crate) capacities: Cow<'a, [u64]>,
    pub(crate) inputs: Arcs<'a>,
    pub(crate) outputs: Arcs<'a>,
    pub(crate) inhibitors: Arcs<'a>,
    pub(crate) resets: Arcs<'a>,
}

/// One arc of a net.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Arc {
    /// What the arc does.
    pub kind: ArcKind,
    /// Its place.
    pub place: PlaceId,
    /// Its transition.
    pub transition: TransitionId,
    /// Its weight; 1 for a reset arc.
    pub weight: u64,
}

impl Arc {
    /// Its source and target. All but output arcs start at the place.
    pub fn ends(&self) -> (Node, Node) {
        let (place, transition) = (self.place.into(), self.transition.into());
        if self.kind == ArcKind::Output { (transition, place) } else { (place, transition) }
    }
}

/// How large a net or a slice is.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Sizes {
    /// The number of places.
    pub places: usize,
    /// The number of transitions.
    pub transitions: usize,
    /// The number of arcs of every kind.
    pub arcs: usize,
    /// The number of tokens.
    pub tokens: u64,
}

impl Sizes {
    /// Places and transitions together.
    pub fn nodes(&self) -> usize {
        self.places + self.transitions
    }

    /// The percentage of the nodes of `whole` that a slice of this size drops.
    pub fn reduction(&self, whole: &Sizes) -> f64 {
        let dropped = whole.nodes().saturating_sub(self.nodes());
        100.0 * dropped as f64 / whole.nodes().max(1) as f64
    }
}

/// Nodes and their texts.
impl<'a> Net<'a> {
    /// The number of places.
    #[inline]
    pub fn place_count(&self) -> usize {
        self.places.ids.len()
    }

    /// The number of transitions.
    #[inline]
    pub fn transition_count(&self) -> usize {
        self.transitions.ids.len()
    }

    /// All places.
    #[inline]
    pub fn places(&self) -> impl ExactSizeIterator<Item = PlaceId> + Clone + use<> {
        (0..self.place_count() as u32).map(PlaceId::from_raw)
    }

    /// All transitions.
    #[inline]
    pub fn transitions(&self) -> impl ExactSizeIterator<Item = TransitionId> + Clone + use<> {
        (0..self.transition_count() as u32).map(TransitionId::from_raw)
    }

    /// All places, then all transitions.
    pub fn nodes(&self) -> impl Iterator<Item = Node> + Clone + use<> {
        self.places().map(Node::from).chain(self.transitions().map(Node::from))
    }

    /// The node's position in [`nodes`](Self::nodes).
    #[inline]
    pub fn node_index(&self, node: impl Into<Node>) -> usize {
        match node.into() {
            Node::Place(place) => place.index(),
            Node::Transition(transition) => self.place_count() + transition.index(),
        }
    }

    /// The node's id in the input. A place and a transition may share one.
    #[inline]
    pub fn id(&self, node: impl Into<Node>) -> &str {
        let (texts, index) = self.texts(node.into());
        texts.ids.get(index)
    }

    /// The node's display name, if it has one.
    pub fn name(&self, node: impl Into<Node>) -> Option<&str> {
        let (texts, index) = self.texts(node.into());
        Some(texts.names.get(index)).filter(|name| !name.is_empty())
    }

    /// What people call the node: its name, or else its id.
    pub fn name_or_id(&self, node: impl Into<Node>) -> &str {
        let node = node.into();
        self.name(node).unwrap_or(self.id(node))
    }

    /// The node's action label, if it has one.
    pub fn label(&self, node: impl Into<Node>) -> Option<&str> {
        let (texts, index) = self.texts(node.into());
        Some(texts.labels.get(index)).filter(|label| !label.is_empty())
    }

    #[inline]
    fn texts(&self, node: Node) -> (&Nodes<'a>, usize) {
        match node {
            Node::Place(place) => (&self.places, place.index()),
            Node::Transition(transition) => (&self.transitions, transition.index()),
        }
    }

    /// The place with this id, by a linear search.
    pub fn place(&self, id: &str) -> Option<PlaceId> {
        self.places().find(|&place| self.id(place) == id)
    }

    /// The transition with this id, by a linear search.
    pub fn transition(&self, id: &str) -> Option<TransitionId> {
        self.transitions().find(|&transition| self.id(transition) == id)
    }

    /// The numbers of nodes, arcs and tokens.
    pub fn sizes(&self) -> Sizes {
        Sizes {
            places: self.place_count(),
            transitions: self.transition_count(),
            arcs: self.inputs.len()
                + self.outputs.len()
                + self.inhibitors.len()
                + self.resets.len(),
            tokens: self.marking.iter().sum(),
        }
    }

    /// What the net has beyond a plain place/transition net.
    pub fn features(&self) -> Vec<Feature> {
        let present = [
            (Feature::Inhibitor, self.inhibitors.len() > 0),
            (Feature::Reset, self.resets.len() > 0),
            (Feature::Capacity, !self.capacities.is_empty()),
        ];
        present.into_iter().filter_map(|(feature, present)| present.then_some(feature)).collect()
    }

    /// Whether the net has inhibitor arcs, reset arcs or capacities.
    #[inline]
    pub fn is_extended(&self) -> bool {
        self.inhibitors.len() + self.resets.len() + self.capacities.len() > 0
    }
}

/// Tokens.
impl Net<'_> {
    /// The initial number of tokens in a place.
    #[inline]
    pub fn tokens(&self, place: PlaceId) -> u64 {
        self.marking[place.index()]
    }

    /// The most tokens that the place may hold, if it has a limit.
    #[inline]
    pub fn capacity(&self, place: PlaceId) -> Option<u64> {
        self.capacities.get(place.index()).copied().filter(|&capacity| capacity != NO_CAPACITY)
    }

    /// The initial marking.
    pub fn marking(&self) -> Marking {
        Marking(self.marking.to_vec())
    }

    /// The marking with these counts, in the order of the places. It panics if there are too few.
    pub fn marking_of(&self, counts: &[u64]) -> Marking {
        Marking(counts[..self.marking.len()].to_vec())
    }

    /// Replaces the initial marking with another of this net. On an error the marking stays as it
    /// was.
    pub fn set_marking(&mut self, marking: Marking) -> Result<(), BuildError> {
        assert_eq!(marking.0.len(), self.place_count(), "the marking is of another net");
        self.check_marking(&marking.0)?;
        self.marking = marking.0.into();
        Ok(())
    }

    pub(crate) fn check_marking(&self, counts: &[u64]) -> Result<(), BuildError> {
        let mut total = 0u64;
        for (place, &tokens) in self.places().zip(counts) {
            let id = || self.id(place).to_owned();
            total = total
                .checked_add(tokens)
                .ok_or_else(|| BuildError::TooManyTokens { place: id() })?;
            if let Some(capacity) = self.capacity(place).filter(|&capacity| tokens > capacity) {
                return Err(BuildError::OverCapacity { place: id(), tokens, capacity });
            }
        }
        Ok(())
    }
}

/// Arcs.
impl Net<'_> {
    /// `•t`: the places that the transition takes tokens from.
    #[inline]
    pub fn inputs(&self, transition: TransitionId) -> Row<'_, PlaceId> {
        self.inputs.by_transition.row(transition.index())
    }

    /// `t•`: the places that the transition puts tokens in.
    #[inline]
    pub fn outputs(&self, transition: TransitionId) -> Row<'_, PlaceId> {
        self.outputs.by_transition.row(transition.index())
    }

    /// The places that disable the transition once they hold the arc's weight.
    #[inline]
    pub fn inhibitors(&self, transition: TransitionId) -> Row<'_, PlaceId> {
        self.inhibitors.by_transition.row(transition.index())
    }

    /// The places that the transition empties.
    #[inline]
    pub fn resets(&self, transition: TransitionId) -> Row<'_, PlaceId> {
        self.resets.by_transition.row(transition.index())
    }

    /// `•p`: the transitions that put tokens in the place.
    #[inline]
    pub fn producers(&self, place: PlaceId) -> Row<'_, TransitionId> {
        self.outputs.by_place.row(place.index())
    }

    /// `p•`: the transitions that take tokens from the place.
    #[inline]
    pub fn consumers(&self, place: PlaceId) -> Row<'_, TransitionId> {
        self.inputs.by_place.row(place.index())
    }

    /// The transitions that the place inhibits.
    #[inline]
    pub fn inhibited(&self, place: PlaceId) -> Row<'_, TransitionId> {
        self.inhibitors.by_place.row(place.index())
    }

    /// The transitions that empty the place.
    #[inline]
    pub fn resetters(&self, place: PlaceId) -> Row<'_, TransitionId> {
        self.resets.by_place.row(place.index())
    }

    /// The arcs of every kind at one transition.
    pub fn arcs_of(&self, transition: TransitionId) -> impl Iterator<Item = Arc> + '_ {
        let rows = [
            (ArcKind::Input, self.inputs(transition)),
            (ArcKind::Output, self.outputs(transition)),
            (ArcKind::Inhibitor, self.inhibitors(transition)),
            (ArcKind::Reset, self.resets(transition)),
        ];
        rows.into_iter().flat_map(move |(kind, row)| {
            row.arcs().map(move |(place, weight)| Arc { kind, place, transition, weight })
        })
    }

    /// All arcs, transition by transition.
    pub fn arcs(&self) -> impl Iterator<Item = Arc> + '_ {
        self.transitions().flat_map(|transition| self.arcs_of(transition))
    }
}

/// What transitions do to places.
impl Net<'_> {
    /// `F(t,p) - F(p,t)`. A reset arc does not count.
    #[inline]
    pub fn effect(&self, transition: TransitionId, place: PlaceId) -> i128 {
        i128::from(self.outputs(transition).weight(place))
            - i128::from(self.inputs(transition).weight(place))
    }

    /// The places on which the transition has a positive effect.
    #[inline]
    pub fn raised(&self, transition: TransitionId) -> impl Iterator<Item = PlaceId> + Clone + '_ {
        self.outputs(transition).heavier_than(self.inputs(transition))
    }

    /// The places that the transition resets or has a negative effect on. One may come twice.
    #[inline]
    pub fn lowered(&self, transition: TransitionId) -> impl Iterator<Item = PlaceId> + '_ {
        let taken = self.inputs(transition).heavier_than(self.outputs(transition));
        taken.chain(self.resets(transition).nodes())
    }

    /// The transitions with a positive effect on the place.
    #[inline]
    pub fn raisers(&self, place: PlaceId) -> impl Iterator<Item = TransitionId> + '_ {
        self.producers(place).heavier_than(self.consumers(place))
    }

    /// The transitions that reset the place or have a negative effect on it. One may come twice.
    #[inline]
    pub fn lowerers(&self, place: PlaceId) -> impl Iterator<Item = TransitionId> + '_ {
        let takers = self.consumers(place).heavier_than(self.producers(place));
        takers.chain(self.resetters(place).nodes())
    }

    /// The places that disable the transition when too full: those that inhibit it, and those
    /// whose capacity it can hit. One may come twice.
    #[inline]
    pub fn limits(&self, transition: TransitionId) -> impl Iterator<Item = PlaceId> + '_ {
        let raised = (!self.capacities.is_empty()).then(|| self.raised(transition));
        let capped = raised.into_iter().flatten().filter(|&place| self.capacity(place).is_some());
        self.inhibitors(transition).nodes().chain(capped)
    }

    /// The places that decide whether the transition is enabled: its inputs and its
    /// [`limits`](Self::limits). A slice keeps them with the transition. One may come twice.
    #[inline]
    pub fn guards(&self, transition: TransitionId) -> impl Iterator<Item = PlaceId> + '_ {
        self.inputs(transition).nodes().chain(self.limits(transition))
    }

    /// The goal transitions: those with a positive effect on a place of the criterion.
    pub fn goals(&self, criterion: &[PlaceId]) -> Vec<TransitionId> {
        let mut goals: Vec<_> = criterion.iter().flat_map(|&place| self.raisers(place)).collect();
        goals.sort_unstable();
        goals.dedup();
        goals
    }
}
