//! Telling a workflow's proper end from a deadlock.

use pnslice_analysis::{Analysis, Property};
use pnslice_core::{Condition, Control, TransitionId};
use pnslice_search::{Options, Verdict};

use crate::model::Model;
use crate::names::labels::Labels;

/// What is known of a net's other deadlocks, when the one that was found is its final marking.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Ending {
    /// There is none.
    OnlyFinal,
    /// This run ends in one.
    AlsoStuck(Vec<TransitionId>),
    /// The budget ran out.
    Unknown,
}

impl Ending {
    pub(crate) fn of(model: &Model, analysis: &Analysis, control: &Control) -> Option<Self> {
        let run =
            analysis.findings.get(&Property::DeadlockFree)?.evidence.as_ref()?.sequence.as_ref()?;
        let (net, end) = (model.net(), model.net().replay(run).ok()?);
        let is_final = model.final_condition().filter(|it| it.holds(net, &end))?;
        if analysis.deadlocks == Some(1) {
            return Some(Self::OnlyFinal);
        }
        let outcome = pnslice_reach::any(
            net,
            &Condition::All(vec![Condition::Deadlock, !is_final]),
            &Options::default(),
            control,
        );
        Some(match outcome.witness {
            Some(run) => Self::AlsoStuck(run),
            None if outcome.verdict == Verdict::Impossible => Self::OnlyFinal,
            None => Self::Unknown,
        })
    }

    /// It goes on from the evidence for the deadlock.
    pub(crate) fn in_words(&self, labels: &Labels) -> String {
        let rest = match self {
            Self::OnlyFinal => "and there is no other deadlock".into(),
            Self::AlsoStuck(run) => {
                format!("but the net also gets stuck after {}", labels.list(run, 20))
            }
            Self::Unknown => "and whether there is another deadlock is unknown".into(),
        };
        format!("; that is the final marking, {rest}")
    }
}
