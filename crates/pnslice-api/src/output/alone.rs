//! A slice or a reduced net as a document of its own.

use std::borrow::Cow;

use pnslice_core::{PlaceId, Reduction, Subnet};
use pnslice_formats::Document;

use crate::model::Model;
use crate::slice::Slice;

/// What is exported as a net of its own, and the criterion among its places.
pub struct Alone<'a> {
    pub document: Cow<'a, Document>,
    /// In ascending order.
    pub criterion: Vec<PlaceId>,
}

impl<'a> Alone<'a> {
    pub fn of(model: &'a Model, slice: Option<&Slice>, criterion: &[PlaceId]) -> Self {
        let mut alone = match slice {
            None => {
                Self { document: Cow::Borrowed(model.document()), criterion: criterion.to_vec() }
            }
            Some(Slice::Reduced(reduction)) => {
                let counterparts = reduction.counterparts(model.net());
                let document = reduced(model.document(), reduction, criterion);
                let criterion =
                    criterion.iter().filter_map(|place| counterparts[place.index()]).collect();
                Self { document: Cow::Owned(document), criterion }
            }
            Some(Slice::Subnet(subnet))
                if model.document().colours().is_none()
                    && *subnet == Subnet::whole(model.net()) =>
            {
                Self { document: Cow::Borrowed(model.document()), criterion: criterion.to_vec() }
            }
            Some(Slice::Subnet(subnet)) => {
                let kept = subnet.places.to_vec();
                let among_kept = |place| kept.binary_search(place).ok().map(PlaceId::new);
                Self {
                    document: Cow::Owned(model.document().slice(subnet)),
                    criterion: criterion.iter().filter_map(among_kept).collect(),
                }
            }
        };
        alone.criterion.sort_unstable();
        alone
    }
}

/// A transition is silent if all that it stands for are. A final marking stays if it has tokens only
/// in observed places, since a reduction keeps nothing of the others.
fn reduced(original: &Document, reduction: &Reduction, observed: &[PlaceId]) -> Document {
    let mut document = Document::new(&original.id, reduction.net.clone());
    document.name.clone_from(&original.name);
    if original.net.transitions().any(|it| original.is_silent(it)) {
        for transition in reduction.net.transitions() {
            if reduction.origins(transition).into_iter().all(|it| original.is_silent(it)) {
                document.set_silent(transition);
            }
        }
    }
    let counterparts = reduction.counterparts(&original.net);
    let kept = |&(place, tokens): &(PlaceId, u64)| {
        counterparts[place.index()].filter(|_| observed.contains(&place)).zip(Some(tokens))
    };
    for marked in original.final_markings() {
        if let Some(marked) = marked.iter().map(kept).collect() {
            document.add_final_marking(marked);
        }
    }
    document
}
