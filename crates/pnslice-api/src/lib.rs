//! The whole of pnslice as a library: open a net, ask a question, get a typed report, write its
//! files. It never prints or exits; the command line, the bench and the workbench present it.
//!
//! ```
//! use pnslice_api::core::sketch;
//! use pnslice_api::{Algorithms, Job, Model, Plugins, Question};
//!
//! let model = Model::from_net("demo", sketch("s=1; a: s -> q; b: s -> r"));
//! let algorithms = Algorithms::load(&Plugins::default())?;
//! let job = Job::new(&model, &algorithms, Question::Places(model.places("q")?));
//! let report = job.using(algorithms.named(["minimal"])?).run(&())?;
//! assert_eq!(report.answer(), "`q` can gain a token; the shortest way takes 1 step.");
//! # Ok::<(), pnslice_api::Error>(())
//! ```
//!
//! | To | Use |
//! |---|---|
//! | open a net, and find its nodes by a user's words | [`Model`] |
//! | find plugins | [`Algorithms`] |
//! | slice | [`Query`], [`Job`], [`Report`], [`Output`] |
//! | find what is wrong | [`Checkup`] |
//! | say why | [`Reason`], [`Chain`] |
//! | reduce, and lift runs | [`Job::reducing`], [`Lifter`] |
//! | decide properties | [`Study`], [`Comparison`] |
//! | change a net | [`Editor`], [`Draft`] |
//! | play the token game | [`Game`] |
//! | test a plugin | [`Check`], [`Referee`] |
//! | give any of these as JSON | [`json`] |
#![warn(missing_docs)]

mod algorithms;
mod ask;
mod assumptions;
mod chain;
mod check;
mod checkup;
mod claims;
mod edit;
mod error;
pub mod fingerprint;
mod game;
mod input;
mod job;
pub mod json;
mod lifting;
mod limits;
mod model;
mod names;
mod observer;
mod original;
mod output;
mod properties;
mod query;
mod questions;
mod reasons;
mod report;
mod ruling;
mod runs;
pub mod shell;
mod slice;
pub mod text;
mod vacuity;
mod words;

pub use pnslice_analysis::{self as analysis, Change, Property};
pub use pnslice_core::{self as core, Budget, Level};
pub use pnslice_formats::{self as formats, Limits, ReadOptions};
pub use pnslice_formula as formula;
pub use pnslice_host::{self as host, Algorithm};
pub use pnslice_verify as verify;

pub use algorithms::{Algorithms, Plugins, serve_as_worker};
pub use assumptions::Assumptions;
pub use chain::{Chain, Tie};
pub use check::command::reproduction;
pub use check::extent::Extent;
pub use check::referee::{Referee, Refutation};
pub use check::verdict::{Breach, Outcome, Verdict};
pub use check::{Case, Check};
pub use checkup::Checkup;
pub use checkup::ends::{ChosenEnd, EndSource};
pub use checkup::finding::{Culprit, Finding};
pub use checkup::junit::Junit;
pub use checkup::report::CheckupReport;
pub use checkup::requirements::{Judgement, Requirement};
pub use edit::draft::{Count, Draft, DraftArc, DraftNode};
pub use edit::editor::Editor;
pub use error::{Error, Kind, Result, Suggestions};
pub use game::{Game, Hunt};
pub use input::{is_standard_stream, read_text, stem};
pub use job::Job;
pub use lifting::Lifter;
pub use limits::{search_budget, stage_budget};
pub use model::Model;
pub use names::conditions::spell_condition;
pub use names::finder::{Finder, Named};
pub use names::labels::Labels;
pub use names::lists::{
    list_file, properties, spell, spell_list, spelled_items, split, split_coloured,
};
pub use names::nearest::nearest;
pub use observer::Observer;
pub use output::export::Export;
pub use output::files::{Files, safe_name};
pub use output::format::OutputFormat;
pub use output::target::{Destination, Output};
pub use pnslice_reach::{Decision, Evidence, Explanation, Fact, Prover};
pub use pnslice_temporal as temporal;
pub use properties::baseline::{Baseline, Preservation};
pub use properties::ending::Ending;
pub use properties::graph::{StateGraph, export_graph, write_graph};
pub use properties::study::{Comparison, Difference, Study};
pub use query::{Formulas, Nodes, Query};
pub use questions::Question;
pub use reasons::Reason;
pub use report::Report;
pub use report::claim::Claim;
pub use report::row::{Row, RowStatus};
pub use report::section::{Column, FAIRNESS, Section};
pub use ruling::Ruling;
pub use slice::Slice;
