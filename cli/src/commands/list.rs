//! `pnslice list`.

use anyhow::Result;
use pnslice_host::Algorithm;
use serde_json::json;

use crate::arguments::Global;
use crate::plugins::Plugins;
use crate::table::{self, row};
use crate::{Exit, report, terminal};

pub fn run(global: &Global, only_requested: bool) -> Result<Exit> {
    let plugins = Plugins::load(global, false)?;
    let algorithms =
        if only_requested { plugins.requested()? } else { plugins.all().iter().collect() };
    let exit = plugins.report_problems();
    if global.json {
        let algorithms: Vec<_> = algorithms.into_iter().map(report::algorithm_json).collect();
        terminal::print_json(
            &json!({"algorithms": algorithms, "warnings": plugins.problems().collect::<Vec<_>>()}),
        )?;
    } else {
        terminal::print(algorithms.into_iter().map(describe).collect::<Vec<_>>().join("\n"))?;
    }
    Ok(exit)
}

fn describe(algorithm: &Algorithm) -> String {
    fn words(words: &[impl ToString]) -> String {
        words.iter().map(ToString::to_string).collect::<Vec<_>>().join(", ")
    }
    let about = algorithm.description();
    let mut rows = vec![
        row!["  keeps", about.summary],
        row!["  promises", words(&about.promises)],
        row!["  handles", words(&about.features)],
        row!["  needs", words(&about.needs)],
    ];
    for option in &about.options {
        let values =
            if option.choices.is_empty() { "TEXT".into() } else { option.choices.join("|") };
        rows.push(row![
            "  option",
            format!("{}={values} (default {:?}): {}", option.key, option.default, option.help)
        ]);
    }
    rows.extend([
        row!["  citation", about.citation],
        row!["  version", about.version],
        row!["  origin", algorithm.origin()],
    ]);
    rows.retain(|row| !row[1].is_empty());
    format!("{}: {}\n{}", about.name, terminal::inert(&about.title), table::render("<<", &rows))
}
