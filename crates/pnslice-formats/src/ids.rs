//! Ids for formats that cannot spell every text.

use std::borrow::Cow;

use foldhash::{HashSet, HashSetExt};
use pnslice_core::{Net, Node};

use crate::error::{Cause, excerpt};

/// What a format allows as an id.
pub(crate) struct Rules<'r> {
    pub allows: &'r dyn Fn(Node, &str) -> bool,
    /// Whether a place and a transition may have the same id.
    pub separate_kinds: bool,
}

/// The ids to write: each node's own where the format allows it, and a distinct stand-in elsewhere.
pub(crate) struct Ids<'a> {
    net: &'a Net<'a>,
    written: Vec<Cow<'a, str>>,
}

impl<'a> Ids<'a> {
    pub fn new(net: &'a Net<'a>, rules: &Rules) -> Self {
        let kind = |node| rules.separate_kinds && matches!(node, Node::Place(_));
        let mut taken = HashSet::with_capacity(net.place_count() + net.transition_count());
        let (mut written, mut renamed) = (Vec::new(), Vec::new());
        for node in net.nodes() {
            let id = Cow::Borrowed(net.id(node));
            if !(rules.allows)(node, &id) || !taken.insert((kind(node), id.clone())) {
                renamed.push(node);
            }
            written.push(id);
        }
        // One counter for all nodes keeps this linear when many share a stem.
        let mut counter = 1;
        for node in renamed {
            let stem = stem(net.id(node), node);
            let mut id = stem.clone();
            while !(rules.allows)(node, &id) || !taken.insert((kind(node), id.clone().into())) {
                counter += 1;
                id = format!("{stem}_{counter}");
            }
            written[net.node_index(node)] = id.into();
        }
        Self { net, written }
    }

    /// Gives a node an id that the caller knows to be distinct.
    pub fn set(&mut self, node: impl Into<Node>, id: String) {
        self.written[self.net.node_index(node)] = id.into();
    }

    pub fn get(&self, node: impl Into<Node>) -> &str {
        &self.written[self.net.node_index(node)]
    }
}

/// An identifier that every format allows, but for its keywords.
fn stem(id: &str, node: Node) -> String {
    let plain: String =
        id.chars().map(|c| if c.is_ascii_alphanumeric() { c } else { '_' }).collect();
    match node {
        _ if plain.starts_with(|c: char| c.is_ascii_alphabetic()) => plain,
        Node::Place(_) => format!("p_{plain}"),
        Node::Transition(_) => format!("t_{plain}"),
    }
}

/// Fails if two places, or two transitions, share an id.
pub(crate) fn check_distinct_ids(net: &Net) -> Result<(), Cause> {
    let mut seen = HashSet::default();
    let repeated =
        net.nodes().find(|&node| !seen.insert((matches!(node, Node::Place(_)), net.id(node))));
    repeated.map_or(Ok(()), |node| Err(Cause::DuplicateId(excerpt(net.id(node)))))
}
