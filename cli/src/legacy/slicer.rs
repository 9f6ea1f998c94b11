//! `pn_slicer`.

use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};
use pnslice_api::json::{self, legacy};
use pnslice_api::text::inert;
use pnslice_api::{Export, Files, Finder, Job, OutputFormat, Question, safe_name};

use crate::exit::{Exit, report_problems};
use crate::legacy::lists;
use crate::options::Global;
use crate::watcher::Watcher;
use crate::{interrupts, terminal};

/// An algorithm as PN-Suite knows it.
struct Known {
    name: &'static str,
    title: &'static str,
    suffix: &'static str,
}

/// In the order of PN-Suite's report.
const ALGORITHMS: [Known; 5] = [
    Known {
        name: "llorens_minimal",
        title: "Llorens et al.'s slicer (minimal)",
        suffix: "_slc_prec",
    },
    Known { name: "llorens_maximal", title: "Llorens et al.'s slicer (maximal)", suffix: "_slc" },
    Known { name: "rakow_ctl", title: "Rakow's slicer CTL", suffix: "_slc_rakow_ctl" },
    Known { name: "yu", title: "Yu et al.'s slicer", suffix: "_slc_yu" },
    Known { name: "rakow_safety", title: "Rakow's slicer safety", suffix: "_slc_rakow_safety" },
];

#[derive(clap::Args)]
pub struct Arguments {
    /// The net; the slices go to the folder `output` beside it
    pnml_file: PathBuf,
    /// A comma list of places
    slicing_criterion: String,
    /// The properties that a slice must preserve, or the one algorithm to run
    #[arg(value_name = "PROPERTY_LIST | alg:NAME")]
    filter: Option<String>,
}

pub fn run(arguments: &Arguments, global: &Global) -> Result<Exit> {
    let (file, filter) = (&arguments.pnml_file, arguments.filter.as_deref().unwrap_or_default());
    let only = filter.strip_prefix("alg:");
    let algorithms = global.algorithms(false)?;
    let chosen = match only {
        Some(only) => algorithms.named([only])?,
        None => algorithms.named(ALGORITHMS.iter().map(|known| known.name))?,
    };
    let model = global.open(file, None)?;
    model.warnings().iter().for_each(terminal::warn);
    let finder = Finder::new(model.net());
    let places = lists::leniently(&arguments.slicing_criterion, |place| finder.matching(place));
    let properties = lists::properties(if only.is_some() { "" } else { filter });
    ensure!(!places.found.is_empty(), "the slicing criterion names no place of the net");

    let mut exit = report_problems(&algorithms);
    interrupts::catch();
    let report = Job::new(&model, &algorithms, Question::Places(places.found.clone()))
        .using(chosen.iter().copied())
        .preserving(&properties.found)
        .with_budget(global.budget())
        .run(&Watcher::new())?;

    let name =
        Some(model.document().id.clone()).filter(|id| !id.is_empty()).unwrap_or(model.name());
    let mut slices = Vec::new();
    for (row, algorithm) in report.rows().zip(chosen) {
        let known = ALGORITHMS.iter().find(|known| known.name == row.algorithm);
        let title = known.map_or(&*algorithm.description().title, |known| known.title);
        if let Some(reason) = row.reason() {
            terminal::warn(format_args!("{title}: {}: {reason}", row.status()));
        }
        exit = exit.max(Exit::incomplete_if(row.falls_short(only.is_some())));
        let Some((slice, reduction)) = row.accepted().zip(row.reduction) else { continue };
        let suffix = match (only, known) {
            (None, _) => format!("_{}", slices.len() + 1),
            (Some(_), Some(known)) => known.suffix.into(),
            (Some(_), None) => format!("_slc_{}", row.algorithm),
        };
        let export = Export::of_slice(&model, slice).with_criterion(&places.found);
        let written = write(&export, file, &(safe_name(&name) + &suffix))?;
        let (reduction, output_file) = (format!("{reduction:.2}"), json::path(&written).into());
        slices.push(legacy::Slice { algorithm: title, reduction, output_file });
    }

    let place = |&place| legacy::Place { place: model.net().id(place) };
    let preserved =
        properties.found.iter().map(|found| legacy::Property { property: found.name() });
    let report = legacy::Slicer {
        slicing_criterion: places.found.iter().map(place).collect(),
        preserved_properties: preserved.collect(),
        warnings_parsing_slicing_criterion: places.warnings.join("\n"),
        warnings_parsing_properties: properties.warnings.join("\n"),
        petri_net: legacy::Net { name: &name, file: json::path(file).into() },
        slices,
    };
    terminal::report(global.json, || &report, || text(&report))?;
    Ok(exit)
}

/// Writes PNML into the folder `output` beside the input, and a PDF if Graphviz is there.
fn write(export: &Export, input: &Path, stem: &str) -> Result<PathBuf> {
    let (folder, files) =
        (input.parent().unwrap_or(Path::new("")).join("output"), Files::sparing([input]));
    let path = |format: OutputFormat| folder.join(format!("{stem}.{}", format.extension));
    let write = |format| files.write(&path(format), |out| export.write(format, out));
    write(OutputFormat::PNML)?;
    if OutputFormat::PDF.check_available().is_ok()
        && let Err(error) = write(OutputFormat::PDF)
    {
        terminal::warn(error);
    }
    Ok(path(OutputFormat::PNML))
}

fn text(report: &legacy::Slicer) -> String {
    let places: Vec<_> = report.slicing_criterion.iter().map(|each| each.place).collect();
    let mut lines = vec![
        format!("Petri net named {} successfully read.", report.petri_net.name),
        format!("Slicing criterion: [{}]", places.join(", ")),
    ];
    for (legacy::Slice { algorithm, reduction, .. }, number) in report.slices.iter().zip(1..) {
        lines.push(format!("{number}.- {algorithm} -> Reduction: {reduction} %"));
    }
    lines.iter().map(|line| inert(line) + "\n").collect()
}
