//! Results files are merged, resumed and summed up without losing or inventing a row.

use std::fs;
use std::path::{Path, PathBuf};

use pnslice_bench::{Error, Journal, Results, Summary};
use serde_json::{Value, json};

/// The header of a bench of one algorithm on three cases.
fn header(timeout: f64) -> Value {
    json!({
        "format": "pnslice-bench", "version": 1, "name": "three", "cases": 3, "fingerprint": "0",
        "algorithms": [{"name": "mine", "version": "1", "options": {}}],
        "timeout": timeout, "max_memory": 1024, "properties": [], "states": false,
    })
}

/// A slice that keeps some of a net's ten places.
fn row(case: usize, places: usize, settled: bool) -> Value {
    let sizes = |places| json!({"places": places, "transitions": 4, "arcs": 8, "tokens": 1});
    json!({
        "case": case, "net": "net.pnml", "criterion": ["q"], "algorithm": "mine", "status": "ok",
        "settled": settled, "seconds": 0.5, "net_sizes": sizes(10), "sizes": sizes(places),
        "properties": {},
    })
}

fn file(name: &str, lines: &[Value]) -> PathBuf {
    let path = Path::new(env!("CARGO_TARGET_TMPDIR")).join(format!("bench-{name}.jsonl"));
    let text: String = lines.iter().map(|line| format!("{line}\n")).collect();
    fs::write(&path, text).unwrap();
    path
}

#[test]
fn merging_keeps_the_first_row_of_each_case() {
    let first = file("first", &[header(1.0), row(1, 2, true)]);
    let second = file("second", &[header(1.0), row(1, 9, true), row(2, 4, true)]);
    let merged = Results::merge(&[first, second]).unwrap();
    let places: Vec<_> = merged.rows.values().map(|row| row.sizes.unwrap().places).collect();
    assert_eq!(places, [2, 4]);
    assert_eq!(merged.missing(), 1);
}

#[test]
fn runs_with_different_limits_do_not_merge() {
    let files = [file("quick", &[header(1.0)]), file("slow", &[header(2.0)])];
    assert!(matches!(Results::merge(&files), Err(Error::OtherRun { .. })));
}

#[test]
fn a_row_for_a_case_that_the_header_lacks_is_refused_with_its_line() {
    let path = file("stray", &[header(1.0), row(1, 2, true), row(4, 2, true)]);
    assert!(matches!(Results::merge(&[path]), Err(Error::Line { line: 3, .. })));
}

#[test]
fn resuming_drops_a_line_that_was_cut_off() {
    let path = file("cut", &[header(1.0), row(1, 2, true)]);
    let whole = fs::read_to_string(&path).unwrap();
    fs::write(&path, format!("{whole}{{\"case\": 2, \"ne")).unwrap();
    let header = serde_json::from_value(header(1.0)).unwrap();
    drop(Journal::open(&path, header).unwrap());
    assert_eq!(fs::read_to_string(&path).unwrap(), whole);
}

#[test]
fn an_unproved_slice_stays_out_of_the_mean_size() {
    let path = file("mean", &[header(1.0), row(1, 2, true), row(2, 4, true), row(3, 9, false)]);
    let summary = Summary::of(&Results::merge(&[path]).unwrap());
    let column = &summary.columns[0];
    assert_eq!(column.places, Some(30.0));
    assert_eq!((column.settled, column.unproved), (2, 1));
}

#[test]
fn a_baseline_is_compared_over_the_cases_that_both_settled() {
    let mut both = header(1.0);
    both["cases"] = json!(4);
    both["algorithms"]
        .as_array_mut()
        .unwrap()
        .push(json!({"name": "base", "version": "1", "options": {}}));
    let base = |case, places, seconds: f64| {
        let mut row = row(case, places, true);
        (row["algorithm"], row["seconds"]) = (json!("base"), json!(seconds));
        row
    };
    let mine = [row(1, 2, true), row(2, 4, true), row(3, 6, true), row(4, 1, false)];
    let bases = [base(1, 10, 4.0), base(2, 4, 0.5), base(3, 4, 0.5), base(4, 9, 9.0)];
    let results =
        Results::merge(&[file("against", &[&[both][..], &mine, &bases].concat())]).unwrap();
    let summary = Summary::against(&results, "base").unwrap();
    let against = summary.columns[0].against.as_ref().unwrap();
    assert_eq!((against.cases, against.smaller, against.equal, against.larger), (3, 1, 1, 1));
    // With the four transitions, the slices have 6, 8 and 10 nodes against 14, 8 and 8.
    let (size, time) = (against.size_ratio.unwrap(), against.time_ratio.unwrap());
    assert_eq!(size.to_string(), "0.80 [0.43, 1.25]");
    let times = [time.value, time.low.unwrap(), time.high.unwrap()];
    assert_eq!(times.map(|it| (it * 1e3).round()), [500.0, 125.0, 1000.0]);
}
