//! The paper's table, from the rows of a bench.

use std::borrow::Cow;
use std::collections::{BTreeMap, BTreeSet};
use std::path::PathBuf;

use pnslice_api::core::Status;
use pnslice_api::text::{counted, two_decimals};
use serde::Serialize;

use crate::against::Against;
use crate::error::Result;
use crate::failures::Failures;
use crate::results::{Entrant, Results, Row};

/// What `bench --json` prints. Scripts depend on these keys, and on those of [`Column`].
#[derive(Serialize)]
pub struct Json<'a> {
    cases: usize,
    algorithms: &'a [Column],
    nets: &'a [OfNet],
    files: Vec<Cow<'a, str>>,
}

/// A column for each algorithm.
pub struct Summary {
    pub cases: usize,
    pub columns: Vec<Column>,
    /// The same columns for each net, in the order of the cases.
    pub nets: Vec<OfNet>,
    properties: Vec<String>,
    states: bool,
    /// The position of the algorithm that the others are compared with.
    pub(crate) baseline: Option<usize>,
    /// The answers from releases that made no cross-checks.
    unchecked: usize,
}

/// The cases of one net.
#[derive(Serialize)]
#[non_exhaustive]
pub struct OfNet {
    pub net: String,
    pub cases: usize,
    /// The net's places and transitions.
    pub nodes: usize,
    pub algorithms: Vec<Column>,
}

/// One algorithm. Sizes are mean percentages of the net, over its settled cases alone, where
/// `no_slice` is the empty slice. A case that the algorithm left open never passes as a small
/// slice.
#[derive(Serialize)]
#[non_exhaustive]
pub struct Column {
    pub name: String,
    /// The algorithm's own name, if `name` is a label.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub algorithm: Option<String>,
    pub library: Option<String>,
    pub options: BTreeMap<String, String>,
    pub places: Option<f64>,
    pub tokens: Option<f64>,
    pub arcs: Option<f64>,
    pub transitions: Option<f64>,
    pub size: Option<f64>,
    /// The mean over all cases that the algorithm ran on, settled or not, but for refuted ones.
    pub seconds: Option<f64>,
    pub settled: usize,
    pub no_slice: usize,
    /// Slices that are not proved optimal.
    pub unproved: usize,
    pub unknown: usize,
    pub unsupported: usize,
    pub failed: usize,
    /// Answers that break a promise of the algorithm. They are in no mean.
    pub refuted: usize,
    /// The refuted, failed and unknown cases, by cause.
    pub failures: Vec<Failures>,
    /// How it compares with the baseline, if there is one.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub against: Option<Against>,
    /// The percentage of its settled slices that are known to preserve each property.
    pub preserved: BTreeMap<String, Option<f64>>,
    /// Reachable markings in percent of the net's, over the `markings_compared` slices for which
    /// both are known, and how many of those have more than the net.
    pub markings: Option<f64>,
    pub markings_compared: usize,
    pub more_markings: usize,
    /// For findings, the mean percentage of their blamed nodes that its settled slices have.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub blame_kept: Option<f64>,
}

fn mean(values: impl Iterator<Item = f64>) -> Option<f64> {
    let (sum, count) = values.fold((0.0, 0.0), |(sum, count), value| (sum + value, count + 1.0));
    (count > 0.0).then(|| sum / count)
}

fn figure(value: Option<f64>) -> String {
    value.map_or("-".into(), |value| format!("{value:.2}"))
}

fn milliseconds(column: &Column) -> String {
    column.seconds.map_or("-".into(), |seconds| format!("{:.3}", seconds * 1e3))
}

impl Column {
    fn of(entrant: &Entrant, all: &[&Row], properties: &[String]) -> Self {
        let rows: Vec<_> = all.iter().filter(|row| row.refuted.is_none()).collect();
        let share =
            |measure| mean(rows.iter().filter_map(|row| row.percentage(measure))).map(two_decimals);
        let count = |status| rows.iter().filter(|row| row.status == status).count();
        let slices = || rows.iter().filter(|row| row.settled && row.status == Status::Ok);
        let kept = |property| {
            mean(slices().map(|row| {
                if row.properties.get(property).is_some_and(|change| change == "kept") {
                    100.0
                } else {
                    0.0
                }
            }))
        };
        let markings = || slices().filter_map(|row| row.markings.zip(row.net_markings));
        Self {
            name: entrant.name.clone(),
            algorithm: entrant.algorithm.clone(),
            library: entrant.library.clone(),
            options: entrant.options.clone(),
            places: share(|sizes| sizes.places as f64),
            tokens: share(|sizes| sizes.tokens as f64),
            arcs: share(|sizes| sizes.arcs as f64),
            transitions: share(|sizes| sizes.transitions as f64),
            size: share(|sizes| sizes.nodes() as f64),
            seconds: mean(
                rows.iter().filter(|row| row.status != Status::Unsupported).map(|row| row.seconds),
            ),
            settled: rows.iter().filter(|row| row.settled).count(),
            no_slice: count(Status::NoSlice),
            unproved: count(Status::Ok) - slices().count(),
            unknown: count(Status::Unknown),
            unsupported: count(Status::Unsupported),
            failed: count(Status::Failed),
            refuted: all.len() - rows.len(),
            failures: Failures::among(all),
            against: None,
            preserved: properties
                .iter()
                .map(|property| (property.clone(), kept(property).map(two_decimals)))
                .collect(),
            markings: mean(markings().map(|(slice, net)| 100.0 * slice as f64 / net as f64))
                .map(two_decimals),
            blame_kept: mean(
                rows.iter().filter(|row| row.settled).filter_map(|row| row.blame_kept),
            )
            .map(two_decimals),
            markings_compared: markings().count(),
            more_markings: markings().filter(|(slice, net)| slice > net).count(),
        }
    }
}

impl Summary {
    pub fn of(results: &Results) -> Self {
        let header = &results.header;
        let columns = |rows: &[&Row]| -> Vec<_> {
            let column = |entrant: &Entrant| {
                let own: Vec<_> =
                    rows.iter().copied().filter(|it| it.algorithm == entrant.name).collect();
                Column::of(entrant, &own, &header.properties)
            };
            header.algorithms.iter().map(column).collect()
        };
        let cases = |rows: &[&Row]| rows.iter().map(|row| row.case).collect::<BTreeSet<_>>().len();
        let all: Vec<_> = results.rows.values().collect();
        let mut by_net = BTreeMap::<_, Vec<_>>::new();
        all.iter().for_each(|&row| by_net.entry(&row.net).or_default().push(row));
        let mut by_net: Vec<_> = by_net.into_values().collect();
        by_net.sort_by_key(|rows| rows[0].case);
        let of_net = |rows: &Vec<&Row>| OfNet {
            net: rows[0].net.clone(),
            cases: cases(rows),
            nodes: rows[0].net_sizes.nodes(),
            algorithms: columns(rows),
        };
        Self {
            cases: cases(&all),
            columns: columns(&all),
            nets: by_net.iter().map(of_net).collect(),
            properties: header.properties.clone(),
            states: header.states,
            baseline: None,
            unchecked: all.iter().filter(|row| row.settled && !row.cross_checked).count(),
        }
    }

    /// [`of`](Self::of), in which each other algorithm is compared with a baseline.
    pub fn against(results: &Results, baseline: &str) -> Result<Self> {
        let (mut summary, baseline) = (Self::of(results), results.header.position(baseline)?);
        let name = &results.header.algorithms[baseline].name;
        for (at, column) in summary.columns.iter_mut().enumerate().filter(|(at, _)| *at != baseline)
        {
            column.against = Some(Against::of(name, &results.settled_by_both([at, baseline])));
        }
        Ok(Self { baseline: Some(baseline), ..summary })
    }

    /// Whether every case that was run has an answer, and none is refuted.
    pub fn is_complete(&self) -> bool {
        self.columns.iter().all(|column| column.failures.is_empty())
    }

    /// The summary as JSON, with the files that were written.
    pub fn json<'a>(&'a self, files: &'a [PathBuf]) -> Json<'a> {
        let files = files.iter().map(pnslice_api::json::path).collect();
        Json { cases: self.cases, algorithms: &self.columns, nets: &self.nets, files }
    }

    /// The table as text cells, with a heading row and a label on each other row.
    pub fn cells(&self) -> Vec<Vec<String>> {
        let line = |label: &str, cell: &dyn Fn(&Column) -> String| {
            [label.into()].into_iter().chain(self.columns.iter().map(cell)).collect()
        };
        let mut rows: Vec<Vec<String>> = vec![
            line("", &|column| column.name.clone()),
            line("places %", &|column| figure(column.places)),
            line("tokens %", &|column| figure(column.tokens)),
            line("arcs %", &|column| figure(column.arcs)),
            line("transitions %", &|column| figure(column.transitions)),
            line("size %", &|column| figure(column.size)),
            line("time ms", &milliseconds),
            line("settled", &|column| format!("{}/{}", column.settled, self.cases)),
        ];
        let counts = [
            line("with no slice", &|column| column.no_slice.to_string()),
            line("not proved optimal", &|column| column.unproved.to_string()),
            line("unknown", &|column| column.unknown.to_string()),
            line("unsupported", &|column| column.unsupported.to_string()),
            line("failed", &|column| column.failed.to_string()),
            line("refuted", &|column| column.refuted.to_string()),
        ];
        rows.extend(
            counts.into_iter().filter(|row: &Vec<String>| row[1..].iter().any(|cell| cell != "0")),
        );
        rows.extend(self.properties.iter().map(|property| {
            line(&format!("preserves {property} %"), &|column| figure(column.preserved[property]))
        }));
        if self.columns.iter().any(|column| column.blame_kept.is_some()) {
            rows.push(line("blamed nodes kept %", &|column| figure(column.blame_kept)));
        }
        if self.states {
            rows.push(line("markings %", &|column| figure(column.markings)));
            rows.push(line("more markings than the net", &|column| {
                format!("{}/{}", column.more_markings, column.markings_compared)
            }));
        }
        if self.columns.iter().any(|column| column.against.is_some()) {
            let against = |label, cell: fn(&Against) -> Option<String>| {
                line(label, &|column| column.against.as_ref().and_then(cell).unwrap_or("-".into()))
            };
            rows.extend([
                against("smaller than baseline", |it| Some(it.smaller.to_string())),
                against("equal to baseline", |it| Some(it.equal.to_string())),
                against("larger than baseline", |it| Some(it.larger.to_string())),
                against("size ratio", |it| Some(it.size_ratio?.to_string())),
                against("time ratio", |it| Some(it.time_ratio?.to_string())),
            ]);
        }
        rows
    }

    /// A row for each net, under two heading rows. Each algorithm has three columns: its mean size,
    /// its mean time, and the cases that it settled.
    pub fn cells_by_net(&self) -> Vec<Vec<String>> {
        let line =
            |start: [String; 2], columns: &[Column], cells: &dyn Fn(&Column) -> [String; 3]| {
                start.into_iter().chain(columns.iter().flat_map(cells)).collect()
            };
        let names =
            line(Default::default(), &self.columns, &|it| [it.name.clone(), "".into(), "".into()]);
        let units = line(["net", "nodes"].map(Into::into), &self.columns, &|_| {
            ["size %", "ms", "settled"].map(Into::into)
        });
        let nets = self.nets.iter().map(|net| {
            line([net.net.clone(), net.nodes.to_string()], &net.algorithms, &|it| {
                [figure(it.size), milliseconds(it), format!("{}/{}", it.settled, net.cases)]
            })
        });
        [names, units].into_iter().chain(nets).collect()
    }

    /// What the figures mean, and the options that they were measured with.
    pub fn caption(&self) -> String {
        let options = self.columns.iter().flat_map(|column| {
            column
                .options
                .iter()
                .map(|(key, value)| format!(" With {}.{key}={value}.", column.name))
        });
        let origins =
            self.columns.iter().filter_map(|column| match (&column.algorithm, &column.library) {
                (Some(own), Some(library)) => {
                    Some(format!(" {} is {own} from {library}.", column.name))
                }
                (Some(own), None) => Some(format!(" {} is {own}.", column.name)),
                (None, library) => Some(format!(" {} is from {}.", column.name, library.as_ref()?)),
            });
        let baseline = self.baseline.map(|at| {
            format!(
                " The baseline is {}; counts and ratios are over the cases that both settled, with 95 % intervals.",
                self.columns[at].name
            )
        });
        let unchecked = (self.unchecked > 0).then(|| {
            format!(
                " An older release gave {} without cross-checks.",
                counted(self.unchecked, "answer")
            )
        });
        let options = baseline.into_iter().chain(options).chain(origins).chain(unchecked);
        format!(
            "Mean slice size in percent of the net, over the cases that each algorithm settled.{}",
            options.collect::<String>()
        )
    }
}
