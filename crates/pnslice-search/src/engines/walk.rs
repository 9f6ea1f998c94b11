//! Random walks for any witness. They go deep where a greedy search is stuck on a plateau.
//!
//! Each step is one of a stubborn set, and of two drawn the less used wins, which pushes the walk
//! towards what it has not seen. Every third walk towards a condition prefers the step that comes
//! nearer to it. The seed is fixed.

use pnslice_core::Stop;

use super::shorten::shorten;
use super::stepper::Stepper;
use crate::engines::engine::{Engine, NO_WITNESS, State, Turn};
use crate::task::Task;

const SHORTEST_WALK: usize = 64;
/// The walks double in length this many times, and then start short again.
const DOUBLINGS: u32 = 9;

pub struct Walk<'t> {
    stepper: Stepper<'t>,
    rng: fastrand::Rng,
    uses: Vec<u32>,
    walks: u32,
    steps: Vec<u32>,
}

impl<'t> Walk<'t> {
    pub fn new(task: &'t Task, stubborn: bool) -> Self {
        Self {
            stepper: Stepper::new(task, stubborn),
            rng: fastrand::Rng::with_seed(1),
            uses: vec![0; task.system.transitions()],
            walks: 1,
            steps: Vec::new(),
        }
    }
}

impl Engine for Walk<'_> {
    fn advance(&mut self, turn: &mut Turn) -> Result<State, Stop> {
        let task = self.stepper.task;
        while turn.findings.upper_bound == NO_WITNESS {
            if !turn.meter.running() {
                return Ok(State::Paused);
            }
            let choices = self.stepper.choose(turn.meter);
            let (count, longest) =
                (choices as u32, SHORTEST_WALK << self.walks.trailing_zeros().min(DOUBLINGS));
            let drawn = (count > 0 && self.steps.len() < longest)
                .then(|| [(); 2].map(|()| self.stepper.step(self.rng.u32(..count) as usize)));
            let is_guided = task.derived.is_some() && self.walks.is_multiple_of(3);
            let rank = |&step: &u32| {
                (
                    if is_guided { self.stepper.distance_after(step) } else { 0 },
                    self.uses[step as usize],
                )
            };
            match drawn.into_iter().flatten().min_by_key(rank) {
                Some(step) => {
                    self.steps.push(step);
                    self.uses[step as usize] = self.uses[step as usize].saturating_add(1);
                    if let Some(goal) = self.stepper.goal_after(step, turn.meter) {
                        let witness =
                            shorten(task, [&self.steps[..], &[goal]].concat(), turn.meter);
                        turn.offer(witness);
                    }
                    self.stepper.pack_after(step)?;
                }
                None => {
                    self.walks = self.walks.wrapping_add(1);
                    self.steps.clear();
                    self.stepper.packed.clear();
                }
            }
            turn.meter.charge(30 + 2 * self.stepper.packed.len());
            self.stepper.go_on(turn.meter);
        }
        Ok(State::Finished)
    }
}
