//! What pictures call the nodes of a net.

use pnslice_core::Node;
use pnslice_formats::Document;

use super::labels::Labels;

/// Short labels for pictures, where a node's position tells it from others of its name. A caption need
/// not find its node again.
pub struct Captions<'a> {
    document: &'a Document,
    labels: Labels<'a>,
}

impl<'a> Captions<'a> {
    /// The captions of a document's nodes.
    pub fn new(document: &'a Document) -> Self {
        Self { document, labels: Labels::new(&document.net).shortened() }
    }

    /// One node's caption. The parts of a WoPeD task have the task's name, and the place inside such
    /// a task has none.
    pub fn of(&self, node: Node) -> String {
        let net = &self.document.net;
        match (self.document.task_of(node), node) {
            (None, _) => self.labels.of(node).into(),
            (Some(_), Node::Place(_)) => String::new(),
            (Some(task), _) => {
                net.name(node).filter(|&it| it != net.id(node)).unwrap_or(task).into()
            }
        }
    }
}
