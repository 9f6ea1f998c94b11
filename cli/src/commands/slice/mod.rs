//! The main job: slice a net, write the slices, and report.

mod display;
mod questions;
mod work;

use std::path::PathBuf;

use anyhow::{Result, anyhow, bail, ensure};
use pnslice_core::{Control, Need};

use crate::arguments::Global;
use crate::export::{Files, OutputFormat};
use crate::job::Baseline;
use crate::plugins::Plugins;
use crate::terminal::{self, Watcher};
use crate::{Exit, input, names};
pub use display::results_table;
use questions::Question;
use work::Job;

#[derive(clap::Args)]
#[group(id = "slicing")]
pub struct Arguments {
    /// The net: PNML, APT, LoLA or TINA, plain or gzipped; - for standard input
    net: Option<PathBuf>,
    /// Places, as a comma list of ids, names or globs, or @FILE
    criterion: Option<String>,
    /// Properties to preserve, as for --preserve, or alg:NAME
    #[arg(value_name = "PROPERTIES | alg:NAME")]
    third: Option<String>,
    /// The algorithms to run [default: all that need no further input; with --plugin, that library's]
    #[arg(short, long, value_name = "A,B", value_delimiter = ',')]
    algorithm: Vec<String>,
    /// Slice from this state; places not listed keep their tokens
    #[arg(long, value_name = "P=N,...")]
    marking: Option<String>,
    /// The run for `trace`, as a comma list or @FILE
    #[arg(long, value_name = "T1,T2")]
    sequence: Option<String>,
    /// Make one slice for each temporal formula in this file, in place of a criterion
    #[arg(long, value_name = "FILE")]
    formula: Option<PathBuf>,
    /// Output only slices that preserve these properties
    #[arg(long, value_name = "P1,P2")]
    preserve: Vec<String>,
    /// The folder for the slices; - prints a single slice
    #[arg(short, long, value_name = "DIR", default_value = "output")]
    output: PathBuf,
    /// pnml, iso, pipe, apt, lola, net, dot, svg, or through Graphviz pdf, png and more
    #[arg(long, value_name = "F,G", value_delimiter = ',', default_value = "pnml")]
    format: Vec<OutputFormat>,
    /// In pictures, draw the slice in colour over the greyed-out net
    #[arg(long)]
    context: bool,
    /// Write no files
    #[arg(long)]
    dry_run: bool,
    /// Run plugins in a child process, so that a crash costs only one answer
    #[arg(long)]
    isolate: bool,
}

pub fn run(arguments: &Arguments, global: &Global) -> Result<Exit> {
    let Some(file) = &arguments.net else {
        ensure!(
            !global.plugin.is_empty() || !global.plugin_dir.is_empty(),
            "give a net and a criterion: pnslice NET CRITERION"
        );
        return super::list::run(global, !global.plugin.is_empty());
    };
    let (algorithm_names, preserved) = arguments.third_argument();
    let several = if arguments.formula.is_some() {
        "--formula takes the place of a criterion"
    } else {
        "places go in one comma list, such as P6,P9"
    };
    let operand =
        arguments.third.is_some() || (arguments.formula.is_some() && arguments.criterion.is_some());
    let preserved = names::properties(preserved)
        .map_err(|error| if operand { anyhow!("{error} (Note that {several}.)") } else { error })?;
    if !file.exists()
        && !input::is_standard_stream(file)
        && file.extension().is_none()
        && file.components().count() == 1
    {
        bail!("{} is neither a command nor a file; see pnslice --help", file.display());
    }
    let plugins = Plugins::load(global, arguments.isolate)?;
    let chosen = plugins.chosen(&algorithm_names)?;
    if let Some(needy) = chosen
        .iter()
        .flatten()
        .find(|algorithm| algorithm.description().needs.contains(&Need::Sequence))
    {
        ensure!(
            arguments.sequence.is_some() || algorithm_names.is_empty(),
            "{} needs a run: give --sequence",
            needy.name()
        );
    }
    ensure!(
        arguments.criterion.is_some() || arguments.formula.is_some(),
        "give a criterion after the net, such as P6,P9, or --formula FILE"
    );

    let document = input::marked_net(file, arguments.marking.as_deref(), global)?;
    let net = &document.net;
    document.warnings.iter().for_each(terminal::warn);
    let sequence =
        arguments.sequence.as_ref().map(|list| names::sequence(net, list, global)).transpose()?;
    let asked_for = chosen.is_some();
    let questions = questions::of(arguments, net, &plugins, chosen, global)?;
    let mut job = Job {
        arguments,
        global,
        file,
        document: &document,
        files: arguments.files(),
        runner: plugins.runner(),
        exit: Exit::Answered,
    };
    job.check_output(&questions)?;

    job.exit = plugins.report_problems();
    let mut warnings: Vec<_> =
        questions.iter().filter_map(|question| question.warning.clone()).collect();
    warnings.extend(
        arguments.idle_options(&questions).map(|option| format!("{option} has no effect here")),
    );
    warnings.iter().for_each(terminal::warn);
    let warnings =
        document.warnings.iter().cloned().chain(warnings).chain(plugins.problems()).collect();
    terminal::catch_interrupts();
    let baseline =
        Baseline::new(net, &preserved, &Control::new(global.budget(), &Watcher::new("properties")));
    let results: Vec<_> = questions
        .iter()
        .map(|question| job.answer(question, sequence.as_deref(), &baseline))
        .collect();
    let exit = job.exit.max(Exit::incomplete_if(
        results.iter().flatten().any(|sliced| sliced.falls_short(asked_for)),
    ));

    let report = display::Report {
        document: &document,
        file,
        questions: &questions,
        results: &results,
        warnings,
    };
    match (global.json, input::is_standard_stream(&arguments.output)) {
        (true, _) => terminal::print_json(&report.json())?,
        (_, true) => report.notes().into_iter().for_each(terminal::warn),
        _ => terminal::print(report.text())?,
    }
    Ok(exit)
}

impl Arguments {
    /// The algorithms and the property lists, with the operand that may be either.
    fn third_argument(&self) -> (Vec<String>, Vec<&str>) {
        let (mut algorithms, mut preserved) =
            (self.algorithm.clone(), self.preserve.iter().map(String::as_str).collect::<Vec<_>>());
        let operand = if self.formula.is_some() {
            self.third.as_ref().or(self.criterion.as_ref())
        } else {
            self.third.as_ref()
        };
        match operand.map(|operand| operand.strip_prefix("alg:").ok_or(operand)) {
            Some(Ok(list)) => algorithms
                .extend(list.split(',').map(|name| crate::legacy::algorithm_name(name).into())),
            Some(Err(list)) => preserved.push(list),
            None => {}
        }
        (algorithms, preserved)
    }

    /// The options that were given and that nothing uses.
    fn idle_options(&self, questions: &[Question]) -> impl Iterator<Item = &'static str> + use<> {
        let mut algorithms = questions.iter().flat_map(|question| &question.algorithms);
        let slices_a_run =
            algorithms.any(|algorithm| algorithm.description().needs.contains(&Need::Sequence));
        let draws = self.format.iter().any(|format| format.is_picture());
        let idle = [
            ("--sequence", self.sequence.is_some() && !slices_a_run),
            ("--context", self.context && !draws),
        ];
        idle.into_iter().filter_map(|(option, idle)| idle.then_some(option))
    }

    fn files(&self) -> Files {
        let lists = [&self.criterion, &self.marking, &self.sequence]
            .into_iter()
            .flatten()
            .filter_map(|list| names::list_file(list));
        Files::sparing(
            [&self.net, &self.formula].into_iter().flatten().map(PathBuf::as_path).chain(lists),
        )
    }
}
