//! A bench as Markdown, LaTeX and CSV.

use pnslice_api::core::Sizes;
use pnslice_api::spell;
use pnslice_api::text::inert;

use crate::results::{Results, Row};
use crate::summary::{Column, Summary};

fn markdown_text(text: &str) -> String {
    let escape = |c| "\\`*_[]<>|&~$#!".contains(c).then_some('\\').into_iter().chain([c]);
    inert(text).chars().flat_map(escape).collect()
}

fn markdown_table(rows: &[Vec<String>]) -> String {
    let line = |row: &Vec<String>| {
        format!(
            "| {} |\n",
            row.iter().map(|cell| markdown_text(cell)).collect::<Vec<_>>().join(" | ")
        )
    };
    let mut lines: Vec<_> = rows.iter().map(line).collect();
    lines.insert(1, format!("|---|{}\n", "--:|".repeat(rows[0].len() - 1)));
    lines.concat()
}

/// The table in Markdown.
pub fn markdown(summary: &Summary) -> String {
    format!("{}\n{}\n", markdown_table(&summary.cells()), markdown_text(&summary.caption()))
}

/// The table with a row for each net, in Markdown.
pub fn markdown_by_net(summary: &Summary) -> String {
    markdown_table(&summary.cells_by_net())
}

fn latex_text(text: &str) -> String {
    let escape = |c| match c {
        '\\' => "\\textbackslash{}".into(),
        '~' => "\\textasciitilde{}".into(),
        '^' => "\\textasciicircum{}".into(),
        '<' | '>' | '|' => format!("${c}$"),
        '&' | '%' | '$' | '#' | '_' | '{' | '}' => format!("\\{c}"),
        c => c.to_string(),
    };
    inert(text).chars().map(escape).collect()
}

fn latex_line(row: &[String]) -> String {
    let line = row.iter().map(|cell| latex_text(cell)).collect::<Vec<_>>().join(" & ");
    // A `[` or a `*` would count as part of the `\\` that ends the line before.
    format!("{}{line} \\\\\n", if line.starts_with(['[', '*']) { "{}" } else { "" })
}

/// A `tabular` whose `heading` is LaTeX already. `first` is the row that tells the columns' number.
fn tabular(heading: &str, first: &[String], rows: &[Vec<String>]) -> String {
    let (columns, body) = ("r".repeat(first.len() - 1), rows.iter().map(|row| latex_line(row)));
    format!(
        "\\begin{{tabular}}{{l{columns}}}\n\\hline\n{heading}{}\\hline\n{}\\hline\n\\end{{tabular}}\n",
        latex_line(first),
        body.collect::<String>()
    )
}

/// The table in LaTeX.
pub fn latex(summary: &Summary) -> String {
    let rows = summary.cells();
    format!("% {}\n{}", latex_text(&summary.caption()), tabular("", &rows[0], &rows[1..]))
}

/// The table with a row for each net, in LaTeX.
pub fn latex_by_net(summary: &Summary) -> String {
    let rows = summary.cells_by_net();
    let spanning = |it: &Column| format!(" & \\multicolumn{{3}}{{c}}{{{}}}", latex_text(&it.name));
    let names = format!(" &{} \\\\\n", summary.columns.iter().map(spanning).collect::<String>());
    tabular(&names, &rows[1], &rows[2..])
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
    let heading = heading.chain(properties.iter().map(|property| as_text(property)));
    let heading = heading.chain(["refuted".into()]).collect();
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
    cells.push(row.refuted.as_ref().map_or(String::new(), |it| as_text(&it.promise.to_string())));
    cells
}
