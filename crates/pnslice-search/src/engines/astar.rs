//! A* from the initial marking, guided by the state equation and perhaps by LM-cut.
//!
//! LM-cut is computed when a marking is about to be expanded, not when it is generated.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::sync::OnceLock;

use pnslice_core::Stop;

use super::stubborn::Expander;
use super::tree::Tree;
use super::{Engine, Findings, NO_WITNESS, State};
use crate::bounds::UNREACHABLE;
use crate::bounds::inherited::{Held, Landmarks};
use crate::bounds::state_equation::Potential;
use crate::meter::Meter;
use crate::space::{Cursor, MarkingId, fits};
use crate::task::Task;

#[derive(Clone, Copy, Default)]
struct Data {
    /// A lower bound on the steps until a goal is enabled.
    distance: u32,
    landmarks: Held,
}

/// The least total first, then the least distance, then the newest.
type Entry = (Reverse<u64>, MarkingId);

fn entry(steps: u32, distance: u32, id: MarkingId) -> Entry {
    (Reverse(u64::from(steps + distance) << 32 | u64::from(distance)), id)
}

pub struct AStar<'t> {
    task: &'t Task,
    /// Where the potential appears, if it ever does.
    source: &'t OnceLock<Option<Potential>>,
    /// With the weight that every goal needs.
    potential: Option<(&'t Potential, i128)>,
    landmarks: Option<Landmarks>,
    expander: Expander,
    cursor: Cursor,
    tree: Tree<Data>,
    open: BinaryHeap<Entry>,
    chosen: Vec<u32>,
    packed: Vec<u8>,
}

impl<'t> AStar<'t> {
    pub fn new(
        task: &'t Task,
        source: &'t OnceLock<Option<Potential>>,
        lm_cut: bool,
        stubborn: bool,
    ) -> Self {
        let landmarks = lm_cut.then(|| Landmarks::new(task));
        let mut tree = Tree::<Data>::new();
        tree[MarkingId::INITIAL].data.distance = 1;
        Self {
            task,
            source,
            potential: None,
            landmarks,
            expander: Expander::new(task, stubborn),
            cursor: Cursor::new(&task.system),
            tree,
            open: BinaryHeap::from([entry(0, 1, MarkingId::INITIAL)]),
            chosen: Vec::new(),
            packed: Vec::new(),
        }
    }

    /// Starts to use the potential once there is one, and raises the bound by it.
    fn adopt_potential(&mut self, findings: &mut Findings) {
        let (task, None, Some(Some(potential))) = (self.task, self.potential, self.source.get())
        else {
            return;
        };
        let needed = task
            .goals
            .iter()
            .map(|&goal| potential.weigh(&task.system.needs[goal]))
            .min()
            .unwrap_or(0);
        self.potential = Some((potential, needed));
        match potential.steps(needed - potential.initial) {
            UNREACHABLE => self.open.clear(),
            distance => findings.lower_bound = findings.lower_bound.max(u64::from(distance) + 1),
        }
    }

    fn bytes(&self) -> usize {
        let landmarks = self.landmarks.as_ref().map_or(0, Landmarks::bytes);
        self.tree.bytes() + self.open.capacity() * size_of::<Entry>() + landmarks
    }

    /// Finds the landmarks of the marking at the cursor, and returns their number.
    fn evaluate(&mut self, id: MarkingId, meter: &mut Meter) -> u32 {
        let node = self.tree[id];
        let Some(landmarks) =
            self.landmarks.as_mut().filter(|_| node.data.landmarks == Held::UNKNOWN)
        else {
            return 0;
        };
        let inherited = (self.tree[node.parent].data.landmarks, node.via);
        let Some(held) = landmarks.evaluate(self.task, &self.cursor, inherited, &[], meter) else {
            return UNREACHABLE;
        };
        self.tree[id].data.landmarks = held;
        landmarks.count(held)
    }

    fn expand(
        &mut self,
        id: MarkingId,
        meter: &mut Meter,
        memory: u64,
        findings: &mut Findings,
    ) -> Result<(), Stop> {
        let (task, node) = (self.task, self.tree[id]);
        self.expander.choose(task, &self.cursor, meter, &mut self.chosen);
        let lacking = self.potential.map(|(potential, needed)| {
            let change = |&(place, tokens)| {
                potential.of(place, tokens)
                    - potential.of(place, task.system.initial[place as usize])
            };
            (
                potential,
                needed
                    - potential.initial
                    - self.cursor.differences.iter().map(change).sum::<i128>(),
            )
        });
        let landmark_bytes = self.landmarks.as_ref().map_or(0, Landmarks::bytes);
        let left_after =
            self.landmarks.as_mut().map(|landmarks| landmarks.left_after(node.data.landmarks));
        for &transition in &self.chosen {
            meter.charge(20);
            let by_landmarks = left_after.as_ref().map_or(0, |left_after| left_after(transition));
            let by_potential = lacking.map_or(0, |(potential, lacking)| {
                potential.steps(lacking - potential.gain(task, transition))
            });
            let distance = by_landmarks.max(by_potential).max(node.data.distance - 1);
            if distance == 0
                && let Some(goal) = self.expander.goal_after(task, &self.cursor, transition, meter)
            {
                findings.offer(self.tree.path(id, &[transition, goal]));
                return Ok(());
            }
            let distance = distance.max(1);
            if distance == UNREACHABLE
                || u64::from(node.steps + distance) + 2 >= findings.upper_bound
            {
                continue;
            }
            if !fits(
                self.tree.bytes() + self.open.capacity() * size_of::<Entry>() + landmark_bytes,
                memory,
            ) {
                return Err(Stop::Memory);
            }
            self.cursor.pack_after(&task.system, transition, &mut self.packed)?;
            meter.charge(60 + 2 * self.packed.len());
            if let Some((child, _)) = self.tree.reach(&self.packed, id, transition) {
                let known = &mut self.tree[child].data.distance;
                *known = distance.max(*known);
                self.open
                    .extend((*known != UNREACHABLE).then(|| entry(node.steps + 1, *known, child)));
            }
            meter.check()?;
        }
        Ok(())
    }
}

impl Engine for AStar<'_> {
    fn advance(
        &mut self,
        meter: &mut Meter,
        memory: u64,
        findings: &mut Findings,
    ) -> Result<State, Stop> {
        self.adopt_potential(findings);
        while let Some(&top @ (Reverse(key), id)) = self.open.peek() {
            findings.lower_bound = findings.lower_bound.max((key >> 32) + 1);
            findings.markings = self.tree.markings.len();
            if findings.lower_bound >= findings.upper_bound || !meter.running() {
                return Ok(State::Paused);
            }
            self.open.pop();
            let node = self.tree[id];
            meter.charge(50);
            // A marking is queued again whenever its steps or its distance change.
            if node.data.distance == UNREACHABLE || top != entry(node.steps, node.data.distance, id)
            {
                continue;
            }
            meter.charge(self.cursor.go_to(&self.task.system, self.tree.markings.get(id)));
            let distance = self.evaluate(id, meter);
            if distance > node.data.distance {
                self.tree[id].data.distance = distance;
                self.open
                    .extend((distance != UNREACHABLE).then(|| entry(node.steps, distance, id)));
                if !fits(self.bytes(), memory) {
                    return Err(Stop::Memory);
                }
                continue;
            }
            self.expand(id, meter, memory, findings)?;
        }
        findings.lower_bound = NO_WITNESS;
        Ok(State::Finished)
    }
}
