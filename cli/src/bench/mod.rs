//! `pnslice bench`: every algorithm on every case, built for long runs.

mod cases;
mod html;
mod journal;
mod measure;
mod summary;
mod tables;

use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};
use std::str::FromStr;

use anyhow::{Result, bail, ensure};
use serde_json::json;

use crate::arguments::Global;
use crate::export::Files;
use crate::plugins::Plugins;
use crate::{Exit, input, names, terminal};
use journal::{Header, Journal, Results};
use summary::Summary;

#[derive(clap::Args)]
pub struct Arguments {
    /// A JSON Lines file of {"net", "criterion"}, or a folder of nets to draw random criteria for
    #[arg(required_unless_present = "merge")]
    cases: Option<PathBuf>,
    /// The algorithms to compare [default: all that need no further input]
    #[arg(short, long, value_name = "A,B", value_delimiter = ',')]
    algorithm: Vec<String>,
    /// For a folder, the criteria to draw for each net
    #[arg(long, value_name = "N", default_value = "20")]
    criteria: NonZeroUsize,
    /// For a folder, the seed of the criteria
    #[arg(long, value_name = "S", default_value_t = 0)]
    seed: u64,
    /// Also report how often each of these properties is preserved
    #[arg(long, value_name = "P1,P2")]
    preserve: Vec<String>,
    /// Also compare the numbers of reachable markings
    #[arg(long)]
    states: bool,
    /// The cases to run at once; times are fairest with 1
    #[arg(short, long, value_name = "N", default_value = "1")]
    jobs: NonZeroUsize,
    /// Go on from the results that an earlier run left
    #[arg(long)]
    resume: bool,
    /// Run only part I of N, counted from 1
    #[arg(long, value_name = "I/N")]
    shard: Option<Shard>,
    /// Run nothing, and report on these results files together
    #[arg(long, value_name = "FILE", num_args = 1.., conflicts_with_all = ["cases", "resume", "shard", "algorithm"])]
    merge: Vec<PathBuf>,
    /// The folder for the results file and the reports
    #[arg(short, long, value_name = "DIR", default_value = "output")]
    output: PathBuf,
    /// Reports to write beside the JSON Lines results
    #[arg(long, value_name = "F,G", value_delimiter = ',')]
    format: Vec<Report>,
    /// Write no files
    #[arg(long, conflicts_with_all = ["resume", "format"])]
    dry_run: bool,
}

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
enum Report {
    /// Every result; always written
    Jsonl,
    /// Every result, for a spreadsheet
    Csv,
    /// The table in Markdown
    #[value(alias = "markdown")]
    Md,
    /// The table in LaTeX
    #[value(alias = "latex")]
    Tex,
    /// The table and plots, in one page
    Html,
}

#[derive(Clone, Copy)]
struct Shard {
    number: usize,
    count: usize,
}

impl FromStr for Shard {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let parts = text.split_once('/').and_then(|(number, count)| {
            Some(Self { number: number.parse().ok()?, count: count.parse().ok()? })
        });
        parts
            .filter(|shard| (1..=shard.count).contains(&shard.number))
            .ok_or("expected I/N with I from 1 to N, such as 2/3")
    }
}

pub fn run(arguments: &Arguments, global: &Global) -> Result<Exit> {
    ensure!(
        !input::is_standard_stream(&arguments.output),
        "-o takes a folder here; --json prints the summary"
    );
    let files =
        Files::sparing(arguments.cases.iter().chain(&arguments.merge).map(PathBuf::as_path));
    let (results, stem, mut exit) = match &arguments.cases {
        Some(source) => measure(source, arguments, &files, global)?,
        None => merge(arguments, &files)?,
    };
    let summary = Summary::of(&results);
    let mut written: Vec<_> = (!arguments.dry_run)
        .then(|| arguments.output.join(format!("{stem}.jsonl")))
        .into_iter()
        .collect();
    for format in &arguments.format {
        let (extension, content) = match format {
            Report::Jsonl => continue,
            Report::Csv => ("csv", tables::csv(&results)?),
            Report::Md => ("md", tables::markdown(&summary)),
            Report::Tex => ("tex", tables::latex(&summary)),
            Report::Html => ("html", html::report(&results, &summary)?),
        };
        let path = arguments.output.join(format!("{stem}.{extension}"));
        files.write(&path, |out| Ok(out.write_all(content.as_bytes())?))?;
        written.push(path);
    }
    let written: Vec<_> = written.iter().map(|path| path.to_string_lossy()).collect();
    if global.json {
        terminal::print_json(
            &json!({"cases": summary.cases, "algorithms": summary.columns, "files": written}),
        )?;
    } else {
        terminal::print(tables::text(&summary))?;
        written.iter().for_each(|file| terminal::note(format_args!("wrote {file}")));
    }
    exit = exit.max(Exit::incomplete_if(
        summary.columns.iter().any(|column| column.unknown + column.failed > 0),
    ));
    Ok(exit)
}

fn measure(
    source: &Path,
    arguments: &Arguments,
    files: &Files,
    global: &Global,
) -> Result<(Results, String, Exit)> {
    let plugins = Plugins::load(global, true)?;
    plugins.requested()?;
    let algorithms = if arguments.algorithm.is_empty() {
        plugins.runnable(false)?
    } else {
        plugins.named(&arguments.algorithm)?
    };
    if let Some(needy) =
        algorithms.iter().find(|algorithm| !algorithm.description().needs.is_empty())
    {
        bail!(
            "{} needs more than a net and a criterion, which is all that a case has",
            needy.name()
        );
    }
    let properties = names::properties(&arguments.preserve)?;
    let all = if source.is_dir() {
        cases::draw(source, arguments.criteria.get(), arguments.seed, global)?
    } else {
        cases::read(source, global)?
    };
    let name = input::stem(&source.canonicalize().unwrap_or(source.into()));
    let header =
        Header::new(&name, &all, &algorithms, &properties, arguments.states, global.budget())?;
    let Shard { number, count } = arguments.shard.unwrap_or(Shard { number: 1, count: 1 });
    let mine: Vec<_> = all.iter().skip(number - 1).step_by(count).collect();
    cases::check(&mine, global)?;

    let stem = format!(
        "{name}_bench{}",
        arguments.shard.map_or(String::new(), |_| format!("_{number}of{count}"))
    );
    let path = arguments.output.join(format!("{stem}.jsonl"));
    files.check(&path)?;
    let journal = if arguments.dry_run {
        Journal::in_memory(header)
    } else {
        Journal::open(&path, header, arguments.resume)?
    };
    let exit = plugins.report_problems();
    terminal::catch_interrupts();
    let bench = measure::Bench {
        plugins: &plugins,
        algorithms: &algorithms,
        properties: &properties,
        states: arguments.states,
        global,
    };
    let results = bench.run(&mine, journal, arguments.jobs.get())?;
    if terminal::interrupted() {
        terminal::warn("interrupted; the same command with --resume goes on from here");
    }
    Ok((results, stem, exit.max(Exit::incomplete_if(terminal::interrupted()))))
}

fn merge(arguments: &Arguments, files: &Files) -> Result<(Results, String, Exit)> {
    let results = journal::merge(&arguments.merge)?;
    let stem = format!("{}_bench", crate::export::safe_name(&results.header.name));
    let path = arguments.output.join(format!("{stem}.jsonl"));
    // Reporting again on a finished run leaves its results file as it is.
    let is_the_input = files.check(&path).is_err();
    if !(arguments.dry_run || is_the_input && arguments.merge.len() == 1) {
        files.check(&path)?;
        journal::set_aside(&path)?;
        files.write(&path, |out| results.write(out))?;
    }
    let missing = results.missing();
    if missing > 0 {
        terminal::warn(format_args!(
            "{missing} results are missing: a shard is absent or unfinished"
        ));
    }
    Ok((results, stem, Exit::incomplete_if(missing > 0)))
}
