//! Finds, loads and runs slicing plugins, and trusts none of their answers.
//!
//! A [`Registry`] lists the algorithms. A [`Runner`] calls one, in this process or in a child
//! that contains its crashes. A plugin that is a program is always a child.

mod algorithm;
mod entry;
mod library;
mod process;
mod program;
mod registry;
mod run;
mod runner;
mod vet;
mod worker;

pub use algorithm::{Algorithm, Builtin, OptionError, Origin};
pub use library::{LoadError, LoadFault};
pub use registry::{Discovery, Registry};
pub use run::Run;
pub use runner::Runner;
pub use worker::{WorkerCommand, serve_as_worker};
