//! The token game.

use std::collections::BTreeSet;

use fastrand::Rng;
use pnslice_core::{Control, Marking, PlaceId, TransitionId};

use crate::error::{Error, Result};
use crate::model::Model;
use crate::names::finder::Finder;

/// A walk looks at the clock once in this many steps.
const STEPS_BETWEEN_POLLS: u64 = 1024;

/// A run of a net in progress.
#[derive(Clone)]
pub struct Game {
    model: Model,
    marking: Marking,
    steps: Vec<TransitionId>,
    /// Kept up to date step by step, so that a long run does not test every transition each time.
    enabled: BTreeSet<TransitionId>,
    until: Vec<PlaceId>,
    rng: Rng,
    /// Whether a random step has had more than one transition to choose from.
    had_choice: bool,
}

/// How a [hunt](Game::hunt) went.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Hunt {
    /// The number of walks that it started.
    pub walks: u64,
}

impl Game {
    /// A run without steps. Its random steps follow from the seed.
    pub fn new(model: &Model, seed: u64) -> Self {
        let marking = model.net().marking();
        Self {
            model: model.clone(),
            enabled: model.net().enabled(&marking).collect(),
            marking,
            steps: Vec::new(),
            until: Vec::new(),
            rng: Rng::with_seed(seed),
            had_choice: false,
        }
    }

    /// The run [arrives](Self::has_arrived) once one of these places gains a token.
    pub fn until(self, places: Vec<PlaceId>) -> Self {
        Self { until: places, ..self }
    }

    /// The net.
    pub fn model(&self) -> &Model {
        &self.model
    }

    /// The marking now.
    pub fn marking(&self) -> &Marking {
        &self.marking
    }

    /// The steps so far.
    pub fn steps(&self) -> &[TransitionId] {
        &self.steps
    }

    /// The transitions that are enabled now.
    pub fn enabled(&self) -> &BTreeSet<TransitionId> {
        &self.enabled
    }

    /// The places that it plays [until](Self::until).
    pub fn targets(&self) -> &[PlaceId] {
        &self.until
    }

    /// The places that hold tokens now, and how many.
    pub fn marked(&self) -> impl Iterator<Item = (PlaceId, u64)> {
        let counts = self.model.net().places().map(|place| (place, self.marking[place]));
        counts.filter(|&(_, tokens)| tokens > 0)
    }

    /// Whether the last step raised one of the [targets](Self::targets).
    pub fn has_arrived(&self) -> bool {
        let raises =
            |&last| self.until.iter().any(|&place| self.model.net().effect(last, place) > 0);
        self.steps.last().is_some_and(raises)
    }

    /// The transition that a user means. Of several with one name, it is the one that is enabled.
    pub fn transition(&self, text: &str) -> Result<TransitionId> {
        let net = self.model.net();
        Finder::new(net).one(text).or_else(|error| {
            let is_meant =
                |step: &&TransitionId| net.name(**step) == Some(text.trim().trim_matches('"'));
            match self.enabled.iter().filter(is_meant).collect::<Vec<_>>()[..] {
                [&only] => Ok(only),
                _ => Err(error),
            }
        })
    }

    /// Takes one step.
    pub fn fire(&mut self, step: TransitionId) -> Result<()> {
        let net = self.model.net();
        net.fire(&mut self.marking, step).map_err(|blocked| {
            let labels = self.model.labels();
            let reason = blocked.describe_with(|place| labels.of(place));
            Error::Blocked { transition: labels.of(step).into(), reason }
        })?;
        self.steps.push(step);
        for place in net.raised(step).chain(net.lowered(step)) {
            let filling = net.producers(place).nodes().filter(|_| net.capacity(place).is_some());
            let guarded = net.consumers(place).nodes().chain(net.inhibited(place).nodes());
            for other in guarded.chain(filling) {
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
    pub fn undo(&mut self) -> Option<TransitionId> {
        let (last, net) = (self.steps.pop()?, self.model.net());
        self.marking = net.replay(&self.steps).expect("these steps have fired before");
        self.enabled = net.enabled(&self.marking).collect();
        Some(last)
    }

    /// Fires up to `count` random steps. It ends early on arrival, in a deadlock, or once it is
    /// cancelled; the time limit does not apply.
    pub fn wander(&mut self, count: u64, control: &Control) -> Result<()> {
        self.walk(count, || control.monitor().cancelled())
    }

    /// Takes random walks of up to `count` steps from here, until one arrives or the time is up.
    /// If none arrives, the game is left at the end of the first, so the seed still decides it.
    pub fn hunt(&mut self, count: u64, control: &Control) -> Result<Hunt> {
        let mut start = self.clone();
        self.had_choice = false;
        self.wander(count, control)?;
        // A walk without a choice would only repeat itself.
        let is_worthwhile = self.had_choice && !self.model.net().goals(&self.until).is_empty();
        start.rng = self.rng.clone();
        let mut walks = 1;
        while is_worthwhile && !self.has_arrived() && control.stop().is_none() {
            let mut attempt = start.clone();
            attempt.walk(count, || control.stop().is_some())?;
            walks += 1;
            start.rng = attempt.rng.clone();
            if attempt.has_arrived() {
                *self = attempt;
            }
        }
        Ok(Hunt { walks })
    }

    fn walk(&mut self, count: u64, stopped: impl Fn() -> bool) -> Result<()> {
        for taken in 0..count {
            let choices = self.enabled.len() as u32;
            if choices == 0 || self.has_arrived() || (taken % STEPS_BETWEEN_POLLS == 0 && stopped())
            {
                break;
            }
            self.had_choice |= choices > 1;
            let choice = self.enabled.iter().nth(self.rng.u32(..choices) as usize).copied();
            choice.map_or(Ok(()), |step| self.fire(step))?;
        }
        Ok(())
    }
}
