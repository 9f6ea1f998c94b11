//! SVG, without Graphviz.
//!
//! Each node is a group with the class `node` and a `data-key` such as `p3` or `t0`, and each arc
//! one with the class `arc` and the keys of its ends, so that a page can restyle the picture.

use std::io::{self, Write};

use pnslice_core::{ArcKind, Control, Node};
use pnslice_formats::Escaped;

use crate::arrow::Arrow;
use crate::geometry::{
    FONT_SIZE, HEAD, PLACE_RADIUS, Point, RING, Rect, TRANSITION_REACH, Tenths, pieces,
};
use crate::layout::{Layout, MOST_STRETCH};
use crate::lines::{Line, lines};
use crate::paint::Paint;
use crate::picture::{Picture, key};

const MARGIN: f64 = 14.0;

impl Picture<'_> {
    /// Writes the picture as SVG, at the file's own positions if it has them.
    pub fn write_svg(&self, out: &mut dyn Write) -> io::Result<()> {
        self.write_svg_within(out, &Control::unlimited())
    }

    /// [`write_svg`](Self::write_svg), with a layout that is less tidy if the budget runs out.
    pub fn write_svg_within(&self, out: &mut dyn Write, control: &Control) -> io::Result<()> {
        let net = &self.document.net;
        let layout = Layout::of(self, control);
        let mut frame = around(bounds(&layout));
        if layout.is_computed {
            // A strip that is too short to be folded gets more paper.
            let least = (frame.half.0.max(frame.half.1) + MARGIN + 2.0) / MOST_STRETCH - MARGIN;
            frame.half = Point(frame.half.0.max(least), frame.half.1.max(least));
        }
        open(self.document.title(), [frame].into_iter(), out)?;
        // Kept arcs go over dropped ones.
        let mut arcs: Vec<_> = lines(net).zip(layout.routes.iter().zip(&layout.weights)).collect();
        arcs.sort_by_key(|(Line { arc, .. }, _)| {
            self.slice
                .is_some_and(|slice| slice.contains(arc.place) && slice.contains(arc.transition))
        });
        arcs.into_iter()
            .try_for_each(|(line, (route, weight))| self.write_arc(line, route, *weight, out))?;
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
        let net = &self.document.net;
        let paint = self.paint(&[node]);
        let Paint { line, fill, text, .. } = paint;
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
                    r#"<circle class="shape" r="{}" fill="{fill}" {outline}/><g class="tokens" fill="{text}">"#,
                    PLACE_RADIUS as i32
                )?;
                write_tokens(self.tokens(place), out)?;
                write!(out, "</g>")?;
            }
            Node::Transition(_) => {
                let corner = -TRANSITION_REACH as i32;
                let side = 2 * TRANSITION_REACH as i32;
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

    fn write_arc(
        &self,
        drawn @ Line { arc, is_read }: Line,
        route: &[Point],
        weight: Option<Rect>,
        out: &mut dyn Write,
    ) -> io::Result<()> {
        let (source, target) = arc.ends();
        let paint = self.paint(&[source, target]);
        let Arrow { points, tip, back, tail } = self.arrow(drawn, route);

        let line = paint.line;
        write!(
            out,
            r#"<g class="arc" data-from="{}" data-to="{}" data-kind="{}"><path class="line" d="{}"#,
            key(source),
            key(target),
            if is_read {
                "read"
            } else {
                ["input", "output", "inhibitor", "reset"][arc.kind as usize]
            },
            path(&points)
        )?;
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
                write_head(tip, back, line, out)?;
            }
        }
        tail.into_iter().try_for_each(|[tip, back]| write_head(tip, back, line, out))?;
        if let Some(weight) = weight {
            write_text(&arc.weight.to_string(), weight.centre, paint, out)?;
        }
        writeln!(out, "</g>")
    }
}

/// The least box that holds all these boxes.
fn around(boxes: impl Iterator<Item = Rect>) -> Rect {
    let corners = boxes.map(|rect| (rect.centre - rect.half, rect.centre + rect.half));
    let widen = |(a, b): (Point, Point), (c, d): (Point, Point)| {
        (Point(a.0.min(c.0), a.1.min(c.1)), Point(b.0.max(d.0), b.1.max(d.1)))
    };
    let (low, high) = corners.reduce(widen).unwrap_or_default();
    Rect { centre: low.midway(high), half: (high - low) * 0.5 }
}

/// Starts a picture that shows all these boxes.
pub(crate) fn open(
    title: &str,
    boxes: impl Iterator<Item = Rect>,
    out: &mut dyn Write,
) -> io::Result<()> {
    let Rect { centre, half } = around(boxes);
    let half = half + Point(MARGIN, MARGIN);
    let (Point(x, y), Point(width, height)) = (centre - half, half * 2.0);
    writeln!(
        out,
        r#"<svg xmlns="http://www.w3.org/2000/svg" width="{width:.0}" height="{height:.0}" viewBox="{x:.0} {y:.0} {width:.0} {height:.0}" font-family="Helvetica, Arial, sans-serif" font-size="{FONT_SIZE}" text-anchor="middle">"#,
    )?;
    writeln!(out, "<title>{}</title>", Escaped(title))?;
    writeln!(
        out,
        r##"<rect class="paper" x="{x:.0}" y="{y:.0}" width="{width:.0}" height="{height:.0}" fill="#fff"/>"##
    )
}

/// The smooth curve of a polyline.
pub(crate) fn path(points: &[Point]) -> String {
    let curves = pieces(points).into_iter().map(|[_, control, end]| format!("Q{control} {end}"));
    format!("M{}{}", points[0], curves.collect::<String>())
}

pub(crate) fn write_head(
    tip: Point,
    back: Point,
    colour: &str,
    out: &mut dyn Write,
) -> io::Result<()> {
    let base = tip + back * HEAD;
    let wing = back.normal() * 3.6;
    write!(
        out,
        r#"<path class="head" d="M{tip}L{}L{}Z" fill="{colour}"/>"#,
        base + wing,
        base - wing
    )
}

/// A white outline under the letters keeps them readable across arcs.
pub(crate) fn write_text(
    text: &str,
    Point(x, y): Point,
    paint: Paint,
    out: &mut dyn Write,
) -> io::Result<()> {
    let style = r##"stroke="#fff" stroke-width="3" stroke-linejoin="round" paint-order="stroke""##;
    write!(
        out,
        r#"<text class="caption" x="{}" y="{}" fill="{}" {style}>{}</text>"#,
        Tenths(x),
        Tenths(y + FONT_SIZE * 0.35),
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

/// Boxes that cover everything.
fn bounds(layout: &Layout) -> impl Iterator<Item = Rect> {
    let around = |centre| Rect { centre, half: Point(PLACE_RADIUS + RING, PLACE_RADIUS + RING) };
    let bends = layout
        .routes
        .iter()
        .flat_map(|route| pieces(route))
        .map(|[from, control, to]| from.midway(to).midway(control));
    let texts = layout.captions.iter().chain(layout.weights.iter().flatten()).copied();
    layout.centres.iter().copied().chain(bends).map(around).chain(texts)
}
