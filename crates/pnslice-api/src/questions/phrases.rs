//! What the sentences of several kinds of question share. A sentence claims only what a replayed
//! witness or a promise backs.

use pnslice_core::{Level, Promise, Status, TransitionId};

use crate::model::Model;
use crate::report::row::Row;
use crate::report::section::Section;
use crate::text::{counted, enumerated};

/// A sentence names no more nodes than this, which keeps it to about a line.
pub const MOST_NAMED: usize = 4;

/// The line that says what reduced nets keep.
pub fn level_line(section: &Section) -> String {
    format!(
        "level: {}",
        section.rows.iter().filter_map(|row| row.level).min().unwrap_or(section.level)
    )
}

/// The answer where all algorithms are reducers.
pub fn of_reduction(model: &Model, section: &Section) -> String {
    let sizes = section.rows.iter().filter_map(Row::accepted_sizes);
    let Some(nodes) = sizes.map(|sizes| sizes.nodes()).min() else {
        return "There is no reduced net.".into();
    };
    let names: Vec<_> = section
        .criterion
        .iter()
        .take(MOST_NAMED + 1)
        .map(|&place| format!("`{}`", model.labels().of(place)))
        .collect();
    let observed = if names.len() > MOST_NAMED {
        counted(section.criterion.len(), "place")
    } else {
        enumerated(&names, "and")
    };
    let kept = match section.level {
        Level::Markings if names.is_empty() => "the answer, which depends on no place".into(),
        _ if names.is_empty() => "whether the net can deadlock".into(),
        Level::Markings => format!("the reachable markings of {observed}"),
        Level::Linear => format!("the runs over {observed}"),
        Level::Branching => format!("the runs and their choices over {observed}"),
        _ => format!("every step over {observed}"),
    };
    let fairly =
        if section.needs_fairness() { ", under fairness and but for deadlocks" } else { "" };
    format!(
        "A net of {}, in place of {}, keeps {kept}{fairly}.",
        counted(nodes, "node"),
        model.net().sizes().nodes()
    )
}

/// The shortest of the witnesses, and whether it is proved that none is shorter.
pub fn best_witness(rows: &[Row]) -> Option<(&[TransitionId], bool)> {
    let is_proved = |row: &Row| {
        row.promises.contains(&Promise::Shortest)
            && row.answer.optimal == Some(true)
            && row.is_backed()
    };
    let witnesses = rows.iter().filter_map(|row| Some((row.run()?, is_proved(row))));
    witnesses.min_by_key(|&(witness, is_proved)| (witness.len(), !is_proved))
}

/// Why the rows decide nothing, to follow the word "is".
pub fn why_open(Section { rows, decider, .. }: &Section) -> String {
    match (rows.iter().find(|row| row.is_search() && row.answer.status == Status::Unknown), decider)
    {
        (Some(stopped), _) => format!("unknown: {}", stopped.answer.reason),
        _ if rows.iter().any(Row::is_search) => "unknown".into(),
        (_, Some(decider)) => format!("not decided here; {decider} decides it"),
        _ => "not decided here".into(),
    }
}
