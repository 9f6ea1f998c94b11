//! Every algorithm on every case, built for long runs.
//!
//! A [`Bench`] runs some [`Cases`] and writes each result to a [`Journal`] as it comes. The
//! [`Results`] of several runs can be merged, and their [`Summary`] is the paper's table.

mod against;
mod case;
mod cases;
mod contest;
mod cross_check;
mod error;
mod failures;
mod findings;
mod fingerprint;
mod folders;
mod html;
mod journal;
mod measure;
mod plots;
mod results;
mod shard;
mod summary;
mod tables;

pub use against::{Against, Ratio};
pub use case::{Case, Symptom};
pub use cases::{Cases, Drawing};
pub use error::{Error, Result};
pub use failures::{Cause, Failures};
pub use html::report as html;
pub use journal::{Journal, set_aside};
pub use measure::{Bench, Progress};
pub use plots::{Plot, plots};
pub use results::{Entrant, Header, Refuted, Results, Row};
pub use shard::Shard;
pub use summary::{Column, Json, OfNet, Summary};
pub use tables::{csv, latex, latex_by_net, markdown, markdown_by_net};
