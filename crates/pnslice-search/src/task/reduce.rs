//! Smaller tasks with the same best witnesses.

use foldhash::HashSet;

use super::Task;
use super::relaxed::RelaxedWalk;
use crate::space::{Change, Rule};

impl Task {
    /// Among the `allowed` transitions, those that might fire and might help a goal, ascending.
    pub fn useful(&self, allowed: impl Fn(u32) -> bool) -> Vec<u32> {
        let system = &self.system;
        let live = self.live(allowed);
        let mut kept = vec![false; live.len()];
        let (mut wanted, mut limiting) =
            (vec![false; system.places()], vec![false; system.places()]);
        let mut pending: Vec<u32> = Vec::new();
        let mut keep = |transitions: &[u32], pending: &mut Vec<u32>| {
            let new = |&&transition: &&u32| {
                live[transition as usize]
                    && !std::mem::replace(&mut kept[transition as usize], true)
            };
            pending.extend(transitions.iter().filter(new));
        };
        keep(&self.goals, &mut pending);
        let mut next = 0;
        while let Some(&transition) = pending.get(next) {
            next += 1;
            for (guards, seen, helpers) in [
                (&system.needs[transition], &mut wanted, &self.raisers),
                (&system.limits[transition], &mut limiting, &self.lowerers),
            ] {
                for &(place, _) in guards {
                    if !std::mem::replace(&mut seen[place as usize], true) {
                        keep(&helpers[place], &mut pending);
                    }
                }
            }
        }
        self.transitions().filter(|&transition| kept[transition as usize]).collect()
    }

    /// The transitions that can fire if tokens are never used up and a raised place has plenty.
    fn live(&self, allowed: impl Fn(u32) -> bool) -> Vec<bool> {
        let system = &self.system;
        let mut lacking = vec![u32::MAX; system.transitions()];
        for transition in self.transitions().filter(|&transition| allowed(transition)) {
            let stuck = |&(place, limit): &(u32, u64)| {
                limit == 0
                    || (system.initial[place as usize] >= limit && self.lowerers[place].is_empty())
            };
            if !system.limits[transition].iter().any(stuck) {
                let lacks = system.needs[transition]
                    .iter()
                    .filter(|&&(place, tokens)| system.initial[place as usize] < tokens);
                lacking[transition as usize] = lacks.count() as u32;
            }
        }
        let mut walk = RelaxedWalk::new(self);
        walk.run(self, &system.initial, &lacking, |_| false, |_, _| {});
        self.transitions().map(|transition| walk.waiting.is_ready(transition)).collect()
    }

    /// The task with only these transitions and their guards.
    pub fn restricted(&self, transitions: &[u32]) -> Self {
        self.projected(transitions, |_| true)
    }

    /// The task without conditions that always hold and transitions that repeat another, and
    /// without whatever is of no use then.
    pub fn simplified(mut self) -> Self {
        // Each pass is linear. A few find nearly everything, and a chain could need many.
        for _ in 0..4 {
            let system = &self.system;
            let constrains = |place: u32| {
                !self.lowerers[place].is_empty()
                    || !system.needing_more(place, system.initial[place as usize]).is_empty()
            };
            let mut seen = HashSet::default();
            let mut first = |t: u32| {
                seen.insert((
                    self.is_goal[t as usize],
                    &system.needs[t],
                    &system.limits[t],
                    &system.changes[t],
                ))
            };
            let distinct: Vec<bool> = self.transitions().map(&mut first).collect();
            let kept = self.useful(|transition| distinct[transition as usize]);
            let idle = |place| !constrains(place) && !system.needed_by[place].is_empty();
            if kept.len() == system.transitions() && !(0..system.places() as u32).any(idle) {
                break;
            }
            drop(seen);
            self = self.projected(&kept, constrains);
        }
        self
    }

    /// Keeps these transitions, their needs on places that `constrains` accepts, and their limits.
    fn projected(&self, transitions: &[u32], constrains: impl Fn(u32) -> bool) -> Self {
        const DROPPED: u32 = u32::MAX;
        let system = &self.system;
        let needs = |transition: u32| {
            system.needs[transition].iter().filter(|&&(place, _)| constrains(place))
        };
        let mut renamed = vec![DROPPED; system.places()];
        for &transition in transitions {
            needs(transition)
                .chain(&system.limits[transition])
                .for_each(|&(place, _)| renamed[place as usize] = 0);
        }
        let mut task = Self::default();
        for (name, &tokens) in
            renamed.iter_mut().zip(&system.initial).filter(|(name, _)| **name != DROPPED)
        {
            *name = task.system.initial.len() as u32;
            task.system.initial.push(tokens);
        }
        let rename = |&(place, tokens): &(u32, u64)| (renamed[place as usize], tokens);
        let mut rule = Rule::default();
        for &transition in transitions {
            rule.needs.clear();
            rule.needs.extend(needs(transition).map(rename));
            rule.limits.clear();
            rule.limits.extend(system.limits[transition].iter().map(rename));
            rule.changes.clear();
            let changes = system.changes[transition]
                .iter()
                .map(|&change| Change { place: renamed[change.place as usize], ..change });
            rule.changes.extend(changes.filter(|change| change.place != DROPPED));
            task.push(
                &mut rule,
                self.origin[transition as usize],
                self.is_goal[transition as usize],
            );
        }
        task.indexed()
    }
}
