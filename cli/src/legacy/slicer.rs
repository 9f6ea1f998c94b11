//! `pn_slicer`.

use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};
use pnslice_core::{Control, PlaceId, Request};
use serde_json::json;

use super::{ALGORITHMS, algorithm_name, leniently};
use crate::arguments::Global;
use crate::export::{Export, Files, OutputFormat, safe_name};
use crate::job::{Baseline, Sliced};
use crate::names::Finder;
use crate::plugins::Plugins;
use crate::terminal::{self, Watcher};
use crate::{Exit, input, report};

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
    let plugins = Plugins::load(global, false)?;
    let only = filter.strip_prefix("alg:").map(algorithm_name);
    let names =
        only.map_or(ALGORITHMS.iter().map(|legacy| legacy.name).collect(), |only| vec![only]);
    let algorithms = names.into_iter().map(|name| plugins.get(name)).collect::<Result<Vec<_>>>()?;
    let document = input::net(file, global)?;
    let (net, finder) = (&document.net, Finder::<PlaceId>::new(&document.net));
    document.warnings.iter().for_each(terminal::warn);
    let (criterion, place_warnings) =
        leniently(&arguments.slicing_criterion, |place| finder.matching(place));
    let (properties, property_warnings) =
        super::properties(if only.is_some() { "" } else { filter });
    ensure!(!criterion.is_empty(), "the slicing criterion names no place of the net");

    let mut exit = plugins.report_problems();
    terminal::catch_interrupts();
    let name = if document.id.is_empty() {
        report::net_name(&document, file)
    } else {
        document.id.clone()
    };
    let (folder, files) =
        (file.parent().unwrap_or(Path::new("")).join("output"), Files::sparing([file.as_path()]));
    let baseline = Baseline::new(
        net,
        &properties,
        &Control::new(global.budget(), &Watcher::new("properties")),
    );
    let has_graphviz = OutputFormat::PDF.check_available().is_ok();
    let mut slices = Vec::new();
    for algorithm in algorithms {
        let watcher = Watcher::new(algorithm.name());
        let control = Control::new(global.budget(), &watcher);
        let mut sliced = Sliced::run(
            &mut plugins.runner(),
            algorithm,
            &Request::new(net, &criterion).with_control(control),
        );
        let rejection = baseline.compare(net, &mut sliced, &control);
        drop(watcher);
        let legacy = ALGORITHMS.iter().find(|legacy| legacy.name == algorithm.name());
        let title = legacy.map_or(&*algorithm.description().title, |legacy| legacy.title);
        if !sliced.reason().is_empty() {
            terminal::warn(format_args!("{title}: {}: {}", sliced.status(), sliced.reason()));
        }
        exit = exit.max(Exit::incomplete_if(sliced.falls_short(only.is_some())));
        let Some((slice, reduction)) =
            sliced.subnet(net).zip(sliced.reduction(net)).filter(|_| rejection.is_none())
        else {
            continue;
        };
        let suffix = match (only, legacy) {
            (None, _) => format!("_{}", slices.len() + 1),
            (_, Some(legacy)) => legacy.suffix.into(),
            (Some(only), None) => format!("_slc_{only}"),
        };
        let export = Export {
            document: &document,
            slice: Some(&slice),
            criterion: &criterion,
            context: false,
            budget: global.budget(),
        };
        let path = |format: OutputFormat| {
            folder.join(format!("{}{suffix}.{}", safe_name(&name), format.extension))
        };
        let write = |format| files.write(&path(format), |out| export.write(format, out));
        write(OutputFormat::PNML)?;
        if has_graphviz && let Err(error) = write(OutputFormat::PDF) {
            terminal::warn(format_args!("{error:#}"));
        }
        slices.push((title, format!("{reduction:.2}"), path(OutputFormat::PNML)));
    }

    let places = report::ids(net, &criterion);
    if global.json {
        let slices = slices.iter().map(|(title, reduction, path)| json!({"algorithm": title, "reduction": reduction, "output_file": path.to_string_lossy()}));
        terminal::print_json(&json!({
            "slicing_criterion": places.iter().map(|place| json!({"place": place})).collect::<Vec<_>>(),
            "preserved_properties": properties.iter().map(|property| json!({"property": property.name()})).collect::<Vec<_>>(),
            "warnings_parsing_slicing_criterion": place_warnings.join("\n"),
            "warnings_parsing_properties": property_warnings.join("\n"),
            "petri_net": {"name": name, "file": file.to_string_lossy()},
            "slices": slices.collect::<Vec<_>>(),
        }))?;
        return Ok(exit);
    }
    terminal::print_line(format_args!("Petri net named {name} successfully read."))?;
    terminal::print_line(format_args!("Slicing criterion: [{}]", places.join(", ")))?;
    for ((title, reduction, _), number) in slices.iter().zip(1..) {
        terminal::print_line(format_args!("{number}.- {title} -> Reduction: {reduction} %"))?;
    }
    Ok(exit)
}
