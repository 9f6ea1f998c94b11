//! Columns of text for a terminal.

use std::time::Duration;

use pnslice_api::text::inert;
use unicode_width::UnicodeWidthStr;

/// Lines up rows. `alignment` has a `<` or a `>` for each column. The last cell of a shorter row
/// runs on across the remaining columns.
pub fn render(alignment: &str, rows: &[Vec<String>]) -> String {
    let rows: Vec<Vec<_>> = rows.iter().map(|row| row.iter().map(inert).collect()).collect();
    let runs_on =
        |row: &[String], column: usize| row.len() < alignment.len() && column + 1 == row.len();
    let width = |column| {
        rows.iter()
            .filter(|row| !runs_on(row, column))
            .filter_map(|row| row.get(column))
            .map(|cell| cell.width())
            .max()
    };
    let widths: Vec<_> = (0..alignment.len()).map(|column| width(column).unwrap_or(0)).collect();
    let mut text = String::new();
    for row in &rows {
        let cells = row.iter().zip(alignment.chars().zip(&widths)).enumerate().map(
            |(column, (cell, (side, width)))| {
                let padding = " ".repeat(width.saturating_sub(cell.width()));
                if side == '>' && !runs_on(row, column) {
                    padding + cell
                } else {
                    format!("{cell}{padding}")
                }
            },
        );
        text += cells.collect::<Vec<_>>().join("  ").trim_end();
        text.push('\n');
    }
    text
}

/// A row of cells from anything that displays.
macro_rules! row {
    ($($cell:expr),* $(,)?) => {
        vec![$($cell.to_string()),*]
    };
}
pub(crate) use row;

/// A time in the unit that suits it.
pub fn duration(time: Duration) -> String {
    match time.as_secs_f64() {
        seconds if seconds < 1e-3 => format!("{:.0} µs", seconds * 1e6),
        seconds if seconds < 1.0 => format!("{:.1} ms", seconds * 1e3),
        seconds => format!("{seconds:.2} s"),
    }
}
