//! A* from the initial marking, guided by the state equation and perhaps by LM-cut.
//!
//! LM-cut is computed when a marking is about to be expanded, not when it is generated. It starts
//! from the parent's landmarks, which all still hold but for the one with the transition fired.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use pnslice_core::Stop;

use super::stubborn::Expander;
use super::tree::Tree;
use super::{Engine, Findings, NO_WITNESS, State};
use crate::bounds::UNREACHABLE;
use crate::bounds::lm_cut::LmCut;
use crate::bounds::state_equation::Potential;
use crate::meter::Meter;
use crate::space::{Cursor, Lists, MarkingId, fits};
use crate::task::Task;

#[derive(Clone, Copy, Default)]
struct Data {
    /// A lower bound on the steps until a goal is enabled.
    distance: u32,
    /// The marking's list in `Landmarks::held`; 0 until it is evaluated.
    landmarks: u32,
}

struct Landmarks {
    finder: LmCut,
    sets: Lists<u32>,
    /// For each evaluated marking, its landmarks in `sets`.
    held: Lists<u32>,
    current: Vec<u32>,
}

/// The least total first, then the least distance, then the newest.
type Entry = (Reverse<u64>, MarkingId);

fn entry(steps: u32, distance: u32, id: MarkingId) -> Entry {
    (Reverse(u64::from(steps + distance) << 32 | u64::from(distance)), id)
}

pub struct AStar<'t> {
    task: &'t Task,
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
        potential: Option<&'t Potential>,
        lm_cut: bool,
        stubborn: bool,
    ) -> Self {
        let landmarks = lm_cut.then(|| {
            let mut held = Lists::default();
            held.push([]);
            Landmarks {
                finder: LmCut::new(task),
                sets: Lists::default(),
                held,
                current: Vec::new(),
            }
        });
        let needed = |potential: &Potential| {
            task.goals.iter().map(|&goal| potential.weigh(&task.system.needs[goal])).min()
        };
        let potential = potential.and_then(|potential| Some((potential, needed(potential)?)));
        let mut tree = Tree::<Data>::new();
        let distance = potential
            .map_or(1, |(potential, needed)| potential.steps(needed - potential.initial).max(1));
        tree[MarkingId::INITIAL].data.distance = distance;
        Self {
            task,
            potential,
            landmarks,
            expander: Expander::new(task, stubborn),
            cursor: Cursor::new(&task.system),
            tree,
            open: (distance != UNREACHABLE)
                .then(|| entry(0, distance, MarkingId::INITIAL))
                .into_iter()
                .collect(),
            chosen: Vec::new(),
            packed: Vec::new(),
        }
    }

    fn bytes(&self) -> usize {
        let landmarks = self
            .landmarks
            .as_ref()
            .map_or(0, |landmarks| landmarks.sets.bytes() + landmarks.held.bytes());
        self.tree.bytes() + self.open.capacity() * size_of::<Entry>() + landmarks
    }

    /// Finds the landmarks of the marking at the cursor, and returns their number.
    fn evaluate(&mut self, id: MarkingId, meter: &mut Meter) -> u32 {
        let node = self.tree[id];
        let Some(Landmarks { finder, sets, held, current }) =
            self.landmarks.as_mut().filter(|_| node.data.landmarks == 0)
        else {
            return 0;
        };
        finder.reset();
        current.clear();
        for &set in &held[self.tree[node.parent].data.landmarks] {
            meter.charge(4 + sets[set].len());
            if !sets[set].contains(&node.via) {
                finder.assume(&sets[set]);
                current.push(set);
            }
        }
        if !finder.extend(self.task, &self.cursor, meter, |cut| {
            current.push(sets.push(cut.iter().copied()))
        }) {
            return UNREACHABLE;
        }
        self.tree[id].data.landmarks = held.push(current.iter().copied());
        current.len() as u32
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
        // A transition outside every landmark leaves them all to the successor.
        let mut kept = 0;
        if let Some(Landmarks { finder, sets, held, .. }) = &mut self.landmarks {
            finder.reset();
            held[node.data.landmarks].iter().for_each(|&set| finder.assume(&sets[set]));
            kept = held[node.data.landmarks].len() as u32;
        }
        for &transition in &self.chosen {
            meter.charge(20);
            let by_landmarks = self
                .landmarks
                .as_ref()
                .map_or(0, |landmarks| kept - u32::from(landmarks.finder.covers(transition)));
            let by_potential = lacking.map_or(0, |(potential, lacking)| {
                potential.steps(lacking - potential.gain(task, transition))
            });
            let distance = by_landmarks.max(by_potential).max(node.data.distance - 1);
            if distance == 0
                && let Some(goal) = task.goal_after(&self.cursor, transition)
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
            if !fits(self.bytes(), memory) {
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
            if meter.interrupted() {
                // The marking is only partly expanded, so it stays open and keeps the bound down.
                self.open.push(entry(node.steps, node.data.distance, id));
                break;
            }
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
