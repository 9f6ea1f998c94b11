//! Holds an algorithm to the promises that it declares.

pub mod command;
pub mod extent;
mod likeness;
pub mod referee;
mod testing;
mod trial;
pub mod verdict;

use std::time::{Duration, Instant};

pub use pnslice_check::Case;
use pnslice_core::{Budget, Description, Feature, Promise};
use pnslice_host::Algorithm;

use crate::algorithms::Algorithms;
use trial::{Trial, Violation};
use verdict::{Breach, Verdict};

/// The random nets are small, so a search that needs longer than this is left unsettled.
const TIME_FOR_A_RANDOM_CASE: Duration = Duration::from_millis(250);
/// The engines' time for each promise on a random net. Most need under a millisecond, and an
/// unbounded one can take all that it is given.
const TIME_TO_JUDGE_A_RANDOM_CASE: Duration = Duration::from_millis(40);
/// On each of many real nets, the engines get this part of the algorithm's own time.
const SHARE_TO_JUDGE: u32 = 10;
/// A counter-example is shrunk for this long at most. Small ones are done within a second.
const TIME_TO_SHRINK: Duration = Duration::from_secs(10);

/// What to test an algorithm on, against brute force and against the library's own engines.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Check {
    /// Random nets. A counter-example is shrunk.
    Random {
        /// How many nets to try.
        cases: u64,
        /// The seed of the first net.
        seed: u64,
    },
    /// Just this case.
    Given(Box<Case>),
}

impl Check {
    /// The number of cases.
    pub fn cases(&self) -> u64 {
        match self {
            Self::Random { cases, .. } => *cases,
            Self::Given(_) => 1,
        }
    }

    /// Tests an algorithm until it breaks a promise, and calls `tick` at each case. The algorithms
    /// should be [isolated](crate::Plugins::isolated), since one may crash or hang.
    pub fn run(
        &self,
        algorithms: &Algorithms,
        algorithm: &Algorithm,
        budget: Budget,
        tick: impl Fn(),
    ) -> Verdict {
        let mut trial = Trial { algorithm, algorithms, budget, time_to_judge: budget.time };
        match self {
            Self::Random { cases, seed } => {
                trial.budget.time = budget.time.min(TIME_FOR_A_RANDOM_CASE);
                trial.time_to_judge = budget.time.min(TIME_TO_JUDGE_A_RANDOM_CASE);
                let case = |number| random_case(algorithm.description(), *seed, number);
                test(&trial, (0..*cases).map(case).inspect(|_| tick()), None)
            }
            Self::Given(case) => {
                test(&trial, std::iter::once(Case::clone(case)).inspect(|_| tick()), Some(case))
            }
        }
    }

    /// [`run`](Self::run) on the user's own cases. A counter-example is shrunk.
    pub fn run_on(
        cases: impl Iterator<Item = Case>,
        algorithms: &Algorithms,
        algorithm: &Algorithm,
        budget: Budget,
    ) -> Verdict {
        let time_to_judge = budget.time / SHARE_TO_JUDGE;
        test(&Trial { algorithm, algorithms, budget, time_to_judge }, cases, None)
    }
}

/// Two cases in five are grown, and so wide, deep or heavily weighted. The others are small enough
/// for brute force. A third have a goal, if the algorithm takes goals.
fn random_case(about: &Description, first_seed: u64, number: u64) -> Case {
    let (seed, features) = (first_seed.wrapping_add(number), &about.features);
    let case = match number % 5 {
        3 | 4 => Case::grown(seed, features),
        _ if about.is_reducer() && !number.is_multiple_of(4) => Case::reducible(seed, features),
        _ => Case::random(seed, features),
    };
    let has_goal = features.contains(&Feature::Goals) && !about.is_reducer() && number % 3 == 2;
    if has_goal { case.with_random_goal(seed) } else { case }
}

/// A case that the user has `given` stays as it is, and is also the one on which a run is cancelled.
fn test(trial: &Trial, cases: impl Iterator<Item = Case>, given: Option<&Case>) -> Verdict {
    let about = trial.algorithm.description();
    let mut verdict = Verdict::blank(about);
    for case in cases {
        verdict.cases += 1;
        match trial.judge(&case, &mut verdict.extents) {
            Ok(None) => verdict.settled += 1,
            Ok(Some(why)) => drop(verdict.declined.get_or_insert(why)),
            Err(violation) => {
                // After a hang, each attempt at a smaller case would wait for the time-out again.
                let is_kept = violation.hung || given.is_some();
                verdict.breach = Some(if is_kept {
                    breach(case, violation)
                } else {
                    smallest_breach(trial, case, violation)
                });
                verdict.extents.clear();
                return verdict;
            }
        }
    }
    if about.promises.contains(&Promise::Cancellable) {
        let case = given.map_or_else(Case::endless, Case::clone);
        verdict.extents.entry(Promise::Cancellable).or_default().add(&case, None);
        verdict.breach = trial.cancel(&case).err().map(|violation| breach(case, violation));
    }
    verdict
}

fn smallest_breach(trial: &Trial, mut case: Case, mut violation: Violation) -> Breach {
    let (started, promise) = (Instant::now(), violation.promise.clone());
    let again = |case: &Case| {
        let violation = trial.judge(case, &mut Default::default()).err()?;
        (violation.promise == promise && !violation.hung).then_some(violation)
    };
    // What is left of the refuting run spares a search on each smaller net.
    case.witnesses = Vec::from_iter(violation.witness.clone());
    let fails = |smaller: &Case| again(smaller).map(|it| violation = it).is_some();
    let mut small = pnslice_check::shrink_until(case, fails, || started.elapsed() > TIME_TO_SHRINK);
    small.witnesses.clear();
    if let Some(unaided) = again(&small) {
        violation = Violation { witness: None, ..unaided };
    }
    breach(small, violation)
}

fn breach(mut case: Case, Violation { promise, reason, witness, .. }: Violation) -> Breach {
    case.witnesses = Vec::from_iter(witness);
    Breach { promise, reason, case }
}
