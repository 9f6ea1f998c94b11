//! Running one algorithm on one case, and judging the answer.

use std::collections::BTreeMap;
use std::time::{Duration, Instant};

use pnslice_check::{Case, Coverage};
use pnslice_core::{Answer, Budget, Control, Level, Monitor, Promise, Status};
use pnslice_host::Algorithm;

use super::extent::Extent;
use super::referee::{Referee, Refutation, promise_at};
use super::testing::Run;
use crate::algorithms::Algorithms;

/// When a run is cancelled: late enough for its work to have started, and early enough to keep the
/// check short.
const CANCEL_AFTER: Duration = Duration::from_millis(100);
/// The time that a cancelled algorithm has to return: ten times the interval at which it should
/// poll its [`Control`].
const TIME_TO_STOP: Duration = Duration::from_secs(1);

pub struct Violation {
    /// The broken promise. A crash or a hang has none, since it breaks every promise.
    pub promise: Option<Promise>,
    pub reason: String,
    pub hung: bool,
    /// The run of the net that shows it, if the engines found one.
    pub witness: Option<Run>,
}

impl Violation {
    fn of(promise: Option<Promise>, reason: impl ToString) -> Self {
        Self { promise, reason: reason.to_string(), hung: false, witness: None }
    }
}

impl From<Refutation> for Violation {
    fn from(Refutation { promise, reason, witness }: Refutation) -> Self {
        Self { witness, ..Self::of(Some(promise), reason) }
    }
}

pub type Extents = BTreeMap<Promise, Extent>;

struct Impatient(Instant);

impl Monitor for Impatient {
    fn cancelled(&self) -> bool {
        self.0.elapsed() > CANCEL_AFTER
    }
}

pub struct Trial<'a> {
    pub algorithm: &'a Algorithm,
    pub algorithms: &'a Algorithms,
    /// The algorithm's budget for each case.
    pub budget: Budget,
    /// The engines' time for each promise, where brute force cannot tell.
    pub time_to_judge: Duration,
}

impl Trial<'_> {
    fn ask(
        &self,
        case: &Case,
        level: Option<Level>,
        control: Control,
    ) -> Result<Answer, Violation> {
        let run = self
            .algorithms
            .run(self.algorithm, &case.request().with_level(level).with_control(control));
        if run.killed {
            return Err(Violation { hung: true, ..Violation::of(None, run.answer.reason) });
        }
        if run.answer.status == Status::Failed {
            Err(Violation::of(run.broke, run.answer.reason))
        } else {
            Ok(run.answer)
        }
    }

    /// Why the algorithm did not settle the case, if it did not. A broken promise is an error.
    pub fn judge(&self, case: &Case, extents: &mut Extents) -> Result<Option<String>, Violation> {
        let (referee, mut is_settled, mut reason) = (Referee::new(case), false, String::new());
        for level in self.levels() {
            let answer = self.ask(case, level, self.control(1))?;
            self.hold_to_promises(case, &referee, level, &answer, extents)?;
            if answer.is_settled() && self.promises(&Promise::Deterministic) {
                self.repeat(case, level, &answer, extents)?;
            }
            is_settled |= answer.is_settled();
            reason = answer.reason;
        }
        Ok((!is_settled).then_some(reason))
    }

    fn promises(&self, promise: &Promise) -> bool {
        self.algorithm.description().promises.contains(promise)
    }

    fn control(&self, threads: usize) -> Control<'static> {
        Control::new(Budget::new(self.budget.time, self.budget.memory, threads), &())
    }

    /// The levels at which a reducer promises something. A slicer is asked once, at none.
    fn levels(&self) -> impl Iterator<Item = Option<Level>> {
        let about = self.algorithm.description();
        let is_promised = move |&level: &Level| about.is_reducer() && about.keeps(level);
        let levels = Level::ALL.iter().copied().filter(is_promised);
        levels.map(Some).chain((!about.is_reducer()).then_some(None))
    }

    /// Tries brute force, and where that cannot tell, the engines.
    fn hold_to_promises(
        &self,
        case: &Case,
        referee: &Referee,
        level: Option<Level>,
        answer: &Answer,
        extents: &mut Extents,
    ) -> Result<(), Violation> {
        if !matches!(answer.status, Status::Ok | Status::NoSlice) {
            return Ok(());
        }
        let about = self.algorithm.description();
        let control = &Control::new(Budget::new(self.time_to_judge, self.budget.memory, 1), &());
        let mut note =
            |promise: &Promise, tests| extents.entry(promise.clone()).or_default().add(case, tests);
        let broken = |promise: &Promise, reason| Violation::of(Some(promise.clone()), reason);

        if let Some((level, reduction)) = level.zip(answer.reduction.as_deref()) {
            let (promise, is_fair) = (promise_at(about, level), about.needs_fairness_at(level));
            let coverage = pnslice_check::level_coverage(
                &case.net,
                &case.criterion,
                reduction,
                level,
                is_fair,
            );
            let is_open = coverage.map_err(|reason| broken(&promise, reason))? == Coverage::Part;
            let tests = is_open
                .then(|| referee.test_reduction(about, reduction, level, control))
                .transpose()?;
            note(&promise, tests);
            note(&Promise::Lifts, tests);
        }
        for promise in about.promises.iter().filter(|_| level.is_none()) {
            if matches!(promise, Promise::Subnet | Promise::InputsKept) {
                // The host has checked these of every answer.
                note(promise, None);
            } else if pnslice_check::TESTED.contains(promise) {
                let coverage = pnslice_check::coverage(promise, case, answer);
                let is_open = coverage.map_err(|reason| broken(promise, reason))? == Coverage::Part;
                note(promise, is_open.then(|| referee.test(promise, answer, control)).transpose()?);
            }
        }
        Ok(())
    }

    /// Asks again on one to three threads.
    fn repeat(
        &self,
        case: &Case,
        level: Option<Level>,
        answer: &Answer,
        extents: &mut Extents,
    ) -> Result<(), Violation> {
        fn essence(it: &Answer) -> impl PartialEq {
            (it.status, &it.places, &it.transitions, &it.witness, &it.reduction)
        }
        for threads in [2, 1, 3] {
            let again = self.ask(case, level, self.control(threads))?;
            if again.is_settled() && essence(&again) != essence(answer) {
                let reason = "two runs on the same request gave different answers";
                return Err(Violation::of(Some(Promise::Deterministic), reason));
            }
        }
        extents.entry(Promise::Deterministic).or_default().add(case, None);
        Ok(())
    }

    /// Cancels a run that has plenty of time left.
    pub fn cancel(&self, case: &Case) -> Result<(), Violation> {
        let impatient = Impatient(Instant::now());
        let budget = Budget::new(Duration::from_secs(60), self.budget.memory, self.budget.threads);
        let answer =
            self.ask(case, self.levels().next().flatten(), Control::new(budget, &impatient));
        if impatient.0.elapsed() > CANCEL_AFTER + TIME_TO_STOP {
            return Err(Violation::of(
                Some(Promise::Cancellable),
                "it went on for over a second after it was cancelled",
            ));
        }
        answer.map(drop)
    }
}
