//! Stubborn sets (Valmari): a few enabled transitions, one of which starts a shortest witness.
//!
//! The set holds every goal; for a disabled member, all that could mend one of its conditions;
//! and for an enabled member, all that it could hinder. The first member in any witness is then
//! enabled now, and can be moved to the front.

use crate::meter::Meter;
use crate::space::{Cursor, Effect, Lists, Stamps};
use crate::task::Task;

/// After this many markings, sets that prune next to nothing are given up.
const TRIAL: usize = 2_000;

pub struct Expander {
    pruning: bool,
    /// Each transition's needs, those with the fewest raisers first.
    needs: Lists<(u32, u64)>,
    members: Stamps,
    /// The places whose raisers are in the set, and those whose users are.
    raised: Stamps,
    used: Stamps,
    pending: Vec<u32>,
    /// The markings expanded, and their enabled and chosen transitions, during the trial.
    trial: [usize; 3],
}

impl Expander {
    pub fn new(task: &Task, pruning: bool) -> Self {
        let mut needs = task.system.needs.clone();
        needs.sort_each_by_key(|&(place, _)| task.raisers[place].len());
        let places = Stamps::new(task.system.places());
        let members = Stamps::new(task.system.transitions());
        Self {
            pruning,
            needs,
            members,
            raised: places.clone(),
            used: places,
            pending: Vec::new(),
            trial: [0; 3],
        }
    }

    /// Replaces `out` with the transitions to try at a marking that enables no goal.
    pub fn choose(&mut self, task: &Task, cursor: &Cursor, meter: &mut Meter, out: &mut Vec<u32>) {
        out.clear();
        if !self.pruning {
            cursor.each_supplied(|transition| {
                out.extend(cursor.enables(&task.system, transition).then_some(transition))
            });
            return meter.charge(cursor.lacking.len() / 8 + 4 * out.len());
        }
        self.close(task, cursor, meter, out);
        let [markings, enabled, chosen] = &mut self.trial;
        if *markings < TRIAL {
            cursor.each_supplied(|_| *enabled += 1);
            (*markings, *chosen) = (*markings + 1, *chosen + out.len());
            self.pruning = *markings < TRIAL || *chosen * 100 < *enabled * 95;
        }
    }

    fn close(&mut self, task: &Task, cursor: &Cursor, meter: &mut Meter, out: &mut Vec<u32>) {
        for set in [&mut self.members, &mut self.raised, &mut self.used] {
            set.clear();
        }
        let Self { members, pending, raised, used, needs, .. } = self;
        let mut ticks = 0;
        let mut add = |transitions: &mut dyn ExactSizeIterator<Item = u32>,
                       pending: &mut Vec<u32>| {
            ticks += 4 + transitions.len();
            pending.extend(transitions.filter(|&transition| members.insert(transition)));
        };
        pending.clear();
        add(&mut task.goals.iter().copied(), pending);
        let mut next = 0;
        while let Some(&transition) = pending.get(next) {
            next += 1;
            if cursor.lacking[transition as usize] > 0 {
                let mut lacking = needs[transition]
                    .iter()
                    .filter(|&&(place, tokens)| cursor.counts[place as usize] < tokens);
                if !lacking.clone().any(|&(place, _)| raised.contains(place))
                    && let Some(&(place, _)) = lacking.next()
                {
                    raised.insert(place);
                    add(&mut task.raisers[place].iter().copied(), pending);
                }
                continue;
            }
            let mut limits = task.system.limits[transition].iter();
            if let Some(&(place, _)) =
                limits.find(|&&(place, limit)| cursor.counts[place as usize] >= limit)
            {
                add(&mut task.lowerers[place].iter().copied(), pending);
                continue;
            }
            out.push(transition);
            for change in &task.system.changes[transition] {
                let place = change.place;
                if change.effect.lowers() && used.insert(place) {
                    add(&mut task.system.needed_by[place].iter().map(|&(user, _)| user), pending);
                }
                if change.effect.gain() > 0 && !task.limited[place].is_empty() {
                    add(&mut task.limited[place].iter().copied(), pending);
                }
                // A reset does not commute with other changes to its place.
                let resets = |&other: &u32| {
                    task.system.changes[other].iter().any(|change| {
                        change.place == place && matches!(change.effect, Effect::Set { .. })
                    })
                };
                if task.has_resets && task.lowerers[place].iter().any(resets) {
                    add(&mut task.raisers[place].iter().copied(), pending);
                    add(&mut task.lowerers[place].iter().copied(), pending);
                }
            }
        }
        meter.charge(ticks + 6 * pending.len());
    }
}
