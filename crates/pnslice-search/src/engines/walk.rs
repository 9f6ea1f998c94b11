//! Random walks for any witness. They go deep where a greedy search is stuck on a plateau.
//!
//! Each step is one of a stubborn set, and of two drawn the less used wins, which pushes the walk
//! towards what it has not seen. The seed is fixed.

use pnslice_core::Stop;

use super::shorten::shorten;
use super::stubborn::Expander;
use super::{Engine, Findings, NO_WITNESS, State};
use crate::meter::Meter;
use crate::space::Cursor;
use crate::task::Task;

const SHORTEST_WALK: usize = 64;
/// The walks double in length this many times, and then start short again.
const DOUBLINGS: u32 = 9;

pub struct Walk<'t> {
    task: &'t Task,
    expander: Expander,
    cursor: Cursor,
    rng: fastrand::Rng,
    uses: Vec<u32>,
    walks: u32,
    steps: Vec<u32>,
    chosen: Vec<u32>,
    packed: Vec<u8>,
}

impl<'t> Walk<'t> {
    pub fn new(task: &'t Task, stubborn: bool) -> Self {
        Self {
            task,
            expander: Expander::new(task, stubborn),
            cursor: Cursor::new(&task.system),
            rng: fastrand::Rng::with_seed(1),
            uses: vec![0; task.system.transitions()],
            walks: 1,
            steps: Vec::new(),
            chosen: Vec::new(),
            packed: Vec::new(),
        }
    }
}

impl Engine for Walk<'_> {
    fn advance(
        &mut self,
        meter: &mut Meter,
        _memory: u64,
        findings: &mut Findings,
    ) -> Result<State, Stop> {
        let task = self.task;
        while findings.upper_bound == NO_WITNESS {
            if !meter.running() {
                return Ok(State::Paused);
            }
            self.expander.choose(task, &self.cursor, meter, &mut self.chosen);
            let (count, longest) = (
                self.chosen.len() as u32,
                SHORTEST_WALK << self.walks.trailing_zeros().min(DOUBLINGS),
            );
            let drawn =
                (0..2).filter(|_| count > 0).map(|_| self.chosen[self.rng.u32(..count) as usize]);
            match drawn
                .min_by_key(|&step| self.uses[step as usize])
                .filter(|_| self.steps.len() < longest)
            {
                Some(step) => {
                    self.steps.push(step);
                    self.uses[step as usize] = self.uses[step as usize].saturating_add(1);
                    if let Some(goal) = self.expander.goal_after(task, &self.cursor, step, meter) {
                        findings.offer(shorten(task, [&self.steps[..], &[goal]].concat(), meter));
                    }
                    self.cursor.pack_after(&task.system, step, &mut self.packed)?;
                }
                None => {
                    self.walks = self.walks.wrapping_add(1);
                    self.steps.clear();
                    self.packed.clear();
                }
            }
            meter
                .charge(30 + 2 * self.packed.len() + self.cursor.go_to(&task.system, &self.packed));
        }
        Ok(State::Finished)
    }
}
