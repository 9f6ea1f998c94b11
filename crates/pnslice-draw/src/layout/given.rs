//! Drawing at the positions that a file gives.

use std::collections::HashMap;

use pnslice_core::Net;
use pnslice_formats::Document;

use super::{CAREFUL_UP_TO, arc_ends};
use crate::geometry::{PLACE_RADIUS, Point};

/// The file's positions, spread until the nodes and their captions have room. `None` if some are
/// missing, or if nodes lie on each other, as those of several pages do.
pub fn positions(document: &Document, captions: &[Point]) -> Option<Vec<Point>> {
    let position =
        |node| document.position(node).map(|at| Point(at.x, at.y)).filter(|at| at.length() < 1e9);
    let centres: Vec<_> = document.net.nodes().map(position).collect::<Option<_>>()?;
    let stride = centres.len().div_ceil(300).max(1);
    let nearest = |at: usize| {
        (0..centres.len())
            .filter(|&other| other != at)
            .map(|other| (centres[other] - centres[at]).length())
            .reduce(f64::min)
    };
    let mut gaps: Vec<_> = (0..centres.len()).step_by(stride).filter_map(nearest).collect();
    gaps.sort_by(f64::total_cmp);
    let (Some(&least), Some(&usual)) = (gaps.first(), gaps.get(gaps.len() / 3)) else {
        return Some(centres);
    };
    let caption = 2.0 * captions.iter().map(|half| half.0).sum::<f64>() / captions.len() as f64;
    let scale = ((caption * 0.9).clamp(64.0, 130.0) / usual).max(2.4 * PLACE_RADIUS / least);
    (least > usual / 4.0).then(|| centres.iter().map(|&centre| centre * scale).collect())
}

/// Straight arcs, bent apart where several join the same nodes, and round a node in the way.
pub fn routes(net: &Net, centres: &[Point]) -> Vec<Vec<Point>> {
    let mut bundles: HashMap<_, (u8, u8)> = HashMap::new();
    arc_ends(net)
        .for_each(|(from, to)| bundles.entry((from.min(to), from.max(to))).or_default().0 += 1);
    let careful = net.sizes().nodes() + net.sizes().arcs <= CAREFUL_UP_TO;
    let route = |(from, to): (usize, usize)| {
        let pair = (from.min(to), from.max(to));
        let (size, placed) = bundles.entry(pair).or_default();
        let spread = (f64::from(*placed) - f64::from(*size - 1) / 2.0) * 26.0;
        *placed += 1;
        let (start, end) = (centres[pair.0], centres[pair.1]);
        let bend = spread + if careful { detour(start, end, centres) } else { 0.0 };
        let control =
            (bend != 0.0).then(|| start.midway(end) + (end - start).unit().normal() * bend);
        [centres[from]].into_iter().chain(control).chain([centres[to]]).collect()
    };
    arc_ends(net).map(route).collect()
}

/// The least offset of a curve's control point at which it touches fewest nodes.
fn detour(start: Point, end: Point, centres: &[Point]) -> f64 {
    let (length, along) = ((end - start).length(), (end - start).unit());
    let relative = centres.iter().map(|&centre| {
        ((centre - start).dot(along) / length, (centre - start).dot(along.normal()))
    });
    let between: Vec<_> =
        relative.filter(|&(t, aside)| t > 0.01 && t < 0.99 && aside.abs() < 100.0).collect();
    let touched = |bend: &f64| {
        between
            .iter()
            .filter(|&&(t, aside)| (2.0 * t * (1.0 - t) * bend - aside).abs() < PLACE_RADIUS + 5.0)
            .count()
    };
    [0.0, 30.0, -30.0, 60.0, -60.0, 100.0, -100.0, 150.0, -150.0]
        .into_iter()
        .min_by_key(touched)
        .unwrap_or(0.0)
}
