//! What a file says beyond the net, its texts and its positions. Each writer keeps only some of
//! this.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use pnslice_core::{ArcKind, Net, Node, PlaceId, TransitionId};

use crate::position::Position;

/// A kind of thing that a writer may keep.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Extra {
    Silent,
    FinalMarkings,
    ArcIds,
    Bends,
    ToolData,
    Signals,
    /// This kind and the three below are kept only from a text format. The XML readers do not parse
    /// them.
    Intervals,
    Priorities,
    Fairness,
    ReadArcs,
}

/// When a transition of a time Petri net may fire.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Interval {
    pub earliest: u64,
    /// `None` stands for infinity.
    pub latest: Option<u64>,
    /// For each end of the interval, whether that end is excluded.
    pub open: [bool; 2],
}

/// One arc of an XML file. Several of these may have been merged into one arc of the net.
#[derive(Clone, Copy, Debug)]
pub struct FileArc {
    pub transition: TransitionId,
    pub place: PlaceId,
    pub kind: ArcKind,
    pub arc_key: ArcKey,
}

/// Identifies an arc of the file, by where its id starts in the [`ArcDetails`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct ArcKey(u32);

/// The ids and bend points of a file's arcs.
#[derive(Clone, Debug, Default)]
pub struct ArcDetails {
    /// Each id is followed by a NUL, which no XML text holds.
    ids: String,
    pub bends: BTreeMap<ArcKey, Vec<Position>>,
}

impl ArcDetails {
    /// Adds an arc's id. Returns `None` once the ids take over 4 GiB, which 32 bits cannot address.
    #[inline]
    pub fn add(&mut self, id: &str) -> Option<ArcKey> {
        let arc_key = ArcKey(self.ids.len().try_into().ok()?);
        self.ids.push_str(id);
        self.ids.push('\0');
        Some(arc_key)
    }

    /// The id of an arc, unless it has none or a writer of ours made it up.
    pub fn id(&self, arc_key: ArcKey) -> Option<&str> {
        let id = self.ids[arc_key.0 as usize..].split('\0').next()?;
        let number =
            id.strip_prefix('_').and_then(|rest| rest.trim_start_matches('_').strip_prefix('a'));
        let is_made_up = number.is_some_and(|number| number.parse::<u64>().is_ok());
        (!id.is_empty() && !is_made_up).then_some(id)
    }
}

#[derive(Clone, Debug, Default)]
pub struct Extras {
    pub silent: BTreeSet<TransitionId>,
    pub final_markings: Vec<Vec<(PlaceId, u64)>>,
    /// The `toolspecific` elements of each node, as they were written.
    pub tool_data: BTreeMap<Node, String>,
    /// The namespace prefixes that the `toolspecific` elements may use.
    pub namespaces: BTreeMap<String, String>,
    pub arcs: Vec<FileArc>,
    pub arc_details: Arc<ArcDetails>,
    pub intervals: BTreeMap<TransitionId, Interval>,
    /// The first transition of each pair has priority over the second.
    pub priorities: BTreeSet<(TransitionId, TransitionId)>,
    /// `WEAK` or `STRONG`.
    pub fairness: BTreeMap<TransitionId, &'static str>,
    /// The tokens that a transition tests for, where its self-loop was a read arc.
    pub reads: BTreeMap<(TransitionId, PlaceId), u64>,
    /// For each signal of a circuit, the directive that declares it.
    pub signals: BTreeMap<String, &'static str>,
    /// Further names of nodes, such as `Component.Place`.
    pub aliases: Vec<(String, Node)>,
    /// The ids of the file's other nets.
    pub other_nets: Vec<String>,
    /// What the reader passed over, in words for a warning.
    pub lost: BTreeSet<String>,
}

impl Extras {
    /// Notes something that no writer will have. Only the first few are kept, so that the warning
    /// stays readable.
    pub fn lose(&mut self, what: &str) {
        if self.lost.len() < 16 && !self.lost.contains(what) {
            self.lost.insert(what.into());
        }
    }

    /// The extras for a net `new` that is made from `old`. `origins` has the old node for each new
    /// one.
    pub fn renumbered(&self, old: &Net, new: &Net, origins: &[Option<Node>]) -> Self {
        let mut places = vec![None; old.place_count()];
        let mut transitions = vec![None; old.transition_count()];
        for pair in origins.iter().zip(new.nodes()) {
            match pair {
                (Some(Node::Place(old)), Node::Place(new)) => places[old.index()] = Some(new),
                (Some(Node::Transition(old)), Node::Transition(new)) => {
                    transitions[old.index()] = Some(new)
                }
                _ => {}
            }
        }
        let (p, t) = (|p: PlaceId| places[p.index()], |t: TransitionId| transitions[t.index()]);
        let node = |node| match node {
            Node::Place(place) => p(place).map(Node::from),
            Node::Transition(transition) => t(transition).map(Node::from),
        };
        let marking = |marked: &Vec<_>| {
            marked.iter().filter_map(|&(place, tokens)| Some((p(place)?, tokens))).collect()
        };
        let arc = |arc: &FileArc| {
            Some(FileArc { transition: t(arc.transition)?, place: p(arc.place)?, ..*arc })
        };
        Self {
            silent: self.silent.iter().copied().filter_map(t).collect(),
            final_markings: self.final_markings.iter().map(marking).collect(),
            tool_data: rekeyed(&self.tool_data, node),
            namespaces: self.namespaces.clone(),
            arcs: self.arcs.iter().filter_map(arc).collect(),
            arc_details: Arc::clone(&self.arc_details),
            intervals: rekeyed(&self.intervals, t),
            priorities: self.priorities.iter().filter_map(|&(a, b)| t(a).zip(t(b))).collect(),
            fairness: rekeyed(&self.fairness, t),
            reads: rekeyed(&self.reads, |(transition, place)| {
                let is_alike =
                    |&(now, at): &_| weights(old, place, transition) == weights(new, at, now);
                t(transition).zip(p(place)).filter(is_alike)
            }),
            signals: self.signals.clone(),
            aliases: self
                .aliases
                .iter()
                .filter_map(|(name, it)| Some((name.clone(), node(*it)?)))
                .collect(),
            other_nets: self.other_nets.clone(),
            lost: self.lost.clone(),
        }
    }
}

fn rekeyed<K: Copy + Ord, V: Clone>(
    map: &BTreeMap<K, V>,
    key: impl Fn(K) -> Option<K>,
) -> BTreeMap<K, V> {
    map.iter().filter_map(|(&old, value)| Some((key(old)?, value.clone()))).collect()
}

/// The weight of each [`ArcKind`] between two nodes, or 0.
pub fn weights(net: &Net, place: PlaceId, transition: TransitionId) -> [u64; 4] {
    [Net::inputs, Net::outputs, Net::inhibitors, Net::resets]
        .map(|row| row(net, transition).weight(place))
}
