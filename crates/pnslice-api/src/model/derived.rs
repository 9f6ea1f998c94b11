//! Nets that come from another: edited, sliced, or with other tokens.

use std::sync::Arc;

use pnslice_core::{Marking, Node, Subnet};
use pnslice_formats::{Colours, Document, Position};

use super::Model;
use crate::error::{Error, Result};

/// How an edited net relates to the one in the file. Its lists go by the edited net's nodes.
#[derive(Debug)]
pub(crate) struct Lineage {
    pub base: Arc<Document>,
    pub origins: Vec<Option<Node>>,
    /// Where the editor shows them.
    pub centres: Option<Vec<Position>>,
}

impl Model {
    /// An edited net, with the same file behind it.
    pub(crate) fn revised(
        &self,
        document: Document,
        origins: Vec<Option<Node>>,
        centres: Option<Vec<Position>>,
    ) -> Self {
        let (base, origins) = match &self.lineage {
            None => (Arc::clone(&self.document), origins),
            Some(earlier) => {
                let first = |node: Option<Node>| earlier.origins[self.net().node_index(node?)];
                (Arc::clone(&earlier.base), origins.into_iter().map(first).collect())
            }
        };
        let lineage = Some(Arc::new(Lineage { base, origins, centres }));
        Self { document: Arc::new(document), filed_marking: None, lineage, ..self.clone() }
    }

    /// A slice as a net of its own, with all that the file said about its nodes.
    pub fn part(&self, slice: &Subnet) -> Result<Self> {
        self.require_tokens("a slice as a net of its own")?;
        let document = self.document.slice(slice);
        Ok(match self.document.colours() {
            Some(_) => Self::from_document(document),
            None => self.revised(document, slice.nodes().map(Some).collect(), None),
        })
    }

    /// Where pictures must show its nodes, if an editor has said so.
    pub(crate) fn pinned(&self) -> Option<&[Position]> {
        self.lineage.as_ref()?.centres.as_deref()
    }

    /// The same net, starting from another of its markings.
    pub fn with_marking(mut self, marking: Marking) -> Result<Self> {
        if marking != self.net().marking() {
            self.require_tokens("another marking")?;
            let (net, origins) = (self.net(), self.document.colours().and_then(Colours::origins));
            let mut changed = net
                .places()
                .zip(marking.counts())
                .filter(|it| *it.1 != net.tokens(it.0))
                .map(|it| it.0);
            if let Some(place) =
                changed.find(|&place| origins.is_some_and(|it| it.has_fixed_start(place)))
            {
                return Err(Error::FixedStart(self.labels().of(place).into()));
            }
            self.filed_marking = Some(Arc::new(self.filed_marking()));
            Arc::make_mut(&mut self.document).net.set_marking(marking).map_err(Error::Marking)?;
        }
        Ok(self)
    }
}
