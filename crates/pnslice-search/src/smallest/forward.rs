//! A* over pairs of a marking and the set of transitions used so far, which then cost nothing.
//!
//! It is quick where witnesses are short and landmarks are many, which is where hitting sets are
//! slow. It may never end on an unbounded net, so it only ever runs beside them. Stubborn sets
//! still apply, since they only reorder a witness.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use pnslice_core::Stop;

use crate::bounds::inherited::{Held, Landmarks};
use crate::engines::stubborn::Expander;
use crate::engines::tree::Tree;
use crate::engines::{Engine, Findings, NO_WITNESS, State};
use crate::meter::Meter;
use crate::space::packing::{Packer, unpack};
use crate::space::{Cursor, MarkingId, fits};
use crate::task::Task;

/// The least total first, then the most transitions used, then the oldest.
type Entry = (Reverse<u32>, u32, Reverse<MarkingId>);

/// The bounds of its [`Findings`] count distinct transitions.
pub struct Forward<'t> {
    task: &'t Task,
    landmarks: Landmarks,
    expander: Expander,
    cursor: Cursor,
    /// A state is its packed marking, its packed set, and the length of the first.
    tree: Tree<Held>,
    open: BinaryHeap<Entry>,
    none_used: Vec<u64>,
    used: Vec<u32>,
    chosen: Vec<u32>,
    packed: [Vec<u8>; 2],
}

impl<'t> Forward<'t> {
    pub fn new(task: &'t Task, stubborn: bool) -> Self {
        Self {
            task,
            landmarks: Landmarks::new(task),
            expander: Expander::new(task, stubborn),
            cursor: Cursor::new(&task.system),
            tree: Tree::new(),
            open: BinaryHeap::from([(Reverse(0), 0, Reverse(MarkingId::INITIAL))]),
            none_used: vec![0; task.system.transitions()],
            used: Vec::new(),
            chosen: Vec::new(),
            packed: Default::default(),
        }
    }

    fn go_to(&mut self, id: MarkingId, meter: &mut Meter) {
        let state = self.tree.markings.get(id);
        let (marking, set) = state.split_last_chunk().map_or((state, state), |(rest, &length)| {
            rest.split_at(u32::from_le_bytes(length) as usize)
        });
        meter.charge(50 + 4 * set.len() + self.cursor.go_to(&self.task.system, marking));
        self.used.clear();
        self.used.extend(unpack(set, &self.none_used).map(|(transition, _)| transition));
    }

    fn expand(
        &mut self,
        id: MarkingId,
        total: u32,
        meter: &mut Meter,
        memory: u64,
        findings: &mut Findings,
    ) -> Result<(), Stop> {
        let (task, landmark_bytes) = (self.task, self.landmarks.bytes());
        self.expander.choose(task, &self.cursor, meter, &mut self.chosen);
        let left_after = self.landmarks.left_after(self.tree[id].data);
        for &transition in &self.chosen {
            let at = self.used.binary_search(&transition).err();
            let used = self.used.len() as u32 + u32::from(at.is_some());
            let total = total.max(used + left_after(transition));
            meter.charge(20);
            meter.check()?;
            if u64::from(total) + 1 >= findings.upper_bound {
                continue;
            }
            if let Some(goal) = self.expander.goal_after(task, &self.cursor, transition, meter) {
                (findings.witness, findings.upper_bound) =
                    (Some(self.tree.path(id, &[transition, goal])), u64::from(used) + 1);
                continue;
            }
            if !fits(
                self.tree.bytes() + landmark_bytes + self.open.capacity() * size_of::<Entry>(),
                memory,
            ) {
                return Err(Stop::Memory);
            }
            let [state, set] = &mut self.packed;
            self.cursor.pack_after(&task.system, transition, state)?;
            let ((before, after), mut packer) =
                (self.used.split_at(at.unwrap_or(0)), Packer::new(set));
            before
                .iter()
                .chain(at.map(|_| &transition))
                .chain(after)
                .for_each(|&member| packer.push(member, 1, 0));
            let length = (state.len() as u32).to_le_bytes();
            state.extend(set.iter().chain(&length));
            meter.charge(80 + 3 * state.len());
            if let Some((child, true)) = self.tree.reach(state, id, transition) {
                self.open.push((Reverse(total), used, Reverse(child)));
            }
        }
        Ok(())
    }
}

impl Engine for Forward<'_> {
    fn advance(
        &mut self,
        meter: &mut Meter,
        memory: u64,
        findings: &mut Findings,
    ) -> Result<State, Stop> {
        while let Some(&(Reverse(total), used, Reverse(id))) = self.open.peek() {
            findings.lower_bound = findings.lower_bound.max(u64::from(total) + 1);
            if findings.lower_bound >= findings.upper_bound || !meter.running() {
                return Ok(State::Paused);
            }
            self.open.pop();
            self.go_to(id, meter);
            let node = self.tree[id];
            if node.data == Held::UNKNOWN {
                let inherited = (self.tree[node.parent].data, node.via);
                let Some(held) =
                    self.landmarks.evaluate(self.task, &self.cursor, inherited, &self.used, meter)
                else {
                    continue;
                };
                self.tree[id].data = held;
                if !fits(self.tree.bytes() + self.landmarks.bytes(), memory) {
                    return Err(Stop::Memory);
                }
                if used + self.landmarks.count(held) > total {
                    self.open.push((Reverse(used + self.landmarks.count(held)), used, Reverse(id)));
                    continue;
                }
            }
            self.expand(id, total, meter, memory, findings)?;
        }
        findings.lower_bound = NO_WITNESS;
        Ok(State::Finished)
    }
}
