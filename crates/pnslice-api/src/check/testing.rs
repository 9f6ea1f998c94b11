//! What the referee's tests of an answer have in common: their time, their count, and how they fail.

use pnslice_core::{Control, TransitionId};

/// One search gets this part of the time for an answer, so that a hard one leaves time for others.
const SHARES: u32 = 4;

pub(super) type Run = Vec<TransitionId>;

/// What a promise was held against without breaking.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Tests {
    pub runs: u64,
    pub longest_run: usize,
    /// The questions on which the engines agreed with the answer.
    pub verdicts: u64,
}

impl Tests {
    pub fn add_run(&mut self, run: &[TransitionId]) {
        self.runs += 1;
        self.longest_run = self.longest_run.max(run.len());
    }
}

/// How an answer fails, and the run that shows it.
pub(super) type Fault = (String, Option<Run>);

/// The control of one search among those that test an answer.
pub(super) fn share<'a>(control: &Control<'a>) -> Control<'a> {
    control.share(control.budget().time / SHARES)
}
