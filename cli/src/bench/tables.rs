//! A bench as text, Markdown, LaTeX and CSV.

use anyhow::Result;
use pnslice_core::Sizes;

use super::journal::Results;
use super::summary::Summary;
use crate::table::{self, row};
use crate::terminal::inert;

pub fn text(summary: &Summary) -> String {
    let alignment = format!("<{}", ">".repeat(summary.columns.len()));
    format!("{}\n{}\n", table::render(&alignment, &summary.cells()), inert(summary.caption()))
}

/// The cells with their special characters escaped, and each row joined.
fn lines(summary: &Summary, escape: fn(&str) -> String, separator: &str) -> Vec<String> {
    summary
        .cells()
        .iter()
        .map(|row| row.iter().map(|cell| escape(cell)).collect::<Vec<_>>().join(separator))
        .collect()
}

pub fn markdown(summary: &Summary) -> String {
    let escape = |text: &str| -> String {
        inert(text)
            .chars()
            .flat_map(|c| "\\`*_[]<>|&~$#!".contains(c).then_some('\\').into_iter().chain([c]))
            .collect()
    };
    let mut lines: Vec<_> =
        lines(summary, escape, " | ").iter().map(|line| format!("| {line} |\n")).collect();
    lines.insert(1, format!("|---|{}\n", "--:|".repeat(summary.columns.len())));
    format!("{}\n{}\n", lines.concat(), escape(&summary.caption()))
}

pub fn latex(summary: &Summary) -> String {
    let escape = |text: &str| -> String {
        let escape = |c| match c {
            '\\' => "\\textbackslash{}".into(),
            '~' => "\\textasciitilde{}".into(),
            '^' => "\\textasciicircum{}".into(),
            '<' | '>' | '|' => format!("${c}$"),
            '&' | '%' | '$' | '#' | '_' | '{' | '}' => format!("\\{c}"),
            c => c.to_string(),
        };
        inert(text).chars().map(escape).collect()
    };
    let mut lines: Vec<_> =
        lines(summary, escape, " & ").iter().map(|line| format!("{line} \\\\\n")).collect();
    lines.insert(1, "\\hline\n".into());
    let (caption, columns) = (escape(&summary.caption()), "r".repeat(summary.columns.len()));
    format!(
        "% {caption}\n\\begin{{tabular}}{{l{columns}}}\n\\hline\n{}\\hline\n\\end{{tabular}}\n",
        lines.concat()
    )
}

/// A spreadsheet would run a cell that starts like a formula, and would turn an id such as `007`
/// or `1-2` into a number or a date. An apostrophe makes it text.
fn as_text(cell: &str) -> String {
    let risky =
        cell.starts_with(|c: char| "=+-@'.".contains(c) || c.is_whitespace() || c.is_ascii_digit());
    if risky { format!("'{cell}") } else { cell.into() }
}

pub fn csv(results: &Results) -> Result<String> {
    let optional = |value: Option<u64>| value.map_or(String::new(), |value| value.to_string());
    let sizes = |sizes: Option<Sizes>| {
        sizes.map_or(vec![String::new(); 4], |sizes| {
            row![sizes.places, sizes.transitions, sizes.arcs, sizes.tokens]
        })
    };
    let fixed = "case net criterion algorithm status settled seconds places transitions arcs tokens \
                 net_places net_transitions net_arcs net_tokens witness_length markings net_markings reason";
    let properties = &results.header.properties;
    let mut out = csv::Writer::from_writer(Vec::new());
    out.write_record(
        fixed
            .split(' ')
            .map(String::from)
            .chain(properties.iter().map(|property| as_text(property))),
    )?;
    for row in results.rows.values() {
        let criterion = row
            .criterion
            .iter()
            .map(|place| crate::names::spell(place))
            .collect::<Vec<_>>()
            .join(",");
        let cells = [
            row![
                row.case,
                as_text(&row.net),
                as_text(&criterion),
                as_text(&row.algorithm),
                row.status,
                row.settled,
                row.seconds
            ],
            sizes(row.sizes),
            sizes(Some(row.net_sizes)),
            [row.witness_length.map(|length| length as u64), row.markings, row.net_markings]
                .map(optional)
                .into(),
            row![as_text(row.reason.as_deref().unwrap_or_default())],
            properties
                .iter()
                .map(|property| as_text(row.properties.get(property).map_or("", String::as_str)))
                .collect(),
        ];
        out.write_record(cells.concat())?;
    }
    Ok(String::from_utf8(out.into_inner()?)?)
}
