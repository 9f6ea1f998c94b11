//! WoPeD: a subprocess is a `net` inside a `page` that has the id of the transition it refines.

use foldhash::HashSet;
use pnslice_core::Subnet;

use crate::Document;

#[derive(Default)]
pub struct Woped {
    last_page: Option<String>,
    /// The page ids of the open subprocesses, until each shows a node of its own.
    open: Vec<Option<String>>,
    refined: HashSet<String>,
}

impl Woped {
    pub fn enter_page(&mut self, id: Option<String>) {
        self.last_page = id;
    }

    pub fn enter_net(&mut self) {
        self.open.push(self.last_page.take());
    }

    pub fn leave_net(&mut self) {
        self.open.pop();
    }

    #[inline]
    pub fn in_subprocess(&self) -> bool {
        !self.open.is_empty()
    }

    /// An empty subprocess refines nothing, so only this marks the transition as replaced.
    pub fn add_node(&mut self) {
        self.refined.extend(self.open.last_mut().and_then(Option::take));
    }

    pub fn drop_refined_transitions(&self, document: Document) -> Document {
        if self.refined.is_empty() {
            return document;
        }
        let net = &document.net;
        let kept =
            net.transitions().filter(|&transition| !self.refined.contains(net.id(transition)));
        let flat = document.slice(&Subnet::of(net, net.places(), kept));
        Document { traits: document.traits, warnings: document.warnings, ..flat }
    }
}
