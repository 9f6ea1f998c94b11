//! Running one algorithm on one case, and judging the answer.

use std::time::{Duration, Instant};

use pnslice_check::Case;
use pnslice_core::{Answer, Budget, Control, Monitor, Promise, Status};
use pnslice_host::Algorithm;

use crate::algorithms::Algorithms;

/// The random nets are tiny, so a search that needs longer than this is left unsettled.
const TIME_FOR_A_CASE: Duration = Duration::from_millis(250);
const CANCEL_AFTER: Duration = Duration::from_millis(100);
const TIME_TO_STOP: Duration = Duration::from_secs(1);

pub struct Violation {
    /// Absent for a crash or a hang, which breaks them all.
    pub promise: Option<Promise>,
    pub reason: String,
    pub hung: bool,
}

impl Violation {
    fn of(promise: Option<Promise>, reason: impl ToString) -> Self {
        Self { promise, reason: reason.to_string(), hung: false }
    }
}

struct Impatient(Instant);

impl Monitor for Impatient {
    fn cancelled(&self) -> bool {
        self.0.elapsed() > CANCEL_AFTER
    }
}

pub struct Trial<'a> {
    pub algorithm: &'a Algorithm,
    pub algorithms: &'a Algorithms,
    pub budget: Budget,
}

impl Trial<'_> {
    pub fn tests(promise: &Promise) -> bool {
        pnslice_check::TESTED.contains(promise)
            || matches!(
                promise,
                Promise::Subnet
                    | Promise::InputsKept
                    | Promise::Deterministic
                    | Promise::Cancellable
            )
    }

    fn ask(&self, case: &Case, control: Control) -> Result<Answer, Violation> {
        let run = self.algorithms.run(self.algorithm, &case.request().with_control(control));
        if run.killed {
            return Err(Violation { hung: true, ..Violation::of(None, run.answer.reason) });
        }
        if run.answer.status == Status::Failed {
            Err(Violation::of(run.broke, run.answer.reason))
        } else {
            Ok(run.answer)
        }
    }

    /// Tells whether the algorithm settled the case, unless it broke a promise.
    pub fn judge(&self, case: &Case) -> Result<bool, Violation> {
        let Budget { time, memory, .. } = self.budget;
        let on =
            |threads| Control::new(Budget::new(time.min(TIME_FOR_A_CASE), memory, threads), &());
        let (answer, promises) = (self.ask(case, on(1))?, &self.algorithm.description().promises);
        for promise in promises {
            pnslice_check::check(promise, case, &answer)
                .map_err(|reason| Violation::of(Some(promise.clone()), reason))?;
        }
        for threads in [2, 1, 3]
            .into_iter()
            .filter(|_| answer.is_settled() && promises.contains(&Promise::Deterministic))
        {
            let again = self.ask(case, on(threads))?;
            let essence = |answer: &Answer| {
                (
                    answer.status,
                    answer.places.clone(),
                    answer.transitions.clone(),
                    answer.witness.clone(),
                )
            };
            if again.is_settled() && essence(&again) != essence(&answer) {
                return Err(Violation::of(
                    Some(Promise::Deterministic),
                    "two runs on the same request gave different answers",
                ));
            }
        }
        Ok(answer.is_settled())
    }

    /// Cancels a run that has plenty of time left.
    pub fn cancel(&self, case: &Case) -> Result<(), Violation> {
        let impatient = Impatient(Instant::now());
        let budget = Budget::new(Duration::from_secs(60), self.budget.memory, self.budget.threads);
        let answer = self.ask(case, Control::new(budget, &impatient));
        if impatient.0.elapsed() > CANCEL_AFTER + TIME_TO_STOP {
            return Err(Violation::of(
                Some(Promise::Cancellable),
                "it went on for over a second after it was cancelled",
            ));
        }
        answer.map(drop)
    }
}
