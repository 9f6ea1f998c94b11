//! The paths of the arcs whose nodes move.

use pnslice_core::{ArcKind, Node};

use super::text::XmlText;
use crate::xml::edit::Edit;
use crate::xml::edit_syntax::ArcPath;
use crate::{Document, Position};

/// Two nodes move alike if their shifts differ by no more than rounding does.
const SLACK: f64 = 1.5;

/// An arc whose ends move alike moves as a whole. Any other arc at a moved node loses its bends,
/// which were placed for the old positions.
pub fn moved(text: &XmlText, revised: &Document) -> Vec<Edit> {
    let (syntax, elements, mut edits) = (text.edit_syntax(), text.elements(), Vec::new());
    let shift = |node: Node| {
        let both = text
            .ledger
            .flattened(node)
            .and_then(|it| text.document.position(it).zip(revised.position(text.wanted(it))));
        both.map_or(Position { x: 0.0, y: 0.0 }, |(from, to)| Position {
            x: to.x - from.x,
            y: to.y - from.y,
        })
    };
    for entry in text.ledger.arcs.chunk_by(|a, b| a.span == b.span).map(|same| &same[0]) {
        let mut ends = [shift(entry.place.into()), shift(entry.transition.into())];
        let is_still = ends.iter().all(|it| (it.x, it.y) == (0.0, 0.0));
        let Some((arc, _)) = elements.get(&entry.span.start).filter(|_| !is_still) else {
            continue;
        };
        if entry.kind == ArcKind::Output {
            ends.reverse();
        }
        let ArcPath { points, has_ends } = syntax.path(arc);
        if (ends[0].x - ends[1].x).hypot(ends[0].y - ends[1].y) <= SLACK {
            edits.extend(points.iter().flat_map(|point| syntax.shift(point, ends[0])));
            continue;
        }
        let bends = match &points[..] {
            [first, bends @ .., last] if has_ends => {
                edits.extend(
                    [syntax.shift(first, ends[0]), syntax.shift(last, ends[1])]
                        .into_iter()
                        .flatten(),
                );
                bends
            }
            _ if has_ends => &[],
            all => all,
        };
        edits.extend(bends.iter().map(|point| Edit::remove(point.span.clone())));
        edits.extend(syntax.straightened(arc).filter(|_| !bends.is_empty()));
    }
    edits
}
