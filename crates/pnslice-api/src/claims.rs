//! Putting the claims of foreign plugins to the prover, and saying what came of them.

use pnslice_core::{Control, Goal, Promise};
use pnslice_reach::Prover;
use pnslice_search::Verdict;

use crate::report::claim::Claim;
use crate::report::row::Row;
use crate::text::{counted, enumerated};

impl Claim {
    /// Puts a row's claim to the prover, if the row makes one.
    pub(crate) fn of(
        row: &Row,
        goal: Option<&Goal>,
        prover: &Prover,
        control: &Control,
    ) -> Option<Self> {
        let says_shortest =
            row.promises.contains(&Promise::Shortest) && row.answer.optimal == Some(true);
        if !row.says_never() && !says_shortest {
            return None;
        }
        let Some(goal) = goal else { return Some(Self::Unconfirmed) };
        let claimed = row.answer.witness.as_ref().map(Vec::len);
        let outcome = if claimed.is_some() {
            prover.shortest(goal, control)
        } else {
            prover.any(goal, control)
        };
        Some(match (outcome.witness, outcome.verdict) {
            (Some(run), _) if claimed.is_none_or(|steps| run.len() < steps) => Self::Refuted(run),
            (_, Verdict::Optimal | Verdict::Impossible) => Self::Confirmed,
            _ => Self::Unconfirmed,
        })
    }
}

/// A sentence for the rows whose claim is refuted, and one for those whose "never" nothing backs.
pub fn in_words(rows: &[Row]) -> Vec<String> {
    let refuted = |row: &Row| match &row.claim {
        Some(Claim::Refuted(run)) => Some(format!(
            "The plugin {} claims \"{}\", which is wrong: a run of {} gets there.",
            row.algorithm,
            if row.says_never() { "never" } else { "shortest" },
            counted(run.len(), "step")
        )),
        _ => None,
    };
    let mut sentences: Vec<_> = rows.iter().filter_map(refuted).collect();
    let unconfirmed =
        rows.iter().filter(|row| row.says_never() && row.claim == Some(Claim::Unconfirmed));
    let names: Vec<_> = unconfirmed.map(|row| row.algorithm.clone()).collect();
    if !names.is_empty() && !rows.iter().any(Row::proves_never) {
        let subject = match enumerated(&names, "and") {
            name if names.len() == 1 => format!("The plugin {name} claims"),
            names => format!("The plugins {names} claim"),
        };
        let is_wrong = rows.iter().any(|row| row.run().is_some());
        let standing = if is_wrong { "is wrong" } else { "pnslice has not confirmed" };
        sentences.push(format!("{subject} \"never\", which {standing}."));
    }
    sentences
}
