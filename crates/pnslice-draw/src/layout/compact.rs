//! A compact layout for tangled nets, which layers would spread over a vast and empty page.
//!
//! Stress minimisation by stochastic gradient descent (Zheng, Pawar and Goodman, 2018) puts nodes
//! about as far apart as they are in the graph. Then each takes the nearest free cell of a grid
//! whose cells have room for a node and its caption.

use std::collections::{HashSet, VecDeque};

use pnslice_core::{Control, Net};

use crate::geometry::{FONT_SIZE, PLACE_RADIUS, Point};
use crate::lines::line_ends;

/// Time and memory grow with the square of the nodes, and this many make about a million pairs. A
/// judgement: a larger net gets plain columns instead.
const MOST_NODES: usize = 1_500;
/// The passes over all pairs. A judgement, which trades time against how far the stress settles.
const ROUNDS: i32 = 20;
/// The share of the grid's cells that are taken. The rest leave room for arcs, so the value trades
/// the size of the picture against its clutter.
const FILL: f64 = 0.5;

pub fn positions(net: &Net, captions: &[Point], control: &Control) -> Option<Vec<Point>> {
    if !(2..=MOST_NODES).contains(&captions.len()) {
        return None;
    }
    let mut widths: Vec<_> = captions.iter().map(|half| 2.0 * half.0).collect();
    widths.sort_by(f64::total_cmp);
    // Odd rows are shifted by half a cell, so the widest captions can borrow room.
    let cell = Point(
        (widths[widths.len() * 9 / 10] + 6.0).max(4.2 * PLACE_RADIUS),
        2.0 * (PLACE_RADIUS + FONT_SIZE) + 4.0,
    );
    Some(snap(&relax(distances(net, captions.len()), control), cell))
}

/// Each pair of nodes with its distance in the graph. Separate parts count as a little further
/// apart than anything within one.
fn distances(net: &Net, nodes: usize) -> Vec<(u32, u32, f32)> {
    let mut neighbours = vec![Vec::new(); nodes];
    for (from, to) in line_ends(net) {
        neighbours[from].push(to);
        neighbours[to].push(from);
    }
    // An arc at a busy node is longer, to make room for all its neighbours.
    let length = |a: usize, b: usize| {
        1.0 + (neighbours[a].len().max(neighbours[b].len()) as f32).sqrt() / 2.0
    };
    let mut pairs = Vec::new();
    for source in 0..nodes {
        let mut distance = vec![f32::INFINITY; nodes];
        let mut queue = VecDeque::from([source]);
        distance[source] = 0.0;
        while let Some(node) = queue.pop_front() {
            for &next in &neighbours[node] {
                if distance[next].is_infinite() {
                    distance[next] = distance[node] + length(node, next);
                    queue.push_back(next);
                }
            }
        }
        pairs.extend((0..source).map(|other| (source as u32, other as u32, distance[other])));
    }
    debug_assert_eq!(
        pairs.last().map(|pair| pair.0 as usize + 1),
        Some(nodes),
        "`relax` learns the number of nodes from the last pair"
    );
    let apart =
        pairs.iter().map(|pair| pair.2).filter(|distance| distance.is_finite()).fold(0.0, f32::max)
            + 2.0;
    pairs.iter_mut().for_each(|pair| pair.2 = pair.2.min(apart));
    pairs
}

fn relax(mut pairs: Vec<(u32, u32, f32)>, control: &Control) -> Vec<Point> {
    let mut rng = fastrand::Rng::with_seed(1);
    let nodes = pairs.last().map_or(0, |pair| pair.0 + 1);
    let mut points: Vec<_> = (0..nodes).map(|_| Point(rng.f64(), rng.f64())).collect();
    let first_step = f64::from(pairs.iter().map(|pair| pair.2).fold(1.0, f32::max)).powi(2);
    rng.shuffle(&mut pairs);
    for round in (0..ROUNDS).take_while(|&round| round == 0 || control.stop().is_none()) {
        let step = first_step * (0.1 / first_step).powf(f64::from(round) / f64::from(ROUNDS - 1));
        for &(a, b, wanted) in &pairs {
            let a = a as usize;
            let b = b as usize;
            let wanted = f64::from(wanted);
            let apart = points[a] - points[b];
            let length = apart.dot(apart).sqrt().max(1e-9);
            let pull =
                apart * ((step / (wanted * wanted)).min(1.0) * (length - wanted) / (2.0 * length));
            (points[a], points[b]) = (points[a] - pull, points[b] + pull);
        }
        pairs.reverse();
    }
    points
}

/// Turns the drawing to lie along its longer axis, and moves each node to a cell of its own.
fn snap(points: &[Point], cell: Point) -> Vec<Point> {
    let count = points.len() as f64;
    let middle = points.iter().fold(Point::default(), |sum, &point| sum + point) * (1.0 / count);
    let moment = |a: Point, b: Point| {
        points.iter().map(|&point| (point - middle).dot(a) * (point - middle).dot(b)).sum::<f64>()
            / count
    };
    let (x, y) = (Point(1.0, 0.0), Point(0.0, 1.0));
    let angle = (2.0 * moment(x, y)).atan2(moment(x, x) - moment(y, y)) / 2.0;
    let (along, across) =
        (Point(angle.cos(), angle.sin()), Point(angle.cos(), angle.sin()).normal());
    // An ellipse filled evenly has this area. A chain has none, and goes by its length.
    let area = 4.0 * std::f64::consts::PI * (moment(along, along) * moment(across, across)).sqrt();
    let scale = (count * cell.0 * cell.1 / FILL / area.max(1e-9)).sqrt().min(cell.0);

    let wanted: Vec<_> = points
        .iter()
        .map(|&point| Point((point - middle).dot(along), (point - middle).dot(across)) * scale)
        .collect();
    let mut order: Vec<_> = (0..points.len()).collect();
    order.sort_by(|&a, &b| wanted[a].length().total_cmp(&wanted[b].length()));
    let centre = |(column, row): (i32, i32)| {
        Point((f64::from(column) + f64::from(row & 1) / 2.0) * cell.0, f64::from(row) * cell.1)
    };
    let mut taken = HashSet::new();
    let mut placed = wanted.clone();
    for node in order {
        let (column, row) =
            ((wanted[node].0 / cell.0).round() as i32, (wanted[node].1 / cell.1).round() as i32);
        let nearest_within = |reach: i32| {
            let cells = (-reach..=reach)
                .flat_map(|right| (-reach..=reach).map(move |down| (column + right, row + down)));
            let offset = |spot| (centre(spot) - wanted[node]).length();
            cells
                .filter(|spot| !taken.contains(spot))
                .min_by(|&a, &b| offset(a).total_cmp(&offset(b)))
        };
        let spot = (1..).find_map(|step| nearest_within(2 * step)).unwrap_or_default();
        debug_assert!(!taken.contains(&spot), "no two nodes share a cell");
        taken.insert(spot);
        placed[node] = centre(spot);
    }
    placed
}
