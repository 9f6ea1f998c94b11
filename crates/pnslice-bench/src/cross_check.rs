//! Holding the answers to one case against each other, and against a short search of our own.

use std::path::Path;
use std::time::Duration;

use pnslice_api::core::{Control, Monitor};
use pnslice_api::host::Origin;
use pnslice_api::{
    Algorithm, Budget, Claim, Referee, Refutation, Section, Slice, reproduction, shell,
};

use crate::case::Case;
use crate::cases::Cases;
use crate::results::Refuted;

/// The referee's time for each promise. The other rows' witnesses are tried whatever the time, and
/// a sound answer seldom needs a search at all.
const TIME: Duration = Duration::from_millis(100);

/// For each entrant and its section of one row, how the row breaks a promise, if it does. `asked`
/// has the case's net, and gets its question.
pub fn refutations(
    (cases, case): (&Cases, &Case),
    asked: &mut pnslice_api::Case,
    answers: &[(&Algorithm, Section)],
    budget: Budget,
    monitor: &dyn Monitor,
) -> Vec<Option<Refuted>> {
    let rows = || answers.iter().flat_map(|(_, section)| &section.rows);
    let run = |row: &pnslice_api::Row| match &row.claim {
        Some(Claim::Refuted(run)) => Some(run.clone()),
        _ => row.answer.witness.clone(),
    };
    asked.criterion = answers.first().map_or(Vec::new(), |(_, section)| section.criterion.clone());
    asked.criterion.sort_unstable();
    asked.sequence = case.finding.as_ref().map_or(Vec::new(), |it| it.run.clone());
    asked.witnesses = rows().filter_map(run).collect();

    let control = &Control::new(Budget::new(budget.time.min(TIME), budget.memory, 1), monitor);
    let referee = Referee::new(asked);
    let refute = |((algorithm, section), row): (&(&Algorithm, Section), &pnslice_api::Row)| {
        let about = algorithm.description();
        match &row.slice {
            Some(Slice::Reduced(net)) => {
                referee.refute_reduction(about, net, section.level, control)
            }
            _ => referee.refute(about, &row.answer, control),
        }
    };
    let found: Vec<_> = answers.iter().zip(rows()).map(refute).collect();

    let spelled = |(algorithm, found): (&Algorithm, Option<Refutation>)| {
        let Refutation { promise, reason, witness, .. } = found?;
        asked.witnesses = Vec::from_iter(witness);
        let plugin = match algorithm.origin() {
            Origin::Library(path) => path,
            Origin::Builtin => Path::new(algorithm.own_name()),
        };
        let here = std::env::current_dir().unwrap_or_default();
        let plugin = plugin.strip_prefix(here).unwrap_or(plugin);
        let mut words = reproduction(plugin, algorithm, &case.path, asked);
        words.extend(cases.reading.net.iter().flat_map(|id| ["--net".into(), id.clone()]));
        Some(Refuted { promise, reason, command: shell::command(words.iter().map(String::as_str)) })
    };
    answers.iter().map(|(algorithm, _)| *algorithm).zip(found).map(spelled).collect()
}
