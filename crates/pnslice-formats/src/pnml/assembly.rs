//! Joins nodes, references and arcs into a net, in whatever order they come.

use foldhash::{HashMap, HashMapExt};
use pnslice_core::{ArcKind, BuildError, NetBuilder, Node, PlaceId};

use super::fields::{ArcType, Kind, NodeFields, describe};
use super::index::IdIndex;
use super::references::{self, Reference};
use crate::error::excerpt;
use crate::{Cause, Document, Limits, ReadError};

/// How many ids go to the index at once.
const BATCH: usize = 128;

/// An arc whose ends are still ids.
#[derive(Clone, Copy)]
struct Loose {
    hashes: [u32; 2],
    /// Where its two ids end in the text of its list.
    ends: [usize; 2],
    kind: ArcType,
    weight: u64,
    line: u64,
}

#[derive(Default)]
struct LooseArcs {
    arcs: Vec<Loose>,
    ids: String,
}

impl LooseArcs {
    #[inline]
    fn push(&mut self, ids: [&str; 2], arc: Loose) {
        let ends = ids.map(|id| {
            self.ids.push_str(id);
            self.ids.len()
        });
        self.arcs.push(Loose { ends, ..arc });
    }

    #[inline]
    fn iter(&self) -> impl Iterator<Item = ([&str; 2], &Loose)> {
        self.arcs.iter().scan(0, |start, arc| {
            let [middle, end] = arc.ends;
            Some(([&self.ids[std::mem::replace(start, end)..middle], &self.ids[middle..end]], arc))
        })
    }
}

pub struct Assembly {
    pub document: Document,
    builder: NetBuilder,
    limits: Limits,
    index: IdIndex,
    /// The nodes that are not in the index yet, with their hashes and lines.
    unfiled: Vec<(u32, Node, u64)>,
    /// Ids in the file that are not their node's own: references, stand-ins, a component's ids.
    aliases: HashMap<String, Node>,
    /// Arcs see only the aliases.
    scoped: bool,
    references: Vec<Reference>,
    /// The arcs of the current batch, and those that came before one of their ends.
    batch: LooseArcs,
    early: LooseArcs,
    tokens: u64,
}

impl Assembly {
    pub fn new(limits: Limits) -> Self {
        Self {
            document: Document::default(),
            builder: NetBuilder::new(),
            limits,
            index: IdIndex::new(),
            unfiled: Vec::new(),
            aliases: HashMap::new(),
            scoped: false,
            references: Vec::new(),
            batch: LooseArcs::default(),
            early: LooseArcs::default(),
            tokens: 0,
        }
    }

    /// The node with this id of its own.
    pub fn owner(&mut self, id: &str) -> Result<Option<Node>, ReadError> {
        self.file_nodes()?;
        Ok(self.index.get(self.builder.nodes(), self.index.hash(id), id))
    }

    /// The node that an arc means by this id, among those filed.
    #[inline]
    fn find(&self, hash: u32, id: &str) -> Option<Node> {
        let alias = if self.aliases.is_empty() { None } else { self.aliases.get(id).copied() };
        if alias.is_some() || self.scoped {
            alias
        } else {
            self.index.get(self.builder.nodes(), hash, id)
        }
    }

    pub fn add(&mut self, kind: Kind, fields: &NodeFields, line: u64) -> Result<Node, ReadError> {
        let nodes = self.builder.nodes();
        self.limits.admit_node(nodes.place_count() + nodes.transition_count())?;
        let note = fields.annotation.as_deref();
        let original = note.and_then(|note| note.id.as_deref());
        let alias_taken =
            !self.scoped && !self.aliases.is_empty() && self.aliases.contains_key(&fields.id);
        if alias_taken || (original.is_some() && self.owner(&fields.id)?.is_some()) {
            return Err(Cause::DuplicateId(excerpt(&fields.id)).into());
        }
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
        if original.is_some() {
            self.alias(&fields.id, node)?;
        } else {
            self.unfiled.push((self.index.hash(id), node, line));
        }
        if self.unfiled.len() >= BATCH {
            self.file_nodes()?;
        }
        Ok(node)
    }

    /// Checks the counts here, where the line is known.
    fn add_place(&mut self, id: &str, fields: &NodeFields) -> Result<PlaceId, BuildError> {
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

    fn file_nodes(&mut self) -> Result<(), ReadError> {
        let nodes = self.builder.nodes();
        self.index.warm(self.unfiled.iter().map(|&(hash, ..)| hash));
        for (hash, node, line) in self.unfiled.drain(..) {
            if !self.index.insert(nodes, hash, node) {
                let id = excerpt(nodes.id(node));
                return Err(Cause::DuplicateId(id.clone())
                    .at(line)
                    .within(format!("{} {id:?}", Kind::of(node))));
            }
        }
        Ok(())
    }

    pub fn alias(&mut self, id: &str, node: Node) -> Result<(), Cause> {
        self.aliases
            .insert(id.into(), node)
            .map_or(Ok(()), |_| Err(Cause::DuplicateId(excerpt(id))))
    }

    pub fn reference(&mut self, reference: Reference) {
        self.references.push(reference);
    }

    #[inline]
    pub fn connect(
        &mut self,
        ids: [&str; 2],
        kind: ArcType,
        weight: u64,
        line: u64,
    ) -> Result<(), ReadError> {
        self.batch.push(
            ids,
            Loose { hashes: ids.map(|id| self.index.hash(id)), ends: [0; 2], kind, weight, line },
        );
        if 2 * self.batch.arcs.len() >= BATCH { self.join_batch(false) } else { Ok(()) }
    }

    /// Adds the arcs of the batch. One with an unknown end waits, unless this is its `last` chance.
    fn join_batch(&mut self, last: bool) -> Result<(), ReadError> {
        self.file_nodes()?;
        let mut batch = std::mem::take(&mut self.batch);
        self.index.warm(batch.arcs.iter().flat_map(|arc| arc.hashes));
        for (ids, arc) in batch.iter() {
            let joined = match (self.find(arc.hashes[0], ids[0]), self.find(arc.hashes[1], ids[1]))
            {
                (Some(source), Some(target)) => self.join(source, target, arc),
                (source, _) if last => {
                    Err(Cause::UnknownNode(excerpt(ids[usize::from(source.is_some())])))
                }
                _ => {
                    self.early.push(ids, *arc);
                    continue;
                }
            };
            joined.map_err(|cause| cause.at(arc.line).within(describe(ids[0], ids[1])))?;
        }
        batch.arcs.clear();
        batch.ids.clear();
        self.batch = batch;
        Ok(())
    }

    #[inline]
    fn join(&mut self, source: Node, target: Node, arc: &Loose) -> Result<(), Cause> {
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
        let mut add = |kind| self.builder.arc(kind, place, transition, arc.weight);
        match arc.kind {
            ArcType::Normal | ArcType::Transport => add(direction),
            ArcType::Inhibitor => add(ArcKind::Inhibitor),
            ArcType::Reset => add(ArcKind::Reset),
            ArcType::Both => [ArcKind::Input, ArcKind::Output].into_iter().for_each(add),
            ArcType::Read => self.builder.read_arc(place, transition, arc.weight),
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

    /// Resolves the references and the remaining arcs: every node that they can name has come.
    pub fn close_scope(&mut self) -> Result<(), ReadError> {
        self.join_batch(false)?;
        let references = std::mem::take(&mut self.references);
        self.aliases
            .extend(references::resolve(&references, |id| self.find(self.index.hash(id), id))?);
        self.batch = std::mem::take(&mut self.early);
        self.join_batch(true)?;
        if std::mem::take(&mut self.scoped) {
            self.aliases.clear();
        }
        Ok(())
    }

    pub fn finish(self) -> Result<Document, ReadError> {
        let Self { document, builder, index, batch, aliases, .. } = self;
        drop((index, batch));
        let net = builder.build()?;
        if !aliases.is_empty() {
            // Annotations give ids back, and two may give the same one.
            crate::ids::check_distinct_ids(&net)?;
        }
        Ok(Document { net, ..document })
    }
}
