//! A net as plain data, which an editor or a program can change. It is JSON too.

use std::collections::{HashMap, HashSet};

use pnslice_core::{ArcKind, Id, Net, NetBuilder, Node, PlaceId, TransitionId};
use pnslice_formats::{Document, Position};
use serde::{Deserialize, Serialize};

use crate::error::{Error, Result};

/// A net as plain data. Arcs give nodes by their index in its lists.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
#[allow(missing_docs)]
pub struct Draft {
    pub places: Vec<DraftNode>,
    pub transitions: Vec<DraftNode>,
    pub arcs: Vec<DraftArc>,
    /// Whether the places' [`end`](DraftNode::end) is the net's one final marking. Otherwise an edited
    /// net keeps the final markings of its file.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub sets_end: bool,
}

/// A place or a transition.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct DraftNode {
    /// The node's id, which no other node of its kind may have.
    pub id: String,
    /// What people call the node, if that is not its id.
    pub name: Option<String>,
    /// The node's index in the net that is edited, unless the node is new.
    pub origin: Option<u32>,
    /// Where the node is drawn.
    pub at: Option<[f64; 2]>,
    /// The initial tokens, if the node is a place.
    pub tokens: Count,
    /// The capacity, if the node is a place that has one.
    pub capacity: Option<Count>,
    /// The tokens in the first final marking, if the node is a place that has some there.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub end: Option<Count>,
    /// The [task](Document::task_of) that the node is a part of. Its parts have one name and one position.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub task: Option<String>,
}

/// An arc. Several of one kind between two nodes add up.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[allow(missing_docs)]
pub struct DraftArc {
    pub place: u32,
    pub transition: u32,
    #[serde(with = "Kind")]
    pub kind: ArcKind,
    pub weight: Count,
}

#[derive(Serialize, Deserialize)]
#[serde(remote = "ArcKind", rename_all = "snake_case")]
enum Kind {
    Input,
    Output,
    Inhibitor,
    Reset,
}

/// A number of tokens. In JSON it is a string, since it can be too large for JavaScript's numbers.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(into = "String", try_from = "String")]
pub struct Count(pub u64);

impl From<Count> for String {
    fn from(count: Count) -> Self {
        count.0.to_string()
    }
}

impl TryFrom<String> for Count {
    type Error = String;

    fn try_from(text: String) -> Result<Self, String> {
        text.parse()
            .map(Self)
            .map_err(|_| format!("{text:?} is no whole number from 0 to 2^64 - 1"))
    }
}

impl DraftNode {
    /// A new node without tokens.
    pub fn new(id: &str) -> Self {
        Self { id: id.into(), ..Self::default() }
    }

    pub(crate) fn position(&self) -> Option<Position> {
        self.at.map(|[x, y]| Position { x, y })
    }
}

impl Draft {
    /// The draft of a document, with the file's own positions.
    pub fn of(document: &Document) -> Self {
        let net = &document.net;
        let node = |node: Node, origin: u32| DraftNode {
            name: net.name(node).map(Into::into),
            origin: Some(origin),
            at: document.position(node).map(|at| [at.x, at.y]),
            task: document.task_of(node).map(Into::into),
            ..DraftNode::new(net.id(node))
        };
        let end: HashMap<_, _> =
            document.final_markings().iter().take(1).flatten().copied().collect();
        let place = |it: PlaceId| DraftNode {
            end: end.get(&it).copied().map(Count),
            tokens: Count(net.tokens(it)),
            capacity: net.capacity(it).map(Count),
            ..node(it.into(), it.raw())
        };
        let arc = |it: pnslice_core::Arc| DraftArc {
            place: it.place.raw(),
            transition: it.transition.raw(),
            kind: it.kind,
            weight: Count(it.weight),
        };
        Self {
            places: net.places().map(place).collect(),
            transitions: net.transitions().map(|it| node(it.into(), it.raw())).collect(),
            arcs: net.arcs().map(arc).collect(),
            sets_end: false,
        }
    }

    /// The draft's places, and then its transitions.
    pub fn nodes(&self) -> impl Iterator<Item = &DraftNode> + Clone {
        self.places.iter().chain(&self.transitions)
    }

    /// A new document with the draft's net and positions.
    pub fn to_document(&self, id: &str) -> Result<Document> {
        let mut document = Document::new(id, self.build(|_| None)?);
        for (node, draft) in document.net.nodes().zip(self.nodes()) {
            draft.position().into_iter().for_each(|at| document.set_position(node, at));
        }
        self.set_end(&mut document);
        Ok(document)
    }

    /// Gives a document of this draft's net the draft's final marking, if the draft sets one.
    pub(crate) fn set_end(&self, document: &mut Document) {
        if !self.sets_end {
            return;
        }
        let marked = document
            .net
            .places()
            .zip(&self.places)
            .filter_map(|(place, it)| Some((place, it.end?.0)));
        let marked: Vec<_> = marked.filter(|&(_, tokens)| tokens > 0).collect();
        document.clear_final_markings();
        if !marked.is_empty() {
            document.add_final_marking(marked);
        }
    }

    /// For each of the draft's nodes, the node of `base` that it came from.
    pub(crate) fn origins(&self, base: &Net) -> Result<Vec<Option<Node>>> {
        let places =
            self.places.iter().map(|it| it.origin.map(|at| Node::from(PlaceId::from_raw(at))));
        let transitions =
            self.transitions.iter().map(|it| it.origin.map(|at| TransitionId::from_raw(at).into()));
        let (origins, mut left): (Vec<_>, HashSet<_>) =
            (places.chain(transitions).collect(), base.nodes().collect());
        if origins.iter().flatten().all(|origin| left.remove(origin)) {
            Ok(origins)
        } else {
            Err(Error::NoSuchIndex)
        }
    }

    /// The net. `label` gives each node's label in the sense of [`Net::label`], by its place in
    /// [`nodes`](Self::nodes).
    pub(crate) fn build<'a>(
        &self,
        label: impl Fn(usize) -> Option<&'a str>,
    ) -> Result<Net<'static>> {
        self.check()?;
        let mut builder = NetBuilder::new();
        for (at, draft) in self.nodes().enumerate() {
            let node: Node = if at < self.places.len() {
                let place = builder.place(&draft.id, draft.tokens.0);
                draft.capacity.iter().for_each(|capacity| builder.set_capacity(place, capacity.0));
                place.into()
            } else {
                builder.transition(&draft.id).into()
            };
            builder.set_name(node, draft.name.as_deref().unwrap_or_default());
            builder.set_label(node, label(at).unwrap_or_default());
        }
        for arc in &self.arcs {
            builder.arc(
                arc.kind,
                PlaceId::from_raw(arc.place),
                TransitionId::from_raw(arc.transition),
                arc.weight.0,
            );
        }
        builder.build().map_err(|error| Error::Draft(error.to_string()))
    }

    fn check(&self) -> Result<()> {
        for (kind, nodes) in [("places", &self.places), ("transitions", &self.transitions)] {
            let mut seen = HashSet::new();
            if let Some(twin) = nodes.iter().find(|node| !seen.insert(&node.id)) {
                return Err(Error::Draft(format!("two {kind} have the id {:?}", twin.id)));
            }
        }
        if let Some(lost) =
            self.nodes().find(|node| node.at.is_some_and(|at| !at.iter().all(|it| it.abs() < 1e9)))
        {
            return Err(Error::Draft(format!("{:?} lies too far out", lost.id)));
        }
        for arc in &self.arcs {
            let ends = self
                .places
                .get(arc.place as usize)
                .zip(self.transitions.get(arc.transition as usize));
            let (place, transition) = ends.ok_or(Error::NoSuchIndex)?;
            if arc.weight.0 == 0 {
                return Err(Error::Draft(format!(
                    "the arc between {:?} and {:?} has the weight 0",
                    place.id, transition.id
                )));
            }
        }
        Ok(())
    }
}
