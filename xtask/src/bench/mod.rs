//! Benchmarks. Each compares two things in one run, so its figures carry over between machines.

mod analysis;
mod reading;
mod search;

use std::path::PathBuf;
use std::process::Command;
use std::time::Instant;

use anyhow::{Context, Result, ensure};

#[derive(clap::Subcommand)]
pub enum Benchmark {
    /// Reading against a bare XML scan, slicing against reading, and how both scale
    Reading {
        /// Also measure the largest nets in this folder
        nets: Option<PathBuf>,
    },
    /// The default search against the paper's, on some cases files
    Search {
        #[arg(required = true)]
        cases: Vec<PathBuf>,
        #[arg(long, default_value_t = 10.0)]
        timeout: f64,
    },
    /// The search without each of its techniques in turn, on some cases files
    Techniques {
        #[arg(required = true)]
        cases: Vec<PathBuf>,
        #[arg(long, default_value_t = 10.0)]
        timeout: f64,
    },
    /// How late and how large a search is when it runs out of time or memory
    Budgets,
    /// All behavioural properties against exploring alone
    Analysis,
    /// Trace slicing of ever longer runs
    Trace,
    /// Runs pnslice's own work and prints this process's peak memory
    #[command(hide = true)]
    Peak { work: String, argument: String },
}

impl Benchmark {
    pub fn run(self) -> Result<()> {
        match self {
            Self::Reading { nets } => reading::run(nets.as_deref()),
            Self::Search { cases, timeout } => search::against_paper(&cases, timeout),
            Self::Techniques { cases, timeout } => search::techniques(&cases, timeout),
            Self::Budgets => search::budgets(),
            Self::Analysis => analysis::run(),
            Self::Trace => reading::trace(),
            Self::Peak { work, argument } => {
                match work.as_str() {
                    "reading" => reading::read_and_slice(argument.as_ref())?,
                    "analysis" => analysis::all_properties(&argument)?,
                    _ => search::fill_memory(&work, argument.parse()?)?,
                }
                let status = std::fs::read_to_string("/proc/self/status")
                    .context("peak memory is measured on Linux only")?;
                println!(
                    "{}",
                    status
                        .lines()
                        .find_map(|line| line.strip_prefix("VmHWM:"))
                        .unwrap_or_default()
                        .trim_end_matches("kB")
                        .trim()
                );
                Ok(())
            }
        }
    }
}

/// The peak resident bytes of a fresh process that does some work.
fn peak_bytes(work: &str, argument: &str) -> Result<f64> {
    let output =
        Command::new(std::env::current_exe()?).args(["bench", "peak", work, argument]).output()?;
    ensure!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    Ok(String::from_utf8(output.stdout)?.trim().parse::<f64>()? * 1024.0)
}

/// The least seconds of several tries, which is the one with least interference.
fn fastest<T>(tries: usize, mut work: impl FnMut() -> T) -> f64 {
    let time = |_| {
        let started = Instant::now();
        let result = std::hint::black_box(work());
        (started.elapsed().as_secs_f64(), result).0
    };
    (0..tries).map(time).fold(f64::INFINITY, f64::min)
}
