//! The project's chores: `cargo xtask --help`.

mod cases;
mod conformance;
mod tree;

use std::path::PathBuf;

use anyhow::Result;
use clap::Parser;

#[derive(Parser)]
#[command(bin_name = "cargo xtask")]
enum Chore {
    /// Check every answer of a corpus: slice sizes, shortest witnesses, dialects and properties
    Conformance {
        /// The folder with the corpus's .jsonl files
        corpus: PathBuf,
        /// Seconds for each search; a case that needs longer is counted as open
        #[arg(long, default_value_t = 1.0)]
        timeout: f64,
    },
    /// Run one searching slicer over a cases file, and list the slow and the open cases
    Search(cases::SearchArguments),
}

fn main() -> Result<()> {
    match Chore::parse() {
        Chore::Conformance { corpus, timeout } => conformance::run(&corpus, timeout),
        Chore::Search(arguments) => cases::search(&arguments),
    }
}
