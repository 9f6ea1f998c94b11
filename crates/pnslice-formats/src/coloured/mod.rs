//! Coloured nets. One with finite colours is unfolded, and any other is known by its structure.

pub mod cpn;
mod declarations;
pub mod iso;
mod outline;
mod part;
pub mod pieces;
pub mod tapaal;
mod terms;

use std::sync::Arc;

use pnslice_colour::UnfoldError::{TooManyBytes, TooManyNodes, TooManyTries};
use pnslice_colour::{ColouredNet, Origins, unfold};
use pnslice_core::{Node, Subnet, TransitionId};

use crate::{Cause, Document, ReadError, ReadOptions, Unfolding};
use outline::Outline;
use pieces::Pieces;

/// What a coloured file has beyond the net that was made of it.
#[derive(Debug)]
pub struct Colours {
    origins: Option<Origins>,
    folded: Document,
    pub(crate) pieces: Pieces,
}

impl Colours {
    /// Where the nodes of the unfolded net come from. Without them the net is only the coloured
    /// net's structure: its tokens and weights mean nothing but which arcs change a place.
    pub fn origins(&self) -> Option<&Origins> {
        self.origins.as_ref()
    }

    /// The coloured nodes and arcs, to draw. It has no tokens and no weights.
    pub fn folded(&self) -> &Document {
        &self.folded
    }

    /// The node of [`folded`](Self::folded) that a node of the net stands for.
    pub fn fold_node(&self, node: Node) -> Node {
        self.origins.as_ref().map_or(node, |origins| origins.of(node))
    }

    /// The coloured nodes that a slice touches, and all the guards of those transitions.
    pub fn fold(&self, slice: &Subnet) -> Subnet {
        self.fold_with(slice, [])
    }

    /// [`fold`](Self::fold), with these coloured transitions too.
    pub fn fold_with(
        &self,
        slice: &Subnet,
        more: impl IntoIterator<Item = TransitionId>,
    ) -> Subnet {
        let (net, mut folded) = (&self.folded.net, Subnet::empty(&self.folded.net));
        let touched = slice.nodes().map(|node| self.fold_node(node));
        for node in touched.chain(more.into_iter().map(Node::from)) {
            match node {
                Node::Place(place) => _ = folded.places.insert(place),
                Node::Transition(transition) => _ = folded.keep_with_guards(net, transition),
            }
        }
        folded
    }
}

/// The document of a coloured net. `finite` gives its colours, or says why it has no unfolding.
fn document(
    mut outline: Outline,
    finite: impl FnOnce() -> Result<Result<ColouredNet, String>, ReadError>,
    options: &ReadOptions,
) -> Result<Document, ReadError> {
    let folded = outline.folded()?;
    let mut document = Document::new(&folded.id, Default::default());
    (document.name, document.warnings) =
        (folded.name.clone(), std::mem::take(&mut outline.warnings));
    let finite = (options.unfolding != Unfolding::Never).then(finite).transpose()?;
    let origins = match finite {
        Some(Ok(coloured)) => {
            let limits = pnslice_colour::Limits::new(options.limits.nodes, options.limits.memory);
            let mut spare = (!options.about.is_empty()).then(|| coloured.clone());
            let origins;
            (document.net, origins) = match unfold(coloured, limits) {
                Err(why @ (TooManyNodes { .. } | TooManyBytes { .. } | TooManyTries { .. }))
                    if let Some(whole) = spare.take()
                        && let Some(part) = part::around(whole, &folded.net, &options.about) =>
                {
                    document.warn(format!(
                        "{why}, so only the part that can affect the criterion was unfolded"
                    ));
                    unfold(part, limits)
                }
                whole => whole,
            }
            .map_err(Cause::Unfolding)?;
            document.extras.lose("the coloured net, of which it has the unfolding");
            Some(origins)
        }
        Some(Err(why)) if options.unfolding == Unfolding::Required => {
            return Err(Cause::NoUnfolding(why).into());
        }
        why => {
            let notice =
                |why| format!("the net has no unfolding, since {why}; only its structure is used");
            document.warnings.extend(why.and_then(Result::err).map(notice));
            document.net = outline.changes()?;
            None
        }
    };
    document.colours = Some(Arc::new(Colours { origins, folded, pieces: outline.pieces }));
    Ok(document)
}
