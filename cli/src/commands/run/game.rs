//! A run of a net in progress.

use std::collections::BTreeSet;

use anyhow::{Result, anyhow};
use pnslice_core::{Marking, Net, PlaceId, TransitionId};

pub struct Game<'a> {
    pub net: &'a Net<'a>,
    pub marking: Marking,
    pub steps: Vec<TransitionId>,
    /// Kept up to date step by step, so that a long run does not test every transition each time.
    pub enabled: BTreeSet<TransitionId>,
    /// The run is over once one of these places gains a token.
    until: &'a [PlaceId],
}

impl<'a> Game<'a> {
    pub fn new(net: &'a Net<'a>, until: &'a [PlaceId]) -> Self {
        let marking = net.marking();
        Self { net, enabled: net.enabled(&marking).collect(), marking, steps: Vec::new(), until }
    }

    pub fn fire(&mut self, step: TransitionId) -> Result<()> {
        let net = self.net;
        net.fire(&mut self.marking, step).map_err(|blocked| {
            anyhow!("{:?} cannot fire: {}", net.id(step), blocked.describe(net))
        })?;
        self.steps.push(step);
        for place in net.raised(step).chain(net.lowered(step)) {
            let filling = net.producers(place).nodes().filter(|_| net.capacity(place).is_some());
            for other in
                net.consumers(place).nodes().chain(net.inhibited(place).nodes()).chain(filling)
            {
                if net.is_enabled(&self.marking, other) {
                    self.enabled.insert(other)
                } else {
                    self.enabled.remove(&other)
                };
            }
        }
        Ok(())
    }

    /// Takes back the last step and returns it. A reset cannot be reversed, so the rest is replayed.
    pub fn undo(&mut self) -> Result<Option<TransitionId>> {
        let mut steps = std::mem::replace(self, Self::new(self.net, self.until)).steps;
        let last = steps.pop();
        steps.into_iter().try_for_each(|step| self.fire(step))?;
        Ok(last)
    }

    pub fn has_arrived(&self) -> bool {
        self.steps
            .last()
            .is_some_and(|&last| self.until.iter().any(|&place| self.net.effect(last, place) > 0))
    }

    /// Fires up to `count` random steps.
    pub fn wander(&mut self, count: u64, rng: &mut fastrand::Rng) -> Result<()> {
        for _ in 0..count {
            if self.has_arrived() || self.enabled.is_empty() || crate::terminal::interrupted() {
                break;
            }
            let choice =
                self.enabled.iter().nth(rng.u32(..self.enabled.len() as u32) as usize).copied();
            choice.map_or(Ok(()), |step| self.fire(step))?;
        }
        Ok(())
    }

    /// The marked places, as `p=2`.
    pub fn marked(&self) -> Vec<String> {
        let marked = self.net.places().filter(|&place| self.marking[place] > 0);
        marked.map(|place| format!("{}={}", self.net.id(place), self.marking[place])).collect()
    }
}
