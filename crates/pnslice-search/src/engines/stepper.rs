//! What every forward search does at a marking: choose steps, and look where they lead.

use pnslice_core::Stop;

use crate::engines::stubborn::Expander;
use crate::meter::Meter;
use crate::space::Cursor;
use crate::task::Task;

pub struct Stepper<'t> {
    pub task: &'t Task,
    pub cursor: Cursor,
    expander: Expander,
    chosen: Vec<u32>,
    /// The marking that [`pack_after`](Self::pack_after) made last.
    pub packed: Vec<u8>,
}

impl<'t> Stepper<'t> {
    /// One at the initial marking.
    pub fn new(task: &'t Task, stubborn: bool) -> Self {
        let (cursor, expander) = (Cursor::new(&task.system), Expander::new(task, stubborn));
        Self { task, cursor, expander, chosen: Vec::new(), packed: Vec::new() }
    }

    #[inline]
    pub fn go_to(&mut self, packed: &[u8], meter: &mut Meter) {
        meter.charge(self.cursor.go_to(&self.task.system, packed));
    }

    /// Chooses the steps to try here, and returns how many there are.
    #[inline]
    pub fn choose(&mut self, meter: &mut Meter) -> usize {
        self.expander.choose(self.task, &self.cursor, meter, &mut self.chosen);
        self.chosen.len()
    }

    /// One of the chosen steps.
    #[inline]
    pub fn step(&self, index: usize) -> u32 {
        self.chosen[index]
    }

    /// A goal that is enabled after a step.
    #[inline]
    pub fn goal_after(&mut self, step: u32, meter: &mut Meter) -> Option<u32> {
        self.expander.goal_after(self.task, &self.cursor, step, meter)
    }

    #[inline]
    pub fn pack_after(&mut self, step: u32) -> Result<(), Stop> {
        self.cursor.pack_after(&self.task.system, step, &mut self.packed)
    }
}
