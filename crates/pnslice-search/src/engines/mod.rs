//! The searches. Each can be paused and resumed, and none knows of the others.

pub mod astar;
pub mod backward;
pub mod counting;
mod engine;
pub mod forced;
pub mod greedy;
pub mod paper;
pub mod shorten;
pub mod stepper;
mod stubborn;
pub mod tree;
pub mod walk;
mod watcher;

pub use engine::{Engine, Findings, NO_WITNESS, State, Turn};
