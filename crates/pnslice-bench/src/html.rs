//! A bench as one page with plots, which needs no script and no other file.

use std::fmt::{self, Write};

use pnslice_api::formats::Escaped;

use crate::plots::plots;
use crate::results::Results;
use crate::summary::Summary;

const STYLE: &str = "body{font:15px/1.5 system-ui,sans-serif;color:#1f2933;width:fit-content;min-width:min(62rem,100% - 2rem);margin:2rem auto;padding:0 1rem}\
    p{overflow-wrap:anywhere;max-width:62rem}\
    table{border-collapse:collapse;font-size:13px;white-space:nowrap;font-variant-numeric:tabular-nums}th,td{padding:.25rem .6rem;text-align:right;border-bottom:1px solid #dde1e6}\
    th:first-child{text-align:left}.scrolled{contain:inline-size;overflow-x:auto}svg{display:block;max-width:100%;height:auto}";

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
        "<p>{cases} cases, at {} s and {} MiB each. {}</p>",
        header.timeout,
        header.max_memory >> 20,
        Escaped(&caption)
    )?;
    table(&mut page, &summary.cells(), 1)?;
    for (column, group) in
        summary.columns.iter().flat_map(|it| it.failures.iter().map(move |group| (it, group)))
    {
        writeln!(page, "<p>{} {}</p>", Escaped(&column.name), Escaped(&group.to_string()))?;
        if let Some(command) = &group.command {
            writeln!(page, "<p><code>{}</code></p>", Escaped(command))?;
        }
    }
    for plot in plots(results, summary) {
        writeln!(page, "<h2>{}</h2>{}", Escaped(&plot.title), plot.inline())?;
    }
    page += "<h2>By net</h2><div class=\"scrolled\">";
    table(&mut page, &summary.cells_by_net(), 2)?;
    Ok(page + "</div></html>\n")
}

fn table(page: &mut String, rows: &[Vec<String>], headings: usize) -> fmt::Result {
    *page += "<table>";
    for (index, row) in rows.iter().enumerate() {
        *page += "<tr>";
        for (column, cell) in row.iter().enumerate() {
            let tag = if index < headings || column == 0 { "th" } else { "td" };
            write!(page, "<{tag}>{}</{tag}>", Escaped(cell))?;
        }
        *page += "</tr>\n";
    }
    writeln!(page, "</table>")
}
