//! The fewest distinct transitions, by implicit hitting sets.
//!
//! A landmark is a set of transitions of which every witness uses one. Take a small set that hits
//! all known landmarks. If it has a witness, that is a better one. If not, grow it as far as it
//! still has none: what is left outside is a new landmark. When no hitting set is smaller than the
//! best witness, that witness is smallest. Each test is a coverability question, so this ends on
//! unbounded nets too.

mod hitting;

use pnslice_core::{Budget, Control, LogLevel, Monitor, Stop, TransitionId};

use crate::bounds::lm_cut::LmCut;
use crate::meter::Meter;
use crate::portfolio::{self, Aim};
use crate::space::Cursor;
use crate::task::Task;
use crate::{Options, Outcome, Technique, Verdict};
use hitting::Family;

/// What a short first witness is worth, and a final one.
const SHORTENING_TICKS: u64 = 30_000_000;
/// What a smaller landmark is worth, for each test.
const GROWING_TICKS: u64 = 100_000;
const PAIRS_TICKS: u64 = 400_000_000;

pub fn search(task: Task, options: &Options, control: &Control) -> Outcome {
    let task = if options.uses(Technique::Reduction) { task.simplified() } else { task };
    let mut first =
        portfolio::solve(task.clone(), options, Aim::Shortest, SHORTENING_TICKS, control);
    if first.witness.is_none() && first.verdict != Verdict::Impossible && control.stop().is_none() {
        first = portfolio::solve(task.clone(), options, Aim::Any, u64::MAX, control);
    }
    let Some(best) = first.witness else {
        return if first.verdict == Verdict::Impossible {
            first
        } else {
            Outcome { lower_bound: 2, ..first }
        };
    };
    // A quarter of the memory is for the landmarks.
    let Budget { time, memory, .. } = control.budget();
    let quiet = Quiet(control.monitor());
    let inner = control.with_budget(Budget::new(time, memory / 4 * 3, 1)).with_monitor(&quiet);
    let mut search =
        Search { options, control, inner, family: Family::new(0), best, lower_bound: 2, task };
    let proved = control.stop().map_or_else(|| search.prove(), Err);
    let landmarks = search.family.len();
    match proved {
        Ok(()) => Outcome::optimal(search.best.clone(), search.upper_bound() as u64),
        Err(stop) => Outcome::stopped(stop, Some(search.best), search.lower_bound as u64),
    }
    .with("landmarks", landmarks)
}

/// Passes on cancellation, but not the progress of the inner searches.
struct Quiet<'a>(&'a dyn Monitor);

impl Monitor for Quiet<'_> {
    fn cancelled(&self) -> bool {
        self.0.cancelled()
    }

    fn log(&self, level: LogLevel, message: &str) {
        self.0.log(level, message);
    }
}

struct Search<'a> {
    task: Task,
    options: &'a Options,
    control: &'a Control<'a>,
    inner: Control<'a>,
    family: Family,
    best: Vec<TransitionId>,
    lower_bound: usize,
}

fn distinct(witness: &[TransitionId]) -> Vec<TransitionId> {
    let mut transitions = witness.to_vec();
    transitions.sort_unstable();
    transitions.dedup();
    transitions
}

impl Search<'_> {
    fn upper_bound(&self) -> usize {
        distinct(&self.best).len()
    }

    fn prove(&mut self) -> Result<(), Stop> {
        let mut meter = Meter::new(self.control, u64::MAX);
        self.start_landmarks(&mut meter);
        if self.lower_bound < self.upper_bound() {
            let task = std::mem::take(&mut self.task);
            self.task = portfolio::without_impossible_pairs(
                task,
                self.options,
                &mut Meter::new(&self.inner, PAIRS_TICKS),
            )
            .0;
            self.start_landmarks(&mut meter);
        }
        let mut mended = None;
        while self.lower_bound < self.upper_bound() {
            let (lower, upper, landmarks) =
                (self.lower_bound, self.upper_bound(), self.family.len());
            self.control.monitor().progress(&format!(
                "at least {lower} transitions, best {upper}, {landmarks} landmarks"
            ));
            if self.family.bytes() as u64 > self.control.budget().memory / 4 {
                return Err(Stop::Memory);
            }
            // Any hitting set that would improve on the best yields a landmark, and is cheaper to
            // come by than a least one.
            let candidate = match mended.take().filter(|set: &Vec<u32>| set.len() < upper) {
                Some(set) => Some(set),
                None => self.family.hit(lower, &mut meter)?,
            };
            match candidate {
                Some(set) => mended = self.try_candidate(set)?,
                None => self.lower_bound += 1,
            }
        }
        self.shorten_best()
    }

    fn start_landmarks(&mut self, meter: &mut Meter) {
        let (task, mut family) = (&self.task, Family::new(self.task.system.transitions()));
        family.push(task.goals.clone());
        LmCut::new(task)
            .extend(task, &Cursor::new(&task.system), meter, |cut| family.push(cut.to_vec()));
        self.lower_bound = self.lower_bound.max(family.len());
        self.family = family;
    }

    /// Takes the set's witness, or learns a landmark from it and returns the next set to try.
    fn try_candidate(&mut self, set: Vec<u32>) -> Result<Option<Vec<u32>>, Stop> {
        let mut inside = vec![false; self.task.system.transitions()];
        set.iter().for_each(|&transition| inside[transition as usize] = true);
        let outcome = self.test(
            &self.task.useful(|transition| inside[transition as usize]),
            Aim::Any,
            u64::MAX,
        )?;
        match (outcome.witness, outcome.verdict) {
            (Some(witness), _) => {
                self.best = witness;
                Ok(None)
            }
            (None, Verdict::Stopped(stop)) => Err(stop),
            (None, _) => {
                let landmark = self.grow(inside)?;
                self.family.push(landmark);
                Ok(self.family.mend(set))
            }
        }
    }

    /// Adds to a set without a witness, in halves, all that provably gives it none. Returns the rest.
    fn grow(&mut self, mut inside: Vec<bool>) -> Result<Vec<u32>, Stop> {
        let outside: Vec<_> =
            self.task.transitions().filter(|&transition| !inside[transition as usize]).collect();
        let mut refuted = self.task.useful(|transition| inside[transition as usize]);
        let (mut parts, mut landmark) = (vec![&outside[..]], Vec::new());
        while let Some(part) = parts.pop() {
            part.iter().for_each(|&transition| inside[transition as usize] = true);
            let useful = self.task.useful(|transition| inside[transition as usize]);
            // While counts need not be looked at, the landmark is cheap to find and good enough.
            let hopeless = useful == refuted || (!refuted.is_empty() && self.refutes(&useful)?);
            if hopeless {
                refuted = useful;
                continue;
            }
            self.control.stop().map_or(Ok(()), Err)?;
            part.iter().for_each(|&transition| inside[transition as usize] = false);
            match part {
                [transition] => landmark.push(*transition),
                _ => parts.extend([&part[part.len() / 2..], &part[..part.len() / 2]]),
            }
        }
        Ok(landmark)
    }

    fn refutes(&mut self, transitions: &[u32]) -> Result<bool, Stop> {
        let outcome = self.test(transitions, Aim::Any, GROWING_TICKS)?;
        if let Some(witness) =
            outcome.witness.filter(|witness| distinct(witness).len() < self.upper_bound())
        {
            self.best = witness;
        }
        Ok(outcome.verdict == Verdict::Impossible)
    }

    /// Replaces the witness with a shortest one over the same transitions, if that comes cheaply.
    fn shorten_best(&mut self) -> Result<(), Stop> {
        let used = distinct(&self.best);
        let own: Vec<_> = used
            .iter()
            .filter_map(|id| self.task.origin.binary_search(id).ok().map(|at| at as u32))
            .collect();
        if used.len() < self.best.len()
            && let Some(witness) = self.test(&own, Aim::Shortest, SHORTENING_TICKS)?.witness
            && witness.len() < self.best.len()
        {
            self.best = witness;
        }
        Ok(())
    }

    /// Searches with only these transitions. Nothing that depends on the clock is returned.
    fn test(&self, transitions: &[u32], aim: Aim, ticks: u64) -> Result<Outcome, Stop> {
        let outcome = portfolio::solve(
            self.task.restricted(transitions),
            self.options,
            aim,
            ticks,
            &self.inner,
        );
        self.control.stop().map_or(Ok(outcome), Err)
    }
}
