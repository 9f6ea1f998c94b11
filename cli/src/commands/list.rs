//! `pnslice list`.

use anyhow::Result;
use pnslice_api::text::inert;
use pnslice_api::{Algorithm, json};

use crate::exit::{Exit, report_problems};
use crate::options::Global;
use crate::table::{self, row};
use crate::terminal;

pub fn run(global: &Global, only_requested: bool) -> Result<Exit> {
    let algorithms = global.algorithms(false)?;
    let listed =
        if only_requested { algorithms.requested()? } else { algorithms.all().iter().collect() };
    let exit = report_problems(&algorithms);
    if global.json {
        terminal::print_json(&json::List::of(&listed, algorithms.problems()))?;
    } else {
        terminal::print(listed.into_iter().map(describe).collect::<Vec<_>>().join("\n"))?;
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
    format!("{}: {}\n{}", about.name, inert(&about.title), table::render("<<", &rows))
}
