//! The main job: slice a net, write the slices, and report.

mod display;
mod questions;

use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::{Result, anyhow, bail, ensure};
use pnslice_core::{Answer, Control, Need, Net, Request, Status, TransitionId};
use pnslice_formats::Document;
use pnslice_host::{Algorithm, Runner};

use crate::arguments::Global;
use crate::export::{Export, Files, OutputFormat};
use crate::job::{Baseline, Sliced};
use crate::plugins::Plugins;
use crate::terminal::{self, Watcher};
use crate::{Exit, input, names};
pub use display::results_table;
use questions::Question;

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

struct Job<'a> {
    arguments: &'a Arguments,
    global: &'a Global,
    file: &'a Path,
    document: &'a Document,
    files: Files,
    runner: Runner,
    exit: Exit,
}

impl Job<'_> {
    /// The files for one slice.
    fn targets(&self, question: &Question, algorithm: &str) -> Vec<(OutputFormat, PathBuf)> {
        let Arguments { output, format, dry_run, .. } = self.arguments;
        let name = |format: &OutputFormat| {
            format!("{}{}_{algorithm}.{}", input::stem(self.file), question.infix, format.extension)
        };
        let path = |format| {
            if input::is_standard_stream(output) {
                output.clone()
            } else {
                output.join(name(format))
            }
        };
        let fresh =
            format.iter().enumerate().filter(|&(at, one)| !dry_run && !format[..at].contains(one));
        fresh.map(|(_, format)| (*format, path(format))).collect()
    }

    /// Finds what would go wrong with the output before any work is done.
    fn check_output(&self, questions: &[Question]) -> Result<()> {
        let targets = |question| {
            question_algorithms(question).flat_map(move |name| self.targets(question, name))
        };
        let targets: Vec<_> = questions.iter().flat_map(targets).collect();
        let output = &self.arguments.output;
        if input::is_standard_stream(output) {
            ensure!(!self.global.json, "-o - and --json both write to standard output; choose one");
            ensure!(
                targets.len() <= 1,
                "-o - prints a single slice: choose one algorithm with -a, and one format"
            );
        } else if !targets.is_empty() {
            ensure!(
                output.is_dir() || !output.exists(),
                "the output {} is a file; -o takes a folder",
                output.display()
            );
        }
        let formats = &self.arguments.format;
        for (at, format) in formats.iter().enumerate().filter(|_| !targets.is_empty()) {
            format.check_available()?;
            if let Some(other) = formats[..at]
                .iter()
                .find(|other| other.extension == format.extension && *other != format)
            {
                bail!(
                    "the formats {} and {} would both write .{} files",
                    other.name,
                    format.name,
                    format.extension
                );
            }
        }
        targets.iter().try_for_each(|(_, path)| self.files.check(path))
    }

    fn answer(
        &mut self,
        question: &Question,
        sequence: Option<&[TransitionId]>,
        baseline: &Baseline,
    ) -> Vec<Sliced> {
        if let Some(objection) = &question.objection {
            return vec![Sliced::new("none", Answer::unsupported(objection), Duration::ZERO)];
        }
        let request = Request::new(&self.document.net, &question.criterion).with_sequence(sequence);
        question
            .algorithms
            .iter()
            .map(|algorithm| self.slice(question, algorithm, &request, baseline))
            .collect()
    }

    fn slice(
        &mut self,
        question: &Question,
        algorithm: &Algorithm,
        request: &Request,
        baseline: &Baseline,
    ) -> Sliced {
        let (net, budget): (&Net, _) = (request.net(), self.global.budget());
        let watcher = Watcher::new(algorithm.name());
        let mut sliced = Sliced::run(
            &mut self.runner,
            algorithm,
            &request.clone().with_control(Control::new(budget, &watcher)),
        );
        question.keep_tested_transitions(net, &mut sliced.answer);
        sliced.rejection = baseline.compare(net, &mut sliced, &Control::new(budget, &watcher));
        drop(watcher);
        if sliced.answer.status == Status::Failed && self.global.json {
            terminal::error(format_args!("{}: {}", algorithm.name(), sliced.reason()));
        }
        let Some(slice) = sliced.subnet(net).filter(|_| sliced.rejection.is_none()) else {
            for (_, stale) in
                self.targets(question, algorithm.name()).iter().filter(|(_, path)| path.is_file())
            {
                terminal::warn(format_args!(
                    "{} is from an earlier run; this one wrote no such slice",
                    stale.display()
                ));
            }
            return sliced;
        };
        let export = Export {
            document: self.document,
            slice: Some(&slice),
            criterion: &question.criterion,
            context: self.arguments.context,
            budget,
        };
        for (format, path) in self.targets(question, algorithm.name()) {
            match self.files.write(&path, |out| export.write(format, out)) {
                Ok(()) => sliced.files.push(path),
                Err(error) => {
                    terminal::error(format_args!("{error:#}"));
                    self.exit = Exit::Refused;
                }
            }
        }
        sliced
    }
}

fn question_algorithms<'a>(question: &'a Question) -> impl Iterator<Item = &'a str> {
    question.algorithms.iter().map(|algorithm| algorithm.name())
}
