//! The options that every command takes, as the library wants them.

use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::{Context, Result, anyhow, ensure};
use clap::{ArgAction, Args};
use pnslice_api::core::Control;
use pnslice_api::formats::{Cause, Unfolding};
use pnslice_api::host::WorkerCommand;
use pnslice_api::{
    Algorithms, Budget, Error, Limits, Model, OutputFormat, Plugins, ReadOptions, search_budget,
    stage_budget,
};

/// The options that every command takes.
#[derive(Args, Clone)]
#[command(next_help_heading = "Common options")]
pub struct Global {
    /// Load the algorithms of this library or program; repeatable. LABEL=FILE gives its algorithm another name
    #[arg(long, global = true, value_name = "FILE")]
    pub plugin: Vec<PathBuf>,
    /// Load every plugin in this folder; repeatable
    #[arg(long, global = true, value_name = "DIR")]
    pub plugin_dir: Vec<PathBuf>,
    /// Set an algorithm's own option; `pnslice list` shows them
    #[arg(long, global = true, value_name = "ALG.KEY=VALUE")]
    pub set: Vec<String>,
    /// The time for each search or analysis [default: 10], and for each unfolding, picture or file [default: 60]
    #[arg(long, global = true, value_name = "SECONDS", value_parser = seconds)]
    pub timeout: Option<Duration>,
    /// The memory for each search, analysis or unfolding [default: 4GiB], and if given for reading and drawing
    #[arg(long, global = true, value_name = "SIZE", value_parser = size)]
    pub max_memory: Option<u64>,
    /// The threads for each search [default: one a core]
    #[arg(long, global = true, value_name = "N")]
    pub threads: Option<NonZeroUsize>,
    /// Report as JSON; also -json
    #[arg(long, global = true)]
    pub json: bool,
    /// Log more on standard error; repeatable
    #[arg(short, long, global = true, action = ArgAction::Count)]
    pub verbose: u8,
    /// Show no warnings and no progress
    #[arg(short, long, global = true, conflicts_with = "verbose")]
    pub quiet: bool,
    /// Take this net from a file with several
    #[arg(long = "net", global = true, value_name = "ID", help_heading = "Reading")]
    pub net_id: Option<String>,
    /// The most that a file may hold after decompression [default: 64GiB]
    #[arg(long, global = true, value_name = "SIZE", value_parser = size, help_heading = "Reading")]
    pub max_input_size: Option<u64>,
    /// The deepest nesting of XML elements
    #[arg(long, global = true, value_name = "N", default_value_t = Limits::default().depth, help_heading = "Reading")]
    pub max_depth: usize,
    /// The most places and transitions
    #[arg(long, global = true, value_name = "N", default_value_t = Limits::default().nodes, help_heading = "Reading")]
    pub max_nodes: usize,
    /// Slice a coloured net by its structure, without unfolding it
    #[arg(long, global = true, help_heading = "Reading")]
    pub by_structure: bool,
    #[arg(skip)]
    pub python: Option<Python>,
}

/// The interpreter that the command was installed for.
#[derive(Clone)]
pub struct Python {
    pub interpreter: PathBuf,
    /// The command that runs `pnslice __worker`.
    pub worker: WorkerCommand,
}

impl Global {
    pub fn budget(&self) -> Budget {
        let threads = self.threads.or_else(|| std::thread::available_parallelism().ok());
        search_budget(self.timeout, self.max_memory, threads.map_or(1, usize::from))
    }

    /// The budget for reading, unfolding, drawing, writing or lifting.
    pub fn stage_budget(&self) -> Budget {
        stage_budget(self.timeout, self.max_memory)
    }

    /// The [stage's budget](Self::stage_budget), with its clock started now. Until a command
    /// catches Ctrl-C, Ctrl-C ends the program at once.
    pub fn stage(&self) -> Control<'static> {
        Control::new(self.stage_budget(), &())
    }

    pub fn reading(&self) -> ReadOptions {
        let mut options = ReadOptions::default();
        options.net.clone_from(&self.net_id);
        options.limits.bytes = self.max_input_size;
        options.limits.depth = self.max_depth;
        options.limits.nodes = self.max_nodes;
        options.limits.memory = self.budget().memory;
        options
    }

    /// Reads a net that is not going to be written, and applies the list of `--marking`.
    pub fn open(&self, file: &Path, marking: Option<&str>) -> Result<Model> {
        ensure!(
            !self.by_structure,
            "--by-structure is for slicing, `why`, `info` and `convert`; this command counts tokens"
        );
        self.marked(Model::open_within(file, &self.reading(), &[], &self.stage())?, marking)
    }

    /// [`open`](Self::open) for a net to write in these formats. Of a coloured one, the structure will do.
    pub fn open_for(
        &self,
        file: &Path,
        marking: Option<&str>,
        formats: &[OutputFormat],
    ) -> Result<Model> {
        self.open_about(file, marking, formats, Vec::new())
    }

    /// [`reading`](Self::reading) for a job that can do with the structure of a coloured net.
    pub fn reading_any(&self) -> ReadOptions {
        let mut options = self.reading();
        options.unfolding = if self.by_structure { Unfolding::Never } else { Unfolding::IfAny };
        options
    }

    /// [`open_for`](Self::open_for) when nothing is asked but what affects these places.
    pub fn open_about(
        &self,
        file: &Path,
        marking: Option<&str>,
        formats: &[OutputFormat],
        places: Vec<String>,
    ) -> Result<Model> {
        let mut options = self.reading_any();
        options.about = places;
        let model = Model::open_within(file, &options, formats, &self.stage()).map_err(
            |error| match &error {
                Error::Read(read) if matches!(read.cause(), Cause::Unfolding(_)) => {
                    anyhow!("{error}; --by-structure slices it without unfolding")
                }
                _ => error.into(),
            },
        )?;
        self.marked(model, marking)
    }

    fn marked(&self, model: Model, list: Option<&str>) -> Result<Model> {
        let Some(list) = list else { return Ok(model) };
        model.marked(list, &self.stage()).context("--marking")
    }

    /// Finds the algorithms and applies `--set`. With `isolate`, no library is loaded here.
    pub fn algorithms(&self, isolate: bool) -> Result<Algorithms> {
        self.algorithms_with(isolate, &[])
    }

    /// [`algorithms`](Self::algorithms), with a copy for each label and algorithm.
    pub fn algorithms_with(&self, isolate: bool, copies: &[(&str, &str)]) -> Result<Algorithms> {
        let mut plugins = Plugins::default().with_folders(&self.plugin_dir);
        for path in &self.plugin {
            plugins = match path.to_str().and_then(labelled).filter(|_| !path.exists()) {
                Some((label, file)) => plugins.with_labelled(label, file),
                None => plugins.with_libraries([path]),
            };
        }
        plugins.python = self.python.as_ref().map(|python| python.interpreter.clone());
        if isolate && let Some(python) = &self.python {
            plugins = plugins.isolated(python.worker.clone());
        } else if isolate {
            let program =
                std::env::current_exe().context("cannot find this program, to start a worker")?;
            plugins = plugins.isolated(WorkerCommand::new(program, ["__worker"]));
        }
        let mut algorithms = Algorithms::load(&plugins)?;
        copies.iter().try_for_each(|(label, algorithm)| algorithms.label(label, algorithm))?;
        for setting in &self.set {
            let parts = setting
                .split_once('=')
                .and_then(|(option, value)| Some((option.split_once('.')?, value)));
            let ((name, key), value) =
                parts.with_context(|| format!("--set takes ALG.KEY=VALUE, not {setting:?}"))?;
            algorithms.set(name, key, value)?;
        }
        Ok(algorithms)
    }
}

/// The two parts of `LABEL=THING`.
pub fn labelled(text: &str) -> Option<(&str, &str)> {
    text.split_once('=').filter(|(label, _)| !label.contains(['/', '\\']))
}

fn seconds(text: &str) -> Result<Duration, String> {
    let seconds = text.trim_end_matches('s').parse::<f64>().ok().filter(|seconds| *seconds >= 0.0);
    // A century stands in for anything longer, which clocks cannot add up.
    seconds
        .map(|seconds| Duration::from_secs_f64(seconds.min(3e9)))
        .ok_or_else(|| "expected seconds, such as 10 or 0.5".into())
}

pub fn size(text: &str) -> Result<u64, String> {
    let size =
        parse_size::Config::new().with_binary().parse_size(text).ok().filter(|&size| size > 0);
    size.ok_or_else(|| "expected a size, such as 512MiB or 4G".into())
}
