//! Changing a net as it is drawn.

use pnslice_draw::Arrangement;
use pnslice_formats::{Document, Origin, Position};

use crate::edit::draft::Draft;
use crate::error::{Error, Result};
use crate::model::Model;
use crate::output::export::Export;

/// Other editors do not scroll to the left of their origin, or above it.
const MARGIN: f64 = 40.0;

/// Turns a net into a [`Draft`] in the coordinates of its picture, and a changed draft into a net.
/// That net keeps all that the file said of its nodes, and the format `same` writes it as the user's
/// own document with just those changes.
#[derive(Clone, Debug)]
pub struct Editor {
    model: Model,
    arrangement: Arrangement,
}

impl Editor {
    /// Lays the net out. It fails on a coloured net.
    pub fn new(model: &Model) -> Result<Self> {
        if model.document().colours().is_some() {
            return Err(Error::EditingColours);
        }
        Ok(Self {
            model: model.clone(),
            arrangement: Export::new(model).draw(|picture| picture.arrangement()),
        })
    }

    /// The net as it is.
    pub fn draft(&self) -> Draft {
        let mut draft = Draft::of(self.model.document());
        let nodes = draft.places.iter_mut().chain(&mut draft.transitions);
        nodes.zip(&self.arrangement.centres).for_each(|(node, at)| node.at = Some([at.x, at.y]));
        draft
    }

    /// The net of a changed draft. Its pictures show each node exactly where the draft has it.
    pub fn apply(&self, draft: &Draft) -> Result<Model> {
        let base = self.model.document();
        let origins = draft.origins(&base.net)?;
        let mut document = base.revised(draft.build(|at| base.net.label(origins[at]?))?, &origins);

        let shown =
            |at: usize| origins[at].map(|node| self.arrangement.centres[base.net.node_index(node)]);
        let centres: Vec<_> =
            draft.nodes().enumerate().map(|(at, node)| node.position().or(shown(at))).collect();
        // JSON may change the last digits of a position.
        let is_moved = |at: usize| {
            centres[at].zip(shown(at)).is_none_or(|(a, b)| (a.x - b.x).hypot(a.y - b.y) > 0.01)
        };
        if (0..centres.len()).any(is_moved) {
            let scale = self.arrangement.scale;
            for (at, node) in document.net.nodes().enumerate() {
                // Without positions of its own the file takes them all, or it would be drawn anew.
                if let Some(Position { x, y }) =
                    centres[at].filter(|_| scale.is_none() || is_moved(at))
                {
                    let [x, y] = [x, y].map(|it| (it / scale.unwrap_or(1.0)).round());
                    document.set_position(node, Position { x, y });
                }
            }
            if scale.is_none() || base.origin() != Origin::Xml {
                move_into_view(&mut document);
            }
        }
        Ok(self.model.revised(document, origins, centres.into_iter().collect()))
    }

    /// Where a fresh layout would put each of a draft's [nodes](Draft::nodes).
    pub fn tidy(draft: &Draft) -> Result<Vec<[f64; 2]>> {
        let model = Model::from_net("", draft.build(|_| None)?);
        Ok(Export::new(&model)
            .draw(|picture| picture.positions().map(|(_, at)| [at.x, at.y]).collect()))
    }
}

fn move_into_view(document: &mut Document) {
    let placed: Vec<_> =
        document.net.nodes().filter_map(|node| Some((node, document.position(node)?))).collect();
    let shift = |of: fn(&Position) -> f64| {
        let least = placed.iter().map(|it| of(&it.1)).fold(0.0, f64::min);
        if least < 0.0 { MARGIN - least } else { 0.0 }
    };
    let (right, down) = (shift(|at| at.x), shift(|at| at.y));
    for &(node, Position { x, y }) in &placed {
        document.set_position(node, Position { x: x + right, y: y + down });
    }
}
