//! The routes of arcs between nodes whose positions are fixed.

use std::collections::HashMap;

use pnslice_core::{Control, Net};

use super::limits::CAREFUL_UP_TO;
use crate::geometry::{PLACE_RADIUS, Point, samples};
use crate::lines::line_ends;

/// The offsets that a detour may have, in pixels. The first four are a coarse choice for a net of
/// middle size, and a small net tries them all.
const OFFSETS: [f64; 12] =
    [30.0, 60.0, 100.0, 150.0, 45.0, 80.0, 125.0, 180.0, 220.0, 260.0, 320.0, 400.0];
/// A net with up to this many nodes and arcs counts as small. A judgement, which trades tidier arcs
/// against trying three times as many detours.
const THOROUGH_UP_TO: usize = 600;
/// An arc touches a node whose centre is nearer than this.
const TOUCHING: f64 = PLACE_RADIUS + 5.0;
/// An arc crowds a node whose centre is nearer than this. Both margins are choices of style.
const CROWDING: f64 = PLACE_RADIUS + 14.0;
/// What a touch and a crowding cost, in pixels of offset. A touch costs more than the widest
/// detour, and a crowding as much as a small one.
const COSTS: [f64; 2] = [1_000.0, 60.0];

/// How an arc leaves the straight line: its control points, along that line and beside it.
type Detour = Vec<Point>;

/// Straight arcs, bent apart where several join the same nodes, and round a node in the way.
pub fn between(net: &Net, centres: &[Point], control: &Control) -> Vec<Vec<Point>> {
    let mut bundles: HashMap<_, (u8, u8)> = HashMap::new();
    line_ends(net)
        .for_each(|(from, to)| bundles.entry((from.min(to), from.max(to))).or_default().0 += 1);
    let offsets = match net.sizes().nodes() + net.sizes().arcs {
        ..=THOROUGH_UP_TO => &OFFSETS[..],
        size if size <= CAREFUL_UP_TO => &OFFSETS[..4],
        _ => &[],
    };
    let route = |(from, to): (usize, usize)| {
        let pair = (from.min(to), from.max(to));
        let (size, placed) = bundles.entry(pair).or_default();
        let spread = (f64::from(*placed) - f64::from(*size - 1) / 2.0) * 26.0;
        *placed += 1;
        let (start, end) = (centres[pair.0], centres[pair.1]);
        let offsets = if offsets.is_empty() || control.stop().is_none() { offsets } else { &[] };
        let along = (end - start).unit();
        let mut controls = detour(start, end, centres, offsets);
        if controls.is_empty() && spread != 0.0 {
            controls.push(Point((end - start).length() / 2.0, 0.0));
        }
        if from > to {
            controls.reverse();
        }
        let controls =
            controls.into_iter().map(|at| start + along * at.0 + along.normal() * (at.1 + spread));
        [centres[from]].into_iter().chain(controls).chain([centres[to]]).collect()
    };
    line_ends(net).map(route).collect()
}

/// The least detour that keeps clear of other nodes: a bend, or a bow that runs beside a row of them.
fn detour(start: Point, end: Point, centres: &[Point], offsets: &[f64]) -> Detour {
    let length = (end - start).length();
    let along = (end - start).unit();
    let reach = offsets.iter().fold(0.0, |most, &offset| f64::max(most, offset / 2.0 + CROWDING));
    let relative = centres.iter().take(if offsets.is_empty() { 0 } else { centres.len() });
    let relative = relative
        .map(|&centre| Point((centre - start).dot(along), (centre - start).dot(along.normal())));
    let between: Vec<_> =
        relative.filter(|at| at.0 > 1.0 && at.0 < length - 1.0 && at.1.abs() < reach).collect();
    if between.iter().all(|at| at.1.abs() >= TOUCHING) {
        return Detour::new();
    }
    let cost = |controls: &Detour| {
        let ends = [Point::default()]
            .into_iter()
            .chain(controls.iter().copied())
            .chain([Point(length, 0.0)]);
        let curve = samples(&ends.collect::<Vec<_>>());
        let nearness = |node: &Point| {
            let from = curve.partition_point(|at| at.0 < node.0 - CROWDING).saturating_sub(1);
            let near = curve[from..].iter().take_while(|at| at.0 < node.0 + CROWDING);
            match near.map(|&at| (at - *node).length()).fold(f64::INFINITY, f64::min) {
                gap if gap < TOUCHING => COSTS[0],
                gap if gap < CROWDING => COSTS[1],
                _ => 0.0,
            }
        };
        between.iter().map(nearness).sum::<f64>()
            + controls.iter().map(|at| at.1.abs()).sum::<f64>()
    };
    let shoulder = (length / 4.0).min(60.0);
    let shapes = |offset: f64| {
        let bow = vec![Point(shoulder, offset / 2.0), Point(length - shoulder, offset / 2.0)];
        [vec![Point(length / 2.0, offset)], bow]
    };
    let bent = offsets.iter().flat_map(|&offset| [offset, -offset]).flat_map(shapes);
    let costed = [Detour::new()].into_iter().chain(bent).map(|detour| (cost(&detour), detour));
    costed.min_by(|a, b| a.0.total_cmp(&b.0)).map(|best| best.1).unwrap_or_default()
}
