//! Which bytes of an XML file stand for which part of its net.

use pnslice_core::{ArcKind, Node, PlaceId, TransitionId};

use crate::extras::Note;
use crate::xml::cursor::Span;
use crate::xml::fields::ArcType;

/// An element that defines a node, repeats it or refers to it.
#[derive(Clone, Debug)]
pub struct NodeEntry {
    pub span: Span,
    pub node: Node,
    /// What the rest of the file calls it.
    pub keys: Vec<String>,
    pub role: Role,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    Definition,
    /// A definition whose id was made up because another node has the one in the file.
    Renamed,
    /// It holds the tokens too, as a subprocess's border place does.
    Repetition,
    Reference,
}

/// An arc's element. A transport arc can have two entries.
#[derive(Clone, Debug)]
pub struct ArcEntry {
    pub span: Span,
    pub place: PlaceId,
    pub transition: TransitionId,
    /// For a transport arc, which half this is.
    pub kind: ArcKind,
    pub written: ArcType,
}

/// Its nodes are numbered before the refined transitions are dropped.
#[derive(Clone, Debug, Default)]
pub struct Ledger {
    pub nodes: Vec<NodeEntry>,
    pub arcs: Vec<ArcEntry>,
    /// The arcs whose ends are not known yet, in order.
    pub loose: Vec<(Note, Span)>,
    /// The transitions that a subprocess replaces, with its page.
    pub refined: Vec<(TransitionId, Span)>,
    /// The file's other nets, whose ids are their own.
    pub others: Vec<Span>,
    /// Where the nets start that count as components only because the file declares shared nodes.
    pub implied_components: Vec<u64>,
}

impl Ledger {
    /// One of its nodes in the net, where the refined transitions are gone.
    pub fn flattened(&self, node: Node) -> Option<Node> {
        let Node::Transition(transition) = node else { return Some(node) };
        let before =
            self.refined.binary_search_by_key(&transition, |(refined, _)| *refined).err()?;
        Some(TransitionId::new(transition.index() - before).into())
    }
}
