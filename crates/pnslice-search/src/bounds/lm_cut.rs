//! LM-cut (Helmert and Domshlak, 2009): disjoint landmarks, each a set of transitions of which
//! every witness fires one. Their number bounds both its length and its distinct transitions.
//!
//! The relaxation never uses tokens up, and a place that is raised once has enough for everyone.
//! Cuts skip the forward pass (Lauer and Fickert, 2020), which can only make them larger.

use crate::meter::Meter;
use crate::space::{Cursor, Stamps};
use crate::task::Task;

const UNSEEN: u32 = u32::MAX;
/// The supporter of a transition that lacks no tokens.
const NOTHING: u32 = u32::MAX - 1;

pub struct LmCut {
    /// The transitions that are in a landmark already, and so cost nothing.
    free: Stamps,
    /// For each place, the cost of raising it: h-max.
    depth: Vec<u32>,
    /// For each transition, the number of its lacking places that are not reached yet.
    waiting: Vec<u32>,
    /// For each reached transition, a lacking place of the greatest depth.
    supporter: Vec<u32>,
    /// The places to expand, by depth.
    buckets: Vec<Vec<u32>>,
    zone: Stamps,
    in_cut: Stamps,
    pending: Vec<u32>,
    cut: Vec<u32>,
}

impl LmCut {
    pub fn new(task: &Task) -> Self {
        let (places, transitions) = (task.system.places(), task.system.transitions());
        Self {
            free: Stamps::new(transitions),
            depth: vec![UNSEEN; places],
            waiting: vec![0; transitions],
            supporter: vec![NOTHING; transitions],
            buckets: Vec::new(),
            zone: Stamps::new(places),
            in_cut: Stamps::new(transitions),
            pending: Vec::new(),
            cut: Vec::new(),
        }
    }

    /// Forgets the landmarks of the last marking.
    pub fn reset(&mut self) {
        self.free.clear();
    }

    /// Takes a landmark that is known to hold, and is disjoint from the others.
    pub fn assume(&mut self, landmark: &[u32]) {
        for &transition in landmark {
            self.free.insert(transition);
        }
    }

    /// Whether one of the landmarks so far holds the transition.
    #[inline]
    pub fn covers(&self, transition: u32) -> bool {
        self.free.contains(transition)
    }

    /// Reports further landmarks of the steps before the goal, and tells whether a goal might be
    /// reachable at all. It reports fewer when interrupted, or once it has spent `ticks`.
    pub fn extend(
        &mut self,
        task: &Task,
        cursor: &Cursor,
        ticks: u64,
        meter: &mut Meter,
        mut found: impl FnMut(&[u32]),
    ) -> bool {
        let until = meter.spent().saturating_add(ticks);
        if self.explore(task, cursor, meter) {
            return true;
        }
        loop {
            let depths = task
                .goals
                .iter()
                .filter(|&&goal| self.waiting[goal as usize] == 0)
                .map(|&goal| self.support(goal));
            match depths.min() {
                None => return false,
                Some(0) => return true,
                Some(_) if meter.interrupted() || meter.spent() > until => return true,
                Some(_) => {}
            }
            self.find_cut(task, meter);
            found(&self.cut);
            self.discount(task, cursor, meter);
        }
    }

    #[inline]
    fn support(&self, transition: u32) -> u32 {
        match self.supporter[transition as usize] {
            NOTHING => 0,
            place => self.depth[place as usize],
        }
    }

    /// Lowers the depths of what a transition raises, given the depth of its supporter.
    #[inline]
    fn relax(&mut self, task: &Task, transition: u32, support: u32) {
        let depth = support + u32::from(!self.free.contains(transition));
        for &place in &task.raises[transition] {
            if depth < self.depth[place as usize] {
                self.depth[place as usize] = depth;
                if self.buckets.len() <= depth as usize {
                    self.buckets.resize(depth as usize + 1, Vec::new());
                }
                self.buckets[depth as usize].push(place);
            }
        }
    }

    /// Computes all depths, unless a goal turns out to cost nothing, which it then tells.
    fn explore(&mut self, task: &Task, cursor: &Cursor, meter: &mut Meter) -> bool {
        self.depth.fill(UNSEEN);
        self.waiting.copy_from_slice(&cursor.lacking);
        self.buckets.iter_mut().for_each(Vec::clear);
        let mut ticks = (self.depth.len() + 2 * self.waiting.len()) / 8;
        cursor.each_supplied(|transition| {
            self.supporter[transition as usize] = NOTHING;
            self.relax(task, transition, 0);
            ticks += 6;
        });
        let mut depth = 0;
        while (depth as usize) < self.buckets.len() {
            let mut next = 0;
            while let Some(&place) = self.buckets[depth as usize].get(next) {
                next += 1;
                if self.depth[place as usize] != depth {
                    continue;
                }
                let waiters = task.system.needing_more(place, cursor.counts[place as usize]);
                ticks += 6 + waiters.len();
                for &(transition, _) in waiters {
                    self.waiting[transition as usize] -= 1;
                    if self.waiting[transition as usize] == 0 {
                        if depth == 0 && task.is_goal[transition as usize] {
                            meter.charge(ticks);
                            return true;
                        }
                        self.supporter[transition as usize] = place;
                        self.relax(task, transition, depth);
                        ticks += 5;
                    }
                }
            }
            self.buckets[depth as usize].clear();
            depth += 1;
        }
        meter.charge(ticks);
        false
    }

    /// The goal zone is the places from which free transitions lead to a goal, each by way of its
    /// supporter. The cut is the transitions that enter it.
    fn find_cut(&mut self, task: &Task, meter: &mut Meter) {
        self.zone.clear();
        self.in_cut.clear();
        self.cut.clear();
        let Self { zone, pending, supporter, waiting, .. } = self;
        let mut enter = |transition: u32, pending: &mut Vec<u32>| {
            let place = supporter[transition as usize];
            pending.extend(zone.insert(place).then_some(place));
        };
        task.goals
            .iter()
            .filter(|&&goal| waiting[goal as usize] == 0)
            .for_each(|&goal| enter(goal, pending));
        while let Some(place) = pending.pop() {
            meter.charge(6 + 3 * task.raisers[place].len());
            for &transition in
                task.raisers[place].iter().filter(|&&transition| waiting[transition as usize] == 0)
            {
                if self.free.contains(transition) {
                    enter(transition, pending);
                } else if self.in_cut.insert(transition) {
                    self.cut.push(transition);
                }
            }
        }
        self.cut.retain(|&transition| {
            supporter[transition as usize] == NOTHING
                || !zone.contains(supporter[transition as usize])
        });
        meter.charge(2 * task.goals.len());
    }

    /// Makes the cut free, and brings the depths up to date.
    fn discount(&mut self, task: &Task, cursor: &Cursor, meter: &mut Meter) {
        let cut = std::mem::take(&mut self.cut);
        self.assume(&cut);
        let mut first = u32::MAX;
        for &transition in &cut {
            let support = self.resupport(task, cursor, transition);
            first = first.min(support);
            self.relax(task, transition, support);
        }
        let mut ticks = 10 * cut.len();
        self.cut = cut;
        let mut depth = first;
        while (depth as usize) < self.buckets.len() {
            while let Some(place) = self.buckets[depth as usize].pop() {
                if self.depth[place as usize] != depth {
                    continue;
                }
                let waiters = task.system.needing_more(place, cursor.counts[place as usize]);
                ticks += 6 + waiters.len();
                for &(transition, _) in waiters {
                    if self.supporter[transition as usize] == place
                        && self.waiting[transition as usize] == 0
                    {
                        let support = self.resupport(task, cursor, transition);
                        self.relax(task, transition, support);
                        ticks += 6 + 2 * task.system.needs[transition].len();
                    }
                }
            }
            depth += 1;
            ticks += 1;
        }
        meter.charge(ticks);
    }

    /// Moves a transition's support to its deepest lacking place, and returns that depth.
    #[inline]
    fn resupport(&mut self, task: &Task, cursor: &Cursor, transition: u32) -> u32 {
        let mut deepest = self.support(transition);
        for &(place, tokens) in &task.system.needs[transition] {
            if self.depth[place as usize] > deepest && cursor.counts[place as usize] < tokens {
                deepest = self.depth[place as usize];
                self.supporter[transition as usize] = place;
            }
        }
        deepest
    }
}
