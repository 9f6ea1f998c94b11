//! `pnslice check`.

mod text;

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};
use pnslice_api::text::{counted, inert};
use pnslice_api::{
    Algorithms, Assumptions, Checkup, CheckupReport, Files, Junit, OutputFormat,
    is_standard_stream, json, list_file, read_text, stem,
};
use serde_json::{Value, json};

use crate::exit::{self, Exit, report_problems};
use crate::options::Global;
use crate::watcher::Watcher;
use crate::{interrupts, terminal};

#[derive(clap::Args)]
pub struct Arguments {
    /// The nets; - for standard input
    #[arg(required = true, value_name = "NET")]
    nets: Vec<PathBuf>,
    /// The marking in which the net should end; repeat it for several [default: the file's, or a guess from the places that nothing takes from]
    #[arg(long = "final", value_name = "P=N,...")]
    finals: Vec<String>,
    /// Start from this state; places not listed keep their tokens
    #[arg(long, value_name = "P=N,...")]
    marking: Option<String>,
    /// A file of what must hold, one to a line: formulas, and properties such as safe or sound
    #[arg(long, value_name = "FILE")]
    require: Option<PathBuf>,
    /// Judge the requirements over fair runs only: weak or strong, for each transition, or for a group as in 'weak enter_a,leave_a'
    #[arg(long, value_name = "KIND [T1,T2]", requires = "require")]
    fair: Vec<String>,
    /// The slicer for the findings [default: the causal past of the symptom, with the blamed nodes]
    #[arg(short, long, value_name = "NAME")]
    algorithm: Option<String>,
    /// Draw the first finding to this file, such as bug.svg, or each finding into this folder
    #[arg(short, long, value_name = "FILE | DIR")]
    output: Option<PathBuf>,
    /// The format of what -o writes [default: svg, or what -o FILE names]
    #[arg(long, value_name = "F", requires = "output")]
    format: Option<OutputFormat>,
    /// In pictures, draw the slice in colour over the greyed-out net, or among its neighbours in a large net
    #[arg(long, requires = "output")]
    context: bool,
    /// In pictures of a coloured net, draw its own nodes and not the unfolded ones
    #[arg(long, requires = "output")]
    folded: bool,
    /// Also write the results as JUnit XML, for a CI server
    #[arg(long, value_name = "FILE")]
    junit: Option<PathBuf>,
    /// Run plugins in a child process, so that a crash costs only one slice
    #[arg(long)]
    isolate: bool,
}

/// What the checks of all nets share.
struct Checker<'a> {
    arguments: &'a Arguments,
    global: &'a Global,
    algorithms: &'a Algorithms,
    /// The text of the requirements, which is read once.
    required: Option<String>,
    files: Files,
    /// The stems of the files written so far, since two nets may have one name.
    stems: HashSet<String>,
    junit: Junit,
}

pub fn run(arguments: &Arguments, global: &Global) -> Result<Exit> {
    let algorithms = global.algorithms(arguments.isolate)?;
    arguments.algorithm.as_ref().map(|name| algorithms.get(name)).transpose()?;
    let lists =
        arguments.finals.iter().chain(&arguments.marking).filter_map(|list| list_file(list));
    let files = Files::sparing(&arguments.nets).and(&arguments.require).and(lists);
    let outputs = || arguments.junit.iter().chain(&arguments.output);
    ensure!(
        !outputs().any(|it| is_standard_stream(it)),
        "check prints its report, so -o and --junit need a file"
    );
    arguments
        .junit
        .iter()
        .map(PathBuf::as_path)
        .chain(arguments.one_file())
        .try_for_each(|it| files.check(it))?;
    ensure!(
        arguments.nets.len() == 1 || arguments.one_file().is_none(),
        "-o names one file, and several nets need a folder"
    );

    ensure!(
        arguments.junit.is_none() || arguments.junit != arguments.output,
        "-o and --junit name the same file"
    );

    let exit = report_problems(&algorithms);
    let mut checker = Checker {
        arguments,
        global,
        algorithms: &algorithms,
        required: arguments
            .require
            .as_ref()
            .map(|it| read_text(it, global.reading().limits))
            .transpose()?,
        files,
        stems: HashSet::new(),
        junit: Junit::default(),
    };
    let checked = if let [only] = &arguments.nets[..] { checker.one(only) } else { checker.many() };
    if let Some(file) = &arguments.junit {
        checker.files.write(file, |out| Ok(checker.junit.write(out)?))?;
    }
    Ok(exit.max(checked?))
}

impl Arguments {
    /// The output, if it is a file and no folder.
    fn one_file(&self) -> Option<&Path> {
        let is_folder = |path: &Path| {
            path.is_dir() || path.to_string_lossy().ends_with(std::path::is_separator)
        };
        self.output.as_deref().filter(|path| !is_folder(path) && path.extension().is_some())
    }
}

impl Checker<'_> {
    fn one(&mut self, file: &Path) -> Result<Exit> {
        let (report, written) = self.check(file)?;
        report.warnings.iter().for_each(terminal::warn);
        let text = || {
            text::report(&report)
                + &written
                    .iter()
                    .map(|it| format!("\nwrote {}\n", inert(it.display())))
                    .collect::<String>()
        };
        terminal::report(self.global.json, || as_json(&report, &written), text)?;
        Ok(Exit::incomplete_if(!report.has_passed()))
    }

    fn many(&mut self) -> Result<Exit> {
        let (mut nets, [mut passed, mut failed, mut refused]) = (Vec::new(), [0usize; 3]);
        for file in self.arguments.nets.iter().take_while(|_| !interrupts::happened()) {
            let line = match self.check(file) {
                Ok((report, written)) => {
                    *if report.has_passed() { &mut passed } else { &mut failed } += 1;
                    report
                        .warnings
                        .iter()
                        .for_each(|it| terminal::warn(format_args!("{}: {it}", file.display())));
                    nets.extend(self.global.json.then(|| as_json(&report, &written)));
                    text::line(&report)
                }
                Err(error) => {
                    refused += 1;
                    let (name, message) = (file.display().to_string(), exit::message(&error));
                    nets.push(json!({"net": {"file": name}, "passed": false, "error": message}));
                    inert(format_args!(
                        "{name}: error: {}",
                        message.strip_prefix(&format!("{name}: ")).unwrap_or(&message)
                    ))
                }
            };
            if !self.global.json {
                terminal::print_line(line)?;
            }
        }
        let all = self.arguments.nets.len();
        let skipped = all - passed - failed - refused;
        let rest = if skipped > 0 { format!(", {skipped} not checked") } else { String::new() };
        let answer = format!(
            "Of {}: {passed} passed, {failed} did not, {refused} could not be checked{rest}.",
            counted(all, "net")
        );
        terminal::report(
            self.global.json,
            || json!({"answer": answer, "passed": passed == all, "nets": nets}),
            || format!("\n{answer}\n"),
        )?;
        Ok(if refused > 0 { Exit::Refused } else { Exit::incomplete_if(passed < all) })
    }

    /// The report on one net, and the files that were written for it.
    fn check(&mut self, file: &Path) -> Result<(CheckupReport, Vec<PathBuf>)> {
        let checked = self
            .report(file)
            .and_then(|mut report| self.write(&mut report).map(|written| (report, written)));
        match &checked {
            Ok((report, _)) => self.junit.add(report),
            Err(error) => self.junit.add_error(file, exit::message(error)),
        }
        checked
    }

    fn report(&self, file: &Path) -> Result<CheckupReport> {
        let Self { arguments, global, algorithms, .. } = *self;
        let formats = Vec::from_iter(self.format(file)?);
        let model = global.open_for(file, arguments.marking.as_deref(), &formats)?;
        let requirements = self
            .required
            .as_ref()
            .zip(arguments.require.as_ref())
            .map(|(text, file)| {
                model.requirements_assuming(text, file, &Assumptions::of(&model, &arguments.fair)?)
            })
            .transpose()?;
        let slicer = match &arguments.algorithm {
            Some(name) => Some(algorithms.get(name)?),
            None => algorithms.requested()?.into_iter().find(|it| !it.description().is_reducer()),
        };
        let checkup = Checkup::new(&model, algorithms).ending_in(&arguments.finals).using(slicer);
        interrupts::catch();
        Ok(checkup
            .requiring(requirements.unwrap_or_default())
            .with_budget(global.budget())
            .run(&Watcher::new())?)
    }

    fn format(&self, net: &Path) -> Result<Option<OutputFormat>> {
        Ok(match (self.arguments.format, self.arguments.one_file(), &self.arguments.output) {
            (Some(format), ..) => Some(format),
            (_, Some(file), _) => Some(OutputFormat::of_output(file, net)?),
            (.., folder) => folder.as_ref().map(|_| "svg".parse()).transpose()?,
        })
    }

    fn write(&mut self, report: &mut CheckupReport) -> Result<Vec<PathBuf>> {
        let (Some(output), Some(format)) =
            (&self.arguments.output, self.format(report.model.file())?)
        else {
            return Ok(Vec::new());
        };
        let paths: Vec<_> = match self.arguments.one_file() {
            Some(file) => Vec::from_iter(report.findings.first().map(|_| file.to_owned())),
            None => {
                let own = stem(report.model.file());
                let mut stems =
                    [own.clone()].into_iter().chain((2..).map(|number| format!("{own}_{number}")));
                let (stem, extension) = (
                    stems.find(|it| self.stems.insert(it.to_lowercase())).unwrap_or(own.clone()),
                    report.model.extension(format),
                );
                (1..=report.findings.len())
                    .map(|number| output.join(format!("{stem}_finding_{number}.{extension}")))
                    .collect()
            }
        };
        let mut warnings = Vec::new();
        for (finding, path) in report.findings.iter().zip(&paths) {
            let export = report
                .export(finding)
                .in_context(self.arguments.context)
                .folded(self.arguments.folded);
            warnings.extend(
                self.files
                    .write(path, |out| export.write_within(format, out, &self.global.stage()))?,
            );
        }
        if paths.is_empty() && self.arguments.one_file().is_some() {
            warnings
                .push(format!("{} was not written, since there is no finding", output.display()));
        }
        report.warnings.extend(warnings);
        Ok(paths)
    }
}

fn as_json(report: &CheckupReport, written: &[PathBuf]) -> Value {
    let mut value = json!(json::Checkup::of(report));
    value["files"] = written.iter().map(|it| json::path(it)).collect();
    value
}
