//! A bench as one page with plots, which needs no script and no other file.

use std::fmt::{self, Write};

use pnslice_api::formats::Escaped;

use crate::results::{Results, Row};
use crate::summary::{Summary, percentage};

/// Okabe and Ito's palette, which colour-blind readers can tell apart. Lines differ in dashes too.
const COLOURS: [&str; 7] =
    ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#222222"];
const DASHES: [&str; 3] = ["none", "7 3", "2 3"];
const STYLE: &str = "body{font:15px/1.5 system-ui,sans-serif;color:#1f2933;width:fit-content;min-width:min(62rem,100% - 2rem);margin:2rem auto;padding:0 1rem}\
    p,svg{max-width:62rem}\
    table{border-collapse:collapse;font-size:13px;white-space:nowrap;font-variant-numeric:tabular-nums}th,td{padding:.25rem .6rem;text-align:right;border-bottom:1px solid #dde1e6}\
    th:first-child{text-align:left}svg{width:100%;font-size:13px}.grid{stroke:#dde1e6}";

/// The table and its plots, as a page.
pub fn report(results: &Results, summary: &Summary) -> String {
    page(results, summary).expect("a string takes any text")
}

fn page(results: &Results, summary: &Summary) -> Result<String, fmt::Error> {
    let (header, mut page) = (&results.header, String::new());
    let name = Escaped(&header.name);
    writeln!(
        page,
        r#"<!doctype html><html lang="en"><meta charset="utf-8"><meta name="viewport" content="width=device-width">"#
    )?;
    writeln!(
        page,
        "<title>Slicers on {name}</title><style>{STYLE}</style><h1>Slicers on {name}</h1>"
    )?;
    let (cases, caption) = (summary.cases, summary.caption());
    writeln!(
        page,
        "<p>{cases} cases, at {} s and {} MiB each. {}</p><table>",
        header.timeout,
        header.max_memory >> 20,
        Escaped(&caption)
    )?;
    for (index, row) in summary.cells().iter().enumerate() {
        page += "<tr>";
        for (column, cell) in row.iter().enumerate() {
            write!(
                page,
                "<{0}>{1}</{0}>",
                if index == 0 || column == 0 { "th" } else { "td" },
                Escaped(cell)
            )?;
        }
        page += "</tr>\n";
    }
    let rows_of = |name: &str| results.rows.values().filter(|row| row.algorithm == name).collect();
    let series: Vec<(&str, Vec<&Row>)> = summary
        .columns
        .iter()
        .map(|column| (column.name.as_str(), rows_of(&column.name)))
        .collect();
    page += "</table><h2>Slice sizes</h2><p>Nodes kept, in percent of the net: range, middle half, and median.</p>";
    sizes(&mut page, &series)?;
    page += "<h2>Cases solved against time</h2><p>How many cases each algorithm settles within a time limit for each.</p>";
    solved(&mut page, &series, cases)?;
    Ok(page + "</html>\n")
}

fn sorted(values: impl Iterator<Item = f64>) -> Vec<f64> {
    let mut values: Vec<_> = values.collect();
    values.sort_by(f64::total_cmp);
    values
}

fn sizes(page: &mut String, series: &[(&str, Vec<&Row>)]) -> fmt::Result {
    let (x, bottom) = (|percent: f64| 180.0 + 7.4 * percent, 32 * series.len() + 8);
    writeln!(
        page,
        r#"<svg viewBox="0 0 960 {}" role="img" aria-label="Box plot of slice sizes">"#,
        bottom + 24
    )?;
    for percent in [0.0, 25.0, 50.0, 75.0, 100.0] {
        write!(
            page,
            r#"<path class="grid" d="M{0},0V{bottom}"/><text x="{0}" y="{1}" text-anchor="middle">{percent} %</text>"#,
            x(percent),
            bottom + 16
        )?;
    }
    for (index, (name, rows)) in series.iter().enumerate() {
        let (y, colour) = (32 * index + 20, COLOURS[index % COLOURS.len()]);
        write!(page, r#"<text x="168" y="{}" text-anchor="end">{}</text>"#, y + 4, Escaped(name))?;
        let values =
            sorted(rows.iter().filter_map(|row| percentage(row, |sizes| sizes.nodes() as f64)));
        let Some(last) = values.len().checked_sub(1) else { continue };
        let [least, lower, median, upper, most] =
            [0, 1, 2, 3, 4].map(|quarter| x(values[last * quarter / 4]));
        write!(
            page,
            r#"<g stroke="{colour}" fill="{colour}"><path d="M{least:.1},{y}H{most:.1}"/>"#
        )?;
        write!(
            page,
            r#"<rect x="{lower:.1}" y="{}" width="{:.1}" height="18" fill-opacity=".3"/>"#,
            y - 9,
            upper - lower
        )?;
        writeln!(page, r#"<path stroke-width="3" d="M{median:.1},{}v22"/></g>"#, y - 11)?;
    }
    writeln!(page, "</svg>")
}

fn solved(page: &mut String, series: &[(&str, Vec<&Row>)], cases: usize) -> fmt::Result {
    let decade = |seconds: f64| seconds.clamp(1e-7, 1e9).log10();
    let times = sorted(series.iter().flat_map(|(_, rows)| rows).map(|row| decade(row.seconds)));
    let (from, to) = (
        times.first().map_or(-6.0, |least| least.floor()),
        times.last().map_or(0.0, |most| most.floor() + 1.0),
    );
    let (x, y) = (
        |at: f64| 60.0 + 680.0 * (at - from) / (to - from),
        |count: usize| 330.0 - 320.0 * count as f64 / cases.max(1) as f64,
    );
    writeln!(
        page,
        r#"<svg viewBox="0 0 960 {}" role="img" aria-label="Cases solved against time">"#,
        (24 * series.len() + 30).max(360)
    )?;
    for at in from as i32..=to as i32 {
        let (unit, zeros) = if at < -3 {
            ("µs", at + 6)
        } else if at < 0 {
            ("ms", at + 3)
        } else {
            ("s", at)
        };
        let label = 10f64.powi(zeros);
        write!(
            page,
            r#"<path class="grid" d="M{0:.1},10V330"/><text x="{0:.1}" y="350" text-anchor="middle">{label} {unit}</text>"#,
            x(at.into())
        )?;
    }
    for count in (0..=4).map(|quarter| cases * quarter / 4) {
        write!(
            page,
            r#"<path class="grid" d="M60,{0:.1}H740"/><text x="52" y="{0:.1}" dy="4" text-anchor="end">{count}</text>"#,
            y(count)
        )?;
    }
    for (index, (name, rows)) in series.iter().enumerate() {
        let (colour, dashes, level) =
            (COLOURS[index % COLOURS.len()], DASHES[index % DASHES.len()], 24 * index + 20);
        write!(
            page,
            r#"<path fill="none" stroke="{colour}" stroke-width="2" stroke-dasharray="{dashes}" d="M760,{level}h30M60,330"#
        )?;
        let settled = sorted(rows.iter().filter(|row| row.settled).map(|row| decade(row.seconds)));
        settled
            .iter()
            .zip(1..)
            .try_for_each(|(&at, count)| write!(page, "H{:.1}V{:.1}", x(at), y(count)))?;
        writeln!(page, r#"H740"/><text x="798" y="{}">{}</text>"#, level + 4, Escaped(name))?;
    }
    writeln!(page, "</svg>")
}
