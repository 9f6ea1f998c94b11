//! Holding an answer against the library's own engines, on a net of any size.

use std::cell::OnceCell;

use pnslice_check::{Case, check_against, check_form, random_run, up_to_aim};
use pnslice_core::{
    Answer, Control, Description, Goal, Level, Promise, Reduction, Status, Subnet, TransitionId,
    closure,
};
use pnslice_reach::Prover;

use super::likeness::Likeness;
use super::testing::{Fault, Run, Tests, share};

/// The random runs that an answer is held against. The runs that the engines aim find most faults,
/// and these find some that no aim foresees.
const WALKS: u64 = 4;
/// The dropped transitions that runs are steered through. More would leave each too little time.
const DETOURS: usize = 12;

/// The proof that an answer breaks its algorithm's promise.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Refutation {
    /// The broken promise.
    pub promise: Promise,
    /// How it is broken.
    pub reason: String,
    /// The run of the net that shows it, if one does.
    pub witness: Option<Vec<TransitionId>>,
}

/// Judges the answers to one case. It refutes only with a proof: a run that it has fired, or an
/// engine's verdict. What it cannot tell in its time, it lets pass.
pub struct Referee<'a> {
    case: &'a Case,
    prover: Prover<'a>,
    walks: OnceCell<Vec<Run>>,
    /// A shortest run to the case's aim, and whether it is proved that there is none.
    shortest: OnceCell<(Option<Run>, bool)>,
}

impl<'a> Referee<'a> {
    /// A referee that knows the case's own [witnesses](Case::witnesses).
    pub fn new(case: &'a Case) -> Self {
        let (walks, shortest) = Default::default();
        Self { case, prover: Prover::new(&case.net), walks, shortest }
    }

    /// The first promise that a slicer's answer breaks, if any. Each promise gets the control's time.
    pub fn refute(
        &self,
        about: &Description,
        answer: &Answer,
        control: &Control,
    ) -> Option<Refutation> {
        about.promises.iter().find_map(|promise| self.test(promise, answer, control).err())
    }

    /// How a reducer's result fails to keep the level that it was asked for, if it does.
    pub fn refute_reduction(
        &self,
        about: &Description,
        reduction: &Reduction,
        level: Level,
        control: &Control,
    ) -> Option<Refutation> {
        self.test_reduction(about, reduction, level, control).err()
    }

    pub(super) fn test(
        &self,
        promise: &Promise,
        answer: &Answer,
        control: &Control,
    ) -> Result<Tests, Refutation> {
        if !matches!(answer.status, Status::Ok | Status::NoSlice) {
            return Ok(Tests::default());
        }
        let control = &Control::new(control.budget(), control.monitor());
        let form = check_form(promise, self.case, answer).map_err(|reason| (reason, None));
        let tested = form.and_then(|()| match promise {
            Promise::Maximal | Promise::Shortest | Promise::Smallest => {
                self.against_witnesses(promise, answer, control)
            }
            Promise::Safety | Promise::Ctl if self.case.goal.is_none() => {
                let (net, slice) = (&self.case.net, answer.subnet(&self.case.net));
                let level =
                    if *promise == Promise::Ctl { Level::Branching } else { Level::Markings };
                let (part, runs) =
                    (Reduction::of_subnet(net, &slice), self.runs(Some(&slice), control));
                Likeness::new(self.case, &self.prover, &part, "slice", control)
                    .of_slice(&slice, runs, level)
            }
            _ => Ok(Tests::default()),
        });
        tested.map_err(|(reason, witness)| Refutation { promise: promise.clone(), reason, witness })
    }

    pub(super) fn test_reduction(
        &self,
        about: &Description,
        reduction: &Reduction,
        level: Level,
        control: &Control,
    ) -> Result<Tests, Refutation> {
        let control = &Control::new(control.budget(), control.monitor());
        let likeness = Likeness::new(self.case, &self.prover, reduction, "reduced net", control);
        let tested =
            likeness.of_reduction(self.runs(None, control), level, about.needs_fairness_at(level));
        let promise = promise_at(about, level);
        tested.map_err(|(reason, witness)| Refutation { promise, reason, witness })
    }

    fn against_witnesses(
        &self,
        promise: &Promise,
        answer: &Answer,
        control: &Control,
    ) -> Result<Tests, Fault> {
        let (case, mut tests) = (self.case, Tests::default());
        let slice = (*promise == Promise::Maximal).then(|| answer.subnet(&case.net));
        let smallest = std::iter::once_with(|| {
            let is_wanted = *promise == Promise::Smallest && answer.witness.is_some();
            is_wanted.then(|| self.prover.smallest(&case.aim(), &share(control)).witness)?
        });
        for run in self.runs(slice.as_ref(), control).chain(smallest.flatten()) {
            let Some(run) = up_to_aim(case, &run) else { continue };
            let is_a_test = check_against(promise, case, answer, run);
            if is_a_test.map_err(|reason| (reason, Some(run.to_vec())))? {
                tests.add_run(run);
            }
        }
        // Where no run gets there, every slice is maximal, and a search is right to have none.
        tests.verdicts += u64::from(self.shortest(control).1);
        Ok(tests)
    }

    fn shortest(&self, control: &Control) -> &(Option<Run>, bool) {
        self.shortest.get_or_init(|| {
            let outcome = self.prover.shortest(&self.case.aim(), &share(control));
            (outcome.witness, outcome.verdict == pnslice_search::Verdict::Impossible)
        })
    }

    /// Runs of the net, the cheapest first. Those after the case's own are looked for only while
    /// there is time. Some take a detour through what a `slice` drops.
    fn runs<'s>(
        &'s self,
        slice: Option<&'s Subnet>,
        control: &'s Control,
    ) -> impl Iterator<Item = Run> + 's {
        let net = &self.case.net;
        let shortest = std::iter::once_with(|| self.shortest(control).0.clone()).flatten();
        let walks = std::iter::once_with(move || {
            self.walks
                .get_or_init(|| (0..WALKS).map(|seed| random_run(net, seed)).collect())
                .clone()
        });
        let suspects = slice.into_iter().flat_map(|slice| self.suspects(slice));
        let detours = suspects
            .take_while(|_| control.stop().is_none())
            .filter_map(|suspect| self.detour(suspect, control));
        self.case.witnesses.iter().cloned().chain(shortest).chain(walks.flatten()).chain(detours)
    }

    /// Some dropped transitions that change a place of the slice or of the criterion, and that tokens
    /// can flow to. Only such transitions let the net do what the slice cannot.
    fn suspects(&self, slice: &Subnet) -> Vec<TransitionId> {
        let (net, mut watched) = (&self.case.net, slice.places.clone());
        watched.extend(self.case.criterion.iter().copied());
        let fed = closure::forward(net, &Subnet::whole(net)).transitions;
        let dropped = || fed.iter().filter(|&it| !slice.contains(it));
        let raises = |&it: &TransitionId| net.raised(it).any(|place| watched.contains(place));
        let lowers = |&it: &TransitionId| net.lowered(it).any(|place| watched.contains(place));
        let spread = |all: Vec<_>| {
            let stride = all.len().div_ceil(DETOURS).max(1);
            all.into_iter().step_by(stride)
        };
        let lowering = dropped().filter(|it| !raises(it) && lowers(it));
        spread(dropped().filter(raises).collect()).chain(spread(lowering.collect())).collect()
    }

    /// A run that fires a transition as soon as it can, and goes on to the case's aim if it can.
    fn detour(&self, through: TransitionId, control: &Control) -> Option<Run> {
        let net = &self.case.net;
        let mut run = self.prover.shortest(&Goal::Fire(vec![through]), &share(control)).witness?;
        let mut later = net.clone();
        later.set_marking(net.replay(&run).ok()?).ok()?;
        run.extend(
            Prover::new(&later).any(&self.case.aim(), &share(control)).witness.unwrap_or_default(),
        );
        Some(run)
    }
}

/// The promise by which a reducer keeps a level.
pub(super) fn promise_at(about: &Description, level: Level) -> Promise {
    if about.needs_fairness_at(level) { Promise::Ctl } else { level.into() }
}
