//! What people call the nodes of a net.

use std::borrow::Cow;
use std::cell::OnceCell;

use foldhash::{HashMap, HashSet};
use pnslice_core::{Net, Node};
use pnslice_formats::woped_branch;

use super::short::{is_long, short_forms};
use crate::text::abridged;

/// Shows nodes by name. A node without one goes by its id, and one whose name could mean another
/// node of its kind is `name (id)`. Each label finds its node again.
pub struct Labels<'a> {
    net: &'a Net<'a>,
    /// For each kind and name, whether it could mean several nodes.
    clashes: OnceCell<HashMap<(bool, &'a str), bool>>,
    /// The WoPeD tasks that have several branches.
    branching: OnceCell<HashSet<&'a str>>,
    /// The short forms of long labels, if those are wanted.
    short: Option<OnceCell<HashMap<String, String>>>,
}

fn is_place(node: Node) -> bool {
    matches!(node, Node::Place(_))
}

impl<'a> Labels<'a> {
    /// The labels of a net. The first one that is not an id takes a pass over all nodes.
    pub fn new(net: &'a Net<'a>) -> Self {
        Self { net, clashes: OnceCell::new(), branching: OnceCell::new(), short: None }
    }

    /// The same with very long labels and GUIDs cut short, and the parts of a WoPeD task as its branches.
    /// Those are for reading, and find no node.
    pub fn shortened(self) -> Self {
        Self { short: Some(OnceCell::new()), ..self }
    }

    /// The node's name, if that says more than its id.
    fn name(&self, node: Node) -> Option<&'a str> {
        self.net.name(node).filter(|&name| name != self.net.id(node) && !name.trim().is_empty())
    }

    fn find_clashes(&self) -> HashMap<(bool, &'a str), bool> {
        let mut clashes = HashMap::default();
        for node in self.net.nodes() {
            if let Some(name) = self.name(node) {
                clashes.entry((is_place(node), name)).and_modify(|is| *is = true).or_insert(false);
            }
        }
        for node in self.net.nodes() {
            if let Some(clash) = clashes.get_mut(&(is_place(node), self.net.id(node))) {
                *clash = true;
            }
        }
        clashes
    }

    /// One node's label.
    pub fn of(&self, node: impl Into<Node>) -> Cow<'a, str> {
        let node = node.into();
        let whole = self.whole(node);
        let branch =
            woped_branch(self.net.id(node)).filter(|_| self.short.is_some() && !is_place(node));
        if let Some((task, number)) = branch {
            let name = self.name(node).unwrap_or(task);
            let has_several = number > 1 || self.branching_tasks().contains(task);
            return if has_several {
                format!("{name} (branch {number})").into()
            } else {
                name.into()
            };
        }
        let Some(short) = self.short.as_ref().filter(|_| is_long(&whole)) else { return whole };
        let long = || self.net.nodes().map(|it| self.whole(it)).filter(|it| is_long(it));
        let forms = short.get_or_init(|| short_forms(long().map(Cow::into_owned).collect()));
        forms.get(&*whole).map_or(whole, |it| it.clone().into())
    }

    fn branching_tasks(&self) -> &HashSet<&'a str> {
        let branches = || self.net.transitions().filter_map(|it| woped_branch(self.net.id(it)));
        self.branching.get_or_init(|| branches().filter(|it| it.1 > 1).map(|it| it.0).collect())
    }

    fn whole(&self, node: Node) -> Cow<'a, str> {
        let Some(name) = self.name(node) else { return self.net.id(node).into() };
        if self.clashes.get_or_init(|| self.find_clashes())[&(is_place(node), name)] {
            format!("{name} ({})", self.net.id(node)).into()
        } else {
            name.into()
        }
    }

    /// The label as one word of a list: in quotes, if it has a space or is empty.
    pub fn word(&self, node: impl Into<Node>) -> Cow<'a, str> {
        match self.of(node) {
            label if label.is_empty() || label.contains(' ') => format!("\"{label}\"").into(),
            label => label,
        }
    }

    /// Up to `most` nodes with spaces between them, such as the steps of a run.
    pub fn list<I: Into<Node> + Copy>(&self, nodes: &[I], most: usize) -> String {
        abridged(nodes.iter().map(|&node| self.word(node)), " ", most)
    }
}
