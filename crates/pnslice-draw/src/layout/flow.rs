//! The layout from left to right for a large net that has a direction, as a workflow does.
//!
//! Each node lies in the column of its longest way from a source. An arc that passes columns takes a
//! lane in each.

use pnslice_core::{Control, Net};

use super::{layers, routes};
use crate::geometry::{FONT_SIZE, PLACE_RADIUS, Point};
use crate::lines::line_ends;

/// With more arcs than one in this many leading back, a net has no direction to speak of. A
/// judgement: a lower value admits nets with more loops, whose arcs then run against the flow.
const RARELY: usize = 5;
/// A net that needs more lanes than this for each node is too tangled for columns. A judgement,
/// which also keeps the work linear in the nodes.
const MOST_LANES: usize = 12;
/// A net with no more nodes than this for each column is a chain, whether or not its ends meet.
const THIN: usize = 2;
/// A judgement that bounds the time of the sweeps. A larger net gets plain columns instead.
const MOST_NODES: usize = 20_000;
/// The room across a column for a node with its caption, and for an arc that passes through.
const NODE_ROOM: f64 = 2.0 * (PLACE_RADIUS + FONT_SIZE) + 6.0;
const LANE_ROOM: f64 = 14.0;

/// The centres and routes, if the net mostly leads on, and either starts somewhere or is a long loop.
pub fn arrange(
    net: &Net,
    captions: &[Point],
    control: &Control,
) -> Option<(Vec<Point>, Vec<Vec<Point>>)> {
    let (nodes, arcs): (_, Vec<_>) = (captions.len(), line_ends(net).collect());
    let has_start = net
        .places()
        .any(|place| net.producers(place).is_empty() && !net.consumers(place).is_empty());
    let mut columns = (nodes <= MOST_NODES).then(|| columns(net, nodes, &arcs))?;
    let is_long = columns.iter().any(|&column| column * THIN > nodes);
    let back = arcs.iter().filter(|&&(from, to)| columns[from] > columns[to]).count();
    let lanes: usize =
        arcs.iter().map(|&(from, to)| columns[from].abs_diff(columns[to]).saturating_sub(1)).sum();
    if !(has_start || is_long) || back * RARELY > arcs.len() || lanes > MOST_LANES * nodes {
        return None;
    }

    let way = |&(from, to): &(usize, usize)| {
        let start = columns[from];
        let end = columns[to];
        let first = columns.len();
        columns.extend(
            (1..start.abs_diff(end))
                .map(|step| if start < end { start + step } else { start - step }),
        );
        [from].into_iter().chain(first..columns.len()).chain([to]).collect::<Vec<_>>()
    };
    let ways: Vec<_> = arcs.iter().map(way).collect();
    let links: Vec<_> =
        ways.iter().flat_map(|way| way.windows(2)).map(|pair| (pair[0], pair[1])).collect();
    let points = place(&columns, &links, captions, control);
    let centres = points[..nodes].to_vec();
    let point = |member: usize| points[member];
    let route = |(way, short): (&Vec<usize>, _)| {
        if way.len() > 2 { way.iter().copied().map(point).collect() } else { short }
    };
    let routes = ways.iter().zip(routes::between(net, &centres, control)).map(route).collect();
    Some((centres, routes))
}

/// The column of each node. A walk from the sources, the marked ones first, tells which arcs lead back.
fn columns(net: &Net, nodes: usize, arcs: &[(usize, usize)]) -> Vec<usize> {
    let mut successors = vec![Vec::new(); nodes];
    let mut is_source = vec![true; nodes];
    for &(from, to) in arcs {
        successors[from].push(to);
        is_source[to] = false;
    }
    let marking = net.marking();
    let is_marked = |node: usize| marking.counts().get(node).is_some_and(|&tokens| tokens > 0);
    let mut starts: Vec<_> = (0..nodes).collect();
    starts.sort_by_cached_key(|&node| (!is_source[node], !is_marked(node)));
    let mut seen = vec![false; nodes];
    let mut finished = Vec::new();
    for start in starts {
        let mut stack =
            Vec::from_iter((!std::mem::replace(&mut seen[start], true)).then_some((start, 0)));
        while let Some((node, next)) = stack.pop() {
            let Some(&successor) = successors[node].get(next) else {
                finished.push(node);
                continue;
            };
            stack.push((node, next + 1));
            stack
                .extend((!std::mem::replace(&mut seen[successor], true)).then_some((successor, 0)));
        }
    }
    debug_assert_eq!(finished.len(), nodes, "the walk finishes each node once");
    let mut rank = vec![0; nodes];
    finished.iter().enumerate().for_each(|(at, &node)| rank[node] = at);
    let onward = |node: usize| {
        let rank = &rank;
        successors[node].iter().copied().filter(move |&next| rank[next] < rank[node])
    };
    let mut columns = vec![0; nodes];
    for &node in finished.iter().rev() {
        onward(node).for_each(|next| columns[next] = columns[next].max(columns[node] + 1));
    }
    // A resource or an unfed place stands just before its first use.
    for node in (0..nodes).filter(|&node| is_source[node]) {
        debug_assert!(
            onward(node).all(|next| columns[next] > 0),
            "an onward arc leads to a later column"
        );
        columns[node] = onward(node).map(|next| columns[next] - 1).min().unwrap_or(0);
    }
    columns
}

/// Where each node and each lane lies. The nodes come first, one for each caption.
fn place(
    columns: &[usize],
    links: &[(usize, usize)],
    captions: &[Point],
    control: &Control,
) -> Vec<Point> {
    let mut widths = vec![4.0 * PLACE_RADIUS; columns.iter().max().map_or(0, |last| last + 1)];
    let mut room = vec![LANE_ROOM; columns.len()];
    for (node, half) in captions.iter().enumerate() {
        room[node] = NODE_ROOM;
        widths[columns[node]] = widths[columns[node]].max(2.0 * half.0 - 10.0);
    }
    let centre =
        |start: &mut f64, width: &f64| Some(std::mem::replace(start, *start + width) + width / 2.0);
    let along: Vec<_> = widths.iter().scan(0.0, centre).collect();
    let point = |(&column, across): (&usize, f64)| Point(along[column], across);
    columns.iter().zip(layers::spread(columns, &room, links, control)).map(point).collect()
}
