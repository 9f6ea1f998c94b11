//! A bench as plots. Like the table's sizes, they show settled cases alone.

mod axes;

use std::collections::BTreeSet;
use std::fmt::{self, Write};

use pnslice_api::formats::Escaped;

use crate::error::Result;
use crate::results::{Results, Row};
use crate::summary::Summary;
use axes::{Frame, Scale, text};

/// Okabe and Ito's palette, which colour-blind readers can tell apart. Lines differ in dashes too.
const COLOURS: [&str; 7] =
    ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#222222"];
const DASHES: [&str; 3] = ["none", "7 3", "2 3"];
/// The room for a frame's ticks and titles on its left and below it, and the margin elsewhere.
const LEFT: f64 = 76.0;
const BELOW: f64 = 48.0;
const MARGIN: f64 = 22.0;
/// A generous width for a letter of an algorithm's name.
const LETTER: f64 = 8.0;

/// One plot.
#[non_exhaustive]
pub struct Plot {
    /// What tells the plot's file from the others: `sizes`, `cactus`, or `scatter_` and an algorithm.
    pub name: String,
    pub title: String,
    size: [f64; 2],
    shapes: String,
}

/// The spread of sizes, a cactus plot of times, and for each other algorithm a scatter plot against
/// the baseline. Without a baseline, the first algorithm serves as one.
pub fn plots(results: &Results, summary: &Summary) -> Vec<Plot> {
    let columns = 0..results.header.algorithms.len();
    let settled = |at| (name(results, at), results.column(at).filter(|row| row.settled).collect());
    let series: Vec<Series> = columns.clone().map(settled).collect();
    let baseline = summary.baseline.unwrap_or(0);
    let scatters = columns.filter(|&at| at != baseline).map(|at| scatter(results, [at, baseline]));
    let all = [sizes(&series), cactus(&series, summary.cases)].into_iter().chain(scatters);
    all.map(|plot| plot.expect("a string takes any text")).collect()
}

impl Plot {
    /// The plot as an SVG file.
    pub fn svg(&self) -> String {
        self.element(r#" xmlns="http://www.w3.org/2000/svg""#)
    }

    /// The plot as a PDF of its own size, with the font embedded.
    pub fn pdf(&self) -> Result<Vec<u8>> {
        Ok(pnslice_draw::svg_to_pdf(self.svg().as_bytes())?)
    }

    /// The plot as a PNG.
    pub fn png(&self) -> Result<Vec<u8>> {
        Ok(pnslice_draw::svg_to_png(self.svg().as_bytes())?)
    }

    /// The plot as part of an HTML page.
    pub(crate) fn inline(&self) -> String {
        self.element("")
    }

    fn element(&self, namespace: &str) -> String {
        let ([width, height], title, shapes) = (self.size, Escaped(&self.title), &self.shapes);
        format!(
            r##"<svg{namespace} width="{width}" height="{height}" viewBox="0 0 {width} {height}" role="img" aria-label="{title}" font-family="Helvetica, Arial, sans-serif" font-size="13" fill="#1f2933"><rect width="{width}" height="{height}" fill="#ffffff"/>
{shapes}</svg>
"##
        )
    }
}

/// An algorithm's name and its settled rows.
type Series<'a> = (&'a str, Vec<&'a Row>);

fn name(results: &Results, column: usize) -> &str {
    &results.header.algorithms[column].name
}

fn room_for_names(series: &[Series]) -> f64 {
    LETTER * series.iter().map(|(name, _)| name.chars().count()).max().unwrap_or(0) as f64
}

fn sorted(values: impl Iterator<Item = f64>) -> Vec<f64> {
    let mut values: Vec<_> = values.collect();
    values.sort_by(f64::total_cmp);
    values
}

/// A reduced net may have more nodes than its net.
fn size_scale(percentages: impl Iterator<Item = f64>) -> Scale {
    Scale::up_to(percentages.fold(100.0, f64::max))
}

fn sizes(series: &[Series]) -> Result<Plot, fmt::Error> {
    let values: Vec<_> = series
        .iter()
        .map(|(_, rows)| sorted(rows.iter().filter_map(|row| row.size_percentage())))
        .collect();
    let (left, height, mut svg) =
        (room_for_names(series) + MARGIN, 32.0 * series.len() as f64, String::new());
    let scales = [size_scale(values.iter().flatten().copied()), Scale::of_rows(series.len())];
    let frame = Frame { corner: [left, MARGIN], size: [440.0, height], scales };
    frame.draw(&mut svg, ["nodes kept, in % of the net: range, middle half and median", ""])?;
    for (index, ((name, _), values)) in series.iter().zip(&values).enumerate() {
        let (point, colour) =
            (|x| frame.point([x, index as f64 + 0.5]), COLOURS[index % COLOURS.len()]);
        let [_, y] = point(0.0);
        text(&mut svg, [left - 8.0, y + 4.0], "end", name)?;
        let Some(last) = values.len().checked_sub(1) else { continue };
        let [least, lower, median, upper, most] =
            [0, 1, 2, 3, 4].map(|quarter| point(values[last * quarter / 4])[0]);
        writeln!(
            svg,
            r#"<g stroke="{colour}" fill="{colour}"><path d="M{least:.1},{y}H{most:.1}"/><path fill-opacity=".3" d="M{lower:.1},{}H{upper:.1}v18H{lower:.1}z"/><path stroke-width="3" d="M{median:.1},{}v22"/></g>"#,
            y - 9.0,
            y - 11.0
        )?;
    }
    let size = [left + 440.0 + MARGIN, MARGIN + height + BELOW];
    Ok(Plot { name: "sizes".into(), title: "Slice sizes".into(), size, shapes: svg })
}

fn cactus(series: &[Series], cases: usize) -> Result<Plot, fmt::Error> {
    let times = series.iter().flat_map(|(_, rows)| rows).map(|row| row.seconds);
    let scales = [Scale::up_to(cases as f64), Scale::of_times(times)];
    let (frame, mut svg) =
        (Frame { corner: [LEFT, MARGIN], size: [380.0, 280.0], scales }, String::new());
    frame.draw(&mut svg, ["cases settled", "time limit for each case"])?;
    let legend = LEFT + frame.size[0] + MARGIN;
    for (index, (name, rows)) in series.iter().enumerate() {
        let (colour, dashes) = (COLOURS[index % COLOURS.len()], DASHES[index % DASHES.len()]);
        let level = MARGIN + 8.0 + 22.0 * index as f64;
        let spelled = |(seconds, count): (f64, usize)| {
            let [x, y] = frame.point([count as f64, seconds]);
            format!("{x:.1},{y:.1}")
        };
        let mut points: Vec<_> =
            sorted(rows.iter().map(|row| row.seconds)).into_iter().zip(1..).map(spelled).collect();
        points.dedup();
        write!(
            svg,
            r#"<g fill="none" stroke="{colour}" stroke-width="2" stroke-dasharray="{dashes}">"#
        )?;
        write!(
            svg,
            r#"<path d="M{legend},{level}h30"/><polyline points="{}"/></g>"#,
            points.join(" ")
        )?;
        if let Some((x, y)) = points.last().and_then(|last| last.split_once(',')) {
            write!(svg, r#"<circle cx="{x}" cy="{y}" r="3" fill="{colour}"/>"#)?;
        }
        text(&mut svg, [legend + 38.0, level + 4.0], "start", name)?;
    }
    let height = (frame.size[1] + BELOW).max(22.0 * series.len() as f64);
    let size = [legend + 46.0 + room_for_names(series), MARGIN + height];
    Ok(Plot {
        name: "cactus".into(),
        title: "Cases settled against time".into(),
        size,
        shapes: svg,
    })
}

/// A point for each case that both settled. Below the diagonal, the algorithm beats the baseline.
fn scatter(results: &Results, columns: [usize; 2]) -> Result<Plot, fmt::Error> {
    const SIDE: f64 = 260.0;
    let (pairs, [ours, baseline]) =
        (results.settled_by_both(columns), columns.map(|at| name(results, at)));
    let points = |measure: fn(&Row) -> f64| -> Vec<_> {
        pairs.iter().map(|[row, baseline]| [measure(baseline), measure(row)]).collect()
    };
    let (sizes, times) =
        (points(|row| row.size_percentage().unwrap_or(0.0)), points(|row| row.seconds));
    let panels = [
        ("size %", size_scale(sizes.iter().flatten().copied()), &sizes),
        ("time", Scale::of_times(times.iter().flatten().copied()), &times),
    ];
    let (mut svg, stride) = (String::new(), LEFT + SIDE + MARGIN);
    for (at, (unit, scale, points)) in panels.into_iter().enumerate() {
        let left = LEFT + at as f64 * stride;
        let frame =
            Frame { corner: [left, MARGIN], size: [SIDE; 2], scales: [scale.clone(), scale] };
        frame.draw(&mut svg, [&format!("{baseline}, {unit}"), &format!("{ours}, {unit}")])?;
        write!(svg, r##"<path stroke="#868e96" d="M{left},{}l{SIDE},-{SIDE}"/>"##, MARGIN + SIDE)?;
        // Points that fall on one pixel are drawn once, which bounds the file's size.
        let pixels: BTreeSet<_> =
            points.iter().map(|&it| frame.point(it).map(|side| side.round() as i32)).collect();
        write!(svg, r#"<g fill="{}" fill-opacity=".5">"#, COLOURS[0])?;
        pixels.iter().try_for_each(|[x, y]| write!(svg, r#"<circle cx="{x}" cy="{y}" r="3"/>"#))?;
        writeln!(svg, "</g>")?;
    }
    let (name, title) = (format!("scatter_{ours}"), format!("{ours} against {baseline}"));
    Ok(Plot { name, title, size: [2.0 * stride + 4.0, MARGIN + SIDE + BELOW], shapes: svg })
}
