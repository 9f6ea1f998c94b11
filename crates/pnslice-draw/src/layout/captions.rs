//! Putting each caption on the freest side of its node.

use super::CAREFUL_UP_TO;
use crate::geometry::{PLACE_RADIUS, Point, Rect, samples};

/// The sides to try, in order of preference.
const SIDES: [Point; 8] = [
    Point(0.0, 1.0),
    Point(0.0, -1.0),
    Point(1.0, 0.0),
    Point(-1.0, 0.0),
    Point(1.0, 1.0),
    Point(1.0, -1.0),
    Point(-1.0, 1.0),
    Point(-1.0, -1.0),
];

pub fn place(centres: &[Point], halves: &[Point], routes: &[Vec<Point>]) -> Vec<Rect> {
    let careful = centres.len() + routes.len() <= CAREFUL_UP_TO;
    let mut ink: Vec<_> =
        routes.iter().filter(|_| careful).flat_map(|route| samples(route)).collect();
    ink.sort_by(|a, b| a.0.total_cmp(&b.0));
    let mut solid: Vec<_> = centres
        .iter()
        .map(|&centre| Rect { centre, half: Point(PLACE_RADIUS, PLACE_RADIUS) })
        .collect();
    for (&centre, &half) in centres.iter().zip(halves) {
        let beside = |side: &Point| {
            let gap = side.unit() * (PLACE_RADIUS + 6.0);
            Rect { centre: centre + gap + Point(side.0 * half.0, side.1 * half.1), half }
        };
        let clutter = |rect: &Rect| {
            let from = ink.partition_point(|point| point.0 < rect.centre.0 - half.0);
            let column = ink[from..].iter().take_while(|point| point.0 <= rect.centre.0 + half.0);
            column.filter(|point| (point.1 - rect.centre.1).abs() < half.1 + 1.0).count()
                + 25 * solid.iter().filter(|other| rect.overlaps(**other)).count()
        };
        let best = careful.then(|| SIDES.iter().map(beside).min_by_key(clutter)).flatten();
        solid.push(best.unwrap_or_else(|| beside(&SIDES[0])));
    }
    solid.split_off(centres.len())
}
