//! SVG, without Graphviz.
//!
//! Each node is a group with the class `node` and a `data-key` such as `p3` or `t0`, and each arc
//! one with the class `arc` and the keys of its ends, so that a page can restyle the picture.

use std::io::{self, Write};

use pnslice_core::{Arc, ArcKind, Node};
use pnslice_formats::Escaped;

use crate::geometry::{
    FONT_SIZE, PLACE_RADIUS, Point, Rect, TRANSITION_REACH, pieces, reach, samples,
};
use crate::layout::Layout;
use crate::{Paint, Picture, key};

const MARGIN: f64 = 14.0;
const HEAD: f64 = 9.0;
/// The criterion's second ring lies this far outside its place.
const RING: f64 = 3.5;

impl Picture<'_> {
    /// Writes the picture as SVG, at the file's own positions if it has them.
    pub fn write_svg(&self, out: &mut dyn Write) -> io::Result<()> {
        let (net, layout) = (&self.document.net, Layout::of(self));
        let (corner, size) = bounds(&layout);
        writeln!(
            out,
            r#"<svg xmlns="http://www.w3.org/2000/svg" width="{2:.0}" height="{3:.0}" viewBox="{0:.0} {1:.0} {2:.0} {3:.0}" font-family="Helvetica, Arial, sans-serif" font-size="{FONT_SIZE}" text-anchor="middle">"#,
            corner.0, corner.1, size.0, size.1
        )?;
        writeln!(out, "<title>{}</title>", Escaped(self.document.title()))?;
        writeln!(
            out,
            r##"<rect class="paper" x="{:.0}" y="{:.0}" width="{:.0}" height="{:.0}" fill="#fff"/>"##,
            corner.0, corner.1, size.0, size.1
        )?;
        // Kept arcs go over dropped ones.
        let mut arcs: Vec<_> = net.arcs().zip(&layout.routes).collect();
        arcs.sort_by_key(|(arc, _)| {
            self.slice
                .is_some_and(|slice| slice.contains(arc.place) && slice.contains(arc.transition))
        });
        arcs.into_iter().try_for_each(|(arc, route)| self.write_arc(arc, route, out))?;
        for (node, (&centre, caption)) in
            net.nodes().zip(layout.centres.iter().zip(&layout.captions))
        {
            self.write_node(node, centre, caption.centre - centre, out)?;
        }
        writeln!(out, "</svg>")
    }

    fn write_node(
        &self,
        node: Node,
        centre: Point,
        caption: Point,
        out: &mut dyn Write,
    ) -> io::Result<()> {
        let (net, paint) = (&self.document.net, self.paint(&[node]));
        let Paint { line, fill, text } = paint;
        write!(
            out,
            r#"<g class="node" data-key="{}" transform="translate({centre})"><title>{}</title>"#,
            key(node),
            Escaped(net.id(node))
        )?;
        let outline = format!(r#"stroke="{line}" stroke-width="1.6""#);
        match node {
            Node::Place(place) => {
                if self.in_criterion(node) {
                    write!(
                        out,
                        r#"<circle class="ring" r="{}" fill="none" {outline}/>"#,
                        PLACE_RADIUS + RING
                    )?;
                }
                write!(
                    out,
                    r#"<circle class="shape" r="{PLACE_RADIUS}" fill="{fill}" {outline}/><g class="tokens" fill="{text}">"#
                )?;
                write_tokens(net.tokens(place), out)?;
                write!(out, "</g>")?;
            }
            Node::Transition(_) => {
                let (corner, side) = (-TRANSITION_REACH, 2.0 * TRANSITION_REACH);
                let fill = self.solid(node).unwrap_or(fill);
                write!(
                    out,
                    r#"<rect class="shape" x="{corner}" y="{corner}" width="{side}" height="{side}" rx="2" fill="{fill}" {outline}/>"#
                )?;
            }
        }
        write_text(&self.caption(node), caption, paint, out)?;
        writeln!(out, "</g>")
    }

    fn write_arc(&self, arc: Arc, route: &[Point], out: &mut dyn Write) -> io::Result<()> {
        let (source, target) = arc.ends();
        let paint = self.paint(&[source, target]);
        let edge = |node, direction| {
            reach(node, direction) + 1.0 + if self.in_criterion(node) { RING } else { 0.0 }
        };
        let (mut points, last) = (route.to_vec(), route.len() - 1);
        let (leaving, back) =
            ((route[1] - route[0]).unit(), (route[last - 1] - route[last]).unit());
        let tip = route[last] + back * edge(target, back);
        points[0] = route[0] + leaving * edge(source, leaving);
        points[last] = tip + back * (HEAD - 1.0);
        // A control point that the outline or the head has swallowed would put a kink in the curve.
        if last > 1 && (route[last - 1] - route[last]).length() < edge(target, back) + HEAD {
            points.remove(last - 1);
        }

        let line = paint.line;
        write!(
            out,
            r#"<g class="arc" data-from="{}" data-to="{}"><path class="line" d="M{}"#,
            key(source),
            key(target),
            points[0]
        )?;
        pieces(&points)
            .into_iter()
            .try_for_each(|[_, control, end]| write!(out, "Q{control} {end}"))?;
        let dashes = if arc.kind == ArcKind::Reset { r#" stroke-dasharray="5 3""# } else { "" };
        write!(out, r#"" fill="none" stroke="{line}" stroke-width="1.3"{dashes}/>"#)?;
        if arc.kind == ArcKind::Inhibitor {
            let Point(x, y) = tip + back * 4.0;
            write!(
                out,
                r##"<circle class="line" cx="{x:.1}" cy="{y:.1}" r="4" fill="#fff" stroke="{line}" stroke-width="1.3"/>"##
            )?;
        } else {
            for tip in [tip, tip + back * (HEAD - 2.0)]
                .into_iter()
                .take(if arc.kind == ArcKind::Reset { 2 } else { 1 })
            {
                let (base, wing) = (tip + back * HEAD, back.normal() * 3.6);
                write!(
                    out,
                    r#"<path class="head" d="M{tip}L{}L{}Z" fill="{line}"/>"#,
                    base + wing,
                    base - wing
                )?;
            }
        }
        if arc.weight != 1 {
            let (along, chord) = (samples(&points), tip - points[0]);
            let (middle, aside) = (along[along.len() / 2], chord.unit().normal());
            let outward = if (middle - points[0]).dot(aside) < -1.0 { -10.0 } else { 10.0 };
            write_text(&arc.weight.to_string(), middle + aside * outward, paint, out)?;
        }
        writeln!(out, "</g>")
    }
}

/// A white outline under the letters keeps them readable across arcs.
fn write_text(text: &str, Point(x, y): Point, paint: Paint, out: &mut dyn Write) -> io::Result<()> {
    let style = r##"stroke="#fff" stroke-width="3" stroke-linejoin="round" paint-order="stroke""##;
    write!(
        out,
        r#"<text class="caption" x="{x:.1}" y="{:.1}" fill="{}" {style}>{}</text>"#,
        y + FONT_SIZE * 0.35,
        paint.text,
        Escaped(text)
    )
}

fn write_tokens(tokens: u64, out: &mut dyn Write) -> io::Result<()> {
    let dots: &[(f64, f64)] = match tokens {
        0 => &[],
        1 => &[(0.0, 0.0)],
        2 => &[(-5.0, 0.0), (5.0, 0.0)],
        3 => &[(0.0, -5.5), (-5.0, 3.5), (5.0, 3.5)],
        _ => {
            let size = (48.0 / f64::from(tokens.ilog10() + 1)).min(FONT_SIZE);
            return write!(
                out,
                r#"<text y="{:.1}" font-size="{size:.1}" font-weight="bold">{tokens}</text>"#,
                size * 0.35
            );
        }
    };
    dots.iter().try_for_each(|(x, y)| write!(out, r#"<circle cx="{x}" cy="{y}" r="3.8"/>"#))
}

/// The top left corner and the size of everything.
fn bounds(layout: &Layout) -> (Point, Point) {
    let around = |centre| Rect { centre, half: Point(PLACE_RADIUS + RING, PLACE_RADIUS + RING) };
    let bends = layout
        .routes
        .iter()
        .flat_map(|route| pieces(route))
        .map(|[from, control, to]| from.midway(to).midway(control));
    let rects = layout
        .centres
        .iter()
        .copied()
        .chain(bends)
        .map(around)
        .chain(layout.captions.iter().copied());
    let corners = rects.map(|rect| (rect.centre - rect.half, rect.centre + rect.half));
    let widen = |(a, b): (Point, Point), (c, d): (Point, Point)| {
        (Point(a.0.min(c.0), a.1.min(c.1)), Point(b.0.max(d.0), b.1.max(d.1)))
    };
    let ((low, high), margin) = (corners.reduce(widen).unwrap_or_default(), Point(MARGIN, MARGIN));
    (low - margin, high - low + margin * 2.0)
}
