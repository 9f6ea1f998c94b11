//! The shape of an arc, from the outline of one node to that of the other.

use crate::Picture;
use crate::geometry::{HEAD, Point, RING, reach};
use crate::lines::Line;

pub struct Arrow {
    /// The polyline of the arrow's curve, which ends under the head.
    pub points: Vec<Point>,
    pub tip: Point,
    /// The direction from the tip back along the curve, of length 1.
    pub back: Point,
    /// For a read arc, the same two for the head at its start.
    pub tail: Option<[Point; 2]>,
}

impl Picture<'_> {
    pub(crate) fn arrow(&self, Line { arc, is_read }: Line, route: &[Point]) -> Arrow {
        let (source, target) = arc.ends();
        let edge = |node, direction| {
            reach(node, direction) + 1.0 + if self.in_criterion(node) { RING } else { 0.0 }
        };
        let mut points = route.to_vec();
        let last = route.len() - 1;
        let leaving = (route[1] - route[0]).unit();
        let back = (route[last - 1] - route[last]).unit();
        let tip = route[last] + back * edge(target, back);
        let start = route[0] + leaving * edge(source, leaving);
        points[0] = if is_read { start + leaving * (HEAD - 1.0) } else { start };
        points[last] = tip + back * (HEAD - 1.0);
        // A control point that the outline or the head has swallowed would put a kink in the curve.
        if last > 1 && (route[last - 1] - route[last]).length() < edge(target, back) + HEAD {
            points.remove(last - 1);
        }
        Arrow { points, tip, back, tail: is_read.then_some([start, leaving]) }
    }
}
