//! `pnslice bench`.

use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};
use pnslice_api::text::inert;
use pnslice_api::{Files, is_standard_stream, properties, safe_name};
use pnslice_bench::{Bench, Cases, Drawing, Journal, Plot, Results, Shard, Summary};

use crate::exit::{Exit, report_problems};
use crate::options::{Global, labelled};
use crate::watcher::{BenchWatcher, Watcher};
use crate::{interrupts, table, terminal};

/// The causes of failure that are printed for each algorithm, so that they do not bury the table.
const MOST_CAUSES: usize = 5;

#[derive(clap::Args)]
pub struct Arguments {
    /// A JSON Lines file of {"net", "criterion"}, a net or a folder of nets to draw random criteria for, or a folder of contest instances
    #[arg(required_unless_present = "merge")]
    cases: Option<PathBuf>,
    /// The algorithms to compare [default: all that need no further input]. LABEL=ALG adds a copy of one, for --set LABEL.KEY=VALUE
    #[arg(short, long, value_name = "A,B", value_delimiter = ',')]
    algorithm: Vec<String>,
    /// Compare each other algorithm with this one, case by case
    #[arg(long, value_name = "ALG")]
    baseline: Option<String>,
    /// Also give a table with a row for each net
    #[arg(long)]
    by_net: bool,
    /// The criteria to draw for each net, or the formulas to take from each examination
    #[arg(long, value_name = "N", default_value = "20")]
    criteria: NonZeroUsize,
    /// Of contest instances, take only these, such as UpperBounds [default: all]
    #[arg(long, value_name = "E1,E2", value_delimiter = ',')]
    examination: Vec<String>,
    /// In place of random criteria, slice each finding of `pnslice check`
    #[arg(long, conflicts_with_all = ["criteria", "examination", "seed", "merge"])]
    findings: bool,
    /// The seed of the drawn criteria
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
    /// The plots, a file for each
    Pdf,
    /// The same as SVG
    Svg,
    /// The same as PNG
    Png,
}

/// Results, and the file that holds them unless this is a dry run.
struct Gathered {
    results: Results,
    path: PathBuf,
    exit: Exit,
    baseline: Option<String>,
}

pub fn run(arguments: &Arguments, global: &Global) -> Result<Exit> {
    ensure!(
        !is_standard_stream(&arguments.output),
        "-o takes a folder here; --json prints the summary"
    );
    let files = Files::sparing(arguments.cases.iter().chain(&arguments.merge));
    let Gathered { results, path, exit, baseline } = match &arguments.cases {
        Some(source) => measure(source, arguments, &files, global)?,
        None => merge(arguments, &files)?,
    };
    if baseline.is_some() && results.header.algorithms.len() == 1 {
        terminal::warn("the baseline is the only algorithm, so nothing is compared with it");
    }
    let summary = match baseline {
        Some(baseline) => Summary::against(&results, &baseline)?,
        None => Summary::of(&results),
    };
    let mut written = Vec::from_iter((!arguments.dry_run).then(|| path.clone()));
    for &format in &arguments.format {
        for (ending, content) in reports(format, &results, &summary, arguments.by_net)? {
            let mut name = path.file_stem().unwrap_or_default().to_owned();
            name.push(ending);
            files.write_bytes(&path.with_file_name(&name), content)?;
            written.push(path.with_file_name(name));
        }
    }
    terminal::report(global.json, || summary.json(&written), || text(&summary, arguments.by_net))?;
    for file in written.iter().filter(|_| !global.json) {
        terminal::note(format_args!("wrote {}", file.display()));
    }
    Ok(exit.max(Exit::incomplete_if(!summary.is_complete())))
}

/// The files of one format: how each one's name ends, and its content.
fn reports(
    format: Report,
    results: &Results,
    summary: &Summary,
    by_net: bool,
) -> Result<Vec<(String, Vec<u8>)>> {
    type Table = fn(&Summary) -> String;
    let tables = |extension, [whole, of_nets]: [Table; 2]| {
        let of_nets = by_net.then(|| (format!("_nets.{extension}"), of_nets(summary).into()));
        [(format!(".{extension}"), whole(summary).into())].into_iter().chain(of_nets).collect()
    };
    let plots = |extension, render: fn(&Plot) -> pnslice_bench::Result<Vec<u8>>| {
        let file =
            |plot: &Plot| Ok((format!("_{}.{extension}", safe_name(&plot.name)), render(plot)?));
        pnslice_bench::plots(results, summary).iter().map(file).collect::<Result<_>>()
    };
    Ok(match format {
        Report::Jsonl => Vec::new(),
        Report::Csv => vec![(".csv".into(), pnslice_bench::csv(results))],
        Report::Md => tables("md", [pnslice_bench::markdown, pnslice_bench::markdown_by_net]),
        Report::Tex => tables("tex", [pnslice_bench::latex, pnslice_bench::latex_by_net]),
        Report::Html => vec![(".html".into(), pnslice_bench::html(results, summary).into())],
        Report::Pdf => plots("pdf", Plot::pdf)?,
        Report::Svg => plots("svg", |plot| Ok(plot.svg().into()))?,
        Report::Png => plots("png", Plot::png)?,
    })
}

fn text(summary: &Summary, by_net: bool) -> String {
    let render = |rows: Vec<Vec<String>>| {
        table::render(&format!("<{}", ">".repeat(rows[0].len() - 1)), rows)
    };
    let mut text = format!("{}\n{}\n", render(summary.cells()), inert(summary.caption()));
    if by_net {
        text += &format!("\n{}", render(summary.cells_by_net()));
    }
    for column in summary.columns.iter().filter(|column| !column.failures.is_empty()) {
        text += "\n";
        for group in column.failures.iter().take(MOST_CAUSES) {
            text += &(inert(format_args!("{} {group}", column.name)) + "\n");
            text.extend(group.command.iter().map(|it| format!("  to reproduce: {}\n", inert(it))));
        }
        if column.failures.len() > MOST_CAUSES {
            text += &format!(
                "--json has all {} causes for {}.\n",
                column.failures.len(),
                inert(&column.name)
            );
        }
    }
    text
}

fn measure(
    source: &Path,
    arguments: &Arguments,
    files: &Files,
    global: &Global,
) -> Result<Gathered> {
    let copies: Vec<_> = arguments.algorithm.iter().filter_map(|it| labelled(it)).collect();
    let algorithms = global.algorithms_with(true, &copies)?;
    algorithms.requested()?;
    let baseline = arguments.baseline.as_ref().map(|name| algorithms.get(name)).transpose()?;
    let names = arguments.algorithm.iter().map(|it| labelled(it).map_or(&**it, |(label, _)| label));
    let entrants = algorithms.named(names)?;
    let drawing = Drawing {
        per_net: arguments.criteria.get(),
        examinations: arguments.examination.clone(),
        seed: arguments.seed,
    };
    let cases = match arguments.findings {
        true => Cases::of_findings(
            source,
            &algorithms,
            &global.reading(),
            [global.stage_budget(), global.budget()],
            &Watcher::new(),
        )?,
        false => Cases::open_within(source, &drawing, &global.reading(), global.stage_budget())?,
    };
    let mut bench = Bench::new(&cases, &algorithms, entrants)?;
    if let Some(baseline) =
        baseline.filter(|it| bench.entrants.iter().all(|other| other.name() != it.name()))
    {
        let checked = Bench::new(&cases, &algorithms, vec![baseline])?;
        bench.entrants.extend(checked.entrants);
    }
    bench.properties = properties(&arguments.preserve)?;
    bench.states = arguments.states;
    bench.jobs = arguments.jobs.get();
    bench.shard = arguments.shard;
    bench.budget = global.budget();
    if global.threads.is_none() {
        bench.budget.threads = (bench.budget.threads / bench.jobs).max(1);
    }
    cases.warnings.iter().chain(&cases.check(bench.shard)?).for_each(terminal::warn);

    let shard =
        bench.shard.map_or(String::new(), |part| format!("_{}of{}", part.number, part.count));
    let path = arguments.output.join(format!("{}_bench{shard}.jsonl", cases.name));
    files.check(&path)?;
    let header = bench.header()?;
    if !(arguments.dry_run || arguments.resume) {
        set_aside(&path)?;
    }
    let journal =
        if arguments.dry_run { Journal::in_memory(header) } else { Journal::open(&path, header)? };

    let exit = report_problems(&algorithms);
    interrupts::catch();
    let results = bench.run(journal, &BenchWatcher::new())?;
    if interrupts::happened() {
        terminal::warn("interrupted; the same command with --resume goes on from here");
    }
    let (exit, baseline) = (
        exit.max(Exit::incomplete_if(interrupts::happened())),
        baseline.map(|it| it.name().into()),
    );
    Ok(Gathered { results, path, exit, baseline })
}

fn merge(arguments: &Arguments, files: &Files) -> Result<Gathered> {
    let results = Results::merge(&arguments.merge)?;
    arguments.baseline.as_ref().map(|name| results.header.position(name)).transpose()?;
    let path = arguments.output.join(format!("{}_bench.jsonl", safe_name(&results.header.name)));
    // Reporting again on a finished run leaves its results file as it is.
    let is_the_input = arguments.merge.len() == 1 && files.check(&path).is_err();
    if !(arguments.dry_run || is_the_input) {
        files.check(&path)?;
        set_aside(&path)?;
        files.write(&path, |out| Ok(results.write(out)?))?;
    }
    let missing = results.missing();
    if missing > 0 {
        terminal::warn(format_args!(
            "{missing} results are missing: a shard is absent or unfinished"
        ));
    }
    Ok(Gathered {
        results,
        path,
        exit: Exit::incomplete_if(missing > 0),
        baseline: arguments.baseline.clone(),
    })
}

fn set_aside(path: &Path) -> Result<()> {
    if let Some(earlier) = pnslice_bench::set_aside(path)? {
        terminal::note(format_args!("the earlier results are now {}", earlier.display()));
    }
    Ok(())
}
