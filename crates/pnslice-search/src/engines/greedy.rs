//! Greedy best-first search for any witness, guided by the size of a relaxed one (FF).
//!
//! A marking is evaluated when it is expanded, and its successors inherit its value. Those reached
//! by a transition of the relaxed witness also go in a second queue, which gets every other turn.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use pnslice_core::Stop;

use super::shorten::shorten;
use super::stubborn::Expander;
use super::tree::Tree;
use super::{Engine, Findings, NO_WITNESS, State};
use crate::meter::Meter;
use crate::space::{Cursor, MarkingId, Stamps, fits};
use crate::task::Task;

type Queue = BinaryHeap<Reverse<(u32, MarkingId)>>;

pub struct Greedy<'t> {
    task: &'t Task,
    relaxed: Relaxed,
    expander: Expander,
    cursor: Cursor,
    /// Whether each marking has been expanded.
    tree: Tree<bool>,
    queues: [Queue; 2],
    turn: usize,
    chosen: Vec<u32>,
    packed: Vec<u8>,
}

impl<'t> Greedy<'t> {
    pub fn new(task: &'t Task, stubborn: bool) -> Self {
        Self {
            task,
            relaxed: Relaxed::new(task),
            expander: Expander::new(task, stubborn),
            cursor: Cursor::new(&task.system),
            tree: Tree::new(),
            queues: [Queue::from([Reverse((0, MarkingId::INITIAL))]), Queue::new()],
            turn: 0,
            chosen: Vec::new(),
            packed: Vec::new(),
        }
    }
}

impl Engine for Greedy<'_> {
    fn advance(
        &mut self,
        meter: &mut Meter,
        memory: u64,
        findings: &mut Findings,
    ) -> Result<State, Stop> {
        let task = self.task;
        while meter.running() {
            // Its work is done once anyone has a witness.
            if findings.upper_bound != NO_WITNESS {
                return Ok(State::Finished);
            }
            self.turn ^= 1;
            let Some(Reverse((_, id))) =
                self.queues[self.turn].pop().or_else(|| self.queues[0].pop())
            else {
                findings.lower_bound = NO_WITNESS;
                return Ok(State::Finished);
            };
            meter.charge(50);
            if std::mem::replace(&mut self.tree[id].data, true) {
                continue;
            }
            meter.charge(self.cursor.go_to(&task.system, self.tree.markings.get(id)));
            let Some(value) = self.relaxed.evaluate(task, &self.cursor, meter) else { continue };
            self.expander.choose(task, &self.cursor, meter, &mut self.chosen);
            for &transition in &self.chosen {
                if let Some(goal) = self.expander.goal_after(task, &self.cursor, transition, meter)
                {
                    findings.offer(shorten(task, self.tree.path(id, &[transition, goal]), meter));
                    return Ok(State::Finished);
                }
                let queued = self.queues.iter().map(|queue| 8 * queue.capacity()).sum::<usize>();
                if !fits(self.tree.bytes() + queued, memory) {
                    return Err(Stop::Memory);
                }
                self.cursor.pack_after(&task.system, transition, &mut self.packed)?;
                meter.charge(80 + 2 * self.packed.len());
                if let Some((child, true)) = self.tree.reach(&self.packed, id, transition) {
                    let queues = 1 + usize::from(self.relaxed.plan.contains(transition));
                    self.queues[..queues]
                        .iter_mut()
                        .for_each(|queue| queue.push(Reverse((value, child))));
                }
                meter.check()?;
            }
            findings.markings = self.tree.markings.len();
        }
        Ok(State::Paused)
    }
}

/// A witness for the net in which tokens are never used up.
struct Relaxed {
    waiting: Vec<u32>,
    reached: Stamps,
    /// The first transition to raise each reached place.
    raiser: Vec<u32>,
    queue: Vec<u32>,
    plan: Stamps,
}

impl Relaxed {
    fn new(task: &Task) -> Self {
        let (places, transitions) = (task.system.places(), task.system.transitions());
        let (reached, plan) = (Stamps::new(places), Stamps::new(transitions));
        Self {
            waiting: vec![0; transitions],
            reached,
            raiser: vec![0; places],
            queue: Vec::new(),
            plan,
        }
    }

    /// The size of a relaxed witness from the cursor's marking, if there is one.
    fn evaluate(&mut self, task: &Task, cursor: &Cursor, meter: &mut Meter) -> Option<u32> {
        let goal = self.reach_goal(task, cursor, meter)?;
        self.plan.clear();
        self.queue.clear();
        self.queue.push(goal);
        let mut value = 0u64;
        while let Some(transition) = self.queue.pop() {
            meter.charge(10);
            value += 1;
            for &(place, tokens) in &task.system.needs[transition] {
                let lacking = tokens.saturating_sub(cursor.counts[place as usize]);
                if lacking > 0 {
                    // Each further token counts, or gathering many would look like no progress.
                    value += (lacking - 1).min(u32::MAX.into());
                    let raiser = self.raiser[place as usize];
                    self.queue.extend(self.plan.insert(raiser).then_some(raiser));
                }
            }
        }
        Some(value.try_into().unwrap_or(u32::MAX))
    }

    fn reach_goal(&mut self, task: &Task, cursor: &Cursor, meter: &mut Meter) -> Option<u32> {
        self.waiting.copy_from_slice(&cursor.lacking);
        self.reached.clear();
        self.queue.clear();
        cursor.each_supplied(|transition| self.queue.push(transition));
        meter.charge(self.waiting.len() / 4);
        let mut next = 0;
        loop {
            let &transition = self.queue.get(next)?;
            next += 1;
            if task.is_goal[transition as usize] {
                return Some(transition);
            }
            meter.charge(5);
            for &place in &task.raises[transition] {
                if self.reached.insert(place) {
                    self.raiser[place as usize] = transition;
                    let waiters = task.system.needing_more(place, cursor.counts[place as usize]);
                    meter.charge(5 + waiters.len());
                    for &(waiter, _) in waiters {
                        self.waiting[waiter as usize] -= 1;
                        self.queue.extend((self.waiting[waiter as usize] == 0).then_some(waiter));
                    }
                }
            }
        }
    }
}
