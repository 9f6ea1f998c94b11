//! Joins nodes, references and arcs into a net, in whatever order they come.

use std::fmt;
use std::hash::BuildHasher;

use foldhash::fast::RandomState;
use foldhash::{HashMap, HashMapExt};
use hashbrown::HashTable;
use pnslice_core::{ArcKind, BuildError, Id, NetBuilder, Node, PlaceId, TransitionId};

use super::arc::{self, ArcType};
use super::node::Fields;
use crate::error::excerpt;
use crate::{Cause, Document, Limits, ReadError};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    Place,
    Transition,
}

impl Kind {
    pub fn of(node: Node) -> Self {
        if matches!(node, Node::Place(_)) { Self::Place } else { Self::Transition }
    }
}

impl fmt::Display for Kind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(if *self == Self::Place { "place" } else { "transition" })
    }
}

/// A node in the id table: half of its id's hash, and its index with its kind in the low bit.
#[derive(Clone, Copy)]
struct Slot(u32, u32);

impl Slot {
    fn new(hash: u32, node: Node) -> Self {
        match node {
            Node::Place(place) => Self(hash, place.raw() << 1),
            Node::Transition(transition) => Self(hash, transition.raw() << 1 | 1),
        }
    }

    #[inline]
    fn node(self) -> Node {
        if self.1 & 1 == 0 {
            PlaceId::from_raw(self.1 >> 1).into()
        } else {
            TransitionId::from_raw(self.1 >> 1).into()
        }
    }
}

/// The table takes its bucket from the low bits of a hash and its tag from the high ones.
#[inline]
fn spread(hash: u32) -> u64 {
    u64::from(hash).wrapping_mul(0x9E37_79B9_7F4A_7C15)
}

struct Reference {
    id: String,
    target: String,
    kind: Kind,
    line: u64,
}

/// An arc that came before one of its ends. Their ids end at these bytes of `waiting_ids`.
struct Waiting {
    ends: [usize; 2],
    kind: ArcType,
    weight: u64,
    line: u64,
}

pub(super) struct Assembly {
    pub document: Document,
    builder: NetBuilder,
    limits: Limits,
    hasher: RandomState,
    ids: HashTable<Slot>,
    /// Ids in the file that are not their node's own: references, stand-ins, a component's ids.
    aliases: HashMap<String, Node>,
    /// Arcs see only the aliases.
    scoped: bool,
    references: Vec<Reference>,
    waiting: Vec<Waiting>,
    waiting_ids: String,
    tokens: u64,
}

impl Assembly {
    pub fn new(limits: Limits) -> Self {
        Self {
            document: Document::default(),
            builder: NetBuilder::new(),
            limits,
            hasher: RandomState::default(),
            ids: HashTable::new(),
            aliases: HashMap::new(),
            scoped: false,
            references: Vec::new(),
            waiting: Vec::new(),
            waiting_ids: String::new(),
            tokens: 0,
        }
    }

    /// The node with this id of its own.
    #[inline]
    pub fn owner(&self, id: &str) -> Option<Node> {
        let (hash, nodes) = (self.hasher.hash_one(id) as u32, self.builder.nodes());
        let slot =
            self.ids.find(spread(hash), |slot| slot.0 == hash && nodes.id(slot.node()) == id);
        slot.map(|slot| slot.node())
    }

    /// The node that an arc means by this id.
    #[inline]
    pub fn find(&self, id: &str) -> Option<Node> {
        let alias = if self.aliases.is_empty() { None } else { self.aliases.get(id).copied() };
        if alias.is_some() || self.scoped { alias } else { self.owner(id) }
    }

    pub fn add(&mut self, kind: Kind, fields: &Fields) -> Result<Node, ReadError> {
        let nodes = self.builder.nodes();
        self.limits.admit_node(nodes.place_count() + nodes.transition_count())?;
        let taken = if self.scoped { self.owner(&fields.id) } else { self.find(&fields.id) };
        if taken.is_some() {
            return Err(Cause::DuplicateId(excerpt(&fields.id)).into());
        }
        let note = fields.annotation.as_deref();
        let original = note.and_then(|note| note.id.as_deref());
        let id = original.unwrap_or(&fields.id);
        let node: Node = match kind {
            Kind::Place => self.add_place(id, fields)?.into(),
            Kind::Transition => self.builder.transition(id).into(),
        };
        self.builder
            .set_name(node, note.and_then(|note| note.name.as_deref()).unwrap_or(&fields.name));
        self.builder
            .set_label(node, note.and_then(|note| note.label.as_deref()).unwrap_or(&fields.label));
        self.document.positions.set(node, fields.position);
        if id == fields.id {
            let hash = self.hasher.hash_one(id) as u32;
            self.ids.insert_unique(spread(hash), Slot::new(hash, node), |slot| spread(slot.0));
        } else {
            self.alias(&fields.id, node)?;
        }
        Ok(node)
    }

    /// Checks the counts here, where the line is known.
    fn add_place(&mut self, id: &str, fields: &Fields) -> Result<PlaceId, BuildError> {
        let tokens = fields.tokens.unwrap_or(0);
        self.tokens = self
            .tokens
            .checked_add(tokens)
            .ok_or_else(|| BuildError::TooManyTokens { place: id.into() })?;
        let place = self.builder.place(id, tokens);
        if let Some(capacity) = fields.capacity {
            if tokens > capacity {
                return Err(BuildError::OverCapacity { place: id.into(), tokens, capacity });
            }
            self.builder.set_capacity(place, capacity);
        }
        Ok(place)
    }

    pub fn alias(&mut self, id: &str, node: Node) -> Result<(), Cause> {
        self.aliases
            .insert(id.into(), node)
            .map_or(Ok(()), |_| Err(Cause::DuplicateId(excerpt(id))))
    }

    pub fn reference(&mut self, id: String, target: String, kind: Kind, line: u64) {
        self.references.push(Reference { id, target, kind, line });
    }

    /// Adds an arc, or keeps it for later if an end is still to come.
    #[inline]
    pub fn connect(
        &mut self,
        source: &str,
        target: &str,
        kind: ArcType,
        weight: u64,
        line: impl FnOnce() -> u64,
    ) -> Result<(), ReadError> {
        if let (Some(source), Some(target)) = (self.find(source), self.find(target)) {
            return Ok(self.join(source, target, kind, weight)?);
        }
        let ends = [source, target].map(|id| {
            self.waiting_ids.push_str(id);
            self.waiting_ids.len()
        });
        self.waiting.push(Waiting { ends, kind, weight, line: line() });
        Ok(())
    }

    #[inline]
    fn join(
        &mut self,
        source: Node,
        target: Node,
        kind: ArcType,
        weight: u64,
    ) -> Result<(), Cause> {
        let (place, transition, direction) = match (source, target) {
            (Node::Place(place), Node::Transition(transition)) => {
                (place, transition, ArcKind::Input)
            }
            (Node::Transition(transition), Node::Place(place)) => {
                (place, transition, ArcKind::Output)
            }
            _ => return Err(Cause::Syntax(format!("the arc joins two {}s", Kind::of(source)))),
        };
        // Tools disagree on which way a special arc points, so its direction means nothing.
        let mut add = |kind| self.builder.arc(kind, place, transition, weight);
        match kind {
            ArcType::Normal | ArcType::Transport => add(direction),
            ArcType::Inhibitor => add(ArcKind::Inhibitor),
            ArcType::Reset => add(ArcKind::Reset),
            ArcType::Both => [ArcKind::Input, ArcKind::Output].into_iter().for_each(add),
            ArcType::Read => self.builder.read_arc(place, transition, weight),
        }
        Ok(())
    }

    /// Makes the ids that follow local, until the scope is closed.
    pub fn open_scope(&mut self) {
        self.scoped = true;
    }

    pub fn is_scoped(&self) -> bool {
        self.scoped
    }

    /// Resolves the references and the waiting arcs: every node that they can name has come.
    pub fn close_scope(&mut self) -> Result<(), ReadError> {
        self.resolve_references()?;
        let ids = std::mem::take(&mut self.waiting_ids);
        let mut start = 0;
        for Waiting { ends: [middle, end], kind, weight, line } in std::mem::take(&mut self.waiting)
        {
            let (source, target) = (&ids[start..middle], &ids[middle..end]);
            let find = |id| self.find(id).ok_or_else(|| Cause::UnknownNode(excerpt(id)));
            find(source)
                .and_then(|source| Ok((source, find(target)?)))
                .and_then(|(source, target)| self.join(source, target, kind, weight))
                .map_err(|cause| cause.at(line).within(arc::describe(source, target)))?;
            start = end;
        }
        if std::mem::take(&mut self.scoped) {
            self.aliases.clear();
        }
        Ok(())
    }

    fn resolve_references(&mut self) -> Result<(), ReadError> {
        let references = std::mem::take(&mut self.references);
        let fail = |reference: &Reference, cause: Cause| {
            cause.at(reference.line).within(format!("reference {:?}", excerpt(&reference.id)))
        };
        let mut by_id = HashMap::new();
        for reference in &references {
            if by_id.insert(reference.id.as_str(), reference).is_some()
                || self.find(&reference.id).is_some()
            {
                return Err(fail(reference, Cause::DuplicateId(excerpt(&reference.id))));
            }
        }
        for first in &references {
            let (mut chain, mut last) = (Vec::new(), first);
            let node = loop {
                chain.push(last);
                if let Some(node) = self.find(&last.target) {
                    break node;
                }
                if chain.len() > references.len() {
                    return Err(fail(last, Cause::ReferenceCycle(excerpt(&last.id))));
                }
                let next = by_id.get(last.target.as_str());
                last = next.ok_or_else(|| fail(last, Cause::UnknownNode(excerpt(&last.target))))?;
            };
            for reference in chain {
                if reference.kind != Kind::of(node) {
                    let problem =
                        format!("a {} reference leads to a {}", reference.kind, Kind::of(node));
                    return Err(fail(reference, Cause::Syntax(problem)));
                }
                self.aliases.insert(reference.id.clone(), node);
            }
        }
        Ok(())
    }

    pub fn finish(self) -> Result<Document, ReadError> {
        let Self { document, builder, ids, aliases, .. } = self;
        drop(ids);
        let net = builder.build()?;
        if !aliases.is_empty() {
            // Annotations give ids back, and two may give the same one.
            crate::text::check_distinct_ids(&net)?;
        }
        Ok(Document { net, ..document })
    }
}
