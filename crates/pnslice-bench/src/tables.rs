//! A bench as Markdown, LaTeX and CSV.

use pnslice_api::core::Sizes;
use pnslice_api::spell;
use pnslice_api::text::inert;

use crate::results::{Results, Row};
use crate::summary::Summary;

/// The cells with their special characters escaped, and each row joined.
fn lines(summary: &Summary, escape: fn(&str) -> String, separator: &str) -> Vec<String> {
    summary
        .cells()
        .iter()
        .map(|row| row.iter().map(|cell| escape(cell)).collect::<Vec<_>>().join(separator))
        .collect()
}

/// The table in Markdown.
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

/// The table in LaTeX.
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

const CSV_COLUMNS: &str = "case net criterion algorithm status settled seconds places transitions arcs tokens \
    net_places net_transitions net_arcs net_tokens witness_length markings net_markings reason";

/// Every result, for a spreadsheet.
pub fn csv(results: &Results) -> Vec<u8> {
    let properties = &results.header.properties;
    let heading = CSV_COLUMNS.split(' ').map(String::from);
    let heading = heading.chain(properties.iter().map(|property| as_text(property))).collect();
    let records = results.rows.values().map(|row| record(row, properties));
    let mut out = csv::Writer::from_writer(Vec::new());
    for record in [heading].into_iter().chain(records) {
        out.write_record(record).expect("the records are equally long, and go to memory");
    }
    out.into_inner().expect("the records go to memory")
}

fn record(row: &Row, properties: &[String]) -> Vec<String> {
    let optional = |value: Option<u64>| value.map_or(String::new(), |value| value.to_string());
    let sizes = |sizes: Option<Sizes>| {
        let counts =
            sizes.map(|s| [s.places as u64, s.transitions as u64, s.arcs as u64, s.tokens]);
        [0, 1, 2, 3].map(|at| optional(counts.map(|counts| counts[at])))
    };
    let criterion: Vec<_> = row.criterion.iter().map(|place| spell(place)).collect();
    let mut cells = vec![
        row.case.to_string(),
        as_text(&row.net),
        as_text(&row.formula.clone().unwrap_or(criterion.join(","))),
        as_text(&row.algorithm),
        row.status.to_string(),
        row.settled.to_string(),
        row.seconds.to_string(),
    ];
    cells.extend(sizes(row.sizes).into_iter().chain(sizes(Some(row.net_sizes))));
    let steps = row.witness_length.map(|length| length as u64);
    cells.extend([steps, row.markings, row.net_markings].map(optional));
    cells.push(as_text(row.reason.as_deref().unwrap_or_default()));
    let change = |property| row.properties.get(property).map_or("", String::as_str);
    cells.extend(properties.iter().map(|property| as_text(change(property))));
    cells
}
