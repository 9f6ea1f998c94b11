//! Changing a net as it is drawn.

use std::collections::{HashMap, HashSet};

use pnslice_core::Node;
use pnslice_draw::Arrangement;
use pnslice_formats::{Document, Origin, Position};

use crate::edit::draft::Draft;
use crate::error::{Error, Result};
use crate::model::Model;
use crate::output::export::Export;

/// The room kept between the nodes and the origin, since other editors do not scroll to the left of
/// their origin, or above it.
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
    /// Lays the net out. A coloured net is an error.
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
        let is_moved =
            |&at: &usize| centres[at].zip(shown(at)).is_none_or(|(a, b)| distance(a, b) > 0.01);
        let moved: Vec<_> = (0..centres.len()).filter(is_moved).collect();
        let (nodes, old): (Vec<_>, _) =
            (document.net.nodes().collect(), origins.iter().flatten().count());
        let is_laid_out_anew =
            moved.iter().filter(|&&at| origins[at].is_some()).count() * 2 > old.max(2);
        let has_positions = origins.iter().flatten().any(|&node| base.position(node).is_some());
        // A file without positions of its own gets those of all nodes, or else the net would be
        // laid out anew.
        let takes_all = self.arrangement.scale.is_none() && (is_laid_out_anew || !has_positions);
        for at in (0..centres.len())
            .filter(|at| !moved.is_empty() && (takes_all || moved.binary_search(at).is_ok()))
        {
            let Some(centre) = centres[at] else { continue };
            let Position { x, y } =
                if takes_all { centre } else { self.in_file(centre, origins[at]) };
            document.set_position(nodes[at], Position { x: x.round(), y: y.round() });
        }
        keep_tasks_together(&mut document, moved.iter().map(|&at| nodes[at]));
        // A file that has negative positions of its own is from a tool that takes them.
        let is_outside = |node| base.position(node).is_some_and(|at| at.x < 0.0 || at.y < 0.0);
        if !moved.is_empty()
            && (takes_all || base.origin() != Origin::Xml || !base.net.nodes().any(is_outside))
        {
            move_into_view(&mut document);
        }
        let has_moved = |(&node, origin): (&Node, &Option<Node>)| {
            (origin.and_then(|it| base.position(it)) != document.position(node)).then_some(node)
        };
        let moved: HashSet<_> = nodes.iter().zip(&origins).filter_map(has_moved).collect();
        document.straighten_arcs(|node| moved.contains(&node));
        draft.set_end(&mut document);
        Ok(self.model.revised(document, origins, centres.into_iter().collect()))
    }

    /// A point of the picture in the file's coordinates. If the picture is not the file's own, the point
    /// keeps its offset from the node that it was, or else from the nearest.
    fn in_file(&self, point: Position, origin: Option<Node>) -> Position {
        let base = self.model.document();
        let both = |node| {
            Some((self.arrangement.centres[base.net.node_index(node)], base.position(node)?))
        };
        if let Some(scale) = self.arrangement.scale {
            // The picture may have moved a node off a spot that it shares.
            let zero = Position { x: 0.0, y: 0.0 };
            let (shown, filed) = origin.and_then(both).unwrap_or((zero, zero));
            return Position {
                x: filed.x + (point.x - shown.x) / scale,
                y: filed.y + (point.y - shown.y) / scale,
            };
        }
        let nearest = || {
            base.net
                .nodes()
                .filter_map(both)
                .min_by(|a, b| distance(a.0, point).total_cmp(&distance(b.0, point)))
        };
        let (shown, filed) = origin.and_then(both).or_else(nearest).unwrap_or((point, point));
        Position { x: filed.x + point.x - shown.x, y: filed.y + point.y - shown.y }
    }

    /// Where a fresh layout would put each of a draft's [nodes](Draft::nodes).
    pub fn tidy(draft: &Draft) -> Result<Vec<[f64; 2]>> {
        let model = Model::from_net("", draft.build(|_| None)?);
        Ok(Export::new(&model)
            .draw(|picture| picture.positions().map(|(_, at)| [at.x, at.y]).collect()))
    }
}

fn distance(a: Position, b: Position) -> f64 {
    (a.x - b.x).hypot(a.y - b.y)
}

/// WoPeD draws the parts of a task as one node. So they all go where the last of them that has moved went.
fn keep_tasks_together(document: &mut Document, moved: impl Iterator<Item = Node>) {
    let spot = |node| Some((document.task_of(node)?, document.position(node)?));
    let spots: HashMap<_, _> = moved.filter_map(spot).collect();
    let part = |node| Some((node, *spots.get(document.task_of(node)?)?));
    let parts: Vec<_> = document.net.nodes().filter_map(part).collect();
    parts.into_iter().for_each(|(node, at)| document.set_position(node, at));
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
