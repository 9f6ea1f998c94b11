//! Drawing at the positions that a file gives.

use std::collections::{HashMap, HashSet};

use pnslice_formats::Document;

use crate::geometry::{PLACE_RADIUS, Point};
use crate::lines::line_ends;

/// The distance between the nodes of one WoPeD task, at which they just do not touch.
const FAN: f64 = 2.0 * PLACE_RADIUS - 2.0;

/// The file's positions, spread until the nodes and their captions have room, and the factor by
/// which they were spread. `None` if some positions are missing, or if nodes lie on each other, as
/// the nodes of several pages do.
pub fn positions(document: &Document, captions: &[Point]) -> Option<(Vec<Point>, f64)> {
    let position =
        |node| document.position(node).map(|at| Point(at.x, at.y)).filter(|at| at.length() < 1e9);
    let all: Vec<_> = document.net.nodes().map(position).collect::<Option<_>>()?;
    // WoPeD stores a task with a choice as several nodes on one spot. They count as one, and fan out.
    let mut stacks = HashMap::<_, Vec<usize>>::new();
    for (at, node) in document.net.nodes().enumerate() {
        if document.task_of(node).is_some() {
            stacks.entry([all[at].0, all[at].1].map(f64::to_bits)).or_default().push(at);
        }
    }
    let hidden: HashSet<_> = stacks.values().flat_map(|stack| &stack[1..]).collect();
    let centres: Vec<_> =
        (0..all.len()).filter(|at| !hidden.contains(at)).map(|at| all[at]).collect();
    let scale = scale(&centres, captions)?;
    let mut spread: Vec<_> = all.iter().map(|&centre| centre * scale).collect();
    // Of a task's nodes, the one whose arcs lead highest goes on top.
    let mut pulls = vec![0.0; all.len()];
    for (from, to) in line_ends(&document.net).filter(|_| !stacks.is_empty()) {
        pulls[from] += all[to].1 - all[from].1;
        pulls[to] += all[from].1 - all[to].1;
    }
    for stack in stacks.values_mut() {
        stack.sort_by(|&a, &b| pulls[a].total_cmp(&pulls[b]));
        for (rank, &at) in stack.iter().enumerate() {
            spread[at].1 += (rank as f64 - (stack.len() - 1) as f64 / 2.0) * FAN;
        }
    }
    Some((spread, scale))
}

fn scale(centres: &[Point], captions: &[Point]) -> Option<f64> {
    // Finding a node's nearest neighbour takes a pass over all nodes, so about 300 are sampled.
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
        return Some(1.0);
    };
    let caption = 2.0 * captions.iter().map(|half| half.0).sum::<f64>() / captions.len() as f64;
    // The usual gap should hold a caption, within bounds of style, and no two places may
    // touch.
    let scale = ((caption * 0.9).clamp(64.0, 130.0) / usual).max(2.4 * PLACE_RADIUS / least);
    (least > usual / 4.0).then_some(scale)
}
