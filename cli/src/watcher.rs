//! Progress on a terminal.

use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressStyle};
use pnslice_api::Observer;
use pnslice_api::core::{LogLevel, Monitor};
use pnslice_api::text::inert;
use pnslice_bench::{Case, Progress};

use crate::{interrupts, terminal};

/// Quicker tasks get no progress line, which would only flicker.
const SLOW: Duration = Duration::from_millis(300);

/// A bar for `total` steps, on a terminal only.
pub fn progress_bar(total: u64) -> ProgressBar {
    let style = ProgressStyle::with_template(
        "{bar:30} {pos}/{len} {elapsed} (about {eta} to go) {wide_msg}",
    );
    let bar =
        if terminal::shows_progress() { ProgressBar::new(total) } else { ProgressBar::hidden() };
    bar.with_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()))
}

fn log(level: LogLevel, task: &str, message: &str) {
    let line = inert(format_args!("{task}: {message}"));
    match level {
        LogLevel::Error => tracing::error!("{line}"),
        LogLevel::Warn => tracing::warn!("{line}"),
        LogLevel::Info => tracing::info!("{line}"),
        LogLevel::Debug => tracing::debug!("{line}"),
        LogLevel::Trace => tracing::trace!("{line}"),
    }
}

/// Watches a job: passes on Ctrl-C, warnings and logs, and shows a line while a task is slow.
pub struct Watcher(Mutex<Task>);

struct Task {
    name: String,
    started: Instant,
    line: Option<ProgressBar>,
}

impl Task {
    fn new(name: &str) -> Self {
        Self { name: name.into(), started: Instant::now(), line: None }
    }
}

impl Watcher {
    pub fn new() -> Self {
        Self(Mutex::new(Task::new("")))
    }

    fn task(&self) -> MutexGuard<'_, Task> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Monitor for Watcher {
    fn cancelled(&self) -> bool {
        interrupts::happened()
    }

    fn progress(&self, progress: &str) {
        let Task { name, started, line } = &mut *self.task();
        if started.elapsed() > SLOW && terminal::shows_progress() {
            let line = line.get_or_insert_with(|| {
                let style = ProgressStyle::with_template("{spinner} {wide_msg}");
                ProgressBar::new_spinner()
                    .with_style(style.unwrap_or_else(|_| ProgressStyle::default_spinner()))
            });
            let seconds = started.elapsed().as_secs_f64();
            line.set_message(inert(format_args!(
                "{name} {seconds:.1} s: {progress} (Ctrl-C keeps the best so far)"
            )));
            line.tick();
        }
    }

    fn log(&self, level: LogLevel, message: &str) {
        log(level, &self.task().name, message);
    }
}

impl Observer for Watcher {
    fn begin(&self, task: &str) {
        *self.task() = Task::new(task);
    }

    fn end(&self) {
        self.task().line.take().iter().for_each(ProgressBar::finish_and_clear);
    }

    fn warn(&self, warning: &str) {
        terminal::warn(warning);
    }
}

/// Watches a bench, with one bar for all its cases.
pub struct BenchWatcher(ProgressBar);

impl BenchWatcher {
    pub fn new() -> Self {
        Self(progress_bar(0))
    }
}

impl Monitor for BenchWatcher {
    fn cancelled(&self) -> bool {
        interrupts::happened()
    }

    fn log(&self, level: LogLevel, message: &str) {
        log(level, "bench", message);
    }
}

impl Observer for BenchWatcher {}

impl Progress for BenchWatcher {
    fn planned(&self, cases: usize) {
        self.0.set_length(cases as u64);
    }

    fn started(&self, case: &Case) {
        self.0.set_message(inert(&case.net));
    }

    fn finished(&self) {
        self.0.inc(1);
    }
}

impl Drop for BenchWatcher {
    fn drop(&mut self) {
        self.0.finish_and_clear();
    }
}
