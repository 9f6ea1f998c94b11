//! The searches. Each can be paused and resumed, and none knows of the others.

pub mod astar;
pub mod backward;
pub mod greedy;
pub mod paper;
mod shorten;
pub mod stubborn;
pub mod tree;
pub mod walk;

use pnslice_core::Stop;

use crate::meter::Meter;

/// A lower bound that says there is no witness, or none shorter than the best one known.
pub const NO_WITNESS: u64 = u64::MAX;

/// What an engine has found out so far.
#[derive(Debug, Default)]
pub struct Findings {
    /// The shortest witness has at least this many steps, unless it is one already reported.
    pub lower_bound: u64,
    /// A witness that is shorter than any known.
    pub witness: Option<Vec<u32>>,
    /// The length of the best witness known, from any engine.
    pub upper_bound: u64,
    pub markings: usize,
}

impl Findings {
    fn offer(&mut self, witness: Vec<u32>) {
        if (witness.len() as u64) < self.upper_bound {
            self.upper_bound = witness.len() as u64;
            self.witness = Some(witness);
        }
    }
}

/// Whether an engine has more to do.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum State {
    Paused,
    Finished,
}

pub trait Engine: Send {
    /// Searches until the meter runs out, within `memory` bytes.
    fn advance(
        &mut self,
        meter: &mut Meter,
        memory: u64,
        findings: &mut Findings,
    ) -> Result<State, Stop>;
}
