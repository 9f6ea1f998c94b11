//! Standard output and error, progress, and Ctrl-C.

use std::fmt::Display;
use std::io::{self, IsTerminal, Write};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Mutex, PoisonError};
use std::time::{Duration, Instant};

use anyhow::{Context, Result};
use indicatif::{ProgressBar, ProgressStyle};
use pnslice_core::{LogLevel, Monitor};
use tracing::Level;

use crate::arguments::Global;

static QUIET: AtomicBool = AtomicBool::new(false);
static INTERRUPTED: AtomicBool = AtomicBool::new(false);

pub fn start_logging(global: &Global) {
    QUIET.store(global.quiet, Ordering::Relaxed);
    let level = match global.verbose {
        0 if global.quiet => Level::ERROR,
        0 => Level::WARN,
        1 => Level::DEBUG,
        _ => Level::TRACE,
    };
    tracing_subscriber::fmt()
        .with_max_level(level)
        .with_writer(io::stderr)
        .without_time()
        .with_target(false)
        .init();
}

/// Text with its control characters spelled out, so that it stays on one line and cannot steer
/// the terminal.
pub fn inert(text: impl Display) -> String {
    let mut out = String::new();
    for c in text.to_string().chars() {
        if c.is_control() { out.extend(c.escape_default()) } else { out.push(c) }
    }
    out
}

/// Writes to standard output. A closed pipe is no error, and the command goes on to its files.
pub fn print(bytes: impl AsRef<[u8]>) -> Result<()> {
    let mut out = io::stdout().lock();
    out.write_all(bytes.as_ref())
        .and_then(|()| out.flush())
        .or_else(crate::ignore_closed_pipe)
        .context("cannot write to standard output")
}

pub fn print_line(line: impl Display) -> Result<()> {
    print(inert(line) + "\n")
}

pub fn print_json(value: &impl serde::Serialize) -> Result<()> {
    print(serde_json::to_string_pretty(value)? + "\n")
}

/// Writes to standard error. If that is closed, there is nowhere left to complain.
pub fn tell(text: &str) {
    let _ = io::stderr().write_all(text.as_bytes());
}

pub fn error(message: impl Display) {
    tell(&format!("error: {}\n", inert(message)));
}

pub fn warn(message: impl Display) {
    note(format_args!("warning: {message}"));
}

pub fn note(message: impl Display) {
    if !QUIET.load(Ordering::Relaxed) {
        tell(&(inert(message) + "\n"));
    }
}

/// From now on, Ctrl-C cancels the work at hand. A second one ends the program.
pub fn catch_interrupts() {
    let caught = ctrlc::set_handler(|| {
        if INTERRUPTED.swap(true, Ordering::Relaxed) {
            std::process::exit(130);
        }
    });
    if let Err(error) = caught {
        tracing::debug!("Ctrl-C is not caught anew: {error}");
    }
}

pub fn interrupted() -> bool {
    INTERRUPTED.load(Ordering::Relaxed)
}

fn shows_progress() -> bool {
    io::stderr().is_terminal() && !QUIET.load(Ordering::Relaxed)
}

/// A bar for `total` steps, on a terminal only.
pub fn progress_bar(total: usize) -> ProgressBar {
    let style = ProgressStyle::with_template(
        "{bar:30} {pos}/{len} {elapsed} (about {eta} to go) {wide_msg}",
    );
    let bar = if shows_progress() { ProgressBar::new(total as u64) } else { ProgressBar::hidden() };
    bar.with_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()))
}

/// Watches one computation: passes on Ctrl-C and logs, and shows a progress line once it is slow.
pub struct Watcher {
    label: String,
    started: Instant,
    shows_progress: bool,
    line: Mutex<Option<ProgressBar>>,
}

impl Watcher {
    pub fn new(label: &str) -> Self {
        Self {
            label: label.into(),
            started: Instant::now(),
            shows_progress: shows_progress(),
            line: Mutex::default(),
        }
    }

    /// One without a progress line, for use under a progress bar.
    pub fn silent(label: &str) -> Self {
        let mut watcher = Self::new(label);
        watcher.shows_progress = false;
        watcher
    }
}

impl Monitor for Watcher {
    fn cancelled(&self) -> bool {
        interrupted()
    }

    fn progress(&self, line: &str) {
        let elapsed = self.started.elapsed();
        if self.shows_progress && elapsed > Duration::from_millis(300) {
            let style = || {
                ProgressStyle::with_template("{spinner} {wide_msg}")
                    .unwrap_or_else(|_| ProgressStyle::default_spinner())
            };
            let mut shown = self.line.lock().unwrap_or_else(PoisonError::into_inner);
            let bar = shown.get_or_insert_with(|| ProgressBar::new_spinner().with_style(style()));
            bar.set_message(inert(format_args!(
                "{} {:.1} s: {line} (Ctrl-C keeps the best so far)",
                self.label,
                elapsed.as_secs_f64()
            )));
            bar.tick();
        }
    }

    fn log(&self, level: LogLevel, message: &str) {
        let line = inert(format_args!("{}: {message}", self.label));
        match level {
            LogLevel::Error => tracing::error!("{line}"),
            LogLevel::Warn => tracing::warn!("{line}"),
            LogLevel::Info => tracing::info!("{line}"),
            LogLevel::Debug => tracing::debug!("{line}"),
            LogLevel::Trace => tracing::trace!("{line}"),
        }
    }
}

impl Drop for Watcher {
    fn drop(&mut self) {
        self.line
            .get_mut()
            .unwrap_or_else(PoisonError::into_inner)
            .iter()
            .for_each(ProgressBar::finish_and_clear);
    }
}
