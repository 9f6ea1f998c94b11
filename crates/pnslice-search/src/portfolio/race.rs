//! Runs engines in rounds of equal work, and merges what they find in a fixed order.
//!
//! Work is counted in ticks and memory is shared out before each round, so neither the clock nor the
//! number of threads can change which witness wins.

use std::sync::{Mutex, OnceLock, PoisonError};

use pnslice_core::{Control, Stop, TransitionId};

use crate::bounds::pairs::Pairs;
use crate::bounds::state_equation::{Potential, StateEquation};
use crate::engines::astar::AStar;
use crate::engines::backward::Backward;
use crate::engines::greedy::Greedy;
use crate::engines::walk::Walk;
use crate::engines::{Engine, Findings, NO_WITNESS, State, Turn};
use crate::meter::Meter;
use crate::task::Task;
use crate::{Options, Outcome, Technique};

const FIRST_ROUND: u64 = 10_000;
const LONGEST_ROUND: u64 = 20_000_000;
/// Shorter rounds are not worth starting threads for.
const THREADED_ROUND: u64 = 100_000;

/// The engines in their order of precedence, each with its share in halves of a round.
const ENGINES: [(Technique, u64); 5] = [
    (Technique::LmCut, 4),
    (Technique::Backward, 2),
    (Technique::Plain, 2),
    (Technique::Greedy, 1),
    (Technique::Walk, 1),
];

/// What ends the search.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Aim {
    Shortest,
    /// Any witness, once each engine has had this many ticks to find a short one. It is reported as
    /// stopped unless it happens to be proved shortest.
    ShortWithin(u64),
}

/// The analyses that are at hand.
#[derive(Clone, Copy, Default)]
pub struct Help<'t> {
    pub pairs: Option<&'t Pairs>,
    pub equation: Option<&'t StateEquation>,
}

/// What the engines of one stage share.
#[derive(Clone, Copy)]
struct Setting<'t> {
    task: &'t Task,
    help: Help<'t>,
    /// Filled between two rounds, once the search has run for as long as the solver may take.
    potential: &'t OnceLock<Option<Potential>>,
    /// The ticks before that.
    patience: u64,
    stubborn: bool,
}

/// What is known of a task, across stages.
pub struct Race<'a> {
    options: &'a Options,
    aim: Aim,
    control: &'a Control<'a>,
    best: Option<Vec<TransitionId>>,
    lower_bound: u64,
    markings: usize,
    /// The length of all rounds so far.
    ticks: u64,
}

struct Lane<'t> {
    technique: Technique,
    share: u64,
    /// Built on its first turn, and dropped when it is through.
    engine: Option<Box<dyn Engine + 't>>,
    meter: Meter<'t>,
    /// What it may hold in this round.
    memory: u64,
    findings: Findings,
    state: Result<State, Stop>,
}

impl<'a> Race<'a> {
    pub fn new(options: &'a Options, aim: Aim, control: &'a Control<'a>) -> Self {
        Self { options, aim, control, best: None, lower_bound: 1, markings: 0, ticks: 0 }
    }

    /// Starts from a witness that was found elsewhere.
    pub fn with_best(self, best: Option<Vec<TransitionId>>) -> Self {
        Self { best, ..self }
    }

    /// Returns an outcome unless the ticks run out first.
    pub fn run(&mut self, task: &Task, help: Help, ticks: u64) -> Option<Outcome> {
        if task.goals.is_empty() {
            return Some(Outcome::impossible());
        }
        if let Some(goal) = task.enabled_goal(&task.system.initial) {
            return Some(Outcome::optimal(task.in_net(&[goal]), 1));
        }
        let potential = OnceLock::new();
        let engines = ENGINES.into_iter().filter(|&(technique, _)| self.options.uses(technique));
        let mut lanes: Vec<_> =
            engines.map(|(technique, share)| Lane::new(technique, share, self.control)).collect();
        let shared = help.pairs.map_or(0, |_| Pairs::bytes(task))
            + help.equation.map_or(0, StateEquation::bytes);
        let memory = self.control.budget().memory.saturating_sub(task.bytes() + shared);
        let patience = help
            .equation
            .filter(|_| !self.options.is_eager())
            .map_or(0, |equation| equation.cost() / 2);
        let setting = Setting {
            task,
            help,
            potential: &potential,
            patience,
            stubborn: self.options.uses(Technique::Stubborn),
        };
        let (mut round, mut spent, mut last_stop) =
            (FIRST_ROUND + 4 * task.system.size() as u64, 0, None);
        while spent < ticks {
            self.ticks += round;
            if let Some(equation) = help.equation.filter(|_| self.ticks > patience) {
                let goals =
                    || task.goals.iter().map(|&goal| &task.system.needs[goal]).collect::<Vec<_>>();
                potential.get_or_init(|| {
                    equation.solve(task, &goals(), &mut Meter::new(self.control, u64::MAX))
                });
            }
            let upper_bound = self.upper_bound();
            share_out(memory, &mut lanes);
            let turn = |lane: &mut _| Lane::turn(lane, setting, round, upper_bound);
            let threads = if round < THREADED_ROUND {
                1
            } else {
                self.control.budget().threads.min(lanes.len())
            };
            if threads > 1 {
                in_parallel(&mut lanes, threads, turn);
            }
            let mut interruption = None;
            for lane in &mut lanes {
                if threads <= 1 {
                    turn(lane);
                }
                interruption = interruption.or(lane.meter.stop());
                last_stop = lane.state.err().or(last_stop);
                if let Some(outcome) = self.merge(task, lane, interruption) {
                    return Some(outcome);
                }
            }
            lanes.retain(|lane| lane.state == Ok(State::Paused));
            // Walks need no memory and prove nothing, so they do not outlast the searches.
            let only_walks =
                last_stop.is_some() && lanes.iter().all(|lane| lane.technique == Technique::Walk);
            if interruption.is_some() || lanes.is_empty() || only_walks {
                return Some(self.outcome(interruption.or(last_stop).unwrap_or(Stop::Time)));
            }
            spent += round;
            round = (round + round / 3).min(LONGEST_ROUND);
            if round > LONGEST_ROUND / 8 {
                let best = self
                    .best
                    .as_ref()
                    .map_or("no witness yet".into(), |best| format!("best {}", best.len()));
                self.control.monitor().progress(&format!(
                    "at least {} steps, {best}, {} markings",
                    self.lower_bound, self.markings
                ));
            }
        }
        None
    }

    fn upper_bound(&self) -> u64 {
        self.best.as_ref().map_or(NO_WITNESS, |best| best.len() as u64)
    }

    fn merge(
        &mut self,
        task: &Task,
        lane: &mut Lane,
        interruption: Option<Stop>,
    ) -> Option<Outcome> {
        if let Some(witness) = lane
            .findings
            .witness
            .take()
            .filter(|witness| (witness.len() as u64) < self.upper_bound())
        {
            self.best = Some(task.in_net(&witness));
        }
        self.lower_bound = self.lower_bound.max(lane.findings.lower_bound).min(self.upper_bound());
        self.markings = self.markings.max(lane.findings.markings);
        let outcome = match &self.best {
            None if self.lower_bound == NO_WITNESS => Outcome::impossible(),
            // An engine that was cut short might have won this round with another witness.
            Some(best) if self.lower_bound == best.len() as u64 && interruption.is_none() => {
                Outcome::optimal(best.clone(), self.lower_bound)
            }
            Some(_) if matches!(self.aim, Aim::ShortWithin(ticks) if self.ticks >= ticks) => {
                return Some(self.outcome(interruption.unwrap_or(Stop::Time)));
            }
            _ => return None,
        };
        Some(
            Outcome { ticks: self.ticks, ..outcome }
                .with("settled_by", lane.technique)
                .with("markings", lane.findings.markings),
        )
    }

    /// The best so far.
    pub fn outcome(&self, stop: Stop) -> Outcome {
        Outcome { ticks: self.ticks, ..Outcome::stopped(stop, self.best.clone(), self.lower_bound) }
            .with("markings", self.markings)
    }
}

impl<'t> Lane<'t> {
    fn new(technique: Technique, share: u64, control: &'t Control<'t>) -> Self {
        Self {
            technique,
            share,
            engine: None,
            meter: Meter::new(control, 0),
            memory: 0,
            findings: Findings::default(),
            state: Ok(State::Paused),
        }
    }

    fn turn(&mut self, setting: Setting<'t>, round: u64, upper_bound: u64) {
        let Setting { task, help, potential, patience, stubborn } = setting;
        if self.meter.poll().is_some() {
            return;
        }
        let engine = self.engine.get_or_insert_with(|| match self.technique {
            Technique::Backward => {
                Box::new(Backward::new(task, help.pairs, help.equation, patience / 4))
            }
            Technique::Greedy => Box::new(Greedy::new(task, stubborn)),
            Technique::Walk => Box::new(Walk::new(task, stubborn)),
            technique => {
                Box::new(AStar::new(task, potential, technique == Technique::LmCut, stubborn))
            }
        });
        self.meter.extend(round * self.share / 2);
        self.findings.upper_bound = upper_bound;
        self.state = engine.advance(&mut Turn {
            meter: &mut self.meter,
            memory: self.memory,
            findings: &mut self.findings,
        });
    }
}

/// Each lane keeps what it holds. Half of what is free goes in proportion to that, and half evenly.
fn share_out(memory: u64, lanes: &mut [Lane]) {
    let (held, count) =
        (lanes.iter().map(|lane| lane.findings.bytes).sum::<u64>(), lanes.len() as u64);
    let half = memory.saturating_sub(held) / 2;
    for lane in lanes {
        let own = lane.findings.bytes;
        let in_proportion = if held == 0 {
            half / count
        } else {
            (u128::from(half) * u128::from(own) / u128::from(held)) as u64
        };
        lane.memory = own + in_proportion + half / count;
    }
}

fn in_parallel<T: Send>(items: &mut [T], threads: usize, work: impl Fn(&mut T) + Sync) {
    let queue = Mutex::new(items.iter_mut());
    let next = || queue.lock().unwrap_or_else(PoisonError::into_inner).next();
    let drain = || std::iter::from_fn(next).for_each(&work);
    std::thread::scope(|scope| {
        for _ in 1..threads {
            // Without the thread, the others do its part.
            let _ = std::thread::Builder::new().spawn_scoped(scope, drain);
        }
        drain();
    });
}
