//! Folding a long strip into bands that run to and fro, as a road does up a hill.

use pnslice_core::{Control, Net};

use super::routes;
use crate::geometry::{FONT_SIZE, PLACE_RADIUS, Point};
use crate::lines::line_ends;

/// No side of a picture that we lay out is over this many times the other.
pub const MOST_STRETCH: f64 = 4.0;
/// Bands are added until the picture is no more stretched than this, which is about a screen's shape.
const WANTED_STRETCH: f64 = 2.2;
/// A strip of up to this many pixels fits a page at full size, and stays straight.
const SHORT: f64 = 700.0;
/// A cut may lie this part of a band's length from its even place, to sever fewer arcs.
const LEEWAY: f64 = 0.2;
/// How much further out a lane turns, for each pixel that it lies lower in its band.
const TURN_SPREAD: f64 = 0.25;
/// How far a node and its caption reach above and below the node's centre.
const HALF_HEIGHT: f64 = PLACE_RADIUS + 2.0 * FONT_SIZE;

pub type Placement = (Vec<Point>, Vec<Vec<Point>>);

/// The width and height that nodes take with their captions.
pub fn extent(centres: &[Point], captions: &[Point]) -> Point {
    let side = |of: fn(Point) -> f64| {
        let boxes =
            || centres.iter().zip(captions).map(|(&centre, &half)| (of(centre), of(reach(half))));
        boxes().map(|(at, half)| at + half).fold(f64::MIN, f64::max)
            - boxes().map(|(at, half)| at - half).fold(f64::MAX, f64::min)
    };
    Point(side(|it| it.0), side(|it| it.1))
}

fn reach(caption: Point) -> Point {
    Point(caption.0.max(PLACE_RADIUS) + 10.0, HALF_HEIGHT)
}

/// Whether a picture of this extent is to be folded. Margins and bends are not counted in it, so it
/// keeps well within the limit.
pub fn is_a_strip(Point(width, height): Point) -> bool {
    width.max(height) > SHORT.max(0.85 * MOST_STRETCH * width.min(height))
}

/// The layout in bands, if it is a long strip.
pub fn folded(
    net: &Net,
    (centres, routes): Placement,
    captions: &[Point],
    control: &Control,
) -> Placement {
    let size = extent(&centres, captions);
    if centres.is_empty() || !is_a_strip(size) {
        return (centres, routes);
    }
    // The work is done on a strip that runs from left to right.
    let turned = |Point(x, y)| if size.1 > size.0 { Point(y, x) } else { Point(x, y) };
    let strip = Strip::new(net, centres.iter().map(|&it| turned(it)).collect());
    let depths: Vec<_> = captions.iter().map(|&half| turned(reach(half)).1).collect();
    let lanes: Vec<_> =
        routes.iter().flat_map(|route| &route[1..route.len() - 1]).map(|&it| turned(it)).collect();
    let Point(length, depth) = turned(size);
    let mut count = ((length / depth / WANTED_STRETCH).sqrt() as usize).max(2);
    let (bands, centres) = loop {
        let bands = strip.bands(count, &depths, &lanes);
        let centres: Vec<_> =
            strip.centres.iter().map(|&at| turned(bands[band_at(&bands, at)].moved(at))).collect();
        let Point(length, depth) = turned(extent(&centres, captions));
        if length <= WANTED_STRETCH * depth || count >= strip.columns.len() {
            break (bands, centres);
        }
        count += count.div_ceil(4);
    };

    let routes: Vec<Vec<_>> =
        routes.into_iter().map(|route| route.into_iter().map(turned).collect()).collect();
    let span = |route: &Vec<Point>| {
        band_at(&bands, route[0]).abs_diff(band_at(&bands, route[route.len() - 1]))
    };
    let route = |(route, fresh): (&Vec<Point>, Vec<Point>)| {
        let has_lane = span(route) == 0 || route.len() > 3;
        if has_lane { wound(&bands, route).into_iter().map(turned).collect() } else { fresh }
    };
    let routes = routes.iter().zip(routes::between(net, &centres, control)).map(route).collect();
    (centres, routes)
}

struct Strip {
    centres: Vec<Point>,
    /// Where nodes stand along the strip, in ascending order.
    columns: Vec<f64>,
    /// For each column, the arcs that a cut just before it would sever.
    severed: Vec<i64>,
}

/// A part of the strip, and where it goes.
#[derive(Clone, Copy)]
struct Band {
    /// Its first and last column in the strip.
    along: [f64; 2],
    /// Its edges across the strip.
    across: [f64; 2],
    /// Where its first column and its first edge go.
    corner: Point,
    /// 1 if it runs on as the strip did, and -1 if it runs back.
    direction: f64,
}

impl Band {
    fn moved(&self, Point(x, y): Point) -> Point {
        self.corner + Point(self.direction * (x - self.along[0]), y - self.across[0])
    }
}

fn band_at(bands: &[Band], at: Point) -> usize {
    bands.partition_point(|band| band.along[0] <= at.0).saturating_sub(1)
}

/// A route of the strip as it runs through the bands. It turns beyond the ends of the bands.
fn wound(bands: &[Band], route: &[Point]) -> Vec<Point> {
    let moved = |at: Point| bands[band_at(bands, at)].moved(at);
    let mut points = vec![moved(route[0])];
    for pair in route.windows(2) {
        let [from, to] = [pair[0], pair[1]].map(|at| band_at(bands, at));
        if from != to {
            let upper = bands[from.min(to)];
            // Lanes turn at different distances, so that they stay apart.
            let beyond = 3.0 * PLACE_RADIUS
                + TURN_SPREAD * (pair[usize::from(to < from)].1 - upper.across[0]);
            let x = upper.moved(Point(upper.along[1] + beyond, 0.0)).0;
            points.extend([Point(x, moved(pair[0]).1), Point(x, moved(pair[1]).1)]);
        }
        points.push(moved(pair[1]));
    }
    points
}

impl Strip {
    fn new(net: &Net, centres: Vec<Point>) -> Self {
        let mut columns: Vec<_> = centres.iter().map(|at| at.0).collect();
        columns.sort_by(f64::total_cmp);
        columns.dedup();
        let mut severed = vec![0; columns.len() + 1];
        for (from, to) in line_ends(net) {
            let [from, to] =
                [from, to].map(|node| columns.partition_point(|&it| it < centres[node].0));
            severed[from.min(to) + 1] += 1;
            severed[from.max(to) + 1] -= 1;
        }
        (1..severed.len()).for_each(|at| severed[at] += severed[at - 1]);
        Self { centres, columns, severed }
    }

    /// The first column of each band.
    fn cuts(&self, count: usize) -> Vec<usize> {
        let (first, last) = (self.columns[0], self.columns[self.columns.len() - 1]);
        let length = (last - first) / count as f64;
        let cut = |band: usize| {
            let even = first + length * band as f64;
            let [from, to] = [-LEEWAY, LEEWAY]
                .map(|side| self.columns.partition_point(|&it| it < even + side * length));
            let cost = |&column: &usize| {
                (self.severed[column], (self.columns[column] - even).abs() as u64)
            };
            (from..to.max(from + 1).min(self.columns.len())).min_by_key(cost)
        };
        let mut cuts: Vec<_> = [0].into_iter().chain((1..count).filter_map(cut)).collect();
        cuts.dedup();
        cuts
    }

    /// Each band starts right beneath the end of the one before. `depths` tells how far each node
    /// reaches across the strip, and `lanes` are the points that arcs pass through.
    fn bands(&self, count: usize, depths: &[f64], lanes: &[Point]) -> Vec<Band> {
        let cuts = self.cuts(count);
        let ends = cuts.iter().skip(1).copied().chain([self.columns.len()]);
        let band = |(&first, end): (&usize, usize)| Band {
            along: [self.columns[first], self.columns[end - 1]],
            across: [f64::MAX, f64::MIN],
            corner: Point::default(),
            direction: 1.0,
        };
        let mut bands: Vec<_> = cuts.iter().zip(ends).map(band).collect();
        for (centre, depth) in
            self.centres.iter().zip(depths).chain(lanes.iter().zip(std::iter::repeat(&0.0)))
        {
            let at = band_at(&bands, *centre);
            let [near, far] = bands[at].across;
            bands[at].across = [near.min(centre.1 - depth), far.max(centre.1 + depth)];
        }
        for at in 1..bands.len() {
            let before = bands[at - 1];
            bands[at].corner =
                before.moved(Point(before.along[1], before.across[1] + PLACE_RADIUS));
            bands[at].direction = -before.direction;
        }
        bands
    }
}
