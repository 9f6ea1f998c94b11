//! How far a promise was tested.

use std::fmt;

use pnslice_check::Case;
use serde::Serialize;

use super::testing::Tests;
use crate::text::{counted, enumerated};

/// How far a promise was tested without breaking.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Extent {
    /// The answers on which the promise was put to some test.
    pub answers: u64,
    /// Those of them that were checked in full: by brute force, or since the promise needs no search.
    pub in_full: u64,
    /// The runs that the others were held against.
    pub runs: u64,
    /// The verdicts of the library's engines that the others were held against.
    pub verdicts: u64,
    /// The steps of the longest such run.
    pub longest_run: usize,
    /// The nodes of the largest net among the answers.
    pub largest_net: usize,
}

impl Extent {
    /// Adds an answer that was checked in full, or else against these `tests`.
    pub(super) fn add(&mut self, case: &Case, tests: Option<Tests>) {
        if tests == Some(Tests::default()) {
            return;
        }
        let Tests { runs, longest_run, verdicts } = tests.unwrap_or_default();
        self.answers += 1;
        self.in_full += u64::from(tests.is_none());
        self.runs += runs;
        self.verdicts += verdicts;
        self.longest_run = self.longest_run.max(longest_run);
        self.largest_net = self.largest_net.max(case.net.sizes().nodes());
    }
}

impl fmt::Display for Extent {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (answers, nodes) = (counted(self.answers, "answer"), counted(self.largest_net, "node"));
        write!(f, "on {answers}, for nets of up to {nodes}")?;
        if self.in_full == self.answers {
            return Ok(());
        }
        let runs =
            format!("{} of up to {}", counted(self.runs, "run"), counted(self.longest_run, "step"));
        let tests = [(self.runs, runs), (self.verdicts, counted(self.verdicts, "verdict"))];
        let tests: Vec<_> = tests.into_iter().filter(|it| it.0 > 0).map(|it| it.1).collect();
        match (self.in_full, enumerated(&tests, "and")) {
            (0, tests) => write!(f, ": against {tests}"),
            (in_full, tests) => write!(f, ": {in_full} by brute force, the others against {tests}"),
        }
    }
}
