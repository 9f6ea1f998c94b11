//! Layouts for nets without positions, in layers from left to right.

use std::collections::VecDeque;

use dugong::graphlib::{Graph, GraphOptions};
use dugong::{EdgeLabel, GraphLabel, NodeLabel, RankDir};
use pnslice_core::Net;

use crate::geometry::{FONT_SIZE, PLACE_RADIUS, Point};
use crate::lines::line_ends;

/// A node, with room for its caption above or below it.
const HEIGHT: f64 = 2.0 * (PLACE_RADIUS + FONT_SIZE);

/// Layers read best only while a net is small. In a larger one, long arcs come to take most of the
/// page. Both limits are judgements of where that begins.
const MOST_NODES: usize = 90;
const MOST_ARCS: usize = 160;

/// The centres and routes that the dagre algorithm finds, if the net is small.
pub fn dagre(net: &Net, captions: &[Point]) -> Option<(Vec<Point>, Vec<Vec<Point>>)> {
    if net.sizes().nodes() > MOST_NODES || net.sizes().arcs > MOST_ARCS {
        return None;
    }
    let mut graph: Graph<NodeLabel, EdgeLabel, GraphLabel> =
        Graph::new(GraphOptions { multigraph: true, compound: true, ..Default::default() });
    graph.set_graph(GraphLabel {
        rankdir: RankDir::LR,
        nodesep: 10.0,
        ranksep: 36.0,
        edgesep: 10.0,
        ..Default::default()
    });
    // Cycles are broken by a walk in this order, so tokens come to flow from the left.
    let mut distances = vec![0; captions.len()];
    for (index, distance) in flow_order(net) {
        let width = (2.0 * captions[index].0 - 20.0).max(2.0 * PLACE_RADIUS);
        graph
            .set_node(index.to_string(), NodeLabel { width, height: HEIGHT, ..Default::default() });
        distances[index] = distance;
    }
    // An arc that returns a token to a marked place is laid out backwards, to keep that place left.
    let returns = |from: usize, to: usize| {
        to < net.place_count() && distances[to] == 0 && distances[from] > 0
    };
    let key = |(arc, (from, to))| {
        if returns(from, to) { [to, from, arc] } else { [from, to, arc] }
            .map(|index| index.to_string())
    };
    let keys: Vec<_> = line_ends(net).enumerate().map(key).collect();
    for [from, to, name] in &keys {
        graph.set_edge_named(
            from,
            to,
            Some(name),
            Some(EdgeLabel { minlen: 1, weight: 1.0, ..Default::default() }),
        );
    }
    dugong::layout(&mut graph).ok()?;
    let centre = |index: usize| {
        graph.node(&index.to_string()).and_then(|node| Some(Point(node.x?, node.y?)))
    };
    let centres: Vec<_> = (0..captions.len()).map(centre).collect::<Option<_>>()?;
    let route = |([from, to, name], (source, target)): (&[String; 3], (usize, usize))| {
        let points = &graph.edge(from, to, Some(name))?.points;
        let mut inner: Vec<_> = points
            .get(1..points.len().checked_sub(1)?)?
            .iter()
            .map(|point| Point(point.x, point.y))
            .collect();
        if returns(source, target) {
            inner.reverse();
        }
        Some([centres[source]].into_iter().chain(inner).chain([centres[target]]).collect())
    };
    let routes = keys.iter().zip(line_ends(net)).map(route).collect::<Option<_>>()?;
    Some((centres, routes))
}

/// One column for each distance from the marked places. This layout takes linear time, so it suits
/// a net of any size.
pub fn columns(net: &Net, captions: &[Point]) -> Vec<Point> {
    let width = 2.0 * captions.iter().fold(0.0, |widest, half| half.0.max(widest)) + 120.0;
    let mut centres = vec![Point::default(); captions.len()];
    let mut heights = vec![0.0; captions.len()];
    for (index, column) in flow_order(net) {
        centres[index] = Point(column as f64 * width, heights[column]);
        heights[column] += HEIGHT;
    }
    centres
}

/// Every node with its distance from the marked places, breadth first.
fn flow_order(net: &Net) -> Vec<(usize, usize)> {
    let nodes = net.sizes().nodes();
    let mut successors = vec![Vec::new(); nodes];
    line_ends(net).for_each(|(from, to)| successors[from].push(to));
    let marked =
        net.places().filter(|&place| net.tokens(place) > 0).map(|place| (place.index(), 0));
    let mut queue = marked.collect::<VecDeque<_>>();
    let mut others = 0..nodes;
    let mut seen = vec![false; nodes];
    let mut order = Vec::new();
    while let Some((index, distance)) = queue.pop_front().or_else(|| Some((others.next()?, 0))) {
        if !std::mem::replace(&mut seen[index], true) {
            order.push((index, distance));
            queue.extend(successors[index].iter().map(|&next| (next, distance + 1)));
        }
    }
    debug_assert_eq!(order.len(), nodes, "the order has each node once");
    order
}
