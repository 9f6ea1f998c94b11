//! A* over pairs of a marking and the set of transitions used so far, which then cost nothing.
//!
//! It is quick where witnesses are short and landmarks are many, which is where hitting sets are
//! slow. It may never end on an unbounded net, so it only ever runs beside them. Stubborn sets
//! still apply, since they only reorder a witness.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use pnslice_core::Stop;

use crate::bounds::inherited::{Held, Landmarks};
use crate::engines::stepper::Stepper;
use crate::engines::tree::Tree;
use crate::engines::{Engine, State, Turn};
use crate::meter::Meter;
use crate::space::MarkingId;
use crate::space::packing::{Packer, unpack};
use crate::task::Task;

/// The least total first, then the most transitions used, then the oldest.
type Entry = (Reverse<u32>, u32, Reverse<MarkingId>);

/// The bounds of its [`Findings`] count distinct transitions.
pub struct Forward<'t> {
    stepper: Stepper<'t>,
    landmarks: Landmarks,
    /// A state is its packed marking, its packed set, and the length of the first.
    tree: Tree<Held>,
    open: BinaryHeap<Entry>,
    none_used: Vec<u64>,
    used: Vec<u32>,
    packed_set: Vec<u8>,
}

impl<'t> Forward<'t> {
    pub fn new(task: &'t Task, stubborn: bool) -> Self {
        Self {
            stepper: Stepper::new(task, stubborn),
            landmarks: Landmarks::new(task),
            tree: Tree::new(),
            open: BinaryHeap::from([(Reverse(0), 0, Reverse(MarkingId::INITIAL))]),
            none_used: vec![0; task.system.transitions()],
            used: Vec::new(),
            packed_set: Vec::new(),
        }
    }

    fn go_to(&mut self, id: MarkingId, meter: &mut Meter) {
        let state = self.tree.markings.get(id);
        let (marking, set) = state.split_last_chunk().map_or((state, state), |(rest, &length)| {
            rest.split_at(u32::from_le_bytes(length) as usize)
        });
        meter.charge(
            50 + 4 * set.len() + self.stepper.cursor.go_to(&self.stepper.task.system, marking),
        );
        self.used.clear();
        self.used.extend(unpack(set, &self.none_used).map(|(transition, _)| transition));
    }

    fn expand(&mut self, id: MarkingId, total: u32, turn: &mut Turn) -> Result<(), Stop> {
        let landmark_bytes = self.landmarks.bytes();
        let choices = self.stepper.choose(turn.meter);
        let left_after = self.landmarks.left_after(self.tree[id].data);
        for choice in 0..choices {
            let transition = self.stepper.step(choice);
            let at = self.used.binary_search(&transition).err();
            let used = self.used.len() as u32 + u32::from(at.is_some());
            let total = total.max(used + left_after(transition));
            turn.meter.charge(20);
            turn.meter.check()?;
            if u64::from(total) + 1 >= turn.findings.upper_bound {
                continue;
            }
            if let Some(goal) = self.stepper.goal_after(transition, turn.meter) {
                (turn.findings.witness, turn.findings.upper_bound) =
                    (Some(self.tree.path(id, &[transition, goal])), u64::from(used) + 1);
                continue;
            }
            turn.make_room(
                self.tree.bytes() + landmark_bytes + self.open.capacity() * size_of::<Entry>(),
            )?;
            self.stepper.pack_after(transition)?;
            let (state, set) = (&mut self.stepper.packed, &mut self.packed_set);
            let ((before, after), mut packer) =
                (self.used.split_at(at.unwrap_or(0)), Packer::new(set));
            before
                .iter()
                .chain(at.map(|_| &transition))
                .chain(after)
                .for_each(|&member| packer.push(member, 1, 0));
            let length = (state.len() as u32).to_le_bytes();
            state.extend(set.iter().chain(&length));
            turn.meter.charge(80 + 3 * state.len());
            if let Some((child, true)) = self.tree.reach(state, id, transition) {
                self.open.push((Reverse(total), used, Reverse(child)));
            }
        }
        Ok(())
    }
}

impl Engine for Forward<'_> {
    fn advance(&mut self, turn: &mut Turn) -> Result<State, Stop> {
        while let Some(&(Reverse(total), used, Reverse(id))) = self.open.peek() {
            if !turn.goes_on_from(u64::from(total) + 1) {
                return Ok(State::Paused);
            }
            self.open.pop();
            self.go_to(id, turn.meter);
            let node = self.tree[id];
            if node.data == Held::UNKNOWN {
                let inherited = (self.tree[node.parent].data, node.via);
                let Some(held) = self.landmarks.evaluate(
                    self.stepper.task,
                    &self.stepper.cursor,
                    inherited,
                    &self.used,
                    turn.meter,
                ) else {
                    continue;
                };
                self.tree[id].data = held;
                turn.make_room(self.tree.bytes() + self.landmarks.bytes())?;
                if used + self.landmarks.count(held) > total {
                    self.open.push((Reverse(used + self.landmarks.count(held)), used, Reverse(id)));
                    continue;
                }
            }
            self.expand(id, total, turn)?;
        }
        Ok(turn.exhausted())
    }
}
