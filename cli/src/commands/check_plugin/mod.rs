//! `pnslice check-plugin`: holds a library's algorithms to the promises that they declare.

mod trial;

use std::path::{Path, PathBuf};

use anyhow::Result;
use pnslice_check::{Case, shrink};
use pnslice_core::{Need, Promise};
use pnslice_formats::{Document, Format};
use pnslice_host::Algorithm;
use serde_json::{Value, json};

use crate::arguments::Global;
use crate::export::{Files, safe_name};
use crate::plugins::Plugins;
use crate::table::{self, counted, row};
use crate::{Exit, input, names, shell, terminal};
use trial::{Trial, Violation};

#[derive(clap::Args)]
pub struct Arguments {
    /// The plugin's library
    #[arg(value_name = "LIB")]
    library: PathBuf,
    /// Check just this net, such as a saved counter-example
    #[arg(requires = "criterion")]
    net: Option<PathBuf>,
    /// The criterion for that net
    criterion: Option<String>,
    /// The run for that net
    #[arg(long, value_name = "T1,T2", requires = "net")]
    sequence: Option<String>,
    /// Check only these of the library's algorithms
    #[arg(short, long, value_name = "A,B", value_delimiter = ',')]
    algorithm: Vec<String>,
    /// The number of random nets
    #[arg(long, value_name = "N", default_value_t = 1000, value_parser = clap::value_parser!(u64).range(1..))]
    cases: u64,
    /// The seed of the first net
    #[arg(long, value_name = "S", default_value_t = 0)]
    seed: u64,
    /// The folder for counter-examples
    #[arg(short, long, value_name = "DIR", default_value = "output")]
    output: PathBuf,
}

/// A broken promise, and how to see it again.
struct Failure {
    violation: Violation,
    file: PathBuf,
    command: String,
}

struct Verdict<'a> {
    algorithm: &'a Algorithm,
    cases: u64,
    settled: u64,
    failure: Option<Failure>,
    /// The promises that were tested to the end.
    passed: Vec<Promise>,
}

pub fn run(arguments: &Arguments, global: &Global) -> Result<Exit> {
    let global = &Global { plugin: vec![arguments.library.clone()], ..global.clone() };
    let plugins = Plugins::load(global, true)?;
    let requested = plugins.requested()?;
    let algorithms = if arguments.algorithm.is_empty() {
        requested
    } else {
        plugins.named(&arguments.algorithm)?
    };
    let given =
        arguments.net.as_deref().map(|file| given_case(file, arguments, global)).transpose()?;
    let verdicts = algorithms.into_iter().map(|algorithm| {
        let trial = Trial::new(algorithm, plugins.runner(), global.budget());
        check(trial, given.as_ref(), arguments, global)
    });
    let verdicts = verdicts.collect::<Result<Vec<_>>>()?;
    let passed = verdicts.iter().all(Verdict::is_pass);
    if global.json {
        terminal::print_json(
            &json!({"passed": passed, "algorithms": verdicts.iter().map(Verdict::json).collect::<Vec<_>>()}),
        )?;
    } else {
        terminal::print(verdicts.iter().map(Verdict::text).collect::<Vec<_>>().join("\n"))?;
    }
    Ok(Exit::incomplete_if(!passed))
}

fn given_case(file: &Path, arguments: &Arguments, global: &Global) -> Result<Case> {
    let net = input::net(file, global)?.net;
    let mut criterion =
        names::criterion(&net, arguments.criterion.as_deref().unwrap_or_default(), global)?;
    criterion.sort_unstable();
    let sequence =
        names::sequence(&net, arguments.sequence.as_deref().unwrap_or_default(), global)?;
    Ok(Case::new(net, criterion, sequence))
}

fn check<'a>(
    mut trial: Trial<'a>,
    given: Option<&Case>,
    arguments: &Arguments,
    global: &Global,
) -> Result<Verdict<'a>> {
    let algorithm = trial.algorithm;
    let about = algorithm.description();
    let total = if given.is_some() { 1 } else { arguments.cases };
    let bar = terminal::progress_bar(total as usize).with_message(about.name.clone());
    let mut verdict =
        Verdict { algorithm, cases: 0, settled: 0, failure: None, passed: Vec::new() };
    let mut broken = None;
    while verdict.cases < total && broken.is_none() {
        let case = given.cloned().unwrap_or_else(|| {
            Case::random(arguments.seed.wrapping_add(verdict.cases), &about.features)
        });
        verdict.cases += 1;
        bar.inc(1);
        match trial.judge(&case) {
            Ok(settled) => verdict.settled += u64::from(settled),
            // Each attempt at a smaller case would wait for the time-out again.
            Err(violation) if violation.hung || given.is_some() => broken = Some((case, violation)),
            Err(mut violation) => {
                let small = shrink(case, |smaller| {
                    let again = trial
                        .judge(smaller)
                        .err()
                        .filter(|again| again.promise == violation.promise && !again.hung);
                    again.map(|again| violation = again).is_some()
                });
                broken = Some((small, violation));
            }
        }
    }
    bar.finish_and_clear();
    if broken.is_none() {
        verdict.passed =
            about.promises.iter().filter(|promise| Trial::tests(promise)).cloned().collect();
        if about.promises.contains(&Promise::Cancellable) {
            let case = given.cloned().unwrap_or_else(Case::endless);
            broken = trial.cancel(&case).err().map(|violation| (case, violation));
        }
    }
    verdict.failure = broken
        .map(|(case, violation)| save(algorithm, case, violation, arguments, global))
        .transpose()?;
    Ok(verdict)
}

fn save(
    algorithm: &Algorithm,
    case: Case,
    violation: Violation,
    arguments: &Arguments,
    global: &Global,
) -> Result<Failure> {
    let (criterion, sequence) = (
        names::spell_list(&case.net, &case.criterion),
        names::spell_list(&case.net, &case.sequence),
    );
    let name = safe_name(&format!("{}_{}_counterexample", algorithm.name(), violation.label()));
    let file =
        arguments.net.clone().unwrap_or_else(|| arguments.output.join(format!("{name}.pnml")));
    if arguments.net.is_none() {
        let document = Document::new("counterexample", case.net);
        Files::sparing([])
            .write(&file, |out| Ok(pnslice_formats::write(&document, Format::Iso, out)?))?;
    }
    let (library, net) = (shell::operand(&arguments.library), shell::operand(&file));
    let mut words =
        vec!["pnslice", "check-plugin", &library, &net, &criterion, "-a", algorithm.name()];
    if algorithm.description().needs.contains(&Need::Sequence) {
        words.extend(["--sequence", &sequence]);
    }
    words.extend(global.set.iter().flat_map(|setting| ["--set", setting]));
    Ok(Failure { violation, command: shell::command(words), file })
}

impl Verdict<'_> {
    /// An algorithm that never answers breaks no promise, and has shown nothing either.
    fn is_pass(&self) -> bool {
        self.failure.is_none() && self.settled > 0
    }

    fn outcomes(&self) -> impl Iterator<Item = (&Promise, &'static str)> {
        let broken = self.failure.as_ref().and_then(|failure| failure.violation.promise.as_ref());
        self.algorithm.description().promises.iter().map(move |promise| match promise {
            _ if broken == Some(promise) => (promise, "broken"),
            _ if self.passed.contains(promise) && self.settled > 0 => (promise, "holds"),
            _ => (promise, "untested"),
        })
    }

    fn json(&self) -> Value {
        let failure = self.failure.as_ref().map(|Failure { violation, file, command }| {
            json!({"promise": violation.label(), "reason": violation.reason, "file": file.to_string_lossy(), "command": command})
        });
        json!({
            "name": self.algorithm.name(),
            "passed": self.is_pass(),
            "cases": self.cases,
            "settled": self.settled,
            "promises": self.outcomes().map(|(promise, outcome)| (promise.to_string(), json!(outcome))).collect::<serde_json::Map<_, _>>(),
            "failure": failure,
        })
    }

    fn text(&self) -> String {
        let word = if self.is_pass() { "passed" } else { "FAILED" };
        let mut rows: Vec<_> = self
            .outcomes()
            .map(|(promise, outcome)| row![format!("  {promise}"), outcome])
            .collect();
        if let Some(Failure { violation, file, command }) = &self.failure {
            rows.extend([row![""], row![format!("  {}", violation.label()), violation.reason]]);
            rows.extend([
                row!["  counter-example", file.display()],
                row!["  to reproduce", command],
            ]);
        }
        let extent = match self.failure {
            Some(_) => format!(" after {}", counted(self.cases, "case")),
            None => format!("; it settled {} of {}", self.settled, counted(self.cases, "case")),
        };
        format!("{}: {word}{extent}\n{}", self.algorithm.name(), table::render("<<", &rows))
    }
}
