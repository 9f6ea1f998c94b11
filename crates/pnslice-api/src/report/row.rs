//! One algorithm's answer.

use std::collections::BTreeMap;
use std::fmt;
use std::path::PathBuf;
use std::time::Duration;

use pnslice_analysis::{Change, Property};
use pnslice_core::{Answer, Level, Net, Promise, Sizes, Status, TransitionId};
use pnslice_host::Algorithm;
use pnslice_reach::{Decision, Evidence};

use crate::reasons::Reason;
use crate::report::claim::Claim;
use crate::slice::Slice;
use crate::text::two_decimals;

/// What became of some properties in a slice.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Preservation {
    /// The change of each property.
    pub changes: BTreeMap<Property, Change>,
    /// The value of each property in the net and in the slice, in words.
    pub values: BTreeMap<Property, [String; 2]>,
    /// Why the slice does not preserve all the properties, if it does not.
    pub fault: Option<String>,
}

/// How a row ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum RowStatus {
    /// The status that the row's algorithm gave.
    Answered(Status),
    /// There is a slice, but it does not preserve what it should.
    Rejected,
}

impl fmt::Display for RowStatus {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Answered(status) => status.fmt(f),
            Self::Rejected => f.pad("rejected"),
        }
    }
}

/// One algorithm's slice, and what is known of it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Row {
    /// The algorithm's name, or `none` where no algorithm suits the question.
    pub algorithm: String,
    /// What the algorithm answered, after the host's checks.
    pub answer: Answer,
    /// The slice, if there is one.
    pub slice: Option<Slice>,
    /// The slice's sizes.
    pub sizes: Option<Sizes>,
    /// The percentage of the net's nodes that the slice drops, to two decimals.
    pub reduction: Option<f64>,
    /// The algorithm's own time.
    pub elapsed: Duration,
    /// What became of the properties that the slice should preserve.
    pub preservation: Preservation,
    /// Where the slice was written.
    pub files: Vec<PathBuf>,
    /// For a reducer, what its result keeps without fairness.
    pub level: Option<Level>,
    /// Where a reduced net's lifting was written.
    pub lifting: Option<PathBuf>,
    /// Where the formula was also written in LoLA's text, if the net was written for LoLA.
    pub translation: Option<PathBuf>,
    /// Why a search has no slice.
    pub explanation: Option<Reason>,
    /// What became of a foreign plugin's "never" or "shortest". A stock algorithm's word is a proof.
    pub claim: Option<Claim>,
    /// The algorithm's promises, which decide what the answer proves.
    pub(crate) promises: Vec<Promise>,
    /// Whether the answer comes from the library's own prover, so that no promise is needed.
    pub(crate) is_from_prover: bool,
}

impl Row {
    pub(crate) fn new(
        net: &Net,
        algorithm: Option<&Algorithm>,
        mut answer: Answer,
        elapsed: Duration,
    ) -> Self {
        let reduced = answer.reduction.take().map(|reduction| Slice::Reduced(reduction.into()));
        let slice = reduced
            .or_else(|| (answer.status == Status::Ok).then(|| Slice::Subnet(answer.subnet(net))));
        let sizes = slice.as_ref().map(|slice| slice.sizes(net));
        Self {
            algorithm: algorithm.map_or("none", Algorithm::name).into(),
            answer,
            slice,
            sizes,
            reduction: sizes.map(|sizes| two_decimals(sizes.reduction(&net.sizes()))),
            elapsed,
            preservation: Preservation::default(),
            files: Vec::new(),
            level: None,
            lifting: None,
            translation: None,
            explanation: None,
            claim: None,
            is_from_prover: false,
            promises: algorithm.map_or(Vec::new(), |known| known.description().promises.clone()),
        }
    }

    /// Whether the row's algorithm looks for a run.
    pub fn is_search(&self) -> bool {
        self.is_from_prover || self.promises.iter().any(Promise::needs_search)
    }

    /// Whether the row says that no run achieves the goal. A maximal slice holds a part of every
    /// increasing sequence, so an empty one says that too.
    pub(crate) fn says_never(&self) -> bool {
        self.answer.status == Status::NoSlice
            && (self.is_search() || self.promises.contains(&Promise::Maximal))
    }

    /// Whether what the row says of all runs is proved, and not just a plugin's [claim](Self::claim).
    pub(crate) fn is_backed(&self) -> bool {
        matches!(self.claim, None | Some(Claim::Confirmed))
    }

    /// Whether the row proves that no run achieves the goal.
    pub fn proves_never(&self) -> bool {
        self.says_never() && self.is_backed()
    }

    /// A run that achieves the goal: the witness, or the run that refutes the row's "never".
    pub(crate) fn run(&self) -> Option<&[TransitionId]> {
        match (&self.answer.witness, &self.claim) {
            (Some(run), _) | (_, Some(Claim::Refuted(run))) => Some(run),
            _ => None,
        }
    }

    /// Whether a run gets to what was asked for, if this row decides that.
    pub fn decision(&self) -> Option<Decision> {
        if let Some(run) = self.run() {
            return Some(Decision::Holds(Evidence::Run(run.into())));
        }
        let reason = self.explanation.as_ref().and_then(|reason| reason.explanation.clone());
        self.proves_never()
            .then(|| Decision::Fails(reason.map_or(Evidence::Exhaustion, Evidence::Reason)))
    }

    /// The status as reports give it.
    pub fn status(&self) -> RowStatus {
        match self.preservation.fault {
            Some(_) => RowStatus::Rejected,
            None => RowStatus::Answered(self.answer.status),
        }
    }

    /// The sizes of the slice, unless it was rejected. They stay when a row forgets its nodes.
    pub fn accepted_sizes(&self) -> Option<Sizes> {
        self.sizes.filter(|_| self.preservation.fault.is_none())
    }

    /// Gives back the memory that grows with the net.
    pub(crate) fn forget_nodes(&mut self) {
        (self.slice, self.answer.places, self.answer.transitions) = (None, Vec::new(), Vec::new());
        self.explanation.iter_mut().for_each(|reason| reason.explanation = None);
    }

    /// The slice, unless it was rejected.
    pub fn accepted(&self) -> Option<&Slice> {
        self.slice.as_ref().filter(|_| self.preservation.fault.is_none())
    }

    /// Why there is no slice, or why it is not proved best.
    pub fn reason(&self) -> Option<&str> {
        let reason = self.preservation.fault.as_deref().unwrap_or(&self.answer.reason);
        Some(reason).filter(|reason| !reason.is_empty())
    }

    /// Whether the algorithm owes an answer. One that nobody `asked_for` may decline.
    pub fn falls_short(&self, asked_for: bool) -> bool {
        match self.answer.status {
            Status::Ok | Status::NoSlice => false,
            Status::Unsupported => asked_for,
            _ => true,
        }
    }
}
