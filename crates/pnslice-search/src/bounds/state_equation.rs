//! The state equation, through its dual: weights on places such that no firing adds more than one
//! step's worth. The weight that a marking lacks is then a lower bound on the steps to go.
//!
//! The solver's floating-point weights are only a suggestion. They are rounded, and what a step
//! is worth is recomputed in integers, so a bad solution gives a weak bound and never a wrong one.

use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::Duration;

use foldhash::HashSet;
use microlp::{ComparisonOp, Error, OptimizationDirection, Problem, Solution, Variable};

use super::UNREACHABLE;
use crate::meter::Meter;
use crate::task::Task;

/// With weights below this and under 2^32 terms, no sum of products with counts passes 127 bits.
const MAX_WEIGHT: f64 = (1u64 << 30) as f64;

/// Problems with fewer entries than this are solved in milliseconds.
const SMALL: usize = 1_500;

/// Exact weights on places.
pub struct Potential {
    weights: Vec<u32>,
    /// The most weight that one firing adds. At 0 or less, the weights are an invariant.
    step: i128,
    pub initial: i128,
}

impl Potential {
    fn new(task: &Task, weights: Vec<u32>) -> Self {
        let mut potential = Self { weights, step: 0, initial: 0 };
        potential.step = task
            .transitions()
            .map(|transition| potential.gain(task, transition))
            .max()
            .unwrap_or(0);
        potential.initial = (0..)
            .zip(&task.system.initial)
            .map(|(place, &tokens)| potential.of(place, tokens))
            .sum();
        potential
    }

    #[inline]
    pub fn of(&self, place: u32, tokens: u64) -> i128 {
        i128::from(self.weights[place as usize]) * i128::from(tokens)
    }

    #[inline]
    pub fn weigh(&self, tokens: &[(u32, u64)]) -> i128 {
        tokens.iter().map(|&(place, tokens)| self.of(place, tokens)).sum()
    }

    /// The most weight that a firing of the transition adds.
    #[inline]
    pub fn gain(&self, task: &Task, transition: u32) -> i128 {
        let changes = task.system.changes[transition].iter();
        changes
            .map(|change| i128::from(self.weights[change.place as usize]) * change.effect.gain())
            .sum()
    }

    /// The fewest firings that add this much weight.
    #[inline]
    pub fn steps(&self, lacking: i128) -> u32 {
        match (lacking, self.step) {
            (..=0, _) => 0,
            (_, ..=0) => UNREACHABLE,
            // The cap leaves room to add the steps so far.
            _ => ((lacking - 1) / self.step + 1).min(i32::MAX.into()) as u32,
        }
    }

    pub fn bytes(&self) -> usize {
        4 * self.weights.len()
    }
}

/// The constraints of one task: a row for each distinct effect that raises something.
pub struct StateEquation {
    rows: Vec<u32>,
    size: usize,
}

impl StateEquation {
    pub fn new(task: &Task) -> Self {
        let (changes, mut seen) = (&task.system.changes, HashSet::default());
        let rows: Vec<_> = task
            .transitions()
            .filter(|&t| !task.raises[t].is_empty() && seen.insert(&changes[t]))
            .collect();
        Self {
            size: task.system.places() + rows.iter().map(|&t| 1 + changes[t].len()).sum::<usize>(),
            rows,
        }
    }

    /// A guess at the ticks of one solution, from the size alone.
    pub fn cost(&self) -> u64 {
        self.size as u64 * (400 + 2 * self.rows.len() as u64)
    }

    /// A generous guess at the solver's memory.
    pub fn bytes(&self) -> u64 {
        self.size as u64 * 1024
    }

    /// The weights that best separate the initial marking from the nearest of the `targets`.
    pub fn solve(
        &self,
        task: &Task,
        targets: &[&[(u32, u64)]],
        meter: &mut Meter,
    ) -> Option<Potential> {
        let weights = match self.optimise(task, targets, false, meter) {
            Err(Error::Unbounded) => self.optimise(task, targets, true, meter),
            bounded => bounded,
        };
        let potential = Potential::new(task, to_integers(&weights.ok()??));
        targets
            .iter()
            .all(|target| potential.weigh(target) > potential.initial)
            .then_some(potential)
    }

    fn optimise(
        &self,
        task: &Task,
        targets: &[&[(u32, u64)]],
        invariant: bool,
        meter: &mut Meter,
    ) -> Result<Option<Vec<f64>>, Error> {
        let (most, step) = if invariant { (1.0, 0.0) } else { (f64::INFINITY, 1.0) };
        let mut problem = Problem::new(OptimizationDirection::Maximize);
        let weights: Vec<_> = task
            .system
            .initial
            .iter()
            .map(|&tokens| problem.add_var(-(tokens as f64), (0.0, most)))
            .collect();
        let nearest = problem.add_var(1.0, (0.0, f64::INFINITY));
        for target in targets {
            let terms =
                target.iter().map(|&(place, tokens)| (weights[place as usize], tokens as f64));
            problem.add_constraint(terms.chain([(nearest, -1.0)]), ComparisonOp::Ge, 0.0);
        }
        self.bound_steps(task, &mut problem, &weights, step);
        Ok(self
            .run(problem, meter)?
            .map(|solution| weights.iter().map(|&weight| solution.var_value(weight)).collect()))
    }

    /// Weights that no firing increases and that are positive on the `counted` places.
    pub fn conserves(&self, task: &Task, counted: &[bool], meter: &mut Meter) -> bool {
        let mut problem = Problem::new(OptimizationDirection::Minimize);
        let least = counted.iter().map(|&counted| f64::from(u8::from(counted)));
        let weights: Vec<_> =
            least.map(|least| problem.add_var(1.0, (least, f64::INFINITY))).collect();
        self.bound_steps(task, &mut problem, &weights, 0.0);
        let Ok(Some(solution)) = self.run(problem, meter) else { return false };
        let suggested: Vec<_> = weights.iter().map(|&weight| solution.var_value(weight)).collect();
        let exact = Potential::new(task, to_integers(&suggested));
        exact.step <= 0
            && exact.weights.iter().zip(counted).all(|(&weight, &counted)| weight > 0 || !counted)
    }

    fn bound_steps(&self, task: &Task, problem: &mut Problem, weights: &[Variable], step: f64) {
        for &row in &self.rows {
            let terms = task.system.changes[row]
                .iter()
                .map(|change| (weights[change.place as usize], change.effect.gain() as f64));
            problem.add_constraint(terms, ComparisonOp::Le, step);
        }
    }

    /// The solver cannot be cancelled, and pausing it changes its path and so the result. A large
    /// problem therefore runs on a thread that can be left behind, to end at its time limit.
    fn run(&self, mut problem: Problem, meter: &mut Meter) -> Result<Option<Solution>, Error> {
        problem.set_time_limit(meter.control().remaining());
        meter.charge(300 * self.size);
        let outcome = if self.size < SMALL {
            problem.solve()?
        } else {
            let (sender, receiver) = mpsc::channel();
            let _ = thread::Builder::new().spawn(move || sender.send(problem.solve()));
            loop {
                match receiver.recv_timeout(Duration::from_millis(10)) {
                    Ok(outcome) => break outcome?,
                    Err(RecvTimeoutError::Timeout) if meter.poll().is_none() => {}
                    Err(_) => return Ok(None),
                }
            }
        };
        meter.charge(4 * outcome.stats().lp_iterations as usize * self.size);
        Ok(if meter.poll().is_some() { None } else { outcome.into_solution().ok() })
    }
}

/// Scales by a common denominator where there is a small one, since an invariant must be exact.
pub fn to_integers(weights: &[f64]) -> Vec<u32> {
    let most = MAX_WEIGHT / weights.iter().fold(1e-9, |most, &weight| weight.max(most));
    let mut scale = 1f64.min(most);
    for &weight in weights {
        match denominator(weight * scale).filter(|denominator| scale * denominator <= most) {
            Some(denominator) => scale *= denominator,
            None => {
                scale = most;
                break;
            }
        }
    }
    // The cast takes what is negative or not a number to 0.
    weights.iter().map(|weight| (weight * scale).round().min(MAX_WEIGHT) as u32).collect()
}

/// The first continued-fraction denominator that makes `value` nearly whole.
fn denominator(value: f64) -> Option<f64> {
    let (mut rest, mut previous, mut current) = (value, 0.0, 1.0);
    while current < MAX_WEIGHT {
        if (value * current - (value * current).round()).abs() < 1e-7 {
            return Some(current);
        }
        rest = 1.0 / (rest - rest.floor());
        (previous, current) = (current, rest.floor() * current + previous);
    }
    None
}
