//! `pnslice check-plugin`: holds a library's algorithms to the promises that they declare.

use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};

use anyhow::Result;
use pnslice_api::core::Promise;
use pnslice_api::host::Origin;
use pnslice_api::text::{counted, inert};
use pnslice_api::{
    Algorithm, Algorithms, Breach, Case, Check, Files, Outcome, Question, Verdict, json,
    reproduction, safe_name, shell,
};
use pnslice_bench::{Cases, Drawing};

use crate::commands::goal::Goal;
use crate::exit::{Exit, report_problems};
use crate::options::Global;
use crate::table::{self, row};
use crate::{terminal, watcher};

#[derive(clap::Args)]
pub struct Arguments {
    /// The plugin's library or program, or the name of an algorithm that is at hand
    #[arg(value_name = "PLUGIN")]
    library: PathBuf,
    /// In place of random nets: a net, a folder of nets, or a cases file as `bench` takes it
    net: Option<PathBuf>,
    /// The criterion for that net, as for a saved counter-example [default: random ones]
    criterion: Option<String>,
    #[command(flatten)]
    goal: Goal,
    /// The run for that net
    #[arg(long, value_name = "T1,T2", requires = "net")]
    sequence: Option<String>,
    /// A run of that net to hold the answer against; repeatable
    #[arg(long, value_name = "T1,T2", requires = "net")]
    witness: Vec<String>,
    /// The random criteria to draw for each of your nets
    #[arg(
        long,
        value_name = "N",
        default_value = "5",
        requires = "net",
        conflicts_with = "criterion"
    )]
    criteria: NonZeroUsize,
    /// Check only these of the library's algorithms
    #[arg(short, long, value_name = "A,B", value_delimiter = ',')]
    algorithm: Vec<String>,
    /// The number of random nets
    #[arg(long, value_name = "N", default_value_t = 1000, conflicts_with = "net", value_parser = clap::value_parser!(u64).range(1..))]
    cases: u64,
    /// The seed of the first net, or of the criteria
    #[arg(long, value_name = "S", default_value_t = 0)]
    seed: u64,
    /// The folder for counter-examples
    #[arg(short, long, value_name = "DIR", default_value = "output")]
    output: PathBuf,
}

/// What the algorithms are tested on.
enum Source {
    Random(Check),
    /// One case, which is in a file already.
    Given(Check),
    Drawn(Cases),
}

impl Source {
    fn of(arguments: &Arguments, global: &Global) -> Result<Self> {
        let Some(file) = &arguments.net else {
            return Ok(Self::Random(Check::Random {
                cases: arguments.cases,
                seed: arguments.seed,
            }));
        };
        let Arguments { criterion, goal, sequence, witness, .. } = arguments;
        if criterion.is_some() || goal.is_given() || sequence.is_some() || !witness.is_empty() {
            return given_case(file, arguments, global).map(Self::Given);
        }
        let drawing = Drawing {
            per_net: arguments.criteria.get(),
            seed: arguments.seed,
            ..Drawing::default()
        };
        let cases = Cases::open_within(file, &drawing, &global.reading(), global.stage_budget())?;
        cases.warnings.iter().chain(&cases.check(None)?).for_each(terminal::warn);
        Ok(Self::Drawn(cases))
    }

    fn test(
        &self,
        algorithms: &Algorithms,
        algorithm: &Algorithm,
        global: &Global,
    ) -> Result<Verdict> {
        let bar = |cases| watcher::progress_bar(cases).with_message(algorithm.name().to_owned());
        let (bar, verdict) = match self {
            Self::Random(check) | Self::Given(check) => {
                let bar = bar(check.cases());
                let verdict = check.run(algorithms, algorithm, global.budget(), || bar.inc(1));
                (bar, Ok(verdict))
            }
            Self::Drawn(cases) => {
                let (bar, mut unread) = (bar(cases.all.len() as u64), None);
                let read = bar
                    .wrap_iter(cases.to_check())
                    .map_while(|it| it.map_err(|why| unread = Some(why)).ok());
                let verdict = Check::run_on(read, algorithms, algorithm, global.budget());
                (bar, unread.map_or(Ok(verdict), Err))
            }
        };
        bar.finish_and_clear();
        Ok(verdict?)
    }
}

pub fn run(arguments: &Arguments, global: &Global) -> Result<Exit> {
    let plugin = &arguments.library;
    let name = plugin.to_str().filter(|it| !plugin.exists() && !it.contains(['/', '\\', '.']));
    let mut global = global.clone();
    if name.is_none() {
        global.plugin.insert(0, plugin.clone());
    }
    let (global, algorithms) = (&global, global.algorithms(true)?);
    let offered = name.map_or_else(|| algorithms.requested(), |name| algorithms.named([name]))?;
    let named = algorithms.named(&arguments.algorithm)?;
    let source = Source::of(arguments, global)?;
    report_problems(&algorithms);

    let mut results = Vec::new();
    for algorithm in if named.is_empty() { offered } else { named } {
        let verdict = source.test(&algorithms, algorithm, global)?;
        let failure =
            verdict.breach.as_ref().map(|breach| save(algorithm, breach, &source, arguments));
        results.push((verdict, failure.transpose()?));
    }
    let each = || results.iter().map(|(verdict, failure)| (verdict, failure.as_ref()));
    terminal::report(
        global.json,
        || {
            json::Check::of(
                each().map(|(verdict, failure)| json::Verdict::of(verdict, failure)).collect(),
            )
        },
        || each().map(|(verdict, failure)| text(verdict, failure)).collect::<Vec<_>>().join("\n"),
    )?;
    Ok(Exit::incomplete_if(!each().all(|(verdict, _)| verdict.is_pass())))
}

fn given_case(file: &Path, arguments: &Arguments, global: &Global) -> Result<Check> {
    let model = global.open(file, None)?;
    // A reducer's counter-example may observe no place.
    let listed = arguments.criterion.as_deref().filter(|list| !list.is_empty());
    let mut criterion = listed.map_or(Ok(Vec::new()), |list| model.places(list))?;
    criterion.sort_unstable();
    let sequence = model.sequence(arguments.sequence.as_deref().unwrap_or_default())?;
    let mut case = Case::new(model.net().clone(), criterion, sequence);
    case.witnesses =
        arguments.witness.iter().map(|run| model.sequence(run)).collect::<Result<_, _>>()?;
    case.witnesses.iter().try_for_each(|run| model.replay(run).map(drop))?;
    let asks_no_places = arguments.goal.is_given() || arguments.criterion.is_none();
    if asks_no_places
        && let Question::Goal { goal, .. } = model.resolve(&arguments.goal.query(None)?)?
    {
        (case.criterion, case.goal) = (goal.condition().places(model.net()), Some(goal));
    }
    Ok(Check::Given(Box::new(case)))
}

/// Saves a counter-example, and spells the command that shows it again.
fn save(
    algorithm: &Algorithm,
    breach: &Breach,
    source: &Source,
    arguments: &Arguments,
) -> Result<json::Failure> {
    let file = match (source, &arguments.net) {
        (Source::Given(_), Some(file)) => file.clone(),
        _ => {
            let name =
                safe_name(&format!("{}_{}_counterexample", algorithm.name(), breach.label()));
            let file = arguments.output.join(format!("{name}.pnml"));
            Files::sparing(&arguments.net).check(&file)?;
            breach.save(&file)?;
            file
        }
    };
    let plugin = match algorithm.origin() {
        Origin::Library(file)
            if algorithm.was_requested()
                && !file.ends_with(
                    arguments.library.strip_prefix(".").unwrap_or(&arguments.library),
                ) =>
        {
            file
        }
        _ => &arguments.library,
    };
    let words = reproduction(plugin, algorithm, &file, &breach.case);
    Ok(json::Failure {
        promise: breach.label(),
        reason: breach.reason.clone(),
        file: json::path(&file).into(),
        command: shell::command(words.iter().map(String::as_str)),
    })
}

fn text(verdict: &Verdict, failure: Option<&json::Failure>) -> String {
    let line = |(promise, outcome): (&Promise, Outcome)| {
        let outcome = match (verdict.extent(promise), promise) {
            (Some(_), Promise::Cancellable) => format!("{outcome} on one run that was cancelled"),
            (Some(extent), _) => format!("{outcome} {extent}"),
            (_, Promise::Other(_)) => format!("{outcome}: pnslice knows no such promise"),
            _ => outcome.to_string(),
        };
        row![format!("  {promise}"), outcome]
    };
    let mut rows: Vec<_> = verdict.outcomes().map(line).collect();
    let cases = counted(verdict.cases, "case");
    let extent = match failure {
        Some(json::Failure { promise, reason, file, command }) => {
            rows.extend([row![""], row![format!("  {promise}"), reason]]);
            rows.extend([row!["  counter-example", file], row!["  to reproduce", command]]);
            format!(" after {cases}")
        }
        None => match verdict.declined.as_ref().filter(|_| verdict.settled == 0) {
            Some(why) => format!("; it settled 0 of {cases}: {}", inert(why)),
            None => format!("; it settled {} of {cases}", verdict.settled),
        },
    };
    let word = if verdict.is_pass() { "passed" } else { "FAILED" };
    format!("{}: {word}{extent}\n{}", verdict.algorithm.name, table::render("<<", &rows))
}
